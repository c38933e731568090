/** Finds files that hold the same times with other values, as a first attempt and its rerun do. */
import { formatTime } from '../../time/calendar.js';
import { isFixed } from '../fields/fields-of-run.js';
import type { FieldName } from '../fields/fields.js';
import type { FileScan } from '../files/scan.js';
import type { FieldStore } from './store.js';
import type { Frame } from '../files/timeline.js';

/** Each costs two reads. A copy of a whole run has thousands of pairs, which are all alike. */
const MOST_COMPARED = 200;
const MOST_NAMED = 5;
/** More than packing or lossy compression changes a field, as a share of its largest value. */
const SAME = 1e-3;

interface Overlap {
  readonly files: readonly [FileScan, FileScan];
  readonly times: readonly number[];
}

/** Pairs of one stream that share more than the frame with which the later one starts. */
function findOverlaps({ timeline }: FieldStore): Overlap[] {
  const overlaps: Overlap[] = [];
  for (const { files } of timeline.streams) {
    let open: FileScan[] = [];
    for (const file of files) {
      open = open.filter(({ times }) => times.at(-1)! >= file.times[0]);
      for (const earlier of open) {
        const known = new Set(earlier.times);
        const times = file.times.filter((time) => known.has(time));
        const handsOver =
          times.length === 1 &&
          (earlier.times[0] < times[0] || file.start !== earlier.start) &&
          times[0] === (file.start ?? file.times[0]);
        if (times.length > 0 && !handsOver) overlaps.push({ files: [earlier, file], times });
      }
      open.push(file);
    }
  }
  return overlaps;
}

async function disagrees(store: FieldStore, { files, times }: Overlap): Promise<boolean> {
  const usable = [...files[0].fields].filter(
    (field) => !isFixed(field) && store.facts.stored.has(field),
  ) as FieldName[];
  const flat = usable.filter((field) => store.record(field).axes === 'yx');
  const fields = flat.length > 0 ? [...new Set([...flat.filter((field) => field === 'T2'), ...flat])].slice(0, 4) : [];
  const deep = usable.find((field) => store.record(field).axes === 'zyx');
  for (const time of new Set([times.at(-1)!, times[times.length >> 1]])) {
    const frames = files.map((file): Frame => ({
      time,
      actual: time,
      parts: [{ file, record: file.times.indexOf(time) }],
    }));
    for (const field of fields.length > 0 || !deep ? fields : [deep]) {
      const read = (frame: Frame): Promise<Float64Array> =>
        field === deep ? store.plane(frame, field, -1) : store.values(frame, field);
      const [a, b] = [await read(frames[0]), await read(frames[1])];
      const largest = a.reduce((size, value) => (Math.abs(value) > size ? Math.abs(value) : size), 0);
      if (a.some((value, n) => Math.abs(value - b[n]) > SAME * largest)) return true;
    }
  }
  return false;
}

export async function overlapWarnings(store: FieldStore): Promise<string[]> {
  const { frames, calendar } = store.timeline;
  const relevant = findOverlaps(store).filter(
    ({ times }) => times.at(-1)! >= frames[0].time && times[0] <= frames.at(-1)!.time,
  );
  const stride = Math.ceil(relevant.length / MOST_COMPARED);
  const warnings: string[] = [];
  for (const overlap of relevant.filter((_, n) => n % stride === 0)) {
    if (!(await disagrees(store, overlap))) continue;
    const { files, times } = overlap;
    const [from, to] = [times[0], times.at(-1)!].map((time) => formatTime(time, calendar));
    const frame = frames.find(({ time }) => time >= times.at(-1)!);
    const used = frame?.parts.find(({ file }) => files.includes(file))?.file;
    warnings.push(
      `${files[0].input.name} and ${files[1].input.name} overlap from ${from} to ${to}, and disagree. ` +
        `${used ? `${used.input.name} is used` : 'One is used'}: remove the other to be sure, if they are two attempts or two experiments.`,
    );
  }
  const more = warnings.length - MOST_NAMED;
  return more > 0
    ? [...warnings.slice(0, MOST_NAMED), `At least ${more} more pairs of files overlap and disagree.`]
    : warnings;
}
