/** Bytes for a simulated year, before any compression. */
import { YEAR } from '../diagnostics/framework/wear.js';
import type { Availability } from '../index.js';
import { DAY, HOUR } from '../time/calendar.js';
import { type PlannedDomain, type OutputStream, planesOf } from './domain.js';

const PERIODS: Readonly<Record<string, number | undefined>> = {
  '1hr': HOUR,
  '3hr': 3 * HOUR,
  '6hr': 6 * HOUR,
  day: DAY,
  mon: YEAR / 12,
  sem: YEAR / 4,
  fx: YEAR,
};

/** Every value is of 4 bytes. */
const planeBytes = ({ options }: PlannedDomain): number => 4 * (options.e_we - 1) * (options.e_sn - 1);
const sum = (values: readonly number[]): number => Math.round(values.reduce((total, value) => total + value, 0));

export function streamBytes({ fields, step }: OutputStream, domain: PlannedDomain): number {
  const planes = sum([...fields].map(([name, depth]) => planesOf(name, depth, domain)));
  return Math.round((planes * planeBytes(domain) * YEAR) / step);
}

export const outputBytes = (domain: PlannedDomain): number =>
  sum(domain.streams.map((stream) => streamBytes(stream, domain)));

export function archiveBytes(variables: readonly Availability[], domain: PlannedDomain): number {
  const planes = variables.flatMap(({ outputs = [], planes: each = 1 }) =>
    outputs.map(({ frequency, step = YEAR }) => (each * YEAR) / (PERIODS[frequency] ?? step)),
  );
  return sum(planes) * planeBytes(domain);
}
