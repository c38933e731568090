/** A transfer moves stored bytes into an array. It is plain data, so a worker thread can carry it out. */
import { GETTERS, TYPE_SIZES } from './cursor.js';
import { type Attributes, type Box, HUGE, numberAttribute, type NumberType, product, type Target } from './dataset.js';

export type Filter = 'deflate' | 'shuffle' | 'fletcher32';

export interface Encoding {
  readonly type: NumberType;
  readonly littleEndian: boolean;
  readonly scale: number;
  readonly offset: number;
  readonly fills: readonly number[];
}

/** The stored bytes are an array of `shape`, of which `box` is wanted. */
export interface Block {
  /** In the order that they were applied. */
  readonly filters: readonly Filter[];
  readonly shape: readonly number[];
  readonly box: Box;
  readonly elementSize: number;
  /** Absent for text, whose bytes are copied. */
  readonly encoding?: Encoding;
}

export interface Transfer {
  /** Runs of `runBytes` at these file offsets, laid end to end. */
  readonly offsets: readonly number[];
  readonly runBytes: number;
  readonly target: Target;
  /** Absent if the runs go into the target as they are. */
  readonly block?: Block;
}

/** Inflates a zlib stream into at most `limit` bytes, and throws if its checksum fails. */
export type Inflate = (bytes: Uint8Array, limit: number) => Uint8Array;

/** What netCDF leaves in an integer cell that was never written. */
const DEFAULT_FILLS: Partial<Record<NumberType, number>> = { int32: -2147483647 };

export function encodingOf(type: NumberType, littleEndian: boolean, attributes: Attributes): Encoding {
  const declared = [attributes._FillValue ?? DEFAULT_FILLS[type], attributes.missing_value].flat();
  const fills = declared.filter((value): value is number => typeof value === 'number' && Math.abs(value) < HUGE);
  return {
    type,
    littleEndian,
    scale: numberAttribute(attributes, 'scale_factor') ?? 1,
    offset: numberAttribute(attributes, 'add_offset') ?? 0,
    fills: [...new Set(type === 'float32' ? fills.map(Math.fround) : fills)],
  };
}

/** True if the stored words are the values themselves, give or take the byte order and one fill value. */
export function isPlainFloat({ type, scale, offset, fills }: Encoding): boolean {
  return type === 'float32' && scale === 1 && offset === 0 && fills.length <= 1;
}

/** Calls `visit` with the first element of each row of a box, in two arrays of different shapes. */
export function forEachRow(
  count: readonly number[],
  from: Pick<Target, 'shape' | 'start'>,
  to: Pick<Target, 'shape' | 'start'>,
  visit: (source: number, target: number, length: number) => void,
): void {
  const last = count.length - 1;
  const descend = (d: number, source: number, target: number): void => {
    const a = source * from.shape[d] + from.start[d];
    const b = target * to.shape[d] + to.start[d];
    if (d === last) visit(a, b, count[d]);
    else for (let n = 0; n < count[d]; n++) descend(d + 1, a + n, b + n);
  };
  if (last < 0) visit(0, 0, 1);
  else descend(0, 0, 0);
}

/** The runs of bytes that hold a box of an array stored in order from `begin`; `recordBytes` spaces its first axis. */
export function contiguousRuns(
  shape: readonly number[],
  box: Box,
  elementSize: number,
  begin: number,
  recordBytes?: number,
): Pick<Transfer, 'offsets' | 'runBytes'> {
  const outermost = recordBytes === undefined ? 0 : 1;
  let inner = shape.length;
  let runBytes = elementSize;
  while (inner > outermost) {
    runBytes *= box.count[--inner];
    if (box.count[inner] !== shape[inner]) break;
  }
  let offsets = [begin];
  shape.forEach((_, d) => {
    const stride = d < outermost ? recordBytes! : product(shape.slice(d + 1)) * elementSize;
    const steps = Array.from({ length: d < inner ? box.count[d] : 1 }, (_step, n) => (box.start[d] + n) * stride);
    offsets = offsets.flatMap((offset) => steps.map((step) => offset + step));
  });
  return { offsets, runBytes };
}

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

/** Joins the four byte planes of shuffled words straight into their place. */
function joinPlanes(bytes: Uint8Array, words: Int32Array, source: number, target: number, length: number): void {
  const plane = bytes.length >> 2;
  for (let n = source, to = target, end = source + length; n < end; n++, to++) {
    words[to] = bytes[n] | (bytes[n + plane] << 8) | (bytes[n + 2 * plane] << 16) | (bytes[n + 3 * plane] << 24);
  }
}

export function unpack(stored: number, { scale, offset, fills }: Encoding): number {
  return Math.abs(stored) < HUGE && !(fills.length > 0 && fills.includes(stored)) ? stored * scale + offset : NaN;
}

/**
 * Undoes a block's filters and puts the wanted values in the target. Values from `HUGE` up may stay as they are in a
 * float32 target, where the kernels screen them.
 */
export function decodeBlock(stored: Uint8Array, block: Block, target: Target, inflate: Inflate): void {
  const { encoding, elementSize, filters } = block;
  const { values } = target;
  const size = product(block.shape) * elementSize;
  const plain = encoding?.littleEndian && isPlainFloat(encoding) && encoding.fills.length === 0;
  const joined = plain && values instanceof Float32Array && filters[0] === 'shuffle';
  let bytes = stored;
  try {
    for (const filter of filters.slice(joined ? 1 : 0).reverse()) {
      if (filter === 'deflate') bytes = inflate(bytes, size + 4);
      else bytes = filter === 'shuffle' ? unshuffle(bytes, elementSize) : checkFletcher32(bytes);
    }
    if (bytes.length !== size) throw new Error(`it holds ${bytes.length} bytes, not ${size}`);
  } catch (error) {
    throw new Error(`a chunk is corrupt (${(error as Error).message})`, { cause: error });
  }
  const rows = (visit: (source: number, to: number, length: number) => void): void =>
    forEachRow(block.box.count, { shape: block.shape, start: block.box.start }, target, visit);
  if (joined) {
    const words = new Int32Array(values.buffer, values.byteOffset, values.length);
    rows((source, to, length) => joinPlanes(bytes, words, source, to, length));
  } else if (encoding) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const [get, step] = [GETTERS[encoding.type], TYPE_SIZES[encoding.type]];
    rows((source, to, length) => {
      for (let n = 0; n < length; n++) {
        values[to + n] = unpack(get(view, (source + n) * step, encoding.littleEndian), encoding);
      }
    });
  } else {
    rows((source, to, length) =>
      values.set(bytes.subarray(source * elementSize, (source + length) * elementSize), to * elementSize),
    );
  }
}

/** The bytes of a target whose transfer has no block. */
export function targetBytes({ values }: Target): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}
