/** The fields of CDXWRF's wrfcdx files that agree with our own. Its others have faults, which docs/departures.md lists. */
import type { FieldName } from '../../wrf/fields/fields.js';
import { type Context, Unavailable } from '../framework/context.js';
import type { Recipe } from '../framework/record.js';
import { amount, amountsAtEnd, rate } from '../framework/totals.js';

/** Means over the model's steps since the frame before. Rain is in water/precipitation.ts. */
// prettier-ignore
const MEANS: Readonly<Record<string, FieldName | undefined>> = {
  clt: 'CLTMEAN', cll: 'CLLMEAN', clm: 'CLMMEAN', clh: 'CLHMEAN', rsds: 'RSDS', rlds: 'RLDS', rsus: 'RSUS', rlus: 'RLUS',
  rsdt: 'RSDT', rsut: 'RSUT', rlut: 'RLUT', hfls: 'HFLS', hfss: 'HFSS', capemean: 'CAPEMEAN',
};
const INSTANTS: Readonly<Record<string, FieldName | undefined>> = {
  hurs: 'HURS',
  huss: 'HUSS',
  uas: 'UAS',
  vas: 'VAS',
};

const originOf = (field: FieldName): { origin: string } => ({ origin: `CDXWRF's ${field}` });

/** CDXWRF lifts its parcel in one way only. */
function checkParcel(context: Context): void {
  if (context.option('cape') !== 'afwa' || context.option('parcel') !== 'surface')
    throw new Unavailable("CDXWRF's cape is that of cape=afwa and parcel=surface");
}

function instantOf(context: Context, field: FieldName): Recipe {
  const read = context.read(field, false);
  return {
    sampling: 'instant',
    reads: [read],
    reduction: { how: 'mean' },
    // CDXWRF's relative humidity is a fraction, and may exceed 1.
    value: ({ end }) =>
      field === 'HURS' ? end.get(read.key)!.map((share) => Math.min(100 * share, 100)) : end.get(read.key)!,
  };
}

function recipeOf(name: string, field: FieldName, context: Context): Recipe {
  if (name.startsWith('cape')) checkParcel(context);
  if (name in INSTANTS) return instantOf(context, field);
  if (name === 'capemax')
    return { ...amount(amountsAtEnd(context, [field], originOf(field))), statistic: true, reduction: { how: 'max' } };
  if (name === 'sund') {
    if (context.option('sund') !== 'global') throw new Unavailable("CDXWRF's SUND is that of sund=global");
    context.note('CDXWRF takes SWDOWN in place of the direct beam');
    return amount(amountsAtEnd(context, [field], originOf(field)));
  }
  return { ...rate(amountsAtEnd(context, [field], originOf(field), true)), statistic: name === 'capemean' };
}

export function fromCdxwrf(name: string, context: Context): Recipe | undefined {
  const fields: typeof MEANS = { ...MEANS, ...INSTANTS, sund: 'SUND', capemax: 'CAPEMAX' };
  const field = Object.hasOwn(fields, name) ? fields[name] : undefined;
  if (!field || !context.borrowsFrom('wrfcdx')) return undefined;
  return {
    ...recipeOf(name, field, context),
    describe: { method: `CDXWRF's ${field}, which it computes inside the model` },
  };
}
