/** Lines of equal value across the map. */
import { contours } from 'd3-contour';
import type { Pen } from './scene.js';
import type { PixelBox } from './viewport.js';

/**
 * Values at the centres of `columns` by `rows` equal cells that cover the map, and in one more ring of cells around it.
 * A contour closes along the edge of its data, and the ring puts that edge out of sight.
 */
export interface Mesh<T> {
  readonly columns: number;
  readonly rows: number;
  readonly values: T[];
}

/** `valueAt` is asked from -1 to `columns` and `rows`. */
export function makeLattice<T>(columns: number, rows: number, valueAt: (column: number, row: number) => T): Mesh<T> {
  const values: T[] = [];
  for (let row = -1; row <= rows; row++) {
    for (let column = -1; column <= columns; column++) values.push(valueAt(column, row));
  }
  return { columns, rows, values };
}

/** Closed lines, in cells from the south-west corner. */
export function isolineRings({ columns, rows, values }: Mesh<number>, level: number): number[][][] {
  const { coordinates } = contours()
    .size([columns + 2, rows + 2])
    .contour(values, level);
  return coordinates.flat().map((ring) => ring.map(([i, j]) => [i - 1, j - 1]));
}

/** Adds to the pen's path, which the caller clips to the box. */
export function traceIsoline(pen: Pen, box: PixelBox, lattice: Mesh<number>, level: number): void {
  for (const ring of isolineRings(lattice, level)) {
    ring.forEach(([i, j], n) => {
      const x = box.x + (i / lattice.columns) * box.width;
      const y = box.y + (1 - j / lattice.rows) * box.height;
      if (n === 0) pen.moveTo(x, y);
      else pen.lineTo(x, y);
    });
  }
}
