/** Runs each kernel's float64 reference, column by column. */
import type { Backend, TileJob } from './backend.js';
import { Column, type Placement } from './column.js';
import { NEAR_TIE, type Step } from './plan.js';
import type { Geometry } from './tiles.js';

function runStep(step: Step, { tile, input, fields }: TileJob, geometry: Geometry, results: Float32Array): void {
  const cells = tile.columns * tile.rows;
  const places: Record<string, Placement | null> = {};
  for (const name of step.absent) places[name] = null;
  for (const [name, field] of step.fields) places[name] = fields.get(field)!;
  const outputs = Object.fromEntries(
    step.outputs.map(({ probe, plane }) => [probe.output, (step.firstPlane + plane) * cells]),
  );
  const ties: number | undefined = outputs[NEAR_TIE];
  const words = new DataView(input.buffer, input.byteOffset, input.byteLength);
  const column = new Column(geometry, words, places, results, outputs, cells, ties !== undefined);
  for (let index = 0; index < cells; index++) {
    column.moveTo(tile.column + (index % tile.columns), tile.row + Math.floor(index / tile.columns), index);
    step.kernel.reference(column);
    if (ties !== undefined) results[ties + index] = Number(column.nearTie);
  }
}

export const cpuBackend: Backend = {
  kind: 'cpu',
  label: 'CPU (float64, one thread)',
  tileBytes: 4 * 2 ** 20,
  tilesInFlight: 2,
  async lane(_plan, tiling, geometry, profile) {
    const results = new Float32Array(tiling.resultWords);
    return {
      async run(job, collect) {
        profile.time('kernels', 0, () => job.steps.forEach((step) => runStep(step, job, geometry, results)));
        profile.dispatches += job.steps.length;
        collect(results);
      },
      dispose() {},
    };
  },
};
