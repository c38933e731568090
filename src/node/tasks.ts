/** The work that is worth moving off the main thread. Small tasks run on it, through the same functions. */
import { readSync } from 'node:fs';
import { constants, deflateSync, inflateSync } from 'node:zlib';
import { encodeChunk } from '../netcdf/chunk-codec.js';
import { denseTarget, product, type Target } from '../netcdf/dataset.js';
import { decodeBlock, targetBytes, type Transfer } from '../netcdf/transfer.js';

export type Task =
  | { readonly kind: 'transfer'; readonly fd: number; readonly transfer: Transfer }
  /** For a target that is not shared memory: the block's box comes back as an array of the same kind as `like`. */
  | {
      readonly kind: 'fetch';
      readonly fd: number;
      readonly transfer: Omit<Transfer, 'target'>;
      readonly like: Target['values'];
    }
  | { readonly kind: 'encode'; readonly values: Float32Array | Float64Array; readonly level: number };

export interface Outcome {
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

/** An output chunk as large as the result spares zlib from joining pieces. */
const inflate = (bytes: Uint8Array, limit: number): Uint8Array =>
  inflateSync(bytes, { maxOutputLength: limit, chunkSize: Math.max(limit, 64) });

/** Level 1 looks for runs only, which is what shuffled floats mostly offer. */
const deflate = (bytes: Uint8Array, level: number): Uint8Array =>
  deflateSync(bytes, {
    level,
    strategy: level === 1 ? constants.Z_RLE : constants.Z_DEFAULT_STRATEGY,
    chunkSize: bytes.length + 1024,
  });

function transfer(fd: number, { offsets, runBytes, target, block }: Transfer): Outcome {
  const start = performance.now();
  const length = offsets.length * runBytes;
  if (block && scratch.length < length) scratch = new Uint8Array(Math.ceil(1.25 * length));
  const bytes = block ? scratch.subarray(0, length) : targetBytes(target);
  offsets.forEach((offset, n) => readFully(fd, bytes, n * runBytes, runBytes, offset));
  const read = performance.now();
  if (block) decodeBlock(bytes, block, target, inflate);
  return { reading: read - start, coding: performance.now() - read };
}

export function perform(task: Task): Outcome {
  if (task.kind === 'transfer') return transfer(task.fd, task.transfer);
  if (task.kind === 'fetch') {
    const { count } = task.transfer.block!.box;
    const result = new (task.like.constructor as new (length: number) => Target['values'])(product(count));
    return { ...transfer(task.fd, { ...task.transfer, target: denseTarget(result, count) }), result };
  }
  const start = performance.now();
  const bytes = encodeChunk(task.values, task.level, deflate);
  // zlib's buffer is larger than its result, and may be a part of Node's shared pool.
  return { result: task.level > 0 ? new Uint8Array(bytes) : bytes, reading: 0, coding: performance.now() - start };
}
