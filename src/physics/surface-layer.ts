/** The surface-layer schemes on plain arrays, for a mast or another model. */
import { CordexError } from '../errors.js';
import { resolveSettings, type Settings } from '../settings/options.js';
import { exchange, type SurfaceState } from './exchange.js';
import { hessValues } from './hess.js';
import { pressureAt, screenRelativeHumidity, screenValues } from './screen.js';

/** A number stands for the same value at every point. */
type Numbers = number | ArrayLike<number>;

/** One level of air over a surface, in SI units. */
export interface SurfaceLayerInput {
  /** Of the level, above the surface. */
  readonly height: Numbers;
  readonly windSpeed: Numbers;
  readonly temperature: Numbers;
  /** Specific humidity at the level. */
  readonly humidity: Numbers;
  /** At the level. Default: hydrostatic, from the surface pressure. */
  readonly pressure?: Numbers;
  readonly surfacePressure: Numbers;
  readonly surfaceTemperature: Numbers;
  /** Specific humidity at the surface. */
  readonly surfaceHumidity: Numbers;
  /** Roughness length for momentum. */
  readonly roughness: Numbers;
  /** 1 over the sea. Default: 0. */
  readonly sea?: Numbers;
}

const NAMES = [
  'cdx',
  'chx',
  'rib',
  'tas_sl',
  'huss_sl',
  'hurs_sl',
  'sfcWind_sl',
  'tas_hm',
  'huss_hm',
  'hurs_hm',
  'sfcWind_hm',
] as const;
export type SurfaceLayerResult = Record<(typeof NAMES)[number], Float64Array>;

const POSITIVE = ['height', 'temperature', 'surfacePressure', 'surfaceTemperature', 'roughness'] as const;
const NOT_NEGATIVE = ['windSpeed', 'humidity', 'surfaceHumidity'] as const;

/** Computes in float64. A point with a NaN among its inputs is NaN in every result. */
export function surfaceLayer(input: SurfaceLayerInput, settings: Settings = {}): SurfaceLayerResult {
  const resolved = resolveSettings(settings);
  const arrays = Object.values(input).filter((value): value is ArrayLike<number> => typeof value === 'object');
  const length = arrays[0]?.length ?? 1;
  if (arrays.some((array) => array.length !== length)) throw new CordexError('usage', 'The arrays differ in length.');
  const result = Object.fromEntries(
    NAMES.map((name) => [name, new Float64Array(length).fill(NaN)]),
  ) as SurfaceLayerResult;
  for (let n = 0; n < length; n++) {
    const at = (values: Numbers): number => (typeof values === 'object' ? values[n] : values);
    const given = [...POSITIVE, ...NOT_NEGATIVE].map((key): [string, number] => {
      const value = at(input[key]);
      if (value === undefined || value < 0 || (value === 0 && POSITIVE.some((other) => other === key))) {
        throw new CordexError('usage', `${key} cannot be ${value} (point ${n}). Units are SI.`);
      }
      return [key, value];
    });
    const partial = { ...Object.fromEntries(given), sea: at(input.sea ?? 0) > 0.5 } as SurfaceState;
    const state = { ...partial, pressure: at(input.pressure ?? pressureAt(partial.height, partial)) };
    if ([...Object.values(state), at(input.sea ?? 0)].some(Number.isNaN)) continue;
    const coefficients = exchange(state, resolved);
    result.cdx[n] = coefficients.momentum;
    result.chx[n] = coefficients.heat;
    result.rib[n] = coefficients.richardson;
    for (const [suffix, method] of [
      ['sl', screenValues],
      ['hm', hessValues],
    ] as const) {
      const values = method(state, coefficients, resolved);
      result[`tas_${suffix}`][n] = values.temperature;
      result[`huss_${suffix}`][n] = values.humidity;
      result[`hurs_${suffix}`][n] = screenRelativeHumidity(values, state);
      result[`sfcWind_${suffix}`][n] = values.windSpeed;
    }
  }
  return result;
}
