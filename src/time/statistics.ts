/** Values at frames become values over periods. */
import { addTimes, type Arrays, asFloat32, zeros } from '../arrays.js';
import type { Crew } from '../workers.js';
import type { AccumulatorSetup, AccumulatorTask, Method, Sums, Values } from './accumulator.js';
import type { Calendar } from './calendar.js';
import { periodAt, type PeriodKind } from './periods.js';

export type { Values };

export interface Reduction extends Method {
  /** Months and seasons are sums of the days, not means. */
  readonly sumsOverDays?: boolean;
  /** The samples are first averaged over clock hours, or summed over a moving window of these seconds. */
  readonly hourly?: boolean;
  readonly window?: number;
  /** The values are 10 log10 of what is averaged. */
  readonly decibels?: boolean;
  /** The sample at the start of a period is left out. */
  readonly skipsFirst?: boolean;
}

/** Values that stand for the time from `start` to `end`. */
export interface Sample {
  readonly start: number;
  readonly end: number;
  readonly values: Values;
  /** In a mean: the seconds that the model really ran. */
  readonly weight: number;
  /** For a maximum: the values that decide. */
  readonly leader?: Values;
  /** What the checks of the data found in it. */
  readonly doubts?: readonly string[];
  /** It moves the end of the sample before it, forward or back, as the next frame came at another time than expected. */
  readonly amends?: boolean;
}

type Accumulator = Crew<AccumulatorTask, Sums | undefined>;
export type OpenAccumulator = (setup: AccumulatorSetup) => Accumulator;

export interface OpenPeriod extends Partial<Sums> {
  readonly start: number;
  /** How far the samples reach without a gap. */
  reached: number;
  weight: number;
  doubts?: readonly string[];
  /** It has the sums, which are members of the period only in a saved state. */
  accumulator?: Accumulator;
}

/** What each stage of a variable has gathered, by the stage's name. It outlasts a pass. */
export type OpenPeriods = Record<string, OpenPeriod | Sample[] | undefined>;

export function joinDoubts(...lists: (readonly string[] | undefined)[]): readonly string[] | undefined {
  const all = lists.flatMap((list) => list ?? []);
  return all.length > 0 ? [...new Set(all)] : undefined;
}

/** The open periods as plain data. */
export async function savePeriods(periods: OpenPeriods): Promise<OpenPeriods> {
  const saved = Object.entries(periods).map(async ([name, open]) => {
    if (!open || Array.isArray(open)) return [name, open];
    const { accumulator, ...rest } = open;
    return [name, { ...rest, ...(await accumulator?.run({ save: true })) }];
  });
  return Object.fromEntries(await Promise.all(saved));
}

export function dropPeriods(periods: OpenPeriods): void {
  for (const open of Object.values(periods)) if (!Array.isArray(open)) open?.accumulator?.close();
}

export class PeriodStage {
  constructor(
    private readonly kind: PeriodKind,
    private readonly calendar: Calendar,
    private readonly reduction: Reduction,
    private readonly open: OpenAccumulator,
    /** Its open period is `periods[name]`. */
    private readonly periods: OpenPeriods,
    private readonly name: string = kind,
  ) {}

  private get period(): OpenPeriod | undefined {
    return this.periods[this.name] as OpenPeriod | undefined;
  }

  /** Gives up the open period, which has a gap. */
  abandon(): undefined {
    this.period?.accumulator?.close();
    return (this.periods[this.name] = undefined);
  }

  /** Returns the period once it is complete. One with a gap never is. */
  async push(sample: Sample, arrays: Arrays): Promise<Sample | undefined> {
    const { how, bins = 1, rounds, skipsFirst } = this.reduction;
    const { start, end } = periodAt(sample.amends ? sample.start - 1 : sample.start, this.kind, this.calendar);
    const first = sample.start === start && !sample.amends;
    if (first) {
      this.abandon();
      // An hour of an hourly stream needs no adding, and so no trip to another thread.
      if (sample.end === end && rounds && (how === 'mean' || how === 'sum') && !skipsFirst) {
        const { weight, doubts, values } = sample;
        return { start, end, weight, doubts, values: asFloat32(values, arrays) };
      }
      this.periods[this.name] = { start, reached: start, weight: 0 };
    }
    const { period } = this;
    if (period?.start !== start || period.reached !== sample.start || sample.end > end) return this.abandon();

    const accumulator = this.accumulatorOf(period, sample.values.length);
    const weight = how === 'histogram' ? sample.end - sample.start : sample.weight;
    const add = first && skipsFirst ? undefined : { values: sample.values, weight, leader: sample.leader };
    period.reached = sample.end;
    period.weight += sample.weight;
    period.doubts = joinDoubts(period.doubts, sample.doubts);
    if (period.reached < end) return void (await accumulator.run({ add }));

    this.periods[this.name] = undefined;
    const length = sample.values.length * (how === 'histogram' ? bins : 1);
    const result = rounds || how === 'histogram' ? arrays.float32(length) : arrays.float64(length);
    await accumulator.run({ add, close: { weight: period.weight, result } }).finally(() => accumulator.close());
    return { start, end, weight: period.weight, doubts: period.doubts, values: result };
  }

  /** It takes over the sums of a period that was saved. */
  private accumulatorOf(period: OpenPeriod, cells: number): Accumulator {
    if (!period.accumulator) {
      const { values, missed, best } = period;
      period.accumulator = this.open({ method: this.reduction, cells, saved: values && { values, missed, best } });
      Object.assign(period, { values: undefined, missed: undefined, best: undefined });
    }
    return period.accumulator;
  }
}

/** The sample with the sum over the window that ends with it. `periods.before` keeps the samples within the window. */
export function movingSum(periods: OpenPeriods, window: number, sample: Sample, arrays?: Arrays): Sample | undefined {
  const kept = periods.before as Sample[] | undefined;
  const recent = kept?.at(-1)?.end === sample.start ? kept : [];
  const within = [...recent, sample].filter(({ start }) => start >= sample.end - window);
  periods.before = within;
  if (within[0]?.start !== sample.end - window) return undefined;
  const sums = zeros(sample.values.length, arrays);
  for (const { values } of within) addTimes(sums, 1, values);
  return { ...sample, values: sums, doubts: joinDoubts(...within.map(({ doubts }) => doubts)) };
}
