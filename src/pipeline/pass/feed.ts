/** One recipe on its way from frames to closed periods. */
import type { Arrays } from '../../arrays.js';
import { physicalRange } from '../../cordex/ranges.js';
import type { OpenAccumulator } from '../../time/accumulator.js';
import { type Calendar, formatDuration } from '../../time/calendar.js';
import { type Period, periodAt, type PeriodKind, SAMPLED_SPAN } from '../../time/periods.js';
import { joinDoubts, movingSum, PeriodStage, type Sample } from '../../time/statistics.js';
import type { Doubt } from '../../wrf/fields/plausible.js';
import type { FieldStore } from '../../wrf/reading/store.js';
import { continues, type Frame } from '../../wrf/files/timeline.js';
import { type Evaluated, intervalBetween } from './evaluator.js';
import type { Findings } from './findings.js';
import type { Ingredient } from '../choose/products.js';
import { type FeedState, keptValues, lastingKey } from './progress.js';
import type { Checked, Due } from './values.js';
import { longestStep } from '../choose/ways.js';

/** The times whose records are wanted. With `every`, only the instants on the bounds of such periods are. */
export interface Span extends Period {
  readonly every?: PeriodKind;
}

/** What all the feeds of a pass share. */
export interface Surroundings {
  readonly store: FieldStore;
  readonly calendar: Calendar;
  readonly cells: number;
  readonly open: OpenAccumulator;
  readonly findings: Findings;
}

/** The key under which a feed's samples themselves wait, beside the frequencies of its closed periods. */
export const SAMPLES = 'samples';

export class Feed {
  /** What it needs at a frame, and of that, what it needs of the frame before too. */
  readonly keys: readonly string[];
  readonly keptKeys: readonly string[];
  private readonly stages: ReadonlyMap<PeriodKind, PeriodStage>;
  private readonly hours?: PeriodStage;
  private readonly bounds?: readonly number[];

  /** It closes periods of these `kinds`. With `passesSamples`, its samples are records too. With `daysGoOn`, its days make up months. */
  constructor(
    readonly ingredient: Ingredient,
    readonly state: FeedState,
    private readonly spans: readonly Span[],
    kinds: readonly PeriodKind[],
    daysGoOn: boolean,
    private readonly passesSamples: boolean,
    private readonly around: Surroundings,
  ) {
    const { recipe, description } = ingredient;
    const { reduction } = recipe;
    const { calendar, open } = around;
    this.keys = recipe.reads.map(({ key }) => key);
    this.keptKeys = recipe.sampling === 'interval' ? this.keys.filter((key) => !recipe.atEnd?.includes(key)) : [];
    this.stages = new Map(
      kinds.map((kind) => [
        kind,
        new PeriodStage(
          kind,
          calendar,
          { ...reduction, rounds: !reduction.decibels && !(daysGoOn && kind === 'day') },
          open,
          state.periods,
        ),
      ]),
    );
    if (reduction.hourly)
      this.hours = new PeriodStage('1hr', calendar, { how: 'mean', total: true }, open, state.periods, 'before');
    const isAmount = reduction.how === 'sum' || reduction.how === 'histogram' || reduction.window;
    this.bounds = isAmount ? undefined : physicalRange(description.name);
  }

  get takesExtremes(): boolean {
    return this.ingredient.recipe.sampling === 'extremes';
  }

  /** True if it takes whatever frames will come. */
  get isEndless(): boolean {
    return this.spans.some(({ end }) => end === Infinity);
  }

  /** The time of its frame before this one. */
  private timeBefore(time: number): number | undefined {
    const before = this.ingredient.sequence.before(time)?.time;
    const saved = this.state.previous?.time;
    return saved !== undefined && saved < time && !(before! > saved) ? saved : before;
  }

  wants({ time }: Frame): boolean {
    const { recipe, sequence, step = 0 } = this.ingredient;
    if (time <= this.state.time! || !(this.takesExtremes || sequence.holds(time))) return false;
    let covered = this.takesExtremes ? time - step : time;
    if (recipe.sampling === 'interval') covered = this.timeBefore(time) ?? -Infinity;
    const isOn = (every: PeriodKind): boolean => periodAt(time, every, this.around.calendar).start === time;
    return this.spans.some(({ start, end, every }) => time >= start && covered < end && (!every || isOn(every)));
  }

  /**
   * The frame to evaluate for the start of the interval up to `frame`, where the last one cannot serve: another
   * simulation takes over, or another release saved it.
   */
  otherBase(frame: Frame): Frame | undefined {
    const { recipe, sequence } = this.ingredient;
    const time = recipe.sampling === 'interval' ? this.timeBefore(frame.time) : undefined;
    if (time === undefined) return undefined;
    const { previous } = this.state;
    const last = previous?.time === time ? previous : sequence.before(frame.time)!;
    const isComplete = last !== previous || this.keptKeys.every((key) => keptValues(previous, key));
    return continues(last, frame) && isComplete ? undefined : sequence.baseAt(time, frame);
  }

  private savedStart(frame: Frame): Evaluated | undefined {
    const { previous } = this.state;
    if (!previous || !continues(previous, frame)) return undefined;
    const values = this.keptKeys.map((key) => [key, keptValues(previous, key)!] as const);
    return values.every(([, kept]) => kept) ? { ...previous, values: new Map(values), doubts: undefined } : undefined;
  }

  /** What the checks found in the fields that the recipe rests on. */
  private inputDoubts(frame: Frame, { doubts }: Evaluated): Doubt[] {
    const { store, cells } = this.around;
    const { timed, witnesses, sources } = this.ingredient.context;
    const fields = [...(this.takesExtremes ? sources : timed)].filter((field) => !witnesses.has(field));
    const found = new Map<string, Doubt>();
    for (const field of fields) {
      const placeholder = store.placeholder(frame, field);
      if (placeholder)
        found.set(placeholder, { text: placeholder, values: cells, expected: !placeholder.startsWith('in some') });
      // Each tile reports its own part.
      for (const doubt of doubts?.get(field) ?? [])
        found.set(doubt.text, { ...doubt, values: doubt.values + (found.get(doubt.text)?.values ?? 0) });
    }
    return [...found.values()];
  }

  /** The seconds that an instant or a record stands for. */
  private secondsAt({ time }: Frame): number {
    const { sequence, step = 0 } = this.ingredient;
    return this.takesExtremes ? step : (sequence.stepAt(time) ?? step);
  }

  /** What must be worked out before `push` takes a frame, if anything. `base` is the frame that `otherBase` named. */
  dueAt(frame: Frame, end: Evaluated, base?: Evaluated): Due | undefined {
    const { ingredient: variable, bounds } = this;
    if (variable.recipe.sampling !== 'interval') {
      const seconds = this.secondsAt(frame);
      return { variable, bounds, interval: { start: end.values, end: end.values, seconds, nominalSeconds: seconds } };
    }
    const start = base ?? this.savedStart(frame);
    const isGap = start !== undefined && variable.sequence.stepBetween(start.time, frame.time) === Infinity;
    const interval = start && intervalBetween(variable.recipe, start, end, isGap);
    return interval && { variable, bounds, interval };
  }

  /** Takes a frame, with the result of `dueAt`. */
  async push(frame: Frame, end: Evaluated, base: Evaluated | undefined, checked: Checked | undefined): Promise<void> {
    const { recipe, sequence, description, role } = this.ingredient;
    const { state } = this;
    const { arrays } = end;
    const doubts: string[] = [];
    const report = (doubt: Doubt): void => {
      if (doubt.values === 0) return;
      doubts.push(doubt.text);
      if (role === 'main') this.around.findings.add(description.name, frame.time, doubt);
    };
    const leader = recipe.leader && end.values.get(recipe.leader.key);
    const own = this.inputDoubts(frame, end);
    state.time = frame.time;

    if (recipe.sampling === 'interval') {
      const start = base ?? this.savedStart(frame);
      const before = base || this.keptKeys.length === 0 ? undefined : state.previous?.doubts;
      const values = Object.fromEntries(this.keptKeys.map((key) => [lastingKey(key), end.values.get(key)!]));
      const { time, actual, simulation } = frame;
      state.previous = { time, actual, simulation, values, doubts: joinDoubts(own.map(({ text }) => text)) };
      state.reach = frame.time;
      if (start || this.keptKeys.length > 0) own.forEach(report);
      if (!start || !checked) return;
      checked.doubts.forEach(report);
      const sample = { start: start.time, end: time, values: checked.values, weight: actual - start.actual, leader };
      const step = sequence.stepBetween(start.time, time);
      return this.gather({ ...sample, doubts: joinDoubts(before, doubts) }, step, arrays);
    }

    const { values } = checked!;
    [...own, ...checked!.doubts].forEach(report);
    const seconds = this.secondsAt(frame);
    const start = this.takesExtremes ? frame.time - seconds : frame.time;
    const sample = { start, end: start + seconds, values, weight: seconds, leader, doubts: joinDoubts(doubts) };
    if (state.pending) await this.amend(state.pending, frame.time);
    state.pending = undefined;
    state.reach = sample.end;
    await this.gather(sample, this.takesExtremes ? 0 : seconds, arrays);
    if (this.takesExtremes || this.stages.size === 0) return;
    const next = sequence.after(frame.time);
    if (next) await this.amend(sample, next.time);
    else state.pending = sample;
  }

  /** An instant stands for the time up to the next frame, which is not always as far off as the last one was. */
  private async amend(sample: Sample, next: number): Promise<void> {
    if (next === sample.end) return;
    const step = this.ingredient.sequence.stepBetween(sample.start, next);
    if (step < Infinity)
      await this.close({ ...sample, start: sample.end, end: next, weight: next - sample.end, amends: true }, step);
  }

  /** `step` is the interval at which the time of the sample is sampled. */
  private async gather(sample: Sample, step: number, arrays?: Arrays): Promise<void> {
    const { window, hourly } = this.ingredient.recipe.reduction;
    let fed: Sample | undefined = sample;
    if (window) fed = step <= window ? movingSum(this.state.periods, window, sample, arrays) : undefined;
    if (hourly && step !== SAMPLED_SPAN['1hr'])
      fed = step < SAMPLED_SPAN['1hr'] ? await this.hours!.push(sample) : undefined;
    if (!fed) return;
    if (this.passesSamples) (this.state.waiting[SAMPLES] ??= []).push(fed);
    await this.close(fed, step, arrays);
  }

  private async close(sample: Sample, step: number, arrays?: Arrays): Promise<void> {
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
