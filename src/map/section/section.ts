/** A vertical cross-section: columns of model levels along a line that is straight on the map. */
import { wrapDegrees } from '../../wrf/projection.js';
import type { Cell } from '../scene.js';

export type Line = readonly [from: Cell, to: Cell];

/** One column of air, from the lowest model level up. */
export interface AirColumn {
  /** From the start of the line. Kilometres, or cells if the grid has no coordinates. */
  readonly distance: number;
  readonly longitude?: number;
  readonly latitude?: number;
  /** Metres above sea level. The ground is NaN if the input has no terrain. */
  readonly ground: number;
  readonly heights: readonly number[];
  readonly values: readonly number[];
  /** The values are directions in degrees. */
  readonly isCircular: boolean;
  /** On each level, in m/s: towards the end of the line, and up. */
  readonly wind?: { readonly along: readonly number[]; readonly upward: readonly number[] };
}

export interface Section {
  readonly profiles: readonly AirColumn[];
  readonly distanceUnits: 'km' | 'cells';
}

export const lengthOf = ({ profiles }: Section): number => profiles.at(-1)!.distance;

/** Evenly spaced from end to end, and one to two cells apart. These are the points that NCL and wrf-python take. */
export function pointsAlong([from, to]: Line): Cell[] {
  const across = to.column - from.column;
  const up = to.row - from.row;
  const steps = Math.max(Math.floor(Math.hypot(across, up)), 1);
  return Array.from({ length: steps + 1 }, (_, n) => ({
    column: from.column + (across * n) / steps,
    row: from.row + (up * n) / steps,
  }));
}

/**
 * A value with no weight does not count, so a missing neighbour spoils only what lies between. Directions turn the
 * short way: north lies between 350 and 10 degrees.
 */
export function between(first: number, second: number, share: number, isCircular: boolean = false): number {
  if (share === 0) return first;
  if (share === 1) return second;
  if (isCircular) return (first + share * wrapDegrees(second - first) + 360) % 360;
  return first + share * (second - first);
}

/** Linear in height. Missing below the lowest level and above the highest. */
export function valueAtHeight({ heights, values, isCircular }: AirColumn, height: number): number {
  const above = heights.findIndex((own, k) => k > 0 && own >= height);
  if (above < 0 || !(height >= heights[above - 1])) return NaN;
  const share = (height - heights[above - 1]) / (heights[above] - heights[above - 1]);
  return between(values[above - 1], values[above], share, isCircular);
}

export function windAtHeight(profile: AirColumn, height: number): { along: number; upward: number } | undefined {
  const at = (values: readonly number[]): number => valueAtHeight({ ...profile, values, isCircular: false }, height);
  return profile.wind && { along: at(profile.wind.along), upward: at(profile.wind.upward) };
}

/** Linear along the model levels between the two nearest profiles. */
export function profileAt({ profiles }: Section, distance: number): AirColumn {
  const found = profiles.findIndex((own, n) => n > 0 && own.distance >= distance);
  const next = found < 0 ? profiles.length - 1 : found;
  const before = profiles[next - 1];
  const after = profiles[next];
  const share = (distance - before.distance) / (after.distance - before.distance);
  const mix = (first: readonly number[], second: readonly number[]): number[] =>
    first.map((value, k) => between(value, second[k], share));
  return {
    distance,
    ground: between(before.ground, after.ground, share),
    heights: mix(before.heights, after.heights),
    values: before.values.map((value, k) => between(value, after.values[k], share, before.isCircular)),
    isCircular: before.isCircular,
    wind: before.wind &&
      after.wind && {
        along: mix(before.wind.along, after.wind.along),
        upward: mix(before.wind.upward, after.wind.upward),
      },
  };
}

/** The height of the highest level where it is lowest, so that a picture up to there is filled. */
export function ceilingOf({ profiles }: Section): number {
  const tops = profiles.map(({ heights }) => heights.at(-1)!).filter(Number.isFinite);
  return tops.length > 0 ? Math.min(...tops) : NaN;
}

/** All that a picture up to `top` shows lies between the least and the greatest of these. */
export function valuesBelow({ profiles }: Section, top: number): Float32Array {
  return Float32Array.from(
    profiles.flatMap((profile) => [
      ...profile.values.filter((_, k) => profile.heights[k] <= top),
      valueAtHeight(profile, top),
    ]),
  );
}
