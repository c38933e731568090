/** Lines of equal value across the map. */
import { contours } from 'd3-contour';
import type { Box, Pen } from './scene.js';

/**
 * Values at the centres of `columns` by `rows` equal cells that cover the map, and in one more ring of cells around it.
 * A contour closes along the edge of its data, and the ring puts that edge out of sight.
 */
export interface Lattice<T> {
  readonly columns: number;
  readonly rows: number;
  readonly values: T[];
}

/** `valueAt` is asked from -1 to `columns` and `rows`. */
export function makeLattice<T>(columns: number, rows: number, valueAt: (column: number, row: number) => T): Lattice<T> {
  const values: T[] = [];
  for (let row = -1; row <= rows; row++) {
    for (let column = -1; column <= columns; column++) values.push(valueAt(column, row));
  }
  return { columns, rows, values };
}

/** Adds to the pen's path, which the caller clips to the box. */
export function traceIsoline(pen: Pen, box: Box, { columns, rows, values }: Lattice<number>, level: number): void {
  const { coordinates } = contours()
    .size([columns + 2, rows + 2])
    .contour(values, level);
  for (const ring of coordinates.flat()) {
    ring.forEach(([i, j], n) => {
      const [x, y] = [box.x + ((i - 1) / columns) * box.width, box.y + (1 - (j - 1) / rows) * box.height];
      if (n === 0) pen.moveTo(x, y);
      else pen.lineTo(x, y);
    });
  }
}
