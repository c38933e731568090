/** Turns a horizontal field into the bytes of one stored chunk. */

/** CORDEX's `_FillValue`. */
export const FILL_VALUE = 1e20;

export type Deflate = (bytes: Uint8Array, level: number) => Uint8Array;
export type ChunkEncoder = (values: Float32Array | Float64Array, level: number) => Promise<Uint8Array>;

const FILL_BITS = new Int32Array(Float32Array.of(FILL_VALUE).buffer)[0];
const EXPONENT = 0x7f800000;

/** A float32 that is not finite becomes the fill value. Level 0 stores the values unshuffled. */
export function encodeChunk(values: Float32Array | Float64Array, level: number, deflate: Deflate): Uint8Array {
  const count = values.length;
  if (values instanceof Float64Array) {
    const source = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    if (level === 0) return source;
    const planes = new Uint8Array(source.length);
    for (let n = 0; n < source.length; n++) planes[(n & 7) * count + (n >> 3)] = source[n];
    return deflate(planes, level);
  }
  const words = new Int32Array(values.buffer, values.byteOffset, count);
  if (level === 0) {
    // Fresh memory is slow to touch, so a plane with nothing missing is not copied.
    let first = 0;
    while (first < count && (words[first] & EXPONENT) !== EXPONENT) first++;
    const filled = first < count ? words.slice() : words;
    for (let n = first; n < count; n++) if ((words[n] & EXPONENT) === EXPONENT) filled[n] = FILL_BITS;
    return new Uint8Array(filled.buffer, filled.byteOffset, filled.byteLength);
  }
  const planes = new Uint8Array(4 * count);
  for (let n = 0; n < count; n++) {
    const word = (words[n] & EXPONENT) === EXPONENT ? FILL_BITS : words[n];
    planes[n] = word;
    planes[n + count] = word >> 8;
    planes[n + 2 * count] = word >> 16;
    planes[n + 3 * count] = word >> 24;
  }
  return deflate(planes, level);
}

export const portableEncoder: ChunkEncoder = async (values, level) => {
  const { zlibSync } = await import('fflate');
  return encodeChunk(values, level, (bytes) => zlibSync(bytes, { level: level as 1 }));
};
