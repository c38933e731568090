/** Node's ways to compress and decompress. */
import { createRequire } from 'node:module';
import { constants, createInflate, deflateSync, inflateSync, type ZlibOptions } from 'node:zlib';
import { type Deflate, encodeChunk, FILL_BITS } from '../../netcdf/chunk-codec.js';
import type { Decompressors } from '../../netcdf/decode.js';
import { widenInWorkspace } from '../../netcdf/simd/doubles.js';
import { workspace } from '../../netcdf/simd/loops.js';
import { JOINING_BYTES, joinInWorkspace } from '../../netcdf/simd/join.js';
import { deflateFloats } from '../../netcdf/zlib/deflate.js';

/** What Node's streams keep for older packages. Without it, inflating is only slower. */
interface Engine {
  _outBuffer?: Buffer;
  _processChunk?(bytes: Uint8Array, flush: number): Uint8Array;
}

/** Into the thread's work space, again and again: touching fresh memory for each chunk costs as much as inflating it. */
function inflate(bytes: Uint8Array, limit: number): Uint8Array {
  // An output chunk as large as the result spares zlib from joining pieces.
  const options = { maxOutputLength: limit, chunkSize: Math.max(limit, 64) };
  const engine = createInflate(options) as Engine;
  if (!engine._processChunk) return inflateSync(bytes, options);
  const space = workspace(options.chunkSize + JOINING_BYTES);
  if (space && space.bytes.buffer !== bytes.buffer) {
    engine._outBuffer = Buffer.from(space.bytes.buffer, JOINING_BYTES, options.chunkSize);
  }
  return engine._processChunk(bytes, constants.Z_FINISH);
}

let fzstd: typeof import('fzstd') | undefined;

/** Tasks do not wait, so the library is required on first use, and not imported. */
function zstd(bytes: Uint8Array): Uint8Array {
  fzstd ??= createRequire(import.meta.url)('fzstd') as typeof import('fzstd');
  return fzstd.decompress(bytes);
}

export const decompressors: Decompressors = { deflate: inflate, zstd, join: joinInWorkspace, widen: widenInWorkspace };

/** Level 1 looks for runs only, which is what shuffled floats mostly offer. */
const optionsFor = (bytes: Uint8Array, level: number): ZlibOptions => ({
  level,
  strategy: level === 1 ? constants.Z_RLE : constants.Z_DEFAULT_STRATEGY,
  chunkSize: bytes.length + 1024,
});

/** zlib's buffer is larger than its result, and may be a part of Node's shared pool, so the result is copied. */
const deflate: Deflate = (bytes, level) => new Uint8Array(deflateSync(bytes, optionsFor(bytes, level)));

/** As a `ChunkEncoder`. Floats at level 1, which is nearly all output, take the project's own encoder. */
export function encode(values: Float32Array | Float64Array, level: number): Uint8Array {
  if (values instanceof Float64Array) return encodeChunk(values, level, deflate);
  const fast = level === 1 ? deflateFloats(values, FILL_BITS) : undefined;
  return fast ?? encodeChunk(values, level, deflate);
}
