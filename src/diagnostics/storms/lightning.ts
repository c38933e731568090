/** The number of flashes in each cell: WRF's own count, or an estimate from the frames. */
import { addTimes, zeros } from '../../arrays.js';
import type { ResolvedSettings } from '../../settings/options.js';
import { hasCumulusScheme } from '../../wrf/fields/storm-schemes.js';
import * as air from '../column/atmosphere.js';
import { speciesNeeds } from '../column/species.js';
import { type Context, Unavailable } from '../framework/context.js';
import { accumulation } from '../framework/totals.js';
import type { Quantity, Recipe } from '../framework/record.js';
import type { Need } from '../framework/reads.js';
import { echoOf, NO_ECHO } from './echo.js';
import { noteLowTop, requireGraupel } from './extent.js';
import { type Flashing, flashKernel } from './flash-rate.js';
import { spacingOf } from '../column/spacing.js';

type Method = NonNullable<ResolvedSettings['lightning']>;
/** Within the cloud, and from the cloud to the ground. */
type Kind = 'ic' | 'cg';

const COUNTS = { ic: 'IC_FLASHCOUNT', cg: 'CG_FLASHCOUNT' } as const;
const COUNTING: Recipe['reduction'] = { how: 'sum', total: true, sumsOverDays: true };

/** Cells of up to this many metres resolve a storm's updraft. */
const RESOLVING = 5000;

/** WRF writes `LPI` only under `lightning_option = 3`, which leaves the counts at zero. No attribute records it. */
const countsAreDead = ({ store }: Context): boolean => store.has('LPI');

function resolvesConvection(context: Context): boolean {
  const cumulus = hasCumulusScheme(context.store.attributes);
  return cumulus === undefined ? spacingOf(context).dx <= RESOLVING : !cumulus;
}

/** From the whole input, so that it is the same whichever stream a frequency is made from. */
function defaultMethod(context: Context): Method {
  const { store } = context;
  if (store.has(COUNTS.ic) && store.has(COUNTS.cg) && !countsAreDead(context)) return 'wrf';
  const fine = spacingOf(context).dx <= RESOLVING;
  return fine && resolvesConvection(context) && store.has('QGRAUP') ? 'mccaul' : 'price-rind';
}

function fromCounts(context: Context, kinds: readonly Kind[]): Recipe {
  if (countsAreDead(context)) {
    throw new Unavailable('WRF counts no flashes under lightning_option = 3; set lightning=mccaul, or ask for lpi');
  }
  const counts = accumulation(
    context,
    kinds.map((kind) => COUNTS[kind]),
  );
  const { reads, amounts, rise } = counts;
  return { sampling: 'interval', reads, amounts, exact: true, reduction: COUNTING, value: rise };
}

function methodNeeds(context: Context, method: Flashing['lightning']): readonly Need[] {
  if (method === 'price-rind') return ['LAND'];
  requireGraupel(context, 'set lightning=price-rind');
  if (hasCumulusScheme(context.store.attributes)) context.note("the cumulus scheme's storms are not counted");
  return ['W', 'QVAPOR', ...speciesNeeds(context, ['QICE', 'QSNOW', 'QGRAUP'])];
}

/**
 * The rates at an interval's two ends, by the trapezoid rule. A cumulus scheme's cloud is not in the output, so its top
 * is that of a lifted parcel, and it is there in the intervals in which the scheme rained.
 */
function estimated(context: Context, kinds: readonly Kind[], lightning: Flashing['lightning']): Recipe {
  const top = lightning === 'price-rind' && !resolvesConvection(context) ? 'parcel' : 'echo';
  const echo = top === 'echo' ? echoOf(context) : NO_ECHO;
  const adjustment = top === 'parcel' ? 1000 * context.option('cldtop_adjustment') : 0;
  const factor = context.option('flashrate_factor');
  const { dx, dy } = spacingOf(context);
  const kernel = flashKernel({ lightning, top, echo, adjustment, area: (dx * dy) / 1e6 });
  const cloud = top === 'parcel' ? air.MOIST_AIR : [...air.TEMPERATURE, ...echo.needs];
  const needs: Need[] = [...cloud, ...air.HEIGHT, 'MAPFAC_MX', 'MAPFAC_MY', ...methodNeeds(context, lightning)];
  const rates = kinds.map((kind) => context.probe(kernel, kind, needs));
  const rain = top === 'parcel' ? accumulation(context, ['RAINC']) : undefined;
  context.note('flashes are estimated from the frames, and their number is not calibrated for this run');
  if (rain) context.note('a storm is taken to last through each interval with convective rain');
  noteLowTop(context);
  return {
    sampling: 'interval',
    reads: [...rates, ...(rain?.reads ?? [])],
    reduction: COUNTING,
    value(interval) {
      const flashes = zeros(interval.end.get(rates[0].key)!.length, interval.arrays);
      const weight = (factor * interval.seconds) / 2;
      for (const values of rates.flatMap(({ key }) => [interval.start.get(key)!, interval.end.get(key)!])) {
        addTimes(flashes, weight, values);
      }
      const rained = rain?.rise(interval);
      for (let n = 0; rained && n < flashes.length; n++) flashes[n] = rained[n] > 0 ? flashes[n] : rained[n];
      return flashes;
    },
  };
}

function flashes(name: string, longName: string, kinds: readonly Kind[]): Quantity {
  return {
    name,
    units: '1',
    longName: `Number of ${longName} in the Cell`,
    cellMethods: 'area: sum time: sum',
    method:
      "By lightning: WRF's counts; Price and Rind (1992) with the cell's area of Wong et al. (2013); or McCaul et al. (2009). " +
      'Estimates are split by Price and Rind (1993)',
    // Of a rate a second, which goes as the fifth power of a height.
    tolerance: { absolute: 1e-9, relative: 2e-3 },
    recipe(context) {
      const method = context.option('lightning', context.settings.lightning ?? defaultMethod(context))!;
      return method === 'wrf' ? fromCounts(context, kinds) : estimated(context, kinds, method);
    },
  };
}

export const LIGHTNING: readonly Quantity[] = [
  flashes('ic_lightning', 'Intra-Cloud Lightning Flashes', ['ic']),
  flashes('cg_lightning', 'Cloud-to-Ground Lightning Flashes', ['cg']),
  flashes('total_lightning', 'Lightning Flashes', ['ic', 'cg']),
];
