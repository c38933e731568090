/** The arrays of a pass. Fresh memory is slow to touch and to collect, so they are used again. */
import type { Arrays } from '../../arrays.js';

/** Each array belongs to a step, and is free again once that step is released. */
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
