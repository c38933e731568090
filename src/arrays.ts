/** Arrays of values on the host, and where they come from. */

/** The arrays may hold old values. */
export interface Arrays {
  float32(length: number): Float32Array;
  float64(length: number): Float64Array;
  /** For an array that nothing refers to any more. */
  giveBack(values: Float32Array | Float64Array): void;
}

/** `allocate` gives an array that fills its buffer. */
export const arraysFrom = (allocate: (length: number) => Float32Array): Arrays => ({
  float32: allocate,
  float64: (length) => new Float64Array(allocate(2 * length).buffer),
  giveBack() {},
});

export const FRESH_ARRAYS: Arrays = arraysFrom((length) => new Float32Array(length));

export const zeros = (length: number, arrays?: Arrays): Float64Array =>
  arrays ? arrays.float64(length).fill(0) : new Float64Array(length);

/** The values themselves if they are float32. */
export function asFloat32(values: Float32Array | Float64Array, arrays: Arrays = FRESH_ARRAYS): Float32Array {
  if (values instanceof Float32Array) return values;
  const rounded = arrays.float32(values.length);
  rounded.set(values);
  return rounded;
}

/** Adds `factor` times the `values` to `sums`, and returns those. */
export function addTimes(sums: Float64Array, factor: number, values: Float32Array | Float64Array): Float64Array {
  for (let n = 0, end = sums.length; n < end; n++) sums[n] += factor * values[n];
  return sums;
}

/** Of the values that are not NaN. */
export function spanOf(values: Float64Array): [least: number, most: number] {
  let least = Infinity;
  let most = -Infinity;
  for (let n = 0, end = values.length; n < end; n++) {
    if (values[n] < least) least = values[n];
    if (values[n] > most) most = values[n];
  }
  return [least, most];
}
