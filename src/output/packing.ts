/**
 * Packs a part as ESGF wants its files: all metadata before the first chunk, and chunks of about 4 MiB. A packed file is
 * a second copy of the part, but nothing is compressed twice. Unpacking makes it a part again, to be extended.
 */
import { setImmediate } from 'node:timers/promises';
import type { Blueprint } from '../cordex/blueprint.js';
import { fileSchema, isSmall, type Site } from '../cordex/schema.js';
import { allFinished } from '../errors.js';
import type { ChunkEncoder } from '../netcdf/chunk-codec.js';
import { DATA_START, FileMetadata } from '../netcdf/writer.js';
import { encodePlanes, planesOf } from '../pipeline/library/field.js';
import { copyBytes, readBytes, writeAt } from './disk.js';
import { dataEnd, type Draft, type Packing, sum } from './draft.js';
import { decodeChunk, PlaneJoiner } from './planes.js';

/** check_cmip7_packing wants a chunk to be within one record of this. */
const CHUNK_BYTES = 4 * 2 ** 20;
/** The records that CORDEX's own repacking tool puts in a chunk. Ours hold a multiple of them. */
const RECORD_MULTIPLES: Readonly<Record<string, number>> = { '1hr': 6, '6hr': 4 };
/** A larger record, as of all model levels, keeps a chunk for each plane. */
const LARGEST_RECORD_BYTES = 32 * 2 ** 20;
/** On a small grid, a plain file up to this size costs next to nothing to write again. */
const CHEAP_COPY_BYTES = 2 ** 20;

const cellsOf = ({ grid }: Site): number => grid.columns * grid.rows;

export function isPacked(site: Site, draft: Draft): boolean {
  return site.metadata !== undefined || (isSmall(site.grid) && dataEnd(draft) <= CHEAP_COPY_BYTES);
}

/** The records in a full chunk. Undefined where each plane is a chunk. */
export function recordsPerChunk(blueprint: Blueprint, site: Site): number | undefined {
  const planes = planesOf(blueprint);
  const recordBytes = 4 * cellsOf(site) * planes;
  if (!site.metadata || site.moving || blueprint.timing === 'fixed' || recordBytes > LARGEST_RECORD_BYTES) {
    return undefined;
  }
  if (recordBytes >= CHUNK_BYTES) return planes > 1 ? 1 : undefined;
  const multiple = RECORD_MULTIPLES[blueprint.frequency] ?? 1;
  return multiple * Math.ceil((Math.ceil(CHUNK_BYTES / recordBytes) - 1) / multiple);
}

/** Asks for planes that can be joined without inflating them, where they will be joined. */
export function encoderFor(blueprint: Blueprint, site: Site, encode: ChunkEncoder): ChunkEncoder {
  return recordsPerChunk(blueprint, site) ? (values, level) => encode(values, level, true) : encode;
}

export interface Copy {
  readonly from: string;
  readonly to: string;
  readonly blueprint: Blueprint;
  readonly site: Site;
  readonly encode: ChunkEncoder;
}

/** Writes the draft's chunks from `start` on, and returns their sizes. */
async function joinChunks(
  { from, to, blueprint, site }: Copy,
  draft: Draft,
  records: number,
  start: number,
): Promise<number[]> {
  const sizes = draft.sizes.slice(0, draft.joined ?? 0);
  const count = records * planesOf(blueprint);
  const joiner = new PlaneJoiner(cellsOf(site), site.deflate);
  await copyBytes(from, DATA_START, sum(sizes), to, start);
  let reading = DATA_START + sum(sizes);
  let writing = start + sum(sizes);
  for (let first = sizes.length; first < draft.sizes.length; first += count) {
    const lengths = draft.sizes.slice(first, first + count);
    const bytes = readBytes(from, reading, sum(lengths));
    let offset = 0;
    const planes = lengths.map((length) => bytes.subarray(offset, (offset += length)));
    const chunk = joiner.join(planes, count);
    writeAt(to, writing, [chunk]);
    sizes.push(chunk.length);
    reading += bytes.length;
    writing += chunk.length;
    await setImmediate();
  }
  return sizes;
}

/** Writes the finished file `to` from the part `from`, which stays as it is. */
export async function pack(copy: Copy, draft: Draft): Promise<{ packing: Packing; bytes: number }> {
  const { from, to, blueprint, site, encode } = copy;
  const full = recordsPerChunk(blueprint, site);
  const records = full && Math.min(full, draft.bounds.length / 2);
  const metadata = await FileMetadata.of(fileSchema(blueprint, site, draft.bounds, records), encode);
  const start = metadata.headBytes;
  if (!records) {
    await copyBytes(from, DATA_START, sum(draft.sizes), to, start);
    writeAt(to, 0, metadata.before(draft.sizes));
    return { packing: { start }, bytes: start + sum(draft.sizes) };
  }
  const sizes = await joinChunks(copy, draft, records, start);
  writeAt(to, 0, metadata.before(sizes));
  return { packing: { start, chunks: { records, sizes } }, bytes: start + sum(sizes) };
}

/** Writes the part `to` from the packed file `from`. Full chunks stay as they are, and the last becomes planes again. */
export async function unpack(
  copy: Copy,
  draft: Draft,
  { start, chunks }: Packing,
): Promise<Pick<Draft, 'sizes' | 'joined'>> {
  const { from, to, blueprint, site, encode } = copy;
  if (!chunks) {
    await copyBytes(from, start, sum(draft.sizes), to, DATA_START);
    return { sizes: draft.sizes };
  }
  const total = draft.bounds.length / 2;
  const joined = chunks.records === recordsPerChunk(blueprint, site) ? Math.floor(total / chunks.records) : 0;
  const sizes = chunks.sizes.slice(0, joined);
  await copyBytes(from, start, sum(sizes), to, DATA_START);
  let reading = start + sum(sizes);
  for (let n = joined; n < chunks.sizes.length; reading += chunks.sizes[n++]) {
    const records = Math.min(chunks.records, total - n * chunks.records);
    const values = decodeChunk(readBytes(from, reading, chunks.sizes[n]), site.deflate);
    const held = values.subarray(0, records * planesOf(blueprint) * cellsOf(site));
    const planes = await allFinished(
      encodePlanes(held, cellsOf(site), site.deflate, encoderFor(blueprint, site, encode)),
    );
    writeAt(to, DATA_START + sum(sizes), planes);
    for (const plane of planes) sizes.push(plane.length);
  }
  return { sizes, joined };
}
