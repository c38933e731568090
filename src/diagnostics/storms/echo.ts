/** The radar echo of a model level: Rayleigh scattering by spheres with exponential sizes (Stoelinga 2005). */
import { FREEZING } from '../../physics/constants.js';
import { airDensity } from '../../physics/thermodynamics.js';
import { clamp } from '../../physics/clamp.js';
import type { ResolvedSettings } from '../../settings/options.js';
import {
  type Particles,
  SINGLE_MOMENT_NAMES,
  type SizeDistributions,
  sizeDistributionsOf,
} from '../../wrf/fields/storm-schemes.js';
import { microphysicsOf } from '../../wrf/fields/schemes.js';
import { MOIST_AIR } from '../column/atmosphere.js';
import { keepsAllFrozenAsIce, speciesNeeds } from '../column/species.js';
import { type Context, Unavailable } from '../framework/context.js';
import type { Need, WrfColumn, WrfKernel } from '../framework/reads.js';
import { airAt } from '../levels/moist-air.js';

/** NCL's: those of MM5's Reisner 2 scheme. Hail is not counted. */
const STOELINGA: SizeDistributions = {
  rain: { intercept: 8e6, density: 1000 },
  snow: { intercept: 2e7, density: 100 },
  graupel: { intercept: 4e6, density: 400 },
  hail: { intercept: 4e6, density: 400 },
};

/** Thompson et al. (2004). The intercepts of rain and graupel follow from their amounts. */
const VARIABLE: SizeDistributions = { ...STOELINGA, snow: { intercept: 2e6, density: 100 }, mostSnowIntercept: 2e8 };

/** How well ice reflects, relative to the same mass of water: Stoelinga's value, and that of WRF's own radar code. */
const ICE_FACTOR = { stoelinga: 0.224, wrf: 0.176 / 0.93 / 0.9 ** 2 } as const;

/** The floor of a computed echo, which is -30 dBZ. */
const FAINTEST = 1e-3;
/** Smaller mixing ratios stay below that floor, whatever the air is like. */
const CLEAR = 1e-9;

interface Radar {
  readonly method: NonNullable<ResolvedSettings['reflectivity']>;
  readonly sizes: SizeDistributions;
  readonly iceFactor: number;
  readonly brightBand: boolean;
  /** The microphysics has no snow of its own, so rain below 0 C is snow. */
  readonly rainFreezes: boolean;
}

/** The sixth moment of the sizes, mm6 m-3, for `content` kg m-3. */
function sixthMoment(content: number, { intercept, density }: Particles): number {
  return (720e18 * (content / (Math.PI * density)) ** 1.75) / intercept ** 0.75;
}

function computedEcho(c: WrfColumn, k: number, radar: Radar): number {
  const amount = (field: 'QRAIN' | 'QSNOW' | 'QGRAUP' | 'QHAIL'): number => Math.max(c.at(field, k), 0);
  const graupelAmount = amount('QGRAUP');
  const hailAmount = radar.method === 'microphysics' ? amount('QHAIL') : 0;
  if (Math.max(amount('QRAIN'), amount('QSNOW'), graupelAmount, hailAmount) < CLEAR) return FAINTEST;

  const { pressure, temperature, mixingRatio } = airAt(c, k);
  // WRF's own schemes take the dry air's density, and NCL the moist air's.
  const density =
    airDensity(pressure, temperature, mixingRatio) / (radar.method === 'microphysics' ? 1 + mixingRatio : 1);
  if (radar.brightBand || radar.rainFreezes) c.tie(temperature - FREEZING, 1e-3);
  const frozen = radar.rainFreezes && temperature < FREEZING;
  const rainAmount = frozen ? 0 : amount('QRAIN');
  const snowAmount = frozen ? amount('QRAIN') : amount('QSNOW');

  let { rain, snow, graupel } = radar.sizes;
  if (radar.sizes.mostSnowIntercept) {
    const growth = Math.exp(0.12 * Math.max(FREEZING - temperature, 0.001));
    snow = { density: snow.density, intercept: Math.min(snow.intercept * growth, radar.sizes.mostSnowIntercept) };
  }
  if (radar.method === 'variable') {
    const drizzle = (1 + Math.tanh((1e-4 - rainAmount) / 2.5e-5)) / 2;
    rain = { density: rain.density, intercept: 8e6 + (1e10 - 8e6) * drizzle };
    const intercept = 2.38 * ((Math.PI * graupel.density) / (density * graupelAmount)) ** 0.92;
    graupel = { density: graupel.density, intercept: clamp(intercept, 1e4, 5e7) };
  }

  const ice = (mass: number, particles: Particles): number =>
    sixthMoment(density * mass, particles) * (particles.density / 1000) ** 2;
  const allIce = ice(snowAmount, snow) + ice(graupelAmount, graupel) + ice(hailAmount, radar.sizes.hail);
  const factor = radar.brightBand && temperature > FREEZING ? 1 : radar.iceFactor;
  return Math.max(sixthMoment(density * rainAmount, rain) + factor * allIce, FAINTEST);
}

/** WRF leaves `REFL_10CM` at zero where it has not computed it, as in the grid's outermost cells. */
function storedEcho(c: WrfColumn, k: number): number {
  const stored = c.at('REFL_10CM', k);
  return stored === 0 ? NaN : 10 ** (stored / 10);
}

/** What a kernel that includes storms/echo is given. */
export interface Echo {
  readonly constants: NonNullable<WrfKernel['constants']>;
  readonly needs: readonly Need[];
  /** The equivalent reflectivity factor of level k, mm6 m-3. NaN if it is not known. */
  at(c: WrfColumn, k: number): number;
}

function sizesFor(context: Context, method: Radar['method']): SizeDistributions {
  if (method !== 'microphysics') return method === 'variable' ? VARIABLE : STOELINGA;
  const sizes = sizeDistributionsOf(context.store.attributes);
  if (!sizes) {
    const instead = context.has('REFL_10CM') ? 'wrf' : 'stoelinga';
    throw new Unavailable(`reflectivity=microphysics knows only ${SINGLE_MOMENT_NAMES}; set reflectivity=${instead}`);
  }
  if (sizes.caveat) context.note(sizes.caveat);
  return sizes;
}

function computedNeeds(context: Context, method: Radar['method']): Need[] {
  const countsHail = method === 'microphysics';
  if (!countsHail && context.has('QHAIL')) context.note('QHAIL is not counted, as in NCL');
  return [
    ...MOIST_AIR,
    ...speciesNeeds(context, ['QRAIN', 'QSNOW', 'QGRAUP', ...(countsHail ? (['QHAIL'] as const) : [])]),
  ];
}

function constantsOf({ method, sizes, iceFactor, brightBand, rainFreezes }: Radar): Echo['constants'] {
  const species = [sizes.rain, sizes.snow, sizes.graupel, sizes.hail];
  return {
    reflectivity: method,
    intercepts: species.map(({ intercept }) => intercept),
    densities: species.map(({ density }) => density),
    mostSnowIntercept: sizes.mostSnowIntercept ?? 0,
    iceFactor,
    brightBand,
    rainFreezes,
  };
}

/** For a kernel that includes storms/echo but does not call it. */
export const NO_ECHO: Echo = {
  constants: constantsOf({ method: 'wrf', sizes: STOELINGA, iceFactor: 1, brightBand: false, rainFreezes: false }),
  needs: [],
  at: () => NaN,
};

/** The sizes of free ice are not those of any species here, so only the microphysics knows its echo. */
export function echoMethod(context: Context): Radar['method'] {
  const usual = keepsAllFrozenAsIce(context) ? 'wrf' : 'stoelinga';
  const method = context.option('reflectivity', usual) ?? usual;
  if (context.settings.reflectivity || method !== 'wrf' || context.has('REFL_10CM')) return method;
  throw new Unavailable(
    `${microphysicsOf(context.store.attributes)} keeps its snow and graupel in QICE, whose echo is known only from REFL_10CM; reflectivity=stoelinga gives that of the rain alone`,
    context.filling('REFL_10CM').is === 'false' ? [] : ['REFL_10CM'],
  );
}

export function echoOf(context: Context): Echo {
  const method = echoMethod(context);
  if (method === 'wrf') return { ...NO_ECHO, needs: ['REFL_10CM'], at: storedEcho };
  const radar: Radar = {
    method,
    sizes: sizesFor(context, method),
    iceFactor: method === 'microphysics' ? ICE_FACTOR.wrf : ICE_FACTOR.stoelinga,
    brightBand: context.option('bright_band') === 'on',
    rainFreezes: !context.has('QSNOW'),
  };
  const needs = computedNeeds(context, method);
  if (radar.rainFreezes) context.note('rain below 0 C counts as snow');
  if (radar.rainFreezes && context.has('QICE')) context.note('snow that the microphysics keeps in QICE gives no echo');
  return { constants: constantsOf(radar), needs, at: (c, k) => computedEcho(c, k, radar) };
}
