/** Small steps on the output's file system. Each names its file when it fails, and none holds a descriptor. */
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  openSync,
  renameSync,
  writeSync,
  writevSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { CordexError } from '../errors.js';
import { causeOf } from '../node/files.js';
import { readFully } from '../node/threads/tasks.js';

export const COPY_BYTES: number = 2 ** 24;

/** Windows refuses a rename while another program, such as a virus scanner, has either file open. */
const BUSY = { codes: ['EPERM', 'EACCES', 'EBUSY'], pauses: [10, 20, 50, 100, 200, 500, 1000, 2000, 2000, 4000] };

/** Node reports most failures of a recursive `mkdir` as ENOENT. The nearest folder that exists knows better. */
function trueCause(error: unknown): unknown {
  const { code, syscall, path } = error as NodeJS.ErrnoException;
  if (code !== 'ENOENT' || syscall !== 'mkdir' || path === undefined) return error;
  let folder = resolve(path);
  while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  try {
    accessSync(folder, constants.W_OK);
    return error;
  } catch (refusal) {
    return refusal;
  }
}

function writeError(path: string, error: unknown): CordexError {
  if (error instanceof CordexError) return error;
  return new CordexError('output', `Cannot write ${path}: ${causeOf(trueCause(error))}.`, { cause: error });
}

export function onDisk<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw writeError(path, error);
  }
}

/** Gives a file its name, in one step. On Windows it waits up to ten seconds for other programs to let go. */
export function rename(from: string, to: string): void {
  for (const pause of process.platform === 'win32' ? BUSY.pauses : []) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (!BUSY.codes.includes((error as NodeJS.ErrnoException).code ?? '')) throw writeError(to, error);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  onDisk(to, () => renameSync(from, to));
}

export function withFile<T>(path: string, flags: string | number, work: (fd: number) => T): T {
  return onDisk(path, () => {
    const fd = openSync(path, flags);
    try {
      return work(fd);
    } finally {
      closeSync(fd);
    }
  });
}

/** From `position`, or else from where the descriptor stands. */
export function writeParts(fd: number, parts: readonly Uint8Array[], position?: number): void {
  let written = parts.length > 1 ? writevSync(fd, parts, position) : 0;
  let start = 0;
  // After a short write, the next one says why.
  for (const part of parts) {
    while (written < start + part.length) {
      const done = written - start;
      written += writeSync(fd, part, done, part.length - done, position === undefined ? null : position + written);
    }
    start += part.length;
  }
}

/** Creates the file if need be, and keeps the rest of it. */
export function writeAt(path: string, position: number, parts: readonly Uint8Array[]): void {
  withFile(path, constants.O_WRONLY | constants.O_CREAT, (fd) => writeParts(fd, parts, position));
}

export function readBytes(path: string, position: number, length: number): Uint8Array {
  const bytes = Buffer.allocUnsafe(length);
  try {
    withFile(path, 'r', (fd) => readFully(fd, bytes, 0, length, position));
  } catch (error) {
    const { cause } = error as Error;
    throw new CordexError('output', `Cannot read ${path}: ${causeOf(cause)}.`, { cause });
  }
  return bytes;
}

/** Block by block. Signals and the lock's timer get their turn in between. */
export async function copyBytes(
  from: string,
  start: number,
  length: number,
  to: string,
  target: number,
): Promise<void> {
  for (let done = 0; done < length; done += COPY_BYTES) {
    if (done > 0) await setImmediate();
    writeAt(to, target + done, [readBytes(from, start + done, Math.min(COPY_BYTES, length - done))]);
  }
}

/** Writes a file's tail at `end` in Node's own threads, so that several files can grow at once, and then its head. */
export async function writeAround(
  path: string,
  head: Uint8Array,
  tail: readonly Uint8Array[],
  end: number,
): Promise<void> {
  try {
    const file = await open(path, 'r+');
    try {
      const { bytesWritten } = await file.writev(tail, end);
      if (bytesWritten < tail.reduce((sum, part) => sum + part.length, 0)) writeParts(file.fd, tail, end);
      writeParts(file.fd, [head], 0);
    } finally {
      await file.close();
    }
  } catch (error) {
    throw writeError(path, error);
  }
}

/** Returns once a file, or the entries of a folder, are on the disk. Windows cannot do so for a folder. */
export function flush(path: string, isFolder: boolean = false): void {
  if (!isFolder || process.platform !== 'win32') withFile(path, isFolder ? 'r' : 'r+', fsyncSync);
}
