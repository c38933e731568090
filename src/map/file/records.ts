/** The instants or the periods of a CF file's records. */
import { type Dataset, readValues, textAttribute, type Variable } from '../../netcdf/dataset.js';
import { type Calendar, formatTime } from '../../time/calendar.js';
import type { Period } from '../../time/periods.js';
import { calendarNamed, readTimes } from '../../wrf/files/times.js';

export interface MapRecords {
  readonly calendar: Calendar;
  /** The start and the end are the same for an instant. */
  readonly periods: readonly Period[];
}

const SECONDS: Readonly<Record<string, number>> = { second: 1, minute: 60, hour: 3600, day: 86_400 };
const unitsOf = ({ attributes }: Variable): string => textAttribute(attributes, 'units') ?? '';
const unitOf = (time: Variable): string | undefined => /^(second|minute|hour|day)s? since /.exec(unitsOf(time))?.[1];

export const isTimeAxis = (variable: Variable): boolean =>
  unitOf(variable) !== undefined || unitsOf(variable).startsWith('day as ');

export async function readRecords(dataset: Dataset, time: Variable): Promise<MapRecords> {
  const calendar = calendarNamed(textAttribute(time.attributes, 'calendar')) ?? 'standard';
  // The axis may have any name.
  const withAxis: Dataset = Object.assign(Object.create(dataset), {
    variable: async (name: string) => (name === 'time' ? time : undefined),
    read: dataset.read.bind(dataset),
  });
  const times = await readTimes(withAxis, calendar);
  if (!times) throw new Error(`its times are in "${unitsOf(time)}", which has no date to count from`);
  const boundsName = textAttribute(time.attributes, 'bounds') ?? textAttribute(time.attributes, 'climatology');
  const bounds = await dataset.variable(boundsName ?? '');
  const unit = unitOf(time);
  if (!bounds || !unit) return { calendar, periods: times.map((at) => ({ start: at, end: at })) };
  const middles = await readValues(dataset, time);
  const ends = await readValues(dataset, bounds);
  const periods = times.map((at, n) => {
    const [start, end] = [2 * n, 2 * n + 1].map((side) => at + Math.round((ends[side] - middles[n]) * SECONDS[unit]));
    return { start, end };
  });
  return { calendar, periods };
}

export const datesOf = ({ calendar, periods }: MapRecords, record: number): { start: string; end: string } => ({
  start: formatTime(periods[record].start, calendar),
  end: formatTime(periods[record].end, calendar),
});
