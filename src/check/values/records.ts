/** The records of a series, file after file, read in blocks of bounded size. */
import { denseTarget, HUGE, product } from '../../netcdf/dataset.js';
import type { Period } from '../../time/periods.js';
import { type Header, readHeader } from '../archive/header.js';
import type { SurveyedFile, Series } from '../archive/survey.js';

export interface CheckedRecord extends Period {
  readonly entry: SurveyedFile;
  /** Level by level and row by row. NaN is missing. The next record overwrites them. */
  readonly values: Float32Array;
}

/** Large enough for the threads to have work, and small enough to stay in the processor's cache. */
const BLOCK_BYTES = 4 * 2 ** 20;

/** The sizes between time and the grid that are read: all, or the first levels of a record that is too large. */
export function levelsToRead({ levels, outline }: SurveyedFile, budget: number): number[] {
  let room = Math.max(1, Math.floor(budget / (4 * outline.rows * outline.columns)));
  return levels
    .toReversed()
    .map((size) => {
      const taken = Math.min(size, room);
      room = Math.max(1, Math.floor(room / size));
      return taken;
    })
    .reverse();
}

/** Whole chunks where they fit. Otherwise each chunk is inflated several times, which is slow but bounded. */
function recordsPerBlock({ field, axis, periods }: Header, recordBytes: number, budget: number): number {
  const most = Math.max(1, Math.floor(budget / recordBytes));
  const chunk = (axis && field.chunk?.[0]) || 1;
  const chunks = Math.max(1, Math.floor(Math.min(BLOCK_BYTES, budget) / (chunk * recordBytes)));
  return Math.min(chunks * chunk, most, periods.length);
}

/** Two blocks, so that one is read while the other is looked at. Threads inflate straight into shared memory. */
class Blocks {
  private readonly buffers = [new SharedArrayBuffer(0), new SharedArrayBuffer(0)];

  take(length: number): Float32Array {
    this.buffers.reverse();
    if (this.buffers[0].byteLength < 4 * length) this.buffers[0] = new SharedArrayBuffer(4 * length);
    return new Float32Array(this.buffers[0], 0, length);
  }
}

/** The reader leaves large fill values as they are. */
function screenFills(values: Float32Array): void {
  const huge = HUGE;
  for (let n = 0; n < values.length; n++) if (Math.abs(values[n]) >= huge) values[n] = NaN;
}

async function* fileRecords(entry: SurveyedFile, budget: number, blocks: Blocks): AsyncGenerator<CheckedRecord> {
  const header = await readHeader(entry.path);
  const { file, field, axis, periods } = header;
  const shape = [...levelsToRead(entry, budget), entry.outline.rows, entry.outline.columns];
  const size = product(shape);
  const perBlock = recordsPerBlock(header, 4 * size, budget);
  const read = (first: number): Promise<Float32Array> => {
    const records = Math.min(perBlock, periods.length - first);
    const count = axis ? [records, ...shape] : shape;
    const start = count.map((_, d) => (d === 0 ? first : 0));
    const values = blocks.take(records * size);
    const reading = file.read(field, { start, count }, denseTarget(values, count)).then(() => values);
    // A failure is met when the block's turn comes.
    reading.catch(() => {});
    return reading;
  };
  let coming = read(0);
  for (let first = 0; first < periods.length; first += perBlock) {
    const block = await coming;
    if (first + perBlock < periods.length) coming = read(first + perBlock);
    for (let n = 0; n * size < block.length; n++) {
      const values = block.subarray(n * size, (n + 1) * size);
      screenFills(values);
      yield { ...periods[first + n], entry, values };
    }
  }
}

export interface Reading {
  /** Bytes for one block. */
  readonly budget: number;
  /** The share of a file that was just read, or given up. */
  onRead(entry: SurveyedFile, share: number): void;
  onFailure(entry: SurveyedFile, failure: unknown): void;
}

/** A file that fails is left where it does, and the next one is read. */
export async function* recordsOf({ files }: Series, reading: Reading): AsyncGenerator<CheckedRecord, undefined> {
  const blocks = new Blocks();
  for (const entry of files) {
    let done = 0;
    try {
      for await (const record of fileRecords(entry, reading.budget, blocks)) {
        yield record;
        done++;
        reading.onRead(entry, 1 / entry.records);
      }
    } catch (failure) {
      reading.onFailure(entry, failure);
      reading.onRead(entry, 1 - done / entry.records);
    }
  }
}
