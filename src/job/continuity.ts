/** Whether a run may go on from a saved state: the same options, and input that has only grown. */
import { CordexError } from '../errors.js';
import type { Source } from '../pipeline/session.js';
import { firstNeeded, type Pending } from '../pipeline/pass/track.js';
import { formatTime } from '../time/calendar.js';
import { baseName, type FileScan } from '../wrf/files/scan.js';
import { streamKey } from '../wrf/files/streams.js';
import type { Timeline } from '../wrf/files/timeline.js';
import type { State } from './state.js';

export function refusal(cause: string): CordexError {
  return new CordexError('output', `Cannot resume: ${cause}. To start again, give --overwrite without --resume.`);
}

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

/** A file keeps this key when its folder moves. */
export const keyOf = (file: FileScan): string => `${baseName(file.input.name)} ${file.times[0]}`;

export function noteInputs(state: State, files: readonly FileScan[]): void {
  for (const file of files) {
    if (file.input.stamp && !(file.times[0] > state.reached!)) state.inputs[keyOf(file)] = file.input.stamp;
  }
}

/** With `growing`, WRF may still be at work on a file, or may have gone back to a restart. */
export function checkInputs(state: State, { files, frames, calendar }: Timeline, growing: boolean): void {
  for (const file of files) {
    const [before, now] = [state.inputs[keyOf(file)], file.input.stamp];
    const changed =
      before &&
      now &&
      (now.size < before.size || (now.size === before.size && now.modified !== before.modified && !growing));
    if (changed) throw refusal(`${file.input.name} has changed since it was read`);
  }
  if (state.shard && state.shard.frames.join() !== [frames[0].time, frames.at(-1)!.time, frames.length].join()) {
    throw refusal('the input has other frames than when the shards were divided');
  }
  const isNew = (file: FileScan): boolean => file.input.stamp !== undefined && !(keyOf(file) in state.inputs);
  for (const { time, parts } of growing ? [] : frames) {
    const late = time < state.reached! && parts.find(({ file }) => isNew(file) && !catchesUp(state, file));
    if (late)
      throw refusal(`${late.file.input.name} is new, but holds ${formatTime(time, calendar)}, which has been passed`);
  }
}

/** True for the next file of a stream that lags, unless coarser frames have stood in for it meanwhile. */
function catchesUp({ streams }: State, file: FileScan): boolean {
  const own = streams.find(({ fields }) => fields.join() === streamKey(file));
  if (!own || file.times[0] < own.last) return false;
  const ahead = streams.filter(({ last, step }) => last > own.last && !(step! <= own.step!));
  return !ahead.some(({ fields }) => fields.some((field) => own.fields.includes(field)));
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
  );
}
