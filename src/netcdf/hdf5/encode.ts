/** The bytes of the HDF5 structures that a NetCDF-4 classic file needs. */
import { checksum } from './checksum.js';
import { MESSAGE, SIGNATURE } from './file.js';

export type StoredType = 'float32' | 'float64' | 'int32' | 'char';
type NumberType = Exclude<StoredType, 'char'>;
export type BytePart = Uint8Array | readonly number[];

export const UNDEFINED = -1;
export const SUPERBLOCK_BYTES = 48;
const CHECKSUM_BYTES = 4;

/** The files of a run repeat most of their names and attributes, so the last few thousand are kept. */
function remembered<T>(make: (key: string) => T): (key: string) => T {
  const made = new Map<string, T>();
  return (key) => {
    if (made.size > 4096) made.clear();
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key)!;
  };
}

const encoder = new TextEncoder();
export const text: (value: string) => Uint8Array = remembered((value) => encoder.encode(value));

/** Returns where the part ends. Most are a few bytes, for which `set` costs more than a loop. */
function put(bytes: Uint8Array, offset: number, part: BytePart): number {
  if (part instanceof Uint8Array) bytes.set(part, offset);
  else for (let n = 0; n < part.length; n++) bytes[offset + n] = part[n];
  return offset + part.length;
}

export function join(parts: readonly BytePart[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  for (let n = 0, offset = 0; n < parts.length; n++) offset = put(bytes, offset, parts[n]);
  return bytes;
}

/** Little-endian integers of `size` bytes each. `UNDEFINED` is all ones. */
export function uints(size: number, ...values: number[]): number[] {
  const bytes: number[] = [];
  for (let value of values) {
    for (let n = 0; n < size; n++) {
      bytes.push(value & 255);
      value = Math.floor(value / 256);
    }
  }
  return bytes;
}

export function numberBytes(type: NumberType, values: ArrayLike<number>): Uint8Array {
  const arrays = { float32: Float32Array, float64: Float64Array, int32: Int32Array };
  return new Uint8Array(new arrays[type](values).buffer);
}

/** Fills in the checksum at the end. */
function seal(bytes: Uint8Array): Uint8Array {
  const end = bytes.length - CHECKSUM_BYTES;
  put(bytes, end, uints(CHECKSUM_BYTES, checksum(bytes.subarray(0, end))));
  return bytes;
}

export function superblock(end: number, root: number): Uint8Array {
  return seal(join([SIGNATURE, [2, 8, 8, 0], uints(8, 0, UNDEFINED, end, root), uints(CHECKSUM_BYTES, 0)]));
}

const stringType = (size: number): BytePart => [0x13, 0, 0, 0, ...uints(4, size)];
const REFERENCE: BytePart = [0x17, 0, 0, 0, ...uints(4, 8)];

export const DATATYPES: Readonly<Record<StoredType, BytePart>> = {
  float32: [0x11, 0x20, 31, 0, ...uints(4, 4), ...uints(2, 0, 32), 23, 8, 0, 23, ...uints(4, 127)],
  float64: [0x11, 0x20, 63, 0, ...uints(4, 8), ...uints(2, 0, 64), 52, 11, 0, 52, ...uints(4, 1023)],
  int32: [0x10, 0x08, 0, 0, ...uints(4, 4), ...uints(2, 0, 32)],
  char: stringType(1),
};

export function dataspace(shape: readonly number[], limits?: readonly number[]): BytePart {
  return [2, shape.length, limits ? 1 : 0, shape.length > 0 ? 1 : 0, ...uints(8, ...shape, ...(limits ?? []))];
}

export interface HeaderMessage {
  readonly type: number;
  readonly data: BytePart;
}

function attribute(name: string, type: BytePart, shape: readonly number[], data: BytePart): HeaderMessage {
  const [key, space] = [text(`${name}\0`), dataspace(shape)];
  const head = [3, 0, ...uints(2, key.length, type.length, space.length), 0];
  return { type: MESSAGE.attribute, data: join([head, key, type, space, data]) };
}

const textAttributesNamed = remembered((name) =>
  remembered((value) => {
    const bytes = text(value || '\0');
    return attribute(name, stringType(bytes.length), [], bytes);
  }),
);

export const textAttribute = (name: string, value: string): HeaderMessage => textAttributesNamed(name)(value);

export function numberAttribute(name: string, type: NumberType, values: number | readonly number[]): HeaderMessage {
  const shape = typeof values === 'number' ? [] : [values.length];
  return attribute(name, DATATYPES[type], shape, numberBytes(type, [values].flat()));
}

const LIST_OF_REFERENCES = join([[0x19, 0, 0, 0], uints(4, 16), REFERENCE]);
const DATASET_AND_AXIS = join([
  [0x36, 2, 0, 0],
  uints(4, 16),
  text('dataset\0'),
  [0],
  REFERENCE,
  text('dimension\0'),
  [8],
  DATATYPES.int32,
]);

/** `DIMENSION_LIST`: for each axis, the item of the global heap that points at its dimension. */
export function dimensionList(heap: number, items: readonly number[]): HeaderMessage {
  const data: number[] = [];
  for (const item of items) data.push(...uints(4, 1), ...uints(8, heap), ...uints(4, item));
  return attribute('DIMENSION_LIST', LIST_OF_REFERENCES, [items.length], data);
}

/** `REFERENCE_LIST`: the variables that use a dimension, and on which axis. */
export function referenceList(users: readonly { address: number; axis: number }[]): HeaderMessage {
  const data: number[] = [];
  for (const { address, axis } of users) data.push(...uints(8, address, axis));
  return attribute('REFERENCE_LIST', DATASET_AND_AXIS, [users.length], data);
}

export const heapBytes = (references: number): number => Math.max(4096, 32 + 24 * references);

/** A global heap of object references, numbered from 1. */
export function referenceHeap(addresses: readonly number[]): Uint8Array {
  const size = heapBytes(addresses.length);
  const free = size - 16 - 24 * addresses.length;
  const items = addresses.map((address, n) => [...uints(2, n + 1, 0), ...uints(4, 0), ...uints(8, 8, address)]);
  return join([text('GCOL'), [1, 0, 0, 0], uints(8, size), ...items, uints(8, 0, free), new Uint8Array(free - 16)]);
}

const MOST_COMPACT_LINKS = 4096;
/** A size of four bytes, and attributes in order of creation. Bit 4, for limits on compact storage, stops pyfive. */
const HEADER_FLAGS = 0x0e;
const HEADER_PREFIX_BYTES = 10;
const MESSAGE_PREFIX_BYTES = 6;

export interface ObjectHeader {
  readonly messages: readonly HeaderMessage[];
  readonly attributes: readonly HeaderMessage[];
}

function attributeInfo(count: number): HeaderMessage {
  return {
    type: MESSAGE.attributeInfo,
    data: [0, 3, ...uints(2, count), ...uints(8, UNDEFINED, UNDEFINED, UNDEFINED)],
  };
}

export function headerBytes({ messages, attributes }: ObjectHeader): number {
  return [...messages, attributeInfo(0), ...attributes].reduce(
    (sum, { data }) => sum + MESSAGE_PREFIX_BYTES + data.length,
    HEADER_PREFIX_BYTES + CHECKSUM_BYTES,
  );
}

/** A version 2 object header that tracks the order of its attributes, as netCDF needs to open a file for writing. */
export function objectHeader(header: ObjectHeader): Uint8Array {
  const { messages, attributes } = header;
  const bytes = new Uint8Array(headerBytes(header));
  const end = bytes.length - CHECKSUM_BYTES;
  let offset = put(bytes, 0, [...text('OHDR'), 2, HEADER_FLAGS, ...uints(4, end - HEADER_PREFIX_BYTES)]);
  const add = ({ type, data }: HeaderMessage, order: number): void => {
    if (data.length > 0xffff) throw new Error('an attribute is longer than 64 KiB');
    offset = put(bytes, offset, [type, data.length & 255, data.length >> 8, 0, order & 255, order >> 8]);
    offset = put(bytes, offset, data);
  };
  for (const message of [...messages, attributeInfo(attributes.length)]) add(message, 0);
  attributes.forEach(add);
  return seal(bytes);
}

export function groupMessages(links: readonly { name: string; address: number }[]): HeaderMessage[] {
  return [
    { type: MESSAGE.linkInfo, data: [0, 3, ...uints(8, links.length, UNDEFINED, UNDEFINED, UNDEFINED)] },
    { type: MESSAGE.groupInfo, data: [0, 1, ...uints(2, MOST_COMPACT_LINKS, 6)] },
    ...links.map(({ name, address }, order) => ({
      type: MESSAGE.link,
      data: join([[1, 4], uints(8, order), [text(name).length], text(name), uints(8, address)]),
    })),
  ];
}

export function shuffleAndDeflate(elementSize: number, level: number): HeaderMessage {
  const filter = (id: number, value: number): number[] => [...uints(2, id, 1, 1), ...uints(4, value)];
  return { type: MESSAGE.filters, data: [2, 2, ...filter(2, elementSize), ...filter(1, level)] };
}

export interface ChunkEntry {
  readonly origin: readonly number[];
  readonly bytes: number;
  readonly address: number;
}

/** Children of a node in a version 1 B-tree of chunks, at HDF5's default K of 32. */
const FANOUT = 64;

const keyBytes = (rank: number): number => 16 + 8 * rank;
const nodeBytesOf = (rank: number): number => 24 + FANOUT * (keyBytes(rank) + 8) + keyBytes(rank);

/** The length of the `chunkTree` of so many chunks. */
export function treeBytes(chunks: number, rank: number): number {
  const nodes = Math.ceil(chunks / FANOUT);
  return nodes * nodeBytesOf(rank) + (nodes > 1 ? treeBytes(nodes, rank) : 0);
}

/** The index of a variable's chunks, to be stored at `base`. The root is the last node. */
export function chunkTree(
  chunks: readonly ChunkEntry[],
  chunk: readonly number[],
  base: number,
): { bytes: Uint8Array; root: number } {
  const nodeBytes = nodeBytesOf(chunk.length);
  const past: ChunkEntry = { origin: chunks.at(-1)!.origin.map((start, d) => start + chunk[d]), bytes: 0, address: 0 };
  const key = ({ origin, bytes }: ChunkEntry): number[] => [...uints(4, bytes, 0), ...uints(8, ...origin, 0)];
  const nodes: Uint8Array[] = [];
  let entries = chunks;
  for (let level = 0; level === 0 || entries.length > 1; level++) {
    const parents: ChunkEntry[] = [];
    for (let first = 0; first < entries.length; first += FANOUT) {
      const own = entries.slice(first, first + FANOUT);
      const address = base + nodes.length * nodeBytes;
      const next = entries[first + FANOUT];
      const siblings = uints(8, first > 0 ? address - nodeBytes : UNDEFINED, next ? address + nodeBytes : UNDEFINED);
      const children = own.map((entry) => [...key(entry), ...uints(8, entry.address)]);
      const node = new Uint8Array(nodeBytes);
      node.set(join([text('TREE'), [1, level], uints(2, own.length), siblings, ...children, key(next ?? past)]));
      nodes.push(node);
      parents.push({ ...own[0], address });
    }
    entries = parents;
  }
  return { bytes: join(nodes), root: entries[0].address };
}
