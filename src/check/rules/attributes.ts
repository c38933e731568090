/** A file's attributes, against the tables and the archive's rules. */
import { checkMetadata, recommendedAttributes } from '../../cordex/metadata.js';
import { isInTables, variantProblem } from '../../cordex/publication.js';
import type { Tables } from '../../cordex/tables.js';
import { findQuantity } from '../../diagnostics/registry.js';
import { messageOf } from '../../errors.js';
import { readValues, textAttribute } from '../../netcdf/dataset.js';
import type { Frequency } from '../../time/periods.js';
import type { Header } from '../archive/header.js';
import { error, type Fault, note, warning } from '../findings.js';
import { quoted } from '../words.js';
import { type Expected, expectedOf, sameUnits, tableEntry } from './expected.js';

// prettier-ignore
const REQUIRED = [
  'activity_id', 'contact', 'Conventions', 'creation_date', 'domain_id', 'domain', 'driving_experiment_id',
  'driving_experiment', 'driving_institution_id', 'driving_source_id', 'driving_variant_label', 'frequency', 'grid',
  'institution', 'institution_id', 'license', 'mip_era', 'product', 'project_id', 'source', 'source_id', 'source_type',
  'tracking_id', 'variable_id', 'version_realization',
];

const FORMS: readonly (readonly [key: string, form: RegExp, example: string])[] = [
  ['tracking_id', /^hdl:21\.14103\/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i, 'hdl:21.14103/ and a UUID'],
  ['creation_date', /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/, 'a time like 2025-01-31T12:00:00Z'],
  ['project_id', /^CORDEX-CMIP6$/, 'CORDEX-CMIP6'],
];

/** The identifiers are held to what `run` asks of `--metadata`. */
function identifierProblems(given: Readonly<Record<string, unknown>>, tables?: Tables): string[] {
  try {
    checkMetadata(given, '', tables && { CV: tables.vocabulary });
    return [];
  } catch (failure) {
    const problems = messageOf(failure).split('\n  ').slice(1);
    return problems.filter((problem) => !problem.endsWith(' is missing'));
  }
}

/** What the form of an attribute does not show. */
function valueProblems(textOf: (key: string) => string, tables?: Tables): string[] {
  const problems: string[] = [];
  const allowed = [tables?.vocabulary.Conventions ?? 'CF-1.11'].flat().map(String);
  const conventions = textOf('Conventions');
  if (conventions !== '' && !conventions.split(/[\s,]+/).some((word) => allowed.includes(word)))
    problems.push(`Conventions is ${quoted(conventions)}, but must be ${allowed.join(' or ')}`);
  const variant = variantProblem(textOf('driving_experiment_id'), textOf('driving_variant_label'));
  if (variant) problems.push(variant);
  const driver = tables && recommendedAttributes({ driving_source_id: textOf('driving_source_id') }, tables.vocabulary);
  const official = String(driver?.driving_source ?? '').trim();
  if (official !== '' && ![official, ''].includes(textOf('driving_source')))
    problems.push(`driving_source must be the vocabulary's ${quoted(official)}`);
  return problems;
}

export function globalFaults({ file }: Header, tables?: Tables): Fault[] {
  const listed = tables?.vocabulary.required_global_attributes;
  const required = Array.isArray(listed) ? listed.map(String) : REQUIRED;
  const textOf = (key: string): string => String(file.attributes[key] ?? '').trim();
  const absent = required.filter((key) => textOf(key) === '');
  const given = Object.fromEntries(required.map((key) => [key, textOf(key)]));
  const problems = [...identifierProblems(given, tables), ...valueProblems(textOf, tables)];
  const messages = [
    ...(absent.length > 0 ? [`Required global attributes are absent: ${absent.join(', ')}.`] : []),
    ...FORMS.filter(([key, form]) => textOf(key) !== '' && !form.test(textOf(key))).map(
      ([key, , example]) => `The global attribute ${key} must be ${example}.`,
    ),
    ...problems.map((problem) => `The global attribute ${problem.slice(0, 400).replace(/(?<![.?])$/, '.')}`),
  ];
  return messages.map((message) => error('attribute', message));
}

async function levelFault(
  { file, field, project }: Header,
  name: 'height' | 'plev',
  expected: Expected,
): Promise<Fault[]> {
  const wanted = expected[name];
  if (wanted === undefined) return [];
  const coordinate = await file.variable(name);
  if (!coordinate || coordinate.type === 'text' || coordinate.shape.some((size) => size !== 1)) {
    return [(project === 'CORDEX-CMIP6' ? error : warning)('attribute', `The scalar coordinate ${name} is absent.`)];
  }
  const [value] = await readValues(file, coordinate);
  // Models take the screen from 1.5 to 2 m, and the tables allow that.
  const isRight = wanted === 2 && name === 'height' ? value >= 1 && value <= 10 : Math.abs(value / wanted - 1) < 1e-4;
  return isRight ? [] : [error('attribute', `The coordinate ${name} is ${value}, but ${field.name} is at ${wanted}.`)];
}

/** The part of `cell_methods` that says which statistic the values are. */
const timeMethods = (methods: string): string => /time:.*/.exec(methods.replace(/ *\(.*?\)/g, ''))?.[0] ?? '';

function attributeFault({ field, project }: Header, key: string, wanted: string | undefined): Fault[] {
  const found = textAttribute(field.attributes, key);
  if (wanted === undefined || found?.replace(/\s+/g, ' ') === wanted.replace(/\s+/g, ' ')) return [];
  const isRespelled = key === 'units' && found !== undefined && sameUnits(found, wanted);
  // CORDEX-CMIP5 had tables of its own, with the same units.
  if (project === 'CORDEX-CMIP5' && (key !== 'units' || isRespelled)) return [];
  const isHarmless =
    key === 'long_name' ||
    (isRespelled && !project) ||
    (key === 'cell_methods' && timeMethods(found ?? '') === timeMethods(wanted));
  const state = found === undefined ? 'absent' : quoted(found);
  return [
    (isHarmless ? warning : error)('attribute', `The attribute ${key} is ${state}, and should be ${quoted(wanted)}.`),
  ];
}

export async function fieldFaults(header: Header, tables?: Tables): Promise<Fault[]> {
  const { field, frequency } = header;
  const expected = expectedOf(field.name, frequency, tables);
  if (!expected)
    return [note('skipped', 'The name is unknown, so its attributes were not checked. --tables may know it.')];
  return [
    ...Object.entries(expected.attributes).flatMap(([key, wanted]) => attributeFault(header, key, wanted)),
    ...(await levelFault(header, 'height', expected)),
    ...(await levelFault(header, 'plev', expected)),
  ];
}

export function tableFaults({ field, frequency }: Header, tables?: Tables): Fault[] {
  if (!['1hr', '3hr', '6hr', 'day', 'mon', 'fx'].includes(frequency)) {
    return [error('name', `CORDEX has no table for the frequency ${frequency}, so ESGF would refuse these files.`)];
  }
  const { name } = field;
  // Without the tables, only the variables that we compute can be looked up.
  const isListed = tables?.entries[frequency]
    ? tableEntry(name, frequency, tables) !== undefined
    : !findQuantity(name) || isInTables({ name, frequency: frequency as Frequency });
  if (isListed) return [];
  return [error('name', 'The table of this frequency lacks the variable, so ESGF would refuse these files.')];
}
