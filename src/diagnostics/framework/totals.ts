/** Amounts over an interval, from WRF's accumulators. */
import { addTimes, zeros } from '../../arrays.js';
import type { Probe } from '../../engine/plan.js';
import { DAY, HOUR } from '../../time/calendar.js';
import type { Values } from '../../time/statistics.js';
import { BUCKETS, FIELDS, type FieldName } from '../../wrf/fields/fields.js';
import { FULL_PRECISION, isLossy, leadingBit } from '../../wrf/fields/precision.js';
import type { Context } from './context.js';
import type { Accumulation, Amounts, Interval, Recipe } from './record.js';

/**
 * WRF adds each step's amount to a float32, which rounds it to the total's last bit. Replays of a day at steps of 20 to
 * 120 s put the error of the daily mean rate at 0.06 to 0.09 of that bit over the step, where samples begin to compete.
 */
const WEAR = 0.08;
/** The difference of two values that were each rounded to a step is off by this share of it. */
const TWO_ROUNDINGS = Math.sqrt(2 / 12);
/** The errors of a mean rate that are worth a warning: in W m-2, and in kg m-2 s-1 (0.05 mm a day). */
const NOTICEABLE = { energy: 1, water: 0.05 / DAY };

/** How finely a total resolves a rate. */
export interface Resolution {
  /** The rate that it may miss altogether over an interval, at a total of this size. */
  blindTo(total: number, seconds: number): number;
  /** The size of total from which the error of a mean rate over the period exceeds `error`. Infinite if it never does. */
  wornFrom(error: number): number;
  /** The seconds of that period. */
  readonly span: number;
  /** What is wrong with it from there on. */
  readonly flaw: string;
}

export function resolutionOf(context: Context, field: FieldName): Resolution {
  const precision = context.store.facts.stored.get(field)?.precision ?? FULL_PRECISION;
  // WRF's guide advises 6 s for each km of the grid.
  const modelStep = context.number('DT') || 0.006 * (context.number('DX') ?? 10_000);
  const largest = context.store.bucket(field) || Infinity;
  const span = isLossy(precision) ? context.span : DAY;
  const lastBit = 2 ** -FULL_PRECISION.bits;
  const storedBit = precision.bits < FULL_PRECISION.bits ? 2 ** -precision.bits : 0;
  return {
    span,
    flaw: isLossy(precision)
      ? 'is stored too coarsely (packed or quantized)'
      : 'has grown so large that it rounds what is added',
    blindTo(total, seconds) {
      const lead = leadingBit(Math.min(Math.abs(total), largest));
      return (lead * lastBit) / modelStep + (lead * storedBit + precision.step) / seconds;
    },
    wornFrom(error) {
      const left = error ** 2 - ((TWO_ROUNDINGS * precision.step) / span) ** 2;
      if (left <= 0) return 0;
      const perLeadingBit = Math.hypot((WEAR * lastBit) / modelStep, (TWO_ROUNDINGS * storedBit) / span);
      const size = 2 ** Math.ceil(Math.log2(Math.sqrt(left) / perLeadingBit));
      return size < largest ? size : Infinity;
    },
  };
}

/** The size from which a total of water or energy gives rates that are noticeably wrong. Infinite if it never gets there. */
export function wornSize(context: Context, field: FieldName): number {
  const { wornFrom, span } = resolutionOf(context, field);
  const isEnergy = /^AC(LHF|HFX|[SL]W)/.test(field);
  // Over an hour a larger error is as harmless as a small one over a day.
  return wornFrom(NOTICEABLE[isEnergy ? 'energy' : 'water'] * Math.sqrt(DAY / Math.max(span, HOUR)));
}

function fallCause(context: Context, field: FieldName): string {
  const uncounted = BUCKETS[field] !== undefined && !context.sources.has(`I_${field}` as FieldName);
  const cause = uncounted
    ? `WRF empties it into a bucket: write I_${field} to the same stream, and give a wrfout or the attribute ${BUCKETS[field]}`
    : 'it was reset, or files of two simulations were joined';
  return `${field} falls in places, where the interval is missing. Most likely ${cause}`;
}

/**
 * Adds one total's rise to `sum`, and returns the number of cells where it fell. Unless it is `signed`, a fall within
 * round-off is zero, and a larger one is missing: it was reset. So was any that returns to exactly zero.
 */
function addRise(
  sum: Float64Array,
  before: Float64Array,
  after: Float64Array,
  signed: boolean,
  slack: number,
  share: number,
): number {
  let fallen = 0;
  for (let n = 0, end = sum.length; n < end; n++) {
    const rise = after[n] - before[n];
    const zeroed = after[n] === 0 && Math.abs(rise) > slack;
    if (!zeroed && (signed || !(rise < 0))) sum[n] += rise;
    else if (zeroed || rise < -slack - share * Math.abs(before[n])) {
      sum[n] = NaN;
      fallen++;
    }
  }
  return fallen;
}

function countFrom(values: Float64Array, size: number): number {
  let count = 0;
  for (let n = 0, end = size < Infinity ? values.length : 0; n < end; n++) if (Math.abs(values[n]) >= size) count++;
  return count;
}

/** Counts of flashes and the user's own totals are neither water nor energy, so what error matters is unknown. */
const hasKnownUnits = (field: string): boolean => Object.hasOwn(FIELDS, field) && !field.endsWith('COUNT');

export interface TotalOptions {
  /** True if the total may fall, as that of a heat flux does. */
  readonly signed?: boolean;
  /** True if the caller looks after wear and resets itself. */
  readonly quiet?: boolean;
}

/** The sum of some accumulators. */
export function accumulation(
  context: Context,
  fields: readonly FieldName[],
  { signed = false, quiet = false }: TotalOptions = {},
): Accumulation {
  context.require(fields);
  const terms = fields.map((field) => {
    const { step, bits } = context.store.facts.stored.get(field)?.precision ?? FULL_PRECISION;
    const bucket = context.store.bucket(field);
    const { flaw } = resolutionOf(context, field);
    return {
      read: context.read(field, true),
      // A bucket's remainder is a float32 as large as the bucket.
      slack: step + 1e-6 * (1 + bucket),
      share: Math.max(1e-6, 2 ** (1 - bits)),
      wornFrom: quiet || !hasKnownUnits(field) ? Infinity : wornSize(context, field),
      worn: `${field} ${flaw}, so small amounts are lost or come in lumps`,
      fell: fallCause(context, field),
    };
  });
  return {
    reads: terms.map(({ read }) => read),
    amounts: {
      origin: "WRF's accumulators",
      kind: 'totals',
      wears: fields.some((field) => context.store.bucket(field) === 0 && context.filling(field).is !== 'zero'),
    },
    rise({ start, end, report, arrays }) {
      const sum = zeros(end.get(terms[0].read.key)!.length, arrays);
      for (const { read, slack, share, wornFrom, worn, fell } of terms) {
        const after = end.get(read.key) as Float64Array;
        const fallen = addRise(sum, start.get(read.key) as Float64Array, after, signed, slack, share);
        if (!quiet) report?.({ text: fell, values: fallen });
        report?.({ text: worn, values: countFrom(after, wornFrom) });
      }
      return sum;
    },
  };
}

/** Fields that hold the amount of the interval that ends at their frame. `perSecond` ones hold its mean rate. */
export function amountsAtEnd(
  context: Context,
  fields: readonly FieldName[],
  amounts: Omit<Amounts, 'kind'>,
  perSecond: boolean = false,
): Accumulation {
  context.require(fields);
  const reads = fields.map((field) => context.read(field, false));
  return {
    reads,
    amounts: { ...amounts, kind: 'interval' },
    rise({ end, seconds, nominalSeconds, report, arrays }: Interval) {
      const sum = zeros(end.get(reads[0].key)!.length, arrays);
      if (nominalSeconds !== (amounts.seconds ?? nominalSeconds)) {
        report?.({
          text: `${fields[0]} does not cover some intervals between frames, which are missing`,
          values: sum.length,
        });
        return sum.fill(NaN);
      }
      const factor = perSecond ? seconds : 1;
      for (const { key } of reads) addTimes(sum, factor, end.get(key)!);
      return sum;
    },
  };
}

/** The amount of each interval. */
export function amount({ reads, amounts, rise }: Accumulation): Recipe {
  return {
    sampling: 'interval',
    reads,
    atEnd: amounts.kind === 'interval' ? reads.map(({ key }) => key) : [],
    exact: true,
    amounts,
    reduction: { how: 'sum', total: true },
    value: rise,
  };
}

function multiply(values: Float64Array, factor: number): void {
  for (let n = 0, end = values.length; n < end; n++) values[n] *= factor;
}

function blankOut(values: Float64Array, mask: Values): void {
  for (let n = 0, end = values.length; n < end; n++) if (Number.isNaN(mask[n])) values[n] = NaN;
}

/** The exact mean rate over each interval, times `scale`. Where a `mask` is missing, so is the rate. */
export function rate(source: Accumulation, scale: number = 1, mask?: Probe): Recipe {
  const plain = amount(source);
  return {
    ...plain,
    reads: mask ? [...plain.reads, mask] : plain.reads,
    atEnd: mask ? [...plain.atEnd!, mask.key] : plain.atEnd,
    reduction: { how: 'mean', total: true },
    value(interval) {
      const values = source.rise(interval);
      multiply(values, scale / interval.seconds);
      if (mask) blankOut(values, interval.end.get(mask.key)!);
      return values;
    },
  };
}
