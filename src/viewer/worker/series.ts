/** One cell through the whole run. It comes in parts, and other requests get their turn in between. */
import type { Field, Run, Settings } from '../../browser.js';
import type { Cell, Selection, SeriesPoint } from '../messages.js';
import { difference } from './difference.js';
import { availabilityOf, planeOf, type FieldWindow, windowOf } from './fields.js';

const REPORT_MILLISECONDS = 200;

/** One pass for each method, which reads ahead. A difference has only the times that both methods have. */
async function* fieldsOf(run: Run, selection: Selection, window: FieldWindow): AsyncGenerator<Field> {
  const { name, settings, minus } = selection;
  const frequency = availabilityOf(run, selection).kind === 'statistic' ? 'day' : 'native';
  const pass = (own: Settings): AsyncIterable<Field> =>
    run.periods([name], { frequencies: [frequency], settings: own, window });
  if (!minus) return yield* pass(settings);
  const others = pass(minus)[Symbol.asyncIterator]();
  try {
    let other = await others.next();
    for await (const field of pass(settings)) {
      while (!other.done && other.value.end < field.end) other = await others.next();
      if (other.done) return;
      if (other.value.start === field.start && other.value.end === field.end) yield difference(field, other.value);
    }
  } finally {
    await others.return?.();
  }
}

export async function seriesAt(
  run: Run,
  selection: Selection,
  place: Cell & { readonly levels: readonly number[] },
  { report, signal }: { report(points: SeriesPoint[], share: number): void; readonly signal: AbortSignal },
): Promise<void> {
  const points: SeriesPoint[] = [];
  let reported = performance.now();
  for await (const field of fieldsOf(run, selection, windowOf(place))) {
    const { start, end, grid } = field;
    const [value] = planeOf(field, place.levels);
    points.push({ start, end, value, longitude: grid.longitude?.[0], latitude: grid.latitude?.[0] });
    if (performance.now() - reported > REPORT_MILLISECONDS) {
      report(points.splice(0), run.times.findLastIndex((time) => time <= field.end) / run.times.length);
      // Cached reads never wait, and would keep messages out.
      await new Promise((resolve) => setTimeout(resolve));
      reported = performance.now();
    }
    if (signal.aborted) return;
  }
  report(points, 1);
}
