/** From `--time`, `--from`, `--to` and `--level` to records and a plane of a file. */
import { CordexError } from '../../errors.js';
import { checkTime } from '../../pipeline/session.js';
import { type LabelledAxis, periodLabel, unitsLabel } from '../labels.js';
import type { FieldFile } from './field-file.js';
import { datesOf } from './records.js';

export interface When {
  readonly time?: string;
  readonly from?: string;
  readonly to?: string;
}

/** The record at `time` or whose period holds it. Otherwise all that lie between `from` and `to`. */
export function chooseRecords({ variable: { name }, records }: FieldFile, { time, from, to }: When): number[] {
  if (!records) {
    if ((time ?? from ?? to) !== undefined)
      throw new CordexError('usage', `${name} is fixed, so a time does not apply.`);
    return [0];
  }
  const { calendar, periods } = records;
  const [at, first = -Infinity, last = Infinity] = [time, from, to].map((text) =>
    text === undefined ? undefined : checkTime(text, calendar),
  );
  const chosen = [...periods.keys()].filter((n) => {
    const { start, end } = periods[n];
    return at === undefined ? start >= first && end <= last : at === start || (at > start && at < end);
  });
  if (at === undefined && chosen.length > 0) return chosen;
  // The periods of a climatology overlap. In its first year, the last to have begun is that of the time's own month.
  if (chosen.length > 0) return chosen.slice(-1);
  const asked =
    time === undefined ? [from && `from ${from}`, to && `to ${to}`].filter(Boolean).join(' ') : `at ${time}`;
  const span = periodLabel(datesOf(records, 0).start, datesOf(records, periods.length - 1).end);
  throw new CordexError('usage', `${name} has no record ${asked}. Its ${periods.length} cover ${span}.`);
}

/** The index on each axis of a value of its coordinate. The first of each without any. */
export function chooseLevels(
  name: string,
  axes: readonly LabelledAxis[],
  wanted: readonly number[] | undefined,
): number[] {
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
