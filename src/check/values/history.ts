/** A few numbers for each record of a series: all that is kept of its values. */
import { type Bounds, physicalRange } from '../../cordex/ranges.js';
import type { Grid } from '../../wrf/grid.js';
import { latitudeLabel, longitudeLabel } from '../../map/labels.js';
import { type CfCalendar, recordText, stepOf } from '../archive/calendars.js';
import type { SurveyedFile, Series } from '../archive/survey.js';
import { usualRange } from './habits.js';
import type { CheckedRecord } from './records.js';

/** What the series of a simulation share. */
export interface CheckedDomain {
  readonly grid: Grid;
  readonly weights: Float64Array;
  readonly calendar: CfCalendar;
  /** `sftlf` and `orog`, if the archive has them. */
  readonly land?: Float32Array;
  readonly terrain?: Float32Array;
}

export function placeText({ columns, rows, longitude, latitude }: Grid, index: number): string {
  const cell = index % (columns * rows);
  if (!longitude || !latitude) return `column ${(cell % columns) + 1}, row ${Math.floor(cell / columns) + 1}`;
  return `${latitudeLabel(latitude[cell], 2)} ${longitudeLabel(longitude[cell], 2)}`;
}

/** Values that break a rule: how many, and the worst of them. */
export class Breaches {
  values = 0;
  records = 0;
  first?: number;
  worst?: { readonly excess: number; readonly cell: number; readonly start: number; readonly shown: number[] };
  readonly files = new Set<SurveyedFile>();

  add(record: CheckedRecord, count: number, excess: number, cell: number, shown: number[]): void {
    if (count === 0) return;
    this.values += count;
    this.records++;
    this.first ??= record.start;
    this.files.add(record.entry);
    if (!this.worst || excess > this.worst.excess) this.worst = { excess, cell, start: record.start, shown };
  }
}

function countOutside(record: CheckedRecord, [low, high]: Bounds, breaches: Breaches): void {
  const { values } = record;
  let count = 0;
  let most = 0;
  let worst = 0;
  for (let n = 0; n < values.length; n++) {
    const excess = Math.max(low - values[n], values[n] - high) - record.entry.quantum;
    if (!(excess > 0)) continue;
    count++;
    if (excess > most) [most, worst] = [excess, n];
  }
  breaches.add(record, count, most, worst, [values[worst]]);
}

interface Summary {
  readonly mean: number;
  readonly low: number;
  readonly high: number;
  readonly count: number;
  readonly zeros: number;
}

function summarize(values: Float32Array, weights: Float64Array): Summary {
  let sum = 0;
  let area = 0;
  let low = Infinity;
  let high = -Infinity;
  let count = 0;
  let zeros = 0;
  for (let level = 0; level < values.length; level += weights.length) {
    for (let cell = 0; cell < weights.length; cell++) {
      const value = values[level + cell];
      if (value !== value) continue;
      sum += weights[cell] * value;
      area += weights[cell];
      count++;
      if (value < low) low = value;
      if (value > high) high = value;
      if (value === 0) zeros++;
    }
  }
  return { mean: sum / area, low, high, count, zeros };
}

function addToMap(values: Float32Array, sums: Float64Array, counts: Uint32Array): void {
  for (let level = 0; level < values.length; level += sums.length) {
    for (let cell = 0; cell < sums.length; cell++) {
      const value = values[level + cell];
      if (value !== value) continue;
      sums[cell] += value;
      counts[cell]++;
    }
  }
}

export class History {
  readonly starts: number[] = [];
  readonly means: number[] = [];
  readonly lows: number[] = [];
  readonly highs: number[] = [];
  /** How many values are not missing, and how many are exactly zero. */
  readonly counts: number[] = [];
  readonly zeros: number[] = [];
  end = -Infinity;

  readonly impossible: Breaches = new Breaches();
  readonly unusual: Breaches = new Breaches();
  readonly physical?: Bounds;
  readonly usual?: Bounds;
  /** The length of a record in seconds, or the time from one instant to the next. */
  readonly step: number;
  readonly units: string;
  private readonly totals?: { readonly sums: Float64Array; readonly counts: Uint32Array };

  /** Without `hasUnits`, the file's units are not the variable's, and no bound applies. */
  constructor(
    readonly series: Series,
    readonly domain: CheckedDomain,
    readonly hasUnits: boolean,
    keepsMap: boolean,
  ) {
    const { first, last, records, units } = series.files[0];
    this.step =
      stepOf(series.frequency) ?? (first.end - first.start || (last.start - first.start) / (records - 1) || 0);
    this.units = units;
    this.physical = hasUnits ? physicalRange(series.variable) : undefined;
    this.usual = hasUnits ? usualRange(series.variable, this.step) : undefined;
    const cells = domain.weights.length;
    if (keepsMap) this.totals = { sums: new Float64Array(cells), counts: new Uint32Array(cells) };
  }

  /** Returns false for a record that goes back in time. Its values are held to their bounds, but join no series. */
  add(record: CheckedRecord): boolean {
    const { values } = record;
    const { mean, low, high, count, zeros } = summarize(values, this.domain.weights);
    const leaves = (bounds?: Bounds): bounds is Bounds => bounds !== undefined && (low < bounds[0] || high > bounds[1]);
    if (leaves(this.physical)) countOutside(record, this.physical, this.impossible);
    else if (leaves(this.usual)) countOutside(record, this.usual, this.unusual);

    if (record.start <= (this.starts.at(-1) ?? -Infinity)) return false;
    this.starts.push(record.start);
    this.means.push(mean);
    this.lows.push(low);
    this.highs.push(high);
    this.counts.push(count);
    this.zeros.push(zeros);
    this.end = record.end;
    if (this.totals) addToMap(values, this.totals.sums, this.totals.counts);
    return true;
  }

  /** Each cell's mean over the records and the levels. */
  map(): Float32Array {
    const { sums, counts } = this.totals!;
    return Float32Array.from(sums, (sum, cell) => sum / counts[cell]);
  }

  /** The numbers of the records that pass a test. */
  where(test: (record: number) => boolean): number[] {
    return [...this.starts.keys()].filter(test);
  }

  /** The time from the first record to the end of the last. */
  get seconds(): number {
    return this.end - this.starts[0];
  }

  /** Over all the records. Not finite if every value is missing. */
  summary(): { low: number; mean: number; high: number } {
    const known = this.means.filter(Number.isFinite);
    return {
      low: this.lows.reduce((least, value) => Math.min(least, value), Infinity),
      mean: known.reduce((sum, value) => sum + value, 0) / known.length,
      high: this.highs.reduce((most, value) => Math.max(most, value), -Infinity),
    };
  }

  timeText(time: number): string {
    return recordText(time, this.series.frequency, this.domain.calendar);
  }
}
