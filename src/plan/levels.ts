/** The model's levels, as real.exe will lay them out. */
import { GRAVITY, R_DRY, REFERENCE_PRESSURE } from '../physics/constants.js';
import type { Namelist } from './namelist.js';
import type { Options } from './options.js';

/** The levels are spaced in an atmosphere of 290 K throughout. */
const SCALE_HEIGHT = (R_DRY * 290) / GRAVITY;
/** The lowest interfaces under `auto_levels_opt = 1`. */
const BOUNDARY_LAYER = [1, 0.993, 0.983, 0.97, 0.954, 0.934, 0.909, 0.88];

export const pressureAt = (eta: number, top: number): number => top + eta * (REFERENCE_PRESSURE - top);
const heightAt = (pressure: number): number => SCALE_HEIGHT * Math.log(REFERENCE_PRESSURE / pressure);

/** Layers thicken upwards, until equal ones would reach the top. */
function stretchedHeights({ dzbot, dzstretch_s, dzstretch_u, max_dz, e_vert }: Options, ceiling: number): number[] {
  const heights = [0, dzbot];
  for (let depth = dzbot; heights.length < e_vert - 1;) {
    const reached = heights[heights.length - 1];
    depth *= dzstretch_u + (dzstretch_s - dzstretch_u) * Math.max(1 - (2 * depth) / max_dz, 0);
    if ((ceiling - reached) / (e_vert - heights.length) < depth) break;
    heights.push(reached + depth);
  }
  return heights;
}

/** Eta at the interfaces that real.exe chooses. Those of its older method, `auto_levels_opt = 1`, are approximate. */
export function automaticLevels(options: Options): number[] {
  const { e_vert: count, p_top_requested: top } = options;
  const ceiling = heightAt(top);
  const lower =
    options.auto_levels_opt === 1
      ? BOUNDARY_LAYER.slice(0, count - 1).map((eta) => heightAt(pressureAt(eta, top)))
      : stretchedHeights(options, ceiling);
  const reached = lower[lower.length - 1];
  const left = count - lower.length;
  const upper = Array.from({ length: left }, (_, k) => reached + ((k + 1) * (ceiling - reached)) / left);
  const etaAt = (height: number): number =>
    (REFERENCE_PRESSURE * Math.exp(-height / SCALE_HEIGHT) - top) / (REFERENCE_PRESSURE - top);
  return [...lower, ...upper].map(etaAt).with(-1, 0);
}

/** Eta at the interfaces, from 1 at the ground to 0. */
export function levelsOf(namelist: Namelist, options: Options): number[] {
  const given = namelist.numbers('eta_levels').slice(0, options.e_vert);
  if (given.length === 0 || given[0] === -1) return automaticLevels(options);
  const eta = given[0] === 0 ? given.toReversed() : given;
  const falls = eta.every((value, k) => k === 0 || value < eta[k - 1]);
  if (falls && eta.length === options.e_vert && eta[0] === 1 && eta.at(-1) === 0) return eta;
  return namelist.fail('eta_levels', `must be ${options.e_vert} values, as e_vert says, that fall from 1 to 0`);
}

/** The geopotential at each interface over the sea, in WRF's default base state. */
export function geopotentials(eta: readonly number[], top: number): number[] {
  const pressures = eta.map((value) => pressureAt(value, top));
  const result = [0];
  for (const [k, upper] of pressures.slice(1).entries()) {
    const temperature = Math.max(200, 290 + 50 * Math.log((pressures[k] + upper) / 2 / REFERENCE_PRESSURE));
    result.push(result[k] + R_DRY * temperature * Math.log(pressures[k] / upper));
  }
  return result;
}
