/** What a diagnostic declares. `list`, the variable table, file attributes and the parity tests all derive from it. */
import type { Arrays } from '../../arrays.js';
import type { Column } from '../../engine/column.js';
import type { Kernel, Probe } from '../../engine/plan.js';
import type { Attributes } from '../../netcdf/dataset.js';
import type { Calendar } from '../../time/calendar.js';
import type { Reduction, Values } from '../../time/statistics.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import type { Grid } from '../../wrf/grid.js';
import type { Doubt } from '../../wrf/fields/plausible.js';
import type { Definitions } from '../defined/definitions.js';
import type { Context } from './context.js';

/** `X` stands for whichever field a shared kernel is pointed at. */
export type KernelField = FieldName | 'X';
export type WrfColumn = Column<KernelField>;
export type WrfKernel = Kernel<KernelField>;
/** A field that a kernel reads. One that ends in `?` is optional, and reads as zero where the input lacks it. */
export type Need = KernelField | `${KernelField}?`;

/** GPU and CPU agree if they differ by at most absolute + relative x |CPU|. */
export interface Tolerance {
  readonly absolute: number;
  readonly relative: number;
  /** Where the size of the values is unknown: this share of the largest one is allowed too. */
  readonly ofLargest?: number;
}

/** A few float32 roundings. */
export const roundOff = (absolute: number = 0): Tolerance => ({ absolute, relative: 2e-6 });

/** A dimension besides time and the grid. */
export interface Axis {
  readonly name: string;
  readonly values: readonly number[];
  readonly bounds?: readonly (readonly [number, number])[];
  readonly attributes: Readonly<Record<string, string>>;
}

export interface Description {
  readonly name: string;
  readonly units: string;
  readonly longName: string;
  readonly standardName?: string;
  readonly positive?: 'up' | 'down';
  /** Missing over water. */
  readonly land?: boolean;
  /** Scalar coordinates: m above the ground, Pa, and a CF area type. */
  readonly height?: number;
  readonly pressure?: number;
  readonly areaType?: string;
  /** Where CORDEX departs from what the reduction implies. */
  readonly cellMethods?: string;
  /** How it is computed, with the source. */
  readonly method: string;
  /** What a variable of the user's own is made from. */
  readonly definitions?: Definitions;
}

/** A field that the host reads whole, in float64. A `total` has its emptied buckets added. */
export interface HostRead {
  readonly key: string;
  readonly field: FieldName;
  readonly total: boolean;
}

/** What was read and computed at one frame, by key. */
export type Snapshot = ReadonlyMap<string, Values>;

/** The key under which the start of an interval also has a total as it was before a fall, if the last one kept that. */
export const beforeFall = (key: string): string => `${key} before its fall`;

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

/** An accumulator, and the samples of its flux. */
export interface CheckedTotal {
  readonly total: FieldName;
  readonly sample: FieldName;
  readonly signed: boolean;
  /** The flux in the samples' units is the total's rate times this. */
  readonly scale: number;
  /** One W m-2 in the samples' units. */
  readonly watt: number;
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

export interface Recipe {
  /** `interval` is one value between two frames. */
  readonly sampling: 'fixed' | 'instant' | 'interval';
  readonly reads: readonly (Probe | HostRead)[];
  value(interval: Interval): Values;
  /** True if the value covers every model step, not only the frames. */
  readonly exact?: boolean;
  readonly amounts?: Amounts;
  readonly check?: CheckedTotal;
  /** The keys of reads that it needs only at the end of an interval. */
  readonly atEnd?: readonly string[];
  /** The seconds between frames up to which its samples stand for a day, where that is less than usual. */
  readonly denseEnough?: number;
  /** True for a direction, which has no mean, minimum or maximum. */
  readonly circular?: boolean;
  /** How values make up a period. */
  readonly reduction: Reduction;
  /** True if it exists only over a period, as a maximum does. */
  readonly statistic?: boolean;
  /** For a maximum: the value is taken when this one is largest. */
  readonly leader?: Probe;
  readonly axes?: readonly Axis[];
  /** Metadata that follows from the options. */
  readonly describe?: Partial<Description>;
}

export interface Quantity extends Description {
  /** Of the kernel outputs behind it. */
  readonly tolerance: Tolerance;
  /** Throws `Unavailable` if the input cannot give it. */
  recipe(context: Context): Recipe;
}

/** Names that follow a pattern, such as any pressure level. */
export interface Family {
  /** As `list` shows them, such as `ta<hPa>`, each with a name that matches. */
  readonly patterns: readonly { readonly pattern: string; readonly example: string }[];
  match(name: string): Quantity | undefined;
}
