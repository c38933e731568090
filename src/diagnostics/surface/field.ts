/** WRF's own fields, in CORDEX's units. */
import type { Probe } from '../../engine/plan.js';
import { ANEMOMETER_HEIGHT, SCREEN_HEIGHT } from '../../physics/constants.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import { isLand } from '../column/atmosphere.js';
import type { Context } from '../framework/context.js';
import { instant } from '../framework/recipes.js';
import { type Quantity, type Recipe, roundOff } from '../framework/record.js';
import type { WrfKernel } from '../framework/reads.js';

/** What a field becomes where there is no land: it stays, is missing, or is zero. */
type OffLand = 'kept' | 'missing' | 'zero';

function kernel(field: FieldName, scale: number, offLand: OffLand): WrfKernel {
  return {
    shader: 'surface/field',
    constants: { offLand },
    parameters: { scale },
    aliases: { X: field },
    reference(c) {
      const elsewhere = offLand === 'zero' ? 0 : NaN;
      const factor = offLand === 'kept' || isLand(c) ? scale : elsewhere;
      c.separate();
      for (let k = 0; c.wants('value') && k < c.planes('X'); k++) c.put('value', c.at('X', k) * factor, k);
      if (c.wants('lowest')) c.put('lowest', c.at('X') * factor);
    },
  };
}

/** A subset may hold a field of the land without the mask. */
function canMask(context: Context): boolean {
  if (!context.has('LAND')) context.note('the input has no LANDMASK, so the sea is not masked');
  return context.has('LAND');
}

export function fieldProbe(context: Context, field: FieldName, scale: number = 1, landOnly: boolean = false): Probe {
  const masked = landOnly && (field === 'LAND' || canMask(context));
  const { planes } = context.store.shape(field);
  return context.probe(
    kernel(field, scale, masked ? 'missing' : 'kept'),
    'value',
    masked ? ['X', 'LAND'] : ['X'],
    planes,
  );
}

export const lowestPlaneProbe = (context: Context, field: FieldName): Probe =>
  context.probe(kernel(field, 1, 'kept'), 'lowest', ['X']);

/** 1 on land, and missing elsewhere. Undefined if the input does not tell land from sea. */
export function landProbe(context: Context): Probe | undefined {
  return canMask(context) ? fieldProbe(context, 'LAND', 1, true) : undefined;
}

function own(
  field: FieldName,
  scale: number,
  description: Omit<Quantity, 'method' | 'tolerance' | 'recipe'>,
): Quantity {
  return {
    ...description,
    method: `WRF's ${field}`,
    tolerance: roundOff(),
    recipe: (context) => instant(fieldProbe(context, field, scale, description.land)),
  };
}

/** WRF keeps the snow on sea ice in the same field. */
function snowCover(context: Context): Recipe {
  if (!canMask(context)) return instant(fieldProbe(context, 'SNOWC', 100));
  context.correctedIn(1);
  return instant(context.probe(kernel('SNOWC', 100, 'zero'), 'value', ['X', 'LAND']));
}

function seaIce(context: Context): Recipe {
  context.note('any ice that SEAICE has on lakes counts as sea ice');
  return instant(fieldProbe(context, 'SEAICE', 100));
}

// prettier-ignore
export const OWN_FIELDS: readonly Quantity[] = [
  own('T2', 1, { name: 'tas', units: 'K', longName: 'Near-Surface Air Temperature', standardName: 'air_temperature', height: SCREEN_HEIGHT,
    statistics: { min: { borrows: { wrfxtrm: 'T2MIN' } }, max: { borrows: { wrfxtrm: 'T2MAX' } } } }),
  own('PSFC', 1, { name: 'ps', units: 'Pa', longName: 'Surface Air Pressure', standardName: 'surface_air_pressure' }),
  own('TSK', 1, { name: 'ts', units: 'K', longName: 'Surface Temperature', standardName: 'surface_temperature' }),
  own('PBLH', 1, { name: 'zmla', units: 'm', longName: 'Height of Boundary Layer', standardName: 'atmosphere_boundary_layer_thickness' }),
  own('SNOW', 1, { name: 'snw', units: 'kg m-2', longName: 'Surface Snow Amount', standardName: 'surface_snow_amount', land: true }),
  own('SNOWH', 1, { name: 'snd', units: 'm', longName: 'Snow Depth', standardName: 'surface_snow_thickness', land: true }),
  { name: 'snc', units: '%', longName: 'Snow Area Percentage', standardName: 'surface_snow_area_fraction', method: "WRF's SNOWC on land, and 0 elsewhere", tolerance: roundOff(), recipe: snowCover },
  { name: 'siconca', units: '%', longName: 'Sea-Ice Area Percentage (Atmospheric Grid)', standardName: 'sea_ice_area_fraction', method: "WRF's SEAICE", tolerance: roundOff(), recipe: seaIce },
  own('ZNT', 1, { name: 'z0', units: 'm', longName: 'Surface Roughness Length', standardName: 'surface_roughness_length' }),
  {
    name: 'od550aer',
    units: '1',
    longName: 'Ambient Aerosol Optical Thickness at 550nm',
    standardName: 'atmosphere_optical_thickness_due_to_ambient_aerosol_particles',
    method: "WRF's TAOD5502D or AOD5502D",
    tolerance: roundOff(),
    recipe(context) {
      // Where WRF fills TAOD5502D it writes it unasked, and AOD5502D only on request.
      const total = context.has('TAOD5502D') || (!context.has('AOD5502D') && context.filling('TAOD5502D').is === 'filled');
      return instant(fieldProbe(context, total ? 'TAOD5502D' : 'AOD5502D'));
    },
  },
];

export const AT_2M = { height: SCREEN_HEIGHT } as const;
export const AT_10M = { height: ANEMOMETER_HEIGHT } as const;
