/** HDF5's two kinds of B-tree. */
import { Cursor } from '../cursor.js';
import { damaged, type Hdf5File, isUndefined, verify } from './file.js';

export interface TreeEntry {
  readonly key: Uint8Array;
  readonly address: number;
}

/** Guards a walk against a damaged file whose pointers lead to one node twice. */
function firstVisit(): (address: number) => void {
  const seen = new Set<number>();
  return (address) => {
    if (seen.has(address)) throw damaged('a B-tree that loops');
    seen.add(address);
  };
}

/** The leaf entries of a version 1 tree. `enter` may leave out a subtree, given the keys on its two sides. */
export async function treeEntries(
  file: Hdf5File,
  root: number,
  keySize: number,
  enter: (first: Uint8Array, next: Uint8Array) => boolean = () => true,
): Promise<TreeEntry[]> {
  const entries: TreeEntry[] = [];
  const visit = firstVisit();
  const walk = async (address: number): Promise<void> => {
    visit(address);
    const head = (await file.at(address, 8, 'TREE')).skip(1);
    const [level, count] = [head.uint(1), head.uint(2)];
    const node = await file.at(address + 24, count * (keySize + 8) + keySize);
    let key = node.bytes(keySize);
    for (let n = 0; n < count; n++) {
      const [child, next] = [node.uint(8), node.bytes(keySize)];
      if (level === 0) entries.push({ key, address: child });
      else if (enter(key, next)) await walk(child);
      key = next;
    }
  };
  if (!isUndefined(root)) await walk(root);
  return entries;
}

/** The bytes that an unsigned integer up to `most` is stored in. */
export const bytesFor = (most: number): number => Math.floor(Math.log2(Math.max(most, 1)) / 8) + 1;

/** Every record of a version 2 tree. */
export async function treeRecords(file: Hdf5File, address: number): Promise<Cursor[]> {
  const head = await file.at(address, 38, 'BTHD');
  verify(head.data, 34, 'a B-tree');
  const [nodeSize, recordSize, depth] = [head.skip(2).uint(4), head.uint(2), head.uint(2)];
  const [root, rootCount] = [head.skip(2).uint(8), head.uint(2)];
  if (recordSize === 0 || depth > 16) throw damaged('an impossible B-tree');

  // A pointer to a child holds its address, its record count and, above the lowest inner level, its subtree's count.
  let most = Math.floor((nodeSize - 10) / recordSize);
  const countBytes = bytesFor(most);
  const totalBytes = [0];
  for (let level = 1; level <= depth; level++) {
    const pointer = 8 + countBytes + totalBytes[level - 1];
    const records = Math.floor((nodeSize - 10 - pointer) / (recordSize + pointer));
    most = (records + 1) * most + records;
    totalBytes.push(bytesFor(most));
  }

  const records: Cursor[] = [];
  const visit = firstVisit();
  const walk = async (at: number, count: number, level: number): Promise<void> => {
    visit(at);
    const node = (await file.upTo(at, nodeSize, level > 0 ? 'BTIN' : 'BTLF')).skip(2);
    for (let n = 0; n < count; n++) records.push(new Cursor(node.bytes(recordSize)));
    for (let n = 0; level > 0 && n <= count; n++) {
      await walk(node.uint(8), node.uint(countBytes), level - 1);
      node.skip(totalBytes[level - 1]);
    }
    verify(node.data, node.position, 'a B-tree');
  };
  if (rootCount > 0) await walk(root, rootCount, depth);
  return records;
}
