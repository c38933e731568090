/** The dimensions, coordinates and attributes of one output file. */
import { version } from '../../package.json';
import { FILL_VALUE } from '../netcdf/chunk-codec.js';
import type { Attributes } from '../netcdf/dataset.js';
import type { FileSchema, VariableSchema } from '../netcdf/writer.js';
import { DAY, monthStart, toParts } from '../time/calendar.js';
import type { Grid } from '../wrf/grid.js';
import type { Blueprint } from './blueprint.js';
import { double, gridPart, type SchemaPart as Part } from './grid/variables.js';
import type { Site } from './site.js';

export const VERSION: string = version;

const SMALL_GRID_CELLS = 16_384;
const WRF_REFERENCE = 'The Weather Research and Forecasting model: https://www2.mmm.ucar.edu/wrf/users/';

export const isSmall = ({ columns, rows }: Grid): boolean => columns * rows <= SMALL_GRID_CELLS;

/** Corners take as much room as some twenty records, so a large grid has them only where they are sure to be needed. */
function hasCorners({ name }: Blueprint, { corners, metadata, grid }: Site): boolean {
  return corners ?? (metadata !== undefined || name === 'areacella' || isSmall(grid));
}

/** Temperatures for which CF has no standard name. */
const FELT_TEMPERATURE = /^(tmrt|utci|wbgt|humidex)/;

/** CF asks whether kelvins are temperatures or differences of them. Of a user's own variable that may be unknown. */
function unitsMetadata({ name, attributes }: Blueprint): string | undefined {
  const { units = '', standard_name: standardName } = attributes;
  if (!/\b(K|degC)\b/.test(units)) return undefined;
  if (units.includes(' ') || standardName?.includes('difference')) return 'temperature: difference';
  return standardName || FELT_TEMPERATURE.test(name) ? 'temperature: on_scale' : 'temperature: unknown';
}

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
    units_metadata: calendar === 'standard' ? 'leap_seconds: none' : undefined,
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

/** The table's `long_name` of each. */
const AREA_TYPES: Readonly<Record<string, string>> = {
  urban: 'Urban area type',
  lake_and_inland_sea: 'Lake and Inland Sea area type',
};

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
  const attributes = { standard_name: 'area_type', long_name: AREA_TYPES[areaType] ?? 'area type' };
  variables.push({ name: 'type', type: 'char', dimensions: ['strlen'], attributes, data: areaType });
  return { dimensions: { strlen: areaType.length }, variables };
}

function globalAttributes({ name, frequency, attributes }: Blueprint, site: Site): Attributes {
  const { metadata, model, recommended, grid } = site;
  const { calendar: _calendar, version: _folder, history, ...given } = metadata ?? {};
  const published = metadata && {
    references: WRF_REFERENCE,
    ...recommended,
    ...given,
    creation_date: new Date().toISOString().replace(/\.\d+/, ''),
    tracking_id: `hdl:21.14103/${crypto.randomUUID()}`,
  };
  return {
    Conventions: 'CF-1.11',
    title: attributes.long_name,
    source: model,
    grid: grid.regridded,
    ...published,
    frequency,
    variable_id: name,
    wrf_domain: site.domain,
    external_variables: attributes.cell_measures && 'areacella',
    history: [history, `${site.origin ?? 'Computed from WRF output'} by wrf-cordex ${VERSION}`, site.command]
      .filter(Boolean)
      .join('\n'),
  };
}

function fieldAttributes(blueprint: Blueprint, { listed, grid }: Site): Attributes {
  const { name, frequency, attributes } = blueprint;
  const isNewArea = name === 'areacella' && grid.regridded !== undefined;
  return {
    _FillValue: FILL_VALUE,
    missing_value: FILL_VALUE,
    ...attributes,
    ...(isNewArea && { method: "the area between the cell's bounds, on WRF's sphere", source_fields: undefined }),
    units_metadata: unitsMetadata(blueprint),
    comment: [listed?.[frequency]?.[name], attributes.comment].filter(Boolean).join('\n') || undefined,
  };
}

/** `bounds` holds the start and the end of each record. */
export function fileSchema(blueprint: Blueprint, site: Site, bounds: readonly number[]): FileSchema {
  const grid = gridPart(site, hasCorners(blueprint, site));
  const scalars = scalarPart(blueprint);
  const parts = [timePart(blueprint, site, bounds), axesPart(blueprint), grid, scalars];
  const timed = blueprint.timing !== 'fixed';
  const field: VariableSchema = {
    name: blueprint.name,
    type: 'float32',
    dimensions: [...(timed ? ['time'] : []), ...blueprint.axes.map(({ name }) => name), ...grid.plane],
    attributes: {
      ...fieldAttributes(blueprint, site),
      coordinates: [...scalars.variables.map(({ name }) => name), ...grid.auxiliary].join(' ') || undefined,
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
