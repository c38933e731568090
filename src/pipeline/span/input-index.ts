/**
 * Knows roughly which times each input file holds, from the date in its name, and opens only those that a span needs. So
 * a year of a century costs what that year costs.
 */
import { CordexError } from '../../errors.js';
import { groupBy } from '../../group.js';
import { scanFiles } from '../inputs.js';
import { type Calendar, formatTime, fromParts, HOUR } from '../../time/calendar.js';
import type { Period } from '../../time/periods.js';
import { baseName, type FileScan, type InputFile, type Scanner } from '../../wrf/files/scan.js';
import { streamName } from '../../wrf/files/streams.js';

/** So few files are all opened, whatever their names. */
const FEW_FILES = 100;
/** Files may be this many times as long as the distance to their neighbours suggests. */
const LEEWAY = 2;

export interface IndexedFile {
  readonly input: InputFile;
  /** The date in its name, or its first time. */
  readonly time: number;
  /** The span that it may hold, which takes in its neighbours even across a gap. */
  start: number;
  end: number;
  scan?: FileScan;
}

/** The files that are named alike but for their dates, in order of time. */
export interface FileSeries {
  readonly files: readonly IndexedFile[];
  readonly framesPerFile: number;
}

export interface IndexOptions {
  readonly scanner: Scanner;
  readonly domain?: number;
  readonly signal?: AbortSignal;
  /** False if names are not to be believed. */
  readonly byNames: boolean;
}

/** A file that holds other times than its name says. */
export class Misnamed extends CordexError {}

const DATE =
  /(?<!\d)(\d{4})(?:-(\d\d)(?:-(\d\d))?|(\d\d)(\d\d))(?:[_T-]?(\d\d)(?:(?:(?:[:_-]|%3A)(?!\d{3}))?(\d\d))?)?/;

/** The date in a file's name, and the name without it. */
export function readName(path: string, calendar: Calendar): { time: number; pattern: string } | undefined {
  const name = baseName(path);
  const match = DATE.exec(name);
  if (!match) return undefined;
  const [text, year, month = match[4], day = match[5] ?? '01', , , hour = '00', minute = '00'] = match;
  const seconds = Number(hour) * HOUR + Number(minute) * 60;
  const time = fromParts({ year: Number(year), month: Number(month), day: Number(day), seconds }, calendar);
  const rest = name.slice(match.index + text.length).replace(/\d+/g, '');
  return time === undefined ? undefined : { time, pattern: `${name.slice(0, match.index)}*${rest}` };
}

const firstTime = ({ times }: FileScan): number => times[0];
const lastTime = ({ times }: FileScan): number => times[times.length - 1];
const isTimed = (scan: FileScan | undefined): scan is FileScan => scan !== undefined && scan.times.length > 0;
const indexed = (input: InputFile, time: number): IndexedFile => ({ input, time, start: time, end: time });

/** Widens each file's span by the distance to its neighbours. `files` are in order of time. */
function spread(files: readonly IndexedFile[]): void {
  const times = [...new Set(files.map(({ time }) => time))];
  let n = 0;
  for (const file of files) {
    if (times[n] !== file.time) n++;
    const before = file.time - (times[n - 1] ?? file.time);
    const after = (times[n + 1] ?? file.time) - file.time;
    file.start = Math.min(file.start, file.time - LEEWAY * (before || after));
    file.end = Math.max(file.end, file.time + LEEWAY * Math.max(before, after), file.scan?.times.at(-1) ?? -Infinity);
  }
}

function toSeries(files: IndexedFile[]): FileSeries {
  files.sort((a, b) => a.time - b.time);
  spread(files);
  // Each folder may hold a simulation of its own, with files of another length.
  const folders = groupBy(files, ({ input: { name } }) => name.slice(0, name.length - baseName(name).length));
  if (folders.size > 1) for (const own of folders.values()) spread(own);
  const framesPerFile = Math.max(...[files[0], files[files.length - 1]].map(({ scan }) => scan?.times.length ?? 1));
  return { files, framesPerFile };
}

export class InputIndex {
  readonly series: FileSeries[] = [];
  /** Files that any span needs: those without times, and one of each other domain, which tells that it is there. */
  readonly timeless: FileScan[] = [];

  private constructor(private readonly options: IndexOptions) {}

  static async of(inputs: readonly InputFile[], options: IndexOptions): Promise<InputIndex> {
    const index = new InputIndex(options);
    const dated = new Map<string, IndexedFile[]>();
    const undated: InputFile[] = [];
    const byNames = options.byNames && inputs.length > FEW_FILES;
    for (const input of inputs) {
      const name = byNames ? readName(input.name, options.scanner.calendar) : undefined;
      if (!name) undated.push(input);
      else if (dated.has(name.pattern)) dated.get(name.pattern)?.push(indexed(input, name.time));
      else dated.set(name.pattern, [indexed(input, name.time)]);
    }
    const others: InputFile[][] = [undated];
    for (const files of dated.values())
      if (!(await index.addNamed(files))) others.push(files.map(({ input }) => input));
    const isEmpty = index.series.length + index.timeless.length === 0;
    const { scanner, signal } = options;
    index.addScanned(await (isEmpty ? scanFiles(others.flat(), scanner, signal) : index.scanAll(others.flat())));
    return index;
  }

  private async scanAll(inputs: readonly InputFile[]): Promise<FileScan[]> {
    const { scanner, signal } = this.options;
    try {
      return inputs.length > 0 ? await scanFiles(inputs, scanner, signal) : [];
    } catch (error) {
      if (error instanceof CordexError && error.code === 'not-history') return [];
      throw error;
    }
  }

  /** False unless the first of the files is model output, and its name tells its time. */
  private async addNamed(files: IndexedFile[]): Promise<boolean> {
    files.sort((a, b) => a.time - b.time);
    const [first] = files;
    const [scan] = await this.scanAll([first.input]);
    if (files.length < 3 || !isTimed(scan)) return false;
    first.scan = scan;
    const { domain = scan.domain } = this.options;
    if (scan.domain !== undefined && scan.domain !== domain && baseName(scan.input.name).includes(`d0${scan.domain}`)) {
      this.timeless.push(scan);
      return true;
    }
    const series = toSeries(files);
    if (firstTime(scan) < first.start || firstTime(scan) > first.time + LEEWAY * (files[2].time - first.time))
      return false;
    this.series.push(series);
    return true;
  }

  private addScanned(scans: readonly FileScan[]): void {
    for (const scan of scans) if (!isTimed(scan)) this.timeless.push(scan);
    const kindOf = (scan: FileScan): string => `${scan.domain} ${scan.role} ${streamName(scan.input.name)}`;
    for (const own of groupBy(scans.filter(isTimed), kindOf).values())
      this.series.push(toSeries(own.map((scan) => ({ ...indexed(scan.input, firstTime(scan)), scan }))));
  }

  /** In the order of `files`, without those that turn out to be no model output. With `keeps`, none is opened again. */
  async scan(files: readonly IndexedFile[], keeps: boolean = false): Promise<FileScan[]> {
    const fresh = await this.scanAll(files.filter(({ scan }) => !scan).map(({ input }) => input));
    const byInput = new Map(fresh.map((scan) => [scan.input, scan]));
    return files.flatMap((file) => {
      const scan = file.scan ?? byInput.get(file.input);
      if (keeps) file.scan = scan;
      if (isTimed(scan) && (firstTime(scan) < file.start || firstTime(scan) > file.end)) {
        const time = formatTime(firstTime(scan), this.options.scanner.calendar);
        throw new Misnamed('input', `${file.input.name} starts at ${time}, far from the date in its name. Rename it.`);
      }
      return scan ?? [];
    });
  }

  /** The files that may hold a time of the span, and their neighbours. */
  near({ start, end }: Period): IndexedFile[][] {
    return this.series.map(({ files }) => files.filter((file) => file.start <= end && file.end >= start));
  }

  /** The files that hold a time of the span, and in each series the last before it and the first after it. */
  async within(span: Period, keeps: boolean = false): Promise<FileScan[]> {
    const found: FileScan[][] = [];
    for (const files of this.near(span)) {
      const scans = await this.scan(files, keeps);
      const before = scans.filter((scan) => lastTime(scan) < span.start).sort((a, b) => lastTime(a) - lastTime(b));
      const after = scans.filter((scan) => firstTime(scan) > span.end).sort((a, b) => firstTime(a) - firstTime(b));
      const far = new Set([...before.slice(0, -1), ...after.slice(1)]);
      found.push(scans.filter((scan) => !far.has(scan)));
    }
    return found.flat();
  }
}
