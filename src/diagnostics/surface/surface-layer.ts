/** Exchange coefficients and screen-level values on WRF's lowest level. The schemes are in src/physics. */
import {
  type Coefficients,
  exchange,
  EXCHANGE_OPTIONS,
  isLmdz,
  LEAST_WIND,
  reported,
  type SurfaceState,
} from '../../physics/exchange.js';
import { hessValues } from '../../physics/hess.js';
import { screenRelativeHumidity, screenValues } from '../../physics/screen.js';
import { specificHumidity } from '../../physics/thermodynamics.js';
import type { OptionName, ResolvedSettings } from '../../settings/options.js';
import { qsfcIsMixingRatio } from '../../wrf/fields/schemes.js';
import * as air from '../column/atmosphere.js';
import type { Context } from '../framework/context.js';
import { instant } from '../framework/recipes.js';
import type { Quantity, Recipe, Tolerance } from '../framework/record.js';
import type { Need, WrfColumn } from '../framework/reads.js';

/** The coefficients alone, interpolation, or Hess et al. (1995). */
type Method = 'exchange' | 'sl' | 'hm';

/** In near calm the Richardson number is a tiny difference of temperatures over a tiny wind. */
const TOLERANCES: Readonly<Record<string, Tolerance>> = {
  cdx: { absolute: 1e-9, relative: 2e-3 },
  chx: { absolute: 1e-9, relative: 2e-3 },
  cex: { absolute: 1e-9, relative: 2e-3 },
  rib: { absolute: 1e-4, relative: 2e-3 },
  tas: { absolute: 5e-3, relative: 0 },
  huss: { absolute: 5e-6, relative: 0 },
  hurs: { absolute: 0.05, relative: 0 },
  sfcWind: { absolute: 5e-3, relative: 0 },
};

/** What one kernel is compiled for. */
interface Variant {
  readonly method: Method;
  readonly settings: ResolvedSettings;
  /** Where `QSFC` is a mixing ratio. */
  readonly mixingRatio: { readonly land: boolean; readonly sea: boolean };
}

/** WRF describes `QSFC` as specific humidity, and the derived one is. But several schemes store a mixing ratio in it. */
function mixingRatioIn(context: Context): Variant['mixingRatio'] {
  const stored = context.store.supply('QSFC').kind === 'stored';
  return stored ? qsfcIsMixingRatio(context.store.attributes) : { land: false, sea: false };
}

function stateOf(c: WrfColumn, { settings, mixingRatio }: Variant): SurfaceState {
  const moisture = Math.max(c.at('QSFC'), 0);
  const sea = c.at('OPEN_WATER') > 0.5;
  return {
    height: air.height(c, 0),
    windSpeed: air.speedOf(air.gridWind(c, 0)),
    temperature: air.temperature(c, 0),
    humidity: specificHumidity(air.vapour(c, 0)),
    pressure: air.pressure(c, 0),
    surfacePressure: c.at('PSFC'),
    surfaceTemperature: c.at('TSK'),
    surfaceHumidity: (sea ? mixingRatio.sea : mixingRatio.land) ? specificHumidity(moisture) : moisture,
    roughness: c.at('ZNT'),
    orographicRoughness: settings.orographic_roughness,
    sea,
  };
}

const FROM_MODEL = ['CH', 'UST', 'U10', 'V10'] as const;

/** WRF's own friction velocity and heat exchange, as coefficients: Fita (2024), eqs. 14, 15 and 35. */
function modelCoefficients(c: WrfColumn, state: SurfaceState): Coefficients {
  return {
    momentum: (Math.max(c.at('UST'), 1e-4) / Math.max(state.windSpeed, LEAST_WIND)) ** 2,
    heat: Math.max(c.at('CH'), 0) / Math.max(air.speedOf(air.gridWind10m(c)), LEAST_WIND),
  };
}

function evaluate(c: WrfColumn, state: SurfaceState, { method, settings }: Variant): Record<string, number> {
  if (method === 'exchange') return reported(exchange(state, settings));
  const values =
    method === 'sl'
      ? screenValues(state, settings)
      : hessValues(state, settings, c.has('CH') ? modelCoefficients(c, state) : undefined);
  return {
    tas: values.temperature,
    huss: values.humidity,
    hurs: screenRelativeHumidity(values, settings.screen_height, state),
    sfcWind: values.windSpeed,
  };
}

/** The schemes have many thresholds, so a near-tie is found by trying: float32's noise in the air moves a result. */
function findTies(c: WrfColumn, state: SurfaceState, results: Record<string, number>, variant: Variant): void {
  for (const sign of [-1, 1]) {
    const temperature = state.temperature + 0.3 * sign * air.NOISE.temperature;
    const nudged = evaluate(c, { ...state, temperature, windSpeed: state.windSpeed * (1 - 3e-7 * sign) }, variant);
    for (const name in results) {
      const { absolute, relative } = TOLERANCES[name];
      c.tie(absolute + relative * Math.abs(results[name]), 2 * Math.abs(nudged[name] - results[name]));
    }
  }
  const { screen_height, wind_height } = variant.settings;
  for (const height of [screen_height, wind_height]) c.tie(state.height - height, air.NOISE.height);
}

function reference(c: WrfColumn, variant: Variant): void {
  const state = stateOf(c, variant);
  const results = evaluate(c, state, variant);
  for (const name in results) c.put(name, state.roughness > 0 ? results[name] : NaN);
  if (c.findsTies) findTies(c, state, results, variant);
}

/** The options of the exchange coefficients that have no effect under these settings. */
function unusedOptions(settings: ResolvedSettings): OptionName[] {
  const unused: OptionName[] = isLmdz(settings.exchange)
    ? ['orographic_roughness']
    : ['exchange_stable', 'exchange_unstable', 'heat_factor', 'stability_floor', 'sea_limit', 'sea_convection'];
  if (settings.sea_convection === 'same' || settings.sea_exchange !== 'same') unused.push('sea_convection');
  if (settings.sea_exchange !== 'large-yeager' && settings.sea_exchange !== 'smith') unused.push('sea_contrast');
  if (!hasCriticalRi(settings)) unused.push('inverse_critical_ri', 'critical_ri_exponent');
  return unused;
}

const hasCriticalRi = (settings: ResolvedSettings): boolean =>
  settings.exchange.startsWith('arpege') && settings.inverse_critical_ri > 0;

/** The options that one output depends on. */
function optionsOf({ method, settings }: Variant, output: string, fromModel: boolean): OptionName[] {
  const unused = unusedOptions(settings);
  const scheme = fromModel || output === 'rib' ? [] : EXCHANGE_OPTIONS.filter((name) => !unused.includes(name));
  if (method === 'exchange') return scheme;
  const height = output === 'sfcWind' ? 'wind_height' : 'screen_height';
  if (method === 'hm') return [...scheme, 'iterations', height];
  const parameters = { dian: ['screen_a'], geleyn: [], kullmann: ['screen_ak'], mixed: ['screen_ak'] } as const;
  return output === 'sfcWind' ? [...scheme, height] : [...scheme, 'screen', ...parameters[settings.screen], height];
}

function recipe(context: Context, method: Method, output: string): Recipe {
  const { settings } = context;
  const variant = { method, settings, mixingRatio: mixingRatioIn(context) };
  const firstGuess = method === 'hm' && settings.iterations === 0;
  const fromModel = firstGuess && FROM_MODEL.every((field) => context.has(field));
  context.optionsNamed(optionsOf(variant, output, fromModel));
  if (firstGuess) {
    context.note('the first guess alone, which is mostly a fixed share of the difference across the layer');
    if (!fromModel) context.note("the exchange scheme stands in for WRF's UST and CH");
  }
  const { exchange: scheme, sea_exchange, sea_convection, sea_roughness, screen, iterations } = settings;
  const { heat_roughness, orographic_roughness, heat_factor, stability_floor, sea_limit } = settings;
  const { screen_a, screen_ak, screen_height, wind_height, inverse_critical_ri, critical_ri_exponent } = settings;
  const kernel = {
    shader: 'surface/surface-layer',
    lowestLayer: true,
    constants: {
      method,
      exchange: scheme,
      stable: settings.exchange_stable ?? scheme,
      unstable: settings.exchange_unstable ?? scheme,
      sea_exchange,
      sea_contrast: settings.sea_contrast,
      sea_convection,
      sea_roughness,
      screen,
      iterations,
      hasOrography: orographic_roughness > 0,
      hasCriticalRi: hasCriticalRi(settings),
      landMixingRatio: variant.mixingRatio.land,
      seaMixingRatio: variant.mixingRatio.sea,
    },
    parameters: {
      heat_roughness,
      orographic_roughness,
      inverse_critical_ri,
      critical_ri_exponent,
      heat_factor,
      stability_floor,
      sea_limit,
      screen_a,
      screen_ak,
      screen_height,
      wind_height,
    },
    reference: (c: WrfColumn) => reference(c, variant),
  };
  const needs: Need[] = [
    ...air.MOIST_AIR,
    ...air.HEIGHT,
    ...air.WIND,
    'OPEN_WATER',
    'PSFC',
    'TSK',
    'QSFC',
    'ZNT',
    ...(fromModel ? FROM_MODEL : []),
  ];
  const describe = method === 'exchange' ? {} : { height: output === 'sfcWind' ? wind_height : screen_height };
  return { ...instant(context.probe(kernel, output, needs)), describe };
}

const COEFFICIENTS = [
  ['cdx', 'Surface Exchange Coefficient for Momentum', 'surface_drag_coefficient_for_momentum_in_air'],
  ['chx', 'Surface Exchange Coefficient for Heat', 'surface_drag_coefficient_for_heat_in_air'],
  ['cex', 'Surface Exchange Coefficient for Moisture', undefined],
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
    method:
      "At the lowest level, by exchange: LMDZ's family (Fita 2024, B.2.1), ARPEGE or SURFEX (Le Moigne 2007). " +
      'Over water by sea_exchange: the same, Large and Yeager, Smith, COARE 3.0 or ECUME 6',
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
