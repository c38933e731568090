/** The means to compute: the device, the threads and the memory. Node and the browser differ only in their `Platform`. */
import type { Backend } from '../engine/backend.js';
import { cpuBackend } from '../engine/cpu.js';
import { describeAdapter, type Device, type DeviceSearch, type DeviceWish } from '../engine/device.js';
import { CordexError } from '../errors.js';
import type { ChunkEncoder } from '../netcdf/chunk-codec.js';
import type { Profile } from '../profile.js';
import type { Workers } from '../workers.js';
import type { InputFile } from '../wrf/files/scan.js';
import { REFERENCES } from './pass/provenance.js';
import { BACKENDS, checkChoice, checkWhole, type OpenOptions } from './session.js';

export interface Files {
  /** The files that a path or a URL stands for. */
  resolve(location: string, profile: Profile): Promise<InputFile[]>;
  readJson(path: string): unknown;
  encoder(profile: Profile): ChunkEncoder;
}

export interface Platform extends Files {
  findDevice(wish: DeviceWish): Promise<DeviceSearch>;
  /** At most so many threads. */
  workers(threads?: number): Workers;
}

/** What outlasts one look at the input. */
export interface Resources {
  readonly platform: Platform;
  readonly workers: Workers;
  backend: Backend;
  /** What the user should know of the device. */
  readonly warnings: string[];
  readonly bytes: number;
  readonly tile?: { readonly columns: number; readonly rows: number };
  readonly profile: Profile;
  /** Puts another back end in place of one that has failed. Throws the `cause` if there is none. */
  replace(failed: Backend, cause: CordexError): Promise<void>;
  close(): void;
}

export const onReferences = (resources: Resources): Resources => ({
  ...resources,
  backend: cpuBackend(resources.workers, REFERENCES),
});

/** In MiB. Each thread holds tiles of its own. */
const DEFAULT_MEMORY = { least: 1024, forThread: 64 };

export const defaultMemory = (threads: number): number =>
  Math.max(DEFAULT_MEMORY.least, DEFAULT_MEMORY.forThread * threads);

async function simdOn(workers: Workers): Promise<Backend> {
  return (await import('../engine/simd/backend.js')).simdBackend(workers);
}

async function gpuOn(device: Device, workers: Workers): Promise<Backend> {
  return new (await import('../engine/gpu/backend.js')).GpuBackend(device, workers);
}

export async function openResources(platform: Platform, options: OpenOptions, profile: Profile): Promise<Resources> {
  const { backend = 'auto', device, threads, tile } = options;
  checkChoice('back end', backend, BACKENDS);
  const workers = platform.workers(
    threads === undefined ? threads : checkWhole('The number of threads', threads, 1, 4096),
  );
  const { memory = defaultMemory(workers.count) } = options;
  if (!(memory > 0)) throw new CordexError('usage', `The memory must be a positive number of MiB, not ${memory}.`);
  const mayFallBack = backend === 'auto' && !device;
  const isCallers = typeof device === 'object';
  const warnings: string[] = [];
  /** The devices that were found for it, which it must destroy. */
  const devices: Device[] = [];

  async function search(): Promise<DeviceSearch> {
    if (isCallers) return { device, ...describeAdapter(device.adapterInfo) };
    const found = await platform.findDevice({ name: device, hardwareOnly: mayFallBack });
    if ('device' in found) devices.push(found);
    return found;
  }

  async function first(): Promise<Backend> {
    if (backend === 'cpu') return cpuBackend(workers, REFERENCES);
    if (backend === 'simd') return simdOn(workers);
    const found = await search();
    warnings.push(...(found.warnings ?? []));
    if ('device' in found) return gpuOn(found, workers);
    if (mayFallBack) return simdOn(workers);
    throw new CordexError('device', `No WebGPU device: ${found.reason}.`, { code: 'no-device' });
  }

  /** A lost device is replaced once, by one of its kind: another would round otherwise. Under `auto`, any gives way to the next back end. */
  async function next({ kind }: Backend, cause: CordexError): Promise<[Backend, string]> {
    const found = cause.code === 'device-lost' && devices.length === 1 ? await search() : undefined;
    if (found && 'device' in found && found.name === devices[0].name) return [await gpuOn(found, workers), 'a new one'];
    if (!mayFallBack || kind === 'cpu') throw cause;
    return kind === 'gpu'
      ? [await simdOn(workers), '--backend simd']
      : [cpuBackend(workers, REFERENCES), 'the slow --backend cpu'];
  }

  const replacements = new Map<Backend, Promise<void>>();
  async function replace(failed: Backend, cause: CordexError): Promise<void> {
    const [other, words] = await next(failed, cause);
    resources.backend = other;
    warnings.push(`${cause.message.trim().replace(/\.$/, '')}. The run went on with ${words}.`);
  }

  const resources: Resources = {
    platform,
    workers,
    backend: await first(),
    warnings,
    bytes: memory * 2 ** 20,
    tile,
    profile,
    replace(failed, cause) {
      if (!replacements.has(failed)) replacements.set(failed, replace(failed, cause));
      return replacements.get(failed)!;
    },
    close: () => devices.forEach((own) => own.device.destroy()),
  };
  return resources;
}
