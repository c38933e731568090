/** From `--time` and `--level` to a record and a plane of a file. */
import { CordexError } from '../../errors.js';
import { readValues, textAttribute } from '../../netcdf/dataset.js';
import { checkTime } from '../../pipeline/session.js';
import { type Calendar, formatTime } from '../../time/calendar.js';
import type { Period } from '../../time/periods.js';
import { calendarNamed, readTimes } from '../../wrf/files/times.js';
import { type Axis, periodLabel, unitsLabel } from '../labels.js';
import type { OutputFile } from './output-file.js';

export interface ChosenRecord {
  readonly index: number;
  /** Absent for a fixed field. */
  readonly period?: { readonly start: string; readonly end: string };
}

const SECONDS: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400 };

async function readPeriods({ dataset, time }: OutputFile, calendar: Calendar): Promise<Period[]> {
  const times = await readTimes(dataset, calendar);
  if (!times) throw new Error('its time axis has no CF units');
  const bounds = await dataset.variable(textAttribute(time!.attributes, 'bounds') ?? '');
  const unit = /^(\w)\w+ since/.exec(textAttribute(time!.attributes, 'units') ?? '')?.[1];
  if (!bounds || !unit) return times.map((at) => ({ start: at, end: at }));
  const [middles, ends] = [await readValues(dataset, time!), await readValues(dataset, bounds)];
  return times.map((at, n) => {
    const [start, end] = [0, 1].map((side) => at + Math.round((ends[2 * n + side] - middles[n]) * SECONDS[unit]));
    return { start, end };
  });
}

/** The record at a time, or whose period holds it. The first without one. */
export async function chooseRecord(file: OutputFile, text: string | undefined): Promise<ChosenRecord> {
  const { name } = file.variable;
  if (!file.time) {
    if (text !== undefined) throw new CordexError('usage', `${name} is fixed, so --time does not apply.`);
    return { index: 0 };
  }
  const calendar = calendarNamed(textAttribute(file.time.attributes, 'calendar')) ?? 'standard';
  const periods = await readPeriods(file, calendar);
  const time = text === undefined ? periods[0].start : checkTime(text, calendar);
  const format = (at: number): string => formatTime(at, calendar);
  const index = periods.findIndex(({ start, end }) => time === start || (time > start && time < end));
  if (index >= 0) return { index, period: { start: format(periods[index].start), end: format(periods[index].end) } };
  const span = periodLabel(format(periods[0].start), format(periods.at(-1)!.end));
  throw new CordexError('usage', `${name} has no record at ${text}. Its ${periods.length} cover ${span}.`);
}

/** The index on each axis of a value of its coordinate. The first of each without any. */
export function chooseLevels(name: string, axes: readonly Axis[], wanted: readonly number[] | undefined): number[] {
  if (!wanted) return axes.map(() => 0);
  if (axes.length === 0) throw new CordexError('usage', `${name} has one level, so --level does not apply.`);
  if (wanted.length !== axes.length) {
    const names = axes.map((axis) => axis.name).join(', ');
    throw new CordexError('usage', `--level takes one value for each axis of ${name}: ${names}.`);
  }
  return axes.map((axis, n) => {
    const index = axis.values.findIndex((value) => Math.abs(value - wanted[n]) <= 1e-5 * Math.abs(value));
    if (index >= 0) return index;
    const units = unitsLabel(axis.attributes.units);
    const known = axis.values.map((value) => Number(value.toPrecision(6))).join(', ');
    throw new CordexError(
      'usage',
      `${axis.name} has no level ${wanted[n]}, only ${known}${units ? ` (${units})` : ''}.`,
    );
  });
}
