/** All the records that an input can give, listed before any is read. They are computed from WRF output, or lie in an archive. */
import type { Blueprint } from '../../cordex/blueprint.js';
import type { Site } from '../../cordex/site.js';
import type { Window } from '../../engine/tiles.js';
import type { Attributes } from '../../netcdf/dataset.js';
import type { Frequency, Period } from '../../time/periods.js';
import type { Values } from '../../time/statistics.js';
import type { Grid } from '../../wrf/grid.js';
import type { Skipped } from '../choose/variables.js';

/** Of records, in order of time. An instant starts and ends at once. Variables with the same times share the object. */
export interface RecordTimes {
  readonly starts: readonly number[];
  readonly ends: readonly number[];
}

/** A fixed field has one record. */
export const TIMELESS: RecordTimes = { starts: [0], ends: [0] };

/** One variable at one frequency. */
export interface Holding {
  readonly blueprint: Blueprint;
  readonly times: RecordTimes;
  /** The global attributes of its files, if it has been written. */
  readonly globals?: Attributes;
}

export interface HeldRecord extends Period {
  readonly holding: Holding;
  /** Plane by plane, and in each window by window. Absent for a gap. The next record may overwrite them. */
  readonly values?: Values;
  /** What the checks of the data found in it. */
  readonly doubts?: readonly string[];
}

export interface Portion {
  readonly region: readonly Window[];
  /** The records that start in it. Fixed fields take no notice of it. */
  readonly span: Period;
  readonly signal?: AbortSignal;
}

export interface Found {
  /** Fixed fields are among them at any frequency. */
  readonly holdings: readonly Holding[];
  readonly skipped: readonly Skipped[];
}

export interface Holdings {
  readonly site: Site;
  /** What a user should know of the input, and of these variables, before any is read. */
  warnings(holdings: readonly Holding[]): Promise<readonly string[]>;
  /** Takes names and sets, and throws for an unknown name. A variable at a frequency is always the same object. */
  find(names: readonly string[], frequency: Frequency): Promise<Found>;
  /** Each holding's records come in order. One that does not come is missing. */
  records(holdings: readonly Holding[], portion: Portion): AsyncIterable<HeldRecord>;
  /** Differs from the site's grid only for a nest that moves. */
  gridAt(time: number): Promise<Grid>;
  close(): void;
}
