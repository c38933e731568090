/** Everything that a file says about its variable, as plain data. */
import type { Context } from '../diagnostics/framework/context.js';
import type { Axis, Description, Recipe } from '../diagnostics/framework/record.js';
import { formatDuration } from '../time/calendar.js';
import { type Frequency, isMadeOfDays, isSubDaily } from '../time/periods.js';

/** `point` is a value at an instant, and `bounds` a value over an interval. */
export type Timing = 'fixed' | 'point' | 'bounds';

export interface Blueprint {
  readonly name: string;
  readonly frequency: Frequency | 'fx';
  readonly timing: Timing;
  /** CF's, and those that record the method: `method`, `method_options`, `source_fields`, `source_stream`, `sampling`, `approximations`. */
  readonly attributes: Readonly<Record<string, string | undefined>>;
  /** Dimensions besides time and the grid, slowest first. */
  readonly axes: readonly Axis[];
  /** Scalar coordinates: m above the ground, Pa, and a CF area type. */
  readonly height?: number;
  readonly pressure?: number;
  readonly areaType?: string;
  /** Where the values are exact: what they are from. @internal */
  readonly exactFrom?: string;
}

export const planesOf = ({ axes = [] }: Partial<Pick<Blueprint, 'axes'>>): number =>
  axes.reduce((planes, { values }) => planes * values.length, 1);

/** A variable, made ready for one input. */
export interface Prepared {
  readonly description: Description;
  readonly recipe: Recipe;
  readonly context: Context;
}

export function timingOf({ sampling, statistic }: Recipe, frequency: Blueprint['frequency']): Timing {
  if (frequency === 'fx') return 'fixed';
  return sampling === 'fixed' || (sampling === 'instant' && !statistic && isSubDaily(frequency)) ? 'point' : 'bounds';
}

const VERBS = { mean: 'mean', min: 'minimum', max: 'maximum', sum: 'sum', histogram: 'sum' } as const;

function cellMethods({ description, recipe }: Prepared, frequency: Blueprint['frequency']): string {
  const area = description.land ? 'area: mean where land' : 'area: mean';
  const timing = timingOf(recipe, frequency);
  if (timing === 'fixed') return description.cellMethods ?? area;
  if (timing === 'point') return `${area} time: point`;
  const { how, sumsOverDays } = recipe.reduction;
  if (how === 'mean') return description.land ? `${area} time: mean` : 'area: time: mean';
  const own = description.cellMethods ?? `${area} time: ${VERBS[how]}`;
  if (!isMadeOfDays(frequency) || sumsOverDays) return own;
  return `${own.replace(/ over hours$/, '')} within days time: mean over days`;
}

/** The frames that a variable is made from. */
export interface Cadenced {
  /** Seconds between them. */
  readonly step?: number;
  /** The streams that they are in, where the input has several. */
  readonly stream?: string;
}

const withReservations = (origin?: string): string => `from ${origin}, but see approximations`;

function exactFrom({ recipe, context }: Prepared, timing: Timing): string | undefined {
  if (timing !== 'bounds' || !recipe.exact || context.lacking.size > 0) return undefined;
  return recipe.amounts?.origin ?? 'the change between the frames';
}

function sampling(prepared: Prepared, timing: Timing, step: number | undefined): string | undefined {
  const { recipe } = prepared;
  if (timing !== 'bounds') return timing === 'point' ? 'instantaneous' : undefined;
  const origin = exactFrom(prepared, timing);
  if (recipe.exact)
    return origin ? `exact: every model step, from ${origin}` : withReservations(recipe.amounts?.origin);
  const every = step ? ` every ${formatDuration(step)}` : '';
  return `sampled${every}${recipe.reduction.total ? '' : '; a cell uses the samples at which it is defined'}`;
}

export function makeBlueprint(
  prepared: Prepared,
  frequency: Blueprint['frequency'],
  { step, stream }: Cadenced,
): Blueprint {
  const { description, recipe, context } = prepared;
  const { name, height, pressure, areaType, longName } = description;
  const timing = timingOf(recipe, frequency);
  const options = [...context.options].filter(([, value]) => value !== undefined);
  const attributes = {
    standard_name: description.standardName,
    long_name: isSubDaily(frequency) ? longName.replace('Daily ', '') : longName,
    units: description.units,
    cell_methods: cellMethods(prepared, frequency),
    cell_measures: name === 'areacella' ? undefined : 'area: areacella',
    positive: description.positive,
    method: description.method,
    method_options: options.map(([key, value]) => `${key}=${value}`).join(' ') || undefined,
    source_fields: [...context.sources].sort().join(' '),
    source_stream: stream,
    sampling: sampling(prepared, timing, step),
    approximations: [...context.notes].join('; ') || undefined,
  };
  return {
    name,
    frequency,
    timing,
    attributes,
    axes: recipe.axes ?? [],
    height,
    pressure,
    areaType,
    exactFrom: exactFrom(prepared, timing),
  };
}

/** The blueprint of records in which the checks of the data found something. They are then no longer called exact. */
export function withDoubts({ exactFrom: origin, ...blueprint }: Blueprint, doubts: readonly string[] = []): Blueprint {
  if (doubts.length === 0) return blueprint;
  const { attributes } = blueprint;
  const approximations = [attributes.approximations ?? [], doubts].flat().join('; ');
  const qualified = origin ? withReservations(origin) : attributes.sampling;
  return { ...blueprint, attributes: { ...attributes, sampling: qualified, approximations } };
}
