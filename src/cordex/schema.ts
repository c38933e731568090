/** The dimensions, coordinates and attributes of one output file. */
import { version } from '../../package.json';
import { FILL_VALUE } from '../netcdf/chunk-codec.js';
import type { Attributes } from '../netcdf/dataset.js';
import type { FileSchema, VariableSchema } from '../netcdf/writer.js';
import { type Calendar, DAY, monthStart, toParts } from '../time/calendar.js';
import type { Grid } from '../wrf/grid.js';
import type { Blueprint } from './blueprint.js';
import type { Metadata } from './metadata.js';

export const VERSION: string = version;

/** What all the files of a run share. */
export interface Site {
  readonly grid: Grid;
  /** Each record is followed by its own longitudes and latitudes. */
  readonly moving: boolean;
  readonly calendar: Calendar;
  /** The time of the run's first frame. */
  readonly start: number;
  /** The `TITLE` of the input. */
  readonly model?: string;
  readonly deflate: number;
  readonly metadata?: Metadata;
}

type Part = Pick<FileSchema, 'dimensions' | 'variables'>;

const double = (
  name: string,
  dimensions: string[],
  attributes: Attributes,
  data?: VariableSchema['data'],
): VariableSchema => ({
  name,
  type: 'float64',
  dimensions,
  attributes,
  data,
});

const LONGITUDE = { standard_name: 'longitude', long_name: 'longitude', units: 'degrees_east' };
const LATITUDE = { standard_name: 'latitude', long_name: 'latitude', units: 'degrees_north' };

function timePart({ timing }: Blueprint, { calendar, start }: Site, bounds: readonly number[]): Part {
  if (timing === 'fixed') return { dimensions: {}, variables: [] };
  const { year } = toParts(start, calendar);
  const epoch = year < 1950 ? 1850 : 1950;
  const days = (time: number): number => (time - monthStart(12 * epoch, calendar)) / DAY;
  const middles = Array.from({ length: bounds.length / 2 }, (_, n) => days((bounds[2 * n] + bounds[2 * n + 1]) / 2));
  const attributes = {
    standard_name: 'time',
    long_name: 'time',
    units: `days since ${epoch}-01-01`,
    // WRF's calendar is Gregorian in every century, and CF's standard one is Julian before 1583.
    calendar: calendar === 'standard' && year < 1583 ? 'proleptic_gregorian' : calendar,
    axis: 'T',
    bounds: timing === 'bounds' ? 'time_bnds' : undefined,
  };
  const time = double('time', ['time'], attributes, middles);
  if (timing === 'point') return { dimensions: { time: middles.length }, variables: [time] };
  return {
    dimensions: { time: middles.length, bnds: 2 },
    variables: [time, double('time_bnds', ['time', 'bnds'], {}, bounds.map(days))],
  };
}

function axesPart({ axes }: Blueprint): Part {
  return {
    dimensions: Object.fromEntries(
      axes.flatMap(({ name, values, bounds }) => [[name, values.length], ...(bounds ? [['bnds', 2]] : [])]),
    ),
    variables: axes.flatMap(({ name, values, bounds, attributes }) => [
      double(name, [name], { ...attributes, bounds: bounds && `${name}_bnds` }, values),
      ...(bounds ? [double(`${name}_bnds`, [name, 'bnds'], {}, bounds.flat())] : []),
    ]),
  };
}

function scalarPart({ height, pressure, areaType }: Blueprint): Part {
  const vertical = (name: string, value: number | undefined, attributes: Attributes): VariableSchema[] =>
    value === undefined ? [] : [double(name, [], { ...attributes, axis: 'Z' }, [value])];
  const variables = [
    ...vertical('height', height, { standard_name: 'height', long_name: 'height', units: 'm', positive: 'up' }),
    ...vertical('plev', pressure, {
      standard_name: 'air_pressure',
      long_name: 'pressure',
      units: 'Pa',
      positive: 'down',
    }),
  ];
  if (!areaType) return { dimensions: {}, variables };
  const attributes = { standard_name: 'area_type', long_name: 'area type' };
  variables.push({ name: 'type', type: 'char', dimensions: ['strlen'], attributes, data: areaType });
  return { dimensions: { strlen: areaType.length }, variables };
}

function gridPart({ grid, moving }: Site): Part {
  const { columns, rows, mapping, longitude, latitude } = grid;
  const kind = moving ? undefined : mapping?.grid_mapping_name;
  const axes: Record<string, [string, Attributes][]> = {
    latitude_longitude: [
      ['lon', LONGITUDE],
      ['lat', LATITUDE],
    ],
    rotated_latitude_longitude: [
      ['rlon', { standard_name: 'grid_longitude', long_name: 'longitude in rotated pole grid', units: 'degrees' }],
      ['rlat', { standard_name: 'grid_latitude', long_name: 'latitude in rotated pole grid', units: 'degrees' }],
    ],
  };
  const [[x, ofX], [y, ofY]] =
    axes[String(kind)] ??
    ['x', 'y'].map((name) => [
      name,
      { standard_name: `projection_${name}_coordinate`, long_name: `${name} coordinate of projection`, units: 'm' },
    ]);
  const variables: VariableSchema[] = [];
  if (kind) {
    variables.push(
      double(x, [x], { ...ofX, axis: 'X' }, [...grid.x!]),
      double(y, [y], { ...ofY, axis: 'Y' }, [...grid.y!]),
    );
    variables.push({ name: 'crs', type: 'int32', dimensions: [], attributes: mapping!, data: [0] });
  }
  if (longitude && x !== 'lon') {
    const dimensions = moving ? ['time', y, x] : [y, x];
    variables.push(double('lon', dimensions, LONGITUDE, moving ? undefined : longitude));
    variables.push(double('lat', dimensions, LATITUDE, moving ? undefined : latitude));
  }
  return { dimensions: { [y]: rows, [x]: columns }, variables };
}

function globalAttributes({ name, frequency, attributes }: Blueprint, { metadata, model }: Site): Attributes {
  const { calendar: _calendar, history, ...given } = metadata ?? {};
  const published = metadata && {
    creation_date: new Date().toISOString().replace(/\.\d+/, ''),
    tracking_id: `hdl:21.14103/${crypto.randomUUID()}`,
  };
  return {
    Conventions: 'CF-1.11',
    title: attributes.long_name,
    source: model,
    ...given,
    ...published,
    frequency,
    variable_id: name,
    external_variables: attributes.cell_measures && 'areacella',
    history: [history, `Computed from WRF output by wrf-cordex ${VERSION}`].filter(Boolean).join('\n'),
  };
}

/** `bounds` holds the start and the end of each record. */
export function fileSchema(blueprint: Blueprint, site: Site, bounds: readonly number[]): FileSchema {
  const [grid, scalars] = [gridPart(site), scalarPart(blueprint)];
  const parts = [timePart(blueprint, site, bounds), axesPart(blueprint), grid, scalars];
  const timed = blueprint.timing !== 'fixed';
  const auxiliary = [
    ...scalars.variables,
    ...grid.variables.filter(({ dimensions }) => dimensions.length > 1).reverse(),
  ];
  const field: VariableSchema = {
    name: blueprint.name,
    type: 'float32',
    dimensions: [
      ...(timed ? ['time'] : []),
      ...blueprint.axes.map(({ name }) => name),
      ...Object.keys(grid.dimensions),
    ],
    attributes: {
      _FillValue: FILL_VALUE,
      missing_value: FILL_VALUE,
      ...blueprint.attributes,
      coordinates: auxiliary.map(({ name }) => name).join(' ') || undefined,
      grid_mapping: grid.variables.some(({ name }) => name === 'crs') ? 'crs' : undefined,
    },
  };
  return {
    dimensions: Object.assign({}, ...parts.map(({ dimensions }) => dimensions)),
    unlimited: timed ? 'time' : undefined,
    attributes: globalAttributes(blueprint, site),
    variables: [field, ...parts.flatMap(({ variables }) => variables)],
    deflate: site.deflate,
  };
}
