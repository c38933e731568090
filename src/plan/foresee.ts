/**
 * What `inspect` will say of a run that has not been made. It is given files in memory with the names, times, attributes and
 * fields that the run's will have, on a grid of a few cells. So the recipes and the scheme table decide, and nothing here.
 */
import { type Availability, type Inspection, type InspectOptions, type MemoryInput, openRun } from '../index.js';
import type { Attributes } from '../netcdf/dataset.js';
import type { MemoryVariable } from '../netcdf/memory.js';
import { EARTH_RADIUS, REFERENCE_PRESSURE, DEGREE } from '../physics/constants.js';
import { DAY, formatTime } from '../time/calendar.js';
import { isFixed } from '../wrf/fields/fields-of-run.js';
import { type FieldName, FIELDS, isField } from '../wrf/fields/fields.js';
import { STOCK_LAYERS } from '../wrf/fields/tables.js';
import { type PlannedDomain, type OutputStream, planesOf } from './domain.js';
import { geopotentials, pressureAt } from './levels.js';
import type { Depth } from './registry.js';

export interface Question extends Required<Pick<InspectOptions, 'wanted' | 'years' | 'settings'>> {
  readonly frequencies?: InspectOptions['frequencies'];
  /** The seconds of the day at which the run starts, and those that it lasts. */
  readonly start: number;
  readonly length: number;
}

export type Foresight = Pick<Inspection, 'variables' | 'wear'>;

const SIDE = 4;
/** The namelist does not say where the domain lies. This is a Lambert grid far enough north for the sea to freeze. */
const LATITUDE = 45;
/** What WRF puts in `NEST_POS` under a two-way nest. */
const FED_BACK = 9_021_000;

/** What WPS would have said of the land-use classes, by their number. */
function landUse(count: number): Attributes {
  const ISLAKE = count === 21 || count === 28 ? count : -1;
  if (count === 24 || count === 28) return { MMINLU: 'USGS', ISWATER: 16, ISLAKE, ISICE: 24, ISURBAN: 1 };
  return { MMINLU: count === 40 ? 'NLCD40' : 'MODIFIED_IGBP_MODIS_NOAH', ISWATER: 17, ISLAKE, ISICE: 15, ISURBAN: 13 };
}

const dateOf = (time: number): string => formatTime(time, 'standard').replace('T', '_');

/** WRF records its options as attributes, in capitals. */
function attributesOf({ id, options }: PlannedDomain, start: number): Attributes {
  return {
    ...Object.fromEntries(Object.entries(options).map(([key, value]) => [key.toUpperCase(), value])),
    ...landUse(options.num_land_cat),
    TITLE: 'OUTPUT FROM WRF V4.7 MODEL',
    START_DATE: dateOf(start),
    SIMULATION_START_DATE: dateOf(start),
    GRID_ID: id,
    MAP_PROJ: 1,
    TRUELAT1: LATITUDE,
    TRUELAT2: LATITUDE,
    STAND_LON: 0,
    MOAD_CEN_LAT: LATITUDE,
  };
}

/** The latitude or longitude of each cell. A nest that moves has gone a cell to the east by its last frame. */
function coordinates(name: 'XLAT' | 'XLONG', { options, moving }: PlannedDomain, frames: number): MemoryVariable {
  const cone = Math.sin(LATITUDE * DEGREE);
  const radius = EARTH_RADIUS / Math.tan(LATITUDE * DEGREE);
  const records = moving ? frames : 1;
  const values = Float64Array.from({ length: records * SIDE * SIDE }, (_, n) => {
    const x = ((n % SIDE) + Number(n >= SIDE * SIDE)) * options.dx;
    const y = radius - (Math.floor(n / SIDE) % SIDE) * options.dy;
    if (name === 'XLONG') return Math.atan2(x, y) / cone / DEGREE;
    const tangent = Math.tan((45 - LATITUDE / 2) * DEGREE) * (Math.hypot(x, y) / radius) ** (1 / cone);
    return 90 - (2 * Math.atan(tangent)) / DEGREE;
  });
  return { shape: [records, SIDE, SIDE], values };
}

/** The values, plane by plane, of the fields by which variables are chosen. All others are zero. */
function profilesOf({
  eta,
  options,
  pressures,
  heights,
  twoWayNests,
}: PlannedDomain): Partial<Record<FieldName, readonly number[]>> {
  const { p_top_requested: top, hybrid_opt: hybrid, etac, num_soil_layers: layers } = options;
  const middles = eta.slice(1).map((upper, k) => (eta[k] + upper) / 2);
  // Only Noah's layers are known without real.exe. The others are given 2 m in equal parts.
  const soil = layers === STOCK_LAYERS.length ? STOCK_LAYERS : Array.from({ length: layers }, () => 2 / layers);
  return {
    P_TOP: [top],
    MUB: [REFERENCE_PRESSURE - top],
    ZNW: eta,
    ZNU: middles,
    DNW: middles.map((_, k) => eta[k + 1] - eta[k]),
    C1H: middles.map((_, k) => Number(hybrid === 0 || eta[k] > etac)),
    C2H: middles.map(() => 0),
    PB: middles.map((value) => pressureAt(value, top)),
    PHB: geopotentials(eta, top),
    DZS: soil,
    ZS: soil.map((depth, k) => soil.slice(0, k).reduce((sum, above) => sum + above, depth / 2)),
    NEST_POS: [twoWayNests.length > 0 ? FED_BACK : 0],
    P_PL: pressures,
    Z_ZL: heights,
  };
}

function variablesOf(fields: OutputStream['fields'], domain: PlannedDomain, frames: number): MemoryInput['variables'] {
  const profiles = profilesOf(domain);
  const variable = (name: FieldName, depth: Depth): MemoryVariable => {
    if (name === 'XLAT' || name === 'XLONG') return coordinates(name, domain, frames);
    const { axes } = FIELDS[name];
    const profile = profiles[name];
    const planes = profile?.length ?? planesOf(name, depth, domain);
    const plane = axes.length < 2 ? [] : [SIDE + Number(axes.includes('Y')), SIDE + Number(axes.includes('X'))];
    const cells = plane.reduce((count, size) => count * size, 1);
    const values = new Float64Array(planes * cells).map((_, n) => profile?.[Math.floor(n / cells)] ?? 0);
    return { shape: [...(axes.startsWith('z') ? [planes] : []), ...plane], values };
  };
  return Object.fromEntries(
    [...fields].flatMap(([name, depth]) => (isField(name) ? [[name, variable(name, depth)]] : [])),
  );
}

/** True if a stream holds anything on the grid that a diagnostic could read. */
const isOfUse = ({ fields }: OutputStream): boolean =>
  [...fields].some(([name, depth]) => isField(name) && depth !== 'line' && !isFixed(name));

/** A day and a frame on each side of it show all that more would. */
const spanFor = (streams: readonly OutputStream[]): number => Math.max(2 * DAY, ...streams.map(({ step }) => 2 * step));

function filesOf(domain: PlannedDomain, { start, length }: Question): MemoryInput[] {
  const span = Math.min(length, spanFor(domain.streams));
  const streams = domain.streams.filter((stream) => isOfUse(stream) || (stream.id === 0 && stream.fields.has('HGT')));
  return streams.map(({ outname, step, fields }) => {
    const times = Array.from({ length: Math.floor(span / step) + 1 }, (_, n) => dateOf(start + n * step));
    return {
      name: outname.replace('<domain>', String(domain.id).padStart(2, '0')).replace('<date>', times[0]),
      times,
      attributes: attributesOf(domain, start),
      variables: variablesOf(fields, domain, times.length),
    };
  });
}

/** A run too short for any period of a variable gives it frame by frame. One that only seemed so does not. */
function withoutStopgap(variable: Availability): Availability {
  const outputs = variable.outputs?.filter(({ frequency }) => frequency !== 'native');
  return outputs?.length ? { ...variable, outputs } : variable;
}

export async function foresee(domain: PlannedDomain, question: Question): Promise<Foresight> {
  const files = filesOf(domain, question);
  if (!files.some(({ variables }) => Object.keys(variables).some((name) => !/^(T2M..|SPDUV10MAX)$/.test(name)))) {
    const nothing = { status: 'unavailable', reason: 'no stream is written', fields: [], settings: {} } as const;
    return { variables: question.wanted.map(({ quantity: { name } }) => ({ name, ...nothing })), wear: [] };
  }
  const run = await openRun(files, { backend: 'cpu' });
  try {
    const { variables, wear } = run.inspect(question);
    const isCutShort = question.length > 31 * DAY && !question.frequencies;
    return { variables: isCutShort ? variables.map(withoutStopgap) : variables, wear };
  } finally {
    await run.close();
  }
}
