/** An input that is complete. A long one is never held at once: a job plans from its outline, and takes it stretch by stretch. */
import { CordexError } from '../errors.js';
import { openSource, type Source } from '../pipeline/session.js';
import type { Period } from '../time/periods.js';
import type { FileScan, InputFile } from '../wrf/files/scan.js';
import { remember, streamKey } from '../wrf/files/streams.js';
import { buildTimeline, type Timeline, type TimelineOptions } from '../wrf/files/timeline.js';
import type { IndexOptions, InputIndex } from '../pipeline/span/input-index.js';
import { around, MARGIN, type Outline, outlineInput, type Stretch, stretchEnd } from '../pipeline/span/outline.js';

const CHECKED_AT_ONCE = 256;

/** The frames that one pass works through. */
export interface Leg {
  readonly source: Source;
  /** Absent for the last. */
  readonly end?: number;
  /** Its part of the time that was left. */
  readonly share: number;
}

export class WholeInput {
  private constructor(
    private readonly index: InputIndex,
    private readonly outline: Outline,
    private readonly limits: TimelineOptions,
    private readonly most: Stretch,
  ) {}

  static async open(
    files: readonly InputFile[],
    options: Omit<IndexOptions, 'byNames'>,
    limits: TimelineOptions,
    most: Stretch,
  ): Promise<WholeInput> {
    const { index, outline } = await outlineInput(files, options, limits, most);
    return new WholeInput(index, outline, limits, most);
  }

  get isLong(): boolean {
    return this.outline.samples !== undefined;
  }

  /** True if it was opened to be held at once, however long. */
  get isUnbounded(): boolean {
    return this.most.files === Infinity;
  }

  get fileCount(): number {
    return this.index.series.reduce((sum, { files }) => sum + files.length, 0);
  }

  /** `build` makes a timeline of scans. Of a long input only the frames of the samples are left. */
  timeline(build: (scans: readonly FileScan[]) => Timeline): Timeline {
    const { scans, samples } = this.outline;
    const timeline = build(scans);
    if (!samples) return timeline;
    const frames = timeline.frames.filter(({ time }) => samples.some(({ start, end }) => time >= start && time <= end));
    return { ...timeline, frames };
  }

  /** The frames of a span, with the files before and after it. */
  async timelineAt(span: Period): Promise<Timeline> {
    const scans = this.isLong ? [...this.index.timeless, ...(await this.index.within(span))] : this.outline.scans;
    return buildTimeline(scans, this.limits);
  }

  /** Infinite if there is none. */
  async firstFrameFrom(time: number): Promise<number> {
    const { frames } = await this.timelineAt(around(time));
    return frames.find((frame) => frame.time >= time)?.time ?? Infinity;
  }

  /** The files of a domain that may hold a time of the span, but for those that `isKnown` can tell without opening them. */
  async *filesIn(span: Period, domain: number, isKnown: (file: InputFile) => boolean): AsyncGenerator<FileScan> {
    const isOurs = (scan: FileScan): boolean => (scan.domain ?? domain) === domain;
    yield* this.index.timeless.filter(isOurs);
    const unknown = this.index.near(span).flatMap((files) => files.filter(({ input }) => !isKnown(input)));
    for (let first = 0; first < unknown.length; first += CHECKED_AT_ONCE)
      yield* (await this.index.scan(unknown.slice(first, first + CHECKED_AT_ONCE))).filter(isOurs);
  }

  /** The stretches of a long input that cover a span. `planned` is the source of its outline. */
  async *legs(span: Period, planned: Source): AsyncGenerator<Leg> {
    const { timeline: whole, store } = planned;
    const { from = -Infinity, to = Infinity } = this.limits;
    // With the first file of each stream, every stretch has the same fields and the same fixed values.
    const anchors = new Map(
      whole.files
        .filter(({ times }) => times.length > 0)
        .toReversed()
        .map((file) => [streamKey(file), file] as const),
    );
    const streams = whole.streams.flatMap((stream) => remember(stream, stream.times[0]) ?? []);
    let start = span.start;
    let end = start;
    while (end < Infinity) {
      end = stretchEnd(this.index, end, this.most);
      if (end >= span.end - MARGIN) end = Infinity;
      const scans = await this.index.within({ start: start - MARGIN, end: Math.min(end, span.end) + MARGIN });
      const byInput = new Map(
        [...this.index.timeless, ...scans, ...anchors.values()].map((scan) => [scan.input, scan]),
      );
      const timeline = buildTimeline([...byInput.values()], {
        ...this.limits,
        domain: whole.domain,
        from: Math.max(from, start - MARGIN),
        to: end < Infinity ? Math.min(to, end) : to,
        streams,
        coveringStep: whole.covering.cadence.step,
        // A file that is cut stops the run only where the run comes to it.
        growing: !scans.some(({ cut, times }) => cut && (times.at(-1) ?? -Infinity) < end),
      });
      const last = timeline.frames.at(-1)?.time ?? -Infinity;
      if (last < start) continue;
      if (timeline.moving && !whole.moving)
        throw new CordexError(
          'input',
          `${scans[0].input.name}, or a file soon after it, lies elsewhere than the first.`,
        );
      for (const { files } of timeline.streams)
        if (!anchors.has(streamKey(files[0]))) anchors.set(streamKey(files[0]), files[0]);
      const source = await openSource({ ...timeline, moving: whole.moving });
      source.store.facts = { ...source.store.facts, attributes: store.facts.attributes, reach: store.facts.reach };
      const share = end < Infinity ? (end - start) / (span.end - start) : 1;
      yield { source, end: end < Infinity ? end : undefined, share };
      start = last;
    }
  }
}
