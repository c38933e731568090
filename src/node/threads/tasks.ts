/** The work that is worth moving off the main thread. Small tasks run on it, through the same functions. */
import { readSync } from 'node:fs';
import { denseTarget, product, type Target } from '../../netcdf/dataset.js';
import { decodeBlock } from '../../netcdf/decode.js';
import { targetBytes, type Transfer } from '../../netcdf/transfer.js';
import type { Tool } from '../../workers.js';
import { decompressors, encode } from './codecs.js';

export type Task =
  | { readonly kind: 'transfer'; readonly fd: number; readonly transfer: Transfer }
  /** For a target that is not shared memory: the block's box comes back as an array of the same kind as `like`. */
  | {
      readonly kind: 'fetch';
      readonly fd: number;
      readonly transfer: Omit<Transfer, 'target'>;
      readonly like: Target['values'];
    }
  | {
      readonly kind: 'encode';
      readonly values: Float32Array | Float64Array;
      readonly level: number;
    };

export interface TaskOutcome {
  readonly result?: Target['values'];
  /** Milliseconds in the file system, and in coding. */
  readonly reading: number;
  readonly coding: number;
}

export function readFully(fd: number, bytes: Uint8Array, start: number, length: number, position: number): void {
  for (let done = 0; done < length;) {
    const count = readSync(fd, bytes, start + done, length - done, position + done);
    if (count === 0) throw new Error(`the file is cut: it ends before byte ${position + length}`);
    done += count;
  }
}

let scratch = new Uint8Array(0);

function transfer(fd: number, { offsets, runBytes, target, block }: Transfer): TaskOutcome {
  const start = performance.now();
  const length = offsets.length * runBytes;
  if (block && scratch.length < length) scratch = new Uint8Array(Math.ceil(1.25 * length));
  const bytes = block ? scratch.subarray(0, length) : targetBytes(target);
  offsets.forEach((offset, n) => readFully(fd, bytes, n * runBytes, runBytes, offset));
  const read = performance.now();
  if (block) decodeBlock(bytes, block, target, decompressors);
  return { reading: read - start, coding: performance.now() - read };
}

export function perform(task: Task): TaskOutcome {
  if (task.kind === 'transfer') return transfer(task.fd, task.transfer);
  if (task.kind === 'fetch') {
    const { count } = task.transfer.block!.box;
    const result = new (task.like.constructor as new (length: number) => Target['values'])(product(count));
    return { ...transfer(task.fd, { ...task.transfer, target: denseTarget(result, count) }), result };
  }
  const start = performance.now();
  const result = encode(task.values, task.level);
  return { result, reading: 0, coding: performance.now() - start };
}

export const FILE_WORK: Tool<undefined, Task, TaskOutcome> = { name: 'files', open: () => perform };
