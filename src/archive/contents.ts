/** What a finished archive holds, as plain data, so that a server can survey it for a page. */
import type { Blueprint } from '../cordex/blueprint.js';
import type { Attributes, Dataset } from '../netcdf/dataset.js';
import type { Calendar } from '../time/calendar.js';
import type { Period } from '../time/periods.js';
import type { Grid } from '../wrf/grid.js';

/** Records of one `length` that are `step` seconds apart. A century of hours is then no long list. */
export type EvenRecords = readonly [start: number, length: number, step: number, count: number];

export interface StoredPart {
  /** An index into the archive's files. */
  readonly file: number;
  /** The index in the file of the first record that is used. */
  readonly first: number;
  readonly stretches: readonly EvenRecords[];
}

/** One variable at one frequency. Its parts are in order of time. */
export interface StoredSeries {
  readonly blueprint: Blueprint;
  /** The global attributes that its files share. */
  readonly globals: Attributes;
  readonly parts: readonly StoredPart[];
}

export interface Contents {
  readonly files: readonly { readonly name: string; readonly format: string }[];
  readonly series: readonly StoredSeries[];
  readonly calendar: Calendar;
  readonly moving: boolean;
  readonly warnings: readonly string[];
}

export interface OpenArchive extends Contents {
  /** Of the first record. */
  readonly grid: Grid;
  /** True if the files' rows go from north to south. */
  readonly isUpsideDown: boolean;
  open(file: number): Promise<Dataset>;
}

export function toStretches(periods: readonly Period[]): EvenRecords[] {
  const stretches: [...EvenRecords][] = [];
  for (const { start, end } of periods) {
    const last = stretches.at(-1);
    if (last?.[1] !== end - start || (last[3] > 1 && start !== last[0] + last[2] * last[3])) {
      stretches.push([start, end - start, 0, 1]);
      continue;
    }
    if (last[3] === 1) last[2] = start - last[0];
    last[3]++;
  }
  return stretches;
}

export const recordsIn = ({ stretches }: StoredPart): number => stretches.reduce((sum, own) => sum + own[3], 0);

export function periodsOf(stretches: readonly EvenRecords[]): Period[] {
  return stretches.flatMap(([first, length, step, count]) =>
    Array.from({ length: count }, (_, n) => ({ start: first + n * step, end: first + n * step + length })),
  );
}
