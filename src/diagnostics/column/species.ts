/** The seven water species, whichever fields the microphysics keeps them in. */
import { FREEZING } from '../../physics/constants.js';
import type { Condensate } from '../../wrf/fields/fields.js';
import { microphysicsOf } from '../../wrf/fields/schemes.js';
import { FURTHER_ICE, furtherIceOf, splitsAtFreezing } from '../../wrf/fields/storm-schemes.js';
import { type Context, Unavailable } from '../framework/context.js';
import type { Need, WrfColumn } from '../framework/reads.js';
import { NOISE, TEMPERATURE, temperature } from './atmosphere.js';

export interface Species {
  /** As in `qc` and `wbacfc`. */
  readonly letter: string;
  readonly field: Condensate | 'QVAPOR';
  readonly title: string;
}

export const CONDENSED: readonly (Species & { readonly field: Condensate })[] = [
  { letter: 'c', field: 'QCLOUD', title: 'Cloud Water' },
  { letter: 'r', field: 'QRAIN', title: 'Rain' },
  { letter: 's', field: 'QSNOW', title: 'Snow' },
  { letter: 'i', field: 'QICE', title: 'Cloud Ice' },
  { letter: 'g', field: 'QGRAUP', title: 'Graupel' },
  { letter: 'h', field: 'QHAIL', title: 'Hail' },
];

export const SPECIES: readonly Species[] = [{ letter: 'v', field: 'QVAPOR', title: 'Water Vapor' }, ...CONDENSED];

type Field = Species['field'];

/** How the microphysics keeps the species. These are constants of a kernel that includes column/species. */
export type Keeping = { readonly splitsAtFreezing: boolean };

export const keepingOf = ({ store }: Context): Keeping => ({ splitsAtFreezing: splitsAtFreezing(store.attributes) });

/** Where a scheme splits at freezing: the field that holds each of these species. */
const SHARED: Partial<Record<Field, Field>> = { QCLOUD: 'QCLOUD', QICE: 'QCLOUD', QRAIN: 'QRAIN', QSNOW: 'QRAIN' };

const sharedField = (field: Field, keeping: Keeping): Field | undefined =>
  keeping.splitsAtFreezing ? SHARED[field] : undefined;

/** `QICE`, with any further categories. */
export function storedIce(c: WrfColumn, k: number): number {
  let sum = c.at('QICE', k);
  for (const further of FURTHER_ICE) if (c.has(further)) sum += c.at(further, k);
  return sum;
}

/** The mixing ratio of the species that a field's name means. */
export function speciesAt(c: WrfColumn, field: Field, k: number, keeping: Keeping): number {
  const shared = sharedField(field, keeping);
  if (!shared) return field === 'QICE' ? storedIce(c, k) : c.at(field, k);
  const both = c.at(shared, k);
  const cold = FREEZING - temperature(c, k);
  if (both !== 0) c.tie(cold, NOISE.temperature);
  const isFrozenSpecies = shared !== field;
  return isFrozenSpecies === cold > 0 ? both : 0;
}

/** True for a scheme whose only frozen species is `QICE`, which then holds what others call snow, graupel and hail. */
export const keepsAllFrozenAsIce = (context: Context): boolean =>
  context.filling('QSNOW').is === 'zero' && context.filling('QICE').is === 'filled';

/**
 * One that the microphysics lacks is zero. One that it carries but the input lacks is warned of, and if that leaves nothing
 * of the sum, the variable is unavailable.
 */
function storedNeeds(context: Context, fields: readonly Field[]): Need[] {
  const isCarried = (field: Field): boolean => context.filling(field).is === 'filled';
  // Under an unknown scheme, an input without even cloud water has been stripped of its species.
  const stripped = context.filling('QCLOUD').is === 'unknown' && !context.has('QCLOUD');
  const absent = fields.filter((field) => !context.has(field));
  if (absent.length === fields.length) context.require(absent.filter((field) => stripped || isCarried(field)));
  for (const field of absent) {
    const text = `${field} counts as zero, ${whyZero(context, field)}`;
    if (isCarried(field)) context.warn(text);
    else context.note(text);
  }
  if (keepsAllFrozenAsIce(context) && fields.some((field) => !['QVAPOR', 'QCLOUD', 'QRAIN'].includes(field))) {
    context.note(`${microphysicsOf(context.store.attributes)} keeps all its frozen water as ice, snow and graupel too`);
  }
  return fields.map((field): Need => `${field}?`);
}

function furtherIceNeeds(context: Context): Need[] {
  const { attributes } = context.store;
  for (const field of furtherIceOf(attributes).filter((own) => !context.has(own))) {
    context.warn(`${field} counts as zero, although ${microphysicsOf(attributes)} carries it`);
  }
  return FURTHER_ICE.filter((field) => context.has(field));
}

/** The needs of `speciesAt`, for a sum of species. */
export function speciesNeeds(context: Context, fields: readonly Field[]): Need[] {
  const keeping = keepingOf(context);
  const stored = new Set(fields.map((field) => sharedField(field, keeping) ?? field));
  return [
    ...storedNeeds(context, [...stored]),
    ...fields.filter((field) => !stored.has(field)).map((field): Need => `${field}?`),
    ...(fields.some((field) => sharedField(field, keeping)) ? TEMPERATURE : []),
    ...(stored.has('QICE') ? furtherIceNeeds(context) : []),
  ];
}

/** For the budget of one field, which the model moves as a whole, whatever it holds. */
export function requireBudgetOf(context: Context, field: Field): void {
  const { attributes } = context.store;
  const shared = sharedField(field, keepingOf(context));
  const both = `${microphysicsOf(attributes)} keeps liquid and frozen water together in ${shared}`;
  if (shared && shared !== field) throw new Unavailable(`${both}, so they have one budget`);
  if (shared) context.note(`${both}, and this is the budget of both`);
  const further = field === 'QICE' ? furtherIceOf(attributes) : [];
  if (further.length > 0) context.warn(`the budget leaves out the further ice in ${further.join(' and ')}`);
  storedNeeds(context, [field]);
}

function whyZero(context: Context, field: Field): string {
  const scheme = microphysicsOf(context.store.attributes);
  const { is } = context.filling(field);
  if (is === 'zero') return `as ${scheme} lacks it`;
  return is === 'filled' && field !== 'QVAPOR' ? `although ${scheme} carries it` : 'as the input lacks it';
}
