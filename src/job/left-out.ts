/** What no file holds, or holds less well than it could, for the summary to report. */
import { findQuantity } from '../diagnostics/registry.js';
import { hasExtremes, lastFrameOf, type Product, recordRange } from '../pipeline/choose/products.js';
import { someOf } from '../pipeline/pass/findings.js';
import type { Source } from '../pipeline/session.js';
import { formatTime } from '../time/calendar.js';
import { periodAt } from '../time/periods.js';
import type { Timeline } from '../wrf/files/timeline.js';
import type { LeftOut } from './options.js';
import type { State } from './state-shape.js';

/** The first and last periods that the input covers only in part. */
export function leftOutPeriods(products: readonly Product[], timeline: Timeline): LeftOut[] {
  const { calendar } = timeline;
  const found = new Map<string, LeftOut & { variables: string[] }>();
  for (const product of products) {
    const { name, frequency, timing } = product.blueprint;
    if (timing !== 'bounds' || frequency === 'native' || frequency === 'fx') continue;
    const { first } = product;
    const last = lastFrameOf(product, timeline);
    const whole = recordRange(product, timeline);
    const times = new Set([
      ...(first < whole.start ? [periodAt(first, frequency, calendar).start] : []),
      // The frame that closes a period does not count as the start of the next.
      ...(last > whole.end ? [whole.end] : []),
    ]);
    for (const time of times) {
      const start = formatTime(time, calendar);
      const key = `${frequency} ${start}`;
      if (!found.has(key)) found.set(key, { frequency, start, variables: [] });
      found.get(key)!.variables.push(name);
    }
  }
  return [...found.values()];
}

/** A run that began with wrfxtrm records never turns to the frames, so its extremes can fall behind. Gives the warning. */
export function laggingExtremes({ products, reached, site: { calendar }, shard }: State): string[] {
  const behind = Object.values(products).filter(
    ({ extremes, next, blueprint: { frequency } }) =>
      extremes && frequency !== 'native' && frequency !== 'fx' && periodAt(next, frequency, calendar).end <= reached!,
  );
  if (shard || behind.length === 0) return [];
  const names = [...new Set(behind.map(({ blueprint }) => blueprint.name))].join(', ');
  const end = formatTime(Math.max(...behind.map(({ next }) => next)), calendar);
  return [`${names}: nothing is written after ${end}, for lack of wrfxtrm records. Add them, and give --resume.`];
}

/** The warning for extremes that stay sampled although the input now has wrfxtrm records for them. */
export function unusedExtremes({ products }: State, source: Source): string[] {
  const sampled = Object.values(products).filter(({ extremes, blueprint: { name, frequency } }) => {
    const quantity = findQuantity(name);
    return quantity && !extremes && frequency !== 'fx' && hasExtremes(quantity, frequency, source);
  });
  if (sampled.length === 0) return [];
  const names = someOf([...new Set(sampled.map(({ blueprint }) => blueprint.name))]);
  return [
    `${names}: this run began before wrfxtrm records covered its days, so its extremes stay sampled from the frames.`,
  ];
}
