/** The corners of the cells, which programs need for areas and for conservative remapping. */
import type { Grid } from '../../wrf/grid.js';
import { wrapDegrees } from '../../wrf/projection.js';
import { type Coordinates, latticeOf, nodesOf } from './lattice.js';
import { DEGREE } from '../../physics/constants.js';

/** The two centres that give node `n` of a row or column, with their weights. The outer nodes are extrapolated. */
function neighbours(n: number, count: number): [index: number, weight: number][] {
  const first = Math.max(0, Math.min(count - 2, n - 1));
  const share = n - 0.5 - first;
  return [
    [first, 1 - share],
    [first + 1, share],
  ];
}

/** For a grid without a projection: halfway between the centres, in space, which knows no date line and no pole. */
function nodesBetween({ longitude, latitude }: Coordinates, columns: number, rows: number): Coordinates {
  const count = (columns + 1) * (rows + 1);
  const nodes = { longitude: new Float64Array(count), latitude: new Float64Array(count) };
  for (let n = 0; n < count; n++) {
    let [x, y, z] = [0, 0, 0];
    for (const [row, north] of neighbours(Math.floor(n / (columns + 1)), rows)) {
      for (const [column, east] of neighbours(n % (columns + 1), columns)) {
        const lambda = longitude[row * columns + column] * DEGREE;
        const phi = latitude[row * columns + column] * DEGREE;
        x += north * east * Math.cos(phi) * Math.cos(lambda);
        y += north * east * Math.cos(phi) * Math.sin(lambda);
        z += north * east * Math.sin(phi);
      }
    }
    nodes.longitude[n] = Math.atan2(y, x) / DEGREE;
    nodes.latitude[n] = Math.atan2(z, Math.hypot(x, y)) / DEGREE;
  }
  return nodes;
}

/** Near its cell's centre, as far as the archive's range of -180 to 360 allows. */
function cornerLongitude(longitude: number, centre: number): number {
  const near = wrapDegrees(longitude, centre);
  return near < -180 || near > 360 ? wrapDegrees(near) : near;
}

/** To a tenth of a millimetre, so that the last two bytes are zeros and cost no room. */
const rounded = (degrees: number): number => Math.round(degrees * 2 ** 30) / 2 ** 30;

/** Four for each cell, counter-clockwise from the south-west. Undefined where they cannot be known. */
export function cornersOf(grid: Grid): Coordinates | undefined {
  const { columns, rows, longitude, latitude } = grid;
  if (!longitude || !latitude || columns < 2 || rows < 2) return undefined;
  const lattice = latticeOf(grid);
  const nodes = lattice ? nodesOf(lattice) : nodesBetween({ longitude, latitude }, columns, rows);
  const around = [0, 1, columns + 2, columns + 1];
  const corners = { longitude: new Float64Array(4 * columns * rows), latitude: new Float64Array(4 * columns * rows) };
  for (let cell = 0; cell < columns * rows; cell++) {
    const southWest = cell + Math.floor(cell / columns);
    for (let n = 0; n < 4; n++) {
      corners.longitude[4 * cell + n] = cornerLongitude(
        rounded(nodes.longitude[southWest + around[n]]),
        longitude[cell],
      );
      corners.latitude[4 * cell + n] = rounded(nodes.latitude[southWest + around[n]]);
    }
  }
  return corners.longitude.some(Number.isNaN) ? undefined : corners;
}

/** The two edges of each cell of an even axis, no further out than `limit`. Neighbours share theirs exactly. */
export function axisBounds(axis: Float64Array, limit: number = Infinity): number[] {
  const half = (axis.at(-1)! - axis[0]) / (axis.length - 1) / 2;
  const edges = [axis[0] - half, ...axis.map((centre) => centre + half)]
    .map((edge) => Number(edge.toFixed(10)) + 0)
    .map((edge) => Math.max(-limit, Math.min(limit, edge)));
  return edges.slice(1).flatMap((edge, n) => [edges[n], edge]);
}
