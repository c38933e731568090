/** The texts of DAP2 (Gallagher et al. 2007): a dataset's structure and attributes, a constraint, and an error. */
import { CordexError, suggestion } from '../errors.js';
import type { Attributes } from '../netcdf/dataset.js';
import type { ServedLayout, ServedVariable } from './layout.js';

/** The indices `start`, `start + stride` and so on along one dimension. */
export interface Steps {
  readonly start: number;
  readonly stride: number;
  readonly count: number;
}

export interface Slab {
  readonly variable: ServedVariable;
  /** One for each dimension. A text has none. */
  readonly steps: readonly Steps[];
}

const TYPES = { float32: 'Float32', float64: 'Float64', int32: 'Int32', char: 'String' } as const;

const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&').replaceAll('\0', '')}"`;

/** A dot parts the names of a structure and its member, so it is escaped too. */
const identifier = (name: string): string =>
  name.replace(/[^\w-]/gu, (letter) => Buffer.from(letter).toString('hex').toUpperCase().replace(/../g, '%$&'));

export const errorText = (code: number, message: string): string =>
  `Error {\n    code = ${code};\n    message = ${quoted(message)};\n};\n`;

export function structureText(slabs: readonly Slab[], name: string): string {
  const lines = slabs.map(({ variable, steps }) => {
    const sizes = steps.map(({ count }, d) => `[${identifier(variable.dimensions[d])} = ${count}]`);
    return `    ${TYPES[variable.type]} ${identifier(variable.name)}${sizes.join('')};\n`;
  });
  return `Dataset {\n${lines.join('')}} ${identifier(name)};\n`;
}

function attributeLines(attributes: Attributes, type?: ServedVariable['type']): string[] {
  return Object.entries(attributes).flatMap(([name, value]) => {
    if (typeof value === 'string') return `String ${identifier(name)} ${quoted(value)};`;
    // netCDF-C reads a number without an exponent as an integer, and 1e20 is too large for one.
    const numbers = [value ?? []].flat().map((number) => number.toExponential().replace('Infinity', 'Inf'));
    const likeData = type === 'float32' && (name === '_FillValue' || name === 'missing_value');
    return numbers.length > 0 ? `${likeData ? 'Float32' : 'Float64'} ${identifier(name)} ${numbers.join(', ')};` : [];
  });
}

const container = (name: string, lines: readonly string[]): string[] => [
  `${identifier(name)} {`,
  ...lines.map((line) => `    ${line}`),
  '}',
];

/** netCDF-C takes the length of a text from `DODS.strlen`, and the record dimension from `DODS_EXTRA`. */
export function attributesText({ variables, attributes, unlimited }: ServedLayout): string {
  const own = [...variables.values()].flatMap(({ name, type, dimensions, shape, attributes: its }) => {
    const length = [`Int32 DODS.strlen ${shape[0]};`, `String DODS.dimName ${quoted(dimensions[0] ?? '')};`];
    return container(name, [...attributeLines(its, type), ...(type === 'char' ? length : [])]);
  });
  const global = container('NC_GLOBAL', attributeLines(attributes));
  const extra = unlimited ? container('DODS_EXTRA', attributeLines({ Unlimited_Dimension: unlimited })) : [];
  return `${container('Attributes', [...own, ...global, ...extra]).join('\n')}\n`;
}

const malformed = (message: string): CordexError => new CordexError('usage', message);
const cut = (text: string): string => (text.length > 80 ? `${text.slice(0, 80)}...` : text);

export function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw malformed(`"${cut(text)}" has a % that escapes no character.`);
  }
}

function wholeOf(variable: ServedVariable): Slab {
  const shape = variable.type === 'char' ? [] : variable.shape;
  return { variable, steps: shape.map((count) => ({ start: 0, stride: 1, count })) };
}

function parseSteps(text: string, { name, dimensions, shape }: ServedVariable, d: number): Steps {
  if (!/^\d{1,15}(:\d{1,15}){0,2}$/.test(text))
    throw malformed(`[${cut(text)}] of ${name} is not [index], [first:last] or [first:stride:last].`);
  const numbers = text.split(':').map(Number);
  const [start] = numbers;
  const last = numbers[numbers.length - 1];
  const stride = numbers.length === 3 ? numbers[1] : 1;
  if (stride === 0 || last < start) throw malformed(`[${text}] of ${name} does not go forwards.`);
  if (last >= shape[d])
    throw malformed(`[${text}] is outside ${name}, whose ${dimensions[d]} has the indices 0 to ${shape[d] - 1}.`);
  return { start, stride, count: Math.floor((last - start) / stride) + 1 };
}

function parseSlab(text: string, { variables }: ServedLayout): Slab {
  const [, escaped, brackets] = /^([^[\]]+)(?:\[(.*)\])?$/s.exec(text.trim()) ?? [];
  if (!escaped) throw malformed(`"${cut(text)}" is not a variable with its indices, such as tas[0:3][5][6].`);
  const name = unescaped(escaped);
  const variable = variables.get(name);
  if (!variable) throw malformed(`The dataset has no variable "${cut(name)}".${suggestion(name, variables.keys())}`);
  const whole = wholeOf(variable);
  if (brackets === undefined) return whole;
  const ranges = brackets.split('][');
  if (ranges.length !== whole.steps.length)
    throw malformed(`${name} has ${whole.steps.length} dimensions, and the request has ${ranges.length}.`);
  return { variable, steps: ranges.map((range, d) => parseSteps(range, variable, d)) };
}

/** The slabs that a URL's query asks for, in the dataset's order. Without a query they are the whole dataset. */
export function parseConstraint(query: string, layout: ServedLayout): Slab[] {
  const text = unescaped(query);
  const variables = [...layout.variables.values()];
  if (text === '') return variables.map(wholeOf);
  if (/[&(]/.test(text)) throw malformed('This server takes variables with indices, and no selections or functions.');
  const slabs = new Map<ServedVariable, Slab>();
  for (const slab of text.split(',').map((part) => parseSlab(part, layout))) {
    if (slabs.has(slab.variable)) throw malformed(`The request has ${slab.variable.name} twice.`);
    slabs.set(slab.variable, slab);
  }
  return variables.flatMap((variable) => slabs.get(variable) ?? []);
}
