/** What Node cannot do by itself to the drivers in its process, through Linux's C library. Without koffi it is not done. */
import { closeSync, fstatSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';

const STANDARD_ERROR = 2;
const CLOSE_ON_EXEC = 1;
/** Room for 8192 processors. */
const MASK_BYTES = 1024;
const THIS_THREAD = 0;

type Call = (...values: (number | string | Uint8Array)[]) => number;

interface Library {
  func(name: string, result: string, parameters: string[]): Call;
}

/** koffi's addon by itself loads in 2 ms, and through its package's scripts in 12. */
const ADDON = `@koromix/koffi-linux-${process.arch}/linux_${process.arch}/koffi.node`;

interface Koffi {
  load(name: string): Library;
}

let loaded: { readonly library?: Library } | undefined;

function load(): NonNullable<typeof loaded> {
  if (process.platform !== 'linux') return {};
  try {
    const koffi = createRequire(import.meta.url)(ADDON) as Koffi;
    return { library: koffi.load('libc.so.6') };
  } catch {
    return {};
  }
}

const libc = (): Library | undefined => (loaded ??= load()).library;

/**
 * Calls `work`, and adds to `heard` the lines that native code writes to standard error meanwhile, in place of showing
 * them. Only the synchronous part of `work` is covered, so nothing that the program itself prints is taken.
 */
export function overhear<T>(heard: string[], work: () => T): T {
  const c = process.env.WRF_CORDEX_DEBUG ? null : libc();
  if (!c) return work();
  const file = c.func('memfd_create', 'int', ['str', 'uint'])('wrf-cordex', CLOSE_ON_EXEC);
  if (file < 0) return work();
  const redirect = c.func('dup2', 'int', ['int', 'int']);
  const original = c.func('dup', 'int', ['int'])(STANDARD_ERROR);
  try {
    if (original >= 0) redirect(file, STANDARD_ERROR);
    return work();
  } finally {
    if (original >= 0) {
      redirect(original, STANDARD_ERROR);
      closeSync(original);
    }
    const text = Buffer.alloc(fstatSync(file).size);
    readSync(file, text, 0, text.length, 0);
    closeSync(file);
    heard.push(...text.toString().split('\n').filter(Boolean));
  }
}

/**
 * Calls `work` so that the threads that it starts stay on `count` processors. These follow the one that the process is
 * on now, so that processes side by side tend to get different ones.
 */
export function onProcessors<T>(count: number, work: () => T): T {
  const c = libc();
  if (!c) return work();
  const [getMask, setMask] = ['sched_getaffinity', 'sched_setaffinity'].map((name) =>
    c.func(name, 'int', ['int', 'size_t', 'void *']),
  );
  const given = new Uint8Array(MASK_BYTES);
  if (getMask(THIS_THREAD, MASK_BYTES, given) !== 0) return work();

  const current = Math.max(c.func('sched_getcpu', 'int', [])(), 0);
  const inTurn = Array.from({ length: 8 * MASK_BYTES }, (_, n) => (current + n) % (8 * MASK_BYTES));
  const allowed = inTurn.filter((processor) => given[processor >> 3] & (1 << (processor & 7)));
  const chosen = new Uint8Array(MASK_BYTES);
  for (const processor of allowed.slice(0, count)) chosen[processor >> 3] |= 1 << (processor & 7);
  setMask(THIS_THREAD, MASK_BYTES, chosen);
  try {
    return work();
  } finally {
    setMask(THIS_THREAD, MASK_BYTES, given);
  }
}
