/** What a diagnostic declares. `list`, the variable table, file attributes and the parity tests all derive from it. */
import type { Probe } from '../../engine/plan.js';
import type { Reduction, Values } from '../../time/statistics.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import type { Definitions } from '../defined/definition.js';
import type { Context } from './context.js';
import type { HostRead, Interval, Amounts } from './reads.js';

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

/** The key under which the start of an interval also has a total as it was before a fall, if the last one kept that. */
export const beforeFall = (key: string): string => `${key} before its fall`;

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

/** What WRF or CDXWRF made inside the model, and can serve in place of a quantity's own recipe. */
export interface Borrowed {
  readonly wrfcdx?: (context: Context) => Recipe;
  readonly wrfpress?: (context: Context) => Recipe;
  /** The field that holds an extreme over every step. */
  readonly wrfxtrm?: FieldName;
}

export interface Quantity extends Description {
  readonly borrows?: Borrowed;
  /** A variable that it is never below, and that may be known from more frames or from every step. */
  readonly floor?: string;
  /** The same for its statistics, such as `tasmax`. */
  readonly statistics?: Partial<Record<'min' | 'max' | 'mean', Pick<Quantity, 'borrows' | 'floor'>>>;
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
