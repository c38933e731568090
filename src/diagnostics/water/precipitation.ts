/** Precipitation, runoff and melt from WRF's accumulators: Fita et al. (2019), eqs. 10 to 12. */
import { addTimes, zeros } from '../../arrays.js';
import { HOUR } from '../../time/calendar.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import { FULL_PRECISION, isLossy } from '../../wrf/fields/precision.js';
import { type Context, Unavailable } from '../framework/context.js';
import { atMost } from '../framework/parts.js';
import { type Description, type Quantity, type Recipe, roundOff } from '../framework/record.js';
import type { Accumulation } from '../framework/reads.js';
import { accumulation, amount, amountsAtEnd, rate } from '../framework/totals.js';
import { landProbe } from '../surface/field.js';

/** What WRF keeps of the last `prec_acc_dt` minutes, for each of its totals. */
const RECENT: Partial<Record<FieldName, FieldName>> = {
  RAINC: 'PREC_ACC_C',
  RAINNC: 'PREC_ACC_NC',
  SNOWNC: 'SNOW_ACC_NC',
  GRAUPELNC: 'GRAUPEL_ACC_NC',
};
/** CDXWRF's mean rates, for each sum of totals. Its `PRC` is without the shallow rain. */
const CDXWRF_RATES: Readonly<Record<string, FieldName | undefined>> = {
  RAINC: 'PRC',
  RAINNC: 'PRL',
  'RAINC,RAINSH': 'PRC',
  'RAINC,RAINNC,RAINSH': 'PR',
};

function recentAmounts(context: Context, needed: readonly FieldName[], optional: readonly FieldName[]): Accumulation {
  const minutes = context.number('PREC_ACC_DT');
  if (!minutes) throw new Unavailable('the input has no PREC_ACC_DT, the minutes that PREC_ACC_NC covers');
  const present = optional.filter((total) => RECENT[total] && context.has(RECENT[total]));
  for (const total of optional)
    if (!present.includes(total) && context.filling(total).is === 'filled') context.lacks(total);
  const fields = [...needed, ...present].map((total) => RECENT[total]!);
  return amountsAtEnd(context, fields, { origin: `WRF's ${fields.join(' and ')}`, seconds: 60 * minutes });
}

/** A sum of totals. It may do without the `optional` ones, and says so if the run has them. */
function amounts(context: Context, needed: readonly FieldName[], optional: readonly FieldName[] = []): Accumulation {
  if (needed.every((total) => RECENT[total]) && context.borrowsFrom('PREC_ACC'))
    return recentAmounts(context, needed, optional);
  const lent = CDXWRF_RATES[[...needed, ...optional].sort().join()];
  if (lent && context.borrowsFrom('wrfcdx')) {
    if (lent === 'PRC' && optional.includes('RAINSH') && context.filling('RAINSH').is === 'filled')
      context.lacks('RAINSH');
    return amountsAtEnd(context, [lent], { origin: `CDXWRF's ${lent}` }, true);
  }
  return accumulation(context, [...needed, ...context.terms(optional)].sort());
}

/** Convective rain may be absent only where no scheme makes it. */
export function precipitation(context: Context): Accumulation {
  if (context.filling('RAINC').is === 'zero') return amounts(context, ['RAINNC'], ['RAINC', 'RAINSH']);
  return amounts(context, ['RAINC', 'RAINNC'], ['RAINSH']);
}

/** With the same terms as `precipitation`, so that it and the large-scale rain add up to that. */
function convectiveRain(context: Context): Recipe {
  // Without a shallow scheme that rains, the two methods are one.
  const differs = context.filling('RAINSH').is !== 'zero';
  const deep = (differs ? context.option('prc') : context.settings.prc) === 'deep';
  const recipe = rate(amounts(context, ['RAINC'], deep ? [] : ['RAINSH']));
  return deep || !differs ? { ...recipe, describe: { method: 'From RAINC' } } : recipe;
}

function snowfallByShare(context: Context): Recipe {
  context.note('the frozen share SR at the end of each interval, times its precipitation');
  const all = rate(precipitation(context));
  const share = context.read('SR', false);
  return {
    ...all,
    exact: false,
    reads: [...all.reads, share],
    atEnd: [...all.atEnd!, share.key],
    value(interval) {
      const frozen = interval.end.get(share.key)!;
      const rates = all.value(interval);
      for (let n = 0; n < rates.length; n++) if (rates[n] !== 0) rates[n] *= Math.min(frozen[n], 1);
      return rates;
    },
  };
}

/** Above this share at both ends of an interval, and this many kg m-2 of precipitation, some of it must have been frozen. */
const SNOWING = { share: 0.5, amount: 0.01 };

/** If the frozen totals have never moved in any cell although it snows, the scheme does not fill them. */
function checkedSnowfall(context: Context, frozen: Recipe): Recipe {
  const rain = accumulation(context, ['RAINNC'], { quiet: true });
  const share = context.witness('SR');
  // Packing rounds a light snowfall away.
  const least = SNOWING.amount + 2 * (context.store.facts.stored.get('SNOWNC')?.precision.step ?? 0);
  return {
    ...frozen,
    reads: [...frozen.reads, ...rain.reads, share],
    value(interval) {
      const { start, end, seconds } = interval;
      const rates = frozen.value(interval);
      if (frozen.reads.some(({ key }) => end.get(key)!.some((total) => total > 0))) return rates;
      const [first, last] = [start.get(share.key)!, end.get(share.key)!];
      let fallen: Float64Array | undefined;
      let replaced = 0;
      for (let n = 0; n < rates.length; n++) {
        if (rates[n] !== 0 || !(last[n] > SNOWING.share) || first[n] <= SNOWING.share) continue;
        fallen ??= rain.rise(interval);
        if (!(fallen[n] > least)) continue;
        rates[n] = (fallen[n] * last[n]) / seconds;
        replaced++;
      }
      interval.report?.({
        text: 'where SNOWNC stays zero although it snows, SR times RAINNC stands in',
        values: replaced,
      });
      return rates;
    },
  };
}

function snowfall(context: Context): Recipe {
  if (context.has('SNOW_ACC_NC') && context.borrowsFrom('PREC_ACC')) {
    if (context.filling('RAINC').is !== 'zero')
      context.note('SNOW_ACC_NC counts all convective precipitation below 0 C as snow');
    return rate(amounts(context, ['SNOWNC'], ['GRAUPELNC', 'HAILNC']));
  }
  const unfilled = context.filling('SNOWNC').is === 'false' || context.store.distrusted.has('SNOWNC');
  if (unfilled || (!context.has('SNOWNC') && context.has('SR'))) return snowfallByShare(context);
  if (context.filling('RAINC').is === 'filled') context.note('it lacks convective snow, which WRF does not keep apart');
  const frozen = rate(accumulation(context, ['SNOWNC', ...context.terms(['GRAUPELNC', 'HAILNC'])]));
  if (!context.has('RAINNC')) return frozen;
  const checked = context.has('SR') ? checkedSnowfall(context, frozen) : frozen;
  // The totals round differently. Packed ones rise in lumps, and the lesser of two such would be too small on average.
  const precision = context.store.facts.stored.get('RAINNC')?.precision ?? FULL_PRECISION;
  if (isLossy(precision)) return checked;
  context.witness('RAINNC');
  return atMost(checked, rate(accumulation(context, ['RAINNC'], { quiet: true })));
}

/** CLM keeps only the millimetres of its last step, which are samples of the rate. */
function sampledRunoff(context: Context, fields: readonly FieldName[], stepSeconds: number | undefined): Recipe {
  if (!stepSeconds) throw new Unavailable(`${fields[0]} holds the land model's last step, and the input has no DT`);
  context.note(`the land model keeps only its last step in ${fields.join(' and ')}`);
  const reads = fields.map((field) => context.read(field, false));
  const mask = landProbe(context);
  return {
    sampling: 'interval',
    reads: mask ? [...reads, mask] : reads,
    atEnd: mask && [mask.key],
    reduction: { how: 'mean' },
    value({ start, end, arrays }) {
      const ends = reads.flatMap(({ key }) => [start.get(key)!, end.get(key)!]);
      const land = mask && end.get(mask.key);
      const rates = zeros(ends[0].length, arrays);
      for (const own of ends) addTimes(rates, 1, own);
      for (let n = 0; n < rates.length; n++) rates[n] = ((land?.[n] ?? 1) * rates[n]) / (2 * stepSeconds);
      return rates;
    },
  };
}

/** The land models keep these in mm, which are kg m-2. Drainage can be upward where there is groundwater. */
function runoff(context: Context, fields: readonly FieldName[]): Recipe {
  const filling = context.filling('SFROFF');
  if (filling.is === 'last-step') return sampledRunoff(context, fields, filling.seconds);
  return rate(accumulation(context, fields, { signed: fields.includes('UDROFF') }), 1, landProbe(context));
}

function snowMelt(context: Context): Recipe {
  const ownTotal = !context.has('ACSNOM') && context.store.facts.stored.has('ACSNMELT');
  return rate(accumulation(context, [ownTotal ? 'ACSNMELT' : 'ACSNOM']), 1, landProbe(context));
}

function flux(description: Omit<Description, 'units'>, recipe: Quantity['recipe']): Quantity {
  return { units: 'kg m-2 s-1', ...description, tolerance: roundOff(), recipe };
}

function rain(name: string, longName: string, standardName: string, total: FieldName): Quantity {
  return flux({ name, longName, standardName, method: `From ${total}` }, (context) => rate(amounts(context, [total])));
}

function onLand(
  name: string,
  longName: string,
  standardName: string,
  method: string,
  recipe: Quantity['recipe'],
): Quantity {
  return flux({ name, longName, standardName, land: true, method }, recipe);
}

const WINDOWS = { '30min': HOUR / 2, '1h': HOUR, '3h': 3 * HOUR, '6h': 6 * HOUR, '24h': 24 * HOUR };

function movingSum(context: Context, window: number, how: 'max' | 'mean'): Recipe {
  return { ...amount(precipitation(context)), exact: false, reduction: { how, total: true, window } };
}

export const PRECIPITATION: readonly Quantity[] = [
  flux(
    {
      name: 'pr',
      longName: 'Precipitation',
      standardName: 'precipitation_flux',
      method: 'From RAINC + RAINNC + RAINSH',
    },
    (context) => rate(precipitation(context)),
  ),
  flux(
    {
      name: 'prc',
      longName: 'Convective Precipitation',
      standardName: 'convective_precipitation_flux',
      method: 'From RAINC + RAINSH',
    },
    convectiveRain,
  ),
  rain('prl', 'Large-Scale Precipitation', 'stratiform_precipitation_flux', 'RAINNC'),
  rain('prsh', 'Shallow-Cumulus Precipitation', 'shallow_convective_precipitation_flux', 'RAINSH'),
  flux(
    {
      name: 'prsn',
      longName: 'Snowfall Flux',
      standardName: 'snowfall_flux',
      method: 'From SNOWNC + GRAUPELNC + HAILNC, else SR',
    },
    snowfall,
  ),
  onLand('mrros', 'Surface Runoff', 'surface_runoff_flux', 'From SFROFF', (context) => runoff(context, ['SFROFF'])),
  onLand('mrro', 'Total Runoff', 'runoff_flux', 'From SFROFF + UDROFF', (context) =>
    runoff(context, ['SFROFF', 'UDROFF']),
  ),
  onLand('snm', 'Surface Snow Melt', 'surface_snow_melt_flux', "From ACSNOM, else Noah-MP's ACSNMELT", snowMelt),
  flux(
    {
      name: 'prhmax',
      longName: 'Daily Maximum Hourly Precipitation Rate',
      standardName: 'precipitation_flux',
      cellMethods: 'area: mean time: mean within hours time: maximum over hours',
      method: 'The largest mean over a clock hour',
    },
    (context) => ({
      ...rate(precipitation(context)),
      statistic: true,
      reduction: { how: 'max', total: true, hourly: true },
    }),
  ),
  ...Object.entries(WINDOWS).map(([label, window]): Quantity => ({
    name: `maxpraccmov${label}`,
    units: 'kg m-2',
    longName: `Daily Maximum Precipitation in a Moving Window of ${label}`,
    standardName: 'precipitation_amount',
    method: 'The largest total over the windows that end at a frame within the period',
    tolerance: roundOff(),
    recipe: (context) => ({ ...movingSum(context, window, 'max'), statistic: true }),
  })),
  ...Object.entries(WINDOWS).map(([label, window]): Quantity => ({
    name: `praccmov${label}`,
    units: 'kg m-2',
    longName: `Precipitation in a Moving Window of ${label}`,
    standardName: 'precipitation_amount',
    method:
      'The total over the window that ends with each interval between frames. Over a longer period, the mean of those',
    tolerance: roundOff(),
    recipe: (context) => movingSum(context, window, 'mean'),
  })),
];
