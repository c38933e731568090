/** A namelist.input: its values as WRF reads them, and its text with some of them changed. */
import { CordexError } from '../errors.js';
import { type Assignment, byKey, fortranNumber, type Group, parseGroups, unquoted } from '../settings/namelist.js';

const GROUPS = ['time_control', 'domains', 'physics', 'dynamics', 'noah_mp', 'diags', 'afwa', 'cordex', 'cdxwrf'];

/** One line of a namelist. */
export interface NamelistLine {
  readonly group: string;
  readonly key: string;
  /** As it is written, with a column for each domain where the key has them. */
  readonly value: string;
}

export const lineText = ({ key, value }: NamelistLine): string => `${key} = ${value},`;

export class Namelist {
  /** Fortran reads the first group of a name, and so never these. */
  readonly repeated: readonly Group[];
  private readonly groups: readonly Group[];
  private readonly entries: ReadonlyMap<string, Assignment>;

  constructor(
    readonly text: string,
    readonly name: string,
  ) {
    const all = parseGroups(text, name, GROUPS);
    this.groups = all.filter((group) => all.find((other) => other.name === group.name) === group);
    this.repeated = all.filter((group) => !this.groups.includes(group));
    this.entries = byKey(this.groups.flatMap(({ assignments }) => assignments));
  }

  get keys(): string[] {
    return [...this.entries.keys()];
  }

  hasGroup(name: string): boolean {
    return this.groups.some((group) => group.name === name);
  }

  /** The file and the line of a key, for messages. */
  where(key: string): string {
    const entry = this.entries.get(key);
    return entry ? `${this.name}, line ${entry.line}` : this.name;
  }

  fail(key: string, problem: string): never {
    throw new CordexError('input', `${this.where(key)}: ${key} ${problem}`);
  }

  /** The value in a column, from 1, as it is written. */
  word(key: string, column: number = 1): string | undefined {
    return this.entries.get(key)?.values[column - 1];
  }

  string(key: string, column: number = 1): string | undefined {
    const word = this.word(key, column);
    return word && unquoted(word);
  }

  number(key: string, column: number = 1): number | undefined {
    const word = this.word(key, column);
    if (word === undefined) return undefined;
    return fortranNumber(word) ?? this.fail(key, `needs a number, not "${word.slice(0, 40)}"`);
  }

  numbers(key: string): number[] {
    const count = this.entries.get(key)?.values.length ?? 0;
    return Array.from({ length: count }, (_, n) => this.number(key, n + 1) ?? this.fail(key, `lacks value ${n + 1}`));
  }

  isTrue(key: string): boolean {
    return /^\.?t/i.test(this.word(key) ?? '');
  }

  /** A key that is there is changed in its place, and another goes to the end of its group. All else stays as it is. */
  with(line: NamelistLine): Namelist {
    const key = line.key.toLowerCase();
    const old = this.groups.flatMap(({ assignments }) => assignments.filter((own) => own.key === key));
    let { text } = this;
    for (const { start, end } of old.toReversed()) {
      text = text.slice(0, start) + (start === old[0].start ? lineText(line) : '') + text.slice(end);
    }
    return new Namelist(old.length > 0 ? text : this.textWithNew(line), this.name);
  }

  private textWithNew(line: NamelistLine): string {
    const group = this.groups.find(({ name }) => name === line.group);
    if (!group) return `${this.text.trimEnd()}\n&${line.group}\n ${lineText(line)}\n/\n`;
    const before = this.text.slice(0, group.close).trimEnd();
    const gap = this.text.slice(before.length, group.close);
    return `${before}\n ${lineText(line)}${gap.includes('\n') ? gap : '\n'}${this.text.slice(group.close)}`;
  }
}
