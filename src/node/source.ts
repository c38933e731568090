/** A file on disk as a source of bytes. */
import { fstatSync, read, type Stats, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { isDeepStrictEqual, promisify } from 'node:util';
import { allFinished } from '../errors.js';
import { type Box, denseTarget, product } from '../netcdf/dataset.js';
import { type ByteSource, checkRange } from '../netcdf/source.js';
import { forEachRow, targetBytes, type Transfer } from '../netcdf/transfer.js';
import type { Profile } from '../profile.js';
import type { Stamp } from '../wrf/files/scan.js';
import { withDescriptor } from './descriptors.js';
import { inPool } from './threads/pool.js';
import { asShared } from './threads/shared-memory.js';
import { type Outcome, perform, readFully } from './threads/tasks.js';

/** Below this, a message to a thread costs more than it saves. */
export const SMALL_BYTES: number = 2 ** 17;

/** Runs this long are worth a turn in Node's own threads, where they overlap with the rest. */
const LONG_RUN_BYTES = 2 ** 18;

const readAsync = promisify(read);

/** In Node's own threads, which can fill any memory. */
async function readRuns(fd: number, { offsets, runBytes, target }: Transfer): Promise<Outcome> {
  const [start, bytes] = [performance.now(), targetBytes(target)];
  const reads = offsets.map(async (offset, n) => {
    const { bytesRead } = await readAsync(fd, bytes, n * runBytes, runBytes, offset);
    readFully(fd, bytes, n * runBytes + bytesRead, runBytes - bytesRead, offset + bytesRead);
  });
  await allFinished(reads);
  const from = Math.max(start, readsEnded);
  return { reading: (readsEnded = performance.now()) - from, coding: 0 };
}

/** So that reads which wait together are not timed twice. */
let readsEnded = 0;

async function carryOut(fd: number, transfer: Transfer, bytes: number): Promise<Outcome> {
  const { target, ...rest } = transfer;
  const here = (): Outcome => perform({ kind: 'transfer', fd, transfer });
  if (bytes < SMALL_BYTES) return here();
  // The CPU path's tiles are plainly shared. In the pool, their reads would wait behind the references of other tiles.
  if (!transfer.block && target.values.buffer instanceof SharedArrayBuffer) return readRuns(fd, transfer);
  const shared = asShared(target.values);
  if (shared) return inPool({ kind: 'transfer', fd, transfer: { ...rest, target: { ...target, values: shared } } });
  if (!transfer.block && transfer.runBytes >= LONG_RUN_BYTES) return readRuns(fd, transfer);
  // Fetched values are copied three times, which costs more than converting them here.
  if (!rest.block?.encoding || rest.block.filters.length === 0) return here();
  const outcome = await inPool({ kind: 'fetch', fd, transfer: rest, like: target.values.slice(0, 0) });
  const [values, { count }] = [outcome.result!, rest.block!.box];
  forEachRow(count, denseTarget(values, count), target, (from, to, length) =>
    target.values.set(values.subarray(from, from + length), to),
  );
  return outcome;
}

async function readWithHdf5(path: string, name: string, { start, count }: Box): Promise<ArrayLike<number | bigint>> {
  const { default: h5wasm } = await import('h5wasm/node');
  // Otherwise a corrupt chunk comes back as garbage.
  (await h5wasm.ready).activate_throwing_error_handler();
  const file = new h5wasm.File(resolve(path), 'r');
  try {
    const dataset = file.get(name) as InstanceType<typeof h5wasm.Dataset>;
    const values = count.length > 0 ? dataset.slice(start.map((first, d) => [first, first + count[d]])) : dataset.value;
    const list = (typeof values === 'object' ? values : [values]) as ArrayLike<number | bigint | string>;
    if (list.length !== product(count)) throw new Error(`${name} came back short`);
    if (typeof list[0] !== 'string') return list as ArrayLike<number | bigint>;
    const { size } = dataset.metadata;
    return new TextEncoder().encode(Array.from(list, (text) => String(text).padEnd(size, '\0')).join(''));
  } catch (error) {
    const [cause] =
      String((error as Error).message)
        .split('\n')
        .findLast((line) => line.includes('minor:'))
        ?.split('minor:')
        .slice(1) ?? [];
    throw new Error(`the HDF5 library cannot read it (${cause?.trim() ?? (error as Error).message})`, { cause: error });
  } finally {
    file.close();
  }
}

export const stampOf = ({ size, mtimeMs }: Stats): Stamp => ({ size, modified: Math.floor(mtimeMs) });

/** With a `stamp`, reading the file's structure fails once the file has changed. */
export function fileSource(path: string, profile: Profile, stamp?: Stamp): ByteSource {
  const { size, ino, birthtimeMs } = statSync(path);
  const identity = `${ino} ${birthtimeMs}`;
  return {
    name: path,
    size,
    read: (offset, length) =>
      withDescriptor(path, identity, (fd) => {
        checkRange(size, offset, length);
        const bytes = new Uint8Array(length);
        readFully(fd, bytes, 0, length, offset);
        if (stamp && !isDeepStrictEqual(stampOf(fstatSync(fd)), stamp))
          throw new Error('the file changed while it was read');
        return bytes;
      }),
    transfer: (transfer) =>
      withDescriptor(path, identity, async (fd) => {
        const { offsets, runBytes, block } = transfer;
        checkRange(size, offsets.at(-1) ?? 0, runBytes);
        const stored = offsets.length * runBytes;
        const decoded = block ? product(block.shape) * block.elementSize : 0;
        const { reading, coding } = await carryOut(fd, transfer, Math.max(stored, decoded));
        profile.add('read', reading, stored);
        profile.add('inflate', coding, decoded);
      }),
    readThroughLibrary: (name, box) => readWithHdf5(path, name, box),
  };
}
