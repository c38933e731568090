/** The settings that a WRF namelist.input holds for CDXWRF. */
import { CordexError, messageOf, suggestion } from '../errors.js';
import { FREEZING } from '../physics/constants.js';
import { type Assignment, byKey, fortranNumber, parseGroups, unquoted } from '../settings/namelist.js';
import { checkOption, type OptionName, OPTIONS, type Settings } from '../settings/options.js';
import { decodeUserText } from '../settings/text.js';

type Switch = readonly [option: OptionName, methods: Readonly<Record<number, string | undefined>>];

const fromOne = (option: OptionName, ...methods: string[]): Switch => [
  option,
  Object.fromEntries(methods.map((method, n) => [n + 1, method])),
];

/** Keys that number their methods: CDXWRF's, and then LMDZ's for the surface layer (Fita 2024, B.2.1). */
const METHODS: Readonly<Record<string, Switch>> = {
  psl_diag: fromOne('psl', 'shuell', 'ptarget', 'ecmwf'),
  wsgs_diag: fromOne('gust', 'brasseur', 'precipitation'),
  wsz100_diag: fromOne('wind_profile', 'power', 'log', 'similarity'),
  zmlagen_diag: fromOne('zmlagen', 'theta', 'richardson'),
  potevap_diag: fromOne('potevap', 'bulk', 'milly'),
  potevp_diag: fromOne('potevap', 'bulk', 'milly'),
  fogvisibility_diag: fromOne('visibility', 'kunkel', 'ruc', 'framl'),
  visibility_diag: fromOne('visibility', 'kunkel', 'ruc', 'framl'),
  fogvars: fromOne('fog_humidity', 'level', 'surface'),
  choix_bulk: ['sea_exchange', { 0: 'same', 2: 'large-yeager', 3: 'smith', 4: 'ecume', 5: 'coare' }],
  iflag_corr_sta: fromOne('exchange_stable', 'louis79', 'louis82', 'li', 'king', 'monin-obukhov', 'atke'),
  iflag_corr_insta: ['exchange_unstable', { 1: 'louis79', 2: 'louis82', 3: 'li', 6: 'atke' }],
  iflag_gusts: ['sea_convection', { 0: 'miller', 1: 'same' }],
};
const BINS: Readonly<Record<string, OptionName>> = {
  htasrng: 'tas_bins_high',
  hhursrng: 'hurs_bins_high',
  ltasrng: 'tas_bins_low',
  lhursrng: 'hurs_bins_low',
};
/** These switch CDXWRF's output on, which `--vars` does here. */
const SWITCHES: readonly string[] = ['output_cordex', 'output_wb', 'convxtrm_diag'];
/** The manual's spelling of an option. */
const SPELLINGS: Readonly<Record<string, OptionName>> = { z100_wind: 'z100m_wind' };
const KNOWN = [
  ...[METHODS, BINS, SPELLINGS, OPTIONS].flatMap(Object.keys),
  ...SWITCHES,
  ...Object.keys(BINS).map((key) => `n${key}`),
];

/** WRF stops at a key that it does not know, but steps over a group. So our own keys have a group, which comes last. */
const OWN_GROUPS = ['cordex', 'cdxwrf', 'wrf_cordex'];

/** Where CDXWRF's defaults differ from ours. */
const CDXWRF_DEFAULTS: Settings = { cape: 'afwa', scalar_profile: 'similarity' };

export interface NamelistSettings {
  readonly settings: Settings;
  readonly warnings: readonly string[];
}

/**
 * Reads `&cordex` (or `&cdxwrf`), `&wrf_cordex` and the pressure levels of `&diags`. Any option may be set under its own
 * name. Of one value a domain, `domain` picks.
 */
export function namelistSettings(
  content: string | Uint8Array,
  { name = 'namelist', domain = 1 }: { readonly name?: string; readonly domain?: number } = {},
): NamelistSettings {
  const groups = parseGroups(decodeUserText(content, name), name, [...OWN_GROUPS, 'diags']);
  const has = (wanted: string): boolean => groups.some((group) => group.name === wanted);
  const assignmentsOf = (wanted: string): Assignment[] =>
    groups.flatMap((group) => (group.name === wanted ? group.assignments : []));
  const own = byKey(OWN_GROUPS.flatMap(assignmentsOf));
  const present = has('cordex') || has('cdxwrf');
  const settings: Record<string, unknown> = present ? { ...CDXWRF_DEFAULTS } : {};
  const found = present || has('wrf_cordex');
  const warnings = found ? [] : [`${name} has no &cordex section, so the methods keep their defaults.`];

  const fail = ({ line }: Assignment, problem: string): never => {
    throw new CordexError('input', `${name}, line ${line}: ${problem}`);
  };
  const toNumber = (entry: Assignment, word: string | undefined): number =>
    fortranNumber(word ?? '') ?? fail(entry, `${entry.key} needs a number, not "${word?.slice(0, 40) ?? ''}"`);
  const ofDomain = (entry: Assignment): string | undefined => entry.values[domain - 1] ?? entry.values[0];
  const scalar = (entry: Assignment): number => toNumber(entry, ofDomain(entry));
  /** `count` may say how many of the values are in use, plus `extra`. */
  const numbers = (entry: Assignment, count?: Assignment, extra: number = 0): number[] => {
    const length = count?.values.length ? toNumber(count, count.values[0]) - extra : entry.values.length;
    if (length < 0 || !Number.isInteger(length)) fail(count!, `${count!.key} cannot be ${length + extra}`);
    if (length > entry.values.length) {
      warnings.push(
        `${name}, line ${count!.line}: ${count!.key} is ${length + extra}, but ${entry.key} has only ${entry.values.length} values.`,
      );
    }
    return Array.from(entry.values.slice(0, length), (word) => toNumber(entry, word));
  };
  const set = (entry: Assignment, option: string, value: unknown): void => {
    try {
      checkOption(option, value);
    } catch (error) {
      fail(entry, (option === entry.key ? '' : `${entry.key}: `) + messageOf(error));
    }
    settings[option] = value;
  };

  /** The value of a key that is an option's own name. */
  const optionValue = (entry: Assignment): unknown => {
    const { kind } = OPTIONS[entry.key as OptionName];
    if (kind === 'choice') return unquoted(ofDomain(entry) ?? '').toLowerCase();
    return kind === 'list' ? numbers(entry) : scalar(entry);
  };

  for (const entry of own.values()) {
    const { key, line } = entry;
    if (!KNOWN.includes(key)) {
      warnings.push(`${name}, line ${line}: unknown key "${key}" is ignored.${suggestion(key, KNOWN)}`);
    } else if (entry.values.length === 0) {
      continue;
    } else if (key in METHODS) {
      const [option, methods] = METHODS[key];
      const listed = Object.entries(methods)
        .map(([number, method]) => `${number} (${method})`)
        .join(', ');
      set(
        entry,
        option,
        methods[scalar(entry)] ?? fail(entry, `${key} cannot be ${scalar(entry)}. It takes: ${listed}.`),
      );
    } else if (key in BINS) {
      // CDXWRF's humidities are fractions. Its papers give temperatures in both Celsius and kelvin.
      // It counts the open bin above the last edge too.
      const edges = numbers(entry, own.get(`n${key}`), 1);
      const offset = edges.every((edge) => edge < 100) ? FREEZING : 0;
      set(
        entry,
        BINS[key],
        edges.map((edge) => Number((key.includes('hurs') ? 100 * edge : edge + offset).toFixed(6))),
      );
    } else if (key in OPTIONS) {
      set(entry, key, optionValue(entry));
      const takesDecimals =
        OPTIONS[key as OptionName].kind === 'number' && !['ptarget', 'z100m_wind', 'z50m'].includes(key);
      if (takesDecimals && /^\d+,\d+$/.test(entry.values.join())) {
        warnings.push(
          `${name}, line ${line}: ${key} is read as ${scalar(entry)}, with one value a domain. A decimal takes a point.`,
        );
      }
    } else if (SWITCHES.includes(key) && ![0, 1].includes(scalar(entry))) {
      fail(entry, `${key} cannot be ${scalar(entry)}. It takes: 0, 1.`);
    } else if (key in SPELLINGS) {
      set(entry, SPELLINGS[key], scalar(entry));
    }
  }

  const diags = byKey(assignmentsOf('diags'));
  const levels = diags.get('press_levels');
  const pascals = levels ? numbers(levels, diags.get('num_press_levels')).filter((level) => level !== 0) : [];
  if (levels && pascals.length > 0 && !('levels' in settings))
    set(
      levels,
      'levels',
      pascals.map((level) => level / 100),
    );
  return { settings: settings as Settings, warnings };
}
