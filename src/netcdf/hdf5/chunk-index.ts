/** Where the chunks of a dataset lie (HDF5 File Format Specification 3.0, III.A.1 and appendix C). */
import { Cursor } from '../cursor.js';
import { type Box, product } from '../dataset.js';
import { extensibleArray, fixedArray, type EntryLookup } from './arrays.js';
import { treeEntries, treeRecords } from './btree.js';
import { damaged, type Hdf5File, isUndefined } from './file.js';

interface Place {
  readonly address: number;
  readonly bytes: number;
  /** Bit n is set if the chunk did not go through filter n. */
  readonly skipped: number;
}

export interface StoredChunk extends Place {
  /** The index of its first value. */
  readonly origin: readonly number[];
}

/** The written chunks that touch a box, and perhaps others. */
export type ChunkIndex = (box: Box) => Promise<readonly StoredChunk[]>;

export interface Chunking {
  readonly chunk: readonly number[];
  readonly chunkBytes: number;
  /** The size that each dimension can grow to. */
  readonly limits: readonly number[];
  readonly filtered: boolean;
}

const INDEX = { single: 1, implicit: 2, fixedArray: 3, extensibleArray: 4, tree: 5 } as const;

/** The index that netCDF writes. */
export function firstTreeIndex(file: Hdf5File, root: number, chunk: readonly number[]): ChunkIndex {
  const leading = (key: Uint8Array): number => new Cursor(key).skip(8).uint(8);
  return async ({ start: [first], count: [count] }) => {
    const spans = (low: Uint8Array, high: Uint8Array): boolean =>
      leading(low) < first + count && leading(high) + chunk[0] > first;
    const entries = await treeEntries(file, root, 16 + 8 * chunk.length, spans);
    return entries
      .filter(({ key }) => spans(key, key))
      .map(({ key, address }) => {
        const cursor = new Cursor(key);
        return { address, bytes: cursor.uint(4), skipped: cursor.uint(4), origin: chunk.map(() => cursor.uint(8)) };
      });
  };
}

/** An entry has a size and a mask only if there are filters. `after` bytes follow them. */
function parsePlace(entry: Cursor, { filtered, chunkBytes }: Chunking, after: number = 0): Place {
  const address = entry.uint(8);
  if (!filtered) return { address, bytes: chunkBytes, skipped: 0 };
  return { address, bytes: entry.uint(entry.remaining - 4 - after), skipped: entry.uint(4) };
}

function secondTreeIndex(file: Hdf5File, address: number, chunking: Chunking): ChunkIndex {
  const { chunk } = chunking;
  const parse = (record: Cursor): StoredChunk => ({
    ...parsePlace(record, chunking, 8 * chunk.length),
    origin: chunk.map((size) => size * record.uint(8)),
  });
  let all: Promise<StoredChunk[]> | undefined;
  return () => (all ??= treeRecords(file, address).then((records) => records.map(parse)));
}

/** Of an index that numbers the chunks in order, with a dimension that has no limit as the slowest. */
function numberedIndex({ chunk, limits }: Chunking, placeOf: (n: number) => Promise<Place | undefined>): ChunkIndex {
  const counts = limits.map((limit, d) => (isUndefined(limit) ? 1 : Math.ceil(limit / chunk[d])));
  const strides = limits.map((limit, d) => product(isUndefined(limit) ? counts : counts.slice(d + 1)));
  return async ({ start, count }) => {
    let origins: number[][] = [[]];
    chunk.forEach((size, d) => {
      const first = Math.floor(start[d] / size);
      const along = Array.from(
        { length: Math.ceil((start[d] + count[d]) / size) - first },
        (_, n) => (first + n) * size,
      );
      origins = origins.flatMap((origin) => along.map((index) => [...origin, index]));
    });
    const chunks: StoredChunk[] = [];
    for (const origin of origins) {
      const place = await placeOf(origin.reduce((n, index, d) => n + (index / chunk[d]) * strides[d], 0));
      if (place && !isUndefined(place.address)) chunks.push({ ...place, origin });
    }
    return chunks;
  };
}

/** One of the indexes of HDF5 1.10. The cursor is at the index's type, in a layout message of version 4. */
export function laterIndex(file: Hdf5File, cursor: Cursor, chunking: Chunking): ChunkIndex {
  const { chunkBytes, filtered } = chunking;
  const type = cursor.uint(1);
  const parameters = [undefined, filtered ? 12 : 0, 0, 1, 5, 6][type];
  if (parameters === undefined) throw damaged('an unknown chunk index');
  const own = new Cursor(cursor.bytes(parameters));
  const address = cursor.uint(8);
  if (isUndefined(address)) return async () => [];
  if (type === INDEX.tree) return secondTreeIndex(file, address, chunking);
  if (type === INDEX.single) {
    const place = { address, bytes: filtered ? own.uint(8) : chunkBytes, skipped: filtered ? own.uint(4) : 0 };
    return numberedIndex(chunking, async (n) => (n === 0 ? place : undefined));
  }
  if (type === INDEX.implicit) {
    return numberedIndex(chunking, async (n) => ({ address: address + n * chunkBytes, bytes: chunkBytes, skipped: 0 }));
  }
  let array: Promise<EntryLookup> | undefined;
  return numberedIndex(chunking, async (n) => {
    array ??= (type === INDEX.fixedArray ? fixedArray : extensibleArray)(file, address);
    const entry = await (await array)(n);
    return entry && parsePlace(entry, chunking);
  });
}
