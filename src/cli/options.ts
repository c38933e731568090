/** Options that several commands share, and their way to the library's. */
import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { CordexError, type OpenOptions, samplePath, type Settings } from '../index.js';
import { variablesCalled } from '../diagnostics/aliases.js';
import { readNamelist } from '../node/files.js';
import { quantityOrNone, SETS } from '../pipeline/choose/variables.js';
import { BACKENDS } from '../pipeline/session.js';
import { parseSettings } from '../settings/options.js';
import { FREQUENCIES } from '../time/periods.js';
import { CALENDARS } from '../time/calendar.js';
import { warn } from './terminal.js';

export interface InputFlags extends Pick<OpenOptions, 'calendar' | 'domain' | 'from' | 'to'> {
  readonly sample?: boolean;
  readonly vars?: string[];
  readonly set?: string[];
  readonly namelist?: string;
  readonly define?: string;
  readonly json?: boolean;
}

export interface DeviceFlags extends Pick<OpenOptions, 'backend' | 'memory' | 'threads'> {
  readonly device?: string;
}

export function number(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('It is not a number.');
  return Number(text);
}

/** As `2` or `d02`. */
export const domainNumber = (text: string): number => number(text.replace(/^d/, ''));

export const repeated = (text: string, before: string[] = []): string[] => [...before, text];
export const list = (text: string, before: string[] = []): string[] => [
  ...before,
  ...text.split(/[\s,]+/).filter(Boolean),
];

/** The headings of `--help`. An option goes under the one that was last given to `optionsGroup`. */
export const GROUP = {
  input: 'Input:',
  variables: 'Variables:',
  output: 'Output:',
  grid: 'Grid:',
  long: 'Long runs:',
  machine: 'Machine:',
  other: 'Options:',
} as const;

export function withInput(command: Command, defaultSet: string): Command {
  return command
    .argument('[input...]', 'WRF output: files, folders or globs')
    .optionsGroup(GROUP.input)
    .option('--sample', 'use the sample that ships with the package')
    .option('--from <time>', 'the first time to use, such as 2018-12-01 or 2018-12-01T06:00')
    .option('--to <time>', 'the last time to use; a date alone is its midnight')
    .addOption(new Option('--calendar <name>', "the run's calendar (default: standard)").choices(CALENDARS))
    .option('--domain <n>', 'the domain, where the input holds several', domainNumber)
    .optionsGroup(GROUP.variables)
    .option('--vars <list>', `names, or the sets core, tier1, tier2, all (default: ${defaultSet})`, list)
    .option('--set <key=value>', 'a method or parameter, as "list" shows them; repeatable', repeated)
    .option('--namelist <file>', 'take methods and parameters from a WRF namelist.input')
    .option('--define <file>', 'JSON of your own variables: sums of WRF fields')
    .optionsGroup(GROUP.other);
}

export function withAdapter(command: Command): Command {
  return command
    .option('--device <name>', 'the adapter, by its name or a part of it, as "doctor" lists them')
    .option('--threads <n>', 'the most threads to keep busy (default: the cores that the process is given)', number);
}

export function withDevice(command: Command, choosesBackend: boolean): Command {
  command.optionsGroup(GROUP.machine);
  if (choosesBackend)
    command.addOption(
      new Option('--backend <name>', 'auto takes a hardware GPU, or else simd (default: auto)').choices(BACKENDS),
    );
  return withAdapter(command)
    .option('--memory <MiB>', 'the memory that the process may take (default: 1024, or 64 a thread)', number)
    .optionsGroup(GROUP.other);
}

const namesVariables = (word: string): boolean =>
  SETS.some((set) => set === word) || quantityOrNone(word) !== undefined || variablesCalled(word).length > 0;

/** In `--vars tas pr`, the shell makes an argument of `pr`. Throws if one of the arguments looks like that. */
export function checkCommas(given: readonly string[], flags: Pick<InputFlags, 'vars'> & { freq?: unknown }): void {
  const lists = [
    { flag: '--vars', had: flags.vars, fits: namesVariables },
    { flag: '--freq', had: flags.freq, fits: (word: string) => FREQUENCIES.some((own) => own === word) },
  ];
  for (const { flag, had, fits } of lists) {
    if (!Array.isArray(had)) continue;
    const strays = given.filter((word) => list(word).length > 0 && !existsSync(word) && list(word).every(fits));
    if (strays.length === 0) continue;
    const joined = [...had, ...strays.flatMap((word) => list(word))].join(',');
    throw new CordexError('usage', `${flag} takes a list with commas and no spaces: ${flag} ${joined}`);
  }
}

export function inputsOf(given: readonly string[], flags: InputFlags): string[] {
  const { sample } = flags;
  checkCommas(given, flags);
  if (sample && given.length > 0) throw new CordexError('usage', 'Give either input files or --sample, not both.');
  if (!sample && given.length === 0)
    throw new CordexError('usage', 'Give WRF output as files, folders or globs, or --sample.');
  return sample ? [samplePath()] : [...given];
}

/** `--set` overrides the namelist. */
export function settingsOf({ set = [], namelist }: InputFlags, domain: number): Settings {
  return { ...readNamelist(namelist, domain, warn), ...parseSettings(set) };
}
