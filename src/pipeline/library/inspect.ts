/** What an input holds, and what can be computed from it. */
import { timingOf } from '../../cordex/blueprint.js';
import { type Wear, wearWithin } from '../../diagnostics/framework/wear.js';
import { CordexError } from '../../errors.js';
import { textAttribute } from '../../netcdf/dataset.js';
import { resolveSettings, type Settings } from '../../settings/options.js';
import { type Calendar, formatTime } from '../../time/calendar.js';
import type { Frequency } from '../../time/periods.js';
import { cellSizeOf } from '../../wrf/cell-size.js';
import { whereabouts } from '../../wrf/whereabouts.js';
import { sequenceOf } from '../../wrf/files/sequence.js';
import type { Timeline } from '../../wrf/files/timeline.js';
import { inputWarnings } from '../choose/input-warnings.js';
import { type Chosen, type Product, productsOf, streamOf } from '../choose/products.js';
import type { Source } from '../session.js';
import { expandNames, type Skipped, type Wanted } from '../choose/variables.js';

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
  /** The stream of its finest frequency, and the seconds between those frames. */
  readonly stream?: string;
  readonly step?: number;
  /** What `run` writes by default, once the input holds a whole period. */
  readonly outputs?: readonly {
    readonly frequency: string;
    readonly stream?: string;
    readonly step?: number;
    readonly exact: boolean;
    readonly fields: readonly string[];
    readonly doubts: readonly string[];
  }[];
  /** The frequencies that are asked for and that the input cannot give. */
  readonly notAt?: readonly { readonly frequency: string; readonly reason: string }[];
  /** The planes of the grid in one record: more than 1 for levels, soil layers or bins. */
  readonly planes?: number;
  /** The stand-ins, and what a look at the data found, at any of its frequencies. */
  readonly doubts?: readonly string[];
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
    /** Where it lies, in words. */
    readonly location?: string;
    /** A cell's two sides where the map is true to scale, and on a latitude-longitude grid in degrees too. */
    readonly cellSize?: { readonly metres: readonly number[]; readonly degrees?: readonly number[] };
  };
  readonly times: {
    readonly calendar: Calendar;
    readonly first: string;
    readonly last: string;
    readonly frames: number;
    /** Seconds between the frames of all the streams together, where they are closest. */
    readonly step?: number;
    /** The frames on the two sides of each gap. */
    readonly gaps: readonly (readonly [string, string])[];
  };
  readonly streams: readonly {
    readonly name: string;
    readonly files: number;
    readonly frames: number;
    readonly first: string;
    readonly last: string;
    /** Seconds between its frames, in the order in which they come. */
    readonly steps: readonly number[];
    readonly fields: readonly string[];
  }[];
  readonly variables: readonly Availability[];
  readonly warnings: readonly string[];
  /** The totals behind the variables that will wear out if the run goes on. */
  readonly wear: readonly Wear[];
}

export interface InspectOptions {
  /** Names or sets. Default: all. */
  readonly variables?: readonly string[];
  readonly settings?: Settings;
  /** The length of the whole simulation, within which `wear` is told. Default: 100. */
  readonly years?: number;
  /** In place of `variables`: those of another request. @internal */
  readonly wanted?: readonly Wanted[];
  /** In place of those that are requested. @internal */
  readonly frequencies?: readonly Frequency[];
}

export const DEFAULT_YEARS = 100;

/** What a look at the data found for a product. */
export type DoubtsOf = (product: Product) => readonly string[];

function availability(name: string, chosen: Chosen | Skipped, { timeline }: Source, found: DoubtsOf): Availability {
  if (!('products' in chosen)) return { ...chosen, status: 'unavailable', settings: {} };
  const nameOf = ({ ingredients: [main] }: Product): string | undefined =>
    main.recipe.sampling === 'fixed' ? undefined : (streamOf(main, timeline) ?? main.sequence.streams[0]);
  const frequencies = chosen.products.map((product) => {
    const [{ recipe, context, step }] = product.ingredients;
    const doubts = [...context.notes, ...found(product)];
    const exact = recipe.exact === true && found(product).length === 0;
    return {
      frequency: product.blueprint.frequency,
      stream: nameOf(product),
      step,
      exact,
      fields: [...context.sources].sort(),
      doubts,
    };
  });
  const doubts = [...new Set(frequencies.flatMap((own) => own.doubts))];
  const [{ recipe, context }] = chosen.products[0].ingredients;
  return {
    name,
    status: doubts.length > 0 ? 'derived' : 'exact',
    reason: doubts.join('; ') || undefined,
    fields: frequencies[0].fields,
    kind: recipe.statistic || recipe.reduction.window ? 'statistic' : recipe.sampling,
    sampled: timingOf(recipe, recipe.statistic ? 'day' : 'native') === 'bounds' && !frequencies[0].exact,
    settings: Object.fromEntries(context.options) as Settings,
    stream: frequencies[0].stream,
    step: frequencies[0].step,
    outputs: frequencies,
    notAt: chosen.skippedFrequencies.map(({ frequency, reason }) => ({ frequency, reason })),
    planes: (recipe.axes ?? []).reduce((planes, { values }) => planes * values.length, 1),
    doubts,
  };
}

function streamsOf({ streams, covering, calendar }: Timeline): Inspection['streams'] {
  return [...streams, covering]
    .filter(({ times }) => times.length > 0)
    .map(({ name, files, times, steps, fields }) => ({
      name,
      files: files.length,
      frames: times.length,
      first: formatTime(times[0], calendar),
      last: formatTime(times.at(-1)!, calendar),
      steps: [...new Set(steps.flatMap((step) => step ?? []))],
      fields: [...fields],
    }));
}

export function wantedBy(options: InspectOptions, source: Source): readonly Wanted[] {
  return options.wanted ?? expandNames(options.variables ?? ['all'], undefined, source.definitions, options.settings);
}

export function inspect(source: Source, options: InspectOptions, found: DoubtsOf = () => []): Inspection {
  const { frequencies, years = DEFAULT_YEARS } = options;
  if (!(years > 0)) throw new CordexError('usage', `The years must be a positive number, not ${years}.`);
  const { timeline, store } = source;
  const { frames, calendar, moving, domain } = timeline;
  const whole = sequenceOf(timeline, []);
  const { columns, rows, mapping } = store.grid;
  const settings = resolveSettings(options.settings ?? {});
  const choices = wantedBy(options, source).map((wanted) => ({
    name: wanted.quantity.name,
    chosen: productsOf(wanted, source, { wanted: [wanted], frequencies, settings, more: 'possible' }),
  }));
  const readers = choices.flatMap(({ name, chosen }) =>
    'products' in chosen ? chosen.products.map(({ ingredients: [main] }) => ({ ...main, name })) : [],
  );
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
      location: whereabouts(store.grid),
      cellSize: cellSizeOf(store.grid, store.attributes),
    },
    times: {
      calendar,
      first: format(frames[0].time),
      last: format(frames.at(-1)!.time),
      frames: frames.length,
      step: whole.steps.length > 0 ? Math.min(...whole.steps) : undefined,
      gaps: whole.gaps().map(([from, to]) => [format(from), format(to)]),
    },
    streams: streamsOf(timeline),
    variables: choices.map(({ name, chosen }) => availability(name, chosen, source, found)),
    warnings: inputWarnings(source),
    wear: wearWithin(readers, years),
  };
}
