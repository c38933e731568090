/** The direction of the wind at 10 m. */
import { ANEMOMETER_HEIGHT } from '../../physics/constants.js';
import { gridWind10m, ROTATION, toEarth, WIND_10M } from '../column/atmosphere.js';
import { directionOf } from '../column/interpolation.js';
import type { Quantity } from '../framework/record.js';
import type { WrfKernel } from '../framework/reads.js';
import { describeState, DIRECTION, recipeOf } from './state.js';

const kernel: WrfKernel = {
  shader: 'levels/surface-direction',
  reference: (c) => c.put('wds', directionOf(c, toEarth(c, gridWind10m(c)))),
};

export const SURFACE_DIRECTION: Quantity = {
  ...describeState(DIRECTION, 'From U10 and V10'),
  name: 'wds',
  longName: 'Near-Surface Wind Direction',
  height: ANEMOMETER_HEIGHT,
  recipe: (context) => recipeOf(context, DIRECTION, context.probe(kernel, 'wds', [...WIND_10M, ...ROTATION])),
};
