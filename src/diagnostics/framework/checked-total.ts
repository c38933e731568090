/** A flux from its accumulator, held against its samples. Each cell and interval takes the better of the two. */
import { DAY, HOUR } from '../../time/calendar.js';
import type { Values } from '../../time/statistics.js';
import type { Context } from './context.js';
import type { CheckedTotal, Interval, Recipe } from './record.js';
import { accumulation, rate, resolutionOf } from './totals.js';

/** A total that stands still is false once its samples average this many W m-2, even if one end has none. */
const CLEARLY_FLOWING = 30;
/** Hourly totals and samples that differ by this share, over this many cells of this mean flux, cannot both be true. */
const DISAGREEMENT = { share: 0.6, cells: 100, flux: 100 };

/** How the error of a mean from samples grows with their interval, as measured on a day of a WRF run, and shrinks with the period. */
function errorOfSamples(hourlyError: number, seconds: number, span: number): number {
  const hours = seconds / HOUR;
  const growth = hours <= 6 ? hours ** 0.85 : 6 ** 0.85 * (hours / 6) ** 2.5;
  return hourlyError * growth * Math.sqrt(DAY / Math.max(span, seconds));
}

function disagree(rates: Float64Array, first: Float64Array, last: Float64Array, watt: number): boolean {
  let difference = 0;
  let size = 0;
  let cells = 0;
  // A part of the cells is enough. The stride is odd, so that it does not follow the columns.
  for (let n = 0, stride = 1 + 2 * Math.floor(rates.length / 4000); n < rates.length; n += stride) {
    const sampled = (first[n] + last[n]) / 2;
    if (Number.isNaN(rates[n] + sampled)) continue;
    difference += (rates[n] - sampled) ** 2;
    size += sampled ** 2;
    cells++;
  }
  const flowing = size > cells * (DISAGREEMENT.flux * watt) ** 2;
  return cells >= DISAGREEMENT.cells && flowing && difference > DISAGREEMENT.share ** 2 * size;
}

/** The first cell from `from` on whose total may have to give way to the samples, or the number of cells. */
function nextDoubtful(from: number, rates: Float64Array, totals: Float64Array, worn: number, isLake?: Values): number {
  let n = from;
  while (n < rates.length && Math.abs(rates[n]) > 0 && Math.abs(totals[n]) < worn && !(isLake && isLake[n] > 0.5)) n++;
  return n;
}

const REASONS = ['worn', 'still', 'lost', 'lake', 'contradicted'] as const;
const [WORN, STILL, LOST, LAKE, CONTRADICTED] = REASONS.keys();

export function checkedRate(context: Context, check: CheckedTotal): Recipe {
  const { total, sample, signed, scale, watt, sampleError } = check;
  const plain = rate(accumulation(context, [total], { signed, quiet: true }), scale);
  const samples = context.witness(sample);
  const { blindTo, wornFrom, flaw, span } = resolutionOf(context, total);
  const filling = context.filling(total);
  const missesLakes = filling.is === 'filled' && filling.except === 'lakes';
  const lakes = missesLakes && context.has('LAKEMASK') ? context.read('LAKEMASK', false) : undefined;
  if (missesLakes && !lakes)
    context.note(`${total} misses the lake model's fluxes, and the input has no LAKEMASK to find them`);
  const texts = {
    worn: `${total} ${flaw}`,
    still: `${total} stands still while its flux does not`,
    lost: `${total} is reset or missing`,
    lake: `${total} misses the lake model's fluxes`,
    contradicted: `${total} disagrees with its flux`,
  };

  function value(interval: Interval): Float64Array {
    const { start, end, seconds, nominalSeconds } = interval;
    const rates = plain.value(interval) as Float64Array;
    const totals = end.get(total) as Float64Array;
    const first = start.get(samples.key) as Float64Array;
    const last = end.get(samples.key) as Float64Array;
    const isLake = lakes && end.get(lakes.key)!;
    const worn = wornFrom((errorOfSamples(sampleError, nominalSeconds, span) * watt) / scale);
    const contradicted = nominalSeconds <= HOUR && disagree(rates, first, last, watt);
    // One sample a day says nothing of the day's mean.
    const weight = nominalSeconds < DAY ? 0.5 : NaN;
    const counts = new Int32Array(REASONS.length);
    const next = (from: number): number => (contradicted ? from : nextDoubtful(from, rates, totals, worn, isLake));
    for (let n = next(0); n < rates.length; n = next(n + 1)) {
      let reason: number;
      if (isLake && isLake[n] > 0.5) reason = LAKE;
      else if (Math.abs(totals[n]) >= worn) reason = WORN;
      else if (Number.isNaN(rates[n])) reason = LOST;
      else if (rates[n] === 0) {
        // At a cold start the first sample is missing.
        const flux = Math.abs(Number.isNaN(first[n]) ? last[n] : (first[n] + last[n]) / 2);
        const flows = first[n] * last[n] > 0 || (signed && totals[n] === 0) || flux > CLEARLY_FLOWING * watt;
        const seen = flux > 2 * scale * blindTo(totals[n], seconds) + 1e-3 * watt;
        if (!flows || !seen) continue;
        reason = STILL;
      } else if (contradicted) reason = CONTRADICTED;
      else continue;
      const sampled = (first[n] + last[n]) * weight;
      if (reason === WORN && Number.isNaN(sampled)) continue;
      rates[n] = sampled;
      counts[reason]++;
    }
    const outcome = nominalSeconds < DAY ? `samples of ${sample} stand in` : 'the interval is missing';
    REASONS.forEach((reason, n) =>
      interval.report?.({ text: `where ${texts[reason]}, ${outcome}`, values: counts[n] }),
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
  if (filling.is === 'filled' && filling.except) context.note(`${total} misses the lake model's fluxes`);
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
