/** Which cells to compute for some places: a small window for each, or one that holds them all. */
import { cellsOf, type Region, type Window } from '../engine/tiles.js';
import type { Stencil } from './locate.js';

export interface PlacesRegion {
  readonly region: Region;
  /** The stencils, with their cells counted along the region's and not the grid's. */
  readonly stencils: readonly Stencil[];
}

/** Measured on the SIMD back end, a window costs as much as 200 to 400 cells. A device's dispatch costs more. */
const WINDOW_CELLS = 1000;

function windowAround(cells: readonly number[], width: number): Window {
  const span = (indices: readonly number[]): [first: number, count: number] => {
    const first = indices.reduce((a, b) => Math.min(a, b));
    return [first, indices.reduce((a, b) => Math.max(a, b)) - first + 1];
  };
  const [column, columns] = span(cells.map((cell) => cell % width));
  const [row, rows] = span(cells.map((cell) => Math.floor(cell / width)));
  return { column, row, columns, rows };
}

/** A stencil across a global grid's seam has a window on each side. */
function windowsOf({ cells }: Stencil, width: number): Window[] {
  const around = windowAround(cells, width);
  if (around.columns <= 2) return [around];
  return [0, width - 1].map((column) => ({ ...around, column, columns: 1 }));
}

/** `width` is the grid's. Each window costs as much as `overhead` cells do, to read and to start its kernels. */
export function regionOf(stencils: readonly Stencil[], width: number, overhead: number = WINDOW_CELLS): PlacesRegion {
  const windows = stencils.flatMap((stencil) => windowsOf(stencil, width));
  const apart = [...new Map(windows.map((window) => [Object.values(window).join(), window])).values()];
  const needed = new Set(stencils.flatMap(({ cells }) => cells));
  const together = [windowAround([...needed], width)];
  const cost = (region: Region): number => region.length * overhead + cellsOf(region);
  const region = cost(apart) < cost(together) ? apart : together;

  const positions = new Map<number, number>();
  let position = 0;
  for (const { column, row, columns, rows } of region) {
    for (let n = 0; n < columns * rows; n++, position++) {
      const cell = (row + Math.floor(n / columns)) * width + column + (n % columns);
      if (needed.has(cell)) positions.set(cell, position);
    }
  }
  const inRegion = (stencil: Stencil): Stencil => ({
    ...stencil,
    cells: stencil.cells.map((cell) => positions.get(cell) ?? NaN),
  });
  return { region, stencils: stencils.map(inRegion) };
}
