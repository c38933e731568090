/** A part that is made from its whole, so that it cannot exceed it. */
import type { Probe } from '../../engine/plan.js';
import { HOUR } from '../../time/calendar.js';
import type { Values } from '../../time/statistics.js';
import type { Recipe } from './record.js';
import type { HostRead, Interval, Snapshot } from './reads.js';

type Read = Probe | HostRead;

/** The recipe, with more to read at both ends of each interval. */
export function alsoReading(recipe: Recipe, reads: readonly Read[]): Recipe {
  const isNew = ({ key }: Read): boolean => !recipe.reads.some((own) => own.key === key);
  const atEnd = recipe.atEnd?.filter((key) => !reads.some((own) => own.key === key));
  return { ...recipe, reads: [...recipe.reads, ...reads.filter(isNew)], atEnd };
}

export function valuesOf(snapshot: Snapshot, { key }: Read): Values {
  const values = snapshot.get(key);
  if (!values) throw new Error(`${key} was not read`);
  return values;
}

/**
 * Calls `use` with each cell's sums of two sampled sizes, over the ends of an interval at which both are known. At a cold
 * start only the later end is. Both sums are NaN where neither is.
 */
export function eachSampled(
  { start, end }: Interval,
  [upper, lower]: readonly [Read, Read],
  use: (cell: number, upper: number, lower: number) => void,
): void {
  const firstUpper = valuesOf(start, upper);
  const firstLower = valuesOf(start, lower);
  const lastUpper = valuesOf(end, upper);
  const lastLower = valuesOf(end, lower);
  for (let n = 0, count = lastUpper.length; n < count; n++) {
    if (Number.isNaN(firstUpper[n] + firstLower[n])) use(n, Math.abs(lastUpper[n]), Math.abs(lastLower[n]));
    else if (Number.isNaN(lastUpper[n] + lastLower[n])) use(n, Math.abs(firstUpper[n]), Math.abs(firstLower[n]));
    else use(n, Math.abs(firstUpper[n]) + Math.abs(lastUpper[n]), Math.abs(firstLower[n]) + Math.abs(lastLower[n]));
  }
}

/** A sun that rises and sets within this time stays so low that next to nothing is lost by counting no part of its light. */
const SHORT_DAY = 6 * HOUR;
const UNSEEN_DAY =
  'the sun rose and set between two frames, so the share of its light is unknown, and the interval is missing';

/** The exact mean sunlight of an interval, times the share that a part has in the samples at its ends. */
export function shareOfSunlight(whole: Recipe, part: Read, sample: Read): Recipe {
  return {
    ...alsoReading(whole, [part, sample]),
    exact: false,
    value(interval) {
      const values = whole.value(interval);
      let unknown = 0;
      eachSampled(interval, [part, sample], (n, own, all) => {
        if (!(values[n] > 0)) return;
        if (all !== 0) values[n] *= Math.min(own / all, 1);
        else if (interval.nominalSeconds <= SHORT_DAY) values[n] = 0;
        else {
          values[n] = NaN;
          unknown++;
        }
      });
      interval.report?.({ text: UNSEEN_DAY, values: unknown });
      return values;
    },
  };
}

/** A part that has a source of its own, held to its whole where that is known. */
export function atMost(part: Recipe, whole: Recipe): Recipe {
  return {
    ...alsoReading(part, whole.reads),
    value(interval) {
      const values = part.value(interval);
      const limits = whole.value(interval);
      for (let n = 0, count = values.length; n < count; n++) if (values[n] > limits[n]) values[n] = limits[n];
      return values;
    },
  };
}
