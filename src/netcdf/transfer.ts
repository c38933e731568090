/** A transfer moves stored bytes into an array. It is plain data, so a worker thread can carry it out. */
import { type Attributes, type Box, HUGE, numberAttribute, type NumberType, product, type Target } from './dataset.js';

export type Filter = 'deflate' | 'zstd' | 'shuffle' | 'fletcher32';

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

/** Calls `visit` with the first element of each row of a box, in two arrays of different shapes. Rows that follow each other in both are one. */
export function forEachRow(
  count: readonly number[],
  from: Pick<Target, 'shape' | 'start'>,
  to: Pick<Target, 'shape' | 'start'>,
  visit: (source: number, target: number, length: number) => void,
): void {
  const isWhole = (d: number): boolean => count[d] === from.shape[d] && count[d] === to.shape[d];
  let last = count.length - 1;
  let inner = 1;
  while (last > 0 && isWhole(last)) inner *= count[last--];
  const descend = (d: number, source: number, target: number): void => {
    const a = source * from.shape[d] + from.start[d];
    const b = target * to.shape[d] + to.start[d];
    if (d === last) visit(a * inner, b * inner, count[d] * inner);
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
  const strides = shape.map((_, d) => (d < outermost ? recordBytes! : product(shape.slice(d + 1)) * elementSize));
  const offsets: number[] = [];
  const descend = (d: number, offset: number): void => {
    if (d === inner) offsets.push(offset);
    else for (let n = 0; n < box.count[d]; n++) descend(d + 1, offset + n * strides[d]);
  };
  descend(
    0,
    strides.reduce((first, stride, d) => first + box.start[d] * stride, begin),
  );
  return { offsets, runBytes };
}

export function unpack(stored: number, { scale, offset, fills }: Encoding): number {
  return Math.abs(stored) < HUGE && !(fills.length > 0 && fills.includes(stored)) ? stored * scale + offset : NaN;
}

/** The bytes of a target whose transfer has no block. */
export function targetBytes({ values }: Target): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}
