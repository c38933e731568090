/** Arithmetic on scalars. It folds what is constant, does once what is asked twice, and adds the rest to the code. */
import type { ScalarType } from '../wgsl/tree.js';
import {
  bitsOf,
  type Constant,
  constant,
  floatOfBits,
  type Instruction,
  isFloat,
  isSame,
  isVarying,
  LANES,
  type Local,
  type Operand,
  type Scalar,
  type Bytes,
} from './code.js';
import { CONVERSIONS, OPERATIONS, WASM } from './opcodes.js';

const COMPARISONS = ['==', '!=', '<', '>', '<=', '>='];
const EACH_LANE = Array.from({ length: LANES }, (_, lane) => lane);

const is = (scalar: Scalar, value: number): boolean => scalar.kind === 'constant' && Object.is(scalar.value, value);
const isLocal = (operand: Operand): operand is Local => 'id' in operand;
function keyOf(operand: Operand): string {
  if (isLocal(operand)) return ` #${operand.id}`;
  return 'type' in operand ? ` ${bitsOf(operand)}` : ` ${operand[0]},${operand[1]}`;
}

export function concrete(type: ScalarType): ScalarType {
  if (type === 'abstract-int') return 'i32';
  return type === 'abstract-float' ? 'f32' : type;
}

/** The type in which numbers meet. */
export function commonType(all: readonly Scalar[]): ScalarType {
  let common = all[0].type;
  for (const { type } of all)
    if (common === 'abstract-int' || (common === 'abstract-float' && type !== 'abstract-int')) common = type;
  return common;
}

/** The result where one constant operand decides it. Floats keep every rounding and the sign of zero. */
function shortcut(name: string, a: Scalar, b: Scalar): Scalar | undefined {
  if ((name === '*' || name === '/') && is(b, 1)) return a;
  if (name === '*' && is(a, 1)) return b;
  if (isFloat(a.type)) return undefined;
  if (is(b, 0) && ['+', '-', '|', '^', '<<', '>>'].includes(name)) return a;
  if (is(a, 0) && ['+', '|', '^'].includes(name)) return b;
  if (name === '*' || name === '&') {
    const zero = [a, b].find((own) => is(own, 0));
    if (zero) return zero;
  }
  if (a.type !== 'bool' || (name !== '&' && name !== '|')) return undefined;
  if (is(a, 1)) return name === '&' ? b : a;
  if (is(b, 1)) return name === '&' ? a : b;
  return a === b ? a : undefined;
}

export class Builder {
  /** The invariant operations, which come before all others. */
  readonly prologue: Instruction[] = [];
  /** Where the next instruction goes. */
  readonly body: Instruction[] = [];
  private locals = 0;
  private readonly known = new Map<string, Local>();
  /** The keys of the known results that hold only within the blocks that are open. */
  private readonly passing: string[] = [];

  local(kind: Local['kind'], type: ScalarType, isInvariant?: boolean): Local {
    return { kind, type: concrete(type), id: this.locals++, isInvariant };
  }

  /** Returns a function that moves what has been added since into a body of its own, which may be skipped. */
  mark(): (body: Instruction[]) => void {
    const start = this.body.length;
    const count = this.passing.length;
    return (body) => {
      for (const own of this.body.splice(start)) body.push(own);
      for (const key of this.passing.splice(count)) this.known.delete(key);
    };
  }

  /** Has `work` add to another body. */
  within(body: Instruction[], work: () => void): void {
    const moveTo = this.mark();
    work();
    moveTo(body);
  }

  /** An operation whose result depends on its operands alone. */
  pure(kind: Local['kind'], type: ScalarType, bytes: Bytes, ...operands: Operand[]): Local {
    let key = type + String.fromCharCode(...bytes, bytes.lane ?? 0);
    for (const operand of operands) key += keyOf(operand);
    const known = this.known.get(key);
    if (known) return known;
    const isInvariant = kind === 'uniform' && operands.every((operand) => !isLocal(operand) || operand.isInvariant);
    const to = this.local(kind, type, isInvariant);
    (isInvariant ? this.prologue : this.body).push({ kind: 'operation', to, bytes, operands });
    this.known.set(key, to);
    if (!isInvariant) this.passing.push(key);
    return to;
  }

  /** One that must stay where it is. */
  impure(to: Local | undefined, bytes: Bytes, ...operands: Operand[]): void {
    this.body.push({ kind: 'operation', to, bytes, operands });
  }

  assign(to: Local, value: Scalar): void {
    const own = this.convert(value, to.type);
    this.impure(to, [], to.kind === 'varying' ? this.vector(own) : (own as Constant | Local));
  }

  vector(scalar: Scalar): Operand {
    const { type } = scalar;
    if (scalar.kind === 'varying') return scalar;
    if (scalar.kind === 'constant') return EACH_LANE.map(() => bitsOf(scalar));
    if (scalar.kind === 'ramp')
      return this.pure('varying', type, OPERATIONS.i32['+']!.varying!, this.vector(scalar.base), EACH_LANE);
    const word =
      type === 'bool' ? this.pure('uniform', 'i32', OPERATIONS.i32['-']!.uniform!, constant('i32', 0), scalar) : scalar;
    return this.pure('varying', type, WASM.splat[type === 'f32' ? 'float' : 'int'], word);
  }

  /** One lane of an integer. */
  lane(scalar: Scalar, lane: number): Constant | Local {
    if (!isVarying(scalar)) return scalar as Constant | Local;
    return this.pure('uniform', scalar.type, WASM.extractLane(lane), this.vector(scalar) as Local);
  }

  /** True if it is in any lane. */
  any(mask: Scalar): Constant | Local {
    return mask.kind === 'varying' ? this.pure('uniform', 'bool', WASM.anyTrue, mask) : (mask as Constant | Local);
  }

  not(value: Scalar): Scalar {
    return this.operate('^', value, constant(value.type, -1));
  }

  /** An operator, or a built-in function that WebAssembly has. */
  operate(name: string, ...given: Scalar[]): Scalar {
    const isShift = name === '<<' || name === '>>';
    const common = isShift ? given[0].type : commonType(given);
    const isConstant = given.every(({ kind }) => kind === 'constant');
    const type = isConstant ? common : concrete(common);
    const args = given.map((own) => this.convert(own, type));
    const [a, b] = args;
    const opcodes = OPERATIONS[type][name];
    if (!opcodes) return this.composed(name, a, b);
    const result = COMPARISONS.includes(name) ? 'bool' : type;
    if (!isFloat(type) && (name === '/' || name === '%')) args[1] = this.safeDivisor(a, b);
    if (isConstant) return constant(result, Number(opcodes.fold(...args.map((own) => (own as Constant).value))));
    const decided = b && (shortcut(name, a, b) ?? this.onRamp(name, a, b));
    if (decided) return decided;
    if (!args.some(isVarying)) {
      if (opcodes.uniform) return this.pure('uniform', result, opcodes.uniform, ...(args as Local[]));
      return this.select(a, b, name === 'min' ? this.operate('<', b, a) : this.operate('<', a, b));
    }
    if (!opcodes.varying || (isShift && isVarying(b))) return this.laneByLane(result, opcodes.uniform!, a, args[1]);
    const operands = isShift ? [this.vector(a), b as Local] : args.map((own) => this.vector(own));
    return this.pure('varying', result, opcodes.varying, ...operands);
  }

  private composed(name: string, a: Scalar, b: Scalar): Scalar {
    if (name === 'negate' && a.type !== 'bool') return this.operate('-', constant(a.type, 0), a);
    if (name === 'abs' && a.type !== 'bool')
      return a.type === 'u32' ? a : this.operate('max', a, this.operate('negate', a));
    if (name === '%' && isFloat(a.type))
      return this.operate('-', a, this.operate('*', b, this.operate('trunc', this.operate('/', a, b))));
    if (a.type === 'abstract-int' && !b) return this.operate(name, this.convert(a, 'abstract-float'));
    throw new Error(`the compiler lacks ${name} on ${a.type}`);
  }

  /** Where WebAssembly would trap, WGSL divides by one. */
  private safeDivisor(a: Scalar, b: Scalar): Scalar {
    const equals = (own: Scalar, value: number): Scalar => this.operate('==', own, constant(own.type, value));
    const overflows = a.type === 'i32' ? this.operate('&', equals(a, -(2 ** 31)), equals(b, -1)) : constant('bool', 0);
    return this.select(b, constant(b.type, 1), this.operate('|', equals(b, 0), overflows));
  }

  private onRamp(name: string, a: Scalar, b: Scalar): Scalar | undefined {
    if (name === '+' && b.kind === 'ramp' && !isVarying(a)) return this.onRamp(name, b, a);
    if ((name !== '+' && name !== '-') || a.kind !== 'ramp' || isVarying(b)) return undefined;
    return { ...a, base: this.operate(name, a.base, b) as Constant | Local };
  }

  private laneByLane(type: ScalarType, bytes: readonly number[], a: Scalar, b: Scalar): Scalar {
    const result = (lane: number): Local => this.pure('uniform', type, bytes, this.lane(a, lane), this.lane(b, lane));
    const replace = (vector: Operand, lane: number): Local =>
      this.pure('varying', type, WASM.replaceLane(lane), vector, result(lane));
    return EACH_LANE.reduce<Operand>(replace, this.vector(a)) as Local;
  }

  select(ifFalse: Scalar, ifTrue: Scalar, condition: Scalar): Scalar {
    const common = commonType([ifFalse, ifTrue]);
    if (condition.kind === 'constant') return this.convert(condition.value ? ifTrue : ifFalse, common);
    const type = concrete(common);
    const no = this.convert(ifFalse, type);
    const yes = this.convert(ifTrue, type);
    if (isSame(no, yes)) return no;
    if (![no, yes, condition].some(isVarying))
      return this.pure('uniform', type, WASM.select, yes as Local, no as Local, condition as Local);
    const mask = this.vector(condition);
    // These take one instruction where a select takes three.
    if (is(no, 0)) return this.pure('varying', type, OPERATIONS.bool['&']!.varying!, this.vector(yes), mask);
    if (is(yes, 0)) return this.pure('varying', type, WASM.andNot, this.vector(no), mask);
    return this.pure('varying', type, WASM.bitSelect, this.vector(yes), this.vector(no), mask);
  }

  convert(scalar: Scalar, type: ScalarType): Scalar {
    const from = scalar.type;
    if (from === type) return scalar;
    if (type === 'bool') return this.operate('!=', scalar, constant(from, 0));
    if (from === 'bool') return this.select(constant(type, 0), constant(type, 1), scalar);
    if (scalar.kind === 'constant') {
      const [least, most] = type === 'u32' ? [0, 2 ** 32 - 1] : [-(2 ** 31), 2 ** 31 - 1];
      return constant(
        type,
        isFloat(from) && !isFloat(type) ? Math.min(Math.max(scalar.value, least), most) : scalar.value,
      );
    }
    if (!isFloat(from) && !isFloat(type)) return this.bitcast(scalar, type);
    const [uniform, varying] = isFloat(from) ? CONVERSIONS[type].fromFloat : CONVERSIONS[from].toFloat;
    return isVarying(scalar)
      ? this.pure('varying', type, varying, this.vector(scalar))
      : this.pure('uniform', type, uniform, scalar as Local);
  }

  bitcast(scalar: Scalar, type: ScalarType): Scalar {
    if (scalar.type === type) return scalar;
    if (scalar.kind === 'constant') return constant(type, isFloat(type) ? floatOfBits(bitsOf(scalar)) : bitsOf(scalar));
    if (scalar.kind === 'ramp' && !isFloat(type))
      return { kind: 'ramp', type, base: this.bitcast(scalar.base, type) as Local };
    if (isVarying(scalar)) return this.pure('varying', type, [], this.vector(scalar));
    const across = isFloat(type) ? WASM.bitsAsFloat : WASM.floatAsBits;
    return this.pure('uniform', type, isFloat(type) || isFloat(scalar.type) ? across : [], scalar as Local);
  }
}
