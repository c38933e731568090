/** What a recipe may read: kernels' outputs, WRF's fields and totals, and fields that the host makes. */
import type { Arrays } from '../../arrays.js';
import type { Column } from '../../engine/column.js';
import type { Kernel } from '../../engine/plan.js';
import type { Attributes } from '../../netcdf/dataset.js';
import type { Calendar } from '../../time/calendar.js';
import type { Values } from '../../time/statistics.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import type { Grid } from '../../wrf/grid.js';
import type { Doubt } from '../../wrf/fields/plausible.js';

/** `X` stands for whichever field a shared kernel is pointed at. */
export type KernelField = FieldName | 'X';

export type WrfColumn = Column<KernelField>;

export type WrfKernel = Kernel<KernelField>;

/** A field that a kernel reads. One that ends in `?` is optional, and reads as zero where the input lacks it. */
export type Need = KernelField | `${KernelField}?`;

/** A field that the host reads whole, in float64. A `total` has its emptied buckets added. */
export interface HostRead {
  readonly key: string;
  readonly field: FieldName;
  readonly total: boolean;
}

/** What was read and computed at one frame, by key. */
export type Snapshot = ReadonlyMap<string, Values>;

/** A frame, and the time since the one before. */
export interface Interval {
  readonly end: Snapshot;
  /** The same as `end` for an instant. */
  readonly start: Snapshot;
  /** As the model ran it, and between the nominal times. */
  readonly seconds: number;
  readonly nominalSeconds: number;
  /** Takes what a check of the data finds, for the file and the summary. */
  report?(doubt: Doubt): void;
  /** Has the `start` of the next interval hold these values too. They are copied. */
  keep?(key: string, values: Values): void;
  /** Where to take the array for the result from. */
  readonly arrays?: Arrays;
}

/** Where amounts over an interval come from. */
export interface Amounts {
  /** In words, such as `WRF's accumulators`. */
  readonly origin: string;
  /** `totals` run on from the cold start, and so span a gap. The others hold only the interval that ends at their frame. */
  readonly kind: 'totals' | 'interval';
  /** The one interval that they cover, in seconds, where WRF's namelist sets that apart from the stream's. */
  readonly seconds?: number;
  /** True for totals without a bucket, which grow until they lose what is added to them, and for those whose buckets a nest spoils. */
  readonly wears?: boolean;
}

/** Accumulators, and how much they rose over an interval. */
export interface Accumulation {
  readonly reads: readonly HostRead[];
  readonly amounts: Amounts;
  rise(interval: Interval): Float64Array;
}

/** What a field that the host makes for the kernels is made from. Times are nominal, as in src/time/calendar.ts. */
export interface Occasion {
  /** The interval that ends at the frame. Without totals, both are the frame's time. */
  readonly start: number;
  readonly end: number;
  /** As the model ran it. */
  readonly seconds: number;
  /** Each total's rise over the interval. */
  readonly rises: readonly Float64Array[];
  readonly grid: Grid;
  readonly calendar: Calendar;
  readonly attributes: Attributes;
}

/** A field that is not WRF's. It is missing at a frame that ends no interval of its totals. */
export interface SuppliedField {
  readonly field: FieldName;
  readonly totals?: readonly Accumulation[];
  /** Over the whole grid. */
  compute(occasion: Occasion): Float64Array;
}
