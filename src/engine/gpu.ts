/** Runs the WGSL kernels. WebGPU reports errors by leaving zeros, so every call here is inside error scopes. */
import { allFinished, CordexError, messageOf } from '../errors.js';
import type { Profile } from '../profile.js';
import { type Backend, type Lane, OutOfMemory, type TileJob } from './backend.js';
import { bindGroupLayout, DECLARATIONS, JOB_BYTES, writeJob } from './bindings.js';
import type { Device } from './device.js';
import type { Plan, Step } from './plan.js';
import type { Geometry, Tiling } from './tiles.js';
import { shaderSource } from './wgsl.js';

/** `GPUBufferUsage` and `GPUMapMode`, which are not globals in Node. */
const USAGE = { mapRead: 1, copySource: 4, copyTarget: 8, uniform: 64, storage: 128 };
const MAP_READ = 1;

const SCOPES: readonly GPUErrorFilter[] = ['validation', 'internal', 'out-of-memory'];

/**
 * A software device is fastest on tiles near the size of the processor's cache. Hardware needs many columns at once, and
 * can compute one tile while another is read and a third is read back.
 */
const SHAPES = {
  software: { workgroup: 64, tileBytes: 28 * 2 ** 20, tilesInFlight: 2 },
  hardware: { workgroup: 128, tileBytes: 96 * 2 ** 20, tilesInFlight: 3 },
};

export class GpuBackend implements Backend {
  readonly kind = 'gpu';
  readonly label: string;
  readonly tileBytes: number;
  readonly tilesInFlight: number;
  private readonly device: GPUDevice;
  private readonly workgroup: number;
  private readonly layout: GPUBindGroupLayout;
  private readonly pipelines = new Map<string, Promise<GPUComputePipeline>>();
  private readonly byStep = new WeakMap<Step, Promise<GPUComputePipeline>>();
  private lost?: string;
  /** When the queue last fell idle, so that overlapping tiles are not timed twice. */
  private idleSince = 0;

  constructor({ device, name, software }: Device) {
    const shape = SHAPES[software ? 'software' : 'hardware'];
    this.device = device;
    this.label = `${name} (WebGPU, ${software ? 'software' : 'hardware'})`;
    this.workgroup = shape.workgroup;
    this.tilesInFlight = shape.tilesInFlight;
    this.tileBytes = Math.min(shape.tileBytes, device.limits.maxStorageBufferBindingSize, device.limits.maxBufferSize);
    this.layout = bindGroupLayout(device);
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
    if (this.lost !== undefined) throw new CordexError('device', `The GPU device was lost: ${this.lost}`);
    if (memory) throw new OutOfMemory(memory.split('\n')[0]);
    if (outcome.status === 'rejected' && outcome.reason instanceof RangeError)
      throw new OutOfMemory(outcome.reason.message);
    const problem = others.find(Boolean) ?? (outcome.status === 'rejected' ? messageOf(outcome.reason) : undefined);
    if (problem !== undefined) throw new CordexError('device', `GPU error on ${this.label}: ${problem}`);
    return result;
  }

  private pipeline(step: Step): Promise<GPUComputePipeline> {
    const { device } = this;
    if (!this.byStep.has(step)) {
      const [code, label] = [shaderSource(step, DECLARATIONS, this.workgroup), step.kernel.shader];
      const compile = (): Promise<GPUComputePipeline> =>
        device.createComputePipelineAsync({
          label,
          layout: device.createPipelineLayout({ bindGroupLayouts: [this.layout] }),
          compute: { module: device.createShaderModule({ label, code }) },
        });
      if (!this.pipelines.has(code)) this.pipelines.set(code, this.guarded(compile));
      this.byStep.set(step, this.pipelines.get(code)!);
    }
    return this.byStep.get(step)!;
  }

  async lane(plan: Plan, tiling: Tiling, geometry: Geometry, profile: Profile): Promise<Lane> {
    const { device } = this;
    const pipelines = await allFinished(plan.steps.map((step) => this.pipeline(step)));
    const uniforms = new ArrayBuffer(JOB_BYTES * Math.max(plan.steps.length, 1));
    const buffers: GPUBuffer[] = [];
    const dispose = (): void => buffers.forEach((buffer) => buffer.destroy());
    const groups = await this.guarded(() => {
      const create = (size: number, usage: number): number => buffers.push(device.createBuffer({ size, usage }));
      create(uniforms.byteLength, USAGE.uniform | USAGE.copyTarget);
      create(4 * tiling.inputWords, USAGE.storage | USAGE.copyTarget);
      create(4 * tiling.resultWords, USAGE.storage | USAGE.copySource);
      create(4 * tiling.resultWords, USAGE.mapRead | USAGE.copyTarget);
      return plan.steps.map((_, n) => {
        const resources = [
          { buffer: buffers[0], offset: n * JOB_BYTES, size: JOB_BYTES },
          { buffer: buffers[1] },
          { buffer: buffers[2] },
        ];
        return device.createBindGroup({
          layout: this.layout,
          entries: resources.map((resource, binding) => ({ binding, resource })),
        });
      });
    }).catch((error: unknown) => {
      dispose();
      throw error;
    });
    const [jobs, inputs, results, readback] = buffers;

    const submit = (job: TileJob): number => {
      const cells = job.tile.columns * job.tile.rows;
      for (const { offset, length } of job.fields.values()) {
        profile.time('upload', 4 * length, () =>
          device.queue.writeBuffer(inputs, 4 * offset, job.input as Float32Array<ArrayBuffer>, offset, length),
        );
      }
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      for (const step of job.steps) {
        const n = plan.steps.indexOf(step);
        writeJob(uniforms, n * JOB_BYTES, step, job, geometry);
        pass.setPipeline(pipelines[n]);
        pass.setBindGroup(0, groups[n]);
        pass.dispatchWorkgroups(Math.ceil(cells / this.workgroup));
      }
      pass.end();
      const last = job.steps.at(-1)!;
      const [from, to] = [4 * cells * job.steps[0].firstPlane, 4 * cells * (last.firstPlane + last.planes)];
      encoder.copyBufferToBuffer(results, from, readback, from, to - from);
      device.queue.writeBuffer(jobs, 0, uniforms);
      const start = performance.now();
      device.queue.submit([encoder.finish()]);
      profile.dispatches += job.steps.length;
      return start;
    };
    return {
      dispose,
      run: async (job, collect) => {
        await this.guarded(async () => {
          const start = submit(job);
          await readback.mapAsync(MAP_READ);
          profile.add('kernels', performance.now() - Math.max(start, this.idleSince));
          this.idleSince = performance.now();
        });
        try {
          collect(new Float32Array(readback.getMappedRange()));
        } finally {
          readback.unmap();
        }
      },
    };
  }
}
