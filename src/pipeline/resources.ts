/** The means to compute: the device, the threads and the memory. Node and the browser differ only in their `Platform`. */
import type { Backend } from '../engine/backend.js';
import { cpuBackend } from '../engine/cpu.js';
import { describeAdapter, type Device, type DeviceSearch } from '../engine/device.js';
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
  findDevice(name?: string): Promise<DeviceSearch>;
  /** At most so many threads. */
  workers(threads?: number): Workers;
}

/** What outlasts one look at the input. */
export interface Resources {
  readonly platform: Platform;
  readonly workers: Workers;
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

export async function openResources(platform: Platform, options: OpenOptions, profile: Profile): Promise<Resources> {
  const { backend = 'auto', device, memory = 1024, threads, tile } = options;
  checkChoice('back end', backend, BACKENDS);
  if (!(memory > 0)) throw new CordexError('usage', `The memory must be a positive number of MiB, not ${memory}.`);
  const workers = platform.workers(
    threads === undefined ? threads : checkWhole('The number of threads', threads, 1, 4096),
  );
  const common = { platform, workers, bytes: memory * 2 ** 20, tile, profile };
  const keepsDevice = (_: Backend, cause: CordexError): Promise<void> => Promise.reject(cause);
  const onCpu = (fallback?: string): Resources => ({
    ...common,
    backend: cpuBackend(workers, REFERENCES),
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
  const first = new GpuBackend(found, workers.allocate);
  const resources = { ...common, backend: first as Backend, warnings: [...(found.warnings ?? [])] };
  if (typeof device === 'object') return { ...resources, replaceDevice: keepsDevice, close() {} };

  let current = found;
  let replacement: Promise<void> | undefined;
  async function replace(cause: CordexError): Promise<void> {
    const next = await search();
    // Another kind of device would round otherwise, and the files would not be those of one run.
    if ('reason' in next || next.name !== current.name) throw cause;
    current = next;
    resources.backend = new GpuBackend(next, workers.allocate);
    resources.warnings.push(`${cause.message.trim().replace(/\.$/, '')}. The run went on with a new one.`);
  }
  return Object.assign(resources, {
    replaceDevice: (lost: Backend, cause: CordexError) =>
      lost === first ? (replacement ??= replace(cause)) : Promise.reject(cause),
    close: () => current.device.destroy(),
  });
}
