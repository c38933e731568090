/** Screen-level values by Hess et al. (1995). Equations are Fita's (2024). */
import type { ResolvedSettings } from '../settings/options.js';
import { GRAVITY, KARMAN, POISSON } from './constants.js';
import {
  type Coefficients,
  exchange,
  type ExchangeSettings,
  LEAST_WIND,
  type SurfaceState,
  withoutOrography,
} from './exchange.js';
import { pressureAt, type ScreenValues } from './screen.js';
import { dyerHeat, dyerMomentum } from './similarity.js';
import { saturationMixingRatio, specificHumidity } from './thermodynamics.js';
import { clamp } from './clamp.js';

export type HessSettings = ExchangeSettings & Pick<ResolvedSettings, 'iterations' | 'screen_height' | 'wind_height'>;

const between = (value: number, a: number, b: number): number => clamp(value, Math.min(a, b), Math.max(a, b));

function valuesAt(height: number, state: SurfaceState, settings: HessSettings, given?: Coefficients): ScreenValues {
  if (height > state.height) return { temperature: NaN, humidity: NaN, windSpeed: NaN };
  const lowest = given ?? exchange(state, settings);
  const { roughness, surfaceTemperature, surfaceHumidity } = state;
  const speed = Math.max(state.windSpeed, LEAST_WIND);
  const theta = state.temperature * (state.surfacePressure / state.pressure) ** POISSON;
  const pressure = pressureAt(height, state);
  // Eq. 66: each scale is a difference across the layer times `transfer`.
  const friction = Math.sqrt(lowest.momentum) * speed;
  const transfer = lowest.heat / Math.sqrt(lowest.momentum);
  const inverseLength = (KARMAN * GRAVITY * transfer * (theta - surfaceTemperature)) / (friction ** 2 * theta);

  /** From the wind at the height, and the share of the layer's scalar differences that lies below it. Eq. 36. */
  const bounded = (wind: number, share: number): ScreenValues => {
    const potential = surfaceTemperature + share * (theta - surfaceTemperature);
    return {
      windSpeed: clamp(wind, 0, state.windSpeed),
      temperature: between(
        potential * (pressure / state.surfacePressure) ** POISSON,
        surfaceTemperature,
        state.temperature,
      ),
      humidity: between(surfaceHumidity + share * (state.humidity - surfaceHumidity), surfaceHumidity, state.humidity),
    };
  };

  // The first guess, eqs. 107 and 108.
  const stable = inverseLength >= 0;
  const applies = stable ? speed > 1.5 && inverseLength >= 1 && roughness <= 1 : speed > 5 && inverseLength <= -1 / 50;
  const integral = (psi: (zeta: number) => number): number => {
    const correction = psi(roughness * inverseLength) - psi(height * inverseLength);
    return (Math.log1p(height / roughness) + (stable ? Math.min(correction, 5) : correction)) / KARMAN;
  };
  const fixedShare = stable ? 0.1 : 0.5;
  let values = applies
    ? bounded(friction * integral(dyerMomentum), transfer * integral(dyerHeat))
    : bounded(fixedShare * speed, fixedShare);

  // The corrector, eq. 109.
  for (let pass = 0; pass < settings.iterations; pass++) {
    const { momentum, heat } = exchange({ ...state, ...values, height: Math.max(height, 1e-3), pressure }, settings);
    values = bounded(friction / Math.sqrt(momentum), (transfer * Math.sqrt(momentum)) / heat);
  }
  // Neither the fixed shares nor a capped coefficient lead to the surface's own values.
  if (height === 0) values = bounded(0, 0);
  // Eq. 33.
  const saturated = specificHumidity(saturationMixingRatio(values.temperature, pressure));
  return { ...values, humidity: Math.min(values.humidity, saturated) };
}

/** `given` are a model's own coefficients between the surface and the lowest level, in place of the scheme's. */
export function hessValues(state: SurfaceState, settings: HessSettings, given?: Coefficients): ScreenValues {
  return {
    ...valuesAt(settings.screen_height, withoutOrography(state), settings, given),
    windSpeed: valuesAt(settings.wind_height, state, settings, given).windSpeed,
  };
}
