/** Whether a run may go on from a saved state: the same options and grid, and the frames that it needs. */
import type { Source } from '../pipeline/session.js';
import { firstNeeded, type Pending } from '../pipeline/pass/track.js';
import { formatTime } from '../time/calendar.js';
import type { Timeline } from '../wrf/files/timeline.js';
import { refusal } from './resume/refusal.js';
import type { State } from './state-shape.js';

/** The first option in which two runs differ, in words. */
export function optionChange(before: State['options'], now: State['options']): string | undefined {
  const key = Object.keys({ ...before, ...now }).find((own) => before[own] !== now[own]);
  if (key === undefined) return undefined;
  return key === '--metadata'
    ? 'the metadata has changed'
    : `${key} was ${before[key] ?? 'the default'}, and is now ${now[key] ?? 'the default'}`;
}

export function placeOf({ store: { grid, levels }, timeline }: Source): number[] {
  const corner = timeline.moving ? [] : [grid.longitude?.[0], grid.latitude?.[0]];
  return [corner[0] || 0, corner[1] || 0, grid.columns, grid.rows, levels];
}

export function checkOptionsAndPlace(state: State, source: Source, options: State['options']): void {
  const change = optionChange(state.options, options);
  if (change) throw refusal(change);
  // Some streams have no coordinates, or no levels.
  const differs = (value: number, n: number): boolean =>
    value !== 0 && state.place[n] !== 0 && Math.abs(value - state.place[n]) > 2e-4;
  if (placeOf(source).some(differs)) throw refusal('the input is on another grid');
}

/** A state without open periods needs the frames of those periods again. */
export function checkReach(state: State, products: readonly Pending[], { frames, calendar }: Timeline): void {
  const open = products.filter(({ cursor, until }) => cursor.next < until);
  const needed = open.map((product) => Math.max(firstNeeded(product, product.ingredients[0]), product.first));
  const first = Math.min(...needed);
  if (state.progress || state.reached === undefined || first > state.reached || frames[0].time <= first) return;
  throw refusal(
    `the run before was not started with --resume, so its open periods need the input from ${formatTime(first, calendar)} again`,
    'Give those files too.',
  );
}
