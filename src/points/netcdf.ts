/** Series at places as a CF file of the feature type timeSeries, or timeSeriesProfile. CDO wants time first and places last. */
import { VERSION } from '../cordex/schema.js';
import { FILL_VALUE, portableEncoder } from '../netcdf/chunk-codec.js';
import { type Attributes, product } from '../netcdf/dataset.js';
import { finishFile, type VariableSchema } from '../netcdf/writer.js';
import { type Calendar, parseTime } from '../time/calendar.js';
import { heightDifference } from './adjust.js';
import type { LocatedPlace } from './locate.js';
import { recordsAt, rowTimes } from './rows.js';
import type { PointSeries, PointVariable } from './series.js';

const METHODS = {
  nearest: 'the nearest cell',
  land: 'the nearest cell of land',
  bilinear: 'bilinear, from the four nearest cells',
};

const filled = (value: number): number => (Number.isFinite(value) ? value : FILL_VALUE);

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
  const add = (name: string, own: Attributes, value: (place: LocatedPlace) => number | undefined): void => {
    const values = places.map((place) => value(place) ?? NaN);
    if (values.every(Number.isNaN)) return;
    const more = {
      _FillValue: values.some(Number.isNaN) ? FILL_VALUE : undefined,
      coordinates: name === 'lat' || name === 'lon' ? undefined : 'lat lon place_name',
    };
    contents.add(name, ['place'], { ...own, ...more }, values.map(filled));
  };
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
  add(
    'cell_height',
    { standard_name: 'surface_altitude', long_name: "height of the model's terrain", units: 'm' },
    ({ height }) => height,
  );
  add('place_height', { long_name: 'height of the place above sea level', units: 'm' }, ({ elevation }) => elevation);
  add(
    'height_difference',
    { long_name: "height of the place above the model's terrain", units: 'm' },
    heightDifference,
  );
}

const timesKey = ({ starts, ends }: PointVariable): string => JSON.stringify([starts, ends]);

/** Those whose times differ from the first's, and so get an axis that CDO does not take for time. */
export function onOtherTimes(variables: readonly PointVariable[]): PointVariable[] {
  const timed = variables.filter(({ timing }) => timing !== 'fixed');
  return timed.filter((variable) => timesKey(variable) !== timesKey(timed[0]));
}

/** At the times of the CSV's rows, and missing at those that it lacks. */
function onRows(variable: PointVariable, times: readonly string[]): PointVariable {
  const { timing, shape, values, attributes } = variable;
  if (timing === 'fixed') return variable;
  const planes = product(shape.slice(2));
  const spread = new Float32Array(shape[0] * times.length * planes).fill(NaN);
  recordsAt(variable, times).forEach((record, row) => {
    for (let place = 0; record !== undefined && place < shape[0]; place++) {
      const first = (place * shape[1] + record) * planes;
      spread.set(values.subarray(first, first + planes), (place * times.length + row) * planes);
    }
  });
  const stamp = timing === 'bounds' ? 'the start of the period that a value covers' : undefined;
  const own = { timing: 'point', starts: times, ends: times, shape: shape.with(1, times.length) } as const;
  return { ...variable, ...own, values: spread, attributes: { ...attributes, time_stamp: stamp } };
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
  const coordinates = ['lat', 'lon'];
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
    // CDO warns of a text that is not the last, or that belongs to a profile.
    coordinates: [...coordinates, ...(axes.length > 0 ? [] : ['place_name'])].join(' '),
  };
  const {
    values,
    shape: [places],
  } = variable;
  const perPlace = values.length / places;
  const data = Array.from(values, (_, n) => filled(values[(n % places) * perPlace + Math.floor(n / places)]));
  contents.variables.push({ name, type: 'float32', dimensions: [...time, ...vertical, 'place'], attributes, data });
}

/** The file's bytes, in parts. With `oneTimeAxis`, variables that differ in their times share those of the CSV. */
export async function seriesAsNetcdf(
  { places, variables, calendar, frequency, method, origin = 'Computed from WRF output' }: PointSeries,
  oneTimeAxis: boolean = false,
): Promise<Uint8Array[]> {
  const contents = new Contents();
  addPlaces(contents, places);
  const times = oneTimeAxis && onOtherTimes(variables).length > 0 ? rowTimes(variables) : undefined;
  for (const variable of variables) addVariable(contents, times ? onRows(variable, times) : variable, calendar);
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
