/** Writes a 64-bit-offset NetCDF file plane by plane, as WRF lays one out. The benchmark and the tests make their input with it. */
import { closeSync, openSync, writeSync } from 'node:fs';
import type { Attributes } from '../src/netcdf/dataset.js';

export interface ClassicVariable {
  readonly name: string;
  /** After `Time`. */
  readonly dimensions: readonly string[];
  readonly attributes?: Attributes;
  /** The values of one record, in any number of pieces. A piece may be reused for the next. */
  record(frame: number): Iterable<Float32Array>;
}

export interface ClassicFile {
  readonly times: readonly string[];
  readonly dimensions: Readonly<Record<string, number>>;
  readonly attributes: Attributes;
  readonly variables: readonly ClassicVariable[];
}

const [CHAR, INT, FLOAT] = [2, 4, 5];
const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];
const DATE_BYTES = 20;

const words = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer).swap32();
const padded = (text: string): Buffer => Buffer.concat([Buffer.from(text)], 4 * Math.ceil(Buffer.byteLength(text) / 4));
const counted = (text: string): Buffer[] => [words(Buffer.byteLength(text)), padded(text)];

function attributeList(attributes: Attributes = {}): Buffer[] {
  const entries = Object.entries(attributes).filter(([, value]) => value !== undefined);
  const list = entries.flatMap(([name, value]) => {
    if (typeof value === 'string') return [...counted(name), words(CHAR), ...counted(value)];
    const numbers = [value!].flat();
    const isCode = /^(MAP_PROJ|FieldType)$|_DIMENSION$/.test(name);
    const data = isCode ? words(...numbers) : Buffer.from(Float32Array.from(numbers).buffer).swap32();
    return [...counted(name), words(isCode ? INT : FLOAT, numbers.length), data];
  });
  return [words(entries.length > 0 ? ATTRIBUTES : 0, entries.length), ...list];
}

function header({ times, dimensions, attributes, variables }: ClassicFile, start: number): Buffer {
  const sizes: Record<string, number> = { Time: 0, DateStrLen: 19, ...dimensions };
  const names = Object.keys(sizes);
  let begin = start;
  const entry = (name: string, own: readonly string[], type: number, bytes: number, more?: Attributes): Buffer[] => {
    const place = words(type, bytes, Math.floor(begin / 2 ** 32), begin % 2 ** 32);
    begin += bytes;
    return [
      ...counted(name),
      words(own.length + 1, 0, ...own.map((axis) => names.indexOf(axis))),
      ...attributeList(more),
      place,
    ];
  };
  return Buffer.concat([
    Buffer.from('CDF\x02'),
    words(times.length, DIMENSIONS, names.length),
    ...names.flatMap((name) => [...counted(name), words(sizes[name])]),
    ...attributeList(attributes),
    words(VARIABLES, variables.length + 1),
    ...entry('Times', ['DateStrLen'], CHAR, DATE_BYTES),
    ...variables.flatMap(({ name, dimensions: own, attributes: more }) =>
      entry(
        name,
        own,
        FLOAT,
        own.reduce((bytes, axis) => bytes * sizes[axis], 4),
        more,
      ),
    ),
  ]);
}

export function writeClassic(path: string, file: ClassicFile): void {
  const fd = openSync(path, 'w');
  let swapped = Buffer.alloc(0);
  try {
    writeSync(fd, header(file, header(file, 0).length));
    file.times.forEach((time, frame) => {
      writeSync(fd, padded(time));
      for (const variable of file.variables) {
        for (const piece of variable.record(frame)) {
          if (swapped.length !== piece.byteLength) swapped = Buffer.allocUnsafe(piece.byteLength);
          swapped.set(new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength));
          writeSync(fd, swapped.swap32());
        }
      }
    });
  } finally {
    closeSync(fd);
  }
}
