/**
 * Takes a run back to a time. All is checked before anything is dropped, and one saved state makes the change, so a kill
 * leaves the run either as it was or taken back.
 */
import { relative } from 'node:path';
import { fileSpan } from '../../cordex/names.js';
import { groupBy } from '../../group.js';
import type { Archive } from '../../output/archive.js';
import type { ProductState } from '../../output/draft.js';
import { StoredFile } from '../../output/records.js';
import { recordRange } from '../../pipeline/choose/products.js';
import { someOf } from '../../pipeline/pass/findings.js';
import { feedKey, firstNeeded, type Pending, trackKey } from '../../pipeline/pass/track.js';
import { DAY, formatTime } from '../../time/calendar.js';
import { nextBoundary, periodAt } from '../../time/periods.js';
import { baseName } from '../../wrf/files/scan.js';
import { sequenceOf } from '../../wrf/files/sequence.js';
import { streamName } from '../../wrf/files/streams.js';
import type { Timeline } from '../../wrf/files/timeline.js';
import type { WholeInput } from '../whole-input.js';
import type { State } from '../state-shape.js';
import { Ledger, nameIn, timeIn } from './ledger.js';
import { refusal } from './refusal.js';

export interface RedoSetup {
  readonly state: State;
  readonly products: readonly Pending[];
  readonly input: WholeInput;
  /** That of the plan. */
  readonly timeline: Timeline;
  readonly archive: Archive;
  readonly output: string;
  /** The last time that was asked for. */
  readonly to?: number;
  warn(warning: string): void;
}

/** How one product is taken back. */
interface Cut {
  readonly product: Pending;
  /** The start of its first record that is computed again. */
  readonly next: number;
  /** The file whose first records stay. */
  readonly head?: StoredFile;
}

/** No open period is longer than a season, with a day before it. */
const LOOK_BACK = 95 * DAY;

const neededFrom = (product: Pending, next: number): number =>
  Math.max(
    Math.min(...product.ingredients.map((own) => firstNeeded({ ...product, cursor: { next } }, own))),
    product.first,
  );

class Redo {
  private readonly state: State;
  /** The drafts whose files are gone, by product: the start of their first record. */
  private readonly lost = new Map<ProductState, number>();
  /** The products that the corrected method now begins earlier for, with what their files said of it. */
  private readonly redated = new Map<string, string>();

  constructor(
    private readonly given: RedoSetup,
    private readonly time: number,
    /** The frames before and around the time. */
    private readonly near: Timeline,
  ) {
    this.state = given.state;
  }

  private format(time: number): string {
    return formatTime(time, this.state.site.calendar);
  }

  /** The files of a product that hold a record of the span, the one that is being extended among them. */
  private filesOf(product: ProductState, start: number, end: number): string[] {
    return start < end ? this.given.archive.existing({ ...product, drafts: [] }, { start, end }).sort() : [];
  }

  /** A file that was read for a product between two times, and that the input no longer has. */
  private async absentFile(product: Pending, start: number): Promise<string | undefined> {
    const { given, time, state } = this;
    if (start >= time) return undefined;
    if (given.timeline.frames[0].time > start) return `the frames from ${this.format(start)} on`;
    const { files } = start >= time - LOOK_BACK ? this.near : await given.input.timelineAt({ start, end: time });
    const byStream = groupBy(files, ({ input }) => streamName(input.name));
    const absent = Object.entries(state.inputs).find(([key, { last = timeIn(key) }]) => {
      if (!(last >= start && timeIn(key) < time)) return false;
      const needed = Math.max(timeIn(key), start);
      const own = byStream.get(streamName(nameIn(key))) ?? [];
      return !own.some(({ times }) => times[0] <= needed && needed <= times[times.length - 1]);
    });
    return absent && `${nameIn(absent[0])}, which ${product.key} needs`;
  }

  /** The start of the first record that a frame at the time can change, and then of the first that starts there or later. */
  private startsOf({ blueprint: { frequency, timing }, ingredients: [main] }: Pending): number[] {
    const { time, near } = this;
    const { calendar } = this.state.site;
    if (frequency === 'fx') return [Infinity];
    if (timing === 'point') return [frequency === 'native' ? time : nextBoundary(time, frequency, calendar)];
    if (frequency === 'native')
      return [sequenceOf(near, main.context.timed, true).before(time)?.time ?? time - 1, time];
    const { start, end } = periodAt(time - 1, frequency, calendar);
    return end === time ? [start, time] : [start];
  }

  private async cutAt(product: Pending, start: number): Promise<Cut> {
    const { site, products } = this.state;
    const own = products[product.key];
    const first = recordRange(product, this.given.timeline).start;
    const next = Math.max(Math.min(start, this.lost.get(own) ?? Infinity), first);
    if (next >= own.next) return { product, next: own.next };
    const span = fileSpan(next, product.blueprint.frequency, site.calendar);
    const opening = Math.max(span.start, first);
    const [path] =
      next > opening && !this.lost.has(own) ? this.filesOf(own, span.start, Math.min(span.end, own.next)) : [];
    // A file that has been moved away is computed again from its start.
    if (path === undefined) return { product, next: opening };
    return { product, next, head: await StoredFile.open(path, product.blueprint, site) };
  }

  /** `kept` gets the products whose record that ends at the time cannot be computed again. */
  private async cutOf(product: Pending, kept: string[]): Promise<Cut> {
    let absent: string | undefined;
    for (const start of this.startsOf(product)) {
      const cut = await this.cutAt(product, start);
      const lacking = await this.absentFile(product, neededFrom(product, cut.next));
      if (absent && !lacking) kept.push(product.key);
      if (!lacking) return cut;
      absent ??= lacking;
    }
    throw refusal(`to redo ${this.format(this.time)}, the input lacks ${absent}`, 'Give that too.');
  }

  /** Output is not dropped by mistake where nothing could take its place. */
  private checkExtent(): void {
    const { given, time, state } = this;
    const { frames } = given.timeline;
    const { site, reached = -Infinity } = state;
    const end = frames[frames.length - 1].time;
    if (frames[0].time > Math.max(time, site.start))
      throw refusal(
        `to redo ${this.format(time)}, the input lacks the frames before ${this.format(frames[0].time)}`,
        'Give those too.',
      );
    if (end < reached && given.to === undefined) {
      throw refusal(
        `--redo would drop the output up to ${this.format(reached)}, and the input ends at ${this.format(end)}`,
        `Give the later files too, or add --to ${this.format(end)} to drop it all the same.`,
      );
    }
    const waiting = Object.entries(state.products).filter(
      ([key, { blueprint }]) =>
        blueprint.timing !== 'fixed' &&
        !state.choices[key].withdrawn &&
        state.passed[key] >= time &&
        !given.products.some((own) => own.key === key),
    );
    if (waiting.length > 0)
      throw refusal(
        `to redo ${someOf(waiting.map(([key]) => key))}, the input lacks their stream`,
        'Give its files too.',
      );
  }

  /** Writes the records that stay into a new part. */
  private async keepHead({ product, next, head }: Cut): Promise<void> {
    if (!head) return;
    const { doubts, undatedUntil = -Infinity } = this.state;
    const [{ start }] = head.periods;
    const standing = product.blueprint.attributes.approximations?.split('; ') ?? [];
    const outdated = this.redated.get(product.key);
    const texts =
      start < undatedUntil
        ? head.approximations
            .replace(outdated ?? '', '')
            .split('; ')
            .filter((text) => text && !standing.includes(text))
        : (doubts[product.key] ?? []).filter(({ time }) => time >= start).map(({ text }) => text);
    const { correction } = this.state.choices[product.key];
    if (outdated && correction) texts.push(correction.text);
    for (let n = 0; head.periods[n]?.start < next; n++) {
      const { grid, ...record } = await head.record(n);
      await this.given.archive.write([{ ...record, product, doubts: n === 0 ? texts : [] }], grid);
    }
  }

  /** What is computed again has today's method, so a correction then holds from there, or no old value is left. */
  private redate({ product, next }: Cut): void {
    const { key, correction, blueprint } = product;
    const time = blueprint.timing === 'point' ? next - 1 : next;
    if (!correction || time >= correction.time) return;
    const text = correction.text.replace(this.format(correction.time), this.format(time));
    const keepsOld = next > recordRange(product, this.given.timeline).start;
    this.state.choices[key] = { ...this.state.choices[key], correction: keepsOld ? { time, text } : undefined };
    for (const draft of this.state.products[key].drafts)
      draft.doubts = draft.doubts?.map((own) => (own === correction.text ? text : own));
    this.redated.set(key, correction.text);
  }

  /** Forgets the open periods that hold anything from the time on, or that a product must now begin before. */
  private dropProgress(cuts: readonly Cut[]): void {
    const { state, time } = this;
    const { progress } = state;
    for (const track of groupBy(cuts, ({ product }) => trackKey(product)).values()) {
      const [{ product }] = track;
      const keys = product.ingredients.map((_, n) => feedKey(product, n));
      const goesBack = track.some((cut) => cut.next < cut.product.cursor.next);
      if (!goesBack && keys.every((key) => (progress?.feeds[key]?.time ?? -Infinity) < time)) continue;
      for (const key of keys) if (progress) progress.feeds[key] = { periods: {}, waiting: {} };
      for (const cut of track) {
        state.passed[cut.product.key] = Math.min(neededFrom(cut.product, cut.next), time) - 1;
        this.redate(cut);
      }
    }
    for (const key of Object.keys(state.passed)) state.passed[key] = Math.min(state.passed[key], time - 1);
    if (!progress) return;
    if (progress.extremes !== undefined) progress.extremes = Math.min(progress.extremes, time - 1);
    for (const [field, kept] of Object.entries(progress.supplies))
      if (kept.time >= time) delete progress.supplies[field];
  }

  private async takeBack(cuts: readonly Cut[]): Promise<void> {
    const { state, time, given } = this;
    this.dropProgress(cuts);
    const drops: string[] = [];
    for (const cut of cuts) {
      const { key } = cut.product;
      const own = state.products[key];
      if (cut.next >= own.next) continue;
      const start = cut.head?.periods[0].start ?? cut.next;
      drops.push(...this.filesOf(own, start, own.next));
      Object.assign(own, { next: cut.next, drafts: [] });
      state.doubts[key] = (state.doubts[key] ?? []).filter((doubt) => doubt.time < cut.next);
      await this.keepHead(cut);
    }
    if (time <= state.site.start) {
      for (const [key, own] of Object.entries(state.products).filter(
        ([, { blueprint }]) => blueprint.frequency === 'fx',
      )) {
        const { first } = state.choices[key];
        drops.push(...this.filesOf(own, first, own.next));
        Object.assign(own, { next: first, drafts: [] });
      }
    }
    state.drops = drops.map((path) => relative(given.output, path));
    state.reached = Math.min(state.reached ?? -Infinity, time - 1);
    state.streams = state.streams.filter(({ last }) => last < time);
    const ledger = new Ledger(state);
    ledger.forgetFrom(time, new Set(this.near.files.map(({ input }) => baseName(input.name))));
    for (const file of this.near.files)
      if (file.times[file.times.length - 1] >= time) await ledger.note(file, time - 1);
    given.archive.checkpoint();
  }

  async run(): Promise<void> {
    const { archive, products, warn } = this.given;
    this.checkExtent();
    const all = Object.values(this.state.products);
    archive.recover((draft) => {
      const product = all.find(({ drafts }) => drafts.includes(draft));
      if (product) this.lost.set(product, draft.bounds[0]);
    });
    // With every draft a file, there is one way to cut them back. The state on the disk stays true of a lost one.
    const lost = [...this.lost.keys()].map((product) => ({ product, drafts: product.drafts.splice(0) }));
    await archive.completeFiles(true);
    for (const { product, drafts } of lost) product.drafts = drafts;
    archive.checkpoint();
    const kept: string[] = [];
    const cuts: Cut[] = [];
    for (const product of products) cuts.push(await this.cutOf(product, kept));
    await this.takeBack(cuts);
    const mixed = [...this.redated.keys()].filter((key) => this.state.choices[key].correction);
    if (mixed.length > 0)
      warn(
        `${someOf(mixed)}: the method has been corrected since this run began, so the values that are computed again differ in kind from those before, as the files say.`,
      );
    if (kept.length > 0)
      warn(
        `${someOf(kept)}: the record that ends at ${this.format(this.time)} stays, as the input lacks the frames before.`,
      );
  }
}

/** Drops the output that frames from `time` on have gone into, and moves the products' cursors back. */
export async function rewind(given: RedoSetup, time: number): Promise<void> {
  const near = await given.input.timelineAt({ start: time - LOOK_BACK, end: time + DAY });
  // An adaptive time step writes a frame a little after the time that it counts for.
  const frame = near.frames.find(({ actual }) => actual >= time);
  await new Redo(given, Math.min(time, frame?.time ?? time), near).run();
}
