import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { CordexError, type Frequency } from '../index.js';
import { onDisk } from '../output/disk.js';
import type { PlanOptions } from '../plan/plan.js';
import { checkFrequencies } from '../pipeline/library/query.js';
import { parseSettings } from '../settings/options.js';
import { checkCommas, domainNumber, list, number, repeated } from './options.js';
import { print, printJson, say } from './terminal.js';

interface PlanFlags extends Pick<PlanOptions, 'request' | 'years' | 'domain' | 'iofields'> {
  readonly vars?: string[];
  readonly freq?: Frequency[];
  readonly set?: string[];
  readonly output?: string;
  readonly overwrite?: boolean;
  readonly json?: boolean;
}

function writeFiles(files: ReadonlyMap<string, string>, folder: string, overwrite: boolean = false): void {
  const paths = new Map([...files].map(([name, text]) => [join(folder, name), text]));
  const present = [...paths.keys()].find((path) => existsSync(path));
  if (present && !overwrite) throw new CordexError('output', `${present} exists. Give another folder, or --overwrite.`);
  onDisk(folder, () => mkdirSync(folder, { recursive: true }));
  for (const [path, text] of paths) onDisk(path, () => writeFileSync(path, text));
  say(`Wrote ${[...paths.keys()].join(' and ')}, with all the advice taken.`);
}

async function plan(given: string[], flags: PlanFlags): Promise<void> {
  checkCommas(given, flags);
  if (given.length !== 1) throw new CordexError('usage', 'Give one namelist.input, or the folder that holds it.');
  const [{ planRun }, { describePlan }] = await Promise.all([import('../plan/plan.js'), import('./plan-page.js')]);
  const { plan: result, files } = await planRun(given[0], {
    ...flags,
    variables: flags.vars,
    frequencies: checkFrequencies(flags.freq),
    settings: parseSettings(flags.set ?? []),
  });
  if (flags.json) printJson(result);
  else print(describePlan(result));
  if (flags.output !== undefined) writeFiles(files, flags.output, flags.overwrite);
}

export function addPlan(program: Command): void {
  program
    .command('plan')
    .description('before a run: say what a namelist will give, what will go wrong, and what to change')
    .usage('[options] <namelist>')
    .argument('[namelist...]', "WRF's namelist.input, or its folder")
    .option('--vars <list>', 'names, or the sets core, tier1, tier2, all (default: tier2)', list)
    .option('--request <file>', "a data request in CORDEX's CSV format, for the sets and default frequencies")
    .option('--freq <list>', 'native, 1hr, 3hr, 6hr, day, mon, sem (default: what CORDEX requests)', list)
    .option('--set <key=value>', 'a method or parameter, as "list" shows them; repeatable', repeated)
    .option('--years <n>', 'the length of the whole simulation (default: what the namelist covers)', number)
    .option('--domain <n>', 'only this domain (default: all)', domainNumber)
    .option('--iofields <file>', 'the iofields file, if it is not where the namelist says')
    .option('-o, --output <dir>', 'write the namelist and the iofields file there, with all the advice taken')
    .option('--overwrite', 'replace existing files')
    .option('--json', 'print JSON')
    .addHelpText(
      'after',
      `
Examples:
  wrf-cordex plan namelist.input --years 30
  wrf-cordex plan namelist.input --vars core --years 30 -o advised`,
    )
    .action(plan);
}
