/** The methods and parameters that `--set`, a namelist and the library choose. */
import { CordexError, suggestion } from '../errors.js';
import {
  type ChoiceOption,
  choice,
  list,
  type Numeric,
  optional,
  type OptionRecord,
  real,
  whole,
} from './option-kinds.js';
import { STORM_OPTIONS } from './storm-options.js';
import { LMDZ, SURFACE_OPTIONS } from './surface-options.js';

export type { OptionRecord };

const steps = (first: number, step: number, count: number): number[] =>
  Array.from({ length: count }, (_, n) => Number((first + n * step).toFixed(2)));

export const OPTIONS = {
  underground: choice(['missing', 'extrapolate'], 'Pressure levels below the ground'),
  wind_profile: choice(['power', 'log', 'similarity', 'linear'], 'Wind at a height'),
  z100m_wind: real(100, [10, 20_000], "The height that CDXWRF's names wsz100, uz100 and vz100 stand for, m"),
  z50m: real(50, [10, 20_000], "The height that CDXWRF's names wsz50, uz50, vz50, taz50 and qvz50 stand for, m"),
  scalar_profile: choice(['linear', 'similarity'], 'Temperature and humidity at a height'),
  levels: list(
    [1000, 925, 850, 700, 600, 500, 400, 300, 250, 200, 150, 100],
    [0.01, 1200],
    'Mass-conserving levels, hPa',
  ),
  psl: choice(['ecmwf', 'shuell', 'ptarget'], 'Sea-level pressure'),
  psmooth: whole(5, [0, 20], 'Smoothing passes of psl=ptarget'),
  ptarget: real(70_000, [10_000, 100_000], 'Target pressure of psl=ptarget, Pa'),
  ...STORM_OPTIONS,
  zmlagen: choice(['richardson', 'theta'], 'Generic boundary-layer height'),
  zmlagen_dqv: real(0.1, [0, 1], 'Relative change of humidity that ends the mixed layer, for zmlagen=theta'),
  zmlagen_dtheta: real(1.5, [0, 50], 'Rise of potential temperature that ends the boundary layer, K'),
  gust: optional(
    ['brasseur', 'precipitation', 'friction'],
    'Gusts. Default: brasseur, or friction where the run has no TKE',
  ),
  visibility: choice(['framl', 'framl-5', 'framl-95', 'kunkel', 'ruc'], 'Visibility and fog'),
  fog_humidity: choice(['level', 'surface'], 'Humidity for visibility: the lowest level, or 2 m'),
  tds: choice(
    ['vapour-pressure', 'mixing-ratio'],
    "The dew point at 2 m: of the vapour pressure, or CDXWRF's of the ratio of mixing ratios",
  ),
  clivi: choice(
    ['ice-snow', 'all-frozen'],
    "The ice water path: the frozen part of clwvi, or CDXWRF's with graupel and hail",
  ),
  prc: choice(['all', 'deep'], "Convective precipitation: with that of shallow cumulus, or CDXWRF's without"),
  sund: choice(['beam', 'global'], "Sunshine: by the direct beam, or CDXWRF's by all the sunlight"),
  cover: choice(['dominant', 'fraction'], 'Land, glacier, lake and urban cover: 0 or 100 %, or shares from LANDUSEF'),
  potevap: optional(['penman', 'milly', 'bulk'], 'Potential evaporation. Default: penman, and milly for evspsblpotgen'),
  ...SURFACE_OPTIONS,
  tas_bins_high: list([173.15, ...steps(268.15, 1, 36)], [100, 400], 'Temperature edges of tashurstreshighres, K'),
  hurs_bins_high: list(steps(0, 5, 24), [0, 200], 'Humidity edges of tashurstreshighres, %'),
  tas_bins_low: list([173.15, ...steps(233.15, 5, 19)], [100, 400], 'Temperature edges of tashurstreslowres, K'),
  hurs_bins_low: list(steps(0, 5, 24), [0, 200], 'Humidity edges of tashurstreslowres, %'),
};

export type OptionName = keyof typeof OPTIONS;
type ValueOf<O> = O extends ChoiceOption<infer T> ? T : O extends Numeric<'list'> ? readonly number[] : number;

/** Methods and parameters, under the keys of `--set`. */
export type Settings = { readonly [K in OptionName]?: ValueOf<(typeof OPTIONS)[K]> };
export type ResolvedSettings = {
  readonly [K in OptionName]: ValueOf<(typeof OPTIONS)[K]> | (typeof OPTIONS)[K]['default'];
};

const MOST_IN_LIST = 100;

function recordOf(key: string): OptionRecord {
  if (Object.hasOwn(OPTIONS, key)) return OPTIONS[key as OptionName];
  throw new CordexError('usage', `Unknown option "${key}".${suggestion(key, Object.keys(OPTIONS))}`);
}

/** What an option takes, in words. */
export function allowedValues(record: OptionRecord): string {
  if (record.kind === 'choice') return record.choices.join(', ');
  const what = { number: 'a number', integer: 'a whole number', list: `up to ${MOST_IN_LIST} different numbers` };
  return `${what[record.kind]} from ${record.min} to ${record.max}`;
}

export function checkOption(key: string, value: unknown): void {
  const record = recordOf(key);
  const inRange = (x: unknown): boolean =>
    record.kind !== 'choice' && typeof x === 'number' && x >= record.min && x <= record.max;
  const isList = Array.isArray(value) && new Set(value).size === value.length && value.length <= MOST_IN_LIST;
  const valid = {
    choice: record.kind === 'choice' && record.choices.includes(value as string),
    number: inRange(value),
    integer: inRange(value) && Number.isInteger(value),
    list: isList && value.length > 0 && value.every(inRange),
  };
  if (!valid[record.kind])
    throw new CordexError('usage', `${key} cannot be "${value}". It takes: ${allowedValues(record)}.`);
}

export function resolveSettings(settings: Settings): ResolvedSettings {
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  for (const [key, value] of given) checkOption(key, value);
  const defaults = Object.entries(OPTIONS).map(([key, record]) => [key, record.default]);
  const resolved = Object.fromEntries([...defaults, ...given]) as ResolvedSettings;
  if ((resolved.exchange_stable ?? resolved.exchange_unstable) && !LMDZ.some((name) => name === resolved.exchange)) {
    throw new CordexError('usage', `exchange=${resolved.exchange} does not take exchange_stable or exchange_unstable.`);
  }
  return resolved;
}

/** Reads `KEY=VALUE` pairs, as `--set` takes them. A list is separated by commas. */
export function parseSettings(pairs: readonly string[]): Settings {
  const entries = pairs.map((pair) => {
    const match = /^([^=]+)=(.*)$/s.exec(pair);
    if (!match) throw new CordexError('usage', `"${pair}" is not KEY=VALUE.`);
    const [key, text] = [match[1].trim(), match[2].trim()];
    const { kind } = recordOf(key);
    const toNumber = (word: string): number | string =>
      word.trim() && !Number.isNaN(Number(word)) ? Number(word) : word;
    const value =
      kind === 'choice' ? text.toLowerCase() : kind === 'list' ? text.split(',').map(toNumber) : toNumber(text);
    checkOption(key, value);
    return [key, value];
  });
  return Object.fromEntries(entries);
}
