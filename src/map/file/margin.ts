/** A regridded map's empty margin: the cells that the model's domain does not reach. */
import type { Grid } from '../../wrf/grid.js';
import { wrapDegrees } from '../../wrf/projection.js';
import { rearranged } from './coordinates.js';
import type { Sheet } from './field-file.js';

export interface Trimmed extends Sheet {
  /** 1 for the margin's cells that are left, in the corners. Absent if there are none. */
  readonly margin?: Uint8Array;
}

/** Empty cells that lie in a straight line of such from the edge. */
function marginOf(columns: number, rows: number, isKnown: Uint8Array): Uint8Array {
  const margin = new Uint8Array(isKnown.length);
  const enter = (first: number, step: number, count: number): void => {
    for (let n = 0; n < count && !isKnown[first + n * step]; n++) margin[first + n * step] = 1;
  };
  for (let j = 0; j < rows; j++) {
    enter(j * columns, 1, columns);
    enter((j + 1) * columns - 1, -1, columns);
  }
  for (let i = 0; i < columns; i++) {
    enter(i, columns, rows);
    enter((rows - 1) * columns + i, -columns, rows);
  }
  return margin;
}

/** The first index and the length of the shortest run that holds all that are used. On a ring it may wrap. */
function spanOfUsed(isUsed: Uint8Array, isRing: boolean): [first: number, length: number] {
  const used = [...isUsed.keys()].filter((n) => isUsed[n]);
  let span: [number, number] = [used[0], used[used.length - 1] - used[0] + 1];
  for (let n = 1; isRing && n < used.length; n++) {
    const length = isUsed.length - (used[n] - used[n - 1] - 1);
    if (length < span[1]) span = [used[n], length];
  }
  return span;
}

/** A global grid from 0 to 360 degrees cuts Europe in two. */
function goesRound({ columns, longitude }: Grid): boolean {
  if (!longitude) return false;
  const step = wrapDegrees(longitude[1] - longitude[0]);
  return Math.abs(step * columns - 360) < step / 2;
}

/** Without the rows and columns at the edge that have no value. The `order` leads to the cells of the whole grid. */
export function trimmed({ grid }: Sheet, isKnown: Uint8Array): Trimmed {
  const { columns, rows } = grid;
  if (!isKnown.includes(1) || !isKnown.includes(0)) return { grid };
  const usedColumns = new Uint8Array(columns);
  const usedRows = new Uint8Array(rows);
  isKnown.forEach((known, cell) => {
    usedColumns[cell % columns] |= known;
    usedRows[Math.floor(cell / columns)] |= known;
  });
  const [left, width] = spanOfUsed(usedColumns, goesRound(grid));
  const [bottom, height] = spanOfUsed(usedRows, false);
  // One row or column has no coordinates to draw by.
  if (width === 1 || height === 1) return { grid };
  const part = rearranged({ grid }, width, height, (i, j) => (bottom + j) * columns + ((left + i) % columns));
  const margin = marginOf(
    width,
    height,
    Uint8Array.from(part.order ?? [], (cell) => isKnown[cell]),
  );
  return { ...part, margin: margin.includes(1) ? margin : undefined };
}

export const cut = ({ order }: Sheet, values: Float32Array): Float32Array =>
  order ? Float32Array.from(order, (cell) => values[cell]) : values;
