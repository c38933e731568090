/** Series at places as a CF file of the feature type timeSeries, or timeSeriesProfile. */
import { VERSION } from '../cordex/schema.js';
import { FILL_VALUE, portableEncoder } from '../netcdf/chunk-codec.js';
import type { Attributes } from '../netcdf/dataset.js';
import { finishFile, type VariableSchema } from '../netcdf/writer.js';
import { type Calendar, parseTime } from '../time/calendar.js';
import type { LocatedPlace } from './locate.js';
import type { PointSeries, PointVariable } from './series.js';

const METHODS = {
  nearest: 'the nearest cell',
  land: 'the nearest cell of land',
  bilinear: 'bilinear, from the four nearest cells',
};

class Contents {
  readonly dimensions: Record<string, number> = {};
  readonly variables: VariableSchema[] = [];
  private readonly axes = new Map<string, string>();

  add(name: string, dimensions: readonly string[], attributes: Attributes, data: readonly number[]): void {
    this.variables.push({ name, type: 'float64', dimensions, attributes, data });
  }

  /** Variables with the same values share a coordinate. Those that differ get `time`, `time_2` and so on. */
  coordinate(
    stem: string,
    attributes: Attributes,
    values: readonly number[],
    bounds?: readonly number[],
    isScalar: boolean = false,
  ): string {
    const key = JSON.stringify([stem, values, bounds]);
    if (this.axes.has(key)) return this.axes.get(key)!;
    const count = [...this.axes.keys()].filter((other) => other.startsWith(`["${stem}"`)).length;
    const name = count === 0 ? stem : `${stem}_${count + 1}`;
    this.axes.set(key, name);
    if (!isScalar) this.dimensions[name] = values.length;
    this.add(name, isScalar ? [] : [name], { ...attributes, bounds: bounds && `${name}_bnds` }, values);
    if (bounds) {
      this.dimensions.bnds = 2;
      this.add(`${name}_bnds`, [name, 'bnds'], {}, bounds);
    }
    return name;
  }
}

function addPlaces(contents: Contents, places: readonly LocatedPlace[]): void {
  const names = places.map(({ name }) => ({ name, bytes: new TextEncoder().encode(name).length }));
  const width = Math.max(1, ...names.map(({ bytes }) => bytes));
  Object.assign(contents.dimensions, { place: places.length, strlen: width });
  const data = names.map(({ name, bytes }) => name + '\0'.repeat(width - bytes)).join('');
  const attributes = { long_name: 'name of the place', cf_role: 'timeseries_id', _Encoding: 'utf-8' };
  contents.variables.push({ name: 'place_name', type: 'char', dimensions: ['place', 'strlen'], attributes, data });
  const add = (name: string, own: Attributes, value: (place: LocatedPlace) => number): void =>
    contents.add(name, ['place'], own, places.map(value));
  add(
    'lat',
    { standard_name: 'latitude', long_name: 'latitude of the place', units: 'degrees_north' },
    ({ latitude }) => latitude,
  );
  add(
    'lon',
    { standard_name: 'longitude', long_name: 'longitude of the place', units: 'degrees_east' },
    ({ longitude }) => longitude,
  );
  add('cell_i', { long_name: 'column of the cell, from 1 in the west', units: '1' }, ({ cell }) => cell.column + 1);
  add('cell_j', { long_name: 'row of the cell, from 1 in the south', units: '1' }, ({ cell }) => cell.row + 1);
  add('cell_lat', { long_name: 'latitude of the cell', units: 'degrees' }, ({ cell }) => cell.latitude);
  add('cell_lon', { long_name: 'longitude of the cell', units: 'degrees' }, ({ cell }) => cell.longitude);
  add(
    'cell_distance',
    { long_name: 'distance from the place to the centre of the cell', units: 'm' },
    ({ distance }) => distance,
  );
  if (places[0].height !== undefined)
    add(
      'cell_height',
      { standard_name: 'surface_altitude', long_name: "height of the model's terrain", units: 'm' },
      ({ height }) => height!,
    );
}

function timeAxis(contents: Contents, { starts, ends, timing }: PointVariable, calendar: Calendar): string {
  const seconds = (time: string): number => parseTime(time, calendar)!;
  const bounds = starts.flatMap((start, n) => [seconds(start), seconds(ends[n])]);
  const middles = starts.map((_, n) => (bounds[2 * n] + bounds[2 * n + 1]) / 2);
  const attributes = {
    standard_name: 'time',
    long_name: 'time',
    units: 'seconds since 1950-01-01',
    calendar,
    axis: 'T',
  };
  return contents.coordinate('time', attributes, middles, timing === 'bounds' ? bounds : undefined);
}

function addVariable(contents: Contents, variable: PointVariable, calendar: Calendar): void {
  const { name, timing, axes, height, pressure } = variable;
  const time = timing === 'fixed' ? [] : [timeAxis(contents, variable, calendar)];
  const vertical = axes.map((axis) =>
    contents.coordinate(axis.name, axis.attributes, axis.values, axis.bounds?.flat()),
  );
  const coordinates = ['lat', 'lon', 'place_name'];
  if (height !== undefined)
    coordinates.push(
      contents.coordinate('height', { standard_name: 'height', units: 'm', positive: 'up' }, [height], undefined, true),
    );
  if (pressure !== undefined)
    coordinates.push(
      contents.coordinate(
        'plev',
        { standard_name: 'air_pressure', units: 'Pa', positive: 'down' },
        [pressure],
        undefined,
        true,
      ),
    );
  const attributes = {
    _FillValue: FILL_VALUE,
    ...variable.attributes,
    cell_measures: undefined,
    coordinates: coordinates.join(' '),
  };
  const data = Array.from(variable.values, (value) => (Number.isFinite(value) ? value : FILL_VALUE));
  contents.variables.push({ name, type: 'float32', dimensions: ['place', ...time, ...vertical], attributes, data });
}

/** The file's bytes, in parts. */
export async function seriesAsNetcdf({
  places,
  variables,
  calendar,
  frequency,
  method,
  origin = 'Computed from WRF output',
}: PointSeries): Promise<Uint8Array[]> {
  const contents = new Contents();
  addPlaces(contents, places);
  for (const variable of variables) addVariable(contents, variable, calendar);
  const attributes = {
    Conventions: 'CF-1.11',
    featureType: variables.some(({ axes }) => axes.length > 0) ? 'timeSeriesProfile' : 'timeSeries',
    title: 'Series at places, from WRF output',
    frequency,
    interpolation: METHODS[method],
    history: `${origin} by wrf-cordex ${VERSION}`,
  };
  const schema = { dimensions: contents.dimensions, variables: contents.variables, attributes, deflate: 0 };
  const { head, tail } = await finishFile(schema, [], portableEncoder);
  return [head, ...tail];
}
