/** How much of a cell is land, glacier, lake and town: by its dominant land use, or by the shares in `LANDUSEF`. */
import { clamp } from '../../physics/clamp.js';
import { FIRST_URBAN_CLASS, landUseTableOf } from '../../wrf/fields/tables.js';
import { isLand } from '../column/atmosphere.js';
import { orAdvise } from '../column/other-method.js';
import { type Context, Unavailable } from '../framework/context.js';
import { fixed } from '../framework/recipes.js';
import { type Description, type Quantity, type Recipe, roundOff } from '../framework/record.js';
import type { Need, WrfKernel } from '../framework/reads.js';
import { fieldProbe } from '../surface/field.js';
import { attribute, byCategory, type Lookup, lookUp } from './lookup.js';

type Categories = (category: number) => boolean;

/** NLCD40 is the MODIS set, followed by the classes of the USA's own survey. */
const NLCD = { perennialIce: 22, firstDeveloped: 23, lastDeveloped: 26 };
const isNlcd = (context: Context): boolean => context.text('MMINLU') === 'NLCD40';

function urban(context: Context): Categories {
  const town = attribute(context, 'ISURBAN');
  if (isNlcd(context))
    return (category) => category === town || (category >= NLCD.firstDeveloped && category <= NLCD.lastDeveloped);
  const hasClasses = landUseTableOf(context.store.attributes) !== undefined;
  return (category) => category === town || (hasClasses && category >= FIRST_URBAN_CLASS);
}

function glacier(context: Context): Categories {
  const ice = attribute(context, 'ISICE');
  return (category) => category === ice || (isNlcd(context) && category === NLCD.perennialIce);
}

function water(context: Context): Categories {
  const sea = attribute(context, 'ISWATER');
  return (category) => category === sea || category === context.number('ISLAKE');
}

function dominant(context: Context, covers: Categories, overWater: Lookup['overWater']): Recipe {
  const table = byCategory((category) => (covers(category) ? 100 : 0));
  return lookUp(context, { category: 'LU_INDEX', table, overWater });
}

interface Shares {
  readonly covers: Categories;
  /** real.exe gives a cell of sea ice to the glacier's category, whole. True to take such a cell for water. */
  readonly withoutSeaIce?: boolean;
  /** True to count only the cells of `LAKEMASK`. */
  readonly lakesOnly?: boolean;
}

function fraction(context: Context, { covers, withoutSeaIce = false, lakesOnly = false }: Shares): Recipe {
  const field = context.has('WPS_LANDUSEF') ? 'WPS_LANDUSEF' : 'LANDUSEF';
  if (!context.has(field)) {
    throw new Unavailable("cover=fraction needs LANDUSEF: add the run's geo_em, met_em or wrfinput file to the input");
  }
  const count = context.store.shape(field).planes;
  const covered = byCategory((category) => Number(covers(category)), count);
  const ice = withoutSeaIce && field === 'LANDUSEF' ? attribute(context, 'ISICE') - 1 : -1;
  if (ice >= count) throw new Unavailable(`LANDUSEF has ${count} categories, and ISICE is not among them`);
  const kernel: WrfKernel = {
    shader: 'land/cover',
    constants: { covered, count, ice, lakesOnly },
    aliases: { X: field },
    reference(c) {
      let sum = covered.reduce((total, weight, k) => total + weight * c.at('X', k), 0);
      if (ice >= 0 && !isLand(c) && c.at('X', ice) > 0.999) sum = 0;
      if (lakesOnly) sum *= c.at('LAKEMASK');
      c.put('percent', 100 * clamp(sum, 0, 1));
    },
  };
  const needs: Need[] = ['X'];
  if (ice >= 0) needs.push('LAND');
  if (lakesOnly) needs.push('LAKEMASK');
  return fixed(context.probe(kernel, 'percent', needs));
}

function landFraction(context: Context): Recipe {
  const isWater = water(context);
  return fraction(context, { covers: (category) => !isWater(category), withoutSeaIce: true });
}

function lakeFraction(context: Context): Recipe {
  if (context.has('WPS_LANDUSEF')) {
    const lake = attribute(context, 'ISLAKE');
    return fraction(context, { covers: (category) => category === lake });
  }
  context.note(
    "without a geo_em or met_em, only the water in LAKEMASK's cells counts as lake, so lakes that fill less than half a cell are missed",
  );
  const isWater = water(context);
  const ice = attribute(context, 'ISICE');
  return fraction(context, { covers: (category) => isWater(category) || category === ice, lakesOnly: true });
}

function cover(
  description: Omit<Description, 'units'>,
  dominantNeeds: readonly Need[],
  recipes: Record<'dominant' | 'fraction', Quantity['recipe']>,
): Quantity {
  return {
    ...description,
    units: '%',
    tolerance: roundOff(),
    recipe: (context) =>
      context.option('cover') === 'dominant'
        ? recipes.dominant(context)
        : orAdvise(context, { setting: 'cover=dominant', needs: dominantNeeds }, () => recipes.fraction(context)),
  };
}

const BY_LAND_USE = 'By cover: the dominant land use, 0 or 100, or the share in LANDUSEF';

export const COVERS: readonly Quantity[] = [
  cover(
    {
      name: 'sftlf',
      longName: 'Percentage of the Grid Cell Occupied by Land',
      standardName: 'land_area_fraction',
      method: 'By cover: the land mask without sea ice, 0 or 100, or the share in LANDUSEF that is not sea or lake',
    },
    ['LAND'],
    { dominant: (context) => fixed(fieldProbe(context, 'LAND', 100)), fraction: landFraction },
  ),
  cover(
    {
      name: 'sftgif',
      longName: 'Percentage of the Grid Cell Covered by Glacier',
      standardName: 'land_ice_area_fraction',
      method: BY_LAND_USE,
    },
    ['LU_INDEX', 'LAND'],
    {
      dominant: (context) => dominant(context, glacier(context), 'zero'),
      fraction: (context) => fraction(context, { covers: glacier(context), withoutSeaIce: true }),
    },
  ),
  cover(
    {
      name: 'sftlaf',
      longName: 'Percentage of the Grid Cell Occupied by Lake',
      standardName: 'area_fraction',
      areaType: 'lake_and_inland_sea',
      method: 'By cover: LAKEMASK, 0 or 100, or the share in LANDUSEF',
    },
    ['LAKEMASK'],
    { dominant: (context) => fixed(fieldProbe(context, 'LAKEMASK', 100)), fraction: lakeFraction },
  ),
  cover(
    {
      name: 'sfturf',
      longName: 'Percentage of the Grid Cell Occupied by Urban Area',
      standardName: 'area_fraction',
      areaType: 'urban',
      method: BY_LAND_USE,
    },
    ['LU_INDEX'],
    {
      dominant: (context) => dominant(context, urban(context), 'lookup'),
      fraction: (context) => fraction(context, { covers: urban(context) }),
    },
  ),
];
