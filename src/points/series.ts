/** Series of variables at places, from one pass over only the cells that those need. */
import { type Blueprint, planesOf, withDoubts } from '../cordex/blueprint.js';
import { CordexError } from '../errors.js';
import { Findings } from '../pipeline/pass/findings.js';
import { warningsOf } from '../pipeline/choose/input-warnings.js';
import { choose, recordsOf } from '../pipeline/library/query.js';
import type { Product } from '../pipeline/choose/products.js';
import { type Resources } from '../pipeline/resources.js';
import { checkChoice, type Source } from '../pipeline/session.js';
import { readRegion } from '../pipeline/pass/supplied.js';
import type { OutputRecord } from '../pipeline/pass/track.js';
import { expandNames, type Skipped, type Wanted } from '../pipeline/choose/variables.js';
import { candidatesOf } from '../pipeline/choose/ways.js';
import { type ResolvedSettings, resolveSettings, type Settings } from '../settings/options.js';
import type { Values } from '../time/accumulator.js';
import { type Calendar, formatTime } from '../time/calendar.js';
import { FREQUENCIES, type Frequency } from '../time/periods.js';
import { type LocatedPlace, Locator, type Place, POINT_METHODS, type PointMethod, type Stencil } from './locate.js';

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
}

/** A product's records so far, each with a value for every plane and place. */
interface Gathered {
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
  { store, timeline }: Source,
  places: readonly Place[],
  method: PointMethod,
): Promise<ReturnType<Locator['locate']>[]> {
  const { grid } = store;
  if (timeline.moving) throw new CordexError('unavailable', 'The nest moves, so no cell stays at a place.');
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
  if (method === 'land' && !store.has('LAND'))
    throw new CordexError('unavailable', 'The input has no LANDMASK to tell land by.');
  const land = method === 'land' ? await store.values(timeline.frames[0], 'LAND') : undefined;
  if (land && !land.some((share) => share > 0.5)) throw new CordexError('unavailable', 'The domain has no land.');
  const locator = new Locator(grid);
  return places.map((place) => locator.locate(place, method, (index) => land![index] > 0.5));
}

/** The value of each place, in each plane. A direction is not averaged. */
function atPlaces(values: Values, stencils: readonly Stencil[], isDirection: boolean): number[] {
  const result: number[] = [];
  for (let first = 0; first < values.length;) {
    for (const { weights, nearest } of stencils) {
      // A missing cell that has no weight does no harm.
      const mean = weights.reduce((sum, weight, n) => (weight > 1e-6 ? sum + weight * values[first + n] : sum), 0);
      const used = weights.reduce((sum, weight) => (weight > 1e-6 ? sum + weight : sum), 0);
      result.push(isDirection ? values[first + nearest] : mean / used);
      first += weights.length;
    }
  }
  return result;
}

function gather(
  into: Gathered,
  { product, start, end, values, doubts }: OutputRecord,
  stencils: readonly Stencil[],
): void {
  const size = planesOf(product.blueprint) * stencils.length;
  const first = size * into.starts.length;
  if (first + size > into.values.length) {
    const larger = new Float32Array(2 * (first + size)).fill(NaN);
    larger.set(into.values);
    into.values = larger;
  }
  if (values) into.values.set(atPlaces(values, stencils, product.ingredients[0].recipe.circular === true), first);
  into.starts.push(start);
  into.ends.push(end);
  for (const doubt of doubts ?? []) into.doubts.add(doubt);
}

function toVariable(
  { blueprint }: Product,
  { starts, ends, doubts, values }: Gathered,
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

function usualFrequency(source: Source, wanted: readonly Wanted[], settings: ResolvedSettings): Frequency {
  const isStatistic = ({ quantity }: Wanted): boolean => {
    const candidates = candidatesOf(quantity, source, settings, 'native');
    return Array.isArray(candidates) && candidates[0].recipe.statistic === true;
  };
  return wanted.some(isStatistic) ? 'day' : 'native';
}

export async function seriesAt(
  source: Source,
  resources: Resources,
  given: readonly Place[],
  names: readonly string[],
  options: PointOptions,
): Promise<PointSeries> {
  const { store, timeline, definitions } = source;
  const { calendar } = timeline;
  checkPlaces(given);
  const method = checkChoice('method', options.method ?? 'nearest', POINT_METHODS);
  const settings = resolveSettings(options.settings ?? {});
  const wanted = expandNames(names, undefined, definitions);
  const frequency = checkChoice(
    'frequency',
    options.frequency ?? usualFrequency(source, wanted, settings),
    FREQUENCIES,
  );
  const found = await locateAll(source, given, method);
  const inside = found.filter((own) => own !== undefined);
  const outside = given.filter((_, n) => !found[n]);
  if (inside.length === 0)
    throw new CordexError(
      'unavailable',
      `No place lies in the domain: ${outside
        .map(({ name }) => name)
        .slice(0, 20)
        .join('; ')}.`,
    );

  const { products, skipped } = await choose(source, { names, frequencies: [frequency], settings: options.settings });
  const stencils = inside.map(({ stencil }) => stencil);
  const { columns } = store.grid;
  const region = stencils.flatMap(({ cells }) =>
    cells.map((cell) => ({ column: cell % columns, row: Math.floor(cell / columns), columns: 1, rows: 1 })),
  );
  const gathered = new Map(
    products.map(({ key }): [string, Gathered] => [
      key,
      { starts: [], ends: [], doubts: new Set(), values: new Float32Array() },
    ]),
  );
  const findings = new Findings();
  const steps = recordsOf(source, resources, products, { region, findings, signal: options.signal });
  for await (const { frame, records, done, total } of steps) {
    for (const record of records) gather(gathered.get(record.product.key)!, record, stencils);
    options.onProgress?.({ done, total, time: formatTime(frame.time, calendar) });
  }

  const withTerrain = store.firstWith('HGT');
  const heights =
    withTerrain &&
    atPlaces(await readRegion(store, withTerrain, { field: 'HGT', total: false }, region), stencils, false);
  return {
    frequency,
    method,
    calendar,
    places: inside.map(({ place }, n) => ({ ...place, height: heights?.[n] })),
    outside,
    variables: products.map((product) => toVariable(product, gathered.get(product.key)!, inside.length, calendar)),
    skipped,
    warnings: [...(await warningsOf(source, products)), ...findings.warnings()],
  };
}
