/** The minimum, maximum and mean of any variable, such as `capemax`. */
import type { Probe } from '../../engine/plan.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import { type Context, Unavailable } from './context.js';
import { fogProbe } from '../weather/fog.js';
import { instant } from './recipes.js';
import type { Quantity, Recipe } from './record.js';

const TITLES = { min: 'Minimum', max: 'Maximum', mean: 'Mean' } as const;

export const NO_MEAN_DIRECTION =
  'a direction has no mean, minimum or maximum: ask for it at a sub-daily frequency, or take it from the means of the two wind components';

/** The speed that a wind component belongs to. */
function speedOf(component: string): string | undefined {
  if (/^[uv]as$/.test(component)) return 'sfcWind';
  if (/^(tot)?[uv]gs$/.test(component)) return component.replace(/[uv]gs/, 'wsgs');
  return /^[uv]a\d/.test(component) ? `ws${component.slice(2)}` : undefined;
}

function fromExtremes(context: Context, field: FieldName, how: keyof typeof TITLES): Recipe {
  // The input need not hold the field yet, as its stream may lag.
  context.sources.add(field);
  context.timed.add(field);
  context.noteCaveat(field);
  const read = { key: field, field, total: false };
  return {
    sampling: 'interval',
    reads: [read],
    atEnd: [read.key],
    value: ({ end }) => end.get(read.key)!,
    exact: true,
    amounts: { origin: "WRF's wrfxtrm output", kind: 'interval' },
    statistic: true,
    reduction: { how },
  };
}

/** `atmax` takes a wind component when the speed is largest, as `max` does for the components of a gust. */
export function matchStatistic(name: string, find: (name: string) => Quantity | undefined): Quantity | undefined {
  const [, stem, suffix] = /^(.+?)(atmax|min|max|mean)$/.exec(name) ?? [];
  const base = stem ? find(stem) : undefined;
  const carried = suffix === 'atmax' || (suffix === 'max' && /^(tot)?[uv]gs$/.test(stem));
  const speed = carried ? find(speedOf(stem) ?? '') : undefined;
  if (!base || (carried && !speed)) return undefined;
  const how = carried ? 'max' : (suffix as keyof typeof TITLES);
  const subject = stem === 'fogvisblty' ? 'Visibility in Fog' : base.longName;
  const { borrows, floor } = base.statistics?.[how] ?? {};
  return {
    ...base,
    name,
    borrows,
    floor,
    statistics: undefined,
    longName: speed ? `${subject} at the Daily Maximum of Speed` : `Daily ${TITLES[how]} ${subject}`,
    cellMethods: undefined,
    method: `${speed ? `${stem} when ${speed.name} is largest` : `The ${TITLES[how].toLowerCase()} of ${stem}`}. ${base.method}`,
    recipe(context) {
      if (borrows?.wrfxtrm && context.borrowsFrom('wrfxtrm')) return fromExtremes(context, borrows.wrfxtrm, how);
      const own = stem === 'fogvisblty' ? instant(fogProbe(context, 'in_fog')) : base.recipe(context);
      if (own.sampling === 'fixed' || own.statistic)
        throw new Unavailable(`${stem} does not vary from frame to frame, so it has no ${suffix}`);
      if (own.circular) throw new Unavailable(NO_MEAN_DIRECTION);
      const leader = speed?.recipe(context).reads[0] as Probe | undefined;
      const { total, window, decibels } = own.reduction;
      const reads = leader ? [...own.reads, leader] : own.reads;
      // The extremes of exact interval means are still only as fine as the frames.
      return {
        ...own,
        reads,
        leader,
        exact: own.exact && how === 'mean',
        statistic: true,
        reduction: { how, total, window, decibels },
      };
    },
  };
}

/** The statistics that CORDEX or CDXWRF name, which `list` shows and the set `all` includes. */
// prettier-ignore
export const NAMED_STATISTICS: readonly string[] = [
  'tasmax', 'tasmin', 'sfcWindmax', 'wsgsmax', 'ugsmax', 'vgsmax', 'totwsgsmax', 'totugsmax', 'totvgsmax', 'wsgs100mmax',
  'ws100mmax', 'ua100matmax', 'va100matmax', 'iutmean', 'ivtmean',
  ...['cape', 'cin', 'li', 'lfcp', 'lfcz', 'tds', 'tws', 'fogvisblty'].flatMap((name) => Object.keys(TITLES).map((how) => name + how)),
];
