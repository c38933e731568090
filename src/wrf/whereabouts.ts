/** Where a grid lies on the Earth, in words. */
import { spanOf } from '../arrays.js';
import type { Grid } from './grid.js';
import { wrapDegrees } from './projection.js';

/** The cells along the edge, once round. */
function edgeOf({ columns, rows }: Grid): number[] {
  const side = (count: number, cellAt: (n: number) => number): number[] =>
    Array.from({ length: Math.max(count - 1, 1) }, (_, n) => cellAt(n));
  return [
    ...side(columns, (i) => i),
    ...side(rows, (j) => j * columns + columns - 1),
    ...side(columns, (i) => rows * columns - 1 - i),
    ...side(rows, (j) => (rows - 1 - j) * columns),
  ];
}

/** The western and the eastern end, or undefined if the domain has every longitude. */
function longitudeSpan(edge: readonly number[]): readonly number[] | undefined {
  const joined = [edge[0]];
  for (const longitude of [...edge.slice(1), edge[0]]) joined.push(wrapDegrees(longitude, joined[joined.length - 1]));
  // An edge that goes round a pole comes back a whole turn from where it began.
  const [west, east] = spanOf(Float64Array.from(joined));
  return east - west > 355 ? undefined : [west, east];
}

/**
 * The span of the cells' centres, such as `40.9°N to 65.1°N and 28.3°W to 24.3°E, centred on 54.2°N 1.7°W`.
 * Undefined for a grid without coordinates, or with the constant ones of an idealised run.
 */
export function whereabouts(grid: Grid): string | undefined {
  const { columns, rows, longitude, latitude } = grid;
  if (!longitude || !latitude) return undefined;
  const [south, north] = spanOf(latitude);
  const edge = edgeOf(grid)
    .map((cell) => longitude[cell])
    .filter(Number.isFinite);
  const span = longitudeSpan(edge);
  const size = Math.max(north - south, span ? span[1] - span[0] : 360);
  if (!(size > 0)) return undefined;

  const decimals = Math.max(1, Math.ceil(1 - Math.log10(size)));
  const angle = (degrees: number, [positive, negative]: string): string =>
    `${Math.abs(degrees).toFixed(decimals)}°${degrees < 0 ? negative : positive}`;
  const northing = (degrees: number): string => angle(degrees, 'NS');
  const easting = (degrees: number): string => angle(wrapDegrees(degrees), 'EW');
  const across = span ? `and ${easting(span[0])} to ${easting(span[1])}` : 'at all longitudes';
  const middle = (rows >> 1) * columns + (columns >> 1);
  const isCentred = Number.isFinite(latitude[middle] + longitude[middle]);
  const centre = isCentred ? `, centred on ${northing(latitude[middle])} ${easting(longitude[middle])}` : '';
  return `${northing(south)} to ${northing(north)} ${across}${centre}`;
}
