/** A field in a CF file: one that `run` or the app wrote, or that CDO, NCO or xarray made of it. */
import type { Grid } from '../../wrf/grid.js';
import { CordexError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { type Dataset, readValues, textAttribute, type Variable } from '../../netcdf/dataset.js';
import { openDataset } from '../../netcdf/open.js';
import { causeOf } from '../../node/files.js';
import { fileSource } from '../../node/source.js';
import { Profile } from '../../profile.js';
import type { LabelledAxis } from '../labels.js';
import { type MapCoordinates, findCoordinates, readCoordinates, upright } from './coordinates.js';
import { isTimeAxis, readRecords, type MapRecords } from './records.js';

export interface FieldFile {
  readonly path: string;
  readonly dataset: Dataset;
  readonly variable: Variable;
  /** Absent for a fixed field. */
  readonly records?: MapRecords;
  /** The dimensions besides time and the grid. */
  readonly axes: readonly LabelledAxis[];
  /** The scalar coordinates: Pa, and m above the ground. */
  readonly pressure?: number;
  readonly height?: number;
  readonly coordinates?: MapCoordinates;
}

/** Names the file in any failure to read it. */
async function naming<T>(path: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof CordexError) throw error;
    throw new CordexError('input', `${path}: ${causeOf(error)}`, { cause: error });
  }
}

const wordsOf = ({ attributes }: Variable | Dataset, key: string): string[] =>
  textAttribute(attributes, key)?.split(/\s+/) ?? [];

/** The variables that could be drawn, and are not there to describe another. */
function fieldsAmong(variables: readonly Variable[]): Variable[] {
  const keys = ['coordinates', 'bounds', 'climatology', 'cell_measures'];
  const serving = new Set(variables.flatMap((variable) => keys.flatMap((key) => wordsOf(variable, key))));
  return variables.filter(
    ({ name, type, shape }) =>
      type !== 'text' &&
      shape.length >= 2 &&
      !serving.has(name) &&
      !/^(lon|lat)$|_(bnds|bounds)$|^vertices_/.test(name),
  );
}

function chooseField(dataset: Dataset, variables: readonly Variable[], wanted: string | undefined): Variable {
  if (dataset.names.has('Times') && variables.some(({ dimensions }) => dimensions.includes('west_east'))) {
    throw new Error('not an output file, but WRF\'s own. "run" makes those from it, and "view" shows it as it is');
  }
  const fields = fieldsAmong(variables);
  if (fields.length === 0 || 'featureType' in dataset.attributes) throw new Error('it holds no field on a grid');
  const name = wanted ?? textAttribute(dataset.attributes, 'variable_id');
  const named = fields.find((field) => field.name === name);
  if (named) return named;
  if (wanted === undefined && fields.length === 1) return fields[0];
  const known = fields
    .map((field) => field.name)
    .sort()
    .join(', ');
  throw new Error(wanted ? `it has no field ${wanted}, only ${known}` : `choose one of ${known} with --var`);
}

/** A dimension without coordinates counts from 1. */
async function axisOf(dataset: Dataset, name: string, length: number): Promise<LabelledAxis> {
  const variable = await dataset.variable(name);
  const isKnown = variable?.shape.length === 1 && variable.shape[0] === length && variable.type !== 'text';
  const text = (key: string): string | undefined => (isKnown ? textAttribute(variable.attributes, key) : undefined);
  const values = isKnown ? [...(await readValues(dataset, variable))] : Array.from({ length }, (_, n) => n + 1);
  return { name, values, attributes: { long_name: text('long_name') ?? name, units: text('units') ?? '' } };
}

async function describe(path: string, dataset: Dataset, wanted: string | undefined): Promise<FieldFile> {
  const found = await Promise.all([...dataset.names].map((name) => dataset.variable(name)));
  const variables = found.filter((own) => own !== undefined);
  const variable = chooseField(dataset, variables, wanted);
  const { name, dimensions, shape } = variable;
  const [rows, columns] = shape.slice(-2);
  if (shape.includes(0)) throw new Error(`${name} holds no values`);
  if (rows * columns > LIMITS.columns) throw new Error(`its grid exceeds the limit of ${LIMITS.columns} cells`);

  // xarray lists at the top those that the field's own attribute lacks.
  const listed = [...wordsOf(variable, 'coordinates'), ...wordsOf(dataset, 'coordinates')];
  const scalars = variables.filter((own) => own.shape.length === 0 && own.type !== 'text' && listed.includes(own.name));
  const time = [...variables.filter((own) => dimensions.includes(own.name)), ...scalars].find(isTimeAxis);
  if (time && dimensions.slice(-2).includes(time.name)) {
    throw new Error(`${name} is no map, as its last two dimensions are ${dimensions.slice(-2).join(' and ')}`);
  }
  const scalar = async (standardName: string, units: string): Promise<number | undefined> => {
    const own = scalars.find(
      ({ attributes }) => attributes.standard_name === standardName && attributes.units === units,
    );
    return own && (await readValues(dataset, own))[0];
  };
  const others = dimensions.slice(0, -2).filter((own) => own !== time?.name);
  return {
    path,
    dataset,
    variable,
    records: time && (await readRecords(dataset, time)),
    axes: await Promise.all(others.map((own) => axisOf(dataset, own, shape[dimensions.indexOf(own)]))),
    pressure: await scalar('air_pressure', 'Pa'),
    height: await scalar('height', 'm'),
    coordinates: findCoordinates(variable, variables),
  };
}

/** Without a `name`, the field is the file's `variable_id`, or its only one. */
export function openField(path: string, name?: string): Promise<FieldFile> {
  return naming(path, async () => describe(path, await openDataset(fileSource(path, new Profile())), name));
}

/** A grid with its rows from the south and its columns from the west, however the file has them. */
export interface Sheet {
  readonly grid: Grid;
  /** For each cell, its index in a plane of the file. Absent if they are the same. */
  readonly order?: Int32Array;
}

export const moves = ({ coordinates }: FieldFile): boolean => coordinates?.longitude.shape.length === 3;

/** An animation asks for the same grid at each frame. */
const sheets = new WeakMap<FieldFile, Promise<Sheet>>();

/** The coordinates follow the record on a nest that moves. */
export function readSheet(file: FieldFile, record: number): Promise<Sheet> {
  const { path, dataset, variable, coordinates } = file;
  const read = async (): Promise<Sheet> =>
    upright(await readCoordinates(dataset, variable, coordinates, record), coordinates);
  const sheet = sheets.get(file) ?? naming(path, read);
  if (!moves(file)) sheets.set(file, sheet);
  return sheet;
}

export function readPlane(
  file: FieldFile,
  { order }: Sheet,
  record: number,
  levels: readonly number[],
): Promise<Float32Array> {
  const { path, dataset, variable, axes } = file;
  const leading = variable.dimensions.slice(0, -2).map((name) => {
    const axis = axes.findIndex((own) => own.name === name);
    return axis < 0 ? record : levels[axis];
  });
  const box = { start: [...leading, 0, 0], count: [...leading.map(() => 1), ...variable.shape.slice(-2)] };
  return naming(path, async () => {
    const values = await readValues(dataset, variable, box);
    return order ? Float32Array.from(order, (cell) => values[cell]) : new Float32Array(values);
  });
}
