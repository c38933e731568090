/** The values of a run's fields at a frame. */
import { addTimes, type Arrays, FRESH_ARRAYS } from '../../arrays.js';
import type { Window } from '../../engine/tiles.js';
import { CordexError, inFile } from '../../errors.js';
import { type Box, type Dataset, readValues, type Variable } from '../../netcdf/dataset.js';
import type { Setting } from '../fields/derivation.js';
import { BUCKETS, type FieldName } from '../fields/fields.js';
import { cropPlane, type LocatedGrid, locateGrid } from '../grid.js';
import { type Facts, Inventory, type Supply } from '../fields/inventory.js';
import { type Placeholder, placeholderCause } from '../fields/plausible.js';
import { blankUnderNests } from './under-nests.js';
import { type FileScan, openFields } from '../files/scan.js';
import type { FieldVariable } from '../processed/computed.js';
import { PERTURBATION_OF } from '../processed/wholes.js';
import { misfit } from './survey.js';
import type { Frame, Part, Timeline } from '../files/timeline.js';

/** A field as stored, at one frame. */
export interface Located {
  readonly dataset: Dataset;
  readonly variable: Variable;
  /** The whole of it at this frame. */
  readonly box: Box;
}

const OPEN_DATASETS = 16;
const CACHED_FRAMES = 3;

/** Keeps the headers of the files that were used last. */
export class Datasets {
  private readonly open = new Map<FileScan, Promise<Dataset>>();

  of(file: FileScan): Promise<Dataset> {
    const dataset = this.open.get(file) ?? openFields(file);
    this.open.delete(file);
    this.open.set(file, dataset);
    if (this.open.size > OPEN_DATASETS) this.open.delete(this.open.keys().next().value!);
    return dataset;
  }

  async variable(file: FileScan, field: string): Promise<FieldVariable | undefined> {
    try {
      return await (await this.of(file)).variable(field);
    } catch (error) {
      throw inFile(file.input.name, error);
    }
  }
}

export function windowBox({ start, count }: Box, { row, rows, column, columns }: Window): Box {
  return { start: [...start.slice(0, -2), row, column], count: [...count.slice(0, -2), rows, columns] };
}

/** CDXWRF's coordinates are zero in a file's first record, so a constant field is taken from the last. */
const anyPartOf = (file: FileScan): Part => ({ file, record: Math.max(file.times.length - 1, 0) });

export class FieldStore extends Inventory implements Setting {
  /** Its cells' places, once `openStore` has found them. */
  located: LocatedGrid;
  private readonly holders = new Map<string, Part | undefined>();
  private readonly computed = new Map<Frame, Map<FieldName, Promise<Float64Array>>>();
  private readonly constants = new Map<FieldName, Promise<Float64Array>>();

  constructor(
    readonly timeline: Timeline,
    facts: Facts,
    private readonly datasets: Datasets,
  ) {
    super(facts);
    this.located = { columns: facts.columns, rows: facts.rows };
  }

  override get grid(): LocatedGrid {
    return this.located;
  }

  /** The first frame that has all these fields. */
  firstWith(...fields: FieldName[]): Frame | undefined {
    if (!fields.every((field) => this.has(field))) return undefined;
    return this.timeline.frames.find((frame) => fields.every((field) => this.supplyAt(frame, field).kind !== 'absent'));
  }

  async profile(field: FieldName): Promise<number[]> {
    const frame = this.firstWith(field);
    return frame ? [...(await this.values(frame, field))].map((value) => Number(value.toPrecision(6))) : [];
  }

  async gridAt(frame: Frame): Promise<LocatedGrid> {
    const { columns, rows } = this.grid;
    if (!this.partWith(frame, 'XLONG') || !this.has('XLONG') || !this.has('XLAT')) return { columns, rows };
    const longitude = await this.values(frame, 'XLONG');
    const latitude = await this.values(frame, 'XLAT');
    return locateGrid({ columns, rows, longitude, latitude }, this.attributes);
  }

  /** The record that a field comes from. */
  partWith(frame: Frame, field: FieldName): Part | undefined {
    const constant = this.isConstant(field);
    const holding = frame.parts.filter(({ file }) => file.fields.has(field));
    // A file may hold a whole pressure, whose base state is then not that of a file of constants.
    const own = holding.find(({ file }) => file.fields.has(PERTURBATION_OF[field] ?? field)) ?? holding.at(0);
    if (!constant || (own && field !== 'XLAT' && field !== 'XLONG')) return own;
    if (!this.holders.has(field)) {
      const file = this.timeline.files.find(({ fields }) => fields.has(field));
      this.holders.set(field, file && anyPartOf(file));
    }
    return this.holders.get(field);
  }

  /** How the field is had at one frame. */
  supplyAt(frame: Frame, field: FieldName): Supply {
    return this.supply(field, (name) => frame.parts.some(({ file }) => file.fields.has(name)));
  }

  /** Why the frame has only a placeholder for the field, if that is so. */
  placeholder(frame: Frame, field: FieldName): Placeholder | undefined {
    return placeholderCause(frame, this.partWith(frame, field), field, this);
  }

  async locate(frame: Frame, field: FieldName): Promise<Located> {
    const { file, record } = this.partWith(frame, field) ?? frame.parts[0];
    const variable = await this.datasets.variable(file, field);
    const own = this.record(field);
    const problem = misfit(field, own, variable, this.shape(field));
    if (problem || !variable) throw new CordexError('input', `${file.input.name}: ${problem}`);
    const timed = variable.shape.length > own.axes.length;
    const index = own.fixed && variable.shape[0] === 1 ? 0 : record;
    const start = variable.shape.map((_, d) => (timed && d === 0 ? index : 0));
    const count = variable.shape.map((size, d) => (timed && d === 0 ? 1 : size));
    return { dataset: await this.datasets.of(file), variable, box: { start, count } };
  }

  /** The whole of a field at a frame, with NaN for missing cells. The array is shared: do not write to it. */
  values(frame: Frame, field: FieldName): Promise<Float64Array> {
    if (!this.computed.has(frame)) {
      this.computed.set(frame, new Map());
      if (this.computed.size > CACHED_FRAMES) this.computed.delete(this.computed.keys().next().value!);
    }
    const lasting = this.isConstant(field) && this.supply(field).kind === 'derived';
    const cache = lasting ? this.constants : this.computed.get(frame)!;
    if (!cache.has(field)) cache.set(field, this.evaluate(frame, field));
    return cache.get(field)!;
  }

  /** A window of a 2-D field. The array may be shared. */
  async window(frame: Frame, field: FieldName, window: Window, arrays?: Arrays): Promise<Float64Array> {
    if (this.supplyAt(frame, field).kind !== 'derived' && !this.placeholder(frame, field))
      return this.read(frame, field, (box) => windowBox(box, window), arrays);
    return cropPlane(await this.values(frame, field), this.grid.columns, window);
  }

  private async evaluate(frame: Frame, field: FieldName): Promise<Float64Array> {
    if (this.placeholder(frame, field)) return new Float64Array(this.grid.columns * this.grid.rows).fill(NaN);
    const supply = this.supplyAt(frame, field);
    if (supply.kind !== 'derived') return this.read(frame, field);
    const { needs, compute, planes } = supply.derivation;
    const home = this.isConstant(field) ? this.recordWith(needs) : frame;
    const given: Float64Array[] = [];
    for (const need of needs) {
      const isDeep = planes && this.record(need).axes === 'zyx' && this.supplyAt(home, need).kind === 'stored';
      const lowest = ({ start, count }: Box): Box => ({
        start,
        count: count.with(-3, Math.min(planes!, count.at(-3)!)),
      });
      given.push(await (isDeep ? this.read(home, need, lowest) : this.values(home, need)));
    }
    return compute!(given, this);
  }

  /** One record that holds what a constant field is derived from, so that the fields are of one moment. */
  private recordWith(needs: readonly FieldName[]): Frame {
    const { files } = this.timeline;
    const stored = needs.filter((need) => this.facts.stored.has(need));
    const together = files.find(({ fields }) => stored.every((need) => fields.has(need)));
    const holders = together ? [together] : stored.map((need) => files.find(({ fields }) => fields.has(need))!);
    return { time: NaN, actual: NaN, parts: holders.map(anyPartOf) };
  }

  /** One level of a 3-D field. A negative one counts from the top. */
  plane(frame: Frame, field: FieldName, level: number): Promise<Float64Array> {
    return this.read(frame, field, ({ start, count }) => ({
      start: start.with(-3, level < 0 ? count.at(-3)! + level : level),
      count: count.with(-3, 1),
    }));
  }

  private async read(
    frame: Frame,
    field: FieldName,
    part: (whole: Box) => Box = (box) => box,
    arrays?: Arrays,
  ): Promise<Float64Array> {
    const { dataset, variable, box } = await this.locate(frame, field);
    return readValues(dataset, variable, part(box), arrays).catch((error: unknown) => {
      throw inFile(`${dataset.name}, ${field}`, error);
    });
  }

  /** A window of an accumulator's total since the cold start, with its emptied buckets. It is missing where a nest spoils those. */
  async total(frame: Frame, field: FieldName, window: Window, arrays: Arrays = FRESH_ARRAYS): Promise<Float64Array> {
    const values = await this.withBuckets(frame, field, window, arrays);
    if (!this.isSpoiltByNest(field)) return values;
    const read = (nest: Window): Promise<Float64Array> => this.withBuckets(frame, field, nest, FRESH_ARRAYS);
    await blankUnderNests(values, window, this.facts.nests ?? [], this.bucket(field), read);
    return values;
  }

  private async withBuckets(frame: Frame, field: FieldName, window: Window, arrays: Arrays): Promise<Float64Array> {
    const crop = (box: Box): Box => windowBox(box, window);
    const values = await this.read(frame, field, crop, arrays);
    if (this.placeholder(frame, field)) return values.fill(NaN);
    const size = BUCKETS[field];
    const counter = `I_${field}` as FieldName;
    if (!size) return values;
    const { file } = this.partWith(frame, field)!;
    const attributes = size in file.attributes ? file.attributes : this.attributes;
    const bucket = this.bucket(field, attributes);
    if (bucket === 0 && (size in attributes || !this.partWith(frame, counter))) return values;
    const counts = await this.read(frame, counter, crop, arrays);
    if (bucket === 0 && counts.some((count) => count > 0)) {
      throw new CordexError(
        'input',
        `${file.input.name}: ${counter} counts emptied buckets, but no file gives their size. ` +
          `Add a wrfout of the run to the input, or set the global attribute ${size}.`,
      );
    }
    addTimes(values, bucket, counts);
    arrays.giveBack(counts);
    return values;
  }
}
