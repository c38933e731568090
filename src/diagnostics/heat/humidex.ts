/** Humidex: Masterton and Richardson (1979), as Environment Canada computes it from the dew point. */
import { FREEZING } from '../../physics/constants.js';
import { dewPoint } from '../../physics/thermodynamics.js';
import { AIR_2M, vapourPressure2m } from '../column/atmosphere.js';
import { instant } from '../framework/recipes.js';
import type { Quantity } from '../framework/record.js';
import type { WrfKernel } from '../framework/reads.js';

const kernel: WrfKernel = {
  shader: 'heat/humidex',
  reference(c) {
    const dew = dewPoint(vapourPressure2m(c));
    const hectopascals = 6.11 * Math.exp(5417.753 * (1 / FREEZING - 1 / dew));
    c.put('humidex', c.at('T2') + 0.5555 * (hectopascals - 10));
  },
};

export const HUMIDEX: Quantity = {
  name: 'humidex',
  units: 'K',
  longName: 'Humidex',
  height: 2,
  method:
    'From the temperature and dew point at 2 m (Masterton and Richardson 1979). Less 273.15, it is the usual number',
  // A few roundings of the temperature, and of an exponent.
  tolerance: { absolute: 1e-3, relative: 0 },
  recipe: (context) => instant(context.probe(kernel, 'humidex', AIR_2M)),
};
