/** The library's view of an opened WRF run. */
import type { Quantity } from './diagnostics/framework/record.js';
import { type Prepared, withDoubts } from './cordex/blueprint.js';
import type { Window } from './engine/tiles.js';
import { CordexError } from './errors.js';
import { textAttribute } from './netcdf/dataset.js';
import { Profile } from './profile.js';
import { type ResolvedSettings, resolveSettings, type Settings } from './settings/options.js';
import { formatTime } from './time/calendar.js';
import { FREQUENCIES, type Frequency, periodAt } from './time/periods.js';
import { cropGrid, type Grid } from './wrf/grid.js';
import { type FileScan, Scanner } from './wrf/files/scan.js';
import { buildTimeline, type Frame } from './wrf/files/timeline.js';
import { fieldsOf } from './diagnostics/defined/definitions.js';
import { type PointOptions, type PointSeries, seriesAt } from './points/series.js';
import type { Place } from './points/locate.js';
import { audit } from './pipeline/choose/audit.js';
import { Evaluator } from './pipeline/pass/evaluator.js';
import { examine } from './pipeline/library/examine.js';
import { fieldsAt } from './pipeline/library/one-frame.js';
import { dropProgress, newProgress } from './pipeline/pass/progress.js';
import { bestFirst, type Candidate, candidatesOf } from './pipeline/choose/ways.js';
import { type Field, fieldToNetcdf, makeField } from './pipeline/library/field.js';
import { type Input, listFiles, scanFiles } from './pipeline/inputs.js';
import { inspect, type Inspection, type InspectOptions } from './pipeline/library/inspect.js';
import { runPass } from './pipeline/pass/pass.js';
import { chooseProducts, recordRange } from './pipeline/choose/products.js';
import {
  checkChoice,
  checkWhole,
  definitionsOf,
  type Resources,
  openResources,
  type OpenOptions,
  openSource,
  type Platform,
  type Source,
  timelineOptions,
} from './pipeline/session.js';
import { validate, type ValidateOptions, type Validation } from './pipeline/library/validate.js';
import { expandNames, quantityNamed, unavailableError } from './pipeline/choose/variables.js';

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
  readonly backend: 'gpu' | 'cpu';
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

export function checkFrequencies(frequencies: readonly Frequency[] | undefined): Frequency[] | undefined {
  if (frequencies?.length === 0) throw new CordexError('usage', 'Give at least one frequency.');
  return frequencies && [...new Set(frequencies)].map((frequency) => checkChoice('frequency', frequency, FREQUENCIES));
}

/** Callers step through frames with the same few requests, whose buffers are kept. */
const KEPT_EVALUATORS = 3;

class OpenedRun implements Run {
  readonly grid: Grid;
  readonly times: readonly string[];
  readonly backend: 'gpu' | 'cpu';
  readonly device: string;
  private readonly evaluators = new Map<string, Evaluator>();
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

  private regionOf(window: Window | undefined): Window {
    const { columns, rows } = this.grid;
    if (!window) return { column: 0, row: 0, columns, rows };
    return {
      column: checkWhole("The window's column", window.column, 0, columns - 1),
      row: checkWhole("The window's row", window.row, 0, rows - 1),
      columns: checkWhole("The window's columns", window.columns, 1, columns - window.column),
      rows: checkWhole("The window's rows", window.rows, 1, rows - window.row),
    };
  }

  private async gridAt(frame: Frame, region: Window): Promise<Grid> {
    const { store, timeline } = this.source;
    return cropGrid(timeline.moving ? await store.gridAt(frame) : store.grid, region);
  }

  private async evaluatorFor(key: string, variables: readonly Prepared[], region: Window): Promise<Evaluator> {
    const evaluator =
      this.evaluators.get(key) ?? (await Evaluator.create(this.source.store, this.resources, variables, [region]));
    this.evaluators.delete(key);
    for (const [oldest, unused] of [...this.evaluators].slice(0, 1 - KEPT_EVALUATORS)) {
      unused.dispose();
      this.evaluators.delete(oldest);
    }
    return evaluator;
  }

  async compute<const Name extends string>(
    names: readonly Name[],
    frame: number,
    options: ComputeOptions = {},
  ): Promise<Record<Name, Field>> {
    const { frames } = this.source.timeline;
    checkWhole('The frame', frame, 0, frames.length - 1);
    if (!Array.isArray(names)) throw new CordexError('usage', 'Give the variables as a list.');
    const settings = resolveSettings(options.settings ?? {});
    const region = this.regionOf(options.window);
    const wanted = names.map((name) => ({ quantity: quantityNamed(name, this.source.definitions), named: true }));
    return this.inTurn(async () => {
      await audit(this.source, wanted, settings);
      const variables = wanted.map(({ quantity }) => this.atFrames(quantity, settings));
      const key = JSON.stringify([names, settings, region]);
      const evaluator = await this.evaluatorFor(key, variables, region);
      const grid = await this.gridAt(frames[frame], region);
      const fields = await fieldsAt(evaluator, variables, frames[frame], grid, this.source.timeline).catch(
        (error: unknown) => {
          evaluator.dispose();
          throw error;
        },
      );
      this.evaluators.set(key, evaluator);
      return Object.fromEntries(names.map((name, n) => [name, fields[n]])) as Record<Name, Field>;
    });
  }

  /** The best recipe for a variable's values at single frames. */
  private atFrames(quantity: Quantity, settings: ResolvedSettings): Candidate {
    const candidates = candidatesOf(quantity, this.source, settings, 'native');
    if (!Array.isArray(candidates)) throw unavailableError(candidates);
    const [best] = bestFirst(candidates, 'native');
    if (best.recipe.statistic || best.recipe.reduction.window)
      throw new CordexError('usage', `${quantity.name} is a statistic over a period: use periods().`);
    return best;
  }

  framesOf(name: string, options: Pick<ComputeOptions, 'settings'> = {}): number[] {
    const candidates = candidatesOf(
      quantityNamed(name, this.source.definitions),
      this.source,
      resolveSettings(options.settings ?? {}),
      'native',
    );
    if (!Array.isArray(candidates)) return [];
    const [{ sequence }] = bestFirst(candidates, 'native');
    return this.source.timeline.frames.flatMap(({ time }, n) => (sequence.holds(time) ? n : []));
  }

  async *periods(names: readonly string[], options: PeriodOptions = {}): AsyncGenerator<Field> {
    this.checkOpen();
    const { timeline } = this.source;
    const { frames, calendar } = timeline;
    const region = this.regionOf(options.window);
    const choice = {
      wanted: expandNames(names, undefined, this.source.definitions),
      frequencies: checkFrequencies(options.frequencies),
      settings: resolveSettings(options.settings ?? {}),
    };
    await audit(this.source, choice.wanted, choice.settings);
    const at =
      options.frame === undefined ? undefined : frames[checkWhole('The frame', options.frame, 0, frames.length - 1)];
    const products = chooseProducts(this.source, choice).products.map((product) => {
      const { frequency } = product.blueprint;
      const { start, end } = recordRange(product, timeline);
      if (!at || frequency === 'fx') return { ...product, cursor: { next: start }, until: end };
      const held =
        frequency === 'native' ? { start: at.time, end: at.time + 1 } : periodAt(at.time, frequency, calendar);
      return { ...product, cursor: { next: Math.max(start, held.start) }, until: Math.min(end, held.end) };
    });
    const progress = newProgress();
    let grid: Grid | undefined;
    try {
      for await (const { frame, records } of runPass(this.source, this.resources, {
        products,
        region: [region],
        progress,
        isLast: true,
      })) {
        if (!grid || timeline.moving) grid = await this.gridAt(frame, region);
        for (const record of records)
          yield makeField(withDoubts(record.product.blueprint, record.doubts), grid, record, calendar, record.values);
      }
    } finally {
      dropProgress(progress);
    }
  }

  async points(places: readonly Place[], names: readonly string[], options: PointOptions = {}): Promise<PointSeries> {
    return this.inTurn(() => seriesAt(this.source, this.resources, places, names, options));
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
    for (const evaluator of this.evaluators.values()) evaluator.dispose();
    this.resources.close();
  }
}

export async function openRunOn(
  platform: Platform,
  inputs: Input | readonly Input[],
  options: OpenOptions,
): Promise<Run> {
  const profile = new Profile();
  const scanner = new Scanner(timelineOptions(options).calendar, fieldsOf(definitionsOf(options, platform)));
  const scans = await scanFiles(await listFiles(inputs, platform, profile), scanner);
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
