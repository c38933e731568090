/** Decides whether a run goes on from its saved state as it is, goes back first, or refuses. */
import { formatTime } from '../../time/calendar.js';
import { findChanges, refuse } from './changes.js';
import { Ledger } from './ledger.js';
import { type RedoSetup, rewind } from './redo.js';
import { Refusal } from './refusal.js';

export interface Limits {
  readonly from?: number;
  readonly redo?: number;
}

/** Returns the time that the run was taken back to, if it was. */
export async function reconcile(given: RedoSetup, { from = -Infinity, redo }: Limits): Promise<number | undefined> {
  const { state, input, timeline, warn } = given;
  const span = { start: from, end: Math.min(state.reached ?? -Infinity, redo ?? Infinity) };
  const files = input.filesIn(span, timeline.domain, new Ledger(state).untouched());
  const { found, warnings } = await findChanges(state, files, from, false);
  for (const warning of warnings) warn(warning);

  const isCovered = ({ last, isCatchUp }: (typeof found)[number]): boolean =>
    (isCatchUp === true && !state.shard) || last >= (redo ?? Infinity);
  if (!found.every(isCovered)) throw refuse(found[0], state);
  const [first] = found;
  if (first !== undefined && first.time < (redo ?? Infinity)) {
    // A file that holds the time of --redo may have changed before it too.
    try {
      await rewind(given, first.time);
      warn(`${first.cause}. The output is computed again from ${formatTime(first.time, state.site.calendar)}.`);
      return first.time;
    } catch (error) {
      if (!(error instanceof Refusal) || redo === undefined || first.last < redo) throw error;
    }
  }
  if (redo !== undefined) await rewind(given, redo);
  return redo;
}
