/** Upward radiation at the surface, from its albedo, emissivity and temperature. */
import { STEFAN_BOLTZMANN } from '../../physics/constants.js';
import { meanOfEnds } from '../framework/recipes.js';
import { type Quantity, roundOff } from '../framework/record.js';
import type { WrfKernel } from '../framework/reads.js';

const kernel: WrfKernel = {
  shader: 'surface/upward-radiation',
  reference(c) {
    c.separate();
    if (c.wants('rsusgen')) c.put('rsusgen', c.at('ALBEDO') * c.at('SWDOWN'));
    if (c.wants('rlusgen'))
      c.put('rlusgen', c.at('EMISS') * STEFAN_BOLTZMANN * c.at('TSK') ** 4 + (1 - c.at('EMISS')) * c.at('GLW'));
  },
};

const common = { units: 'W m-2', positive: 'up', tolerance: roundOff() } as const;

export const RSUSGEN: Quantity = {
  name: 'rsusgen',
  longName: 'Generic Surface Upwelling Shortwave Radiation',
  standardName: 'surface_upwelling_shortwave_flux_in_air',
  ...common,
  method: 'ALBEDO x SWDOWN (Fita et al. 2019, eq. 26)',
  recipe: (context) => meanOfEnds(context.probe(kernel, 'rsusgen', ['ALBEDO', 'SWDOWN'])),
};

export const RLUSGEN: Quantity = {
  name: 'rlusgen',
  longName: 'Generic Surface Upwelling Longwave Radiation',
  standardName: 'surface_upwelling_longwave_flux_in_air',
  ...common,
  method: 'Emission (Fita et al. 2019, eq. 27) and reflection (Fita 2024, 2.3)',
  recipe: (context) => meanOfEnds(context.probe(kernel, 'rlusgen', ['EMISS', 'TSK', 'GLW'])),
};
