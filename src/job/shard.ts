/** Divides a run's time span among shards. A shard owns the records that start within its part. */
import type { Product } from '../pipeline/choose/products.js';
import { DAY } from '../time/calendar.js';
import { nextBoundary, type Period } from '../time/periods.js';
import type { Timeline } from '../wrf/files/timeline.js';
import type { Shard } from './options.js';

export const shardFolder = ({ index, count }: Shard): string => `shard-${index}-of-${count}`;

/** Long parts start with a day, a month or a season, so that few frames are read by two shards. */
export function shardSpan(
  { index, count }: Shard,
  { frames, calendar }: Timeline,
  products: readonly Product[],
): Period {
  const days = (frames.at(-1)!.time - frames[0].time) / DAY / count;
  const seasons = products.some(({ blueprint }) => blueprint.frequency === 'sem');
  const unit = seasons && days > 360 ? 'sem' : days > 120 ? 'mon' : days > 4 ? 'day' : undefined;
  const boundary = (part: number): number => {
    if (part === 0 || part === count) return part === 0 ? -Infinity : Infinity;
    const { time } = frames[Math.floor((part * frames.length) / count)];
    const rounded = unit ? nextBoundary(time, unit, calendar) : time;
    return frames.find((frame) => frame.time >= rounded)?.time ?? Infinity;
  };
  return { start: boundary(index - 1), end: boundary(index) };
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
