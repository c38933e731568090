/** The one pass over the frames. It can stop after any frame, and go on from a `Progress`. */
import type { Arrays } from '../../arrays.js';
import { cellsOf, type Region } from '../../engine/tiles.js';
import { allFinished } from '../../errors.js';
import { groupBy } from '../../group.js';
import type { Frame } from '../../wrf/files/timeline.js';
import { ArrayStock } from './array-stock.js';
import { type Evaluated, Evaluator } from './evaluator.js';
import type { Feed } from './feed.js';
import { Findings } from './findings.js';
import { lookAhead } from './look-ahead.js';
import { intervalPlanesOf, periodBytes } from './period-memory.js';
import { extremesReach } from '../choose/products.js';
import type { Progress } from './progress.js';
import type { Resources, Source } from '../session.js';
import { sequenceOfTotals, totalsOf } from './supplied.js';
import { type OutputRecord, type Pending, Track, trackKey } from './track.js';
import { localChecker } from './values.js';

export interface Pass {
  readonly products: readonly Pending[];
  /** The cells to compute. */
  readonly region: Region;
  readonly progress: Progress;
  /** True if no later pass will go on from this one. */
  readonly isLast: boolean;
  readonly findings?: Findings;
  /** Is told the memory that the pass will take, in bytes, before it starts. */
  onStart?(needed: number): void;
}

export interface PassStep {
  readonly frame: Frame;
  /** False for a wrfxtrm record. */
  readonly isHistory: boolean;
  /** Their arrays are written over after the next step, or with `isUrgent` as soon as the pass goes on. */
  readonly records: readonly OutputRecord[];
  readonly isUrgent: boolean;
  readonly done: number;
  readonly total: number;
}

/** A frame, and the feeds that want it. */
interface Visit extends Pick<PassStep, 'frame' | 'isHistory'> {
  readonly feeds: readonly Feed[];
}

interface FrameValues {
  readonly end: Evaluated;
  /** For the feeds whose interval does not start at their last frame. */
  readonly bases: ReadonlyMap<Feed, Evaluated>;
}

function makeTracks({ store, timeline }: Source, resources: Resources, pass: Pass): Track[] {
  const { products, region, progress, findings = new Findings() } = pass;
  const cells = cellsOf(region);
  const around = { store, calendar: timeline.calendar, cells, open: resources.platform.openAccumulator, findings };
  return [...groupBy(products, trackKey).values()].map((own) => new Track(own, progress, around));
}

/** The frames and wrfxtrm records from the first that a feed wants to the last, in order of time. */
function listVisits({ timeline }: Source, feeds: readonly Feed[], progress: Progress): Omit<Visit, 'feeds'>[] {
  const wantedBy = (frames: readonly Frame[], isHistory: boolean, passed = -Infinity): Omit<Visit, 'feeds'>[] => {
    const own = feeds.filter(({ takesExtremes }) => takesExtremes !== isHistory);
    const isWanted = (frame: Frame): boolean => own.some((feed) => feed.wants(frame));
    const first = frames.findIndex(isWanted);
    // An input that is followed passes frames that no feed wants too, so that their files can be given up.
    const endless = own.some((feed) => feed.isEndless);
    const start = endless
      ? Math.min(...[first, frames.findIndex(({ time }) => time > passed)].filter((n) => n >= 0))
      : first;
    const end = endless ? frames.length : frames.findLastIndex(isWanted) + 1;
    return start < 0 ? [] : frames.slice(start, end).map((frame) => ({ frame, isHistory }));
  };
  const reach = extremesReach(timeline);
  const records = timeline.extremes.filter(({ time }) => time <= reach);
  const visits = [...wantedBy(timeline.frames, true, progress.history), ...wantedBy(records, false, progress.extremes)];
  return visits.sort((a, b) => a.frame.time - b.frame.time);
}

/** The supplied fields whose totals a frame holds. */
function suppliesAt(
  evaluator: Evaluator,
  { store, timeline }: Source,
  { frame, isHistory }: Omit<Visit, 'feeds'>,
): [string, string[]][] {
  return [...evaluator.supplied].flatMap(([field, supplied]): [string, string[]][] => {
    const keys = totalsOf(supplied).map(({ key }) => key);
    return isHistory && keys.length > 0 && sequenceOfTotals(supplied, store, timeline).holds(frame.time)
      ? [[field, keys]]
      : [];
  });
}

async function evaluateFrame(
  evaluator: Evaluator,
  { frame, feeds }: Visit,
  moreKeys: readonly string[],
  arrays: Arrays,
): Promise<FrameValues> {
  const byBase = new Map<Frame, Feed[]>();
  for (const feed of feeds) {
    const base = feed.otherBase(frame);
    if (base) byBase.set(base, [...(byBase.get(base) ?? []), feed]);
  }
  const [end, ...starts] = await allFinished([
    evaluator.evaluate(frame, new Set([...feeds.flatMap(({ keys }) => keys), ...moreKeys]), arrays),
    ...[...byBase].map(([base, own]) => evaluator.evaluate(base, new Set(own.flatMap(({ keptKeys }) => keptKeys)))),
  ]);
  const bases = [...byBase.values()].flatMap((own, n) => own.map((feed) => [feed, starts[n]] as const));
  return { end, bases: new Map(bases) };
}

/** Yields after each frame, when `progress` and the products' cursors stand at that frame. The next one is computed meanwhile. */
export async function* runPass(source: Source, resources: Resources, pass: Pass): AsyncGenerator<PassStep> {
  const { products, region, progress, isLast } = pass;
  const tracks = makeTracks(source, resources, pass);
  const feeds = tracks.flatMap((track) => track.feeds);
  const visits = listVisits(source, feeds, progress);
  if (visits.length === 0) return;
  const variables = feeds.map(({ ingredient }) => ingredient);
  const live = products.filter(({ cursor, until }) => cursor.next < until).flatMap(({ ingredients }) => ingredients);
  const evaluator = await Evaluator.create(source.store, resources, live, region, {
    periodBytes: periodBytes(products, cellsOf(region)),
    intervalPlanes: variables.reduce((sum, { recipe }) => sum + intervalPlanesOf(recipe), 0),
  });
  pass.onStart?.(evaluator.budget.needed);
  const isUrgent = evaluator.budget.frames === 2;
  const oldTotals = progress.old?.previous && { RAIN_RATE: progress.old.previous };
  evaluator.remembered = { ...oldTotals, ...progress.supplies };

  const checker =
    resources.platform.openChecker?.(source.store, variables, cellsOf(region), visits.length) ?? localChecker;
  const stock = new ArrayStock(resources.platform.allocate);

  async function begin(visit: Omit<Visit, 'feeds'>, step: number): Promise<Visit & FrameValues> {
    const wanting = feeds.filter((feed) => feed.takesExtremes !== visit.isHistory && feed.wants(visit.frame));
    const totals = suppliesAt(evaluator, source, visit).flatMap(([, keys]) => keys);
    const wanted = { ...visit, feeds: wanting };
    return { ...wanted, ...(await evaluateFrame(evaluator, wanted, totals, stock.forStep(step))) };
  }

  async function gather({ frame, feeds: wanting, end, bases }: Visit & FrameValues): Promise<void> {
    const dues = wanting.map((feed) => feed.dueAt(frame, end, bases.get(feed)));
    const { results, milliseconds } = await checker.check(
      dues.filter((due) => due !== undefined),
      end.arrays!,
    );
    resources.profile.add('statistics', milliseconds);
    const gathering = resources.profile.time('statistics', 0, () =>
      wanting.map((feed, n) => feed.push(frame, end, bases.get(feed), dues[n] && results.shift())),
    );
    await allFinished(gathering);
  }

  function advance(visit: Visit, { values }: Evaluated): void {
    const { time, actual, simulation } = visit.frame;
    if (!visit.isHistory) progress.extremes = Math.max(time, progress.extremes ?? time);
    else if (!(time < progress.history!)) Object.assign(progress, { history: time, simulation });
    for (const [field, keys] of suppliesAt(evaluator, source, visit)) {
      const totals = Object.fromEntries(keys.map((key) => [key, values.get(key)!]));
      if (!(time < progress.supplies[field]?.time))
        progress.supplies[field] = { time, actual, simulation, values: totals };
    }
  }

  try {
    let done = 0;
    let adding: Promise<void> | undefined;
    for await (const [{ frame, isHistory }, visit] of lookAhead(visits, begin)) {
      await gather(visit);
      advance(visit, visit.end);
      const step = done++;
      const records = await allFinished(
        tracks.map((track) => track.settle(isLast && done === visits.length, visit.end.arrays)),
      );
      // Other threads read the frame's arrays, and must be done before those are used again.
      await adding;
      adding = resources.platform.accumulated?.().then((spent) => resources.profile.add('statistics', spent));
      adding?.catch(() => {});
      yield { frame, isHistory, records: records.flat(), isUrgent, done, total: visits.length };
      if (isUrgent) await adding;
      stock.keep(progress, step + 1);
      stock.release(isUrgent ? step : step - 1);
    }
    await adding;
  } finally {
    checker.close();
    evaluator.dispose();
  }
}
