/** Assembles a shader: its file, the files that it includes, and the constants of its step. */
import * as physics from '../../physics/constants.js';
import type { Kernel, StepOutline } from '../plan.js';
import { parse } from './parse.js';
import { type Declaration, WgslError } from './tree.js';

export type Declarations = ReadonlyMap<string, Declaration>;
/** The WGSL of a constant's value, if the name is one. */
export type Constants = (name: string) => string | undefined;

const FILES = import.meta.glob<string>('../../../shaders/**/*.wgsl', { query: '?raw', import: 'default', eager: true });
const PHYSICS: ReadonlyMap<string, number> = new Map(Object.entries(physics));

const parsed = new Map<string, readonly Declaration[]>();

/** Those of a file in shaders/, after those of the files in its `//#include name` lines. */
export function declarationsIn(name: string): readonly Declaration[] {
  if (!parsed.has(name)) {
    const text = FILES[`../../../shaders/${name}.wgsl`];
    if (text === undefined) throw new Error(`there is no shaders/${name}.wgsl`);
    const included = [...text.matchAll(/^\/\/#include (\S+)/gm)].flatMap(([, other]) => declarationsIn(other));
    parsed.set(name, [...new Set(included), ...parse(`shaders/${name}.wgsl`, text)]);
  }
  return parsed.get(name)!;
}

export function byName(all: readonly Declaration[]): Map<string, Declaration> {
  const named = new Map<string, Declaration>();
  for (const own of all) {
    const other = named.get(own.name) ?? own;
    if (other !== own) throw new WgslError(own.at, `${own.name} is declared at ${other.at} too`);
    named.set(own.name, own);
  }
  return named;
}

/** What `main` uses of some declarations, in their order, and the constants that those name. */
export function link(all: readonly Declaration[], constants: Constants): Declarations {
  const named = byName(all);
  const used = new Set(['main']);
  for (const name of used) {
    const value = named.has(name) ? undefined : constants(name);
    if (value !== undefined) named.set(name, parse('the constants', `const ${name} = ${value};`)[0]);
    for (const other of named.get(name)?.uses ?? []) used.add(other);
  }
  return new Map([...named].filter(([name]) => used.has(name)));
}

export const float = (value: number): string => value.toExponential();

/** A bit for each of a step's fields. */
export function fieldBits({ fields }: StepOutline, isSet: (field: string) => boolean): string {
  return `${[...fields.values()].reduce((bits, field, n) => (isSet(field) ? bits + 2 ** n : bits), 0)}u`;
}

function literal(value: Exclude<NonNullable<Kernel['constants']>[string], string>): string {
  if (typeof value === 'object') return `array<f32, ${value.length}>(${value.map(float).join(', ')})`;
  return typeof value === 'number' ? float(value) : String(value);
}

const inCapitals = (word: string): string =>
  word
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .replaceAll('-', '_')
    .toUpperCase();

/** As in shaders/lib/runtime.wgsl. */
const ABSENT = -1;
const LACKING = -2;

export interface StepShader {
  readonly declarations: Declarations;
  /** The fields that it names and its step does not, by their numbers. */
  readonly undeclared: ReadonlyMap<number, string>;
}

/** `entry` is the back end's own file, and `more` are the constants that this needs. */
export function shaderOf(
  step: StepOutline,
  entry: readonly Declaration[],
  more: Readonly<Record<string, string>>,
): StepShader {
  const { kernel, fields, absent, outputs } = step;
  const parameters = Object.keys(kernel.parameters ?? {});
  const undeclared = new Map<number, string>();

  function fieldNumber(field: string): number {
    if (fields.has(field)) return [...fields.keys()].indexOf(field);
    if (absent.has(field)) return ABSENT;
    if (kernel.mayLack?.includes(field)) return LACKING;
    undeclared.set(LACKING - 1 - undeclared.size, field);
    return LACKING - undeclared.size;
  }

  function valueOf(name: string): string | undefined {
    const [, prefix, rest] = /^(F|OUT|GIVEN)_(.+)$/.exec(name) ?? [];
    if (prefix === 'F') return `${fieldNumber(rest)}`;
    if (prefix === 'OUT') return `${outputs.get(rest) ?? -1}`;
    if (prefix === 'GIVEN') return parameters.includes(rest) ? `${parameters.indexOf(rest)}` : undefined;
    if (name === 'LEVEL_PARAMETER') return `${parameters.indexOf(kernel.level ?? '')}`;
    if (!/^[A-Z]/.test(name)) return undefined;
    for (const [key, value] of Object.entries(kernel.constants ?? {})) {
      const own = inCapitals(key);
      if (typeof value === 'string' && name.startsWith(`${own}_IS_`))
        return String(name === `${own}_IS_${inCapitals(value)}`);
      if (typeof value !== 'string' && name === own) return literal(value);
    }
    return PHYSICS.has(name) ? float(PHYSICS.get(name)!) : more[name];
  }

  return {
    declarations: link([...entry, ...declarationsIn('lib/runtime'), ...declarationsIn(kernel.shader)], valueOf),
    undeclared,
  };
}
