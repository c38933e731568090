/** Potential evaporation from the energy that the land has, and from the drying power of the air: Penman (1948). */
import type { Probe } from '../../engine/plan.js';
import { CP_DRY, EPSILON, LATENT_HEAT } from '../../physics/constants.js';
import { saturationPressure } from '../../physics/thermodynamics.js';
import { DAY } from '../../time/calendar.js';
import * as air from '../column/atmosphere.js';
import type { Context } from '../framework/context.js';
import type { WrfColumn, WrfKernel } from '../framework/reads.js';

/** Penman's wind function, 2.6 (1 + 0.536 u) mm a day for each kPa of deficit, in SI units. */
const CALM_RATE = 2.6e-3 / DAY;
const WIND_GAIN = 0.536;
/** His wind is that at 2 m over short grass, which is this share of that at 10 m. */
const LOW_WIND = 0.748;

function evaporation(c: WrfColumn): number {
  const temperature = c.at('T2');
  const slope = saturationPressure(temperature + 0.5) - saturationPressure(temperature - 0.5);
  const psychrometric = (CP_DRY * c.at('PSFC')) / (EPSILON * LATENT_HEAT);
  // Net radiation less what the ground and melting snow take is what leaves as turbulent heat.
  const byEnergy = c.at('HFX') / LATENT_HEAT + c.at('QFX');
  const deficit = saturationPressure(temperature) - air.vapourPressure2m(c);
  const byAir = CALM_RATE * (1 + WIND_GAIN * LOW_WIND * air.speedOf(air.gridWind10m(c))) * deficit;
  // A wet forest gives off more than open water would, and the potential is no less than what happens.
  return Math.max((slope * byEnergy + psychrometric * byAir) / (slope + psychrometric), c.at('QFX'), 0);
}

const kernel: WrfKernel = {
  shader: 'surface/penman',
  constants: { calmRate: CALM_RATE, windGain: WIND_GAIN * LOW_WIND },
  reference: (c) => c.put('evspsblpot', air.isLand(c) ? evaporation(c) : NaN),
};

export const PENMAN_METHOD = 'Penman (1948), from the energy of HFX and QFX and from the air at 2 m, and at least QFX';

export const penmanProbe = (context: Context): Probe =>
  context.probe(kernel, 'evspsblpot', ['HFX', 'QFX', ...air.AIR_2M, ...air.WIND_10M, ...air.LAND]);
