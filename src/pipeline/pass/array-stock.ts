/**
 * The arrays of a pass. Fresh memory is slow to touch and to collect, so they are used again. Each has one owner: the
 * frame that took it, then the keeper for as long as that refers to it, then the stock.
 */
import type { Arrays } from '../../arrays.js';

export interface Loan extends Arrays {
  /** Ends the frame. Nothing but the keeper may refer to its arrays after this. */
  end(): void;
}

function buffersIn(data: unknown, found: Set<ArrayBufferLike>): Set<ArrayBufferLike> {
  if (ArrayBuffer.isView(data)) return found.add(data.buffer);
  const isPlain = Array.isArray(data) || (data as object | undefined)?.constructor === Object;
  if (isPlain) for (const part of Object.values(data as object)) buffersIn(part, found);
  return found;
}

export class ArrayStock {
  /** By their bytes. */
  private readonly free = new Map<number, ArrayBufferLike[]>();
  private kept: ArrayBufferLike[] = [];

  /** `allocate` gives an array that fills its buffer. The `keeper` is the plain data that outlasts a frame. */
  constructor(
    private readonly allocate: (length: number) => Float32Array,
    private readonly keeper: unknown,
  ) {}

  lend(): Loan {
    const owned = new Set<ArrayBufferLike>();
    const take = (bytes: number): ArrayBufferLike => {
      const buffer = this.free.get(bytes)?.pop() ?? this.allocate(bytes / 4).buffer;
      owned.add(buffer);
      return buffer;
    };
    return {
      float32: (length) => new Float32Array(take(4 * length)),
      float64: (length) => new Float64Array(take(8 * length)),
      giveBack: ({ buffer }) => void (owned.delete(buffer) && this.release(buffer)),
      end: () => {
        const needed = buffersIn(this.keeper, new Set());
        const all = [...this.kept, ...owned];
        owned.clear();
        this.kept = all.filter((buffer) => needed.has(buffer));
        for (const buffer of all) if (!needed.has(buffer)) this.release(buffer);
      },
    };
  }

  private release(buffer: ArrayBufferLike): void {
    // These bits are NaN in both widths, so any test shows an array that is released too early.
    if (import.meta.env.MODE === 'test') new Int32Array(buffer).fill(-1);
    if (!this.free.has(buffer.byteLength)) this.free.set(buffer.byteLength, []);
    this.free.get(buffer.byteLength)!.push(buffer);
  }
}
