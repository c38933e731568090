/** A file with one variable, as `run` and the app write them. */
import type { Grid } from '../../api.js';
import { CordexError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { type Dataset, readValues, textAttribute, type Variable } from '../../netcdf/dataset.js';
import { openDataset } from '../../netcdf/open.js';
import { causeOf } from '../../node/files.js';
import { fileSource } from '../../node/source.js';
import { Profile } from '../../profile.js';
import type { Axis } from '../labels.js';

export interface OutputFile {
  readonly dataset: Dataset;
  readonly variable: Variable;
  /** Absent for a fixed field. */
  readonly time?: Variable;
  /** The dimensions between time and the grid. */
  readonly axes: readonly Axis[];
}

/** Opens the file for `work`, and names it in any failure to read it. */
export async function withOutputFile<T>(path: string, work: (file: OutputFile) => Promise<T>): Promise<T> {
  try {
    return await work(await describe(await openDataset(fileSource(path, new Profile()))));
  } catch (error) {
    if (error instanceof CordexError) throw error;
    throw new CordexError('input', `${path}: ${causeOf(error)}`, { cause: error });
  }
}

async function axisOf(dataset: Dataset, name: string, length: number): Promise<Axis> {
  const variable = await dataset.variable(name);
  if (variable?.shape.length !== 1 || variable.shape[0] !== length) throw new Error(`${name} has no coordinates`);
  const attributes = {
    long_name: textAttribute(variable.attributes, 'long_name') ?? name,
    units: textAttribute(variable.attributes, 'units') ?? '',
  };
  return { name, values: [...(await readValues(dataset, variable))], attributes };
}

async function describe(dataset: Dataset): Promise<OutputFile> {
  const name = textAttribute(dataset.attributes, 'variable_id');
  if (!name) throw new Error('not an output file, as it has no variable_id. "run" makes those from WRF output');
  const variable = await dataset.variable(name);
  if (!variable || variable.type === 'text' || variable.shape.length < 2) {
    throw new Error(`its variable_id is "${name}", but it holds no such field`);
  }
  const { dimensions, shape } = variable;
  const [rows, columns] = shape.slice(-2);
  if (shape.includes(0)) throw new Error(`${name} holds no values`);
  if (rows * columns > LIMITS.columns) throw new Error(`its grid exceeds the limit of ${LIMITS.columns} cells`);
  const time = dimensions[0] === 'time' ? await dataset.variable('time') : undefined;
  const axes: Axis[] = [];
  for (let d = time ? 1 : 0; d < shape.length - 2; d++) axes.push(await axisOf(dataset, dimensions[d], shape[d]));
  return { dataset, variable, time, axes };
}

function readLastTwo(dataset: Dataset, variable: Variable, leading: readonly number[]): Promise<Float64Array> {
  const count = [...leading.map(() => 1), ...variable.shape.slice(-2)];
  return readValues(dataset, variable, { start: [...leading, 0, 0], count });
}

export async function readPlane(
  { dataset, variable, time }: OutputFile,
  record: number,
  levels: readonly number[],
): Promise<Float32Array> {
  return new Float32Array(await readLastTwo(dataset, variable, [...(time ? [record] : []), ...levels]));
}

/** Coordinates are one row and one column on a regular grid, and follow the record on a nest that moves. */
export async function readGrid({ dataset, variable }: OutputFile, record: number): Promise<Grid> {
  const [rows, columns] = variable.shape.slice(-2);
  const read = async (name: string, indexOf: (cell: number) => number): Promise<Float64Array | undefined> => {
    const coordinate = await dataset.variable(name);
    if (!coordinate || coordinate.shape.length === 0) return undefined;
    const rank = coordinate.shape.length;
    if (rank > 1) return readLastTwo(dataset, coordinate, rank > 2 ? [record] : []);
    const line = await readValues(dataset, coordinate);
    return Float64Array.from({ length: rows * columns }, (_, cell) => line[indexOf(cell)]);
  };
  const longitude = await read('lon', (cell) => cell % columns);
  return { columns, rows, longitude, latitude: await read('lat', (cell) => Math.floor(cell / columns)) };
}
