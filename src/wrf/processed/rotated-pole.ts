/** The longitudes and latitudes of a CF grid with a rotated pole, which need not hold them. */
import { type Dataset, numberAttribute, readValues } from '../../netcdf/dataset.js';
import { projectionOfMapping, wrapDegrees } from '../projection.js';
import type { FieldVariable } from './computed.js';

const MAPPINGS = ['rotated_pole', 'crs', 'rotated_latitude_longitude'];

export const mayBeRotated = ({ names }: Dataset): boolean => names.has('rlon') && names.has('rlat');

/** `field` is `XLONG` or `XLAT`. Undefined on any other grid. */
export async function unrotated(dataset: Dataset, field: string): Promise<FieldVariable | undefined> {
  const mapping = await dataset.variable(MAPPINGS.find((name) => dataset.names.has(name)) ?? '');
  const across = await dataset.variable('rlon');
  const up = await dataset.variable('rlat');
  if (mapping?.attributes.grid_mapping_name !== 'rotated_latitude_longitude' || !across || !up) return undefined;
  if (numberAttribute(mapping.attributes, 'north_pole_grid_longitude')) return undefined;
  const projection = projectionOfMapping(mapping.attributes);
  const x = await readValues(dataset, across);
  const y = await readValues(dataset, up);
  const valueAt = (column: number, row: number): number => {
    const [longitude, latitude] = projection.inverse(x[column], y[row]);
    return field === 'XLAT' ? latitude : wrapDegrees(longitude);
  };
  return {
    name: field === 'XLAT' ? 'lat' : 'lon',
    dimensions: ['rlat', 'rlon'],
    shape: [y.length, x.length],
    type: 'float64',
    attributes: {},
    compute: async ({ start: [row, column], count: [rows, columns] }) =>
      new Float64Array(rows * columns).map((_, n) => valueAt(column + (n % columns), row + Math.floor(n / columns))),
  };
}
