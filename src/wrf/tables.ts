/** What WRF's physics schemes carry, and values from its tables VEGPARM.TBL and SOILPARM.TBL. */
import type { Condensate } from './fields.js';

const WARM: readonly Condensate[] = ['QCLOUD', 'QRAIN'];
const SNOWY: readonly Condensate[] = [...WARM, 'QICE', 'QSNOW'];
const GRAUPEL: readonly Condensate[] = [...SNOWY, 'QGRAUP'];

/** The species that an `mp_physics` is known to carry. */
export function speciesOf(scheme: number | undefined): readonly Condensate[] | undefined {
  const among = (...schemes: number[]): boolean => schemes.includes(scheme ?? -1);
  if (among(0)) return [];
  if (among(1, 3)) return WARM;
  if (among(4, 11, 13, 14)) return SNOWY;
  if (among(2, 6, 7, 8, 10, 16, 18, 19, 21, 22, 28, 38, 40)) return GRAUPEL;
  if (among(9, 17, 24, 26, 27)) return [...GRAUPEL, 'QHAIL'];
  return among(5, 50, 51, 52, 53, 55) ? [...WARM, 'QICE'] : undefined;
}

/** Schemes whose frozen water is not all where the names of the species suggest. */
export const SPECIES_CAVEATS: Readonly<Record<number, string | undefined>> = {
  3: 'WSM3 keeps ice and snow in QCLOUD and QRAIN',
  52: "P3's second ice category, QICE2, is not counted",
  55: "ISHMAEL's further ice categories, QICE2 and QICE3, are not counted",
};

/**
 * `bl_pbl_physics` that keep twice the TKE in `QKE`, and those that always fill `TKE_PBL`. Shin-Hong (11) fills it only
 * under a switch that is off by default, and that the output does not record.
 */
export const MYNN_SCHEMES: readonly number[] = [5, 6];
export const TKE_SCHEMES: readonly number[] = [2, 4, 8, 9, 12, 17];

/** `sf_sfclay_physics` that fill `CD`: MM5's two, and MYNN. The others leave it zero. */
export const DRAG_SCHEMES: readonly number[] = [1, 5, 91];

export const NOAH = 2;

/** Noah's values by land-use category, from category 1. */
export interface LandUseTable {
  /** Soil layers that roots reach. */
  readonly rootLayers: readonly number[];
  /** Roughness length at the least and the most green vegetation, m. */
  readonly bareRoughness: readonly number[];
  readonly greenRoughness: readonly number[];
}

// prettier-ignore
export const LAND_USE: Readonly<Record<string, LandUseTable | undefined>> = {
  USGS: {
    rootLayers: [1, 3, 3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 0, 2, 2, 1, 3, 3, 3, 2, 1, 1, 0, 0],
    bareRoughness: [
      0.5, 0.05, 0.02, 0.05, 0.05, 0.2, 0.1, 0.01, 0.01, 0.15, 0.5, 0.5, 0.5, 0.5, 0.2, 1e-4, 0.2, 0.4, 0.01, 0.1, 0.3,
      0.15, 0.05, 0.001, 0.01, 0.15, 0.01,
    ],
    greenRoughness: [
      0.5, 0.15, 0.1, 0.15, 0.14, 0.2, 0.12, 0.05, 0.06, 0.15, 0.5, 0.5, 0.5, 0.5, 0.5, 1e-4, 0.2, 0.4, 0.01, 0.1, 0.3,
      0.15, 0.1, 0.001, 0.01, 0.15, 0.01,
    ],
  },
  MODIFIED_IGBP_MODIS_NOAH: {
    rootLayers: [4, 4, 4, 4, 4, 3, 3, 3, 3, 3, 2, 3, 1, 3, 1, 1, 0, 3, 3, 2],
    bareRoughness: [0.5, 0.5, 0.5, 0.5, 0.2, 0.01, 0.01, 0.01, 0.15, 0.1, 0.3, 0.05, 0.5, 0.05, 0.001, 0.01, 1e-4, 0.3, 0.15, 0.05],
    greenRoughness: [0.5, 0.5, 0.5, 0.5, 0.5, 0.05, 0.06, 0.05, 0.15, 0.12, 0.3, 0.15, 0.5, 0.14, 0.001, 0.01, 1e-4, 0.3, 0.15, 0.1],
  },
};

/** Noah's field capacity (`REFSMC`) as a volume fraction by soil category, from category 1. The table was revised. */
// prettier-ignore
export const FIELD_CAPACITY = {
  early: [0.236, 0.383, 0.383, 0.36, 0.383, 0.329, 0.314, 0.387, 0.382, 0.338, 0.404, 0.412, 0.329, 0, 0.17, 0.283, 0.454, 0.17, 0.236],
  revised: [0.192, 0.283, 0.312, 0.36, 0.347, 0.329, 0.315, 0.387, 0.382, 0.338, 0.404, 0.412, 0.329, 0, 0.17, 0.283, 0.454, 0.17, 0.192],
};
