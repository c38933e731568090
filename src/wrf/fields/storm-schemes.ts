/** What the run's microphysics and convection schemes mean for its species, radar and lightning. From WRF 4.5.1's source. */
import { type Attributes, numberAttribute } from '../../netcdf/dataset.js';

/** Spheres of one density, kg m-3, with an exponential distribution of sizes whose intercept is in m-4. */
export interface Particles {
  readonly intercept: number;
  readonly density: number;
}

export interface SizeDistributions {
  readonly rain: Particles;
  readonly snow: Particles;
  readonly graupel: Particles;
  readonly hail: Particles;
  /** Snow's intercept is that at 0 C, and grows by the factor e ^ 0.12 for each kelvin below, up to this. */
  readonly mostSnowIntercept?: number;
  /** What a namelist option that the output does not record would change. */
  readonly caveat?: string;
}

/** The WRF single-moment schemes. Each has only some of these species. */
const WSM: SizeDistributions = {
  rain: { intercept: 8e6, density: 1000 },
  snow: { intercept: 2e6, density: 100 },
  graupel: { intercept: 4e6, density: 500 },
  hail: { intercept: 4e4, density: 912 },
  mostSnowIntercept: 1e11,
};

const SINGLE_MOMENT: Readonly<Record<number, SizeDistributions | undefined>> = {
  2: {
    rain: WSM.rain,
    snow: { intercept: 3e6, density: 100 },
    graupel: { intercept: 4e6, density: 400 },
    hail: WSM.hail,
  },
  3: WSM,
  4: WSM,
  6: { ...WSM, caveat: "WSM6's graupel is taken as under hail_opt = 0, which the output does not record" },
  24: WSM,
};

export const SINGLE_MOMENT_NAMES = 'Purdue Lin, WSM3, WSM5, WSM6 and WSM7';

/** Undefined where the scheme predicts numbers of particles, has other shapes, or is not known. */
export const sizeDistributionsOf = (attributes: Attributes): SizeDistributions | undefined =>
  SINGLE_MOMENT[numberAttribute(attributes, 'MP_PHYSICS') ?? -1];

/** Whether a cumulus scheme makes the deep convection. Undefined if the input does not say. */
export function hasCumulusScheme(attributes: Attributes): boolean | undefined {
  const scheme = numberAttribute(attributes, 'CU_PHYSICS');
  return scheme === undefined ? undefined : scheme !== 0;
}

/** WSM3 has one field for cloud and one for precipitation. They hold ice and snow where the air is below 0 C. */
export const splitsAtFreezing = (attributes: Attributes): boolean => numberAttribute(attributes, 'MP_PHYSICS') === 3;

/** The categories of ice that P3 with two of them, and ISHMAEL, have beside `QICE`. */
export const FURTHER_ICE = ['QICE2', 'QICE3'] as const;
const FURTHER_CATEGORIES: Readonly<Record<number, number | undefined>> = { 52: 1, 55: 2 };

export const furtherIceOf = (attributes: Attributes): (typeof FURTHER_ICE)[number][] =>
  FURTHER_ICE.slice(0, FURTHER_CATEGORIES[numberAttribute(attributes, 'MP_PHYSICS') ?? -1] ?? 0);
