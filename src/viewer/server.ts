/** Serves the built app, and nothing else, on loopback. */
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import sirv from 'sirv';
import { CordexError, messageOf } from '../errors.js';
import { packagePath } from '../node/package.js';

const ADDRESS = '127.0.0.1';
const USUAL_PORT = 8642;

/** Another name is a site that has pointed its DNS here. Any port will do, since an SSH tunnel may change it. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

function appListener(folder: string): RequestListener {
  // sirv lists the folder once, and looks requests up in that list, so no request becomes a path.
  const files = sirv(folder, { etag: true });
  return (request, response) => {
    const refuse = (status: number, text: string): void => {
      response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8', Allow: 'GET, HEAD' }).end(`${text}\n`);
    };
    // The app asks for whole files, and sirv throws on a range that runs backwards.
    delete request.headers.range;
    response.setHeader('X-Content-Type-Options', 'nosniff');
    if (!OWN_HOST.test(request.headers.host ?? '')) refuse(403, `Open the app as ${ADDRESS} or localhost.`);
    else if (request.method !== 'GET' && request.method !== 'HEAD') refuse(405, 'This server takes no data.');
    else files(request, response, () => refuse(404, 'Not found.'));
  };
}

async function listen(server: Server, port: number | undefined): Promise<void> {
  try {
    await once(server.listen(port ?? USUAL_PORT, ADDRESS), 'listening');
  } catch (error) {
    const taken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    if (taken && port === undefined) return listen(server, 0);
    const cause = taken ? 'it is in use' : messageOf(error);
    throw new CordexError('output', `Cannot listen on port ${port ?? USUAL_PORT}: ${cause}. Choose one with --port.`);
  }
}

export async function serveApp(port?: number): Promise<{ readonly url: string; close(): void }> {
  const folder = packagePath('dist', 'viewer');
  if (!existsSync(join(folder, 'index.html'))) {
    throw new CordexError('input', `The app is not in ${folder}. Build it with "npm run build".`);
  }
  const server = createServer(appListener(folder));
  await listen(server, port);
  return {
    url: `http://${ADDRESS}:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}
