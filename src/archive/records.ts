/** Reads records of a field over some windows, in blocks of bounded size. */
import { type Blueprint, planesOf } from '../cordex/blueprint.js';
import { cellsOf, type Window } from '../engine/tiles.js';
import { type Dataset, denseTarget, HUGE, product, type Variable } from '../netcdf/dataset.js';

export interface ArchiveRecords {
  readonly first: number;
  readonly count: number;
  readonly region: readonly Window[];
  /** True if the file's rows go from north to south. The windows' go the other way. */
  readonly isUpsideDown: boolean;
}

const BLOCK = { bytes: 32 * 2 ** 20, records: 512 };

function around(region: readonly Window[]): Window {
  const least = (of: (window: Window) => number): number =>
    region.reduce((low, own) => Math.min(low, of(own)), Infinity);
  const column = least((own) => own.column);
  const row = least((own) => own.row);
  return {
    column,
    row,
    columns: -least((own) => -own.column - own.columns) - column,
    rows: -least((own) => -own.row - own.rows) - row,
  };
}

/** Each is plane by plane, and in a plane window by window. NaN is missing. The next record overwrites it. */
export async function* readRecords(
  file: Dataset,
  field: Variable,
  blueprint: Blueprint,
  { first, count, region, isUpsideDown }: ArchiveRecords,
): AsyncGenerator<Float32Array> {
  const box = around(region);
  const planes = planesOf(blueprint);
  const size = planes * box.rows * box.columns;
  const outer = field.shape.slice(0, -2);
  // A fixed field may have a time dimension too.
  const hasTime = blueprint.timing !== 'fixed' || product(outer) > planes;
  const top = isUpsideDown ? field.shape[outer.length] - box.row - box.rows : box.row;
  const most = Math.max(1, Math.min(Math.floor(BLOCK.bytes / 4 / size), BLOCK.records));
  // Blocks end where chunks do, so that none is inflated twice.
  const chunk = field.chunk?.[0] ?? 1;
  const perBlock = most < chunk ? most : most - (most % chunk);
  const block = new Float32Array(Math.min(perBlock, count) * size);
  const record = new Float32Array(planes * cellsOf(region));

  function gather(offset: number): void {
    let at = 0;
    for (let plane = 0; plane < planes; plane++) {
      for (const { column, row, columns, rows } of region) {
        for (let j = row - box.row; j < row - box.row + rows; j++) {
          const line = plane * box.rows + (isUpsideDown ? box.rows - 1 - j : j);
          const from = offset + line * box.columns + column - box.column;
          // The reader leaves large fill values as they are.
          for (let n = from; n < from + columns; n++) record[at++] = Math.abs(block[n]) < HUGE ? block[n] : NaN;
        }
      }
    }
  }

  for (let next = first; next < first + count;) {
    const records = Math.min(perBlock - (next % perBlock), first + count - next);
    const start = [...outer.map((_, d) => (hasTime && d === 0 ? next : 0)), top, box.column];
    const shape = [...outer.map((length, d) => (hasTime && d === 0 ? records : length)), box.rows, box.columns];
    await file.read(field, { start, count: shape }, denseTarget(block.subarray(0, records * size), shape));
    for (let n = 0; n < records; n++) {
      gather(n * size);
      yield record;
    }
    next += records;
  }
}
