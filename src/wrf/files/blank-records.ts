/** Finds the records of a file that hold nothing but zeros or fill values, as a writer that died leaves them. */
import { type Dataset, numberAttribute, product, readValues, type Variable } from '../../netcdf/dataset.js';
import { FIELDS, isField } from '../fields/fields.js';
import type { AsWritten } from '../processed/as-written.js';
import type { Corner } from '../processed/direction.js';
import { hasCdxwrfCoordinates } from '../processed/names.js';

/** Fields that are not zero everywhere in any record of a real case. */
const WITNESSES = ['XLONG', 'T2', 'PSFC', 'TSK', 'MUB', 'PB'];
/** A chunk of up to so many values is inflated for a look at each record. */
const SMALL_CHUNK = 2 ** 12;

export const isBlank = (values: Float64Array): boolean => values.every((value) => value === 0 || Number.isNaN(value));

/** One record of a field, or as much of its first plane as `most` allows along each side. */
function planeAt(file: Dataset, variable: Variable, record: number, most: number = Infinity): Promise<Float64Array> {
  const { shape } = variable;
  const start = shape.map((size, d) => (d === 0 && shape.length > 2 ? Math.min(record, size - 1) : 0));
  const count = shape.map((size, d) => (d < shape.length - 2 ? 1 : Math.min(size, most)));
  return readValues(file, variable, { start, count });
}

/** Undefined without coordinates. */
export async function cornerAt(file: AsWritten, record: number): Promise<Corner | undefined> {
  const planes: Float64Array[] = [];
  for (const field of ['XLAT', 'XLONG']) {
    const variable = await file.variable(field);
    if (!variable || variable.problem || variable.type === 'text' || variable.shape.includes(0)) return undefined;
    planes.push(await planeAt(file, variable, record, 2));
  }
  return { latitude: planes[0], longitude: planes[1] };
}

export const isPlaced = ({ latitude, longitude }: Corner): boolean => !isBlank(latitude) || !isBlank(longitude);

/** The fields that have a plane for each record. */
async function* recordFields(file: AsWritten, fields: readonly string[], records: number): AsyncGenerator<Variable> {
  for (const field of fields) {
    const axes = isField(field) ? FIELDS[field].axes.length : 0;
    const variable = axes >= 2 ? await file.variable(field) : undefined;
    const isUsable = variable && !variable.problem && variable.type !== 'text' && !variable.shape.includes(0);
    if (isUsable && variable.shape.length === axes + 1 && variable.shape[0] >= records) yield variable;
  }
}

async function holdsNothing(file: AsWritten, fields: readonly string[], record: number): Promise<boolean> {
  for await (const variable of recordFields(file, fields, record + 1))
    if (!isBlank(await planeAt(file, variable, record))) return false;
  return true;
}

/** In the order in which WRF writes them. None is fixed, as NCO may have appended such a field with one record. */
const EARLY_TO_LATE = ['U', 'T2', 'QVAPOR', 'RAINNC', 'SNOWC'];

/** In NetCDF-4 each variable has its own count of records, so a writer that died leaves the later ones shorter than `Times`. */
export async function finishedRecords(dataset: Dataset): Promise<number> {
  const name = dataset.format === 'NetCDF-4' ? EARLY_TO_LATE.findLast((own) => dataset.names.has(own)) : undefined;
  const late = name === undefined ? undefined : await dataset.variable(name);
  const times = late && (await dataset.variable('Times'));
  const isShort = times && late.dimensions[0] === times.dimensions[0] && late.shape[0] === times.shape[0] - 1;
  return isShort ? late.shape[0] : Infinity;
}

export interface RecordSigns {
  readonly fields: readonly string[];
  readonly records: number;
  /** Of the first and the last record, and the model's clock in each, where the file has them. */
  readonly corners: readonly Corner[];
  readonly clock?: Float64Array;
}

/** The records whose first cell is blank in a witness. Those that the signs vouch for cost no read. */
async function suspects(
  file: AsWritten,
  witness: Variable,
  { records, corners, clock }: RecordSigns,
): Promise<number[]> {
  const all = [...Array(records).keys()];
  const isCheap = product(witness.chunk ?? []) <= SMALL_CHUNK;
  const endsAreSound =
    corners.length > 0 ? corners.every(isPlaced) : !isBlank(await planeAt(file, witness, records - 1, 1));
  if (endsAreSound && clock) return all.filter((record) => record > 0 && !(clock[record] > 0));
  if (endsAreSound && (!isCheap || records <= Math.max(corners.length, 1))) return [];
  const start = witness.shape.map(() => 0);
  const firstCells = await readValues(file, witness, { start, count: start.map((_, d) => (d === 0 ? records : 1)) });
  return all.filter((record) => isBlank(firstCells.subarray(record, record + 1)));
}

export async function blankRecords(file: AsWritten, signs: RecordSigns): Promise<number[]> {
  // An idealised run has no place on Earth and starts without surface fields. A wrfcdx starts with nothing at all.
  if (numberAttribute(file.attributes, 'MAP_PROJ') === 0 || signs.records === 0) return [];
  const witnesses = WITNESSES.filter((field) => signs.fields.includes(field));
  const { value: witness } = await recordFields(file, witnesses, signs.records).next();
  if (!witness) return [];
  const blank: number[] = [];
  const opensCdxwrf = (record: number): boolean => record === 0 && hasCdxwrfCoordinates(file.stored);
  for (const record of await suspects(file, witness, signs))
    if (!opensCdxwrf(record) && (await holdsNothing(file, [...witnesses, ...signs.fields], record))) blank.push(record);
  return blank;
}
