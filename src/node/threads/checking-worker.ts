/** The worker's side of checking.ts. It is loaded only by the threads that get recipes. */
import { FRESH_ARRAYS } from '../../arrays.js';
import { type RecipeOrigins, variablesFrom } from '../../pipeline/pass/provenance.js';
import { checkedValues, type Due } from '../../pipeline/pass/values.js';
import type { Values } from '../../time/accumulator.js';
import type { Doubt } from '../../wrf/fields/plausible.js';

export interface Question extends Omit<Due, 'variable'> {
  /** The variable's place among the origins. */
  readonly index: number;
  /** Shared memory for the values. */
  readonly target?: Float64Array;
}

/** The values are in the target, unless they are given here, or are those of a `key` at the interval's end. */
export interface Answer {
  readonly values?: Values;
  readonly key?: string;
  readonly doubts: readonly Doubt[];
}

export function answerer(origins: RecipeOrigins): (question: Question) => Answer {
  const variableAt = variablesFrom(origins);
  return ({ index, interval, bounds, target }) => {
    let unused = target;
    const float64 = (length: number): Float64Array => {
      const given = unused?.length === length ? unused : new Float64Array(length);
      if (given === unused) unused = undefined;
      return given;
    };
    const { values, doubts } = checkedValues(
      { variable: variableAt(index), interval, bounds },
      { ...FRESH_ARRAYS, float64 },
    );
    const [key] = [...interval.end].find(([, own]) => own === values) ?? [];
    if (key !== undefined) return { key, doubts };
    // A copy, as the main thread would not know a part of one of its own arrays again.
    if (values.length !== target?.length) return { values: values.slice(), doubts };
    if (values !== target) target.set(values);
    return { doubts };
  };
}
