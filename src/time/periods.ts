import { type Calendar, DAY, HOUR, monthOf, monthStart } from './calendar.js';

export const FREQUENCIES = ['native', '1hr', '3hr', '6hr', 'day', 'mon', 'sem'] as const;
export type Frequency = (typeof FREQUENCIES)[number];
export type PeriodKind = Exclude<Frequency, 'native'>;

export interface Period {
  readonly start: number;
  readonly end: number;
}

/** The span that frames are gathered over. Months and seasons are made of days. */
export const SAMPLED_SPAN: Readonly<Record<PeriodKind, number>> = {
  '1hr': HOUR,
  '3hr': 3 * HOUR,
  '6hr': 6 * HOUR,
  day: DAY,
  mon: DAY,
  sem: DAY,
};

export const isSubDaily = (frequency: string): boolean => frequency === 'native' || frequency.endsWith('hr');
export const isMadeOfDays = (frequency: string): boolean => frequency === 'mon' || frequency === 'sem';

/** The period that holds a time. Seasons start in December, March, June and September. */
export function periodAt(time: number, kind: PeriodKind, calendar: Calendar): Period {
  if (!isMadeOfDays(kind)) {
    const start = Math.floor(time / SAMPLED_SPAN[kind]) * SAMPLED_SPAN[kind];
    return { start, end: start + SAMPLED_SPAN[kind] };
  }
  const month = monthOf(time, calendar);
  const first = kind === 'mon' ? month : month - ((month + 1) % 3);
  return { start: monthStart(first, calendar), end: monthStart(first + (kind === 'mon' ? 1 : 3), calendar) };
}

/** The first start of a period at or after a time. */
export function nextBoundary(time: number, kind: PeriodKind, calendar: Calendar): number {
  const { start, end } = periodAt(time, kind, calendar);
  return start === time ? start : end;
}
