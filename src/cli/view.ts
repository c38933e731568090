import { once } from 'node:events';
import { hostname } from 'node:os';
import { type Command, Option } from 'commander';
import { CordexError } from '../errors.js';
import { CALENDARS } from '../time/calendar.js';
import type { ServedOptions } from '../viewer/served.js';
import type { ServedRun } from '../viewer/server/served-run.js';
import { number } from './options.js';
import { counted, print, progressBar, say, stopSignal, warn } from './terminal.js';

interface ViewFlags extends ServedOptions {
  readonly port?: number;
}

async function scanRun(inputs: readonly string[], options: ServedOptions, stop: AbortSignal): Promise<ServedRun> {
  const { ServedRun } = await import('../viewer/server/served-run.js');
  const run = new ServedRun(inputs, options);
  const { files, times, warnings } = await run.check(progressBar(), stop);
  say(`${counted(files.length, 'file')} with ${counted(times.frames, 'frame')}, ${times.first} to ${times.last}.`);
  for (const warning of warnings) warn(warning);
  return run;
}

export function tunnelTo(url: string): string {
  const { port } = new URL(url);
  return `ssh -N -L ${port}:127.0.0.1:${port} ${hostname()}`;
}

export const withPort = (command: Command): Command =>
  command.option(
    '--port <n>',
    'the port; 0 takes any free one (default: 8642, or any free one if that is taken)',
    number,
  );

function advice(url: string, hasRun: boolean): string {
  if (!hasRun) return 'Open this address in a browser. Ctrl-C stops the server.';
  return [
    'Paste this address into a browser. Whoever has it can read these files, until Ctrl-C stops the server.',
    `If the browser is on another machine, first run there: ${tunnelTo(url)}`,
  ].join('\n');
}

async function view(inputs: readonly string[], { port, ...options }: ViewFlags): Promise<void> {
  const { checkPort } = await import('../serve/loopback.js');
  checkPort(port);
  const [stray] = Object.keys(options);
  if (stray && inputs.length === 0)
    throw new CordexError('usage', `--${stray} applies to a run: give its files or folder.`);
  const stop = stopSignal();
  const run = inputs.length > 0 ? await scanRun(inputs, options, stop) : undefined;
  const { serveApp } = await import('../viewer/server/server.js');
  const server = await serveApp(port, run);
  print(`${server.url}/`);
  say(advice(server.url, run !== undefined));
  if (!stop.aborted) await once(stop, 'abort');
  server.close();
}

export function addView(program: Command): void {
  withPort(program.command('view'))
    .description('serve the browser app, and a run to look at, to this machine only')
    .argument(
      '[input...]',
      'WRF output or a finished archive: files, folders or globs (default: the app opens on its sample)',
    )
    .option('--from <time>', 'the first time to show, such as 2018-12-01 or 2018-12-01T06:00')
    .option('--to <time>', 'the last time to show; a date alone is its midnight')
    .addOption(new Option('--calendar <name>', "the run's calendar (default: standard)").choices(CALENDARS))
    .option('--domain <n>', 'the domain, where the input holds several', (text) => number(text.replace(/^d/, '')))
    .option('--define <file>', 'JSON of your own variables, as for "run"')
    .action(view);
}
