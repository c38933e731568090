/** Temperatures that follow from the pressure, temperature and vapour of a point. Equations are Bolton's (1980). */
import { EPSILON, FREEZING, GRAVITY, POISSON, REFERENCE_PRESSURE } from '../../physics/constants.js';
import type { Air } from '../../physics/parcel.js';
import { airDensity, exner, mix, mixingRatioOf, virtualTemperature } from '../../physics/thermodynamics.js';
import * as air from '../column/atmosphere.js';
import { anchor, type Bracket } from '../column/interpolation.js';
import type { WrfColumn } from '../framework/reads.js';

/** Air with less vapour than this has no dew point. */
const DRIEST = 1e-15;

export function airAt(c: WrfColumn, k: number): Air {
  return { pressure: air.pressure(c, k), temperature: air.temperature(c, k), mixingRatio: air.vapour(c, k) };
}

function screenAir(c: WrfColumn): Air {
  return { pressure: anchor(c, 'PSFC'), temperature: anchor(c, 'T2'), mixingRatio: Math.max(anchor(c, 'Q2'), 0) };
}

/** Eq. 16, in hPa. */
function vapourPressure({ pressure, mixingRatio }: Air): number {
  const r = Math.max(mixingRatio, DRIEST);
  return (r * pressure) / (100 * (EPSILON + r));
}

/** Eq. 43, for air that condenses at a given temperature. The exponent is NCL's, with WRF's Rd / cp. */
function thetaEFrom({ pressure, temperature, mixingRatio: r }: Air, condensation: number): number {
  const dry = temperature * (REFERENCE_PRESSURE / pressure) ** (POISSON * (1 - 0.279 * r));
  return dry * Math.exp((3376 / condensation - 2.54) * r * (1 + 0.81 * r));
}

/** With the condensation temperature of eq. 21. */
export function thetaE(point: Air): number {
  const condensation = 2840 / (3.5 * Math.log(point.temperature) - Math.log(vapourPressure(point)) - 4.805) + 55;
  return thetaEFrom(point, condensation);
}

/** Of air that eq. 10 saturates. */
export function saturatedThetaE(temperature: number, pressure: number): number {
  const saturation = 611.2 * Math.exp((17.67 * (temperature - FREEZING)) / (temperature - 29.65));
  return thetaEFrom({ pressure, temperature, mixingRatio: mixingRatioOf(saturation, pressure) }, temperature);
}

/** Eq. 11. Dry air has none. */
function dewPointOf(point: Air): number {
  const logarithm = Math.log(vapourPressure(point));
  return point.mixingRatio > DRIEST ? (243.5 * logarithm - 440.8) / (19.48 - logarithm) + FREEZING : NaN;
}

/** The temperature, at the air's own pressure, of the pseudoadiabat that it would rise along. By bisection. */
function wetBulb(point: Air): number {
  const goal = thetaE(point);
  let low = point.temperature - 80;
  let high = point.temperature + 20;
  while (high - low > 1e-5) {
    const middle = (low + high) / 2;
    if (saturatedThetaE(middle, point.pressure) > goal) high = middle;
    else low = middle;
  }
  return Number.isNaN(goal) ? NaN : (low + high) / 2;
}

/** By the names of their outputs. */
export const OF_MOIST_AIR: Readonly<Record<string, (point: Air) => number>> = {
  thetae: thetaE,
  td: dewPointOf,
  twb: wetBulb,
  tv: ({ temperature, mixingRatio }) => virtualTemperature(temperature, mixingRatio),
};

const MOIST_OUTPUTS = Object.entries(OF_MOIST_AIR);

/** The rate of change of pressure in a hydrostatic column, for air that rises at `upward`. */
export function omega({ pressure, temperature, mixingRatio }: Air, upward: number): number {
  return -GRAVITY * airDensity(pressure, temperature, mixingRatio) * upward;
}

/** Each is computed at the bracket's two ends, and then interpolated. */
export function putMoistAir(c: WrfColumn, { lower, upper, anchored }: Bracket, weight: number): void {
  if (c.wants('theta')) {
    const below = anchored ? anchor(c, 'T2') / exner(anchor(c, 'PSFC')) : air.theta(c, lower);
    c.put('theta', mix(below, air.theta(c, upper), weight));
  }
  for (const [output, of] of MOIST_OUTPUTS) {
    if (c.wants(output)) c.put(output, mix(of(anchored ? screenAir(c) : airAt(c, lower)), of(airAt(c, upper)), weight));
  }
}

export function putOmega(c: WrfColumn, { lower, upper, anchored }: Bracket, weight: number): void {
  if (!c.wants('wap')) return;
  const below = omega(airAt(c, lower), anchored ? c.at('W', 0) : air.verticalWind(c, lower));
  c.put('wap', mix(below, omega(airAt(c, upper), air.verticalWind(c, upper)), weight));
}
