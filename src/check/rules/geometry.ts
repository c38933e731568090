/** A file's grid: its axes, its longitudes and its grid mapping, against the archive's rules and against each other. */
import { type Attributes, numberAttribute, readValues, textAttribute, type Variable } from '../../netcdf/dataset.js';
import { EARTH_RADIUS, DEGREE } from '../../physics/constants.js';
import type { Grid } from '../../wrf/grid.js';
import { projectionOfMapping, wrapDegrees } from '../../wrf/projection.js';
import { findCoordinate, gridOf } from '../archive/grid.js';
import { elementOf, type Header } from '../archive/header.js';
import { error, type Fault, warning } from '../findings.js';
import { amount, quoted } from '../words.js';

/** The parameters with which a projection can be followed here. */
const PARAMETERS: ReadonlyMap<unknown, readonly string[]> = new Map(
  Object.entries({
    rotated_latitude_longitude: ['grid_north_pole_latitude', 'grid_north_pole_longitude'],
    lambert_conformal_conic: ['standard_parallel', 'longitude_of_central_meridian', 'latitude_of_projection_origin'],
    polar_stereographic: ['standard_parallel', 'straight_vertical_longitude_from_pole'],
    mercator: ['standard_parallel', 'longitude_of_projection_origin'],
  }),
);
const METRES: ReadonlyMap<unknown, number> = new Map(Object.entries({ m: 1, meters: 1, metres: 1, km: 1000 }));
/** In cells: a misfit that is worth a warning, and one that is an error. */
const MISFIT = { notable: 0.3, grave: 2 };
/** As a share of the distance from the origin: what the Earth's radius leaves open on a sphere, and on an ellipsoid. */
const FIGURE = { sphere: 3e-4, other: 8e-3 };
const SAMPLES_A_SIDE = 5;

interface Axis {
  readonly variable: Variable;
  readonly values: Float64Array;
}

async function axesOf({ file, field }: Header): Promise<{ x?: Axis; y?: Axis }> {
  const [y, x] = await Promise.all(
    field.dimensions.slice(-2).map(async (name) => {
      const variable = await file.variable(name);
      const isAxis = variable && variable.type !== 'text' && variable.shape.length === 1;
      return isAxis ? { variable, values: await readValues(file, variable) } : undefined;
    }),
  );
  return { x, y };
}

const mappingOf = ({ file, field }: Header): Promise<Variable | undefined> =>
  file.variable(textAttribute(field.attributes, 'grid_mapping') ?? '');

const runs = (values: Float64Array, sign: number): boolean =>
  values.every((value, n) => n === 0 || sign * (value - values[n - 1]) > 0);

/** Where a place lies in the axes' own units, and how far that may be off. Undefined if it cannot be told. */
function locatorOf(mapping: Attributes, { variable }: Axis): ((lon: number, lat: number) => number[]) | undefined {
  const get = (name: string): number | undefined => numberAttribute(mapping, name);
  const isKnown = PARAMETERS.get(mapping.grid_mapping_name)?.every((name) => get(name) !== undefined);
  if (!isKnown || get('north_pole_grid_longitude')) return undefined;
  const { kind, forward } = projectionOfMapping(mapping);
  if (kind !== 'metres') return (lon, lat) => [...forward(lon, lat), 0];
  const unit = METRES.get(textAttribute(variable.attributes, 'units'));
  if (!unit) return undefined;
  const scale = (get('earth_radius') ?? get('semi_major_axis') ?? EARTH_RADIUS) / EARTH_RADIUS / unit;
  const isCone = mapping.grid_mapping_name === 'lambert_conformal_conic';
  const [, origin] = isCone
    ? forward(get('longitude_of_central_meridian')!, get('latitude_of_projection_origin')!)
    : [0, 0];
  const figure = get('earth_radius') ? FIGURE.sphere : FIGURE.other;
  return (lon, lat) => {
    const [east, north] = forward(lon, lat);
    return [
      scale * east + (get('false_easting') ?? 0),
      scale * (north - origin) + (get('false_northing') ?? 0),
      figure * scale * Math.hypot(east, north),
    ];
  };
}

/** For a sample of the cells: how many cells east and north of the axes the projection puts their places. */
function misfitsOf(
  grid: Grid,
  mapping: Attributes,
  x: Axis,
  y: Axis,
): { east: number; north: number; slack: number }[] {
  const { columns, rows, longitude, latitude } = grid;
  const locate = locatorOf(mapping, x);
  if (!locate || !longitude || !latitude || columns < 2 || rows < 2) return [];
  const isRotated = mapping.grid_mapping_name === 'rotated_latitude_longitude';
  const spacing = Math.abs(y.values[1] - y.values[0]);
  const spread = (count: number): number[] =>
    Array.from({ length: SAMPLES_A_SIDE }, (_, n) => Math.round((n * (count - 1)) / (SAMPLES_A_SIDE - 1)));
  return spread(rows).flatMap((row) =>
    spread(columns).map((column) => {
      const [east, north, slack] = locate(longitude[row * columns + column], latitude[row * columns + column]);
      const apart = east - x.values[column];
      return {
        east: (isRotated ? wrapDegrees(apart) * Math.cos(north * DEGREE) : apart) / spacing,
        north: (north - y.values[row]) / spacing,
        slack: slack / spacing,
      };
    }),
  );
}

/** What any file's coordinates must keep to, whatever its project. */
export async function contradictions(header: Header): Promise<Fault[]> {
  const { x, y } = await axesOf(header);
  const disordered = [x, y].filter((axis) => !!axis).filter(({ values }) => !runs(values, 1) && !runs(values, -1));
  if (disordered.length > 0) {
    const names = disordered.map(({ variable }) => variable.name).join(' and ');
    return [error('grid', `The values of ${names} neither rise nor fall from cell to cell.`)];
  }
  const grid = await gridOf(header);
  if (grid.latitude?.some((degrees) => Math.abs(degrees) > 90.001))
    return [error('grid', 'Some latitudes lie beyond the poles.')];
  const mapping = (await mappingOf(header))?.attributes;
  if (!mapping || !x || !y || (await findCoordinate(header, 'lon'))?.shape.length !== 2) return [];

  const misfits = misfitsOf(grid, mapping, x, y).filter(({ east, north }) => Number.isFinite(east + north));
  const worstFrom = (origin: { east: number; north: number }): number =>
    Math.max(...misfits.map(({ east, north, slack }) => Math.hypot(east - origin.east, north - origin.north) - slack));
  const worst = worstFrom({ east: 0, north: 0 });
  if (worst <= MISFIT.notable) return [];
  const message = `The grid mapping puts the longitudes and latitudes up to ${amount(worst, 'cells', 2)} away from ${x.variable.name} and ${y.variable.name}.`;
  const isShifted =
    mapping.grid_mapping_name !== 'rotated_latitude_longitude' &&
    worstFrom(misfits[misfits.length >> 1]) <= MISFIT.notable;
  if (isShifted)
    return [
      warning('grid', `${message} It is the same shift everywhere, as from a wrong false_easting or false_northing.`),
    ];
  return [(worst > MISFIT.grave ? error : warning)('grid', message)];
}

async function mappingProblems(header: Header, isRegular: boolean): Promise<string[]> {
  const { file, field } = header;
  const label = textAttribute(field.attributes, 'grid_mapping');
  if (!label) {
    const isExcused = isRegular || /\(no grid_mapping\)/i.test(textAttribute(file.attributes, 'grid') ?? '');
    return isExcused ? [] : ['The field has no grid_mapping.'];
  }
  const mapping = await mappingOf(header);
  const name = mapping && textAttribute(mapping.attributes, 'grid_mapping_name');
  if (!mapping || !name) return [`The grid_mapping ${quoted(label)} is absent, or has no grid_mapping_name.`];
  const problems: string[] = [];
  if (label !== 'crs' && label !== name)
    problems.push(`The grid mapping ${quoted(label)} must be called crs, or ${quoted(name)}.`);
  if (!['earth_radius', 'semi_major_axis'].some((key) => numberAttribute(mapping.attributes, key)))
    problems.push('The grid mapping has no earth_radius or semi_major_axis.');
  if (mapping.type !== 'int32' && mapping.type !== 'text')
    problems.push(`The grid mapping is stored as ${mapping.type}, and must be int or char.`);
  const axes = name === 'rotated_latitude_longitude' ? ['rlon', 'rlat'] : ['x', 'y'];
  const held = await Promise.all(axes.map((axis) => file.variable(axis)));
  if (name !== 'latitude_longitude' && held.includes(undefined))
    problems.push(`The grid mapping needs the coordinates ${axes.join(' and ')}.`);
  return problems;
}

function longitudeProblems(longitude: Float64Array, columns: number, domain: string): string[] {
  if (longitude.some((degrees) => degrees < -180 || degrees > 360)) return ['Longitudes must lie from -180 to 360.'];
  if (longitude.every((degrees) => degrees >= 180))
    return ['Longitudes that are all beyond 180 must be given from -180 to 0.'];
  const hasStep = (test: (west: number, east: number) => boolean): boolean =>
    longitude.some((degrees, n) => n % columns > 0 && test(longitude[n - 1], degrees));
  if (/^(ARC|ANT)/.test(domain) || !hasStep((west, east) => east <= west)) return [];
  const crosses = (meridian: number): boolean =>
    hasStep((west, east) => {
      const from = wrapDegrees(west - meridian);
      return from < 0 !== from + wrapDegrees(east - west) < 0;
    });
  return crosses(0) && crosses(180) ? [] : ['Longitudes must increase along each row, across 0 and 180 too.'];
}

/** What the archive asks of the grid. What ESGF's checker rates High is an error. */
export async function gridFaults(header: Header): Promise<Fault[]> {
  const { columns, longitude, latitude } = await gridOf(header);
  const variable = await findCoordinate(header, 'lon');
  if (!variable || !longitude || !latitude) return [error('grid', 'The grid has no longitudes and latitudes.')];
  const domain = elementOf(header, 'domain_id') ?? '';
  const isRegular = variable.shape.length === 1;
  const problems = [...(await mappingProblems(header, isRegular)), ...longitudeProblems(longitude, columns, domain)];
  if (domain.endsWith('i') && !isRegular)
    problems.push('A domain_id that ends in "i" needs one-dimensional lon and lat.');
  if (isRegular && latitude[0] > latitude.at(-1)!) problems.push('The latitudes of a regular grid must increase.');
  const faults = problems.map((problem) => error('grid', problem));
  if (!textAttribute(variable.attributes, 'bounds'))
    faults.push(
      warning('grid', 'The cells have no corners (bounds of lon and lat), which conservative regridding needs.'),
    );
  return faults;
}
