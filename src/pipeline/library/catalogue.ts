/** Every variable and option, whatever the input. */
import { REQUEST, type Tier } from '../../cordex/request.js';
import type { Definitions } from '../../diagnostics/defined/definition.js';
import type { Quantity } from '../../diagnostics/framework/record.js';
import { FAMILIES, findQuantity, SUBJECTS } from '../../diagnostics/registry.js';
import { type OptionName, type OptionRecord, OPTIONS } from '../../settings/options.js';
import type { Frequency } from '../../time/periods.js';
import { ALL_NAMES, quantityNamed } from '../choose/variables.js';

export interface VariableInfo {
  readonly name: string;
  readonly units: string;
  readonly longName: string;
  readonly standardName?: string;
  readonly method: string;
  /** The heading that lists put it under, such as `Storms`. A statistic has that of its variable. */
  readonly subject: string;
  /** The smallest set that holds it, and the frequencies that CORDEX requests. */
  readonly set: Tier | 'all';
  readonly frequencies: readonly Frequency[];
}

export type OptionInfo = OptionRecord & { readonly name: OptionName };

export interface Catalogue {
  /** The set `all`. */
  readonly variables: readonly VariableInfo[];
  /** Further names, such as `ta<hPa>`. */
  readonly patterns: readonly { readonly pattern: string; readonly example: VariableInfo }[];
  readonly options: readonly OptionInfo[];
  /** The subjects of the variables, in the order of a list. */
  readonly subjects: readonly string[];
}

const OWN = 'Your own variables';
const ON_PRESSURE_LEVELS = 'On pressure levels';
const AT_HEIGHTS = 'At heights above the ground';
const OTHER = 'Other';

const SUBJECT_BY_NAME = new Map(
  Object.entries(SUBJECTS).flatMap(([subject, groups]) => groups.flat().map(({ name }) => [name, subject] as const)),
);

function subjectOf({ name, pressure, height }: Quantity): string {
  if (!findQuantity(name)) return OWN;
  const stem = name.replace(/(atmax|min|max|mean)$/, '');
  const listed = SUBJECT_BY_NAME.get(name) ?? SUBJECT_BY_NAME.get(stem);
  if (listed) return listed;
  if (pressure !== undefined) return ON_PRESSURE_LEVELS;
  return height === undefined ? OTHER : AT_HEIGHTS;
}

/** Throws for an unknown name, and suggests the nearest. */
export const describeVariable = (name: string): VariableInfo => describeWith({}, name);

export function describeWith(definitions: Definitions, name: string): VariableInfo {
  const quantity = quantityNamed(name, definitions);
  const { units, longName, standardName, method } = quantity;
  const { tier = 'all', frequencies = [] } = REQUEST.get(name) ?? {};
  return { name, units, longName, standardName, method, subject: subjectOf(quantity), set: tier, frequencies };
}

export const catalogue = (): Catalogue => catalogueWith({});

export function catalogueWith(definitions: Definitions): Catalogue {
  const statistics = [
    ...['min', 'max', 'mean'].map((how) => ({ pattern: `<variable>${how}`, example: `hurs${how}` })),
    { pattern: '<wind component>atmax', example: 'uasatmax' },
  ];
  const variables = [...ALL_NAMES, ...Object.keys(definitions)].map((name) => describeWith(definitions, name));
  const subjects = [OWN, ...Object.keys(SUBJECTS), ON_PRESSURE_LEVELS, AT_HEIGHTS, OTHER];
  return {
    variables,
    patterns: [...FAMILIES.flatMap(({ patterns }) => patterns), ...statistics].map(({ pattern, example }) => ({
      pattern,
      example: describeVariable(example),
    })),
    options: Object.entries(OPTIONS).map(([name, record]) => ({ name: name as OptionName, ...record })),
    subjects: subjects.filter((subject) => variables.some((variable) => variable.subject === subject)),
  };
}
