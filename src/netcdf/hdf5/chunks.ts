/** Reads of a chunked dataset. */
import { allFinished } from '../../errors.js';
import { Cursor } from '../cursor.js';
import { type Box, product, type Target } from '../dataset.js';
import { type Encoding, type Filter, forEachRow } from '../transfer.js';
import { treeEntries } from './btree.js';
import { damaged, type Hdf5File } from './file.js';

export interface ChunkedLayout {
  readonly tree: number;
  readonly chunk: readonly number[];
  readonly filters: readonly Filter[];
  readonly elementSize: number;
  readonly encoding?: Encoding;
}

const FILTERS: Readonly<Record<number, Filter | undefined>> = { 1: 'deflate', 2: 'shuffle', 3: 'fletcher32' };

/** The filters of a pipeline message, or undefined if one of them is not known here. */
export function parseFilters(cursor: Cursor | undefined): Filter[] | undefined {
  if (!cursor) return [];
  const [version, count] = [cursor.uint(1), cursor.uint(1)];
  const filters: Filter[] = [];
  cursor.skip(version === 1 ? 6 : 0);
  while (filters.length < count) {
    const filter = FILTERS[cursor.uint(2)];
    if (!filter) return undefined;
    const nameLength = version === 1 ? cursor.uint(2) : 0;
    const values = cursor.skip(2).uint(2);
    cursor.skip(nameLength + 4 * (version === 1 ? values + (values % 2) : values));
    filters.push(filter);
  }
  return filters;
}

export function fillTarget(count: readonly number[], target: Target): void {
  if (target.values instanceof Uint8Array) return;
  forEachRow(count, target, target, (_, to, length) => target.values.fill(NaN, to, to + length));
}

export async function readChunked(file: Hdf5File, layout: ChunkedLayout, box: Box, target: Target): Promise<void> {
  const { chunk, elementSize, encoding } = layout;
  const leading = (key: Uint8Array): number => new Cursor(key).skip(8).uint(8);
  const entries = await treeEntries(
    file,
    layout.tree,
    16 + 8 * chunk.length,
    (first, next) => leading(first) < box.start[0] + box.count[0] && leading(next) + chunk[0] > box.start[0],
  );
  const found = new Set<string>();
  const transfers = entries.flatMap(({ key, address }) => {
    const cursor = new Cursor(key);
    const [runBytes, skipped] = [cursor.uint(4), cursor.uint(4)];
    const origin = chunk.map(() => cursor.uint(8));
    const first = origin.map((start, d) => Math.max(start, box.start[d]));
    const count = origin.map((start, d) => Math.min(start + chunk[d], box.start[d] + box.count[d]) - first[d]);
    if (count.some((size) => size <= 0)) return [];
    if (origin.some((start, d) => start % chunk[d] !== 0) || found.has(String(origin))) throw damaged('a stray chunk');
    found.add(String(origin));
    return {
      offsets: [address],
      runBytes,
      target: { ...target, start: first.map((index, d) => target.start[d] + index - box.start[d]) },
      block: {
        filters: layout.filters.filter((_, n) => !((skipped >> n) & 1)),
        shape: chunk,
        box: { start: first.map((index, d) => index - origin[d]), count },
        elementSize,
        encoding,
      },
    };
  });
  // A chunk that was never written is missing.
  const covered = transfers.reduce((sum, { block }) => sum + product(block.box.count), 0);
  if (covered < product(box.count)) fillTarget(box.count, target);
  await allFinished(transfers.map((transfer) => file.source.transfer(transfer)));
}
