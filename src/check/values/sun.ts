/** The shortwave fields against the sun's position, which shows a wrong time zone, date or place. */
import { nameParts } from '../../cordex/ranges.js';
import { daylight, type Sun, sunAt } from '../../physics/sun.js';
import { DAY, HOUR } from '../../time/calendar.js';
import type { Period } from '../../time/periods.js';
import { type CfCalendar, periodAround } from '../archive/calendars.js';
import { error, type Fault, warning } from '../findings.js';
import { amount, plural } from '../words.js';
import { worstText } from './bounds.js';
import { SUNLIT } from './habits.js';
import { Breaches, type History } from './history.js';
import type { CheckedRecord } from './records.js';

/** The sun is smooth, so a sample of the cells tells as much as all of them. */
const SAMPLES_A_SIDE = 8;
/** A model may keep its sun still for an hour, and may leave out the equation of time. */
const CLOCK_SLACK = 0.6 * HOUR;
/** In W m-2, for a sun that is a degree from ours. In a year of 360 days it may be five days off as well. */
const FLUX_SLACK = { usual: 30, shortYear: 70 };
/** For means over samples, and for the solar constant. */
const RELATIVE_SLACK = 0.05;
/** Of the sampled cells. Fewer may be slopes that face a low sun. */
const LEAST_SHARE = 0.1;
/** One record may be a cold start, or an eclipse. */
const FEWEST_RECORDS = 2;
/** How far from noon the day's light may be centred, and the days that tell. Cloud has a daily cycle of its own. */
const CENTRING: ReadonlyMap<string, { readonly seconds: number; readonly days: number }> = new Map(
  Object.entries({
    rsdt: { seconds: 0.7 * HOUR, days: 1 },
    rsdscs: { seconds: 0.7 * HOUR, days: 1 },
    rsds: { seconds: 0.8 * HOUR, days: 10 },
  }),
);

interface Spot {
  readonly cell: number;
  readonly longitude: number;
  readonly latitude: number;
}

function sunOf(time: number, calendar: CfCalendar): Sun {
  const { start, end } = periodAround(time, 'yr', calendar)!;
  return sunAt((365 * (time - start)) / (end - start), time - DAY * Math.floor(time / DAY));
}

/** A record as stretches of equal length, over each of which the sun keeps its declination. */
function sunsOf({ start, end }: Period, shift: number, calendar: CfCalendar): { suns: Sun[]; seconds: number } {
  const count = Math.max(1, Math.ceil((end - start) / (5 * DAY)));
  const length = (end - start) / count;
  const suns = Array.from({ length: count }, (_, n) => sunOf(start + (n + 0.5) * length + shift, calendar));
  return { suns, seconds: Math.min(length, DAY) };
}

/** The first harmonic of a daily cycle. */
class Cycle {
  private cosine = 0;
  private sine = 0;
  private total = 0;

  add(value: number, hourAngle: number): void {
    this.cosine += value * Math.cos(hourAngle);
    this.sine += value * Math.sin(hourAngle);
    this.total += value;
  }

  /** Seconds after another. NaN where the light hardly varies through the day, as at a pole. */
  lagBehind(other: Cycle): number {
    if (!(Math.hypot(other.cosine, other.sine) > 0.3 * other.total && this.total > 0.05 * other.total)) return NaN;
    const along = this.cosine * other.cosine + this.sine * other.sine;
    return (DAY * Math.atan2(this.sine * other.cosine - this.cosine * other.sine, along)) / (2 * Math.PI);
  }
}

export class SunWatcher {
  private readonly breaches = new Breaches();
  private readonly found = new Cycle();
  private readonly due = new Cycle();
  /** As of the last whole day. */
  private lag = NaN;

  private constructor(
    private readonly history: History,
    private readonly spots: readonly Spot[],
  ) {}

  /** Undefined for a series that the sun does not bound. Samples that are hours apart miss its course. */
  static of(history: History): SunWatcher | undefined {
    const { series, domain, hasUnits } = history;
    const { columns, rows, longitude, latitude } = domain.grid;
    const [{ outline, sampleStep = 0, calendar }] = series.files;
    const { variable } = series;
    const isSolar =
      nameParts(variable).base === variable && (SUNLIT.has(variable) || /^(rsdsdir|sund)$/.test(variable));
    if (!isSolar || !hasUnits || !calendar || sampleStep > HOUR) return undefined;
    if (!longitude || !latitude || outline.corners.length === 0) return undefined;
    if (variable === 'sund' && !/^(day|mon)$/.test(series.frequency)) return undefined;
    const spread = (count: number): number[] => [
      ...new Set(Array.from({ length: SAMPLES_A_SIDE }, (_, n) => Math.floor(((n + 0.5) * count) / SAMPLES_A_SIDE))),
    ];
    const cells = spread(rows).flatMap((row) => spread(columns).map((column) => row * columns + column));
    return new SunWatcher(
      history,
      cells.map((cell) => ({ cell, longitude: longitude[cell], latitude: latitude[cell] })),
    );
  }

  /** At each spot: the flux above the atmosphere, or for `sund` the seconds of daylight in a day. */
  private available(record: Period, shift: number): number[] {
    const { series, domain } = this.history;
    const { suns, seconds } = sunsOf(record, shift, domain.calendar);
    return this.spots.map(({ longitude, latitude }) => {
      let sum = 0;
      for (const sun of suns) {
        const { cosine, share } = daylight(sun, seconds, latitude, longitude);
        sum += share * (series.variable === 'sund' ? DAY : sun.irradiance * cosine);
      }
      return sum / suns.length;
    });
  }

  private slackAt(available: number): number {
    const { series, domain } = this.history;
    if (series.variable === 'sund') return 2 * CLOCK_SLACK + RELATIVE_SLACK * available;
    return (domain.calendar === '360_day' ? FLUX_SLACK.shortYear : FLUX_SLACK.usual) + RELATIVE_SLACK * available;
  }

  private followCycle(record: CheckedRecord, available: readonly number[]): void {
    const { starts, step, domain } = this.history;
    const { hourAngle } = sunOf((record.start + record.end) / 2, domain.calendar);
    this.spots.forEach(({ cell, longitude }, n) => {
      if (Number.isNaN(record.values[cell])) return;
      const angle = hourAngle + (longitude * Math.PI) / 180;
      this.found.add(record.values[cell], angle);
      this.due.add(available[n], angle);
    });
    if ((starts.length * step) % DAY === 0) this.lag = this.found.lagBehind(this.due);
  }

  /** Takes the record that the history took last. */
  see(record: CheckedRecord): void {
    const { series, step } = this.history;
    const onTime = this.available(record, 0);
    const shifted = step < DAY ? [-CLOCK_SLACK, CLOCK_SLACK].map((shift) => this.available(record, shift)) : [];
    if (step <= 3 * HOUR) this.followCycle(record, onTime);
    const excesses = this.spots.map(({ cell }, n) => {
      const range = [onTime, ...shifted].map((own) => own[n]);
      const above = record.values[cell] - Math.max(...range);
      const below = series.variable === 'rsdt' ? Math.min(...range) - record.values[cell] : -Infinity;
      return Math.max(above, below) - this.slackAt(onTime[n]) - record.entry.quantum;
    });
    const beyond = excesses.filter((excess) => excess > 0);
    if (beyond.length < LEAST_SHARE * excesses.length) return;
    const worst = excesses.indexOf(Math.max(...beyond));
    const { cell } = this.spots[worst];
    this.breaches.add(record, beyond.length, excesses[worst], cell, [record.values[cell], onTime[worst]]);
  }

  faults(): Fault[] {
    const { history, breaches, lag } = this;
    const { series, step, starts, units } = history;
    const centring = CENTRING.get(series.variable);
    if (centring && starts.length * step >= centring.days * DAY && Math.abs(lag) > centring.seconds) {
      const side = `${amount(Math.abs(lag) / HOUR, 'h', 2)} ${lag > 0 ? 'after' : 'before'}`;
      const message = `The day's light is centred ${side} the sun's noon. Are the times UTC, and in the middle of their intervals?`;
      return [(Math.abs(lag) > 2 * centring.seconds ? error : warning)('sun', message)];
    }
    if (!breaches.worst || breaches.records < FEWEST_RECORDS) return [];
    const [found, due] = breaches.worst.shown.map((value) => amount(value, units, 3));
    const limit = series.variable === 'sund' ? `the sun is up for ${due}` : `the top of the atmosphere gets ${due}`;
    const rule = `The values do not fit the sun's position in ${plural(breaches.records, 'record')}.`;
    const message = `${rule} The worst is ${found} where ${limit}, ${worstText(breaches, history)}.`;
    const isGrave = (step < DAY || series.variable === 'rsdt') && breaches.worst.excess > 5 * FLUX_SLACK.usual;
    return [(isGrave ? error : warning)('sun', message, breaches.worst.start)];
  }
}
