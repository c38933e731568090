/** A file's grid: where its cells lie, and how large they are. */
import type { Grid } from '../../wrf/grid.js';
import { readValues, textAttribute, type Variable } from '../../netcdf/dataset.js';
import type { Header } from './header.js';
import { DEGREE } from '../../physics/constants.js';

type FieldInFile = Pick<Header, 'file' | 'field'>;

/** By its units, as CF has it, or by its usual names. */
export async function findCoordinate(
  { file, field }: FieldInFile,
  which: 'lon' | 'lat',
): Promise<Variable | undefined> {
  const listed = textAttribute(field.attributes, 'coordinates')?.split(/\s+/) ?? [];
  const usual = which === 'lon' ? ['lon', 'longitude'] : ['lat', 'latitude'];
  const units = which === 'lon' ? /^degrees?_?e/i : /^degrees?_?n/i;
  for (const name of [...usual, ...listed, ...field.dimensions.slice(-2)]) {
    const variable = await file.variable(name);
    if (!variable || variable.type === 'text' || variable.shape.length === 0) continue;
    if (usual.includes(name) || units.test(textAttribute(variable.attributes, 'units') ?? '')) return variable;
  }
  return undefined;
}

/** A value for each cell. A nest that moves is taken where it is at the `record`. */
async function readCoordinate(
  header: FieldInFile,
  which: 'lon' | 'lat',
  record: number,
): Promise<Float64Array | undefined> {
  const variable = await findCoordinate(header, which);
  if (!variable) return undefined;
  const [rows, columns] = header.field.shape.slice(-2);
  const { shape, dimensions } = variable;
  if (shape.length > 1) {
    if (String(shape.slice(-2)) !== `${rows},${columns}`) return undefined;
    const count = shape.map((size, d) => (d < shape.length - 2 ? 1 : size));
    const start = shape.map((size, d) => (d === 0 && shape.length > 2 ? Math.min(record, size - 1) : 0));
    return readValues(header.file, variable, { start, count });
  }
  const isAcross = dimensions[0] === header.field.dimensions.at(-1);
  if (shape[0] !== (isAcross ? columns : rows)) return undefined;
  const line = await readValues(header.file, variable);
  return new Float64Array(rows * columns).map(
    (_, cell) => line[isAcross ? cell % columns : Math.floor(cell / columns)],
  );
}

export async function readGrid(header: FieldInFile, record: number = 0): Promise<Grid> {
  const [rows, columns] = header.field.shape.slice(-2);
  const longitude = await readCoordinate(header, 'lon', record);
  return { rows, columns, longitude, latitude: await readCoordinate(header, 'lat', record) };
}

/** Several rules ask for it, and it goes with its header. */
const grids = new WeakMap<Header, Promise<Grid>>();

export function gridOf(header: Header): Promise<Grid> {
  const grid = grids.get(header) ?? readGrid(header);
  grids.set(header, grid);
  return grid;
}

/** Enough of a grid to tell it from another. */
export interface GridOutline {
  readonly rows: number;
  readonly columns: number;
  /** The longitudes and latitudes of the first and the last cell. Empty without coordinates, and if they move. */
  readonly corners: readonly number[];
}

export async function readOutline(header: Header): Promise<GridOutline> {
  const { rows, columns, longitude, latitude } = await gridOf(header);
  const moves = (await findCoordinate(header, 'lon'))?.shape.length === 3;
  if (!longitude || !latitude || moves) return { rows, columns, corners: [] };
  return { rows, columns, corners: [longitude[0], latitude[0], longitude.at(-1)!, latitude.at(-1)!] };
}

export function sameOutline(a: GridOutline, b: GridOutline): boolean {
  const apart = (degrees: number, n: number): boolean =>
    Math.abs(Math.sin(((degrees - b.corners[n]) * DEGREE) / 2)) > 1e-5;
  return a.rows === b.rows && a.columns === b.columns && !a.corners.some(apart);
}

/** In proportion to the cells' areas, from the distances between their centres. Equal where those are unknown. */
export function areaWeights({ rows, columns, longitude, latitude }: Grid): Float64Array {
  const equal = new Float64Array(rows * columns).fill(1);
  if (!longitude || !latitude || rows < 2 || columns < 2) return equal;
  const x = latitude.map((degrees, n) => Math.cos(degrees * DEGREE) * Math.cos(longitude[n] * DEGREE));
  const y = latitude.map((degrees, n) => Math.cos(degrees * DEGREE) * Math.sin(longitude[n] * DEGREE));
  const z = latitude.map((degrees) => Math.sin(degrees * DEGREE));
  const stepAt = (cell: number, index: number, count: number, stride: number): number[] => {
    const back = index > 0 ? 1 : 0;
    const on = index < count - 1 ? 1 : 0;
    return [x, y, z].map((axis) => (axis[cell + on * stride] - axis[cell - back * stride]) / (back + on));
  };
  const areas = equal.map((_, cell) => {
    const a = stepAt(cell, cell % columns, columns, 1);
    const b = stepAt(cell, Math.floor(cell / columns), rows, columns);
    return Math.hypot(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);
  });
  return areas.every((area) => area > 0) ? areas : equal;
}
