/** What shows only over a long series: a stretch that comes twice, and snow that never stops growing. */
import { nameParts } from '../../cordex/ranges.js';
import { monthOf } from '../archive/calendars.js';
import { error, type Fault, warning } from '../findings.js';
import { amount, plural } from '../words.js';
import { YEAR } from './bounds.js';
import { RESTLESS, UNREPEATABLE } from './habits.js';
import type { History } from './history.js';

/** A field with few wet cells, or soil that only drains, may take the same course for a few records by chance. */
const FEWEST_IN_A_ROW = { restless: 3, others: 12 };

/** Weather never comes twice with the same mean and extremes, to the last bit. A field that stands still is no repeat. */
export function repeatFaults(history: History): Fault[] {
  const { means, lows, highs, starts, series } = history;
  const { base } = nameParts(series.variable);
  if (!RESTLESS.has(base) && !UNREPEATABLE.has(base)) return [];
  const firsts = new Map<number, number>();
  let longest = { last: 0, lag: 0, count: 0 };
  let open = longest;
  for (const n of history.where((own) => lows[own] < highs[own] && means[own] !== means[own - 1])) {
    const first = firsts.get(means[n]) ?? n;
    firsts.set(means[n], first);
    const isCopy = first < n && lows[first] === lows[n] && highs[first] === highs[n];
    const count = open.lag === n - first ? open.count + 1 : 1;
    open = { last: n, lag: n - first, count: isCopy ? count : 0 };
    if (open.count > longest.count) longest = open;
  }
  if (longest.count < FEWEST_IN_A_ROW[RESTLESS.has(base) ? 'restless' : 'others']) return [];
  const [copy, original] = [longest.last, longest.last - longest.lag].map((n) => history.timeText(starts[n]));
  const message = `${plural(longest.count, 'record')} in a row are copies of earlier ones. The last, of ${copy}, repeats that of ${original}.`;
  return [(longest.count * history.step >= YEAR / 2 ? error : warning)('repeat', message, starts[longest.last])];
}

/** The least growth that is worth a finding: half a metre of water. */
const LEAST_GROWTH: ReadonlyMap<string, number> = new Map(Object.entries({ snw: 500, snd: 1.5 }));
const FEWEST_YEARS = 4;
/** Of all the growth, at least this is in the last third of the years. A model that caps its snow has none there. */
const LATE_SHARE = 0.15;

export function snowFaults(history: History): Fault[] {
  const { highs, starts, series, domain, units, hasUnits } = history;
  const least = hasUnits ? LEAST_GROWTH.get(series.variable) : undefined;
  const years = Math.floor(history.seconds / YEAR);
  if (least === undefined || years < FEWEST_YEARS) return [];
  // What the deepest cell keeps through each year's summer.
  const kept = new Float64Array(years).fill(Infinity);
  const firstMonth = monthOf(starts[0], domain.calendar);
  const monthsIn = (time: number): number => monthOf(time, domain.calendar) - firstMonth;
  const whole = Math.min(years, Math.floor(monthsIn(history.end + history.step / 2) / 12));
  for (const n of history.where((own) => Number.isFinite(highs[own]))) {
    const year = Math.floor(monthsIn(starts[n]) / 12);
    if (year < whole) kept[year] = Math.min(kept[year], highs[n]);
  }
  const [first, early, late, last] = [0, 1, 2, 3].map((third) => kept[Math.round((third * (whole - 1)) / 3)]);
  const growth = last - first;
  if (!(Number.isFinite(growth) && growth > least && late > early && last - late > LATE_SHARE * growth)) return [];
  const course = `from ${amount(first, units, 3)} in the first year to ${amount(last, units, 3)} after ${plural(whole, 'year')}`;
  return [warning('drift', `Snow piles up without end: the deepest that outlasts the summer grows ${course}.`)];
}
