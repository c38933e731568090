/** Divides a run's time span among shards. A shard owns the records that start within its part. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Product } from '../pipeline/choose/products.js';
import { missingRecords, type OutputRecord, type Pending } from '../pipeline/pass/track.js';
import { DAY } from '../time/calendar.js';
import { nextBoundary, type Period } from '../time/periods.js';
import type { Timeline } from '../wrf/files/timeline.js';
import type { WholeInput } from './whole-input.js';
import type { Shard } from './options.js';
import { isOlderState } from './state.js';

export const shardFolder = ({ index, count }: Shard): string => `shard-${index}-of-${count}`;

/** Long parts start with a day, a month or a season, so that few frames are read by two shards. */
function rounded(time: number, { count }: Shard, { frames, calendar }: Timeline, products: readonly Product[]): number {
  const days = (frames.at(-1)!.time - frames[0].time) / DAY / count;
  const seasons = products.some(({ blueprint }) => blueprint.frequency === 'sem');
  if (seasons && days > 360) return nextBoundary(time, 'sem', calendar);
  if (days > 120) return nextBoundary(time, 'mon', calendar);
  return days > 4 ? nextBoundary(time, 'day', calendar) : time;
}

/** The parts have as many frames each. Those of a long input, whose frames are not counted, are as long. */
export async function shardSpan(
  shard: Shard,
  timeline: Timeline,
  products: readonly Product[],
  input?: WholeInput,
): Promise<Period> {
  const { index, count } = shard;
  const { frames } = timeline;
  const boundary = async (part: number): Promise<number> => {
    if (part === 0 || part === count) return part === 0 ? -Infinity : Infinity;
    if (input?.isLong) {
      const time = frames[0].time + Math.floor((part * (frames.at(-1)!.time - frames[0].time)) / count);
      return input.firstFrameFrom(rounded(time, shard, timeline, products));
    }
    const time = rounded(frames[Math.floor((part * frames.length) / count)].time, shard, timeline, products);
    return frames.find((frame) => frame.time >= time)?.time ?? Infinity;
  };
  return { start: await boundary(index - 1), end: await boundary(index) };
}

/** True if a shard of this division was begun by a release that counted the frames of any input. */
export function hasOlderShard(work: string, { count }: Shard): boolean {
  const folders = readdirSync(work).filter((name) => name.startsWith('shard-') && name.endsWith(`-of-${count}`));
  return folders.some((name) => isOlderState(join(work, name)));
}

/** The part of a product's records that a shard owns. */
export function ownedRange(
  range: Period,
  span: Period,
  { blueprint: { frequency } }: Product,
  { calendar }: Timeline,
): Period {
  const align = (time: number): number =>
    frequency === 'native' || frequency === 'fx' || !Number.isFinite(time)
      ? time
      : nextBoundary(time, frequency, calendar);
  return {
    start: Math.min(Math.max(range.start, align(span.start)), Math.max(range.start, range.end)),
    end: Math.min(range.end, align(span.end)),
  };
}

/** The missing records of a gap that reaches the end of a shard's part, where no later frame of its own reveals them. */
export function closingGaps(products: readonly Pending[], span: Period, { calendar }: Timeline): OutputRecord[] {
  return products.flatMap((product) =>
    product.until >= span.end ? missingRecords(product, product.until, calendar) : [],
  );
}
