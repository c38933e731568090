/** Lays lines of longitude and latitude on a grid. */
import { cross, max, range } from 'd3-array';
import type { Grid } from '../../wrf/grid.js';
import { wrapDegrees } from '../../wrf/projection.js';
import { angleBetween, dot, latitudeOf, type Placer, stepsAt, vectorOf } from '../globe.js';
import type { Lines } from '../scene.js';
import type { Vertex } from './atlas.js';
import { finderOf, type Position } from './finder.js';
import { DEGREE } from '../../physics/constants.js';

/** A long straight border is cut into pieces of this share of the grid's shorter side, so that it can bend. */
const PIECE = 1 / 24;

/** The atlas closes Antarctica along the pole, and cuts land at the date line. Neither is a coast. */
const isCut = (from: Vertex, to: Vertex): boolean =>
  Math.min(Math.abs(from[0]), Math.abs(to[0])) > 179.999 || Math.max(from[1], to[1]) < -89.9;

export function project(grid: Grid, locate: Placer, lines: readonly (readonly Vertex[])[]): Lines {
  const { columns, rows } = grid;
  const middle = [(columns - 1) / 2, (rows - 1) / 2] as const;
  const centre = locate(...middle);
  const centreLatitude = latitudeOf(centre);
  const [cellWidth, cellHeight] = stepsAt(locate, ...middle).map((step) => Math.hypot(...step) / DEGREE);
  const piece = Math.min(PIECE * Math.min(columns * cellWidth, rows * cellHeight), 1);
  const find = finderOf(grid, locate, 2 + 3 * PIECE * Math.max(columns, rows));
  const spread = cross(range(9), range(9), (i, j) => locate((i * columns) / 8 - 0.5, (j * rows) / 8 - 0.5));
  const radius = Math.min(max(spread, (place) => angleBetween(centre, place))! + 2 * piece, 180);
  const leastCloseness = Math.cos(radius * DEGREE) * Math.hypot(...centre);

  const points: number[] = [];
  let last: Position | undefined;
  const lift = (): void => {
    if (last) points.push(NaN, NaN);
    last = undefined;
  };
  const visit = (longitude: number, latitude: number): void => {
    const place = vectorOf(longitude, latitude);
    const position = dot(place, centre) >= leastCloseness ? find(place, last) : undefined;
    const goesRound = position && last && Math.abs(position[0] - last[0]) > columns / 2;
    if (!position || goesRound) lift();
    if (position) points.push(position[0] + 0.5, position[1] + 0.5);
    last = position;
  };

  for (const line of lines) {
    for (let k = 1; k < line.length; k++) {
      const from = line[k - 1];
      const east = wrapDegrees(line[k][0] - from[0]);
      const north = line[k][1] - from[1];
      if (Math.abs(from[1] - centreLatitude) > radius + Math.abs(north) || isCut(from, line[k])) {
        lift();
        continue;
      }
      const pieces = Math.ceil((Math.abs(east) + Math.abs(north)) / piece) || 1;
      for (let n = last ? 1 : 0; n <= pieces; n++) {
        visit(from[0] + (east * n) / pieces, from[1] + (north * n) / pieces);
      }
    }
    lift();
  }
  return Float32Array.from(points);
}
