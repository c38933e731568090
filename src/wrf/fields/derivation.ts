/** One way in which a field follows from others. */
import type { Attributes } from '../../netcdf/dataset.js';
import type { FieldName } from './fields.js';
import type { LocatedGrid } from '../grid.js';

export interface Setting {
  readonly attributes: Attributes;
  readonly grid: LocatedGrid;
  readonly levels: number;
}

export interface Derivation {
  readonly needs: readonly FieldName[];
  applies?(setting: Setting): boolean;
  /** Goes into the output file. Absent where the result is the field itself, to round-off. */
  readonly note?: string;
  /** How many of the lowest planes of its needs `compute` looks at, if not all. */
  readonly planes?: number;
  /** Gets the needs in order. Absent if the kernels derive the field, from the needs. */
  compute?(needs: readonly Float64Array[], setting: Setting): Float64Array;
}

/** The values of another field, as they are. */
export const same = (field: FieldName): Derivation => ({ needs: [field], compute: ([values]) => values });
