/** A value between two levels, or between the surface and the lowest level. */
import { mix, specificHumidity } from '../../physics/thermodynamics.js';
import { clamp } from '../../physics/clamp.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import * as air from './atmosphere.js';
import type { WrfColumn } from '../framework/reads.js';
import { CONDENSED, type Keeping, speciesAt } from './species.js';

export interface Bracket {
  readonly lower: number;
  readonly upper: number;
  /** The lower end is the surface, not the level `lower`. */
  readonly anchored: boolean;
}

/** The pair of levels above level k, which is -1 for the surface. */
export function bracketAbove(c: WrfColumn, k: number): Bracket {
  const lower = clamp(k, 0, c.levels - 2);
  return { lower, upper: k < 0 ? 0 : lower + 1, anchored: k < 0 };
}

/** The surface fields that a kernel of levels may lack. One that it lacks is NaN here, and taints what reads it in WGSL. */
export const ANCHORS: readonly FieldName[] = ['T2', 'Q2', 'PSFC', 'U10', 'V10'];
export const anchor = (c: WrfColumn, field: FieldName): number => (c.has(field) ? c.at(field) : NaN);

export function windEnds(c: WrfColumn, { lower, upper, anchored }: Bracket): [air.Vector, air.Vector] {
  return [anchored ? [anchor(c, 'U10'), anchor(c, 'V10')] : air.gridWind(c, lower), air.gridWind(c, upper)];
}

/** In all of these a NaN weight gives a missing value. */
export function temperatureBetween(c: WrfColumn, { lower, upper, anchored }: Bracket, weight: number): number {
  return mix(anchored ? anchor(c, 'T2') : air.temperature(c, lower), air.temperature(c, upper), weight);
}

const SPECIES_OUTPUTS = CONDENSED.map(({ letter, field }) => [`q${letter}`, field] as const);

/** What is interpolated linearly whatever the options. Below the lowest level a species keeps its value there. */
export function putLinear(c: WrfColumn, { lower, upper, anchored }: Bracket, weight: number, keeping: Keeping): void {
  if (c.wants('wa'))
    c.put('wa', mix(anchored ? c.at('W', 0) : air.verticalWind(c, lower), air.verticalWind(c, upper), weight));
  for (const [output, field] of SPECIES_OUTPUTS) {
    if (!c.wants(output)) continue;
    c.put(output, Math.max(mix(speciesAt(c, field, lower, keeping), speciesAt(c, field, upper, keeping), weight), 0));
  }
}

/** As in WRF, it is the mixing ratio that is interpolated. */
export function putHumidity(c: WrfColumn, { lower, upper, anchored }: Bracket, weight: number): void {
  if (c.wants('hus')) {
    const below = anchored ? Math.max(anchor(c, 'Q2'), 0) : air.vapour(c, lower);
    c.put('hus', specificHumidity(mix(below, air.vapour(c, upper), weight)));
  }
  if (c.wants('hur')) {
    const screen = (): number => (c.has('T2') && c.has('Q2') && c.has('PSFC') ? air.humidity2m(c) : NaN);
    c.put('hur', mix(anchored ? screen() : air.humidity(c, lower), air.humidity(c, upper), weight));
  }
}

/** Air that is slower than this, in m/s, has no direction. */
const CALM = 1e-6;

/** Where an eastward and northward wind comes from, in degrees clockwise from north. */
export function directionOf(c: WrfColumn, [east, north]: air.Vector): number {
  const speed = Math.hypot(east, north);
  const direction = (180 + (Math.atan2(east, north) * 180) / Math.PI) % 360;
  // Round-off turns a weak wind, and takes a north wind from 0 to 360.
  c.tie(speed, 0.5);
  c.tie(Math.min(direction, 360 - direction), 0.05);
  return speed > CALM ? direction : NaN;
}

/** `wind` gives the wind along the grid. */
export function putWind(c: WrfColumn, wind: () => air.Vector): void {
  if (c.wants('ws')) c.put('ws', air.speedOf(wind()));
  if (c.wants('ua')) c.put('ua', air.toEarth(c, wind())[0]);
  if (c.wants('va')) c.put('va', air.toEarth(c, wind())[1]);
  if (c.wants('wd')) c.put('wd', directionOf(c, air.toEarth(c, wind())));
}
