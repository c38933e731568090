/**
 * Writes NetCDF-4 in the classic model, as a stream: 48 bytes are left free, chunks are appended as they come, and
 * `finishFile` gives the metadata to append and the superblock to put first. Until then the file is not NetCDF.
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

/** Longitude and latitude are the same in every file of a run, so they are compressed once. */
const encoded = new WeakMap<Float64Array, Map<number, Promise<Uint8Array>>>();

function encodeOnce(values: Float64Array, level: number, encode: ChunkEncoder): Promise<Uint8Array> {
  const levels = encoded.get(values) ?? new Map<number, Promise<Uint8Array>>();
  if (!levels.has(level)) encoded.set(values, levels.set(level, encode(values, level)));
  return levels.get(level)!;
}

function attributeMessages(attributes: Attributes, type?: hdf5.StoredType): hdf5.HeaderMessage[] {
  return Object.entries(attributes).flatMap(([name, value]) => {
    if (value === undefined) return [];
    if (typeof value === 'string') return hdf5.textAttribute(name, value);
    const likeData = type === 'float32' && (name === '_FillValue' || name === 'missing_value');
    return hdf5.numberAttribute(name, likeData ? 'float32' : 'float64', [value].flat());
  });
}

/** Sorts the appended chunks to their variables. */
function streamedChunks(schema: FileSchema, sizes: readonly number[]): Map<VariableSchema, hdf5.ChunkEntry[]> {
  const streamed = schema.variables.filter((variable) => variable.data === undefined);
  const chunks = new Map(streamed.map((variable): [VariableSchema, hdf5.ChunkEntry[]] => [variable, []]));
  let [address, next] = [DATA_START, 0];
  while (next < sizes.length) {
    for (const [variable, entries] of chunks) {
      const leading = variable.dimensions.slice(0, -2);
      const planes = product(
        leading.filter((name) => name !== schema.unlimited).map((name) => schema.dimensions[name]),
      );
      for (let plane = 0; plane < planes; plane++) {
        const origin = leading.map(
          (name, d) =>
            Math.floor(entries.length / product(leading.slice(d + 1).map((inner) => schema.dimensions[inner]))) %
            schema.dimensions[name],
        );
        entries.push({ origin: [...origin, 0, 0], bytes: sizes[next], address });
        address += sizes[next++];
      }
    }
  }
  return chunks;
}

/** Given the sizes of the chunks appended so far, returns the parts to append and the bytes to put at offset 0. */
export async function finishFile(
  schema: FileSchema,
  chunkSizes: readonly number[],
  encode: ChunkEncoder,
): Promise<{ head: Uint8Array; tail: Uint8Array[] }> {
  const tail: Uint8Array[] = [];
  let end = chunkSizes.reduce((sum, size) => sum + size, DATA_START);
  const append = (bytes: Uint8Array): number => {
    tail.push(bytes);
    return (end += bytes.length) - bytes.length;
  };
  const streamed = streamedChunks(schema, chunkSizes);

  async function store(variable: VariableSchema, bare: boolean): Promise<hdf5.HeaderMessage[]> {
    const { type, data, dimensions } = variable;
    const shape = dimensions.map((name) => schema.dimensions[name]);
    const limits = dimensions.map((name, d) => (name === schema.unlimited ? hdf5.UNDEFINED : shape[d]));
    const size = ELEMENT_SIZES[type];
    const plain = (): Uint8Array =>
      type === 'char' ? hdf5.text(data as string) : hdf5.numberBytes(type, data as number[]);
    const grows = limits.includes(hdf5.UNDEFINED);
    const compressed = schema.deflate > 0 && (data === undefined || data instanceof Float64Array);
    const chunked = data === undefined || grows || compressed;
    const fill = variable.attributes._FillValue === undefined ? [] : hdf5.numberBytes('float32', [FILL_VALUE]);
    const fillFlags = (chunked ? 3 : 2) | 8 | (fill.length > 0 ? 32 : 0);
    const messages: hdf5.HeaderMessage[] = [
      { type: MESSAGE.dataspace, data: hdf5.dataspace(shape, shape.length > 0 ? limits : undefined) },
      { type: MESSAGE.datatype, data: hdf5.DATATYPES[type] },
      { type: MESSAGE.fillValue, data: [3, fillFlags, ...(fill.length > 0 ? hdf5.uints(4, 4) : []), ...fill] },
    ];
    if (!chunked) {
      const address = bare ? hdf5.UNDEFINED : append(data instanceof Float64Array ? await encode(data, 0) : plain());
      return [...messages, { type: MESSAGE.layout, data: [3, 1, ...hdf5.uints(8, address, product(shape) * size)] }];
    }
    const chunk = data === undefined ? shape.map((length, d) => (d < shape.length - 2 ? 1 : length)) : shape;
    let entries = streamed.get(variable);
    if (!entries) {
      const bytes = compressed ? await encodeOnce(data as Float64Array, schema.deflate, encode) : plain();
      entries = [{ origin: shape.map(() => 0), bytes: bytes.length, address: append(bytes) }];
    }
    const tree = hdf5.chunkTree(entries, chunk, end);
    append(tree.bytes);
    const layout = [3, 2, shape.length + 1, ...hdf5.uints(8, tree.root), ...hdf5.uints(4, ...chunk, size)];
    if (compressed) messages.push(hdf5.shuffleAndDeflate(size, schema.deflate));
    return [...messages, { type: MESSAGE.layout, data: layout }];
  }

  // In HDF5 a dimension is a dataset too: its coordinate variable, or an empty stand-in.
  const dimensionNames = Object.keys(schema.dimensions);
  const bare = dimensionNames
    .filter((name) => !schema.variables.some((variable) => variable.name === name))
    .map((name): VariableSchema => ({ name, type: 'float32', dimensions: [name], attributes: {}, data: [] }));
  const objects = [...schema.variables, ...bare];
  const stored: hdf5.HeaderMessage[][] = [];
  for (const object of objects) stored.push(await store(object, bare.includes(object)));

  const heap = end;
  const headers = (addresses: readonly number[]): Uint8Array[] =>
    objects.map(({ name, dimensions, attributes, type }, n) => {
      const ids = dimensions.map((dimension) => dimensionNames.indexOf(dimension));
      const structure: hdf5.HeaderMessage[] = [];
      if (dimensionNames.includes(name)) {
        const label = n < schema.variables.length ? name : BARE_DIMENSION + `${schema.dimensions[name]}`.padStart(10);
        const users = objects.flatMap((user, u) =>
          u !== n && user.dimensions.includes(name)
            ? { address: addresses[u], axis: user.dimensions.indexOf(name) }
            : [],
        );
        structure.push(
          hdf5.textAttribute('CLASS', 'DIMENSION_SCALE\0'),
          hdf5.textAttribute('NAME', `${label}\0`),
          hdf5.numberAttribute('_Netcdf4Dimid', 'int32', ids[0]),
          ...(users.length > 0 ? [hdf5.referenceList(users)] : []),
        );
      } else if (ids.length > 0) {
        structure.push(
          hdf5.dimensionList(
            heap,
            ids.map((id) => id + 1),
          ),
        );
      }
      return hdf5.objectHeader(stored[n], [...structure, ...attributeMessages(attributes, type)]);
    });

  // Headers point at each other, but their lengths do not depend on the addresses.
  let next = heap + hdf5.referenceHeap(dimensionNames.map(() => 0)).length;
  const addresses = headers(objects.map(() => 0)).map(({ length }) => (next += length) - length);
  append(hdf5.referenceHeap(dimensionNames.map((name) => addresses[objects.findIndex((o) => o.name === name)])));
  headers(addresses).forEach(append);
  const links = hdf5.groupMessages(objects.map(({ name }, n) => ({ name, address: addresses[n] })));
  const classic = hdf5.numberAttribute('_nc3_strict', 'int32', 1);
  const root = append(hdf5.objectHeader(links, [classic, ...attributeMessages(schema.attributes)]));
  return { head: hdf5.superblock(end, root), tail };
}
