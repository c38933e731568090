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

/** A shader's top-level declarations, without comments. Each starts at the margin, and its further lines are indented or close it. */
function declarationsOf(
  text: string,
): { readonly name: string; readonly text: string; readonly uses: readonly string[] }[] {
  const blocks = text.replace(/ *\/\/.*/g, '').split(/(?<!^@.*)\n(?=(?:fn|const|struct|var|alias|@compute)\b)/m);
  return blocks.map((block) => ({
    name: /\b(?:fn|const|struct|alias|var(?:<\w+>)?) (\w+)/.exec(block)?.[1] ?? '',
    text: block.trim(),
    uses: block.match(/\b[A-Za-z]\w*/g) ?? [],
  }));
}

/** The entry point, and what the generated parts of a shader refer to. */
const ALWAYS_USED = ['main', 'ABSENT', 'UNDECLARED', 'fetch', 'index_of', 'surfaces', 'parameters'];

const bodies = new Map<string, string>();

/** A kernel with the runtime and what it uses of its includes. A device takes as long to check unused functions as used ones. */
function bodyOf(shader: string): string {
  if (!bodies.has(shader)) {
    const parts = new Map<string, string>();
    include('lib/runtime', parts);
    include(shader, parts);
    const all = [...parts.values()].flatMap(declarationsOf);
    const byName = new Map(all.map((declaration) => [declaration.name, declaration]));
    const used = new Set(ALWAYS_USED);
    for (const name of used) for (const other of byName.get(name)?.uses ?? []) if (byName.has(other)) used.add(other);
    bodies.set(shader, all.flatMap(({ name, text }) => (used.has(name) ? text : [])).join('\n'));
  }
  return bodies.get(shader)!;
}

/** Answers `wants` and `has` in the text. A driver then drops the dead branches before it inlines them, and compiles sooner. */
function withAnswers(body: string, step: Step): string {
  const answered = body.replace(/\b(?:wants|has)\(((?:OUT|F)_\w+)\)/g, (_, name: string) =>
    String(Number(valueOf(name, step)) >= 0),
  );
  const helpers = new Map(
    [...answered.matchAll(/^fn (wants_\w+)\(\) -> bool \{\s*return ([^;]+);/gm)].map(([, name, answer]) => [
      name,
      answer,
    ]),
  );
  return answered.replace(/(?<!fn )\b(wants_\w+)\(\)/g, (call, name: string) =>
    helpers.has(name) ? `(${helpers.get(name)})` : call,
  );
}

/** Fills the runtime's private arrays. Every index is a constant, so that they become registers. */
function preparation({ fields, kernel }: Step, body: string): string {
  const names = [...fields.keys()];
  const places = names.map((_, n) => `places[${n}] = uniforms.fields[${n}];`);
  const parameters = Object.keys(kernel.parameters ?? {}).map(
    (_, n) => `parameters[${n}] = uniforms.parameters[${n >> 2}][${n & 3}];`,
  );
  if (/(?<!fn )\bsurface\((?!F_\w+\))/.test(body))
    throw new Error(`${kernel.shader} must name the field of each surface()`);
  const surfaces = names.flatMap((name, n) =>
    body.includes(`surface(F_${name})`) ? `surfaces[${n}] = fetch(${n}, index_of(${n}, 0, 0, 0));` : [],
  );
  return `const FIELD_SLOTS = ${Math.max(places.length, 1)};
const PARAMETER_SLOTS = ${Math.max(parameters.length, 1)};
fn prepare() { ${[...places, ...parameters, ...surfaces].join('\n')} }`;
}

/** `lasting` are the fields that lie in the second binding. */
export function shaderSource(
  step: Step,
  lasting: ReadonlySet<string>,
  declarations: string,
  workgroupSize: number,
): string {
  const body = withAnswers(bodyOf(step.kernel.shader), step);
  const constants = [...new Set(body.match(/\b[A-Z]\w+/g))].flatMap((name) => {
    const value = valueOf(name, step);
    return value === undefined ? [] : `const ${name} = ${value};`;
  });
  const { level, parameters } = step.kernel;
  const lastingBits = [...step.fields.values()].reduce(
    (bits, field, n) => (lasting.has(field) ? bits + 2 ** n : bits),
    0,
  );
  const engine = [
    `const WORKGROUP_SIZE = ${workgroupSize};`,
    `const LASTING_FIELDS = ${lastingBits}u;`,
    `const LEVEL_PARAMETER = ${level ? Object.keys(parameters!).indexOf(level) : -1};`,
  ];
  return [declarations, ...engine, preparation(step, body), ...constants, body].join('\n');
}
