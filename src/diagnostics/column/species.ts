/** The seven water species. */
import { type Condensate } from '../../wrf/fields/fields.js';
import { microphysicsOf } from '../../wrf/fields/schemes.js';
import type { Context } from '../framework/context.js';
import type { Need } from '../framework/record.js';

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

/**
 * The needs for a sum of species. One that the microphysics lacks is zero. One that it carries but the input lacks is
 * noted, and if that leaves nothing of the sum, the variable is unavailable.
 */
export function speciesNeeds(context: Context, fields: readonly Species['field'][]): Need[] {
  const isCarried = (field: Species['field']): boolean => context.filling(field).is === 'filled';
  // Under an unknown scheme, an input without even cloud water has been stripped of its species.
  const stripped = context.filling('QCLOUD').is === 'unknown' && !context.has('QCLOUD');
  const absent = fields.filter((field) => !context.has(field));
  if (absent.length === fields.length) context.require(absent.filter((field) => stripped || isCarried(field)));
  for (const field of absent) context.note(`${field} counts as zero, ${whyZero(context, field)}`);
  // A scheme may keep frozen water where the names of the species do not suggest.
  for (const filling of fields.includes('QVAPOR') ? [] : [context.filling('QCLOUD'), context.filling('QICE')]) {
    if (filling.is === 'filled' && filling.note) context.note(filling.note);
  }
  return fields.map((field): Need => `${field}?`);
}

function whyZero(context: Context, field: Species['field']): string {
  const scheme = microphysicsOf(context.store.attributes);
  const { is } = context.filling(field);
  if (is === 'zero') return `as ${scheme} lacks it`;
  return is === 'filled' && field !== 'QVAPOR' ? `although ${scheme} carries it` : 'as the input lacks it';
}
