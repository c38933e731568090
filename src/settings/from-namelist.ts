/** The settings that a WRF namelist.input holds for CDXWRF. */
import { CordexError, messageOf, suggestion } from '../errors.js';
import { FREEZING } from '../physics/constants.js';
import { type Assignment, parseNamelist } from './namelist.js';
import { checkOption, type OptionName, type Settings } from './options.js';
import { decodeUserText } from './text.js';

/** Keys that number their methods from 1. */
const METHODS: Readonly<Record<string, readonly [OptionName, ...string[]]>> = {
  psl_diag: ['psl', 'shuell', 'ptarget', 'ecmwf'],
  wsgs_diag: ['gust', 'brasseur', 'precipitation'],
  wsz100_diag: ['wind_profile', 'power', 'log', 'similarity'],
  zmlagen_diag: ['zmlagen', 'theta', 'richardson'],
  potevap_diag: ['potevap', 'bulk', 'milly'],
  potevp_diag: ['potevap', 'bulk', 'milly'],
  fogvisibility_diag: ['visibility', 'kunkel', 'ruc', 'framl'],
  visibility_diag: ['visibility', 'kunkel', 'ruc', 'framl'],
  fogvars: ['fog_humidity', 'level', 'surface'],
};
const NUMBERS: readonly string[] = ['psmooth', 'ptarget', 'zmlagen_dqv', 'zmlagen_dtheta'];
const BINS: Readonly<Record<string, OptionName>> = {
  htasrng: 'tas_bins_high',
  hhursrng: 'hurs_bins_high',
  ltasrng: 'tas_bins_low',
  lhursrng: 'hurs_bins_low',
};
/** These switch CDXWRF's output on, which `--vars` does here. */
const SWITCHES: readonly string[] = ['output_cordex', 'output_wb', 'convxtrm_diag'];
const HEIGHTS: Readonly<Record<string, number>> = { z100m_wind: 100, z100_wind: 100, z50m: 50 };
const KNOWN = [
  ...[METHODS, BINS, HEIGHTS].flatMap(Object.keys),
  ...NUMBERS,
  ...SWITCHES,
  ...Object.keys(BINS).map((key) => `n${key}`),
];

/** Where CDXWRF's defaults differ from ours. */
const CDXWRF_DEFAULTS: Settings = { cape: 'afwa', scalar_profile: 'similarity' };

export interface NamelistSettings {
  readonly settings: Settings;
  readonly warnings: readonly string[];
}

/** Joins the assignments to each key, such as `a(1) = 5, a(2) = 6`. */
function byKey(assignments: readonly Assignment[]): Map<string, Assignment> {
  const merged = new Map<string, Assignment>();
  for (const { key, line, values } of assignments) {
    const joined = [...(merged.get(key)?.values ?? [])];
    values.forEach((value, n) => value === undefined || (joined[n] = value));
    merged.set(key, { key, line, values: joined });
  }
  return merged;
}

/** Reads `&cordex` (or `&cdxwrf`) and the pressure levels of `&diags`. Of one value a domain, `domain` picks. */
export function namelistSettings(
  content: string | Uint8Array,
  { name = 'namelist', domain = 1 }: { readonly name?: string; readonly domain?: number } = {},
): NamelistSettings {
  const text = decodeUserText(content, name);
  if (!/^[^\S\n]*[&$]\w/m.test(text)) throw new CordexError('input', `${name}: not a namelist: it has no &group`);
  const groups = parseNamelist(text, name, ['cordex', 'cdxwrf', 'diags']);
  const own = byKey([...(groups.get('cordex') ?? []), ...(groups.get('cdxwrf') ?? [])]);
  const present = groups.has('cordex') || groups.has('cdxwrf');
  const settings: Record<string, unknown> = present ? { ...CDXWRF_DEFAULTS } : {};
  const warnings = present ? [] : [`${name} has no &cordex section, so the methods keep their defaults.`];

  const fail = ({ line }: Assignment, problem: string): never => {
    throw new CordexError('input', `${name}, line ${line}: ${problem}`);
  };
  const toNumber = (entry: Assignment, word: string | undefined): number =>
    /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(word ?? '')
      ? Number(word!.replace(/d/i, 'e'))
      : fail(entry, `${entry.key} needs a number, not "${word?.slice(0, 40) ?? ''}"`);
  const scalar = (entry: Assignment): number => toNumber(entry, entry.values[domain - 1] ?? entry.values[0]);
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

  for (const entry of own.values()) {
    const { key, line } = entry;
    if (!KNOWN.includes(key)) {
      warnings.push(`${name}, line ${line}: unknown key "${key}" is ignored.${suggestion(key, KNOWN)}`);
    } else if (entry.values.length === 0) {
      continue;
    } else if (key in METHODS) {
      const [option, ...methods] = METHODS[key];
      const listed = methods.map((method, n) => `${n + 1} (${method})`).join(', ');
      set(
        entry,
        option,
        methods[scalar(entry) - 1] ?? fail(entry, `${key} cannot be ${scalar(entry)}. It takes: ${listed}.`),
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
    } else if (NUMBERS.includes(key)) {
      set(entry, key, scalar(entry));
      if (key.startsWith('zmlagen') && /^\d+,\d+$/.test(entry.values.join())) {
        warnings.push(
          `${name}, line ${line}: ${key} is read as ${scalar(entry)}, with one value a domain. A decimal takes a point.`,
        );
      }
    } else if (SWITCHES.includes(key) && ![0, 1].includes(scalar(entry))) {
      fail(entry, `${key} cannot be ${scalar(entry)}. It takes: 0, 1.`);
    } else if (key in HEIGHTS && scalar(entry) !== HEIGHTS[key]) {
      if (!(scalar(entry) > 0)) fail(entry, `${key} cannot be ${scalar(entry)}. It takes a height above the ground.`);
      warnings.push(
        `${name}, line ${line}: ${key} is not used. Ask for a height by name, such as ua${scalar(entry)}m.`,
      );
    }
  }

  const diags = byKey(groups.get('diags') ?? []);
  const levels = diags.get('press_levels');
  const pascals = levels ? numbers(levels, diags.get('num_press_levels')).filter((level) => level !== 0) : [];
  if (levels && pascals.length > 0)
    set(
      levels,
      'levels',
      pascals.map((level) => level / 100),
    );
  return { settings: settings as Settings, warnings };
}
