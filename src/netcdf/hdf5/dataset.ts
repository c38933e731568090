/** NetCDF-4: the variables of an HDF5 file's root group. */
import { LIMITS } from '../../limits.js';
import { type ContiguousLayout, copyContiguous, readContiguous } from '../contiguous.js';
import { Cursor } from '../cursor.js';
import {
  type Box,
  checkBox,
  type Dataset,
  decodeText,
  denseTarget,
  product,
  splitText,
  type Target,
  textAttribute,
  type Variable,
  whole,
} from '../dataset.js';
import type { ByteSource } from '../source.js';
import { decodeBlock, type Encoding, encodingOf, forEachRow, unpack } from '../transfer.js';
import { type ChunkedLayout, fillTarget, parseFilters, readChunked } from './chunks.js';
import { damaged, findMessage, Hdf5File, isUndefined, MESSAGE, type Message } from './file.js';
import { GlobalHeap } from './heap.js';
import { type Datatype, parseDataspace, parseDatatype, readAttributes, readLinks } from './objects.js';

/** What netCDF writes in the `NAME` attribute of a dimension that has no variable. */
export const BARE_DIMENSION = 'This is a netCDF dimension but not a netCDF variable.';

type Layout =
  | ({ readonly kind: 'contiguous' } & ContiguousLayout)
  | ({ readonly kind: 'chunked' } & ChunkedLayout)
  | { readonly kind: 'compact'; readonly data: Uint8Array }
  | { readonly kind: 'unwritten' }
  /** A chunk index of HDF5 1.10 or a rare filter, left to the HDF5 library. */
  | { readonly kind: 'foreign' };

interface Stored extends Variable {
  readonly datatype: Datatype;
  readonly encoding?: Encoding;
  readonly layout: Layout;
}

function parseLayout(messages: readonly Message[], rank: number, elementSize: number, encoding?: Encoding): Layout {
  const cursor = findMessage(messages, MESSAGE.layout);
  if (!cursor) throw damaged('a variable with no layout');
  const [version, layoutClass] = [cursor.uint(1), cursor.uint(1)];
  if (version < 3 || layoutClass > 2) return { kind: 'foreign' };
  if (layoutClass === 0) return { kind: 'compact', data: cursor.bytes(cursor.uint(2)) };
  if (layoutClass === 1) {
    const begin = cursor.uint(8);
    return isUndefined(begin) ? { kind: 'unwritten' } : { kind: 'contiguous', begin, elementSize, encoding };
  }
  const filters = parseFilters(findMessage(messages, MESSAGE.filters));
  if (version > 3 || !filters) return { kind: 'foreign' };
  if (cursor.uint(1) !== rank + 1 || rank === 0) throw damaged('chunks of the wrong rank');
  const [tree, chunk] = [cursor.uint(8), Array.from({ length: rank }, () => cursor.uint(4))];
  const bytes = product(chunk) * elementSize;
  if (bytes === 0) throw damaged('empty chunks');
  if (bytes > LIMITS.chunkBytes) throw new Error(`a chunk exceeds the limit of ${LIMITS.chunkBytes / 2 ** 20} MiB`);
  return { kind: 'chunked', tree, chunk, filters, elementSize, encoding };
}

export async function openHdf5(source: ByteSource): Promise<Dataset> {
  const file = await Hdf5File.open(source);
  const heap = new GlobalHeap(file);
  const root = await file.messages(file.rootAddress);
  const links = await readLinks(file, root);
  const nameAt = new Map([...links].map(([name, address]) => [address, name]));
  const variables = new Map<string, Promise<Stored | undefined>>();

  async function load(name: string): Promise<Stored | undefined> {
    if (!links.has(name)) return undefined;
    const messages = await file.messages(links.get(name)!);
    const [space, type] = [findMessage(messages, MESSAGE.dataspace), findMessage(messages, MESSAGE.datatype)];
    if (!space || !type) return undefined;
    const { DIMENSION_LIST: list, ...attributes } = await readAttributes(file, heap, messages);
    const [shape, datatype] = [parseDataspace(space), parseDatatype(type)];
    const { kind } = datatype;
    if (kind === 'other' || kind === 'list' || textAttribute(attributes, 'NAME')?.startsWith(BARE_DIMENSION)) {
      return undefined;
    }
    const isText = kind === 'string' || kind === 'text';
    const encoding = isText ? undefined : encodingOf(kind, datatype.littleEndian, attributes);
    const layout = parseLayout(messages, shape.length, datatype.size, encoding);
    const dimensions = typeof list === 'object' ? list.map((address) => nameAt.get(address) ?? '') : [name];
    const chunk = layout.kind === 'chunked' ? layout.chunk : layout.kind === 'foreign' ? shape : undefined;
    return { name, dimensions, shape, type: isText ? 'text' : kind, attributes, chunk, datatype, encoding, layout };
  }

  async function readForeign(variable: Stored, box: Box, target: Target): Promise<void> {
    if (!source.readThroughLibrary) {
      throw new Error(`${variable.name} has a storage layout that is not read here: rewrite the file with nccopy -d1`);
    }
    const stored = await source.readThroughLibrary(variable.name, box);
    const { encoding } = variable;
    if (!encoding) return (target.values as Uint8Array).set(stored as Uint8Array);
    return forEachRow(box.count, { shape: box.count, start: box.count.map(() => 0) }, target, (from, to, length) => {
      for (let n = 0; n < length; n++) target.values[to + n] = unpack(Number(stored[from + n]), encoding);
    });
  }

  async function read(variable: Variable, box: Box, target: Target): Promise<void> {
    const { layout, datatype, encoding, shape } = variable as Stored;
    checkBox(variable, box);
    if (layout.kind === 'contiguous') return readContiguous(source, variable, layout, box, target);
    if (layout.kind === 'chunked') return readChunked(file, layout, box, target);
    if (layout.kind === 'foreign') return readForeign(variable as Stored, box, target);
    if (layout.kind === 'unwritten') return fillTarget(box.count, target);
    const block = { filters: [], shape, box, elementSize: datatype.size, encoding };
    return decodeBlock(layout.data, block, target, (bytes) => bytes);
  }

  return {
    name: source.name,
    format: 'NetCDF-4',
    attributes: await readAttributes(file, heap, root),
    names: new Set(links.keys()),
    variable(name) {
      if (!variables.has(name)) variables.set(name, load(name));
      return variables.get(name)!;
    },
    read,
    copy(variable, box, values) {
      const { layout } = variable as Stored;
      return layout.kind === 'contiguous' ? copyContiguous(source, variable, layout, box, values) : undefined;
    },
    async readText(variable) {
      const { datatype, shape } = variable as Stored;
      const length = product(shape) * datatype.size;
      if (length > LIMITS.headerBytes) throw new Error(`${variable.name} is too long`);
      const bytes = new Uint8Array(length);
      await read(variable, whole(shape), denseTarget(bytes, shape));
      if (datatype.kind === 'string') return splitText(bytes, datatype.size > 1 ? datatype.size : (shape.at(-1) ?? 1));
      const texts: string[] = [];
      for (const cursor = new Cursor(bytes); cursor.remaining > 0;) texts.push(decodeText(await heap.follow(cursor)));
      return texts;
    },
  };
}
