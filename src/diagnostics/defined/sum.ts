/** A variable of the user's own: at the surface, on its own levels, or at any pressure or height. */
import { addTimes, FRESH_ARRAYS } from '../../arrays.js';
import type { Probe } from '../../engine/plan.js';
import { mix } from '../../physics/thermodynamics.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import { type Context, Unavailable } from '../framework/context.js';
import type { Axis, Quantity, Recipe } from '../framework/record.js';
import type { Interval, WrfColumn } from '../framework/reads.js';
import { matchStatistic } from '../framework/statistics.js';
import { accumulation } from '../framework/totals.js';
import { depthAxis, soilLayers } from '../land/layers.js';
import { levelAxis } from '../levels/model-levels.js';
import { kernelAt, type Level, levelNeeds, planesAt } from '../levels/place.js';
import { fieldProbe, landProbe } from '../surface/field.js';
import type { Definition, Definitions } from './definition.js';

type Stagger = 'none' | 'x' | 'y' | 'z';

function atCentre(c: WrfColumn, k: number, stagger: Stagger): number {
  if (stagger === 'none') return c.at('X', k);
  return (
    (c.at('X', k) + c.near('X', Number(stagger === 'x'), Number(stagger === 'y'), k + Number(stagger === 'z'))) / 2
  );
}

/** Below the lowest level, a field keeps its value there. */
function airProbe(context: Context, field: FieldName, level: Level): Probe {
  const { store } = context;
  const across: Partial<Record<string, Stagger>> = { zyX: 'x', zYx: 'y' };
  const stagger = across[store.record(field).axes] ?? (store.shape(field).planes > store.levels ? 'z' : 'none');
  const kernel = kernelAt(context, level, {
    shader: 'defined/sum',
    constants: { stagger },
    onModelLevels(c) {
      c.separate();
      for (let k = 0; k < c.levels; k++) c.put('value', atCentre(c, k, stagger), k);
    },
    between: (c, { lower, upper, weight }) =>
      c.put('value', mix(atCentre(c, lower, stagger), atCentre(c, upper, stagger), weight)),
  });
  return context.probe(
    { ...kernel, aliases: { X: field } },
    'value',
    ['X', ...levelNeeds(context, level)],
    planesAt(context, level),
  );
}

/** What the fields vary along, besides the grid. */
function verticalOf(context: Context, fields: readonly FieldName[]): 'none' | 'air' | 'soil' | 'layers' {
  const kinds = fields.map((field) => {
    const { axes, levels } = context.store.record(field);
    if (axes === 'yx') return 'none';
    if (axes.length < 3) throw new Unavailable(`${field} does not have a value for each cell`);
    return !levels ? 'air' : levels === 'soil' ? 'soil' : 'layers';
  });
  const planes = (n: number): number => (kinds[n] === 'air' ? 0 : context.store.shape(fields[n]).planes);
  const odd = kinds.findIndex((kind, n) => kind !== kinds[0] || planes(n) !== planes(0));
  if (odd > 0) throw new Unavailable(`${fields[0]} and ${fields[odd]} are not on the same levels`);
  return kinds[0];
}

function axesOf(context: Context, vertical: ReturnType<typeof verticalOf>, planes: number): Axis[] {
  if (vertical === 'none') return [];
  if (vertical === 'air') return [levelAxis(context)];
  if (vertical === 'soil' && context.store.soil.length === planes) return [depthAxis(soilLayers(context))];
  const values = Array.from({ length: planes }, (_, n) => n + 1);
  return [
    { name: 'layer', values, attributes: { long_name: "index along the field's own third dimension", units: '1' } },
  ];
}

function recipeOf(
  { fields: factors, offset = 0, accumulated, land_only }: Definition,
  level: Level,
  context: Context,
): Recipe {
  const fields = Object.keys(factors) as FieldName[];
  context.require(fields);
  const vertical = verticalOf(context, fields);
  if (level.kind !== 'model' && vertical !== 'air') throw new Unavailable(`${fields[0]} is not on the model's levels`);
  if (accumulated && vertical !== 'none') throw new Unavailable('only 2-D fields can be accumulated');
  const mask = land_only ? landProbe(context) : undefined;
  const terms = fields.map((field): Pick<Recipe, 'reads' | 'amounts'> & { values: Recipe['value'] } => {
    if (accumulated) {
      const { reads, amounts, rise } = accumulation(context, [field], { signed: true });
      return { reads, amounts, values: rise };
    }
    const probe = vertical === 'air' ? airProbe(context, field, level) : fieldProbe(context, field);
    return { reads: [probe], values: ({ end }: Interval) => end.get(probe.key)! };
  });

  function value(interval: Interval): Float64Array {
    const parts = terms.map((term) => term.values(interval));
    const sum = (interval.arrays ?? FRESH_ARRAYS).float64(parts[0].length).fill(offset);
    parts.forEach((part, index) => {
      const factor = factors[fields[index]] / (accumulated ? interval.seconds : 1);
      addTimes(sum, factor, part);
    });
    const land = mask && interval.end.get(mask.key)!;
    for (let n = 0; land && n < sum.length; n++) sum[n] *= land[n % land.length];
    return sum;
  }

  const reads = [...terms.flatMap((term) => term.reads), ...(mask ? [mask] : [])];
  if (accumulated) {
    const atEnd = mask ? [mask.key] : [];
    return {
      sampling: 'interval',
      reads,
      atEnd,
      value,
      exact: true,
      amounts: terms[0].amounts,
      reduction: { how: 'mean', total: true },
    };
  }
  const isFixed = level.kind === 'model' && fields.every((field) => context.store.record(field).fixed);
  const axes = level.kind === 'model' ? axesOf(context, vertical, context.store.shape(fields[0]).planes) : [];
  return { sampling: isFixed ? 'fixed' : 'instant', reads, value, reduction: { how: 'mean' }, axes };
}

function formulaOf({ fields, offset, accumulated }: Definition): string {
  const terms = Object.entries(fields).map(([field, factor]) => (factor === 1 ? field : `${factor} x ${field}`));
  const sum = terms.join(' + ');
  return `Defined by the user: ${accumulated ? `the rise per second of ${sum}` : sum}${offset ? ` + ${offset}` : ''}`;
}

/** The level that follows a name, as in `ta850` and `ta100m`. An underscore may part it from a name that ends in a digit. */
function levelIn(suffix: string): { level: Level; label: string } | undefined {
  if (suffix === '') return { level: { kind: 'model' }, label: '' };
  const [, number, metres] = /^_?((?:[1-9]\d{0,4}|0(?=\.))(?:\.\d{1,3})?)(m?)$/.exec(suffix) ?? [];
  if (!number || (!metres && Number(number) > 1200)) return undefined;
  if (metres) return { level: { kind: 'height', value: Number(number) }, label: ` at ${number}m` };
  return { level: { kind: 'pressure', value: Number((100 * Number(number)).toFixed(1)) }, label: ` at ${number}hPa` };
}

function findPlain(name: string, definitions: Definitions): Quantity | undefined {
  const stems = Object.keys(definitions).filter((stem) => name.startsWith(stem) && levelIn(name.slice(stem.length)));
  const [stem] = stems.sort((a, b) => b.length - a.length);
  if (stem === undefined) return undefined;
  const definition = definitions[stem];
  const { level, label } = levelIn(name.slice(stem.length))!;
  return {
    name,
    units: definition.units,
    longName: definition.long_name + label,
    standardName: definition.standard_name,
    positive: definition.positive,
    land: definition.land_only,
    ...(level.kind === 'model' ? {} : { [level.kind]: level.value }),
    method: formulaOf(definition) + (level.kind === 'model' ? '' : `, linear in ${level.kind}`),
    // The size of the user's fields is unknown, and interpolating one that changes sign leaves the round-off of its ends.
    tolerance: { absolute: 0, relative: 2e-6, ofLargest: 1e-5 },
    definitions: { [stem]: definition },
    recipe: (context) => recipeOf(definition, level, context),
  };
}

export function findDefined(name: string, definitions: Definitions): Quantity | undefined {
  return findPlain(name, definitions) ?? matchStatistic(name, (stem) => findPlain(stem, definitions));
}
