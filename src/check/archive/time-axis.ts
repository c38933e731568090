/** A file's time axis, in any of CF's units and calendars. */
import { LIMITS } from '../../limits.js';
import { type Dataset, readValues, textAttribute, type Variable } from '../../netcdf/dataset.js';
import { DAY, HOUR, parseDate } from '../../time/calendar.js';
import type { Period } from '../../time/periods.js';
import { quoted } from '../words.js';
import { type CfCalendar, cfCalendar, monthOf, monthStart, periodAround, stepOf, timeOf } from './calendars.js';

export interface TimeAxis {
  readonly calendar: CfCalendar;
  /** As the file has it. */
  readonly calendarName?: string;
  readonly units: string;
  /** Seconds since 1950. */
  readonly times: Float64Array;
  /** The start and the end of each record. */
  readonly bounds?: Float64Array;
}

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^nanoseconds?$/, 1e-9],
  [/^microseconds?$/, 1e-6],
  [/^milliseconds?$/, 1e-3],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, HOUR],
  [/^(d|days?)$/, DAY],
];

/** About 30,000 years. */
const FURTHEST = 1e12;

type Decoder = (value: number) => number;

/** The standard calendar is Julian before October 1582, where its 4th is followed by the Gregorian 15th. */
function epochOf(text: string, calendar: CfCalendar, isProleptic: boolean): number | undefined {
  const [, stamp = text, sign, hours = 0, minutes = 0] = /^(.+:[\d.]+) ?([+-])(\d\d?):?(\d\d)?$/.exec(text) ?? [];
  const date = parseDate(stamp);
  if (!date) return undefined;
  const zone = (sign === '-' ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * 60);
  const reform = { year: 1582, month: 10, day: 15, seconds: 0 };
  const time = timeOf(date, calendar) - zone;
  if (calendar !== 'standard' || isProleptic || time >= timeOf(reform, calendar)) return time;
  return timeOf(date, 'julian') - timeOf({ ...reform, day: 5 }, 'julian') + timeOf(reform, calendar) - zone;
}

function decoderOf(units: string, calendar: CfCalendar, isProleptic: boolean): Decoder | undefined {
  if (units === 'day as %Y%m%d.%f') {
    return (value) => {
      const date = {
        year: Math.floor(value / 1e4),
        month: Math.floor(value / 100) % 100,
        day: Math.floor(value) % 100,
      };
      return timeOf({ ...date, seconds: (value % 1) * DAY }, calendar);
    };
  }
  const [, unit, since] = /^(\w+) +since +(.+)$/i.exec(units) ?? [];
  const epoch = since ? epochOf(since, calendar, isProleptic) : undefined;
  if (epoch === undefined) return undefined;
  const seconds = UNITS.find(([pattern]) => pattern.test(unit.toLowerCase()))?.[1];
  if (seconds) return (value) => epoch + value * seconds;
  if (!/^(month|year)s?$/i.test(unit)) return undefined;
  // CDO means calendar months by these.
  const first = monthOf(epoch, calendar);
  const intoMonth = epoch - monthStart(first, calendar);
  return (value) => {
    const months = first + value * (/^y/i.test(unit) ? 12 : 1);
    const start = monthStart(Math.floor(months), calendar);
    return start + intoMonth + (months % 1) * (monthStart(Math.floor(months) + 1, calendar) - start);
  };
}

export function isTimeAxis({ name, attributes }: Variable): boolean {
  return /^time$/i.test(name) || attributes.axis === 'T' || / since /.test(textAttribute(attributes, 'units') ?? '');
}

/** Throws if it cannot be understood. */
export async function readTimeAxis(file: Dataset, time: Variable): Promise<TimeAxis> {
  const units = textAttribute(time.attributes, 'units') ?? '';
  const stated = textAttribute(time.attributes, 'calendar');
  const calendarName = stated ?? 'standard';
  const calendar = cfCalendar(calendarName);
  if (!calendar) throw new Error(`its calendar ${quoted(calendarName)} is not one of CF's`);
  const decode = decoderOf(units, calendar, /^proleptic/i.test(calendarName));
  if (!decode) throw new Error(`its time has the units ${quoted(units)}, and not such as "days since 1950-01-01"`);
  if (time.shape[0] > LIMITS.framesPerFile) throw new Error(`it has more than ${LIMITS.framesPerFile} records`);

  const read = async (variable: Variable, decoder: Decoder): Promise<Float64Array> => {
    const values = await readValues(file, variable);
    // Days since 1950 in float32 are good to a few minutes.
    const isCoarse =
      variable.type === 'float32' && Math.abs(decoder(values[0] * (1 + 2 ** -23)) - decoder(values[0])) > 1;
    const grain = isCoarse ? HOUR / 4 : 1;
    const times = values.map((value) => grain * Math.round(decoder(value) / grain));
    if (times.every((seconds) => Math.abs(seconds) < FURTHEST)) return times;
    throw new Error(`its ${variable.name} holds a missing or impossible time`);
  };
  const times = await read(time, decode);
  const ends = await file.variable(textAttribute(time.attributes, 'bounds') ?? `${time.name}_bnds`);
  if (!ends || String(ends.shape) !== `${times.length},2`) return { calendar, calendarName: stated, units, times };
  // xarray may give the bounds units of their own.
  const own = decoderOf(textAttribute(ends.attributes, 'units') ?? '', calendar, /^proleptic/i.test(calendarName));
  return { calendar, calendarName: stated, units, times, bounds: await read(ends, own ?? decode) };
}

/** The time that each record stands for. An instant starts and ends at once. */
export function periodsOf({ times, bounds, calendar }: TimeAxis, frequency: string, isInstant: boolean): Period[] {
  return Array.from(times, (time, n) => {
    if (isInstant) return { start: time, end: time };
    const start = bounds?.[2 * n] ?? time;
    const end = bounds?.[2 * n + 1] ?? time;
    return periodAround((start + end) / 2, frequency, calendar) ?? { start, end };
  });
}

/** The frequency that the records have, whatever the file says. Undefined if one record cannot tell. */
export function frequencyOf({ times, bounds }: TimeAxis): string | undefined {
  const steps = times.slice(1).map((time, n) => time - times[n]);
  const step = steps.length > 0 ? steps.sort()[(steps.length - 1) >> 1] : bounds && bounds[1] - bounds[0];
  if (!step) return undefined;
  const known = ['1hr', '3hr', '6hr', 'day', 'mon', 'sem', 'yr'];
  return known.find((frequency) => Math.abs(step / stepOf(frequency)! - 1) < 0.1) ?? 'native';
}
