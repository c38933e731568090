import { type AttributeValue, decodeText, type NumberType } from './dataset.js';

export const TYPE_SIZES: Readonly<Record<NumberType, number>> = {
  int8: 1,
  uint8: 1,
  int16: 2,
  uint16: 2,
  int32: 4,
  uint32: 4,
  int64: 8,
  uint64: 8,
  float32: 4,
  float64: 8,
};

type Getter = (view: DataView, offset: number, littleEndian: boolean) => number;

export const GETTERS: Readonly<Record<NumberType, Getter>> = {
  int8: (view, offset) => view.getInt8(offset),
  uint8: (view, offset) => view.getUint8(offset),
  int16: (view, offset, little) => view.getInt16(offset, little),
  uint16: (view, offset, little) => view.getUint16(offset, little),
  int32: (view, offset, little) => view.getInt32(offset, little),
  uint32: (view, offset, little) => view.getUint32(offset, little),
  int64: (view, offset, little) => Number(view.getBigInt64(offset, little)),
  uint64: (view, offset, little) => Number(view.getBigUint64(offset, little)),
  float32: (view, offset, little) => view.getFloat32(offset, little),
  float64: (view, offset, little) => view.getFloat64(offset, little),
};

/** A read went past the bytes at hand. */
export class EndOfBytes extends Error {
  constructor(readonly needed: number) {
    super('a header entry runs past its end: the file is damaged');
  }
}

/** Reads header entries in order, and never past the end. */
export class Cursor {
  position = 0;

  constructor(
    readonly data: Uint8Array,
    private readonly littleEndian: boolean = true,
  ) {}

  get remaining(): number {
    return this.data.length - this.position;
  }

  skip(length: number): this {
    if (!(length >= 0 && length <= this.remaining)) throw new EndOfBytes(this.position + length);
    this.position += length;
    return this;
  }

  bytes(length: number): Uint8Array {
    const start = this.position;
    return this.data.subarray(start, this.skip(length).position);
  }

  /** An unsigned integer of `size` bytes. */
  uint(size: number): number {
    const start = this.position;
    this.skip(size);
    let value = 0;
    for (let n = 0; n < size; n++) value = value * 256 + this.data[start + (this.littleEndian ? size - 1 - n : n)];
    return value;
  }

  text(length: number): string {
    return decodeText(this.bytes(length));
  }

  /** An attribute's numbers: one alone is a plain number. */
  numbers(type: NumberType, count: number, littleEndian: boolean = this.littleEndian): AttributeValue {
    const bytes = this.bytes(count * TYPE_SIZES[type]);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const values = Array.from({ length: count }, (_, n) => GETTERS[type](view, n * TYPE_SIZES[type], littleEndian));
    return count === 1 ? values[0] : values;
  }
}
