/** The wind at a height: Fita et al. (2019), eqs. 18 to 20. */
import { ANEMOMETER_HEIGHT, KARMAN } from '../../physics/constants.js';
import { busingerMomentum } from '../../physics/similarity.js';
import { mix } from '../../physics/thermodynamics.js';
import { clamp } from '../../physics/clamp.js';
import type { ResolvedSettings } from '../../settings/options.js';
import { gridWind10m, height, mixVectors, speedOf, type Vector } from './atmosphere.js';
import { type Bracket, windEnds } from './interpolation.js';
import type { Need, WrfColumn } from '../framework/reads.js';

export type WindProfile = ResolvedSettings['wind_profile'];

export const windProfileNeeds = (profile: WindProfile): Need[] =>
  profile === 'similarity' ? ['RMOL', 'UST', 'ZNT', 'U10', 'V10'] : [];

/** Businger's functions were measured between these values of z / L. */
export function similarityHolds(c: WrfColumn, zeta: number): boolean {
  c.tie(Math.min(Math.abs(zeta + 2), Math.abs(zeta - 1)), 1e-6);
  return zeta > -2 && zeta < 1;
}

function withSpeed(direction: Vector, speed: number): Vector {
  const scale = speed / Math.max(speedOf(direction), 1e-12);
  return [direction[0] * scale, direction[1] * scale];
}

/** Along the grid. The logarithmic law through two levels is linear in the logarithm of height. */
export function windAt(c: WrfColumn, goal: number, b: Bracket, profile: WindProfile): Vector {
  const [bottom, top] = [b.anchored ? ANEMOMETER_HEIGHT : height(c, b.lower), height(c, b.upper)];
  const [lower, upper] = windEnds(c, b);
  const logarithmic = profile === 'power' || profile === 'log';
  const weight = clamp(
    logarithmic ? Math.log(goal / bottom) / Math.log(top / bottom) : (goal - bottom) / (top - bottom),
    0,
    1,
  );
  const wind = mixVectors(lower, upper, weight);
  if (profile === 'power') {
    const [slow, fast] = [lower, upper].map((end) => Math.log(Math.max(speedOf(end), 1e-10)));
    const speed = Math.exp(mix(slow, fast, weight));
    // Opposite winds leave the direction to round-off.
    c.tie(speedOf(wind), 0.02 * speed);
    return withSpeed(wind, speed);
  }
  if (profile !== 'similarity') return wind;
  const zeta = goal * c.at('RMOL');
  const speed = (c.at('UST') / KARMAN) * (Math.log(goal / Math.max(c.at('ZNT'), 1e-7)) - busingerMomentum(zeta));
  const similar = withSpeed(gridWind10m(c), Math.max(speed, 0));
  return similarityHolds(c, zeta) ? similar : wind;
}
