/** Every variable. A new diagnostic adds its quantities to this list. */
import { BOUNDARY_LAYER } from './boundary-layer.js';
import { CLOUDS } from './cloud.js';
import { CONSERVING } from './conserving.js';
import { CONVECTION } from './convection.js';
import { DRAG } from './drag.js';
import { OWN_FIELDS } from './field.js';
import { FIXED } from './fixed.js';
import { FLUXES } from './fluxes.js';
import { FOG } from './fog.js';
import { GUSTS } from './gust.js';
import { HEIGHT_LEVELS } from './height-level.js';
import { MODEL_LEVELS } from './model-levels.js';
import { NEAR_SURFACE } from './near-surface.js';
import { PRECIPITATION } from './precipitation.js';
import { PRESSURE_LEVELS } from './pressure-level.js';
import type { Family, Quantity } from './record.js';
import { RESIDENCE } from './residence.js';
import { SEA_LEVEL } from './sea-level.js';
import { SOIL } from './soil.js';
import { matchStatistic } from './statistics.js';
import { SURFACE_LAYER } from './surface-layer.js';
import { WATER_BUDGET } from './water-budget.js';
import { WATER_PATHS } from './water-path.js';
import { ZERO_ISOTHERM } from './zero-isotherm.js';

export const QUANTITIES: readonly Quantity[] = [
  OWN_FIELDS,
  NEAR_SURFACE,
  SEA_LEVEL,
  PRECIPITATION,
  FLUXES,
  CLOUDS,
  WATER_PATHS,
  CONVECTION,
  BOUNDARY_LAYER,
  ZERO_ISOTHERM,
  GUSTS,
  FOG,
  DRAG,
  SOIL,
  FIXED,
  MODEL_LEVELS,
  CONSERVING,
  SURFACE_LAYER,
  RESIDENCE,
  WATER_BUDGET,
].flat();

export const FAMILIES: readonly Family[] = [PRESSURE_LEVELS, HEIGHT_LEVELS];

const BY_NAME = new Map(QUANTITIES.map((quantity) => [quantity.name, quantity]));

function findPlain(name: string): Quantity | undefined {
  return BY_NAME.get(name) ?? FAMILIES.map((family) => family.match(name)).find(Boolean);
}

export function findQuantity(name: string): Quantity | undefined {
  return findPlain(name) ?? matchStatistic(name, findPlain);
}
