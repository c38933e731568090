/** The values of a recipe at a frame, held against what is physical. */
import { type Arrays, FRESH_ARRAYS, spanOf } from '../../arrays.js';
import { planesOf, type Prepared } from '../../cordex/blueprint.js';
import { physicalRange } from '../../cordex/ranges.js';
import { beforeFall, type Recipe } from '../../diagnostics/framework/record.js';
import type { Interval, Snapshot } from '../../diagnostics/framework/reads.js';
import { extentOf } from '../../netcdf/simd/extent.js';
import type { Values } from '../../time/accumulator.js';
import type { Crew, Tool } from '../../workers.js';
import { blankOutside, type Doubt } from '../../wrf/fields/plausible.js';
import type { Evaluated } from './evaluator.js';
import { type RecipeOrigins, variablesFrom } from './provenance.js';

export type PlainInterval = Omit<Interval, 'report' | 'keep' | 'arrays'>;

export interface CheckedValues {
  readonly values: Values;
  readonly doubts: readonly Doubt[];
  /** What the recipe wants at the start of the next interval, by key. */
  readonly carried?: Readonly<Record<string, Values>>;
}

export type ValuesOf = (variable: Prepared, interval: PlainInterval, arrays: Arrays) => Promise<CheckedValues>;

/** The planes of one sample. A histogram's bins come about only in its periods. */
export const samplePlanesOf = (recipe: Recipe): number => (recipe.reduction.how === 'histogram' ? 1 : planesOf(recipe));

/** None for an instant, which is a kernel's output as it is. */
export const intervalPlanesOf = (recipe: Recipe): number =>
  recipe.sampling === 'interval' ? samplePlanesOf(recipe) : 0;

export function intervalBetween(start: Evaluated, end: Evaluated): PlainInterval {
  return {
    start: start.values,
    end: end.values,
    seconds: end.actual - start.actual,
    nominalSeconds: end.time - start.time,
  };
}

function liesWithin(values: Values, [low, high]: readonly number[]): boolean {
  if (values instanceof Float32Array) {
    const { least, largest } = extentOf(values);
    return least >= low && largest <= high;
  }
  const [least, most] = spanOf(values);
  return least >= low && most <= high;
}

function checkedValues({ recipe, description }: Prepared, interval: PlainInterval, arrays: Arrays): CheckedValues {
  const doubts: Doubt[] = [];
  const carried: Record<string, Values> = {};
  const values = recipe.value({
    ...interval,
    arrays,
    report: (doubt) => void doubts.push(doubt),
    keep: (key, own) => void (carried[key] = own.slice()),
  });
  const { how, window } = recipe.reduction;
  const bounds = how === 'sum' || how === 'histogram' || window ? undefined : physicalRange(description.name);
  if (!bounds || liesWithin(values, bounds)) return { values, doubts, carried };
  // Other variables may have the same array.
  const copy = values.slice();
  const text = `values outside what is physical (${bounds.join(' to ')} ${description.units}) count as missing`;
  return { values: copy, carried, doubts: [...doubts, { text, values: blankOutside(copy, bounds).outside }] };
}

interface ValuesTask {
  /** The variable's place among the origins. */
  readonly index: number;
  readonly interval: PlainInterval;
  readonly target?: Float64Array;
}

/** The values are in the target, unless they are given here, or are those of a `key` at the interval's end. */
interface ValuesResult extends Partial<CheckedValues> {
  readonly key?: string;
}

export const VALUES: Tool<RecipeOrigins, ValuesTask, ValuesResult> = {
  name: 'values',
  open(origins) {
    const variableAt = variablesFrom(origins);
    return ({ index, interval, target }) => {
      const unused = target ? [target] : [];
      const float64 = (length: number): Float64Array =>
        unused[0]?.length === length ? unused.pop()! : new Float64Array(length);
      const { values, ...found } = checkedValues(variableAt(index), interval, { ...FRESH_ARRAYS, float64 });
      const [key] = [...interval.end].find(([, own]) => own === values) ?? [];
      if (key !== undefined) return { key, ...found };
      // A copy, as the stock would not know a part of its own array that came back from a thread.
      if (values.length !== target?.length) return { values: values.slice(), ...found };
      if (values !== target) target.set(values);
      return found;
    };
  },
};

/** `variables` are those of the crew's origins. */
export function valuesBy(
  crew: Crew<ValuesTask, ValuesResult>,
  variables: readonly Prepared[],
  cells: number,
): ValuesOf {
  const indices = new Map(variables.map((variable, index) => [variable, index]));
  return async (variable, interval, arrays) => {
    const keys = variable.recipe.reads.flatMap(({ key }) => [key, beforeFall(key)]);
    const own = (all: Snapshot): Snapshot =>
      new Map(keys.flatMap((key) => (all.has(key) ? [[key, all.get(key)!]] : [])));
    const end = own(interval.end);
    const start = interval.start === interval.end ? end : own(interval.start);
    const planes = intervalPlanesOf(variable.recipe);
    const target = planes > 0 ? arrays.float64(planes * cells) : undefined;
    const task = { index: indices.get(variable)!, interval: { ...interval, start, end }, target };
    const { values, key, doubts = [], carried } = await crew.run(task);
    return { values: values ?? (key === undefined ? target! : end.get(key)!), doubts, carried };
  };
}
