/** When a run starts, and how long it lasts. */
import { fortranNumber } from '../settings/namelist.js';
import { DAY, fromParts, HOUR } from '../time/calendar.js';
import type { Namelist } from './namelist.js';

/** NaN for what is no number, as in a template that a script fills in for each leg. */
const part = (namelist: Namelist, key: string, otherwise: number): number =>
  fortranNumber(namelist.word(key) ?? String(otherwise)) ?? NaN;

function clockOf(namelist: Namelist, end: 'start' | 'end'): number {
  return (
    HOUR * part(namelist, `${end}_hour`, 12) +
    60 * part(namelist, `${end}_minute`, 0) +
    part(namelist, `${end}_second`, 0)
  );
}

function timeOf(namelist: Namelist, end: 'start' | 'end'): number {
  const [year, month, day] = ['year', 'month', 'day'].map((unit) => part(namelist, `${end}_${unit}`, NaN));
  if (![year, month, day].every(Number.isInteger)) return NaN;
  // Counting the days from the first of the month takes the dates of any calendar.
  const first = fromParts({ year, month, day: 1, seconds: 0 }, 'standard') ?? NaN;
  return first + (day - 1) * DAY + clockOf(namelist, end);
}

/** The seconds of the day from which its intervals count, and its length in seconds if the namelist tells. `run_days` goes before the end date. */
export function periodOf(namelist: Namelist): { start: number; length?: number } {
  const units = { days: DAY, hours: HOUR, minutes: 60, seconds: 1 };
  const stated = Object.entries(units).reduce((sum, [unit, size]) => sum + size * part(namelist, `run_${unit}`, 0), 0);
  const length = stated === 0 ? timeOf(namelist, 'end') - timeOf(namelist, 'start') : stated;
  // A restart goes on with the first leg's timers, which are taken to count from a midnight.
  const keepsTimers = namelist.isTrue('restart') && !namelist.isTrue('override_restart_timers');
  const start = keepsTimers ? 0 : clockOf(namelist, 'start');
  return { start: start >= 0 && start < DAY ? start : 0, length: length > 0 ? length : undefined };
}
