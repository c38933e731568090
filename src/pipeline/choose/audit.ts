/**
 * Holds the accumulators against the data before any work starts, for schemes and switches that no table knows. It looks
 * at the same frames for every shard, and a continued run keeps what it found.
 */
import type { CheckedTotal } from '../../diagnostics/framework/record.js';
import type { Window } from '../../engine/tiles.js';
import { allFinished } from '../../errors.js';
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

/** Why the total cannot be true, if its rise and its samples are too far apart. */
async function disagreement(
  store: FieldStore,
  check: CheckedTotal,
  fields: readonly FieldName[],
): Promise<string | undefined> {
  const { total, sample, scale, watt } = check;
  const frames = firstDay(store, fields);
  if (frames.length < 2 || isLossy(store.facts.stored.get(total)!.precision)) return undefined;
  const seconds = frames.at(-1)!.actual - frames[0].actual;
  const steps = frames.slice(1).map((frame, n) => frame.actual - frames[n].actual);
  const allowed = allowedShare(Math.max(...frames.slice(1).map((frame, n) => frame.time - frames[n].time)), seconds);
  if (!allowed) return undefined;
  const window = sampleWindow(store);
  const before = await store.total(frames[0], total, window);
  const after = await store.total(frames.at(-1)!, total, window);
  const samples = await allFinished(frames.map((frame) => store.window(frame, sample, window)));
  const filling = store.filling(total);
  const missesLakes = filling.is === 'filled' && filling.except === 'lakes' && store.has('LAKEMASK');
  const lakes = missesLakes ? await store.window(frames[0], 'LAKEMASK', window) : undefined;
  const squares = { total: 0, sampled: 0, difference: 0, cells: 0 };
  for (let n = 0; n < before.length; n++) {
    const fromTotal = (scale * (after[n] - before[n])) / seconds;
    const sampled = steps.reduce((sum, step, k) => sum + (step * (samples[k][n] + samples[k + 1][n])) / 2, 0) / seconds;
    if (Number.isNaN(fromTotal + sampled) || (lakes && lakes[n] > 0.5)) continue;
    squares.total += fromTotal ** 2;
    squares.sampled += sampled ** 2;
    squares.difference += (fromTotal - sampled) ** 2;
    squares.cells++;
  }
  if (!(squares.sampled > squares.cells * (LEAST_FLUX * watt) ** 2)) return undefined;
  const share = Math.sqrt(squares.difference / Math.max(squares.total, squares.sampled));
  if (share <= allowed) return undefined;
  if (squares.total === 0) return `${total} stands still while ${sample} does not`;
  return `${total} disagrees with the samples of ${sample}, by ${Math.round(100 * share)} % over the first frames`;
}

/** A total that only an unrecorded switch fills is believed once it has moved. */
async function idleness(store: FieldStore, total: FieldName): Promise<string | undefined> {
  const filling = store.filling(total);
  if (filling.is !== 'unknown' || !filling.doubt) return undefined;
  const last = sequenceOf(store.timeline, [total]).frames.at(-1)!;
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
