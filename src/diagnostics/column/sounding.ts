/** The lifted parcel of `cape`, for drawing a sounding. */
import { CordexError } from '../../errors.js';
import { resolveSettings, type Settings } from '../../settings/options.js';
import { ambientAir, condensationPressure } from './ascent.js';
import { liftChosen } from './buoyancy.js';

/** One column, from the lowest level up: Pa, K, and specific humidity. These are `press`, `ta` and `hus`. */
export interface Sounding {
  readonly pressure: ArrayLike<number>;
  readonly temperature: ArrayLike<number>;
  readonly humidity: ArrayLike<number>;
}

export interface ParcelPath {
  readonly condensationPressure: number;
  /** From the parcel's origin up. `buoyancy` is its excess of virtual temperature, K. */
  readonly levels: readonly { readonly pressure: number; readonly temperature: number; readonly buoyancy: number }[];
}

/** Follows the settings `cape` and `parcel`. Undefined if a value of the column is missing. */
export function liftParcel(
  { pressure, temperature, humidity }: Sounding,
  settings: Settings = {},
): ParcelPath | undefined {
  const lifting = resolveSettings(settings);
  if (pressure.length < 2 || temperature.length !== pressure.length || humidity.length !== pressure.length) {
    throw new CordexError('usage', 'A sounding has three arrays of one length, with at least two levels.');
  }
  const given = Array.from(pressure, (own, k) => ({
    pressure: own,
    temperature: temperature[k],
    mixingRatio: humidity[k] / (1 - humidity[k]),
  }));
  if (given.some((air) => Object.values(air).some(Number.isNaN))) return undefined;
  const column = given.map((air) => ambientAir(air, lifting));
  const { parcel, nodes } = liftChosen(column, lifting, () => {});
  return {
    condensationPressure: condensationPressure(parcel),
    levels: nodes.map((node) => ({
      pressure: node.pressure,
      temperature: node.temperature,
      buoyancy: node.excess,
    })),
  };
}
