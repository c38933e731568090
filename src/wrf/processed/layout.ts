/** A file's variables with their axes in WRF's order and directions, and with only the records that count. */
import { type Dataset, type Variable } from '../../netcdf/dataset.js';
import { FIELDS, isField } from '../fields/fields.js';
import { axesOf, type FieldAxis } from './axes.js';
import { type FieldVariable, type BoxReader, readerOf, rearranged, reversedIndices } from './computed.js';
import { FACE_WITNESSES, LEVEL_WITNESSES, reversedInHistory, runTogether } from './direction.js';
import { isOfWrf, storedName } from './names.js';

/** How a file departs from WRF's own in ways that its header does not show. It is plain data. */
export interface FileForm {
  /** The horizontal axes that run backwards: `x`, `y` or `xy`. */
  readonly reversed?: string;
  /** The stored records that count, in order of time. Default: all. */
  readonly records?: readonly number[];
}

/** A field's values in the middle of the grid, at the first two levels and the last. */
export type LevelSample = readonly [first: number, second: number, last: number];

/** What files that WRF wrote for one stream have in common, so that no chunk is inflated for it again. */
const sharedSamples = new WeakMap<object, Map<string, Promise<LevelSample>>>();

const OTHER_COORDINATE: Readonly<Record<string, string | undefined>> = { XLAT: 'XLONG', XLONG: 'XLAT' };

export class ProcessedLayout {
  readonly read: BoxReader;
  private readonly directions = new Map<string, Promise<boolean | undefined>>();
  private readonly samples = new Map<string, Promise<LevelSample>>();

  /** `stream` is any one object that the files of a stream share. */
  constructor(
    private readonly dataset: Dataset,
    private readonly form: FileForm,
    private readonly stream?: object,
  ) {
    this.read = readerOf(dataset);
  }

  /** A stored variable as the field of this name. */
  async arrange(field: string, variable: Variable): Promise<FieldVariable> {
    const axes = await this.axesOf(field, variable);
    if (typeof axes === 'string') return { ...variable, problem: axes, isMisshapen: true };
    const plan: FieldAxis[] = [];
    for (const axis of axes) {
      const isReversed = axis.role !== 't' && axis.size > 1 && (await this.isReversed(axis, variable));
      if (isReversed === undefined)
        return {
          ...variable,
          isMisshapen: true,
          problem: `lies along ${axis.name}, and nothing shows whether that is reversed as the cells are`,
        };
      plan.push(isReversed ? { ...axis, indices: reversedIndices(axis.size) } : this.withRecords(axis));
    }
    return rearranged(variable, plan, this.read);
  }

  /** `key` tells it from the file's other samples. */
  sample(key: string, variable: FieldVariable): Promise<LevelSample> {
    // NCO and CDO leave a history, and xarray a fill value.
    const isUntouched = !('history' in this.dataset.attributes) && !('_FillValue' in variable.attributes);
    const isCostly = variable.chunk !== undefined && variable.shape.length > 2;
    let known = this.samples;
    if (this.stream && isUntouched && isCostly) {
      known = sharedSamples.get(this.stream) ?? new Map<string, Promise<LevelSample>>();
      sharedSamples.set(this.stream, known);
    }
    const sample = known.get(key) ?? this.readSample(variable);
    known.set(key, sample);
    // One damaged file must not fail the others.
    sample.catch(() => known.delete(key));
    return sample;
  }

  private async readSample(variable: FieldVariable): Promise<LevelSample> {
    const { shape } = variable;
    const z = shape.length - (shape.length > 2 ? 3 : 1);
    const count = shape.map(() => 1);
    const middle = shape.map((size, d) => (d < z ? 0 : size >> 1));
    const at = async (level: number): Promise<number> =>
      (await this.read(variable, { start: middle.with(z, Math.min(level, shape[z] - 1)), count }))[0];
    return shape.includes(0) ? [NaN, NaN, NaN] : [await at(0), await at(1), await at(shape[z] - 1)];
  }

  /** A variable with fewer records is of fixed values, or is cut. */
  private withRecords(axis: FieldAxis): FieldAxis {
    const { records } = this.form;
    if (axis.role !== 't' || !records || records.some((record) => record >= axis.size)) return axis;
    return { ...axis, size: records.length, indices: records };
  }

  /** A latitude or longitude along one axis alone is the same all along the other. */
  private async axesOf(field: string, variable: Variable): Promise<FieldAxis[] | string> {
    const { dataset } = this;
    const axes = await axesOf(dataset, variable, isField(field) ? FIELDS[field].axes : undefined);
    if (typeof axes === 'string' || axes.every(({ from }) => from !== undefined)) return axes;
    if (!isOfWrf(dataset)) return 'does not lie on a grid';
    const otherName = storedName(dataset, OTHER_COORDINATE[field] ?? '');
    const other = otherName === undefined ? undefined : await dataset.variable(otherName);
    const others = other && (await axesOf(dataset, other, 'yx'));
    if (!Array.isArray(others)) return axes;
    return axes.map((axis) => {
      const { size = 1, name = '' } = others.find(({ role }) => role === axis.role) ?? {};
      return axis.from === undefined ? { ...axis, size, name } : axis;
    });
  }

  /** Undefined for a staggered axis that may or may not have been reversed along with the cells' own. */
  private isReversed({ role, from, name }: FieldAxis, variable: Variable): Promise<boolean | undefined> {
    const dimension = from === undefined ? name : (variable.dimensions[from] ?? '');
    if (role === 'x' || role === 'y') {
      const reversed = this.form.reversed?.includes(role) ?? false;
      if (!reversed || !dimension.endsWith('_stag')) return Promise.resolve(reversed);
    }
    return this.directionOf(dimension, role);
  }

  private directionOf(dimension: string, role: string): Promise<boolean | undefined> {
    const direction = this.directions.get(dimension) ?? this.findDirection(dimension, role);
    this.directions.set(dimension, direction);
    return direction;
  }

  private async findDirection(dimension: string, role: string): Promise<boolean | undefined> {
    if (dimension === '') return false;
    const shown = role === 'x' || role === 'y' ? await this.facesReversed(role) : await this.levelsReversed(dimension);
    const known = shown ?? reversedInHistory(this.dataset.attributes, dimension, role);
    if (known !== undefined || role !== 'z') return known;
    return dimension.endsWith('_stag') && (await this.directionOf(dimension.slice(0, -5), role)) ? undefined : false;
  }

  private async levelsReversed(dimension: string): Promise<boolean | undefined> {
    for (const [name, judge] of Object.entries(LEVEL_WITNESSES)) {
      const stored = this.dataset.names.has(name) ? await this.dataset.variable(name) : undefined;
      if (!stored?.dimensions.includes(dimension) || stored.type === 'text') continue;
      const axes = await axesOf(this.dataset, stored, stored.shape.length > 2 ? 'zyx' : 'z');
      if (typeof axes === 'string') continue;
      const plan = axes.map((axis) => this.withRecords(axis));
      const [first, , last] = await this.sample(`stored ${name}`, rearranged(stored, plan, this.read));
      const verdict = judge(first, last);
      if (verdict !== undefined) return verdict;
    }
    return undefined;
  }

  /** The cells are reversed along this axis. NCO and xarray reverse the faces only if they are asked to. */
  private async facesReversed(role: 'x' | 'y'): Promise<boolean | undefined> {
    const asStored = new ProcessedLayout(this.dataset, { records: this.form.records });
    const lineOf = async (name: string): Promise<Float64Array> => {
      const stored = await this.dataset.variable(name);
      const variable = stored && (await asStored.arrange(name, stored));
      if (!variable || variable.problem || variable.shape.length < 2) return new Float64Array();
      const { shape } = variable;
      const d = shape.length - (role === 'x' ? 1 : 2);
      const start = shape.map((size, n) => (n === d || n < shape.length - 2 ? 0 : size >> 1));
      return this.read(variable, { start, count: shape.map((size, n) => (n === d ? size : 1)) });
    };
    for (const [faces, centres] of FACE_WITNESSES[role]) {
      const together = runTogether(await lineOf(faces), await lineOf(centres));
      if (together !== undefined) return together;
    }
    return undefined;
  }
}
