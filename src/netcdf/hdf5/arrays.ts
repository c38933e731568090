/** The fixed and the extensible array, which index chunks since HDF5 1.10 (File Format Specification 3.0, VII.C and D). */
import { Cursor } from '../cursor.js';
import { damaged, type Hdf5File, isUndefined, verify } from './file.js';

/** The entry at an index, or undefined if its part of the array was never written. */
export type EntryLookup = (index: number) => Promise<Cursor | undefined>;

/** A block starts with its signature, version and client, and the address of its header. */
const PREFIX_BYTES = 14;
const CHECKSUM_BYTES = 4;

const hasBit = (bitmap: Uint8Array, n: number): boolean => ((bitmap[n >> 3] << (n & 7)) & 0x80) !== 0;
const entryAt = (entries: Uint8Array, n: number, size: number): Cursor =>
  new Cursor(new Cursor(entries).skip(n * size).bytes(size));

/** Returns a reader of the `length` bytes before a checksum, which reads and checks each block once. */
function blockReader(file: Hdf5File): (address: number, length: number, signature?: string) => Promise<Uint8Array> {
  const blocks = new Map<number, Uint8Array>();
  return async (address, length, signature) => {
    if (!blocks.has(address)) {
      const { data } = await file.at(address, length + CHECKSUM_BYTES, signature);
      verify(data, length, 'a chunk index');
      blocks.set(address, data);
    }
    return blocks.get(address)!;
  };
}

export async function fixedArray(file: Hdf5File, address: number): Promise<EntryLookup> {
  const read = blockReader(file);
  const head = new Cursor(await read(address, 24, 'FAHD')).skip(6);
  const size = head.uint(1);
  const perPage = 2 ** head.uint(1);
  const count = head.uint(8);
  const block = head.uint(8);
  return async (index) => {
    if (isUndefined(block) || index >= count) return undefined;
    if (count <= perPage) {
      const entries = await read(block, PREFIX_BYTES + count * size, 'FADB');
      return entryAt(entries.subarray(PREFIX_BYTES), index, size);
    }
    const page = Math.floor(index / perPage);
    const bitmapEnd = PREFIX_BYTES + Math.ceil(count / perPage / 8);
    if (!hasBit((await read(block, bitmapEnd, 'FADB')).subarray(PREFIX_BYTES), page)) return undefined;
    const start = block + bitmapEnd + CHECKSUM_BYTES + page * (perPage * size + CHECKSUM_BYTES);
    return entryAt(await read(start, Math.min(perPage, count - page * perPage) * size), index % perPage, size);
  };
}

/**
 * The first entries lie in the index block. The rest lie in data blocks, in tiers that double in size. The index block
 * points at the data blocks of the first tiers, and at a secondary block for each later tier.
 */
export async function extensibleArray(file: Hdf5File, address: number): Promise<EntryLookup> {
  const read = blockReader(file);
  const head = new Cursor(await read(address, 68, 'EAHD')).skip(6);
  const [size, indexBits, inline, smallest, fewestPointers, pageBits] = head.bytes(6);
  const root = head.skip(48).uint(8);
  const tiers = 1 + indexBits - Math.log2(smallest);
  const directTiers = 2 * Math.log2(fewestPointers);
  if (!Number.isInteger(tiers + directTiers)) throw damaged('an impossible chunk index');
  const directBlocks = 2 * (fewestPointers - 1);
  const pointersStart = PREFIX_BYTES + inline * size;
  const prefixBytes = PREFIX_BYTES + Math.ceil(indexBits / 8);
  const perPage = 2 ** pageBits;
  const blocksIn = (tier: number): number => 2 ** Math.floor(tier / 2);

  return async (index) => {
    if (isUndefined(root)) return undefined;
    const top = await read(root, pointersStart + 8 * (directBlocks + tiers - directTiers), 'EAIB');
    if (index < inline) return entryAt(top.subarray(PREFIX_BYTES), index, size);
    const pointer = (n: number): number => entryAt(top.subarray(pointersStart), n, 8).uint(8);
    const tier = Math.floor(Math.log2(Math.floor((index - inline) / smallest) + 1));
    const inTier = index - inline - (2 ** tier - 1) * smallest;
    const perBlock = smallest * 2 ** Math.ceil(tier / 2);
    const blockNumber = Math.floor(inTier / perBlock);
    const inBlock = inTier % perBlock;
    const pages = perBlock > perPage ? perBlock / perPage : 0;
    const page = Math.floor(inBlock / perPage);

    let block: number;
    if (tier < directTiers) {
      const before = Array.from({ length: tier }, (_, lower) => blocksIn(lower)).reduce((a, b) => a + b, 0);
      block = pointer(before + blockNumber);
    } else {
      const secondary = pointer(directBlocks + tier - directTiers);
      if (isUndefined(secondary)) return undefined;
      const bitmapEnd = prefixBytes + blocksIn(tier) * Math.ceil(pages / 8);
      const bytes = await read(secondary, bitmapEnd + 8 * blocksIn(tier), 'EASB');
      if (pages > 0 && !hasBit(bytes.subarray(prefixBytes), blockNumber * pages + page)) return undefined;
      block = entryAt(bytes.subarray(bitmapEnd), blockNumber, 8).uint(8);
    }
    if (isUndefined(block)) return undefined;
    if (pages === 0) {
      const entries = await read(block, prefixBytes + perBlock * size, 'EADB');
      return entryAt(entries.subarray(prefixBytes), inBlock, size);
    }
    const start = block + prefixBytes + CHECKSUM_BYTES + page * (perPage * size + CHECKSUM_BYTES);
    return entryAt(await read(start, perPage * size), inBlock % perPage, size);
  };
}
