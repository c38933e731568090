/** The times of a table that holds all series: each is an instant, or the start of an interval. */
import type { PointVariable } from './series.js';

export function rowTimes(variables: readonly PointVariable[]): string[] {
  const timed = variables.filter(({ timing }) => timing !== 'fixed');
  return [...new Set(timed.flatMap(({ starts }) => starts))].sort();
}

/** For each of the times, the variable's record, if it has one. A fixed value is at all times. */
export function recordsAt({ timing, starts }: PointVariable, times: readonly string[]): (number | undefined)[] {
  const records = new Map(starts.map((time, n) => [time, n]));
  return times.map((time) => (timing === 'fixed' ? 0 : records.get(time)));
}
