/** Many files, in any order, as streams of frames. */
import { CordexError } from '../../errors.js';
import { type Attributes, numberAttribute } from '../../netcdf/dataset.js';
import { type Cadence, findCadence, nominalTimes } from '../../time/cadence.js';
import { type Calendar, DAY, formatTime } from '../../time/calendar.js';
import { checkGrids, chooseDomain, withoutForeignMetgrid } from './same-grid.js';
import type { FileScan } from './scan.js';
import { completeUntil, distinctTimes, findStreams, type Stream, streamKey, type StreamMemory } from './streams.js';

/** One record of one file. */
export interface Part {
  readonly file: FileScan;
  readonly record: number;
}

/** All that the input holds for one time. */
export interface Frame {
  /** The nominal time, and the one that WRF wrote. */
  readonly time: number;
  readonly actual: number;
  readonly simulation?: number;
  /** A field comes from the first that has it. */
  readonly parts: readonly Part[];
  /** The same time in simulations that started later. One that takes over takes its first difference from there. */
  readonly later?: readonly Frame[];
  /** True for a frame of the covering stream. */
  readonly covers?: boolean;
}

/**
 * A stream whose frames each cover the interval that ends at their time, as those of wrfxtrm do. They add no time to the
 * run, and may lag behind the other streams.
 */
export interface CoveringStream extends Stream {
  readonly frames: readonly Frame[];
}

export interface Timeline {
  readonly calendar: Calendar;
  readonly files: readonly FileScan[];
  readonly streams: readonly Stream[];
  /** Of all the streams. Without any, a wrfinput, geo_em or met_em stands as one frame. */
  readonly frames: readonly Frame[];
  readonly covering: CoveringStream;
  readonly domain: number;
  readonly moving: boolean;
  /** The files of this domain of which something is not used, even all. */
  readonly flawed: readonly FileScan[];
  /** The attributes of each nest of this domain that the input has a file of. */
  readonly nests?: readonly Attributes[];
}

export interface TimelineOptions {
  readonly calendar: Calendar;
  readonly domain?: number;
  readonly from?: number;
  readonly to?: number;
  /** Of a run that is continued, which a few new frames must not change. */
  readonly streams?: readonly StreamMemory[];
  readonly coveringStep?: number;
  /** The files are still being written, so a cut last record is no fault. */
  readonly growing?: boolean;
  /** More frames are expected, so those that could still be added to, or read otherwise, are held back. */
  readonly waits?: boolean;
}

export const writtenAt = ({ file, record }: Part): number => file.times[record];

/** True for the record that a start or a restart writes before its first step. */
export const opensSegment = (part: Part): boolean => writtenAt(part) === part.file.start;

/** True if the physics has not run yet. */
export function isColdStart({ actual, simulation, parts }: Frame): boolean {
  return actual === simulation || parts.some((part) => part.file.coldStarts.includes(writtenAt(part)));
}

/** True if differences may be taken between two frames. One that only auxiliary streams hold may not know its simulation. */
export function continues(previous: Pick<Frame, 'actual' | 'simulation'>, { simulation }: Frame): boolean {
  if (simulation === undefined) return true;
  return previous.simulation === undefined ? simulation <= previous.actual : simulation === previous.simulation;
}

/** An auxiliary stream belongs to the simulation of the wrfout that the same start or restart wrote. */
function withSimulations(files: readonly FileScan[]): FileScan[] {
  const byStart = new Map<string, Set<number>>();
  // Where one simulation restarts as another starts, the folder tells them apart.
  const keysOf = ({ start, input }: FileScan): string[] =>
    start === undefined ? [] : [`${start} ${input.name.replace(/[^\\/]*$/, '')}`, `${start}`];
  for (const file of files) {
    if (file.role !== 'history' || file.simulation === undefined) continue;
    for (const key of keysOf(file)) byStart.set(key, (byStart.get(key) ?? new Set<number>()).add(file.simulation));
  }
  return files.map((file) => {
    const candidates = file.simulation === undefined ? keysOf(file).map((key) => byStart.get(key)) : [];
    const [simulation] = candidates.find((own) => own?.size === 1) ?? [];
    return simulation === undefined ? file : { ...file, simulation };
  });
}

/** A rerun from a later restart replaces the first attempt, but a restart's own first record is the last resort. */
function byTrust(a: Part, b: Part): number {
  return Number(opensSegment(a)) - Number(opensSegment(b)) || b.file.start! - a.file.start! || 0;
}

/** Where simulations overlap, the one that started first serves until it ends. */
function frameOf(time: number, all: Part[]): Frame {
  all.sort(byTrust);
  const simulations = [...new Set(all.flatMap(({ file }) => file.simulation ?? []))].sort((a, b) => a - b);
  const [first, ...later] = (simulations.length > 0 ? simulations : [undefined]).map((simulation): Frame => {
    const parts = all.filter(({ file }) => (file.simulation ?? simulation) === simulation);
    return { time, actual: writtenAt(parts[0]), simulation, parts };
  });
  return later.length > 0 ? { ...first, later } : first;
}

function toFrames(parts: readonly Part[], nominalTime: (part: Part) => number): Frame[] {
  const byTime = new Map<number, Part[]>();
  for (const part of parts) {
    const time = nominalTime(part);
    if (byTime.has(time)) byTime.get(time)!.push(part);
    else byTime.set(time, [part]);
  }
  return [...byTime.keys()].sort((a, b) => a - b).map((time) => frameOf(time, byTime.get(time)!));
}

const partsOf = (files: readonly FileScan[]): Part[] =>
  files.flatMap((file) => file.times.map((_, record) => ({ file, record })));

function historyFrames(files: readonly FileScan[], streams: readonly Stream[]): Frame[] {
  const shifts = new Map(streams.flatMap((stream) => stream.files.map((file) => [file, stream.shifts] as const)));
  return toFrames(partsOf(files), (part) => shifts.get(part.file)!.get(writtenAt(part)) ?? writtenAt(part));
}

function coveringCadence(files: readonly FileScan[], recordTimes: readonly number[]): Cadence {
  const regular = findCadence(recordTimes);
  if (regular.aligned && (regular.step ?? Infinity) <= DAY) return regular;
  // A restart need not fall on the interval, so starts count only where the other records do not tell it.
  const written = distinctTimes(files);
  const start = written.length === 1 ? files[0].start : undefined;
  return findCadence(start === undefined || start === written[0] ? written : [start, ...written]);
}

function coveringStream(
  files: readonly FileScan[],
  { coveringStep, from = -Infinity }: TimelineOptions,
): CoveringStream {
  const all = partsOf(files);
  const others = [...new Set(all.filter((part) => !opensSegment(part)).map(writtenAt))].sort((a, b) => a - b);
  const cadence = coveringStep ? { step: coveringStep, aligned: true } : coveringCadence(files, others);
  // A restart's first record still holds the interval that has ended, and may be the only copy. A cold start's covers no time.
  const isRestart = (part: Part): boolean => writtenAt(part) > (part.file.simulation ?? Infinity);
  const holdsInterval = (part: Part): boolean =>
    !opensSegment(part) || (isRestart(part) && cadence.step !== undefined && writtenAt(part) % cadence.step === 0);
  const records = all.filter(holdsInterval);
  const written = [...new Set(records.map(writtenAt))].sort((a, b) => a - b);
  const nominal = new Map(nominalTimes(written, cadence).map((time, n) => [written[n], time]));
  const frames = toFrames(records, (part) => nominal.get(writtenAt(part))!)
    .filter(({ time }) => time > from)
    .map((frame) => ({ ...frame, covers: true }));
  const step = cadence.aligned ? cadence.step : undefined;
  return {
    name: 'wrfxtrm',
    fields: new Set(files.length > 0 ? streamKey(files[0]).split(',') : []),
    files,
    frames,
    cadence: { ...cadence, step },
    times: frames.map(({ time }) => time),
    steps: frames.map(() => step),
    shifts: new Map(),
    strays: new Set(),
    settled: Infinity,
  };
}

function checkWhole(files: readonly FileScan[], { calendar, to = Infinity }: TimelineOptions): void {
  const cut = files.find((file) => file.cut && !(to <= file.times.at(-1)!));
  if (!cut) return;
  const last = cut.times.at(-1);
  const hint = last === undefined ? '' : ` To use those, give --to ${formatTime(last, calendar)}.`;
  const message = `${cut.input.name}: the file is cut after ${cut.times.length} whole records.${hint}`;
  throw new CordexError('input', message, { code: 'cut-file' });
}

function inOrder(a: FileScan, b: FileScan): number {
  const rank = (file: FileScan): number => ['history', 'extremes', 'static'].indexOf(file.role) + Number(file.metgrid);
  return rank(a) - rank(b) || (a.times[0] ?? 0) - (b.times[0] ?? 0) || (a.input.name < b.input.name ? -1 : 1);
}

export function buildTimeline(scans: readonly FileScan[], options: TimelineOptions): Timeline {
  const { calendar, from = -Infinity, to = Infinity, waits = false } = options;
  const files = withoutForeignMetgrid(withSimulations(chooseDomain(scans, options.domain)).sort(inOrder));
  if (!options.growing) checkWhole(files, options);
  const moving = files.length > 0 && checkGrids(files);

  const history = files.filter((file) => file.role === 'history' && file.times.length > 0);
  const streams = findStreams(history, options.streams ?? [], waits);
  const end = waits ? Math.min(to, completeUntil(streams)) : to;
  const frames = historyFrames(history, streams).filter(({ time }) => time >= from && time <= end);
  if (files.length > 0 && !waits && files.every((file) => file.role === 'static')) {
    const time = files[0].start ?? 0;
    frames.push({ time, actual: time, parts: [{ file: files[0], record: 0 }] });
  }

  const covering = coveringStream(
    files.filter((file) => file.role === 'extremes'),
    options,
  );
  const domain = files[0]?.domain ?? 1;
  const inner = scans.filter(
    (scan) => scan.domain !== domain && numberAttribute(scan.attributes, 'PARENT_ID') === domain,
  );
  const nests = [...new Map(inner.map((scan) => [scan.domain, scan.attributes])).values()];
  const flawed = scans.filter((scan) => scan.warning && (scan.domain ?? domain) === domain).sort(inOrder);
  return { calendar, files, streams, frames, covering, moving, domain, nests, flawed };
}
