/** Meridians and parallels, found from the coordinates of the cells, so that any projection has them. */
import { cross, extent, range } from 'd3-array';
import type { Grid } from '../wrf/grid.js';
import { wrapDegrees } from '../wrf/projection.js';
import { latitudeOf, locatorOf, longitudeOf, type Vector3 } from './globe.js';
import { type Mesh, makeLattice, traceIsoline } from './isolines.js';
import { latitudeLabel, longitudeLabel } from './labels.js';
import type { Pen } from './scene.js';
import { type PixelBox, positionAt, type Viewport, WHOLE } from './viewport.js';
import { write } from './style.js';
import { DEGREE } from '../physics/constants.js';

export interface Tick {
  readonly label: string;
  /** From 0 at the south-west corner to 1 at the other end of the edge. */
  readonly share: number;
}

export interface Graticule {
  /** Each line is where its lattice is zero. */
  readonly lines: readonly Mesh<number>[];
  readonly bottom: readonly Tick[];
  readonly left: readonly Tick[];
}

/** Places along each side of the map. */
const SAMPLES = { draft: 16, final: 64 };
/** In degrees. Each divides 180, so a meridian and its opposite are one great circle. */
const SPACINGS = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30];
const MOST_LINES = 8;

function roundValues(degrees: readonly number[]): number[] {
  const [low = 0, high = 0] = extent(degrees);
  const spacing = SPACINGS.find((step) => (high - low) / step <= MOST_LINES) ?? SPACINGS.at(-1)!;
  return range(Math.ceil(low / spacing), Math.floor(high / spacing) + 1).map((n) => n * spacing);
}

type Distance = (place: Vector3) => number;

function crossings(edge: readonly Vector3[], distance: Distance, label: (place: Vector3) => string): Tick[] {
  return edge.slice(1).flatMap((place, n) => {
    const [before, after] = [distance(edge[n]), distance(place)];
    const crosses = (before < 0 && after >= 0) || (before >= 0 && after < 0);
    return crosses ? { label: label(place), share: (n + before / (before - after)) / (edge.length - 1) } : [];
  });
}

export function graticuleOf(grid: Grid, viewport: Viewport = WHOLE, draft: boolean = false): Graticule | undefined {
  const locate = locatorOf(grid);
  if (!locate) return undefined;
  const samples = draft ? SAMPLES.draft : SAMPLES.final;
  const at = (across: number, up: number): Vector3 => {
    const [x, y] = positionAt(grid, viewport, [across / samples, up / samples]);
    return locate(x - 0.5, y - 0.5);
  };
  const places = makeLattice(samples, samples, (i, j) => at(i + 0.5, j + 0.5));
  const centre = longitudeOf(at(samples / 2, samples / 2));
  // The same few places choose the lines of a draft and of the final map, so that none comes or goes between them.
  const probes = cross(range(9), range(9), (i, j) => at((i * samples) / 8, (j * samples) / 8));
  const longitudes = roundValues(probes.map((place) => wrapDegrees(longitudeOf(place), centre)));
  const meridians = longitudes
    .filter((degrees) => degrees < longitudes[0] + 179.9)
    .map((degrees) => {
      const [cos, sin] = [Math.cos(degrees * DEGREE), Math.sin(degrees * DEGREE)];
      const label = ([x, y]: Vector3): string => longitudeLabel(x * cos + y * sin > 0 ? degrees : degrees + 180);
      return { distance: ([x, y]: Vector3): number => y * cos - x * sin, label };
    });
  const parallels = roundValues(probes.map(latitudeOf)).map((degrees) => ({
    distance: (place: Vector3): number => latitudeOf(place) - degrees,
    label: (): string => latitudeLabel(degrees),
  }));

  // Along the outermost cells, since a global grid ends at the poles, where all meridians meet.
  const inset = Math.min(0.5, (0.25 * samples) / grid.rows);
  const bottom = range(samples + 1).map((n) => at(n, inset));
  const left = range(samples + 1).map((n) => at(0, n));
  return {
    lines: [...meridians, ...parallels].map(({ distance }) => ({ ...places, values: places.values.map(distance) })),
    bottom: meridians.flatMap(({ distance, label }) => crossings(bottom, distance, label)),
    left: parallels.flatMap(({ distance, label }) => crossings(left, distance, label)),
  };
}

export function drawGraticuleLines(pen: Pen, box: PixelBox, { lines }: Graticule, draft: boolean): void {
  pen.beginPath();
  for (const line of lines) traceIsoline(pen, box, line, 0);
  [pen.strokeStyle, pen.lineWidth] = ['rgba(255, 255, 255, 0.22)', 1.4];
  if (!draft) pen.stroke();
  [pen.strokeStyle, pen.lineWidth] = ['rgba(27, 36, 48, 0.28)', draft ? 0.5 : 0.6];
  pen.stroke();
}

/** Leaves out the ticks that are nearer than `gap` to the one before. */
function spaced(ticks: readonly Tick[], gap: number): Tick[] {
  const kept: Tick[] = [];
  for (const tick of ticks.toSorted((a, b) => a.share - b.share)) {
    if (kept.length === 0 || tick.share - kept.at(-1)!.share >= gap) kept.push(tick);
  }
  return kept;
}

export function drawGraticuleLabels(pen: Pen, { x, y, width, height }: PixelBox, { bottom, left }: Graticule): void {
  for (const { label, share } of spaced(bottom, 48 / width)) {
    write(pen, label, x + share * width, y + height + 17, { align: 'center' });
  }
  for (const { label, share } of spaced(left, 18 / height)) {
    write(pen, label, x - 6, y + (1 - share) * height + 4, { align: 'right', room: x - 8 });
  }
}
