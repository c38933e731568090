/** Which series of an archive must agree, and how. watchers.ts holds them to it. */
import type { Bounds } from '../../cordex/ranges.js';
import { groupBy } from '../../group.js';
import { isMonthly } from '../archive/calendars.js';
import type { Series } from '../archive/survey.js';

/** The last of the members is the one that a finding is filed under. */
export type Relation = { readonly members: readonly Series[] } & (
  | /** The lesser and the greater, in every cell. `isExtreme` says that they cannot be the same throughout. */
    { readonly kind: 'order'; readonly isExtreme: boolean }
    /** The same by and large, for two that programs may sample or compute differently. */
  | { readonly kind: 'bulk' }
  /** The ratio of two means, where the first or its due exceeds `least`. */
  | { readonly kind: 'ratio'; readonly bounds: Bounds; readonly least: number }
  /** Two components and their speed. */
  | { readonly kind: 'speed' }
  /** The finer and the coarser. */
  | { readonly kind: 'mean' }
);

type Pairs = readonly (readonly [lesser: string, greater: string])[];

// prettier-ignore
const ORDERS: Pairs = [
  ['prc', 'pr'], ['prsn', 'pr'], ['prl', 'pr'], ['clivi', 'clwvi'],
  ['sfcWind', 'wsgs'], ['sfcWindmax', 'wsgsmax'], ['sfcWind', 'wsgsmax'], ['tasmin', 'tasmax'],
  ['rsus', 'rsds'], ['rsdsdir', 'rsds'], ['rsuscs', 'rsdscs'], ['rsut', 'rsdt'],
  ['mrsos', 'mrso'], ['mrfso', 'mrso'], ['mrfsos', 'mrsos'], ['mrsfl', 'mrsol'],
];

// prettier-ignore
const BULK_ORDERS: Pairs = [
  ['cll', 'clt'], ['clm', 'clt'], ['clh', 'clt'], ['mrros', 'mrro'],
  ['rsds', 'rsdscs'], ['rsdscs', 'rsdt'], ['rsutcs', 'rsdt'], ['rldscs', 'rlds'], ['rlut', 'rlutcs'],
];

/** Within a factor of three of the heat of evaporation, and the densities from new snow to ice with room to spare. */
const RATIOS: readonly (readonly [over: string, under: string, bounds: Bounds, least: number])[] = [
  ['hfls', 'evspsbl', [0.8e6, 7.5e6], 10],
  ['snw', 'snd', [20, 1500], 5],
];

/** A gust's components are those of the strongest gust, and the statistics of visibility count only fog. */
const hasPlainExtremes = (name: string): boolean => !/^((tot)?[uv]gs|fogvisblty)$/.test(name);

function extremesOf(name: string): Pairs {
  if (!hasPlainExtremes(name)) return [];
  return [
    [`${name}min`, name],
    [name, name === 'pr' ? 'prhmax' : `${name}max`],
    ...(name === 'pr' ? [['pr', 'prmax'] as const] : []),
  ];
}

function componentsOf(name: string): string[] | undefined {
  if (name === 'sfcWind') return ['uas', 'vas'];
  const level = /^ws(\d+m?)$/.exec(name)?.[1];
  return level ? [`ua${level}`, `va${level}`] : undefined;
}

/** Those between the variables of one frequency. */
function relationsAt(all: readonly Series[]): Relation[] {
  const byName = new Map(all.map((series) => [series.variable, series]));
  const held = (names: readonly string[], relation: (members: Series[]) => Relation): Relation[] => {
    const members = names.flatMap((name) => byName.get(name) ?? []);
    return members.length === names.length ? [relation(members)] : [];
  };
  return [
    ...all
      .flatMap(({ variable }) => extremesOf(variable))
      .flatMap((pair) => held(pair, (members) => ({ kind: 'order', members, isExtreme: true }))),
    ...ORDERS.flatMap((pair) => held(pair, (members) => ({ kind: 'order', members, isExtreme: pair[0] === 'tasmin' }))),
    ...BULK_ORDERS.flatMap((pair) => held(pair, (members) => ({ kind: 'bulk', members }))),
    ...RATIOS.flatMap(([over, under, bounds, least]) =>
      held([over, under], (members) => ({ kind: 'ratio', members, bounds, least })),
    ),
    ...all.flatMap(({ variable }) => {
      const components = componentsOf(variable);
      return components ? held([...components, variable], (members) => ({ kind: 'speed', members })) : [];
    }),
  ];
}

/** Those between the frequencies of one variable. */
function meansOf(own: readonly Series[]): Relation[] {
  const day = own.find(({ frequency }) => frequency === 'day');
  if (!day) return [];
  // A few instants a day do not fix its mean, which a model may take over every step.
  const isFine = ({ frequency, files }: Series): boolean =>
    frequency.endsWith('hr') &&
    (frequency === '1hr' || !files[0].isInstant) &&
    /time: mean$/.test(day.files[0].cellMethods);
  const hours = own.find(isFine);
  const months = own.filter(({ frequency }) => isMonthly(frequency));
  const pairs = [...(hours ? [[hours, day]] : []), ...months.map((coarse) => [day, coarse])];
  return pairs.map((members) => ({ kind: 'mean', members }));
}

export function relationsAmong(all: readonly Series[]): Relation[] {
  const relations = [
    ...[...groupBy(all, ({ frequency }) => frequency).values()].flatMap(relationsAt),
    ...[...groupBy(all, ({ variable }) => variable).values()].flatMap(meansOf),
  ];
  return relations.filter(({ members }) => new Set(members.map(({ files }) => String(files[0].levels))).size === 1);
}
