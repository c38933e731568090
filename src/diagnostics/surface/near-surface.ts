/** Humidity at 2 m and wind at 10 m. */
import { LEAST_VAPOUR } from '../../physics/constants.js';
import { dewPoint, saturationPressure, specificHumidity, wetBulb } from '../../physics/thermodynamics.js';
import type { ResolvedSettings } from '../../settings/options.js';
import {
  AIR_2M,
  gridWind10m,
  humidity2m,
  ROTATION,
  speedOf,
  toEarth,
  vapour2m,
  vapourPressure2m,
  WIND_10M,
} from '../column/atmosphere.js';
import { AT_10M, AT_2M } from './field.js';
import { instant } from '../framework/recipes.js';
import { type Quantity, roundOff } from '../framework/record.js';
import type { Need, WrfColumn, WrfKernel } from '../framework/reads.js';
import { cdxwrfInstant } from '../borrowed/wrfcdx.js';

type DewMethod = ResolvedSettings['tds'];

function dewPoint2m(c: WrfColumn, method: DewMethod): number {
  const vapour =
    method === 'mixing-ratio' ? (humidity2m(c) / 100) * saturationPressure(c.at('T2')) : vapourPressure2m(c);
  return vapour > LEAST_VAPOUR ? dewPoint(vapour) : NaN;
}

const kernel = (tds: DewMethod): WrfKernel => ({
  shader: 'surface/near-surface',
  constants: { tds },
  reference(c) {
    c.separate();
    if (c.wants('huss')) c.put('huss', specificHumidity(vapour2m(c)));
    if (c.wants('hurs')) c.put('hurs', humidity2m(c));
    if (c.wants('tds')) c.put('tds', dewPoint2m(c, tds));
    if (c.wants('tws')) c.put('tws', wetBulb(c.at('T2'), humidity2m(c)));
    if (c.wants('uas')) c.put('uas', toEarth(c, gridWind10m(c))[0]);
    if (c.wants('vas')) c.put('vas', toEarth(c, gridWind10m(c))[1]);
    if (c.wants('sfcWind')) c.put('sfcWind', speedOf(gridWind10m(c)));
  },
});

const PAPER_DEW_POINT = 'August-Roche-Magnus (Fita et al. 2019, eq. 28)';

/** They share a kernel, but only tds records its option. */
function quantity(needs: readonly Need[], record: Omit<Quantity, 'recipe'>): Quantity {
  return {
    ...record,
    recipe(context) {
      const method = record.name === 'tds' ? context.option('tds') : context.settings.tds;
      const recipe = instant(context.probe(kernel(method), record.name, needs));
      return record.name === 'tds' && method === 'mixing-ratio'
        ? { ...recipe, describe: { method: PAPER_DEW_POINT } }
        : recipe;
    },
  };
}

const component = {
  units: 'm s-1',
  ...AT_10M,
  method: 'U10 and V10, rotated (Fita et al. 2019, eq. 8)',
  tolerance: roundOff(1e-5),
};

export const NEAR_SURFACE: readonly Quantity[] = [
  quantity(['Q2'], {
    name: 'huss',
    borrows: cdxwrfInstant('HUSS'),
    units: '1',
    longName: 'Near-Surface Specific Humidity',
    standardName: 'specific_humidity',
    ...AT_2M,
    method: 'From the mixing ratio Q2 (Fita et al. 2019, eq. 2)',
    tolerance: roundOff(),
  }),
  quantity(AIR_2M, {
    name: 'hurs',
    // CDXWRF's is a fraction, and may exceed 1.
    borrows: cdxwrfInstant('HURS', (share) => Math.min(100 * share, 100)),
    units: '%',
    longName: 'Near-Surface Relative Humidity',
    standardName: 'relative_humidity',
    ...AT_2M,
    method: 'Over water, capped at 100 (Fita et al. 2019, eqs. 3 to 5)',
    tolerance: { absolute: 0, relative: 1e-5 },
  }),
  quantity(AIR_2M, {
    name: 'tds',
    units: 'K',
    longName: 'Near-Surface Dew Point Temperature',
    standardName: 'dew_point_temperature',
    ...AT_2M,
    method: 'August-Roche-Magnus, inverted at the vapour pressure',
    tolerance: roundOff(),
  }),
  quantity(AIR_2M, {
    name: 'tws',
    units: 'K',
    longName: 'Near-Surface Wet-Bulb Temperature',
    standardName: 'wet_bulb_temperature',
    ...AT_2M,
    method: 'The fit of Stull (2011) for sea-level pressure, -20 to 50 C and 5 to 99 %, held to the air temperature',
    tolerance: roundOff(),
  }),
  quantity([...WIND_10M, ...ROTATION], {
    name: 'uas',
    borrows: cdxwrfInstant('UAS'),
    longName: 'Eastward Near-Surface Wind',
    standardName: 'eastward_wind',
    ...component,
  }),
  quantity([...WIND_10M, ...ROTATION], {
    name: 'vas',
    borrows: cdxwrfInstant('VAS'),
    longName: 'Northward Near-Surface Wind',
    standardName: 'northward_wind',
    ...component,
  }),
  quantity(WIND_10M, {
    name: 'sfcWind',
    statistics: { max: { borrows: { wrfxtrm: 'SPDUV10MAX' } } },
    longName: 'Near-Surface Wind Speed',
    standardName: 'wind_speed',
    ...component,
    method: 'From U10 and V10',
  }),
];
