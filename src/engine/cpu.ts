/** The back end of the float64 references: on this thread, or a tile to each of several. */
import { THIS_THREAD, type Tool, type Workers } from '../workers.js';
import type { Backend, Slot } from './backend.js';
import { outlineOf, type ReferenceSetup, type TileWork } from './reference.js';
import { cellsOf } from './tiles.js';

/** Below this many values of input a frame, starting threads costs more than they save. */
const WORTH_THREADS = 2 ** 21;

export function cpuBackend(workers: Workers, references: Tool<ReferenceSetup, TileWork, void>): Backend {
  const { count } = workers;
  return {
    kind: 'cpu',
    label: `CPU (float64, ${count === 1 ? 'one thread' : `${count} threads`})`,
    tileBytes: 8 * 2 ** 20,
    // Each thread has a tile at work and one waiting, while a third is read.
    tilesInFlight: 3 * count,
    async load(plan, tiling, geometry, profile, provenance) {
      const { columns, rows, levels, region } = geometry;
      const planes = [...plan.fields.keys()].reduce((sum, field) => sum + geometry.shape(field).planes, 0);
      const isLarge = planes * cellsOf(region) >= WORTH_THREADS || tiling.tiles.length > 100 * count;
      const { allocate, open } = isLarge ? workers : THIS_THREAD;
      const onTime = (milliseconds: number): void => profile.add('kernels', milliseconds);
      const crew = open(references, { provenance, outlines: plan.steps.map(outlineOf) }, { onTime });
      const lasting = tiling.tiles.map(() => allocate(tiling.lastingWords));

      function makeSlot(): Slot {
        const input = allocate(tiling.inputWords);
        const results = allocate(tiling.resultWords);
        const run: Slot['run'] = async ({ tile, index, steps, fields, brackets, runs }, collect) => {
          const work = {
            grid: { columns, rows, levels },
            tile,
            steps: steps.map((step) => ({ index: plan.steps.indexOf(step), bracket: brackets.get(step) })),
            fields,
            input,
            runs,
            lasting: { fields: tiling.lasting, words: lasting[index] },
            results,
          };
          await crew.run(work);
          profile.dispatches += steps.length;
          collect(results);
        };
        return { input, run };
      }

      return { slots: Array.from({ length: isLarge ? 3 * count : 2 }, makeSlot), dispose: () => crew.close() };
    },
  };
}
