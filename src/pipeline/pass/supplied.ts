/** The fields that the host makes for the kernels, such as the rain rate. */
import type { Arrays } from '../../arrays.js';
import type { HostRead, Snapshot, SuppliedField } from '../../diagnostics/framework/reads.js';
import { cropPlane } from '../../wrf/grid.js';
import type { Region, Window } from '../../engine/tiles.js';
import { allFinished } from '../../errors.js';
import { type Sequence, sequenceOf } from '../../wrf/files/sequence.js';
import type { FieldStore } from '../../wrf/reading/store.js';
import { continues, type Frame, type Timeline } from '../../wrf/files/timeline.js';
import type { Kept } from './progress.js';

export const totalsOf = ({ totals = [] }: SuppliedField): HostRead[] => totals.flatMap(({ reads }) => reads);

/** The frames that hold its totals, which may be more than those of the kernel that reads it. */
export function sequenceOfTotals(supplied: SuppliedField, store: FieldStore, timeline: Timeline): Sequence {
  const fields = totalsOf(supplied).flatMap(({ field }) => (store.bucket(field) > 0 ? [field, `I_${field}`] : field));
  return sequenceOf(timeline, fields);
}

/** A 2-D field over the cells of a region. The array may be shared. */
export async function readRegion(
  store: FieldStore,
  frame: Frame,
  { field, total }: Omit<HostRead, 'key'>,
  region: Region,
  arrays?: Arrays,
): Promise<Float64Array> {
  const read = (window: Window, from?: Arrays): Promise<Float64Array> =>
    total ? store.total(frame, field, window, from) : store.window(frame, field, window, from);
  if (region.length === 1) return read(region[0], arrays);
  // From a compressed file, one large read is cheaper than many small ones in the same chunks.
  const whole =
    store.partWith(frame, field)?.file.format === 'NetCDF-4' &&
    (await read({ column: 0, row: 0, columns: store.grid.columns, rows: store.grid.rows }));
  const parts = whole
    ? region.map((window) => cropPlane(whole, store.grid.columns, window))
    : await allFinished(region.map((window) => read(window)));
  return Float64Array.from(parts.flatMap((part) => [...part]));
}

async function readTotals(
  supplied: SuppliedField,
  frame: Frame,
  store: FieldStore,
  region: Region,
  arrays: Arrays,
): Promise<Snapshot> {
  return new Map(
    await allFinished(
      totalsOf(supplied).map(async (read) => [read.key, await readRegion(store, frame, read, region, arrays)] as const),
    ),
  );
}

/** Over the whole grid, and missing outside the region. */
function widen(values: Float64Array, { grid }: FieldStore, region: Region): Float64Array {
  if (region.length === 1 && values.length === grid.columns * grid.rows) return values;
  const whole = new Float64Array(grid.columns * grid.rows).fill(NaN);
  let from = 0;
  for (const { column, row, columns, rows } of region) {
    for (let j = 0; j < rows; j++, from += columns)
      whole.set(values.subarray(from, from + columns), (row + j) * grid.columns + column);
  }
  return whole;
}

/** `remembered` has the totals of an earlier frame that the input may no longer hold. */
export async function suppliedAt(
  supplied: SuppliedField,
  frame: Frame,
  store: FieldStore,
  region: Region,
  arrays: Arrays,
  remembered?: Kept,
): Promise<Float64Array> {
  const { timeline, attributes } = store;
  const grid = timeline.moving ? await store.gridAt(frame) : store.grid;
  const common = { end: frame.time, grid, calendar: timeline.calendar, attributes };
  if (!supplied.totals?.length) return supplied.compute({ ...common, start: frame.time, seconds: 0, rises: [] });

  const sequence = sequenceOfTotals(supplied, store, timeline);
  const saved = remembered && remembered.time < frame.time && continues(remembered, frame) ? remembered : undefined;
  const earlier = sequence.baseOf(frame);
  const base = saved && !(earlier && earlier.time >= saved.time) ? saved : earlier;
  const complete = base === saved ? totalsOf(supplied).every(({ key }) => saved?.values[key]) : true;
  if (!base || !complete || sequence.stepBetween(base.time, frame.time) === Infinity)
    return new Float64Array(grid.columns * grid.rows).fill(NaN);
  const start =
    'parts' in base ? await readTotals(supplied, base, store, region, arrays) : new Map(Object.entries(base.values));
  const end = await readTotals(supplied, frame, store, region, arrays);
  const seconds = frame.actual - base.actual;
  const interval = { start, end, seconds, nominalSeconds: frame.time - base.time, arrays };
  const rises = supplied.totals.map((total) => widen(total.rise(interval), store, region));
  return supplied.compute({ ...common, start: base.time, seconds, rises });
}
