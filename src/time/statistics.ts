/** Values at frames become values over periods, in float64. A stage's state is plain data, so it can be saved. */
import type { Calendar } from './calendar.js';
import { periodAt, type PeriodKind } from './periods.js';

export type Values = Float32Array | Float64Array;

export interface Reduction {
  /** `histogram` takes each value as a bin's number, and gives the seconds spent in each of `bins`. */
  readonly how: 'mean' | 'min' | 'max' | 'sum' | 'histogram';
  readonly bins?: number;
  /** A total with a hole in it is missing. Otherwise a cell uses the samples at which it is defined. */
  readonly total?: boolean;
  /** Months and seasons are sums of the days, not means. */
  readonly sumsOverDays?: boolean;
  /** The samples are first averaged over clock hours, or summed over a moving window of these seconds. */
  readonly hourly?: boolean;
  readonly window?: number;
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
}

export interface Stage<State = unknown> {
  state?: State;
  /** Returns a sample once one is complete. A period with a gap never is. */
  push(sample: Sample): Sample | undefined;
}

interface OpenPeriod {
  readonly start: number;
  /** How far the samples reach without a gap. */
  reached: number;
  weight: number;
  readonly values: Values;
  /** The weight that each cell missed, from the first missing sample on. */
  missed?: Float64Array;
  best?: Float64Array;
}

function addToMean(open: OpenPeriod, { values, weight }: Sample): void {
  const sums = open.values;
  for (let n = 0; n < values.length; n++) {
    const value = values[n];
    if (value === value) sums[n] += weight * value;
    else (open.missed ??= new Float64Array(values.length))[n] += weight;
  }
}

function addToSum({ values: sums }: OpenPeriod, values: Values, weight: number): void {
  for (let n = 0; n < values.length; n++) sums[n] += weight * values[n];
}

function addToExtreme(open: OpenPeriod, { values, leader }: Sample, sign: number, total: boolean): void {
  const [kept, deciding] = [open.values, leader ?? values];
  const best = (open.best ??= new Float64Array(values.length).fill(-Infinity));
  for (let n = 0; n < values.length; n++) {
    const rank = sign * deciding[n];
    if (rank > best[n] || (total && rank !== rank)) {
      best[n] = rank;
      kept[n] = values[n];
    }
  }
}

function addToHistogram({ values: seconds }: OpenPeriod, { values, start, end }: Sample): void {
  for (let n = 0; n < values.length; n++) {
    if (!Number.isNaN(values[n])) seconds[values[n] * values.length + n] += end - start;
    else for (let at = n; at < seconds.length; at += values.length) seconds[at] = NaN;
  }
}

export class PeriodStage implements Stage<OpenPeriod> {
  state?: OpenPeriod;

  constructor(
    private readonly kind: PeriodKind,
    private readonly calendar: Calendar,
    private readonly reduction: Reduction,
  ) {}

  push(sample: Sample): Sample | undefined {
    const { how, bins = 1, total = false } = this.reduction;
    const { start, end } = periodAt(sample.start, this.kind, this.calendar);
    if (sample.start === start) {
      // Whole seconds are exact in float32 for longer than a season, and histograms are large.
      const values = new (how === 'histogram' ? Float32Array : Float64Array)(bins * sample.values.length);
      this.state = {
        start,
        reached: start,
        weight: 0,
        values: how === 'min' || how === 'max' ? values.fill(NaN) : values,
      };
    }
    const open = this.state;
    if (open?.start !== start || open.reached !== sample.start) return (this.state = undefined);

    if (how === 'histogram') addToHistogram(open, sample);
    else if (how === 'min' || how === 'max') addToExtreme(open, sample, how === 'min' ? -1 : 1, total);
    else if (how === 'sum' || total) addToSum(open, sample.values, how === 'sum' ? 1 : sample.weight);
    else addToMean(open, sample);
    open.reached = sample.end;
    open.weight += sample.weight;
    if (open.reached < end) return undefined;

    this.state = undefined;
    const { values, weight, missed } = open;
    for (let n = 0; how === 'mean' && n < values.length; n++) values[n] /= weight - (missed ? missed[n] : 0);
    return { start, end, values, weight };
  }
}

/** Gives each sample the sum over the window that ends with it. */
export class MovingSum implements Stage<Sample[]> {
  state?: Sample[];

  constructor(private readonly window: number) {}

  push(sample: Sample): Sample | undefined {
    const recent = this.state?.at(-1)?.end === sample.start ? this.state : [];
    this.state = [...recent, sample].filter(({ start }) => start >= sample.end - this.window);
    if (this.state[0].start !== sample.end - this.window) return undefined;
    const sums = new Float64Array(sample.values.length);
    for (const { values } of this.state) for (let n = 0; n < sums.length; n++) sums[n] += values[n];
    return { ...sample, values: sums };
  }
}
