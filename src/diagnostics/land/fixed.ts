/** Fields that do not change along a run. */
import { WATER_DENSITY } from '../../physics/constants.js';
import { landModelOf, wrfVersion } from '../../wrf/fields/schemes.js';
import { FIELD_CAPACITY, landUseTableOf, rowOf } from '../../wrf/fields/tables.js';
import { type Context, Unavailable } from '../framework/context.js';
import { fixed } from '../framework/recipes.js';
import { type Quantity, type Recipe, roundOff } from '../framework/record.js';
import { fieldProbe } from '../surface/field.js';
import { COVERS } from './cover.js';
import { soilLayers } from './layers.js';
import { byCategory, cellArea, lookUp } from './lookup.js';

/** The land model's name, and the depth of the bottom of each of its layers, from the surface on. */
function tabledSoil(context: Context): { model: string; depths: number[] } {
  const { name, title } = landModelOf(context.store.attributes);
  if (name !== 'Noah' && name !== 'Noah-MP')
    throw new Unavailable(`the tables are known for Noah-MP and Noah only, and the run has ${title}`);
  return { model: name, depths: [0, ...soilLayers(context).map(({ bottom }) => bottom)] };
}

function fieldCapacity(context: Context): Recipe {
  const { model, depths } = tabledSoil(context);
  const soilOption = context.number('OPT_SOIL') ?? 1;
  if (model === 'Noah-MP' && soilOption > 1)
    throw new Unavailable(`under opt_soil ${soilOption}, Noah-MP does not take its soil from ISLTYP and the table`);
  const early = wrfVersion(context.store.attributes) < 400;
  context.note(`assumes the stock SOILPARM.TBL of WRF ${early ? 3 : 4}`);
  const table = FIELD_CAPACITY[early ? 'early' : 'revised'].map((share) => WATER_DENSITY * share * depths.at(-1)!);
  return lookUp(context, { category: 'ISLTYP', table, overWater: 'missing' });
}

function rootDepth(context: Context): Recipe {
  const { model, depths } = tabledSoil(context);
  const landUse = landUseTableOf(context.store.attributes);
  if (!landUse) throw new Unavailable(`${model}'s table is known here for USGS and MODIS land use only`);
  context.note(`assumes the stock ${model === 'Noah' ? 'VEGPARM' : 'MPTABLE'}.TBL`);
  // An urban scheme takes the built part of a town, and leaves the land model its green part.
  const greenTowns = (context.number('SF_URBAN_PHYSICS') ?? 0) > 0;
  const table = byCategory((category) => {
    const isTown = rowOf(landUse, category) === landUse.urban - 1;
    // Noah has rows of its own for the urban classes, which differ among WRF's versions.
    const townRow = model === 'Noah' ? category - 1 : landUse.urban - 1;
    const row = !isTown ? category - 1 : greenTowns ? landUse.natural - 1 : townRow;
    const layers = landUse.rootLayers[row];
    return layers === undefined ? -1 : depths[Math.min(layers, depths.length - 1)];
  });
  return lookUp(context, { category: 'LU_INDEX', table, overWater: 'missing' });
}

export const FIXED: readonly Quantity[] = [
  {
    name: 'orog',
    units: 'm',
    longName: 'Surface Altitude',
    standardName: 'surface_altitude',
    method: "WRF's HGT",
    tolerance: roundOff(),
    recipe: (context) => fixed(fieldProbe(context, 'HGT')),
  },
  ...COVERS,
  {
    name: 'areacella',
    units: 'm2',
    longName: 'Atmosphere Grid-Cell Area',
    standardName: 'cell_area',
    cellMethods: 'area: sum',
    method: 'DX x DY over the map factors',
    tolerance: roundOff(),
    recipe: cellArea,
  },
  {
    name: 'mrsofc',
    units: 'kg m-2',
    longName: 'Capacity of Soil to Store Water  (Field Capacity)',
    standardName: 'soil_moisture_content_at_field_capacity',
    land: true,
    method: "Noah's or Noah-MP's REFSMC for the soil type, over the soil's depth",
    tolerance: roundOff(),
    recipe: fieldCapacity,
  },
  {
    name: 'rootd',
    units: 'm',
    longName: 'Maximum Root Depth',
    standardName: 'root_depth',
    method: "The bottom of Noah's or Noah-MP's NROOT soil layers for the land use; missing over water",
    tolerance: roundOff(),
    recipe: rootDepth,
  },
  {
    name: 'dtb',
    units: 'm',
    longName: 'Depth to Bedrock',
    standardName: 'bedrock_depth_below_ground_level',
    method: "The depth of Noah's or Noah-MP's soil column; missing over water",
    tolerance: roundOff(),
    recipe(context) {
      const { model, depths } = tabledSoil(context);
      context.note(`${model} has no bedrock: this is where its soil ends`);
      return fixed(fieldProbe(context, 'LAND', depths.at(-1), true));
    },
  },
];
