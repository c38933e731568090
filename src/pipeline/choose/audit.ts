/**
 * Holds the accumulators against the data before any work starts, for schemes and switches that no table knows. It looks
 * at the same frames for every shard, and a continued run keeps what it found.
 */
import { addTimes } from '../../arrays.js';
import type { CheckedTotal } from '../../diagnostics/framework/record.js';
import { isShortwave } from '../../diagnostics/framework/sample-error.js';
import type { Window } from '../../engine/tiles.js';
import { allFinished } from '../../errors.js';
import { clamp } from '../../physics/clamp.js';
import type { ResolvedSettings } from '../../settings/options.js';
import { DAY, HOUR } from '../../time/calendar.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import { isLossy } from '../../wrf/fields/precision.js';
import { sequenceOf } from '../../wrf/files/sequence.js';
import type { FieldStore } from '../../wrf/reading/store.js';
import { continues, type Frame, isColdStart } from '../../wrf/files/timeline.js';
import type { Source } from '../session.js';
import type { Wanted } from './variables.js';
import { candidatesOf } from './ways.js';

const MOST_CELLS = 8000;
/** Below this mean flux, in W m-2, the samples are too small to judge by. */
const LEAST_FLUX = 5;

/** Rows from the south of the grid's middle, which lie in one row of WRF's chunks. */
export function sampleWindow({ grid: { columns, rows } }: FieldStore): Window {
  const height = Math.min(rows, Math.ceil(MOST_CELLS / columns));
  return { column: 0, row: Math.max((rows >> 1) - height, 0), columns, rows: height };
}

/** The share by which a mean of samples may differ from the truth. Short means and long intervals miss more of the sun's course. */
function allowedShare(step: number, seconds: number): number | undefined {
  if (step <= HOUR) return seconds >= DAY / 2 ? 0.25 : 0.45;
  if (step <= 3 * HOUR && seconds >= DAY / 2) return seconds >= DAY * 0.75 ? 0.35 : 0.45;
  return step <= 6 * HOUR && seconds >= DAY * 0.75 ? 0.65 : undefined;
}

/** The first day of frames that follow each other, after any cold start. */
function firstDay(store: FieldStore, fields: readonly FieldName[]): Frame[] {
  const sequence = sequenceOf(store.timeline, fields);
  const day: Frame[] = [];
  for (const frame of sequence.frames) {
    const last = day.at(-1);
    if (last && (frame.time > day[0].time + DAY || !continues(last, frame))) break;
    if (last && sequence.stepBetween(last.time, frame.time) === Infinity) break;
    // Frames that come every few minutes add nothing.
    if (!isColdStart(frame) && !(last && frame.time < last.time + HOUR / 4)) day.push(frame);
  }
  return day;
}

/** Sums of squares over the cells: of the mean rates of all the intervals together, and of each interval's own. */
interface Squares {
  cells: number;
  readonly whole: { total: number; sampled: number; difference: number };
  readonly each: { total: number; sampled: number };
}

/** How far the total's rise over all the frames is from the samples', as a share. It needs only two frames of the total. */
async function roughShare(
  store: FieldStore,
  { total, scale }: CheckedTotal,
  frames: readonly Frame[],
  samples: readonly Float64Array[],
): Promise<number> {
  const before = await store.total(frames[0], total, sampleWindow(store));
  const after = await store.total(frames.at(-1)!, total, sampleWindow(store));
  const sampled = new Float64Array(before.length);
  for (let k = 1; k < frames.length; k++) {
    const half = (frames[k].actual - frames[k - 1].actual) / 2;
    addTimes(addTimes(sampled, half, samples[k - 1]), half, samples[k]);
  }
  let difference = 0;
  let size = 0;
  for (let n = 0; n < sampled.length; n++) {
    const excess = scale * (after[n] - before[n]) - sampled[n];
    if (Number.isNaN(excess)) continue;
    difference += excess ** 2;
    size += sampled[n] ** 2;
  }
  return Math.sqrt(difference / size);
}

async function squaresOf(
  store: FieldStore,
  check: CheckedTotal,
  frames: readonly Frame[],
  samples: readonly Float64Array[],
): Promise<Squares> {
  const { total, scale, signed } = check;
  const window = sampleWindow(store);
  const totals = await allFinished(frames.map((frame) => store.total(frame, total, window)));
  const filling = store.filling(total);
  const missesLakes = filling.is === 'filled' && filling.except === 'lakes' && store.has('LAKEMASK');
  const lakes = missesLakes ? await store.window(frames[0], 'LAKEMASK', window) : undefined;
  const squares = { cells: 0, whole: { total: 0, sampled: 0, difference: 0 }, each: { total: 0, sampled: 0 } };
  const { whole, each } = squares;
  for (let n = 0; n < totals[0].length; n++) {
    if (lakes && lakes[n] > 0.5) continue;
    const sums = { total: 0, sampled: 0, seconds: 0 };
    let hasFallen = false;
    for (let k = 1; k < frames.length; k++) {
      const seconds = frames[k].actual - frames[k - 1].actual;
      const rate = (scale * (totals[k][n] - totals[k - 1][n])) / seconds;
      const last = samples[k][n];
      const mean = (samples[k - 1][n] + last) / 2;
      // A radiation sample holds for all of `radt` before it, so the truth lies between the mean and the last one.
      const sampled = signed ? mean : clamp(rate, Math.min(mean, last), Math.max(mean, last));
      // One damaged frame says nothing against the others.
      const isDamaged = hasFallen || (totals[k][n] === 0) !== (totals[k - 1][n] === 0) || (!signed && rate < 0);
      hasFallen = !signed && rate < 0;
      if (isDamaged || Number.isNaN(rate + sampled)) continue;
      sums.total += rate * seconds;
      sums.sampled += sampled * seconds;
      sums.seconds += seconds;
      each.total += rate ** 2;
      each.sampled += sampled ** 2;
    }
    if (sums.seconds === 0) continue;
    whole.total += (sums.total / sums.seconds) ** 2;
    whole.sampled += (sums.sampled / sums.seconds) ** 2;
    whole.difference += ((sums.total - sums.sampled) / sums.seconds) ** 2;
    squares.cells++;
  }
  return squares;
}

/**
 * True if frames `step` apart may well have missed the flux by so much. A short winter's day can lie between two frames
 * or around one, and the day's mean of a heat flux is then a small difference of large parts. So only the size of the
 * intervals' rates can tell, and of sunlight only a total that never moves.
 */
function mayBeAliased(total: FieldName, step: number, { each }: Squares, allowed: number): boolean {
  if (step <= HOUR || each.total === 0) return false;
  if (isShortwave(total)) return true;
  const ratio = Math.sqrt(each.total / each.sampled);
  return ratio > 1 - allowed && (step > 3 * HOUR || 1 / ratio > 1 - allowed);
}

/** Why the total cannot be true, if its rise and its samples are too far apart. */
async function disagreement(
  store: FieldStore,
  check: CheckedTotal,
  fields: readonly FieldName[],
): Promise<string | undefined> {
  const { total, sample, watt } = check;
  const frames = firstDay(store, fields);
  if (frames.length < 2 || isLossy(store.facts.stored.get(total)!.precision)) return undefined;
  const step = Math.max(...frames.slice(1).map((frame, n) => frame.time - frames[n].time));
  const allowed = allowedShare(step, frames.at(-1)!.actual - frames[0].actual);
  if (!allowed) return undefined;
  const samples = await allFinished(frames.map((frame) => store.window(frame, sample, sampleWindow(store))));
  if (!((await roughShare(store, check, frames, samples)) > allowed)) return undefined;
  const squares = await squaresOf(store, check, frames, samples);
  const { whole, cells } = squares;
  if (!(whole.sampled > cells * (LEAST_FLUX * watt) ** 2)) return undefined;
  const share = Math.sqrt(whole.difference / Math.max(whole.total, whole.sampled));
  if (share <= allowed || mayBeAliased(total, step, squares, allowed)) return undefined;
  if (whole.total === 0) return `${total} stands still while ${sample} does not`;
  return `${total} disagrees with the samples of ${sample}, by ${Math.round(100 * share)} % over the first frames`;
}

/** A total that only an unrecorded switch fills is believed once it has moved. */
async function idleness(store: FieldStore, total: FieldName): Promise<string | undefined> {
  const filling = store.filling(total);
  if (filling.is !== 'unknown' || !filling.doubt) return undefined;
  const last = sequenceOf(store.timeline, [total]).frames.findLast((frame) => !store.placeholder(frame, total));
  if (!last) return undefined;
  const values = await store.total(last, total, {
    column: 0,
    row: 0,
    columns: store.grid.columns,
    rows: store.grid.rows,
  });
  return values.some((value) => value > 0) ? undefined : `${total} is zero everywhere, and ${filling.doubt}`;
}

const audited = new WeakMap<FieldStore, Map<string, Promise<string | undefined>>>();

/** Adds to `store.distrusted` the totals behind these variables that the data contradicts. */
export async function audit(source: Source, wanted: readonly Wanted[], settings: ResolvedSettings): Promise<void> {
  const { store } = source;
  if (!audited.has(store)) audited.set(store, new Map());
  const verdicts = audited.get(store)!;
  const judge = async (total: FieldName, key: string, test: () => Promise<string | undefined>): Promise<void> => {
    if (!verdicts.has(key)) verdicts.set(key, test());
    const reason = await verdicts.get(key);
    if (reason) store.distrusted.set(total, reason);
  };
  for (const { quantity } of wanted) {
    // A variable whose total is found false may turn to another.
    for (let before = -1; before !== store.distrusted.size;) {
      before = store.distrusted.size;
      const candidates = candidatesOf(quantity, source, settings, 'day');
      for (const { recipe, context } of Array.isArray(candidates) ? candidates : []) {
        const { check } = recipe;
        if (check)
          await judge(check.total, `${check.total} ${check.sample}`, () =>
            disagreement(store, check, [...context.timed]),
          );
        for (const read of recipe.reads) {
          if ('total' in read && read.total) await judge(read.field, read.field, () => idleness(store, read.field));
        }
      }
    }
  }
}
