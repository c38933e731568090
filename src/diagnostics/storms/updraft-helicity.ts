/** Updraft helicity: the upward wind times vorticity, over a layer (Kain et al. 2008). */
import { mix } from '../../physics/thermodynamics.js';
import { clamp } from '../../physics/clamp.js';
import type { ResolvedSettings } from '../../settings/options.js';
import * as air from '../column/atmosphere.js';
import { Unavailable } from '../framework/context.js';
import { instant } from '../framework/recipes.js';
import type { Quantity } from '../framework/record.js';
import type { Need, WrfColumn } from '../framework/reads.js';
import { requireHeight } from '../levels/place.js';
import { type Spacing, spacingOf } from '../column/spacing.js';
import { byX, byY, relativeVorticity, requireNeighbours, VORTICITY, VORTICITY_HALO } from './stencil.js';

type Method = ResolvedSettings['uh'];
type Layer = { readonly bottom: number; readonly top: number };
type Point = readonly [height: number, value: number];

/** Over the part of a straight line that lies in the layer. */
function integral([low, atLow]: Point, [high, atHigh]: Point, { bottom, top }: Layer): number {
  const from = clamp(low, bottom, top);
  const to = clamp(high, bottom, top);
  return to > from ? (to - from) * mix(atLow, atHigh, ((from + to) / 2 - low) / (high - low)) : 0;
}

/** NCL divides by the map factor, where a distance on the Earth calls for multiplying. */
function nclVorticity(c: WrfColumn, k: number, spacing: Spacing): number {
  const dvdx = byX(c, spacing, (di) => (c.near('V', di, 0, k) + c.near('V', di, 1, k)) / 2);
  const dudy = byY(c, spacing, (dj) => (c.near('U', 0, dj, k) + c.near('U', 1, dj, k)) / 2);
  return (dvdx - dudy) / c.at('MAPFAC_M');
}

function reference(c: WrfColumn, method: Method, given: Layer, spacing: Spacing): void {
  const interfaceAt = (k: number): number => air.interfaceHeight(c, k) - air.interfaceHeight(c, 0);
  // NCL counts heights from the top of the lowest layer.
  const offset = method === 'ncl' ? interfaceAt(1) : 0;
  const layer = { bottom: given.bottom + offset, top: given.top + offset };
  const vorticity = method === 'ncl' ? nclVorticity : relativeVorticity;

  let helicity = 0;
  let rise = 0;
  // Below the lowest level, the product falls to zero at the ground.
  let lower: Point = [0, 0];
  for (let k = Math.max(air.levelBelowHeight(c, layer.bottom), 0); k < c.levels && lower[0] < layer.top; k++) {
    const upper: Point = [air.height(c, k), air.verticalWind(c, k) * vorticity(c, k, spacing)];
    helicity += integral(lower, upper, layer);
    rise += integral([interfaceAt(k), c.at('W', k)], [interfaceAt(k + 1), c.at('W', k + 1)], layer);
    lower = upper;
  }
  c.tie(rise / (layer.top - layer.bottom), 1e-5);
  c.tie(lower[0] - layer.top, 10 * air.NOISE.height);
  if (lower[0] < layer.top) c.put('uh', NaN);
  else c.put('uh', rise > 0 ? helicity : 0);
}

export const UPDRAFT_HELICITY: Quantity = {
  name: 'uh',
  units: 'm2 s-2',
  longName: 'Updraft Helicity',
  method: 'Upward wind times vorticity, from uh_bottom to uh_top, and 0 where that layer sinks (Kain et al. 2008)',
  // The round-off of vorticity, times a strong updraft and the layer's depth.
  tolerance: { absolute: 2e-3, relative: 1e-4 },
  recipe(context) {
    const { uh: method, uh_bottom: bottom, uh_top: top } = context.optionsNamed(['uh', 'uh_bottom', 'uh_top']);
    if (bottom >= top) throw new Unavailable(`uh_bottom (${bottom} m) must be below uh_top (${top} m)`);
    const horizontal: readonly Need[] = method === 'ncl' ? [...air.WIND, 'MAPFAC_M'] : VORTICITY;
    context.require(['W', 'U', 'V']);
    const spacing = spacingOf(context);
    const kernel = {
      shader: 'storms/updraft-helicity',
      constants: { uh: method },
      parameters: { bottom, top, ...spacing },
      halo: VORTICITY_HALO,
      reference: (c: WrfColumn) => reference(c, method, { bottom, top }, spacing),
    };
    const probe = context.probe(kernel, 'uh', ['W', ...air.HEIGHT, ...horizontal]);
    requireNeighbours(context);
    requireHeight(context, top, `a uh_top of ${top} m`);
    return instant(probe);
  },
};
