/** The field of a selection, whatever its kind. A statistic is that of the day. */
import { type Availability, type ComputeOptions, CordexError, type Field, type Run } from '../../browser.js';
import type { Cell, Selection } from '../messages.js';
import { difference } from './difference.js';

export type Window = ComputeOptions['window'];

export const windowOf = ({ column, row }: Cell): Window => ({ column, row, columns: 1, rows: 1 });

export function availabilityOf(run: Run, { name, settings }: Selection): Availability {
  return run.inspect({ variables: [name], settings }).variables[0];
}

/** False also for a name that the library does not know, such as the wind at a level that has none. */
export function isAvailable(run: Run, name: string): boolean {
  try {
    return availabilityOf(run, { name, settings: {} }).status !== 'unavailable';
  } catch (error) {
    if (error instanceof CordexError) return false;
    throw error;
  }
}

async function byOneMethod(run: Run, selection: Selection, frame: number, window: Window): Promise<Field> {
  const { name, settings } = selection;
  const { kind, status } = availabilityOf(run, selection);
  if (kind !== 'statistic' && status !== 'unavailable') {
    return (await run.compute([name], frame, { settings, window }))[name];
  }
  for await (const field of run.periods([name], { frequencies: ['day'], frame, settings, window })) return field;
  const day = run.times[frame].slice(0, 10);
  throw new CordexError('unavailable', `${name} needs frames for all of ${day}, and the input holds only a part.`);
}

export async function fieldAt(run: Run, selection: Selection, frame: number, window?: Window): Promise<Field> {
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
