/** Series of variables at places, from only the cells that those need. */
import { type Blueprint, planesOf, withDoubts } from '../cordex/blueprint.js';
import { cellsOf, type Region } from '../engine/tiles.js';
import { CordexError } from '../errors.js';
import { checkChoice } from '../pipeline/session.js';
import type { OutputRecord } from '../pipeline/pass/track.js';
import type { Skipped } from '../pipeline/choose/variables.js';
import type { Settings } from '../settings/options.js';
import type { Values } from '../time/accumulator.js';
import { type Calendar, formatTime } from '../time/calendar.js';
import { FREQUENCIES, type Frequency } from '../time/periods.js';
import type { LocatedGrid } from '../wrf/grid.js';
import { whereabouts } from '../wrf/whereabouts.js';
import { type LocatedPlace, Locator, type Place, POINT_METHODS, type PointMethod } from './locate.js';
import { type PlacesRegion, regionOf } from './region.js';

export interface PointOptions {
  /** Default: `native`, or `day` where a variable is a statistic. */
  readonly frequency?: Frequency;
  /** The nearest cell, the nearest cell of land, or bilinear values from four. Default: nearest. */
  readonly method?: PointMethod;
  readonly settings?: Settings;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: { readonly done: number; readonly total: number; readonly time: string }) => void;
}

export interface PointVariable extends Blueprint {
  readonly units: string;
  readonly longName: string;
  /** Of each record, as `2018-12-01T06:00:00`. The two are the same for an instant. */
  readonly starts: readonly string[];
  readonly ends: readonly string[];
  /** Places, records, and then the lengths of the axes. */
  readonly shape: readonly number[];
  /** NaN is missing. */
  readonly values: Float32Array;
}

export interface PointSeries {
  readonly frequency: Frequency;
  readonly method: PointMethod;
  readonly calendar: Calendar;
  readonly places: readonly LocatedPlace[];
  /** The places that the domain does not hold. They have no values. */
  readonly outside: readonly Place[];
  readonly variables: readonly PointVariable[];
  /** Variables of a set that the input cannot give. */
  readonly skipped: readonly Skipped[];
  readonly warnings: readonly string[];
  /** Where the values are from, if they were not computed from WRF output. */
  readonly origin?: string;
}

type Taker = (record: Omit<OutputRecord, 'product'>) => void;

/** Some variables of WRF output, or of an archive. */
export interface PointSource extends Pick<PointSeries, 'calendar' | 'origin'> {
  readonly grid: LocatedGrid;
  readonly moving: boolean;
  /** A window of its own costs as much as so many more cells do. Default: that of reading and of fast kernels. */
  readonly windowCells?: number;
  usualFrequency(): Frequency;
  /** Each cell's share of land, from 0 to 1. */
  land(): Promise<Values>;
  terrain(region: Region): Promise<Values | undefined>;
  /** Calls `open` for each variable, and gives that variable's records to the result. */
  read(
    frequency: Frequency,
    region: Region,
    open: (blueprint: Blueprint, isDirection: boolean) => Taker,
  ): Promise<Pick<PointSeries, 'skipped' | 'warnings'>>;
}

/** A variable's records so far, each with a value for every plane and place. */
interface Gathered {
  readonly blueprint: Blueprint;
  readonly isDirection: boolean;
  readonly starts: number[];
  readonly ends: number[];
  readonly doubts: Set<string>;
  values: Float32Array;
}

function checkPlaces(places: readonly Place[]): void {
  if (!Array.isArray(places) || places.length === 0)
    throw new CordexError('usage', 'Give a list of at least one place.');
  const odd = places.find(
    ({ latitude, longitude }) => !(Math.abs(latitude) <= 90 && longitude >= -180 && longitude <= 360),
  );
  if (odd)
    throw new CordexError('usage', `${odd.name}: the latitude is from -90 to 90, and the longitude from -180 to 360.`);
}

async function locateAll(
  source: PointSource,
  places: readonly Place[],
  method: PointMethod,
): Promise<ReturnType<Locator['locate']>[]> {
  const { grid, moving } = source;
  if (moving) throw new CordexError('unavailable', 'The nest moves, so no cell stays at a place.');
  if (!grid.longitude)
    throw new CordexError(
      'unavailable',
      `${grid.misplaced ?? 'The input has no XLONG and XLAT'}, so no place can be found.`,
    );
  if (Math.min(grid.columns, grid.rows) < 2 && !grid.projection)
    throw new CordexError(
      'unavailable',
      'The grid is one cell wide, and no projection tells how far that cell reaches.',
    );
  const land = method === 'land' ? await source.land() : undefined;
  if (land && !land.some((share) => share > 0.5)) throw new CordexError('unavailable', 'The domain has no land.');
  const locator = new Locator(grid);
  return places.map((place) => locator.locate(place, method, (index) => land![index] > 0.5));
}

/** The value of each place, in each plane. A direction is not averaged. */
function atPlaces(values: Values, { region, stencils }: PlacesRegion, isDirection: boolean): number[] {
  const result: number[] = [];
  const planeLength = cellsOf(region);
  for (let first = 0; first < values.length; first += planeLength) {
    for (const { cells, weights, nearest } of stencils) {
      let sum = 0;
      let used = 0;
      for (let n = 0; n < cells.length; n++) {
        // A missing cell that has no weight does no harm.
        if (weights[n] <= 1e-6) continue;
        sum += weights[n] * values[first + cells[n]];
        used += weights[n];
      }
      result.push(isDirection ? values[first + cells[nearest]] : sum / used);
    }
  }
  return result;
}

function gather(into: Gathered, { start, end, values, doubts }: Parameters<Taker>[0], computed: PlacesRegion): void {
  const size = planesOf(into.blueprint) * computed.stencils.length;
  const first = size * into.starts.length;
  if (first + size > into.values.length) {
    const larger = new Float32Array(2 * (first + size)).fill(NaN);
    larger.set(into.values);
    into.values = larger;
  }
  if (values) into.values.set(atPlaces(values, computed, into.isDirection), first);
  into.starts.push(start);
  into.ends.push(end);
  for (const doubt of doubts ?? []) into.doubts.add(doubt);
}

function toVariable(
  { blueprint, starts, ends, doubts, values }: Gathered,
  places: number,
  calendar: Calendar,
): PointVariable {
  const planes = planesOf(blueprint);
  const perPlace = starts.length * planes;
  return {
    ...withDoubts(blueprint, [...doubts]),
    units: blueprint.attributes.units!,
    longName: blueprint.attributes.long_name!,
    starts: starts.map((time) => formatTime(time, calendar)),
    ends: ends.map((time) => formatTime(time, calendar)),
    shape: [places, starts.length, ...blueprint.axes.map((axis) => axis.values.length)],
    values: Float32Array.from(
      { length: places * perPlace },
      (_, n) => values[(n % perPlace) * places + Math.floor(n / perPlace)],
    ),
  };
}

export async function seriesAt(
  source: PointSource,
  given: readonly Place[],
  options: PointOptions,
): Promise<PointSeries> {
  const { calendar, origin } = source;
  checkPlaces(given);
  const method = checkChoice('method', options.method ?? 'nearest', POINT_METHODS);
  const frequency = checkChoice('frequency', options.frequency ?? source.usualFrequency(), FREQUENCIES);
  const found = await locateAll(source, given, method);
  const inside = found.filter((own) => own !== undefined);
  const outside = given.filter((_, n) => !found[n]);
  if (inside.length === 0)
    throw new CordexError(
      'unavailable',
      `No place lies in the domain: ${outside
        .map(({ name }) => name)
        .slice(0, 20)
        .join('; ')}. It spans ${whereabouts(source.grid) ?? 'no area'}.`,
    );

  const stencils = inside.map(({ stencil }) => stencil);
  const computed = regionOf(stencils, source.grid.columns, source.windowCells);
  const { region } = computed;
  const gathered: Gathered[] = [];
  const { skipped, warnings } = await source.read(frequency, region, (blueprint, isDirection) => {
    const own = { blueprint, isDirection, starts: [], ends: [], doubts: new Set<string>(), values: new Float32Array() };
    gathered.push(own);
    return (record) => gather(own, record, computed);
  });
  const terrain = await source.terrain(region);
  const heights = terrain && atPlaces(terrain, computed, false);
  return {
    frequency,
    method,
    calendar,
    places: inside.map(({ place }, n) => ({ ...place, height: heights?.[n] })),
    outside,
    variables: gathered.map((own) => toVariable(own, inside.length, calendar)),
    skipped,
    warnings,
    ...(origin && { origin }),
  };
}
