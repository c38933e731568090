/** What a map shows, as plain data, whether it comes from a run or from a file. */
import type { Grid } from '../api.js';

export type Range = readonly [low: number, high: number];

export interface Subject {
  readonly name: string;
  readonly longName: string;
  readonly units: string;
  /** One method minus another. */
  readonly difference: boolean;
}

export interface Wind {
  readonly eastward: ArrayLike<number>;
  readonly northward: ArrayLike<number>;
  /** Where and when it blows, such as `at 850 hPa`. */
  readonly label: string;
  /** The speed that the arrows are scaled to, m/s. */
  readonly fastest: number;
}

/** Planes run row by row from the south-west corner, and NaN is missing. */
export interface Scene {
  readonly subject: Subject;
  /** Time, level and method, as far as they apply. */
  readonly details: readonly string[];
  readonly grid: Grid;
  readonly values: Float32Array;
  /** Of the colour bar. Absent if no value is known. */
  readonly range?: Range;
  /** The share of land, %. */
  readonly land?: ArrayLike<number>;
  readonly wind?: Wind;
  readonly footnote?: string;
}

/** The name and the attribute that mark a difference of two methods in a file. */
export const DIFFERENCE = { suffix: '_difference', attribute: 'difference_of' } as const;

/** The part of Canvas 2D that browsers and Node's canvas share. */
export type Pen = Omit<OffscreenCanvasRenderingContext2D, 'canvas'>;

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}
