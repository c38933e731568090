/** The products of a saved state, made ready for the input as it is now. */
import type { Quantity } from '../diagnostics/framework/record.js';
import { asWitness, type Ingredient, type Product } from '../pipeline/choose/products.js';
import type { Source } from '../pipeline/session.js';
import { isPrepared, prepare, quantityNamed, type Skipped, type Wanted } from '../pipeline/choose/variables.js';
import { withSequence } from '../pipeline/choose/ways.js';
import type { ResolvedSettings } from '../settings/options.js';
import { isFixed } from '../wrf/fields/fields-of-run.js';
import { dependsOn } from './resume/lagging.js';
import { refusal } from './resume/refusal.js';
import { isOutdated, reviewChoice } from './corrections.js';
import type { SavedChoice, State } from './state-shape.js';

export interface Restored {
  readonly products: Product[];
  /** The variables whose streams this input lacks. They go on when those are given again. */
  readonly waiting: string[];
}

/** True if a field was in a stream of which the input holds no file, while it holds others. */
function isAway(field: string, { streams }: State, { timeline }: Source): boolean {
  const given = new Set(timeline.streams.map(({ fields }) => [...fields].join()));
  const away = streams.filter(({ fields }) => !given.has(fields.join()));
  if (away.length === streams.length || timeline.files.some(({ fields }) => fields.has(field))) return false;
  return away.some(({ fields }) => isFixed(field) || fields.includes(field));
}

/** True if only coarser streams could stand in for one of which the input holds no file. */
function lacksFinerStream(choice: SavedChoice, { streams }: State, { timeline }: Source): boolean {
  const given = timeline.streams.map(({ name, fields, steps }) => ({ name, fields: [...fields], step: steps.at(-1) }));
  const away = streams.filter(({ fields }) => !given.some((own) => own.fields.join() === fields.join()));
  return away.length < streams.length && away.some((stream) => dependsOn(choice, stream, given));
}

export function restoreProducts(
  state: State,
  source: Source,
  wanted: readonly Wanted[],
  settings: ResolvedSettings,
): Restored {
  const quantities = new Map(wanted.map(({ quantity }) => [quantity.name, quantity]));
  const restored: Restored = { products: [], waiting: [] };

  const quantityOf = (name: string): Quantity => quantities.get(name) ?? quantityNamed(name);

  function restore(
    saved: SavedChoice['ingredients'][number],
    frequency: Product['blueprint']['frequency'],
  ): Ingredient | Skipped {
    const { role, name, way, step } = saved;
    const prepared = prepare(quantityOf(name), source, settings, way);
    if (!isPrepared(prepared)) return prepared;
    const ingredient = { ...withSequence(prepared, source, frequency), role, step };
    return role === 'witness' ? asWitness(ingredient) : ingredient;
  }

  for (const [key, { blueprint, next }] of Object.entries(state.products)) {
    const { name, frequency, timing } = blueprint;
    let choice = state.choices[key];
    if (timing === 'fixed' && next > choice.first) continue;
    const fromFrames = choice.ingredients.filter(({ way }) => way.lender !== 'wrfxtrm');
    const lacksField = fromFrames.some(({ way }) => way.fields!.some((field) => isAway(field, state, source)));
    if (lacksField || lacksFinerStream(choice, state, source)) {
      restored.waiting.push(name);
      continue;
    }
    if (isOutdated(choice) && !choice.withdrawn) reviewChoice(key, { state, source, settings, quantityOf });
    choice = state.choices[key];
    if (choice.withdrawn) continue;
    const results = choice.ingredients.map((saved) => restore(saved, frequency));
    const failed = results.find((result): result is Skipped => 'reason' in result);
    if (failed) throw refusal(`${name} can no longer be computed, as ${failed.reason}`);
    const ingredients = results as Ingredient[];
    const before = choice.ingredients[0].way.fields!;
    const now: string[] = [...ingredients[0].context.sources].sort();
    const lost = before.filter(
      (field) => !isFixed(field) && !now.includes(field) && !source.store.facts.stored.has(field),
    );
    if (lost.length > 0)
      throw refusal(`${name} came from ${before.join(' ')}, and would now come from ${now.join(' ')}`);
    const { first, correction } = choice;
    restored.products.push({ key, blueprint: state.products[key].blueprint, ingredients, first, correction });
  }
  return restored;
}
