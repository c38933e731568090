/** Times are whole seconds since 1950-01-01 in the run's calendar. */
export const CALENDARS = ['standard', 'noleap', '360_day'] as const;
export type Calendar = (typeof CALENDARS)[number];

export const HOUR = 3600;
export const DAY = 86400;

export interface DateParts {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  /** Since midnight. */
  readonly seconds: number;
}

const DAYS_BEFORE = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
const leapDaysThrough = (year: number): number =>
  Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);

/** The start of a month, counted in months since January of year 0. */
export function monthStart(months: number, calendar: Calendar): number {
  if (calendar === '360_day') return (months - 1950 * 12) * 30 * DAY;
  const year = Math.floor(months / 12);
  const month = months - 12 * year;
  const leapDays = calendar === 'noleap' ? 0 : leapDaysThrough(month < 2 ? year - 1 : year) - leapDaysThrough(1949);
  return ((year - 1950) * 365 + DAYS_BEFORE[month] + leapDays) * DAY;
}

/** The month that holds a time, counted as in `monthStart`. */
export function monthOf(time: number, calendar: Calendar): number {
  const length = { standard: 365.2425, noleap: 365, '360_day': 360 }[calendar] / 12;
  let months = 1950 * 12 + Math.floor(time / DAY / length) + 1;
  while (monthStart(months, calendar) > time) months--;
  return months;
}

export function toParts(time: number, calendar: Calendar): DateParts {
  const months = monthOf(time, calendar);
  const year = Math.floor(months / 12);
  const within = time - monthStart(months, calendar);
  return { year, month: months - 12 * year + 1, day: Math.floor(within / DAY) + 1, seconds: within % DAY };
}

/** Undefined if the calendar has no such date. */
export function fromParts({ year, month, day, seconds }: DateParts, calendar: Calendar): number | undefined {
  const months = year * 12 + month - 1;
  const midnight = monthStart(months, calendar) + (day - 1) * DAY;
  const exists = month >= 1 && month <= 12 && day >= 1 && midnight < monthStart(months + 1, calendar);
  return exists && seconds >= 0 && seconds <= DAY ? midnight + seconds : undefined;
}

/** Reads WRF's `2018-11-30_06:00:00`, ISO 8601 in UTC, and either cut short. */
export function parseDate(text: string): DateParts | undefined {
  const match =
    /^(\d{1,4})(?:-(\d\d?)(?:-(\d\d?)(?:[_T ]+(\d\d?)(?:[:_](\d\d?)(?:[:_](\d\d?)(?:\.\d*)?)?)?)?)?)?(?:Z| UTC)?$/.exec(
      text.trim(),
    );
  if (!match) return undefined;
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = match.slice(1).filter(Boolean).map(Number);
  return minute < 60 && second < 60 ? { year, month, day, seconds: hour * HOUR + minute * 60 + second } : undefined;
}

export function parseTime(text: string, calendar: Calendar): number | undefined {
  const parts = parseDate(text);
  return parts && fromParts(parts, calendar);
}

/** As `2018-11-30T06:00:00`. */
export function formatTime(time: number, calendar: Calendar): string {
  const { year, month, day, seconds } = toParts(Math.floor(time), calendar);
  const two = (value: number): string => String(Math.floor(value)).padStart(2, '0');
  const clock = [seconds / HOUR, (seconds / 60) % 60, seconds % 60].map(two).join(':');
  return `${String(year).padStart(4, '0')}-${two(month)}-${two(day)}T${clock}`;
}

/** As `3 h`, `2 min` or `45 s`. */
export function formatDuration(seconds: number): string {
  if (seconds % HOUR === 0) return `${seconds / HOUR} h`;
  return seconds % 60 === 0 ? `${seconds / 60} min` : `${seconds} s`;
}
