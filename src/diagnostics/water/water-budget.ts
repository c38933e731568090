/** The water budget of each species, in total and by layers: Fita et al. (2019), eqs. 29 and 30. */
import { zeros } from '../../arrays.js';
import type { Probe } from '../../engine/plan.js';
import { LOW_LAYER_TOP, MIDDLE_LAYER_TOP } from '../../physics/constants.js';
import { clamp } from '../../physics/clamp.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import { columnMass, interfacePressure, layerMass, MASS, PRESSURE } from '../column/atmosphere.js';
import { type Spacing, spacingOf } from '../column/spacing.js';
import type { Context } from '../framework/context.js';
import type { Quantity, Recipe } from '../framework/record.js';
import type { Need, WrfColumn } from '../framework/reads.js';
import { requireBudgetOf, SPECIES, type Species } from '../column/species.js';
import { BUDGET_ON_LEVELS } from './budget-levels.js';
import {
  eachLevel,
  facesOf,
  FLUX_HALO,
  FLUX_NEEDS,
  horizontalGain,
  isAtEdge,
  risingAir,
  verticalGain,
} from './transport.js';

const LAYERS = [
  ['', ''],
  ['l', 'Low-Level '],
  ['m', 'Mid-Level '],
  ['h', 'High-Level '],
] as const;
type Layer = (typeof LAYERS)[number][0];

const outputOf = (term: string, layer: Layer): string => (layer ? `${term}_${layer}` : term);

/** Writes a term's sums over the layers. A level that straddles a limit is shared, so the sums do not jump in time. */
function putLayers(c: WrfColumn, term: string, byLevel: readonly number[]): void {
  const below = (limit: number): number =>
    byLevel.reduce((sum, value, k) => {
      const [lower, upper] = [interfacePressure(c, k), interfacePressure(c, k + 1)];
      return sum + value * clamp((lower - limit) / (lower - upper), 0, 1);
    }, 0);
  const [low, notHigh, total] = [below(LOW_LAYER_TOP), below(MIDDLE_LAYER_TOP), below(-Infinity)];
  [total, low, notHigh - low, total - notHigh].forEach((value, n) => c.put(outputOf(term, LAYERS[n][0]), value));
}

function convergence(c: WrfColumn, spacing: Spacing): void {
  if (isAtEdge(c)) {
    for (const term of ['f', 'z']) putLayers(c, term, [NaN]);
    return;
  }
  const faces = facesOf(c, spacing);
  const rising = risingAir(c, faces);
  const horizontal = eachLevel(c, (k) => horizontalGain(c, faces, k));
  const vertical = eachLevel(c, (k) => verticalGain(c, rising, k));
  putLayers(c, 'f', horizontal);
  putLayers(c, 'z', vertical);
}

function budgetProbe(context: Context, field: FieldName, term: 'stored' | 'f' | 'z', layer: Layer): Probe {
  const needs: Need[] = [field === 'H_DIABATIC' ? 'X' : 'X?', ...MASS, ...PRESSURE, 'PSFC'];
  const common = { shader: 'water/water-budget', aliases: { X: field } };
  if (term === 'stored') {
    const reference = (c: WrfColumn): void =>
      putLayers(
        c,
        term,
        eachLevel(c, (k) => c.at('X', k) * layerMass(c, columnMass(c), k)),
      );
    return context.probe(
      { ...common, constants: { term }, parameters: { dx: 0, dy: 0 }, reference },
      outputOf(term, layer),
      needs,
    );
  }
  const spacing = spacingOf(context);
  const kernel = {
    ...common,
    constants: { term: 'flux' },
    parameters: spacing,
    halo: FLUX_HALO,
    reference: (c: WrfColumn) => convergence(c, spacing),
  };
  return context.probe(kernel, outputOf(term, layer), [...needs, ...FLUX_NEEDS]);
}

/** The change in `stored` plus `sign` times the rates, which are integrated by the trapezoid rule. */
function overInterval(stored: Probe | undefined, rates: readonly Probe[], sign: number): Recipe {
  const reads = stored ? [stored, ...rates] : rates;
  return {
    sampling: 'interval',
    reads,
    exact: rates.length === 0,
    reduction: { how: 'sum', total: true, sumsOverDays: true },
    value({ start, end, seconds, arrays }) {
      const values = zeros(end.get(reads[0].key)!.length, arrays);
      for (const probe of reads) {
        const [before, after] = [start.get(probe.key)!, end.get(probe.key)!];
        const [first, last] = probe === stored ? [-1, 1] : [(sign * seconds) / 2, (sign * seconds) / 2];
        for (let n = 0; n < values.length; n++) values[n] += first * before[n] + last * after[n];
      }
      return values;
    },
  };
}

const TERMS = [
  ['pw', 'Change in Stored', 'The change in stored mass'],
  ['f', 'Horizontal Convergence of', 'Flux convergence on the C grid, with map factors, by the trapezoid rule in time'],
  ['z', 'Vertical Convergence of', 'Vertical flux convergence from mass continuity, by the trapezoid rule in time'],
  ['res', 'Budget Residual of', 'pw - f - z: sources, sinks and what the frames miss'],
] as const;

function budget(
  [term, title, method]: (typeof TERMS)[number],
  species: Species,
  [layer, level]: (typeof LAYERS)[number],
): Quantity {
  return {
    name: `wbac${term}${layer}${layer || species.letter !== 'v' ? species.letter : ''}`,
    units: 'kg m-2',
    longName: `${level}${title} ${species.title}`,
    method: `${method} (Fita et al. 2019, eqs. 29 and 30)`,
    // Of a rate in kg m-2 s-1, where opposite faces nearly cancel, and of a stored mass in kg m-2.
    tolerance: { absolute: term === 'f' || term === 'z' ? 5e-7 : 1e-5, relative: 2e-5 },
    recipe(context) {
      requireBudgetOf(context, species.field);
      const probe = (part: 'stored' | 'f' | 'z'): Probe => budgetProbe(context, species.field, part, layer);
      if (term === 'f' || term === 'z') return overInterval(undefined, [probe(term)], 1);
      return overInterval(probe('stored'), term === 'res' ? [probe('f'), probe('z')] : [], -1);
    },
  };
}

export const WATER_BUDGET: readonly Quantity[] = [
  ...SPECIES.flatMap((species) => TERMS.flatMap((term) => LAYERS.map((layer) => budget(term, species, layer)))),
  ...LAYERS.map(([layer, level]): Quantity => ({
    name: `wbacdiabh${layer}`,
    units: 'K kg m-2',
    longName: `${level}Diabatic Heating by the Microphysics`,
    method: "H_DIABATIC times each layer's dry mass, by the trapezoid rule in time (Fita et al. 2019, eq. 30)",
    tolerance: { absolute: 1e-4, relative: 2e-5 },
    recipe: (context) => overInterval(undefined, [budgetProbe(context, 'H_DIABATIC', 'stored', layer)], 1),
  })),
  ...BUDGET_ON_LEVELS,
];
