/** Assembles a step's shader: its file, the files that it includes, and a prelude of constants. */
import * as physics from '../physics/constants.js';
import type { Kernel, Step } from './plan.js';

const FILES = import.meta.glob<string>('../../shaders/**/*.wgsl', { query: '?raw', import: 'default', eager: true });

const PHYSICS: ReadonlyMap<string, number> = new Map(Object.entries(physics));

/** Appends a file to `parts`, after the files of its `//#include name` lines. */
function include(name: string, parts: Map<string, string>): void {
  if (parts.has(name)) return;
  const text = FILES[`../../shaders/${name}.wgsl`];
  if (text === undefined) throw new Error(`there is no shaders/${name}.wgsl`);
  for (const [, other] of text.matchAll(/^\/\/#include (\S+)/gm)) include(other, parts);
  parts.set(name, text);
}

const float = (value: number): string => value.toExponential();

function literal(value: Exclude<NonNullable<Kernel['constants']>[string], string>): string {
  if (typeof value === 'object') return `array<f32, ${value.length}>(${value.map(float).join(', ')})`;
  return typeof value === 'number' ? float(value) : String(value);
}

const inCapitals = (word: string): string =>
  word
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .replaceAll('-', '_')
    .toUpperCase();

/** The value of a name that the shader uses, or undefined if the name is not the prelude's to define. */
function valueOf(name: string, { kernel, fields, absent, outputs }: Step): string | undefined {
  const [, prefix, rest] = /^(F|OUT|GIVEN)_(.+)$/.exec(name) ?? [];
  if (prefix === 'F')
    return fields.has(rest) ? `${[...fields.keys()].indexOf(rest)}` : absent.has(rest) ? 'ABSENT' : 'UNDECLARED';
  if (prefix === 'OUT') return `${outputs.find(({ probe }) => probe.output === rest)?.plane ?? -1}`;
  if (prefix === 'GIVEN') {
    const index = Object.keys(kernel.parameters ?? {}).indexOf(rest);
    return index < 0 ? undefined : `${index}`;
  }
  for (const [key, value] of Object.entries(kernel.constants ?? {})) {
    const own = inCapitals(key);
    if (typeof value === 'string' && name.startsWith(`${own}_IS_`))
      return String(name === `${own}_IS_${inCapitals(value)}`);
    if (typeof value !== 'string' && name === own) return literal(value);
  }
  return PHYSICS.has(name) ? float(PHYSICS.get(name)!) : undefined;
}

export function shaderSource(step: Step, declarations: string, workgroupSize: number): string {
  const parts = new Map<string, string>();
  include('lib/runtime', parts);
  include(step.kernel.shader, parts);
  const body = [...parts.values()].join('\n');
  const names = new Set(body.replace(/\/\/.*/g, '').match(/\b[A-Z]\w+/g));
  const constants = [...names].flatMap((name) => {
    const value = valueOf(name, step);
    return value === undefined ? [] : `const ${name} = ${value};`;
  });
  return [declarations, `const WORKGROUP_SIZE = ${workgroupSize};`, ...constants, body].join('\n');
}
