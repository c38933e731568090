/** Cuts the grid into tiles, and lays a tile's fields out in one buffer. */
import { CordexError } from '../errors.js';
import type { WordFormat } from '../netcdf/dataset.js';
import type { Plan } from './plan.js';

/** A rectangle of cells. */
export interface Window {
  readonly column: number;
  readonly row: number;
  readonly columns: number;
  readonly rows: number;
}

export interface Geometry {
  readonly columns: number;
  readonly rows: number;
  readonly levels: number;
  /** The cells to compute. */
  readonly region: Window;
  /** A staggered field has a row or column more than the grid, and a profile has one of each. */
  shape(field: string): { readonly planes: number; readonly rows: number; readonly columns: number };
}

/** The fields of one frame. */
export interface TileSource {
  /** Fills `target` with every plane of the window. */
  read(field: string, window: Window, target: Float32Array): Promise<WordFormat>;
}

export interface Tiling {
  readonly tiles: readonly Window[];
  /** The first word of each field in a tile's input. */
  readonly offsets: ReadonlyMap<string, number>;
  readonly inputWords: number;
  readonly resultWords: number;
}

/** 65,535 workgroups of 64. */
const MOST_CELLS = 65_535 * 64;

/** The part of a field that a tile reads. Where tiles span the region it is whole rows, which lie together in a file. */
export function windowOf(field: string, tile: Window, plan: Plan, geometry: Geometry): Window {
  const shape = geometry.shape(field);
  if (shape.rows < geometry.rows || shape.columns < geometry.columns) return { column: 0, row: 0, columns: 1, rows: 1 };
  const halo = plan.fields.get(field)!;
  const span = (start: number, length: number, stored: number, cells: number): [number, number] => {
    const first = Math.max(start - halo, 0);
    return [first, Math.min(start + length + halo + stored - cells, stored) - first];
  };
  const [row, rows] = span(tile.row, tile.rows, shape.rows, geometry.rows);
  const wholeRows = tile.columns === geometry.region.columns;
  const [column, columns] = wholeRows
    ? [0, shape.columns]
    : span(tile.column, tile.columns, shape.columns, geometry.columns);
  return { column, row, columns, rows };
}

function layOut(plan: Plan, geometry: Geometry, columns: number, rows: number): Omit<Tiling, 'tiles'> {
  const offsets = new Map<string, number>();
  let inputWords = 0;
  for (const [field, halo] of plan.fields) {
    const shape = geometry.shape(field);
    const width = columns === geometry.region.columns ? shape.columns : Math.min(columns + 2 * halo + 1, shape.columns);
    offsets.set(field, inputWords);
    inputWords += shape.planes * width * Math.min(rows + 2 * halo + 1, shape.rows);
  }
  return { offsets, inputWords: Math.max(inputWords, 1), resultWords: Math.max(plan.planes * columns * rows, 1) };
}

/** The largest tiles whose input and results together stay within `bytes`: whole rows, unless one row is too much. */
export function cutTiles(
  plan: Plan,
  geometry: Geometry,
  bytes: number,
  largest?: Pick<Window, 'columns' | 'rows'>,
): Tiling {
  const { region } = geometry;
  const fits = (columns: number, rows: number): boolean => {
    const { inputWords, resultWords } = layOut(plan, geometry, columns, rows);
    return 4 * (inputWords + resultWords) <= bytes && columns * rows <= MOST_CELLS;
  };
  /** Equal parts of `cells`, as few as `accept` allows. */
  const share = (cells: number, most: number, accept: (size: number) => boolean): number => {
    let parts = Math.ceil(cells / Math.min(cells, most));
    while (parts < cells && !accept(Math.ceil(cells / parts))) parts++;
    return Math.ceil(cells / parts);
  };
  const columns = share(region.columns, largest?.columns ?? Infinity, (size) => fits(size, 1));
  const rows = share(region.rows, largest?.rows ?? Infinity, (size) => fits(columns, size));
  if (!fits(columns, rows)) throw new CordexError('usage', 'Not even one grid column fits in memory. Raise --memory.');
  const tiles: Window[] = [];
  for (let j = 0; j < region.rows; j += rows) {
    for (let i = 0; i < region.columns; i += columns) {
      const size = { columns: Math.min(columns, region.columns - i), rows: Math.min(rows, region.rows - j) };
      tiles.push({ column: region.column + i, row: region.row + j, ...size });
    }
  }
  return { tiles, ...layOut(plan, geometry, columns, rows) };
}
