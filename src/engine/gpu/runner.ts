/** Computes one tile at a time, in buffers of its own on the device. */
import type { TgpuBindGroup, TgpuBuffer, TgpuRoot } from 'typegpu';
import type { Profile } from '../../profile.js';
import { type Delivery, deliver, type LoadedTile } from '../backend.js';
import { inDispatches, type Plan, type Step } from '../plan.js';
import { joinPlanes } from '../planes.js';
import type { Geometry, Tiling } from '../tiles.js';
import { Dispatch, dispatchOf, LASTING_LAYOUT, TILE_LAYOUT, words } from './bindings.js';
import type { Guard } from './guard.js';
import { WORKGROUP_SIZE } from './source.js';

/** What the tiles of a program share. */
export interface Shared {
  readonly root: TgpuRoot;
  readonly guarded: Guard;
  readonly plan: Plan;
  readonly tiling: Tiling;
  readonly geometry: Geometry;
  readonly profile: Profile;
  readonly pipelines: ReadonlyMap<Step, GPUComputePipeline>;
  /** Everything that must be destroyed. */
  readonly resources: { destroy(): void }[];
  /** When the queue last fell idle, so that overlapping tiles are not timed twice. */
  idleSince: number;
}

export interface Lasting {
  readonly buffer: GPUBuffer;
  readonly group: GPUBindGroup;
}

function storage({ root, resources }: Shared, count: number): GPUBuffer {
  const buffer = root.createBuffer(words(count)).$usage('storage');
  resources.push(buffer);
  return root.unwrap(buffer);
}

export function makeLasting(shared: Shared): Lasting {
  const { root, tiling } = shared;
  const buffer = storage(shared, Math.max(tiling.lastingWords, 1));
  return { buffer, group: root.unwrap(root.createBindGroup(LASTING_LAYOUT, { lasting: buffer })) };
}

export class Runner {
  private readonly input: GPUBuffer;
  private readonly results: GPUBuffer;
  private readonly receipts: GPUBuffer;
  /** `writeBuffer` would allocate memory to stage each upload in. This is kept, and is mapped between the tiles. */
  private readonly staging: GPUBuffer;
  /** The results, and then the receipts. */
  private readonly readback: GPUBuffer;
  private readonly dispatches: readonly {
    readonly uniform: TgpuBuffer<typeof Dispatch>;
    readonly group: TgpuBindGroup;
  }[];
  private serial = 0;

  constructor(private readonly shared: Shared) {
    const { root, plan, tiling, resources } = shared;
    const count = inDispatches(plan.steps).length;
    const input = (this.input = storage(shared, tiling.inputWords));
    const results = (this.results = storage(shared, tiling.resultWords));
    const receipts = (this.receipts = storage(shared, count));
    resources.push(
      (this.staging = root.device.createBuffer({
        size: input.size,
        usage: GPUBufferUsage.MAP_WRITE | GPUBufferUsage.COPY_SRC,
        mappedAtCreation: true,
      })),
    );
    resources.push(
      (this.readback = root.device.createBuffer({
        size: results.size + receipts.size,
        usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST,
      })),
    );
    this.dispatches = Array.from({ length: count }, () => {
      const dispatch = root.createBuffer(Dispatch).$usage('uniform');
      resources.push(dispatch);
      return {
        uniform: dispatch,
        group: root.createBindGroup(TILE_LAYOUT, { dispatch, input, results, receipts }),
      };
    });
  }

  private upload(encoder: GPUCommandEncoder, input: Float32Array, { runs }: LoadedTile, lasting: Lasting): void {
    const { tiling, profile } = this.shared;
    const staged = new Float32Array(this.staging.getMappedRange());
    for (const target of [lasting.buffer, this.input]) {
      const own = runs.filter(({ field }) => tiling.lasting.has(field) === (target === lasting.buffer));
      // A field may end a word before the next begins.
      for (const [first, end] of joinPlanes(
        own.map(({ offset, length }) => [offset, offset + length + ((offset + length) % 2)]),
      )) {
        profile.time('upload', 4 * (end - first), () => staged.set(input.subarray(first, end), first));
        encoder.copyBufferToBuffer(this.staging, 4 * first, target, 4 * first, 4 * (end - first));
      }
    }
    this.staging.unmap();
  }

  /** Returns the number of dispatches. */
  private encode(encoder: GPUCommandEncoder, loaded: LoadedTile, lasting: Lasting): number {
    const { root, geometry, pipelines } = this.shared;
    const cells = loaded.tile.columns * loaded.tile.rows;
    const all = inDispatches(loaded.steps);
    const pass = encoder.beginComputePass();
    pass.setBindGroup(1, lasting.group);
    all.forEach((members, place) => {
      const { uniform, group } = this.dispatches[place];
      uniform.write({ ...dispatchOf(members, loaded, geometry), place, serial: this.serial });
      pass.setPipeline(pipelines.get(members[0])!);
      pass.setBindGroup(0, root.unwrap(group));
      pass.dispatchWorkgroups(Math.ceil(cells / WORKGROUP_SIZE));
    });
    pass.end();
    const last = loaded.steps.at(-1)!;
    const from = 4 * cells * loaded.steps[0].firstPlane;
    encoder.copyBufferToBuffer(
      this.results,
      from,
      this.readback,
      from,
      4 * cells * (last.firstPlane + last.planes) - from,
    );
    encoder.copyBufferToBuffer(this.receipts, 0, this.readback, this.results.size, this.receipts.size);
    return all.length;
  }

  async run(
    input: Float32Array,
    loaded: LoadedTile,
    lasting: Lasting,
    deliveries: readonly Delivery[],
    onTaken: () => void,
  ): Promise<void> {
    const { shared, readback } = this;
    const { root, guarded, profile } = shared;
    const { tile } = loaded;
    const serial = ++this.serial;
    const count = await guarded(async () => {
      const encoder = root.device.createCommandEncoder();
      this.upload(encoder, input, loaded, lasting);
      onTaken();
      const dispatches = this.encode(encoder, loaded, lasting);
      const start = performance.now();
      root.device.queue.submit([encoder.finish()]);
      await Promise.all([readback.mapAsync(GPUMapMode.READ), this.staging.mapAsync(GPUMapMode.WRITE)]);
      profile.add('kernels', performance.now() - Math.max(start, shared.idleSince));
      shared.idleSince = performance.now();
      return dispatches;
    });
    profile.dispatches += count;
    // The device may have been lost under another tile meanwhile, which the guard tells.
    await guarded(() => {
      const mapped = readback.getMappedRange();
      const dropped = new Uint32Array(mapped, this.results.size, count).filter((signed) => signed !== serial).length;
      if (dropped > 0) throw new Error(`it did not run ${dropped} of a tile's ${count} dispatches`);
      const pitch = tile.columns * tile.rows;
      const bytes = 4 * pitch * deliveries.reduce((sum, { planes }) => sum + planes, 0);
      profile.time('readback', bytes, () => deliver(new Float32Array(mapped), { tile, pitch, deliveries }));
      readback.unmap();
    });
  }
}
