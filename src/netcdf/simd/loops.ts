/** The functions of loops.wat, with the memory that they work in. */
import { BINARY } from './binary.js';

/** `from`, `end`, `to`, `counts` and `codes` are addresses. */
export interface Loops {
  /** Parts float32 values into four byte planes, `stride` apart. One that is not finite gets the bits `fill`. */
  shuffle(from: number, count: number, to: number, stride: number, fill: number): void;
  /** Takes floats into the results at `to`, which extent.ts describes. With `swapped`, they are big-endian. */
  widenExtent(from: number, count: number, swapped: number, to: number): void;
  /** Widens float32 or int32 words to float64. The `fill`, and magnitudes from `HUGE` up, become NaN. */
  toDoubles(from: number, count: number, swapped: number, floats: number, fill: number, to: number): void;
  /** Joins four byte planes, `stride` apart, into words. */
  unshuffle(from: number, count: number, to: number, stride: number): void;
  /** Continues the checksum of a zlib stream. */
  adler32(from: number, count: number, before: number): number;
  /** Writes 16-bit tokens, and returns their end. A token is a byte, or 256 + n for n more of the byte before. */
  tokenize(from: number, end: number, to: number): number;
  /** Adds to a 32-bit count for each kind of token. */
  countTokens(from: number, end: number, counts: number): void;
  /** Among some bytes that lie `step` apart. It needs 1 KiB at `counts`. */
  countEqualPairs(from: number, step: number, samples: number, counts: number): number;
  /**
   * Writes the codes of an even number of tokens, after the `bits` that the byte at `to` holds. The table has a word for
   * each kind of token: its code, above six bits of length.
   */
  putTokens(from: number, end: number, codes: number, to: number, bits: number): void;
}

export interface Workspace {
  readonly loops: Loops;
  readonly bytes: Uint8Array;
}

const PAGE_BYTES = 2 ** 16;
/** The loops read and write a little past their ends. */
const SLACK_BYTES = 1024;
/** Addresses stay positive as 32-bit integers. */
const MOST_BYTES = 2 ** 31;

let compiled: WebAssembly.Module | undefined;
let current: Workspace | undefined;
let refused = false;

/**
 * The thread's one work space, with at least `size` bytes. Undefined where WebAssembly cannot run, as under a limit on
 * virtual memory. A larger one replaces it: growing would detach its buffer, which slows every typed array in V8.
 */
export function workspace(size: number): Workspace | undefined {
  const needed = size + SLACK_BYTES;
  if (current && current.bytes.length >= needed) return current;
  if (refused || needed > MOST_BYTES / 2) return undefined;
  try {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(BINARY), (letter) => letter.charCodeAt(0)));
    // Pages cost nothing until they are touched.
    const memory = new WebAssembly.Memory({ initial: Math.ceil(Math.max(2 * needed, 2 ** 24) / PAGE_BYTES) });
    const { exports } = new WebAssembly.Instance(compiled, { host: { memory } });
    current = { loops: exports as unknown as Loops, bytes: new Uint8Array(memory.buffer) };
    return current;
  } catch {
    refused = true;
    return undefined;
  }
}
