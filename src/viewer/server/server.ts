/** Serves the built app, and with a run its files. */
import { existsSync, readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import sirv from 'sirv';
import { CordexError } from '../../errors.js';
import { packagePath } from '../../node/package.js';
import { type Handler, listen, type Listening, refuse } from '../../serve/loopback.js';
import { LISTING, SERVED_MARK } from '../served.js';
import { sendRange } from './ranges.js';
import type { ServedRun } from './served-run.js';

const notFound: Handler = (_, response) => refuse(response, 404, 'Not found.');

function appFolder(): string {
  const folder = packagePath('dist', 'viewer');
  if (existsSync(join(folder, 'index.html'))) return folder;
  throw new CordexError('input', `The app is not in ${folder}. Build it with "npm run build".`);
}

function appHandler(): Handler {
  // sirv lists the folder once, and looks requests up in that list, so no request becomes a path.
  const files = sirv(appFolder(), { etag: true });
  return (request, response) => {
    // The app asks for whole files, and sirv throws on a range that runs backwards.
    delete request.headers.range;
    files(request, response, () => void notFound(request, response));
  };
}

async function sendListing(request: IncomingMessage, response: ServerResponse, run: ServedRun): Promise<void> {
  const text = JSON.stringify(await run.listing());
  response.setHeader('Content-Type', 'application/json');
  if (!/\bgzip\b/.test(String(request.headers['accept-encoding']))) response.end(text);
  else response.setHeader('Content-Encoding', 'gzip').end(gzipSync(text, { level: 1 }));
}

/** The app on a run. Any other address is left to `otherwise`. */
export function runHandler(run: ServedRun, otherwise: Handler = notFound): Handler {
  const app = appHandler();
  const page = readFileSync(join(appFolder(), 'index.html'), 'utf8').replace(
    '<title>',
    `<meta name="${SERVED_MARK}" /><title>`,
  );
  return (request, response) => {
    const [address] = (request.url ?? '').slice(1).split('?');
    if (address.startsWith('assets/')) return app(request, response);
    // The browser keeps none of the run on its disk.
    response.setHeader('Cache-Control', 'no-store');
    if (address === '') return void response.setHeader('Content-Type', 'text/html; charset=utf-8').end(page);
    if (address === LISTING) return sendListing(request, response, run);
    const file = run.fileAt(address);
    return file ? sendRange(request, response, file) : otherwise(request, response);
  };
}

export function serveApp(port?: number, run?: ServedRun): Promise<Listening> {
  return listen(run ? runHandler(run) : appHandler(), port, run !== undefined);
}
