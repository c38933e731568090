/**
 * From a shader's tree to code for eight lanes. It runs the shader with values that may be unknown: every call is put in
 * line, and what is constant, such as the method and the wanted outputs, leaves no trace.
 */
import { messageOf } from '../../errors.js';
import {
  type Binding,
  type Body,
  type Declaration,
  type Expression,
  type Name,
  type ScalarType,
  type Statement,
  WgslError,
  type WgslFunction,
} from '../wgsl/tree.js';
import { Builder } from './builder.js';
import { type CodeBlock, type Code, constant, LANES, type Local, type Scalar } from './code.js';
import {
  asConcrete,
  asType,
  binary,
  builtIn,
  type Composite,
  construct,
  type Datum,
  each,
  itemAt,
  placesOf,
  repeated,
  scalar,
} from './data.js';
import { Flow, type Label } from './flow.js';
import { Memory } from './memory.js';
import { inBuffer, newVariable, type Reference } from './places.js';

/** A pointer is the reference that it points to. */
type Meaning = Datum | Reference;

/** One call of a function: its names, of which the last are the innermost, and where its jumps lead. */
interface Scope {
  readonly names: string[];
  readonly meanings: Meaning[];
  loop?: { readonly end: Label; readonly next: Label };
  returns?: { readonly label: Label; readonly result?: Reference };
}

/** Is asked before each call, with the lines of the open calls. With a result, it takes the function's place. */
export type Intrinsic = (
  name: string,
  args: readonly Datum[],
  build: Builder,
  lines: readonly string[],
) => Datum | undefined;

export interface Shader {
  readonly declarations: ReadonlyMap<string, Declaration>;
  /** The built-in functions that are written in WGSL, each for one float. */
  readonly builtIns: ReadonlyMap<string, Declaration>;
  readonly intrinsic: Intrinsic;
}

const SUFFIXES: Record<string, ScalarType | undefined> = { f: 'f32', i: 'i32', u: 'u32' };
const NOTHING = constant('bool', 0);
const isVariable = (own: Declaration): own is Declaration & Binding => own.kind === 'var';
const isBuffer = (own: Declaration): boolean => isVariable(own) && ['storage', 'uniform'].includes(own.space[0]);
const newScope = (): Scope => ({ names: [], meanings: [], loop: undefined, returns: undefined });

class Specialiser {
  private readonly top: Scope = newScope();
  private readonly globals = new Map<string, Meaning>();
  private readonly types = new Map<string, Datum>();
  /** The line that each open call has reached. */
  private readonly lines: string[] = [''];

  constructor(
    private readonly shader: Shader,
    private readonly build: Builder,
    private readonly flow: Flow,
  ) {}

  /** `addresses` are those of the buffers, in the order of their declarations. */
  run(id: Datum, memory: Memory, addresses: readonly Local[]): void {
    const { build, flow, top } = this;
    const all = [...this.shader.declarations.values()];
    const everyLane = flow.mask;
    const store = (address: Scalar, value: Scalar): void =>
      memory.store(address, value, flow.mask, flow.mask === everyLane);
    try {
      for (const own of all.filter(isVariable)) {
        this.lines[0] = own.at;
        const access = { memory, store, isReadOnly: own.space[1] !== 'read_write' };
        const address = addresses[all.filter(isBuffer).indexOf(own)];
        if (!address && own.space[0] !== 'private') throw new Error(`the compiler lacks var<${own.space}>`);
        this.globals.set(
          own.name,
          address ? inBuffer(build, access, this.typeOf(own.type!, top), address) : this.bound(own, top),
        );
      }
      this.inline(this.shader.declarations.get('main') as WgslFunction, [id]);
    } catch (error) {
      throw error instanceof WgslError ? error : new WgslError(this.lines.at(-1)!, messageOf(error));
    }
  }

  private typeOf(type: Name, scope: Scope): Datum {
    if (type.template.length > 0) return this.makeType(type, scope);
    if (!this.types.has(type.name)) this.types.set(type.name, this.makeType(type, scope));
    return this.types.get(type.name)!;
  }

  private makeType({ name, template }: Name, scope: Scope): Datum {
    const [first, second] = template;
    if (['f32', 'i32', 'u32', 'bool'].includes(name)) return constant(name as ScalarType, 0);
    const [, shape, length, rows, suffix] = /^(vec|mat)([234])(?:x([234]))?([fiu]?)$/.exec(name) ?? [];
    if (shape) {
      const zero = first ? this.typeOf(first as Name, scope) : constant(SUFFIXES[suffix] ?? 'abstract-int', 0);
      return rows
        ? repeated('matrix', Number(length), repeated('vector', Number(rows), zero))
        : repeated('vector', Number(length), zero);
    }
    if (name === 'array') {
      // An array without a length is in a buffer, where only the type of its items matters.
      const count = second ? scalar(this.value(second, scope)) : constant('i32', 1);
      return repeated('array', count.kind === 'constant' ? count.value : 0, this.typeOf(first as Name, scope));
    }
    const struct = this.shader.declarations.get(name);
    if (struct?.kind !== 'struct') throw new Error(`${name} is not declared, or the compiler lacks it`);
    const { members } = struct;
    return {
      kind: 'struct',
      items: members.map(({ type }) => this.typeOf(type, this.top)),
      names: members.map((own) => own.name),
    };
  }

  private bound({ kind, type, value }: Binding, scope: Scope): Meaning {
    const { build } = this;
    if (kind === 'let' && value?.kind === 'unary' && value.operator === '&') return this.meaning(value, scope);
    const zero = type && this.typeOf(type, scope);
    const given = value ? this.value(value, scope) : zero!;
    const typed = zero ? asType(build, given, zero) : given;
    if (kind === 'const') return typed;
    return kind === 'let' ? asConcrete(build, typed) : newVariable(build, this.flow, asConcrete(build, typed));
  }

  private named(name: string, scope: Scope): Meaning {
    const known = scope.meanings[scope.names.lastIndexOf(name)] ?? this.globals.get(name);
    if (known) return known;
    const declaration = this.shader.declarations.get(name);
    if (declaration?.kind !== 'const') throw new Error(`${name} is not declared`);
    return this.globals.set(name, this.bound(declaration, this.top)).get(name)!;
  }

  private value(expression: Expression, scope: Scope): Datum {
    const meaning = this.meaning(expression, scope);
    return meaning.kind === 'reference' ? meaning.load() : meaning;
  }

  private item(of: Meaning, index: Scalar): Meaning {
    return of.kind === 'reference' ? of.item(index) : itemAt(this.build, of, index);
  }

  private meaning(expression: Expression, scope: Scope): Meaning {
    const { build } = this;
    switch (expression.kind) {
      case 'literal':
        return constant(expression.type, expression.value);
      case 'name':
        return this.named(expression.name, scope);
      case 'call':
        return this.call(expression.callee, expression.args, scope);
      case 'index':
        return this.item(this.meaning(expression.of, scope), scalar(this.value(expression.index, scope)));
      case 'member': {
        const of = this.meaning(expression.of, scope);
        const places = placesOf(of.kind === 'reference' ? of.type : of, expression.name);
        const items = places.map((place) => this.item(of, constant('i32', place)));
        return items.length === 1
          ? items[0]
          : { kind: 'vector', items: items.map((own) => (own.kind === 'reference' ? own.load() : own)) };
      }
      case 'unary': {
        const { operator, operand } = expression;
        if (operator === '&' || operator === '*') return this.meaning(operand, scope);
        return each([this.value(operand, scope)], (own) =>
          operator === '-' ? build.operate('negate', own) : build.not(own),
        );
      }
      case 'binary': {
        const { operator, left, right } = expression;
        if (operator === '&&' || operator === '||')
          return this.shortCircuit(operator, scalar(this.value(left, scope)), () => this.value(right, scope));
        return binary(build, operator, this.value(left, scope), this.value(right, scope));
      }
    }
  }

  /** The right side may read a missing value, which must taint only the lanes that get so far. */
  private shortCircuit(operator: string, left: Scalar, right: () => Datum): Datum {
    const { build, flow } = this;
    const result = newVariable(build, flow, left);
    flow.branch(
      operator === '&&' ? left : build.not(left),
      () => result.store(right()),
      () => {},
    );
    return flow.slots.pop()!;
  }

  private call(callee: Name, given: readonly Expression[], scope: Scope): Datum {
    const { build, shader } = this;
    const { name, template } = callee;
    const declared = shader.declarations.get(name);
    const isPointer = (n: number): boolean => declared?.kind === 'fn' && declared.parameters[n]?.type.name === 'ptr';
    const meanings = given.map((own, n) => (isPointer(n) ? this.meaning(own, scope) : this.value(own, scope)));
    const args = meanings as Datum[];
    const replaced = shader.intrinsic(name, args, build, this.lines);
    if (replaced) return replaced;
    if (declared?.kind === 'fn') return this.inline(declared, meanings);
    if (name === 'bitcast')
      return each([args[0], this.typeOf(template[0] as Name, scope)], (own, { type }) => build.bitcast(own, type));
    if (name === 'array' && template.length === 0) return { kind: 'array', items: args };
    const written = shader.builtIns.get(name);
    if (written?.kind === 'fn') return each(args, (...scalars) => scalar(this.inline(written, scalars)));
    return builtIn(build, name, args) ?? construct(build, this.typeOf(callee, scope), args);
  }

  private inline({ name, parameters, result, body }: WgslFunction, args: readonly Meaning[]): Datum {
    const { build, flow, top } = this;
    if (args.length !== parameters.length)
      throw new Error(`${name} takes ${parameters.length} arguments, not ${args.length}`);
    const scope = newScope();
    parameters.forEach((parameter, n) => {
      const given = args[n];
      scope.names.push(parameter.name);
      scope.meanings.push(given.kind === 'reference' ? given : asType(build, given, this.typeOf(parameter.type, top)));
    });
    let returned: Datum = NOTHING;
    this.lines.push('');
    flow.scoped(() => {
      const holder = result && newVariable(build, flow, this.typeOf(result, top));
      flow.labelled((label) => {
        scope.returns = { label, result: holder };
        this.block(body, scope);
      });
      returned = holder?.load() ?? NOTHING;
    });
    this.lines.pop();
    return returned;
  }

  private block(body: Body, scope: Scope): void {
    const { length } = scope.names;
    this.flow.scoped(() => {
      for (const statement of body) if (this.flow.isReached) this.statement(statement, scope);
    });
    scope.names.length = scope.meanings.length = length;
  }

  private statement(statement: Statement, scope: Scope): void {
    const { flow } = this;
    this.lines[this.lines.length - 1] = statement.at;
    switch (statement.kind) {
      case 'let':
      case 'const':
      case 'var':
        scope.meanings.push(this.bound(statement, scope));
        return void scope.names.push(statement.name);
      case 'assign': {
        const target = this.meaning(statement.target, scope);
        if (target.kind !== 'reference') throw new Error('only a variable can be assigned to');
        const old = statement.operator ? target.load() : undefined;
        const value = this.value(statement.value, scope);
        return target.store(old ? binary(this.build, statement.operator, old, value) : value);
      }
      case 'evaluate':
        return void this.value(statement.value, scope);
      case 'block':
        return this.block(statement.body, scope);
      case 'if': {
        const condition = scalar(this.value(statement.condition, scope));
        return flow.branch(
          condition,
          () => this.block(statement.body, scope),
          () => this.block(statement.otherwise, scope),
        );
      }
      case 'loop':
        return flow.loop(
          `${this.lines} ${flow.slots.length}`,
          (end, next) => this.block(statement.body, { ...scope, loop: { end, next } }),
          () => this.block(statement.update, scope),
        );
      case 'break':
        return flow.jump(scope.loop!.end);
      case 'continue':
        return flow.jump(scope.loop!.next);
      case 'return':
        if (statement.value) scope.returns!.result!.store(this.value(statement.value, scope));
        return flow.jump(scope.returns!.label);
    }
  }
}

/**
 * The code takes `count`, `y`, the last address of the memory, and the address of each buffer. It runs `main` with the
 * ids (0, y, 0) to (count - 1, y, 0). What is stored by the id must have room up to a multiple of the lanes.
 */
export function specialise(shader: Shader): Code {
  const build = new Builder();
  const [count, y, last] = [0, 1, 2].map(() => build.local('uniform', 'u32', true));
  const addresses = [...shader.declarations.values()].filter(isBuffer).map(() => build.local('uniform', 'i32', true));
  const x = build.local('uniform', 'u32');
  const groups: CodeBlock = { kind: 'loop', body: [] };
  build.within(groups.body, () => {
    const id: Composite = { kind: 'vector', items: [{ kind: 'ramp', type: 'u32', base: x }, y, constant('u32', 0)] };
    const flow = new Flow(build, build.operate('<', scalar(id.items[0]), count));
    new Specialiser(shader, build, flow).run(id, new Memory(build, last), addresses);
    const next = build.operate('+', x, constant('u32', LANES));
    const goesOn = build.operate('<', next, count) as Local;
    build.assign(x, next);
    build.body.push({ kind: 'if', condition: goesOn, body: [{ kind: 'jump', target: groups }], otherwise: [] });
  });
  return { parameters: [count, y, last, ...addresses], body: [...build.prologue, groups] };
}
