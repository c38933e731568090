/** Moist air, in SI units. Humidity is a mixing ratio unless its name says specific. */
import {
  EPSILON,
  FREEZING,
  LEAST_VAPOUR,
  MAGNUS_A,
  MAGNUS_B,
  MAGNUS_C,
  POISSON,
  R_DRY,
  REFERENCE_PRESSURE,
} from './constants.js';

export const mix = (from: number, to: number, weight: number): number => from + (to - from) * weight;

/** (p / 1000 hPa) ^ (Rd / cp). V8 takes longer over a power than over its logarithm and exponential. */
export const exner = (pressure: number): number => Math.exp(POISSON * Math.log(pressure / REFERENCE_PRESSURE));
export const specificHumidity = (mixingRatio: number): number => mixingRatio / (1 + mixingRatio);

export function virtualTemperature(temperature: number, mixingRatio: number): number {
  return (temperature * (1 + mixingRatio / EPSILON)) / (1 + mixingRatio);
}

export function airDensity(pressure: number, temperature: number, mixingRatio: number): number {
  return pressure / (R_DRY * virtualTemperature(temperature, mixingRatio));
}

/** Over water. Fita et al. (2019), eq. 3. */
export function saturationPressure(temperature: number): number {
  const celsius = temperature - FREEZING;
  return MAGNUS_A * Math.exp((MAGNUS_B * celsius) / (celsius + MAGNUS_C));
}

/** Vapour is held to half of the total pressure, which only matters where water would boil. */
export function mixingRatioOf(vapourPressure: number, pressure: number): number {
  const vapour = Math.min(vapourPressure, pressure / 2);
  return (EPSILON * vapour) / (pressure - vapour);
}

/** Fita et al. (2019), eq. 4. */
export function saturationMixingRatio(temperature: number, pressure: number): number {
  return mixingRatioOf(saturationPressure(temperature), pressure);
}

/** In %, not capped. Fita et al. (2019), eq. 5, without its factor 1000. */
export function relativeHumidity(temperature: number, pressure: number, mixingRatio: number): number {
  return (100 * mixingRatio) / saturationMixingRatio(temperature, pressure);
}

export const vapourPressureOf = (mixingRatio: number, pressure: number): number =>
  (mixingRatio * pressure) / (EPSILON + mixingRatio);

/** Where `saturationPressure` equals the vapour pressure. Air with no more than `LEAST_VAPOUR` gets the dew point of that. */
export function dewPoint(vapourPressure: number): number {
  const gamma = Math.log(Math.max(vapourPressure, LEAST_VAPOUR) / MAGNUS_A);
  return (MAGNUS_C * gamma) / (MAGNUS_B - gamma) + FREEZING;
}

/**
 * From relative humidity in %. Stull (2011), a fit for -20 to 50 C and 5 to 99 % at sea-level pressure. It overshoots
 * near saturation and in cold dry air, so it is held to the air temperature.
 */
export function wetBulb(temperature: number, humidity: number): number {
  const celsius = temperature - FREEZING;
  const fit =
    celsius * Math.atan(0.151977 * Math.sqrt(humidity + 8.313659)) +
    Math.atan(celsius + humidity) -
    Math.atan(humidity - 1.676331) +
    0.00391838 * humidity ** 1.5 * Math.atan(0.023101 * humidity) -
    4.686035;
  return Math.min(fit, celsius) + FREEZING;
}
