/** The height of the first crossing of 0 C: Fita (2024), 3.2. */
import { FREEZING } from '../../physics/constants.js';
import { mix } from '../../physics/thermodynamics.js';
import { HEIGHT, height, NOISE, TEMPERATURE, temperature } from '../column/atmosphere.js';
import { instant } from '../framework/recipes.js';
import type { Quantity } from '../framework/record.js';
import type { WrfColumn, WrfKernel } from '../framework/reads.js';

function firstCrossing(c: WrfColumn): number {
  let lower = temperature(c, 0) - FREEZING;
  for (let k = 1; k < c.levels; k++) {
    const upper = temperature(c, k) - FREEZING;
    c.tie(Math.min(Math.abs(lower), Math.abs(upper)), NOISE.temperature);
    if (upper > 0 !== lower > 0) {
      // A shallow crossing moves far with a little noise.
      c.tie(lower - upper, NOISE.temperature * (height(c, k) - height(c, k - 1)));
      return mix(height(c, k - 1), height(c, k), lower / (lower - upper));
    }
    lower = upper;
  }
  return lower > 0 ? NaN : 0;
}

const kernel: WrfKernel = {
  shader: 'weather/zero-isotherm',
  reference: (c) => c.put('zeroisotherm', firstCrossing(c)),
};

export const ZERO_ISOTHERM: readonly Quantity[] = [
  {
    name: 'zeroisotherm',
    units: 'm',
    longName: 'Height above Ground of the Zero Isotherm',
    method: 'The first crossing; 0 where the whole column is below freezing (Fita 2024, 3.2)',
    tolerance: { absolute: 0.5, relative: 0 },
    recipe: (context) => instant(context.probe(kernel, 'zeroisotherm', [...TEMPERATURE, ...HEIGHT])),
  },
];
