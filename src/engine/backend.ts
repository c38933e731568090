import { CordexError } from '../errors.js';
import type { Profile } from '../profile.js';
import type { Placement, TileBracket } from './column.js';
import type { Plan, Step } from './plan.js';
import type { Geometry, Tile, Tiling } from './tiles.js';

/** Words of one field in a tile's input. */
export interface FieldRun {
  readonly field: string;
  readonly offset: number;
  readonly length: number;
}

/** One tile, read and ready to compute. */
export interface LoadedTile {
  readonly tile: Tile;
  /** Its place among the tiles, which says whose lasting fields it has. */
  readonly index: number;
  readonly steps: readonly Step[];
  readonly fields: ReadonlyMap<string, Placement>;
  /** The levels that a step need search, where the host has narrowed them. */
  readonly brackets: ReadonlyMap<Step, TileBracket>;
  /** What has been read into the slot's input. A run among the lasting words is kept for the tile's next frames. */
  readonly runs: readonly FieldRun[];
}

/** Some planes of a tile's results, and the array of the whole region that they go to. */
export interface Delivery {
  readonly firstPlane: number;
  readonly planes: number;
  readonly target: Float32Array;
}

/** Copies a tile's results, whose planes are `pitch` apart, to their places in the region. */
export function deliver(
  results: Float32Array,
  { tile, pitch, deliveries }: { tile: Tile; pitch: number; deliveries: readonly Delivery[] },
): void {
  const isWhole = tile.columns === tile.stride;
  const runs = isWhole ? 1 : tile.rows;
  const length = isWhole ? tile.rows * tile.columns : tile.columns;
  for (const { firstPlane, planes, target } of deliveries) {
    for (let k = 0; k < planes; k++) {
      for (let run = 0, from = (firstPlane + k) * pitch; run < runs; run++, from += length)
        target.set(
          results.subarray(from, from + length),
          (k * target.length) / planes + tile.corner + run * tile.stride,
        );
    }
  }
}

/** The place that one tile is read into. */
export interface Slot {
  readonly input: Float32Array;
  /** `onTaken` is called if the input may be written over before the results are delivered. */
  run(loaded: LoadedTile, deliveries: readonly Delivery[], onTaken: () => void): Promise<void>;
}

/** A plan's kernels and memory on a device. */
export interface Program {
  readonly slots: readonly Slot[];
  dispose(): void;
}

/** Plain data from which a worker thread can make a plan's kernels again. */
export type Provenance = unknown;

export interface Backend {
  readonly kind: 'gpu' | 'simd' | 'cpu';
  /** The device, for people. */
  readonly label: string;
  /** The size of tile that suits the device. */
  readonly tileBytes: number;
  /** How many times a tile's size it holds, on the host and on the device together. */
  readonly tileCopies: number;
  /** Throws `OutOfMemory` if smaller tiles might work. */
  load(plan: Plan, tiling: Tiling, geometry: Geometry, profile: Profile, provenance: Provenance): Promise<Program>;
}

export class OutOfMemory extends CordexError {
  constructor(detail: string) {
    super('device', `There is no memory for the kernels (${detail}). Lower --memory, or use another --backend.`, {
      code: 'memory',
    });
  }
}
