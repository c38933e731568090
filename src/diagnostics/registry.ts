/** Every variable. A new diagnostic adds its quantities to `SUBJECTS`. */
import { BOUNDARY_LAYER } from './weather/boundary-layer.js';
import { CLOUDS } from './water/cloud.js';
import { CONSERVING } from './levels/conserving.js';
import { STORMS } from './storms/index.js';
import { HEAT_STRESS } from './heat/index.js';
import { DRAG } from './surface/drag.js';
import { OWN_FIELDS } from './surface/field.js';
import { FIXED } from './land/fixed.js';
import { FLUXES } from './surface/fluxes.js';
import { FOG } from './weather/fog.js';
import { GUSTS } from './weather/gust.js';
import { HEIGHT_LEVELS } from './levels/height-level.js';
import { MODEL_LEVELS } from './levels/model-levels.js';
import { NEAR_SURFACE } from './surface/near-surface.js';
import { PRECIPITATION } from './water/precipitation.js';
import { PRESSURE_LEVELS } from './levels/pressure-level.js';
import type { Family, Quantity } from './framework/record.js';
import { RESIDENCE } from './surface/residence.js';
import { SEA_LEVEL } from './surface/sea-level.js';
import { SOIL } from './land/soil.js';
import { matchStatistic } from './framework/statistics.js';
import { SUNSHINE } from './surface/sunshine.js';
import { SURFACE_LAYER } from './surface/surface-layer.js';
import { WATER_BUDGET } from './water/water-budget.js';
import { WATER_PATHS } from './water/water-path.js';
import { ZERO_ISOTHERM } from './weather/zero-isotherm.js';

export const SUBJECTS = {
  'Near the surface': [OWN_FIELDS, SUNSHINE, NEAR_SURFACE, SEA_LEVEL, RESIDENCE],
  'Precipitation and water': [PRECIPITATION, CLOUDS, WATER_PATHS],
  'Radiation and heat fluxes': [FLUXES],
  Storms: [STORMS],
  'Boundary layer, gusts and fog': [BOUNDARY_LAYER, ZERO_ISOTHERM, GUSTS, FOG],
  'Surface layer': [DRAG, SURFACE_LAYER],
  'Heat stress': [HEAT_STRESS],
  'Land and fixed fields': [SOIL, FIXED],
  'Upper air': [MODEL_LEVELS, CONSERVING],
  'Water budget': [WATER_BUDGET],
} as const;

export const QUANTITIES: readonly Quantity[] = Object.values(SUBJECTS).flat(2);

export const FAMILIES: readonly Family[] = [PRESSURE_LEVELS, HEIGHT_LEVELS];

const BY_NAME = new Map(QUANTITIES.map((quantity) => [quantity.name, quantity]));

/** The quantity, with a recipe that takes what its record borrows where the context asks for that. */
function withLenders(quantity: Quantity | undefined): Quantity | undefined {
  if (!quantity?.borrows) return quantity;
  const { wrfcdx, wrfpress } = quantity.borrows;
  const recipe: Quantity['recipe'] = (context) => {
    if (wrfcdx && context.borrowsFrom('wrfcdx')) return wrfcdx(context);
    if (wrfpress && context.borrowsFrom('wrfpress')) return wrfpress(context);
    return quantity.recipe(context);
  };
  return { ...quantity, recipe };
}

function findPlain(name: string): Quantity | undefined {
  return withLenders(BY_NAME.get(name) ?? FAMILIES.map((family) => family.match(name)).find(Boolean));
}

export function findQuantity(name: string): Quantity | undefined {
  return findPlain(name) ?? withLenders(matchStatistic(name, findPlain));
}
