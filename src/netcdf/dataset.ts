import { type Arrays, FRESH_ARRAYS } from '../arrays.js';

export type NumberType =
  'int8' | 'uint8' | 'int16' | 'uint16' | 'int32' | 'uint32' | 'int64' | 'uint64' | 'float32' | 'float64';
export type AttributeValue = string | number | readonly number[];
export type Attributes = Readonly<Record<string, AttributeValue | undefined>>;

export interface Variable {
  readonly name: string;
  readonly dimensions: readonly string[];
  readonly shape: readonly number[];
  readonly type: NumberType | 'text';
  readonly attributes: Attributes;
  /** The shape of a compressed chunk: reading any part of one costs as much as reading it all. */
  readonly chunk?: readonly number[];
}

/** A rectangular part of a variable. */
export interface Box {
  readonly start: readonly number[];
  readonly count: readonly number[];
}

/** Where a box goes: into `values`, seen as an array of `shape`, from the index `start`. */
export interface Target {
  readonly values: Float32Array | Float64Array | Uint8Array;
  readonly shape: readonly number[];
  readonly start: readonly number[];
}

/** How float32 words lie in memory when they were copied from a file as they are. */
export interface WordFormat {
  readonly bigEndian: boolean;
  /** The value that marks a missing cell, besides NaN and anything from `HUGE` up. */
  readonly fill: number;
}

export const DECODED: WordFormat = { bigEndian: false, fill: NaN };

/** Magnitudes from here up are missing: the usual fill values (1e20, 1e35, netCDF's 9.97e36) and infinities. */
export const HUGE: number = 2 ** 64;

export interface Dataset {
  readonly name: string;
  readonly format: string;
  readonly attributes: Attributes;
  /** The names of the variables. In NetCDF-4 the dimensions are among them, and have no `variable`. */
  readonly names: ReadonlySet<string>;
  /** Set if the file ends early: how many records it holds whole. */
  readonly wholeRecords?: number;
  variable(name: string): Promise<Variable | undefined>;
  /** Reads unpacked values, with NaN for missing ones. */
  read(variable: Variable, box: Box, target: Target): Promise<void>;
  /** Copies float32 words without touching them, or returns undefined if the variable needs decoding. */
  copy?(variable: Variable, box: Box, target: Float32Array): Promise<WordFormat> | undefined;
  /** One string for each index of the leading dimensions. */
  readText(variable: Variable): Promise<string[]>;
}

export function product(sizes: readonly number[]): number {
  return sizes.reduce((total, size) => total * size, 1);
}

export function whole(shape: readonly number[]): Box {
  return { start: shape.map(() => 0), count: shape };
}

export function denseTarget(values: Target['values'], shape: readonly number[]): Target {
  return { values, shape, start: shape.map(() => 0) };
}

export async function readValues(
  dataset: Dataset,
  variable: Variable,
  box?: Box,
  arrays: Arrays = FRESH_ARRAYS,
): Promise<Float64Array> {
  const part = box ?? whole(variable.shape);
  const values = arrays.float64(product(part.count));
  await dataset.read(variable, part, denseTarget(values, part.count));
  return values;
}

export function numberAttribute(attributes: Attributes, name: string): number | undefined {
  const value = attributes[name];
  return typeof value === 'object' ? value[0] : typeof value === 'number' ? value : undefined;
}

export function textAttribute(attributes: Attributes, name: string): string | undefined {
  const value = attributes[name];
  return typeof value === 'string' ? value.trim() : undefined;
}

export function checkBox(variable: Variable, box: Box): void {
  const outside = variable.shape.some((size, d) => !(box.start[d] >= 0 && box.start[d] + box.count[d] <= size));
  if (outside || box.start.length !== variable.shape.length) {
    throw new Error(`${variable.name} (${variable.shape.join(' x ')}) ends before the part to read: the file is cut`);
  }
}

const decoder = new TextDecoder();

/** Text up to the first NUL. */
export function decodeText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return decoder.decode(end < 0 ? bytes : bytes.subarray(0, end));
}

export function splitText(bytes: Uint8Array, width: number): string[] {
  const count = width > 0 ? Math.floor(bytes.length / width) : 0;
  return Array.from({ length: count }, (_, n) => decodeText(bytes.subarray(n * width, (n + 1) * width)));
}
