import type { Command } from 'commander';
import { openRun } from '../index.js';
import { DEFAULT_YEARS } from '../pipeline/library/inspect.js';
import { describeInspection } from './inspection.js';
import { type InputFlags, inputsOf, number, settingsOf, withInput } from './options.js';
import { print, printJson } from './terminal.js';

/** Without `--vars`, the page is of the request. JSON has everything. */
const DEFAULT_SET = 'tier2';

export function addInspect(program: Command): void {
  withInput(
    program
      .command('inspect')
      .description('show the streams, and for each variable its frames, its frequencies and its doubts'),
    `${DEFAULT_SET}, and all with --json`,
  )
    .option('--years <n>', `warn of what will go wrong in a simulation this long (default: ${DEFAULT_YEARS})`, number)
    .option('--json', 'print JSON')
    .action(async (given: string[], flags: InputFlags & { readonly years?: number }) => {
      const { years = DEFAULT_YEARS } = flags;
      const run = await openRun(inputsOf(given, flags), { ...flags, backend: 'cpu' });
      const { domain } = run.inspect({ variables: ['orog'] });
      const variables = flags.vars ?? [flags.json ? 'all' : DEFAULT_SET];
      const inspection = await run.examine({ variables, years, settings: settingsOf(flags, domain) });
      if (flags.json) printJson(inspection);
      else
        print(
          describeInspection(inspection, years) +
            (flags.vars ? '' : '\n\nThese are the variables that CORDEX requests. --vars all shows the others too.'),
        );
    });
}
