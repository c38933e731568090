/** The terms of the water budget on model levels: Fita et al. (2019), eq. 29 and table B4. */
import { FRESH_ARRAYS } from '../../arrays.js';
import type { Probe } from '../../engine/plan.js';
import { columnMass, layerMass } from '../column/atmosphere.js';
import { requireBudgetOf, SPECIES, type Species } from '../column/species.js';
import { type Spacing, spacingOf } from '../column/spacing.js';
import type { Context } from '../framework/context.js';
import { instant } from '../framework/recipes.js';
import { type Quantity, type Recipe, roundOff } from '../framework/record.js';
import type { WrfColumn } from '../framework/reads.js';
import { levelAxis } from '../levels/model-levels.js';
import { facesOf, FLUX_HALO, FLUX_NEEDS, horizontalGain, isAtEdge, risingAir, verticalGain } from './transport.js';

type Term = 'ratio' | 'hadv' | 'zadv';

function reference(c: WrfColumn, term: Term, spacing: Spacing): void {
  const valueAt = term === 'ratio' ? (k: number) => c.at('X', k) : advection(c, term, spacing);
  c.separate();
  for (let k = 0; k < c.levels; k++) c.put('value', valueAt(k), k);
}

/** Reads what all levels share, and returns the term at a level. */
function advection(c: WrfColumn, term: Term, spacing: Spacing): (k: number) => number {
  if (isAtEdge(c)) return () => NaN;
  const faces = facesOf(c, spacing);
  const mu = columnMass(c);
  if (term === 'hadv') return (k) => horizontalGain(c, faces, k) / layerMass(c, mu, k);
  const rising = risingAir(c, faces);
  return (k) => verticalGain(c, rising, k) / layerMass(c, mu, k);
}

function probeOf(context: Context, { field }: Species, term: Term): Probe {
  requireBudgetOf(context, field);
  const moves = term !== 'ratio';
  const spacing = moves ? spacingOf(context) : { dx: 0, dy: 0 };
  const kernel = {
    shader: 'water/budget-levels',
    aliases: { X: field },
    constants: { term },
    parameters: spacing,
    halo: moves ? FLUX_HALO : {},
    reference: (c: WrfColumn) => reference(c, term, spacing),
  };
  return context.probe(kernel, 'value', ['X?', ...(moves ? FLUX_NEEDS : [])], context.store.levels);
}

function tendency(context: Context, species: Species): Recipe {
  const ratio = probeOf(context, species, 'ratio');
  return {
    sampling: 'interval',
    reads: [ratio],
    exact: true,
    reduction: { how: 'mean', total: true },
    axes: [levelAxis(context)],
    value({ start, end, seconds, arrays = FRESH_ARRAYS }) {
      const [before, after] = [start.get(ratio.key)!, end.get(ratio.key)!];
      const rates = arrays.float64(after.length);
      for (let n = 0; n < rates.length; n++) rates[n] = (after[n] - before[n]) / seconds;
      return rates;
    },
  };
}

const ADVECTION = [
  ['hadv', 'Horizontal', 'Flux convergence on the C grid, with map factors'],
  ['zadv', 'Vertical', 'Vertical flux convergence from mass continuity'],
] as const;

export const BUDGET_ON_LEVELS: readonly Quantity[] = SPECIES.flatMap((species): Quantity[] => [
  {
    name: `q${species.letter}ttend`,
    units: 's-1',
    longName: `Tendency of the Mixing Ratio of ${species.title}`,
    method: 'The change between two frames, over the time between them (Fita et al. 2019, eq. 29)',
    tolerance: roundOff(1e-30),
    recipe: (context) => tendency(context, species),
  },
  ...ADVECTION.map(([term, direction, method]): Quantity => ({
    name: `q${species.letter}_${term}`,
    units: 's-1',
    longName: `Tendency of the Mixing Ratio of ${species.title} by ${direction} Convergence`,
    method: `${method}, over the level's dry mass (Fita et al. 2019, eq. 29)`,
    // Opposite faces nearly cancel. On a grid of 300 m each carries 1e-3 s-1, which float32 rounds by 1e-10.
    tolerance: { absolute: 1e-9, relative: 2e-5 },
    recipe: (context) => instant(probeOf(context, species, term), [levelAxis(context)]),
  })),
]);
