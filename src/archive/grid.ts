/** The grid of an archive's file, as the library gives grids: with its projection, and from the south-west. */
import { readGrid } from '../check/archive/grid.js';
import { latticeOf } from '../cordex/grid/lattice.js';
import { inFile } from '../errors.js';
import { type Attributes, type Dataset, readValues, textAttribute, type Variable } from '../netcdf/dataset.js';
import type { Grid } from '../wrf/grid.js';
import type { Contents, OpenArchive } from './contents.js';

/** The share of a cell by which our formulas for a projection may miss the file's own places. */
const MISFIT = 0.05;

export async function fieldIn(file: Dataset, name: string): Promise<Variable> {
  const field = await file.variable(name);
  if (!field) throw new Error(`it no longer holds ${name}`);
  return field;
}

function withRowsReversed(values: Float64Array, columns: number): Float64Array {
  const reversed = new Float64Array(values.length);
  for (let from = 0; from < values.length; from += columns)
    reversed.set(values.subarray(from, from + columns), values.length - columns - from);
  return reversed;
}

/** In metres or degrees. Undefined for a dimension that only counts. */
async function readAxis(file: Dataset, name: string): Promise<{ values: Float64Array; units: string } | undefined> {
  const axis = await file.variable(name);
  const units = (axis && textAttribute(axis.attributes, 'units')) ?? '';
  if (axis?.shape.length !== 1 || !/^(k?m|(kilo)?met(er|re)s?|degree.*)$/i.test(units)) return undefined;
  const values = await readValues(file, axis);
  return { values: /^k/i.test(units) ? values.map((value) => 1000 * value) : values, units };
}

async function readMapping(file: Dataset, field: Variable, xUnits: string): Promise<Attributes | undefined> {
  const holder = await file.variable(textAttribute(field.attributes, 'grid_mapping') ?? '');
  const own = Object.entries(holder?.attributes ?? {}).filter(([name]) => !name.startsWith('_'));
  // A false origin is in the units of the axes, which become metres.
  const inMetres = own.map(([name, value]) => [
    name,
    /^false_/.test(name) && /^k/i.test(xUnits) ? 1000 * Number(value) : value,
  ]);
  if (holder?.attributes.grid_mapping_name) return Object.fromEntries(inMetres);
  return /^degrees?_?e/i.test(xUnits) ? { grid_mapping_name: 'latitude_longitude' } : undefined;
}

/** A rotated grid needs no longitudes and latitudes, since its pole says all. */
function withPlaces(grid: Grid): Grid {
  const { mapping, columns, rows } = grid;
  const isRotated = mapping?.grid_mapping_name === 'rotated_latitude_longitude' && !mapping.north_pole_grid_longitude;
  const lattice = !grid.longitude && isRotated ? latticeOf(grid) : undefined;
  if (!lattice) return grid;
  const places = Array.from({ length: columns * rows }, (_, n) =>
    lattice.placeOf(n % columns, Math.floor(n / columns)),
  );
  return {
    ...grid,
    longitude: Float64Array.from(places, ([longitude]) => longitude),
    latitude: Float64Array.from(places, ([, latitude]) => latitude),
  };
}

export async function gridOf(
  file: Dataset,
  name: string,
  record: number,
): Promise<Pick<OpenArchive, 'grid' | 'isUpsideDown'>> {
  const field = await fieldIn(file, name);
  const stored = await readGrid({ file, field }, record);
  const [y, x] = await Promise.all(field.dimensions.slice(-2).map((axis) => readAxis(file, axis)));
  const isUpsideDown = y !== undefined && y.values[0] > y.values[stored.rows - 1];
  const upright = (values: Float64Array | undefined, columns: number): Float64Array | undefined =>
    values && isUpsideDown ? withRowsReversed(values, columns) : values;
  const mapping = x && y && (await readMapping(file, field, x.units));
  const grid = {
    ...stored,
    longitude: upright(stored.longitude, stored.columns),
    latitude: upright(stored.latitude, stored.columns),
    ...(mapping && { mapping, x: x.values, y: upright(y.values, 1) }),
  };
  return { grid: withPlaces(grid), isUpsideDown };
}

/** False if the grid has a projection that our formulas do not reproduce, such as one on an ellipsoid. */
export function isProjectionKnown(grid: Grid): boolean {
  const { longitude, latitude, columns, rows } = grid;
  const lattice = latticeOf(grid);
  if (!lattice || !longitude || !latitude) return true;
  return [0, columns - 1, (rows >> 1) * columns + (columns >> 1), columns * rows - 1].every((cell) => {
    const [column, row] = lattice.indexOf(longitude[cell], latitude[cell]);
    return Math.hypot(column - (cell % columns), row - Math.floor(cell / columns)) < MISFIT;
  });
}

export async function openContents(contents: Contents, open: OpenArchive['open']): Promise<OpenArchive> {
  const [{ blueprint, parts }] = contents.series;
  const [{ file, first }] = parts;
  try {
    return { ...contents, open, ...(await gridOf(await open(file), blueprint.name, first)) };
  } catch (error) {
    throw inFile(contents.files[file].name, error);
  }
}
