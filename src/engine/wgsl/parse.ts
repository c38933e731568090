/** From WGSL's text to its tree. It takes the part of the language that a column's kernel can use. */
import {
  type Binding,
  type Body,
  type Declaration,
  type Declared,
  type Expression,
  type Name,
  type Statement,
  type Typed,
  WgslError,
} from './tree.js';

interface Token {
  readonly text: string;
  readonly line: number;
  readonly start: number;
}

const TOKEN =
  /\n|\/\/.*|\/\*[^]*?\*\/|[a-z_]\w*|0x[\da-f]+[iu]?|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?[fiu]?|<<=?|>>=?|&&|\|\||->|\+\+|--|[-+*/%&|^<>=!]=|\S/gi;

function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  for (const { 0: text, index: start } of source.matchAll(TOKEN)) {
    if (text === '\n') line++;
    else if (text.startsWith('/*')) line += text.split('\n').length - 1;
    else if (!text.startsWith('//')) tokens.push({ text, line, start });
  }
  return [...tokens, { text: '', line, start: source.length }];
}

/** From the loosest to the tightest. WGSL itself demands brackets wherever this order could surprise. */
const PRECEDENCE = new Map(
  ['||', '&&', '|', '^', '&', '== != < <= > >=', '<< >>', '+ -', '* / %'].flatMap((operators, rank) =>
    operators.split(' ').map((operator) => [operator, rank] as const),
  ),
);
const TAKES_TEMPLATE = /^(array|ptr|bitcast|atomic|vec\d|mat\dx\d)$/;
const LACKING = new Set(['switch', 'continuing', 'discard', 'alias', 'override', 'enable', 'const_assert']);
const ONE: Expression = { kind: 'literal', type: 'abstract-int', value: 1 };

function numberOf(text: string): Expression {
  const isHex = /^0x/i.test(text);
  const suffix = (isHex ? /[iu]$/ : /[fiu]$/).exec(text)?.[0] ?? '';
  const plain = !isHex && /[.e]/i.test(text) ? 'abstract-float' : 'abstract-int';
  const type = ({ f: 'f32', i: 'i32', u: 'u32' } as const)[suffix] ?? plain;
  return { kind: 'literal', type, value: Number(text.slice(0, text.length - suffix.length)) };
}

class Parser {
  private readonly tokens: Token[];
  private position = 0;
  private uses = new Set<string>();

  constructor(
    private readonly file: string,
    private readonly source: string,
  ) {
    this.tokens = tokenize(source);
  }

  private get next(): string {
    return this.tokens[this.position].text;
  }

  private get at(): string {
    return `${this.file}:${this.tokens[this.position].line}`;
  }

  private unexpected(wanted: string): never {
    if (LACKING.has(this.next)) throw new WgslError(this.at, `the compiler lacks "${this.next}"`);
    throw new WgslError(this.at, `expected ${wanted}, not ${this.next ? `"${this.next}"` : 'the end'}`);
  }

  private take(): string {
    return this.tokens[this.position++].text;
  }

  private accept(text: string): boolean {
    if (this.next !== text) return false;
    this.position++;
    return true;
  }

  private expect(text: string): void {
    if (!this.accept(text)) this.unexpected(`"${text}"`);
  }

  private word(): string {
    return /^[a-z_]/i.test(this.next) && !LACKING.has(this.next) ? this.take() : this.unexpected('a name');
  }

  /** Items with commas between them, up to and including `end`. */
  private list<T>(end: string, item: () => T): T[] {
    const items: T[] = [];
    for (;;) {
      // Two templates may end together.
      const token = this.tokens[this.position];
      if (end === '>' && token.text === '>>')
        this.tokens.splice(this.position, 1, ...[0, 1].map(() => ({ ...token, text: '>' })));
      if (this.accept(end)) return items;
      if (items.length > 0) this.expect(',');
      if (this.next !== end) items.push(item());
    }
  }

  private skipAttributes(): void {
    while (this.accept('@')) {
      this.word();
      if (this.accept('(')) this.list(')', () => this.expression());
    }
  }

  private name(): Name {
    const name = this.word();
    this.uses.add(name);
    const template = TAKES_TEMPLATE.test(name) && this.accept('<') ? this.list('>', () => this.unary()) : [];
    return { kind: 'name', name, template };
  }

  private primary(): Expression {
    if (/^\.?\d/.test(this.next)) return numberOf(this.take());
    if (this.next === 'true' || this.next === 'false')
      return { kind: 'literal', type: 'bool', value: Number(this.take() === 'true') };
    if (this.accept('(')) {
      const inner = this.expression();
      this.expect(')');
      return inner;
    }
    const name = this.name();
    return this.accept('(') ? { kind: 'call', callee: name, args: this.list(')', () => this.expression()) } : name;
  }

  private unary(): Expression {
    if (['-', '!', '~', '*', '&'].includes(this.next))
      return { kind: 'unary', operator: this.take(), operand: this.unary() };
    for (let of = this.primary(); ;) {
      if (this.accept('.')) of = { kind: 'member', of, name: this.word() };
      else if (!this.accept('[')) return of;
      else {
        of = { kind: 'index', of, index: this.expression() };
        this.expect(']');
      }
    }
  }

  private expression(leastRank: number = 0): Expression {
    let left = this.unary();
    for (let rank; (rank = PRECEDENCE.get(this.next) ?? -1) >= leastRank;)
      left = { kind: 'binary', left, operator: this.take(), right: this.expression(rank + 1) };
    return left;
  }

  private typed(): Typed {
    this.skipAttributes();
    const name = this.word();
    this.expect(':');
    return { name, type: this.name() };
  }

  private binding(): Binding {
    const kind = this.take() as Binding['kind'];
    const space = this.accept('<') ? this.list('>', () => this.word()) : [];
    const name = this.word();
    const type = this.accept(':') ? this.name() : undefined;
    return { kind, name, space, type, value: this.accept('=') ? this.expression() : undefined };
  }

  /** What may stand in the head of a `for`. */
  private simple(): Statement {
    const { at } = this;
    if (['let', 'const', 'var'].includes(this.next)) return { at, ...this.binding() };
    if (this.accept('_')) {
      this.expect('=');
      return { at, kind: 'evaluate', value: this.expression() };
    }
    const target = this.unary();
    if (this.next === '++' || this.next === '--')
      return { at, kind: 'assign', target, operator: this.take()[0], value: ONE };
    if (!this.next.endsWith('=')) return { at, kind: 'evaluate', value: target };
    return { at, kind: 'assign', target, operator: this.take().slice(0, -1), value: this.expression() };
  }

  private loopTest(): Statement {
    const { at } = this;
    return { at, kind: 'if', condition: this.expression(), body: [], otherwise: [{ at, kind: 'break' }] };
  }

  private forLoop(at: string): Statement {
    const part = (end: string, read: () => Statement): Body => {
      const own = this.next === end ? [] : [read()];
      this.expect(end);
      return own;
    };
    this.expect('(');
    const start = part(';', () => this.simple());
    const test = part(';', () => this.loopTest());
    const update = part(')', () => this.simple());
    return { at, kind: 'block', body: [...start, { at, kind: 'loop', body: [...test, ...this.body()], update }] };
  }

  private statement(): Statement {
    const { at } = this;
    if (this.next === '{') return { at, kind: 'block', body: this.body() };
    if (this.accept('for')) return this.forLoop(at);
    if (this.accept('while')) return { at, kind: 'loop', body: [this.loopTest(), ...this.body()], update: [] };
    if (this.accept('loop')) return { at, kind: 'loop', body: this.body(), update: [] };
    if (this.accept('if')) {
      const condition = this.expression();
      return { at, kind: 'if', condition, body: this.body(), otherwise: this.accept('else') ? [this.statement()] : [] };
    }
    let statement: Statement;
    if (this.next === 'break' || this.next === 'continue')
      statement = { at, kind: this.take() as 'break' | 'continue' };
    else if (!this.accept('return')) statement = this.simple();
    else statement = { at, kind: 'return', value: this.next === ';' ? undefined : this.expression() };
    this.expect(';');
    return statement;
  }

  private body(): Body {
    const body: Statement[] = [];
    this.expect('{');
    while (!this.accept('}')) if (!this.accept(';')) body.push(this.statement());
    return body;
  }

  private declared(): Declared {
    if (this.accept('struct')) {
      const name = this.word();
      this.expect('{');
      return { kind: 'struct', name, members: this.list('}', () => this.typed()) };
    }
    if (this.accept('fn')) {
      const name = this.word();
      this.expect('(');
      const parameters = this.list(')', () => this.typed());
      return { kind: 'fn', name, parameters, result: this.accept('->') ? this.name() : undefined, body: this.body() };
    }
    if (this.next !== 'const' && this.next !== 'var') this.unexpected('a declaration');
    const binding = this.binding();
    this.expect(';');
    return binding;
  }

  declarations(): Declaration[] {
    const all: Declaration[] = [];
    while (this.next) {
      if (this.accept(';')) continue;
      const { at } = this;
      const { start } = this.tokens[this.position];
      this.uses = new Set();
      this.skipAttributes();
      const declared = this.declared();
      all.push({
        ...declared,
        at,
        text: this.source.slice(start, this.tokens[this.position - 1].start + 1),
        uses: this.uses,
      });
    }
    return all;
  }
}

export const parse = (file: string, source: string): Declaration[] => new Parser(file, source).declarations();
