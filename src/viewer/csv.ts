/** A cell's series and a cross-section as CSV. */
import { ticks } from 'd3-array';
import { type Section, valueAtHeight } from '../map/section/section.js';
import { csvLines, shortest } from '../settings/csv-writer.js';
import type { Cell, SeriesPoint } from './messages.js';

type Row = Readonly<Record<string, string | number | undefined>>;

/** Missing is an empty field. A column with nothing but `undefined` is left out. */
function toCsv(rows: readonly Row[], name: string, values: readonly number[]): string {
  const keys = Object.keys(rows[0] ?? {}).filter((key) => rows.some((row) => row[key] !== undefined));
  const data = rows.map((row, n) => [...keys.map((key) => row[key]), shortest(values[n])]);
  return csvLines([[...keys, name], ...data], '\r\n');
}

const toDecimals = (value: number | undefined, decimals: number): number | undefined =>
  value === undefined || Number.isNaN(value) ? undefined : Number(value.toFixed(decimals));

export interface SeriesSubject {
  readonly name: string;
  readonly units: string;
  readonly cell: Cell;
  /** In words. */
  readonly level?: string;
}

export function seriesCsv(points: readonly SeriesPoint[], { name, units, cell, level }: SeriesSubject): string {
  const hasPeriods = points.some(({ start, end }) => start !== end);
  const rows = points.map(({ start, end, latitude, longitude }) => ({
    ...(hasPeriods ? { start, end } : { time: end }),
    i: cell.column + 1,
    j: cell.row + 1,
    latitude: toDecimals(latitude, 5),
    longitude: toDecimals(longitude, 5),
    level,
    units,
  }));
  return toCsv(
    rows,
    name,
    points.map(({ value }) => value),
  );
}

const HEIGHTS = 100;

/** At round heights, about a hundred of them, from the bottom of the picture to its top. */
export function sectionCsv(
  scene: Section & { readonly bottom: number; readonly top: number },
  { name, units }: Pick<SeriesSubject, 'name' | 'units'>,
): string {
  const heights = ticks(scene.bottom, scene.top, HEIGHTS);
  const rows = scene.profiles.flatMap(({ distance, latitude, longitude, ground }) =>
    heights.map((height) => ({
      [`distance_${scene.distanceUnits}`]: toDecimals(distance, 3),
      latitude: toDecimals(latitude, 5),
      longitude: toDecimals(longitude, 5),
      terrain_m: toDecimals(ground, 2),
      height_m: height,
      units,
    })),
  );
  const values = scene.profiles.flatMap((profile) => heights.map((height) => valueAtHeight(profile, height)));
  return toCsv(rows, name, values);
}
