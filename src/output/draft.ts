/** The files in the making, as the saved state holds them. */
import type { Blueprint } from '../cordex/blueprint.js';
import type { Site } from '../cordex/site.js';
import { DATA_START } from '../netcdf/writer.js';
import type { Period } from '../time/periods.js';

/** Where the chunks are in a file that has its metadata first. */
export interface Packing {
  readonly start: number;
  /** Only in a file of an earlier release, which joined planes: the records in a chunk, and the size of each chunk. */
  readonly chunks?: { readonly records: number; readonly sizes: readonly number[] };
}

/** An output file in the making. */
export interface Draft {
  /** In the work folder. */
  part: string;
  readonly span: Period;
  /** The start and the end of each record, and the size of each chunk. */
  readonly bounds: number[];
  readonly sizes: number[];
  /** Only in a part of an earlier release: so many of the first chunks hold several planes. The others hold one. */
  joined?: number;
  gaps: number;
  /** What the data checks found in its records. */
  doubts?: string[];
  /** Set once it has its name, which is relative to the output folder. A later run may still extend it. */
  published?: { readonly path: string; readonly bytes: number; readonly packing?: Packing };
  /** The shorter file that it extends. */
  replaces?: string;
}

export interface ProductState {
  readonly blueprint: Blueprint;
  /** True if it comes from wrfxtrm records. */
  readonly extremes: boolean;
  /** The start of its next record. */
  next: number;
  /** The latest file. A shard keeps all of its own. */
  drafts: Draft[];
}

/** A finished file that is about to get its name. */
export interface Move {
  readonly part: string;
  readonly path: string;
  readonly replaces?: string;
}

/** The part of a saved state that describes the output. */
export interface OutputState {
  readonly site: Site;
  readonly products: Record<string, ProductState>;
  /** Numbers the parts, so that none is ever mistaken for an earlier one. */
  parts: number;
  moves: Move[];
  /** Files that are about to be removed, as their records are computed again. */
  drops?: string[];
}

export interface WrittenFile {
  readonly path: string;
  readonly variable: string;
  readonly frequency: string;
  readonly records: number;
  /** Records that are missing because the input has a gap. */
  readonly gaps: number;
  readonly bytes: number;
}

export const sum = (sizes: readonly number[]): number => sizes.reduce((total, size) => total + size, 0);

/** The length of a draft's part. */
export const dataEnd = (draft: Draft): number => DATA_START + sum(draft.sizes);

export function addDoubts(draft: Draft, doubts: readonly string[] = []): void {
  if (doubts.length > 0) draft.doubts = [...new Set([...(draft.doubts ?? []), ...doubts])].sort();
}
