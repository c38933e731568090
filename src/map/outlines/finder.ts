/** From a place on the Earth to its column and row. Only the cells' coordinates are used, so any projection will do. */
import { cross, range } from 'd3-array';
import type { Grid } from '../../wrf/grid.js';
import { dot, type Placer, patchAt, type Vector3 } from '../globe.js';
import { clamp } from '../../physics/clamp.js';

/** The centre of the first cell is at 0, 0. */
export type Position = readonly [column: number, row: number];

/** `near` is a guess. Undefined for a place that is well outside the grid. */
export type Finder = (place: Vector3, near?: Position) => Position | undefined;

const SEEDS_A_SIDE = 12;
const MOST_STEPS = 10;
/** In cells. A step this short leaves an error far below a pixel. */
const SHORT_STEP = 0.05;

const volume = (a: Vector3, b: Vector3, c: Vector3): number =>
  a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);

/** Places are followed to `margin` cells beyond the edge. */
export function finderOf(grid: Grid, locate: Placer, margin: number): Finder {
  const { columns, rows } = grid;
  const along = (count: number): number[] => range(SEEDS_A_SIDE).map((n) => ((n + 0.5) * (count - 1)) / SEEDS_A_SIDE);
  const seeds = cross(along(columns), along(rows)).map((position) => ({ position, place: locate(...position) }));

  /** Newton's method: to where the plane of the present cell meets the line from the Earth's centre to the place. */
  const walk = (place: Vector3, [column, row]: Position): Position | undefined => {
    for (let step = 0; step < MOST_STEPS; step++) {
      const { here, across, up } = patchAt(grid, column, row);
      const whole = volume(across, up, place);
      const right = volume(up, here, place) / whole;
      const ahead = volume(here, across, place) / whole;
      if (!(dot(here, place) > 0 && Number.isFinite(right + ahead))) return undefined;
      if (Math.abs(right) + Math.abs(ahead) < SHORT_STEP) return [column + right, row + ahead];
      const next = [clamp(column + right, -margin, columns + margin), clamp(row + ahead, -margin, rows + margin)];
      const isHeldBack = Math.abs(next[0] - column) + Math.abs(next[1] - row) < SHORT_STEP;
      if (isHeldBack) return undefined;
      [column, row] = next;
    }
    return undefined;
  };

  const nearestSeed = (place: Vector3): Position => {
    let best = seeds[0];
    let closeness = -Infinity;
    for (const seed of seeds) {
      if (!(dot(seed.place, place) > closeness)) continue;
      best = seed;
      closeness = dot(seed.place, place);
    }
    return best.position;
  };

  const isInside = (position: Position | undefined): boolean =>
    position !== undefined &&
    Math.abs(position[0] - (columns - 1) / 2) <= columns / 2 &&
    Math.abs(position[1] - (rows - 1) / 2) <= rows / 2;

  return (place, near) => {
    const guessed = near && walk(place, near);
    if (isInside(guessed)) return guessed;
    // What leaves a global grid on one side comes back on the other.
    const afresh = walk(place, nearestSeed(place));
    return isInside(afresh) ? afresh : (guessed ?? afresh);
  };
}
