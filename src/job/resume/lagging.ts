/** Streams that are behind the others, and the variables that wait for them. */
import { isFixed } from '../../wrf/fields/fields-of-run.js';
import type { StreamMemory } from '../../wrf/files/streams.js';
import type { SavedChoice } from '../state-shape.js';

type Paced = Pick<StreamMemory, 'name' | 'fields' | 'step'>;

/** True if a variable has a field from a stream that none of the `others` gives as often as it needs. */
export function dependsOn({ ingredients }: SavedChoice, stream: Paced, others: readonly Paced[]): boolean {
  return ingredients.some(({ way: { fields = [], lender }, step = Infinity }) => {
    // One of the same name is that stream itself, whose fields have changed.
    const serves = (other: Paced): boolean =>
      other.name === stream.name || (other.step ?? 0) <= Math.max(step, stream.step ?? Infinity);
    const own = lender === 'wrfxtrm' ? [] : fields.filter((field) => !isFixed(field) && stream.fields.includes(field));
    return own.some((field) => !others.some((other) => other.fields.includes(field) && serves(other)));
  });
}

/** True if the stream's next frame was due by this time. */
export const lagsAt = ({ last, step = Infinity }: StreamMemory, time: number): boolean => last + step <= time;
