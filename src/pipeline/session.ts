/** An opened input with the means to compute on it. Node and the browser differ only in their `Platform`. */
import type { Prepared } from '../cordex/blueprint.js';
import { checkDefinitions, type Definitions } from '../diagnostics/defined/definitions.js';
import type { Backend } from '../engine/backend.js';
import { cpuBackend, type ReferenceThreads } from '../engine/cpu.js';
import { describeAdapter, type Device, type DeviceSearch } from '../engine/device.js';
import { CordexError } from '../errors.js';
import type { ChunkEncoder } from '../netcdf/chunk-codec.js';
import type { OpenAccumulator } from '../time/accumulator.js';
import type { Profile } from '../profile.js';
import { type Calendar, CALENDARS, parseTime } from '../time/calendar.js';
import type { Inventory } from '../wrf/fields/inventory.js';
import type { FileScan, InputFile } from '../wrf/files/scan.js';
import { FieldStore } from '../wrf/reading/store.js';
import type { Timeline, TimelineOptions } from '../wrf/files/timeline.js';
import type { Checker } from './pass/values.js';

export const BACKENDS = ['auto', 'gpu', 'cpu'] as const;

export interface OpenOptions {
  /** `auto` takes a WebGPU device if there is one, and `gpu` never falls back. Default: auto. */
  readonly backend?: (typeof BACKENDS)[number];
  /** Your own device, or in Node a part of an adapter's name. */
  readonly device?: GPUDevice | string;
  /** The memory that the process may take, in MiB. A run that needs more says so. Default: 1024. */
  readonly memory?: number;
  /** The most threads to keep busy, in Node. Default: the cores that the process is given. */
  readonly threads?: number;
  /** Your own variables, or in Node the path of a JSON file of them. */
  readonly define?: string | Definitions;
  /** Default: standard. */
  readonly calendar?: Calendar;
  /** WRF's `GRID_ID`, where the input holds several. */
  readonly domain?: number;
  /** The first and the last time to use, such as `2018-12-01` or `2018-12-01T06:00`. */
  readonly from?: string;
  readonly to?: string;
  /** The largest tile, in cells. Results do not depend on it. @internal */
  readonly tile?: { readonly columns: number; readonly rows: number };
}

export interface Platform {
  findDevice(name?: string): Promise<DeviceSearch>;
  limitThreads?(count: number | undefined): void;
  /** Memory that other threads can use too. */
  allocate(length: number): Float32Array;
  /** The same as far as a device can still upload from it. */
  allocateForDevice?(length: number): Float32Array;
  /** Has the other threads let go of such memory, when a piece of work is done with it. */
  releaseShared?(): void;
  readonly openAccumulator: OpenAccumulator;
  /** Ends when other threads have done the adding that has been asked of them so far, with their milliseconds. */
  accumulated?(): Promise<number>;
  /** Works out these variables on other threads, if there are any and so many cells and frames are worth it. */
  openChecker?(store: Inventory, variables: readonly Prepared[], cells: number, frames: number): Checker | undefined;
  threads?(): ReferenceThreads;
  readJson?(path: string): unknown;
  encoder(profile: Profile): ChunkEncoder;
  /** The files that a path or a URL stands for. */
  resolve(location: string, profile: Profile): Promise<InputFile[]>;
}

/** What outlasts one look at the input. */
export interface Resources {
  readonly platform: Platform;
  backend: Backend;
  /** Why `auto` found no device. */
  readonly fallback?: string;
  /** What the user should know of the device. */
  readonly warnings: string[];
  readonly bytes: number;
  readonly tile?: { readonly columns: number; readonly rows: number };
  readonly profile: Profile;
  /** Takes a new device in place of the one that `lost` was on. It does so once, and otherwise throws the `cause`. */
  replaceDevice(lost: Backend, cause: CordexError): Promise<void>;
  close(): void;
}

export interface Source {
  readonly timeline: Timeline;
  readonly store: FieldStore;
  readonly definitions?: Definitions;
}

export function checkChoice<T>(what: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new CordexError('usage', `The ${what} cannot be "${value}". It is one of: ${choices.join(', ')}.`);
}

export function checkWhole(what: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new CordexError('usage', `${what} must be a whole number from ${least} to ${most}, not ${value}.`);
}

export function checkTime(text: string, calendar: Calendar): number {
  const time = parseTime(text, calendar);
  if (time !== undefined) return time;
  throw new CordexError('usage', `"${text}" is not a time of the ${calendar} calendar, such as 2018-12-01T06:00.`);
}

export function timelineOptions({ calendar = 'standard', domain, from, to }: OpenOptions): TimelineOptions {
  checkChoice('calendar', calendar, CALENDARS);
  const [start, end] = [from, to].map((text) => (text === undefined ? undefined : checkTime(text, calendar)));
  if (start! > end!) throw new CordexError('usage', `The span from ${from} to ${to} ends before it starts.`);
  return { calendar, domain, from: start, to: end };
}

export function definitionsOf({ define = {} }: OpenOptions, platform: Platform): Definitions {
  if (typeof define !== 'string') return checkDefinitions(define, 'define');
  if (!platform.readJson)
    throw new CordexError('usage', 'In a browser, define takes the variables themselves, not a path.');
  return checkDefinitions(platform.readJson(define), define);
}

export async function openResources(platform: Platform, options: OpenOptions, profile: Profile): Promise<Resources> {
  const { backend = 'auto', device, memory = 1024, threads, tile } = options;
  checkChoice('back end', backend, BACKENDS);
  if (!(memory > 0)) throw new CordexError('usage', `The memory must be a positive number of MiB, not ${memory}.`);
  platform.limitThreads?.(threads === undefined ? threads : checkWhole('The number of threads', threads, 1, 4096));
  const common = { platform, bytes: memory * 2 ** 20, tile, profile };
  const keepsDevice = (_: Backend, cause: CordexError): Promise<void> => Promise.reject(cause);
  const onCpu = (fallback?: string): Resources => ({
    ...common,
    backend: cpuBackend(platform.threads?.()),
    fallback,
    warnings: [],
    replaceDevice: keepsDevice,
    close() {},
  });
  if (backend === 'cpu') return onCpu();
  const search = (): Promise<DeviceSearch> | Device =>
    typeof device === 'object' ? { device, ...describeAdapter(device.adapterInfo) } : platform.findDevice(device);
  const [{ GpuBackend }, found] = await Promise.all([import('../engine/gpu.js'), search()]);
  if ('reason' in found) {
    if (backend === 'gpu' || device)
      throw new CordexError('device', `No WebGPU device: ${found.reason}.`, { code: 'no-device' });
    return onCpu(found.reason);
  }
  const first = new GpuBackend(found, platform.allocateForDevice);
  const resources = { ...common, backend: first as Backend, warnings: [...(found.warnings ?? [])] };
  if (typeof device === 'object') return { ...resources, replaceDevice: keepsDevice, close() {} };

  let current = found;
  let replacement: Promise<void> | undefined;
  async function replace(cause: CordexError): Promise<void> {
    const next = await search();
    // Another kind of device would round otherwise, and the files would not be those of one run.
    if ('reason' in next || next.name !== current.name) throw cause;
    current = next;
    resources.backend = new GpuBackend(next, platform.allocateForDevice);
    resources.warnings.push(`${cause.message.trim().replace(/\.$/, '')}. The run went on with a new one.`);
  }
  return Object.assign(resources, {
    replaceDevice: (lost: Backend, cause: CordexError) =>
      lost === first ? (replacement ??= replace(cause)) : Promise.reject(cause),
    close: () => current.device.destroy(),
  });
}

export async function openSource(timeline: Timeline): Promise<Source> {
  if (timeline.frames.length === 0) {
    const history = timeline.files.filter((file: FileScan) => file.role === 'history');
    const dated = history.some((file) => file.times.length > 0);
    throw new CordexError(
      'input',
      dated
        ? 'The input has no frame in the time span that was asked for.'
        : `${history[0]?.input.name ?? 'The input'} holds no frame of WRF history output (wrfout).`,
      { code: dated ? undefined : 'not-history' },
    );
  }
  return { timeline, store: await FieldStore.open(timeline) };
}
