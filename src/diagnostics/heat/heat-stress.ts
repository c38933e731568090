/** The indices of heat stress that take in radiation: the mean radiant temperature, UTCI and WBGT. */
import { FREEZING } from '../../physics/constants.js';
import { meanRadiantTemperature } from '../../physics/radiant.js';
import { clamp } from '../../physics/clamp.js';
import { utci, UTCI_RANGES, UTCI_TERMS } from '../../physics/utci.js';
import { type ScreenAir, wetBulbGlobeTemperature, WIND_CLASSES, windAt2m } from '../../physics/wbgt.js';
import type { ResolvedSettings } from '../../settings/options.js';
import { AIR_2M, gridWind10m, speedOf, vapourPressure2m } from '../column/atmosphere.js';
import type { Context } from '../framework/context.js';
import { instant } from '../framework/recipes.js';
import type { Quantity, Recipe } from '../framework/record.js';
import type { Need, WrfColumn } from '../framework/reads.js';
import { chooseRadiation, type Fluxes, radiationOf } from './radiation.js';

interface Method {
  readonly fluxes: Fluxes;
  readonly utci_wind: ResolvedSettings['utci_wind'];
}

/** How far float32 may move a wind speed, and any of UTCI's inputs. */
const NOISE = { wind: 1e-5, utciInput: 1e-3 };

/** With the wind at 10 m. */
function airOf(c: WrfColumn): ScreenAir {
  return {
    temperature: c.at('T2'),
    pressure: c.at('PSFC'),
    vapourPressure: vapourPressure2m(c),
    windSpeed: speedOf(gridWind10m(c)),
  };
}

function utciOf(c: WrfColumn, radiant: number, { utci_wind }: Method): number {
  const air = airOf(c);
  const input = {
    air: air.temperature - FREEZING,
    wind: air.windSpeed,
    radiant: radiant - air.temperature,
    vapour: air.vapourPressure / 1000,
  };
  for (const name of ['air', 'wind', 'radiant'] as const) {
    for (const limit of UTCI_RANGES[name]) c.tie(input[name] - limit, NOISE.utciInput);
  }
  c.tie(input.vapour - UTCI_RANGES.vapour[1], NOISE.utciInput);
  return utci(utci_wind === 'clamp' ? { ...input, wind: clamp(input.wind, ...UTCI_RANGES.wind) } : input);
}

function reference(c: WrfColumn, method: Method): void {
  const radiation = radiationOf(c, method.fluxes);
  const radiant = meanRadiantTemperature(radiation);
  c.separate();
  c.put('tmrt', radiant);
  if (c.wants('utci')) c.put('utci', utciOf(c, radiant, method));
  if (c.wants('wbgt')) {
    const air = airOf(c);
    for (const limit of [...WIND_CLASSES.day, ...WIND_CLASSES.night]) c.tie(air.windSpeed - limit, NOISE.wind);
    const windSpeed = windAt2m(air.windSpeed, radiation.sunshine, radiation.cosine > 0);
    c.put('wbgt', wetBulbGlobeTemperature({ ...air, windSpeed }, radiation));
  }
}

function recipe(context: Context, output: 'tmrt' | 'utci' | 'wbgt'): Recipe {
  const { fluxes, needs } = chooseRadiation(context);
  const method: Method = { fluxes, utci_wind: context.settings.utci_wind };
  if (output === 'utci' && context.option('utci_wind') === 'clamp') {
    context.note('a wind outside 0.5 to 17 m/s counts as the nearer of the two');
  }
  const kernel = {
    shader: 'heat/heat-stress',
    constants: { ...method, utciTerms: UTCI_TERMS },
    reference: (c: WrfColumn) => reference(c, method),
  };
  const air: Need[] = output === 'tmrt' ? [] : [...AIR_2M, 'U10', 'V10'];
  return instant(context.probe(kernel, output, [...needs, ...air]));
}

export const RADIANT_INDICES: readonly Quantity[] = [
  {
    name: 'tmrt',
    units: 'K',
    longName: 'Mean Radiant Temperature',
    method: 'Of a standing person on open, level ground (Di Napoli et al. 2020)',
    // A few roundings of 300 K.
    tolerance: { absolute: 1e-3, relative: 0 },
    recipe: (context) => recipe(context, 'tmrt'),
  },
  {
    name: 'utci',
    units: 'K',
    longName: 'Universal Thermal Climate Index',
    method:
      'The polynomial of Broede et al. (2012), with tmrt. Missing outside -50 to 50 C, a 10 m wind of 0.5 to 17 m/s, ' +
      'tmrt from 30 K below to 70 K above the air, and 50 hPa of vapour',
    // The roundings of tmrt, and of large terms that cancel.
    tolerance: { absolute: 1e-3, relative: 0 },
    recipe: (context) => recipe(context, 'utci'),
  },
  {
    name: 'wbgt',
    units: 'K',
    longName: 'Wet-Bulb Globe Temperature',
    height: 2,
    method:
      "Outdoors, from the heat balances of a globe and a wick (Liljegren et al. 2008), with the model's radiation",
    // A few roundings of 300 K. Newton's steps leave less than that.
    tolerance: { absolute: 1e-3, relative: 0 },
    recipe: (context) => recipe(context, 'wbgt'),
  },
];
