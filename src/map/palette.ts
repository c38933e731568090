/** The colour scale that suits a quantity, and the range that it spans. */
import { nice } from 'd3-array';
import { rgb } from 'd3-color';
import { type Scale, scaleNamed } from './scales.js';
import type { Range, Subject } from './scene.js';

const WATER = /precip|rain|humid|water|moist|runoff|evap|graupel|hail|melt/i;

/** The first whose pattern fits the long name is taken. */
const USUAL: readonly (readonly [RegExp, string])[] = [
  [/wind.* direction/i, 'Rainbow'],
  [/convective (available|inhibition)/i, 'YlOrRd'],
  [/residence/i, 'Viridis'],
  [/wind|gust/i, 'wind'],
  [/pressure$|^pressure|geopotential/i, 'pressure'],
  [/temperature|humidex|climate index/i, 'RdYlBu_r'],
  [/radiation|sunshine|heat flux/i, 'Magma'],
  [/cloud (cover|fraction)|fog/i, 'cloud'],
  [/precip|rain|snowfall|melt|runoff|(condensed|ice) water|graupel|hail/i, 'rain'],
  [/snow|\bice\b/i, 'PuBu'],
  [WATER, 'water'],
  [/altitude/i, 'terrain'],
];

/** Quantities whose sign is their meaning. */
const SIGNED = /eastward|northward|upward air velocity|omega|lifted index|richardson|sensible heat|tendency|helicity/i;

export const isSigned = ({ name, longName, difference }: Subject): boolean =>
  difference || name.startsWith('wbac') || SIGNED.test(longName);

/** More water is green and less is brown, where red would say the opposite. */
function usualScale(subject: Subject): string {
  if (isSigned(subject)) return subject.difference && WATER.test(subject.longName) ? 'BrBG' : 'RdBu_r';
  return USUAL.find(([pattern]) => pattern.test(subject.longName))?.[1] ?? 'Viridis';
}

export const isDirection = ({ longName, units }: Pick<Subject, 'longName' | 'units'>): boolean =>
  units === 'degree' && /^(?!Difference).*direction/i.test(longName);

export const SHADES = 256;

/** Red, green and blue of each shade. For a signed quantity the middle of the scale stays at zero, whatever the range. */
export function paletteOf(subject: Subject, [low, high]: Range, name: string = usualScale(subject)): Uint8ClampedArray {
  const named = scaleNamed(name);
  if (!named) throw new Error(`there is no colour scale ${name}`);
  const reach = 2 * Math.max(-low, high);
  const scale: Scale = isSigned(subject) ? (share) => named(0.5 + (low + share * (high - low)) / reach) : named;
  const shades = Array.from({ length: SHADES }, (_, n) => rgb(scale(n / (SHADES - 1))));
  return Uint8ClampedArray.from(shades.flatMap(({ r, g, b }) => [r, g, b]));
}

export interface Survey {
  /** The least and the greatest value. Absent if all are missing. */
  readonly extent?: Range;
  readonly hasMissing: boolean;
}

const surveys = new WeakMap<ArrayLike<number>, Survey>();

/** Remembered, since a map that moves is drawn again and again from the same millions of values. */
export function surveyOf(values: ArrayLike<number>): Survey {
  const known = surveys.get(values);
  if (known) return known;
  let low = Infinity;
  let high = -Infinity;
  let hasMissing = false;
  for (let n = 0; n < values.length; n++) {
    if (values[n] < low) low = values[n];
    if (values[n] > high) high = values[n];
    if (Number.isNaN(values[n])) hasMissing = true;
  }
  surveys.set(values, { extent: low <= high ? [low, high] : undefined, hasMissing });
  return surveys.get(values)!;
}

export const extentOf = (values: ArrayLike<number>): Range | undefined => surveyOf(values).extent;

/** The extent that also holds `values`. */
export const widened = (extent: Range | undefined, values: ArrayLike<number>): Range | undefined =>
  extentOf([...(extent ?? []), ...(extentOf(values) ?? [])]);

/** Round limits around the values, on both sides of zero for a signed quantity. */
export function automaticRange(subject: Subject, [low, high]: Range): Range {
  if (isDirection(subject)) return [0, 360];
  if (isSigned(subject)) {
    const reach = Math.max(-low, high) || 1;
    return nice(-reach, reach, 12);
  }
  if (low < high) return nice(low, high, 12);
  return low === 0 ? [0, 1] : nice(low - Math.abs(low) / 10, high + Math.abs(high) / 10, 12);
}
