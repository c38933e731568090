/** Turns a horizontal field into the bytes of one stored chunk. */
import { extentOf } from './simd/extent.js';

/** CORDEX's `_FillValue`. */
export const FILL_VALUE = 1e20;

export type Deflate = (bytes: Uint8Array, level: number) => Uint8Array;
export type ChunkEncoder = (values: Float32Array | Float64Array, level: number) => Promise<Uint8Array>;

export const FILL_BITS: number = new Int32Array(Float32Array.of(FILL_VALUE).buffer)[0];
const EXPONENT = 0x7f800000;

const orFill = (word: number): number => ((word & EXPONENT) === EXPONENT ? FILL_BITS : word);
const bytesOf = (values: ArrayBufferView): Uint8Array =>
  new Uint8Array(values.buffer, values.byteOffset, values.byteLength);

/** Fresh memory is slow to touch, so a plane with nothing missing is not copied. */
function filled(words: Int32Array): Int32Array {
  const { least, largest, hasNaN } = extentOf(new Float32Array(words.buffer, words.byteOffset, words.length));
  if (!hasNaN && least > -Infinity && largest < Infinity) return words;
  const copy = words.slice();
  for (let n = 0, end = copy.length; n < end; n++) copy[n] = orFill(copy[n]);
  return copy;
}

function shuffleFloats(words: Int32Array): Uint8Array {
  const count = words.length;
  const planes = new Uint8Array(4 * count);
  for (let n = 0; n < count; n++) {
    const word = orFill(words[n]);
    planes[n] = word;
    planes[n + count] = word >> 8;
    planes[n + 2 * count] = word >> 16;
    planes[n + 3 * count] = word >> 24;
  }
  return planes;
}

function shuffleDoubles(source: Uint8Array): Uint8Array {
  const count = source.length >> 3;
  const planes = new Uint8Array(source.length);
  for (let n = 0; n < source.length; n++) planes[(n & 7) * count + (n >> 3)] = source[n];
  return planes;
}

/** A float32 that is not finite becomes the fill value. Level 0 stores the values unshuffled. */
export function encodeChunk(values: Float32Array | Float64Array, level: number, deflate: Deflate): Uint8Array {
  if (values instanceof Float64Array) {
    return level === 0 ? bytesOf(values) : deflate(shuffleDoubles(bytesOf(values)), level);
  }
  const words = new Int32Array(values.buffer, values.byteOffset, values.length);
  return level === 0 ? bytesOf(filled(words)) : deflate(shuffleFloats(words), level);
}

export const portableEncoder: ChunkEncoder = async (values, level) => {
  const { zlibSync } = await import('fflate');
  return encodeChunk(values, level, (bytes) => zlibSync(bytes, { level: level as 1 }));
};
