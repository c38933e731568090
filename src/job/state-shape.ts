/**
 * What a run keeps in `DIR/.wrf-cordex/<part>/state`. Every release must read the versions before it: a change to these
 * types needs a new version and a migration.
 */
import type { OutputState } from '../output/draft.js';
import type { Way } from '../diagnostics/framework/context.js';
import type { Product, Role, SkippedFrequency } from '../pipeline/choose/products.js';
import type { Skipped } from '../pipeline/choose/variables.js';
import type { StreamMemory } from '../wrf/files/streams.js';
import type { LedgerState } from './resume/ledger.js';
import type { SavedProgress } from './old-progress.js';
import type { Shard } from './options.js';

/** How a product is made, as the first input decided it. */
export interface SavedChoice {
  /** The time of its first frame. */
  readonly first: number;
  readonly ingredients: readonly {
    readonly role: Role;
    readonly name: string;
    readonly way: Way;
    readonly step?: number;
  }[];
  /** That of the methods which it was last held against. Absent in the states of formats 1 and 2. */
  readonly edition?: number;
  readonly correction?: Product['correction'];
  /** Why today's methods cannot give what an earlier release began. */
  readonly withdrawn?: string;
}

export interface State extends OutputState, LedgerState {
  /** The options that decide the output. */
  options: Readonly<Record<string, unknown>>;
  /** Each stream as far as it has been used, and the interval of the wrfxtrm records. */
  streams: readonly StreamMemory[];
  readonly extremesStep?: number;
  /** Longitude and latitude of the grid's first cell, and its columns, rows and levels, before trimming. */
  readonly place: readonly number[];
  readonly choices: Record<string, SavedChoice>;
  readonly skipped: readonly Skipped[];
  readonly skippedFrequencies: readonly SkippedFrequency[];
  /** The time of the last frame that has been used, and the same for each product, which may wait for its stream. */
  reached?: number;
  readonly passed: Record<string, number>;
  /** By product. Those of records before `undatedUntil` are only in the files, as an earlier format wrote them. */
  readonly doubts: Record<string, DatedDoubt[]>;
  readonly undatedUntil?: number;
  /** Kept by a run that was told to resume or to watch. Without it, open periods are computed again. */
  progress?: SavedProgress;
  readonly shard?: Shard & {
    /** The first time, the last and the count of the whole input's frames. Of a long input it counts the files. */
    readonly frames: readonly number[];
    /** The division was begun before format 3, when no input counted as long. */
    readonly countsAllFrames?: boolean;
  };
  /** Of a shard: all its frames are done. Of a merge: the shards are no longer needed. */
  finished?: boolean;
}

export interface DatedDoubt {
  readonly text: string;
  /** The start of the record. */
  readonly time: number;
}
