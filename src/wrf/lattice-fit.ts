/** Fits evenly spaced x and y of a projection to the longitudes and latitudes of a grid's cells. */
import { EARTH_RADIUS } from '../physics/constants.js';
import { type Projection, wrapDegrees } from './projection.js';

interface Cells {
  readonly columns: number;
  readonly rows: number;
  readonly longitude: Float64Array;
  readonly latitude: Float64Array;
}

export interface LatticeFit extends Pick<Cells, 'longitude' | 'latitude'> {
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** In m on the map. */
  readonly spacing: readonly [x: number, y: number];
}

/** A cell's index along one axis, and its coordinate there. */
interface Sample {
  readonly index: number;
  readonly at: number;
  readonly onRim: boolean;
}

/** The coordinate of the first cell, and from one to the next. */
interface Line {
  readonly origin: number;
  readonly step: number;
  /** Some cells lie off it. */
  readonly hasStrays: boolean;
}

/** A projection must put every sampled cell within this share of a cell, or this many metres, of a regular grid. */
const MISFIT = { cells: 0.05, metres: 10 };
/**
 * Before WRF 4.2, feedback moved the coordinates beneath a nest by less than half a cell. The rest of the grid then fits
 * closely, and so does most of its rim, even after a crop.
 */
const FED_BACK = { most: 0.5, closely: 0.01, ofRim: 0.6 };
const SAMPLES_A_SIDE = 20;

/** The metres on the map of one unit of a projection's x and y. */
export const unitOf = ({ kind }: Projection): number => (kind === 'metres' ? 1 : (EARTH_RADIUS * Math.PI) / 180);

const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

function slopeOf(samples: readonly Sample[]): number {
  const middle = mean(samples.map(({ index }) => index));
  const spread = mean(samples.map(({ index }) => (index - middle) ** 2));
  return mean(samples.map(({ index, at }) => (index - middle) * at)) / spread;
}

function lineThrough(samples: readonly Sample[], step: number, unit: number): Line | undefined {
  const originOf = ({ index, at }: Sample): number => at - index * step;
  const within = (cells: number, origin: number) => (sample: Sample) =>
    Math.abs(originOf(sample) - origin) <= Math.max(cells * step, MISFIT.metres / unit);
  const overall = mean(samples.map(originOf));
  if (samples.every(within(MISFIT.cells, overall))) return { origin: overall, step, hasStrays: false };
  const rim = samples.filter(({ onRim }) => onRim);
  const close = rim.filter(within(FED_BACK.closely, median(rim.map(originOf))));
  const origin = mean(close.map(originOf));
  const fits = close.length >= FED_BACK.ofRim * rim.length && samples.every(within(FED_BACK.most, origin));
  return fits ? { origin, step, hasStrays: true } : undefined;
}

/** In degrees the stated spacing is only approximate, and after thinning it is stale. */
function fitLine(samples: readonly Sample[], stated: number, unit: number): Line | undefined {
  const fitted = slopeOf(samples);
  const ofRim = slopeOf(samples.filter(({ onRim }) => onRim));
  const steps = unit === 1 ? [stated, stated * Math.round(fitted / stated)] : [fitted, ofRim, stated / unit];
  const lines = steps.flatMap((step) => (step > 0 && lineThrough(samples, step, unit)) || []);
  return lines.find(({ hasStrays }) => !hasStrays) ?? lines.at(0);
}

function samplesOf({ columns, rows, longitude, latitude }: Cells, projection: Projection): [Sample[], Sample[]] {
  const some = (size: number): number[] =>
    [...Array(size).keys()].filter((n) => n % Math.ceil(size / SAMPLES_A_SIDE) === 0 || n === size - 1);
  const samples: [Sample[], Sample[]] = [[], []];
  for (const j of some(rows)) {
    for (const i of some(columns)) {
      const cell = j * columns + i;
      if (Number.isNaN(longitude[cell] + latitude[cell])) continue;
      const [x, y] = projection.forward(longitude[cell], latitude[cell]);
      const onRim = i === 0 || j === 0 || i === columns - 1 || j === rows - 1;
      samples[0].push({ index: i, at: x, onRim });
      samples[1].push({ index: j, at: y, onRim });
    }
  }
  return samples;
}

/** The coordinates, with those that lie off the lattice put where it has them. */
function mended(cells: Cells, projection: Projection, fit: Pick<LatticeFit, 'x' | 'y'>, reach: number): Cells {
  const longitude = cells.longitude.slice();
  const latitude = cells.latitude.slice();
  for (let cell = 0; cell < longitude.length; cell++) {
    const x = fit.x[cell % cells.columns];
    const y = fit.y[Math.floor(cell / cells.columns)];
    const [ownX, ownY] = projection.forward(longitude[cell], latitude[cell]);
    if (!(Math.hypot(ownX - x, ownY - y) > reach)) continue;
    const [east, north] = projection.inverse(x, y);
    longitude[cell] = wrapDegrees(east, longitude[cell]);
    latitude[cell] = north;
  }
  return { ...cells, longitude, latitude };
}

/** `stated` are WRF's `DX` and `DY`. Undefined if the cells do not lie on such a lattice. */
export function fitLattice(cells: Cells, projection: Projection, stated: readonly number[]): LatticeFit | undefined {
  const unit = unitOf(projection);
  const [alongX, alongY] = samplesOf(cells, projection).map((samples, axis) =>
    samples.length > 0 ? fitLine(samples, stated[axis], unit) : undefined,
  );
  if (!alongX || !alongY) return undefined;
  const axisOf = ({ origin, step }: Line, length: number): Float64Array =>
    Float64Array.from({ length }, (_, n) => origin + n * step);
  const axes = { x: axisOf(alongX, cells.columns), y: axisOf(alongY, cells.rows) };
  const reach = Math.max(FED_BACK.closely * alongX.step, MISFIT.metres / unit);
  const { longitude, latitude } = alongX.hasStrays || alongY.hasStrays ? mended(cells, projection, axes, reach) : cells;
  return { ...axes, longitude, latitude, spacing: [alongX.step * unit, alongY.step * unit] };
}
