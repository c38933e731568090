/** Decides what a job will write from an input: anew, or as a saved state has it. Nothing on the disk changes. */
import { domainLabel } from '../cordex/names.js';
import type { OutputGrid } from '../cordex/placement.js';
import { textAttribute } from '../netcdf/dataset.js';
import { readNamelist } from '../node/files.js';
import {
  awaitsAStream,
  type Choice,
  chooseProducts,
  lastFrameOf,
  type Product,
  recordRange,
} from '../pipeline/choose/products.js';
import type { Source } from '../pipeline/session.js';
import { firstNeeded, type Pending, recordOf } from '../pipeline/pass/track.js';
import { type ResolvedSettings, resolveSettings } from '../settings/options.js';
import { formatTime } from '../time/calendar.js';
import type { Period } from '../time/periods.js';
import type { Timeline } from '../wrf/files/timeline.js';
import { checkOptionsAndPlace, placeOf } from './continuity.js';
import { adoptOptions, EDITION } from './corrections.js';
import { adoptProgress } from './old-progress.js';
import { decidingOptions, type JobOptions } from './options.js';
import { restoreProducts } from './restore.js';
import type { WholeInput } from './whole-input.js';
import { sampledFields } from './resume/fingerprint.js';
import { refusal } from './resume/refusal.js';
import { ownedRange, shardSpan } from './shard.js';
import type { SavedChoice, State } from './state-shape.js';

export interface Circumstances {
  readonly options: JobOptions;
  readonly source: Source;
  readonly settings: ResolvedSettings;
  readonly outputGrid: OutputGrid;
  /** Another domain has the work folder, and may have the plain names. */
  readonly isApart?: boolean;
  /** True if later input may extend the output. */
  readonly isOpenEnded: boolean;
  /** Absent while the input grows. */
  readonly input?: WholeInput;
}

export interface Planned {
  readonly state: State;
  readonly products: readonly Pending[];
  /** Variables whose streams the input lacks. */
  readonly waiting: readonly string[];
  /** A shard's part of the time. */
  readonly span?: Period;
}

/** Those of the namelist, and over them the user's own. */
export function settingsFor(options: JobOptions, domain: number, warn: (warning: string) => void): ResolvedSettings {
  return resolveSettings({ ...readNamelist(options.namelist, domain, warn), ...options.settings });
}

/** The starts of the records that the job can write from the input. */
function rangesOf(
  products: readonly Product[],
  { source: { timeline }, isOpenEnded }: Circumstances,
  span: Period | undefined,
): Period[] {
  return products.map((product) => {
    if (span) return ownedRange(recordRange(product, timeline), span, product, timeline);
    const range = recordRange(product, timeline);
    return isOpenEnded && product.blueprint.timing !== 'fixed' ? { ...range, end: Infinity } : range;
  });
}

function spanOf(products: readonly Product[], { options, source, input }: Circumstances): Promise<Period> | undefined {
  return options.shard && shardSpan(options.shard, source.timeline, products, input);
}

function withCursors(products: readonly Product[], state: State, ranges: readonly Period[]): Pending[] {
  return products.map((product, n) => ({ ...product, cursor: state.products[product.key], until: ranges[n].end }));
}

function choiceOf({ first, ingredients }: Product): SavedChoice {
  return { first, ingredients: ingredients.map(recordOf), edition: EDITION };
}

function siteOf({ options, source: { timeline, store }, outputGrid, isApart }: Circumstances): State['site'] {
  const { frames, calendar, moving } = timeline;
  const today = `v${new Date().toISOString().slice(0, 10).replaceAll('-', '')}`;
  const metadata = outputGrid.metadata && { version: today, ...outputGrid.metadata };
  const model = textAttribute(store.attributes, 'TITLE');
  const { format, command } = options;
  const domain = domainLabel(timeline.domain);
  const tag = isApart || timeline.domain !== 1 ? domain : undefined;
  return {
    grid: outputGrid.grid,
    domain,
    tag,
    moving,
    calendar,
    start: frames[0].time,
    model,
    ...format,
    metadata,
    command,
  };
}

function extentOf({ source, input }: Circumstances): number[] {
  const { frames } = source.timeline;
  return [frames[0].time, frames.at(-1)!.time, input?.isLong ? input.fileCount : frames.length];
}

/** Undefined while more frames are coming, and could still change what is chosen. */
export async function planAnew(given: Circumstances, more: Choice['more']): Promise<Planned | undefined> {
  const { options, source, settings } = given;
  const { timeline } = source;
  const choice = {
    wanted: options.wanted,
    frequencies: options.frequencies,
    settings,
    more,
    isArchive: !!options.metadata,
  };
  if (more === 'coming' && awaitsAStream(source, choice)) return undefined;
  const { products, skipped, skippedFrequencies } = await chooseProducts(source, choice);
  const span = await spanOf(products, given);
  const ranges = rangesOf(products, given, span);
  const states = products.map((product, n) => [
    product.key,
    {
      blueprint: product.blueprint,
      extremes: product.ingredients[0].sequence.covers,
      next: ranges[n].start,
      drafts: [],
    },
  ]);
  const state: State = {
    options: decidingOptions(options, settings, timeline.domain),
    streams: [],
    extremesStep: timeline.covering.cadence.step,
    site: siteOf(given),
    place: placeOf(source),
    products: Object.fromEntries(states),
    choices: Object.fromEntries(products.map((product) => [product.key, choiceOf(product)])),
    skipped: [...skipped, ...options.unknown],
    skippedFrequencies,
    inputs: {},
    sampled: sampledFields(
      products.flatMap(({ ingredients }) => ingredients.flatMap(({ context }) => [...context.sources])),
    ),
    passed: {},
    doubts: {},
    shard: options.shard && {
      ...options.shard,
      frames: extentOf(given),
      countsAllFrames: given.input?.isUnbounded || undefined,
    },
    parts: 0,
    moves: [],
  };
  return { state, products: withCursors(products, state, ranges), waiting: [], span };
}

export async function planFrom(state: State, given: Circumstances): Promise<Planned> {
  const { options, source, settings } = given;
  const deciding = decidingOptions(options, settings, source.timeline.domain);
  adoptOptions(state, deciding);
  checkOptionsAndPlace(state, source, deciding);
  // What is written from here on is made by this command, which may name other input than the first did.
  state.site.command = options.command;
  if (state.shard && state.shard.frames.join() !== extentOf(given).join())
    throw refusal(
      'the input has other frames than when the shards were divided',
      `Give every shard --redo ${formatTime(state.site.start, state.site.calendar)}, which starts it again.`,
    );
  const { products, waiting } = restoreProducts(state, source, options.wanted, settings);
  if (state.progress) adoptProgress(state.progress, products);
  const span = await spanOf(products, given);
  return { state, products: withCursors(products, state, rangesOf(products, given, span)), waiting, span };
}

/** The products of a plan that was made from the outline of a long input, for one stretch of that input. */
export function productsFor({ state, products }: Planned, { options, source, settings }: Circumstances): Pending[] {
  const ends = new Map(products.map(({ key, until }) => [key, until]));
  return restoreProducts(state, source, options.wanted, settings).products.flatMap((product) => {
    const until = ends.get(product.key);
    return until === undefined ? [] : { ...product, cursor: state.products[product.key], until };
  });
}

/** The time that a job must still go through. A product whose streams have ended, and were used up, adds none. */
export function spanToDo({ state, products, span }: Planned, timeline: Timeline): Period {
  const last = timeline.frames.at(-1)!.time;
  const hasEnded = (product: Pending): boolean =>
    lastFrameOf(product, timeline) <= (state.passed[product.key] ?? -Infinity);
  const open = products.filter(
    (product) => product.cursor.next < product.until && !(state.progress && hasEnded(product)),
  );
  const needs = open.flatMap((product) => product.ingredients.map((own) => firstNeeded(product, own)));
  const start = Math.min(state.reached ?? span?.start ?? -Infinity, ...needs);
  const end = Math.max(span?.end ?? Infinity, ...open.map(({ until }) => until));
  return { start: Math.min(Math.max(start, timeline.frames[0].time), last), end: Math.min(end, last) };
}
