/** Exchange coefficients and screen-level values on WRF's lowest level. The schemes are in src/physics. */
import {
  type Coefficients,
  exchange,
  EXCHANGE_OPTIONS,
  isLmdz,
  LEAST_WIND,
  type SurfaceState,
} from '../physics/exchange.js';
import { HESS_OPTIONS, hessValues } from '../physics/hess.js';
import { SCREEN_OPTIONS, screenRelativeHumidity, screenValues } from '../physics/screen.js';
import { specificHumidity } from '../physics/thermodynamics.js';
import type { ResolvedSettings } from '../settings/options.js';
import * as air from './atmosphere.js';
import type { Context } from './context.js';
import { instant } from './recipes.js';
import type { Need, Quantity, Recipe, Tolerance, WrfColumn } from './record.js';

/** The coefficients alone, interpolation, or Hess et al. (1995). */
type Method = 'exchange' | 'sl' | 'hm';

/** In near calm the Richardson number is a tiny difference of temperatures over a tiny wind. */
const TOLERANCES: Readonly<Record<string, Tolerance>> = {
  cdx: { absolute: 1e-9, relative: 2e-3 },
  chx: { absolute: 1e-9, relative: 2e-3 },
  rib: { absolute: 1e-4, relative: 2e-3 },
  tas: { absolute: 5e-3, relative: 0 },
  huss: { absolute: 5e-6, relative: 0 },
  hurs: { absolute: 0.05, relative: 0 },
  sfcWind: { absolute: 5e-3, relative: 0 },
};

function stateOf(c: WrfColumn): SurfaceState {
  const [land, ice] = [c.at('LANDMASK'), c.at('SEAICE')];
  return {
    height: air.height(c, 0),
    windSpeed: air.speedOf(air.gridWind(c, 0)),
    temperature: air.temperature(c, 0),
    humidity: specificHumidity(air.vapour(c, 0)),
    pressure: air.pressure(c, 0),
    surfacePressure: c.at('PSFC'),
    surfaceTemperature: c.at('TSK'),
    surfaceHumidity: Math.max(c.at('QSFC'), 0),
    roughness: Math.max(c.at('ZNT'), 1e-7),
    sea: land < 0.5 && ice < 0.5,
  };
}

/** WRF's own friction velocity and heat exchange, as coefficients: Fita (2024), eqs. 14, 15 and 35. */
function modelCoefficients(c: WrfColumn, state: SurfaceState): Coefficients {
  return {
    momentum: (Math.max(c.at('UST'), 1e-4) / Math.max(state.windSpeed, LEAST_WIND)) ** 2,
    heat: Math.max(c.at('CH'), 0) / Math.max(air.speedOf(air.gridWind10m(c)), LEAST_WIND),
  };
}

function evaluate(
  c: WrfColumn,
  state: SurfaceState,
  method: Method,
  settings: ResolvedSettings,
): Record<string, number> {
  const found = exchange(state, settings);
  if (method === 'exchange') return { cdx: found.momentum, chx: found.heat, rib: found.richardson };
  const values =
    method === 'sl'
      ? screenValues(state, found, settings)
      : hessValues(state, c.has('CH') ? modelCoefficients(c, state) : found, settings);
  return {
    tas: values.temperature,
    huss: values.humidity,
    hurs: screenRelativeHumidity(values, state),
    sfcWind: values.windSpeed,
  };
}

/** The schemes have many thresholds, so a near-tie is found by trying: float32's noise in temperature moves a result. */
function reference(c: WrfColumn, method: Method, settings: ResolvedSettings): void {
  const state = stateOf(c);
  const results = evaluate(c, state, method, settings);
  for (const name in results) c.put(name, results[name]);
  for (const sign of c.findsTies ? [-1, 1] : []) {
    const nudged = evaluate(
      c,
      { ...state, temperature: state.temperature + 0.3 * sign * air.NOISE.temperature },
      method,
      settings,
    );
    for (const name in results) {
      const { absolute, relative } = TOLERANCES[name];
      c.tie(absolute + relative * Math.abs(results[name]), 2 * Math.abs(nudged[name] - results[name]));
    }
  }
}

function recipe(context: Context, method: Method, output: string): Recipe {
  const { settings } = context;
  const lmdzOnly = ['exchange_stable', 'exchange_unstable', 'heat_factor', 'stability_floor', 'sea_limit'];
  const unused = isLmdz(settings.exchange) ? ['orographic_roughness'] : lmdzOnly;
  context.optionsNamed(EXCHANGE_OPTIONS.filter((name) => !unused.includes(name)));
  if (method !== 'exchange') context.optionsNamed(method === 'sl' ? SCREEN_OPTIONS : HESS_OPTIONS);
  const fromModel: Need[] =
    method === 'hm' && settings.iterations === 0 && context.has('CH') ? ['CH', 'UST', ...air.WIND_10M] : [];
  const { exchange: scheme, sea_exchange, sea_roughness, screen, iterations } = settings;
  const { heat_roughness, orographic_roughness, heat_factor, stability_floor, sea_limit } = settings;
  const { screen_a, screen_ak, screen_height, wind_height } = settings;
  const [stable, unstable] = [settings.exchange_stable ?? scheme, settings.exchange_unstable ?? scheme];
  const kernel = {
    shader: 'surface-layer',
    lowestLayer: true,
    constants: { method, exchange: scheme, stable, unstable, sea_exchange, sea_roughness, screen, iterations },
    parameters: {
      heat_roughness,
      orographic_roughness,
      heat_factor,
      stability_floor,
      sea_limit,
      screen_a,
      screen_ak,
      screen_height,
      wind_height,
    },
    reference: (c: WrfColumn) => reference(c, method, settings),
  };
  const needs: Need[] = [
    ...air.MOIST_AIR,
    ...air.HEIGHT,
    ...air.WIND,
    ...air.LAND,
    'PSFC',
    'TSK',
    'QSFC',
    'ZNT',
    ...fromModel,
  ];
  const describe = method === 'exchange' ? {} : { height: output === 'sfcWind' ? wind_height : screen_height };
  return { ...instant(context.probe(kernel, output, needs)), describe };
}

const COEFFICIENTS = [
  ['cdx', 'Surface Exchange Coefficient for Momentum', 'surface_drag_coefficient_for_momentum_in_air'],
  ['chx', 'Surface Exchange Coefficient for Heat', 'surface_drag_coefficient_for_heat_in_air'],
  ['rib', 'Bulk Richardson Number of the Surface Layer', undefined],
] as const;

const SCREEN = [
  ['tas', 'K', 'Air Temperature', 'air_temperature'],
  ['huss', '1', 'Specific Humidity', 'specific_humidity'],
  ['hurs', '%', 'Relative Humidity', 'relative_humidity'],
  ['sfcWind', 'm s-1', 'Wind Speed', 'wind_speed'],
] as const;

const METHODS = [
  [
    'hm',
    'by Hess et al. (1995)',
    'The Dyer-Businger first guess and the Louis corrector (Hess et al. 1995; Fita 2024, B.1 and B.2)',
  ],
  ['sl', 'by Surface-Layer Interpolation', 'By screen: Dian (2016), Geleyn (1988), Kullmann (2009) or their mix'],
] as const;

export const SURFACE_LAYER: readonly Quantity[] = [
  ...COEFFICIENTS.map(([name, longName, standardName]): Quantity => ({
    name,
    units: '1',
    longName,
    standardName,
    method: "At the lowest level, by exchange: LMDZ's family (Fita 2024, B.2.1), ARPEGE or SURFEX (Le Moigne 2007)",
    tolerance: TOLERANCES[name],
    recipe: (context) => recipe(context, 'exchange', name),
  })),
  ...METHODS.flatMap(([suffix, title, method]) =>
    SCREEN.map(([output, units, what, standardName]): Quantity => ({
      name: `${output}_${suffix}`,
      units,
      longName: `Near-Surface ${what} ${title}`,
      standardName,
      method,
      tolerance: TOLERANCES[output],
      recipe: (context) => recipe(context, suffix, output),
    })),
  ),
];
