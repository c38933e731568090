/** A file on a web server, read by range requests. */
import { CordexError, messageOf } from '../errors.js';
import { withoutSecrets } from '../url.js';

/** As many as a browser keeps open to one server. */
const MOST_IN_FLIGHT = 6;
/** Seconds before each further attempt. */
const PAUSES = [0.25, 0.5, 1, 2, 4, 8, 16];
/** A server that has never answered is more likely misspelt than busy. */
const PAUSES_BEFORE_CONTACT = 2;
/** The most that a server's `Retry-After` is obeyed, in seconds. */
const LONGEST_PAUSE = 60;

/** What tells one state of a file from another. A server need not send the last two. */
interface Version {
  readonly size: number;
  readonly tag: string | null;
  readonly modified: string | null;
}

/** A failure that another attempt may not meet. */
interface Setback {
  readonly cause: string;
  readonly answered: boolean;
  readonly retryAfter?: number;
}

const queues = new Map<string, { inFlight: number; readonly waiting: (() => void)[] }>();

async function inTurn<T>(server: string, work: () => Promise<T>): Promise<T> {
  const queue = queues.get(server) ?? { inFlight: 0, waiting: [] };
  queues.set(server, queue);
  if (queue.inFlight < MOST_IN_FLIGHT) queue.inFlight++;
  else await new Promise<void>((resolve) => queue.waiting.push(resolve));
  try {
    return await work();
  } finally {
    const next = queue.waiting.shift();
    if (next) next();
    else queue.inFlight--;
  }
}

function networkSetback(error: unknown): Setback {
  // Node's own message is "fetch failed", with the reason beneath it.
  let reason = messageOf(error);
  for (let own = error; own instanceof Error && own.cause; own = own.cause) reason = messageOf(own.cause) || reason;
  return { cause: `the connection failed (${reason})`, answered: false };
}

/** `Retry-After` is a number of seconds or a date. */
function retryAfter({ headers }: Response): number | undefined {
  const text = headers.get('Retry-After') ?? '';
  const seconds = /^\d+$/.test(text) ? Number(text) : (Date.parse(text) - Date.now()) / 1000;
  return seconds >= 0 ? Math.min(seconds, LONGEST_PAUSE) : undefined;
}

function differ(first: Version, now: Version): boolean {
  if (first.size !== now.size) return true;
  if (first.tag && now.tag) return first.tag !== now.tag;
  return Boolean(first.modified && now.modified && first.modified !== now.modified);
}

/** Sends a request, as `fetch` does. */
export type Fetch = (address: string, options: { readonly headers: Record<string, string> }) => Promise<Response>;

/** `fetch` refuses an address that holds a user and a password, so they go into a header. */
function requestFor(url: string): { address: string; server: string; headers: Record<string, string> } {
  let parsed: URL;
  try {
    parsed = new URL(url, globalThis.location?.href);
  } catch {
    const advice = 'In a password, write / as %2F, ? as %3F and # as %23.';
    throw new CordexError('usage', `${withoutSecrets(url)}: this is not a valid URL. ${advice}`);
  }
  const { username, password, origin: server } = parsed;
  if (!username && !password) return { address: parsed.href, server, headers: {} };
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  parsed.username = parsed.password = '';
  return { address: parsed.href, server, headers: { Authorization: `Basic ${btoa(bytes)}` } };
}

export class RemoteFile {
  readonly name: string;
  private readonly request: ReturnType<typeof requestFor>;
  private version?: Version;
  /** The last request that was given up. Those that were waiting behind it do not try again. */
  private failure?: CordexError;

  constructor(
    url: string,
    private readonly send: Fetch = (address, options) => fetch(address, options),
  ) {
    this.name = withoutSecrets(url);
    this.request = requestFor(url);
  }

  async size(): Promise<number> {
    if (!this.version) await this.range(0, 1);
    return this.version!.size;
  }

  /** Fails if the file is no longer the one that the first answer came from. */
  range(start: number, end: number): Promise<Uint8Array> {
    const earlier = this.failure;
    return inTurn(this.request.server, async () => {
      for (let attempt = 0; this.failure === earlier; attempt++) {
        const result = await this.attempt(start, end);
        if (result instanceof Uint8Array) return result;
        const pauses = this.version || result.answered ? PAUSES.length : PAUSES_BEFORE_CONTACT;
        if (attempt >= pauses) throw this.fail(`${result.cause}, in ${attempt + 1} attempts`);
        await new Promise((resolve) => setTimeout(resolve, 1000 * (result.retryAfter ?? PAUSES[attempt])));
      }
      throw this.failure;
    });
  }

  private fail(cause: string): CordexError {
    this.failure = new CordexError('input', `${this.name}: ${cause}`);
    return this.failure;
  }

  private async attempt(start: number, end: number): Promise<Uint8Array | Setback> {
    let response: Response;
    let bytes: Uint8Array | undefined;
    try {
      const { address, headers } = this.request;
      response = await this.send(address, { headers: { ...headers, Range: `bytes=${start}-${end - 1}` } });
      if (response.status === 206) bytes = new Uint8Array(await response.arrayBuffer());
      else await response.body?.cancel();
    } catch (error) {
      return networkSetback(error);
    }
    if (!bytes) return this.refusal(response);
    const [, first, size] = /^bytes (\d+)-\d+\/(\d+)$/i.exec(response.headers.get('Content-Range') ?? '') ?? [];
    if (size === undefined) throw this.fail("the server does not tell the file's size");
    const { headers } = response;
    const version = { size: Number(size), tag: headers.get('ETag'), modified: headers.get('Last-Modified') };
    this.version ??= version;
    if (differ(this.version, version)) throw this.fail('the file changed on the server while it was read');
    if (Number(first) !== start || bytes.length > end - start) throw this.fail('the server sent another range');
    return bytes.length === end - start ? bytes : { cause: 'the answer came back short', answered: true };
  }

  private refusal(response: Response): Setback {
    const { status } = response;
    if (response.ok) throw this.fail('the server does not answer range requests');
    if (status === 416)
      throw this.fail(this.version ? 'the file changed on the server while it was read' : 'the file is empty');
    const cause = `the server answers ${status}`;
    if (status === 401)
      throw this.fail(`${cause}: it wants a valid user and password, as in https://user:password@host/`);
    if (status < 500 && status !== 408 && status !== 429) throw this.fail(cause);
    return { cause, answered: true, retryAfter: retryAfter(response) };
  }
}
