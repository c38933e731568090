import { type Command, InvalidArgumentError, Option } from 'commander';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { CordexError, type Frequency, openRun, type Place, type PointOptions, type PointSeries } from '../index.js';
import { LIMITS } from '../limits.js';
import { readUserFile } from '../node/files.js';
import { onDisk, rename, withFile, writeParts } from '../output/disk.js';
import { UNIT_CHOICES, type UnitChoice } from '../physics/units.js';
import { atStationHeights, heightDifference, inCommonUnits } from '../points/adjust.js';
import { POINT_METHODS } from '../points/locate.js';
import { FREQUENCIES } from '../time/periods.js';
import { whereabouts } from '../wrf/whereabouts.js';
import {
  type DeviceFlags,
  type InputFlags,
  inputsOf,
  number,
  repeated,
  settingsOf,
  withDevice,
  withInput,
} from './options.js';
import { describeSkipped } from './summary.js';
import { counted, printJson, progressBar, say, stopSignal, table, warn } from './terminal.js';

interface PointsFlags extends InputFlags, DeviceFlags, Pick<PointOptions, 'method'> {
  readonly places?: string;
  readonly at?: string[];
  readonly output?: string;
  readonly freq?: Frequency;
  readonly units?: UnitChoice;
  readonly lapseRate?: number;
  readonly oneTimeAxis?: boolean;
  readonly overwrite?: boolean;
  readonly quiet?: boolean;
}

const MOST_LISTED = 30;
/** Most of a worldwide list of stations lies outside any domain. */
const MOST_OUTSIDE = 10;
/** Up to this many places, compiling the kernels takes longer than the float64 references do. */
const FEW_PLACES = 10;

/** In K/km. Dry air that rises cools by 9.8, and a rate near 0 was meant as K/m. */
function lapseRate(text: string): number {
  const size = Math.abs(number(text));
  if (size > 15 || (size > 0 && size < 0.1))
    throw new InvalidArgumentError('Give the cooling with height in K/km, such as 6.5.');
  return number(text);
}

async function placesOf({ places: path, at = [] }: PointsFlags): Promise<Place[]> {
  if (path === undefined && at.length === 0)
    throw new CordexError('usage', 'Give the places with --places FILE or --at LAT,LON.');
  const { parsePlace, parsePlaces } = await import('../points/places.js');
  const listed =
    path === undefined ? { places: [], warnings: [] } : parsePlaces(readUserFile(path, LIMITS.listBytes), path);
  listed.warnings.forEach(warn);
  return [...listed.places, ...at.map(parsePlace)];
}

/** The file gets its name only once it is whole. */
function writeWhole(path: string, parts: Iterable<string | Uint8Array>): void {
  const temporary = `${path}.${process.pid}.part`;
  try {
    onDisk(path, () => mkdirSync(dirname(path), { recursive: true }));
    withFile(temporary, 'w', (fd) => {
      for (const part of parts) writeParts(fd, [typeof part === 'string' ? Buffer.from(part) : part]);
    });
    rename(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

async function write(series: PointSeries, { output: path, oneTimeAxis, quiet }: PointsFlags): Promise<void> {
  if (path !== undefined && /\.nc4?$/i.test(path)) {
    const { onOtherTimes, seriesAsNetcdf } = await import('../points/netcdf.js');
    const others = onOtherTimes(series.variables).map(({ name }) => name);
    if (others.length > 0 && !oneTimeAxis && !quiet) {
      say(`CDO reads one time axis, and ${others.join(', ')} will have another. For CDO, add --one-time-axis.`);
    }
    return writeWhole(path, await seriesAsNetcdf(series, oneTimeAxis));
  }
  const { seriesAsCsv } = await import('../points/csv.js');
  if (path !== undefined) return writeWhole(path, seriesAsCsv(series));
  for (const text of seriesAsCsv(series)) process.stdout.write(text);
}

const metres = (height: number | undefined): string => (height === undefined ? 'unknown' : `${Math.round(height)} m`);

function describe(
  { places, variables, skipped, frequency }: PointSeries,
  { output: path, lapseRate: rate }: PointsFlags,
): string {
  const hasStations = places.some(({ elevation }) => elevation !== undefined);
  const heads = [
    'place',
    'cell (i, j)',
    'its centre',
    'distance',
    'height',
    ...(hasStations ? ['station', 'station - cell'] : []),
  ];
  const rows = places.slice(0, MOST_LISTED).map((place) => {
    const { name, cell, distance, height, elevation } = place;
    return [
      name,
      `${cell.column + 1}, ${cell.row + 1}`,
      `${cell.latitude.toFixed(3)}, ${cell.longitude.toFixed(3)}`,
      `${(distance / 1000).toFixed(1)} km`,
      ...[height, elevation, heightDifference(place)].map(metres),
    ].slice(0, heads.length);
  });
  const corrected = variables.filter(({ attributes }) => attributes.height_correction).map(({ name }) => name);
  const more = places.length - MOST_LISTED;
  const units = variables.map(({ name, units: own }) => `${name} in ${own}`).join(', ');
  return [
    table([heads, ...rows]),
    ...(more > 0 ? [`  ... and ${more} more. --json and a .nc file have them all.`] : []),
    ...(skipped.length > 0 ? [`Skipped ${counted(skipped.length, 'variable')}:`, ...describeSkipped(skipped)] : []),
    ...(rate === undefined
      ? []
      : [
          `Brought ${corrected.join(', ')} to the stations' heights: ${Math.abs(rate)} K ${rate < 0 ? 'warmer' : 'colder'} for each km up.`,
        ]),
    `Wrote ${counted(places.length, 'place')} at the frequency ${frequency}${path === undefined ? '' : ` to ${path}`}: ${units}.`,
  ].join('\n');
}

async function points(given: string[], flags: PointsFlags): Promise<void> {
  const { output, vars = ['tas', 'pr'], quiet, json } = flags;
  const inputs = inputsOf(given, flags);
  if (json && output === undefined)
    throw new CordexError('usage', '--json prints the summary, so the series need -o FILE.');
  if (output !== undefined && existsSync(output) && !flags.overwrite)
    throw new CordexError('output', `${output} exists. Give --overwrite to replace it.`);
  const places = await placesOf(flags);
  if (flags.lapseRate !== undefined && places.every(({ elevation }) => elevation === undefined)) {
    throw new CordexError(
      'usage',
      '--lapse-rate needs the heights of the places: a column "height", or --at LAT,LON,HEIGHT.',
    );
  }
  const backend = flags.backend ?? (flags.device || places.length > FEW_PLACES ? 'auto' : 'cpu');
  const run = await openRun(inputs, { ...flags, backend });
  try {
    const bar = progressBar();
    const plain = await run.points(places, vars, {
      frequency: flags.freq,
      method: flags.method,
      settings: settingsOf(flags, run.inspect({ variables: ['orog'] }).domain),
      signal: stopSignal(),
      onProgress: quiet ? undefined : ({ done, total, time }) => bar(done, total, time),
    });
    const corrected = flags.lapseRate === undefined ? plain : atStationHeights(plain, flags.lapseRate);
    const series = flags.units === 'common' ? inCommonUnits(corrected) : corrected;
    for (const { name, latitude, longitude } of series.outside.slice(0, MOST_OUTSIDE))
      warn(`${name} (${latitude}, ${longitude}) is outside the domain, and has no values.`);
    if (series.outside.length > MOST_OUTSIDE)
      warn(`So are ${series.outside.length - MOST_OUTSIDE} more places. --json lists them all.`);
    if (series.outside.length > 0) warn(`The domain spans ${whereabouts(run.grid) ?? 'no area'}.`);
    series.warnings.forEach(warn);
    await write(series, flags);
    if (!quiet) say(describe(series, flags));
    const variables = series.variables.map(({ name, units, starts }) => ({ name, units, records: starts.length }));
    const located = series.places.map((place) => ({ ...place, heightDifference: heightDifference(place) }));
    if (json) printJson({ ...series, places: located, variables, lapseRate: flags.lapseRate });
  } finally {
    await run.close();
  }
}

export function addPoints(program: Command): void {
  const command = withInput(
    program.command('points').description('series of variables at places, as CSV or NetCDF'),
    'tas,pr',
  )
    .option(
      '--places <file>',
      'a CSV with name, latitude, longitude and perhaps height, a tslist, or a list of ISD, GHCN, DWD or ECA&D',
    )
    .option('--at <lat,lon>', 'one place, with its height in m as a third number if you wish; repeatable', repeated)
    .option('-o, --output <file>', 'a .csv or .nc file (default: CSV on standard output)')
    .addOption(
      new Option('--freq <name>', 'one frequency (default: native, or day with a statistic)').choices(FREQUENCIES),
    )
    .addOption(
      new Option(
        '--method <name>',
        'the nearest cell, the nearest cell of land, or four cells (default: nearest)',
      ).choices(POINT_METHODS),
    )
    .addOption(
      new Option('--units <which>', 'common is °C, mm/day, hPa and the like (default: file)').choices(UNIT_CHOICES),
    )
    .option(
      '--lapse-rate <K/km>',
      "bring air temperatures to the places' heights, cooling by this, such as 6.5",
      lapseRate,
    )
    .option('--one-time-axis', 'in a .nc file, give all variables the times of the CSV, as CDO needs')
    .option('--overwrite', 'replace an existing file')
    .option('-q, --quiet', 'print only warnings and errors')
    .option('--json', 'print the places, their cells and the warnings as JSON');
  withDevice(command, true)
    .addHelpText(
      'after',
      `
Examples:
  wrf-cordex points /path/to/run --places stations.csv --vars tasmax,pr --freq day -o series.csv
  wrf-cordex points /path/to/run --at 47.26,11.39 --vars ta,hus -o profiles.nc`,
    )
    .action(points);
}
