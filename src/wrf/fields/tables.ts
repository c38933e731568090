/** Values from WRF's stock tables VEGPARM.TBL, MPTABLE.TBL and SOILPARM.TBL. */
import { type Attributes, textAttribute } from '../../netcdf/dataset.js';

/** The thicknesses of Noah's and Noah-MP's soil layers, m. */
export const STOCK_LAYERS: readonly number[] = [0.1, 0.3, 0.6, 1];

/** The USGS and MODIS sets have their urban classes and local climate zones from this category on. */
export const FIRST_URBAN_CLASS = 31;

/** Values by land-use category, from category 1. */
export interface LandUseTable {
  /** The category of towns, and the one that stands for their green part under an urban scheme. */
  readonly urban: number;
  readonly natural: number;
  /** Soil layers that roots reach, in Noah and Noah-MP alike. */
  readonly rootLayers: readonly number[];
  /** Noah's roughness length at the least and the most green vegetation, m. */
  readonly bareRoughness: readonly number[];
  readonly greenRoughness: readonly number[];
  /** Noah-MP's canopy: its roughness length and its height, m. Bare ground has no height. */
  readonly canopyRoughness: readonly number[];
  readonly canopyHeight: readonly number[];
}

// prettier-ignore
const LAND_USE: Readonly<Record<string, LandUseTable | undefined>> = {
  USGS: {
    urban: 1,
    natural: 5,
    rootLayers: [1, 3, 3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 0, 2, 2, 1, 3, 3, 3, 2, 1, 1, 0, 0],
    bareRoughness: [
      0.5, 0.05, 0.02, 0.05, 0.05, 0.2, 0.1, 0.01, 0.01, 0.15, 0.5, 0.5, 0.5, 0.5, 0.2, 1e-4, 0.2, 0.4, 0.01, 0.1, 0.3,
      0.15, 0.05, 0.001, 0.01, 0.15, 0.01,
    ],
    greenRoughness: [
      0.5, 0.15, 0.1, 0.15, 0.14, 0.2, 0.12, 0.05, 0.06, 0.15, 0.5, 0.5, 0.5, 0.5, 0.5, 1e-4, 0.2, 0.4, 0.01, 0.1, 0.3,
      0.15, 0.1, 0.001, 0.01, 0.15, 0.01,
    ],
    canopyRoughness: [
      1, 0.15, 0.15, 0.15, 0.14, 0.5, 0.12, 0.06, 0.09, 0.5, 0.8, 0.85, 1.1, 1.09, 0.8, 0, 0.12, 0.5, 0, 0.1, 0.3, 0.2,
      0.03, 0, 0, 0, 0,
    ],
    canopyHeight: [15, 2, 2, 2, 1.5, 8, 1, 1.1, 1.1, 10, 16, 18, 20, 20, 16, 0, 0.5, 10, 0, 0.5, 4, 2, 0.5, 0, 0, 0, 0],
  },
  MODIFIED_IGBP_MODIS_NOAH: {
    urban: 13,
    natural: 14,
    rootLayers: [4, 4, 4, 4, 4, 3, 3, 3, 3, 3, 2, 3, 1, 3, 1, 1, 0, 3, 3, 2],
    bareRoughness: [0.5, 0.5, 0.5, 0.5, 0.2, 0.01, 0.01, 0.01, 0.15, 0.1, 0.3, 0.05, 0.5, 0.05, 0.001, 0.01, 1e-4, 0.3, 0.15, 0.05],
    greenRoughness: [0.5, 0.5, 0.5, 0.5, 0.5, 0.05, 0.06, 0.05, 0.15, 0.12, 0.3, 0.15, 0.5, 0.14, 0.001, 0.01, 1e-4, 0.3, 0.15, 0.1],
    canopyRoughness: [1.09, 1.1, 0.85, 0.8, 0.8, 0.2, 0.06, 0.6, 0.5, 0.12, 0.3, 0.15, 1, 0.14, 0, 0, 0, 0.3, 0.2, 0.03],
    canopyHeight: [20, 20, 18, 16, 16, 1.1, 1.1, 13, 10, 1, 5, 2, 15, 1.5, 0, 0, 0, 4, 2, 0.5],
  },
};

/** The table of the run's land-use set, if it is known. */
export function landUseTableOf(attributes: Attributes): LandUseTable | undefined {
  const name = textAttribute(attributes, 'MMINLU') ?? '';
  return Object.hasOwn(LAND_USE, name) ? LAND_USE[name] : undefined;
}

/** A category's index in the table's lists. Every urban class has that of towns. */
export function rowOf(table: LandUseTable, category: number): number {
  return (category >= FIRST_URBAN_CLASS ? table.urban : Math.round(category)) - 1;
}

/** Noah's and Noah-MP's field capacity (`REFSMC`) as a volume fraction by soil category, from category 1. The table was revised. */
// prettier-ignore
export const FIELD_CAPACITY = {
  early: [0.236, 0.383, 0.383, 0.36, 0.383, 0.329, 0.314, 0.387, 0.382, 0.338, 0.404, 0.412, 0.329, 0, 0.17, 0.283, 0.454, 0.17, 0.236],
  revised: [0.192, 0.283, 0.312, 0.36, 0.347, 0.329, 0.315, 0.387, 0.382, 0.338, 0.404, 0.412, 0.329, 0, 0.17, 0.283, 0.454, 0.17, 0.192],
};
