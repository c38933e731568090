import { type Command, InvalidArgumentError, Option } from 'commander';
import { REGRID_METHODS } from '../cordex/grid/regrid.js';
import { CordexError, type Frequency, type WatchOptions, watchRun, type WriteOptions, writeRun } from '../index.js';
import { parseSettings } from '../settings/options.js';
import { withoutSecrets } from '../url.js';
import { type DeviceFlags, GROUP, type InputFlags, inputsOf, list, number, withDevice, withInput } from './options.js';
import { recordedCommand } from './history.js';
import { describeProfile, describeRun } from './summary.js';
import { clearProgress, print, printJson, progressBar, say, stopSignal, warn } from './terminal.js';

export interface OutputFlags
  extends
    InputFlags,
    DeviceFlags,
    Pick<WriteOptions, 'output' | 'tables' | 'request' | 'deflate' | 'overwrite'>,
    Pick<WriteOptions, 'trim' | 'domains' | 'crop' | 'regrid' | 'regridMethod' | 'corners'> {
  readonly freq?: Frequency[];
  readonly metadata?: string;
}

interface RunFlags
  extends
    OutputFlags,
    Pick<WriteOptions, 'resume' | 'redo' | 'checkpoint' | 'shard'>,
    Pick<WatchOptions, 'settle' | 'idle'> {
  readonly watch?: boolean;
  readonly profile?: boolean;
  readonly quiet?: boolean;
}

function shard(text: string): WriteOptions['shard'] {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  if (!index) throw new InvalidArgumentError('It must be K/N, such as 2/8.');
  return { index: Number(index), count: Number(count) };
}

function margins(text: string): WriteOptions['trim'] {
  const [west, east, south, north, ...more] = text.split(',').map((part) => number(part));
  if (east === undefined) return west;
  if (north !== undefined && more.length === 0) return [west, east, south, north];
  throw new InvalidArgumentError('It must be one number, or four: W,E,S,N.');
}

/** What `run` and `slurm` have in common. */
export function withOutput(command: Command): Command {
  withInput(command, 'core')
    .optionsGroup(GROUP.variables)
    .option(
      '--freq <list>',
      'native, 1hr, 3hr, 6hr, day, mon, sem (default: what CORDEX requests and the input allows)',
      list,
    )
    .option('--request <file>', "a data request in CORDEX's CSV format, for the sets and default frequencies")
    .optionsGroup(GROUP.output)
    .option('-o, --output <dir>', 'the folder to write into (default with --sample: out)')
    .option('--metadata <file>', "JSON of CORDEX global attributes: write the archive's folders and names")
    .option('--tables <dir>', 'check and complete the metadata with the CORDEX-CMIP6 CMOR tables or vocabulary')
    .option('--deflate <n>', 'compression, 0 to 9 (default: 1)', number)
    .option('--overwrite', 'replace existing output')
    .optionsGroup(GROUP.grid)
    .option('--trim <n|W,E,S,N>', 'drop this many cells on every side, or on each (default: 0)', margins)
    .option('--crop <domain>', 'keep only the cells that a CORDEX domain needs, such as EUR-12')
    .option('--regrid <grid>', "write a regular grid: a domain's, such as EUR-12i, or degrees, such as 0.25")
    .addOption(new Option('--regrid-method <name>', 'for --regrid (default: conservative)').choices(REGRID_METHODS))
    .option('--domains <file>', "more grids for --crop and --regrid, as CSV in the format of CORDEX's table")
    .option('--corners', 'write cell corners (default: with --metadata, --crop or --regrid, and on small grids)')
    .option('--no-corners', 'write no cell corners')
    .optionsGroup(GROUP.long)
    .option('--checkpoint <seconds>', 'time between saves of the state (default: 10 or more)', number);
  return withDevice(command, true);
}

export function writeOptions(flags: OutputFlags): WriteOptions {
  const output = flags.output ?? (flags.sample ? 'out' : undefined);
  if (output === undefined) throw new CordexError('usage', 'Give the output folder with -o DIR.');
  return { ...flags, output, variables: flags.vars, frequencies: flags.freq, settings: parseSettings(flags.set ?? []) };
}

async function run(given: string[], flags: RunFlags, command: Command): Promise<void> {
  const { quiet, json, watch } = flags;
  if (!watch && (flags.settle ?? flags.idle) !== undefined)
    throw new CordexError('usage', '--settle and --idle need --watch.');
  const [inputs, bar] = [inputsOf(given, flags), progressBar()];
  const options: WriteOptions = {
    ...writeOptions(flags),
    command: recordedCommand(command, inputs),
    signal: stopSignal(),
    onWarning: warn,
    onProgress: quiet ? undefined : ({ done, total, time }) => bar(done, total, time),
  };
  const onConsumed = (path: string): void => {
    clearProgress();
    print(json ? JSON.stringify({ consumed: path }) : `consumed ${path}`);
  };
  if (watch && !quiet) say(`Watching ${inputs.map(withoutSecrets).join(', ')}. Ctrl-C finishes the files and stops.`);
  const summary = await (watch ? watchRun(inputs, { ...options, onConsumed }) : writeRun(inputs, options));
  if (!quiet) say(describeRun(summary, options.output, flags.shard && `${flags.shard.index}/${flags.shard.count}`));
  if (flags.profile) say(describeProfile(summary));
  if (json && watch) print(JSON.stringify(summary));
  else if (json) printJson(summary);
}

export function addRun(program: Command): void {
  withOutput(
    program.command('run').description('compute variables from WRF output, and write one NetCDF file for each'),
  )
    .optionsGroup(GROUP.long)
    .option('--resume', 'go on from where the same command stopped, or extend its output with more input')
    .addOption(
      new Option('--redo <time>', 'with --resume: drop the output from this time on, and compute it again').conflicts(
        'watch',
      ),
    )
    .addOption(
      new Option('--watch', 'follow a folder that WRF is writing, and print the files that are consumed').conflicts(
        'shard',
      ),
    )
    .option(
      '--settle <seconds>',
      'with --watch: trust the newest frame once its file is this old (default: 20)',
      number,
    )
    .option('--idle <seconds>', 'with --watch: end when nothing has changed for this long', number)
    .option('--shard <K/N>', 'do part K of N of the time span, for "merge" to join', shard)
    .optionsGroup(GROUP.other)
    .option('--profile', 'show where the time went')
    .option('-q, --quiet', 'print only warnings and errors')
    .option('--json', 'print the summary as JSON')
    .addHelpText(
      'after',
      `
Examples:
  wrf-cordex run --sample -o out
  wrf-cordex run /path/to/run -o out --vars tas,ta850,capemax --freq 6hr,day --set cape=afwa
  wrf-cordex run /path/to/run -o archive --vars tier2 --metadata run.json --crop EUR-12
  wrf-cordex run /path/to/run -o archive --metadata run.json --trim 10 --regrid EUR-12i`,
    )
    .action(run);
}
