/** The coast as the model has it: the edge of its land mask. */
import type { Grid } from '../api.js';
import { makeLattice, traceIsoline } from './isolines.js';
import type { Box, Pen } from './scene.js';
import { strokeWithHalo } from './style.js';

const HALF_LAND = 50;

export function drawCoast(pen: Pen, box: Box, { columns, rows }: Grid, land: ArrayLike<number>): void {
  const inside = (index: number, count: number): number => Math.min(Math.max(index, 0), count - 1);
  const lattice = makeLattice(columns, rows, (i, j) => land[inside(j, rows) * columns + inside(i, columns)]);
  pen.beginPath();
  traceIsoline(pen, box, lattice, HALF_LAND);
  strokeWithHalo(pen, columns > box.width / 3 ? 0.8 : 1.4);
}
