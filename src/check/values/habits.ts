/** How each variable behaves in a sound simulation. What departs from it is suspicious, though not impossible. */
import { altitudesOfPressure, type Bounds, byName, nameParts } from '../../cordex/ranges.js';
import { HOUR } from '../../time/calendar.js';

const namesIn = (list: string): ReadonlySet<string> => new Set(list.split(' '));

const RAIN = namesIn('pr prc prl prsh prsn prhmax');

/** A little beyond the extremes that are measured, or that models reach in cells of a few km. */
const USUAL = byName<Bounds>([
  ['tas', [170, 335]],
  ['ts tsl', [165, 365]],
  ['ta', [160, 345]],
  ['ps', [29_000, 110_000]],
  ['psl', [85_000, 112_000]],
  ['huss hus', [-1e-4, 0.05]],
  ['hurs hur', [0, 150]],
  ['uas vas', [-100, 100]],
  ['sfcWind', [0, 100]],
  ['ua va', [-170, 170]],
  ['ws wsgs', [0, 170]],
  ['wa', [-50, 90]],
  ['tauu tauv', [-60, 60]],
  ['evspsbl', [-4e-4, 1.5e-3]],
  ['evspsblpot', [-2e-3, 5e-3]],
  ['hfls', [-1000, 3500]],
  ['hfss', [-1500, 2500]],
  ['rsds rsdscs rsdsdir rsus rsuscs rsdt rsut rsutcs', [-1, 1450]],
  ['rlds rldscs', [30, 620]],
  ['rlut rlutcs', [50, 480]],
  ['rlus rluscs', [45, 950]],
  ['clt cll clm clh snc siconca sftlf sftgif sftlaf sfturf', [-0.01, 100.01]],
  ['prw', [0, 130]],
  ['cape', [-0.01, 12_000]],
  ['zmla', [0, 12_000]],
]);

/** For a record of this many seconds. The heaviest rain grows about as the root of its duration. */
export function usualRange(name: string, seconds: number): Bounds | undefined {
  const { base, pressure } = nameParts(name);
  if (base === 'zg' && pressure) return altitudesOfPressure(pressure, [85_000, 112_000], [190, 315]);
  if (!RAIN.has(base)) return USUAL.get(base);
  const hours = name.endsWith('max') || seconds === 0 ? 1 : seconds / HOUR;
  return [-0.02 / (hours * HOUR), (600 * Math.sqrt(hours)) / (hours * HOUR)];
}

/** The mean over a domain and at least a year. A wrong sign or factor leaves these, though no single value need. */
const CLIMATE = byName<Bounds>([
  ['tas', [205, 312]],
  ['ts tasmax tasmin', [200, 325]],
  ['pr', [5e-8, 5e-4]],
  ['prc prsn mrro mrros snm', [-2e-5, 4e-4]],
  ['prhmax', [2e-7, 4e-3]],
  ['evspsbl', [-2e-6, 1.5e-4]],
  ['evspsblpot', [-2e-6, 5e-4]],
  ['hfls', [-5, 380]],
  ['hfss', [-70, 250]],
  ['rsds', [40, 350]],
  ['rsdscs', [60, 400]],
  ['rsdsdir', [5, 330]],
  ['rsus rsuscs', [2, 220]],
  ['rsdt', [150, 440]],
  ['rsut rsutcs', [15, 260]],
  ['rlds rldscs', [60, 480]],
  ['rlus rluscs', [90, 620]],
  ['rlut rlutcs', [100, 350]],
  ['sund', [1200, 50_000]],
  ['psl', [97_000, 104_000]],
  ['sfcWind', [0.5, 25]],
  ['sfcWindmax wsgsmax', [1, 50]],
  ['huss', [2e-5, 0.025]],
  ['hurs', [5, 110]],
  ['prw', [0.2, 75]],
  ['clwvi', [5e-4, 2]],
  ['clivi', [1e-4, 1.5]],
  ['zmla', [15, 3000]],
  ['cape', [-1, 5000]],
  ['od550aer', [0.002, 2]],
]);

/** The least such mean away from the ice sheets, even in a desert or on a high plateau. */
const LEAST_IF_MILD: ReadonlyMap<string, number> = new Map(
  Object.entries({ prw: 1.8, huss: 8e-4, evspsbl: 3e-8, hfls: 0.1, evspsblpot: 1e-6, clwvi: 2e-3 }),
);

/** The mean over a domain at any time. */
const ANY_WEATHER = byName<Bounds>([
  ['prw', [0.08, 100]],
  ['huss', [1e-7, 0.04]],
  ['clwvi clivi', [-0.01, 20]],
  ['mrso', [3, 1e5]],
  ['mrsos', [0.5, 110]],
  ['z0', [1e-5, 8]],
]);

/** `isMild` says that the domain reaches the middle latitudes or the tropics. */
export function usualMean(name: string, hasYear: boolean, isMild: boolean): Bounds | undefined {
  const { base, pressure = 0 } = nameParts(name);
  // The stratosphere holds about 3e-6.
  if (base === 'hus' && hasYear) return pressure >= 50_000 ? [1e-5, 0.025] : [3e-7, 0.025];
  const climate = hasYear ? CLIMATE.get(name) : undefined;
  if (!climate) return ANY_WEATHER.get(name);
  return [(isMild ? LEAST_IF_MILD.get(name) : undefined) ?? climate[0], climate[1]];
}

/** Of those whose mean may be nil: what their largest size reaches in a year, even in the means of months. */
export const LEAST_PEAK: ReadonlyMap<string, number> = byName([
  ['uas vas ua va', 0.2],
  ['tauu tauv', 0.002],
  ['hfss', 1],
]);

/** The weather moves these in every record, and they differ from cell to cell. */
export const RESTLESS: ReadonlySet<string> = namesIn(
  'tas ta tds ps psl huss hus hurs uas vas sfcWind ua va ws wa wsgs zg prw rlds rldscs rlut rlutcs hfls hfss evspsbl tauu tauv zmla',
);

/** These differ from cell to cell too, but may stand still for days, as over a sea of given temperature. */
export const PATTERNED: ReadonlySet<string> = namesIn('ts rlus rluscs');

/** These are zero only at night. */
export const SUNLIT: ReadonlySet<string> = namesIn('rsds rsdscs rsus rsuscs rsdt rsut rsutcs');

/** These may be zero for weeks, but not for a year. Snow, ice and convective rain may be zero for ever. */
export const SEASONAL: ReadonlySet<string> = namesIn(
  'pr prhmax clt cll clm clh clwvi clivi sund rsdsdir mrro mrso mrsos mrsol tsl evspsblpot z0',
);

/** These change within a month wherever they are not zero. */
export const EVOLVING: ReadonlySet<string> = namesIn('pr prc prsn clt rsds ts tsl mrso mrsos mrsol rlus');

/** Like the restless, these never take the same course twice. The sun does, and so may a given sea surface. */
export const UNREPEATABLE: ReadonlySet<string> = namesIn(
  'pr prc prsn prhmax clt cll clm clh clwvi clivi rsds rsdsdir rsus rsut mrro mrros mrso mrsos mrsol tsl snw cape',
);

/** Defined only where there is free convection, fog, or a crossing. */
export const CONDITIONAL: ReadonlySet<string> = namesIn('cin lfcp lfcz li zeroisotherm fogvisblty');

/** The least change in the domain mean that is worth a finding, and the fastest change of climate in ten years. */
export interface Steadiness {
  readonly least: number;
  readonly trend: number;
  /** The two are shares of the mean. */
  readonly isRelative?: boolean;
  /** The soil remembers a drought for years, so a few years cannot tell one from a fault. */
  readonly fewestYears?: number;
}

export const STEADINESS: ReadonlyMap<string, Steadiness> = byName<Steadiness>([
  ['tas ts tsl ta tds', { least: 1, trend: 1.5 }],
  ['ps psl', { least: 200, trend: 100 }],
  ['zg', { least: 30, trend: 40 }],
  ['huss hus prw', { least: 0.1, trend: 0.1, isRelative: true }],
  ['hurs hur clt cll clm clh', { least: 5, trend: 3 }],
  ['sfcWind ws wsgs zmla', { least: 0.12, trend: 0.06, isRelative: true }],
  ['uas vas', { least: 1, trend: 0.5 }],
  ['ua va', { least: 3, trend: 1.5 }],
  ['pr prc prl prhmax', { least: 0.3, trend: 0.15, isRelative: true }],
  ['rlds rldscs', { least: 5, trend: 6 }],
  ['rlus rluscs', { least: 5, trend: 7 }],
  ['rlut rlutcs', { least: 4, trend: 3 }],
  ['rsds rsdscs rsdsdir rsus rsuscs rsut rsutcs', { least: 6, trend: 5 }],
  ['rsdt', { least: 1, trend: 0.5 }],
  ['hfls hfss', { least: 6, trend: 4 }],
  ['evspsbl', { least: 2.4e-6, trend: 1.6e-6 }],
  ['mrso mrsol', { least: 0.1, trend: 0.08, isRelative: true, fewestYears: 8 }],
]);

/** From one record to the next: the least fall and the least rise of the domain mean that can be a jump. */
export function leastJump(name: string, mean: number, seconds: number): Bounds | undefined {
  const { base } = nameParts(name);
  // In mm over a whole domain. A cloudburst fills the stores of water at once, and they empty slowly.
  const cloudburst = 30 * Math.sqrt(seconds / HOUR);
  if (base === 'mrso' || base === 'mrsos') return [5, cloudburst];
  if (base === 'snw') return [20, cloudburst];
  if (base === 'snd') return [0.15, cloudburst / 100];
  // Rain may stop at once.
  if (RAIN.has(base)) return name === 'prhmax' || name !== base ? undefined : [Infinity, cloudburst / seconds];
  const steadiness = STEADINESS.get(base);
  // Sunrise, cloud and the collapse of the boundary layer are abrupt by nature.
  if (!steadiness || (seconds < 24 * HOUR && /^(rs|cl|hf|evspsbl|zmla|wsgs)/.test(base))) return undefined;
  const least = 2 * steadiness.least * (steadiness.isRelative ? Math.abs(mean) : 1);
  return [least, least];
}
