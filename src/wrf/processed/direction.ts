/** Tells which axes of a file run against WRF's, which go from west to east, from south to north and upwards. */
import { type Attributes, textAttribute } from '../../netcdf/dataset.js';
import { projectionOf, wrapDegrees } from '../projection.js';

/** The first two rows and columns of a grid, row by row. */
export interface Corner {
  readonly latitude: Float64Array;
  readonly longitude: Float64Array;
}

const CDO_OPERATORS: Readonly<Record<string, string | undefined>> = { x: 'invertlon', y: 'invertlat', z: 'invertlev' };

/** What NCO's or CDO's lines in `history` say of a dimension. Undefined if they reverse none. */
export function reversedInHistory(attributes: Attributes, dimension: string, role: string): boolean | undefined {
  const history = textAttribute(attributes, 'history') ?? '';
  const byNco = [...history.matchAll(/ncpdq\b.*? (?:-a|--arrange|--permute|--reorder|--rdr)[ =]?["']?([\w,-]+)/g)]
    .flatMap(([, list]) => list.split(','))
    .filter((name) => name.startsWith('-'));
  const byCdo = history.match(/\binvert(lon|lat|lev)\b/g) ?? [];
  if (byNco.length + byCdo.length === 0) return undefined;
  const times = [...byNco, ...byCdo].filter((word) => word === `-${dimension}` || word === CDO_OPERATORS[role]);
  return times.length % 2 === 1;
}

/** Nearer to a pole than this, in degrees of latitude, a grid's rows may run any way over the Earth. */
const POLAR = 50;

/**
 * The horizontal axes that are reversed: `x`, `y`, both or neither. One reversed axis mirrors the grid, which shows on any
 * projection. Both are taken as reversed only where each runs straight against the projection's own.
 */
export function reversedAxes({ latitude, longitude }: Corner, attributes: Attributes, isRegular: boolean): string {
  if (latitude.length < 4 || !latitude.every((degrees) => Math.abs(degrees) <= 90)) return '';
  const projection = isRegular ? undefined : projectionOf(attributes, [longitude[0], latitude[0]]);
  const place = (n: number): [number, number] =>
    projection?.forward(longitude[n], latitude[n]) ?? [wrapDegrees(longitude[n], longitude[0]), latitude[n]];
  const [origin, east, north] = [0, 1, 2].map(place);
  const step = (to: readonly number[]): number[] => [to[0] - origin[0], to[1] - origin[1]];
  const [[xx, xy], [yx, yy]] = [step(east), step(north)];
  if (xx * yy - xy * yx < 0) return xx < 0 && yy > 0 ? 'x' : 'y';
  const isKnown = projection !== undefined || isRegular || Math.abs(latitude[0]) < POLAR;
  return isKnown && -xx > 3 * Math.abs(xy) && -yy > 3 * Math.abs(yx) ? 'xy' : '';
}

/** A field's values at the first and the last index of an axis of levels tell whether it runs downwards, or nothing. */
type Witness = (first: number, last: number) => boolean | undefined;

const differ = (first: number, last: number, margin: number = 0): boolean => Math.abs(last - first) > margin;
const falls: Witness = (first, last) => (differ(first, last) ? last > first : undefined);
const rises: Witness = (first, last) => (differ(first, last) ? last < first : undefined);

/** By stored name, the surest and the cheapest first. The soil's layers count downwards. */
export const LEVEL_WITNESSES: Readonly<Record<string, Witness>> = {
  ZNU: falls,
  ZNW: falls,
  z: (first, last) => (Math.max(first, last) <= 1 && Math.min(first, last) > 0 ? falls(first, last) : undefined),
  ZS: rises,
  DZS: rises,
  PB: falls,
  PHB: rises,
  air_pressure: falls,
  geopotential: rises,
  Z: rises,
  // Only a total pressure is so large, and only potential temperature, which rises, stays so small.
  P: (first, last) => (Math.max(first, last) > 20_000 ? falls(first, last) : undefined),
  T: (first, last) => (Math.min(first, last) < 100 && differ(first, last, 30) ? rises(first, last) : undefined),
  QVAPOR: (first, last) =>
    Math.min(first, last) > 0 && differ(Math.log10(first), Math.log10(last), 1.5) ? falls(first, last) : undefined,
};

/** Fields on the faces along an axis, each with one at the centres that is much like it. */
export const FACE_WITNESSES: Readonly<Record<'x' | 'y', readonly (readonly [faces: string, centres: string])[]>> = {
  x: [
    ['XLONG_U', 'XLONG'],
    ['MAPFAC_U', 'MAPFAC_M'],
    ['U', 'U10'],
  ],
  y: [
    ['XLAT_V', 'XLAT'],
    ['MAPFAC_V', 'MAPFAC_M'],
    ['V', 'V10'],
  ],
};

/** Whether the faces along a line run the same way as its centres. Undefined if the values do not show it. */
export function runTogether(faces: Float64Array, centres: Float64Array): boolean | undefined {
  if (faces.length !== centres.length + 1) return undefined;
  const misfit = (line: Float64Array): number =>
    centres.reduce((sum, value, n) => sum + ((line[n] + line[n + 1]) / 2 - value) ** 2, 0);
  const together = misfit(faces);
  const against = misfit(faces.toReversed());
  if (together < against / 4) return true;
  return against < together / 4 ? false : undefined;
}
