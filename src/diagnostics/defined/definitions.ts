/** The user's own variables, as `--define` gives them: sums of WRF's fields. */
import { CordexError, suggestion } from '../../errors.js';
import { findQuantity } from '../registry.js';
import type { Definition, Definitions } from './definition.js';
import { isObject } from '../../settings/json.js';

/** Names go into paths and NetCDF headers. */
const NAME = /^[A-Za-z]\w{0,63}$/;
const RESERVED =
  /^(core|tier[12]|all|time|lon|lat|r(lon|lat)|[xy]|crs|height|plev|lev|layer|depth|type|place|strlen|bnds|\w+_bnds|vertices\w*)$/;
const MOST_FIELDS = 100;

const isText = (value: unknown): boolean =>
  typeof value === 'string' && value.trim() !== '' && value.length <= 1000 && !/\p{Cc}/u.test(value);
const isFlag = (value: unknown): boolean => typeof value === 'boolean';

/** What each key takes: a test, and the same in words. */
const KEYS: Readonly<Record<keyof Definition, readonly [(value: unknown) => boolean, string]>> = {
  units: [isText, 'text, such as "W m-2", or "1" for none'],
  long_name: [isText, 'text'],
  fields: [
    (value) => isObject(value) && Object.keys(value).length > 0 && Object.keys(value).length <= MOST_FIELDS,
    'WRF fields with their factors, such as { "GRDFLX": -1 }',
  ],
  offset: [Number.isFinite, 'a number'],
  standard_name: [
    (value) => typeof value === 'string' && /^[a-zA-Z]\w*$/.test(value),
    "one of CF's standard names, such as air_temperature",
  ],
  positive: [(value) => value === 'up' || value === 'down', '"up" or "down"'],
  accumulated: [isFlag, 'true or false'],
  land_only: [isFlag, 'true or false'],
};
const REQUIRED = ['units', 'long_name', 'fields'] as const;

const quoted = (value: unknown): string => (JSON.stringify(value) ?? String(value)).slice(0, 80);

function problemsOf(name: string, given: unknown): string[] {
  if (!NAME.test(name))
    return [`${quoted(name)} cannot be a name: it takes letters, digits and _, and starts with a letter`];
  if (RESERVED.test(name) || findQuantity(name)) return [`${name} is taken: choose another name`];
  if (!isObject(given)) return [`${name} must be an object with ${REQUIRED.join(', ')}`];
  const problems = REQUIRED.filter((key) => given[key] === undefined).map(
    (key) => `${name}.${key} is missing: it takes ${KEYS[key][1]}`,
  );
  for (const [key, value] of Object.entries(given)) {
    const known = Object.hasOwn(KEYS, key) ? KEYS[key as keyof Definition] : undefined;
    if (!known)
      problems.push(
        `${name}.${key.slice(0, 64)} is unknown.${suggestion(key, Object.keys(KEYS)) || ` The keys are ${Object.keys(KEYS).join(', ')}`}`,
      );
    else if (value !== undefined && !known[0](value))
      problems.push(`${name}.${key} cannot be ${quoted(value)}: it takes ${known[1]}`);
  }
  for (const [field, factor] of Object.entries(isObject(given.fields) ? given.fields : {})) {
    if (!NAME.test(field)) problems.push(`${name}.fields has ${quoted(field)}, which is not the name of a WRF field`);
    else if (!Number.isFinite(factor))
      problems.push(`${name}.fields.${field} cannot be ${quoted(factor)}: it takes a number`);
  }
  return problems;
}

/** Throws with every mistake, each by its key. `source` names the file. */
export function checkDefinitions(given: unknown, source: string): Definitions {
  if (!isObject(given)) throw new CordexError('usage', `${source} must be an object with a key for each variable.`);
  // Keys that start so are remarks, as in CMOR's files.
  const entries = Object.entries(given).filter(([name]) => !/^[_#]/.test(name));
  const problems = entries.flatMap(([name, definition]) => problemsOf(name, definition));
  if (problems.length > 0) throw new CordexError('usage', `${source}:\n  ${problems.join('\n  ')}`);
  return structuredClone(Object.fromEntries(entries)) as Definitions;
}

export const fieldsOf = (definitions: Definitions = {}): string[] => [
  ...new Set(Object.values(definitions).flatMap(({ fields }) => Object.keys(fields))),
];
