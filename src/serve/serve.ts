/** Opens an input, and serves it over OPeNDAP. */
import { openArchiveOr } from '../archive/detect.js';
import { refuseSettings, StoredHoldings } from '../archive/holdings.js';
import { fieldsOf } from '../diagnostics/defined/definitions.js';
import { CordexError } from '../errors.js';
import { readNamelist } from '../node/files.js';
import { nodePlatform } from '../node/platform.js';
import { type Input, listFiles, scanFiles } from '../pipeline/inputs.js';
import type { Holdings } from '../pipeline/library/holdings.js';
import { openResources } from '../pipeline/resources.js';
import { definitionsOf, type OpenOptions, openSource, timelineOptions } from '../pipeline/session.js';
import { Profile } from '../profile.js';
import { resolveSettings, type Settings } from '../settings/options.js';
import { Scanner } from '../wrf/files/scan.js';
import { buildTimeline } from '../wrf/files/timeline.js';
import { ComputedHoldings } from './computed.js';
import { ServedDatasets } from './datasets.js';
import { checkPort, type Handler, listen } from './loopback.js';
import { Service } from './service.js';

export interface ServeOptions extends OpenOptions {
  /** Names or sets: what a dataset holds if its address names none. Default: all. */
  readonly variables?: readonly string[];
  readonly settings?: Settings;
  /** The path of a namelist.input. `settings` override what it sets. */
  readonly namelist?: string;
  /** 0 takes any free one. Default: 8642, or any free one if that is taken. */
  readonly port?: number;
  /** Stops the opening of the input. `close` stops the server. */
  readonly signal?: AbortSignal;
  /** Counts the files of an archive as they are opened. */
  readonly onProgress?: (done: number, total: number) => void;
  /** Is told of the input, of what the checks find in records as they are read, and of requests that fail. */
  readonly onWarning?: (warning: string) => void;
}

export interface RunServer {
  /** Secret, and on this machine only. A dataset's address is this, a slash and a frequency. */
  readonly url: string;
  /** The most bytes that one request may ask for. */
  readonly largestRequest: number;
  /** Ends the requests that are under way, and frees the device. */
  close(): Promise<void>;
}

/** Of the memory. The rest is for the process itself and its one pass. */
const SHARES = { answers: 1 / 4, cache: 1 / 8 };
/** DAP2 counts an array's values in 32 bits, and netCDF-C its bytes. */
const MOST_ANSWER_BYTES = 2 ** 31 - 2 ** 20;

async function openComputed(
  inputs: Input | readonly Input[],
  options: ServeOptions,
  memory: number,
): Promise<Holdings> {
  const profile = new Profile();
  const definitions = definitionsOf(options, nodePlatform);
  const scanner = new Scanner(timelineOptions(options).calendar, fieldsOf(definitions));
  const scans = await scanFiles(await listFiles(inputs, nodePlatform, profile), scanner, options.signal);
  const source = { ...(await openSource(buildTimeline(scans, timelineOptions(options)))), definitions };
  const fromNamelist = readNamelist(options.namelist, source.timeline.domain, options.onWarning ?? (() => {}));
  const settings = resolveSettings({ ...fromNamelist, ...options.settings });
  return new ComputedHoldings(source, await openResources(nodePlatform, { ...options, memory }, profile), settings);
}

/** `around` may answer some requests itself, and leave the others to the datasets. Its types are Node's, which a user may lack. @internal */
export async function startServer(
  inputs: Input | readonly Input[],
  options: ServeOptions,
  around: (datasets: Handler) => Handler = (handler) => handler,
): Promise<RunServer> {
  const { variables = ['all'], memory = 1024, port, onWarning = () => {} } = options;
  checkPort(port);
  if (!(memory > 0)) throw new CordexError('usage', `The memory must be a positive number of MiB, not ${memory}.`);
  const answers = Math.min(Math.floor(SHARES.answers * memory * 2 ** 20), MOST_ANSWER_BYTES);
  const cache = SHARES.cache * memory * 2 ** 20;
  const holdings = await openArchiveOr(
    inputs,
    options,
    () => openComputed(inputs, options, memory - (answers + cache) / 2 ** 20),
    (archive) => {
      refuseSettings({ ...readNamelist(options.namelist, 1, onWarning), ...options.settings });
      return new StoredHoldings(archive);
    },
  );
  try {
    const said = new Set<string>();
    const warnOnce = (warning: string): void => void (said.size < said.add(warning).size && onWarning(warning));
    for (const warning of await holdings.warnings([])) warnOnce(warning);
    const datasets = new ServedDatasets(holdings, variables, warnOnce);
    await datasets.check();
    const service = new Service(holdings, datasets, { answers, cache }, warnOnce);
    const handle = around((request, response) => service.answer(request, response));
    const server = await listen(handle, port, true);
    let closing: Promise<void> | undefined;
    const close = async (): Promise<void> => {
      server.close();
      await service.idle();
      holdings.close();
    };
    return { url: server.url, largestRequest: answers, close: () => (closing ??= close()) };
  } catch (error) {
    holdings.close();
    throw error;
  }
}
