/** `inspect`, with a look at the data: the audit of the totals, their last interval, and files that overlap. */
import type { HostRead, Snapshot } from '../../diagnostics/framework/reads.js';
import { resolveSettings } from '../../settings/options.js';
import { overlapWarnings } from '../../wrf/reading/overlaps.js';
import type { Doubt } from '../../wrf/fields/plausible.js';
import type { FieldStore } from '../../wrf/reading/store.js';
import type { Frame } from '../../wrf/files/timeline.js';
import { audit, sampleWindow } from '../choose/audit.js';
import { isProbe } from '../../engine/plan.js';
import { inspect, type Inspection, type InspectOptions, wantedBy } from './inspect.js';
import { type Ingredient, productsOf } from '../choose/products.js';
import type { Source } from '../session.js';
import { intervalBetween } from '../pass/values.js';
import { trackKey } from '../pass/track.js';

/** What a recipe of totals reports for its last interval, where the totals are largest. */
async function spotCheck({ recipe, sequence }: Ingredient, store: FieldStore): Promise<string[]> {
  const last = sequence.frames.at(-1)!;
  const base = sequence.baseOf(last);
  if (recipe.amounts?.kind !== 'totals' || !base) return [];
  const window = sampleWindow(store);
  const valuesAt = async (frame: Frame): Promise<Snapshot> => {
    const values = new Map<string, Float64Array>();
    for (const { key, field, total } of recipe.reads.filter((read): read is HostRead => !isProbe(read)))
      values.set(key, await (total ? store.total(frame, field, window) : store.window(frame, field, window)));
    // The kernels beside totals are masks, which decide nothing here.
    for (const { key } of recipe.reads.filter(isProbe)) values.set(key, new Float64Array(window.columns * window.rows));
    return values;
  };
  const doubts: Doubt[] = [];
  const interval = intervalBetween(
    { ...base, values: await valuesAt(base) },
    { ...last, values: await valuesAt(last) },
  );
  recipe.value({ ...interval, report: (doubt) => doubts.push(doubt) });
  return doubts.filter(({ values }) => values > 0).map(({ text }) => text);
}

export async function examine(source: Source, options: InspectOptions): Promise<Inspection> {
  const wanted = wantedBy(options, source);
  const settings = resolveSettings(options.settings ?? {});
  await audit(source, wanted, settings);
  const found = new Map<string, string[]>();
  for (const own of wanted) {
    const chosen = productsOf(own, source, { wanted, frequencies: options.frequencies, settings, more: 'possible' });
    for (const product of 'products' in chosen ? chosen.products : []) {
      if (!found.has(trackKey(product)))
        found.set(trackKey(product), await spotCheck(product.ingredients[0], source.store));
    }
  }
  const inspection = inspect(source, options, (product) => found.get(trackKey(product)) ?? []);
  return { ...inspection, warnings: [...inspection.warnings, ...(await overlapWarnings(source.store))] };
}
