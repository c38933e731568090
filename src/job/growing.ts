/** Tells the complete frames in a folder that WRF is still writing. */
import { resolvePath } from '../node/files.js';
import type { Profile } from '../profile.js';
import { parseTime } from '../time/calendar.js';
import { baseName, type FileScan, type InputFile, type Scanner } from '../wrf/files/scan.js';

interface Seen {
  readonly file: InputFile;
  /** When it was last found changed. */
  readonly since: number;
  readonly scan?: FileScan;
  /** It cannot be read as it is, which is usual while it is written. */
  readonly error?: unknown;
}

export interface Look {
  /** Cut down to the frames that are complete. */
  readonly scans: readonly FileScan[];
  /** Files that will not grow, as a later one of their kind exists, and that hold no field which that one lacks. */
  readonly superseded: ReadonlySet<string>;
  /** True if a file changed since the look before, and if none has changed for the settling time. */
  readonly changed: boolean;
  readonly settled: boolean;
  readonly hasExtremes: boolean;
  /** Of files that have settled and still cannot be read. */
  readonly errors: readonly unknown[];
  /** Files that have settled with no record in them. */
  readonly empty: readonly FileScan[];
}

const DATE_IN_NAME = /\d{4}-\d\d-\d\d(?:_\d\d(?:(?::|_|%3A)\d\d){2})?/;

/** Files of one kind, such as the wrfout of one domain, follow each other. */
function streamOf({ input, domain, role }: FileScan): string {
  const name = baseName(input.name);
  return `${domain} ${role} ${/^auxhist\d+|^\D.*?(?=[._-]d\d\d)/.exec(name)?.[0] ?? name.replace(/\d.*/, '')}`;
}

export class GrowingInput {
  /** Files that are no longer looked at, so that they can vanish at any moment. */
  readonly ignored: Set<string> = new Set();
  private seen = new Map<string, Seen>();

  constructor(
    private readonly locations: readonly string[],
    private readonly scanner: Scanner,
    private readonly settleSeconds: number,
    private readonly profile: Profile,
  ) {}

  private async lookAt(file: InputFile): Promise<Seen> {
    const before = this.seen.get(file.name);
    if (before && JSON.stringify(before.file.stamp) === JSON.stringify(file.stamp)) return before;
    const since = before ? Date.now() : Math.min(Date.now(), file.stamp?.modified ?? Infinity);
    try {
      const scan = await this.scanner.scan(file);
      // HDF5 rewrites its indexes as a file grows, so a read that meets a change must fail.
      const input = { name: file.name, named: file.named, stamp: file.stamp, open: () => file.open(true) };
      const guarded = scan?.format === 'NetCDF-4' ? { ...scan, input } : scan;
      return { file, since, scan: guarded };
    } catch (error) {
      return { file, since, error };
    }
  }

  /** The first time that a file may hold only in part. WRF counts a record before it has written all its fields. */
  private firstIncomplete({ file, scan }: Seen): number {
    const time = scan?.format === 'NetCDF-4' ? scan.times[0] : scan?.times.at(-1);
    const named = DATE_IN_NAME.exec(baseName(file.name))?.[0].replaceAll('%3A', ':');
    return time ?? parseTime(named ?? '', this.scanner.calendar) ?? -Infinity;
  }

  async look(): Promise<Look> {
    const now = new Map<string, Seen>();
    for (const location of this.locations) {
      for (const file of await resolvePath(location, this.profile, true)) {
        if (!this.ignored.has(file.name)) now.set(file.name, await this.lookAt(file));
      }
    }
    const entries = [...now.values()].filter(({ scan, error }) => scan ?? error);
    const fresh = new Set(entries.filter((entry) => this.seen.get(entry.file.name) !== entry));
    this.seen = now;

    const newest = new Map<string, FileScan>();
    for (const { scan } of entries) {
      if (scan && scan.times[0] > (newest.get(streamOf(scan))?.times[0] ?? -Infinity)) newest.set(streamOf(scan), scan);
    }
    const successor = ({ scan }: Seen): FileScan | undefined => {
      const later = scan && newest.get(streamOf(scan));
      return later && scan.times[0] < later.times[0] ? later : undefined;
    };
    const hasSettled = ({ since }: Seen): boolean => Date.now() - since >= 1000 * this.settleSeconds;
    const isWhole = (entry: Seen): boolean =>
      entry.scan !== undefined &&
      (hasSettled(entry) || (successor(entry) !== undefined && !entry.scan.cut && !fresh.has(entry)));
    const isExtremes = ({ scan, file }: Seen): boolean =>
      scan ? scan.role === 'extremes' : baseName(file.name).startsWith('wrfxtrm');

    // No stream is read beyond a frame that is still to be completed in another. wrfxtrm records go their own way.
    const horizon = (extremes: boolean): number =>
      entries
        .filter((entry) => !isWhole(entry) && isExtremes(entry) === extremes && entry.scan?.role !== 'static')
        .reduce((first, entry) => Math.min(first, this.firstIncomplete(entry)), Infinity);
    const [ofHistory, ofExtremes] = [horizon(false), horizon(true)];
    const scans = entries.flatMap((entry) => {
      const { scan } = entry;
      if (!scan || scan.role === 'static') return scan && isWhole(entry) ? scan : [];
      const times = scan.times.filter((time) => time < (isExtremes(entry) ? ofExtremes : ofHistory));
      return times.length === 0
        ? []
        : times.length === scan.times.length
          ? scan
          : { ...scan, times, cut: true, corners: scan.corners.slice(0, 1) };
    });
    // A stream keeps its last complete file, so that the input goes on showing which fields each frame has.
    const lastStart = new Map<string, number>();
    for (const scan of scans) {
      if (scan.times[0] > (lastStart.get(streamOf(scan)) ?? -Infinity)) lastStart.set(streamOf(scan), scan.times[0]);
    }
    const superseded = entries.filter((entry) => {
      const later = successor(entry);
      const followed = later && entry.scan!.times[0] < lastStart.get(streamOf(later))!;
      return followed && isWhole(entry) && [...entry.scan!.fields].every((field) => later.fields.has(field));
    });
    return {
      scans,
      superseded: new Set(superseded.map(({ file }) => file.name)),
      changed: fresh.size > 0,
      settled: entries.every(hasSettled),
      hasExtremes: entries.some(isExtremes),
      errors: entries.flatMap((entry) => (hasSettled(entry) ? (entry.error ?? []) : [])),
      empty: entries.flatMap((entry) =>
        entry.scan?.warning && entry.scan.times.length === 0 && hasSettled(entry) ? entry.scan : [],
      ),
    };
  }
}
