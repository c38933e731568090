import { CordexError } from '../errors.js';
import type { Profile } from '../profile.js';
import type { Placement } from './column.js';
import type { Plan, Step } from './plan.js';
import type { Geometry, Tiling, Window } from './tiles.js';

/** One tile, read and ready to compute. */
export interface TileJob {
  readonly tile: Window;
  readonly steps: readonly Step[];
  readonly input: Float32Array;
  /** Each field's place in `input`, and the words that it fills there. */
  readonly fields: ReadonlyMap<string, Placement & { readonly offset: number; readonly length: number }>;
}

/** Computes one tile at a time. */
export interface Lane {
  /** `collect` gets the tile's results, plane by plane, and must not keep the array. */
  run(job: TileJob, collect: (results: Float32Array) => void): Promise<void>;
  dispose(): void;
}

export interface Backend {
  readonly kind: 'gpu' | 'cpu';
  /** The device, for people. */
  readonly label: string;
  /** The size of tile that suits the device. */
  readonly tileBytes: number;
  readonly tilesInFlight: number;
  /** Throws `OutOfMemory` if smaller tiles might work. */
  lane(plan: Plan, tiling: Tiling, geometry: Geometry, profile: Profile): Promise<Lane>;
}

export class OutOfMemory extends CordexError {
  constructor(detail: string) {
    super('device', `The device is out of memory (${detail}). Lower --memory, or use --backend cpu.`);
  }
}
