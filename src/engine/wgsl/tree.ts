/** WGSL as a tree. `at` is a node's file and line. */

/** An abstract number is a literal without a suffix, which takes the type of what it meets. */
export type ScalarType = 'f32' | 'i32' | 'u32' | 'bool' | 'abstract-float' | 'abstract-int';

/** A value or a type, such as `array<f32, 4>`. */
export interface Name {
  readonly kind: 'name';
  readonly name: string;
  readonly template: readonly Expression[];
}

export type Expression =
  | Name
  | { readonly kind: 'literal'; readonly type: ScalarType; readonly value: number }
  | { readonly kind: 'call'; readonly callee: Name; readonly args: readonly Expression[] }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'member'; readonly of: Expression; readonly name: string }
  | { readonly kind: 'index'; readonly of: Expression; readonly index: Expression };

export interface Binding {
  readonly kind: 'let' | 'const' | 'var';
  readonly name: string;
  /** Of a `var` at the top level: `private`, `storage` or `uniform`, and the access. */
  readonly space: readonly string[];
  readonly type?: Name;
  readonly value?: Expression;
}

/** `for` and `while` become loops that start with `if (!condition) { break; }`. */
export type Statement = { readonly at: string } & (
  | Binding
  | { readonly kind: 'assign'; readonly target: Expression; readonly operator: string; readonly value: Expression }
  | { readonly kind: 'evaluate'; readonly value: Expression }
  | { readonly kind: 'block'; readonly body: Body }
  | { readonly kind: 'if'; readonly condition: Expression; readonly body: Body; readonly otherwise: Body }
  | { readonly kind: 'loop'; readonly body: Body; readonly update: Body }
  | { readonly kind: 'break' | 'continue' }
  | { readonly kind: 'return'; readonly value?: Expression }
);

export type Body = readonly Statement[];

export interface Typed {
  readonly name: string;
  readonly type: Name;
}

export interface WgslFunction {
  readonly kind: 'fn';
  readonly name: string;
  readonly parameters: readonly Typed[];
  readonly result?: Name;
  readonly body: Body;
}

export type Declared =
  Binding | WgslFunction | { readonly kind: 'struct'; readonly name: string; readonly members: readonly Typed[] };

export type Declaration = Declared & {
  readonly at: string;
  /** As the file has it, and the names that occur in it. */
  readonly text: string;
  readonly uses: ReadonlySet<string>;
};

/** A fault in a shader. */
export class WgslError extends Error {
  constructor(at: string, problem: string) {
    super(`${at}: ${problem}`);
  }
}
