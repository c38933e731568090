/**
 * Writes NetCDF-4 in the classic model. The caller writes the chunks, and this gives everything else. That goes either
 * after the chunks, so that they can be appended as they come, or before them, as archives prefer.
 */
import { type ChunkEncoder, FILL_VALUE } from './chunk-codec.js';
import { type Attributes, product } from './dataset.js';
import { BARE_DIMENSION } from './hdf5/dataset.js';
import * as hdf5 from './hdf5/encode.js';
import { MESSAGE } from './hdf5/file.js';

export const DATA_START: number = hdf5.SUPERBLOCK_BYTES;

export interface VariableSchema {
  readonly name: string;
  readonly type: hdf5.StoredType;
  readonly dimensions: readonly string[];
  readonly attributes: Attributes;
  /** Absent for a streamed variable, whose chunks are its horizontal planes. */
  readonly data?: Float64Array | readonly number[] | string;
}

export interface FileSchema {
  readonly dimensions: Readonly<Record<string, number>>;
  readonly unlimited?: string;
  readonly attributes: Attributes;
  /** Each record holds the planes of the streamed variables, in this order. */
  readonly variables: readonly VariableSchema[];
  readonly deflate: number;
}

const ELEMENT_SIZES: Readonly<Record<hdf5.StoredType, number>> = { float32: 4, float64: 8, int32: 4, char: 1 };

function attributeMessages(attributes: Attributes, type?: hdf5.StoredType): hdf5.HeaderMessage[] {
  return Object.entries(attributes).flatMap(([name, value]) => {
    if (value === undefined) return [];
    if (typeof value === 'string') return hdf5.textAttribute(name, value);
    const likeData = type === 'float32' && (name === '_FillValue' || name === 'missing_value');
    return hdf5.numberAttribute(name, likeData ? 'float32' : 'float64', [value].flat());
  });
}

/** A variable, or the empty stand-in for a dimension that has none: in HDF5 a dimension is a dataset too. */
interface Stored {
  readonly variable: VariableSchema;
  readonly bare: boolean;
  readonly shape: readonly number[];
  /** Absent for contiguous storage. */
  readonly chunk?: readonly number[];
  /** Its values as the file has them. Absent for a streamed variable. */
  readonly bytes?: Uint8Array;
  /** The messages that hold no address. */
  readonly messages: readonly hdf5.HeaderMessage[];
  readonly attributes: readonly hdf5.HeaderMessage[];
}

const onePlane = (shape: readonly number[]): number[] => shape.map((length, d) => (d < shape.length - 2 ? 1 : length));

/** The variables of the grid are the same objects in every file of a run, and so are compressed once. */
const lastStored = new WeakMap<VariableSchema, { readonly key: string; readonly stored: Promise<Stored> }>();

function storeOnce(variable: VariableSchema, schema: FileSchema, encode: ChunkEncoder): Promise<Stored> {
  const { dimensions, unlimited, deflate } = schema;
  const key = `${deflate} ${variable.dimensions.map((name) => `${dimensions[name]} ${name === unlimited}`)}`;
  if (lastStored.get(variable)?.key !== key) lastStored.set(variable, { key, stored: store(variable, schema, encode) });
  return lastStored.get(variable)!.stored;
}

async function store(variable: VariableSchema, schema: FileSchema, encode: ChunkEncoder): Promise<Stored> {
  const { type, data, dimensions, attributes } = variable;
  const shape = dimensions.map((name) => schema.dimensions[name]);
  const limits = dimensions.map((name, d) => (name === schema.unlimited ? hdf5.UNDEFINED : shape[d]));
  const compressed = schema.deflate > 0 && (data === undefined || data instanceof Float64Array);
  const chunked = data === undefined || limits.includes(hdf5.UNDEFINED) || compressed;
  const fill = attributes._FillValue === undefined ? [] : hdf5.numberBytes('float32', [FILL_VALUE]);
  const fillFlags = (chunked ? 3 : 2) | 8 | (fill.length > 0 ? 32 : 0);
  const messages: hdf5.HeaderMessage[] = [
    { type: MESSAGE.dataspace, data: hdf5.dataspace(shape, shape.length > 0 ? limits : undefined) },
    { type: MESSAGE.datatype, data: hdf5.DATATYPES[type] },
    { type: MESSAGE.fillValue, data: [3, fillFlags, ...(fill.length > 0 ? hdf5.uints(4, 4) : []), ...fill] },
    ...(compressed ? [hdf5.shuffleAndDeflate(ELEMENT_SIZES[type], schema.deflate)] : []),
  ];
  const bare = !schema.variables.includes(variable);
  const common = { variable, bare, shape, messages, attributes: attributeMessages(attributes, type) };
  if (data === undefined) return { ...common, chunk: onePlane(shape) };
  const chunk = chunked ? shape : undefined;
  if (data instanceof Float64Array) return { ...common, chunk, bytes: await encode(data, schema.deflate) };
  const bytes = type === 'char' ? hdf5.text(data as string) : hdf5.numberBytes(type, data as number[]);
  return { ...common, chunk, bytes };
}

/** The number of chunks along each dimension. */
const chunkCounts = ({ shape, chunk }: Stored): number[] => shape.map((length, d) => Math.ceil(length / chunk![d]));

const indexBytes = (object: Stored): number =>
  object.chunk ? hdf5.treeBytes(product(chunkCounts(object)), object.shape.length) : 0;

/** Sorts the caller's chunks, which lie one after another from `start`, to the streamed variables. */
function streamedChunks(
  objects: readonly Stored[],
  unlimited: string | undefined,
  sizes: readonly number[],
  start: number,
): Map<Stored, hdf5.ChunkEntry[]> {
  const streamed = objects
    .filter(({ bytes }) => bytes === undefined)
    .map((object) => {
      const counts = chunkCounts(object);
      const strides = counts.map((_, d) => product(counts.slice(d + 1)));
      const inRecord = object.variable.dimensions[0] === unlimited ? strides[0] : product(counts);
      return { object, counts, strides, inRecord, entries: [] as hdf5.ChunkEntry[] };
    });
  let address = start;
  for (let next = 0; next < sizes.length;) {
    for (const { object, counts, strides, inRecord, entries } of streamed) {
      for (let n = 0; n < inRecord; n++) {
        const origin = counts.map((count, d) => (Math.floor(entries.length / strides[d]) % count) * object.chunk![d]);
        entries.push({ origin, bytes: sizes[next], address });
        address += sizes[next++];
      }
    }
  }
  return new Map(streamed.map(({ object, entries }) => [object, entries]));
}

/** `address` is that of the chunk index, or of the values where they are contiguous. */
function layoutMessage({ variable, shape, chunk, bare }: Stored, address: number): hdf5.HeaderMessage {
  const size = ELEMENT_SIZES[variable.type];
  const data = chunk
    ? [3, 2, shape.length + 1, ...hdf5.uints(8, address), ...hdf5.uints(4, ...chunk, size)]
    : [3, 1, ...hdf5.uints(8, bare ? hdf5.UNDEFINED : address, product(shape) * size)];
  return { type: MESSAGE.layout, data };
}

interface Addresses {
  readonly heap: number;
  /** For each object: its header, and what its layout message points at. */
  readonly headers: readonly number[];
  readonly storage: readonly number[];
}

/** The addresses of things of these lengths that follow each other, and then their end. */
function addressesFrom(start: number, lengths: readonly number[]): number[] {
  const addresses = [start];
  for (const length of lengths) addresses.push(addresses.at(-1)! + length);
  return addresses;
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** All of a file but its streamed chunks: the headers, then the chunk indexes, then the coordinates. */
export class FileMetadata {
  private readonly dimensions: readonly string[];
  private readonly globals: readonly hdf5.HeaderMessage[];
  /** Headers point at each other, but their lengths do not depend on the addresses. The root group's is the last. */
  private readonly headerLengths: readonly number[];
  private readonly heapLength: number;

  private constructor(
    private readonly schema: FileSchema,
    private readonly objects: readonly Stored[],
  ) {
    this.dimensions = Object.keys(schema.dimensions);
    this.globals = [hdf5.numberAttribute('_nc3_strict', 'int32', 1), ...attributeMessages(schema.attributes)];
    const zeros = objects.map(() => 0);
    this.headerLengths = this.headers({ heap: 0, headers: zeros, storage: zeros }).map(hdf5.headerBytes);
    this.heapLength = hdf5.heapBytes(this.dimensions.length);
  }

  static async of(schema: FileSchema, encode: ChunkEncoder): Promise<FileMetadata> {
    const bare = Object.keys(schema.dimensions)
      .filter((name) => !schema.variables.some((variable) => variable.name === name))
      .map((name): VariableSchema => ({ name, type: 'float32', dimensions: [name], attributes: {}, data: [] }));
    const objects = [...schema.variables, ...bare].map((variable) => storeOnce(variable, schema, encode));
    return new FileMetadata(schema, await Promise.all(objects));
  }

  /** Where the chunks start in a file that has its metadata first. */
  get headBytes(): number {
    const stored = this.objects.map((object) => indexBytes(object) + (object.bytes?.length ?? 0));
    return DATA_START + this.heapLength + sum(this.headerLengths) + sum(stored);
  }

  /** The start of a file whose chunks, of these sizes, follow it. */
  before(sizes: readonly number[]): Uint8Array[] {
    const { headBytes } = this;
    const { parts, root } = this.render(DATA_START, sizes, headBytes);
    return [hdf5.superblock(headBytes + sum(sizes), root), ...parts];
  }

  /** For a file whose chunks start at `DATA_START`: the bytes to put at offset 0, and the parts to append. */
  around(sizes: readonly number[]): { head: Uint8Array; tail: Uint8Array[] } {
    const { parts, root } = this.render(DATA_START + sum(sizes), sizes, DATA_START);
    return { head: hdf5.superblock(this.headBytes + sum(sizes), root), tail: parts };
  }

  /** The attributes that tie variables to their dimensions. */
  private structure({ variable, bare }: Stored, { heap, headers }: Addresses): hdf5.HeaderMessage[] {
    const { name, dimensions } = variable;
    const ids = dimensions.map((dimension) => this.dimensions.indexOf(dimension));
    if (!this.dimensions.includes(name)) {
      const items = ids.map((id) => id + 1);
      return items.length > 0 ? [hdf5.dimensionList(heap, items)] : [];
    }
    const label = bare ? BARE_DIMENSION + `${this.schema.dimensions[name]}`.padStart(10) : name;
    const users = this.objects.flatMap(({ variable: user }, n) =>
      user !== variable && user.dimensions.includes(name)
        ? { address: headers[n], axis: user.dimensions.indexOf(name) }
        : [],
    );
    return [
      hdf5.textAttribute('CLASS', 'DIMENSION_SCALE\0'),
      hdf5.textAttribute('NAME', `${label}\0`),
      hdf5.numberAttribute('_Netcdf4Dimid', 'int32', ids[0]),
      ...(users.length > 0 ? [hdf5.referenceList(users)] : []),
    ];
  }

  private headers(addresses: Addresses): hdf5.ObjectHeader[] {
    const own = this.objects.map((object, n) => ({
      messages: [...object.messages, layoutMessage(object, addresses.storage[n])],
      attributes: [...this.structure(object, addresses), ...object.attributes],
    }));
    const links = this.objects.map(({ variable }, n) => ({ name: variable.name, address: addresses.headers[n] }));
    return [...own, { messages: hdf5.groupMessages(links), attributes: this.globals }];
  }

  private render(heap: number, sizes: readonly number[], chunksStart: number): { parts: Uint8Array[]; root: number } {
    const { objects } = this;
    const values = objects.map(({ bytes }) => bytes ?? new Uint8Array(0));
    const headers = addressesFrom(heap + this.heapLength, this.headerLengths);
    const indexAt = addressesFrom(headers.at(-1)!, objects.map(indexBytes));
    const valuesAt = addressesFrom(
      indexAt.at(-1)!,
      values.map(({ length }) => length),
    );
    const streamed = streamedChunks(objects, this.schema.unlimited, sizes, chunksStart);
    const trees = objects.map((object, n) => {
      const whole = { origin: object.shape.map(() => 0), bytes: values[n].length, address: valuesAt[n] };
      return object.chunk && hdf5.chunkTree(streamed.get(object) ?? [whole], object.chunk, indexAt[n]);
    });
    const storage = trees.map((tree, n) => tree?.root ?? valuesAt[n]);
    const scales = this.dimensions.map((name) => headers[objects.findIndex(({ variable }) => variable.name === name)]);
    const structures = hdf5.join([
      hdf5.referenceHeap(scales),
      ...this.headers({ heap, headers, storage }).map(hdf5.objectHeader),
      ...trees.flatMap((tree) => (tree ? [tree.bytes] : [])),
    ]);
    return { parts: [structures, ...values.filter(({ length }) => length > 0)], root: headers[objects.length] };
  }
}

/** Given the sizes of the chunks appended so far, returns the parts to append and the bytes to put at offset 0. */
export async function finishFile(
  schema: FileSchema,
  chunkSizes: readonly number[],
  encode: ChunkEncoder,
): Promise<{ head: Uint8Array; tail: Uint8Array[] }> {
  return (await FileMetadata.of(schema, encode)).around(chunkSizes);
}
