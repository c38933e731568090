/** The values of slabs, as DAP2 sends them: in XDR, which is big-endian and in words of four bytes. */
import { endianness } from 'node:os';
import type { Window } from '../engine/tiles.js';
import { FILL_VALUE } from '../netcdf/chunk-codec.js';
import { product } from '../netcdf/dataset.js';
import type { Slab, Steps } from './dap.js';
import type { Want } from './reader.js';
import type { Grid } from '../wrf/grid.js';

type Numbers = Float32Array | Float64Array | Int32Array;

const ARRAYS = { float32: Float32Array, float64: Float64Array, int32: Int32Array } as const;

const countOf = (steps: readonly Steps[]): number => product(steps.map(({ count }) => count));
const indicesOf = ({ start, stride, count }: Steps): number[] =>
  Array.from({ length: count }, (_, n) => start + n * stride);

export const bytesOf = ({ variable, steps }: Slab): number =>
  variable.type === 'char' ? 0 : countOf(steps) * ARRAYS[variable.type].BYTES_PER_ELEMENT;

function words(...numbers: number[]): Buffer {
  const bytes = Buffer.alloc(4 * numbers.length);
  numbers.forEach((number, n) => bytes.writeUInt32BE(number, 4 * n));
  return bytes;
}

/** Copies the part of an array of `shape` that the steps pick. */
function pick(from: ArrayLike<number>, shape: readonly number[], steps: readonly Steps[], to: Numbers): void {
  const { start, stride, count } = steps.at(-1) ?? { start: 0, stride: 1, count: 1 };
  let rows = [0];
  for (const [d, own] of steps.slice(0, -1).entries()) {
    const indices = indicesOf(own);
    rows = rows.flatMap((outer) => indices.map((index) => (outer + index) * shape[d + 1]));
  }
  let at = 0;
  for (const row of rows) {
    for (let n = row + start, end = at + count; at < end; n += stride) to[at++] = from[n];
  }
}

function fillMissing(values: Float32Array): void {
  for (let n = 0, end = values.length; n < end; n++) if (values[n] - values[n] !== 0) values[n] = FILL_VALUE;
}

function windowOf([down, across]: readonly Steps[]): Window {
  const extent = ({ stride, count }: Steps): number => stride * (count - 1) + 1;
  return { column: across.start, row: down.start, columns: extent(across), rows: extent(down) };
}

export class Answer {
  /** The records that the reader is to bring. */
  readonly wants: Want[] = [];
  private readonly arrays: (Numbers | undefined)[];

  constructor(private readonly slabs: readonly Slab[]) {
    this.arrays = slabs.map((slab) => {
      const { type, data, shape } = slab.variable;
      if (type === 'char') return undefined;
      const values = new ARRAYS[type](countOf(slab.steps));
      if (typeof data === 'object') pick(data, shape, slab.steps, values);
      else if (values instanceof Float32Array) this.want(slab, values);
      return values;
    });
  }

  private want({ variable: { source, shape }, steps }: Slab, into: Float32Array): void {
    if (typeof source?.from !== 'object') return;
    const timed = source.from.blueprint.timing !== 'fixed';
    const starts = timed ? indicesOf(steps[0]).map((index) => source.starts[index]) : source.starts;
    const levels = steps.slice(Number(timed), -2);
    const [down, across] = steps.slice(-2);
    const size = into.length / starts.length;
    this.wants.push({
      holding: source.from,
      window: windowOf([down, across]),
      starts,
      take(n, values, { row, column, rows, columns }) {
        const record = into.subarray(n * size, (n + 1) * size);
        if (!values) return void record.fill(FILL_VALUE);
        const plane = [
          { ...down, start: down.start - row },
          { ...across, start: across.start - column },
        ];
        if (values.length === size) record.set(values);
        else pick(values, [...shape.slice(Number(timed), -2), rows, columns], [...levels, ...plane], record);
        fillMissing(record);
      },
    });
  }

  /** Reads the longitudes and latitudes of a nest that moves. */
  async addPlaces(gridAt: (time: number) => Promise<Grid>): Promise<void> {
    for (const [index, { variable, steps }] of this.slabs.entries()) {
      const { source, shape } = variable;
      const into = this.arrays[index];
      if (typeof source?.from !== 'string' || !into) continue;
      const [time, ...plane] = steps;
      for (const [n, record] of indicesOf(time).entries()) {
        const places = (await gridAt(source.starts[record]))[source.from];
        const part = into.subarray(n * countOf(plane), (n + 1) * countOf(plane));
        if (places) pick(places, shape.slice(1), plane, part);
        else part.fill(NaN);
      }
    }
  }

  /** It turns the values' bytes in place, so it is called once. An array has its length before it, twice. */
  encode(): Buffer[] {
    return this.slabs.flatMap(({ variable, steps }, n) => {
      const values = this.arrays[n];
      if (!values) {
        const text = Buffer.from(String(variable.data));
        return [words(text.length), text, Buffer.alloc(-text.length & 3)];
      }
      const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
      if (endianness() === 'LE') void (values.BYTES_PER_ELEMENT === 8 ? bytes.swap64() : bytes.swap32());
      return steps.length > 0 ? [words(values.length, values.length), bytes] : [bytes];
    });
  }
}
