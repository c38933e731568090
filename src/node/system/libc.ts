/** What Node cannot do by itself to the drivers in its process, through Linux's C library. Without koffi it is not done. */
import { closeSync, fstatSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isMainThread } from 'node:worker_threads';

const STANDARD_ERROR = 2;
const CLOSE_ON_EXEC = 1;

type Call = (...values: (number | string)[]) => number;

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
 * them. Only the synchronous part of `work` is covered, so nothing that the program itself prints is taken. A worker
 * thread hears nothing, as standard error belongs to the whole process, and its main thread may be using it.
 */
export function overhear<T>(heard: string[], work: () => T): T {
  const c = process.env.WRF_CORDEX_DEBUG || !isMainThread ? null : libc();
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

/** Sets a variable, or unsets it, where native code reads it. A worker thread's `process.env` is only a copy. */
export function setVariable(name: string, value: string | undefined): void {
  if (value === undefined) delete process.env[name];
  else process.env[name] = value;
  if (isMainThread) return;
  if (value === undefined) libc()?.func('unsetenv', 'int', ['str'])(name);
  else libc()?.func('setenv', 'int', ['str', 'str', 'int'])(name, value, 1);
}
