/** A flux from its accumulator, held against its samples. Each cell and interval takes the better of the two. */
import { DAY, HOUR } from '../../time/calendar.js';
import type { Values } from '../../time/statistics.js';
import type { Context } from './context.js';
import type { CheckedTotal, Recipe } from './record.js';
import type { Interval } from './reads.js';
import { errorFactor, sampleErrorOf } from './sample-error.js';
import { accumulation, NOTICEABLE, rate, resolutionOf } from './totals.js';

/** A flux of this many W m-2 at both ends of an interval cannot add up to exactly nothing. */
const CLEARLY_FLOWING = 30;
/** An hourly total that lies this share outside the range of its two samples, over this many cells of this mean flux, is false. */
const DISAGREEMENT = { share: 0.6, cells: 100, flux: 100 };

/** In W m-2. */
const USUAL_FLUX = 100;

/** An interval of a total, and the samples at its ends. */
interface Evidence {
  readonly rates: Float64Array;
  readonly totals: Float64Array;
  readonly first: Values;
  readonly last: Values;
}

/** A radiation sample holds for all of `radt` before it, so a sound total may equal either sample, as it does at dawn. */
function disagrees({ rates, first, last }: Evidence, watt: number): boolean {
  let difference = 0;
  let size = 0;
  let cells = 0;
  // A part of the cells is enough. The stride is odd, so that it does not follow the columns.
  for (let n = 0, stride = 1 + 2 * Math.floor(rates.length / 4000); n < rates.length; n += stride) {
    const sampled = (first[n] + last[n]) / 2;
    const outside = Math.max(Math.abs(rates[n] - sampled) - Math.abs(last[n] - sampled), 0);
    if (Number.isNaN(outside)) continue;
    difference += outside ** 2;
    size += sampled ** 2;
    cells++;
  }
  const flowing = size > cells * (DISAGREEMENT.flux * watt) ** 2;
  return cells >= DISAGREEMENT.cells && flowing && difference > DISAGREEMENT.share ** 2 * size;
}

/** True if the total stands still in most of the cells that have a flux. */
function isMostlyStill({ rates, last }: Evidence): boolean {
  let balance = 0;
  for (let n = 0; n < rates.length; n++) if (Math.abs(last[n]) > 0) balance += rates[n] === 0 ? 1 : -1;
  return balance > 0;
}

/**
 * Tells whether the samples prove that a total should have moved in a cell where it stood still. The first sample alone
 * never does: it is of a step before the interval, and at dusk of a sun that has set since.
 */
function proofOfFlow(
  context: Context,
  check: CheckedTotal,
): (evidence: Evidence, seconds: number) => (n: number) => boolean {
  const { total, sample, signed, scale, watt } = check;
  const { blindTo, modelStep } = resolutionOf(context, total);
  // SWDOWN may follow the sun between radiation steps, which ACSWDNB does not.
  const isAdded = signed || total === `AC${sample}`;
  return (evidence, seconds) => {
    const { totals, first, last } = evidence;
    const isSeen = (flux: number, n: number, over: number): boolean =>
      flux > 2 * scale * blindTo(totals[n], over) + 1e-3 * watt;
    let isWidespread: boolean | undefined;
    return (n) => {
      const steady = first[n] * last[n] > 0 ? Math.min(Math.abs(first[n]), Math.abs(last[n])) : 0;
      if (steady > CLEARLY_FLOWING * watt && isSeen(steady, n, seconds)) return true;
      if (!(isAdded || steady > 0) || !isSeen(Math.abs(last[n]), n, modelStep)) return false;
      // In one cell of many thousands, a flux that changes its sign adds up to less than the total's last bit.
      return !signed || totals[n] === 0 || (isWidespread ??= isMostlyStill(evidence));
    };
  };
}

/** The first cell from `from` on whose total may have to give way to the samples, or the number of cells. */
function nextDoubtful(from: number, { rates, totals, last }: Evidence, worn: number, isLake?: Values): number {
  let n = from;
  for (const end = rates.length; n < end; n++) {
    const isPlain = Math.abs(rates[n]) > 0 || (rates[n] === 0 && last[n] === 0);
    if (!isPlain || Math.abs(totals[n]) >= worn || (isLake && isLake[n] > 0.5)) break;
  }
  return n;
}

const REASONS = ['worn', 'slightly', 'still', 'lost', 'lake', 'contradicted'] as const;
const [WORN, SLIGHTLY_WORN, STILL, LOST, LAKE, CONTRADICTED] = REASONS.keys();

export function checkedRate(context: Context, check: CheckedTotal): Recipe {
  const { total, sample, signed, scale, watt } = check;
  const plain = rate(accumulation(context, [total], { signed, quiet: true }), scale);
  const samples = context.witness(sample);
  const { errorAt, wornFrom, flaw, span, isCoarse } = resolutionOf(context, total);
  const sampleError = sampleErrorOf(total);
  // The roundings of a coarse total cancel over a period only if all its intervals take the total.
  const hourlyError = isCoarse ? () => sampleError.hourly(USUAL_FLUX) : sampleError.hourly;
  const proofFrom = proofOfFlow(context, check);
  const filling = context.filling(total);
  const missesLakes = filling.is === 'filled' && filling.except === 'lakes';
  const lakes = missesLakes && context.has('LAKEMASK') ? context.read('LAKEMASK', false) : undefined;
  if (missesLakes && !lakes)
    context.warn(`${total} misses the lake model's fluxes, and the input has no LAKEMASK to find them`);
  const texts = {
    worn: `${total} ${flaw}`,
    slightly: `${total} ${flaw}, if by less than ${NOTICEABLE.energy} W m-2`,
    still: `${total} stands still while its flux does not`,
    lost: context.store.isSpoiltByNest(total)
      ? `the feedback of a two-way nest spoils the buckets of ${total}`
      : `${total} is reset or missing`,
    lake: `${total} misses the lake model's fluxes`,
    contradicted: `${total} disagrees with its flux`,
  };

  function value(interval: Interval): Float64Array {
    const { start, end, seconds, nominalSeconds } = interval;
    const rates = plain.value(interval) as Float64Array;
    const totals = end.get(total) as Float64Array;
    const first = start.get(samples.key)!;
    const last = end.get(samples.key)!;
    const evidence = { rates, totals, first, last };
    const isLake = lakes && end.get(lakes.key)!;
    const factor = errorFactor(sampleError, nominalSeconds, span);
    const worn = wornFrom((factor * hourlyError(0) * watt) / scale);
    const contradicted = nominalSeconds <= HOUR && disagrees(evidence, watt);
    const flows = proofFrom(evidence, seconds);

    const reasonAt = (n: number): number | undefined => {
      if (isLake && isLake[n] > 0.5) return LAKE;
      if (Math.abs(totals[n]) >= worn) {
        const error = (errorAt(totals[n]) * scale) / watt;
        const flux = Math.max(Math.abs(first[n]), Math.abs(last[n])) / watt;
        if (error >= factor * hourlyError(flux)) return error < NOTICEABLE.energy ? SLIGHTLY_WORN : WORN;
      }
      if (Number.isNaN(rates[n])) return LOST;
      if (rates[n] === 0) return flows(n) ? STILL : undefined;
      return contradicted ? CONTRADICTED : undefined;
    };

    // One sample a day says nothing of the day's mean.
    const weight = nominalSeconds < DAY ? 0.5 : NaN;
    const counts = new Int32Array(REASONS.length);
    const next = (from: number): number => (contradicted ? from : nextDoubtful(from, evidence, worn, isLake));
    for (let n = next(0); n < rates.length; n = next(n + 1)) {
      const reason = reasonAt(n);
      const sampled = (first[n] + last[n]) * weight;
      if (reason === undefined || (reason <= SLIGHTLY_WORN && Number.isNaN(sampled))) continue;
      rates[n] = sampled;
      counts[reason]++;
    }
    const outcome = nominalSeconds < DAY ? `samples of ${sample} stand in` : 'the interval is missing';
    REASONS.forEach((reason, n) =>
      interval.report?.({
        text: `where ${texts[reason]}, ${outcome}`,
        values: counts[n],
        expected: n === SLIGHTLY_WORN,
      }),
    );
    return rates;
  }

  return {
    ...plain,
    reads: [...plain.reads, samples, ...(lakes ? [lakes] : [])],
    atEnd: lakes ? [lakes.key] : [],
    check,
    value,
  };
}

/** A flux from its accumulator alone. One of heat that is zero in every cell was never added to. */
export function uncheckedRate(
  context: Context,
  { total, signed, scale }: Pick<CheckedTotal, 'total' | 'signed' | 'scale'>,
): Recipe {
  const plain = rate(accumulation(context, [total], { signed }), scale);
  const filling = context.filling(total);
  if (filling.is === 'filled' && filling.except) context.warn(`${total} misses the lake model's fluxes`);
  if (!signed || filling.is === 'zero') return plain;
  return {
    ...plain,
    value(interval) {
      const rates = plain.value(interval);
      if (![interval.start, interval.end].every((frame) => frame.get(total)!.every((value) => value === 0)))
        return rates;
      interval.report?.({
        text: `${total} is zero everywhere, so nothing adds to it, and the interval is missing`,
        values: rates.length,
      });
      return rates.fill(NaN);
    },
  };
}
