/** Radar reflectivity on any level, and its maximum over the column. */
import type { Probe } from '../../engine/plan.js';
import { mix } from '../../physics/thermodynamics.js';
import { hasCumulusScheme } from '../../wrf/fields/storm-schemes.js';
import type { Context } from '../framework/context.js';
import { instant } from '../framework/recipes.js';
import type { Quantity, Recipe } from '../framework/record.js';
import { kernelAt, type Level, levelNeeds, planesAt } from '../levels/place.js';
import { lowestPlaneProbe } from '../surface/field.js';
import { echoMethod, echoOf } from './echo.js';
import { noteLowTop } from './extent.js';

const inDecibels = (factor: number): number => 10 * Math.log10(factor);

function probe(context: Context, output: 'refl' | 'refc', level: Level): Probe {
  const echo = echoOf(context);
  if (hasCumulusScheme(context.store.attributes)) context.note("the cumulus scheme's rain gives no echo");
  const kernel = kernelAt(context, level, {
    shader: 'storms/reflectivity',
    constants: echo.constants,
    onModelLevels(c) {
      c.separate();
      let strongest = 0;
      for (let k = 0; k < c.levels; k++) {
        const factor = c.unlessTainted(echo.at(c, k));
        strongest = Math.max(strongest, factor);
        c.put('refl', inDecibels(factor), k);
      }
      c.put('refc', inDecibels(strongest));
    },
    between(c, { lower, upper, weight, bottom, top }) {
      const ends = [echo.at(c, lower), echo.at(c, upper)];
      const factor = mix(ends[0], ends[1], weight);
      // Next to a level with no echo, the round-off of the weight shows in the logarithm.
      c.tie(factor * (top - bottom), 50 * Math.abs(ends[1] - ends[0]));
      c.put('refl', inDecibels(factor));
    },
  });
  const planes = output === 'refl' ? planesAt(context, level) : 1;
  return context.probe(kernel, output, [...levelNeeds(context, level), ...echo.needs], planes);
}

export const reflectivityProbe = (context: Context, level: Level): Probe => probe(context, 'refl', level);

const BLANK =
  'REFL_10CM is written but blank, as without do_radar_ref = 1 or under WSM6 in WRF 4.6.0, so the echo is missing';

/** The recipe, which says so at a frame whose stored echo WRF has not computed anywhere. */
export function tellingBlank(context: Context, recipe: Recipe): Recipe {
  if (echoMethod(context) !== 'wrf') return recipe;
  const lowest = lowestPlaneProbe(context, 'REFL_10CM');
  return {
    ...recipe,
    reads: [...recipe.reads, lowest],
    value(interval) {
      const stored = interval.end.get(lowest.key);
      if (stored?.every((value) => value === 0)) interval.report?.({ text: BLANK, values: stored.length });
      return recipe.value(interval);
    },
  };
}

/** A mean is taken of the reflectivity factor, not of its logarithm. */
export const DECIBELS: Pick<Recipe, 'reduction'> = { reduction: { how: 'mean', decibels: true } };

export const REFLECTIVITY: Pick<Quantity, 'units' | 'standardName' | 'method' | 'tolerance'> = {
  units: 'dBZ',
  standardName: 'equivalent_reflectivity_factor',
  method: "By reflectivity: Stoelinga (2005) or WRF's REFL_10CM, interpolated and averaged as a factor, not in dBZ",
  tolerance: { absolute: 5e-3, relative: 0 },
};

export const COMPOSITE_REFLECTIVITY: Quantity = {
  ...REFLECTIVITY,
  name: 'refc',
  longName: 'Composite Radar Reflectivity',
  method: `The column's maximum of refl. ${REFLECTIVITY.method}`,
  recipe(context) {
    noteLowTop(context);
    return tellingBlank(context, { ...instant(probe(context, 'refc', { kind: 'model' })), ...DECIBELS });
  },
};
