/** Reads of an array that is stored in order, as in classic files and in HDF5's contiguous layout. */
import { type Box, checkBox, denseTarget, type Target, type Variable, whole, type WordFormat } from './dataset.js';
import type { ByteSource } from './source.js';
import { contiguousRuns, type Encoding, isPlainFloat } from './transfer.js';

export interface ContiguousLayout {
  readonly begin: number;
  readonly recordBytes?: number;
  readonly elementSize: number;
  readonly encoding?: Encoding;
}

export function readContiguous(
  source: ByteSource,
  variable: Variable,
  { begin, recordBytes, elementSize, encoding }: ContiguousLayout,
  box: Box,
  target: Target,
): Promise<void> {
  checkBox(variable, box);
  const block = { filters: [], shape: box.count, box: whole(box.count), elementSize, encoding };
  return source.transfer({ ...contiguousRuns(variable.shape, box, elementSize, begin, recordBytes), target, block });
}

export function copyContiguous(
  source: ByteSource,
  variable: Variable,
  { begin, recordBytes, encoding }: ContiguousLayout,
  box: Box,
  values: Float32Array,
): Promise<WordFormat> | undefined {
  if (!encoding || !isPlainFloat(encoding)) return undefined;
  checkBox(variable, box);
  return source
    .transfer({ ...contiguousRuns(variable.shape, box, 4, begin, recordBytes), target: denseTarget(values, box.count) })
    .then(() => ({ bigEndian: !encoding.littleEndian, fill: encoding.fills[0] ?? NaN }));
}
