/** A stream is the files that hold the same fields, such as the wrfout or the wrfpress of a run. Each has its own interval. */
import { type Cadence, findCadence, findPace, nominalTimes, type Pace } from '../../time/cadence.js';
import { isFixed } from '../fields/fields-of-run.js';
import { baseName, type FileScan } from './scan.js';

/** What a continued run remembers of a stream, as the files that it has used may be gone. */
export interface StreamMemory {
  readonly name: string;
  /** The fields that vary in time, sorted. State of format 1 knew one interval, and no fields. */
  readonly fields: readonly string[];
  readonly cadence: Cadence;
  /** The last time that has been used, and the interval in force there. */
  readonly last: number;
  readonly step?: number;
}

export interface Stream extends Pace {
  /** What its files' names start with. */
  readonly name: string;
  readonly fields: ReadonlySet<string>;
  readonly files: readonly FileScan[];
  readonly cadence: Cadence;
  /** Nominal times, in order. In a continued run they include the last one that was used. */
  readonly times: readonly number[];
  /** From the time that WRF wrote to the nominal one, where they differ. */
  readonly shifts: ReadonlyMap<number, number>;
}

const keys = new WeakMap<ReadonlySet<string>, string>();

/** The same for all the files of one stream. */
export function streamKey({ fields }: Pick<FileScan, 'fields'>): string {
  if (!keys.has(fields))
    keys.set(
      fields,
      [...fields]
        .filter((field) => !isFixed(field))
        .sort()
        .join(),
    );
  return keys.get(fields)!;
}

/** `wrfout` for `wrfout_d01_2000-01-01_00:00:00`. */
export function streamName(path: string): string {
  const name = baseName(path);
  return name.replace(/[._-]d\d\d.*|[._-]?\d{4}.*|[._-]\d+(\.nc4?)?$|\.nc4?$/i, '') || name;
}

export const distinctTimes = (files: readonly FileScan[]): number[] =>
  [...new Set(files.flatMap((file) => file.times))].sort((a, b) => a - b);

/** The index of the last of the sorted `times` that is not after `time`, or -1. */
export function indexAtOrBefore(times: readonly number[], time: number): number {
  let low = -1;
  let high = times.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle;
  }
  return low;
}

function makeStream(files: readonly FileScan[], cadence: Cadence, growing: boolean, memory?: StreamMemory): Stream {
  const written = distinctTimes(files);
  const nominal = nominalTimes(written, cadence);
  const shifts = new Map(written.flatMap((time, n) => (time === nominal[n] ? [] : [[time, nominal[n]] as const])));
  const times = memory && memory.last < nominal[0] ? [memory.last, ...nominal] : nominal;
  const stepBefore = memory && indexAtOrBefore(times, memory.last) <= 1 ? memory.step : undefined;
  return {
    name: memory?.name || streamName(files[0].input.name),
    fields: new Set(streamKey(files[0]).split(',').filter(Boolean)),
    files,
    cadence,
    times,
    shifts,
    ...findPace(times, cadence, growing, stepBefore),
  };
}

/** `files` are in order of time. */
export function findStreams(files: readonly FileScan[], memories: readonly StreamMemory[], growing: boolean): Stream[] {
  const groups = new Map<string, FileScan[]>();
  for (const file of files) {
    if (!groups.has(streamKey(file))) groups.set(streamKey(file), []);
    groups.get(streamKey(file))!.push(file);
  }
  const found = [...groups].map(([key, own]) => {
    const isLone = distinctTimes(own).length === 1;
    const memory = memories.find(({ fields }) => fields.join() === key || (isLone && fields.length === 0));
    const cadence = memory?.cadence.step ? memory.cadence : findCadence(distinctTimes(own));
    return { own, memory, cadence, name: streamName(own[0].input.name) };
  });
  return found.map(({ own, memory, cadence, name }) => {
    if (cadence.step) return makeStream(own, cadence, growing, memory);
    // A lone frame goes on from files of its name whose fields were others, or shares its time with another stream.
    const first = own[0].times[0];
    const before = [...found, ...memories.map((old) => ({ ...old, own: undefined }))].find(
      (other) => other.name === name && other.cadence.step && !other.own?.some(({ times }) => times.includes(first)),
    );
    if (before && name !== 'arrays') return makeStream(own, before.cadence, growing, memory);
    const beside = found.find((other) => other.cadence.step && other.own.some(({ times }) => times.includes(first)));
    const stream = makeStream(own, beside?.cadence ?? cadence, growing, memory);
    return stream.times.length > 1 ? stream : { ...stream, cadence, steps: [undefined] };
  });
}

/** The interval in force at a time that the stream holds. Undefined at any other time, and for a lone frame. */
export function stepOf({ times, steps }: Stream, time: number): number | undefined {
  const index = indexAtOrBefore(times, time);
  return times[index] === time ? steps[index] : undefined;
}

/** The interval at which the stream samples the time from `start` to `end`. Infinite if it has a gap there. */
export function stepAcross({ times, steps }: Stream, start: number, end: number): number {
  const before = indexAtOrBefore(times, start);
  const after = indexAtOrBefore(times, end - 1) + 1;
  const forward = times[before] + steps[before]! >= end ? steps[before]! : Infinity;
  const backward = times[after] - steps[after]! <= start ? steps[after]! : Infinity;
  return backward < Infinity && times[after] === end ? backward : Math.min(forward, backward);
}

export function remember(stream: Stream, reached: number): StreamMemory | undefined {
  const { name, fields, cadence, times, steps, strays } = stream;
  const index = times.findLastIndex((time) => time <= reached && !strays.has(time));
  return index < 0 ? undefined : { name, fields: [...fields], cadence, last: times[index], step: steps[index] };
}

/**
 * The last time up to which streams that are still being written are complete. A stream whose next frame is due is
 * waited for, until a file of another starts after that time.
 */
export function completeUntil(streams: readonly Stream[]): number {
  const latestStart = Math.max(...streams.map(({ files }) => files.at(-1)!.times[0]));
  const limits = streams.map(({ times, steps, settled }) => {
    const due = times.at(-1)! + (steps.at(-1) ?? Infinity);
    if (due < latestStart) return Infinity;
    return settled < times.at(-1)! ? settled : due - 1;
  });
  return Math.min(...limits);
}
