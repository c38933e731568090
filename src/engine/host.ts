/** What the two back ends on the processor share: each thread takes a whole tile, and delivers its values itself. */
import { type Crew, THIS_THREAD, type Workers } from '../workers.js';
import type { Backend, Delivery, Provenance, FieldRun, Slot } from './backend.js';
import type { Column, Placement, TileBracket } from './column.js';
import type { Plan } from './plan.js';
import { cellsOf, type Geometry, type Tile } from './tiles.js';

export interface TileWork {
  readonly grid: Column['grid'];
  readonly tile: Tile;
  readonly steps: readonly { readonly index: number; readonly bracket: TileBracket }[];
  readonly fields: ReadonlyMap<string, Placement>;
  readonly input: Float32Array;
  /** The parts of the input that have been read. */
  readonly runs: readonly FieldRun[];
  /** The words of the fields that are named, and then one spare word for each. */
  readonly lasting: { readonly fields: ReadonlySet<string>; readonly words: Float32Array };
  /** Its planes are `pitch` apart. */
  readonly results: Float32Array;
  readonly pitch: number;
  readonly deliveries: readonly Delivery[];
  /** For the back end's own use. */
  readonly notes: Float32Array;
}

interface Opening {
  readonly plan: Plan;
  readonly geometry: Geometry;
  readonly provenance: Provenance;
  /** The size of the space that is needed. */
  readonly words: number;
  readonly chosen: Workers;
  onTime(milliseconds: number): void;
}

export interface HostKernels {
  readonly kind: Backend['kind'];
  readonly title: string;
  open(opening: Opening): { readonly crew: Crew<TileWork, void>; readonly space: Float32Array };
}

/** Below this many values of input a frame, starting threads costs more than they save. */
const WORTH_THREADS = 2 ** 21;
/** A vector at the end of a row may reach beyond it. */
const OVERHANG = 8;
/** Enough for a step's fields and parameters. */
const NOTES_FOR_STEP = 256;
/** A cache line. */
const aligned = (words: number): number => 16 * Math.ceil(words / 16);

export function hostBackend(workers: Workers, { kind, title, open }: HostKernels): Backend {
  const { count } = workers;
  // Each thread has a tile at work, and one that it has read or is about to.
  const tilesInFlight = count > 1 ? 2 * count : 1;
  return {
    kind,
    label: `CPU (${title}, ${count === 1 ? 'one thread' : `${count} threads`})`,
    tileBytes: 32 * 2 ** 20,
    tileCopies: tilesInFlight,
    async load(plan, tiling, geometry, profile, provenance) {
      const { columns, rows, levels, region } = geometry;
      const planes = [...plan.fields.keys()].reduce((sum, field) => sum + geometry.shape(field).planes, 0);
      const isLarge = planes * cellsOf(region) >= WORTH_THREADS || tiling.tiles.length > 100 * count;
      const slotCount = isLarge ? tilesInFlight : 1;
      const sizes = {
        input: tiling.inputWords + OVERHANG,
        results: tiling.resultWords + OVERHANG * plan.planes,
        notes: NOTES_FOR_STEP * plan.steps.length,
      };
      const lastingWords = tiling.lastingWords + tiling.lasting.size;
      const words =
        slotCount * Object.values(sizes).reduce((sum, size) => sum + aligned(size), 0) +
        tiling.tiles.length * aligned(lastingWords);
      const onTime = (milliseconds: number): void => profile.add('kernels', milliseconds);
      const { crew, space } = open({
        plan,
        geometry,
        provenance,
        words,
        chosen: isLarge ? workers : THIS_THREAD,
        onTime,
      });
      let free = 0;
      const take = (length: number): Float32Array => {
        free += aligned(length);
        return space.subarray(free - aligned(length)).subarray(0, length);
      };
      const lasting = tiling.tiles.map(() => ({ fields: tiling.lasting, words: take(lastingWords) }));
      const indices = new Map(plan.steps.map((step, index) => [step, index]));

      function makeSlot(): Slot {
        const arrays = { input: take(sizes.input), results: take(sizes.results), notes: take(sizes.notes) };
        const run: Slot['run'] = ({ tile, index, steps, fields, brackets, runs }, deliveries) => {
          profile.dispatches += steps.length;
          return crew.run({
            ...arrays,
            grid: { columns, rows, levels },
            tile,
            steps: steps.map((step) => ({
              index: indices.get(step)!,
              bracket: brackets.get(step) ?? { below: -1, above: levels },
            })),
            fields,
            runs,
            lasting: lasting[index],
            pitch: tile.rows * tile.columns + OVERHANG,
            deliveries,
          });
        };
        return { input: arrays.input, run };
      }

      return { slots: Array.from({ length: slotCount }, makeSlot), dispose: () => crew.close() };
    },
  };
}
