/** One variable at one time, as the library returns it. */
import { asFloat32 } from '../../arrays.js';
import { type Blueprint, withDoubts } from '../../cordex/blueprint.js';
import { fileSchema } from '../../cordex/schema.js';
import type { Site } from '../../cordex/site.js';
import type { ChunkEncoder } from '../../netcdf/chunk-codec.js';
import { product } from '../../netcdf/dataset.js';
import { finishFile } from '../../netcdf/writer.js';
import { type Calendar, formatTime, parseTime } from '../../time/calendar.js';
import type { Values } from '../../time/statistics.js';
import type { Grid } from '../../wrf/grid.js';
import type { OutputRecord } from '../pass/track.js';

export interface Field extends Blueprint {
  readonly units: string;
  readonly longName: string;
  /** As `2018-12-01T06:00:00`. The two are the same for an instant. */
  readonly start: string;
  readonly end: string;
  readonly grid: Grid;
  /** The lengths of the axes, then rows and columns. */
  readonly shape: readonly number[];
  /** Row by row from the south-west corner. NaN is missing. */
  readonly values: Float32Array;
}

/** It has a copy of the record's values. */
export function makeField(
  record: Omit<OutputRecord, 'product'> & { readonly product: { readonly blueprint: Blueprint } },
  grid: Grid,
  calendar: Calendar,
): Field {
  const { values, doubts } = record;
  const blueprint = withDoubts(record.product.blueprint, doubts);
  const shape = [...blueprint.axes.map((axis) => axis.values.length), grid.rows, grid.columns];
  return {
    ...blueprint,
    units: blueprint.attributes.units!,
    longName: blueprint.attributes.long_name!,
    start: formatTime(record.start, calendar),
    end: formatTime(record.end, calendar),
    grid,
    shape,
    values: values ? new Float32Array(values) : new Float32Array(product(shape)).fill(NaN),
  };
}

/** One stored chunk for each horizontal plane. */
export function encodePlanes(
  values: Values,
  cells: number,
  level: number,
  encode: ChunkEncoder,
): Promise<Uint8Array>[] {
  const rounded = asFloat32(values);
  return Array.from({ length: values.length / cells }, (_, n) =>
    encode(rounded.subarray(n * cells, (n + 1) * cells), level),
  );
}

export async function fieldToNetcdf(
  field: Field,
  run: Pick<Site, 'calendar' | 'model' | 'origin' | 'corners'>,
  encode: ChunkEncoder,
): Promise<Uint8Array<ArrayBuffer>> {
  const { grid, units, longName } = field;
  const bounds = [field.start, field.end].map((time) => parseTime(time, run.calendar)!);
  const blueprint = { ...field, attributes: { ...field.attributes, units, long_name: longName } };
  const schema = fileSchema(blueprint, { ...run, grid, moving: false, start: bounds[0], deflate: 1 }, bounds);
  const chunks = await Promise.all(encodePlanes(field.values, grid.rows * grid.columns, 1, encode));
  const { head, tail } = await finishFile(
    schema,
    chunks.map(({ length }) => length),
    encode,
  );
  return new Uint8Array(await new Blob([head, ...chunks, ...tail] as BlobPart[]).arrayBuffer());
}
