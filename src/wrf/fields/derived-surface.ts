/** What the surface is and how rough, from the masks and tables that WRF keeps. */
import { numberAttribute } from '../../netcdf/dataset.js';
import { seaRoughness } from '../../physics/exchange.js';
import { mix } from '../../physics/thermodynamics.js';
import { clamp } from '../../physics/clamp.js';
import type { Derivation, Setting } from './derivation.js';
import type { FieldName } from './fields.js';
import { landModelOf } from './schemes.js';
import { type LandUseTable, landUseTableOf, rowOf, STOCK_LAYERS } from './tables.js';

/** Friction velocities below this are taken as this, as WRF's surface layers do. */
export const LEAST_FRICTION = 0.005;

/** WRF takes water for ice from a fraction of 0.02 on. Less than half of that is round-off, as in a packed file. */
const TRACE_OF_ICE = 0.01;
/** Degrees. No sea freezes nearer to the equator. */
const ICE_LATITUDE = 35;

/** A mask of 1 and 0, which is missing where one of its needs is. */
function mask(needs: readonly FieldName[], holds: (cell: number[], setting: Setting) => boolean): Derivation {
  return {
    needs,
    compute: (fields, setting) =>
      fields[0].map((_, n) => {
        const cell = fields.map((values) => values[n]);
        return cell.some(Number.isNaN) ? NaN : Number(holds(cell, setting));
      }),
  };
}

function mayFreeze({ grid }: Setting): boolean {
  return grid.latitude?.some((degrees) => Math.abs(degrees) > ICE_LATITUDE) ?? false;
}

const updatesIce = (setting: Setting): boolean =>
  numberAttribute(setting.attributes, 'SST_UPDATE') === 1 && mayFreeze(setting);
const lakeCategory = ({ attributes }: Setting): number => numberAttribute(attributes, 'ISLAKE') ?? -1;
const seaCategory = ({ attributes }: Setting): number => numberAttribute(attributes, 'ISWATER') ?? -1;

/** Land by a land-use category, which is the first need, and by what the other needs say. */
function byLandUse(needs: readonly FieldName[], agrees: (others: number[]) => boolean = () => true): Derivation {
  const isLand = ([category, ...others]: number[], setting: Setting): boolean =>
    Math.round(category) !== seaCategory(setting) && Math.round(category) !== lakeCategory(setting) && agrees(others);
  return { ...mask(needs, isLand), applies: (setting) => seaCategory(setting) > 0 };
}

/** Twice: with the note where `doubted`, and without it elsewhere. */
function noting(derivation: Derivation, doubted: (setting: Setting) => boolean, note: string): Derivation[] {
  const applies = (setting: Setting): boolean => (derivation.applies?.(setting) ?? true) && doubted(setting);
  return [{ ...derivation, applies, note }, derivation];
}

const THAWED = 'the input has no XLAND, so sea ice that melted before its first frame counts as land';
const FROZEN = "the input has no SEAICE, so any sea that was frozen at the run's start counts as land";

/**
 * WRF takes sea ice for land. `XLAND` and `IVGTYP` follow the ice as it forms and melts, so with `SEAICE` of the same
 * time they tell the true land. `LANDMASK` keeps the ice of the run's first day for good.
 */
const LAND: readonly Derivation[] = [
  mask(['XLAND', 'SEAICE'], ([code, ice]) => code < 1.5 && ice < TRACE_OF_ICE),
  byLandUse(['IVGTYP', 'LANDMASK', 'SEAICE'], ([land, ice]) => land > 0.5 && ice < TRACE_OF_ICE),
  byLandUse(['IVGTYP', 'SEAICE'], ([ice]) => ice < TRACE_OF_ICE),
  mask(['WPS_LANDMASK'], ([land]) => land > 0.5),
  byLandUse(['WPS_LU_INDEX']),
  ...noting(
    mask(['LANDMASK', 'SEAICE'], ([land, ice]) => land > 0.5 && ice < TRACE_OF_ICE),
    updatesIce,
    THAWED,
  ),
  ...noting(
    byLandUse(['LU_INDEX', 'SEAICE'], ([ice]) => ice < TRACE_OF_ICE),
    updatesIce,
    THAWED,
  ),
  ...noting(
    mask(['LANDMASK'], ([land]) => land > 0.5),
    mayFreeze,
    FROZEN,
  ),
  ...noting(byLandUse(['LU_INDEX']), mayFreeze, FROZEN),
];

const OPEN_WATER: readonly Derivation[] = [
  mask(['XLAND'], ([code]) => code > 1.5),
  mask(['LAND', 'SEAICE'], ([land, ice]) => land < 0.5 && ice < 0.5),
  mask(['LAND'], ([land]) => land < 0.5),
];

/** Only in a geo_em or met_em does the land use tell lakes from the sea. */
const LAKEMASK: readonly Derivation[] = [
  {
    ...mask(['WPS_LU_INDEX'], ([category], setting) => Math.round(category) === lakeCategory(setting)),
    applies: (setting) => lakeCategory(setting) > 0,
  },
];

const isLandModel =
  (...names: string[]) =>
  ({ attributes }: Setting): boolean =>
    names.includes(landModelOf(attributes).name ?? '');

/** Each of RUC's depths stands for the soil halfway to its neighbours. The first is the surface, and the last the bottom. */
function aroundDepths([depths]: readonly Float64Array[]): Float64Array {
  const last = depths.length - 1;
  return depths.map((_, k) => (depths[Math.min(k + 1, last)] - depths[Math.max(k - 1, 0)]) / 2);
}

function centredOnDepths([depths]: readonly Float64Array[]): Float64Array {
  let top = 0;
  return depths.map((centre) => {
    const thickness = 2 * (centre - top);
    top += thickness;
    return Number(thickness.toFixed(5));
  });
}

const DZS: readonly Derivation[] = [
  { needs: ['ZS'], applies: isLandModel('RUC'), compute: aroundDepths },
  { needs: ['ZS'], applies: isLandModel('Noah', 'Noah-MP'), compute: centredOnDepths },
  {
    needs: [],
    applies: isLandModel('Noah', 'Noah-MP'),
    note: "the input has no DZS, so the soil is taken to have WRF's stock layers of 10, 30, 60 and 100 cm",
    compute: () => Float64Array.from(STOCK_LAYERS),
  },
];

/** Roughness lengths in m: of sea ice, and of Noah-MP's bare ground, snow and glaciers. */
const ICE_ROUGHNESS = 0.001;
const GROUND_ROUGHNESS = 0.002;

/** The roughness of land, given its row in the table and the cell's values of the further needs. */
type LandRoughness = (table: LandUseTable, row: number, more: number[]) => number;

function roughness(more: readonly FieldName[], source: string, onLand: LandRoughness): Derivation {
  return {
    needs: ['LU_INDEX', 'LAND', 'OPEN_WATER', 'UST', ...more],
    applies: ({ attributes }) => landUseTableOf(attributes) !== undefined,
    note: `ZNT is approximated by ${source}, and by Charnock's relation over water`,
    compute([category, land, water, friction, ...others], { attributes }) {
      const table = landUseTableOf(attributes)!;
      return category.map((index, n) => {
        if (Number.isNaN(land[n] + water[n])) return NaN;
        if (water[n] > 0.5) return seaRoughness(Math.max(friction[n], LEAST_FRICTION));
        if (land[n] < 0.5) return ICE_ROUGHNESS;
        const cell = others.map((values) => values[n]);
        return onLand(table, rowOf(table, index), cell);
      });
    },
  };
}

const byGreenness: LandRoughness = ({ bareRoughness, greenRoughness }, row, more) => {
  const [green = 0.5, least = 0, most = 1] = more;
  const greenness = green >= most ? 1 : clamp((green - least) / (most - least), 0, 1);
  return mix(bareRoughness[row], greenRoughness[row], greenness);
};

/** Noah-MP's snow buries a canopy that is no taller than 1 m sooner, by bending it down. It buries no town. */
const byCanopy: LandRoughness = ({ canopyRoughness, canopyHeight, urban }, row, [snowDepth = 0]) => {
  if (Number.isNaN(snowDepth) || canopyRoughness[row] === undefined) return NaN;
  const height = canopyHeight[row];
  const standing = height <= 1 ? height * Math.exp(-snowDepth / 0.2) : height;
  return snowDepth >= standing && row !== urban - 1 ? GROUND_ROUGHNESS : canopyRoughness[row];
};

function underNoahMp(derivation: Derivation): Derivation {
  return { ...derivation, applies: (setting) => isLandModel('Noah-MP')(setting) && derivation.applies!(setting) };
}

const NOAH_TABLE = "Noah's land-use table, without snow";

const ZNT: readonly Derivation[] = [
  underNoahMp(roughness(['SNOWH'], "Noah-MP's land-use table and the depth of snow", byCanopy)),
  underNoahMp(roughness([], "Noah-MP's land-use table, without snow", byCanopy)),
  roughness(['VEGFRA', 'SHDMIN', 'SHDMAX'], NOAH_TABLE, byGreenness),
  roughness([], NOAH_TABLE, byGreenness),
];

export const SURFACE_DERIVATIONS: Partial<Record<FieldName, readonly Derivation[]>> = {
  LAND,
  OPEN_WATER,
  LAKEMASK,
  DZS,
  ZNT,
};
