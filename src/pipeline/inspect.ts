/** What an input holds, and what can be computed from it. */
import { timingOf } from '../cordex/blueprint.js';
import { textAttribute } from '../netcdf/dataset.js';
import { type ResolvedSettings, resolveSettings, type Settings } from '../settings/options.js';
import { type Calendar, DAY, formatTime, toParts } from '../time/calendar.js';
import { continues, findGaps, type Timeline } from '../wrf/timeline.js';
import { extremesServe, recipeProblem } from './products.js';
import type { Source } from './session.js';
import { expandNames, isPrepared, prepare, type Wanted } from './variables.js';

export interface Availability {
  readonly name: string;
  /** `derived` rests on a stand-in for a field that the input lacks. */
  readonly status: 'exact' | 'derived' | 'unavailable';
  /** The stand-ins, or why it is unavailable. */
  readonly reason?: string;
  /** The fields that it reads, or those that WRF would have to write. */
  readonly fields: readonly string[];
  /** `interval` is a value between two frames, and `statistic` one over a period. */
  readonly kind?: 'fixed' | 'instant' | 'interval' | 'statistic';
  /** True if its values over time come from the frames alone, not from every model step. */
  readonly sampled?: boolean;
  /** The options that it depends on, with the values in force. */
  readonly settings: Settings;
}

export interface Inspection {
  readonly model?: string;
  readonly domain: number;
  readonly files: readonly {
    readonly name: string;
    readonly role: string;
    readonly format: string;
    readonly frames: number;
  }[];
  readonly grid: {
    readonly columns: number;
    readonly rows: number;
    readonly levels: number;
    readonly soilLayers: number;
    readonly projection?: string;
    readonly moving: boolean;
  };
  readonly times: {
    readonly calendar: Calendar;
    readonly first: string;
    readonly last: string;
    readonly frames: number;
    /** Seconds between frames. */
    readonly step?: number;
    /** The frames on the two sides of each gap. */
    readonly gaps: readonly (readonly [string, string])[];
  };
  readonly variables: readonly Availability[];
  readonly warnings: readonly string[];
}

export interface InspectOptions {
  /** Names or sets. Default: all. */
  readonly variables?: readonly string[];
  readonly settings?: Settings;
}

function gapWarnings(timeline: Timeline): string[] {
  const { calendar, step = 0 } = timeline;
  const gaps = findGaps(timeline);
  if (gaps.length === 0) return [];
  const [from, to] = gaps[0].map((time) => formatTime(time, calendar));
  const count = gaps.length === 1 ? 'a gap' : `${gaps.length} gaps, the first`;
  const isLeapDay = ([before, after]: readonly number[]): boolean => {
    const { month, day } = toParts(before + step, calendar);
    return calendar === 'standard' && after - before === DAY + step && month === 2 && day === 29;
  };
  const hint = gaps.some(isLeapDay) ? ' A 29 February is absent: should this be --calendar noleap?' : '';
  return [`The input has ${count} from ${from} to ${to}. Periods with a gap are missing.${hint}`];
}

/** What a user should know about the input before trusting the output. A continued run has settled its `exactExtremes`. */
export function inputWarnings({ timeline, store }: Source, exactExtremes: boolean = false): string[] {
  const { frames, calendar } = timeline;
  const warnings = gapWarnings(timeline);
  const restarts = frames.filter((frame, n) => n > 0 && !continues(frames[n - 1], frame) && !frame.base);
  if (restarts.length > 0) {
    const time = formatTime(restarts[0].time, calendar);
    warnings.push(`A new simulation starts at ${time}. The interval before a cold start is missing.`);
  }
  const partial = [...store.partial].filter(([field]) => !store.has(field));
  if (partial.length > 0) {
    const names = partial.slice(0, 10).map(([field]) => field);
    const more = partial.length > names.length ? ` and ${partial.length - names.length} more` : '';
    warnings.push(
      `Fields that only some frames hold are not used: ${names.join(', ')}${more}. ` +
        `${partial[0][1]}. To use them, give the files that hold them to a run of their own.`,
    );
  }
  if (!store.grid.longitude) warnings.push('The input has no XLONG and XLAT, so the output has no coordinates.');
  else if (!store.grid.mapping)
    warnings.push('No map projection fits the coordinates, so the output has no grid mapping.');
  if (!exactExtremes && timeline.extremes.length > 0 && !extremesServe('day', timeline)) {
    warnings.push('The wrfxtrm records do not cover the days of the run, so extremes are sampled from the frames.');
  }
  return warnings;
}

function availability({ quantity }: Wanted, source: Source, given: ResolvedSettings): Availability {
  const { name } = quantity;
  const prepared = prepare(quantity, source, given, extremesServe('day', source.timeline));
  if (!isPrepared(prepared)) return { ...prepared, status: 'unavailable', settings: {} };
  const { recipe, context } = prepared;
  const settings = Object.fromEntries(context.options) as Settings;
  const frequency = recipe.statistic ? 'day' : 'native';
  const problem = recipeProblem(recipe, frequency, source.timeline);
  if (problem) return { name, status: 'unavailable', reason: problem, fields: [], settings };
  return {
    name,
    status: context.notes.size > 0 ? 'derived' : 'exact',
    reason: [...context.notes].join('; ') || undefined,
    fields: [...context.sources].sort(),
    kind: recipe.statistic || recipe.sampling === 'extremes' ? 'statistic' : recipe.sampling,
    sampled: timingOf(recipe, frequency) === 'bounds' && !recipe.exact,
    settings,
  };
}

export function inspect(source: Source, { variables = ['all'], settings = {} }: InspectOptions): Inspection {
  const { timeline, store } = source;
  const { frames, calendar, step, moving, domain } = timeline;
  const { columns, rows, mapping } = store.grid;
  const [wanted, resolved] = [expandNames(variables), resolveSettings(settings)];
  const format = (time: number): string => formatTime(time, calendar);
  return {
    model: textAttribute(store.attributes, 'TITLE'),
    domain,
    files: timeline.files.map((file) => ({
      name: file.input.name,
      role: file.role,
      format: file.format,
      frames: file.times.length,
    })),
    grid: {
      columns,
      rows,
      levels: store.levels,
      soilLayers: store.soil.length,
      projection: mapping?.grid_mapping_name as string | undefined,
      moving,
    },
    times: {
      calendar,
      first: format(frames[0].time),
      last: format(frames.at(-1)!.time),
      frames: frames.length,
      step,
      gaps: findGaps(timeline).map(([from, to]) => [format(from), format(to)]),
    },
    variables: wanted.map((own) => availability(own, source, resolved)),
    warnings: inputWarnings(source),
  };
}
