/** The state of a column at level k, from WRF's fields (Fita et al. 2019, eqs. 2 to 9), and the fields that each needs. */
import { GRAVITY, R_DRY, R_VAPOUR, THETA_OFFSET } from '../../physics/constants.js';
import {
  exner,
  mix,
  relativeHumidity,
  saturationMixingRatio,
  vapourPressureOf,
  virtualTemperature,
} from '../../physics/thermodynamics.js';
import { clamp } from '../../physics/clamp.js';
import type { WrfColumn, Need } from '../framework/reads.js';

export type Vector = readonly [x: number, y: number];

export const speedOf = ([x, y]: Vector): number => Math.sqrt(x * x + y * y);
export const mixVectors = (a: Vector, b: Vector, weight: number): Vector => [
  mix(a[0], b[0], weight),
  mix(a[1], b[1], weight),
];

export const PRESSURE: readonly Need[] = ['P', 'PB'];
export const TEMPERATURE: readonly Need[] = ['T', ...PRESSURE];
export const MOIST_AIR: readonly Need[] = [...TEMPERATURE, 'QVAPOR'];
export const HEIGHT: readonly Need[] = ['PH', 'PHB'];
export const WIND: readonly Need[] = ['U', 'V'];
export const WIND_10M: readonly Need[] = ['U10', 'V10'];
export const ROTATION: readonly Need[] = ['SINALPHA', 'COSALPHA'];
export const AIR_2M: readonly Need[] = ['T2', 'Q2', 'PSFC'];
export const MASS: readonly Need[] = ['MU', 'MUB', 'DNW', 'C1H', 'C2H'];
export const LAND: readonly Need[] = ['LAND'];

/** How far apart float32 and float64 can be: a pressure near 1000 hPa, a temperature, and a height near the ground. */
export const NOISE = { pressure: 0.02, temperature: 1e-3, height: 2e-3 } as const;

export const pressure = (c: WrfColumn, k: number): number => c.at('P', k) + c.at('PB', k);

/** The mixing ratio. Advection can leave it slightly below zero. */
export const vapour = (c: WrfColumn, k: number): number => Math.max(c.at('QVAPOR', k), 0);

/** Dry potential temperature. `THM` is the moist one. */
export function theta(c: WrfColumn, k: number): number {
  if (c.has('T')) return c.at('T', k) + THETA_OFFSET;
  return (c.at('THM', k) + THETA_OFFSET) / (1 + (R_VAPOUR / R_DRY) * c.at('QVAPOR', k));
}

export const temperature = (c: WrfColumn, k: number): number => theta(c, k) * exner(pressure(c, k));
export const virtualTheta = (c: WrfColumn, k: number): number => virtualTemperature(theta(c, k), vapour(c, k));
export const humidity = (c: WrfColumn, k: number): number =>
  relativeHumidity(temperature(c, k), pressure(c, k), vapour(c, k));

export const interfaceHeight = (c: WrfColumn, k: number): number => (c.at('PH', k) + c.at('PHB', k)) / GRAVITY;
/** Above sea level. */
export const altitude = (c: WrfColumn, k: number): number => (interfaceHeight(c, k) + interfaceHeight(c, k + 1)) / 2;
/** Above the ground. */
export const height = (c: WrfColumn, k: number): number => altitude(c, k) - interfaceHeight(c, 0);

export function gridWind(c: WrfColumn, k: number): Vector {
  return [(c.at('U', k) + c.near('U', 1, 0, k)) / 2, (c.at('V', k) + c.near('V', 0, 1, k)) / 2];
}

export const gridWind10m = (c: WrfColumn): Vector => [c.at('U10'), c.at('V10')];

/** From along the grid's axes to eastward and northward. */
export function toEarth(c: WrfColumn, [u, v]: Vector): Vector {
  const [sine, cosine] = [c.at('SINALPHA'), c.at('COSALPHA')];
  return [u * cosine - v * sine, u * sine + v * cosine];
}

export const verticalWind = (c: WrfColumn, k: number): number => (c.at('W', k) + c.at('W', k + 1)) / 2;

export const vapour2m = (c: WrfColumn): number => Math.max(c.at('Q2'), 0);
export const humidity2m = (c: WrfColumn): number =>
  Math.min(relativeHumidity(c.at('T2'), c.at('PSFC'), vapour2m(c)), 100);

/** In Pa. It is capped at saturation, as `hurs` is. */
export const vapourPressure2m = (c: WrfColumn): number =>
  vapourPressureOf(Math.min(vapour2m(c), saturationMixingRatio(c.at('T2'), c.at('PSFC'))), c.at('PSFC'));

export const columnMass = (c: WrfColumn, di: number = 0, dj: number = 0): number =>
  c.near('MU', di, dj) + c.near('MUB', di, dj);

/** The dry air in a layer, kg m-2, given the column's mass in Pa. */
export function layerMass(c: WrfColumn, mu: number, k: number): number {
  return (-(c.at('C1H', k) * mu + c.at('C2H', k)) * c.at('DNW', k)) / GRAVITY;
}

/** Needs `LAND`. Sea ice is not land. */
export const isLand = (c: WrfColumn): boolean => c.at('LAND') > 0.5;

/** The highest level that is at most `goal` above the ground, or -1. */
export function levelBelowHeight(c: WrfColumn, goal: number): number {
  let k = -1;
  while (k + 1 < c.levels && height(c, k + 1) <= goal) k++;
  return k;
}

/** The pressure at the bottom of level k. The top one is taken as far above its level as the one beneath is below it. */
export function interfacePressure(c: WrfColumn, k: number): number {
  const [lower, upper] = [pressure(c, clamp(k - 1, 0, c.levels - 2)), pressure(c, clamp(k, 1, c.levels - 1))];
  if (k === 0) return Math.max(c.at('PSFC'), lower + 1);
  return k === c.levels ? Math.max(upper - (lower - upper) / 2, 0) : (lower + upper) / 2;
}
