/**
 * The cells under a two-way nest. There WRF gives the parent the mean of the nest's remainders, but the counter of
 * emptied buckets of the one cell in the middle. So from the first emptied bucket on, the two add up to no total.
 */
import type { Window } from '../../engine/tiles.js';
import { CordexError } from '../../errors.js';
import { type Attributes, numberAttribute } from '../../netcdf/dataset.js';
import type { FieldName } from '../fields/fields.js';
import { sequenceOf } from '../files/sequence.js';
import type { Frame } from '../files/timeline.js';
import type { FieldStore } from './store.js';
import { joined, gapBetween } from './under-nests.js';

/** What WRF puts in `NEST_POS` wherever a nest has fed back. */
const FED_BACK = 9_021_000;
/** The totals whose buckets are emptied most often. The first two that the input has are searched. */
const TELLING: readonly FieldName[] = ['ACLWDNB', 'RAINNC', 'ACLWUPB', 'ACSWDNB', 'ACLWUPT', 'RAINC', 'ACSWUPT'];
/** The intervals that are searched for a sign of a nest, and then for its extent. */
const INTERVALS = { glance: 4, search: 48 };
/** Cells of one nest whose totals fall lie at most this far apart. */
const SCATTER = 8;

const wholeOf = ({ grid: { columns, rows } }: FieldStore): Window => ({ column: 0, row: 0, columns, rows });

/** The rectangles around groups of cells, which are at most `gap` cells apart within a group. */
function boxesAround(cells: Iterable<number>, columns: number, gap: number): Window[] {
  let boxes: Window[] = [];
  for (const cell of cells) {
    let box: Window = { column: cell % columns, row: Math.floor(cell / columns), columns: 1, rows: 1 };
    for (let count = -1; count !== boxes.length;) {
      count = boxes.length;
      const near = boxes.filter((other) => gapBetween(other, box) <= gap);
      boxes = boxes.filter((other) => !near.includes(other));
      box = near.reduce(joined, box);
    }
    boxes.push(box);
  }
  return boxes;
}

/** Undefined if the input lacks `NEST_POS`, or if WRF was built for moving nests, and draws the terrain in it. */
async function byMark(store: FieldStore): Promise<Window[] | undefined> {
  const last = store.has('NEST_POS') ? sequenceOf(store.timeline, ['NEST_POS']).frames.at(-1) : undefined;
  if (!last) return undefined;
  const marks = await store.window(last, 'NEST_POS', wholeOf(store));
  const cells: number[] = [];
  for (let n = 0; n < marks.length; n++) {
    // Lossy compression may have rounded the mark.
    if (marks[n] > FED_BACK / 2) cells.push(n);
    else if (marks[n] > 0) return undefined;
  }
  return boxesAround(cells, store.grid.columns, 0);
}

/** From the attributes of the nests' own files. A nest's outermost ring of parent cells is not fed back. */
function byFiles({ timeline, attributes, grid }: FieldStore): Window[] | undefined {
  const sizeOf = (own: Attributes, axis: string): number => (numberAttribute(own, `${axis}_GRID_DIMENSION`) ?? NaN) - 1;
  // In a parent that was cropped, the nest's place is not known.
  if (sizeOf(attributes, 'WEST-EAST') !== grid.columns || sizeOf(attributes, 'SOUTH-NORTH') !== grid.rows)
    return undefined;
  const windows = (timeline.nests ?? []).flatMap((nest): Window[] => {
    const number = (name: string): number => numberAttribute(nest, name) ?? NaN;
    const inner = (axis: string): number => sizeOf(nest, axis) / number('PARENT_GRID_RATIO') - 2;
    const column = number('I_PARENT_START');
    const row = number('J_PARENT_START');
    const columns = inner('WEST-EAST');
    const rows = inner('SOUTH-NORTH');
    const isWhole = [column, row, columns, rows].every((value) => Number.isInteger(value) && value > 0);
    return isWhole && column + columns <= grid.columns && row + rows <= grid.rows
      ? [{ column, row, columns, rows }]
      : [];
  });
  return windows.length > 0 ? windows : undefined;
}

/**
 * The cells where a total falls by a part of its bucket, or where one of longwave radiation rises by more than twice
 * the grid's edge does anywhere. A nest never reaches that edge, so a fall there has another cause, and none counts.
 */
async function jumpsIn(store: FieldStore, field: FieldName, start: Frame, end: Frame): Promise<number[]> {
  const { columns, rows } = store.grid;
  const bucket = store.bucket(field);
  const before = await store.total(start, field, wholeOf(store));
  const after = await store.total(end, field, wholeOf(store));
  const isOnEdge = (n: number): boolean => n < columns || n >= (rows - 1) * columns || (n + 1) % columns < 2;
  let usual = 0;
  for (let n = 0; n < after.length; n++) if (after[n] - before[n] > usual && isOnEdge(n)) usual = after[n] - before[n];
  const most = field.startsWith('ACLW') && usual > 0 ? 2 * usual : Infinity;
  const cells: number[] = [];
  for (let n = 0; n < after.length; n++) {
    const rise = after[n] - before[n];
    const jumps = (rise < -bucket / 100 && rise > -bucket) || (rise > most && rise < most + bucket);
    if (jumps && before[n] % bucket > 0 && after[n] % bucket > 0) cells.push(n);
  }
  return cells.some(isOnEdge) ? [] : cells;
}

/** The jumps of each of some intervals that has any. The intervals are spread over the input, and end with its last. */
async function jumpsOver(
  store: FieldStore,
  fields: readonly FieldName[],
  count: number,
): Promise<Map<number, number[]>> {
  const found = new Map<number, number[]>();
  for (const field of fields) {
    const sequence = sequenceOf(store.timeline, [field, `I_${field}`]);
    const { frames } = sequence;
    const spread = Array.from({ length: count }, (_, k) => frames[Math.ceil(((k + 1) * (frames.length - 1)) / count)]);
    for (const end of frames.length > 1 ? new Set(spread) : []) {
      const start = sequence.baseOf(end);
      const cells = start ? await jumpsIn(store, field, start, end) : [];
      if (cells.length > 0) found.set(end.time, [...(found.get(end.time) ?? []), ...cells]);
    }
  }
  return found;
}

/** From the totals themselves. One bad frame spoils two intervals, so it takes three to show a nest. */
async function byTotals(store: FieldStore): Promise<Window[]> {
  const fields = TELLING.filter(
    (field) => store.isEmptied(field) && store.has(field) && store.has(`I_${field}` as FieldName),
  );
  if ((await jumpsOver(store, fields.slice(0, 2), INTERVALS.glance)).size === 0) return [];
  const jumps = await jumpsOver(store, fields, INTERVALS.search);
  if (jumps.size < 3) return [];
  const boxes = boxesAround(new Set([...jumps.values()].flat()), store.grid.columns, SCATTER);
  return boxes.filter(({ columns, rows }) => columns > 1 && rows > 1);
}

export async function findNests(store: FieldStore): Promise<Window[]> {
  if (!numberAttribute(store.attributes, 'FEEDBACK')) return [];
  try {
    return (await byMark(store)) ?? byFiles(store) ?? (await byTotals(store));
  } catch (error) {
    // A damaged file is the concern of the variables that need it, and they name it.
    if (error instanceof CordexError) return [];
    throw error;
  }
}
