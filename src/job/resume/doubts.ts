/** When each doubt first entered each output file. A file that is cut back keeps only those of the records that stay. */
import { fileSpan } from '../../cordex/names.js';
import type { OutputRecord } from '../../pipeline/pass/track.js';
import type { State } from '../state-shape.js';

export function noteDoubts(state: State, records: readonly OutputRecord[]): void {
  for (const { product, start, doubts = [] } of records) {
    if (doubts.length === 0) continue;
    const known = (state.doubts[product.key] ??= []);
    const span = fileSpan(start, product.blueprint.frequency, state.site.calendar);
    for (const text of doubts)
      if (!known.some((own) => own.time >= span.start && own.text === text)) known.push({ text, time: start });
  }
}
