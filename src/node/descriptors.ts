/** The input files that are open. They are few, however many a run has. */
import { closeSync, openSync } from 'node:fs';
import { ownRoom } from './threads/room.js';

const MOST_OPEN = 32;
/** A deleted file keeps its disk space for as long as it is open. */
const IDLE_MILLISECONDS = 1000;

const open = new Map<string, { readonly fd: number; users: number }>();
let timer: NodeJS.Timeout | undefined;

function closeIdle(keep: number): void {
  for (const [key, { fd, users }] of open) {
    if (open.size <= keep) return;
    if (users > 0) continue;
    closeSync(fd);
    open.delete(key);
  }
}

/** `identity` tells apart the files that have had this path. */
export async function withDescriptor<T>(
  path: string,
  identity: string,
  work: (fd: number) => T | Promise<T>,
): Promise<T> {
  const key = `${identity} ${path}`;
  if (!open.has(key)) closeIdle(Math.min(MOST_OPEN, ownRoom().files / 4) - 1);
  const entry = open.get(key) ?? { fd: openSync(path, 'r'), users: 0 };
  open.set(key, entry);
  entry.users++;
  try {
    return await work(entry.fd);
  } finally {
    entry.users--;
    timer ??= setTimeout(() => {
      timer = undefined;
      closeIdle(0);
    }, IDLE_MILLISECONDS).unref();
  }
}
