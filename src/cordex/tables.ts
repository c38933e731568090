/** The official CMOR tables, or the vocabulary's own files, as `--tables` names them. */
import { CordexError } from '../errors.js';
import { isObject, type Json } from '../settings/json.js';

export interface Tables {
  /** What CORDEX-CMIP6_CV.json holds under "CV". */
  readonly vocabulary: Json;
  /** By frequency, then by variable. Empty if only the vocabulary was given. */
  readonly entries: Readonly<Record<string, Readonly<Record<string, Json>>>>;
}

/** The files CORDEX-CMIP6_<table>.json of one folder. */
export interface TableFiles {
  has(table: string): boolean;
  read(table: string): Json;
}

const FREQUENCIES = ['1hr', '3hr', '6hr', 'day', 'mon', 'fx'];

// prettier-ignore
const VOCABULARY_FILES = [
  'activity_id', 'domain_id', 'driving_experiment_id', 'driving_source_id', 'fixed', 'frequency', 'institution_id',
  'project_id', 'required_global_attributes', 'source_id', 'source_type',
];

/** Of CORDEX-CMIP6_CV.json, which is called `name` in a message. */
export function vocabularyIn({ CV }: Json, name: string): Json {
  if (isObject(CV)) return CV;
  throw new CordexError('input', `${name} holds no controlled vocabulary ("CV").`);
}

/** The tables derive a model's `source` from its long label, with or without the year. */
function withSource(model: unknown): unknown {
  if (!isObject(model) || typeof model.label_extended !== 'string') return model;
  const { label_extended: label, release_year: year } = model;
  return { source: year ? [`${label} (${year})`, label] : [label], ...model };
}

/** Of the vocabulary's own folder, which has a file for each key. */
export function joinVocabulary(files: TableFiles): Json {
  const vocabulary: Json = Object.assign({}, ...VOCABULARY_FILES.map((name) => files.read(name)));
  const models = Object.entries(isObject(vocabulary.source_id) ? vocabulary.source_id : {});
  return { ...vocabulary, source_id: Object.fromEntries(models.map(([id, model]) => [id, withSource(model)])) };
}

export function entriesIn(files: TableFiles): Tables['entries'] {
  const present = FREQUENCIES.filter((frequency) => files.has(frequency));
  return Object.fromEntries(
    present.map((frequency) => {
      const { variable_entry: entries } = files.read(frequency);
      const objects = Object.entries(isObject(entries) ? entries : {}).filter(([, entry]) => isObject(entry));
      return [frequency, Object.fromEntries(objects) as Record<string, Json>];
    }),
  );
}
