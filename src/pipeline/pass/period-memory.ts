/** The memory that the open periods of a pass take. */
import { planesOf } from '../../cordex/blueprint.js';
import { bytesOf } from '../../time/accumulator.js';
import { isMadeOfDays } from '../../time/periods.js';
import { samplePlanesOf } from './values.js';
import { feedKey, type Pending } from './track.js';

/** The open periods, and the records that they become when all close at once. */
export function periodBytes(products: readonly Pending[], cells: number): number {
  const stages = new Map<string, number>();
  for (const product of products.filter(
    ({ cursor, until, blueprint }) => cursor.next < until && blueprint.timing === 'bounds',
  )) {
    const { frequency } = product.blueprint;
    product.ingredients.forEach((ingredient, n) => {
      const { reduction } = ingredient.recipe;
      const values = cells * samplePlanesOf(ingredient.recipe);
      const key = feedKey(product, n);
      const window = (8 * cells * (reduction.window ?? 0)) / (ingredient.step ?? Infinity);
      const record = 4 * cells * planesOf(ingredient.recipe);
      if (frequency !== 'native')
        stages.set(
          `${key} ${isMadeOfDays(frequency) ? 'day' : frequency}`,
          bytesOf(reduction, values) + window + record,
        );
      // A day goes into its month in float64.
      if (isMadeOfDays(frequency) && n === 0) stages.set(`${key} ${frequency}`, 4 * record);
    });
  }
  return [...stages.values()].reduce((sum, bytes) => sum + bytes, 0);
}
