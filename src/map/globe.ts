/** Where a grid lies on the Earth. Places are vectors from its centre, which know no date line and no pole. */
import type { Grid } from '../api.js';

export type Vector = readonly [x: number, y: number, z: number];

export const DEGREE: number = Math.PI / 180;

/** The place at a column and a row, which may be fractions and may lie a little outside the grid. */
export type Locator = (column: number, row: number) => Vector;

/** Undefined for a grid without coordinates, or with the constant ones of an idealised run. */
export function locatorOf({ columns, rows, longitude, latitude }: Grid): Locator | undefined {
  if (!longitude || !latitude || columns < 2 || rows < 2) return undefined;
  const centreOf = (cell: number): Vector => {
    const [lon, lat] = [longitude[cell] * DEGREE, latitude[cell] * DEGREE];
    return [Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat)];
  };
  const locate: Locator = (column, row) => {
    const i = Math.min(Math.max(Math.floor(column), 0), columns - 2);
    const j = Math.min(Math.max(Math.floor(row), 0), rows - 2);
    const [s, t] = [column - i, row - j];
    const [a, b, c, d] = [0, 1, columns, columns + 1].map((offset) => centreOf(j * columns + i + offset));
    const mixed = (n: number): number => (1 - t) * ((1 - s) * a[n] + s * b[n]) + t * ((1 - s) * c[n] + s * d[n]);
    return [mixed(0), mixed(1), mixed(2)];
  };
  const spread = stepsAt(locate, (columns - 1) / 2, (rows - 1) / 2).every((step) => Math.hypot(...step) > 0);
  return spread ? locate : undefined;
}

export const longitudeOf = ([x, y]: Vector): number => Math.atan2(y, x) / DEGREE;
export const latitudeOf = ([x, y, z]: Vector): number => Math.atan2(z, Math.hypot(x, y)) / DEGREE;

export type Step = readonly [east: number, north: number];

/** The way to the next column and to the next row, in Earth radii. */
export function stepsAt(locate: Locator, column: number, row: number): readonly [Step, Step] {
  const here = locate(column, row);
  const [lon, lat] = [longitudeOf(here) * DEGREE, latitudeOf(here) * DEGREE];
  const between = (from: Vector, to: Vector): Step => {
    const [x, y, z] = to.map((value, n) => value - from[n]);
    const outward = x * Math.cos(lon) + y * Math.sin(lon);
    return [y * Math.cos(lon) - x * Math.sin(lon), z * Math.cos(lat) - outward * Math.sin(lat)];
  };
  return [
    between(locate(column - 0.5, row), locate(column + 0.5, row)),
    between(locate(column, row - 0.5), locate(column, row + 0.5)),
  ];
}

/** Width over height, such that distances at the centre of the map are true. */
export function aspectOf(grid: Grid): number {
  const { columns, rows } = grid;
  const locate = locatorOf(grid);
  if (!locate) return columns / rows;
  const [across, up] = stepsAt(locate, (columns - 1) / 2, (rows - 1) / 2);
  return (columns * Math.hypot(...across)) / (rows * Math.hypot(...up));
}
