/** The migration of the open periods that earlier releases saved. It needs the recipes, so it follows the loading. */
import { beforeFall } from '../diagnostics/framework/record.js';
import type { Ingredient, Product } from '../pipeline/choose/products.js';
import { type FeedState, type Kept, keptReads, type Progress } from '../pipeline/pass/progress.js';
import { feedKey } from '../pipeline/pass/track.js';
import type { Values } from '../time/accumulator.js';
import type { OpenPeriods } from '../time/statistics.js';

/** That of state format 1, which knew one interval and one last frame. Its stages are by `<variable>_<sampling>`. */
export interface OldProgress {
  readonly history?: number;
  readonly extremes?: number;
  readonly previous?: Kept;
  readonly stages: Readonly<Record<string, OpenPeriods>>;
}

export interface SavedProgress extends Progress {
  /** Where format 1 began the run: the start of each feed that has no state of its own yet. */
  old?: OldProgress;
}

function feedFrom(
  old: OldProgress,
  { description, recipe, sequence, role, step = 0 }: Ingredient,
  isNative: boolean,
): FeedState {
  const sampling = sequence.covers ? 'extremes' : recipe.sampling;
  const time = sequence.covers ? old.extremes : old.history;
  const periods = role === 'main' && !isNative ? old.stages[`${description.name}_${sampling}`] : undefined;
  const reach = time === undefined ? undefined : time + (sampling === 'instant' ? step : 0);
  return {
    time,
    reach,
    previous: sampling === 'interval' ? old.previous : undefined,
    periods: { ...periods },
    waiting: {},
  };
}

/** The shader, without its folder, the stored fields that it is pointed at, and the output. */
function essenceOf(key: string): string {
  const [, shader, members, output] = /^(?:.*\/)?([\w-]+)(\[.*\])\.(\w+)$/.exec(key) ?? [];
  if (!shader) return key;
  const [constants, , aliases] = JSON.parse(members) as (Record<string, unknown> | null)[];
  return JSON.stringify([shader, aliases?.X, constants?.generic, constants?.gust, constants?.layer, output]);
}

/** Formats 1 and 2 kept a kernel's output under its key, which holds a file and constants that have since been arranged otherwise. */
function valuesByKey({ values }: Kept, key: string): Values | undefined {
  const own = key.replace(/#[\d,&]*$/, '');
  const same = values[own] ?? values[own.replace(/^[\w-]+\//, '')];
  const alike = Object.keys(values).filter((other) => essenceOf(other) === essenceOf(own));
  return same ?? (alike.length === 1 ? values[alike[0]] : undefined);
}

function byIds(kept: Kept, { recipe }: Ingredient): Kept {
  const entries = [...keptReads(recipe)].map(([id, key]) => [id, kept.values[id] ?? valuesByKey(kept, key)]);
  const fallen = recipe.reads.map(({ key }) => [beforeFall(key), kept.values[beforeFall(key)]]);
  return { ...kept, values: Object.fromEntries([...entries, ...fallen].filter(([, values]) => values)) };
}

/** Gives the feeds of these products the state that the pass expects. One that has it is left as it is. */
export function adoptProgress({ feeds, supplies, old }: SavedProgress, products: readonly Product[]): void {
  if (old?.previous) supplies.RAIN_RATE ??= old.previous;
  for (const product of products) {
    product.ingredients.forEach((ingredient, n) => {
      const key = feedKey(product, n);
      if (old) feeds[key] ??= feedFrom(old, ingredient, product.blueprint.frequency === 'native');
      if (feeds[key]?.previous) feeds[key].previous = byIds(feeds[key].previous, ingredient);
    });
  }
}
