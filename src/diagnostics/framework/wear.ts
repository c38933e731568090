/** Which totals will wear out as a run goes on, and when. It is told from the headers, before any has. */
import { groupBy } from '../../group.js';
import { DAY } from '../../time/calendar.js';
import { BUCKETS, type FieldName } from '../../wrf/fields/fields.js';
import { FULL_PRECISION, isLossy } from '../../wrf/fields/precision.js';
import type { Context } from './context.js';
import type { Recipe } from './record.js';
import { wornSize } from './totals.js';

export const YEAR: number = 365.25 * DAY;

export interface Wear {
  readonly fields: readonly string[];
  readonly variables: readonly string[];
  /** From the cold start until the first of the fields is worn, in a place where it grows quickly. */
  readonly years: number;
  /** The namelist's option that prevents it, if there is one. */
  readonly bucket?: string;
  readonly text: string;
}

interface Family {
  readonly pattern: RegExp;
  /** The growth of its largest total in a year, in mm or J m-2, and that in words. */
  readonly yearly: number;
  readonly where: string;
}

const water = (pattern: RegExp, mm: number, what: string): Family => ({
  pattern,
  yearly: mm,
  where: `${mm} mm of ${what} a year`,
});
const energy = (pattern: RegExp, watts: number): Family => ({
  pattern,
  yearly: watts * YEAR,
  where: `a mean of ${watts} W m-2`,
});

/** Round figures for the wet, snowy or sunny part of a domain. Graupel, hail and shallow rain stay small. */
const FAMILIES: readonly Family[] = [
  water(/^RAINN?C$/, 2000, 'rain'),
  water(/^(SNOWNC|ACSNOM|ACSNMELT)$/, 1000, 'snow water'),
  water(/^(SFROFF|UDROFF)$/, 1000, 'runoff'),
  water(/^SFCEVP$/, 1500, 'evaporation'),
  energy(/^AC(LHF|HFX)$/, 100),
  energy(/^ACLW/, 350),
  energy(/^ACSW/, 200),
];

export interface TotalsReader {
  readonly name: string;
  readonly recipe: Recipe;
  readonly context: Context;
}

interface Use extends TotalsReader {
  readonly field: FieldName;
  readonly family: Family;
  readonly years: number;
}

function usesOf(reader: TotalsReader): Use[] {
  const { recipe, context } = reader;
  return recipe.reads.flatMap((read) => {
    if (!('total' in read) || !read.total) return [];
    const { field } = read;
    const family = FAMILIES.find(({ pattern }) => pattern.test(field));
    // A total that is stored coarsely is so from the start, and a look at the data says that.
    const isCoarse = isLossy(context.store.facts.stored.get(field)?.precision ?? FULL_PRECISION);
    if (!family || isCoarse || ['zero', 'last-step'].includes(context.filling(field).is)) return [];
    return { ...reader, field, family, years: wornSize(context, field) / family.yearly };
  });
}

/** As `3 months` or `16 years`. */
export function formatYears(years: number): string {
  const days = (years * YEAR) / DAY;
  const inUnits = (count: number, unit: string): string =>
    `${Math.round(count)} ${unit}${Math.round(count) === 1 ? '' : 's'}`;
  if (days < 0.98) return inUnits(24 * days, 'hour');
  if (days < 58) return inUnits(days, 'day');
  return years < 1.96 ? inUnits(12 * years, 'month') : inUnits(years, 'year');
}

function describe(uses: readonly Use[]): Wear {
  const [{ field, family, years, context }] = uses.toSorted((a, b) => a.years - b.years);
  const fields = [...new Set(uses.map((use) => use.field))];
  const variables = [...new Set(uses.map(({ name }) => name))];
  const { store } = context;
  const lacksRainBucket = store.bucket(field) > 0 && !store.isEmptied(field);
  const bucket = lacksRainBucket ? 'bucket_mm' : BUCKETS[field]?.toLowerCase().replace(/j$/, 'J');
  const state = store.isEmptied(field) ? 'too large' : 'off';
  const cause = bucket ? `as ${bucket} is ${state}` : 'and WRF has no bucket to prevent it';
  const outcome = uses.every(({ recipe }) => recipe.check)
    ? 'Samples then stand in, where they are better'
    : 'Small amounts are then lost or come in lumps';
  const when = `after about ${formatYears(years)} at ${family.where}`;
  const text = `${fields.join(', ')} will wear out ${when}, ${cause}. ${outcome}: ${variables.join(' ')}.`;
  return { fields, variables, years, bucket, text };
}

/** The totals behind these recipes that wear out within so many years of the cold start, the soonest first. */
export function wearWithin(readers: readonly TotalsReader[], years: number): Wear[] {
  const worn = readers.flatMap(usesOf).filter((use) => use.years < years);
  return [...groupBy(worn, ({ family }) => family.where).values()].map(describe).sort((a, b) => a.years - b.years);
}
