/** The ascent of the chosen parcel, and the energy that it gains and loses on the way. */
import { R_DRY } from '../../physics/constants.js';
import { type Air, liftOf } from '../../physics/parcel.js';
import { exner, mix, virtualTemperature } from '../../physics/thermodynamics.js';
import type { WrfColumn, WrfKernel } from '../framework/reads.js';
import {
  ADIABAT_EXPONENT,
  ambientAir,
  ascend,
  type AscentNode,
  chooseParcel,
  condensationPressure,
  type Levels,
  type Lifting,
  type Parcel,
  type TieWatch,
  UNSTABLE_DEPTH,
} from './ascent.js';
import * as air from './atmosphere.js';

export interface Ascent {
  readonly parcel: Parcel;
  readonly nodes: readonly AscentNode[];
}

export interface Energies {
  readonly cape: number;
  readonly cin: number;
  /** The level of free convection: its pressure, and the first model level at or above it. */
  readonly free?: { readonly pressure: number; readonly level: number };
}

/** Float32 knows a parcel's buoyancy to about this many kelvin. */
export const BUOYANCY_NOISE = 2e-3;
/** A column that ends below this pressure cannot show that convection has ended. */
export const LOWEST_TOP = 30_000;
/**
 * Above that pressure a parcel has next to no vapour left to warm it. Once it is this many kelvin too cold, it would be
 * buoyant again only if potential temperature fell by as much with height, which no model sustains.
 */
const SPENT_DEFICIT = 12;

type Buoyant = Pick<AscentNode, 'level' | 'pressure' | 'lift' | 'excess' | 'saturated'>;

/** The parcel's path bends at the condensation level, so that is a node too. */
function condensationNode(below: AscentNode, above: AscentNode, parcel: Parcel): Buoyant {
  const pressure = Math.min(condensationPressure(parcel), below.pressure);
  const lift = liftOf(pressure);
  const temperature = parcel.condensation;
  const ambient = mix(below.ambient, above.ambient, (lift - below.lift) / (above.lift - below.lift));
  const excess = virtualTemperature(temperature, parcel.mixingRatio) - ambient;
  return { level: above.level, pressure, lift, excess, saturated: true };
}

/** Of one side of a layer's buoyancy, given both. Where the sign changes, each side is a triangle. */
const area = (depth: number, side: number, other: number): number =>
  side > 0 ? (depth * side * side) / (2 * (side + other)) : 0;

/**
 * Buoyancy is linear in the logarithm of pressure between the levels and the condensation level. cin is the negative
 * area below the first buoyant point at or above the condensation level, and cape the positive area above it.
 */
export function amsEnergies({ parcel, nodes: levels }: Ascent, tie: TieWatch): Energies {
  const above = levels.findIndex((node) => node.saturated);
  if (above < 0) return { cape: 0, cin: 0 };
  const base = condensationNode(levels[above - 1], levels[above], parcel);
  const nodes = [...levels.slice(0, above), base, ...levels.slice(above)];

  let cape = 0;
  let cin = 0;
  let free: Energies['free'];
  for (let n = 1; n < nodes.length; n++) {
    const lower = nodes[n - 1];
    const upper = nodes[n];
    const depth = R_DRY * (upper.lift - lower.lift);
    const warm = Math.max(lower.excess, 0) + Math.max(upper.excess, 0);
    const cold = Math.max(-lower.excess, 0) + Math.max(-upper.excess, 0);
    if (!free && n > above) tie(Math.min(Math.abs(lower.excess), Math.abs(upper.excess)), BUOYANCY_NOISE);
    if (!free && n > above && warm > 0) {
      const crossing = lower.excess > 0 ? 0 : cold / (warm + cold);
      // A shallow crossing moves far with a little noise.
      if (crossing > 0) tie(warm + cold, (BUOYANCY_NOISE * (lower.pressure - upper.pressure)) / 40);
      free = { pressure: lower.pressure * (upper.pressure / lower.pressure) ** crossing, level: upper.level };
      if (crossing > 0) cin += area(depth, cold, warm);
    }
    if (free) cape += area(depth, warm, cold);
    else cin += area(depth, cold, warm);
  }
  return { cape, cin, free };
}

export const isSpent = ({ pressure, excess, saturated }: AscentNode): boolean =>
  saturated && pressure <= LOWEST_TOP && excess < -SPENT_DEFICIT;

/** True where the choice of the parcel rests on its cape. */
export const comparesAscents = ({ cape, parcel }: Lifting): boolean => cape === 'ams' && parcel === 'most-unstable';

/** Float32 may rank two parcels otherwise if their cape is this close, in J/kg. */
const CAPE_NOISE = 1;

/** Over cold ground, the air of highest equivalent potential temperature may have less cape than the lowest level's. */
export function liftChosen(levels: Levels, lifting: Lifting, tie: TieWatch, isLast?: typeof isSpent): Ascent {
  const lift = (parcel: Parcel): Ascent => ({ parcel, nodes: ascend(levels, parcel, lifting, tie, isLast) });
  const chosen = lift(chooseParcel(levels, lifting, tie));
  if (!comparesAscents(lifting) || chosen.parcel.level === 0) return chosen;
  const lowest = lift(chooseParcel(levels, { ...lifting, parcel: 'surface' }, tie));
  const gain = amsEnergies(lowest, tie).cape - amsEnergies(chosen, tie).cape;
  if (gain !== 0) tie(gain, CAPE_NOISE);
  return gain > 0 ? lowest : chosen;
}

/** What a file says of the parcel, beyond the options. */
export const withParcel = (method: string, lifting: Lifting): string =>
  comparesAscents(lifting)
    ? `${method}. The parcel is the warmest in equivalent potential temperature of the lowest 300 hPa, or the lowest if that has more cape`
    : method;

/** Each level is read when it is first asked for. */
export function levelsOf(c: WrfColumn, lifting: Lifting): { readonly length: number; at(k: number): Air } {
  const column: Air[] = [];
  const at = (k: number): Air => {
    if (column[k]) return column[k];
    const pressure = air.pressure(c, k);
    const temperature = air.theta(c, k) * exner(pressure);
    return (column[k] = ambientAir({ pressure, temperature, mixingRatio: air.vapour(c, k) }, lifting));
  };
  return { length: c.levels, at };
}

/** For a kernel that includes column/buoyancy. */
export const ascentConstants = (lifting: Lifting): WrfKernel['constants'] => ({
  ...lifting,
  adiabatExponent: ADIABAT_EXPONENT[lifting.cape],
  unstableDepth: UNSTABLE_DEPTH,
  lowestTop: LOWEST_TOP,
  spentDeficit: SPENT_DEFICIT,
});
