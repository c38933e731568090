/** A web server for this machine alone, and for the holder of a secret address. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { CordexError, messageOf } from '../errors.js';
import { checkWhole } from '../pipeline/session.js';

const ADDRESS = '127.0.0.1';
const USUAL_PORT = 8642;
const TOKEN_BYTES = 16;
/** netCDF-C names all the small variables of a dataset in one address. */
const HEADER_BYTES = 2 ** 17;

/** Another name is a site that has pointed its DNS here. Any port will do, since an SSH tunnel may change it. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

/** No other site is told the address, and none can embed the page or a file. */
const HEADERS = {
  'Referrer-Policy': 'no-referrer',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'X-Frame-Options': 'DENY',
};

export type Handler = (request: IncomingMessage, response: ServerResponse) => void | Promise<void>;

export interface Listening {
  /** With the secret, if there is one, and without a slash at its end. */
  readonly url: string;
  close(): void;
}

export function refuse(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8', Allow: 'GET, HEAD' }).end(`${text}\n`);
}

/** The token is the first part of every path, which the handler does not see. A cookie would also go to other ports. */
function behindToken(handle: Handler, token: string): Handler {
  const secret = Buffer.from(token);
  return (request, response) => {
    const [, given = '', rest] = /^\/([^/?]*)(.*)/.exec(request.url ?? '') ?? [];
    const offered = Buffer.from(given);
    if (offered.length !== secret.length || !timingSafeEqual(offered, secret))
      return refuse(response, 403, 'Open the whole address that wrf-cordex printed. It is new at each start.');
    if (!rest.startsWith('/')) return void response.writeHead(307, { Location: `/${token}/` }).end();
    request.url = rest;
    return handle(request, response);
  };
}

function guarded(handle: Handler): RequestListener {
  return async (request, response) => {
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
    try {
      if (!OWN_HOST.test(request.headers.host ?? '')) refuse(response, 403, `Open it as ${ADDRESS} or localhost.`);
      else if (request.method !== 'GET' && request.method !== 'HEAD')
        refuse(response, 405, 'This server takes no data.');
      else await handle(request, response);
    } catch (error) {
      if (response.headersSent) response.destroy();
      else refuse(response, 500, messageOf(error));
    }
  };
}

async function bind(server: Server, port: number | undefined): Promise<void> {
  try {
    await once(server.listen(port ?? USUAL_PORT, ADDRESS), 'listening');
  } catch (error) {
    const taken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    if (taken && port === undefined) return bind(server, 0);
    const cause = taken ? 'it is in use' : messageOf(error);
    throw new CordexError('output', `Cannot listen on port ${port ?? USUAL_PORT}: ${cause}. Choose one with --port.`);
  }
}

export function checkPort(port: number | undefined): void {
  if (port !== undefined) checkWhole('The port', port, 0, 65_535);
}

export async function listen(handle: Handler, port: number | undefined, isSecret: boolean): Promise<Listening> {
  // The token lives in this process alone. It is in no argument, variable or file that another user could read.
  const token = randomBytes(TOKEN_BYTES).toString('hex');
  // A reader that pauses between records keeps its connection, and with it what was read ahead for it.
  const options = { maxHeaderSize: HEADER_BYTES, keepAliveTimeout: 600_000 };
  const server = createServer(options, guarded(isSecret ? behindToken(handle, token) : handle));
  await bind(server, port);
  return {
    url: `http://${ADDRESS}:${(server.address() as AddressInfo).port}${isSecret ? `/${token}` : ''}`,
    close: () => server.close().closeAllConnections(),
  };
}
