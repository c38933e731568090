/** From the stored bytes of a chunk, or of a part of a contiguous array, to values. */
import { messageOf } from '../errors.js';
import { GETTERS, TYPE_SIZES } from './cursor.js';
import { HUGE, product, type Target } from './dataset.js';
import { type Block, type Encoding, type Filter, forEachRow, isPlainFloat, unpack } from './transfer.js';

/** The result need last only until the next call. */
export interface Decompressors {
  /** Inflates a zlib stream into at most `limit` bytes, and throws if its checksum fails. */
  readonly deflate?: (bytes: Uint8Array, limit: number) => Uint8Array;
  readonly zstd?: (bytes: Uint8Array) => Uint8Array;
  /** A faster way from four byte planes to words, which may decline. */
  readonly join?: (planes: Uint8Array, words: Int32Array) => RowMover | undefined;
  /** The same from words that are not shuffled to float64. */
  readonly widen?: (stored: Uint8Array, encoding: Encoding, values: Float64Array) => RowMover | undefined;
}

/** Moves `length` values from the index `source` of the stored array to the index `to` of the target. */
export type RowMover = (source: number, to: number, length: number) => void;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function unshuffle(bytes: Uint8Array, size: number): Uint8Array {
  const count = Math.floor(bytes.length / size);
  const result = new Uint8Array(bytes);
  for (let byte = 0; byte < size; byte++) {
    for (let n = 0; n < count; n++) result[n * size + byte] = bytes[byte * count + n];
  }
  return result;
}

function checkFletcher32(bytes: Uint8Array): Uint8Array {
  const data = bytes.subarray(0, bytes.length - 4);
  let [low, high] = [0, 0];
  for (let n = 0; n < data.length; n += 2) {
    low = (low + (data[n] << 8) + (n + 1 < data.length ? data[n + 1] : 0)) % 65535;
    high = (high + low) % 65535;
  }
  const stored = new DataView(bytes.buffer, bytes.byteOffset + data.length, 4);
  if (stored.getUint16(0, true) % 65535 !== low || stored.getUint16(2, true) % 65535 !== high) {
    throw new Error('its checksum does not match');
  }
  return data;
}

/** The size that a Zstandard frame declares (RFC 8878, 3.1.1.1), which the library would allocate unseen. */
function declaredSize(frame: Uint8Array): number | undefined {
  const flags = frame[4];
  const singleSegment = (flags >> 5) & 1;
  const width = [singleSegment, 2, 4, 8][flags >> 6];
  if (width === 0) return undefined;
  const start = 6 - singleSegment + [0, 1, 2, 4][flags & 3];
  return (
    frame.subarray(start, start + width).reduceRight((size, byte) => 256 * size + byte, 0) + (width === 2 ? 256 : 0)
  );
}

function undo(filter: Filter, bytes: Uint8Array, block: Block, decompressors: Decompressors): Uint8Array {
  // A checksum may lie within what was compressed.
  const limit = product(block.shape) * block.elementSize + 4;
  if (filter === 'shuffle') return unshuffle(bytes, block.elementSize);
  if (filter === 'fletcher32') return checkFletcher32(bytes);
  if (filter === 'deflate') return decompressors.deflate!(bytes, limit);
  if ((declaredSize(bytes) ?? 0) > limit) throw new Error('it is longer than its shape');
  return decompressors.zstd!(bytes);
}

function planeJoiner(planes: Uint8Array, words: Int32Array): RowMover {
  const plane = planes.length >> 2;
  return (source, to, length) => {
    for (let n = source, end = source + length; n < end; n++, to++) {
      words[to] = planes[n] | (planes[n + plane] << 8) | (planes[n + 2 * plane] << 16) | (planes[n + 3 * plane] << 24);
    }
  };
}

/** Words in this machine's byte order, on their way to a target that needs them screened or widened. */
const STAGE_WORDS = 4096;
const stagedWords = new Int32Array(STAGE_WORDS);
const stagedFloats = new Float32Array(stagedWords.buffer);

function stageWords(stored: DataView, source: number, length: number, littleEndian: boolean): void {
  if (littleEndian) for (let n = 0; n < length; n++) stagedWords[n] = stored.getInt32(4 * (source + n), true);
  else for (let n = 0; n < length; n++) stagedWords[n] = stored.getInt32(4 * (source + n), false);
}

function placeFloats(values: Target['values'], to: number, length: number, fill: number): void {
  for (let n = 0; n < length; n++) {
    const value = stagedFloats[n];
    // As `fits ? value : NaN`, V8 would put each value on the heap, which takes three times as long.
    if (Math.abs(value) < HUGE && value !== fill) values[to + n] = value;
    else values[to + n] = NaN;
  }
}

function placeIntegers(values: Target['values'], to: number, length: number, fill: number): void {
  for (let n = 0; n < length; n++) {
    if (stagedWords[n] === fill) values[to + n] = NaN;
    else values[to + n] = stagedWords[n];
  }
}

/** Unpacked float32 and int32 are all that WRF writes, so they have loops of their own. */
function isPlainWord({ type, scale, offset, fills }: Encoding): boolean {
  return (type === 'float32' || type === 'int32') && scale === 1 && offset === 0 && fills.length <= 1;
}

/** `joiner` is given if the words are shuffled. */
function wordMover(
  stored: DataView,
  encoding: Encoding,
  values: Target['values'],
  joiner?: (words: Int32Array) => RowMover,
): RowMover {
  if (joiner && values instanceof Float32Array && isPlainFloat(encoding) && encoding.fills.length === 0) {
    return joiner(new Int32Array(values.buffer, values.byteOffset, values.length));
  }
  const join = joiner?.(stagedWords);
  const place = encoding.type === 'float32' ? placeFloats : placeIntegers;
  const fill = encoding.fills[0] ?? NaN;
  return (source, to, length) => {
    for (let done = 0; done < length; done += STAGE_WORDS) {
      const count = Math.min(STAGE_WORDS, length - done);
      if (join) join(source + done, 0, count);
      else stageWords(stored, source + done, count, encoding.littleEndian);
      place(values, to + done, count, fill);
    }
  };
}

function numberMover(stored: DataView, encoding: Encoding, values: Target['values']): RowMover {
  const get = GETTERS[encoding.type];
  const step = TYPE_SIZES[encoding.type];
  return (source, to, length) => {
    for (let n = 0; n < length; n++) {
      values[to + n] = unpack(get(stored, (source + n) * step, encoding.littleEndian), encoding);
    }
  };
}

function textMover(stored: Uint8Array, size: number, values: Target['values']): RowMover {
  return (source, to, length) => values.set(stored.subarray(source * size, (source + length) * size), to * size);
}

/**
 * Undoes a block's filters and puts the wanted values in the target. Values from `HUGE` up may stay as they are in a
 * float32 target, where the kernels screen them.
 */
export function decodeBlock(stored: Uint8Array, block: Block, target: Target, decompressors: Decompressors): void {
  const { encoding, elementSize, filters, shape, box } = block;
  const size = product(shape) * elementSize;
  const inWords = encoding !== undefined && isPlainWord(encoding);
  // Only the wanted words are then taken out of their byte planes.
  const shuffled = inWords && encoding.littleEndian && filters[0] === 'shuffle';
  let bytes = stored;
  try {
    for (const filter of filters.slice(Number(shuffled)).reverse()) bytes = undo(filter, bytes, block, decompressors);
    if (bytes.length !== size) throw new Error(`it holds ${bytes.length} bytes, not ${size}`);
  } catch (error) {
    throw new Error(`a chunk is corrupt (${messageOf(error)})`, { cause: error });
  }
  const joiner = (words: Int32Array): RowMover => decompressors.join?.(bytes, words) ?? planeJoiner(bytes, words);
  const { values } = target;
  let move: RowMover | undefined;
  if (inWords && !shuffled && values instanceof Float64Array) move = decompressors.widen?.(bytes, encoding, values);
  if (inWords) move ??= wordMover(viewOf(bytes), encoding, values, shuffled ? joiner : undefined);
  else if (encoding) move = numberMover(viewOf(bytes), encoding, values);
  else move = textMover(bytes, elementSize, values);
  forEachRow(box.count, { shape, start: box.start }, target, move);
}
