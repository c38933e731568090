import type { Command } from 'commander';
import { CordexError, mergeShards } from '../index.js';
import { domainNumber } from './options.js';
import { describeFiles } from './summary.js';
import { printJson, say, stopSignal, warn } from './terminal.js';

interface MergeFlags {
  readonly output?: string;
  readonly domain?: number;
  readonly overwrite?: boolean;
  readonly quiet?: boolean;
  readonly json?: boolean;
}

export function addMerge(program: Command): void {
  program
    .command('merge')
    .description('join the parts that "run --shard" wrote into the files that one run would give')
    .argument('[dir]', 'the output folder of the shards')
    .option('-o, --output <dir>', 'the same, as "run" takes it')
    .option('--domain <n>', 'merge only this domain (default: each that has shards)', domainNumber)
    .option('--overwrite', 'replace existing output')
    .option('-q, --quiet', 'print only warnings and errors')
    .option('--json', 'print the summary as JSON')
    .action(async (folder: string | undefined, flags: MergeFlags) => {
      const output = folder ?? flags.output;
      if (output === undefined || output !== (flags.output ?? output))
        throw new CordexError('usage', 'Give one folder: the output folder of the shards.');
      const summary = await mergeShards(output, {
        domain: flags.domain,
        overwrite: flags.overwrite,
        signal: stopSignal(),
      });
      for (const warning of summary.warnings) warn(warning);
      if (!flags.quiet) say(describeFiles(summary, output).join('\n'));
      if (flags.json) printJson(summary);
    });
}
