/** Runs the WGSL kernels. WebGPU reports errors by leaving zeros, so every call here is inside error scopes. */
import { allFinished, CordexError, messageOf } from '../errors.js';
import type { Profile } from '../profile.js';
import { type Backend, type LoadedTile, OutOfMemory, type Program, type Slot } from './backend.js';
import { bindGroupLayouts, declarations, DISPATCH_BYTES, MOST_MEMBERS, writeDispatch } from './bindings.js';
import type { Device } from './device.js';
import { Lender } from './lender.js';
import type { Plan, Step } from './plan.js';
import type { Geometry, Tiling } from './tiles.js';
import { shaderSource } from './wgsl.js';

/** `GPUBufferUsage` and `GPUMapMode`, which are not globals in Node. */
const USAGE = { mapRead: 1, copySource: 4, copyTarget: 8, uniform: 64, storage: 128 };
const MAP_READ = 1;

const SCOPES: readonly GPUErrorFilter[] = ['validation', 'internal', 'out-of-memory'];

/**
 * Each tile costs a software device some milliseconds, whatever its size, and it works on one at a time. Hardware needs
 * many columns at once, and can compute one tile while another is uploaded and a third is read back.
 */
const SHAPES = {
  software: { workgroup: 64, tileBytes: 64 * 2 ** 20, tilesInFlight: 2, onDevice: 1 },
  hardware: { workgroup: 128, tileBytes: 96 * 2 ** 20, tilesInFlight: 3, onDevice: 3 },
};

/** What the tiles of a program share. */
interface Shared {
  readonly plan: Plan;
  readonly tiling: Tiling;
  readonly geometry: Geometry;
  readonly profile: Profile;
  readonly pipelines: ReadonlyMap<Step, GPUComputePipeline>;
  /** The lasting fields of each tile. Without any, all tiles have the one. */
  readonly lasting: readonly { readonly words: GPUBuffer; readonly group: GPUBindGroup }[];
  /** Everything that must be destroyed. */
  readonly resources: { destroy(): void }[];
}

/** Computes one tile at a time, in buffers of its own on the device. */
type Runner = (input: Float32Array, ...rest: Parameters<Slot['run']>) => Promise<void>;

/** One step each, or the levels of a family together. */
function dispatchesOf(steps: readonly Step[]): Step[][] {
  const dispatches: Step[][] = [];
  for (const step of steps) {
    const last = dispatches.at(-1);
    if (step.family && last?.[0].family === step.family && last.length < MOST_MEMBERS) last.push(step);
    else dispatches.push([step]);
  }
  return dispatches;
}

export class GpuBackend implements Backend {
  readonly kind = 'gpu';
  readonly label: string;
  readonly tileBytes: number;
  readonly tilesInFlight: number;
  private readonly device: GPUDevice;
  private readonly onDevice: number;
  private readonly workgroup: number;
  private readonly declarations: string;
  private readonly layouts: readonly GPUBindGroupLayout[];
  private readonly pipelines = new Map<string, Promise<GPUComputePipeline>>();
  private lost?: string;
  /** When the queue last fell idle, so that overlapping tiles are not timed twice. */
  private idleSince = 0;

  /** `allocate` gives the memory that tiles are uploaded from. */
  constructor(
    { device, name, software }: Device,
    private readonly allocate: (length: number) => Float32Array = (length) => new Float32Array(length),
  ) {
    const shape = SHAPES[software ? 'software' : 'hardware'];
    this.device = device;
    this.label = `${name} (WebGPU, ${software ? 'software' : 'hardware'})`;
    this.onDevice = shape.onDevice;
    this.workgroup = shape.workgroup;
    this.tilesInFlight = shape.tilesInFlight;
    this.declarations = declarations();
    this.tileBytes = Math.min(shape.tileBytes, device.limits.maxStorageBufferBindingSize);
    this.layouts = bindGroupLayouts(device);
    void device.lost.then((info) => (this.lost = info.message || info.reason));
  }

  /** Scopes are one stack a device, so `work` must not wait before it has made its calls. */
  private async guarded<T>(work: () => T | Promise<T>): Promise<T> {
    for (const scope of SCOPES) this.device.pushErrorScope(scope);
    const result = (async () => work())();
    const [outcome, ...errors] = await Promise.allSettled([result, ...SCOPES.map(() => this.device.popErrorScope())]);
    const [memory, ...others] = errors.map((error) =>
      error.status === 'fulfilled' ? error.value?.message : messageOf(error.reason),
    );
    if (this.lost !== undefined)
      throw new CordexError('device', `The GPU device was lost: ${this.lost}`, { code: 'device-lost' });
    if (memory) throw new OutOfMemory(memory.split('\n')[0]);
    if (outcome.status === 'rejected' && outcome.reason instanceof RangeError)
      throw new OutOfMemory(outcome.reason.message);
    const problem = others.find(Boolean) ?? (outcome.status === 'rejected' ? messageOf(outcome.reason) : undefined);
    if (problem !== undefined) throw new CordexError('device', `GPU error on ${this.label}: ${problem}`);
    return result;
  }

  private pipeline(step: Step, lasting: ReadonlySet<string>): Promise<GPUComputePipeline> {
    const { device } = this;
    const code = shaderSource(step, lasting, this.declarations, this.workgroup);
    const label = step.kernel.shader;
    const compile = (): Promise<GPUComputePipeline> =>
      device.createComputePipelineAsync({
        label,
        layout: device.createPipelineLayout({ bindGroupLayouts: [...this.layouts] }),
        compute: { module: device.createShaderModule({ label, code }) },
      });
    if (!this.pipelines.has(code)) this.pipelines.set(code, this.guarded(compile));
    return this.pipelines.get(code)!;
  }

  private bindGroup(group: number, resources: readonly GPUBindingResource[]): GPUBindGroup {
    return this.device.createBindGroup({
      layout: this.layouts[group],
      entries: resources.map((resource, binding) => ({ binding, resource })),
    });
  }

  private makeWords(count: number, resources: Shared['resources']): GPUBuffer {
    const words = this.device.createBuffer({ size: 4 * count, usage: USAGE.storage | USAGE.copyTarget });
    resources.push(words);
    return words;
  }

  private makeRunner(shared: Shared): Runner {
    const { device } = this;
    const { plan, tiling, geometry, profile, pipelines, lasting, resources } = shared;
    const words = this.makeWords(tiling.inputWords, resources);
    const keep = <T extends { destroy(): void }>(resource: T): T => (resources.push(resource), resource);
    const buffer = (size: number, usage: number): GPUBuffer => keep(device.createBuffer({ size, usage }));
    const uniforms = new DataView(new ArrayBuffer(DISPATCH_BYTES * plan.steps.length));
    const jobs = buffer(uniforms.byteLength, USAGE.uniform | USAGE.copyTarget);
    const results = buffer(4 * tiling.resultWords, USAGE.storage | USAGE.copySource);
    const readback = buffer(4 * tiling.resultWords, USAGE.mapRead | USAGE.copyTarget);
    const groups = plan.steps.map((_, n) =>
      this.bindGroup(0, [
        { buffer: jobs, offset: n * DISPATCH_BYTES, size: DISPATCH_BYTES },
        { buffer: words },
        { buffer: results },
      ]),
    );
    const lastingOf = ({ index }: LoadedTile): Shared['lasting'][number] => lasting[index] ?? lasting[0];

    const upload = (input: Float32Array, loaded: LoadedTile): void => {
      for (const { offset, length } of loaded.runs) {
        const target = offset < tiling.lastingWords ? lastingOf(loaded).words : words;
        profile.time('upload', 4 * length, () =>
          device.queue.writeBuffer(target, 4 * offset, input.slice(offset, offset + length)),
        );
      }
    };

    const submit = (loaded: LoadedTile): number => {
      const cells = loaded.tile.columns * loaded.tile.rows;
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      const dispatches = dispatchesOf(loaded.steps);
      pass.setBindGroup(1, lastingOf(loaded).group);
      dispatches.forEach((members, n) => {
        writeDispatch(uniforms, n * DISPATCH_BYTES, members, loaded, geometry);
        pass.setPipeline(pipelines.get(members[0])!);
        pass.setBindGroup(0, groups[n]);
        pass.dispatchWorkgroups(Math.ceil(cells / this.workgroup));
      });
      pass.end();
      const last = loaded.steps.at(-1)!;
      const from = 4 * cells * loaded.steps[0].firstPlane;
      encoder.copyBufferToBuffer(results, from, readback, from, 4 * cells * (last.firstPlane + last.planes) - from);
      device.queue.writeBuffer(jobs, 0, uniforms.buffer, 0, dispatches.length * DISPATCH_BYTES);
      const start = performance.now();
      device.queue.submit([encoder.finish()]);
      profile.dispatches += dispatches.length;
      return start;
    };

    return async (input, loaded, collect, onTaken) => {
      // llvmpipe computes within `submit`. The wait in between lets the next tile's reads get under way first.
      await this.guarded(() => {
        upload(input, loaded);
        onTaken();
      });
      await this.guarded(async () => {
        const start = submit(loaded);
        await readback.mapAsync(MAP_READ);
        profile.add('kernels', performance.now() - Math.max(start, this.idleSince));
        this.idleSince = performance.now();
      });
      let mapped: ArrayBuffer;
      try {
        mapped = readback.getMappedRange();
      } catch (error) {
        // The device may have been lost under another tile meanwhile, which this tells.
        return this.guarded(() => Promise.reject(error));
      }
      try {
        collect(new Float32Array(mapped));
      } finally {
        readback.unmap();
      }
    };
  }

  async load(plan: Plan, tiling: Tiling, geometry: Geometry, profile: Profile): Promise<Program> {
    const byFamily = new Map<unknown, Promise<GPUComputePipeline>>();
    const compiling = plan.steps.map((step) => {
      const key = step.family ?? step;
      if (!byFamily.has(key)) byFamily.set(key, this.pipeline(step, tiling.lasting));
      return byFamily.get(key)!;
    });
    const pipelines = new Map((await allFinished(compiling)).map((pipeline, n) => [plan.steps[n], pipeline]));
    const resources: Shared['resources'] = [];
    const dispose = (): void => resources.forEach((resource) => resource.destroy());
    const allocate = (): Slot[] => {
      const lasting = Array.from({ length: tiling.lastingWords > 0 ? tiling.tiles.length : 1 }, () => {
        const words = this.makeWords(Math.max(tiling.lastingWords, 1), resources);
        return { words, group: this.bindGroup(1, [{ buffer: words }]) };
      });
      const shared = { plan, tiling, geometry, profile, pipelines, lasting, resources };
      const runners = new Lender(Array.from({ length: this.onDevice }, () => this.makeRunner(shared)));
      return Array.from({ length: this.tilesInFlight }, (): Slot => {
        const input = this.allocate(tiling.inputWords);
        return { input, run: (...rest) => runners.lend((runner) => runner(input, ...rest)) };
      });
    };
    try {
      return { slots: await this.guarded(allocate), dispose };
    } catch (error) {
      dispose();
      throw error;
    }
  }
}
