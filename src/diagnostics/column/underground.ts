/** ECMWF's fictitious atmosphere below the ground (Trenberth et al. 1993). Temperature goes as pressure ^ alpha. */
import { GRAVITY, LAPSE_RATE, R_DRY } from '../../physics/constants.js';
import { mix } from '../../physics/thermodynamics.js';
import { clamp } from '../../physics/clamp.js';
import { NOISE, pressure, temperature } from './atmosphere.js';
import type { WrfColumn } from '../framework/reads.js';

export const STANDARD_ALPHA: number = (LAPSE_RATE * R_DRY) / GRAVITY;

function groundTemperature(c: WrfColumn): number {
  return temperature(c, 0) * (1 + STANDARD_ALPHA * (c.at('PSFC') / pressure(c, 0) - 1));
}

/** The temperature at the ground and alpha, with very warm and very cold ground tempered. */
export function reductionProfile(c: WrfColumn, terrain: number): { ground: number; alpha: number } {
  let [ground, alpha] = [groundTemperature(c), STANDARD_ALPHA];
  const seaLevel = ground + LAPSE_RATE * terrain;
  // Below sea level the warm rule sets in with a step.
  if (terrain < 0) c.tie(seaLevel - 290.5, NOISE.temperature);
  if (seaLevel > 290.5 && ground > 290.5) [ground, alpha] = [(ground + 290.5) / 2, 0];
  else if (seaLevel > 290.5) alpha = (R_DRY * (290.5 - ground)) / (GRAVITY * terrain);
  return { ground: ground < 255 ? (ground + 255) / 2 : ground, alpha };
}

/** Under terrain above 2,000 m, sea level is kept from exceeding 298 K. */
export function temperatureUnderground(c: WrfColumn, goal: number, terrain: number): number {
  const ground = groundTemperature(c);
  const seaLevel = ground + LAPSE_RATE * terrain;
  const plateau = mix(seaLevel, Math.min(seaLevel, 298), clamp((terrain - 2000) / 500, 0, 1));
  const alpha = terrain > 2000 ? Math.max((R_DRY * (plateau - ground)) / (GRAVITY * terrain), 0) : STANDARD_ALPHA;
  const y = alpha * Math.log(goal / c.at('PSFC'));
  return ground * (1 + y + y ** 2 / 2 + y ** 3 / 6);
}

export function altitudeUnderground(c: WrfColumn, goal: number, terrain: number): number {
  const { ground, alpha } = reductionProfile(c, terrain);
  const depth = Math.log(goal / c.at('PSFC'));
  const y = alpha * depth;
  return terrain - ((R_DRY * ground) / GRAVITY) * depth * (1 + y / 2 + y ** 2 / 6);
}
