import { once } from 'node:events';
import type { Command } from 'commander';
import { checkWhole } from '../pipeline/session.js';
import { number } from './options.js';
import { print, say, stopSignal } from './terminal.js';

async function view({ port }: { readonly port?: number }): Promise<void> {
  if (port !== undefined) checkWhole('The port', port, 0, 65_535);
  const { serveApp } = await import('../viewer/server.js');
  const [server, stop] = [await serveApp(port), stopSignal()];
  print(server.url);
  say('Open this address in a browser. Ctrl-C stops the server.');
  await once(stop, 'abort');
  server.close();
}

export function addView(program: Command): void {
  program
    .command('view')
    .description('serve the browser app, to this machine only')
    .option('--port <n>', 'the port; 0 takes any free one (default: 8642, or any free one if that is taken)', number)
    .action(view);
}
