/** The back end that runs the WGSL through WebGPU. It is made for hardware, and runs the same code on a software adapter. */
import tgpu, { type TgpuRoot } from 'typegpu';
import { allFinished } from '../../errors.js';
import type { Profile } from '../../profile.js';
import type { Workers } from '../../workers.js';
import type { Backend, Program, Slot } from '../backend.js';
import type { Device } from '../device.js';
import { LendingQueue } from '../lending-queue.js';
import { outlineOf, type Plan, shaderKey, type Step } from '../plan.js';
import type { Geometry, Tiling } from '../tiles.js';
import { LASTING_LAYOUT, TILE_LAYOUT } from './bindings.js';
import { provideGlobals } from './globals.js';
import { type Guard, guardOf } from './guard.js';
import { makeLasting, Runner, type Shared } from './runner.js';
import { sourceOf } from './source.js';

/** Indices stay positive as 32-bit integers, with room to spare. */
const MOST_TILE_BYTES = 2 ** 30;
/** One tile is computed while the next is uploaded or the last read back. As many more are being read. */
const TILES = 2;

export class GpuBackend implements Backend {
  readonly kind = 'gpu';
  readonly label: string;
  readonly tileBytes: number;
  /** As it was read, as it is staged, and on the device. */
  readonly tileCopies = 3 * TILES;
  private readonly root: TgpuRoot;
  private readonly guarded: Guard;
  private readonly pipelines = new Map<string, Promise<GPUComputePipeline>>();

  /** The `workers` read the tiles. */
  constructor(
    { device, name, software }: Device,
    private readonly workers: Workers,
  ) {
    provideGlobals();
    this.root = tgpu.initFromDevice({ device });
    this.label = `${name} (WebGPU, ${software ? 'software' : 'hardware'})`;
    this.tileBytes = Math.min(device.limits.maxStorageBufferBindingSize, device.limits.maxBufferSize, MOST_TILE_BYTES);
    this.guarded = guardOf(device, this.label);
  }

  private async pipeline(step: Step, lasting: ReadonlySet<string>): Promise<GPUComputePipeline> {
    const { root } = this;
    const { device } = root;
    const outline = outlineOf(step);
    const key = shaderKey(outline, (field) => lasting.has(field));
    if (!this.pipelines.has(key)) {
      const label = step.kernel.shader;
      const code = sourceOf(outline, lasting);
      const compile = (): Promise<GPUComputePipeline> =>
        device.createComputePipelineAsync({
          label,
          layout: device.createPipelineLayout({
            bindGroupLayouts: [root.unwrap(TILE_LAYOUT), root.unwrap(LASTING_LAYOUT)],
          }),
          compute: { module: device.createShaderModule({ label, code }) },
        });
      this.pipelines.set(key, this.guarded(compile));
    }
    return this.pipelines.get(key)!;
  }

  async load(plan: Plan, tiling: Tiling, geometry: Geometry, profile: Profile): Promise<Program> {
    const { root, guarded } = this;
    const compiled = await allFinished(plan.steps.map((step) => this.pipeline(step, tiling.lasting)));
    const pipelines = new Map(compiled.map((pipeline, n) => [plan.steps[n], pipeline]));
    const shared: Shared = { root, guarded, plan, tiling, geometry, profile, pipelines, resources: [], idleSince: 0 };
    const dispose = (): void => shared.resources.forEach((resource) => resource.destroy());
    const allocate = (): Slot[] => {
      // Without lasting fields, all the tiles have one empty buffer.
      const lasting = Array.from({ length: tiling.lastingWords > 0 ? tiling.tiles.length : 1 }, () =>
        makeLasting(shared),
      );
      const runners = new LendingQueue(Array.from({ length: TILES }, () => new Runner(shared)));
      return Array.from({ length: TILES }, (): Slot => {
        const input = this.workers.allocate(tiling.inputWords);
        const run: Slot['run'] = (loaded, ...rest) =>
          runners.lend((runner) => runner.run(input, loaded, lasting[loaded.index] ?? lasting[0], ...rest));
        return { input, run };
      });
    };
    try {
      return { slots: await guarded(allocate), dispose };
    } catch (error) {
      dispose();
      throw error;
    }
  }
}
