import { HUGE, type WordFormat } from '../netcdf/dataset.js';

/** Where a field's window lies among a tile's words: cell (i, j, k) is at base + i column + j row + k plane. */
export interface Placement extends WordFormat {
  readonly base: number;
  readonly column: number;
  readonly row: number;
  readonly plane: number;
  readonly planes: number;
}

/**
 * One grid column, as a float64 reference sees it. shaders/lib/runtime.wgsl gives kernels the same functions.
 *
 * Reading a missing input taints the column, and every `put` after that writes a missing value. After `separate`, what
 * is read for one `put` taints that one alone.
 */
export class Column<Field extends string = string> {
  i = 0;
  j = 0;
  /** The column's place in the tile. @internal */
  index = 0;
  /** True if the reference came close to a threshold, where float32 may decide otherwise. */
  nearTie = false;
  private tainted = false;
  private commonTaint = true;

  constructor(
    readonly grid: { readonly columns: number; readonly rows: number; readonly levels: number },
    private readonly words: DataView,
    /** Null for an optional field that the input lacks. */
    private readonly fields: Readonly<Record<string, Placement | null | undefined>>,
    private readonly results: Float32Array,
    /** The index in `results` of each wanted output, and the distance between planes. */
    private readonly outputs: Readonly<Record<string, number | undefined>>,
    private readonly cells: number,
    /** True during validation, when `nearTie` is read. */
    readonly findsTies: boolean,
  ) {}

  get levels(): number {
    return this.grid.levels;
  }

  /** @internal */
  moveTo(i: number, j: number, index: number): void {
    this.i = i;
    this.j = j;
    this.index = index;
    this.nearTie = this.tainted = false;
    this.commonTaint = true;
  }

  has(field: Field): boolean {
    return Boolean(this.fields[field]);
  }

  planes(field: Field): number {
    return this.fields[field]?.planes ?? 0;
  }

  at(field: Field, k: number = 0): number {
    return this.near(field, 0, 0, k);
  }

  /** An optional field that the input lacks is 0. */
  near(field: Field, di: number, dj: number, k: number = 0): number {
    const place = this.fields[field];
    if (place === null) return 0;
    if (!place) throw new Error(`a reference reads ${field} without declaring it`);
    if (k >= place.planes) throw new Error(`a reference reads plane ${k} of ${field}, which has ${place.planes}`);
    const word = place.base + k * place.plane + (this.j + dj) * place.row + (this.i + di) * place.column;
    const value = this.words.getFloat32(4 * word, !place.bigEndian);
    if (Math.abs(value) < HUGE && value !== place.fill) return value;
    this.tainted = true;
    return 1;
  }

  separate(): void {
    this.commonTaint = this.tainted;
  }

  /** For a value that several `put`s share: NaN if what was read for it was missing. */
  unlessTainted(value: number): number {
    return this.tainted ? NaN : value;
  }

  wants(output: string): boolean {
    return this.outputs[output] !== undefined;
  }

  /** NaN is missing. */
  put(output: string, value: number, plane: number = 0): void {
    const first = this.outputs[output];
    if (first !== undefined) this.results[first + plane * this.cells + this.index] = this.tainted ? NaN : value;
    this.tainted &&= this.commonTaint;
  }

  /** Notes a comparison that decides the result, given the difference of its two sides. */
  tie(difference: number, margin: number): void {
    if (Math.abs(difference) < margin) this.nearTie = true;
  }
}
