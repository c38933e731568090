import { CordexError } from '../errors.js';
import type { Profile } from '../profile.js';
import type { Placement } from './column.js';
import type { Bracket } from './planes.js';
import type { Plan, Step } from './plan.js';
import type { Geometry, Tile, Tiling } from './tiles.js';

/** Words of one field in a tile's input. */
export interface Run {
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
  readonly brackets: ReadonlyMap<Step, Bracket>;
  /** What has been read into the slot's input. A run among the lasting words is kept for the tile's next frames. */
  readonly runs: readonly Run[];
}

/** The place that one tile is read into. */
export interface Slot {
  readonly input: Float32Array;
  /**
   * `collect` gets the tile's results, plane by plane, and must not keep the array. `onTaken` is called if the input may
   * be written over before then.
   */
  run(loaded: LoadedTile, collect: (results: Float32Array) => void, onTaken: () => void): Promise<void>;
}

/** A plan's kernels and memory on a device. */
export interface Program {
  readonly slots: readonly Slot[];
  dispose(): void;
}

/** Plain data from which a worker thread can make a plan's kernels again. */
export type Provenance = unknown;

export interface Backend {
  readonly kind: 'gpu' | 'cpu';
  /** The device, for people. */
  readonly label: string;
  /** The size of tile that suits the device. */
  readonly tileBytes: number;
  readonly tilesInFlight: number;
  /** Throws `OutOfMemory` if smaller tiles might work. */
  load(plan: Plan, tiling: Tiling, geometry: Geometry, profile: Profile, provenance: Provenance): Promise<Program>;
}

export class OutOfMemory extends CordexError {
  constructor(detail: string) {
    super('device', `The device is out of memory (${detail}). Lower --memory, or use --backend cpu.`, {
      code: 'memory',
    });
  }
}
