/** Amounts over an interval, from WRF's accumulators. */
import { addTimes, zeros } from '../../arrays.js';
import type { Probe } from '../../engine/plan.js';
import { DAY, HOUR } from '../../time/calendar.js';
import type { Values } from '../../time/statistics.js';
import { BUCKETS, FIELDS, type FieldName } from '../../wrf/fields/fields.js';
import { FULL_PRECISION, isLossy, leadingBit } from '../../wrf/fields/precision.js';
import type { Context } from './context.js';
import { beforeFall, type Recipe } from './record.js';
import type { Accumulation, Amounts, HostRead, Interval } from './reads.js';
import { addRise, blankLeaps, blankReturns, type Leeway, mostRiseOf } from './rises.js';

/**
 * WRF adds each step's amount to a float32, which rounds it to the total's last bit. Replays of a day at steps of 20 to
 * 120 s put the error of the daily mean rate at 0.06 to 0.09 of that bit over the step, where samples begin to compete.
 */
const WEAR = 0.08;
/** The difference of two values that were each rounded to a step is off by this share of it. */
const TWO_ROUNDINGS = Math.sqrt(2 / 12);
/** The errors of a mean rate that are worth a warning: in W m-2, and in kg m-2 s-1 (0.05 mm a day). */
export const NOTICEABLE = { energy: 1, water: 0.05 / DAY };

/** How finely a total resolves a rate. */
export interface Resolution {
  /** The rate that it may miss altogether over an interval, at a total of this size. */
  blindTo(total: number, seconds: number): number;
  /** The error of a mean rate over the period, at a total of this size. */
  errorAt(total: number): number;
  /** The size of total from which the error of a mean rate over the period exceeds `error`. Infinite if it never does. */
  wornFrom(error: number): number;
  /** The seconds of that period, and of a model step. */
  readonly span: number;
  readonly modelStep: number;
  /** It is packed or quantized. */
  readonly isCoarse: boolean;
  /** What is wrong with it from there on. */
  readonly flaw: string;
}

export function resolutionOf(context: Context, field: FieldName): Resolution {
  const precision = context.store.facts.stored.get(field)?.precision ?? FULL_PRECISION;
  // WRF's guide advises 6 s for each km of the grid.
  const modelStep = context.number('DT') || 0.006 * (context.number('DX') ?? 10_000);
  const largest = context.store.isEmptied(field) ? context.store.bucket(field) : Infinity;
  const span = isLossy(precision) ? context.span : DAY;
  const lastBit = 2 ** -FULL_PRECISION.bits;
  const storedBit = precision.bits < FULL_PRECISION.bits ? 2 ** -precision.bits : 0;
  const perLeadingBit = Math.hypot((WEAR * lastBit) / modelStep, (TWO_ROUNDINGS * storedBit) / span);
  const ofPacking = (TWO_ROUNDINGS * precision.step) / span;
  const leadOf = (total: number): number => leadingBit(Math.min(Math.abs(total), largest));
  return {
    span,
    modelStep,
    isCoarse: isLossy(precision),
    flaw: isLossy(precision)
      ? 'is stored too coarsely (packed or quantized)'
      : 'has grown so large that it rounds what is added',
    blindTo(total, seconds) {
      const lead = leadOf(total);
      return (lead * lastBit) / modelStep + (lead * storedBit + precision.step) / seconds;
    },
    errorAt: (total) => Math.sqrt((leadOf(total) * perLeadingBit) ** 2 + ofPacking ** 2),
    wornFrom(error) {
      const left = error ** 2 - ofPacking ** 2;
      if (left <= 0) return 0;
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

/** Schemes take back a little of their water at times. A fall of more than this many mm is no such dip. */
const DIP = 0.5;

function fallCause(context: Context, field: FieldName): string {
  const bucket = BUCKETS[field];
  if (bucket && !context.sources.has(`I_${field}` as FieldName) && context.number(bucket) !== -1)
    return `WRF empties it into a bucket: write I_${field} to the same stream, and give a wrfout or the attribute ${bucket}`;
  const nest =
    context.store.isEmptied(field) && context.number('FEEDBACK') ? 'a two-way nest fed its buckets back, ' : '';
  return `${nest}it was reset, a frame is damaged, or files of two simulations were joined`;
}

const underNest = (field: FieldName): string =>
  `under a two-way nest, the feedback spoils the buckets of ${field}, and the interval is missing: take those cells from the nest's own files`;

function countMissing(values: Values): number {
  let count = 0;
  for (let n = 0, end = values.length; n < end; n++) if (Number.isNaN(values[n])) count++;
  return count;
}

function clampAtZero(values: Float64Array): void {
  for (let n = 0, end = values.length; n < end; n++) if (values[n] < 0) values[n] = 0;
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

function leewayOf(context: Context, field: FieldName, signed: boolean): Leeway {
  const { step, bits } = context.store.facts.stored.get(field)?.precision ?? FULL_PRECISION;
  const filling = context.filling(field);
  return {
    signed,
    // A bucket's remainder is a float32 as large as the bucket.
    slack: step + 1e-6 * (1 + context.store.bucket(field)),
    share: Math.max(1e-6, 2 ** (1 - bits)),
    dip: hasKnownUnits(field) ? DIP : 0,
    falls: filling.is === 'filled' && filling.falls === true,
  };
}

/** Adds one total's rise to a sum, and reports what it finds. Returns true if it lowered the sum anywhere. */
type Term = (sum: Float64Array, interval: Interval) => boolean;

function termOf(context: Context, { key, field }: HostRead, { signed = false, quiet = false }: TotalOptions): Term {
  const leeway = leewayOf(context, field, signed);
  const wornFrom = quiet || !hasKnownUnits(field) ? Infinity : wornSize(context, field);
  const isNested = !quiet && context.store.isSpoiltByNest(field);
  const mostRise = quiet || context.filling(field).is === 'zero' ? undefined : mostRiseOf(field);
  const texts = {
    fell: `${field} falls in places, where the interval is missing. Most likely ${fallCause(context, field)}`,
    back: `${field} is false in a frame, so the interval after it is missing too`,
    worn: `${field} ${resolutionOf(context, field).flaw}, so small amounts are lost or come in lumps`,
  };
  return (sum, { start, end, seconds, report, keep }) => {
    const earlier = start.get(beforeFall(key));
    const before = start.get(key)!;
    const after = end.get(key) as Float64Array;
    const { fallen, dipped } = addRise(sum, before, after, leeway);
    const { blanked = 0, isDown = false } = earlier ? blankReturns(sum, [earlier, before, after], leeway) : {};
    const leaps = mostRise ? blankLeaps(sum, before, after, mostRise(seconds)) : 0;
    if (fallen > 0) keep?.(beforeFall(key), before);
    else if (earlier && isDown) keep?.(beforeFall(key), earlier);
    if (!quiet) {
      report?.({ text: texts.fell, values: fallen });
      report?.({ text: texts.back, values: blanked + leaps });
    }
    report?.({ text: texts.worn, values: countFrom(after, wornFrom) });
    if (isNested) report?.({ text: underNest(field), values: countMissing(after) });
    return dipped;
  };
}

/** The sum of some accumulators. */
export function accumulation(context: Context, fields: readonly FieldName[], options: TotalOptions = {}): Accumulation {
  const { store } = context;
  context.require(fields);
  const reads = fields.map((field) => context.read(field, true));
  const terms = reads.map((read) => termOf(context, read, options));
  const fillings = fields.map((field) => context.filling(field)).filter(({ is }) => is !== 'zero');
  const [only] = fillings;
  // Beside other terms, one that falls is a small part of the sum.
  if (fillings.length === 1 && only.is === 'filled' && only.falls && only.note) context.warn(only.note);
  const wears = (field: FieldName): boolean =>
    (!store.isEmptied(field) || store.isSpoiltByNest(field)) && context.filling(field).is !== 'zero';
  return {
    reads,
    amounts: { origin: "WRF's accumulators", kind: 'totals', wears: fields.some(wears) },
    rise(interval) {
      const sum = zeros(interval.end.get(reads[0].key)!.length, interval.arrays);
      if (terms.map((add) => add(sum, interval)).includes(true)) clampAtZero(sum);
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
