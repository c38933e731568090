/** A parent's totals are false where a two-way nest has fed back into its buckets. */
import type { Window } from '../../engine/tiles.js';

/**
 * Sets a window of a total to NaN under each nest that may have emptied a bucket. It is taken to have, once the mean of
 * any of the parent's cells has reached half of one. `read` gives the total in another window.
 */
export async function blankUnderNests(
  totals: Float64Array,
  window: Window,
  nests: readonly Window[],
  bucket: number,
  read: (window: Window) => Promise<Float64Array>,
): Promise<void> {
  const isHigh = (total: number): boolean => total >= bucket / 2;
  for (const nest of nests.filter((own) => gapBetween(own, window) < 0)) {
    let isSpoilt = false;
    eachCellUnder(nest, window, (n) => (isSpoilt ||= isHigh(totals[n])));
    if (isSpoilt || (await read(nest)).some(isHigh)) eachCellUnder(nest, window, (n) => (totals[n] = NaN));
  }
}

export function joined(a: Window, b: Window): Window {
  const column = Math.min(a.column, b.column);
  const row = Math.min(a.row, b.row);
  const columns = Math.max(a.column + a.columns, b.column + b.columns) - column;
  return { column, row, columns, rows: Math.max(a.row + a.rows, b.row + b.rows) - row };
}

/** The cells between two windows, along the axis on which they are further apart. */
export function gapBetween(a: Window, b: Window): number {
  const { columns, rows } = joined(a, b);
  return Math.max(columns - a.columns - b.columns, rows - a.rows - b.rows);
}

/** Calls `use` with the index in `window` of each of its cells that lies in `nest`. */
function eachCellUnder(nest: Window, window: Window, use: (n: number) => void): void {
  const lastRow = Math.min(nest.row + nest.rows, window.row + window.rows);
  const lastColumn = Math.min(nest.column + nest.columns, window.column + window.columns);
  for (let row = Math.max(nest.row, window.row); row < lastRow; row++) {
    for (let column = Math.max(nest.column, window.column); column < lastColumn; column++)
      use((row - window.row) * window.columns + column - window.column);
  }
}
