/**
 * Reads what archive runs with state of format 2 may have left: chunks of several planes, and in parts, planes as
 * bundles. A bundle is a zero, with which no zlib stream starts, then the length and the Adler-32 of four pieces, and
 * then the pieces: deflate blocks that are not final, for each byte of the floats.
 */
import { deflateSync, inflateRawSync, inflateSync } from 'node:zlib';

const BUNDLE_HEAD_BYTES = 1 + 4 * 8;
const EMPTY_FINAL_BLOCK = Uint8Array.of(0x03, 0x00);

/** A part's plane as a file stores it. */
export function asChunk(plane: Uint8Array, level: number): Uint8Array {
  if (level === 0 || plane[0] !== 0) return plane;
  return deflateSync(inflateRawSync(Buffer.concat([plane.subarray(BUNDLE_HEAD_BYTES), EMPTY_FINAL_BLOCK])), { level });
}

/** The floats of a chunk, with the fill value where they are missing. */
export function decodeChunk(chunk: Uint8Array, level: number): Float32Array {
  if (level === 0) return new Float32Array(new Uint8Array(chunk).buffer);
  const shuffled = inflateSync(chunk);
  const count = shuffled.length / 4;
  const bytes = new Uint8Array(shuffled.length);
  for (let n = 0; n < bytes.length; n++) bytes[n] = shuffled[(n & 3) * count + (n >> 2)];
  return new Float32Array(bytes.buffer);
}
