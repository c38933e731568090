/** What a pass must keep to go on without reading a frame twice. */
import type { Values } from '../../time/accumulator.js';
import { dropPeriods, type OpenPeriods, type Sample, savePeriods } from '../../time/statistics.js';
import type { Frame } from '../../wrf/files/timeline.js';

/** What the next interval needs of a frame. */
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

/** The progress of state format 1, which knew one interval. Its stages are by `<variable>_<sampling>`. */
export interface OldProgress {
  readonly history?: number;
  readonly extremes?: number;
  readonly previous?: Kept;
  readonly stages: Readonly<Record<string, OpenPeriods>>;
}

export interface Progress {
  /** The time of the last frame, and of the last wrfxtrm record, that has been used. */
  history?: number;
  extremes?: number;
  simulation?: number;
  readonly feeds: Record<string, FeedState>;
  /** The totals behind each field that the host makes for the kernels, at their last frame. */
  readonly supplies: Record<string, Kept>;
  /** Where the run was begun by a release that saved format 1: the start of each feed that has no state of its own. */
  old?: OldProgress;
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

/** A read's key without its group, which is not the same from one input to the next. */
export const lastingKey = (key: string): string => key.replace(/#[\d,&]*$/, '');

/** The shader, without its folder, the stored fields that it is pointed at, and the output. */
function essenceOf(key: string): string {
  const [, shader, members, output] = /^(?:.*\/)?([\w-]+)(\[.*\])\.(\w+)$/.exec(key) ?? [];
  if (!shader) return key;
  const [constants, , aliases] = JSON.parse(members) as (Record<string, unknown> | null)[];
  return JSON.stringify([shader, aliases?.X, constants?.generic, constants?.gust, constants?.layer, output]);
}

/** A kept array. A kernel's key holds its file and its constants, which another release may have arranged otherwise. */
export function keptValues({ values }: Kept, key: string): Values | undefined {
  const own = lastingKey(key);
  if (Object.hasOwn(values, own)) return values[own];
  const withoutFolder = own.replace(/^[\w-]+\//, '');
  if (Object.hasOwn(values, withoutFolder)) return values[withoutFolder];
  const alike = Object.keys(values).filter((other) => essenceOf(other) === essenceOf(own));
  return alike.length === 1 ? values[alike[0]] : undefined;
}
