/** Surface exchange coefficients for momentum, heat and moisture, between the surface and one level. */
import type { ResolvedSettings } from '../settings/options.js';
import { CP_DRY, CP_VAPOUR, GRAVITY, KARMAN, VIRTUAL, VISCOSITY } from './constants.js';
import { coare } from './coare.js';
import { ecume } from './ecume.js';
import type { SeaLayer, SeaProfiles } from './sea-layer.js';
import { dyerHeat, dyerMomentum } from './similarity.js';
import { clamp } from './clamp.js';

/** One level of air over a surface. Humidities are specific. */
export interface SurfaceState {
  readonly height: number;
  readonly windSpeed: number;
  readonly temperature: number;
  readonly humidity: number;
  readonly pressure: number;
  readonly surfacePressure: number;
  readonly surfaceTemperature: number;
  readonly surfaceHumidity: number;
  readonly roughness: number;
  /** Added to the roughness of land by ARPEGE and SURFEX, for momentum alone. */
  readonly orographicRoughness: number;
  readonly sea: boolean;
}

export interface Coefficients {
  readonly momentum: number;
  readonly heat: number;
}

export interface Exchange extends Coefficients {
  readonly moisture: number;
  readonly richardson: number;
  /** The wind that the coefficients refer to, over the mean wind. COARE adds gusts, and ECUME has a least wind. */
  readonly gustFactor: number;
  /** The same scheme as Ri goes to 0 from the side that the air is on. */
  readonly neutral: Coefficients;
}

export const EXCHANGE_OPTIONS = [
  'exchange',
  'exchange_stable',
  'exchange_unstable',
  'sea_exchange',
  'sea_contrast',
  'sea_convection',
  'sea_roughness',
  'heat_roughness',
  'orographic_roughness',
  'inverse_critical_ri',
  'critical_ri_exponent',
  'heat_factor',
  'stability_floor',
  'sea_limit',
] as const;
export type ExchangeSettings = Pick<
  ResolvedSettings,
  Exclude<(typeof EXCHANGE_OPTIONS)[number], 'orographic_roughness'>
>;

/** The height, the roughness lengths for momentum and heat, and what orography adds to the first. */
interface Lengths {
  readonly z: number;
  readonly z0: number;
  readonly z0h: number;
  readonly orography: number;
}

export const LEAST_WIND = 0.1;

/**
 * The surface that temperature and humidity see. Orographic drag does not carry heat, so their profiles rest on the
 * drag without it, as in Dian (2016), figure 6.3.
 */
export const withoutOrography = (state: SurfaceState): SurfaceState => ({ ...state, orographicRoughness: 0 });

/** The air's virtual temperature when it is brought down to the surface. Fita (2024), eq. 73. */
function virtualAtSurface(state: SurfaceState): number {
  const lift = (GRAVITY * state.height) / (CP_DRY + (CP_VAPOUR - CP_DRY) * state.humidity);
  return (state.temperature + lift) * (1 + VIRTUAL * state.humidity);
}

/** Fita (2024), eq. 102. */
function bulkRichardson(state: SurfaceState): number {
  const air = virtualAtSurface(state);
  const surface = state.surfaceTemperature * (1 + VIRTUAL * state.surfaceHumidity);
  return (GRAVITY * state.height * (air - surface)) / (Math.max(state.windSpeed, LEAST_WIND) ** 2 * air);
}

/** A cubic fit in mu = ln(z0 / z0h). mu is held to a range in which every fit is positive. */
function fit(z0: number, z0h: number, [a, b, c, d]: readonly number[]): number {
  const mu = clamp(Math.log(z0 / z0h), -0.5, 6);
  return a + mu * (b + mu * (c + mu * d));
}

/** Mascart et al. (1995): the factor and the power of z / z0 in Louis's unstable function. */
const MASCART = {
  momentum: [6.8741, 2.6933, -0.3601, 0.0154],
  momentumPower: [0.5233, -0.0815, 0.0135, -0.001],
  heat: [3.2165, 4.3431, 0.536, -0.0781],
  heatPower: [0.5802, -0.1571, 0.0327, -0.0026],
};

/** Le Moigne (2007), eqs. 3.11 (with -0.2858), 3.12, 2.31 and 2.32. */
const ARPEGE = {
  momentum: [7.5, 2.39, -0.2858, 0.01074],
  momentumPower: [0.5, -0.07028, 0.01023, -0.00067],
  heat: [5, 4.513, 0.3401, -0.0533],
  heatPower: [0.5, -0.09421, 0.01463, -0.00099],
};

/** Louis's unstable function 1 - b Ri / (1 + b c sqrt(-Ri)). */
const louisUnstable = (ri: number, b: number, c: number): number => 1 - (b * ri) / (1 + b * c * Math.sqrt(-ri));

/** Louis et al. (1982); Le Moigne (2007), eqs. 1.13 and 2.17. */
function louisStable(ri: number): Coefficients {
  const root = Math.sqrt(1 + 5 * ri);
  return { momentum: 1 / (1 + (10 * ri) / root), heat: 1 / (1 + 15 * ri * root) };
}

const both = (factor: number): Coefficients => ({ momentum: factor, heat: factor });

/** Fita (2024), eqs. 70, 91 and 94. */
function atke(ri: number, floor: number): Coefficients {
  const [dissipation, limit, critical] = [5.87, 1.5, 0.25];
  const neutral = dissipation ** (-1 / 3);
  const ri0 = ((2 / Math.PI) * (limit - neutral) * critical) / neutral;
  const ri1 = ((2 / Math.PI) * 0.4) / 5;
  const mixing =
    ri < 0
      ? (2 / Math.PI) * (limit - neutral) * Math.atan(-ri / ri0) + neutral
      : Math.max(0, neutral * (1 - ri / critical));
  const prandtl = ri < 0 ? 0.8 + (2 / Math.PI) * 0.4 * Math.atan(ri / ri1) : 0.8 + 5 * ri;
  const momentum = Math.max(mixing ** 1.5 * Math.sqrt(dissipation * (1 - ri / prandtl)), floor);
  return { momentum, heat: momentum / prandtl };
}

/** Fita (2024), eq. 105. */
function lmdzStable(ri: number, scheme: string): Coefficients {
  if (scheme === 'louis79') return both(1 / (1 + 4.7 * ri) ** 2);
  if (scheme === 'li') return both(1 / (1 + 10 * ri * (1 + 8 * ri)));
  if (scheme === 'king') return both(ri < 0.125 ? (1 - ri / 0.25) ** 2 : 0.0625 * (0.25 / ri) ** 2);
  if (scheme === 'monin-obukhov') return both(Math.max(1 - 5 * ri, 0) ** 2);
  return louisStable(ri);
}

/** Fita (2024), eq. 103. King's and the Monin-Obukhov scheme have no unstable side, and take Louis's of 1982. */
function lmdzUnstable(ri: number, scheme: string, { z, z0, z0h }: Lengths, neutral: Coefficients): Coefficients {
  if (scheme === 'li') return both(Math.sqrt(1 - 18 * ri));
  if (scheme === 'louis79') {
    const momentum =
      neutral.momentum * fit(z0, z0h, MASCART.momentum) * (z / z0) ** fit(z0, z0h, MASCART.momentumPower);
    const heat =
      neutral.heat * (0.42 / KARMAN) * fit(z0, z0h, MASCART.heat) * (z / z0h) ** fit(z0, z0h, MASCART.heatPower);
    return { momentum: louisUnstable(ri, 9.4, momentum), heat: louisUnstable(ri, 9.4, heat) };
  }
  const damping = 1 + 75 * neutral.momentum * Math.sqrt(-ri * (1 + z / z0));
  return { momentum: 1 - (10 * ri) / damping, heat: 1 - (15 * ri) / damping };
}

/** The factor on neutral heat exchange over a warm sea, by Miller et al. (1992). Fita (2024), eq. 92. */
function freeConvection(ri: number, neutralDrag: number, state: SurfaceState): number {
  const speed = Math.max(state.windSpeed, LEAST_WIND);
  const warmerSea = (-ri * speed ** 2 * virtualAtSurface(state)) / (GRAVITY * state.height);
  const freeOverForced = (0.0016 * Math.cbrt(warmerSea)) / (neutralDrag * speed);
  return (1 + freeOverForced ** 1.25) ** (1 / 1.25);
}

/** LMDZ's family: Fita (2024), B.2.1. */
function lmdz(ri: number, lengths: Lengths, state: SurfaceState, settings: ExchangeSettings): Coefficients {
  const root = KARMAN / Math.log1p(lengths.z / lengths.z0);
  const neutral = { momentum: root * root, heat: (root * KARMAN) / Math.log1p(lengths.z / lengths.z0h) };
  const scheme = (ri < 0 ? settings.exchange_unstable : settings.exchange_stable) ?? settings.exchange;
  const limited = Math.min(ri, 20);
  const factor =
    scheme === 'atke'
      ? atke(limited, settings.stability_floor)
      : ri < 0
        ? lmdzUnstable(ri, scheme, lengths, neutral)
        : lmdzStable(limited, scheme);
  const convects = state.sea && ri < 0 && settings.sea_convection === 'miller';
  const forHeat = convects ? freeConvection(ri, neutral.momentum, state) : factor.heat;
  const limit = state.sea ? settings.sea_limit : Infinity;
  return {
    momentum: Math.min(neutral.momentum * Math.max(factor.momentum, settings.stability_floor), limit),
    heat: Math.min(settings.heat_factor * neutral.heat * Math.max(forHeat, settings.stability_floor), limit),
  };
}

/** What ARPEGE's stable heat function takes for Ri. Le Moigne (2007), eq. 2.6. */
function limitedRichardson(ri: number, settings: ExchangeSettings): number {
  const exponent = settings.critical_ri_exponent;
  return ri / (1 + exponent * settings.inverse_critical_ri * ri) ** (1 / exponent);
}

/** ARPEGE in both forms, and SURFEX: Le Moigne (2007). Orography adds to the roughness for momentum alone. */
function meteoFrance(ri: number, { z, z0, z0h, orography }: Lengths, settings: ExchangeSettings): Coefficients {
  const surfex = settings.exchange === 'surfex';
  const fits = surfex ? MASCART : ARPEGE;
  const effective = z0 + orography;
  // ARPEGE counts height from the roughness length and SURFEX from the ground, which fails close to it.
  const ratio = (length: number): number => (surfex ? Math.max(z / length, 2) : 1 + z / length);
  const momentum = (KARMAN / Math.log(ratio(effective))) ** 2;
  const heat = KARMAN ** 2 / (Math.log(ratio(z0h)) * Math.log(ratio(z0)));
  if (ri >= 0) {
    const limited = surfex ? ri : limitedRichardson(ri, settings);
    return { momentum: momentum * louisStable(ri).momentum, heat: heat * louisStable(limited).heat };
  }

  // Eqs. 1.21 and 1.22 fit to the roughness without orography; eqs. 3.9, 3.10, 1.35 and 1.36 to the whole.
  const fitted = settings.exchange === 'arpege-ls' ? z0 : effective;
  const power = fit(fitted, z0h, fits.momentumPower);
  const forMomentum = fit(fitted, z0h, fits.momentum) * ratio(fitted) ** (power - 0.5) * Math.sqrt(ratio(effective));
  const forHeat = fit(z0, z0h, fits.heat) * ratio(z0h) ** fit(z0, z0h, fits.heatPower);
  return {
    momentum: momentum * louisUnstable(ri, 10, momentum * forMomentum),
    heat: heat * louisUnstable(ri, 15, heat * forHeat),
  };
}

/** Charnock's relation with the smooth-flow term, from the friction velocity. */
export function seaRoughness(friction: number): number {
  return (0.018 * friction * friction) / GRAVITY + (0.11 * VISCOSITY) / friction;
}

/** The air's temperature when it is brought down to the sea, less the sea's. */
const seaContrast = (state: SurfaceState): number =>
  state.temperature + (GRAVITY * state.height) / CP_DRY - state.surfaceTemperature;

/** Large and Yeager's or Smith's bulk formula, in the one pass that is LMDZ's default. Fita (2024), eqs. 74 to 86. */
function seaBulk(state: SurfaceState, settings: ExchangeSettings): Omit<Exchange, 'richardson'> {
  const smith = settings.sea_exchange === 'smith';
  const speed = Math.max(state.windSpeed, 0.5);
  const largeYeager = (wind: number): number => 2.7e-3 / wind + 1.42e-4 + 7.64e-5 * wind;
  const logLaw = (z0: number): number => (KARMAN / Math.log(10 / z0)) ** 2;
  const warmer = settings.sea_contrast === 'actual' ? state.temperature - state.surfaceTemperature : seaContrast(state);
  const stanton = warmer > 0 ? 0.018 : 0.0327;
  const first = smith ? logLaw(1e-4) : largeYeager(speed);
  const friction = speed * Math.sqrt(first);
  const zeta = clamp(
    (state.height * KARMAN * GRAVITY * warmer * stanton) / (friction ** 2 * state.temperature),
    -10,
    10,
  );
  const shift = (scale: number, psi: number): number =>
    Math.max(1 + (scale / KARMAN) * (Math.log(state.height / 10) - psi), 0.1);
  const neutralWind = Math.max(speed / shift(Math.sqrt(first), dyerMomentum(zeta)), 0.5);
  const drag = smith ? logLaw(seaRoughness(friction)) : largeYeager(neutralWind);
  const atHeight = (stability: number): Coefficients => {
    const forMomentum = shift(Math.sqrt(drag), dyerMomentum(stability));
    const heat = smith ? 1e-3 : stanton * Math.sqrt(drag);
    return { momentum: drag / forMomentum ** 2, heat: heat / (forMomentum * shift(stanton, dyerHeat(stability))) };
  };
  const dalton = 0.0346;
  const own = atHeight(zeta);
  const moisture = (dalton * Math.sqrt(own.momentum)) / shift(dalton, dyerHeat(zeta));
  return { ...own, moisture, gustFactor: 1, neutral: atHeight(0) };
}

/** The coefficients of an algorithm that solves for the profiles over the sea. */
function seaIterated(state: SurfaceState, algorithm: (layer: SeaLayer) => SeaProfiles): Omit<Exchange, 'richardson'> {
  const windSpeed = Math.max(state.windSpeed, LEAST_WIND);
  const { speed, momentum, heat, moisture, neutralMomentum, neutralHeat } = algorithm({
    height: state.height,
    windSpeed,
    temperature: state.temperature,
    humidity: state.humidity,
    warmer: seaContrast(state),
    moister: state.humidity - state.surfaceHumidity,
  });
  return {
    momentum: (KARMAN / momentum) ** 2,
    heat: KARMAN ** 2 / (momentum * heat),
    moisture: KARMAN ** 2 / (momentum * moisture),
    gustFactor: speed / windSpeed,
    neutral: { momentum: (KARMAN / neutralMomentum) ** 2, heat: KARMAN ** 2 / (neutralMomentum * neutralHeat) },
  };
}

export const isLmdz = (scheme: string): boolean => !['arpege', 'arpege-ls', 'surfex'].includes(scheme);

export function exchange(state: SurfaceState, settings: ExchangeSettings): Exchange {
  const richardson = bulkRichardson(state);
  if (state.sea && settings.sea_exchange === 'coare') return { richardson, ...seaIterated(state, coare) };
  if (state.sea && settings.sea_exchange === 'ecume') return { richardson, ...seaIterated(state, ecume) };
  if (state.sea && settings.sea_exchange !== 'same') {
    return { richardson, ...seaBulk(state, settings) };
  }
  const scheme = (ri: number, lengths: Lengths): Coefficients =>
    isLmdz(settings.exchange) ? lmdz(ri, lengths, state, settings) : meteoFrance(ri, lengths, settings);
  let lengths: Lengths = {
    z: state.height,
    z0: state.roughness,
    z0h: settings.heat_roughness * state.roughness,
    orography: state.sea ? 0 : state.orographicRoughness,
  };
  // Fita (2024), eq. 97. A pass leaves 2 / ln(z / z0) of the error, about a quarter in a gale.
  for (let pass = 0; pass < 10 && state.sea && settings.sea_roughness === 'iterate'; pass++) {
    const drag = scheme(richardson, lengths).momentum;
    const friction = Math.sqrt(drag) * Math.max(state.windSpeed, LEAST_WIND);
    const bounded = (length: number): number => clamp(length, 1.5e-5, 0.1);
    lengths = { ...lengths, z0: bounded(seaRoughness(friction)), z0h: bounded((0.4 * VISCOSITY) / friction) };
  }
  // ATKE's heat function is 1.25 at Ri = 0, so paired with another scheme it has two neutral values.
  const neutral = scheme(richardson < 0 ? -1e-20 : 0, lengths);
  const own = scheme(richardson, lengths);
  return { richardson, ...own, moisture: own.heat, gustFactor: 1, neutral };
}

/** As they are reported: a flux is the coefficient times density, the mean wind and the difference across the layer. */
export function reported(found: Exchange): Record<'cdx' | 'chx' | 'cex' | 'rib', number> {
  return {
    cdx: found.momentum * found.gustFactor,
    chx: found.heat * found.gustFactor,
    cex: found.moisture * found.gustFactor,
    rib: found.richardson,
  };
}
