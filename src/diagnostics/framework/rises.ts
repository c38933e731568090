/** One total's rise over an interval, without the cells in which it fell, or came back from a fall. */
import { HOUR } from '../../time/calendar.js';
import type { Values } from '../../time/statistics.js';

/** How far a sound total can move the wrong way. */
export interface Leeway {
  /** It may fall, as that of a heat flux does. */
  readonly signed: boolean;
  /** Round-off: in its units, and as a share of its size. */
  readonly slack: number;
  readonly share: number;
  /** A fall of up to this much counts against the other terms of its sum, if it leaves most of the total. */
  readonly dip: number;
  /** Its scheme takes back what it has added, so that no fall shows a fault. */
  readonly falls: boolean;
}

/** True if the total was reset or is false. So is any that returns to exactly zero. */
function hasFallen(before: number, after: number, { signed, slack, share, dip, falls }: Leeway): boolean {
  if (falls) return false;
  const fall = before - after;
  if (after === 0 && Math.abs(fall) > slack) return true;
  if (signed || !(fall > slack + share * Math.abs(before))) return false;
  return fall > dip || fall > after;
}

/** Adds the rise to `sum`. Returns the number of cells where it has fallen, which are missing, and whether any dipped. */
export function addRise(
  sum: Float64Array,
  before: Values,
  after: Values,
  leeway: Leeway,
): { fallen: number; dipped: boolean } {
  const { signed, slack, share } = leeway;
  let fallen = 0;
  let dipped = false;
  for (let n = 0, end = sum.length; n < end; n++) {
    const rise = after[n] - before[n];
    if ((signed || !(rise < 0)) && (after[n] !== 0 || rise === 0)) sum[n] += rise;
    else if (hasFallen(before[n], after[n], leeway)) {
      sum[n] = NaN;
      fallen++;
    } else if (signed || !(rise >= -slack - share * Math.abs(before[n]))) {
      sum[n] += rise;
      dipped = !signed;
    }
  }
  return { fallen, dipped };
}

/**
 * After a fall, a total that was reset goes on from where it fell to. One that was false in a frame comes back, and that
 * is no rise. Blanks the cells where it came back to its `earlier` value, and all that fell if it has not moved anywhere
 * since. Returns how many there are, and whether it is still down.
 */
export function blankReturns(
  sum: Float64Array,
  [earlier, before, after]: readonly Values[],
  leeway: Leeway,
): { blanked: number; isDown: boolean } {
  const isDown = after.every((value, n) => value === before[n] || Number.isNaN(value));
  let blanked = 0;
  for (let n = 0; n < sum.length; n++) {
    if (!hasFallen(earlier[n], before[n], leeway)) continue;
    if (!isDown && !(Math.abs(after[n] - earlier[n]) < Math.abs(after[n] - before[n]))) continue;
    sum[n] = NaN;
    blanked++;
  }
  return { blanked, isDown: isDown && blanked > 0 };
}

/** In W m-2: more than any radiation. */
const MOST_FLUX = 2500;

/** The most that a total can rise by in so many seconds. For rain it is twice the envelope of the world's records (Jennings 1950). */
export function mostRiseOf(field: string): ((seconds: number) => number) | undefined {
  if (/^(RAIN|SNOW|GRAUPEL|HAIL)N?C$/.test(field)) return (seconds) => 2 * 422 * (seconds / HOUR) ** 0.475;
  return /^AC[SL]W/.test(field) ? (seconds) => MOST_FLUX * seconds : undefined;
}

/** Where no earlier frame is at hand, a false zero still shows by the leap that follows it. Returns the number of those. */
export function blankLeaps(sum: Float64Array, before: Values, after: Values, most: number): number {
  let blanked = 0;
  for (let n = 0, end = sum.length; n < end; n++) {
    if (!(sum[n] > most && before[n] === 0 && after[n] > most)) continue;
    sum[n] = NaN;
    blanked++;
  }
  return blanked;
}
