/** From code to a WebAssembly module. It leaves out what no store depends on. */
import {
  bitsOf,
  type CodeBlock,
  type Code,
  type Instruction,
  isFloat,
  type Local,
  type Operand,
  type Operation,
  VECTOR_LANES,
} from './code.js';
import { unsigned, WASM } from './opcodes.js';

/** Finds the instructions that matter. Throws the fault of any that has one. */
export function liveIn({ body }: Code): Set<Instruction> {
  const live = new Set<Instruction>();
  const used = new Set<Operand>();
  function matters(own: Instruction): boolean {
    switch (own.kind) {
      case 'operation':
        if (own.to && !used.has(own.to)) return false;
        if (own.fault) throw own.fault;
        for (const operand of own.operands) used.add(operand);
        return true;
      case 'jump':
        return live.has(own.target);
      case 'if': {
        const isNeeded = [mark(own.otherwise), mark(own.body)].includes(true);
        if (isNeeded) used.add(own.condition);
        return isNeeded;
      }
      default:
        return mark(own.body);
    }
  }
  function mark(list: readonly Instruction[]): boolean {
    let any = false;
    for (let n = list.length - 1; n >= 0; n--) {
      const isKnown = list[n].kind === 'operation' && live.has(list[n]);
      if (!isKnown && !matters(list[n])) continue;
      live.add(list[n]);
      any = true;
    }
    return any;
  }
  // A loop's later rounds need what its earlier ones made, and a jump matters only once its block does.
  for (let before = -1; before < live.size; mark(body)) before = live.size;
  return live;
}

function signed(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
}

const wordBytes = (word: number): number[] => [word & 255, (word >> 8) & 255, (word >> 16) & 255, word >>> 24];
const list = (items: readonly (readonly number[])[]): number[] => unsigned(items.length).concat(...items);
const sized = (bytes: readonly number[]): number[] => unsigned(bytes.length).concat(bytes);
const text = (word: string): number[] => sized([...word].map((letter) => letter.charCodeAt(0)));

const TYPES = { i32: 0x7f, f32: 0x7d, vector: 0x7b, function: 0x60, none: 0x40 };
const CONTROL = { block: 0x02, loop: 0x03, if: 0x04, else: 0x05, end: 0x0b, jump: 0x0c };
const VALUES = { get: 0x20, set: 0x21, int: 0x41, float: 0x43 };
const typeOf = ({ kind, type }: Local): number =>
  kind === 'varying' ? TYPES.vector : TYPES[isFloat(type) ? 'f32' : 'i32'];

const isVector = (operand: Operand): boolean => !('kind' in operand) || operand.kind === 'varying';
const HALVES = [0, 1];

function functionOf(code: Code): number[] {
  const live = liveIn(code);
  const types = code.parameters.map(typeOf);
  /** A varying local has one index for each half. */
  const indices = new Map<Local, number>(code.parameters.map((own, n) => [own, n]));
  const open: (CodeBlock | undefined)[] = [];
  const bytes: number[] = [];

  function access(opcode: number, local: Local, half: number): void {
    if (!indices.has(local)) {
      indices.set(local, types.length);
      types.push(typeOf(local));
      if (isVector(local)) types.push(typeOf(local));
    }
    bytes.push(opcode, ...unsigned(indices.get(local)! + (isVector(local) ? half : 0)));
  }
  function push(operand: Operand, half: number = 0): void {
    if ('id' in operand) access(VALUES.get, operand, half);
    else if (!('type' in operand)) {
      const words = operand.slice(VECTOR_LANES * half, VECTOR_LANES * (half + 1));
      bytes.push(...WASM.vectorConstant, ...words.flatMap(wordBytes));
    } else if (isFloat(operand.type)) bytes.push(VALUES.float, ...wordBytes(bitsOf(operand)));
    else bytes.push(VALUES.int, ...signed(operand.value | 0));
  }
  function apply({ operands, bytes: own }: Operation, half: number): void {
    for (const operand of operands) push(operand, half);
    bytes.push(...own);
    if (own.hasOffset) bytes[bytes.length - 1] = 4 * VECTOR_LANES * half;
  }
  function operate(operation: Operation): void {
    const { to, operands, bytes: own } = operation;
    const only = own.lane === undefined ? undefined : Math.floor(own.lane / VECTOR_LANES);
    if (to && isVector(to)) {
      for (const half of HALVES) {
        if ((only ?? half) === half) apply(operation, half);
        else push(operands.find(isVector)!, half);
        access(VALUES.set, to, half);
      }
      return;
    }
    if (own === WASM.anyTrue) {
      for (const half of HALVES) push(operands[0], half);
      bytes.push(...WASM.or, ...own);
    } else if (own.hasOffset) for (const half of HALVES) apply(operation, half);
    else apply(operation, only ?? 0);
    if (to) access(VALUES.set, to, 0);
  }
  function nest(opcode: number, block: CodeBlock | undefined, inner: () => void): void {
    bytes.push(opcode, TYPES.none);
    open.push(block);
    inner();
    open.pop();
    bytes.push(CONTROL.end);
  }
  function write(body: readonly Instruction[]): void {
    for (const own of body) {
      if (!live.has(own)) continue;
      if (own.kind === 'operation') operate(own);
      else if (own.kind === 'if') {
        push(own.condition);
        nest(CONTROL.if, undefined, () => {
          write(own.body);
          bytes.push(CONTROL.else);
          write(own.otherwise);
        });
      } else if (own.kind === 'jump')
        bytes.push(CONTROL.jump, ...unsigned(open.length - 1 - open.lastIndexOf(own.target)));
      else if (own.kind === 'list') write(own.body);
      else nest(CONTROL[own.kind], own, () => write(own.body));
    }
  }

  write(code.body);
  const locals = types.slice(code.parameters.length).map((type) => [1, type]);
  return list(locals).concat(bytes, CONTROL.end);
}

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = { custom: 0, types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
const FUNCTION_NAMES = 1;
export const MOST_PAGES: number = 2 ** 16;

/** The module imports `host.memory`, which other threads may share, and exports `main`. Profilers show its `name`. */
export function emit(code: Code, isShared: boolean, name: string = 'main'): Uint8Array<ArrayBuffer> {
  const section = (id: number, only: readonly number[]): number[] => [id].concat(sized(list([only])));
  const limits = isShared ? [3, 0, ...unsigned(MOST_PAGES)] : [0, 0];
  return Uint8Array.from(
    HEADER.concat(
      section(SECTIONS.types, [TYPES.function, ...sized(code.parameters.map(typeOf)), 0]),
      section(SECTIONS.imports, [...text('host'), ...text('memory'), 2, ...limits]),
      section(SECTIONS.functions, [0]),
      section(SECTIONS.exports, [...text('main'), 0, 0]),
      section(SECTIONS.code, sized(functionOf(code))),
      [SECTIONS.custom, ...sized([...text('name'), ...section(FUNCTION_NAMES, [0, ...text(name)])])],
    ),
  );
}
