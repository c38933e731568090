/** From names and sets to variables that are ready to compute. */
import type { Prepared } from '../../cordex/blueprint.js';
import type { Definitions } from '../../diagnostics/defined/definition.js';
import { findDefined } from '../../diagnostics/defined/sum.js';
import { atChosenHeight, ourName, variablesCalled, whyNotOurs } from '../../diagnostics/aliases.js';
import type { Frequency } from '../../time/periods.js';
import { namesInTier, REQUEST, type Requested, type Tier, TIERS } from '../../cordex/request.js';
import { Context, Unavailable, type Way } from '../../diagnostics/framework/context.js';
import type { Quantity } from '../../diagnostics/framework/record.js';
import { findQuantity, QUANTITIES } from '../../diagnostics/registry.js';
import { NAMED_STATISTICS } from '../../diagnostics/framework/statistics.js';
import { CordexError, suggestion } from '../../errors.js';
import type { ResolvedSettings, Settings } from '../../settings/options.js';
import { iofieldsLine } from '../../wrf/fields/fields.js';
import type { Inventory } from '../../wrf/fields/inventory.js';

export const SETS = [...TIERS, 'all'] as const;

/** The levels and heights of CDXWRF's output that CORDEX does not request. */
const FURTHER_LEVELS = [
  ...['hur', 'ws', 'qc', 'qr', 'qs', 'qi', 'qg', 'qh'].flatMap((name) => [850, 700, 500].map((level) => name + level)),
  ...[50, 100, 150].map((height) => `ws${height}m`),
];

export const ALL_NAMES: readonly string[] = [
  ...new Set([...namesInTier('tier2'), ...QUANTITIES.map(({ name }) => name), ...NAMED_STATISTICS, ...FURTHER_LEVELS]),
];

export interface Wanted {
  readonly quantity: Quantity;
  /** Asked for by its own name, so it is an error if it cannot be had. */
  readonly named: boolean;
  /** What the data request asks of it. */
  readonly frequencies?: readonly Frequency[];
}

export const quantityOrNone = (name: string, definitions: Definitions = {}): Quantity | undefined =>
  findQuantity(name) ?? findDefined(name, definitions) ?? findQuantity(ourName(name) ?? '');

/** ` Did you mean ...?` with the variables that other programs call so, or nothing. */
function meanings(name: string): string {
  const meant = variablesCalled(name).flatMap((own) => (own === name ? [] : (findQuantity(own) ?? [])));
  const described = meant.map((own) => `"${own.name}" (${own.longName}, in ${own.units})`);
  return meant.length > 0 ? ` Did you mean ${described.join(' or ')}?` : '';
}

/** What an unknown name means counts before how it is spelt. */
function hintFor(name: string, definitions: Definitions): string {
  const reason = whyNotOurs(name);
  if (reason) return ` ${reason}`;
  return meanings(name) || suggestion(name, [...Object.keys(definitions), ...ALL_NAMES, ...SETS]);
}

export function quantityNamed(name: string, definitions: Definitions = {}, settings?: Settings): Quantity {
  const quantity = quantityOrNone(atChosenHeight(name, settings), definitions);
  if (quantity) return quantity;
  throw new CordexError('usage', `Unknown variable "${name}".${hintFor(name, definitions)}`);
}

export function expandNames(
  names: readonly string[],
  request: ReadonlyMap<string, Requested> = REQUEST,
  definitions: Definitions = {},
  settings?: Settings,
): Wanted[] {
  if (!Array.isArray(names) || names.length === 0)
    throw new CordexError('usage', 'Give a list of at least one variable.');
  const expanded = names.flatMap((name) =>
    name === 'all'
      ? [...ALL_NAMES, ...Object.keys(definitions)]
      : TIERS.includes(name as Tier)
        ? namesInTier(name as Tier, request)
        : name,
  );
  const wanted = new Map<string, Wanted>();
  for (const name of expanded) {
    const quantity = quantityNamed(name, definitions, settings);
    const named = names.includes(name) || wanted.get(quantity.name)?.named === true;
    wanted.set(quantity.name, { quantity, named, frequencies: request.get(quantity.name)?.frequencies });
  }
  return [...wanted.values()];
}

/** A variable that the input cannot give. */
export interface Skipped {
  readonly name: string;
  readonly reason: string;
  /** What WRF would have to write. */
  readonly fields: readonly string[];
}

export function unavailableError({ name, reason, fields }: Skipped): CordexError {
  const hint = fields.length > 0 ? ` WRF writes what is needed with the iofields line ${iofieldsLine(fields)}` : '';
  return new CordexError('unavailable', `${name} cannot be computed: ${reason}.${meanings(name)}${hint}`);
}

export function prepare(
  quantity: Quantity,
  { store }: { readonly store: Inventory },
  settings: ResolvedSettings,
  way: Way = {},
): Prepared | Skipped {
  const context = new Context(store, settings, way);
  try {
    const recipe = quantity.recipe(context);
    if (store.facts.moving && (recipe.statistic || recipe.sampling === 'interval')) {
      throw new Unavailable(
        'the nest moves, so a cell is not one place over time, and has no statistics or accumulations',
      );
    }
    return { description: { ...quantity, ...recipe.describe }, recipe, context };
  } catch (error) {
    if (error instanceof Unavailable) return { name: quantity.name, reason: error.message, fields: error.fields };
    throw error;
  }
}

export const isPrepared = (result: Prepared | Skipped): result is Prepared => 'recipe' in result;
