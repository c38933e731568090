/** The syntax of a Fortran namelist. */
import { CordexError } from '../errors.js';

export interface Assignment {
  /** In lower case. */
  readonly key: string;
  readonly line: number;
  /** By position, with holes where the namelist gives no value. */
  readonly values: readonly (string | undefined)[];
}

/** From the offset of a text's first character to that after its last. */
export interface Span {
  readonly start: number;
  end: number;
}

export interface Group {
  /** In lower case. */
  readonly name: string;
  readonly line: number;
  readonly assignments: readonly (Assignment & Span)[];
  /** The offset of the `/` that closes it. */
  readonly close: number;
}

const MOST_VALUES = 10_000;
const TOKEN =
  /\s+|![^\n]*|([a-z]\w{0,63})\s*(?:\(\s*(\d*)\s*(?::\s*\d*\s*)?\)\s*)?=|((?:\d+\*)?(?:'[^']*'|"[^"]*")|[^\s,/!=]+|[,/=])/iy;

/** The wanted groups as they come. Other groups may hold anything. */
export function parseGroups(text: string, name: string, wanted: readonly string[]): Group[] {
  if (!/^[^\S\n]*[&$]\w/m.test(text)) throw new CordexError('input', `${name}: not a namelist: it has no &group`);
  const groups: Group[] = [];
  const lines = (part: string): number => part.split('\n').length - 1;
  // A group starts a line, or follows the end of another. Comments and strings are stepped over.
  const starts = /![^\n]*|'[^'\n]*'|"[^"\n]*"|(?:^|\/|[&$]end)[^\S\n]*[&$](?!end\b)(\w+)/gim;
  let [line, counted] = [1, 0];
  for (let start = starts.exec(text); start; start = starts.exec(text)) {
    const group = start[1]?.toLowerCase();
    if (!wanted.includes(group)) continue;
    const assignments: (Assignment & Span)[] = [];
    line += lines(text.slice(counted, starts.lastIndex));
    const opening = line;
    const fail = (problem: string): never => {
      throw new CordexError('input', `${name}, line ${line}: ${problem}`);
    };

    let values: (string | undefined)[] | undefined;
    let expectsValue = false;
    TOKEN.lastIndex = starts.lastIndex;
    for (;;) {
      const [all, key, index, word] = TOKEN.exec(text) ?? fail(`&${group} is not closed with a "/"`);
      if (word === '/' || /^[&$]end$/i.test(word ?? '')) {
        counted = starts.lastIndex = TOKEN.lastIndex - all.length;
        groups.push({ name: group, line: opening, assignments, close: counted });
        break;
      }
      if (key) {
        if (index && (Number(index) < 1 || Number(index) > MOST_VALUES)) fail(`${key} has no element ${index}`);
        values = Array.from({ length: index ? Number(index) - 1 : 0 });
        assignments.push({ key: key.toLowerCase(), line, values, start: TOKEN.lastIndex - all.length, end: 0 });
        expectsValue = true;
      } else if (word === ',') {
        if (expectsValue) values?.push(undefined);
        expectsValue = true;
      } else if (word) {
        if (word.startsWith('&')) fail(`&${group} is not closed with a "/"`);
        if (!values || word === '=') return fail(`"${word.slice(0, 40)}" is not part of a KEY = VALUE`);
        const [, count = '1', value] = /^(?:(\d+)\*)?(.*)$/s.exec(word)!;
        if (values.length + Number(count) > MOST_VALUES) fail(`more than ${MOST_VALUES} values`);
        values.push(...Array.from({ length: Number(count) }, () => value || undefined));
        expectsValue = false;
      }
      const last = assignments.at(-1);
      if (last && (key || word)) last.end = TOKEN.lastIndex;
      line += lines(all);
    }
  }
  return groups;
}

/** Joins the assignments to each key, such as `a(1) = 5, a(2) = 6`. */
export function byKey(assignments: readonly Assignment[]): Map<string, Assignment> {
  const merged = new Map<string, Assignment>();
  for (const { key, line, values } of assignments) {
    const joined = [...(merged.get(key)?.values ?? [])];
    values.forEach((value, n) => value === undefined || (joined[n] = value));
    merged.set(key, { key, line, values: joined });
  }
  return merged;
}

/** Undefined for a word that is no number in Fortran. */
export const fortranNumber = (word: string): number | undefined =>
  /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(word) ? Number(word.replace(/d/i, 'e')) : undefined;

export const unquoted = (word: string): string => word.replace(/^(['"])(.*)\1$/s, '$2').trim();
