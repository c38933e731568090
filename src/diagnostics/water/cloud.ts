/** Cloud cover by maximum-random overlap: Fita et al. (2019), eq. 15. */
import { LOW_LAYER_TOP, MIDDLE_LAYER_TOP } from '../../physics/constants.js';
import { clamp } from '../../physics/clamp.js';
import { NOISE, PRESSURE, pressure } from '../column/atmosphere.js';
import { levelBelowPressure } from '../column/search.js';
import { meanAndInstant } from '../framework/recipes.js';
import type { Quantity } from '../framework/record.js';
import type { WrfColumn, WrfKernel } from '../framework/reads.js';
import { cdxwrfMean } from '../borrowed/wrfcdx.js';

/** The cover in % of the levels from `first` up to, not including, `end`. */
function cover(c: WrfColumn, first: number, end: number): number {
  let clear = 1;
  let beneath = 0;
  for (let k = first; k < end; k++) {
    const fraction = clamp(c.at('CLDFRA', k), 0, 1);
    clear *= (1 - Math.max(fraction, beneath)) / Math.max(1 - beneath, 1e-12);
    beneath = fraction;
  }
  return 100 * (1 - clear);
}

function firstAbove(c: WrfColumn, limit: number): number {
  const k = levelBelowPressure(c, limit) + 1;
  // The search steps over a missing pressure, but one at this level leaves the edge unknown.
  if (k < c.levels) c.tie(pressure(c, k) - limit, NOISE.pressure);
  return k;
}

const kernel: WrfKernel = {
  shader: 'water/cloud',
  reference(c) {
    c.separate();
    if (c.wants('clt')) c.put('clt', cover(c, 0, c.levels));
    if (c.wants('cll')) c.put('cll', cover(c, 0, firstAbove(c, LOW_LAYER_TOP)));
    if (c.wants('clm')) c.put('clm', cover(c, firstAbove(c, LOW_LAYER_TOP), firstAbove(c, MIDDLE_LAYER_TOP)));
    if (c.wants('clh')) c.put('clh', cover(c, firstAbove(c, MIDDLE_LAYER_TOP), c.levels));
  },
};

const COVERS = [
  ['clt', 'Total Cloud Cover Percentage', '', 'CLTMEAN'],
  ['cll', 'Low Level Cloud Fraction', ' up to 680 hPa', 'CLLMEAN'],
  ['clm', 'Mid Level Cloud Fraction', ' from 680 to 440 hPa', 'CLMMEAN'],
  ['clh', 'High Level Cloud Fraction', ' above 440 hPa', 'CLHMEAN'],
] as const;

export const CLOUDS: readonly Quantity[] = COVERS.flatMap(([name, longName, layer, wrfcdx]) =>
  meanAndInstant(
    {
      name,
      units: '%',
      longName,
      standardName: layer ? 'cloud_area_fraction_in_atmosphere_layer' : 'cloud_area_fraction',
      method: `Maximum-random overlap${layer} (Fita et al. 2019, eq. 15)`,
      borrows: cdxwrfMean(wrfcdx),
      // A product of up to a few hundred factors, taken from 1.
      tolerance: { absolute: 1e-3, relative: 0 },
    },
    (context) => context.probe(kernel, name, layer ? ['CLDFRA', ...PRESSURE] : ['CLDFRA']),
  ),
);
