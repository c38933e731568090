/** Variables at a single frame, for the library. */
import { makeBlueprint, withDoubts } from '../../cordex/blueprint.js';
import type { Grid } from '../../wrf/grid.js';
import type { Doubt } from '../../wrf/fields/plausible.js';
import type { Frame, Timeline } from '../../wrf/files/timeline.js';
import { type Evaluated, type Evaluator, valuesBetween } from '../pass/evaluator.js';
import { type Field, makeField } from './field.js';
import { streamOf } from '../choose/products.js';
import type { Candidate } from '../choose/ways.js';

/** A variable is missing at a frame that lacks its fields, and a flux at one that ends no interval. */
export async function fieldsAt(
  evaluator: Evaluator,
  variables: readonly Candidate[],
  frame: Frame,
  grid: Grid,
  timeline: Timeline,
): Promise<Field[]> {
  const present = variables.filter(({ sequence }) => sequence.holds(frame.time));
  const bases = new Map(
    present.map((own) => [own, own.recipe.sampling === 'interval' ? own.sequence.baseOf(frame) : frame]),
  );
  const evaluated = new Map<Frame | undefined, Evaluated>();
  for (const at of new Set([...bases.values(), frame])) {
    const reads = present.filter((own) => at === frame || at === bases.get(own)).flatMap(({ recipe }) => recipe.reads);
    if (at) evaluated.set(at, await evaluator.evaluate(at, new Set(reads.map(({ key }) => key))));
  }
  const end = evaluated.get(frame)!;
  return variables.map((variable) => {
    const { recipe, sequence } = variable;
    const start = evaluated.get(bases.get(variable));
    const isGap = start !== undefined && sequence.stepBetween(start.time, end.time) === Infinity;
    const doubts: string[] = [];
    const report = ({ text, values }: Doubt): void => void (values > 0 && doubts.push(text));
    const values = start && valuesBetween(recipe, start, end, isGap, report);
    const frames = { step: sequence.stepAt(frame.time) ?? sequence.steps[0], stream: streamOf(variable, timeline) };
    const blueprint = makeBlueprint(variable, recipe.sampling === 'fixed' ? 'fx' : 'native', frames);
    return makeField(
      withDoubts(blueprint, doubts),
      grid,
      { start: (start ?? end).time, end: end.time },
      timeline.calendar,
      values,
    );
  });
}
