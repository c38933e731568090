/** A product is one variable at one frequency. This decides which there are, and the records that each can have. */
import { type Blueprint, makeBlueprint, timingOf } from '../../cordex/blueprint.js';
import type { Quantity } from '../../diagnostics/framework/record.js';
import { CordexError } from '../../errors.js';
import type { ResolvedSettings } from '../../settings/options.js';
import { type Frequency, isSubDaily, nextBoundary, type Period, periodAt, SAMPLED_SPAN } from '../../time/periods.js';
import { sequenceOf } from '../../wrf/files/sequence.js';
import type { Timeline } from '../../wrf/files/timeline.js';
import type { Source } from '../session.js';
import { audit } from './audit.js';
import { isPrepared, prepare, quantityNamed, type Skipped, unavailableError, type Wanted } from './variables.js';
import {
  bestFirst,
  type Candidate,
  candidatesOf,
  coverage,
  finestStep,
  longestStep,
  stepFor,
  stepProblem,
  withSequence,
} from './ways.js';

/**
 * `fallback` gives the periods that the main recipe lacks. `witness` is an extreme of the frames inside the period, which
 * a wrfxtrm record must reach. The result is never below a `floor`.
 */
export type Role = 'main' | 'fallback' | 'witness' | 'floor';

/** One recipe of a product, with the interval of its frames. */
export interface Ingredient extends Candidate {
  readonly role: Role;
  readonly step?: number;
}

export interface Product {
  readonly key: string;
  readonly blueprint: Blueprint;
  /** The main one comes first. */
  readonly ingredients: readonly Ingredient[];
  /** The time of the first frame that it can use. */
  readonly first: number;
  /** Where the run began with another method: the last frame of that, and what a file that holds earlier values says. */
  readonly correction?: { readonly time: number; readonly text: string };
}

export interface SkippedFrequency extends Skipped {
  readonly frequency: Frequency;
}

/** The streams of a recipe's frames, where there are others. */
export function streamOf({ recipe, sequence }: Candidate, { streams }: Timeline): string | undefined {
  if (streams.length < 2 || recipe.sampling === 'fixed') return undefined;
  return sequence.streams.join(' ');
}

/** The first and the last frame of an ingredient whose interval suits the frequency. A covering stream serves for the whole run. */
function extentOf(
  { sequence, recipe, step = 0 }: Ingredient,
  frequency: Blueprint['frequency'],
  { frames }: Timeline,
): Period {
  const { times } = sequence;
  if (sequence.covers) return { start: frames[0].time, end: frames.at(-1)!.time };
  if (sequence.steps.length < 2 || frequency === 'native' || frequency === 'fx')
    return { start: times[0], end: times.at(-1)! };
  const span = SAMPLED_SPAN[frequency];
  const longest = Math.max(timingOf(recipe, frequency) === 'point' ? span : longestStep(recipe, span), step);
  const suits = (time: number): boolean => (sequence.stepAt(time) ?? step) <= longest;
  const first = times.find(suits) ?? times[0];
  return { start: sequence.holds(first - step) ? first - step : first, end: times.findLast(suits) ?? first };
}

/** The ingredients whose periods become records. */
function suppliers(ingredients: readonly Ingredient[]): readonly Ingredient[] {
  if (ingredients[0].sequence.covers) return [ingredients[0]];
  return ingredients.filter(({ role }) => role === 'main' || role === 'fallback');
}

function makeProduct(
  ingredients: readonly Ingredient[],
  frequency: Blueprint['frequency'],
  timeline: Timeline,
): Product {
  const [main] = ingredients;
  return {
    key: `${main.description.name}_${frequency}`,
    blueprint: makeBlueprint(main, frequency, { step: main.step, stream: streamOf(main, timeline) }),
    ingredients,
    first: Math.min(...suppliers(ingredients).map((own) => extentOf(own, frequency, timeline).start)),
  };
}

/** The time of the covering stream's last frame whose interval the others span. */
export function coveredReach(timeline: Timeline): number {
  const last = timeline.frames.at(-1)!.time;
  const step = sequenceOf(timeline, []).stepAt(last) ?? 0;
  return timeline.covering.times.findLast((time) => time <= last + step) ?? last;
}

/** The time of the last frame that a product can use. */
export function lastFrameOf({ ingredients, blueprint }: Product, timeline: Timeline): number {
  return Math.max(...suppliers(ingredients).map((own) => extentOf(own, blueprint.frequency, timeline).end));
}

/** The starts of a product's whole records: from `start`, and before `end`. */
export function recordRange(product: Product, timeline: Timeline): Period {
  const { blueprint, ingredients, first } = product;
  const { frequency, timing } = blueprint;
  const [{ recipe, step = 0 }] = ingredients;
  if (frequency === 'fx') return { start: first, end: first + 1 };
  const opening = first + (recipe.reduction.window ?? step) - step;
  const last = lastFrameOf(product, timeline);
  if (frequency === 'native') return { start: opening, end: last + Number(timing === 'point') };
  const start = nextBoundary(opening, frequency, timeline.calendar);
  if (timing === 'point') return { start, end: periodAt(last, frequency, timeline.calendar).end };
  const reaches = suppliers(ingredients).map((own) => {
    if (own.sequence.covers) return coveredReach(timeline);
    const { end } = extentOf(own, frequency, timeline);
    return own.recipe.sampling === 'instant' ? end + (own.sequence.stepAt(end) ?? own.step ?? 0) : end;
  });
  return { start, end: periodAt(Math.max(...reaches), frequency, timeline.calendar).start };
}

function hasRecords(product: Product, timeline: Timeline): boolean {
  const { start, end } = recordRange(product, timeline);
  return start < end;
}

/** True if wrfxtrm records fit the frequency, and reach from one end of the frames to the other. */
export function extremesServe(frequency: Frequency, { covering, frames }: Timeline): boolean {
  const { times } = covering;
  const [step] = covering.steps;
  if (frequency === 'native' || !step || SAMPLED_SPAN[frequency] % step !== 0) return false;
  const first = Math.ceil(frames[0].time / step) * step;
  const last = Math.floor(frames.at(-1)!.time / step) * step;
  return times[0] <= first + step && times.at(-1)! >= last;
}

/** True if the input has wrfxtrm records that give a variable at a frequency. */
export function hasExtremes({ borrows }: Quantity, frequency: Frequency, { store, timeline }: Source): boolean {
  return (
    borrows?.wrfxtrm !== undefined && store.facts.stored.has(borrows.wrfxtrm) && extremesServe(frequency, timeline)
  );
}

export interface Choice {
  readonly wanted: readonly Wanted[];
  readonly frequencies?: readonly Frequency[];
  readonly settings: ResolvedSettings;
  /** `possible` keeps products whose first period is unfinished. With `coming`, more frames are sure to follow. */
  readonly more?: 'possible' | 'coming';
  /** The files are for ESGF, which has no native frequency. A requested variable gets that only by name. */
  readonly isArchive?: boolean;
}

/** The best recipe from the frames, and one to fall back on where that lacks periods. Or why there is none. */
function fromFrames(
  quantity: Quantity,
  frequency: Frequency,
  source: Source,
  { settings, more }: Choice,
): Ingredient[] | Skipped {
  const candidates = candidatesOf(quantity, source, settings, frequency);
  if (!Array.isArray(candidates)) return candidates;
  const verdicts = candidates.map((candidate) => ({ ...candidate, verdict: stepFor(candidate, frequency, source) }));
  const able = verdicts.flatMap(({ verdict, ...own }): Ingredient[] =>
    typeof verdict === 'string' ? [] : [{ ...own, ...verdict, role: 'main' }],
  );
  if (able.length === 0) {
    const [nearest] = verdicts.toSorted((a, b) => finestStep(a) - finestStep(b));
    return { name: quantity.name, reason: nearest.verdict as string, fields: [] };
  }
  const ranked = bestFirst(able, frequency);
  if (ranked.length === 1 || frequency === 'native') return [ranked[0]];
  const covered = ranked.map((own) => coverage(own, frequency));
  const most = Math.max(...covered);
  const main = more === 'coming' || most === 0 ? 0 : covered.findIndex((count) => count > 0);
  const sameTiming =
    timingOf(ranked[main].recipe, frequency) === timingOf(ranked[covered.indexOf(most)].recipe, frequency);
  if (covered[main] === most || more === 'coming' || !sameTiming) return [ranked[main]];
  return [ranked[main], { ...ranked[covered.indexOf(most)], role: 'fallback' }];
}

/** An extreme of the frames strictly inside each period. */
export function asWitness(sampled: Ingredient): Ingredient {
  const { recipe } = sampled;
  return { ...sampled, role: 'witness', recipe: { ...recipe, reduction: { ...recipe.reduction, skipsFirst: true } } };
}

export function ingredientsOf(
  quantity: Quantity,
  frequency: Frequency,
  source: Source,
  choice: Choice,
): Ingredient[] | Skipped {
  const { timeline } = source;
  const sampled = fromFrames(quantity, frequency, source, choice);
  const exact =
    hasExtremes(quantity, frequency, source) && prepare(quantity, source, choice.settings, { lender: 'wrfxtrm' });
  if (exact && isPrepared(exact)) {
    const main: Ingredient = {
      ...withSequence(exact, source, frequency),
      role: 'main',
      step: timeline.covering.cadence.step,
    };
    return Array.isArray(sampled) ? [main, { ...sampled[0], role: 'fallback' }, asWitness(sampled[0])] : [main];
  }
  if (!Array.isArray(sampled) || !quantity.floor) return sampled;
  const floor = ingredientsOf(quantityNamed(quantity.floor), frequency, source, choice);
  const floors = Array.isArray(floor) ? floor.filter(({ role }) => role !== 'witness') : [];
  return [...sampled, ...floors.map((own): Ingredient => ({ ...own, role: 'floor' }))];
}

export interface Chosen {
  readonly products: Product[];
  readonly skippedFrequencies: SkippedFrequency[];
}

/** The products of one variable, or why it has none. */
export function productsOf(
  { quantity, frequencies: requested, named }: Wanted,
  source: Source,
  choice: Choice,
): Chosen | Skipped {
  const { timeline } = source;
  const { frequencies, settings, more } = choice;
  const plain = candidatesOf(quantity, source, settings, 'native');
  const recipe = Array.isArray(plain) ? bestFirst(plain, 'native')[0] : undefined;
  if (recipe?.recipe.sampling === 'fixed') {
    const main: Ingredient = { ...recipe, role: 'main' };
    return { products: [makeProduct([main], timeline.moving ? 'native' : 'fx', timeline)], skippedFrequencies: [] };
  }

  const products: Product[] = [];
  const refusals: SkippedFrequency[] = [];
  const add = (frequency: Frequency): void => {
    const ingredients = ingredientsOf(quantity, frequency, source, choice);
    if (Array.isArray(ingredients)) products.push(makeProduct(ingredients, frequency, timeline));
    else refusals.push({ ...ingredients, frequency });
  };
  const statistic = recipe ? recipe.recipe.statistic : Boolean(quantity.borrows?.wrfxtrm);
  const usual = requested?.length ? requested : statistic ? (['day', 'mon'] as const) : [];
  const timed = statistic || sequenceOf(timeline, []).steps.length > 0;
  (frequencies ?? (timed ? usual : [])).forEach(add);
  const isFruitful = (): boolean => products.some((product) => more === 'coming' || hasRecords(product, timeline));
  const skippedFrequencies = [...refusals];
  const mayBeNative = !statistic && (named || !choice.isArchive || usual.length === 0);
  if (!frequencies && mayBeNative && !isFruitful()) add('native');
  if (products.length === 0) {
    const single = { reason: 'a single frame has no requested frequency, but --freq native writes it', fields: [] };
    const { reason, fields } = refusals.at(-1) ?? (Array.isArray(plain) ? single : plain);
    return { name: quantity.name, reason, fields };
  }
  if (more || isFruitful()) return { products, skippedFrequencies };
  return {
    name: quantity.name,
    reason: `the input holds no whole period of ${products[0].blueprint.frequency}`,
    fields: [],
  };
}

/** A variable at single frames, with the interval in force at `time`. Unlike a series, it may be missing at every frame. */
export function productAtFrames(
  quantity: Quantity,
  source: Source,
  settings: ResolvedSettings,
  time?: number,
): Product | Skipped {
  const candidates = candidatesOf(quantity, source, settings, 'native');
  if (!Array.isArray(candidates)) return candidates;
  const ranked = bestFirst(candidates, 'native');
  const best = ranked.find((own) => typeof stepFor(own, 'native', source) !== 'string') ?? ranked[0];
  const step = (time === undefined ? undefined : best.sequence.stepAt(time)) ?? best.sequence.steps[0];
  return makeProduct(
    [{ ...best, role: 'main', step }],
    best.recipe.sampling === 'fixed' ? 'fx' : 'native',
    source.timeline,
  );
}

/** Throws if no stream allows a frequency that was asked for. */
function checkFrequency(frequency: Frequency, timeline: Timeline): void {
  if (timeline.moving && !isSubDaily(frequency)) {
    const reason = `the nest moves, so a cell is not one place over time, and has no ${frequency} statistics`;
    throw new CordexError('unavailable', `Cannot write ${frequency}: ${reason}.`);
  }
  const steps = timeline.streams.flatMap(({ steps: own, cadence }) =>
    [...new Set(own)].map((step) => ({ step, aligned: cadence.aligned })),
  );
  const known = steps.filter(({ step }) => step).sort((a, b) => a.step! - b.step!);
  const problems = known.map(({ step, aligned }) => stepProblem(frequency, step, aligned));
  if (problems.length > 0 && problems.every(Boolean))
    throw new CordexError('unavailable', `Cannot write ${frequency}: ${problems[0]}.`);
}

/** Throws if a frequency, or a variable that was asked for by name, cannot be had. The totals are audited first. */
export async function chooseProducts(source: Source, choice: Choice): Promise<Chosen & { skipped: Skipped[] }> {
  await audit(source, choice.wanted, choice.settings);
  for (const frequency of choice.frequencies ?? []) checkFrequency(frequency, source.timeline);
  const chosen: Chosen[] = [];
  const skipped: Skipped[] = [];
  for (const wanted of choice.wanted) {
    const result = productsOf(wanted, source, choice);
    if ('products' in result) chosen.push(result);
    else if (wanted.named) throw unavailableError(result);
    else skipped.push(result);
  }
  if (chosen.length === 0) throw unavailableError(skipped[0]);
  return {
    products: chosen.flatMap(({ products }) => products),
    skippedFrequencies: chosen.flatMap(({ skippedFrequencies }) => skippedFrequencies),
    skipped,
  };
}

/** True while a stream that has shown only one frame could still turn out to give a variable at a frequency. */
export function awaitsAStream(source: Source, { wanted, frequencies, settings }: Choice): boolean {
  const { frames, streams } = source.timeline;
  if (streams.every(({ steps }) => steps[0])) return false;
  return wanted.some(({ quantity, frequencies: requested }) =>
    (frequencies ?? requested ?? (['day'] as const)).some((frequency) => {
      const candidates = candidatesOf(quantity, source, settings, frequency);
      const span = SAMPLED_SPAN[frequency === 'native' ? 'day' : frequency];
      const isOpen = ({ sequence }: Candidate): boolean =>
        sequence.steps.length === 0 && frames.at(-1)!.time < sequence.times[0] + span;
      return Array.isArray(candidates) && candidates.some(isOpen);
    }),
  );
}
