/** Variables whose values are computed from stored ones as they are read. */
import { type Box, type Dataset, product, readValues, type Variable } from '../../netcdf/dataset.js';

/** A variable under WRF's conventions: its axes are time, level, row and column, as far as it has them. */
export interface FieldVariable extends Variable {
  /** Absent where the stored values serve as they are. */
  readonly compute?: (box: Box) => Promise<Float64Array>;
  /** An approximation that the values rest on. */
  readonly note?: string;
  /** Why it cannot stand for WRF's field. */
  readonly problem?: string;
  /** The problem is with its axes, so its shape says nothing of the grid. */
  readonly isMisshapen?: boolean;
}

/** Reads a part of a variable, stored or computed. */
export type BoxReader = (variable: FieldVariable, box: Box) => Promise<Float64Array>;

export const readerOf =
  (dataset: Dataset): BoxReader =>
  (variable, box) =>
    variable.compute?.(box) ?? readValues(dataset, variable, box);

/** One axis of a rearranged variable. */
export interface AxisPlan {
  readonly name: string;
  readonly size: number;
  /** The stored axis. Without one, the values are the same along this axis. */
  readonly from?: number;
  /** The stored index of each of its own, where the two differ. */
  readonly indices?: readonly number[];
}

export function reversedIndices(size: number): number[] {
  return Array.from({ length: size }, (_, n) => size - 1 - n);
}

/** Every sum of one offset from each list, the last list varying fastest. */
function gather(stored: Float64Array, offsets: readonly (readonly number[])[]): Float64Array {
  const values = new Float64Array(product(offsets.map(({ length }) => length)));
  let next = 0;
  const descend = (axis: number, at: number): void => {
    if (axis === offsets.length) values[next++] = stored[at];
    else if (axis < offsets.length - 1) for (const offset of offsets[axis]) descend(axis + 1, at + offset);
    else for (const offset of offsets[axis]) values[next++] = stored[at + offset];
  };
  descend(0, 0);
  return values;
}

/** With its axes moved, reversed, thinned or added. Of a stored axis that the plan leaves out, the first index is taken. */
export function rearranged(source: FieldVariable, plan: readonly AxisPlan[], read: BoxReader): FieldVariable {
  const isSame = (axis: AxisPlan, d: number): boolean =>
    axis.from === d && !axis.indices && axis.name === (source.dimensions[d] ?? axis.name);
  if (plan.length === source.shape.length && plan.every(isSame)) return source;

  async function compute(box: Box): Promise<Float64Array> {
    const wanted = plan.map(({ indices }, d) =>
      Array.from({ length: box.count[d] }, (_, n) => indices?.[box.start[d] + n] ?? box.start[d] + n),
    );
    const start = source.shape.map(() => 0);
    const count = source.shape.map(() => 1);
    plan.forEach(({ from }, d) => {
      if (from === undefined) return;
      start[from] = wanted[d].reduce((a, b) => Math.min(a, b));
      count[from] = wanted[d].reduce((a, b) => Math.max(a, b)) - start[from] + 1;
    });
    const offsets = plan.map(({ from }, d) => {
      if (from === undefined) return wanted[d].map(() => 0);
      const stride = product(count.slice(from + 1));
      return wanted[d].map((index) => (index - start[from]) * stride);
    });
    return gather(await read(source, { start, count }), offsets);
  }

  const { chunk } = source;
  return {
    ...source,
    dimensions: plan.map(({ name }) => name),
    shape: plan.map(({ size }) => size),
    chunk: chunk && plan.map(({ from }) => (from === undefined ? 1 : chunk[from])),
    compute,
  };
}

/** Each value times `factor`, plus `offset`. */
export function scaled(source: FieldVariable, factor: number, offset: number, read: BoxReader): FieldVariable {
  const step = source.attributes.scale_factor;
  return {
    ...source,
    attributes: { ...source.attributes, scale_factor: typeof step === 'number' ? step * factor : undefined },
    compute: async (box) => (await read(source, box)).map((value) => value * factor + offset),
  };
}

/** A box with another range along one axis. */
export function along({ start, count }: Box, axis: number, first: number, length: number): Box {
  return { start: start.with(axis, first), count: count.with(axis, length) };
}

/** The part of a field without levels that lies beneath a box of one with levels. It may lack the time axis. */
export function beneath(surface: Variable, { start, count }: Box): Box {
  const timed = surface.shape.length > 2;
  const record = Math.min(start[0], surface.shape[0] - 1);
  return {
    start: [...(timed ? [record] : []), ...start.slice(-2)],
    count: [...(timed ? [1] : []), ...count.slice(-2)],
  };
}
