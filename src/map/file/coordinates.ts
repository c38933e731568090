/** The longitudes and latitudes of a field in a CF file, and the turn that puts north up. */
import type { Grid } from '../../wrf/grid.js';
import { type Dataset, readValues, textAttribute, type Variable } from '../../netcdf/dataset.js';
import { wrapDegrees } from '../../wrf/projection.js';
import { locatorOf, stepsAt } from '../globe.js';

export interface MapCoordinates {
  readonly longitude: Variable;
  readonly latitude: Variable;
  /** Each is one row or one column. */
  readonly isRegular: boolean;
  /** The last dimension is the latitude. */
  readonly isTransposed: boolean;
}

export function findCoordinates({ dimensions }: Variable, variables: readonly Variable[]): MapCoordinates | undefined {
  const plane = dimensions.slice(-2);
  const liesOnGrid = (own: Variable): boolean =>
    own.shape.length === 1
      ? plane.includes(own.dimensions[0])
      : own.shape.length <= 3 && own.dimensions.slice(-2).join() === plane.join();
  const find = (units: RegExp, names: RegExp): Variable | undefined =>
    variables.find(
      (own) => liesOnGrid(own) && (names.test(own.name) || units.test(textAttribute(own.attributes, 'units') ?? '')),
    );
  const longitude = find(/^degrees?_?(east|E)$/, /^lon(gitude)?$/);
  const latitude = find(/^degrees?_?(north|N)$/, /^lat(itude)?$/);
  if (!longitude || !latitude) return undefined;
  const isRegular = longitude.shape.length === 1 && latitude.shape.length === 1;
  if (isRegular && longitude.dimensions[0] === latitude.dimensions[0])
    throw new Error('its cells form no rows and columns');
  return { longitude, latitude, isRegular, isTransposed: isRegular && latitude.dimensions[0] === plane[1] };
}

/** In the file's order. */
export async function readCoordinates(
  dataset: Dataset,
  field: Variable,
  coordinates: MapCoordinates | undefined,
  record: number,
): Promise<Grid> {
  const [rows, columns] = field.shape.slice(-2);
  if (!coordinates) return { columns, rows };
  const read = async (own: Variable): Promise<Float64Array> => {
    if (own.shape.length === 3) return readValues(dataset, own, { start: [record, 0, 0], count: [1, rows, columns] });
    const values = await readValues(dataset, own);
    if (own.shape.length === 2) return values;
    const isAlongRows = own.dimensions[0] === field.dimensions.at(-1);
    return Float64Array.from(
      { length: rows * columns },
      (_, n) => values[isAlongRows ? n % columns : Math.floor(n / columns)],
    );
  };
  return { columns, rows, longitude: await read(coordinates.longitude), latitude: await read(coordinates.latitude) };
}

interface Arranged {
  readonly grid: Grid;
  readonly order?: Int32Array;
}

/** The grid whose cell (i, j) is the cell `cellAt(i, j)` of another. */
export function rearranged(
  { grid, order }: Arranged,
  columns: number,
  rows: number,
  cellAt: (i: number, j: number) => number,
): Arranged {
  const cells = Int32Array.from({ length: columns * rows }, (_, n) => cellAt(n % columns, Math.floor(n / columns)));
  const [longitude, latitude] = [grid.longitude, grid.latitude].map(
    (own) => own && Float64Array.from(cells, (cell) => own[cell]),
  );
  return { grid: { columns, rows, longitude, latitude }, order: order ? cells.map((cell) => order[cell]) : cells };
}

/** A regular grid may run from the north or from the east. Any other is only kept from being a mirror image. */
export function upright(stored: Grid, coordinates: MapCoordinates | undefined): Arranged {
  const turned = coordinates?.isTransposed
    ? rearranged({ grid: stored }, stored.rows, stored.columns, (i, j) => i * stored.columns + j)
    : { grid: stored };
  const { columns, rows, longitude } = turned.grid;
  const locate = locatorOf(turned.grid);
  if (!locate || !longitude) return turned;
  const [across, up] = stepsAt(locate, (columns - 1) / 2, (rows - 1) / 2);
  const isMirrored = across[0] * up[1] - across[1] * up[0] < 0;
  const runsWest = coordinates?.isRegular ? wrapDegrees(longitude[1] - longitude[0]) < 0 : isMirrored && up[1] > 0;
  const runsSouth = isMirrored !== runsWest;
  if (!runsWest && !runsSouth) return turned;
  return rearranged(
    turned,
    columns,
    rows,
    (i, j) => (runsSouth ? rows - 1 - j : j) * columns + (runsWest ? columns - 1 - i : i),
  );
}
