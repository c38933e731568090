/** Fields that are missing, constant or standing still, where nature gives no reason for it. */
import { altitudesOfPressure, nameParts } from '../../cordex/ranges.js';
import { findQuantity } from '../../diagnostics/registry.js';
import { DAY } from '../../time/calendar.js';
import type { Grid } from '../../wrf/grid.js';
import { error, type Fault, note, warning } from '../findings.js';
import { amount, plural } from '../words.js';
import { YEAR } from './bounds.js';
import { CONDITIONAL, EVOLVING, PATTERNED, RESTLESS, SEASONAL, SUNLIT } from './habits.js';
import type { History } from './history.js';

/** The sun rises every day up to this latitude. */
const POLAR_CIRCLE = 65;
/** Some models write a tiny number for no rain or no sunshine. */
const TRACE = 1e-10;
const STRATOSPHERE = 15_000;
/** In fewer cells, a field may be the same everywhere by chance. */
const FEWEST_CELLS = 4;

/** As `3 records, from 2001-02-01 to 2001-02-03`. */
function recordsText(records: readonly number[], history: History): string {
  const first = history.timeText(history.starts[records[0]]);
  if (records.length === 1) return `the record of ${first}`;
  return `${plural(records.length, 'record')} between ${first} and ${history.timeText(history.starts[records.at(-1)!])}`;
}

/** Why no cell need have a value. */
function excuseOf({ series, domain }: History): string | undefined {
  const { base, pressure } = nameParts(series.variable);
  if (CONDITIONAL.has(base)) return 'it is defined only in some weather';
  if (pressure) {
    const [, highest] = altitudesOfPressure(pressure, [106_000, 106_000], [300, 300]);
    const lowGround = domain.terrain?.some((height) => height < highest - 1500) ?? pressure < 70_000;
    return lowGround ? undefined : 'the level may lie below the ground';
  }
  const { cellMethods } = series.files[0];
  const isOfLand = /where land/.test(cellMethods) || findQuantity(series.variable)?.land || /^(rootd|dtb)$/.test(base);
  if (isOfLand && domain.land?.every((share) => !(share > 0))) return 'the domain has no land';
  const isOfSea = /where sea/.test(cellMethods) || base === 'siconca';
  return isOfSea ? 'the domain may have no sea, or no ice' : undefined;
}

function missingFaults(history: History): Fault[] {
  const { counts, starts, series } = history;
  const { base, pressure } = nameParts(series.variable);
  const empty = history.where((n) => counts[n] === 0);
  const excuse = excuseOf(history);
  // A trial run may be no longer than its cold start.
  const isFirstStep = counts.length === 1 && series.frequency !== 'fx' && history.step < DAY;
  if (empty.length === counts.length && !isFirstStep) {
    return [
      excuse ? note('missing', `Every value is missing, but ${excuse}.`) : error('missing', 'Every value is missing.'),
    ];
  }
  if (excuse) return [];
  const faults: Fault[] = [];
  if (empty.length === 1 && empty[0] === 0) {
    faults.push(note('missing', 'The first record is missing, as it is at a cold start.'));
  } else if (empty.length > 0) {
    faults.push(error('missing', `Every cell is missing in ${recordsText(empty, history)}.`, starts[empty[0]]));
  }
  // The ground cuts a pressure level differently from day to day, and some models take sea ice for land.
  const hasFixedMask =
    !pressure && (RESTLESS.has(base) || PATTERNED.has(base) || SUNLIT.has(base) || /^(pr|clt)/.test(base));
  const most = counts.reduce((a, b) => Math.max(a, b));
  const holed = hasFixedMask ? history.where((n) => n > 0 && counts[n] > 0 && counts[n] < most) : [];
  if (holed.length > 0) {
    const lacking = most - holed.reduce((least, n) => Math.min(least, counts[n]), most);
    const message = `Cells that have values at other times are missing in ${recordsText(holed, history)}: up to ${lacking} of ${most}.`;
    faults.push(warning('missing', message, starts[holed[0]]));
  }
  return faults;
}

/** An idealised run has all its cells at one place, and may well be the same in all. */
const isIdealised = ({ longitude, latitude }: Grid): boolean =>
  [longitude, latitude].every((degrees) => degrees?.every((own) => own === degrees[0]));

/** Whether the field must differ from cell to cell, somewhere within this many seconds. */
function mustVary({ series, domain }: History, seconds: number, value: number): boolean {
  const { base, pressure = Infinity } = nameParts(series.variable);
  if (isIdealised(domain.grid)) return false;
  // Air may be saturated everywhere, and a model may hold the stratosphere at its least humidity.
  if (base === 'hurs' && value === 100) return seconds > 28 * DAY;
  if (base === 'hus' && pressure <= STRATOSPHERE && value > 0) return false;
  if (RESTLESS.has(base) || PATTERNED.has(base)) return true;
  if (series.variable.endsWith('min')) return false;
  if (Math.abs(value) > TRACE && (SUNLIT.has(base) || /^pr(c|sn|hmax)?$/.test(base))) return true;
  if (SUNLIT.has(base)) {
    const hasDays = domain.grid.latitude?.some((degrees) => Math.abs(degrees) < POLAR_CIRCLE);
    return seconds >= (hasDays ? DAY : YEAR);
  }
  return SEASONAL.has(base) && seconds >= YEAR;
}

function constantFaults(history: History): Fault[] {
  const { counts, lows, highs, starts, step, units, series, domain } = history;
  const { low, high } = history.summary();
  if (low === high && counts.some((count) => count >= FEWEST_CELLS)) {
    const message = `Every value is ${amount(low, units)}`;
    const hasCoast = domain.land?.some((share) => share > 50) && domain.land.some((share) => share < 50);
    if (mustVary(history, history.seconds, low) || (series.variable === 'orog' && hasCoast)) {
      return [error('constant', `${message}.`)];
    }
    if (series.variable === 'pr' && history.seconds >= 28 * DAY) return [warning('constant', `${message}.`)];
    return [note('constant', `${message}, which this variable may well be.`)];
  }
  const flat = history.where(
    (n) => counts[n] >= FEWEST_CELLS && lows[n] === highs[n] && mustVary(history, step, lows[n]),
  );
  if (flat.length === 0) return [];
  const message = `The field is the same in every cell in ${recordsText(flat, history)}, first at ${amount(lows[flat[0]], units)}.`;
  const isColdStart = flat.length === 1 && flat[0] === 0 && step < DAY;
  return [(isColdStart ? warning : error)('constant', message, starts[flat[0]])];
}

/** Records with the same mean and extremes as the one before, to the last bit, are copies of it. */
function frozenFaults(history: History): Fault[] {
  const { means, lows, highs, starts, series, step } = history;
  const { base, height } = nameParts(series.variable);
  const copies = history.where(
    (n) => lows[n] < highs[n] && means[n] === means[n - 1] && lows[n] === lows[n - 1] && highs[n] === highs[n - 1],
  );
  if (copies.length === 0 || (base === 'zg' && height !== undefined)) return [];
  // Radiation is computed only every so often.
  const isRestless = RESTLESS.has(base) && step >= (base.startsWith('rl') ? DAY / 8 : DAY / 24);
  let run = 0;
  const longest = copies.reduce((most, n, k) => Math.max(most, (run = copies[k - 1] === n - 1 ? run + 1 : 1)), 0);
  if (!isRestless && !(EVOLVING.has(base) && longest * step >= 28 * DAY)) return [];
  const message = `The field is a copy of the one before in ${recordsText(copies, history)}.`;
  return [error('constant', message, starts[copies[0]])];
}

/** A variable that comes and goes with the weather, and then stays at zero for years. */
function stalledFaults(history: History): Fault[] {
  const { starts, lows, highs, end, series } = history;
  if (!SEASONAL.has(series.variable)) return [];
  const alive = history.where((n) => lows[n] !== 0 || highs[n] !== 0);
  for (let k = 0; alive.length > 0 && k <= alive.length; k++) {
    const from = starts[k === 0 ? 0 : alive[k - 1] + 1] ?? end;
    const to = starts[alive[k]] ?? end;
    if (to - from < YEAR) continue;
    return [error('constant', `Every value is 0 from ${history.timeText(from)} until ${history.timeText(to)}.`, from)];
  }
  return [];
}

export const emptinessFaults = (history: History): Fault[] =>
  [missingFaults, constantFaults, frozenFaults, stalledFaults].flatMap((faultsOf) => faultsOf(history));
