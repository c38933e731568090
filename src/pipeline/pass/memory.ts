/** Divides the memory budget. What a run must hold comes first, and tiles, bands and the base state share the rest. */
import type { Plan } from '../../engine/plan.js';
import { cellsOf, type Geometry } from '../../engine/tiles.js';
import { BASE_STATE } from '../../wrf/reading/base-state.js';
import type { Resources } from '../resources.js';

export const MEBIBYTE: number = 2 ** 20;
/** Node, the device's driver with its compiler, and each worker thread, before they have any data. */
const OVERHEAD = { process: 190 * MEBIBYTE, thread: 25 * MEBIBYTE };
/**
 * Arrays that are no longer used stay until V8 collects them. As measured on tier2 at two sizes of grid: so many bytes
 * where the host computes or a frame is as large, and this share of the periods, whose records are copied between threads as they close.
 */
const GARBAGE = { bytes: 90 * MEBIBYTE, ofPeriods: 0.6 };
/** Smaller tiles and bands than these cost much time, and save little. So do tiles below this share of what must be held. */
const LEAST = { tiles: 32 * MEBIBYTE, bands: 64 * MEBIBYTE, share: 0.15 };

/** WebAssembly's memory must hold the tiles too. */
const MOST_LASTING = 1024 * MEBIBYTE;

export interface Budget {
  /** The tiles in flight, and the rows that are inflated ahead of them. */
  readonly tiles: number;
  readonly bands: number;
  /** The fields that stay on the device. */
  readonly lasting: ReadonlySet<string>;
  /** The most that the process will take, which exceeds the budget if that is too small. */
  readonly needed: number;
}

/** What is held beside the kernels' outputs. */
export interface Held {
  readonly periods: number;
  /** The fields that the host reads at a frame, in float64. */
  readonly hostFields: number;
  /** The planes that it works out over each interval: in float64, and often rounded for a file too. */
  readonly intervalPlanes: number;
  readonly isCompressed: boolean;
}

export function divideBudget(
  { bytes, backend, workers }: Resources,
  plan: Plan,
  geometry: Geometry,
  held: Held,
): Budget {
  const cells = cellsOf(geometry.region);
  const sizeOf = (field: string): number => 4 * geometry.shape(field).planes * cells;
  const frame = 4 * plan.planes * cells;
  const input = [...plan.fields.keys()].reduce((sum, field) => sum + sizeOf(field), 0);
  const overhead = OVERHEAD.process + OVERHEAD.thread * (workers.count > 1 ? workers.count : 0);
  const garbage =
    held.periods + held.hostFields > 0
      ? GARBAGE.bytes + GARBAGE.ofPeriods * held.periods
      : Math.min(GARBAGE.bytes, frame);
  const read = 8 * cells * held.hostFields;
  const made = 12 * cells * held.intervalPlanes;
  // Beside the two frames that are under way, an interval needs the one before.
  const required = overhead + garbage + held.periods + 2 * frame + 3 * read + made;
  let left = bytes - required;
  /** As much as is wanted and left, but no less than `least`. */
  const take = (wanted: number, least: number = 0): number => {
    const taken = Math.min(wanted, Math.max(left, least));
    left -= taken;
    return taken;
  };
  const copies = backend.tileCopies;
  const tileShare = Math.min(copies * backend.tileBytes, 0.3 * bytes);
  const leastTiles = Math.max(LEAST.tiles, LEAST.share * (required - overhead));
  const tiles = take(Math.min(tileShare, copies * (input + frame) + MEBIBYTE), leastTiles);
  // WRF's chunks are half the grid high, and a band that is lower inflates them twice.
  const bands = take(held.isCompressed ? Math.min(0.6 * input + tiles / copies, 0.5 * bytes) : 0, LEAST.bands);
  const base = BASE_STATE.filter((field) => plan.fields.has(field) && !plan.shallow.has(field));
  const baseBytes = base.reduce((sum, field) => sum + 1.1 * sizeOf(field), 0);
  const keepsBase = geometry.region.length === 1 && baseBytes <= Math.min(left, MOST_LASTING) && take(baseBytes) > 0;
  return {
    tiles: tiles < copies * (input + frame) ? tiles : tileShare,
    bands: bands < 0.6 * input ? bands : 0.5 * bytes,
    lasting: new Set(keepsBase ? base : []),
    needed: bytes - left,
  };
}
