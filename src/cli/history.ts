/** The command that a file's `history` records. */
import type { Command, Option } from 'commander';
import { withoutSecrets } from '../url.js';
import { GROUP } from './options.js';
import { quote } from './terminal.js';

/**
 * Only the options that say what is computed are recorded. How the work was split, where it ran and where it stopped for a
 * while is not, so that shards, a resumed run and one run write the same bytes.
 */
const RECORDED: readonly string[] = [GROUP.input, GROUP.variables, GROUP.output, GROUP.grid];
const NOT_RECORDED: readonly string[] = ['output', 'overwrite', 'to'];
/** A shell may have made thousands of inputs of one pattern. */
const MOST_INPUTS = 6;

const shown = (word: string): string => quote(withoutSecrets(word));

function wordsOf(option: Option, command: Command): string[] {
  const name = option.attributeName();
  const flag = option.long ?? '';
  const isRecorded = RECORDED.includes(option.helpGroupHeading ?? '') && !NOT_RECORDED.includes(name);
  if (!isRecorded || command.getOptionValueSource(name) !== 'cli') return [];
  const value: unknown = command.getOptionValue(name);
  if (typeof value === 'boolean') return value === option.negate ? [] : [flag];
  const values = name === 'set' && Array.isArray(value) ? value : [value];
  return values.flatMap((own) => [flag, shown(String(own))]);
}

/** Undefined under `WRF_CORDEX_HISTORY=0`. */
export function recordedCommand(command: Command, inputs: readonly string[]): string | undefined {
  if (process.env.WRF_CORDEX_HISTORY === '0') return undefined;
  const named = inputs.map(shown);
  const some = named.length > MOST_INPUTS ? [named[0], `[${named.length - 2} more]`, ...named.slice(-1)] : named;
  return ['wrf-cordex', command.name(), ...some, ...command.options.flatMap((own) => wordsOf(own, command))].join(' ');
}
