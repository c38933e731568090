/** The holdings of a finished archive: its records as they were written. Nothing is computed. */
import { namesInTier, TIERS } from '../cordex/request.js';
import type { Blueprint } from '../cordex/blueprint.js';
import type { Site } from '../cordex/site.js';
import { ourName } from '../diagnostics/aliases.js';
import { findQuantity } from '../diagnostics/registry.js';
import { CordexError, inFile, suggestion } from '../errors.js';
import { groupBy } from '../group.js';
import { type Dataset, textAttribute } from '../netcdf/dataset.js';
import { ALL_NAMES, type Skipped } from '../pipeline/choose/variables.js';
import { checkSignal } from '../pipeline/inputs.js';
import {
  type Found,
  type HeldRecord,
  type Holding,
  type Holdings,
  type Portion,
  type RecordTimes,
  TIMELESS,
} from '../pipeline/library/holdings.js';
import type { Settings } from '../settings/options.js';
import { FREQUENCIES, type Frequency, type Period } from '../time/periods.js';
import { indexAtOrBefore } from '../wrf/files/streams.js';
import type { Grid } from '../wrf/grid.js';
import { type OpenArchive, periodsOf, recordsIn, type StoredSeries } from './contents.js';
import { fieldIn, gridOf, isProjectionKnown } from './grid.js';
import { readRecords } from './records.js';

export interface Stored extends Holding, StoredSeries {
  readonly globals: StoredSeries['globals'];
}

export const ALWAYS: Period = { start: -Infinity, end: Infinity };

/** A reader goes back and forth between the files of a few variables. */
const KEPT_FILES = 16;

/** The catalogue's order, and after it the archive's own variables. */
const placeOf = ({ name }: Blueprint): number =>
  ALL_NAMES.includes(name) ? ALL_NAMES.indexOf(name) : ALL_NAMES.length;
const rankOf = ({ frequency }: Blueprint): number => [...FREQUENCIES, 'fx'].indexOf(frequency);

export function refuseSettings(settings: Settings = {}): void {
  const [key] = Object.entries(settings).find(([, value]) => value !== undefined) ?? [];
  if (key)
    throw new CordexError(
      'usage',
      `A finished archive holds its values as they were computed, so ${key} cannot be set.`,
    );
}

export class StoredHoldings implements Holdings {
  readonly site: Site;
  /** Each variable's frequencies, the finest first. */
  readonly variables: ReadonlyMap<string, readonly Stored[]>;
  private readonly opened = new Map<number, Promise<Dataset>>();

  constructor(readonly archive: OpenArchive) {
    const { series, grid, moving, calendar } = archive;
    const known = new Map<string, RecordTimes>();
    const all = series.map((own): Stored => {
      if (own.blueprint.timing === 'fixed') return { ...own, times: TIMELESS };
      const stretches = own.parts.flatMap((part) => part.stretches);
      const periods = known.has(String(stretches)) ? [] : periodsOf(stretches);
      const fresh = { starts: periods.map(({ start }) => start), ends: periods.map(({ end }) => end) };
      const times = known.get(String(stretches)) ?? fresh;
      known.set(String(stretches), times);
      return { ...own, times };
    });
    const inOrder = all.sort(
      ({ blueprint: a }, { blueprint: b }) =>
        placeOf(a) - placeOf(b) || a.name.localeCompare(b.name, 'en', { numeric: true }) || rankOf(a) - rankOf(b),
    );
    this.variables = groupBy(inOrder, ({ blueprint }) => blueprint.name);
    this.site = {
      grid,
      moving,
      calendar,
      start: known.size > 0 ? Math.min(...[...known.values()].map(({ starts }) => starts[0])) : 0,
      model: textAttribute(series[0].globals, 'source') ?? textAttribute(series[0].globals, 'model_id'),
      origin: 'Read from a finished archive',
      deflate: 0,
      corners: isProjectionKnown(grid) ? undefined : false,
    };
  }

  async warnings(): Promise<readonly string[]> {
    return this.archive.warnings;
  }

  /** The archive's name for a variable. Throws for one that neither it nor the library knows. */
  nameOf(given: string): string {
    const name = this.variables.has(given) ? given : (ourName(given) ?? given);
    if (this.variables.has(name) || findQuantity(name)) return name;
    throw new CordexError('usage', `Unknown variable "${given}".${suggestion(given, this.variables.keys())}`);
  }

  /** Names and sets as names. A set has those of its variables that the archive holds. */
  expand(names: readonly string[], nameOf = (name: string): string => this.nameOf(name)): string[] {
    if (!Array.isArray(names) || names.length === 0)
      throw new CordexError('usage', 'Give a list of at least one variable.');
    const expanded = names.flatMap((name) => {
      const tier = TIERS.find((own) => own === name);
      if (tier) return namesInTier(tier).filter((own) => this.variables.has(own));
      return name === 'all' ? [...this.variables.keys()] : nameOf(name);
    });
    if (expanded.length === 0)
      throw new CordexError('unavailable', `The archive holds nothing of ${names.join(', ')}.`);
    return [...new Set(expanded)];
  }

  /** A fixed field is at any frequency. Without one, it is the finest. */
  at(name: string, frequency?: Frequency): Stored | Skipped {
    const all = this.variables.get(name) ?? [];
    const found = all.find(({ blueprint }) => !frequency || [frequency, 'fx'].includes(blueprint.frequency));
    return found ?? this.lacks(name);
  }

  lacks(name: string): Skipped {
    const held = this.variables.get(name)?.map(({ blueprint }) => blueprint.frequency);
    return {
      name,
      reason: held ? `the archive holds it only at ${held.join(', ')}` : 'the archive lacks it',
      fields: [],
    };
  }

  async find(names: readonly string[], frequency: Frequency): Promise<Found> {
    const results = this.expand(names).map((name) => this.at(name, frequency));
    return { holdings: results.filter((own) => 'parts' in own), skipped: results.filter((own) => 'reason' in own) };
  }

  private open(file: number): Promise<Dataset> {
    const dataset = this.opened.get(file) ?? this.archive.open(file);
    this.opened.delete(file);
    for (const oldest of [...this.opened.keys()].slice(0, 1 - KEPT_FILES)) this.opened.delete(oldest);
    this.opened.set(file, dataset);
    dataset.catch(() => this.opened.delete(file));
    return dataset;
  }

  /** The runs of records that lie in one file each: from `first` in the file, and from `index` in the series. */
  private *piecesOf(
    { parts }: Stored,
    from: number,
    to: number,
  ): Generator<Record<'file' | 'first' | 'index' | 'count', number>> {
    let offset = 0;
    for (const part of parts) {
      const index = Math.max(from, offset);
      const count = Math.min(to, offset + recordsIn(part)) - index;
      if (count > 0) yield { file: part.file, first: part.first + index - offset, index, count };
      offset += recordsIn(part);
    }
  }

  async *records(holdings: readonly Holding[], { region, span, signal }: Portion): AsyncGenerator<HeldRecord> {
    for (const holding of holdings as readonly Stored[]) {
      const { starts, ends } = holding.times;
      const [from, to] =
        holding.times === TIMELESS
          ? [0, 1]
          : [span.start, span.end].map((time) => indexAtOrBefore(starts, time - 1) + 1);
      for (const { file, first, index, count } of this.piecesOf(holding, from, to)) {
        try {
          const dataset = await this.open(file);
          const field = await fieldIn(dataset, holding.blueprint.name);
          const what = { first, count, region, isUpsideDown: this.archive.isUpsideDown };
          let n = index;
          for await (const values of readRecords(dataset, field, holding.blueprint, what)) {
            yield { holding, start: starts[n], end: ends[n++], values };
            await checkSignal(signal);
          }
        } catch (error) {
          throw inFile(this.archive.files[file].name, error);
        }
      }
    }
  }

  async gridAt(time: number): Promise<Grid> {
    for (const holding of this.site.moving ? [...this.variables.values()].flat() : []) {
      const index = indexAtOrBefore(holding.times.starts, time);
      if (holding.times.starts[index] !== time) continue;
      const [{ file, first }] = this.piecesOf(holding, index, index + 1);
      return (await gridOf(await this.open(file), holding.blueprint.name, first)).grid;
    }
    return this.site.grid;
  }

  close(): void {
    this.opened.clear();
  }
}
