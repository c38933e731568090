/** WebAssembly's instructions, by what they do. */

import { type Bytes, VECTOR_LANES } from './code.js';

/** In LEB128. */
export function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

const simd = (code: number, ...more: number[]): number[] => [0xfd, ...unsigned(code), ...more];

export interface Opcodes {
  /** On constants. */
  fold(...values: number[]): number | boolean;
  /** On one number for all lanes. Without it, the operation is made of a comparison and a select. */
  readonly uniform?: readonly number[];
  /** Without it, the lanes are done one by one. */
  readonly varying?: readonly number[];
}

const both = (fold: Opcodes['fold'], uniform: number | undefined, varying?: number): Opcodes => ({
  fold,
  uniform: uniform === undefined ? undefined : [uniform],
  varying: varying === undefined ? undefined : simd(varying),
});

const toEven = (x: number): number => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));

// The vector forms of min and max are those that take one instruction. They keep a NaN in their first operand.
const FLOAT: Record<string, Opcodes> = {
  '+': both((a, b) => a + b, 0x92, 228),
  '-': both((a, b) => a - b, 0x93, 229),
  '*': both((a, b) => a * b, 0x94, 230),
  '/': both((a, b) => a / b, 0x95, 231),
  '==': both((a, b) => a === b, 0x5b, 65),
  '!=': both((a, b) => a !== b, 0x5c, 66),
  '<': both((a, b) => a < b, 0x5d, 67),
  '>': both((a, b) => a > b, 0x5e, 68),
  '<=': both((a, b) => a <= b, 0x5f, 69),
  '>=': both((a, b) => a >= b, 0x60, 70),
  min: both((a, b) => (b < a ? b : a), undefined, 234),
  max: both((a, b) => (a < b ? b : a), undefined, 235),
  abs: both(Math.abs, 0x8b, 224),
  negate: both((a) => -a, 0x8c, 225),
  ceil: both(Math.ceil, 0x8d, 103),
  floor: both(Math.floor, 0x8e, 104),
  trunc: both(Math.trunc, 0x8f, 105),
  round: both(toEven, 0x90, 106),
  sqrt: both(Math.sqrt, 0x91, 227),
};

const BITS: Record<string, Opcodes> = {
  '&': both((a, b) => a & b, 0x71, 78),
  '|': both((a, b) => a | b, 0x72, 80),
  '^': both((a, b) => a ^ b, 0x73, 81),
  '==': both((a, b) => a === b, 0x46, 55),
  '!=': both((a, b) => a !== b, 0x47, 56),
};

/** Each unsigned instruction follows its signed one. */
const integers = (isUnsigned: 0 | 1): Record<string, Opcodes> => ({
  ...BITS,
  '+': both((a, b) => a + b, 0x6a, 174),
  '-': both((a, b) => a - b, 0x6b, 177),
  '*': both(Math.imul, 0x6c, 181),
  '/': both((a, b) => a / b, 0x6d + isUnsigned),
  '%': both((a, b) => a % b, 0x6f + isUnsigned),
  '<<': both((a, b) => a << b, 0x74, 171),
  '>>': both((a, b) => (isUnsigned ? a >>> b : a >> b), 0x75 + isUnsigned, 172 + isUnsigned),
  '<': both((a, b) => a < b, 0x48 + isUnsigned, 57 + isUnsigned),
  '>': both((a, b) => a > b, 0x4a + isUnsigned, 59 + isUnsigned),
  '<=': both((a, b) => a <= b, 0x4c + isUnsigned, 61 + isUnsigned),
  '>=': both((a, b) => a >= b, 0x4e + isUnsigned, 63 + isUnsigned),
  min: both(Math.min, undefined, 182 + isUnsigned),
  max: both(Math.max, undefined, 184 + isUnsigned),
});

export const OPERATIONS: Record<string, Record<string, Opcodes | undefined>> = {
  f32: FLOAT,
  'abstract-float': FLOAT,
  i32: integers(0),
  u32: integers(1),
  'abstract-int': { ...integers(0), '*': FLOAT['*'], '<<': both((a, b) => a * 2 ** b, 0x74) },
  bool: BITS,
};

/** Between floats and integers, by the integer's type: on one number, and on a vector. Floats are cut off at its range. */
export const CONVERSIONS: Record<string, Record<'fromFloat' | 'toFloat', readonly [number[], number[]]>> = {
  i32: { fromFloat: [[0xfc, 0], simd(248)], toFloat: [[0xb2], simd(250)] },
  u32: { fromFloat: [[0xfc, 1], simd(249)], toFloat: [[0xb3], simd(251)] },
};

/** Every load and store says that its address is a multiple of 4, and adds nothing to it. */
const WORD_ALIGNED = [2, 0];

const onVector = (code: number): Bytes => Object.assign(simd(code, ...WORD_ALIGNED), { hasOffset: true });
const onLane = (bytes: number[], lane: number): Bytes => Object.assign([...bytes, lane % VECTOR_LANES], { lane });

export const WASM = {
  select: [0x1b],
  floatAsBits: [0xbc],
  bitsAsFloat: [0xbe],
  load: { int: [0x28, ...WORD_ALIGNED], float: [0x2a, ...WORD_ALIGNED], vector: onVector(0) },
  loadLane: (lane: number) => onLane(simd(86, ...WORD_ALIGNED), lane),
  storeVector: onVector(11),
  storeLane: (lane: number) => onLane(simd(90, ...WORD_ALIGNED), lane),
  splat: { int: simd(17), float: simd(19) },
  extractLane: (lane: number) => onLane(simd(27), lane),
  replaceLane: (lane: number) => onLane(simd(28), lane),
  vectorConstant: simd(12),
  or: simd(80),
  andNot: simd(79),
  bitSelect: simd(82),
  anyTrue: simd(83),
  swapBytes: simd(13, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12),
} as const;
