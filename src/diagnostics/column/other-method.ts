/** Advice for a method that the input cannot serve. */
import type { FieldName } from '../../wrf/fields/fields.js';
import { type Context, Unavailable } from '../framework/context.js';
import type { Need } from '../framework/reads.js';

export interface OtherMethod {
  /** As `--set` takes it. */
  readonly setting: string;
  readonly needs: readonly Need[];
}

export function hasAll(context: Context, needs: readonly Need[]): boolean {
  return needs.every((need) => need.endsWith('?') || context.has(need as FieldName));
}

/** What `make` makes. If it finds the input lacking, and the other method would not, the refusal names that method. */
export function orAdvise<T>(context: Context, other: OtherMethod, make: () => T): T {
  try {
    return make();
  } catch (error) {
    if (error instanceof Unavailable && hasAll(context, other.needs))
      error.message += `; --set ${other.setting} would work`;
    throw error;
  }
}
