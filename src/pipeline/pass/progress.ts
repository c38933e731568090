/** What a pass must keep to go on without reading a frame twice. */
import type { Recipe } from '../../diagnostics/framework/record.js';
import type { Values } from '../../time/accumulator.js';
import { dropPeriods, type OpenPeriods, type Sample, savePeriods } from '../../time/statistics.js';
import type { Frame } from '../../wrf/files/timeline.js';

/** What the next interval needs of a frame. Its values are by the ids of `keptReads`. */
export interface Kept extends Pick<Frame, 'time' | 'actual' | 'simulation'> {
  readonly values: Readonly<Record<string, Values>>;
  readonly doubts?: readonly string[];
}

export interface FeedState {
  /** The time of its last frame, and how far its samples reach. */
  time?: number;
  reach?: number;
  previous?: Kept;
  /** An instant whose next frame is not known yet. */
  pending?: Sample;
  readonly periods: OpenPeriods;
  /** Closed periods that wait for those of the variable's other recipes, by frequency. */
  readonly waiting: Record<string, Sample[]>;
}

export interface Progress {
  /** The time of the last frame that has been used, and that of the covering stream. */
  history?: number;
  extremes?: number;
  simulation?: number;
  readonly feeds: Record<string, FeedState>;
  /** The totals behind each field that the host makes for the kernels, at their last frame. */
  readonly supplies: Record<string, Kept>;
}

export const newProgress = (): Progress => ({ feeds: {}, supplies: {} });

/** As plain data, with typed arrays. */
export async function saveProgress(progress: Progress): Promise<Progress> {
  const feeds = Object.entries(progress.feeds).map(async ([key, feed]) => [
    key,
    { ...feed, periods: await savePeriods(feed.periods) },
  ]);
  return { ...progress, feeds: Object.fromEntries(await Promise.all(feeds)) };
}

/** Frees the open periods. */
export function dropProgress({ feeds }: Progress): void {
  for (const { periods } of Object.values(feeds)) dropPeriods(periods);
}

/** The last time of the frame's kind that has been used. */
export const passedTime = (progress: Progress, covers: boolean = false): number =>
  (covers ? progress.extremes : progress.history) ?? -Infinity;

export function markPassed(progress: Progress, { time, simulation, covers }: Frame): void {
  if (time < passedTime(progress, covers)) return;
  Object.assign(progress, covers ? { extremes: time } : { history: time, simulation });
}

/**
 * What a recipe needs of the frame before, as each read's key by its id. An id is a field's name or a kernel's output, so
 * it outlasts a change of the input's streams or of a kernel's constants, as a key does not.
 */
export function keptReads({ sampling, reads, atEnd = [] }: Recipe): Map<string, string> {
  const kept = new Map<string, string>();
  for (const read of sampling === 'interval' ? reads : []) {
    if (atEnd.includes(read.key) || [...kept.values()].includes(read.key)) continue;
    const id = 'kernel' in read ? read.output : read.key;
    kept.set(kept.has(id) ? `${id} ${kept.size}` : id, read.key);
  }
  return kept;
}
