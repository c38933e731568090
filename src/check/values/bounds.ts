/** Values that cannot be, values that hardly are, and means that give away a wrong factor or sign. */
import { type Bounds, nameParts } from '../../cordex/ranges.js';
import { DAY } from '../../time/calendar.js';
import { error, type Fault, warning } from '../findings.js';
import { amount, plural } from '../words.js';
import { LEAST_PEAK, usualMean } from './habits.js';
import { type Breaches, type History, placeText } from './history.js';

export const YEAR: number = 360 * DAY;

const rangeText = ([low, high]: Bounds, units: string): string => `${amount(low, '', 3)} to ${amount(high, units, 3)}`;

/** As `on 2018-12-01 at 33.1°S 70.2°W`. */
export function worstText({ worst }: Breaches, history: History): string {
  const when = history.series.frequency === 'fx' ? '' : `in the record of ${history.timeText(worst!.start)}, `;
  return `${when}at ${placeText(history.domain.grid, worst!.cell)}`;
}

export const countText = ({ values, records }: Breaches): string =>
  `${plural(values, 'value')} in ${plural(records, 'record')}`;

function outsideText(breaches: Breaches, what: string, bounds: Bounds, history: History): string {
  const worst = amount(breaches.worst!.shown[0], history.units);
  const outside = `Outside ${what}, ${rangeText(bounds, history.units)}: ${countText(breaches)}.`;
  return `${outside} The worst is ${worst}, ${worstText(breaches, history)}.`;
}

/** Cloud may be under 1 % for a while. It does not stop at exactly 1 by chance, and the air is never so dry. */
function fractionFaults(history: History, high: number): Fault[] {
  const { base } = nameParts(history.series.variable);
  if (!(high > 0 && high <= 1.5) || !/^(hurs|cl[tlmh]|sft(lf|gif|laf|urf)|snc|siconca)$/.test(base)) return [];
  const hasMonth = history.seconds >= 28 * DAY;
  const stops = `No value exceeds ${amount(high)}`;
  if (base === 'hurs' || high === 1 || (base === 'clt' && hasMonth))
    return [error('range', `${stops}: these are fractions, and the units are %.`)];
  // A trace of ice or snow could peak anywhere, and seldom does so just below 1 %.
  const isLikely = (hasMonth && high >= 0.8 && high < 1.001) || base === 'sftlf';
  return isLikely ? [warning('range', `${stops}. Are these fractions? The units are %.`)] : [];
}

/** The ice sheets lie beyond this latitude. */
const MILD_LATITUDE = 55;

function scaleFaults(history: History): Fault[] {
  const { series, units, domain } = history;
  const { low, mean, high } = history.summary();
  const hasYear = history.seconds >= YEAR;
  const isMild = domain.grid.latitude?.some((degrees) => Math.abs(degrees) < MILD_LATITUDE) ?? false;
  const usual = usualMean(series.variable, hasYear, isMild);
  const question = 'Is a factor or the sign wrong?';
  if (usual && mean !== 0 && (mean < usual[0] || mean > usual[1])) {
    const known = `${hasYear ? 'climates have' : 'weather has'} ${rangeText(usual, units)}`;
    return [warning('range', `The mean is ${amount(mean, units)}, and ${known}. ${question}`)];
  }
  const peak = Math.max(-low, high);
  const isFaint = hasYear && peak > 0 && peak < (LEAST_PEAK.get(nameParts(series.variable).base) ?? 0);
  return isFaint ? [warning('range', `No value is further from 0 than ${amount(peak, units)}. ${question}`)] : [];
}

export function boundsFaults(history: History): Fault[] {
  const { impossible, unusual, physical, usual, hasUnits } = history;
  if (impossible.worst) {
    return [error('range', outsideText(impossible, 'what is physical', physical!, history), impossible.worst.start)];
  }
  const faults: Fault[] = [];
  if (unusual.worst) {
    faults.push(warning('range', outsideText(unusual, 'known weather', usual!, history), unusual.worst.start));
  }
  if (!hasUnits) return faults;
  const fractions = fractionFaults(history, history.summary().high);
  return [...faults, ...(fractions.length > 0 ? fractions : scaleFaults(history))];
}
