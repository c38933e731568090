/** Where a frame's arrays come from. Fresh memory is slow to touch and to collect, so a pass uses its arrays again. */

/** The arrays may hold old values. */
export interface Arrays {
  float32(length: number): Float32Array;
  float64(length: number): Float64Array;
  /** For an array that nothing refers to any more. */
  giveBack(values: Float32Array | Float64Array): void;
}

export const FRESH_ARRAYS: Arrays = {
  float32: (length) => new Float32Array(length),
  float64: (length) => new Float64Array(length),
  giveBack() {},
};

export const zeros = (length: number, arrays?: Arrays): Float64Array =>
  arrays ? arrays.float64(length).fill(0) : new Float64Array(length);

/** The values themselves if they are float32. */
export function asFloat32(values: Float32Array | Float64Array, arrays: Arrays = FRESH_ARRAYS): Float32Array {
  if (values instanceof Float32Array) return values;
  const rounded = arrays.float32(values.length);
  rounded.set(values);
  return rounded;
}

/** Arrays for the steps of a pass. Each belongs to a step, and is free again once that step is released. */
export class ArrayStock {
  private readonly lastSteps = new Map<ArrayBufferLike, number>();
  /** By their bytes. */
  private readonly free = new Map<number, ArrayBufferLike[]>();

  /** `allocate` gives an array that fills its buffer. */
  constructor(private readonly allocate: (length: number) => Float32Array) {}

  forStep(step: number): Arrays {
    const take = (bytes: number): ArrayBufferLike => {
      const buffer = this.free.get(bytes)?.pop() ?? this.allocate(bytes / 4).buffer;
      this.lastSteps.set(buffer, step);
      return buffer;
    };
    return {
      float32: (length) => new Float32Array(take(4 * length)),
      float64: (length) => new Float64Array(take(8 * length)),
      giveBack: ({ buffer }) => this.setFree(buffer),
    };
  }

  /** Makes every array within some plain data belong to this step, or to its own if that is later. */
  keep(data: unknown, step: number): void {
    if (typeof data !== 'object' || data === null) return;
    if (!ArrayBuffer.isView(data)) for (const part of Object.values(data)) this.keep(part, step);
    else if (this.lastSteps.get(data.buffer)! < step) this.lastSteps.set(data.buffer, step);
  }

  /** Frees the arrays of this step and of those before. */
  release(step: number): void {
    for (const [buffer, last] of this.lastSteps) if (last <= step) this.setFree(buffer);
  }

  private setFree(buffer: ArrayBufferLike): void {
    if (!this.lastSteps.delete(buffer)) return;
    if (!this.free.has(buffer.byteLength)) this.free.set(buffer.byteLength, []);
    this.free.get(buffer.byteLength)!.push(buffer);
  }
}
