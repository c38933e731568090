/**
 * What a job is planned from. That is the whole input, unless the input is long: then it is a few days at its ends, at
 * even distances, and wherever it changes. It depends on the input alone, so every shard makes the same plan.
 */
import { DAY } from '../../time/calendar.js';
import type { Period } from '../../time/periods.js';
import type { FileScan, InputFile, Scanner } from '../../wrf/files/scan.js';
import { streamKey } from '../../wrf/files/streams.js';
import type { TimelineOptions } from '../../wrf/files/timeline.js';
import { scanFiles } from '../inputs.js';
import { type IndexedFile, type IndexOptions, InputIndex, Misnamed, type FileSeries } from './input-index.js';

/** How much of an input is held at once. */
export interface Stretch {
  readonly files: number;
  readonly frames: number;
}

export const STRETCH: Stretch = { files: 1500, frames: 40_000 };
export const UNBOUNDED: Stretch = { files: Infinity, frames: Infinity };

/** Frames this far to either side tell the intervals at a time. */
export const MARGIN: number = 2 * DAY;

const SAMPLES = { even: 8, ofGaps: 8, ofChanges: 16 };
/** Months differ in length by less than this, and any two usual intervals by more. */
const UNEVEN = 1.15;

export interface Outline {
  readonly scans: readonly FileScan[];
  /** Of a long input: the spans in which the scans are complete. */
  readonly samples?: readonly Period[];
}

export const around = (time: number): Period => ({ start: time - MARGIN, end: time + MARGIN });

const differ = (a: number, b: number): boolean => Math.max(a, b) > UNEVEN * Math.min(a, b);

/** False where a series changes its fields or its interval. */
function areAlike(a: FileScan, b: FileScan): boolean {
  const stepOf = ({ times }: FileScan): number => (times[times.length - 1] - times[0]) / (times.length - 1);
  const hasSteps = a.times.length > 1 && b.times.length > 1;
  return streamKey(a) === streamKey(b) && !(hasSteps && differ(stepOf(a), stepOf(b)));
}

/** The first files whose distance to the one before is not that of the two before: a gap, or a change of interval. */
function unevenTimes(files: readonly IndexedFile[]): number[] {
  const times = [...new Set(files.map(({ time }) => time))];
  const found: number[] = [];
  for (let n = 2; n < times.length && found.length < 2 * SAMPLES.ofGaps; n++)
    if (differ(times[n] - times[n - 1], times[n - 1] - times[n - 2])) found.push(times[n - 1]);
  return found;
}

/** The times at which a series is looked at. A change between two of them is found by halving. */
async function timesToSample(
  index: InputIndex,
  files: readonly IndexedFile[],
  even: readonly number[],
): Promise<number[]> {
  const scanAt = async (n: number): Promise<FileScan | undefined> => (await index.scan([files[n]], true))[0];
  const last = files.length - 1;
  const times = [files[0].time, files[last].time, ...unevenTimes(files)];
  let changes = 0;
  async function findChanges(low: number, high: number): Promise<void> {
    const a = await scanAt(low);
    const b = await scanAt(high);
    if (low === high || changes >= SAMPLES.ofChanges || !a || !b || areAlike(a, b)) return;
    if (high - low === 1) {
      changes++;
      times.push(...a.times.slice(-1), ...b.times.slice(0, 1));
      return;
    }
    await findChanges(low, (low + high) >> 1);
    await findChanges((low + high) >> 1, high);
  }
  const marks = [
    0,
    ...even.map((time) =>
      Math.max(
        files.findLastIndex((file) => file.time <= time),
        0,
      ),
    ),
    last,
  ];
  for (let n = 1; n < marks.length; n++) await findChanges(marks[n - 1], marks[n]);
  const ends = [(await scanAt(0))?.times[0], (await scanAt(last))?.times.at(-1)];
  return [...times, ...ends.filter((time) => time !== undefined)];
}

/** The files that start within the limits, and the one before. */
function filesWithin({ files }: FileSeries, { start, end }: Period): IndexedFile[] {
  const first = Math.max(
    files.findLastIndex(({ time }) => time <= start),
    0,
  );
  return files.slice(first, files.findLastIndex(({ time }) => time <= end) + 1);
}

/** `limits` are those of --from and --to. Fixed fields come from a series' first file, so that is always there. */
async function outlineOf(index: InputIndex, limits: Period, most: Stretch): Promise<Outline> {
  const lists = index.series.map((series) => filesWithin(series, limits));
  const files = lists.reduce((sum, own) => sum + own.length, 0);
  const frames = lists.reduce((sum, own, n) => sum + own.length * index.series[n].framesPerFile, 0);
  const always = [
    ...index.timeless,
    ...(await index.scan(
      index.series.flatMap((series, n) => [series.files[0], ...lists[n].slice(0, 1)]),
      true,
    )),
  ];
  if (files <= most.files && frames <= most.frames) {
    const scans = await index.within({ start: limits.start - MARGIN, end: limits.end + MARGIN }, true);
    return { scans: [...new Set([...always, ...scans])] };
  }

  const held = lists.filter((own) => own.length > 0);
  const first = Math.max(limits.start, Math.min(...held.map((own) => own[0].time)));
  const last = Math.max(...held.map((own) => own[own.length - 1].time));
  const even = Array.from({ length: SAMPLES.even }, (_, n) => first + (n * (last - first)) / SAMPLES.even);
  const times = [...even, first + MARGIN];
  for (const own of held) times.push(...(await timesToSample(index, own, even)));
  const inside = times.map((time) => Math.min(Math.max(time, limits.start), limits.end));
  const samples = [...new Set(inside)].sort((a, b) => a - b).map(around);
  const scans = new Set(always);
  for (const sample of samples) for (const scan of await index.within(sample, true)) scans.add(scan);
  return { scans: [...scans], samples };
}

/** If a file of the outline belies its name, no name is believed. */
export function outlineInput(
  files: readonly InputFile[],
  options: Omit<IndexOptions, 'byNames'>,
  { from = -Infinity, to = Infinity }: TimelineOptions,
  most: Stretch,
): Promise<{ index: InputIndex; outline: Outline }> {
  async function open(byNames: boolean): Promise<{ index: InputIndex; outline: Outline }> {
    const index = await InputIndex.of(files, { ...options, byNames });
    return { index, outline: await outlineOf(index, { start: from, end: to }, most) };
  }
  return open(true).catch((error: unknown) => (error instanceof Misnamed ? open(false) : Promise.reject(error)));
}

/** All the files that the span of --from and --to needs. Of a long input, the others are not opened. */
export async function scanSpan(
  files: readonly InputFile[],
  scanner: Scanner,
  limits: TimelineOptions,
): Promise<readonly FileScan[]> {
  if (files.length <= STRETCH.files || (limits.from ?? limits.to) === undefined) return scanFiles(files, scanner);
  return (await outlineInput(files, { scanner, domain: limits.domain }, limits, UNBOUNDED)).outline.scans;
}

/** The time up to which one stretch reaches from `start`. Infinite if the input ends before. */
export function stretchEnd({ series }: InputIndex, start: number, most: Stretch): number {
  const ahead = series.flatMap(({ files, framesPerFile }) => {
    const first = files.findIndex(({ time }) => time > start);
    return first < 0 ? [] : files.slice(first, first + most.files).map(({ time }) => ({ time, framesPerFile }));
  });
  let frames = 0;
  // Half of the limits, as the neighbours are held too.
  const last = ahead
    .sort((a, b) => a.time - b.time)
    .find((file, n) => (frames += file.framesPerFile) > most.frames / 2 || n + 1 >= most.files / 2);
  return last?.time ?? Infinity;
}
