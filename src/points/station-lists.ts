/** Lists of stations that their publishers lay out in columns of their own, and not as CSV. */
import { CordexError } from '../errors.js';

/** The texts of one station. Empty where the list has none. */
export interface StationCells {
  readonly name: string;
  readonly id: string;
  readonly latitude: string;
  readonly longitude: string;
  /** Above sea level, in m unless it ends in `ft`. */
  readonly elevation: string;
}

export interface StationRow {
  /** From 1. */
  readonly line: number;
  /** Or what is wrong with the row. */
  readonly cells: StationCells | string;
}

interface Layout {
  readonly title: string;
  /** The line above the rows, or the first row of a list that has no header. */
  readonly start: RegExp;
  readonly hasHeader: boolean;
  parse(row: string): Partial<StationCells> | undefined;
}

const NUMBER = String.raw`[+-]?\d+(?:\.\d*)?`;
const COORDINATES = String.raw`(?<latitude>${NUMBER})[\s,]+(?<longitude>${NUMBER})`;
const GHCN_ROW = new RegExp(String.raw`^(?<id>[A-Z]{2}[\w-]{9})[\s,]+(?=[+-]?\d+\.)${COORDINATES}(?<rest>[\s,].*)?$`);
const byPattern = (source: string): Layout['parse'] => {
  const pattern = new RegExp(source);
  return (row) => pattern.exec(row)?.groups;
};

/** The daily and hourly lists have a state before the name, the monthly one has none, and an inventory has no name. */
function parseGhcn(row: string): Partial<StationCells> | undefined {
  const cells = GHCN_ROW.exec(row)?.groups;
  if (!cells || /^\s+\w{4} \d{4} \d{4}\s*$/.test(cells.rest ?? '')) return cells;
  const elevation = /^[\s,]+([+-]?\d+\.\d)\b/.exec(cells.rest ?? '')?.[1];
  if (row[11] === ',') return { ...cells, elevation, name: row.split(',')[5] };
  return { ...cells, elevation, name: row[40] === ' ' ? row.slice(41, 71) : row.slice(38, 68) };
}

/** Older lists give thousandths of a degree. */
function parseIsd(row: string): Partial<StationCells> | undefined {
  if (!/^\w{6} \d{5}\b/.test(row)) return undefined;
  const [, ...given] = /([+-]\d\d\.?\d{3}) +([+-]\d{3}\.?\d{3})\b/.exec(row.slice(42)) ?? [];
  const [latitude, longitude] = given.map((text) => text.replace(/\.?(\d{3})$/, '.$1'));
  const elevation = /\d +([+-]\d{4}\.\d)\b/.exec(row.slice(42))?.[1];
  return { id: row.slice(0, 12).replace(' ', '-'), name: row.slice(13, 42), latitude, longitude, elevation };
}

const LAYOUTS: readonly Layout[] = [
  {
    title: "WRF's tslist",
    start: /^\s*#.*\|\s*pfx\s*\|/i,
    hasHeader: true,
    parse: byPattern(String.raw`^(?<name>.*?)\s*(?<id>\S+)\s+${COORDINATES}\s*$`),
  },
  { title: "NOAA's isd-history.txt", start: /^USAF +WBAN +STATION NAME/, hasHeader: true, parse: parseIsd },
  {
    title: "DWD's list of stations",
    start: /^\s*Stations_id +von_datum +bis_datum +Stationshoehe +geoBreite +geoLaenge/i,
    hasHeader: true,
    parse: byPattern(
      String.raw`^\s*(?<id>\d+)(?:\s+\S+){2}\s+(?<elevation>\S+)\s+${COORDINATES}\s+(?<name>.*?)(?:\s{2}.*)?$`,
    ),
  },
  {
    // Its names may hold commas, and are not quoted.
    title: "ECA&D's list of stations",
    start: /^\s*STAID,\s*(STANAME|SOUID,\s*SOUNAME)\s*,CN,\s*LAT,\s*LON,/,
    hasHeader: true,
    parse: byPattern(
      String.raw`^\s*(?<id>\d+),(?:\s*\d+,)?"?(?<name>.*?)"?,\s*[A-Za-z]*\s*,\s*(?<latitude>[\d+-][^,]*?|)\s*,\s*(?<longitude>[^,]*?)\s*,\s*(?<elevation>[^,\s]*)`,
    ),
  },
  { title: "GHCN's list of stations", start: GHCN_ROW, hasHeader: false, parse: parseGhcn },
];

/** Publishers describe their columns above the header. */
const LONGEST_TITLE = 100;
/** An empty line, a rule, or the mark that DOS ended a file with. */
const isNoRow = (text: string): boolean => /^[\s#\p{Cc},=-]*$/u.test(text);

function startOf({ start, hasHeader }: Layout, lines: readonly string[]): number {
  if (hasHeader) return lines.slice(0, LONGEST_TITLE).findIndex((line) => start.test(line));
  const first = lines.findIndex((line) => !isNoRow(line) && !line.startsWith('#'));
  return first >= 0 && start.test(lines[first]) ? first : -1;
}

/** Undefined for a text in none of these layouts. `file` names it in messages. */
export function readStationList(text: string, file: string): StationRow[] | undefined {
  const lines = text.replaceAll('\u00a0', ' ').split('\n');
  const layout = LAYOUTS.find((own) => startOf(own, lines) >= 0);
  if (!layout) return undefined;
  const start = startOf(layout, lines);
  if (/\|\s*I\s*\|\s*J\s*\|/i.test(lines[start]))
    throw new CordexError('input', `${file}: this tslist gives cells by I and J, and places need LAT and LON.`);
  return lines.flatMap((row, n): StationRow[] => {
    if (n < start || isNoRow(row) || (layout.hasHeader && layout.start.test(row))) return [];
    const found = layout.parse(row);
    if (!found) return row.startsWith('#') ? [] : [{ line: n + 1, cells: `it is not a row of ${layout.title}` }];
    const { name = '', id = '', latitude = '', longitude = '', elevation = '' } = found;
    return [{ line: n + 1, cells: { name: name.trim(), id, latitude, longitude, elevation } }];
  });
}
