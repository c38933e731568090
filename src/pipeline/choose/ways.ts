/** The ways in which an input can give a variable, and which of them is the best. */
import { type Prepared, timingOf } from '../../cordex/blueprint.js';
import { type Lender, LENDERS, type Way } from '../../diagnostics/framework/context.js';
import type { Quantity, Recipe } from '../../diagnostics/framework/record.js';
import { NO_MEAN_DIRECTION } from '../../diagnostics/framework/statistics.js';
import type { ResolvedSettings } from '../../settings/options.js';
import { DAY, formatDuration, HOUR } from '../../time/calendar.js';
import { type Frequency, isSubDaily, SAMPLED_SPAN } from '../../time/periods.js';
import { coveringSequence, type Sequence, sequenceOf } from '../../wrf/files/sequence.js';
import type { Stream } from '../../wrf/files/streams.js';
import type { Timeline } from '../../wrf/files/timeline.js';
import type { Source } from '../session.js';
import { isPrepared, prepare, type Skipped } from './variables.js';

/** A recipe, with the frames that hold its fields. */
export interface Candidate extends Prepared {
  readonly sequence: Sequence;
}

/** The fields by which each lender is known. wrfxtrm serves only with the frames beside it, so products.ts brings it in. */
const LENT: Readonly<Record<Lender, RegExp | undefined>> = {
  wrfxtrm: undefined,
  wrfcdx: /^(CL[TLMH]MEAN|SUND|PR[CL]?|R[SL][DU][ST]|HF[LS]S|CAPEM(AX|EAN)|HU[RS]S|[UV]AS)$/,
  wrfpress: /^(P_PL|Z_ZL)$/,
  PREC_ACC: /_ACC_N?C$/,
};

/** CORDEX itself takes the days of upper-air variables from frames this far apart. */
const DENSE_ENOUGH = 6 * HOUR;

/** The fields that are at hand at a stream's frames: its own, and those of streams that are at least as frequent. */
function fieldsBeside(stream: Stream, { streams }: Timeline): string[] {
  const [step] = stream.steps;
  const keepsUp = (other: Stream): boolean => {
    if (!step) return other.times.includes(stream.times[0]);
    const overlaps = other.times[0] < stream.times.at(-1)! && stream.times[0] < other.times.at(-1)!;
    return overlaps && step % other.steps[0]! === 0;
  };
  const beside = streams.filter((other) => other === stream || keepsUp(other));
  return [...new Set(beside.flatMap(({ files }) => [...files[0].fields]))].sort();
}

const known = new WeakMap<Timeline, readonly Way[]>();

/** The first may use every field. */
function waysOf({ timeline, store }: Source): readonly Way[] {
  if (!known.has(timeline)) {
    const lists = timeline.streams.length > 1 ? timeline.streams.map((stream) => fieldsBeside(stream, timeline)) : [];
    const scopes = [undefined, ...new Map(lists.map((fields) => [fields.join(), fields])).values()];
    const stored = [...store.facts.stored.keys()];
    const lenders = LENDERS.filter((lender) => stored.some((field) => LENT[lender]?.test(field)));
    known.set(
      timeline,
      [undefined, ...lenders].flatMap((lender) => scopes.map((fields) => ({ fields, lender }))),
    );
  }
  return known.get(timeline)!;
}

export function withSequence(prepared: Prepared, { timeline }: Source, frequency: Frequency | 'fx'): Candidate {
  const { way, used, timed } = prepared.context;
  const covers = used.lender && way.lender === 'wrfxtrm';
  const sequence = covers ? coveringSequence(timeline) : sequenceOf(timeline, timed, frequency === 'native');
  return { ...prepared, sequence };
}

/** The way that gives the same recipe again, whatever else a later input holds. */
export function exactWay({ context: { sources, used, way } }: Prepared): Way {
  return {
    fields: [...sources].sort(),
    lender: used.lender ? way.lender : undefined,
    span: used.span ? way.span : undefined,
  };
}

/** Each different recipe for a variable, or why there is none. */
export function candidatesOf(
  quantity: Quantity,
  source: Source,
  settings: ResolvedSettings,
  frequency: Frequency,
): Candidate[] | Skipped {
  const span = frequency === 'native' ? sequenceOf(source.timeline, []).steps[0] : SAMPLED_SPAN[frequency];
  const results = waysOf(source).map((way) => prepare(quantity, source, settings, { ...way, span }));
  const distinct = new Map(
    results.filter(isPrepared).map((prepared) => [JSON.stringify(exactWay(prepared)), prepared]),
  );
  const candidates = [...distinct.values()].map((prepared) => withSequence(prepared, source, frequency));
  const inFrames = candidates.filter(({ sequence }) => sequence.frames.length > 0);
  if (inFrames.length > 0) return inFrames;
  if (candidates.length === 0) return results[0] as Skipped;
  const fields = [...candidates[0].context.timed].join(', ');
  return { name: quantity.name, reason: `no frame holds all of ${fields}: their streams share no time`, fields: [] };
}

/** Why frames that are `step` apart cannot give a frequency, whatever the variable. */
export function stepProblem(
  frequency: Frequency,
  step: number | undefined,
  aligned: boolean,
  holder: string = 'the input',
): string | undefined {
  if (frequency === 'native' || !step) return undefined;
  const every = `${holder} has a frame every ${formatDuration(step)}`;
  if (step > SAMPLED_SPAN[frequency]) return `${frequency} is finer than the input allows: ${every}`;
  if (aligned && SAMPLED_SPAN[frequency] % step === 0) return undefined;
  return `${every}, and those do not fall on the bounds of ${frequency}`;
}

/** The longest interval between frames from which a recipe gives a period of `span` seconds. */
export function longestStep({ sampling, exact, reduction }: Recipe, span: number): number {
  if (reduction.window ?? reduction.hourly) return Math.min(reduction.window ?? HOUR, span);
  // One instant is no statistic, and one frame a day no daily mean.
  return sampling === 'instant' || (span === DAY && !exact) ? span - 1 : span;
}

/** Why a variable has no value at a frequency that the step allows. */
function recipeProblem(
  recipe: Recipe,
  frequency: Frequency,
  step: number | undefined,
  holder: string,
): string | undefined {
  const { statistic, sampling, reduction, amounts } = recipe;
  if (timingOf(recipe, frequency) === 'point') return undefined;
  if (recipe.circular) return NO_MEAN_DIRECTION;
  if (!step) return 'it needs more than one frame';
  const every = formatDuration(step);
  if (amounts?.seconds && amounts.seconds !== step)
    return `${amounts.origin} covers ${formatDuration(amounts.seconds)}, and ${holder} has a frame every ${every}`;
  const unit = reduction.window ?? (reduction.hourly ? HOUR : step);
  if (unit % step !== 0) return `it needs a frame every ${formatDuration(unit)}, and its fields come every ${every}`;
  if (frequency === 'native')
    return statistic ? 'it is a statistic over a period, so it has no native frequency' : undefined;
  if (step <= longestStep(recipe, SAMPLED_SPAN[frequency])) return undefined;
  const what = statistic || sampling !== 'instant' ? 'statistic' : 'mean';
  return `a ${frequency} ${what} needs more than a frame every ${every}`;
}

/** The first interval of a candidate's frames that gives the frequency, or why none does. */
export function stepFor(
  { recipe, sequence }: Candidate,
  frequency: Frequency,
  source: Source,
): { step?: number } | string {
  if (source.timeline.moving && !isSubDaily(frequency))
    return `the nest moves, so a cell is not one place over time, and has no ${frequency} statistics`;
  const holder =
    source.timeline.streams.length > 1 ? `${sequence.streams.join(' with ')}, which holds its fields,` : 'the input';
  const problemAt = (step?: number): string | undefined =>
    stepProblem(frequency, step, sequence.aligned, holder) ?? recipeProblem(recipe, frequency, step, holder);
  if (sequence.steps.length === 0) return problemAt() ?? {};
  const step = sequence.steps.find((own) => !problemAt(own));
  return step === undefined ? problemAt(Math.min(...sequence.steps))! : { step };
}

/** How many records it gives, as far as candidates for one variable and frequency can be compared by that. */
export function coverage({ recipe, sequence }: Candidate, frequency: Frequency): number {
  if (frequency === 'native') return sequence.frames.length;
  const span = SAMPLED_SPAN[frequency];
  if (timingOf(recipe, frequency) === 'point') return sequence.times.filter((time) => time % span === 0).length;
  return sequence.wholePeriods(span, longestStep(recipe, span));
}

/** The seconds between a candidate's frames, where they are closest. */
export const finestStep = ({ sequence }: Candidate): number => Math.min(...sequence.steps, Number.MAX_SAFE_INTEGER);

/** What makes a candidate good, the most important first. Higher is better. */
function meritsOf(candidate: Candidate, frequency: Frequency): Record<string, number | boolean> {
  const { recipe, context } = candidate;
  const step = finestStep(candidate);
  const isBorrowed = context.used.lender;
  const isExact = recipe.exact === true && timingOf(recipe, frequency) === 'bounds';
  const isSound = isExact
    ? !recipe.amounts?.wears
    : step <= (recipe.denseEnough ?? DENSE_ENOUGH) || isSubDaily(frequency);
  return {
    fewTermsLacking: -context.lacking.size,
    isExact,
    // Our own values beat borrowed ones, unless they are from totals that wear, or from too few frames.
    isOwnAndSound: !isBorrowed && isSound,
    isBorrowed,
    fewApproximations: -context.notes.size,
    denseNativeFrames: frequency === 'native' ? -step : 0,
    isChecked: context.witnesses.size > 0,
    records: coverage(candidate, frequency),
    denseFrames: -step,
    fieldsUsed: context.sources.size,
  };
}

export function bestFirst<T extends Candidate>(candidates: readonly T[], frequency: Frequency): T[] {
  if (candidates.length < 2) return [...candidates];
  const scores = new Map(candidates.map((own) => [own, Object.values(meritsOf(own, frequency)).map(Number)]));
  return candidates.toSorted((a, b) => {
    const differences = scores.get(b)!.map((score, n) => score - scores.get(a)![n]);
    return differences.find((difference) => difference !== 0) ?? 0;
  });
}
