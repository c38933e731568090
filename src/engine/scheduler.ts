/** Moves a frame's tiles through reading, computing and readback, with several in flight. */
import { allFinished } from '../errors.js';
import type { Profile } from '../profile.js';
import { type Backend, OutOfMemory, type Program, type Provenance, type Slot } from './backend.js';
import { LendingQueue } from './lending-queue.js';
import type { Plan, Probe } from './plan.js';
import { type TileLayout, readingOf, type Resident, TileLoader } from './tile-loader.js';
import { cellsOf, cutTiles, type Geometry, type TileSource, type Window } from './tiles.js';

export interface SchedulerOptions {
  readonly backend: Backend;
  readonly geometry: Geometry;
  /** For the tiles in flight, on the host and on the device together. */
  readonly bytes: number;
  readonly largestTile?: Pick<Window, 'columns' | 'rows'>;
  /** The fields to keep on the device from frame to frame. */
  readonly lasting: ReadonlySet<string>;
  /** False to read every plane, as a check of the choice does. */
  readonly narrows: boolean;
  readonly provenance: Provenance;
  readonly profile: Profile;
}

/** The lasting fields of one tile. */
interface Residence {
  readonly version: unknown;
  readonly residents: Map<string, Resident>;
  /** Ends when all the frames that have used or changed them so far are done with the tile, and when the last that read any is. */
  used: Promise<unknown>;
  filled: Promise<unknown>;
  /** The fields that have been read, or are being read. */
  readonly claimed: Set<string>;
}

const SMALLEST_RETRY = 2 ** 16;

export class Scheduler {
  private readonly slots: LendingQueue<Slot>;
  private inFlight = 0;
  private readonly residences: Residence[] = [];
  private failure?: { readonly error: unknown };

  private constructor(
    private readonly layout: TileLayout,
    private readonly program: Program,
    private readonly profile: Profile,
  ) {
    this.slots = new LendingQueue(program.slots);
  }

  /** Halves the tiles for as long as the host or the device cannot allocate them. */
  static async create(plan: Plan, options: SchedulerOptions): Promise<Scheduler> {
    const { backend, geometry, profile, lasting, narrows, provenance, largestTile: largest } = options;
    for (let bytes = Math.min(backend.tileBytes, options.bytes / backend.tileCopies); ;) {
      const tiling = cutTiles(plan, geometry, { bytes, largest, lasting });
      try {
        const idle = { slots: [], dispose() {} };
        const program = plan.steps.length > 0 ? await backend.load(plan, tiling, geometry, profile, provenance) : idle;
        return new Scheduler({ plan, tiling, geometry, narrows }, program, profile);
      } catch (error) {
        bytes = 2 * (tiling.inputWords + tiling.resultWords);
        if (!(error instanceof OutOfMemory || error instanceof RangeError) || bytes < SMALLEST_RETRY) throw error;
      }
    }
  }

  /** Computes the wanted outputs over the region, by their keys, into the arrays that `arrayFor` gives. */
  async compute(
    source: TileSource,
    wanted: ReadonlySet<string>,
    arrayFor: (probe: Probe, length: number) => Float32Array,
  ): Promise<Map<string, Float32Array>> {
    const { plan, tiling, geometry } = this.layout;
    const steps = plan.steps.filter((step) => step.outputs.some(({ probe }) => wanted.has(probe.key)));
    const results = new Map<string, Float32Array>();
    const deliveries = steps.flatMap(({ outputs, firstPlane }) =>
      outputs
        .filter(({ probe }) => wanted.has(probe.key))
        .map(({ probe, plane }) => {
          const target = arrayFor(probe, probe.planes * cellsOf(geometry.region));
          results.set(probe.key, target);
          return { firstPlane: firstPlane + plane, planes: probe.planes, target };
        }),
    );
    if (steps.length === 0) return results;
    const reading = readingOf(steps, this.layout);
    const lasting = reading.fields.filter((field) => tiling.lasting.has(field));
    const version = lasting.length > 0 ? await source.lastingVersion() : undefined;
    const computeTile = (index: number, slot: Slot, giveBack: () => void): Promise<void> =>
      this.withLasting(index, lasting, version, async (residents) => {
        const loaded = await new TileLoader(this.layout, index, source, slot.input, residents).load(reading);
        await slot.run(loaded, deliveries, giveBack);
      });
    await allFinished(
      tiling.tiles.map((_, index) => this.inSlot((slot, giveBack) => computeTile(index, slot, giveBack))),
    );
    return results;
  }

  /** After a failure, no more work starts. */
  private inSlot(work: (slot: Slot, giveBack: () => void) => Promise<void>): Promise<void> {
    const { profile } = this;
    return this.slots.lend(async (slot, giveBack) => {
      if (this.failure) throw this.failure.error;
      profile.tiles++;
      profile.mostTilesInFlight = Math.max(profile.mostTilesInFlight, ++this.inFlight);
      try {
        await work(slot, giveBack);
      } catch (error) {
        this.failure ??= { error };
        throw error;
      } finally {
        this.inFlight--;
      }
    });
  }

  /** Two frames may be at one tile at once. One that changes its lasting fields waits for the other, and is waited for. */
  private withLasting(
    index: number,
    fields: readonly string[],
    version: unknown,
    work: (residents: Map<string, Resident>) => Promise<void>,
  ): Promise<void> {
    if (fields.length === 0) return work(new Map());
    const old: Residence | undefined = this.residences[index];
    const used = old?.used ?? Promise.resolve();
    const residence =
      old && old.version === version
        ? old
        : { version, residents: new Map(), used, filled: used, claimed: new Set<string>() };
    this.residences[index] = residence;
    const done = residence.filled.then(() => work(residence.residents));
    if (!fields.every((field) => residence.claimed.has(field))) residence.filled = done;
    for (const field of fields) residence.claimed.add(field);
    residence.used = Promise.allSettled([used, done]).then(() => {});
    return done;
  }

  dispose(): void {
    this.program.dispose();
  }
}
