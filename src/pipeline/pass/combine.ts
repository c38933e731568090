/** One period of a variable, from what its recipes give for it. */
import { HOUR } from '../../time/calendar.js';
import { joinDoubts, type Sample } from '../../time/statistics.js';
import type { Doubt } from '../../wrf/fields/plausible.js';
import type { Ingredient, Role } from '../choose/products.js';

/** In K or m s-1: how far a frame may lie beyond the record, besides what their files say of their precision. */
const ROUNDING = 0.1;
/** A record that fails in this share of the cells is not of this period, so none of it is used. A nest fills less. */
const WHOLLY_WRONG = { afterRestart: 0.02, otherwise: 0.5 };
/** In most cells the frames miss an extreme by less than this, and this much more for each hour between them. */
const MISSED_BY_FRAMES = { least: 3, hourly: 1.5 };
/** One squall can pass over fewer cells than this between two frames, so those have twice that leeway. */
const MANY_CELLS = 100;

export interface Contribution {
  readonly ingredient: Ingredient;
  readonly sample?: Sample;
}

type Report = (doubt: Doubt) => void;

/** How far packing or lossy compression may have moved a value of this size, in the fields of these recipes together. */
function roundingOf(contributions: readonly Contribution[]): (size: number) => number {
  const precisions = contributions.flatMap(({ ingredient: { context } }) =>
    [...context.timed].flatMap((field) => context.store.facts.stored.get(field)?.precision ?? []),
  );
  const steps = precisions.reduce((sum, { step }) => sum + step, ROUNDING);
  const share = precisions.reduce((sum, { bits }) => sum + 2 ** -bits, 0);
  return (size) => steps + share * Math.abs(size);
}

/** WRF starts a record anew at a restart. */
function hasRestart({ sequence }: Ingredient, { start, end }: Sample): boolean {
  const starts = sequence.before(end + 1)?.parts.flatMap(({ file }) => file.start ?? []) ?? [];
  return starts.some((time) => time > start && time < end);
}

/** A wrfxtrm record, with the frames' extreme where those contradict it. */
function heldAgainstFrames(main: Contribution, witness: Contribution, sampled: Sample, report: Report): Sample {
  const record = main.sample!;
  const { context, recipe } = main.ingredient;
  const [field] = context.sources;
  const sign = recipe.reduction.how === 'min' ? -1 : 1;
  const seen = witness.sample!.values;
  const rounding = roundingOf([main, witness]);
  const excess = (n: number): number => sign * (record.values[n] - seen[n]);
  const fails = (n: number): boolean =>
    excess(n) < -rounding(seen[n]) || (Number.isNaN(record.values[n]) && !Number.isNaN(seen[n]));
  const missed = MISSED_BY_FRAMES.least + (MISSED_BY_FRAMES.hourly * witness.ingredient.step!) / HOUR;
  const leeway = seen.length < MANY_CELLS ? 2 * missed : missed;
  let failed = 0;
  let beyond = 0;
  for (let n = 0; n < seen.length; n++) {
    if (fails(n)) failed++;
    else if (excess(n) > leeway) beyond++;
  }
  if (beyond > seen.length / 2)
    report({
      text: `some records of ${field} lie far beyond the frames: was it reset at the start of each interval?`,
      values: beyond,
    });
  if (failed === 0) return record;
  const isRestarted = hasRestart(main.ingredient, record);
  const wholly = failed > WHOLLY_WRONG[isRestarted ? 'afterRestart' : 'otherwise'] * seen.length;
  // A nest feeds its values back to the parent's frames, but not to its record.
  const isNested = !wholly && !isRestarted && (context.store.facts.nests ?? []).length > 0;
  const cause = isNested ? 'under a two-way nest' : 'after a restart within its interval or under a two-way nest';
  const text = `where the frames contradict the wrfxtrm record ${field}, as ${cause}, their extreme stands in`;
  report({ text, values: wholly ? seen.length : failed, expected: isNested });
  return { ...record, values: record.values.map((value, n) => (wholly || fails(n) ? sampled.values[n] : value)) };
}

function raisedTo(sample: Sample, floor: Sample): Sample {
  return { ...sample, values: sample.values.map((value, n) => (floor.values[n] > value ? floor.values[n] : value)) };
}

/** Undefined if neither the main recipe nor its fallback has the period. */
export function combine(contributions: readonly Contribution[], count: Report): Sample | undefined {
  const [main] = contributions;
  if (contributions.length === 1) return main.sample;
  const having = (role: Role): Contribution[] =>
    contributions.filter((own) => own.ingredient.role === role && own.sample);
  const [fallback] = having('fallback');
  const [witness] = having('witness');
  const doubts: string[] = [];
  const report: Report = (doubt) => {
    doubts.push(doubt.text);
    count(doubt);
  };
  let result = main.sample ?? fallback?.sample;
  if (!result) return undefined;
  if (!main.sample) {
    const fields = ({ ingredient: { context } }: Contribution): string =>
      [...context.sources]
        .filter((field) => !context.store.isConstant(field))
        .sort()
        .join(' ');
    const how = fallback.ingredient.recipe.exact ? '' : 'samples of ';
    report({
      text: `periods that lack ${fields(main)} are from ${how}${fields(fallback)}`,
      values: result.values.length,
    });
    doubts.push(...fallback.ingredient.context.notes);
  } else if (witness && fallback) result = heldAgainstFrames(main, witness, fallback.sample!, report);
  for (const floor of having('floor')) result = raisedTo(result, floor.sample!);
  return { ...result, doubts: joinDoubts(result.doubts, doubts) };
}
