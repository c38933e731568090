/** Finds the cells of places on a grid, by its projection, or else from its longitudes and latitudes alone. */
import { EARTH_RADIUS, DEGREE } from '../physics/constants.js';
import { clamp } from '../physics/clamp.js';
import type { LocatedGrid } from '../wrf/grid.js';
import { unitOf } from '../wrf/lattice-fit.js';

export interface Place {
  readonly name: string;
  /** A station's number or code, where its list gives one. */
  readonly id?: string;
  /** Degrees north, and degrees east from -180 to 360. */
  readonly latitude: number;
  readonly longitude: number;
  /** The station's own height above sea level, in m. */
  readonly elevation?: number;
}

export const POINT_METHODS = ['nearest', 'land', 'bilinear'] as const;
export type PointMethod = (typeof POINT_METHODS)[number];

export interface LocatedPlace extends Place {
  /** The cell that is taken, or for bilinear values the nearest. Its indices count from 0 in the south-west. */
  readonly cell: {
    readonly column: number;
    readonly row: number;
    readonly latitude: number;
    readonly longitude: number;
  };
  /** From the place to the centre of that cell, in m. */
  readonly distance: number;
  /** Of the model's terrain, in m, taken as the values are. Undefined if the input has none. */
  readonly height?: number;
}

/** The cells that a place's values are made from, with a weight for each. */
export interface Stencil {
  /** Counted row by row from the south-west corner. */
  readonly cells: readonly number[];
  readonly weights: readonly number[];
  /** The index among them of the nearest. */
  readonly nearest: number;
}

type Vector = readonly [number, number, number];

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

function onSphere(latitude: number, longitude: number): Vector {
  const level = Math.cos(latitude * DEGREE);
  return [level * Math.cos(longitude * DEGREE), level * Math.sin(longitude * DEGREE), Math.sin(latitude * DEGREE)];
}

/** The first search looks at about this many cells along each side. */
const COARSE = 40;
/** The share of a cell by which rounding may put a pole, or a place on the edge, outside. */
const EDGE = 1e-4;

export class Locator {
  /** The rows go round the Earth, so the last column lies beside the first. */
  private readonly isClosed: boolean;
  private coarse?: { readonly cell: number[]; readonly at: Vector }[];

  /** The grid has longitudes and latitudes, and a projection if it is one cell wide. */
  constructor(private readonly grid: LocatedGrid) {
    const { projection, spacing, columns } = grid;
    const degrees = projection && spacing && projection.kind !== 'metres' ? spacing[0] / unitOf(projection) : NaN;
    this.isClosed = Math.abs(columns * degrees - 360) < degrees / 10;
  }

  private wrapped(column: number): number {
    const { columns } = this.grid;
    return this.isClosed ? ((column % columns) + columns) % columns : column;
  }

  private at(column: number, row: number): Vector {
    const index = row * this.grid.columns + column;
    return onSphere(this.grid.latitude![index], this.grid.longitude![index]);
  }

  /** The nearest accepted cell within `reach` cells of another. */
  private search(
    goal: Vector,
    [column, row]: readonly number[],
    reach: number,
    accept?: (index: number) => boolean,
  ): number[] | undefined {
    const { columns, rows } = this.grid;
    let best: number[] | undefined;
    let least = Infinity;
    for (let j = Math.max(row - reach, 0); j <= Math.min(row + reach, rows - 1); j++) {
      for (let near = column - reach; near <= column + reach; near++) {
        const i = this.wrapped(near);
        if (i < 0 || i >= columns) continue;
        if (accept && !accept(j * columns + i)) continue;
        const apart = minus(this.at(i, j), goal);
        if (dot(apart, apart) < least) [best, least] = [[i, j], dot(apart, apart)];
      }
    }
    return best;
  }

  private nearest(goal: Vector): number[] {
    const { columns, rows } = this.grid;
    const stride = Math.ceil(Math.max(columns, rows) / COARSE);
    const some = (size: number): number[] => [...Array(size).keys()].filter((n) => n % stride === 0);
    this.coarse ??= some(rows).flatMap((j) => some(columns).map((i) => ({ cell: [i, j], at: this.at(i, j) })));
    let cell = [0, 0];
    let closest = -Infinity;
    for (const own of this.coarse) {
      const closeness = dot(own.at, goal);
      if (closeness > closest) [cell, closest] = [own.cell, closeness];
    }
    for (let last: number[] = []; last[0] !== cell[0] || last[1] !== cell[1];) {
      last = cell;
      cell = this.search(goal, last, stride + 1) ?? last;
    }
    return cell;
  }

  /** The place in cells from the centre of a cell near it, along the grid's two axes. */
  private offset(goal: Vector, [column, row]: readonly number[]): [number, number] {
    const { columns, rows } = this.grid;
    const along = (di: number, dj: number): Vector => {
      const from = [Math.max(column - di, 0), Math.max(row - dj, 0)];
      const to = [Math.min(column + di, columns - 1), Math.min(row + dj, rows - 1)];
      const cells = to[0] - from[0] + to[1] - from[1];
      const step = minus(this.at(to[0], to[1]), this.at(from[0], from[1]));
      return [step[0] / cells, step[1] / cells, step[2] / cells];
    };
    const [x, y] = [along(1, 0), along(0, 1)];
    const apart = minus(goal, this.at(column, row));
    // The far side of the Earth lies straight below the cell.
    if (dot(apart, apart) > 4 * (dot(x, x) + dot(y, y))) return [Infinity, Infinity];
    const determinant = dot(x, x) * dot(y, y) - dot(x, y) ** 2;
    return [
      (dot(apart, x) * dot(y, y) - dot(apart, y) * dot(x, y)) / determinant,
      (dot(apart, y) * dot(x, x) - dot(apart, x) * dot(x, y)) / determinant,
    ];
  }

  private nearestLand(goal: Vector, cell: readonly number[], isLand: (index: number) => boolean): number[] | undefined {
    for (let reach = 1; reach < 2 * Math.max(this.grid.columns, this.grid.rows); reach *= 2) {
      // One in the corner of the square may be further off than one just outside its side.
      if (this.search(goal, cell, reach, isLand)) return this.search(goal, cell, 2 * reach + 1, isLand);
    }
    return undefined;
  }

  /** The place in cells from the centre of the first, along the grid's two axes. */
  private position({ longitude, latitude }: Place, goal: Vector): number[] {
    const { projection, spacing, x, y } = this.grid;
    if (projection && spacing && x && y) {
      const origin = [x[0], y[0]];
      return projection
        .forward(longitude, latitude)
        .map((at, axis) => ((at - origin[axis]) * unitOf(projection)) / spacing[axis]);
    }
    const nearest = this.nearest(goal);
    return this.offset(goal, nearest).map((cells, axis) => nearest[axis] + cells);
  }

  /** In the outer half of an edge cell, the values are those along the edge. */
  private bilinear(x: number, y: number, nearest: number): Stencil {
    const { columns, rows } = this.grid;
    const column = this.isClosed ? Math.floor(x) : clamp(Math.floor(x), 0, Math.max(columns - 2, 0));
    const row = clamp(Math.floor(y), 0, Math.max(rows - 2, 0));
    const east = clamp(x - column, 0, 1);
    const north = clamp(y - row, 0, 1);
    const cells = [row, Math.min(row + 1, rows - 1)].flatMap((j) =>
      [column, column + 1].map((i) => j * columns + Math.min(this.wrapped(i), columns - 1)),
    );
    const weights = [(1 - east) * (1 - north), east * (1 - north), (1 - east) * north, east * north];
    return {
      cells,
      weights,
      nearest: cells.includes(nearest) ? cells.indexOf(nearest) : weights.indexOf(Math.max(...weights)),
    };
  }

  /** Undefined for a place outside the domain, and by the method `land` in a domain without any. */
  locate(
    place: Place,
    method: PointMethod,
    isLand: (index: number) => boolean,
  ): { place: LocatedPlace; stencil: Stencil } | undefined {
    const { columns, rows, latitude, longitude } = this.grid;
    const goal = onSphere(place.latitude, place.longitude);
    const [x, y] = this.position(place, goal);
    const isWithin = (at: number, cells: number): boolean => at >= -0.5 - EDGE && at <= cells - 0.5 + EDGE;
    if (!(this.isClosed || isWithin(x, columns)) || !isWithin(y, rows)) return undefined;
    const nearest = this.search(goal, [Math.round(x), Math.round(y)], 1);
    if (!nearest) return undefined;
    const taken = method === 'land' ? this.nearestLand(goal, nearest, isLand) : nearest;
    if (!taken) return undefined;
    const [column, row] = taken;
    const apart = minus(this.at(column, row), goal);
    const distance = 2 * EARTH_RADIUS * Math.asin(Math.sqrt(dot(apart, apart)) / 2);
    const cell = {
      column,
      row,
      latitude: latitude![row * columns + column],
      longitude: longitude![row * columns + column],
    };
    const index = row * columns + column;
    const stencil = method === 'bilinear' ? this.bilinear(x, y, index) : { cells: [index], weights: [1], nearest: 0 };
    return { place: { ...place, cell, distance }, stencil };
  }
}
