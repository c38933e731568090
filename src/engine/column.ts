import type { WordFormat } from '../netcdf/dataset.js';

/** Where a field's window lies among a tile's words: cell (i, j, k) is at base + i column + j row + k plane. */
export interface Placement extends WordFormat {
  readonly base: number;
  readonly column: number;
  readonly row: number;
  readonly plane: number;
  readonly planes: number;
}

/** A field of a tile. Its values are in the machine's byte order, with NaN for missing ones. */
export interface Placed extends Omit<Placement, keyof WordFormat> {
  readonly values: Float32Array;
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
  readonly levels: number;
  private tainted = false;
  private commonTaint = true;

  constructor(
    readonly grid: { readonly columns: number; readonly rows: number; readonly levels: number },
    private readonly fields: ReadonlyMap<string, Placed>,
    /** The model levels that are known to lie around the kernel's level, or beyond the column's ends. */
    readonly bracket: TileBracket,
    /** The results from each wanted output on, and the distance between their planes. */
    private readonly outputs: ReadonlyMap<string, Float32Array>,
    private readonly pitch: number,
    /** True during validation, when `nearTie` is read. */
    readonly findsTies: boolean,
  ) {
    this.levels = grid.levels;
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
    return this.planes(field) > 0;
  }

  planes(field: Field): number {
    return this.fields.get(field)?.planes ?? 0;
  }

  /** NaN where it is missing, which does not taint. */
  peek(field: Field, k: number = 0, di: number = 0, dj: number = 0): number {
    const place = this.fields.get(field);
    if (!place) throw new Error(`a reference reads ${field} without declaring it`);
    if (place.planes > 0 && k >= place.planes)
      throw new Error(`a reference reads plane ${k} of ${field}, which has ${place.planes}`);
    return place.values[place.base + k * place.plane + (this.j + dj) * place.row + (this.i + di) * place.column];
  }

  at(field: Field, k: number = 0): number {
    return this.near(field, 0, 0, k);
  }

  near(field: Field, di: number, dj: number, k: number = 0): number {
    const value = this.peek(field, k, di, dj);
    if (value === value) return value;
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
    return this.outputs.has(output);
  }

  /** NaN is missing. */
  put(output: string, value: number, plane: number = 0): void {
    const results = this.outputs.get(output);
    if (results) results[plane * this.pitch + this.index] = this.unlessTainted(value);
    this.tainted &&= this.commonTaint;
  }

  /** Notes a comparison that decides the result, given the difference of its two sides. */
  tie(difference: number, margin: number): void {
    if (Math.abs(difference) < margin) this.nearTie = true;
  }
}

/** In every column of a tile, level `below` is at or under the goal, and level `above` is over it. They may be -1 and `levels`. */
export interface TileBracket {
  readonly below: number;
  readonly above: number;
}
