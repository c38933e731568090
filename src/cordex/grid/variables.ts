/** The variables that describe the grid in a file. They are the same in all the files of a run, and are made once. */
import type { Attributes } from '../../netcdf/dataset.js';
import type { FileSchema, VariableSchema } from '../../netcdf/writer.js';
import type { Grid } from '../../wrf/grid.js';
import { findDomain } from '../domains.js';
import type { Site } from '../site.js';
import { axisBounds, cornersOf } from './corners.js';
import { onDomain, withTableAxes } from './domain-fit.js';
import { degreeMapping } from './lattice.js';
import { archiveLongitudes, nearGreenwich } from './longitudes.js';

export type SchemaPart = Pick<FileSchema, 'dimensions' | 'variables'>;

export interface GridPart extends SchemaPart {
  /** The field's last two dimensions. */
  readonly plane: readonly [y: string, x: string];
  /** What the field's `coordinates` attribute lists. */
  readonly auxiliary: readonly string[];
}

export function double(
  name: string,
  dimensions: readonly string[],
  attributes: Attributes,
  data?: VariableSchema['data'],
): VariableSchema {
  return { name, type: 'float64', dimensions, attributes, data };
}

const LONGITUDE = { standard_name: 'longitude', long_name: 'longitude', units: 'degrees_east' };
const LATITUDE = { standard_name: 'latitude', long_name: 'latitude', units: 'degrees_north' };

type Axes = readonly [x: readonly [string, Attributes], y: readonly [string, Attributes]];

const PROJECTED_AXES: Axes = [
  ['x', { standard_name: 'projection_x_coordinate', long_name: 'x coordinate of projection', units: 'm' }],
  ['y', { standard_name: 'projection_y_coordinate', long_name: 'y coordinate of projection', units: 'm' }],
];
const AXES: Readonly<Record<string, Axes>> = {
  latitude_longitude: [
    ['lon', { ...LONGITUDE, long_name: 'Longitude' }],
    ['lat', { ...LATITUDE, long_name: 'Latitude' }],
  ],
  rotated_latitude_longitude: [
    ['rlon', { standard_name: 'grid_longitude', long_name: 'longitude in rotated pole grid', units: 'degrees' }],
    ['rlat', { standard_name: 'grid_latitude', long_name: 'latitude in rotated pole grid', units: 'degrees' }],
  ],
};

const isRegular = (grid: Grid): boolean => grid.mapping?.grid_mapping_name === 'latitude_longitude';

/** The same cells, in the numbers and the form that the archive asks for. */
function archiveGrid({ grid: given, metadata }: Site): Grid {
  if (given.regridded) return given;
  const id = metadata && String(metadata.domain_id);
  const domain = id === undefined ? undefined : findDomain(id);
  const grid = (domain && onDomain(given, domain)) ?? withTableAxes(given);
  const longitude = grid.longitude && archiveLongitudes(grid.longitude, grid.columns);
  if (!isRegular(grid)) return { ...grid, longitude };
  // Only an id with "i" may have one-dimensional longitudes and latitudes.
  const mapping = id === undefined || id.endsWith('i') ? grid.mapping : degreeMapping([180, 90]);
  return { ...grid, longitude, mapping, x: nearGreenwich(grid.x!) };
}

function axisVariables(grid: Grid, axes: Axes, withBounds: boolean): VariableSchema[] {
  return axes.flatMap(([name, attributes], n) => {
    const values = [grid.x!, grid.y!][n];
    const bounds = withBounds && values.length > 1 ? `${name}_bnds` : undefined;
    const axis = double(name, [name], { ...attributes, axis: 'XY'[n], bounds }, [...values]);
    const limit = name.endsWith('lat') ? 90 : Infinity;
    return bounds ? [axis, double(bounds, [name, 'bnds'], {}, axisBounds(values, limit))] : [axis];
  });
}

function placeVariables(grid: Grid, plane: readonly string[], withCorners: boolean): VariableSchema[] {
  const corners = withCorners ? cornersOf(grid) : undefined;
  const centres = [
    double('lon', plane, { ...LONGITUDE, bounds: corners && 'vertices_lon' }, grid.longitude),
    double('lat', plane, { ...LATITUDE, bounds: corners && 'vertices_lat' }, grid.latitude),
  ];
  if (!corners) return centres;
  return [
    ...centres,
    double('vertices_lon', [...plane, 'vertices'], {}, corners.longitude),
    double('vertices_lat', [...plane, 'vertices'], {}, corners.latitude),
  ];
}

function movingPart({ columns, rows, longitude }: Grid): GridPart {
  const dimensions = ['time', 'y', 'x'];
  return {
    dimensions: { y: rows, x: columns },
    variables: longitude ? [double('lon', dimensions, LONGITUDE), double('lat', dimensions, LATITUDE)] : [],
    plane: ['y', 'x'],
    auxiliary: longitude ? ['lat', 'lon'] : [],
  };
}

function fixedPart(grid: Grid, withCorners: boolean): GridPart {
  const { columns, rows, mapping } = grid;
  const axes = AXES[String(mapping?.grid_mapping_name)] ?? PROJECTED_AXES;
  const plane = [axes[1][0], axes[0][0]] as const;
  const hasPlaces = grid.longitude !== undefined && !isRegular(grid);
  const variables: VariableSchema[] = [];
  if (mapping) {
    variables.push(...axisVariables(grid, axes, withCorners));
    variables.push({ name: 'crs', type: 'int32', dimensions: [], attributes: mapping, data: [0] });
  }
  if (hasPlaces) variables.push(...placeVariables(grid, plane, withCorners));
  const used = new Set(variables.flatMap(({ dimensions }) => dimensions));
  const inner = Object.entries({ bnds: 2, vertices: 4 }).filter(([name]) => used.has(name));
  return {
    dimensions: { [plane[0]]: rows, [plane[1]]: columns, ...Object.fromEntries(inner) },
    variables,
    plane,
    auxiliary: hasPlaces ? ['lat', 'lon'] : [],
  };
}

const made = new WeakMap<Site, { readonly grid: Grid; readonly parts: Map<boolean, GridPart> }>();

export function gridPart(site: Site, withCorners: boolean): GridPart {
  if (site.moving) return movingPart(site.grid);
  if (!made.has(site)) made.set(site, { grid: archiveGrid(site), parts: new Map() });
  const { grid, parts } = made.get(site)!;
  if (!parts.has(withCorners)) parts.set(withCorners, fixedPart(grid, withCorners));
  return parts.get(withCorners)!;
}
