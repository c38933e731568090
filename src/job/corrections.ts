/**
 * A run that an earlier release began goes on with today's methods. Each of its choices is reviewed once: where today's
 * recipe for the same frames differs, it takes over, with the open periods, and the file says from when.
 */
import { type Blueprint, makeBlueprint, type Prepared, timingOf } from '../cordex/blueprint.js';
import type { Quantity } from '../diagnostics/framework/record.js';
import { addDoubts } from '../output/draft.js';
import { type Ingredient, ingredientsOf, type Product, streamOf } from '../pipeline/choose/products.js';
import { isPrepared, prepare, type Skipped } from '../pipeline/choose/variables.js';
import { finestStep, withSequence } from '../pipeline/choose/ways.js';
import { someOf } from '../pipeline/pass/findings.js';
import type { FeedState } from '../pipeline/pass/progress.js';
import { type Recorded, recordOf, trackKeyOf } from '../pipeline/pass/track.js';
import type { Source } from '../pipeline/session.js';
import type { ResolvedSettings, Settings } from '../settings/options.js';
import { formatTime } from '../time/calendar.js';
import { isFixed } from '../wrf/fields/fields-of-run.js';
import { groupBy } from '../group.js';
import type { SavedChoice, State } from './state-shape.js';

/** Raise it when a method is corrected, so that saved runs are reviewed. Its recipe calls `correctedIn`, or has other options. */
export const EDITION = 1;

/** What the releases before that edition did, where an option has since been added or has got another default. */
const FORMER: Settings = {
  clivi: 'all-frozen',
  li: 'virtual',
  potevap: 'milly',
  prc: 'deep',
  reflectivity: 'stoelinga',
  sea_contrast: 'actual',
  sund: 'global',
  tds: 'mixing-ratio',
};
/** Those releases read these from a namelist, and did not use them. */
const FORMERLY_UNUSED: readonly string[] = ['z100m_wind', 'z50m'];

const isFormer = (option: string, value: unknown): boolean =>
  FORMERLY_UNUSED.includes(option) || Object.entries(FORMER).some((own) => own.join() === `${option},${value}`);

export const isOutdated = ({ edition = 0 }: SavedChoice): boolean => edition < EDITION;

/** Such a state does not list an option that was then the only way. Asking for that way by name is no change. */
export function adoptOptions(state: State, options: State['options']): void {
  if (!Object.values(state.choices).some(isOutdated)) return;
  const named = Object.entries(options).filter(([key, value]) => isFormer(key.replace('--set ', ''), value));
  state.options = { ...Object.fromEntries(named), ...state.options };
}

export interface Review {
  readonly state: State;
  readonly source: Source;
  readonly settings: ResolvedSettings;
  quantityOf(name: string): Quantity;
}

function optionsIn({ attributes }: Blueprint): string {
  const pairs = attributes.method_options?.split(' ') ?? [];
  return pairs.filter((pair) => !isFormer(...(pair.split('=') as [string, string]))).join(' ');
}

/** The fields that are in every frame that holds some fields. */
function fieldsWith(fields: readonly string[], { store }: Source): string[] {
  const stored = [...store.facts.stored];
  const timed = stored.filter(([name]) => fields.includes(name) && !store.isConstant(name));
  const covers = (streams: readonly number[]): boolean =>
    timed.some(([, own]) => own.streams.every((stream) => streams.includes(stream)));
  return stored.flatMap(([name, { streams }]) => (fields.includes(name) || covers(streams) ? name : []));
}

/** Today's recipe for the frames of a saved one. */
function forSameFrames(saved: Recorded, frequency: Blueprint['frequency'], review: Review): Ingredient | undefined {
  const { source, settings } = review;
  const { role, name, way, step } = saved;
  const within = (fields: readonly string[] | undefined): Ingredient | undefined => {
    const prepared = prepare(review.quantityOf(name), source, settings, { ...way, fields });
    if (!isPrepared(prepared)) return undefined;
    const candidate = withSequence(prepared, source, frequency);
    // With other fields, it may have more frames.
    const isDenser = addedFields(candidate, saved).length > 0 && step !== undefined && finestStep(candidate) < step;
    return { ...candidate, role, step: isDenser ? finestStep(candidate) : step };
  };
  const before = within(way.fields);
  const widened = within(fieldsWith(way.fields ?? [], source));
  // A total that the run did without was found false then.
  return !widened || (before && widened.recipe.exact && !before.recipe.exact) ? before : widened;
}

/** What an ingredient reads from each frame, and the saved one did not. Checks and totals that are zero do not count. */
function addedFields({ context }: Prepared, { way }: Recorded): string[] {
  return [...context.timed].filter(
    (field) => !way.fields?.includes(field) && !context.witnesses.has(field) && context.filling(field).is !== 'zero',
  );
}

/** To tell land from water by another of these is no other method. */
const MASKS: readonly string[] = ['XLAND', 'LANDMASK', 'IVGTYP'];

function todaysIngredients(
  { name, frequency, timing }: Blueprint,
  choice: SavedChoice,
  review: Review,
): Ingredient[] | Skipped {
  const { source, settings } = review;
  const same = choice.ingredients.map((saved) => forSameFrames(saved, frequency, review));
  const found = same.filter((own) => own !== undefined);
  if (found.length === same.length) return found;
  const quantity = review.quantityOf(name);
  const best = ingredientsOf(quantity, frequency === 'fx' ? 'native' : frequency, source, {
    wanted: [],
    settings,
    more: 'possible',
  });
  if (!Array.isArray(best) || timingOf(best[0].recipe, frequency) === timing) return best;
  return { name, reason: 'its records would no longer be for the same times', fields: [] };
}

/**
 * The frame before holds the old method's values, and lacks what the new one reads. It is read again if the input has it.
 * Otherwise the new samples are unknown there, as at a cold start.
 */
function renewPrevious(feed: FeedState, { recipe, sequence }: Ingredient): void {
  const { previous } = feed;
  if (!previous) return;
  if (sequence.holds(previous.time)) {
    feed.previous = { ...previous, values: {} };
    return;
  }
  const [any] = Object.values(previous.values);
  const samples = recipe.reads.filter((read) => 'total' in read && !read.total);
  const unknown = any ? samples.map(({ key }) => [key, new Float64Array(any.length).fill(NaN)]) : [];
  feed.previous = { ...previous, values: { ...Object.fromEntries(unknown), ...previous.values } };
}

/** The open periods are kept under the fields that they are made from. */
function moveFeeds(state: State, key: string, ingredients: readonly Ingredient[], readsAnew: boolean): void {
  const feeds = state.progress?.feeds ?? {};
  const keyFor = (own: string, saved = state.choices[own].ingredients): string =>
    trackKeyOf(state.products[own].blueprint, saved);
  const from = keyFor(key);
  const to = keyFor(key, ingredients.map(recordOf));
  const isShared = Object.keys(state.choices).some(
    (other) => other !== key && isOutdated(state.choices[other]) && keyFor(other) === from,
  );
  state.choices[key].ingredients.forEach(({ role }, n) => {
    const feed = feeds[`${from} ${n}`];
    if (from !== to && !isShared) delete feeds[`${from} ${n}`];
    if (!feed || ingredients[n]?.role !== role) return;
    const own = (feeds[`${to} ${n}`] ??= structuredClone(feed));
    if (readsAnew) renewPrevious(own, ingredients[n]);
  });
}

function methodIn({ attributes: { method, method_options: options, source_fields: fields } }: Blueprint): string {
  return `"${method}"${options ? ` with ${options}` : ''}, from ${fields}`;
}

/** Brings a product's saved choice, blueprint and open periods up to today's methods. */
export function reviewChoice(key: string, review: Review): void {
  const { state, source } = review;
  const product = state.products[key];
  const choice = state.choices[key];
  const { blueprint: before } = product;
  // A field that is absent from this input is an error of the call, which is for the caller to name.
  const absent = choice.ingredients[0].way.fields?.filter((field) => !source.store.facts.stored.has(field)) ?? [];
  if (!absent.every(isFixed)) return;
  const ingredients = todaysIngredients(before, choice, review);
  if (!Array.isArray(ingredients)) {
    if (absent.length === 0) state.choices[key] = { ...choice, withdrawn: ingredients.reason };
    return;
  }
  const [main] = ingredients;
  const blueprint = makeBlueprint(main, before.frequency, { step: main.step, stream: streamOf(main, source.timeline) });
  const added = addedFields(main, choice.ingredients[0]);
  const isCorrected =
    main.context.edition > (choice.edition ?? 0) ||
    optionsIn(blueprint) !== optionsIn(before) ||
    added.some((field) => !MASKS.includes(field));
  moveFeeds(state, key, ingredients, isCorrected || added.length > 0);
  state.choices[key] = { ...choice, ingredients: ingredients.map(recordOf), edition: EDITION };
  if (!isCorrected) return;
  state.products[key] = { ...product, blueprint };
  if (state.reached === undefined) return;
  const time = formatTime(state.reached, state.site.calendar);
  const text = `the method was corrected after ${time}, and an earlier release made the values up to then by ${methodIn(before)}`;
  state.choices[key] = { ...state.choices[key], correction: { time: state.reached, text } };
  for (const draft of product.drafts) addDoubts(draft, [text]);
}

/** Of the corrections that take effect in this call, and of the variables that today's methods cannot give. */
export function correctionWarnings(state: State, products: readonly Product[]): string[] {
  const namesOf = (keys: readonly string[]): string =>
    someOf([...new Set(keys.map((key) => state.products[key].blueprint.name))]);
  const corrected = products
    .filter(({ correction }) => correction && correction.time === state.reached)
    .map(({ key }) => key);
  const withdrawn = Object.keys(state.choices).filter((key) => state.choices[key].withdrawn);
  const warnings = [...groupBy(withdrawn, (key) => state.choices[key].withdrawn)].map(
    ([reason, keys]) => `${namesOf(keys)}: not extended. An earlier release wrote it, but ${reason}.`,
  );
  if (corrected.length === 0 || state.reached === undefined) return warnings;
  const names = [...new Set(corrected.map((key) => state.products[key].blueprint.name))].join(', ');
  return [
    `${names}: the method has been corrected since this run began, so values after ${formatTime(state.reached, state.site.calendar)} ` +
      'differ in kind from those before, as the files say. For one method throughout, run again from the start.',
    ...warnings,
  ];
}
