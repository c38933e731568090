/**
 * Tells whether a file still holds the values that were read from it, from a sample of each record. It does not depend on
 * the file's name, age, format or later records. A change to it needs a new version of the state.
 */
import { readValues } from '../../netcdf/dataset.js';
import { isFixed } from '../../wrf/fields/fields-of-run.js';
import { FIELDS, isField } from '../../wrf/fields/fields.js';
import { type FileScan, openFields } from '../../wrf/files/scan.js';

/** The fields of a file that are sampled, the cells of each, and the records that are read at once. */
const MOST = { fields: 8, cells: 4096, records: 64 };
const MODULUS = 2 ** 48;
/** These differ wherever two runs do, and are not zero in a sound record. */
const TELLING = ['T2', 'PSFC', 'RAINNC'];

export interface Fingerprint {
  /** It covers so many of the file's first records. */
  readonly records: number;
  readonly sum: number;
  /** Each record gave only two of the fields, as any part of a compressed field costs a whole chunk. */
  readonly isSparse?: true;
}

/** The fields that a job reads, in the order in which they are sampled. */
export function sampledFields(fields: Iterable<string>): string[] {
  const axesOf = (field: string): number => (isField(field) ? FIELDS[field].axes.length : 2);
  const rank = (field: string): number =>
    TELLING.includes(field)
      ? TELLING.indexOf(field) - TELLING.length
      : axesOf(field) + Number(field.startsWith('I_')) / 2;
  return [...new Set(fields)]
    .filter((field) => axesOf(field) >= 2)
    .sort((a, b) => rank(a) - rank(b) || (a < b ? -1 : 1));
}

/** None if the job reads nothing of this file. */
export function fieldsIn({ fields, role }: FileScan, sampled: readonly string[]): string[] {
  return sampled.filter((field) => fields.has(field) && isFixed(field) === (role === 'static')).slice(0, MOST.fields);
}

function hashOf(values: Float64Array, seed: number): number {
  const floats = new Float32Array(values);
  for (let n = 0; n < floats.length; n++) if (Number.isNaN(floats[n])) floats[n] = Infinity;
  const words = new Int32Array(floats.buffer);
  let low = seed;
  let high = ~seed;
  for (let n = 0; n < words.length; n++) {
    const word = words[n];
    low = Math.imul(low ^ word, 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul((high ^ (high >>> 13)) + word, 0x85ebca6b);
  }
  return (high >>> 16) * 2 ** 32 + (low >>> 0);
}

export function emptyFingerprint({ format, columns, rows }: FileScan): Fingerprint {
  return { records: 0, sum: 0, isSparse: (format === 'NetCDF-4' && columns * rows > MOST.cells) || undefined };
}

/** Adds the records up to `records`. The sum is the same in whichever steps it grows. */
export async function extend(
  before: Fingerprint,
  file: FileScan,
  fields: readonly string[],
  records: number,
): Promise<Fingerprint> {
  let { sum } = before;
  const dataset = fields.length > 0 && records > before.records ? await openFields(file) : undefined;
  for (const [n, field] of fields.entries()) {
    const variable = dataset && (await dataset.variable(field));
    if (!variable || variable.shape.length < 2) continue;
    const { shape } = variable;
    const [rows, columns] = shape.slice(-2);
    const height = Math.min(rows, Math.ceil(MOST.cells / columns));
    const isTimed = shape.length > 2 && shape[0] >= records;
    const atOnce = before.isSparse || !isTimed ? 1 : MOST.records;
    for (let record = before.records; record < records; record += atOnce) {
      if (before.isSparse && n > 0 && n !== 1 + (record % (fields.length - 1))) continue;
      const count = Math.min(atOnce, records - record);
      // Rows south of the middle lie in one row of WRF's chunks. Of several levels it takes the first.
      const leading = shape.slice(0, -2).map((_, d) => isTimed && d === 0);
      const values = await readValues(dataset, variable, {
        start: [...leading.map((isTime) => (isTime ? record : 0)), Math.max((rows >> 1) - height, 0), 0],
        count: [...leading.map((isTime) => (isTime ? count : 1)), height, columns],
      });
      for (let k = 0, size = height * columns; k < count; k++) {
        const seed = ((file.times[record + k] ?? 0) % 2 ** 30) + n;
        sum = (sum + hashOf(values.subarray(k * size, (k + 1) * size), seed)) % MODULUS;
      }
    }
  }
  return { ...before, records, sum };
}

/** False also for a file that can no longer be read that far. */
export async function matches(print: Fingerprint, file: FileScan, fields: readonly string[]): Promise<boolean> {
  if (print.records > Math.max(file.times.length, 1)) return false;
  const now = await extend({ ...print, records: 0, sum: 0 }, file, fields, print.records).catch(() => undefined);
  return now?.sum === print.sum;
}
