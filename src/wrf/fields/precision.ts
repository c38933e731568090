/** How finely a stored field resolves its values, after packing or lossy compression. */
import { numberAttribute, type Variable } from '../../netcdf/dataset.js';

export interface Precision {
  /** The step between stored values, where that is the same for all. */
  readonly step: number;
  /** The bits that are kept after the leading one. */
  readonly bits: number;
}

export const FULL_PRECISION: Precision = { step: 0, bits: 23 };

const BITS_A_DIGIT = Math.log2(10);

/** Reads the attributes of netCDF 4.9, of NCO, of CF's quantization and of netCDF4-python. */
export function precisionOf({ attributes, type }: Variable): Precision {
  const find = (pattern: RegExp): number | undefined =>
    numberAttribute(attributes, Object.keys(attributes).find((name) => pattern.test(name)) ?? '');
  const groomed = find(/BitGroomNumberOfSignificantDigits$|^number_of_significant_digits$/);
  const rounded = find(/NumberOfSignificantDigits$|^quantization_nsd$/);
  let bits = find(/NumberOfSignificantBits$|^number_of_significant_bits$|^quantization_nsb$/);
  // Grooming keeps a spare bit, and granular rounding only what the value's own digits need.
  if (groomed !== undefined) bits ??= Math.ceil(groomed * BITS_A_DIGIT);
  if (rounded !== undefined) bits ??= Math.ceil(rounded * BITS_A_DIGIT) - 2;
  const decimals = find(/^least_significant_digit$/);
  const scale = type.includes('int') ? Math.abs(numberAttribute(attributes, 'scale_factor') ?? 0) : 0;
  return { step: decimals === undefined ? scale : 10 ** -decimals, bits: Math.min(bits ?? 23, 23) };
}

export function coarser(a: Precision, b: Precision): Precision {
  return { step: Math.max(a.step, b.step), bits: Math.min(a.bits, b.bits) };
}

export const isLossy = ({ step, bits }: Precision): boolean => step > 0 || bits < FULL_PRECISION.bits;

const float = new Float32Array(1);
const word = new Int32Array(float.buffer);

/** The power of two at or below a magnitude. */
export function leadingBit(magnitude: number): number {
  float[0] = magnitude;
  word[0] &= 0x7f800000;
  return float[0];
}
