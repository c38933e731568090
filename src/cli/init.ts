import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Command, Option } from 'commander';
import { CordexError, openRun } from '../index.js';
import { onDisk } from '../output/disk.js';
import { CALENDARS } from '../time/calendar.js';
import { domainNumber, type InputFlags, inputsOf } from './options.js';
import { say, wrap } from './terminal.js';

interface InitFlags extends Pick<InputFlags, 'sample' | 'calendar' | 'domain'> {
  readonly output: string;
  readonly overwrite?: boolean;
}

async function init(given: string[], flags: InitFlags): Promise<void> {
  const { output, overwrite, calendar, domain } = flags;
  const inputs = inputsOf(given, flags);
  if (existsSync(output) && !overwrite) {
    throw new CordexError('output', `${output} exists. Give another name with -o, or --overwrite.`);
  }
  const { metadataTemplate } = await import('../cordex/template.js');
  const run = await openRun(inputs, { calendar, domain, backend: 'cpu' });
  const { model } = run.inspect({ variables: ['orog'] });
  const { text, empty } = metadataTemplate({ grid: run.grid, model, calendar });
  await run.close();
  onDisk(output, () => {
    mkdirSync(dirname(output), { recursive: true });
    writeFileSync(output, text);
  });
  say(`Wrote ${output}. Fill in these, and then give it to "run" with --metadata:\n${wrap(empty)}`);
}

export function addInit(program: Command): void {
  program
    .command('init')
    .description('write the metadata file of an archive, with what the run can tell filled in')
    .argument('[input...]', 'WRF output: files, folders or globs')
    .option('--sample', 'use the sample that ships with the package')
    .addOption(new Option('--calendar <name>', "the run's calendar (default: standard)").choices(CALENDARS))
    .option('--domain <n>', 'the domain, where the input holds several', domainNumber)
    .option('-o, --output <file>', 'the file to write', 'metadata.json')
    .option('--overwrite', 'replace an existing file')
    .action(init);
}
