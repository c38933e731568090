/** What a map shows, as plain data, whether it comes from a run or from a file. */
import type { Grid } from '../wrf/grid.js';
import type { Viewport, PixelBox } from './viewport.js';

export type Range = readonly [low: number, high: number];

/** Counted from 0 in the south-west. */
export interface Cell {
  readonly column: number;
  readonly row: number;
}

export interface Subject {
  readonly name: string;
  readonly longName: string;
  readonly standardName?: string;
  readonly units: string;
  /** One field minus another. */
  readonly difference: boolean;
}

export interface Wind {
  readonly eastward: Float32Array;
  readonly northward: Float32Array;
  /** Where and when it blows, such as `at 850 hPa`. */
  readonly label: string;
  /** The speed that the arrows are scaled to, m/s. */
  readonly fastest: number;
}

/** A second variable, or the map's own, to draw as lines. */
export interface Isolines {
  /** What they are of, such as `psl`. */
  readonly label: string;
  readonly units: string;
  readonly values: Float32Array;
  readonly interval: number;
}

/** Pairs of x and y, in cells from the south-west corner. A pair of NaN ends each line. */
export type Lines = Float32Array;

/** `atlas` is Natural Earth, and `model` the edge of the land mask. `auto` takes the atlas where it fits the mask. */
export const COASTS = ['auto', 'atlas', 'model', 'none'] as const;
export type Coast = (typeof COASTS)[number];

export interface Outlines {
  readonly source: 'atlas' | 'model';
  readonly coasts: Lines;
  readonly borders: Lines;
}

/** Planes run row by row from the south-west corner, and NaN is missing. */
export interface Scene {
  readonly subject: Subject;
  /** Default: the subject's long name. */
  readonly title?: string;
  /** Time, level and method, as far as they apply. */
  readonly details: readonly string[];
  readonly grid: Grid;
  readonly values: Float32Array;
  /** Of the colour bar. Absent if no value is known. */
  readonly range?: Range;
  /** The name of a colour scale. Default: one that suits the subject. */
  readonly colours?: string;
  /** 1 for the cells of a regridded map that lie outside the model's domain. */
  readonly margin?: Uint8Array;
  readonly outlines?: Outlines;
  readonly isolines?: Isolines;
  readonly wind?: Wind;
  readonly footnote?: string;
  /** Default: the whole grid. */
  readonly viewport?: Viewport;
}

/** The name and the attribute that mark a difference of two methods in a file. */
export const DIFFERENCE = { suffix: '_difference', attribute: 'difference_of' } as const;

/** The part of Canvas 2D that browsers and Node's canvas share. */
export type Pen = Omit<OffscreenCanvasRenderingContext2D, 'canvas'> & {
  /** An SVG or a PDF has no pixels of its own. It takes the cells as an image, with `density` pixels to its unit. */
  readonly raster?: { readonly density: number; place(image: ImageData, box: PixelBox): void };
};
