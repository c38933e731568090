/** The library's view of an opened WRF run. */
import type { Window } from './engine/tiles.js';
import { CordexError } from './errors.js';
import { textAttribute } from './netcdf/dataset.js';
import { Profile } from './profile.js';
import { resolveSettings, type Settings } from './settings/options.js';
import { formatTime } from './time/calendar.js';
import { type Frequency, type Period, periodAt } from './time/periods.js';
import { cropGrid, type Grid } from './wrf/grid.js';
import { type FileScan, Scanner } from './wrf/files/scan.js';
import { buildTimeline, type Frame } from './wrf/files/timeline.js';
import { fieldsOf } from './diagnostics/defined/definitions.js';
import { type PointOptions, type PointSeries, seriesAt } from './points/series.js';
import { pointsOfRun } from './points/from-run.js';
import type { Place } from './points/locate.js';
import { examine } from './pipeline/library/examine.js';
import { fieldsAt } from './pipeline/library/one-frame.js';
import { choose, recordsOf } from './pipeline/library/query.js';
import { type Field, fieldToNetcdf, makeField } from './pipeline/library/field.js';
import { type Input, listFiles } from './pipeline/inputs.js';
import { scanSpan } from './pipeline/span/outline.js';
import { inspect, type Inspection, type InspectOptions } from './pipeline/library/inspect.js';
import { type Product, productAtFrames } from './pipeline/choose/products.js';
import { type Resources, openResources, type Platform } from './pipeline/resources.js';
import {
  checkWhole,
  definitionsOf,
  type OpenOptions,
  openSource,
  type Source,
  timelineOptions,
} from './pipeline/session.js';
import { validate, type ValidateOptions, type Validation } from './pipeline/library/validate.js';
import { quantityNamed } from './pipeline/choose/variables.js';

export interface ComputeOptions {
  /** Methods and parameters, under the keys of `--set`. */
  readonly settings?: Settings;
  /** The cells to compute, counted from 0 in the south-west. Default: all. */
  readonly window?: Window;
}

export interface PeriodOptions extends ComputeOptions {
  /** Default: what CORDEX requests and the input allows. */
  readonly frequencies?: readonly Frequency[];
  /** Only the periods that hold this frame, which spares reading the rest of the run. */
  readonly frame?: number;
}

export interface Run {
  /** At the first frame. */
  readonly grid: Grid;
  /** Of each frame of any stream, as `2018-12-01T06:00:00`. */
  readonly times: readonly string[];
  readonly backend: 'gpu' | 'simd' | 'cpu';
  readonly device: string;
  /** Variables at a frame, counted from 0. A flux is its mean since the frame before, and missing where there is none. */
  compute<const Name extends string>(
    names: readonly Name[],
    frame: number,
    options?: ComputeOptions,
  ): Promise<Record<Name, Field>>;
  /** Each period of each variable as it closes, from one pass over the frames. Takes names and sets. */
  periods(names: readonly string[], options?: PeriodOptions): AsyncIterable<Field>;
  /** Series at places, from one pass that reads only the cells which they need. Takes names and sets. */
  points(places: readonly Place[], names: readonly string[], options?: PointOptions): Promise<PointSeries>;
  /** The frames, counted from 0, that hold a variable's fields. At the others it is missing. */
  framesOf(name: string, options?: Pick<ComputeOptions, 'settings'>): number[];
  /** What the headers tell. */
  inspect(options?: InspectOptions): Inspection;
  /** The same, with the doubts that a look at the data raises, such as worn totals. */
  examine(options?: InspectOptions): Promise<Inspection>;
  validate(options?: ValidateOptions): Promise<Validation>;
  /** The bytes of a NetCDF-4 file that holds the field. */
  toNetcdf(field: Field): Promise<Uint8Array<ArrayBuffer>>;
  /** Frees the device, unless it is the caller's own. */
  close(): Promise<void>;
}

/** Without a window, it is the whole grid. */
export function checkWindow(window: Window | undefined, { columns, rows }: Grid): Window {
  if (!window) return { column: 0, row: 0, columns, rows };
  return {
    column: checkWhole("The window's column", window.column, 0, columns - 1),
    row: checkWhole("The window's row", window.row, 0, rows - 1),
    columns: checkWhole("The window's columns", window.columns, 1, columns - window.column),
    rows: checkWhole("The window's rows", window.rows, 1, rows - window.row),
  };
}

class OpenedRun implements Run {
  readonly grid: Grid;
  readonly times: readonly string[];
  readonly backend: 'gpu' | 'simd' | 'cpu';
  readonly device: string;
  private queue: Promise<unknown> = Promise.resolve();
  private closed = false;

  constructor(
    private readonly source: Source,
    private readonly resources: Resources,
  ) {
    const { frames, calendar } = source.timeline;
    const { columns, rows } = source.store.grid;
    this.grid = cropGrid(source.store.grid, { column: 0, row: 0, columns, rows });
    this.times = frames.map(({ time }) => formatTime(time, calendar));
    this.backend = resources.backend.kind;
    this.device = resources.backend.label;
  }

  private checkOpen(): void {
    if (this.closed) throw new CordexError('usage', 'The run is closed.');
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    this.checkOpen();
    const result = this.queue.then(work);
    this.queue = result.catch(() => {});
    return result;
  }

  private async gridAt(frame: Frame, region: Window): Promise<Grid> {
    const { store, timeline } = this.source;
    return cropGrid(timeline.moving ? await store.gridAt(frame) : store.grid, region);
  }

  async compute<const Name extends string>(
    names: readonly Name[],
    frame: number,
    options: ComputeOptions = {},
  ): Promise<Record<Name, Field>> {
    const at = this.frameAt(frame);
    if (!Array.isArray(names)) throw new CordexError('usage', 'Give the variables as a list.');
    const settings = resolveSettings(options.settings ?? {});
    const region = checkWindow(options.window, this.grid);
    const quantities = names.map((name) => quantityNamed(name, this.source.definitions, settings));
    return this.inTurn(async () => {
      const grid = await this.gridAt(at, region);
      const fields = await fieldsAt(this.source, this.resources, quantities, { frame: at, settings, region, grid });
      return Object.fromEntries(names.map((name, n) => [name, fields[n]])) as Record<Name, Field>;
    });
  }

  private frameAt(index: number): Frame {
    const { frames } = this.source.timeline;
    return frames[checkWhole('The frame', index, 0, frames.length - 1)];
  }

  framesOf(name: string, options: Pick<ComputeOptions, 'settings'> = {}): number[] {
    const { source } = this;
    const settings = resolveSettings(options.settings ?? {});
    const product = productAtFrames(quantityNamed(name, source.definitions, settings), source, settings);
    if ('reason' in product) return [];
    return source.timeline.frames.flatMap((frame, n) => (product.ingredients[0].sequence.has(frame) ? n : []));
  }

  async *periods(names: readonly string[], options: PeriodOptions = {}): AsyncGenerator<Field> {
    this.checkOpen();
    const { source, resources } = this;
    const { calendar, moving } = source.timeline;
    const region = checkWindow(options.window, this.grid);
    const at = options.frame === undefined ? undefined : this.frameAt(options.frame).time;
    const { products } = await choose(source, { ...options, names });
    const span = ({ blueprint: { frequency } }: Product, whole: Period): Period => {
      if (at === undefined || frequency === 'fx') return whole;
      const held = frequency === 'native' ? { start: at, end: at + 1 } : periodAt(at, frequency, calendar);
      return { start: Math.max(whole.start, held.start), end: Math.min(whole.end, held.end) };
    };
    let grid: Grid | undefined;
    for await (const { frame, records } of recordsOf(source, resources, products, { region: [region], span })) {
      if (!grid || moving) grid = await this.gridAt(frame, region);
      for (const record of records) yield makeField(record, grid, calendar);
    }
  }

  async points(places: readonly Place[], names: readonly string[], options: PointOptions = {}): Promise<PointSeries> {
    return this.inTurn(() => seriesAt(pointsOfRun(this.source, this.resources, names, options), places, options));
  }

  inspect(options: InspectOptions = {}): Inspection {
    return inspect(this.source, options);
  }

  examine(options: InspectOptions = {}): Promise<Inspection> {
    return this.inTurn(() => examine(this.source, options));
  }

  async validate(options: ValidateOptions = {}): Promise<Validation> {
    return this.inTurn(() => validate(this.source, this.resources, options));
  }

  toNetcdf(field: Field): Promise<Uint8Array<ArrayBuffer>> {
    const { timeline, store } = this.source;
    const run = { calendar: timeline.calendar, model: textAttribute(store.attributes, 'TITLE') };
    return fieldToNetcdf(field, run, this.resources.platform.encoder(this.resources.profile));
  }

  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    await this.queue;
    this.resources.close();
  }
}

export async function openRunOn(
  platform: Platform,
  inputs: Input | readonly Input[],
  options: OpenOptions,
): Promise<Run> {
  const profile = new Profile();
  const limits = timelineOptions(options);
  const scanner = new Scanner(limits.calendar, fieldsOf(definitionsOf(options, platform)));
  const scans = await scanSpan(await listFiles(inputs, platform, profile), scanner, limits);
  return openScans(platform, scans, options, profile);
}

export async function openScans(
  platform: Platform,
  scans: readonly FileScan[],
  options: OpenOptions,
  profile: Profile,
): Promise<Run> {
  const source = await openSource(buildTimeline(scans, timelineOptions(options)));
  return new OpenedRun(
    { ...source, definitions: definitionsOf(options, platform) },
    await openResources(platform, options, profile),
  );
}
