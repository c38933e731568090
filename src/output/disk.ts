/** Small steps on the output's file system. Each names its file when it fails, and none holds a descriptor. */
import { closeSync, fsyncSync, openSync, writeSync } from 'node:fs';
import { CordexError } from '../errors.js';
import { causeOf } from '../node/files.js';

export function onDisk<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof CordexError) throw error;
    throw new CordexError('output', `Cannot write ${path}: ${causeOf(error)}.`, { cause: error });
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

/** Returns once a file, or the entries of a folder, are on the disk. Windows cannot do so for a folder. */
export function flush(path: string, isFolder: boolean = false): void {
  if (!isFolder || process.platform !== 'win32') withFile(path, isFolder ? 'r' : 'r+', fsyncSync);
}
