/** Answers the requests of DAP2 clients. */
import { once, setMaxListeners } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { CordexError, messageOf } from '../errors.js';
import type { Holdings } from '../pipeline/library/holdings.js';
import { Answer, bytesOf } from './answer.js';
import { attributesText, errorText, parseConstraint, type Slab, structureText, unescaped } from './dap.js';
import { DATASET_NAMES, type ServedDatasets } from './datasets.js';
import { type Client, RecordReader } from './reader.js';
import { RequestRoom } from './room.js';

/** Bytes for the answers that are under way, which is also the most that one may have, and for records that are kept. */
export interface Shares {
  readonly answers: number;
  readonly cache: number;
}

/** The dataset, the variables that it names, what is asked of it, and the constraint. */
const ADDRESS = /^\/+([^/.?]*)(?:\/([^/?]+?))?\/?(?:\.(dds|das|dods))?(?:\?(.*))?$/;

/** A client that takes nothing of its answer for so long gives way to the others. */
const STALLED_MILLISECONDS = 60_000;

/** netCDF-C shows no message that comes with 404. */
const STATUSES: Partial<Record<CordexError['kind'], number>> = { usage: 400, unavailable: 400 };

const mebibytes = (bytes: number): string => `${Math.ceil(bytes / 2 ** 20).toLocaleString('en')} MiB`;

function head(response: ServerResponse, status: number, description: string, length: number): ServerResponse {
  return response.writeHead(status, {
    'Content-Type': description === 'dods_data' ? 'application/octet-stream' : 'text/plain; charset=utf-8',
    'Content-Description': description,
    'Content-Length': length,
    'Cache-Control': 'no-store',
    'XDODS-Server': 'dods/3.2',
  });
}

function sendText(response: ServerResponse, status: number, description: string, text: string): void {
  head(response, status, description, Buffer.byteLength(text)).end(text);
}

export class Service {
  private readonly reader: RecordReader;
  private readonly room: RequestRoom;
  private readonly clients = new WeakMap<Socket, Client>();

  constructor(
    private readonly holdings: Holdings,
    private readonly datasets: ServedDatasets,
    shares: Shares,
    private readonly warn: (warning: string) => void,
  ) {
    this.reader = new RecordReader(holdings, shares.cache, (variable, doubt) => this.warn(`${variable}: ${doubt}.`));
    this.room = new RequestRoom(shares.answers);
  }

  idle(): Promise<void> {
    return this.reader.idle();
  }

  async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const client = this.clientOf(request.socket);
    try {
      await this.route(request, response, client);
    } catch (error) {
      if (client.signal.aborted || response.headersSent) return void response.destroy();
      const status = (error instanceof CordexError && STATUSES[error.kind]) || 500;
      if (status === 500) this.warn(messageOf(error));
      sendText(response, status, 'dods_error', errorText(status, messageOf(error)));
    }
  }

  private clientOf(socket: Socket): Client {
    const known = this.clients.get(socket);
    if (known) return known;
    const hangUp = new AbortController();
    setMaxListeners(0, hangUp.signal);
    socket.once('close', () => hangUp.abort());
    const client = { signal: hangUp.signal, trails: new Map() };
    this.clients.set(socket, client);
    return client;
  }

  private async route(request: IncomingMessage, response: ServerResponse, client: Client): Promise<void> {
    const [, name, variables, suffix = 'dds', query = ''] = ADDRESS.exec(request.url ?? '') ?? [];
    const dataset = DATASET_NAMES.find((own) => own === name);
    if (!dataset) {
      const known = DATASET_NAMES.join(', ');
      throw new CordexError(
        'unavailable',
        `There is no such dataset. The address ends in a slash and one of: ${known}.`,
      );
    }
    const layout = await this.datasets.layoutOf(dataset, variables ? unescaped(variables).split(',') : undefined);
    if (suffix === 'das') return sendText(response, 200, 'dods_das', attributesText(layout));
    const slabs = parseConstraint(query, layout);
    const structure = structureText(slabs, dataset);
    if (suffix === 'dds') return sendText(response, 200, 'dods_dds', structure);
    const bytes = this.checkedSize(slabs);
    if (request.method === 'HEAD') return void response.end();
    await this.room.holding(bytes, client.signal, () => this.sendData(response, structure, slabs, client));
  }

  private checkedSize(slabs: readonly Slab[]): number {
    const bytes = slabs.reduce((sum, slab) => sum + bytesOf(slab), 0);
    if (bytes <= this.room.bytes) return bytes;
    throw new CordexError(
      'usage',
      `The request is for ${mebibytes(bytes)}, and one may have ${mebibytes(this.room.bytes)}. ` +
        'Read it in parts, as xarray does with chunks=dict(time=30), or start the server with more --memory.',
    );
  }

  /** All values are at hand before the first is sent, since DAP2 cannot tell of a failure after that. */
  private async sendData(response: ServerResponse, structure: string, slabs: Slab[], client: Client): Promise<void> {
    const answer = new Answer(slabs);
    await answer.addPlaces((time) => this.holdings.gridAt(time));
    await this.reader.read(answer.wants, client);
    const parts = [Buffer.from(`${structure}Data:\n`), ...answer.encode()];
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    const sent = once(response, 'close', { signal: client.signal });
    head(response, 200, 'dods_data', length).setTimeout(STALLED_MILLISECONDS).cork();
    for (const part of parts) response.write(part);
    response.end();
    await sent;
  }
}
