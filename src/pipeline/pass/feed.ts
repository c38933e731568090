/** One recipe on its way from frames to samples, and from those to closed periods. */
import type { Arrays } from '../../arrays.js';
import { beforeFall } from '../../diagnostics/framework/record.js';
import { type Calendar, formatDuration } from '../../time/calendar.js';
import { isSubDaily, type Period, periodAt, type PeriodKind, SAMPLED_SPAN } from '../../time/periods.js';
import { joinDoubts, movingSum, type OpenAccumulator, PeriodStage, type Sample } from '../../time/statistics.js';
import type { Doubt } from '../../wrf/fields/plausible.js';
import { continues, type Frame } from '../../wrf/files/timeline.js';
import type { FieldStore } from '../../wrf/reading/store.js';
import type { Ingredient } from '../choose/products.js';
import { longestStep } from '../choose/ways.js';
import type { Evaluated } from './evaluator.js';
import type { DoubtLog } from './findings.js';
import { type FeedState, keptReads } from './progress.js';
import { type CheckedValues, intervalBetween, type ValuesOf } from './values.js';

/** The times whose records are wanted. With `every`, only the instants on the bounds of such periods are. */
export interface WantedSpan extends Period {
  readonly every?: PeriodKind;
}

/** What a feed's products ask of it. */
export interface Demand {
  readonly spans: readonly WantedSpan[];
  /** It closes periods of these kinds. */
  readonly kinds: readonly PeriodKind[];
  /** Its days make up months. */
  readonly daysGoOn: boolean;
  /** Its samples are records too. */
  readonly passesSamples: boolean;
}

/** What all the feeds of a pass share. */
export interface Surroundings {
  readonly store: FieldStore;
  readonly calendar: Calendar;
  readonly cells: number;
  readonly valuesOf: ValuesOf;
  readonly open: OpenAccumulator;
  readonly findings: DoubtLog;
}

/** A frame, with what has been read and computed for it. */
export interface Visit {
  readonly frame: Frame;
  /** The feeds that want it. */
  readonly feeds: readonly Feed[];
  readonly end: Evaluated;
  /** The frames that `otherBase` named. */
  readonly bases: ReadonlyMap<Feed, Evaluated>;
  /** For what is made from its values. */
  readonly arrays: Arrays;
}

/** What a frame gives a feed. The first frame of an interval gives no sample. */
export interface Sampled extends Pick<CheckedValues, 'carried'> {
  readonly sample?: Sample;
  /** What the checks found at this frame. */
  readonly found: readonly Doubt[];
}

/** The key under which a feed's samples themselves wait, beside the frequencies of its closed periods. */
export const SAMPLES = 'samples';

export class Feed {
  /** The keys that it needs of the frame before too, by their ids in its state. */
  readonly kept: ReadonlyMap<string, string>;
  private readonly stages: ReadonlyMap<PeriodKind, PeriodStage>;
  private readonly hours?: PeriodStage;

  constructor(
    readonly ingredient: Ingredient,
    readonly state: FeedState,
    readonly demand: Demand,
    private readonly around: Surroundings,
  ) {
    const { reduction } = ingredient.recipe;
    const { calendar, open } = around;
    const stageOf = (kind: PeriodKind): PeriodStage => {
      const rounds = !reduction.decibels && !(demand.daysGoOn && kind === 'day');
      // Hours that lacked an interval would count for more in the mean of a day's records than in the day itself.
      const total = reduction.total || (this.takesIntervals && isSubDaily(kind));
      return new PeriodStage(kind, calendar, { ...reduction, total, rounds }, open, state.periods);
    };
    this.kept = keptReads(ingredient.recipe);
    this.stages = new Map(demand.kinds.map((kind) => [kind, stageOf(kind)]));
    if (reduction.hourly)
      this.hours = new PeriodStage('1hr', calendar, { how: 'mean', total: true }, open, state.periods, 'before');
  }

  private get takesIntervals(): boolean {
    return this.ingredient.recipe.sampling === 'interval';
  }

  /** Where the interval that ends at a time starts. */
  private timeBefore(time: number): number {
    const { sequence, step = 0 } = this.ingredient;
    if (sequence.covers) return time - step;
    const saved = this.state.previous?.time ?? Infinity;
    return Math.max(sequence.before(time)?.time ?? -Infinity, saved < time ? saved : -Infinity);
  }

  wants(frame: Frame): boolean {
    const { time } = frame;
    if (time <= (this.state.time ?? -Infinity) || !this.ingredient.sequence.has(frame)) return false;
    const from = this.takesIntervals ? this.timeBefore(time) : time;
    const isOn = (every: PeriodKind): boolean => periodAt(time, every, this.around.calendar).start === time;
    return this.demand.spans.some(({ start, end, every }) => time >= start && from < end && (!every || isOn(every)));
  }

  /**
   * The frame to evaluate for the start of the interval up to `frame`, where the last one cannot serve: another
   * simulation takes over, or another release saved it.
   */
  otherBase(frame: Frame): Frame | undefined {
    const { sequence } = this.ingredient;
    const time = this.timeBefore(frame.time);
    if (!this.takesIntervals || sequence.covers || time === -Infinity) return undefined;
    const serves =
      this.state.previous?.time === time ? this.savedStart(frame) : continues(sequence.before(frame.time)!, frame);
    return serves ? undefined : sequence.baseAt(time, frame);
  }

  private savedStart(frame: Frame): Evaluated | undefined {
    const { previous } = this.state;
    if (!previous || !continues(previous, frame)) return undefined;
    const values = new Map([...this.kept].map(([id, key]) => [key, previous.values[id]]));
    if (![...values.values()].every(Boolean)) return undefined;
    for (const key of [...values.keys()].map(beforeFall))
      if (previous.values[key]) values.set(key, previous.values[key]);
    return { ...previous, values, doubts: undefined };
  }

  /** What the checks found in the fields that the recipe rests on. */
  private inputDoubts({ frame, end }: Visit): Doubt[] {
    const { store, cells } = this.around;
    const { timed, witnesses } = this.ingredient.context;
    const found = new Map<string, Doubt>();
    for (const field of [...timed].filter((own) => !witnesses.has(own))) {
      const placeholder = store.placeholder(frame, field);
      if (placeholder) found.set(placeholder.text, { ...placeholder, values: cells });
      // Each tile reports its own part.
      for (const doubt of end.doubts?.get(field) ?? [])
        found.set(doubt.text, { ...doubt, values: doubt.values + (found.get(doubt.text)?.values ?? 0) });
    }
    return [...found.values()];
  }

  /** From a frame to its values. */
  async sample(visit: Visit): Promise<Sampled> {
    const { leader } = this.ingredient.recipe;
    const { sample, found, carried } = await (this.takesIntervals
      ? this.sampleInterval(visit)
      : this.sampleInstant(visit));
    const real = found.filter(({ values }) => values > 0);
    if (!sample) return { found: real };
    const doubts = joinDoubts(
      sample.doubts,
      real.map(({ text }) => text),
    );
    return { sample: { ...sample, leader: leader && visit.end.values.get(leader.key), doubts }, found: real, carried };
  }

  private async sampleInstant(visit: Visit): Promise<Sampled> {
    const { ingredient } = this;
    const { time, values: snapshot } = visit.end;
    const seconds = ingredient.sequence.stepAt(time) ?? ingredient.step ?? 0;
    const interval = { start: snapshot, end: snapshot, seconds, nominalSeconds: seconds };
    const { values, doubts } = await this.around.valuesOf(ingredient, interval, visit.arrays);
    const sample = { start: time, end: time + seconds, values, weight: seconds };
    return { sample, found: [...this.inputDoubts(visit), ...doubts] };
  }

  private async sampleInterval(visit: Visit): Promise<Sampled> {
    const { ingredient } = this;
    const { recipe, sequence } = ingredient;
    const { frame, end, bases, arrays } = visit;
    const own = this.inputDoubts(visit);
    const from = this.timeBefore(frame.time);
    const start = sequence.covers
      ? { ...end, time: from, actual: end.actual - (end.time - from) }
      : (bases.get(this) ?? this.savedStart(frame));
    if (!start) return { found: this.kept.size > 0 ? own : [] };
    const spansGaps = recipe.exact && recipe.amounts?.kind !== 'interval';
    if (!spansGaps && sequence.stepBetween(start.time, end.time) === Infinity) return { found: own };
    const interval = intervalBetween(start, end);
    const before = bases.has(this) || this.kept.size === 0 ? undefined : this.state.previous?.doubts;
    const { values, doubts, carried } = await this.around.valuesOf(ingredient, interval, arrays);
    const sample = { start: start.time, end: end.time, values, weight: interval.seconds, doubts: before };
    return { sample, found: [...own, ...doubts], carried };
  }

  /** From a frame's values to its periods. Those that close wait in the state for the track. */
  async add(visit: Visit, { sample, found, carried }: Sampled): Promise<void> {
    const { state } = this;
    const { sequence, description, role } = this.ingredient;
    const { frame, end, arrays } = visit;
    const { time, actual, simulation } = frame;
    if (role === 'main') for (const doubt of found) this.around.findings.add(description.name, time, doubt);
    state.time = time;
    state.reach = sample?.end ?? time;
    if (this.takesIntervals) {
      const values = Object.fromEntries([...this.kept].map(([id, key]) => [id, end.values.get(key)!]));
      const doubts = joinDoubts(this.inputDoubts(visit).map(({ text }) => text));
      state.previous = { time, actual, simulation, values: { ...values, ...carried }, doubts };
      return sample && this.gather(sample, sequence.stepBetween(sample.start, time), arrays);
    }

    if (state.pending) await this.amend(state.pending, time, arrays);
    state.pending = undefined;
    await this.gather(sample!, sample!.weight, arrays);
    if (this.stages.size === 0) return;
    const next = sequence.after(time);
    if (next) await this.amend(sample!, next.time, arrays);
    else state.pending = sample;
  }

  /** An instant stands for the time up to the next frame, which is not always as far off as the last one was. */
  private async amend(sample: Sample, next: number, arrays: Arrays): Promise<void> {
    if (next === sample.end) return;
    const step = this.ingredient.sequence.stepBetween(sample.start, next);
    const rest = { ...sample, start: sample.end, end: next, weight: next - sample.end, amends: true };
    if (step < Infinity) await this.addToPeriods(rest, step, arrays);
  }

  /** `step` is the interval at which the time of the sample is sampled. */
  private async gather(sample: Sample, step: number, arrays: Arrays): Promise<void> {
    const { window, hourly } = this.ingredient.recipe.reduction;
    let fed: Sample | undefined = sample;
    if (window) fed = step <= window ? movingSum(this.state.periods, window, sample, arrays) : undefined;
    if (hourly && step !== SAMPLED_SPAN['1hr'])
      fed = step < SAMPLED_SPAN['1hr'] ? await this.hours!.push(sample, arrays) : undefined;
    if (!fed) return;
    if (this.demand.passesSamples) (this.state.waiting[SAMPLES] ??= []).push(fed);
    await this.addToPeriods(fed, step, arrays);
  }

  private async addToPeriods(sample: Sample, step: number, arrays: Arrays): Promise<void> {
    if (this.stages.size === 0) return;
    const { recipe, step: usual } = this.ingredient;
    const { decibels, how } = recipe.reduction;
    const values =
      decibels && how === 'mean' ? Float64Array.from(sample.values, (value) => 10 ** (value / 10)) : sample.values;
    const otherStep = !recipe.exact && step !== usual && step < Infinity;
    const doubts = joinDoubts(
      sample.doubts,
      otherStep ? [`some periods are sampled every ${formatDuration(step)}`] : [],
    );
    const closing = [...this.stages].map(async ([kind, stage]) => {
      const suits = step <= longestStep(recipe, SAMPLED_SPAN[kind]);
      const closed = await (suits ? stage.push({ ...sample, values, doubts }, arrays) : stage.abandon());
      if (closed) (this.state.waiting[kind] ??= []).push(closed);
    });
    await Promise.all(closing);
  }
}
