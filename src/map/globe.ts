/** Where a grid lies on the Earth. Places are vectors from its centre, which know no date line and no pole. */
import type { Grid } from '../wrf/grid.js';
import { EARTH_RADIUS, DEGREE } from '../physics/constants.js';
import { clamp } from '../physics/clamp.js';

export type Vector3 = readonly [x: number, y: number, z: number];

/** The place at a column and a row, which may be fractions and may lie a little outside the grid. */
export type Placer = (column: number, row: number) => Vector3;

export const EARTH_KILOMETRES: number = EARTH_RADIUS / 1000;

export function vectorOf(longitude: number, latitude: number): Vector3 {
  const level = Math.cos(latitude * DEGREE);
  return [level * Math.cos(longitude * DEGREE), level * Math.sin(longitude * DEGREE), Math.sin(latitude * DEGREE)];
}

export const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const minus = (a: Vector3, b: Vector3): Vector3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const mix = (a: Vector3, b: Vector3, share: number): Vector3 => [
  a[0] + share * (b[0] - a[0]),
  a[1] + share * (b[1] - a[1]),
  a[2] + share * (b[2] - a[2]),
];

/** In degrees. */
export function angleBetween(a: Vector3, b: Vector3): number {
  const sine = Math.hypot(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);
  return Math.atan2(sine, dot(a, b)) / DEGREE;
}

/** A place between the four nearest cells, and how it changes from column to column and from row to row. */
export function patchAt(grid: Grid, column: number, row: number): { here: Vector3; across: Vector3; up: Vector3 } {
  const { columns, rows, longitude, latitude } = grid;
  const i = clamp(Math.floor(column), 0, columns - 2);
  const j = clamp(Math.floor(row), 0, rows - 2);
  const corner = (offset: number): Vector3 =>
    vectorOf(longitude![j * columns + i + offset], latitude![j * columns + i + offset]);
  const southWest = corner(0);
  const southEast = corner(1);
  const northWest = corner(columns);
  const northEast = corner(columns + 1);
  const west = mix(southWest, northWest, row - j);
  const east = mix(southEast, northEast, row - j);
  return {
    here: mix(west, east, column - i),
    across: minus(east, west),
    up: mix(minus(northWest, southWest), minus(northEast, southEast), column - i),
  };
}

/** Undefined for a grid without coordinates, or with the constant ones of an idealised run. */
export function locatorOf(grid: Grid): Placer | undefined {
  const { columns, rows, longitude, latitude } = grid;
  if (!longitude || !latitude || columns < 2 || rows < 2) return undefined;
  const locate: Placer = (column, row) => patchAt(grid, column, row).here;
  const spread = stepsAt(locate, (columns - 1) / 2, (rows - 1) / 2).every((step) => Math.hypot(...step) > 0);
  return spread ? locate : undefined;
}

export const longitudeOf = ([x, y]: Vector3): number => Math.atan2(y, x) / DEGREE;
export const latitudeOf = ([x, y, z]: Vector3): number => Math.atan2(z, Math.hypot(x, y)) / DEGREE;

export type Displacement = readonly [east: number, north: number];

/** The way to the next column and to the next row, in Earth radii. */
export function stepsAt(locate: Placer, column: number, row: number): readonly [Displacement, Displacement] {
  const here = locate(column, row);
  const [lon, lat] = [longitudeOf(here) * DEGREE, latitudeOf(here) * DEGREE];
  const between = (from: Vector3, to: Vector3): Displacement => {
    const [x, y, z] = to.map((value, n) => value - from[n]);
    const outward = x * Math.cos(lon) + y * Math.sin(lon);
    return [y * Math.cos(lon) - x * Math.sin(lon), z * Math.cos(lat) - outward * Math.sin(lat)];
  };
  return [
    between(locate(column - 0.5, row), locate(column + 0.5, row)),
    between(locate(column, row - 0.5), locate(column, row + 0.5)),
  ];
}

/** The side of a square as large as the cell at the centre. */
export function cellKilometres({ columns, rows }: Grid, locate: Placer): number {
  const [across, up] = stepsAt(locate, (columns - 1) / 2, (rows - 1) / 2);
  return EARTH_KILOMETRES * Math.sqrt(Math.hypot(...across) * Math.hypot(...up));
}

/** Width over height, such that distances at the centre of the map are true. */
export function aspectOf(grid: Grid): number {
  const { columns, rows } = grid;
  const locate = locatorOf(grid);
  if (!locate) return columns / rows;
  const [across, up] = stepsAt(locate, (columns - 1) / 2, (rows - 1) / 2);
  return (columns * Math.hypot(...across)) / (rows * Math.hypot(...up));
}
