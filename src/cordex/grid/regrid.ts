/** From the model's cells to those of a regular grid: the weights, made once, and their use on each plane. */
import { EARTH_RADIUS, DEGREE } from '../../physics/constants.js';
import type { Values } from '../../time/statistics.js';
import { type Domain, domainAxes } from '../domains.js';
import type { Lattice } from './lattice.js';
import { findOverlaps, rowSine } from './overlap.js';

export const REGRID_METHODS = ['conservative', 'bilinear', 'nearest'] as const;
export type RegridMethod = (typeof REGRID_METHODS)[number];

/** A sparse matrix. The entries of target cell n are those from `starts[n]` up to `starts[n + 1]`. */
export interface Weights {
  readonly sourceCells: number;
  readonly starts: Uint32Array;
  readonly sources: Uint32Array;
  readonly weights: Float64Array;
}

/** Overlaps add up to a whole cell within round-off. */
const WHOLE = 1 - 1e-7;

class Entries {
  private readonly targets: number[] = [];
  private readonly sources: number[] = [];
  private readonly weights: number[] = [];

  add(target: number, source: number, weight: number): void {
    this.targets.push(target);
    this.sources.push(source);
    this.weights.push(weight);
  }

  /** Sorted by target, and without the targets that the run covers only in part. */
  toWeights(sourceCells: number, covered: Float64Array): Weights {
    const starts = new Uint32Array(covered.length + 1);
    for (const target of this.targets) if (covered[target] >= WHOLE) starts[target + 1]++;
    for (let n = 1; n < starts.length; n++) starts[n] += starts[n - 1];
    const sources = new Uint32Array(starts.at(-1)!);
    const weights = new Float64Array(sources.length);
    const next = starts.slice();
    this.targets.forEach((target, n) => {
      if (covered[target] < WHOLE) return;
      sources[next[target]] = this.sources[n];
      weights[next[target]++] = this.weights[n];
    });
    return { sourceCells, starts, sources, weights };
  }
}

type Taps = [index: number, weight: number][];

/** The cells of a row or column that give the value at a place in it. Beyond the outer centres the value is theirs. */
function tapsAt(position: number, count: number, method: RegridMethod, cyclic: boolean): Taps {
  const inside = (index: number): number =>
    cyclic ? (index + count) % count : Math.max(0, Math.min(count - 1, index));
  const nearest = Math.round(position);
  // On a centre, within the round-off of WRF's coordinates, a missing cell must not take its neighbour's value.
  if (method === 'nearest' || Math.abs(position - nearest) < 1e-4) return [[inside(nearest), 1]];
  const before = Math.floor(position);
  return [
    [inside(before), before + 1 - position],
    [inside(before + 1), position - before],
  ];
}

function addTaps(entries: Entries, source: Lattice, target: Domain, method: RegridMethod, covered: Float64Array): void {
  const { x, y } = domainAxes(target);
  const span = source.placeOf(source.columns, 0)[0] - source.placeOf(0, 0)[0];
  const isGlobal = source.kind === 'geographic' && Math.abs(span - 360) < 1e-3;
  covered.forEach((share, cell) => {
    if (share < WHOLE) return;
    const [east, north] = source.indexOf(x[cell % target.columns], y[Math.floor(cell / target.columns)]);
    for (const [row, rowWeight] of tapsAt(north, source.rows, method, false)) {
      for (const [column, weight] of tapsAt(east, source.columns, method, isGlobal)) {
        entries.add(cell, row * source.columns + column, rowWeight * weight);
      }
    }
  });
}

export function makeWeights(source: Lattice, target: Domain, method: RegridMethod): Weights {
  const covered = new Float64Array(target.columns * target.rows);
  const entries = new Entries();
  findOverlaps(source, target, (cell, from, share) => {
    covered[cell] += share;
    if (method === 'conservative') entries.add(cell, from, share);
  });
  if (method !== 'conservative') addTaps(entries, source, target, method, covered);
  return entries.toWeights(source.columns * source.rows, covered);
}

/** Each cell is the weighted mean of those of its sources that have a value, and missing if none has. */
export function regridPlanes({ sourceCells, starts, sources, weights }: Weights, values: Values): Float32Array {
  const cells = starts.length - 1;
  const planes = values.length / sourceCells;
  const result = new Float32Array(planes * cells);
  for (let plane = 0; plane < planes; plane++) {
    const offset = plane * sourceCells;
    for (let cell = 0; cell < cells; cell++) {
      let sum = 0;
      let total = 0;
      for (let n = starts[cell], end = starts[cell + 1]; n < end; n++) {
        const value = values[offset + sources[n]];
        if (!Number.isFinite(value)) continue;
        sum += weights[n] * value;
        total += weights[n];
      }
      result[plane * cells + cell] = sum / total;
    }
  }
  return result;
}

/** Directions in degrees are averaged as unit vectors, so that 350 and 10 give 0, and not 180. */
export function regridDirections(weights: Weights, degrees: Values): Float32Array {
  const radians = Float64Array.from(degrees, (value) => value * DEGREE);
  const sines = regridPlanes(weights, radians.map(Math.sin));
  const cosines = regridPlanes(weights, radians.map(Math.cos));
  return sines.map((sine, n) => Math.fround(Math.atan2(sine, cosines[n]) / DEGREE + (sine < 0 ? 360 : 0)) % 360);
}

/** In m2, on WRF's sphere. */
export function cellAreas(target: Domain): Float32Array {
  const areas = new Float32Array(target.columns * target.rows);
  for (let row = 0; row < target.rows; row++) {
    const area = EARTH_RADIUS ** 2 * target.step * DEGREE * (rowSine(target, row + 1) - rowSine(target, row));
    areas.fill(area, row * target.columns, (row + 1) * target.columns);
  }
  return areas;
}
