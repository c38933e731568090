/** The frames of a pass: which they are, and their evaluation, one ahead of the frame that is in use. */
import { allFinished } from '../../errors.js';
import { groupBy } from '../../group.js';
import type { Frame, Timeline } from '../../wrf/files/timeline.js';
import { coveredReach } from '../choose/products.js';
import type { Source } from '../session.js';
import type { ArrayStock, Loan } from './array-stock.js';
import type { Evaluated, Evaluator } from './evaluator.js';
import type { Feed, Visit } from './feed.js';
import { markPassed, passedTime, type Progress } from './progress.js';
import { sequenceOfTotals, totalsOf } from './supplied.js';

/** From the first of these frames that a feed wants to the last. */
function wantedOf(all: readonly Frame[], feeds: readonly Feed[], progress: Progress): readonly Frame[] {
  const covers = all[0]?.covers ?? false;
  const own = feeds.filter(({ ingredient }) => ingredient.sequence.covers === covers);
  const isWanted = (frame: Frame): boolean => own.some((feed) => feed.wants(frame));
  // An input that is followed passes frames that no feed wants too, so that their files can be given up.
  if (own.some(({ demand }) => demand.spans.some(({ end }) => end === Infinity))) {
    const first = all.findIndex((frame) => frame.time > passedTime(progress, covers) || isWanted(frame));
    return first < 0 ? [] : all.slice(first);
  }
  let from = Infinity;
  let to = -Infinity;
  for (const { demand, ingredient } of own) {
    for (const { start, end } of demand.spans) {
      from = Math.min(from, start);
      to = Math.max(to, ingredient.sequence.after(end)?.time ?? Infinity);
    }
  }
  const near = all.filter(({ time }) => time >= from && time <= to);
  return near.slice(Math.max(near.findIndex(isWanted), 0), near.findLastIndex(isWanted) + 1);
}

/** In order of time. */
export function framesFor(feeds: readonly Feed[], timeline: Timeline, progress: Progress): Frame[] {
  const reach = coveredReach(timeline);
  const covering = timeline.covering.frames.filter(({ time }) => time <= reach);
  return [timeline.frames, covering].flatMap((all) => wantedOf(all, feeds, progress)).sort((a, b) => a.time - b.time);
}

export class Visitor {
  constructor(
    private readonly source: Source,
    private readonly evaluator: Evaluator,
    private readonly feeds: readonly Feed[],
    private readonly progress: Progress,
    private readonly stock: ArrayStock,
  ) {
    evaluator.remembered = { ...progress.supplies };
  }

  /** The keys of the totals that a frame holds, for each field that the host makes for the kernels. */
  private suppliesAt(frame: Frame): [field: string, keys: string[]][] {
    const { store, timeline } = this.source;
    return [...this.evaluator.supplied]
      .filter(([, own]) => totalsOf(own).length > 0 && sequenceOfTotals(own, store, timeline).has(frame))
      .map(([field, own]) => [field, totalsOf(own).map(({ key }) => key)]);
  }

  private async evaluate(frame: Frame, arrays: Loan): Promise<Visit & { arrays: Loan }> {
    const { evaluator } = this;
    const feeds = this.feeds.filter((feed) => feed.wants(frame));
    const keys = feeds.flatMap(({ ingredient }) => ingredient.recipe.reads.map(({ key }) => key));
    const totals = this.suppliesAt(frame).flatMap(([, own]) => own);
    const bases = new Map<Feed, Evaluated>();
    const evaluateBase = async ([base, own]: [Frame | undefined, Feed[]]): Promise<void> => {
      if (!base) return;
      const start = await evaluator.evaluate(base, new Set(own.flatMap(({ kept }) => [...kept.values()])), arrays);
      for (const feed of own) bases.set(feed, start);
    };
    const end = evaluator.evaluate(frame, new Set([...keys, ...totals]), arrays);
    await allFinished<unknown>([end, ...[...groupBy(feeds, (feed) => feed.otherBase(frame))].map(evaluateBase)]);
    return { frame, feeds, end: await end, bases, arrays };
  }

  private markVisited({ frame, end }: Visit): void {
    const { supplies } = this.progress;
    const { time, actual, simulation } = frame;
    markPassed(this.progress, frame);
    for (const [field, keys] of this.suppliesAt(frame)) {
      const values = Object.fromEntries(keys.map((key) => [key, end.values.get(key)!]));
      if (time >= (supplies[field]?.time ?? -Infinity)) supplies[field] = { time, actual, simulation, values };
    }
  }

  /** A visit's arrays last until the next is asked for. A failure is thrown when its frame's turn comes. */
  async *visit(frames: readonly Frame[]): AsyncGenerator<Visit> {
    const begin = (frame?: Frame): Promise<Visit & { arrays: Loan }> | undefined => {
      const work = frame && this.evaluate(frame, this.stock.lend());
      work?.catch(() => {});
      return work;
    };
    let ahead = begin(frames[0]);
    try {
      for (let next = 1; ahead; next++) {
        const current: NonNullable<typeof ahead> = ahead;
        ahead = begin(frames[next]);
        const visit = await current;
        this.markVisited(visit);
        yield visit;
        visit.arrays.end();
      }
    } finally {
      // Nothing may still run on the caller's files and buffers.
      await ahead?.catch(() => {});
    }
  }
}
