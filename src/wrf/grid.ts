/** The horizontal grid: coordinates, and a projection that is checked against WRF's own longitudes and latitudes. */
import { spanOf } from '../arrays.js';
import type { Window } from '../engine/tiles.js';
import { type Attributes, numberAttribute } from '../netcdf/dataset.js';
import { EARTH_RADIUS } from '../physics/constants.js';
import { type Projection, projectionOf, wrapDegrees } from './projection.js';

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
}

/** A projection must put every sampled cell within this share of a cell, or this many metres, of a regular grid. */
const MISFIT = { cells: 0.05, metres: 10 };

/** Longitudes that increase across the date line. */
function unwrap(longitude: Float64Array, centre: number): Float64Array {
  const joined = longitude.slice();
  for (let n = 0, end = joined.length; n < end; n++) joined[n] = wrapDegrees(joined[n], centre);
  return spanOf(joined)[0] < -180 ? joined.map((value) => value + 360) : joined;
}

/** The origin is fitted to the coordinates, because cropping leaves the attributes that place the grid stale. */
export function locateGrid({ columns, rows, longitude: written, latitude }: Grid, attributes: Attributes): LocatedGrid {
  if (!written || !latitude) return { columns, rows };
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
  if (!projection) return plain;

  const unit = projection.kind === 'metres' ? 1 : (EARTH_RADIUS * Math.PI) / 180;
  const samples: { index: [number, number]; at: [number, number] }[] = [];
  for (let j = 0; j < rows; j += Math.ceil(rows / 20)) {
    for (let i = 0; i < columns; i += Math.ceil(columns / 20)) {
      const at = projection.forward(longitude[j * columns + i], latitude[j * columns + i]);
      if (!Number.isNaN(longitude[j * columns + i] + latitude[j * columns + i])) samples.push({ index: [i, j], at });
    }
  }
  const [x, y] = ['DX', 'DY'].map((name, axis) => {
    const mean = (value: (sample: (typeof samples)[number]) => number): number =>
      samples.reduce((sum, sample) => sum + value(sample), 0) / samples.length;
    const [meanIndex, meanAt] = [mean(({ index }) => index[axis]), mean(({ at }) => at[axis])];
    const stated = (numberAttribute(attributes, name) ?? NaN) / unit;
    // In degrees the stated spacing is only approximate, and after thinning it is stale.
    const fitted =
      mean(({ index, at }) => (index[axis] - meanIndex) * at[axis]) /
      mean(({ index }) => (index[axis] - meanIndex) ** 2);
    const fits = (step: number): boolean =>
      samples.every(
        ({ index, at }) =>
          Math.abs(meanAt + (index[axis] - meanIndex) * step - at[axis]) <=
          Math.max(MISFIT.cells * step, MISFIT.metres / unit),
      );
    const steps = unit === 1 ? [stated, stated * Math.round(fitted / stated)] : [fitted, stated];
    const step = steps.find((candidate) => candidate > 0 && fits(candidate));
    return step && Float64Array.from({ length: [columns, rows][axis] }, (_, n) => meanAt + (n - meanIndex) * step);
  });
  if (!x || !y) return plain;
  const offsets = projection.kind === 'metres' ? { false_easting: 0, false_northing: 0 } : {};
  return { ...plain, x, y, projection, mapping: { ...projection.mapping, ...offsets, earth_radius: EARTH_RADIUS } };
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
