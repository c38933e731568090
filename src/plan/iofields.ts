/** An iofields file, read as WRF reads it, which is less kindly than people expect. */

/** One line: fields that are added to a history stream, or taken from it. */
export interface Edit {
  readonly adds: boolean;
  readonly stream: number;
  /** In capitals. */
  readonly fields: readonly string[];
}

export const LAST_STREAM = 24;
/** WRF before 4.3 reads 256 characters of a line. */
const LONGEST_LINE = 110;

/** WRF stops reading at the first empty line. */
function splitAtEmptyLine(text: string): { read: string[]; unread: string[] } {
  const lines = text.replace(/\n$/, '').split('\n');
  const end = lines.findIndex((line) => /^ *$/.test(line));
  return end < 0 ? { read: lines, unread: [] } : { read: lines.slice(0, end), unread: lines.slice(end) };
}

const looksLikeEdit = (line: string): boolean => /^\s*[+-]\s*:/.test(line);

function parseLine(line: string): { edit?: Edit; problem?: string } {
  if (line.includes('#')) return looksLikeEdit(line) ? { problem: 'WRF skips a line with a # anywhere in it' } : {};
  const [, sign, kind, number, list] = /^([+-]):([hi]):( *\d{1,2} *):([^:]*)$/i.exec(line.replace(/ +$/, '')) ?? [];
  if (!sign || Number(number) > LAST_STREAM) return { problem: 'WRF cannot read it. The form is +:h:7:T2,Q2' };
  if (kind.toLowerCase() === 'i') return {};
  const names = list.toUpperCase().split(',');
  const isFound = (name: string): boolean => /^\S* *$/.test(name);
  const fields = names.flatMap((name) => (isFound(name) && name.trim()) || []);
  const lost = names.filter((name) => !isFound(name)).map((name) => name.trim().slice(0, 40));
  return {
    edit: { adds: sign === '+', stream: Number(number), fields },
    problem:
      lost.length > 0 ? `WRF does not find ${lost.join(', ')}, as a name may have no space before it` : undefined,
  };
}

/** `problems` are what WRF will pass over. */
export function parseIofields(text: string, name: string): { edits: Edit[]; problems: string[] } {
  const { read, unread } = splitAtEmptyLine(text);
  const lines = read.map(parseLine);
  const problems = lines.flatMap(({ problem }, n) => (problem ? `${name}, line ${n + 1}: ${problem}.` : []));
  if (unread.some(looksLikeEdit)) {
    problems.push(`${name}, line ${read.length + 1}: WRF stops at this empty line, and never reads those after it.`);
  }
  return { edits: lines.flatMap(({ edit }) => edit ?? []), problems };
}

export function linesOf({ adds, stream, fields }: Edit): string[] {
  const lines: string[] = [];
  for (const field of fields) {
    const last = lines.at(-1);
    if (last && last.length + field.length < LONGEST_LINE) lines[lines.length - 1] = `${last},${field}`;
    else lines.push(`${adds ? '+' : '-'}:h:${stream}:${field}`);
  }
  return lines;
}

/** The text with more lines after the last one that WRF reads. */
export function withLines(text: string, lines: readonly string[]): string {
  const { read, unread } = splitAtEmptyLine(text);
  return `${[...read, ...lines, ...unread].join('\n').trimEnd()}\n`;
}
