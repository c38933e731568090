/** A file on disk as a source of bytes. */
import { fstatSync, type Stats, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type Box, denseTarget, product } from '../netcdf/dataset.js';
import { type ByteSource, checkRange } from '../netcdf/source.js';
import { forEachRow, type Transfer } from '../netcdf/transfer.js';
import type { Profile } from '../profile.js';
import type { Stamp } from '../wrf/files/scan.js';
import { withDescriptor } from './descriptors.js';
import type { Crew } from '../workers.js';
import { nodeWorkers } from './threads/pool.js';
import { FILE_WORK, type TaskOutcome, perform, readFully, type Task } from './threads/tasks.js';

/** Below this, a message to a thread costs more than it saves. */
const SMALL_BYTES = 2 ** 17;
/** From this on, as for a chunk of a 3-D field, a task waits for whichever thread is free first. */
const LONG_BYTES = 2 ** 21;

const crews = new Map<boolean, Crew<Task, TaskOutcome>>();

/** On another thread, if there is one and so many bytes are worth it. */
export async function fileWork(task: Task, bytes: number): Promise<TaskOutcome> {
  const workers = nodeWorkers();
  if (bytes < SMALL_BYTES || workers.count === 1) return perform(task);
  const isLong = bytes >= LONG_BYTES;
  if (!crews.has(isLong)) crews.set(isLong, workers.open({ ...FILE_WORK, isLong }, undefined));
  return crews.get(isLong)!.run(task);
}

async function carryOut(fd: number, transfer: Transfer, bytes: number): Promise<TaskOutcome> {
  const { target, ...rest } = transfer;
  const task = { kind: 'transfer', fd, transfer } as const;
  if (target.values.buffer instanceof SharedArrayBuffer) return fileWork(task, bytes);
  // Values for other memory are copied three times, which only inflating them elsewhere makes up for.
  if (!rest.block?.encoding || rest.block.filters.length === 0 || nodeWorkers().count === 1) return perform(task);
  const outcome = await fileWork({ kind: 'fetch', fd, transfer: rest, like: target.values.slice(0, 0) }, bytes);
  const values = outcome.result!;
  const { count } = rest.block.box;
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
