/**
 * The areas that the model's cells share with those of a regular grid. In the plane of longitude and sine of latitude,
 * areas are true and the regular cells are rectangles. A model cell is a polygon there, and the area of its part in a
 * rectangle is an integral along its outline (Green's theorem), so no polygon is ever cut.
 */
import { EARTH_RADIUS, DEGREE } from '../../physics/constants.js';
import { wrapDegrees } from '../../wrf/projection.js';
import type { Domain } from '../domains.js';
import { type Lattice, nodesOf } from './lattice.js';

/** `share` is the part of the target cell that the source cell covers. */
export type OnOverlap = (target: number, source: number, share: number) => void;

/** On the unit sphere. */
interface Point {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly longitude: number;
}

/** A closed line, counter-clockwise. `east` counts target columns from the western edge, and never jumps. */
interface Outline {
  readonly east: number[];
  readonly sine: number[];
}

/** An edge is halved until it strays from a straight line by less than this share of a cell, and then once more. */
const STRAY = 1e-5;
/** Ends the halving where an edge runs through a pole. */
const MOST_HALVINGS = 24;
/** Smaller shares are round-off. */
const LEAST_SHARE = 1e-11;
/** Edges that are this close, in degrees, differ only by WRF's float32 coordinates. */
const SAME_EDGE = 3e-5;

function pointAt(longitude: number, latitude: number): Point {
  const level = Math.cos(latitude * DEGREE);
  const x = level * Math.cos(longitude * DEGREE);
  const y = level * Math.sin(longitude * DEGREE);
  return { x, y, z: Math.sin(latitude * DEGREE), longitude };
}

function halfway(a: Point, b: Point): Point {
  const x = a.x + b.x;
  const y = a.y + b.y;
  const z = a.z + b.z;
  const length = Math.sqrt(x * x + y * y + z * z);
  return { x: x / length, y: y / length, z: z / length, longitude: Math.atan2(y, x) / DEGREE };
}

/** Appends the points of the great circle from `a`, which is left out, to `b`. `stray` is in radians. */
function traceEdge(points: Point[], a: Point, b: Point, stray: number, halvings: number = 0): void {
  const middle = halfway(a, b);
  const first = wrapDegrees(middle.longitude - a.longitude);
  const second = wrapDegrees(b.longitude - middle.longitude);
  const doubleArea = Math.abs(first * (b.z - middle.z) - second * (middle.z - a.z)) * DEGREE;
  const length = Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2);
  const isStraight = doubleArea <= stray * length && Math.abs(first) + Math.abs(second) < 1;
  if (isStraight || halvings === MOST_HALVINGS) {
    points.push(middle, b);
    return;
  }
  traceEdge(points, a, middle, stray, halvings + 1);
  traceEdge(points, middle, b, stray, halvings + 1);
}

const westEdge = ({ west, step }: Domain): number => west - step / 2;
const southEdge = ({ south, step }: Domain): number => south - step / 2;

/** The whole turns, in degrees, that bring a longitude nearest to the target. Its spacing need not divide a turn. */
const turnsTo = (target: Domain, longitude: number): number =>
  360 * Math.round((westEdge(target) + (target.columns * target.step) / 2 - longitude) / 360);

/** A cell whose edges are great circles between its corners, as CDO takes them. */
function curvedOutline(corners: readonly Point[], target: Domain, stray: number): Outline {
  const points = [corners[0]];
  corners.forEach((corner, n) => traceEdge(points, corner, corners[(n + 1) % corners.length], stray));
  const origin = westEdge(target) - turnsTo(target, corners[0].longitude);
  let longitude = corners[0].longitude;
  const east = points.map((point) => ((longitude = wrapDegrees(point.longitude, longitude)) - origin) / target.step);
  const sine = points.map(({ z }) => z);
  // An outline that has gone round a pole is closed along it.
  if (Math.abs(longitude - corners[0].longitude) > 180) {
    const pole = Math.sign(sine[0]);
    east.push(east.at(-1)!, east[0], east[0]);
    sine.push(pole, pole, sine[0]);
  }
  return { east, sine };
}

function curvedOutlines(source: Lattice, target: Domain): (column: number, row: number) => Outline {
  const { longitude, latitude } = nodesOf(source);
  const stray = STRAY * Math.min(source.spacing / EARTH_RADIUS, target.step * DEGREE);
  const width = source.columns + 1;
  return (column, row) => {
    const first = row * width + column;
    const corners = [first, first + 1, first + width + 1, first + width].map((n) => pointAt(longitude[n], latitude[n]));
    return curvedOutline(corners, target, stray);
  };
}

/** The cells of a latitude-longitude or Mercator run are bounded by meridians and parallels. */
function straightOutlines(source: Lattice, target: Domain): (column: number, row: number) => Outline {
  const snapped = (edge: number): number =>
    Math.abs(edge - Math.round(edge)) * target.step < SAME_EDGE ? Math.round(edge) : edge;
  const sineOf = (row: number): number =>
    rowSine(target, snapped((source.placeOf(0, row)[1] - southEdge(target)) / target.step));
  return (column, row) => {
    const origin = westEdge(target) - turnsTo(target, source.placeOf(column, 0)[0]);
    const [left, right] = [-0.5, 0.5].map((side) =>
      snapped((source.placeOf(column + side, 0)[0] - origin) / target.step),
    );
    const [bottom, top] = [sineOf(row - 0.5), sineOf(row + 0.5)];
    return { east: [left, right, right, left, left], sine: [bottom, bottom, top, top, bottom] };
  };
}

/** The sine of the latitude of a row's southern edge. */
export const rowSine = (target: Domain, row: number): number =>
  Math.sin((southEdge(target) + row * target.step) * DEGREE);

/** The mean, along a straight line from sine `a` to sine `b`, of the share of a row that lies south of the line. */
function shareBelow(a: number, b: number, bottom: number, top: number): number {
  const low = Math.min(a, b);
  const high = Math.max(a, b);
  if (high <= bottom) return 0;
  if (low >= top) return 1;
  const from = Math.max(low, bottom);
  const to = Math.min(high, top);
  const inside = ((from + to) / 2 - bottom) / (top - bottom);
  return high === low ? inside : ((to - from) * inside + (high - to)) / (high - low);
}

/** The share of each cell of one row that lies within an outline. `shares[0]` is for column `first`. */
function sharesInRow({ east, sine }: Outline, bottom: number, top: number, first: number, shares: number[]): void {
  shares.fill(0);
  for (let n = 1; n < east.length; n++) {
    const run = east[n] - east[n - 1];
    if (run === 0) continue;
    const slope = (sine[n] - sine[n - 1]) / run;
    const left = Math.min(east[n - 1], east[n]);
    const right = Math.max(east[n - 1], east[n]);
    for (let column = Math.floor(left); column < right; column++) {
      const from = Math.max(left, column);
      const to = Math.min(right, column + 1);
      const a = sine[n - 1] + slope * (from - east[n - 1]);
      const b = sine[n - 1] + slope * (to - east[n - 1]);
      shares[column - first] -= Math.sign(run) * (to - from) * shareBelow(a, b, bottom, top);
    }
  }
}

/** Reports every pair of cells that overlap, in the order of the source cells. The work grows as the pairs do. */
export function findOverlaps(source: Lattice, target: Domain, onOverlap: OnOverlap): void {
  const outlineOf = (source.isUpright ? straightOutlines : curvedOutlines)(source, target);
  const sines = Float64Array.from({ length: target.rows + 1 }, (_, row) => rowSine(target, row));
  const rowAt = (sine: number): number => Math.floor((Math.asin(sine) / DEGREE - southEdge(target)) / target.step);
  const turn = Math.round(360 / target.step);
  const shares: number[] = [];
  for (let cell = 0; cell < source.columns * source.rows; cell++) {
    const outline = outlineOf(cell % source.columns, Math.floor(cell / source.columns));
    const first = Math.floor(Math.min(...outline.east));
    shares.length = Math.ceil(Math.max(...outline.east)) - first;
    const lastRow = Math.min(target.rows - 1, rowAt(Math.min(1, Math.max(...outline.sine))));
    for (let row = Math.max(0, rowAt(Math.max(-1, Math.min(...outline.sine)))); row <= lastRow; row++) {
      sharesInRow(outline, sines[row], sines[row + 1], first, shares);
      for (let n = 0; n < shares.length; n++) {
        const column = (((first + n) % turn) + turn) % turn;
        if (shares[n] > LEAST_SHARE && column < target.columns)
          onOverlap(row * target.columns + column, cell, shares[n]);
      }
    }
  }
}
