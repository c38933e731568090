/** Lifts a parcel through a column, level by level. */
import { NEARLY_SATURATED, POISSON } from '../../physics/constants.js';
import {
  type Air,
  condensationTemperature,
  liftOf,
  logThetaE,
  moistAdiabat,
  parcelSaturation,
  saturationRatio,
} from '../../physics/parcel.js';
import { exner, saturationMixingRatio, virtualTemperature } from '../../physics/thermodynamics.js';
import { clamp } from '../../physics/clamp.js';
import type { ResolvedSettings } from '../../settings/options.js';

export type Lifting = Pick<ResolvedSettings, 'cape' | 'parcel'>;

/** Is told how far a deciding comparison is from going the other way. */
export type TieWatch = (difference: number, margin: number) => void;

/** The air of a column from the ground up. It may be read only as far as it is asked for. */
export type Levels = Pick<readonly Air[], 'length' | 'at'>;

export interface Parcel extends Air {
  readonly level: number;
  readonly condensation: number;
  readonly logThetaE: number;
}

/** The parcel at one level. Virtual temperatures: `ambient`, and the parcel's `excess` over that. */
export interface AscentNode {
  readonly level: number;
  readonly pressure: number;
  /** As `liftOf` gives it. */
  readonly lift: number;
  readonly temperature: number;
  /** Its temperature less that of the air around it. */
  readonly warmer: number;
  readonly ambient: number;
  readonly excess: number;
  readonly saturated: boolean;
}

/** The lifted index is taken here, and AFWA seeks the most unstable parcel up to here. */
export const INDEX_PRESSURE = 50_000;
/** Otherwise that parcel is sought this far above the lowest level, in Pa. */
export const UNSTABLE_DEPTH = 30_000;
const MIXED_DEPTH = 10_000;
/** Rd / cp in equivalent potential temperature: Bolton's, and AFWA's own, which lowers cape by about 20 J/kg. */
export const ADIABAT_EXPONENT = { ams: 0.2854, afwa: 287.04 / 1004.67 } as const;

/** The ambient air as a method sees it: AFWA goes through relative humidity, with another saturation formula. */
export function ambientAir(air: Air, { cape }: Lifting): Air {
  if (cape === 'ams') return air;
  const { pressure, temperature } = air;
  return {
    pressure,
    temperature,
    mixingRatio:
      (air.mixingRatio * parcelSaturation(temperature, pressure)) / saturationMixingRatio(temperature, pressure),
  };
}

function parcelOf(level: number, air: Air, { cape }: Lifting, tie: TieWatch): Parcel {
  const ratio =
    cape === 'afwa' ? air.mixingRatio / parcelSaturation(air.temperature, air.pressure) : saturationRatio(air);
  tie(ratio - NEARLY_SATURATED, 2e-5);
  const condensation = condensationTemperature(air.temperature, ratio);
  const { pressure, temperature, mixingRatio } = air;
  return {
    pressure,
    temperature,
    mixingRatio,
    level,
    condensation,
    logThetaE: logThetaE(air, condensation, ADIABAT_EXPONENT[cape]),
  };
}

/** The lowest 100 hPa. AFWA takes plain means over the levels; otherwise potential temperature is mixed by mass. */
function mixedAir(column: readonly Air[], { cape }: Lifting, tie: TieWatch): Air {
  const lowest = column[0].pressure;
  const top = lowest - MIXED_DEPTH;
  const between = (k: number): number =>
    (column[Math.max(k - 1, 0)].pressure + column[Math.min(k, column.length - 1)].pressure) / 2;
  const weights = column.map(({ pressure }, k) => {
    if (cape === 'ams') return Math.max(between(k) - Math.max(between(k + 1), top), 0);
    tie(pressure - top, 0.05);
    return Number(pressure >= top);
  });
  const total = weights.reduce((sum, weight) => sum + weight);
  const mean = (value: (air: Air) => number): number =>
    column.reduce((sum, air, k) => sum + weights[k] * value(air), 0) / total;
  const mixingRatio = mean((air) => air.mixingRatio);
  if (cape === 'afwa')
    return { pressure: mean((air) => air.pressure), temperature: mean((air) => air.temperature), mixingRatio };
  return {
    pressure: lowest,
    temperature: mean((air) => air.temperature / exner(air.pressure)) * exner(lowest),
    mixingRatio,
  };
}

/** The levels up to the second above a pressure. */
function levelsTo(levels: Levels, pressure: number): Air[] {
  const column: Air[] = [];
  while (column.length < levels.length && (column.at(-2)?.pressure ?? Infinity) >= pressure)
    column.push(levels.at(column.length)!);
  return column;
}

export function chooseParcel(levels: Levels, lifting: Lifting, tie: TieWatch): Parcel {
  const lowest = levels.at(0)!;
  if (lifting.parcel === 'mixed-layer')
    return parcelOf(0, mixedAir(levelsTo(levels, lowest.pressure - MIXED_DEPTH), lifting, tie), lifting, tie);
  const top = lifting.cape === 'afwa' ? INDEX_PRESSURE : lowest.pressure - UNSTABLE_DEPTH;
  let parcel = parcelOf(0, lowest, lifting, tie);
  for (let k = 1; lifting.parcel === 'most-unstable' && k < levels.length; k++) {
    const air = levels.at(k)!;
    tie(air.pressure - top, 0.05);
    if (air.pressure < top) break;
    const other = parcelOf(k, air, lifting, tie);
    tie(other.logThetaE - parcel.logThetaE, 2e-6);
    if (other.logThetaE > parcel.logThetaE) parcel = other;
  }
  return parcel;
}

export function condensationPressure(parcel: Parcel): number {
  return parcel.pressure * (parcel.condensation / parcel.temperature) ** (1 / POISSON);
}

/** AFWA's parcel carries its condensate, and is warmed as that freezes between -10 and -40 C. */
function withLoading(virtual: number, condensed: number): number {
  return virtual * (1 - condensed) + (clamp(0.033 * (263.15 - virtual), 0, 1) * 333_700 * condensed) / 1005.7;
}

/** The parcel's temperature at a lift, on the curve through its last three nodes. This spares most passes of Newton's. */
function nextTemperature(nodes: readonly AscentNode[], lift: number, parcel: Parcel): number {
  const count = nodes.length;
  if (count < 3 || !nodes[count - 3].saturated) return Math.min(nodes[count - 1].temperature, parcel.condensation);
  const first = nodes[count - 3];
  const second = nodes[count - 2];
  const third = nodes[count - 1];
  const earlier = (second.temperature - first.temperature) / (second.lift - first.lift);
  const slope = (third.temperature - second.temperature) / (third.lift - second.lift);
  const bend = (slope - earlier) / (third.lift - first.lift);
  const change = (lift - third.lift) * (slope + bend * (lift - second.lift));
  // Two levels of one pressure give no curve.
  return Math.abs(change) < 50 ? third.temperature + change : third.temperature;
}

/** AFWA lifts the parcel dry for one more level after it saturates. The ascent ends early at a node that `isLast`. */
export function ascend(
  column: Levels,
  parcel: Parcel,
  { cape, parcel: kind }: Lifting,
  tie: TieWatch,
  isLast?: (node: AscentNode) => boolean,
): AscentNode[] {
  const base = condensationPressure(parcel);
  const originLift = liftOf(parcel.pressure);
  const exponent = ADIABAT_EXPONENT[cape];
  const nodes: AscentNode[] = [];
  let wasSaturated = false;
  for (let level = parcel.level; level < column.length; level++) {
    const { pressure, temperature: around, mixingRatio } = column.at(level)!;
    const lift = liftOf(pressure);
    const first = level === parcel.level;
    if (cape === 'afwa' && base !== parcel.pressure) tie(pressure / base - 1, 3e-6);
    const saturated = pressure <= base && !(cape === 'ams' && first);
    let temperature: number;
    let lifted: number;
    if (cape === 'afwa' ? wasSaturated : saturated) {
      temperature = moistAdiabat(parcel.logThetaE, pressure, nextTemperature(nodes, lift, parcel), exponent, lift);
      const held = parcelSaturation(temperature, pressure);
      lifted = virtualTemperature(temperature, held);
      if (cape === 'afwa') lifted = withLoading(lifted, parcel.mixingRatio - held);
    } else {
      temperature = parcel.temperature * Math.exp(POISSON * (originLift - lift));
      lifted = virtualTemperature(temperature, parcel.mixingRatio);
    }
    const ambient = virtualTemperature(around, mixingRatio);
    const excess = first && kind !== 'mixed-layer' ? 0 : lifted - ambient;
    const node = { level, pressure, lift, temperature, warmer: temperature - around, ambient, excess, saturated };
    nodes.push(node);
    if (isLast?.(node)) break;
    wasSaturated = saturated;
  }
  return nodes;
}
