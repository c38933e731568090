import { expect, test } from 'vitest';
import { regionOf } from '../../src/points/region.js';

const WIDTH = 100;
const stencil = (...cells) => ({ cells, weights: cells.map(() => 1 / cells.length), nearest: 0 });

/** The grid's cell at each position of the region. */
const cellsIn = (region) =>
  region.flatMap(({ column, row, columns, rows }) =>
    Array.from({ length: columns * rows }, (_, n) => (row + Math.floor(n / columns)) * WIDTH + column + (n % columns)),
  );

test.each([
  [
    'a few have a window each, and one across the seam has two',
    [stencil(5), stencil(5), stencil(9099, 9000, 9199, 9100), stencil(5050, 5051, 5150, 5151)],
    4,
  ],
  ['many share one', Array.from({ length: 1000 }, (_, n) => stencil(203 + 7 * n)), 1],
  ['and so do neighbours', [stencil(205), stencil(509)], 1],
])('of places, %s', (_, given, windows) => {
  const { region, stencils } = regionOf(given, WIDTH);
  const computed = cellsIn(region);
  expect(region).toHaveLength(windows);
  expect(stencils.map(({ cells }) => cells.map((position) => computed[position]))).toEqual(
    given.map(({ cells }) => cells),
  );
});
