/**
 * Puts a field that was averaged to the cells' centres back on their faces. The faces are those whose means are the given
 * centres, so whatever is computed at the centres is as from WRF's own file. That leaves one thing open, a wave that
 * alternates from face to face. It is fixed by a known first face, or else so that the faces are as smooth as they can be.
 */
import { type Box, product } from '../../netcdf/dataset.js';
import { along, type FieldVariable, type BoxReader } from './computed.js';

/** The first face of each line in a box, in the order of the box's other axes. NaN where it is not known. */
export type FirstFaces = (box: Box, centres: Float64Array) => Promise<Float64Array>;

/** What must be added to the first face, and so in turn taken from and added to the next, for the least curvature. */
function smoothestShift(faces: Float64Array): number {
  if (faces.length === 2) return (faces[1] - faces[0]) / 2;
  let sum = 0;
  for (let n = 1; n < faces.length - 1; n++) sum += (n % 2 ? -1 : 1) * (faces[n - 1] - 2 * faces[n] + faces[n + 1]);
  return sum / (4 * (faces.length - 2));
}

/** Fills `faces`, which is one longer than `centres`. Each stretch between missing centres is a line of its own. */
function solveLine(centres: Float64Array, first: number, faces: Float64Array): void {
  faces.fill(NaN);
  for (let start = 0; start < centres.length; start++) {
    if (Number.isNaN(centres[start])) continue;
    const isKnown = start === 0 && !Number.isNaN(first);
    faces[start] = isKnown ? first : centres[start];
    let end = start;
    for (; end < centres.length && !Number.isNaN(centres[end]); end++) faces[end + 1] = 2 * centres[end] - faces[end];
    const shift = isKnown ? 0 : smoothestShift(faces.subarray(start, end + 1));
    for (let n = start; n <= end; n++) faces[n] += (n - start) % 2 ? -shift : shift;
    // The two faces of one missing centre belong to its neighbours, and would give it a value.
    if (start > 0 && !Number.isNaN(faces[start - 1])) faces[start] = NaN;
    start = end;
  }
}

/** `axis` counts from the end, so -1 is along the rows. */
export function restaggered(
  source: FieldVariable,
  axis: number,
  read: BoxReader,
  firstFaces?: FirstFaces,
): FieldVariable {
  const d = source.shape.length + axis;
  const cells = source.shape[d];

  async function compute(box: Box): Promise<Float64Array> {
    const lines = along(box, d, 0, cells);
    const stored = await read(source, lines);
    const firsts = await firstFaces?.(lines, stored);
    const inner = product(box.count.slice(d + 1));
    const values = new Float64Array(product(box.count));
    const centres = new Float64Array(cells);
    const faces = new Float64Array(cells + 1);
    for (let line = 0; line < stored.length / cells; line++) {
      const outer = Math.floor(line / inner);
      const within = line % inner;
      for (let n = 0; n < cells; n++) centres[n] = stored[(outer * cells + n) * inner + within];
      solveLine(centres, firsts?.[line] ?? NaN, faces);
      for (let n = 0; n < box.count[d]; n++)
        values[(outer * box.count[d] + n) * inner + within] = faces[box.start[d] + n];
    }
    return values;
  }

  // A line is read whole whatever part of it is wanted, as a compressed chunk is.
  const chunk = source.chunk ?? source.shape.map(() => 1).with(-1, source.shape.at(-1) ?? 1);
  return { ...source, shape: source.shape.with(d, cells + 1), chunk: chunk.with(d, cells + 1), compute };
}

/** For columns of geopotential whose layers thicken by a steady factor, as the lowest of WRF's do. */
export const extrapolatedGround: FirstFaces = async ({ count }, centres) => {
  const plane = product(count.slice(-2));
  return centres.slice(0, plane).map((lowest, n) => {
    const first = centres[plane + n] - lowest;
    const second = count.at(-3) === 2 ? first : centres[2 * plane + n] - centres[plane + n];
    return lowest - (first * first) / (first + second);
  });
};
