/** Sea-level pressure by three methods. */
import { GRAVITY, LAPSE_RATE, R_DRY, VIRTUAL } from '../../physics/constants.js';
import { virtualTemperature } from '../../physics/thermodynamics.js';
import { clamp } from '../../physics/clamp.js';
import * as air from '../column/atmosphere.js';
import { levelBelowPressure } from '../column/search.js';
import { orAdvise } from '../column/other-method.js';
import { instant } from '../framework/recipes.js';
import type { Quantity } from '../framework/record.js';
import type { Need, WrfColumn, WrfKernel } from '../framework/reads.js';
import { reductionProfile, STANDARD_ALPHA } from '../column/underground.js';

const GROUND: readonly Need[] = ['PSFC', 'HGT'];

function ecmwf(c: WrfColumn, terrain: number): number {
  const { ground, alpha } = reductionProfile(c, terrain);
  const x = (GRAVITY * terrain) / (R_DRY * ground);
  return c.at('PSFC') * Math.exp(x * (1 - (alpha * x) / 2 + (alpha * x) ** 2 / 3));
}

/** Stackpole and Cooley (1970). */
function shuell(c: WrfColumn, terrain: number): number {
  const critical = 290.66;
  const level = air.temperature(c, 0) * (1 + VIRTUAL * air.vapour(c, 0));
  const ground = level + LAPSE_RATE * (air.altitude(c, 0) - terrain);
  const standard = ground + LAPSE_RATE * terrain;
  const seaLevel = standard > critical ? critical - 0.005 * Math.max(ground - critical, 0) ** 2 : standard;
  return c.at('PSFC') * Math.exp((GRAVITY * terrain) / ((R_DRY * (ground + seaLevel)) / 2));
}

/** The weights along one axis of `passes` means over 3 x 3 cells. */
function smoothingWeights(passes: number): number[] {
  let weights = [1];
  for (let pass = 0; pass < passes; pass++) {
    const padded = [0, 0, ...weights, 0, 0];
    weights = padded.slice(2).map((_, n) => (padded[n] + padded[n + 1] + padded[n + 2]) / 3);
  }
  return weights;
}

/** Mirroring at the grid's edges is the same as repeating the edge cells in each pass. */
function smoothedPressure(c: WrfColumn, weights: readonly number[]): number {
  const radius = (weights.length - 1) / 2;
  const mirrored = (index: number, offset: number, size: number): number => {
    const folded = (index + offset + 64 * size) % (2 * size);
    return Math.min(folded, 2 * size - 1 - folded) - index;
  };
  let sum = 0;
  for (let j = -radius; j <= radius; j++) {
    for (let i = -radius; i <= radius; i++) {
      const value = c.near('PSFC', mirrored(c.i, i, c.grid.columns), mirrored(c.j, j, c.grid.rows));
      sum += weights[i + radius] * weights[j + radius] * value;
    }
  }
  return sum;
}

/**
 * Benjamin and Miller (1990): the temperature comes down from the level nearest to `goal`. It starts at that level's own
 * pressure, since over high terrain no level is near the goal.
 */
function targetPressure(c: WrfColumn, terrain: number, goal: number, weights: readonly number[]): number {
  const lower = clamp(levelBelowPressure(c, goal), 0, c.levels - 2);
  const lean = goal - air.pressure(c, lower + 1) - (air.pressure(c, lower) - goal);
  c.tie(lean, air.NOISE.pressure);
  const k = lean < 0 ? lower + 1 : lower;
  const ground = virtualTemperature(
    air.temperature(c, k) * (smoothedPressure(c, weights) / air.pressure(c, k)) ** STANDARD_ALPHA,
    air.vapour(c, k),
  );
  return c.at('PSFC') * (1 + (LAPSE_RATE * terrain) / ground) ** (1 / STANDARD_ALPHA);
}

export const SEA_LEVEL: readonly Quantity[] = [
  {
    name: 'psl',
    units: 'Pa',
    longName: 'Sea Level Pressure',
    standardName: 'air_pressure_at_mean_sea_level',
    method: "By psl: ECMWF's, Shuell's (Stackpole and Cooley 1970) or Benjamin and Miller's (1990)",
    tolerance: { absolute: 0.3, relative: 0 },
    recipe(context) {
      const psl = context.option('psl');
      const [radius, ptarget] = psl === 'ptarget' ? [context.option('psmooth'), context.option('ptarget')] : [0, 0];
      const weights = smoothingWeights(radius);
      const reduce = {
        ecmwf,
        shuell,
        ptarget: (c: WrfColumn, terrain: number) => targetPressure(c, terrain, ptarget, weights),
      }[psl];
      const kernel: WrfKernel = {
        shader: 'surface/sea-level',
        lowestLayer: psl !== 'ptarget',
        constants: { psl, radius, weights },
        parameters: { ptarget },
        halo: { PSFC: radius },
        reference: (c) => c.put('psl', reduce(c, c.at('HGT'))),
      };
      const needs: readonly Need[] = {
        ecmwf: air.TEMPERATURE,
        shuell: [...air.MOIST_AIR, ...air.HEIGHT],
        ptarget: air.MOIST_AIR,
      }[psl];
      const other = { setting: 'psl=ecmwf', needs: [...GROUND, ...air.TEMPERATURE] };
      return instant(orAdvise(context, other, () => context.probe(kernel, 'psl', [...GROUND, ...needs])));
    },
  },
];
