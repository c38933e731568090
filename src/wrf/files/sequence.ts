/** The frames that hold some fields, whichever streams those are in. */
import { greatestDivisor } from '../../time/cadence.js';
import { DAY } from '../../time/calendar.js';
import { narrowest } from '../fields/inventory.js';
import { indexAtOrBefore, stepAcross, stepOf, type Stream } from './streams.js';
import { continues, type Frame, type Timeline } from './timeline.js';

const leastMultiple = (a: number, b: number): number => (a * b) / greatestDivisor(a, b);

export class Sequence {
  readonly frames: readonly Frame[];
  readonly times: readonly number[];
  /** The intervals between its frames, in the order in which they come into force. */
  readonly steps: readonly number[];
  private readonly periods = new Map<string, number>();

  /** A frame belongs to it if one stream of each of the `groups` holds that frame. */
  constructor(
    private readonly groups: readonly (readonly Stream[])[],
    frames: readonly Frame[],
    withStrays: boolean,
    /** True if each frame covers the interval that ends at it, and so needs no frame before. */
    readonly covers: boolean = false,
  ) {
    const owners = groups.map((streams) => new Map(streams.flatMap((one) => one.files.map((file) => [file, one]))));
    const belongs = ({ parts, time }: Frame): boolean =>
      owners.every((owner) =>
        parts.some(({ file }) => owner.has(file) && (withStrays || !owner.get(file)!.strays.has(time))),
      );
    this.frames = frames.filter(belongs);
    this.times = this.frames.map(({ time }) => time);
    this.steps = [...new Set(this.times.flatMap((time) => this.stepAt(time) ?? []))];
  }

  /** The names of the streams that set its pace. */
  get streams(): string[] {
    const finest = (stream: Stream): number => stream.steps[0] ?? Infinity;
    return [...new Set(this.groups.map((own) => own.reduce((a, b) => (finest(b) < finest(a) ? b : a)).name))];
  }

  /** True if its frames fall on multiples of their interval. */
  get aligned(): boolean {
    return this.groups.every((streams) => streams.some(({ cadence }) => cadence.aligned || !cadence.step));
  }

  holds(time: number): boolean {
    return this.times[indexAtOrBefore(this.times, time)] === time;
  }

  /** A frame of the covering stream is not the other streams' frame of that time. */
  has({ time, covers = false }: Frame): boolean {
    return covers === this.covers && this.holds(time);
  }

  before(time: number): Frame | undefined {
    return this.frames[indexAtOrBefore(this.times, time - 1)];
  }

  after(time: number): Frame | undefined {
    return this.frames[indexAtOrBefore(this.times, time) + 1];
  }

  /** The interval in force at one of its frames. */
  stepAt(time: number): number | undefined {
    let step = 1;
    for (const streams of this.groups) {
      let finest = Infinity;
      for (const stream of streams) finest = Math.min(finest, stepOf(stream, time) ?? Infinity);
      if (finest === Infinity) return undefined;
      step = leastMultiple(step, finest);
    }
    return this.groups.length > 0 ? step : undefined;
  }

  /** The interval at which the time between two frames is sampled. Infinite across a gap. */
  stepBetween(start: number, end: number): number {
    let step = end - start;
    for (const streams of this.groups) {
      for (let from = start; from < end;) {
        let to = end;
        for (const { times } of streams) to = Math.min(to, times[indexAtOrBefore(times, from) + 1] ?? end);
        let finest = Infinity;
        for (const stream of streams) finest = Math.min(finest, stepAcross(stream, from, to));
        if (finest === Infinity) return Infinity;
        step = Math.max(step, finest);
        from = to;
      }
    }
    return step;
  }

  /** The frame at `time` that a difference to `frame` may be taken from: that of the same simulation. */
  baseAt(time: number, frame: Frame): Frame | undefined {
    const found = this.frames[indexAtOrBefore(this.times, time)];
    if (found?.time !== time) return undefined;
    const isComplete = ({ parts }: Frame): boolean =>
      this.groups.every((streams) => streams.some(({ files }) => parts.some(({ file }) => files.includes(file))));
    if (continues(found, frame)) return found;
    return found.later?.find((other) => other.simulation === frame.simulation && isComplete(other));
  }

  /** The frame that the interval up to `frame` starts at. */
  baseOf(frame: Frame): Frame | undefined {
    const previous = this.before(frame.time);
    return previous && this.baseAt(previous.time, frame);
  }

  /** Each stretch of absent frames, as the times of the frames on its two sides. */
  gaps(): [number, number][] {
    return this.times.flatMap((time, n): [number, number][] =>
      n > 0 && this.stepBetween(this.times[n - 1], time) === Infinity ? [[this.times[n - 1], time]] : [],
    );
  }

  /** How many periods of `span` seconds it covers whole, with frames at most `longestStep` apart. */
  wholePeriods(span: number, longestStep: number = DAY): number {
    const key = `${span} ${longestStep}`;
    if (!this.periods.has(key)) {
      let count = 0;
      let start = this.times[0];
      this.times.forEach((time, n) => {
        const next = this.times[n + 1];
        if (next !== undefined && this.stepBetween(time, next) <= longestStep) return;
        count += Math.max(Math.floor(time / span) - Math.ceil(start / span), 0);
        start = next;
      });
      this.periods.set(key, count);
    }
    return this.periods.get(key)!;
  }
}

const made = new WeakMap<Timeline, Map<string, Sequence>>();

function once(timeline: Timeline, key: string, make: () => Sequence): Sequence {
  if (!made.has(timeline)) made.set(timeline, new Map());
  const known = made.get(timeline)!;
  if (!known.has(key)) known.set(key, make());
  return known.get(key)!;
}

/** Without fields, it is every frame. `withStrays` keeps the frames that a restart wrote off the interval. */
export function sequenceOf(timeline: Timeline, fields: Iterable<string>, withStrays: boolean = false): Sequence {
  const { streams } = timeline;
  const holding = (field: string): Stream[] => streams.filter(({ files }) => files[0].fields.has(field));
  const holders = [...fields].map(holding);
  const groups = narrowest(streams.length > 0 ? [streams, ...holders] : holders);
  const names = groups.map((own) => own.map((stream) => streams.indexOf(stream)).join('|')).sort();
  const keepsStrays = withStrays && streams.some(({ strays }) => strays.size > 0);
  const key = names.join('&') + (keepsStrays ? '+' : '');
  return once(timeline, key, () => new Sequence(groups, timeline.frames, keepsStrays));
}

export function coveringSequence(timeline: Timeline): Sequence {
  const { covering } = timeline;
  return once(timeline, covering.name, () => new Sequence([[covering]], covering.frames, true, true));
}
