/** The syntax of a Fortran namelist. */
import { CordexError } from '../errors.js';

export interface Assignment {
  /** In lower case. */
  readonly key: string;
  readonly line: number;
  /** By position, with holes where the namelist gives no value. */
  readonly values: readonly (string | undefined)[];
}

const MOST_VALUES = 10_000;
const TOKEN =
  /\s+|![^\n]*|([a-z]\w{0,63})\s*(?:\(\s*(\d*)\s*(?::\s*\d*\s*)?\)\s*)?=|((?:\d+\*)?(?:'[^']*'|"[^"]*")|[^\s,/!=]+|[,/=])/iy;

/** The assignments of the wanted groups, by their lower-case names. Other groups may hold anything. */
export function parseNamelist(text: string, name: string, wanted: readonly string[]): Map<string, Assignment[]> {
  const groups = new Map<string, Assignment[]>();
  const lines = (part: string): number => part.split('\n').length - 1;
  // A group starts a line, or follows the end of another. Comments and strings are stepped over.
  const starts = /![^\n]*|'[^'\n]*'|"[^"\n]*"|(?:^|\/|[&$]end)[^\S\n]*[&$](?!end\b)(\w+)/gim;
  let [line, counted] = [1, 0];
  for (let start = starts.exec(text); start; start = starts.exec(text)) {
    const group = start[1]?.toLowerCase();
    if (!wanted.includes(group)) continue;
    const assignments = groups.get(group) ?? [];
    groups.set(group, assignments);
    line += lines(text.slice(counted, starts.lastIndex));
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
        break;
      }
      if (key) {
        if (index && (Number(index) < 1 || Number(index) > MOST_VALUES)) fail(`${key} has no element ${index}`);
        values = Array.from({ length: index ? Number(index) - 1 : 0 });
        assignments.push({ key: key.toLowerCase(), line, values });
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
      line += lines(all);
    }
  }
  return groups;
}
