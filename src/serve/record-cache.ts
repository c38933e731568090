/** The records that were read last or ahead, within a budget. The oldest go first, as readers move forwards. */
import type { Window } from '../engine/tiles.js';
import type { Holding } from '../pipeline/library/holdings.js';

export interface CachedRecord {
  readonly holding: Holding;
  readonly start: number;
  readonly window: Window;
  /** Absent for a missing record. */
  readonly values?: Float32Array;
}

/** What a record takes besides its values. */
export const RECORD_OVERHEAD = 512;

const sizeOf = ({ values }: CachedRecord): number => RECORD_OVERHEAD + (values?.byteLength ?? 0);

export const contains = (outer: Window, inner: Window): boolean =>
  outer.column <= inner.column &&
  outer.row <= inner.row &&
  outer.column + outer.columns >= inner.column + inner.columns &&
  outer.row + outer.rows >= inner.row + inner.rows;

export class RecordCache {
  private readonly inOrder = new Set<CachedRecord>();
  private readonly byHolding = new Map<Holding, Map<number, CachedRecord>>();
  private bytes = 0;

  constructor(readonly budget: number) {}

  get(holding: Holding, start: number, window: Window): CachedRecord | undefined {
    const kept = this.byHolding.get(holding)?.get(start);
    return kept && contains(kept.window, window) ? kept : undefined;
  }

  /** The newest stays whatever its size, since a reader may take it level by level. */
  put(kept: CachedRecord): void {
    const own = this.byHolding.get(kept.holding) ?? new Map<number, CachedRecord>();
    this.byHolding.set(kept.holding, own);
    const earlier = own.get(kept.start);
    if (earlier) this.remove(earlier);
    this.bytes += sizeOf(kept);
    for (const oldest of this.inOrder) {
      if (this.bytes <= this.budget) break;
      this.remove(oldest);
    }
    this.inOrder.add(kept);
    own.set(kept.start, kept);
  }

  private remove(kept: CachedRecord): void {
    this.inOrder.delete(kept);
    this.byHolding.get(kept.holding)?.delete(kept.start);
    this.bytes -= sizeOf(kept);
  }
}
