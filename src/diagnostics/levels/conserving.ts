/** The water species on pressure layers, with the column's mass conserved: Fita (2024), 3.10. */
import { columnMass, interfacePressure, layerMass, MASS, NOISE, PRESSURE } from '../column/atmosphere.js';
import type { Context } from '../framework/context.js';
import { instant } from '../framework/recipes.js';
import type { Quantity, Recipe } from '../framework/record.js';
import type { Need, WrfColumn } from '../framework/reads.js';
import { type Keeping, keepingOf, SPECIES, type Species, speciesAt, speciesNeeds } from '../column/species.js';

/**
 * Layers meet halfway between the levels. The lowest one above the ground reaches down to it and the highest up to the
 * model's top. Each model layer gives its dry mass, and its water, in proportion to the overlap in pressure.
 */
function reference(c: WrfColumn, levels: readonly number[], keeping: Keeping, species?: Species): void {
  const [mu, ground] = [columnMass(c), interfacePressure(c, 0)];
  c.separate();
  let [top, first] = [ground, 0];
  levels.forEach((level, n) => {
    const bottom = top;
    if (level <= ground) top = n === levels.length - 1 ? 0 : (level + levels[n + 1]) / 2;
    let [mass, water] = [0, 0];
    for (let k = first; level <= ground && k < c.levels; k++) {
      const [lower, upper] = [interfacePressure(c, k), interfacePressure(c, k + 1)];
      const part =
        (layerMass(c, mu, k) * Math.max(Math.min(lower, bottom) - Math.max(upper, top), 0)) / (lower - upper);
      if (k === c.levels - 1) c.tie(bottom - upper, NOISE.pressure);
      mass += part;
      if (species) water += part * speciesAt(c, species.field, k, keeping);
      first = k;
      if (upper <= top) break;
    }
    const held = c.unlessTainted(mass > 0 ? mass : NaN);
    c.put('mass', held, n);
    c.put('ratio', water / held, n);
  });
}

function recipe(context: Context, species?: Species): Recipe {
  const levels = context
    .option('levels')
    .map((hPa) => 100 * hPa)
    .sort((a, b) => b - a);
  const needs: Need[] = [...PRESSURE, 'PSFC', ...MASS, ...(species ? speciesNeeds(context, [species.field]) : [])];
  const keeping = keepingOf(context);
  const kernel = {
    shader: 'levels/conserving',
    constants: { levels, count: levels.length, kind: species ? SPECIES.indexOf(species) : -1, ...keeping },
    reference: (c: WrfColumn) => reference(c, levels, keeping, species),
  };
  const probe = context.probe(kernel, species ? 'ratio' : 'mass', needs, levels.length);
  const attributes = { standard_name: 'air_pressure', long_name: 'pressure', units: 'Pa', axis: 'Z', positive: 'down' };
  return instant(probe, [{ name: 'plev', values: levels, attributes }]);
}

const method = 'Mass-conserving, on the layers around the option levels (Fita 2024, 3.10)';

export const CONSERVING: readonly Quantity[] = [
  ...SPECIES.map((species): Quantity => ({
    name: `q${species.letter}_pl_mc`,
    units: 'kg kg-1',
    longName: `${species.title} Mixing Ratio of Pressure Layer`,
    method,
    tolerance: { absolute: 1e-8, relative: 1e-5 },
    recipe: (context) => recipe(context, species),
  })),
  {
    name: 'drymass_pl_mc',
    units: 'kg m-2',
    longName: 'Dry Air Mass of Pressure Layer',
    method,
    // A few roundings of a pressure, over gravity.
    tolerance: { absolute: 5e-3, relative: 1e-5 },
    recipe: (context) => recipe(context),
  },
];
