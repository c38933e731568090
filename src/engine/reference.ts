/** Runs the float64 references of a tile's steps, column by column. */
import { HUGE, type WordFormat } from '../netcdf/dataset.js';
import { deliver, type Provenance } from './backend.js';
import { Column, type Placed, type TileBracket } from './column.js';
import type { TileWork } from './host.js';
import { type Kernel, NEAR_TIE, type StepOutline } from './plan.js';

export interface ReferenceSetup {
  readonly provenance: Provenance;
  readonly outlines: readonly StepOutline[];
}

/** Makes the words that have just been read values, with NaN for missing ones. */
function decode(words: Float32Array, { bigEndian, fill }: WordFormat): void {
  const view = new DataView(words.buffer, words.byteOffset, words.byteLength);
  for (let n = 0; n < words.length; n++) {
    const value = view.getFloat32(4 * n, !bigEndian);
    if (Math.abs(value) < HUGE && value !== fill) words[n] = value;
    else words[n] = NaN;
  }
}

/** An optional field that the input lacks reads as zero. */
const ABSENT: Placed = { base: 0, column: 0, row: 0, plane: 0, planes: 0, values: new Float32Array(1) };

function runStep(kernel: Kernel, step: StepOutline, bracket: TileBracket, work: TileWork): void {
  const { grid, tile, fields, input, lasting, results, pitch } = work;
  const placed = new Map([...step.absent].map((name) => [name, ABSENT]));
  for (const [name, field] of step.fields) {
    const { base, column, row, plane, planes } = fields.get(field)!;
    placed.set(name, { base, column, row, plane, planes, values: lasting.fields.has(field) ? lasting.words : input });
  }
  const outputs = new Map(
    [...step.outputs].map(([name, plane]) => [name, results.subarray((step.firstPlane + plane) * pitch)]),
  );
  const ties = outputs.get(NEAR_TIE);
  const column = new Column(grid, placed, bracket, outputs, pitch, ties !== undefined);
  for (let index = 0; index < tile.columns * tile.rows; index++) {
    column.moveTo(tile.column + (index % tile.columns), tile.row + Math.floor(index / tile.columns), index);
    kernel.reference(column);
    if (ties) ties[index] = Number(column.nearTie);
  }
}

/** `kernels` and `outlines` are those of the whole plan. */
export function runReferences(kernels: readonly Kernel[], outlines: readonly StepOutline[], work: TileWork): void {
  for (const { field, offset, length } of work.runs) {
    const words = work.input.subarray(offset, offset + length);
    decode(words, work.fields.get(field)!);
    if (work.lasting.fields.has(field)) work.lasting.words.set(words, offset);
  }
  for (const { index, bracket } of work.steps) runStep(kernels[index], outlines[index], bracket, work);
  deliver(work.results, work);
}
