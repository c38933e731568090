/** The field of a selection, whatever its kind. A statistic is that of the day. */
import {
  type Availability,
  type ComputeOptions,
  CordexError,
  type Field,
  type Inspection,
  type Run,
  type Settings,
} from '../../browser.js';
import { indexAtOrBefore } from '../frames.js';
import type { Cell, Selection } from '../messages.js';
import { difference } from './difference.js';

export type FieldWindow = ComputeOptions['window'];

export const windowOf = ({ column, row }: Cell): FieldWindow => ({ column, row, columns: 1, rows: 1 });

/** Remembered, as an inspection goes through all the files of the run. */
const inspected = new WeakMap<Run, Map<string, { readonly inspection: Inspection; readonly isExamined: boolean }>>();

const keyOf = (name: string, settings: Settings): string => JSON.stringify([name, settings]);

function remember(run: Run, key: string, inspection: Inspection, isExamined: boolean): Inspection {
  if (!inspected.has(run)) inspected.set(run, new Map());
  inspected.get(run)!.set(key, { inspection: { ...inspection, files: [] }, isExamined });
  return inspection;
}

export function inspectionOf(run: Run, { name, settings }: Selection): Inspection {
  const key = keyOf(name, settings);
  return (
    inspected.get(run)?.get(key)?.inspection ?? remember(run, key, run.inspect({ variables: [name], settings }), false)
  );
}

/** A look at the data may find a total false, and so turn a variable to other fields and other frames. */
export async function examine(run: Run, { name, settings, minus }: Selection): Promise<void> {
  for (const own of minus ? [settings, minus] : [settings]) {
    const key = keyOf(name, own);
    if (inspected.get(run)?.get(key)?.isExamined) continue;
    // It reads the last file, which a running simulation may have changed. What the map itself needs fails later.
    const inspection = await run.examine({ variables: [name], settings: own }).catch(() => undefined);
    if (inspection) remember(run, key, inspection, true);
  }
}

export const availabilityOf = (run: Run, selection: Selection): Availability =>
  inspectionOf(run, selection).variables[0];

/** False also for a name that the library does not know, such as the wind at a level that has none. */
export function isAvailable(run: Run, name: string): boolean {
  try {
    return availabilityOf(run, { name, settings: {} }).status !== 'unavailable';
  } catch (error) {
    if (error instanceof CordexError) return false;
    throw error;
  }
}

/** The frames that both methods of the selection have. */
export function framesOf(run: Run, { name, settings, minus }: Selection): readonly number[] {
  const frames = run.framesOf(name, { settings });
  const others = minus && new Set(run.framesOf(name, { settings: minus }));
  return others ? frames.filter((frame) => others.has(frame)) : frames;
}

/** The selection's last frame that is not after `frame`. A statistic or a fixed field takes any. */
export function frameFor(run: Run, selection: Selection, frame: number): number {
  const { kind } = availabilityOf(run, selection);
  if (kind !== 'instant' && kind !== 'interval') return frame;
  const frames = framesOf(run, selection);
  return frames[indexAtOrBefore(frames, frame)] ?? frame;
}

/** Keeps the last result, for the same key of the same run. */
export function remembering<T>(): (run: Run, key: unknown, work: () => Promise<T>) => Promise<T> {
  const last = new WeakMap<Run, { readonly text: string; readonly result: T }>();
  return async (run, key, work) => {
    const text = JSON.stringify(key);
    if (last.get(run)?.text === text) return last.get(run)!.result;
    last.delete(run);
    const result = await work();
    last.set(run, { text, result });
    return result;
  };
}

async function byOneMethod(run: Run, selection: Selection, frame: number, window: FieldWindow): Promise<Field> {
  const { name, settings } = selection;
  const { kind, status } = availabilityOf(run, selection);
  if (kind !== 'statistic' && status !== 'unavailable') {
    return (await run.compute([name], frame, { settings, window }))[name];
  }
  for await (const field of run.periods([name], { frequencies: ['day'], frame, settings, window })) return field;
  const day = run.times[frame].slice(0, 10);
  throw new CordexError('unavailable', `${name} needs frames for all of ${day}, and the input holds only a part.`);
}

export async function fieldAt(run: Run, selection: Selection, frame: number, window?: FieldWindow): Promise<Field> {
  const { name, minus } = selection;
  const first = await byOneMethod(run, selection, frame, window);
  return minus ? difference(first, await byOneMethod(run, { name, settings: minus }, frame, window)) : first;
}

/** An index on each axis, as near to those that are wanted as the field has. */
export function levelsIn({ axes }: Field, wanted: readonly number[]): number[] {
  return axes.map(({ values }, n) => Math.min(wanted[n] ?? 0, values.length - 1));
}

export function planeOf(field: Field, wanted: readonly number[]): Float32Array {
  const cells = field.grid.columns * field.grid.rows;
  const plane = levelsIn(field, wanted).reduce((before, index, n) => before * field.shape[n] + index, 0);
  return field.values.slice(plane * cells, (plane + 1) * cells);
}
