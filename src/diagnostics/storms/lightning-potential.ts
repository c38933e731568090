/** The lightning potential index of Yair et al. (2010), as WRF's `lightning_option = 3` has it. */
import * as air from '../column/atmosphere.js';
import { speciesNeeds } from '../column/species.js';
import { instant } from '../framework/recipes.js';
import type { Quantity } from '../framework/record.js';
import type { WrfColumn, WrfKernel } from '../framework/reads.js';
import { hasCumulusScheme } from '../../wrf/fields/storm-schemes.js';
import { fieldProbe } from '../surface/field.js';
import { noteLowTop, requireGraupel } from './extent.js';

/** Charge separates between 0 and -20 C. WRF counts them from the triple point. */
const CHARGING = { warmest: 273.16, coldest: 253.16 } as const;
/** WRF takes a smaller mixing ratio for none. */
const TRACE = 1e-10;

/** The geometric mean over the sum: a half for equal amounts, and 0 where either is absent. */
const balance = (a: number, b: number): number => (a > 0 && b > 0 ? Math.sqrt(a * b) / (a + b) : 0);

/** 1 where supercooled water and the ice that collides with graupel are equally plentiful. */
function efficiency(c: WrfColumn, k: number): number {
  const present = (amount: number): number => (amount > TRACE ? amount : 0);
  const liquid = present(c.at('QCLOUD', k) + c.at('QRAIN', k));
  const graupel = present(c.at('QGRAUP', k));
  const ice = graupel * (balance(present(c.at('QICE', k)), graupel) + balance(present(c.at('QSNOW', k)), graupel));
  return 2 * balance(liquid, ice);
}

const kernel: WrfKernel = {
  shader: 'storms/lightning-potential',
  reference(c) {
    let energy = 0;
    let depth = 0;
    for (let k = 0; k < c.levels; k++) {
      const temperature = air.temperature(c, k);
      for (const limit of Object.values(CHARGING)) c.tie(temperature - limit, air.NOISE.temperature);
      if (temperature > CHARGING.warmest || temperature <= CHARGING.coldest) continue;
      const thickness = air.interfaceHeight(c, k + 1) - air.interfaceHeight(c, k);
      energy += thickness * efficiency(c, k) * air.verticalWind(c, k) ** 2;
      depth += thickness;
    }
    c.put('lpi', depth > 0 ? energy / depth : 0);
  },
};

export const LIGHTNING_POTENTIAL: Quantity = {
  name: 'lpi',
  units: 'J kg-1',
  longName: 'Lightning Potential Index',
  method:
    "Yair et al. (2010), as WRF's lightning_option 3; WRF's own LPI where the input has that but not the 3-D fields",
  tolerance: { absolute: 1e-6, relative: 1e-4 },
  recipe(context) {
    const computable = (['W', 'T', 'P', 'PH', 'QGRAUP'] as const).every((field) => context.has(field));
    if (!computable && context.has('LPI')) return instant(fieldProbe(context, 'LPI'));
    requireGraupel(context, 'the index is made for storms with graupel');
    if (hasCumulusScheme(context.store.attributes)) context.note("the cumulus scheme's updrafts are not counted");
    noteLowTop(context);
    const species = speciesNeeds(context, ['QCLOUD', 'QRAIN', 'QICE', 'QSNOW', 'QGRAUP']);
    return instant(context.probe(kernel, 'lpi', [...air.TEMPERATURE, ...air.HEIGHT, 'W', ...species]));
  },
};
