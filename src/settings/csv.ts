/** Tables as spreadsheets save them: any usual encoding and delimiter, with or without a title above the header. */
import Papa from 'papaparse';
import { CordexError } from '../errors.js';
import { decodeUserText, undecodedLine } from './text.js';

export interface CsvColumn {
  /** What its header may be. Case, spaces and punctuation do not matter. Messages use the first. */
  readonly headers: readonly string[];
  readonly optional?: boolean;
}

export interface CsvRow<Key extends string> {
  /** Where it starts in the file, from 1. */
  readonly line: number;
  /** Trimmed. Empty where the row or the file lacks the column. */
  readonly cells: Readonly<Record<Key, string>>;
  /** It has more cells than the header, as a decimal comma without quotes gives. */
  readonly overlong: boolean;
}

export interface CsvTable<Key extends string> {
  /** Without empty rows, rows that start with `#`, and repeats of the header. */
  readonly rows: readonly CsvRow<Key>[];
  /** The rows that start with `#`. */
  readonly comments: readonly CsvRow<Key>[];
  readonly delimiter: string;
}

type Columns<Key extends string> = Readonly<Record<Key, CsvColumn>>;

interface Header {
  /** The number of lines above it. */
  readonly skipped: number;
  readonly delimiter: string;
  readonly names: readonly string[];
}

const DELIMITERS = [',', ';', '\t', '|'];
const LONGEST_TITLE = 100;

const simplified = (header: string): string => header.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/** Also drops the quotes that a space after the delimiter hides from the parser. */
const trimmed = (cell: string = ''): string =>
  cell
    .trim()
    .replace(/^"([^"]*)"$/, '$1')
    .trim();

/** Columns that spaces part are often lined up with more of them. */
const squeezed = (line: string, delimiter: string): string =>
  delimiter === ' ' ? line.trim().replace(/\s+/g, ' ') : line;

const indexOf = ({ headers }: CsvColumn, names: readonly string[]): number =>
  headers.map((header) => names.indexOf(simplified(header))).find((index) => index >= 0) ?? -1;

function findHeader(lines: readonly string[], required: readonly CsvColumn[]): Header | undefined {
  // A title's words must not pass for a header, so spaces come last.
  for (const delimiters of [DELIMITERS, [' ']]) {
    for (const [skipped, line] of lines.slice(0, LONGEST_TITLE).entries()) {
      for (const delimiter of delimiters) {
        const names = (Papa.parse<string[]>(squeezed(line, delimiter), { delimiter }).data[0] ?? []).map(simplified);
        if (required.every((column) => indexOf(column, names) >= 0)) return { skipped, delimiter, names };
      }
    }
  }
  return undefined;
}

/** `guessedFrom` is the first line that is not UTF-8. The file was then read as Windows-1252, which is a guess. */
export function decodeTable(
  content: string | Uint8Array,
  name: string,
  limit?: number,
): { text: string; guessedFrom?: number } {
  if (content[0] === 0x50 && content[1] === 0x4b && content[2] === 3) {
    throw new CordexError('input', `${name}: this is a workbook or a zip file. Save the sheet as CSV.`);
  }
  const text = decodeUserText(content, name, limit);
  const guessedFrom = undecodedLine(text);
  if (guessedFrom === undefined || typeof content === 'string') return { text };
  return { text: decodeUserText(new TextDecoder('windows-1252').decode(content), name, limit), guessedFrom };
}

/** The rows below the first line that has all the required columns. `name` is the file's, for messages. */
export function parseCsv<Key extends string>(text: string, name: string, columns: Columns<Key>): CsvTable<Key> {
  const lines = text.split('\n');
  const required = Object.values<CsvColumn>(columns).filter((column) => !column.optional);
  const header = findHeader(lines, required);
  if (!header) {
    const expected = required.map(({ headers }) => headers[0]).join(', ');
    throw new CordexError('input', `${name}: no line is a header with the columns ${expected}.`);
  }
  const { skipped, delimiter, names } = header;
  const places = Object.entries<CsvColumn>(columns).map(([key, column]) => [key, indexOf(column, names)] as const);
  const body = lines.slice(skipped).map((line) => squeezed(line, delimiter));
  const { data, errors } = Papa.parse<string[]>(body.join('\n'), { delimiter, newline: '\n' });
  const unclosed = errors.find(({ code }) => code === 'MissingQuotes' || code === 'InvalidQuotes')?.row;

  const rows: CsvRow<Key>[] = [];
  const comments: CsvRow<Key>[] = [];
  let next = skipped + 1;
  for (const [index, raw] of data.entries()) {
    const line = next;
    next += raw.join('').split('\n').length;
    if (index === unclosed) throw new CordexError('input', `${name}, line ${line}: a quotation mark is not closed.`);
    const all = raw.map((cell) => trimmed(cell));
    const isHeader = names.every((own, n) => own === simplified(all[n] ?? ''));
    if (isHeader || all.every((cell) => cell === '')) continue;
    const cells = Object.fromEntries(places.map(([key, place]) => [key, all[place] ?? ''])) as Record<Key, string>;
    const overlong = all.slice(names.length).some((cell) => cell !== '');
    (all[0].startsWith('#') ? comments : rows).push({ line, cells, overlong });
  }
  return { rows, comments, delimiter };
}

export function readCsv<Key extends string>(
  content: string | Uint8Array,
  name: string,
  columns: Columns<Key>,
): CsvTable<Key> {
  return parseCsv(decodeTable(content, name).text, name, columns);
}
