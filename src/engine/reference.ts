/** Runs the float64 references of a tile's steps, column by column. */
import { HUGE, type WordFormat } from '../netcdf/dataset.js';
import { extentOf, mayHaveMissing } from '../netcdf/simd/extent.js';
import type { Provenance, Run } from './backend.js';
import { absentField, CheckedColumn, Column, Names, Placed, type Placement } from './column.js';
import { type Kernel, NEAR_TIE, type Step } from './plan.js';
import type { Bracket } from './planes.js';
import type { Window } from './tiles.js';

/** A step without its kernel, as plain data. */
export interface StepOutline extends Pick<Step, 'fields' | 'absent'> {
  /** That of one of its outputs, by which another thread finds the kernel. */
  readonly key: string;
  /** The plane of each output among the tile's results. */
  readonly outputs: ReadonlyMap<string, number>;
}

export interface ReferenceSetup {
  readonly provenance: Provenance;
  readonly outlines: readonly StepOutline[];
}

/** A tile's input and results. In shared memory, another thread can work on them. */
export interface TileWork {
  readonly grid: Column['grid'];
  readonly tile: Window;
  readonly steps: readonly { readonly index: number; readonly bracket?: Bracket }[];
  readonly fields: ReadonlyMap<string, Placement>;
  readonly input: Float32Array;
  /** The parts of the input that have been read. */
  readonly runs: readonly Run[];
  /** The words of the fields that are named. */
  readonly lasting: { readonly fields: ReadonlySet<string>; readonly words: Float32Array };
  readonly results: Float32Array;
}

export function outlineOf({ fields, absent, outputs, firstPlane }: Step): StepOutline {
  const { key } = outputs.find(({ probe }) => probe.output !== NEAR_TIE)!.probe;
  return {
    key,
    fields,
    absent,
    outputs: new Map(outputs.map(({ probe, plane }) => [probe.output, firstPlane + plane])),
  };
}

/** Makes the words that have just been read values, with NaN for missing ones. */
function decode(words: Float32Array, { bigEndian, fill }: WordFormat): void {
  const extent = extentOf(words, bigEndian);
  if (bigEndian) {
    const view = new DataView(words.buffer, words.byteOffset, words.byteLength);
    for (let at = 0, end = words.byteLength; at < end; at += 4) view.setInt32(at, view.getInt32(at, false), true);
  }
  if (!mayHaveMissing(extent, fill)) return;
  for (let n = 0; n < words.length; n++) if (!(Math.abs(words[n]) < HUGE) || words[n] === fill) words[n] = NaN;
}

function runStep(kernel: Kernel, step: StepOutline, bracket: Bracket, work: TileWork): void {
  const { grid, tile, fields, input, lasting, results } = work;
  const cells = tile.columns * tile.rows;
  const placed = new Names([
    ...[...step.fields].map(
      ([name, field]) =>
        [name, new Placed(fields.get(field), lasting.fields.has(field) ? lasting.words : input)] as const,
    ),
    ...[...step.absent].map((name) => [name, absentField()] as const),
  ]);
  const outputs = new Names([...step.outputs].map(([name, plane]) => [name, plane * cells] as const));
  const ties = outputs.get(NEAR_TIE);
  const column = new (ties === undefined ? Column : CheckedColumn)(
    grid,
    placed,
    bracket,
    results,
    outputs,
    cells,
    ties !== undefined,
  );
  for (let index = 0; index < cells; index++) {
    column.moveTo(tile.column + (index % tile.columns), tile.row + Math.floor(index / tile.columns), index);
    kernel.reference(column);
    if (ties !== undefined) results[ties + index] = Number(column.nearTie);
  }
}

/** `kernels` and `outlines` are those of the whole plan. */
export function runReferences(kernels: readonly Kernel[], outlines: readonly StepOutline[], work: TileWork): void {
  for (const { field, offset, length } of work.runs) {
    const words = work.input.subarray(offset, offset + length);
    decode(words, work.fields.get(field)!);
    if (work.lasting.fields.has(field)) work.lasting.words.set(words, offset);
  }
  for (const { index, bracket } of work.steps)
    runStep(kernels[index], outlines[index], bracket ?? { below: -1, above: work.grid.levels }, work);
}
