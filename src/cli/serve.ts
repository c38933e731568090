import { once } from 'node:events';
import type { Command } from 'commander';
import type { Handler } from '../serve/loopback.js';
import type { RunServer } from '../serve/serve.js';
import { parseSettings } from '../settings/options.js';
import { FREQUENCIES } from '../time/periods.js';
import { type DeviceFlags, type InputFlags, inputsOf, withDevice, withInput } from './options.js';
import { print, progressBar, say, stopSignal, warn } from './terminal.js';
import { tunnelTo, withPort } from './view.js';

interface ServeFlags extends InputFlags, DeviceFlags {
  readonly port?: number;
}

/** The address itself opens the app, which reads files of this machine only. */
async function withApp(inputs: readonly string[], flags: ServeFlags): Promise<(datasets: Handler) => Handler> {
  if (inputs.some((input) => /^https?:\/\//.test(input))) return (datasets) => datasets;
  const { ServedRun } = await import('../viewer/server/served-run.js');
  const { runHandler } = await import('../viewer/server/server.js');
  const { calendar, domain, from, to, define } = flags;
  return (datasets) => runHandler(new ServedRun(inputs, { calendar, domain, from, to, define }), datasets);
}

function describe({ url, largestRequest }: RunServer): string {
  return [
    `Add a frequency to this address for an OPeNDAP dataset: /${FREQUENCIES.join(', /')} or /fx.`,
    '  xarray.open_dataset(ADDRESS + "/day", chunks={"time": 30})',
    '  cdo timmean ADDRESS/day/tasmax,pr mean.nc',
    `One request may ask for ${Math.floor(largestRequest / 2 ** 20)} MiB.`,
    `If the reader is on another machine, first run there: ${tunnelTo(url)}`,
    'Whoever has the address can read these files, until Ctrl-C stops the server.',
  ].join('\n');
}

async function serve(given: string[], flags: ServeFlags): Promise<void> {
  const inputs = inputsOf(given, flags);
  const stop = stopSignal();
  const { startServer } = await import('../serve/serve.js');
  const options = {
    ...flags,
    variables: flags.vars,
    settings: parseSettings(flags.set ?? []),
    signal: stop,
    onProgress: progressBar(),
    onWarning: warn,
  };
  const server = await startServer(inputs, options, await withApp(inputs, flags));
  print(server.url);
  say(describe(server));
  if (!stop.aborted) await once(stop, 'abort');
  await server.close();
}

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description('serve every variable to xarray, CDO and NCL on this machine, computed as it is read');
  withPort(withInput(command, 'all'));
  withDevice(command, true)
    .addHelpText(
      'after',
      `
The input may also be a finished archive: a folder that "run" or another program wrote.

Example:
  wrf-cordex serve /path/to/run
  cdo timmean ADDRESS/day/tasmax mean.nc`,
    )
    .action(serve);
}
