/** A pseudoadiabatic parcel, after Bolton (1980). */
import { EPSILON, FREEZING, NEARLY_SATURATED, REFERENCE_PRESSURE } from './constants.js';
import { clamp, mixingRatioOf } from './thermodynamics.js';

export interface Air {
  readonly pressure: number;
  readonly temperature: number;
  readonly mixingRatio: number;
}

/** Bolton's eq. 10, with the constants of WRF's AFWA diagnostics. */
export function parcelSaturation(temperature: number, pressure: number): number {
  return mixingRatioOf(612.2 * Math.exp((17.67 * (temperature - FREEZING)) / (temperature - 29.66)), pressure);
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

/** The logarithm of equivalent potential temperature, Bolton's eq. 43. `exponent` is Rd / cp. */
export function logThetaE(
  { pressure, temperature, mixingRatio: r }: Air,
  condensation: number,
  exponent: number,
): number {
  const dry = Math.log(temperature) + exponent * (1 - 0.28 * r) * Math.log(REFERENCE_PRESSURE / pressure);
  return dry + (3376 / condensation - 2.54) * r * (1 + 0.81 * r);
}

/** The temperature of saturated air with a given `logThetaE`: Newton's method with a numerical slope, from a guess. */
export function moistAdiabat(target: number, pressure: number, guess: number, exponent: number): number {
  const excess = (temperature: number): number =>
    logThetaE({ pressure, temperature, mixingRatio: parcelSaturation(temperature, pressure) }, temperature, exponent) -
    target;
  let temperature = guess;
  for (let pass = 0, step = Infinity; pass < 50 && Math.abs(step) > 1e-4; pass++) {
    const here = excess(temperature);
    step = clamp((here * 1e-4) / (excess(temperature + 1e-4) - here), -10, 10);
    temperature = Math.max(temperature - step, 40);
  }
  return temperature;
}
