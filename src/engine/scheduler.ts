/** Moves a frame's tiles through reading, computing and readback, with several in flight. */
import { allFinished } from '../errors.js';
import type { Profile } from '../profile.js';
import { type Backend, type Lane, OutOfMemory, type TileJob } from './backend.js';
import type { Plan, Step } from './plan.js';
import { cutTiles, type Geometry, type TileSource, type Tiling, type Window, windowOf } from './tiles.js';

export interface SchedulerOptions {
  readonly backend: Backend;
  readonly geometry: Geometry;
  /** For the tiles in flight, on the host and on the device together. */
  readonly bytes: number;
  readonly largestTile?: Pick<Window, 'columns' | 'rows'>;

  readonly profile: Profile;
}

/** A place for one tile: the host's copy of its input, and the device's buffers. */
interface Slot {
  readonly input: Float32Array;
  readonly lane: Lane;
}

const SMALLEST_RETRY = 2 ** 16;

export class Scheduler {
  private readonly free: Slot[];
  private readonly waiting: ((slot: Slot) => void)[] = [];
  private failure?: { readonly error: unknown };

  private constructor(
    private readonly plan: Plan,
    private readonly tiling: Tiling,
    private readonly slots: readonly Slot[],
    private readonly options: SchedulerOptions,
  ) {
    this.free = [...slots];
  }

  /** Halves the tiles for as long as the host or the device cannot allocate them. */
  static async create(plan: Plan, options: SchedulerOptions): Promise<Scheduler> {
    const { backend, geometry, profile } = options;
    for (let bytes = Math.min(backend.tileBytes, options.bytes / (2 * backend.tilesInFlight)); ;) {
      const tiling = cutTiles(plan, geometry, bytes, options.largestTile);
      const slots: Slot[] = [];
      try {
        while (slots.length < backend.tilesInFlight && plan.steps.length > 0) {
          slots.push({
            input: new Float32Array(tiling.inputWords),
            lane: await backend.lane(plan, tiling, geometry, profile),
          });
        }
        return new Scheduler(plan, tiling, slots, options);
      } catch (error) {
        for (const { lane } of slots) lane.dispose();
        bytes = 2 * (tiling.inputWords + tiling.resultWords);
        if (!(error instanceof OutOfMemory || error instanceof RangeError) || bytes < SMALLEST_RETRY) throw error;
      }
    }
  }

  /** Computes the wanted outputs over the region, by their keys. Frames are served in the order of the calls. */
  async compute(source: TileSource, wanted: ReadonlySet<string>): Promise<Map<string, Float32Array>> {
    const { region } = this.options.geometry;
    const steps = this.plan.steps.filter((step) => step.outputs.some(({ probe }) => wanted.has(probe.key)));
    const results = new Map<string, Float32Array>();
    if (steps.length === 0) return results;
    for (const { probe } of steps.flatMap((step) => step.outputs)) {
      if (wanted.has(probe.key)) results.set(probe.key, new Float32Array(probe.planes * region.rows * region.columns));
    }
    await allFinished(this.tiling.tiles.map((tile) => this.computeTile(tile, steps, source, results)));
    return results;
  }

  private async computeTile(
    tile: Window,
    steps: readonly Step[],
    source: TileSource,
    results: Map<string, Float32Array>,
  ): Promise<void> {
    const { profile } = this.options;
    const slot = await new Promise<Slot>((resolve) =>
      this.free.length > 0 ? resolve(this.free.pop()!) : this.waiting.push(resolve),
    );
    try {
      if (this.failure) throw this.failure.error;
      profile.tiles++;
      profile.mostTilesInFlight = Math.max(profile.mostTilesInFlight, this.slots.length - this.free.length);
      const job = await this.readTile(tile, steps, source, slot.input);
      await slot.lane.run(job, (values) => this.collect(job, values, results));
    } catch (error) {
      this.failure ??= { error };
      throw error;
    } finally {
      const next = this.waiting.shift();
      if (next) next(slot);
      else this.free.push(slot);
    }
  }

  private async readTile(
    tile: Window,
    steps: readonly Step[],
    source: TileSource,
    input: Float32Array,
  ): Promise<TileJob> {
    const { geometry } = this.options;
    const needed = new Set(steps.flatMap((step) => [...step.fields.values()]));
    const reads = [...needed].map(async (field) => {
      const window = windowOf(field, tile, this.plan, geometry);
      const shape = geometry.shape(field);
      const [offset, plane] = [this.tiling.offsets.get(field)!, window.rows * window.columns];
      const length = shape.planes * plane;
      const format = await source.read(field, window, input.subarray(offset, offset + length));
      // A profile is the same in every column.
      const [column, row] = shape.rows * shape.columns === 1 ? [0, 0] : [1, window.columns];
      const base = offset - window.row * row - window.column * column;
      const { bigEndian, fill } = format;
      return [field, { base, column, row, plane, planes: shape.planes, bigEndian, fill, offset, length }] as const;
    });
    return { tile, steps, input, fields: new Map(await allFinished(reads)) };
  }

  private collect({ tile, steps }: TileJob, values: Float32Array, results: Map<string, Float32Array>): void {
    const { region } = this.options.geometry;
    const cells = tile.rows * tile.columns;
    const [runs, length] = tile.columns === region.columns ? [1, cells] : [tile.rows, tile.columns];
    const corner = (tile.row - region.row) * region.columns + tile.column - region.column;
    for (const step of steps) {
      for (const { probe, plane } of step.outputs) {
        const target = results.get(probe.key);
        if (!target) continue;
        this.options.profile.time('readback', 4 * cells * probe.planes, () => {
          for (let k = 0; k < probe.planes; k++) {
            for (let run = 0, from = (step.firstPlane + plane + k) * cells; run < runs; run++, from += length) {
              target.set(values.subarray(from, from + length), (k * region.rows + run) * region.columns + corner);
            }
          }
        });
      }
    }
  }

  dispose(): void {
    for (const { lane } of this.slots) lane.dispose();
  }
}
