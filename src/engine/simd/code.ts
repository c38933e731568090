/** What a shader becomes: plain operations on numbers, in blocks and loops, much as WebAssembly has them. */
import type { ScalarType } from '../wgsl/tree.js';

/** Each lane is one invocation, which for a kernel is one column. */
export const LANES = 8;
/** WebAssembly's vectors are narrower, so each operation is done twice. One half runs while the other waits for a result. */
export const VECTOR_LANES = 4;

export interface Constant {
  readonly kind: 'constant';
  readonly type: ScalarType;
  readonly value: number;
}

/** `uniform` is one number for all lanes, and `varying` a vector. A varying bool has all its bits set, or none. */
export interface Local {
  readonly kind: 'uniform' | 'varying';
  readonly type: ScalarType;
  readonly id: number;
  /** It is the same throughout a call of the kernel, and so is worked out before anything else. */
  readonly isInvariant?: boolean;
}

/** `base` in the first lane, and one more in each next. As an index, it makes one load serve all the lanes. */
export interface Ramp {
  readonly kind: 'ramp';
  readonly type: ScalarType;
  readonly base: Constant | Local;
}

export type Scalar = Constant | Local | Ramp;

/** What an operation takes. A list is a constant vector, as its 32-bit words. */
export type Operand = Constant | Local | readonly number[];

export interface Bytes extends ReadonlyArray<number> {
  /** It concerns this lane alone, and keeps the others of the vector that it takes. */
  readonly lane?: number;
  /** It loads or stores a vector, and ends in the offset. */
  readonly hasOffset?: boolean;
}

export interface Operation {
  readonly kind: 'operation';
  /** Absent for a store. */
  readonly to?: Local;
  readonly operands: readonly Operand[];
  /** The WebAssembly that follows the operands. None copies the operand. */
  readonly bytes: Bytes;
  /** The shader is wrong in this way if any result depends on the operation. */
  readonly fault?: Error;
}

/** A jump to a block goes to its end, and one to a loop to its start. A `list` only holds instructions. */
export interface CodeBlock {
  readonly kind: 'block' | 'loop' | 'list';
  readonly body: Instruction[];
}

export type Instruction =
  | Operation
  | CodeBlock
  | {
      readonly kind: 'if';
      readonly condition: Operand;
      readonly body: Instruction[];
      readonly otherwise: Instruction[];
    }
  | { readonly kind: 'jump'; readonly target: CodeBlock };

export interface Code {
  readonly parameters: readonly Local[];
  readonly body: readonly Instruction[];
}

export const isVarying = ({ kind }: Scalar): boolean => kind === 'varying' || kind === 'ramp';
export const isFloat = (type: ScalarType): boolean => type === 'f32' || type === 'abstract-float';

const FIT: Record<ScalarType, (value: number) => number> = {
  f32: Math.fround,
  i32: (value) => value | 0,
  u32: (value) => value >>> 0,
  bool: (value) => Number(value !== 0),
  'abstract-float': (value) => value,
  'abstract-int': Math.trunc,
};

export const constant = (type: ScalarType, value: number): Constant => ({
  kind: 'constant',
  type,
  value: FIT[type](value),
});

const float = new Float32Array(1);
const word = new Int32Array(float.buffer);

/** As a lane of a vector holds it. */
export function bitsOf({ type, value }: Constant): number {
  float[0] = value;
  if (isFloat(type)) return word[0];
  return (type === 'bool' ? -value : value) | 0;
}

export function floatOfBits(bits: number): number {
  word[0] = bits;
  return float[0];
}

export function isSame(a: Scalar, b: Scalar): boolean {
  if (a.kind === 'ramp' && b.kind === 'ramp') return isSame(a.base, b.base);
  return a === b || (a.kind === 'constant' && b.kind === 'constant' && Object.is(a.value, b.value));
}
