/** A grid that is regular in its projection: from places on the Earth to cell numbers, and back. */
import type { Attributes } from '../../netcdf/dataset.js';
import { EARTH_RADIUS, DEGREE } from '../../physics/constants.js';
import type { Grid } from '../../wrf/grid.js';
import { type Projection, projectionOfMapping, wrapDegrees } from '../../wrf/projection.js';
import { type Domain, domainAxes } from '../domains.js';

export type LonLat = [longitude: number, latitude: number];

/** Cell numbers start from 0 at the centre of the south-west cell, so its outer edges are at -0.5. */
export interface Lattice {
  readonly kind: Projection['kind'];
  /** Its columns follow meridians, and its rows parallels. */
  readonly isUpright: boolean;
  readonly columns: number;
  readonly rows: number;
  /** Between rows, in metres. */
  readonly spacing: number;
  placeOf(column: number, row: number): LonLat;
  indexOf(longitude: number, latitude: number): [column: number, row: number];
}

const stepOf = (axis: Float64Array): number => (axis.at(-1)! - axis[0]) / (axis.length - 1);

/** Undefined without a grid mapping, and for a single row or column, whose width is unknown. */
export function latticeOf({ columns, rows, mapping, x, y }: Grid): Lattice | undefined {
  if (!mapping || !x || !y || columns < 2 || rows < 2) return undefined;
  const { kind, forward, inverse } = projectionOfMapping(mapping);
  const dx = stepOf(x);
  const dy = stepOf(y);
  const middle = (x[0] + x.at(-1)!) / 2;
  return {
    kind,
    isUpright: kind === 'geographic' || mapping.grid_mapping_name === 'mercator',
    columns,
    rows,
    spacing: kind === 'metres' ? dy : dy * DEGREE * EARTH_RADIUS,
    placeOf(column, row) {
      const north = y[0] + row * dy;
      return inverse(x[0] + column * dx, kind === 'metres' ? north : Math.max(-90, Math.min(90, north)));
    },
    indexOf(longitude, latitude) {
      const [east, north] = forward(longitude, latitude);
      return [((kind === 'metres' ? east : wrapDegrees(east, middle)) - x[0]) / dx, (north - y[0]) / dy];
    },
  };
}

export function contains({ indexOf, columns, rows }: Lattice, place: Readonly<LonLat>): boolean {
  const [column, row] = indexOf(...place);
  return column >= -0.5 && column <= columns - 0.5 && row >= -0.5 && row <= rows - 0.5;
}

export interface Coordinates {
  readonly longitude: Float64Array;
  readonly latitude: Float64Array;
}

function placesOf(lattice: Lattice, columns: number, rows: number, shift: number): Coordinates {
  const longitude = new Float64Array(columns * rows);
  const latitude = new Float64Array(columns * rows);
  for (let n = 0; n < longitude.length; n++) {
    const place = lattice.placeOf((n % columns) + shift, Math.floor(n / columns) + shift);
    longitude[n] = place[0];
    latitude[n] = place[1];
  }
  return { longitude, latitude };
}

export const centresOf = (lattice: Lattice): Coordinates => placesOf(lattice, lattice.columns, lattice.rows, 0);

/** The points where cells meet: one more row and one more column than there are cells. */
export const nodesOf = (lattice: Lattice): Coordinates =>
  placesOf(lattice, lattice.columns + 1, lattice.rows + 1, -0.5);

/** The grid mapping of a rotated grid, or without a pole that of a regular one. */
export function degreeMapping(pole?: Domain['pole']): Attributes {
  if (!pole) return { grid_mapping_name: 'latitude_longitude', earth_radius: EARTH_RADIUS };
  return {
    grid_mapping_name: 'rotated_latitude_longitude',
    grid_north_pole_latitude: pole[1],
    grid_north_pole_longitude: pole[0],
    earth_radius: EARTH_RADIUS,
  };
}

/** Without its two-dimensional longitudes and latitudes. */
export function domainGrid(domain: Domain): Grid {
  return { columns: domain.columns, rows: domain.rows, mapping: degreeMapping(domain.pole), ...domainAxes(domain) };
}
