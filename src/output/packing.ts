/**
 * Packs a part as ESGF wants its files: all metadata before the first chunk. A packed file is a second copy of the part,
 * but nothing is compressed twice. Unpacking makes it a part again, to be extended.
 *
 * Each plane stays a chunk. Readers that join a series' files by their chunks, as kerchunk does, take every chunk to be
 * whole and alike, and only one record divides every file, wherever a run starts or stops.
 */
import { setImmediate } from 'node:timers/promises';
import { type Blueprint, planesOf } from '../cordex/blueprint.js';
import { fileSchema, isSmall } from '../cordex/schema.js';
import type { Site } from '../cordex/site.js';
import { allFinished } from '../errors.js';
import type { ChunkEncoder } from '../netcdf/chunk-codec.js';
import { DATA_START, FileMetadata } from '../netcdf/writer.js';
import { encodePlanes } from '../pipeline/library/field.js';
import { COPY_BYTES, readBytes, writeAt } from './disk.js';
import { dataEnd, type Draft, type Packing, sum } from './draft.js';
import { asChunk, decodeChunk } from './older-chunks.js';

/** On a small grid, a plain file up to this size costs next to nothing to write again. */
const CHEAP_COPY_BYTES = 2 ** 20;

export function isPacked(site: Site, draft: Draft): boolean {
  return site.metadata !== undefined || (isSmall(site.grid) && dataEnd(draft) <= CHEAP_COPY_BYTES);
}

export interface Copy {
  readonly from: string;
  readonly to: string;
  readonly blueprint: Blueprint;
  readonly site: Site;
  readonly encode: ChunkEncoder;
}

/** The chunks of a draft's records, where they lie. The first `joined` hold several planes each. */
interface Stored {
  readonly start: number;
  readonly sizes: readonly number[];
  readonly joined: number;
  readonly records: number;
}

/** The planes of the joined chunks, without the missing ones that fill up the last. */
async function* splitChunks({ from, blueprint, site, encode }: Copy, stored: Stored): AsyncGenerator<Uint8Array[]> {
  const cells = site.grid.columns * site.grid.rows;
  let left = stored.records * planesOf(blueprint) * cells;
  let reading = stored.start;
  for (const size of stored.sizes.slice(0, stored.joined)) {
    const values = decodeChunk(readBytes(from, reading, size), site.deflate).subarray(0, left);
    yield await allFinished(encodePlanes(values, cells, site.deflate, encode));
    left -= values.length;
    reading += size;
  }
}

/** The other chunks, a block at a time. */
function* singleChunks({ from, site }: Copy, { start, sizes, joined }: Stored): Generator<Uint8Array[]> {
  let reading = start + sum(sizes.slice(0, joined));
  for (let next = joined; next < sizes.length;) {
    const first = next;
    let length = 0;
    while (next < sizes.length && length < COPY_BYTES) length += sizes[next++];
    const block = readBytes(from, reading, length);
    let offset = 0;
    yield sizes.slice(first, next).map((size) => asChunk(block.subarray(offset, (offset += size)), site.deflate));
    reading += length;
  }
}

/** Writes a chunk for each plane from `start` on, and returns their sizes. */
async function copyPlanes(copy: Copy, stored: Stored, start: number): Promise<number[]> {
  const sizes: number[] = [];
  let writing = start;
  for (const blocks of [splitChunks(copy, stored), singleChunks(copy, stored)]) {
    for await (const chunks of blocks) {
      // Signals and the lock's timer get their turn.
      if (writing > start) await setImmediate();
      writeAt(copy.to, writing, chunks);
      for (const { length } of chunks) {
        sizes.push(length);
        writing += length;
      }
    }
  }
  return sizes;
}

/** Writes the finished file `to` from the part `from`, which stays as it is. */
export async function pack(copy: Copy, draft: Draft): Promise<{ packing: Packing; bytes: number; sizes: number[] }> {
  const { to, blueprint, site, encode } = copy;
  const metadata = await FileMetadata.of(fileSchema(blueprint, site, draft.bounds), encode);
  const start = metadata.headBytes;
  const stored = { start: DATA_START, sizes: draft.sizes, joined: draft.joined ?? 0, records: draft.bounds.length / 2 };
  const sizes = await copyPlanes(copy, stored, start);
  writeAt(to, 0, metadata.before(sizes));
  return { packing: { start }, bytes: start + sum(sizes), sizes };
}

/** Writes the part `to` from the packed file `from`, and returns the sizes of its chunks. */
export function unpack(copy: Copy, draft: Draft, { start, chunks }: Packing): Promise<number[]> {
  const { sizes } = chunks ?? draft;
  const stored = { start, sizes, joined: chunks ? sizes.length : 0, records: draft.bounds.length / 2 };
  return copyPlanes(copy, stored, DATA_START);
}
