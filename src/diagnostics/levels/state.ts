/** What the variables of state are, whether on model levels, at a pressure or at a height. */
import type { Probe } from '../../engine/plan.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import { HEIGHT, MOIST_AIR, ROTATION, TEMPERATURE, WIND } from '../column/atmosphere.js';
import { CONDENSED, speciesNeeds } from '../column/species.js';
import type { Context } from '../framework/context.js';
import { instant } from '../framework/recipes.js';
import {
  type Axis,
  type Description,
  type Quantity,
  type Recipe,
  roundOff,
  type Tolerance,
} from '../framework/record.js';
import type { Need } from '../framework/reads.js';
import { DECIBELS, REFLECTIVITY, reflectivityProbe, tellingBlank } from '../storms/reflectivity.js';
import { vorticityProbe } from '../storms/vorticity.js';
import type { Level } from './place.js';

export interface StateRecord extends Omit<Description, 'method'> {
  /** How it is computed on a model level, where that is more than reading it. */
  readonly method?: string;
  readonly tolerance: Tolerance;
  needs(context: Context): readonly Need[];
  /** What anchors it between the ground and the lowest level. */
  readonly anchor: readonly FieldName[];
  /** For a variable with a kernel of its own. */
  probe?(context: Context, level: Level): Probe;
  /** Where its mean is not the plain one. */
  readonly averaging?: Partial<Recipe>;
  /** Adds a check of the data. */
  checked?(context: Context, recipe: Recipe): Recipe;
}

/** `where` says how the variable is brought to its level. */
export function describeState(record: StateRecord, where: string): Omit<Quantity, 'recipe'> {
  const { name, units, longName, standardName, positive, tolerance, method } = record;
  return { name, units, longName, standardName, positive, tolerance, method: method ? `${method}. ${where}` : where };
}

export function recipeOf(context: Context, record: StateRecord, probe: Probe, axes?: readonly Axis[]): Recipe {
  const recipe = { ...instant(probe, axes), ...record.averaging };
  return record.checked?.(context, recipe) ?? recipe;
}

/** Interpolation weights carry the round-off of pressures and heights, times the change across a layer. */
const wind = { units: 'm s-1', tolerance: roundOff(5e-4), anchor: ['U10', 'V10'] } as const;

const moist = { units: 'K', needs: (): readonly Need[] => MOIST_AIR, anchor: ['T2', 'Q2', 'PSFC'] } as const;
const ownKernel = { needs: (): readonly Need[] => [], anchor: [] } as const;

export const DIRECTION: StateRecord = {
  name: 'wd',
  units: 'degree',
  longName: 'Wind Direction',
  standardName: 'wind_from_direction',
  method: 'Where the wind comes from, clockwise from true north; missing in a calm',
  // The round-off of a component, over a speed of 0.5 m/s.
  tolerance: { absolute: 0.05, relative: 0 },
  needs: () => [...WIND, ...ROTATION],
  anchor: wind.anchor,
  averaging: { circular: true },
};

export const STATE: readonly StateRecord[] = [
  {
    name: 'ta',
    units: 'K',
    longName: 'Air Temperature',
    standardName: 'air_temperature',
    tolerance: roundOff(5e-4),
    needs: () => TEMPERATURE,
    anchor: ['T2'],
  },
  {
    name: 'ua',
    longName: 'Eastward Wind',
    standardName: 'eastward_wind',
    ...wind,
    needs: () => [...WIND, ...ROTATION],
  },
  {
    name: 'va',
    longName: 'Northward Wind',
    standardName: 'northward_wind',
    ...wind,
    needs: () => [...WIND, ...ROTATION],
  },
  { name: 'ws', longName: 'Wind Speed', standardName: 'wind_speed', ...wind, needs: () => WIND },
  {
    name: 'wa',
    longName: 'Upward Air Velocity',
    standardName: 'upward_air_velocity',
    positive: 'up',
    ...wind,
    needs: () => ['W'],
    anchor: [],
  },
  {
    name: 'hus',
    units: '1',
    longName: 'Specific Humidity',
    standardName: 'specific_humidity',
    tolerance: { absolute: 5e-8, relative: 1e-5 },
    needs: () => ['QVAPOR'],
    anchor: ['Q2'],
  },
  // Saturation changes by up to a fifth for each kelvin.
  {
    name: 'hur',
    units: '%',
    longName: 'Relative Humidity',
    standardName: 'relative_humidity',
    tolerance: { absolute: 1e-3, relative: 1e-4 },
    needs: () => MOIST_AIR,
    anchor: ['T2', 'Q2', 'PSFC'],
  },
  {
    name: 'zg',
    units: 'm',
    longName: 'Geopotential Height',
    standardName: 'geopotential_height',
    tolerance: roundOff(0.02),
    needs: () => HEIGHT,
    anchor: [],
  },
  DIRECTION,
  {
    name: 'theta',
    units: 'K',
    longName: 'Potential Temperature',
    standardName: 'air_potential_temperature',
    tolerance: roundOff(5e-4),
    needs: () => ['T'],
    anchor: ['T2', 'PSFC'],
  },
  {
    name: 'thetae',
    longName: 'Equivalent Potential Temperature',
    standardName: 'air_pseudo_equivalent_potential_temperature',
    method: 'Bolton (1980), eqs. 21 and 43',
    ...moist,
    tolerance: roundOff(2e-3),
  },
  {
    name: 'td',
    longName: 'Dew Point Temperature',
    standardName: 'dew_point_temperature',
    method: 'Over water (Bolton 1980, eq. 11); missing in air with no vapour',
    ...moist,
    tolerance: roundOff(1e-3),
  },
  {
    name: 'tv',
    longName: 'Virtual Temperature',
    standardName: 'virtual_temperature',
    ...moist,
    tolerance: roundOff(5e-4),
  },
  {
    name: 'twb',
    longName: 'Wet-Bulb Temperature',
    standardName: 'wet_bulb_temperature',
    method: "On the pseudoadiabat of the air's equivalent potential temperature (Bolton 1980)",
    ...moist,
    tolerance: roundOff(1e-3),
  },
  {
    name: 'wap',
    units: 'Pa s-1',
    longName: 'Omega (=dp/dt)',
    standardName: 'lagrangian_tendency_of_air_pressure',
    method: 'Hydrostatic: minus density times gravity times the upward wind',
    // That of the upward wind, times the weight of a cubic metre of air.
    tolerance: roundOff(5e-3),
    needs: () => [...MOIST_AIR, 'W'],
    anchor: [],
  },
  {
    name: 'avo',
    units: 's-1',
    longName: 'Absolute Vorticity',
    standardName: 'atmosphere_upward_absolute_vorticity',
    method: 'Centred differences with map factors, one-sided at the edge, along the surfaces that vorticity names',
    // The round-off of a strong wind, over a cell of 100 m.
    tolerance: { absolute: 1e-7, relative: 1e-4 },
    ...ownKernel,
    probe: (context, level) => vorticityProbe(context, 'avo', level),
  },
  {
    name: 'pvo',
    units: 'K m2 kg-1 s-1',
    longName: 'Potential Vorticity',
    standardName: 'ertel_potential_vorticity',
    method: "Ertel's, hydrostatic, by centred differences with map factors",
    // A two-hundredth of a PVU. Differences of pressure across thin layers have few digits.
    tolerance: { absolute: 5e-9, relative: 5e-4 },
    ...ownKernel,
    probe: (context, level) => vorticityProbe(context, 'pvo', level),
  },
  {
    name: 'refl',
    longName: 'Radar Reflectivity',
    ...REFLECTIVITY,
    ...ownKernel,
    probe: reflectivityProbe,
    averaging: DECIBELS,
    checked: tellingBlank,
  },
  ...CONDENSED.map(({ letter, field, title }): StateRecord => ({
    name: `q${letter}`,
    units: 'kg kg-1',
    longName: `${title} Mixing Ratio`,
    tolerance: { absolute: 5e-8, relative: 1e-5 },
    needs: (context) => speciesNeeds(context, [field]),
    anchor: [],
  })),
];
