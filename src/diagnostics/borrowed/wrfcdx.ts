/** How a record takes a field of CDXWRF's wrfcdx files. Those that no record names have faults, which the manual lists. */
import type { FieldName } from '../../wrf/fields/fields.js';
import { type Context, Unavailable } from '../framework/context.js';
import type { Borrowed, Recipe } from '../framework/record.js';
import { amount, amountsAtEnd, rate } from '../framework/totals.js';

const originOf = (field: FieldName): { origin: string } => ({ origin: `CDXWRF's ${field}` });

function borrowed(field: FieldName, make: (context: Context) => Recipe): Borrowed {
  const describe = { method: `CDXWRF's ${field}, which it computes inside the model` };
  return { wrfcdx: (context) => ({ ...make(context), describe }) };
}

const meanOf = (context: Context, field: FieldName): Recipe =>
  rate(amountsAtEnd(context, [field], originOf(field), true));
const amountOf = (context: Context, field: FieldName): Recipe =>
  amount(amountsAtEnd(context, [field], originOf(field)));

/** A mean over the model's steps since the frame before. */
export const cdxwrfMean = (field: FieldName): Borrowed => borrowed(field, (context) => meanOf(context, field));

export function cdxwrfInstant(field: FieldName, convert?: (value: number) => number): Borrowed {
  return borrowed(field, (context) => {
    const read = context.read(field, false);
    return {
      sampling: 'instant',
      reads: [read],
      reduction: { how: 'mean' },
      value: ({ end }) => (convert ? end.get(read.key)!.map(convert) : end.get(read.key)!),
    };
  });
}

/** CDXWRF lifts its parcel in one way only. */
export function cdxwrfCape(field: 'CAPEMEAN' | 'CAPEMAX'): Borrowed {
  return borrowed(field, (context) => {
    if (context.option('cape') !== 'afwa' || context.option('parcel') !== 'surface')
      throw new Unavailable("CDXWRF's cape is that of cape=afwa and parcel=surface");
    if (field === 'CAPEMEAN') return { ...meanOf(context, field), statistic: true };
    return { ...amountOf(context, field), statistic: true, reduction: { how: 'max' } };
  });
}

export const CDXWRF_SUNSHINE: Borrowed = borrowed('SUND', (context) => {
  if (context.option('sund') !== 'global') throw new Unavailable("CDXWRF's SUND is that of sund=global");
  context.note('CDXWRF takes SWDOWN in place of the direct beam');
  return amountOf(context, 'SUND');
});
