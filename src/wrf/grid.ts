/** The horizontal grid: coordinates, and a projection that is checked against WRF's own longitudes and latitudes. */
import { spanOf } from '../arrays.js';
import type { Window } from '../engine/tiles.js';
import { type Attributes, numberAttribute } from '../netcdf/dataset.js';
import { EARTH_RADIUS } from '../physics/constants.js';
import { fitLattice } from './lattice-fit.js';
import { geographic, type Projection, projectionOf, wrapDegrees } from './projection.js';

export interface Grid {
  readonly columns: number;
  readonly rows: number;
  /** Row by row from the south-west corner. Absent if the input has no `XLONG` and `XLAT`. */
  readonly longitude?: Float64Array;
  readonly latitude?: Float64Array;
  /** CF grid mapping attributes. Absent for an idealised run, or if WRF's attributes do not fit its coordinates. */
  readonly mapping?: Attributes;
  /** With a mapping: metres, or degrees on a latitude-longitude grid. */
  readonly x?: Float64Array;
  readonly y?: Float64Array;
  /** Of a regular grid that the model's values are brought to: what it is, and how they got there. */
  readonly regridded?: string;
}

export interface LocatedGrid extends Grid {
  readonly projection?: Projection;
  /** With a projection: from one cell to the next on the map, in m. */
  readonly spacing?: readonly [x: number, y: number];
  /** That of WRF's attributes, which its winds run along, if another program brought the values to these cells. */
  readonly remappedFrom?: Projection;
  /** Why the input's coordinates are none. */
  readonly misplaced?: string;
}

/** Longitudes that increase across the date line. */
function unwrap(longitude: Float64Array, centre: number): Float64Array {
  const joined = longitude.slice();
  for (let n = 0, end = joined.length; n < end; n++) joined[n] = wrapDegrees(joined[n], centre);
  return spanOf(joined)[0] < -180 ? joined.map((value) => value + 360) : joined;
}

/** An idealised run may keep its x and y in `XLONG` and `XLAT`, under WRF's units of degrees. */
function isInMetres(longitude: Float64Array, latitude: Float64Array, attributes: Attributes): boolean {
  const [south, north] = spanOf(latitude);
  const [west, east] = spanOf(longitude);
  if (Math.max(-south, north) > 90.01 || Math.max(-west, east) > 720) return true;
  const isIdeal = numberAttribute(attributes, 'MAP_PROJ') === 0;
  return isIdeal && Math.abs((longitude[1] - longitude[0]) / (numberAttribute(attributes, 'DX') ?? NaN) - 1) < 1e-3;
}

/** The origin is fitted to the coordinates, because cropping leaves the attributes that place the grid stale. */
export function locateGrid({ columns, rows, longitude: written, latitude }: Grid, attributes: Attributes): LocatedGrid {
  if (!written || !latitude) return { columns, rows };
  if (isInMetres(written, latitude, attributes))
    return { columns, rows, misplaced: 'XLAT and XLONG are not degrees on the Earth, and may be metres' };
  const middle = (rows >> 1) * columns + (columns >> 1);
  const hasPole =
    numberAttribute(attributes, 'MAP_PROJ') === 2 ||
    (numberAttribute(attributes, 'POLE_LAT') !== 90 &&
      written.some((value) => Math.abs(wrapDegrees(value - written[middle])) > 170));
  // The midpoint of the middle row keeps both ends of a global grid in place.
  const row = written.subarray(middle - (columns >> 1), middle - (columns >> 1) + columns);
  const across = row.reduce((sum, value, i) => sum + (i > 0 ? wrapDegrees(value - row[i - 1]) : 0), 0);
  const longitude = hasPole ? written : unwrap(written, row[0] + across / 2);
  const plain = { columns, rows, longitude, latitude };
  const centre = hasPole ? written[middle] : longitude[middle - (columns >> 1)] + across / 2;
  const projection = projectionOf(attributes, [centre, latitude[middle]]);
  const stated = ['DX', 'DY'].map((name) => numberAttribute(attributes, name) ?? NaN);
  const onProjection = (own: Projection, cells: typeof plain): LocatedGrid | undefined => {
    const fit = fitLattice(cells, own, stated);
    const offsets = own.kind === 'metres' ? { false_easting: 0, false_northing: 0 } : {};
    const mapping = { ...own.mapping, ...offsets, earth_radius: EARTH_RADIUS };
    return fit && { ...cells, ...fit, projection: own, mapping };
  };
  const located = projection && onProjection(projection, plain);
  if (located || numberAttribute(attributes, 'MAP_PROJ') === 0 || Math.min(columns, rows) < 2) return located ?? plain;
  const isRegular = latitude[0] === latitude[columns - 1] && written[0] === written[(rows - 1) * columns];
  const regularCentre = row[0] + across / 2;
  const joined = { ...plain, longitude: unwrap(written, regularCentre) };
  const regular = isRegular ? onProjection(geographic(joined.longitude[0] + across / 2), joined) : undefined;
  return regular ? { ...regular, remappedFrom: projection } : plain;
}

export function cropGrid(grid: Grid, window: Window): Grid {
  const { column, row, columns, rows } = window;
  const [longitude, latitude] = [grid.longitude, grid.latitude].map(
    (values) => values && cropPlane(values, grid.columns, window),
  );
  const [x, y] = [grid.x?.slice(column, column + columns), grid.y?.slice(row, row + rows)];
  return { columns, rows, mapping: grid.mapping, longitude, latitude, x, y };
}

/** The window of a plane that is `width` cells wide. It is the plane itself if the window is all of it. */
export function cropPlane(values: Float64Array, width: number, { column, row, columns, rows }: Window): Float64Array {
  if (columns * rows === values.length) return values;
  const result = new Float64Array(columns * rows);
  for (let j = 0, from = row * width + column; j < rows; j++, from += width) {
    result.set(values.subarray(from, from + columns), j * columns);
  }
  return result;
}
