/** The fractal heap, which holds the links and attributes of crowded objects, and the global heap. */
import { Cursor } from '../cursor.js';
import { bytesFor, treeRecords } from './btree.js';
import { damaged, type Hdf5File, verify } from './file.js';

/** Opens a fractal heap, and returns a function from an object's ID to its bytes. */
export async function fractalHeap(file: Hdf5File, address: number): Promise<(id: Uint8Array) => Promise<Uint8Array>> {
  const head = await file.at(address, 146, 'FRHP');
  verify(head.data, 142, 'a heap');
  const [largest, hugeTree] = [head.skip(6).uint(4), head.skip(8).uint(8)];
  const [width, firstSize, directSize, bits] = [head.skip(80).uint(2), head.uint(8), head.uint(8), head.uint(2)];
  const [root, rootRows] = [head.skip(2).uint(8), head.uint(2)];
  if (width === 0 || firstSize === 0) throw damaged('an impossible heap');
  const offsetBytes = Math.ceil(bits / 8);
  const lengthBytes = Math.min(Math.ceil(Math.log2(directSize) / 8), bytesFor(largest));

  /** Follows the doubling table of an indirect block down to the file address of a heap offset. */
  const locate = async (block: number, offset: number): Promise<number> => {
    const row = offset < width * firstSize ? 0 : Math.floor(Math.log2(offset / (width * firstSize))) + 1;
    const size = firstSize * 2 ** Math.max(row - 1, 0);
    const within = offset - (row === 0 ? 0 : width * size);
    const entry = row * width + Math.floor(within / size);
    const child = (await file.at(block + 13 + offsetBytes + 8 * entry, 8)).uint(8);
    return size <= directSize || row === 0 ? child + (within % size) : locate(child, within % size);
  };

  return async (id) => {
    const cursor = new Cursor(id);
    const kind = (cursor.uint(1) >> 4) & 3;
    if (kind === 2) return cursor.bytes((id[0] & 15) + 1);
    if (kind === 1) {
      const key = cursor.uint(Math.min(8, cursor.remaining));
      for (const record of await treeRecords(file, hugeTree)) {
        const [at, length] = [record.uint(8), record.uint(8)];
        if (record.uint(8) === key) return (await file.at(at, length)).data;
      }
      throw damaged('a lost heap object');
    }
    const [offset, length] = [cursor.uint(offsetBytes), cursor.uint(lengthBytes)];
    return (await file.at(rootRows === 0 ? root + offset : await locate(root, offset), length)).data;
  };
}

/** The variable-length values of one file: strings, and the lists that tie variables to their dimensions. */
export class GlobalHeap {
  private readonly collections = new Map<number, Promise<Map<number, Uint8Array>>>();

  constructor(private readonly file: Hdf5File) {}

  /** Reads a 16-byte reference at the cursor and returns what it refers to. */
  async follow(cursor: Cursor): Promise<Uint8Array> {
    const [length, address, index] = [cursor.uint(4), cursor.uint(8), cursor.uint(4)];
    if (length === 0) return new Uint8Array(0);
    if (!this.collections.has(address)) this.collections.set(address, this.collection(address));
    const found = (await this.collections.get(address)!).get(index);
    if (!found) throw damaged('a lost heap object');
    return found;
  }

  private async collection(address: number): Promise<Map<number, Uint8Array>> {
    const size = (await this.file.at(address, 16, 'GCOL')).skip(4).uint(8);
    const cursor = (await this.file.at(address, size)).skip(16);
    const objects = new Map<number, Uint8Array>();
    while (cursor.remaining >= 16) {
      const [index, length] = [cursor.uint(2), cursor.skip(6).uint(8)];
      if (index === 0) break;
      objects.set(index, cursor.bytes(Math.ceil(length / 8) * 8).subarray(0, length));
    }
    return objects;
  }
}
