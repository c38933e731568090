/**
 * A flux that was taken from a worn total. Once the last bit of a float32 total outweighs a step's increment, the total
 * stands still, and the flux is exactly zero. A turbulent flux hardly ever is.
 */
import { groupBy } from '../../group.js';
import { monthOf } from '../archive/calendars.js';
import { error, type Fault, warning } from '../findings.js';
import { percent } from '../words.js';
import { YEAR } from './bounds.js';
import type { History } from './history.js';

/** The share of exact zeros that a sound run may have. Land models stop evaporation from dry or frozen ground. */
const MOST_ZEROS: ReadonlyMap<string, number> = new Map(Object.entries({ hfss: 0.15, hfls: 0.35, evspsbl: 0.35 }));
const NOTABLE_GROWTH = 0.03;
const ADVICE = 'A float32 total that has grown too large for its increments leaves this. Use samples of the flux.';

export function wearFaults(history: History): Fault[] {
  const { zeros, counts, starts, series, domain, lows, highs } = history;
  const most = MOST_ZEROS.get(series.variable);
  const varied = history.where((n) => lows[n] < highs[n]);
  if (most === undefined || varied.length === 0 || series.files[0].quantum > 0) return [];
  const shareIn = (records: readonly number[]): number =>
    records.reduce((sum, n) => sum + zeros[n], 0) / records.reduce((sum, n) => sum + counts[n], 0);

  const firstMonth = monthOf(starts[0], domain.calendar);
  const yearOf = (n: number): number => Math.floor((monthOf(starts[n], domain.calendar) - firstMonth) / 12);
  const wholeYears = varied.filter((n) => yearOf(n) < Math.floor(history.seconds / YEAR));
  const years = [...groupBy(wholeYears, (n) => String(yearOf(n))).values()];
  // The first and the last third are compared, as one dry year has more zeros than the next.
  const third = Math.ceil(years.length / 3);
  const early = years.slice(0, third).map(shareIn);
  const late = years.slice(-third).map(shareIn);
  const before = Math.min(Math.max(...early), 2 * early[0]);
  const after = Math.min(...late);
  if (years.length >= 2 && after > 2 * before && late.at(-1)! > before + NOTABLE_GROWTH) {
    const growth = `Exact zeros grow from ${percent(early[0])} of the values in the first year to ${percent(late.at(-1)!)} in the last.`;
    const onset = years.find((year) => shareIn(year) > before + NOTABLE_GROWTH)!;
    return [(late.at(-1)! > most ? error : warning)('worn', `${growth} ${ADVICE}`, starts[onset[0]])];
  }
  const share = shareIn(years.at(-1) ?? varied);
  if (share <= most) return [];
  return [
    warning(
      'worn',
      `${percent(share)} of the values${years.length > 1 ? ' of the last year' : ''} are exactly 0. ${ADVICE}`,
    ),
  ];
}
