/** One variable on its way from the closed periods of its feeds to the records of its frequencies. */
import { type Arrays, asFloat32 } from '../../arrays.js';
import { fileSpan } from '../../cordex/names.js';
import type { Way } from '../../diagnostics/framework/context.js';
import { groupBy } from '../../group.js';
import { type Calendar, DAY } from '../../time/calendar.js';
import { isMadeOfDays, type Period, periodAt, type PeriodKind } from '../../time/periods.js';
import { joinDoubts, PeriodStage, type Sample, type Values } from '../../time/statistics.js';
import { combine } from './combine.js';
import { Feed, SAMPLES, type Surroundings, type WantedSpan } from './feed.js';
import type { Ingredient, Product } from '../choose/products.js';
import { passedTime, type Progress } from './progress.js';
import { exactWay } from '../choose/ways.js';

export interface OutputRecord extends Period {
  readonly product: Product;
  /** Absent for a period with a gap. */
  readonly values?: Values;
  /** What the checks of the data found in it, as sentences for the file. */
  readonly doubts?: readonly string[];
}

/** A product, with its records that are still to come: those that start from `cursor.next`, and before `until`. */
export interface Pending extends Product {
  readonly cursor: { next: number };
  readonly until: number;
}

/** A period waits this long for a stream that may lag, and then does without. */
const PATIENCE = 35 * DAY;

/** The time of the first frame that a product still needs. */
export function firstNeeded({ cursor }: Pending, { recipe, context, step = 0 }: Ingredient): number {
  const needsTotals = [...context.supplied.values()].some(({ totals }) => totals?.length);
  return cursor.next - ((recipe.reduction.window ?? step) - step) - (needsTotals ? step : 0);
}

/** An ingredient, as plain data. */
export interface Recorded extends Pick<Ingredient, 'role' | 'step'> {
  readonly name: string;
  readonly way: Way;
}

export const recordOf = (own: Ingredient): Recorded => ({
  role: own.role,
  name: own.description.name,
  way: exactWay(own),
  step: own.step,
});

/** The same for the products that can share their feeds, and from one input to the next. */
export function trackKeyOf(blueprint: Product['blueprint'], ingredients: readonly Recorded[]): string {
  const parts = ingredients.map(({ role, name, step, way }) => [role, name, step, way]);
  return JSON.stringify([blueprint.name, blueprint.frequency === 'native', parts]);
}

export const trackKey = ({ blueprint, ingredients }: Product): string =>
  trackKeyOf(blueprint, ingredients.map(recordOf));

/** Where a product's records come from: a feed's samples, or its closed periods of one kind. */
function queueOf({ blueprint: { frequency, timing } }: Product): string {
  if (timing !== 'bounds' || frequency === 'native') return SAMPLES;
  return isMadeOfDays(frequency) ? 'day' : frequency;
}

/** A total may have fallen just before its first record, so it is followed from earlier on: from a day, if that adds little. */
function runUpOf({ cursor, until }: Pending, { recipe, step = 0 }: Ingredient): number {
  if (recipe.amounts?.kind !== 'totals' || cursor.next >= until) return 0;
  return until - cursor.next > DAY ? Math.max(DAY, step) : step;
}

function spanOf(product: Pending, ingredient: Ingredient): WantedSpan {
  const { timing, frequency } = product.blueprint;
  const every = timing === 'point' && frequency !== 'native' ? (frequency as PeriodKind) : undefined;
  return { start: firstNeeded(product, ingredient) - runUpOf(product, ingredient), end: product.until, every };
}

/** The key of the state of a product's feed. */
export const feedKey = (product: Product, ingredient: number): string => `${trackKey(product)} ${ingredient}`;

/** A missing record for each period before `limit` that has none. The cursor moves past them. */
export function missingRecords(product: Pending, limit: number, calendar: Calendar): OutputRecord[] {
  const { cursor, until, blueprint } = product;
  const { frequency, timing } = blueprint;
  const records: OutputRecord[] = [];
  if (frequency === 'native' || frequency === 'fx') return records;
  while (cursor.next < Math.min(limit, until)) {
    const { start, end } = periodAt(cursor.next, frequency, calendar);
    if (timing === 'bounds' && end > limit) break;
    // A file with nothing but a gap is not written.
    const span = fileSpan(start, frequency, calendar);
    const empty = span.start === start && span.end <= limit;
    if (!empty) records.push({ product, start, end: timing === 'bounds' ? end : start });
    cursor.next = empty ? span.end : end;
  }
  return records;
}

class Track {
  readonly feeds: readonly Feed[];
  private readonly months = new Map<string, PeriodStage>();

  /** The products have one `trackKey`. */
  constructor(
    private readonly products: readonly Pending[],
    private readonly progress: Progress,
    private readonly around: Surroundings,
  ) {
    const [first] = products;
    const queues = new Set(products.map(queueOf));
    const kinds = [...queues].filter((queue) => queue !== SAMPLES) as PeriodKind[];
    const live = products.filter(({ cursor, until }) => cursor.next < until);
    const daysGoOn = live.some(({ blueprint }) => isMadeOfDays(blueprint.frequency));
    this.feeds = first.ingredients.map((ingredient, n) => {
      const state = (progress.feeds[feedKey(first, n)] ??= { periods: {}, waiting: {} });
      const spans = live.map((product) => spanOf(product, ingredient));
      return new Feed(ingredient, state, { spans, kinds, daysGoOn, passesSamples: queues.has(SAMPLES) }, around);
    });
    const { sumsOverDays, total } = first.ingredients[0].recipe.reduction;
    for (const { blueprint } of products.filter((own) => isMadeOfDays(own.blueprint.frequency))) {
      const reduction = { how: sumsOverDays ? 'sum' : 'mean', total } as const;
      const { periods } = this.feeds[0].state;
      this.months.set(
        blueprint.frequency,
        new PeriodStage(blueprint.frequency as PeriodKind, around.calendar, reduction, around.open, periods),
      );
    }
  }

  /** The time up to which every feed has given all that it will: of instants, or of periods. */
  private decided(member: 'time' | 'reach'): number {
    const clock = this.feeds.length > 1 ? passedTime(this.progress) : -Infinity;
    const own = ({ state, ingredient }: Feed): number =>
      Math.max(state[member] ?? -Infinity, ingredient.sequence.covers ? clock - PATIENCE : clock);
    return Math.min(...this.feeds.map(own));
  }

  /** The periods of one queue that need wait no longer, in order. */
  private take(queue: string, isLast: boolean): Sample[] {
    const lists = this.feeds.map(({ state }) => state.waiting[queue] ?? []);
    const limit = isLast || queue === SAMPLES || lists.length === 1 ? Infinity : this.decided('reach');
    const taken: Sample[] = [];
    for (;;) {
      const [next] = lists.flatMap((list) => list.slice(0, 1)).sort((a, b) => a.start - b.start);
      if (!next || next.end > limit) return taken;
      const contributions = this.feeds.map(({ ingredient }, n) => ({
        ingredient,
        sample: lists[n][0]?.start === next.start ? lists[n].shift() : undefined,
      }));
      const sample = combine(contributions, (doubt) =>
        this.around.findings.add(this.products[0].blueprint.name, next.start, doubt),
      );
      if (sample) taken.push(sample);
    }
  }

  /** The records that the frames so far complete. After the last frame, no period waits any more. */
  async settle(isLast: boolean, arrays: Arrays): Promise<OutputRecord[]> {
    const records: OutputRecord[] = [];
    for (const queue of new Set(this.products.map(queueOf))) {
      for (const sample of this.take(queue, isLast)) {
        for (const product of this.products.filter((own) => queueOf(own) === queue && own.cursor.next < own.until)) {
          const weight = product.ingredients[0].recipe.reduction.total ? sample.weight : 1;
          const month = this.months.get(product.blueprint.frequency);
          const closed = month ? await month.push({ ...sample, leader: undefined, weight }, arrays) : sample;
          if (closed) this.record(product, closed, records, arrays);
        }
      }
    }
    for (const product of this.products) {
      const limit = this.decided(product.blueprint.timing === 'point' ? 'time' : 'reach');
      for (const missing of missingRecords(product, limit, this.around.calendar)) records.push(missing);
    }
    return records;
  }

  private record(product: Pending, sample: Sample, records: OutputRecord[], arrays: Arrays): void {
    const { cursor, until, blueprint, ingredients } = product;
    const { frequency, timing } = blueprint;
    const { start } = sample;
    if (start < cursor.next || start >= until) return;
    const period =
      frequency === 'native' || frequency === 'fx' ? undefined : periodAt(start, frequency, this.around.calendar);
    if (period && period.start !== start) return;
    for (const missing of missingRecords(product, start, this.around.calendar)) records.push(missing);
    const { decibels, how } = ingredients[0].recipe.reduction;
    const averaged = decibels && how === 'mean' && queueOf(product) !== SAMPLES;
    const exact = averaged ? sample.values.map((power) => 10 * Math.log10(power)) : sample.values;
    const values = asFloat32(exact, arrays);
    const { correction } = product;
    const isMixed = correction && fileSpan(start, frequency, this.around.calendar).start < correction.time;
    const doubts = joinDoubts(sample.doubts, isMixed ? [correction.text] : []);
    records.push({ product, start, end: timing === 'bounds' ? sample.end : start, values, doubts });
    cursor.next = period?.end ?? (timing === 'bounds' ? sample.end : start + 1);
  }
}

export function makeTracks(products: readonly Pending[], progress: Progress, around: Surroundings): Track[] {
  return [...groupBy(products, trackKey).values()].map((own) => new Track(own, progress, around));
}
