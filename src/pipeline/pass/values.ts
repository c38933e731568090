/** The values of a recipe at a frame, held against what is physical. They are made here, or on another thread. */
import { type Arrays, FRESH_ARRAYS, spanOf } from '../../arrays.js';
import type { Prepared } from '../../cordex/blueprint.js';
import type { Interval } from '../../diagnostics/framework/record.js';
import { extentOf } from '../../netcdf/simd/extent.js';
import type { Values } from '../../time/accumulator.js';
import { blankOutside, type Doubt } from '../../wrf/fields/plausible.js';

export type PlainInterval = Omit<Interval, 'report' | 'arrays'>;

export interface Checked {
  readonly values: Values;
  readonly doubts: readonly Doubt[];
}

/** What one variable has to work out at a frame. */
export interface Due {
  readonly variable: Prepared;
  readonly interval: PlainInterval;
  /** What is physical for it, where that is known. */
  readonly bounds?: readonly number[];
}

export interface Checker {
  /** The results, in order, and the milliseconds that they took. */
  check(all: readonly Due[], arrays: Arrays): Promise<{ results: Checked[]; milliseconds: number }>;
  close(): void;
}

function liesWithin(values: Values, [low, high]: readonly number[]): boolean {
  if (values instanceof Float32Array) {
    const { least, largest } = extentOf(values);
    return least >= low && largest <= high;
  }
  const [least, most] = spanOf(values);
  return least >= low && most <= high;
}

export function checkedValues({ variable, interval, bounds }: Due, arrays: Arrays = FRESH_ARRAYS): Checked {
  const { recipe, description } = variable;
  const doubts: Doubt[] = [];
  const values = recipe.value({ ...interval, arrays, report: (doubt) => void doubts.push(doubt) });
  if (!bounds || liesWithin(values, bounds)) return { values, doubts };
  // Other variables may have the same array.
  const copy = values instanceof Float32Array ? arrays.float32(values.length) : arrays.float64(values.length);
  copy.set(values);
  const text = `values outside what is physical (${bounds.join(' to ')} ${description.units}) count as missing`;
  return { values: copy, doubts: [...doubts, { text, values: blankOutside(copy, bounds).outside }] };
}

export const localChecker: Checker = {
  async check(all, arrays) {
    const start = performance.now();
    const results = all.map((due) => checkedValues(due, arrays));
    return { results, milliseconds: performance.now() - start };
  },
  close() {},
};
