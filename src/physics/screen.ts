/** Screen-level values by interpolation between the surface and the lowest level. Equations are Dian's (2016). */
import type { ResolvedSettings } from '../settings/options.js';
import { CP_DRY, CP_VAPOUR, GRAVITY, KARMAN, R_DRY, VIRTUAL } from './constants.js';
import {
  type Exchange,
  exchange,
  type ExchangeSettings,
  LEAST_WIND,
  type SurfaceState,
  withoutOrography,
} from './exchange.js';
import { mix, relativeHumidity } from './thermodynamics.js';
import { clamp } from './clamp.js';

type WeightSettings = Pick<ResolvedSettings, 'screen' | 'screen_a' | 'screen_ak'>;
export type ScreenSettings = ExchangeSettings &
  WeightSettings &
  Pick<ResolvedSettings, 'screen_height' | 'wind_height'>;

/** Values at a height above the lowest level are NaN. */
export interface ScreenValues {
  readonly temperature: number;
  /** Specific. */
  readonly humidity: number;
  readonly windSpeed: number;
}

/** A profile between the surface and the lowest level: b and its neutral value, eq. 2.5. */
export interface ScreenProfile {
  readonly b: number;
  readonly neutral: number;
}

/** ln(1 + r (e^x - 1)), which stays finite however large x is. */
function logBlend(r: number, x: number): number {
  if (r <= 0) return 0;
  return x > 20 ? x + Math.log(r + (1 - r) * Math.exp(-x)) : Math.log1p(r * Math.expm1(x));
}

/** Eq. 2.12 in stable air, and Geleyn's (1988) unstable form. `r` is z over the height of the lowest level. */
export function geleynWeight(r: number, { b, neutral }: ScreenProfile): number {
  return (logBlend(r, neutral) + (b > neutral ? r * (b - neutral) : -logBlend(r, neutral - b))) / b;
}

/** The weight of the lowest level for heat and moisture. `zeta` is the height of the lowest level over L. */
export function heatWeight(r: number, profile: ScreenProfile, zeta: number, settings: WeightSettings): number {
  const { b, neutral } = profile;
  const excess = b - neutral;
  const geleyn = geleynWeight(r, profile);
  if (excess <= 0 || settings.screen === 'geleyn') return geleyn;
  if (settings.screen === 'dian') {
    // Eq. 3.2, with x = zL / (L / a + z0H).
    const scaled = settings.screen_a * Math.max(zeta, 0);
    const x = scaled / (1 + scaled / Math.expm1(neutral));
    return x < 1e-7 ? geleyn : (logBlend(r, neutral) + (excess * Math.log1p(r * x)) / Math.log1p(x)) / b;
  }
  const kullmann = (logBlend(r, neutral) + settings.screen_ak * logBlend(r, excess / settings.screen_ak)) / b;
  if (settings.screen === 'kullmann') return kullmann;
  // Eqs. 2.16 to 2.19.
  const sigma = clamp((excess - 400) / 400, 0, 1);
  return mix(kullmann, geleyn, sigma * sigma * (3 - 2 * sigma));
}

function windProfile({ momentum, neutral }: Exchange): ScreenProfile {
  return { b: KARMAN / Math.sqrt(momentum), neutral: KARMAN / Math.sqrt(neutral.momentum) };
}

function heatProfile({ momentum, heat, neutral }: Exchange): ScreenProfile {
  return { b: (KARMAN * Math.sqrt(momentum)) / heat, neutral: (KARMAN * Math.sqrt(neutral.momentum)) / neutral.heat };
}

export function screenValues(state: SurfaceState, settings: ScreenSettings): ScreenValues {
  const whole = exchange(state, settings);
  const local = state.orographicRoughness > 0 ? exchange(withoutOrography(state), settings) : whole;
  const heat = heatProfile(local);
  const capacity = (humidity: number): number => CP_DRY + (CP_VAPOUR - CP_DRY) * humidity;
  const surfaceEnergy = capacity(state.surfaceHumidity) * state.surfaceTemperature;
  const rise = capacity(state.humidity) * state.temperature + GRAVITY * state.height - surfaceEnergy;
  // Eq. 3.3.
  const speed = local.gustFactor * Math.max(state.windSpeed, LEAST_WIND);
  const zeta = (state.height * GRAVITY * windProfile(local).b ** 2 * rise) / (heat.b * surfaceEnergy * speed ** 2);
  const share = (height: number): number => (height <= state.height ? height / state.height : NaN);
  const weight = heatWeight(share(settings.screen_height), heat, zeta, settings);
  const humidity = mix(state.surfaceHumidity, state.humidity, weight);
  return {
    temperature: (surfaceEnergy + weight * rise - GRAVITY * settings.screen_height) / capacity(humidity),
    humidity,
    windSpeed: state.windSpeed * geleynWeight(share(settings.wind_height), windProfile(whole)),
  };
}

/** Hydrostatic, from the lowest level's virtual temperature. Fita (2024), eq. 27. */
export function pressureAt(height: number, state: SurfaceState): number {
  return (
    state.surfacePressure * Math.exp((-GRAVITY * height) / (R_DRY * state.temperature * (1 + VIRTUAL * state.humidity)))
  );
}

/** In %, capped at 100, of values at that height. */
export function screenRelativeHumidity(
  { temperature, humidity }: ScreenValues,
  height: number,
  state: SurfaceState,
): number {
  return Math.min(relativeHumidity(temperature, pressureAt(height, state), humidity / (1 - humidity)), 100);
}
