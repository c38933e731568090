/** What a file is: its field, its frequency, its simulation and its times, whichever program wrote it. */
import { basename, sep } from 'node:path';
import { ELEMENTS } from '../../cordex/metadata.js';
import { LIMITS } from '../../limits.js';
import { type Dataset, textAttribute, type Variable } from '../../netcdf/dataset.js';
import { openDataset } from '../../netcdf/open.js';
import { fileSource } from '../../node/source.js';
import { Profile } from '../../profile.js';
import { DAY } from '../../time/calendar.js';
import type { Period } from '../../time/periods.js';
import { stepOf } from './calendars.js';
import { frequencyOf, isTimeAxis, periodsOf, readTimeAxis, type TimeAxis } from './time-axis.js';

/** The elements of a file's name between its variable and its frequency. */
// prettier-ignore
export const NAME_ELEMENTS: readonly string[] = [
  'domain_id', 'driving_source_id', 'driving_experiment_id', 'driving_variant_label', 'institution_id', 'source_id',
  'version_realization',
];
export const FOLDER_ELEMENTS: readonly string[] = [...ELEMENTS, 'frequency', 'variable_id'];

/** CORDEX-CMIP5's global attribute for each element. Its names have them in this order, but for the institution. */
const CMIP5_ATTRIBUTES: Readonly<Record<string, string>> = {
  domain_id: 'CORDEX_domain',
  driving_source_id: 'driving_model_id',
  driving_experiment_id: 'experiment_id',
  driving_variant_label: 'driving_model_ensemble_member',
  institution_id: 'institute_id',
  source_id: 'model_id',
  version_realization: 'rcm_version_id',
};

/** Whose rules a file claims to follow. Plain output, as `run` writes it without `--metadata`, claims none. */
export type Project = 'CORDEX-CMIP6' | 'CORDEX-CMIP5';

/** The file is one of WRF's own, and not yet an archive's. */
export class RawOutput extends Error {}

export type Elements = Readonly<Record<string, string | undefined>>;

export interface Header {
  readonly path: string;
  readonly file: Dataset;
  readonly project?: Project;
  readonly field: Variable;
  readonly frequency: string;
  /** Absent for a fixed field. */
  readonly axis?: TimeAxis;
  readonly isInstant: boolean;
  readonly periods: readonly Period[];
  /** What the name and the folders say, where they have the archive's form. */
  readonly named?: Elements;
  readonly filed?: Elements;
  /** The words of the name, without its dates. */
  readonly words: readonly string[];
  /** The dates that end the name. */
  readonly dates?: readonly [first: string, last: string];
  /** The folder, such as `v20250131`. */
  readonly version?: string;
}

const paired = (keys: readonly string[], values: readonly string[]): Elements =>
  Object.fromEntries(keys.map((key, n) => [key, values[n]]));

type PathParts = Pick<Header, 'named' | 'filed' | 'words' | 'dates' | 'version'>;

/** A variable outside CORDEX, such as `tas_hm`, may have the separator in its name. */
function parsePath(path: string, variable: string | undefined): PathParts {
  const stem = basename(path).replace(/\.nc4?$/i, '');
  const startsWithIt = variable && stem.startsWith(`${variable}_`);
  const words = startsWithIt ? [variable, ...stem.slice(variable.length + 1).split('_')] : stem.split('_');
  const [, first, last] = /^(\d{4,14})-(\d{4,14})$/.exec(words.at(-1)!) ?? [];
  if (first) words.pop();
  const keys = ['variable_id', ...NAME_ELEMENTS, 'frequency'];
  const folders = path.split(sep).slice(0, -1);
  const version = /^v\d{8}$/.test(folders.at(-1) ?? '') ? folders.pop() : undefined;
  const above = folders.slice(-FOLDER_ELEMENTS.length);
  const isTree = version && above.length === FOLDER_ELEMENTS.length && /^CORDEX/.test(above[0]);
  return {
    words,
    named: words.length === keys.length ? paired(keys, words) : undefined,
    filed: isTree ? paired(FOLDER_ELEMENTS, above) : undefined,
    dates: first ? [first, last] : undefined,
    version,
  };
}

/** By its attributes, or else by the form of its name and its folders. */
function projectOf({ attributes }: Dataset, { words, named, filed }: PathParts): Project | undefined {
  const has = (key: string): boolean => textAttribute(attributes, key) !== undefined;
  if (has('domain_id') || has('driving_source_id') || attributes.project_id === 'CORDEX-CMIP6') return 'CORDEX-CMIP6';
  if (has('CORDEX_domain') || has('rcm_version_id') || cmip5Name(words)) return 'CORDEX-CMIP5';
  return named || filed || textAttribute(attributes, 'project_id')?.startsWith('CORDEX') ? 'CORDEX-CMIP6' : undefined;
}

function cmip5Name(words: readonly string[]): Elements | undefined {
  const keys = ['variable_id', ...NAME_ELEMENTS.filter((key) => key !== 'institution_id'), 'frequency'];
  const elements = paired(keys, words);
  return words.length === keys.length && /^r\d+i\d+p\d+$/.test(elements.driving_variant_label!) ? elements : undefined;
}

function isRawOutput({ names, attributes }: Dataset): boolean {
  const isOfWrf = /\bWRF\b/.test(textAttribute(attributes, 'TITLE') ?? '') || attributes.MAP_PROJ !== undefined;
  return isOfWrf && names.has('Times') && attributes.variable_id === undefined && attributes.project_id === undefined;
}

/** The only variable that describes no other, or else the one that the file names. */
async function findField(file: Dataset, hints: readonly (string | undefined)[]): Promise<Variable> {
  for (const hint of hints) {
    const variable = hint === undefined ? undefined : await file.variable(hint);
    if (variable && variable.type !== 'text' && variable.shape.length >= 2) return variable;
  }
  const all = (await Promise.all([...file.names].map((name) => file.variable(name)))).filter((own) => !!own);
  const helpers = all.flatMap(({ attributes }) =>
    ['bounds', 'coordinates'].flatMap((key) => textAttribute(attributes, key)?.split(/\s+/) ?? []),
  );
  const isHelper = (name: string): boolean =>
    helpers.includes(name) || /^(lon|lat|longitude|latitude)$|bnds|bounds|vertices/.test(name);
  const fields = all.filter(({ name, type, shape }) => type !== 'text' && shape.length >= 2 && !isHelper(name));
  if (fields.length === 1) return fields[0];
  if (fields.length === 0) throw new Error('it holds no field on a grid');
  throw new Error('it holds several fields, and neither its name nor a variable_id says which is meant');
}

async function findTime(file: Dataset, field: Variable): Promise<Variable | undefined> {
  for (const [position, name] of field.dimensions.entries()) {
    const axis = await file.variable(name);
    if (!axis && /^time$/i.test(name)) throw new Error('its time dimension has no values');
    if (!axis || !isTimeAxis(axis)) continue;
    if (position > 0 || field.shape.length < 3) throw new Error('its field does not have the dimensions time, y, x');
    return axis;
  }
  return undefined;
}

const isFrequency = (word: string | undefined): boolean =>
  word !== undefined && (word === 'fx' || word === 'native' || stepOf(word) !== undefined);

/** Throws if the file cannot be read, or is not one field on a grid. */
export async function readHeader(path: string): Promise<Header> {
  const file = await openDataset(fileSource(path, new Profile()));
  const variable = textAttribute(file.attributes, 'variable_id');
  if (isRawOutput(file)) throw new RawOutput();
  const place = parsePath(path, variable);
  const { words } = place;
  const field = await findField(file, [variable, words[0]]);
  const [rows, columns] = field.shape.slice(-2);
  if (file.wholeRecords !== undefined) throw new Error('it is cut, and ends before its last record');
  if (field.shape.includes(0)) throw new Error('it holds no records');
  if (rows * columns > LIMITS.columns) throw new Error(`its grid exceeds the limit of ${LIMITS.columns} cells`);

  const time = await findTime(file, field);
  const axis = time && (await readTimeAxis(file, time));
  const stated = [words.at(-1), textAttribute(file.attributes, 'frequency')].find(isFrequency);
  const frequency = axis ? (stated ?? frequencyOf(axis) ?? 'native') : 'fx';
  const step = stepOf(frequency) ?? 0;
  const methods = textAttribute(field.attributes, 'cell_methods') ?? '';
  const hasWidth = axis?.bounds ? axis.bounds[1] > axis.bounds[0] : step > 0 && axis!.times[0] % step !== 0;
  const isInstant = step < DAY && (/time: point/.test(methods) || !hasWidth);
  const periods = axis ? periodsOf(axis, frequency, isInstant) : [{ start: 0, end: 0 }];
  return { path, file, project: projectOf(file, place), field, frequency, axis, isInstant, periods, ...place };
}

/** An element of the simulation's name. The folder is believed before the name, and that before the attribute. */
export function elementOf({ project, filed, named, words, file }: Header, key: string): string | undefined {
  if (project !== 'CORDEX-CMIP5') return filed?.[key] ?? named?.[key] ?? textAttribute(file.attributes, key);
  return filed?.[key] ?? cmip5Name(words)?.[key] ?? textAttribute(file.attributes, CMIP5_ATTRIBUTES[key] ?? key);
}
