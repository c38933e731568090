/** A variable of the user's own, as plain data. */

/** One variable, under the keys of the JSON file. */
export interface Definition {
  readonly units: string;
  readonly long_name: string;
  /** The factor of each of WRF's fields. */
  readonly fields: Readonly<Record<string, number>>;
  /** Is added to the sum. */
  readonly offset?: number;
  readonly standard_name?: string;
  readonly positive?: 'up' | 'down';
  /** The fields are totals since the start of the run, and the variable is their mean rate, per second. */
  readonly accumulated?: boolean;
  /** It is missing over water. */
  readonly land_only?: boolean;
}

export type Definitions = Readonly<Record<string, Definition>>;
