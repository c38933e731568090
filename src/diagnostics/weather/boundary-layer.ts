/** The generic boundary-layer height. */
import { GRAVITY } from '../../physics/constants.js';
import { exner, mix } from '../../physics/thermodynamics.js';
import * as air from '../column/atmosphere.js';
import { instant } from '../framework/recipes.js';
import type { Quantity } from '../framework/record.js';
import type { Need, WrfColumn } from '../framework/reads.js';

const CRITICAL = 0.25;

/** Vogelezang and Holtslag (1996); Fita (2024), eqs. 2 and 3. Differences are from the lowest level. */
function byRichardson(c: WrfColumn): number {
  const [base, [u, v], lowest] = [air.virtualTheta(c, 0), air.gridWind(c, 0), air.height(c, 0)];
  const [virtual, friction] = [base * exner(air.pressure(c, 0)), 100 * c.at('UST') ** 2];
  let lower = { z: lowest, richardson: 0 };
  for (let k = 1; k < c.levels; k++) {
    const [z, wind] = [air.height(c, k), air.gridWind(c, k)];
    const shear = Math.max((wind[0] - u) ** 2 + (wind[1] - v) ** 2 + friction, 0.01);
    const perKelvin = (GRAVITY * (z - lowest)) / (virtual * shear);
    const richardson = perKelvin * (air.virtualTheta(c, k) - base);
    const noise = 0.2 * air.NOISE.temperature * perKelvin;
    c.tie(richardson - CRITICAL, noise);
    if (richardson > CRITICAL) {
      // A shallow crossing moves far with a little noise.
      c.tie(richardson - lower.richardson, noise * (z - lower.z));
      return mix(lower.z, z, (CRITICAL - lower.richardson) / (richardson - lower.richardson));
    }
    lower = { z, richardson };
  }
  return NaN;
}

/** Nielsen-Gammon et al. (2008); Fita (2024), 3.1.1. The rise is sought above the minimum: hot ground is no inversion. */
function byTheta(c: WrfColumn, dqv: number, dtheta: number): number {
  const base = air.vapour(c, 0);
  let [least, coldest] = [air.theta(c, 0), 0];
  for (let k = 1; k < c.levels; k++) {
    if (air.theta(c, k) < least) [least, coldest] = [air.theta(c, k), k];
    const change = Math.abs(air.vapour(c, k) - base) - dqv * base;
    c.tie(change, 1e-6 * base);
    if (change > 0) break;
  }
  for (let k = coldest + 1; k < c.levels; k++) {
    c.tie(air.theta(c, k) - least - dtheta, 0.2 * air.NOISE.temperature);
    if (air.theta(c, k) - least > dtheta) return air.height(c, k);
  }
  return NaN;
}

export const BOUNDARY_LAYER: readonly Quantity[] = [
  {
    name: 'zmlagen',
    units: 'm',
    longName: 'Generic Height of Boundary Layer',
    standardName: 'atmosphere_boundary_layer_thickness',
    method: 'By zmlagen: a bulk Richardson number of 0.25, or a rise in potential temperature (Fita 2024, 3.1)',
    tolerance: { absolute: 1, relative: 1e-5 },
    recipe(context) {
      const zmlagen = context.option('zmlagen');
      const isTheta = zmlagen === 'theta';
      const [dqv, dtheta] = isTheta ? [context.option('zmlagen_dqv'), context.option('zmlagen_dtheta')] : [0, 0];
      const kernel = {
        shader: 'weather/boundary-layer',
        constants: { zmlagen },
        parameters: { dqv, dtheta },
        reference: (c: WrfColumn) => c.put('zmlagen', isTheta ? byTheta(c, dqv, dtheta) : byRichardson(c)),
      };
      const needs: Need[] = isTheta ? [] : [...air.PRESSURE, ...air.WIND, 'UST'];
      return instant(context.probe(kernel, 'zmlagen', ['T', 'QVAPOR', ...air.HEIGHT, ...needs]));
    },
  },
];
