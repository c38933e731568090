/** Shores as the model has them: the edges of its land mask. */
import { isolineRings, makeLattice } from '../isolines.js';
import type { Lines } from '../scene.js';
import type { Size } from '../viewport.js';
import { clamp } from '../../physics/clamp.js';

/** The share of land is in %. */
export const HALF_LAND = 50;

/** There is no shore beside a missing cell. */
export function shoresOf({ columns, rows }: Size, land: ArrayLike<number>): Lines {
  const landAt = (x: number, y: number): number =>
    land[clamp(Math.floor(y), 0, rows - 1) * columns + clamp(Math.floor(x), 0, columns - 1)];
  const lattice = makeLattice(columns, rows, (x, y) => landAt(x, y) || 0);
  const points: number[] = [];
  for (const ring of isolineRings(lattice, HALF_LAND)) {
    for (const [x, y] of ring) {
      // Each point lies between the centres of two cells.
      const isKnown = !Number.isNaN(landAt(x - 0.499, y - 0.499) + landAt(x + 0.499, y + 0.499));
      points.push(isKnown ? x : NaN, isKnown ? y : NaN);
    }
    points.push(NaN, NaN);
  }
  return Float32Array.from(points);
}

/** The cells of each connected body of water. */
export function watersOf({ columns, rows }: Size, land: ArrayLike<number>): Int32Array[] {
  const found = new Int32Array(columns * rows);
  const seen = new Uint8Array(columns * rows);
  const waters: Int32Array[] = [];
  let count = 0;
  const reach = (cell: number): void => {
    if (seen[cell] || !(land[cell] < HALF_LAND)) return;
    seen[cell] = 1;
    found[count++] = cell;
  };
  for (let start = 0; start < seen.length; start++) {
    const first = count;
    reach(start);
    for (let next = first; next < count; next++) {
      const cell = found[next];
      if (cell % columns > 0) reach(cell - 1);
      if (cell % columns < columns - 1) reach(cell + 1);
      if (cell >= columns) reach(cell - columns);
      if (cell < seen.length - columns) reach(cell + columns);
    }
    if (count > first) waters.push(found.subarray(first, count));
  }
  return waters;
}
