/** Small steps on the output's file system. Each names its file when it fails, and none holds a descriptor. */
import { closeSync, fsyncSync, openSync, writeSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { CordexError } from '../errors.js';
import { causeOf } from '../node/files.js';

function writeError(path: string, error: unknown): CordexError {
  if (error instanceof CordexError) return error;
  return new CordexError('output', `Cannot write ${path}: ${causeOf(error)}.`, { cause: error });
}

export function onDisk<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw writeError(path, error);
  }
}

export function withFile<T>(path: string, flags: string, work: (fd: number) => T): T {
  return onDisk(path, () => {
    const fd = openSync(path, flags);
    try {
      return work(fd);
    } finally {
      closeSync(fd);
    }
  });
}

/** From where the descriptor stands. */
export function writeParts(fd: number, parts: readonly Uint8Array[]): void {
  for (const part of parts) {
    for (let done = 0; done < part.length;) done += writeSync(fd, part, done);
  }
}

/** In Node's own threads, so that several files can grow at once. */
export async function appendInBackground(path: string, parts: readonly Uint8Array[]): Promise<void> {
  try {
    const file = await open(path, 'a');
    try {
      const { bytesWritten } = await file.writev(parts);
      // After a short write, the next one says why.
      if (bytesWritten < parts.reduce((sum, part) => sum + part.length, 0))
        writeParts(file.fd, [Buffer.concat(parts).subarray(bytesWritten)]);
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
