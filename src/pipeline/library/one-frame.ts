/** Variables at a single frame: a pass over the one record that ends there. */
import type { Quantity } from '../../diagnostics/framework/record.js';
import type { Window } from '../../engine/tiles.js';
import { CordexError } from '../../errors.js';
import type { ResolvedSettings } from '../../settings/options.js';
import type { Period } from '../../time/periods.js';
import type { Frame } from '../../wrf/files/timeline.js';
import type { Grid } from '../../wrf/grid.js';
import { audit } from '../choose/audit.js';
import { type Product, productAtFrames } from '../choose/products.js';
import { unavailableError } from '../choose/variables.js';
import type { Resources } from '../resources.js';
import type { Source } from '../session.js';
import { type Field, makeField } from './field.js';
import { recordsOf } from './query.js';

interface Moment {
  readonly frame: Frame;
  readonly settings: ResolvedSettings;
  readonly region: Window;
  readonly grid: Grid;
}

function productOf(quantity: Quantity, source: Source, { frame, settings }: Moment): Product {
  const product = productAtFrames(quantity, source, settings, frame.time);
  if ('reason' in product) throw unavailableError(product);
  const [{ recipe }] = product.ingredients;
  if (recipe.statistic || recipe.reduction.window)
    throw new CordexError('usage', `${quantity.name} is a statistic over a period: use periods().`);
  return product;
}

/** The start of the record that ends at the frame, if there is one. */
function startOf({ ingredients: [{ recipe, sequence }] }: Product, frame: Frame): number | undefined {
  if (!sequence.has(frame)) return undefined;
  return recipe.sampling === 'interval' ? sequence.baseOf(frame)?.time : frame.time;
}

/** A variable is missing at a frame that lacks its fields, and a flux at one that ends no interval. */
export async function fieldsAt(
  source: Source,
  resources: Resources,
  quantities: readonly Quantity[],
  moment: Moment,
): Promise<Field[]> {
  const { frame, settings, region, grid } = moment;
  const { calendar } = source.timeline;
  const distinct = [...new Map(quantities.map((quantity) => [quantity.name, quantity])).values()];
  await audit(
    source,
    distinct.map((quantity) => ({ quantity, named: true })),
    settings,
  );
  const products = new Map(distinct.map((quantity) => [quantity.name, productOf(quantity, source, moment)]));
  const span = (product: Product): Period => {
    const start = startOf(product, frame);
    return start === undefined ? { start: frame.time, end: frame.time } : { start, end: start + 1 };
  };
  const fields = new Map<string, Field>();
  for await (const { records } of recordsOf(source, resources, [...products.values()], { region: [region], span })) {
    for (const record of records) fields.set(record.product.key, makeField(record, grid, calendar));
  }
  return quantities.map(({ name }) => {
    const product = products.get(name)!;
    return (
      fields.get(product.key) ?? makeField({ product, start: span(product).start, end: frame.time }, grid, calendar)
    );
  });
}
