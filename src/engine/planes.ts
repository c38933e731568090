/** Which planes of its fields a tile needs. A wind at 850 hPa needs only the few model levels around that pressure. */
import type { WordFormat } from '../netcdf/dataset.js';
import { extentOf, mayHaveMissing } from '../netcdf/simd/extent.js';
import { GRAVITY } from '../physics/constants.js';
import { levelOf, type Step } from './plan.js';
import type { Geometry, Planes } from './tiles.js';
import type { TileBracket } from './column.js';

/** What each kind of level is found by: a perturbation, and a base state that lasts. */
export const SEARCHED = { pressure: ['P', 'PB'], height: ['PH', 'PHB'] } as const;

/** With more pressures than this, nearly every plane is needed. */
const MOST_PRESSURES = 6;
/** A first guess allows for this much weather: the share by which it moves a level's pressure, and shrinks a height. */
const WEATHER = { pressure: 0.04, height: 0.65 };

/** The least and the largest value of a plane. Both are NaN if any is missing. */
export type PlaneRange = readonly [least: number, largest: number];

function rangeOfPlane(plane: Float32Array, { bigEndian, fill }: WordFormat): PlaneRange {
  const extent = extentOf(plane, bigEndian);
  return mayHaveMissing(extent, fill) ? [NaN, NaN] : [extent.least, extent.largest];
}

/** `less` is a plane to subtract first. */
export function rangeOf(plane: Float32Array, format: WordFormat, less?: Float32Array): PlaneRange {
  const own = rangeOfPlane(plane, format);
  if (!less || Number.isNaN(own[0])) return own;
  if (Number.isNaN(rangeOfPlane(less, format)[0])) return [NaN, NaN];
  const view = new DataView(plane.buffer, plane.byteOffset, plane.byteLength);
  const other = new DataView(less.buffer, less.byteOffset, less.byteLength);
  const littleEndian = !format.bigEndian;
  let least = Infinity;
  let largest = -Infinity;
  for (let at = 0, end = plane.byteLength; at < end; at += 4) {
    const value = view.getFloat32(at, littleEndian) - other.getFloat32(at, littleEndian);
    if (value < least) least = value;
    if (value > largest) largest = value;
  }
  return [least, largest];
}

export function joinPlanes(all: readonly Planes[]): Planes[] {
  const joined: [number, number][] = [];
  for (const [first, end] of all.toSorted((a, b) => a[0] - b[0])) {
    const last = joined.at(-1);
    if (last && first <= last[1]) last[1] = Math.max(last[1], end);
    else if (first < end) joined.push([first, end]);
  }
  return joined;
}

function reads({ fields }: Step, field: string): boolean {
  for (const own of fields.values()) if (own === field) return true;
  return false;
}

/** The planes of a field that some steps read. A step with a level reads all, unless it has a bracket. */
export function planesOf(
  field: string,
  steps: readonly Step[],
  brackets: ReadonlyMap<Step, TileBracket>,
  geometry: Geometry,
): Planes[] {
  const { levels } = geometry;
  const { planes, rows } = geometry.shape(field);
  if (planes === 1 || rows < geometry.rows) return [[0, planes]];
  const needs = steps.flatMap((step): Planes[] => {
    const { kernel } = step;
    if (!reads(step, field)) return [];
    if (kernel.lowestLayer) return [[0, 2]];
    if (kernel.onlyPlane !== undefined) return [[kernel.onlyPlane, kernel.onlyPlane + 1]];
    const bracket = brackets.get(step);
    if (!bracket || planes < levels) return [[0, planes]];
    const margin = kernel.halo ? 1 : 0;
    const walked = kernel.level === 'height' && SEARCHED.height.some((name) => name === field);
    const first = walked ? 0 : Math.min(bracket.below, levels - 2) - margin;
    return [[first, Math.max(bracket.above, 1) + 1 + (planes - levels) + margin]];
  });
  return joinPlanes(needs.map(([first, end]) => [Math.max(first, 0), Math.min(end, planes)]));
}

/** True if these steps leave some planes of the field unread. */
export function isSpared(field: string, steps: readonly Step[], geometry: Geometry): boolean {
  const { planes } = geometry.shape(field);
  return planes > 1 && !(planesOf(field, steps, new Map(), geometry)[0]?.[1] >= planes);
}

/** The steps whose brackets are worth finding, as they would spare reading some planes. */
export function worthBracketing(steps: readonly Step[], geometry: Geometry): Step[] {
  const pressures = new Set(
    steps.filter(({ kernel }) => kernel.level === 'pressure').map(({ kernel }) => levelOf(kernel)),
  );
  const chosen = steps.filter(
    ({ kernel }) => kernel.level === 'height' || (kernel.level && pressures.size <= MOST_PRESSURES),
  );
  const others = steps.filter((step) => !chosen.includes(step));
  const fields = new Set(chosen.flatMap((step) => [...step.fields.values()]));
  return [...fields].some((field) => isSpared(field, others, geometry)) ? chosen : [];
}

/** The ranges of a searched field's planes in one tile. Those of the geopotential are above the ground. */
export type Ranges = (plane: number) => PlaneRange;

/** From the base state alone. It must be held against the weather with `checkBracket`. */
export function guessBracket({ kernel }: Step, base: Ranges, levels: number): TileBracket {
  const goal = levelOf(kernel);
  let above = 0;
  if (kernel.level === 'height') {
    while (above < levels && !((WEATHER.height * (base(above)[0] + base(above + 1)[0])) / (2 * GRAVITY) > goal))
      above++;
    return { below: -1, above };
  }
  while (above < levels && !(base(above)[1] * (1 + WEATHER.pressure) < goal)) above++;
  let below = above - 1;
  while (below >= 0 && !(base(below)[0] * (1 - WEATHER.pressure) >= goal)) below--;
  return { below, above };
}

/** The guess, narrowed as far as the weather allows. Undefined if the guess does not hold. */
export function checkBracket(
  { kernel }: Step,
  guess: TileBracket,
  base: Ranges,
  weather: Ranges,
  levels: number,
): TileBracket | undefined {
  const goal = levelOf(kernel);
  // The sums are rounded in float32 on a device.
  const slack = 1e-5 * goal + 0.1;
  const least = (plane: number): number => base(plane)[0] + weather(plane)[0];
  const isBelow = (k: number): boolean => kernel.level === 'pressure' && least(k) >= goal + slack;
  const isAbove = (k: number): boolean =>
    kernel.level === 'pressure'
      ? base(k)[1] + weather(k)[1] < goal - slack
      : (least(k) + least(k + 1)) / (2 * GRAVITY) > goal + slack;
  let { below, above } = guess;
  if ((below >= 0 && !isBelow(below)) || (above < levels && !isAbove(above))) return undefined;
  while (below + 1 < above && isBelow(below + 1)) below++;
  while (above - 1 > below && isAbove(above - 1)) above--;
  return { below, above };
}
