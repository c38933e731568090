/** A finished archive as the library's `Run`. Its frames are the times of all its records. */
import type { Window } from '../engine/tiles.js';
import { CordexError } from '../errors.js';
import type { ChunkEncoder } from '../netcdf/chunk-codec.js';
import { unavailableError } from '../pipeline/choose/variables.js';
import type { VariableInfo } from '../pipeline/library/catalogue.js';
import { type Field, fieldToNetcdf, makeField } from '../pipeline/library/field.js';
import { type HeldRecord, TIMELESS } from '../pipeline/library/holdings.js';
import type { Inspection, InspectOptions } from '../pipeline/library/inspect.js';
import { checkFrequencies } from '../pipeline/library/query.js';
import { checkWhole } from '../pipeline/session.js';
import type { Place } from '../points/locate.js';
import { type PointOptions, type PointSeries, seriesAt } from '../points/series.js';
import { checkWindow, type ComputeOptions, type PeriodOptions, type Run } from '../run.js';
import { formatTime } from '../time/calendar.js';
import { FREQUENCIES, type Frequency, isSubDaily, type Period } from '../time/periods.js';
import { indexAtOrBefore } from '../wrf/files/streams.js';
import { cropGrid, type Grid } from '../wrf/grid.js';
import type { OpenArchive } from './contents.js';
import { ALWAYS, refuseSettings, type Stored, StoredHoldings } from './holdings.js';
import { availabilityOf, infoOf, summaryOf } from './inspect.js';
import { pointsOfArchive } from './points.js';

/** The time that stands for each record. As in WRF output, a flux belongs to the frame that ends it. A day belongs to its start. */
function stampsOf({ blueprint, times }: Stored): readonly number[] {
  if (times === TIMELESS) return [];
  return isSubDaily(blueprint.frequency) ? times.ends : times.starts;
}

export class ArchiveRun implements Run {
  readonly grid: Grid;
  readonly times: readonly string[];
  readonly backend = 'cpu';
  readonly device = 'a finished archive';
  private readonly holdings: StoredHoldings;
  private readonly frames: readonly number[];
  private closed = false;

  constructor(
    archive: OpenArchive,
    private readonly encode: ChunkEncoder,
  ) {
    this.holdings = new StoredHoldings(archive);
    const lists = new Set([...this.holdings.variables.values()].flat().map(stampsOf));
    const frames = [...new Set([...lists].flat())].sort((a, b) => a - b);
    this.frames = frames.length > 0 ? frames : [this.holdings.site.start];
    this.grid = archive.grid;
    this.times = this.frames.map((time) => formatTime(time, archive.calendar));
  }

  private check(options: Pick<ComputeOptions, 'settings'>): void {
    if (this.closed) throw new CordexError('usage', 'The run is closed.');
    refuseSettings(options.settings);
  }

  /** A variable's name stands for its finest frequency, and one such as `tas_mon` for another. */
  private resolve(given: string): ReturnType<StoredHoldings['at']> {
    const { holdings } = this;
    const frequency = FREQUENCIES.find((own) => given.endsWith(`_${own}`) && !holdings.variables.has(given));
    return holdings.at(holdings.nameOf(frequency ? given.slice(0, -frequency.length - 1) : given), frequency);
  }

  private stored(name: string): Stored {
    const found = this.resolve(name);
    if ('reason' in found) throw unavailableError(found);
    return found;
  }

  private timeOf(frame: number): number {
    return this.frames[checkWhole('The frame', frame, 0, this.frames.length - 1)];
  }

  private async fieldOf({ holding, ...record }: HeldRecord, window: Window, grid?: Grid): Promise<Field> {
    const own = grid ?? cropGrid(await this.holdings.gridAt(record.start), window);
    const period = holding.times === TIMELESS ? { start: this.frames[0], end: this.frames[0] } : record;
    return makeField({ ...record, ...period, product: holding }, own, this.holdings.site.calendar);
  }

  async compute<const Name extends string>(
    names: readonly Name[],
    frame: number,
    options: ComputeOptions = {},
  ): Promise<Record<Name, Field>> {
    this.check(options);
    const time = this.timeOf(frame);
    if (!Array.isArray(names)) throw new CordexError('usage', 'Give the variables as a list.');
    const window = checkWindow(options.window, this.grid);
    const fields: Partial<Record<string, Field>> = {};
    for (const name of names) {
      const holding = this.stored(name);
      const stamps = stampsOf(holding);
      const index = indexAtOrBefore(stamps, time);
      const start = stamps[index] === time ? holding.times.starts[index] : undefined;
      const span = start === undefined ? { start: time, end: time } : { start, end: start + 1 };
      for await (const record of this.holdings.records([holding], { region: [window], span }))
        fields[name] = await this.fieldOf(record, window);
      fields[name] ??= await this.fieldOf({ holding, start: time, end: time }, window);
    }
    return fields as Record<Name, Field>;
  }

  framesOf(name: string): number[] {
    const found = this.resolve(name);
    if ('reason' in found) return [];
    if (found.times === TIMELESS) return [...this.frames.keys()];
    return stampsOf(found).map((time) => indexAtOrBefore(this.frames, time));
  }

  /** The same for variables that have the same frames. */
  likenessOf(name: string): string {
    const found = this.resolve(name);
    return 'reason' in found ? '' : String([found.blueprint.frequency, found.parts.flatMap((part) => part.stretches)]);
  }

  /** By default, every frequency that is held. `native` is the finest. */
  private chosen(names: readonly string[], frequencies: readonly Frequency[] | undefined): Stored[] {
    const { holdings } = this;
    const all = holdings
      .expand(names, (name) => name)
      .flatMap((name) => {
        const first = this.resolve(name);
        const own = holdings.variables.get(name) ?? ('reason' in first ? [] : [first]);
        const isWanted = ({ blueprint: { frequency } }: Stored, n: number): boolean =>
          !frequencies ||
          frequency === 'fx' ||
          frequencies.includes(frequency) ||
          (n === 0 && frequencies.includes('native'));
        if (own.some(isWanted) || !names.includes(name)) return own.filter(isWanted);
        throw unavailableError('reason' in first ? first : holdings.lacks(first.blueprint.name));
      });
    if (all.length === 0) throw new CordexError('unavailable', `The archive holds none of these at ${frequencies}.`);
    return all;
  }

  async *periods(names: readonly string[], options: PeriodOptions = {}): AsyncGenerator<Field> {
    this.check(options);
    const window = checkWindow(options.window, this.grid);
    const time = options.frame === undefined ? undefined : this.timeOf(options.frame);
    const grid = this.holdings.site.moving ? undefined : cropGrid(this.grid, window);
    const spanOf = ({ times: { starts, ends } }: Stored): Period => {
      if (time === undefined) return ALWAYS;
      const n = indexAtOrBefore(starts, time);
      return { start: starts[n] === time || time < ends[n] ? starts[n] : time + 1, end: time + 1 };
    };
    for (const holding of this.chosen(names, checkFrequencies(options.frequencies))) {
      for await (const record of this.holdings.records([holding], { region: [window], span: spanOf(holding) }))
        yield await this.fieldOf(record, window, grid);
    }
  }

  async points(places: readonly Place[], names: readonly string[], options: PointOptions = {}): Promise<PointSeries> {
    this.check(options);
    return seriesAt(pointsOfArchive(this.holdings, names, options), places, options);
  }

  /** What the catalogue says of a variable, by the archive's own attributes. */
  describe(name: string): VariableInfo {
    return infoOf(name, this.resolve(name));
  }

  inspect({ variables = ['all'], settings }: InspectOptions = {}): Inspection {
    refuseSettings(settings);
    const { holdings } = this;
    const coarser = (name: string): string[] =>
      (variables.includes(name) ? [] : (holdings.variables.get(name) ?? []))
        .slice(1)
        .map(({ blueprint }) => `${name}_${blueprint.frequency}`);
    const names = holdings.expand(variables, (name) => name).flatMap((name) => [name, ...coarser(name)]);
    return {
      ...summaryOf(holdings, this.frames),
      variables: names.map((name) => availabilityOf(name, this.resolve(name))),
    };
  }

  async examine(options: InspectOptions = {}): Promise<Inspection> {
    return this.inspect(options);
  }

  validate(): Promise<never> {
    const message = 'A finished archive is only read, so there is no kernel to validate. "check" tests its values.';
    return Promise.reject(new CordexError('usage', message));
  }

  toNetcdf(field: Field): Promise<Uint8Array<ArrayBuffer>> {
    const { calendar, model, corners, origin } = this.holdings.site;
    return fieldToNetcdf(field, { calendar, model, corners, origin }, this.encode);
  }

  async close(): Promise<void> {
    this.closed = true;
    this.holdings.close();
  }
}
