/** A pseudoadiabatic parcel, after Bolton (1980). */
import { EPSILON, FREEZING, NEARLY_SATURATED, REFERENCE_PRESSURE } from './constants.js';
import { mixingRatioOf } from './thermodynamics.js';
import { clamp } from './clamp.js';

export interface Air {
  readonly pressure: number;
  readonly temperature: number;
  readonly mixingRatio: number;
}

const SATURATION_RATE = 17.67;
const SATURATION_POLE = 29.66;

/** Bolton's eq. 10, with the constants of WRF's AFWA diagnostics. */
export function parcelSaturation(temperature: number, pressure: number): number {
  const exponent = (SATURATION_RATE * (temperature - FREEZING)) / (temperature - SATURATION_POLE);
  return mixingRatioOf(612.2 * Math.exp(exponent), pressure);
}

/** Bolton's eq. 22, from relative humidity as a fraction. Saturated air condenses where it is, without round-off. */
export function condensationTemperature(temperature: number, humidity: number): number {
  if (humidity >= NEARLY_SATURATED) return temperature;
  return 1 / (1 / (temperature - 55) - Math.log(Math.max(humidity, 1e-6)) / 2840) + 55;
}

/** Vapour pressure over its saturation value. */
export function saturationRatio({ pressure, temperature, mixingRatio }: Air): number {
  const saturated = parcelSaturation(temperature, pressure);
  return (mixingRatio * (EPSILON + saturated)) / (saturated * (EPSILON + mixingRatio));
}

/** How far air has risen from 1000 hPa, as the logarithm of pressure. */
export const liftOf = (pressure: number): number => Math.log(REFERENCE_PRESSURE / pressure);

/** Bolton's eq. 43, as its logarithm. `r` is the mixing ratio. */
function boltonsLog(temperature: number, lift: number, r: number, condensation: number, exponent: number): number {
  const dry = Math.log(temperature) + exponent * (1 - 0.28 * r) * lift;
  return dry + (3376 / condensation - 2.54) * r * (1 + 0.81 * r);
}

/** The logarithm of equivalent potential temperature. `exponent` is Rd / cp. */
export function logThetaE({ pressure, temperature, mixingRatio }: Air, condensation: number, exponent: number): number {
  return boltonsLog(temperature, liftOf(pressure), mixingRatio, condensation, exponent);
}

/** How `logThetaE` of saturated air rises with its temperature, at one pressure. */
function saturatedSlope(temperature: number, lift: number, r: number, exponent: number): number {
  const distance = temperature - SATURATION_POLE;
  const moistening = (r * (1 + r / EPSILON) * SATURATION_RATE * (FREEZING - SATURATION_POLE)) / (distance * distance);
  const byMoisture = (3376 / temperature - 2.54) * (1 + 1.62 * r) - 0.28 * exponent * lift;
  const byWarmth = (1 - (3376 * r * (1 + 0.81 * r)) / temperature) / temperature;
  return byWarmth + byMoisture * moistening;
}

/** Newton's method leaves an error under 0.03 times its last step squared, so this leaves under 3e-5 K. */
const LAST_STEP = 0.03;

/**
 * The temperature of saturated air with a given `logThetaE`, by Newton's method from a guess. `lift` is that of the
 * pressure, for a caller who has it.
 */
export function moistAdiabat(
  target: number,
  pressure: number,
  guess: number,
  exponent: number,
  lift: number = liftOf(pressure),
): number {
  let temperature = Math.max(guess, 40);
  for (let pass = 0, step = Infinity; pass < 50 && Math.abs(step) > LAST_STEP; pass++) {
    const r = parcelSaturation(temperature, pressure);
    const excess = boltonsLog(temperature, lift, r, temperature, exponent) - target;
    step = clamp(excess / saturatedSlope(temperature, lift, r, exponent), -10, 10);
    temperature = Math.max(temperature - step, 40);
  }
  return temperature;
}
