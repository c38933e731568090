/** Grids in the format of the official table, CORDEX-CMIP6_grids.csv: a row for each, by the centres of its cells. */
import { CordexError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { type CsvRow, readCsv } from '../settings/csv.js';
import { type Domain, regionGrid } from './domains.js';

const COLUMNS = {
  id: { headers: ['domain_id'] },
  name: { headers: ['domain', 'long_name'], optional: true },
  columns: { headers: ['n_longitude', 'nlon'] },
  rows: { headers: ['n_latitude', 'nlat'] },
  west: { headers: ['lower_left_longitude', 'll_lon'] },
  south: { headers: ['lower_left_latitude', 'll_lat'] },
  step: { headers: ['grid_spacing_longitude', 'dlon'] },
  rowStep: { headers: ['grid_spacing_latitude', 'dlat'] },
  poleLongitude: { headers: ['grid_north_pole_longitude', 'pollon'], optional: true },
  poleLatitude: { headers: ['grid_north_pole_latitude', 'pollat'], optional: true },
} as const;

type Key = keyof typeof COLUMNS;

/** What programs write into an empty cell. */
const NOTHING = /^(|na|n\/a|nan|null|none|-)$/i;
/** A spacing that is rounded may put an edge this many cells beyond a pole, or beyond a full turn. */
const ROUNDING = 0.01;

/** One row of the file, whose problems are told with its line. */
class Row {
  constructor(
    private readonly row: CsvRow<Key>,
    private readonly file: string,
  ) {}

  refusal(problem: string): CordexError {
    return new CordexError('input', `${this.file}, line ${this.row.line}: ${problem}.`);
  }

  /** A comma is a decimal one: no figure of a grid needs its thousands parted. */
  number(key: Key, low: number, high: number): number {
    const text = this.row.cells[key];
    const plain = text.replace('−', '-').replace(',', '.');
    const value = /^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
    if (value >= low && value <= high) return value;
    throw this.refusal(
      `${COLUMNS[key].headers[0]} is ${JSON.stringify(text)}, but must be a number from ${low} to ${high}`,
    );
  }

  count(key: Key): number {
    const text = this.row.cells[key];
    if (/^\d+([.,]0{1,2})?$/.test(text)) return this.number(key, 2, LIMITS.side);
    throw this.refusal(
      `${COLUMNS[key].headers[0]} is ${JSON.stringify(text)}, but must be a whole number, in digits alone`,
    );
  }

  /** As in the official table, the grids without a pole are those whose id ends in `i`. */
  pole(): Domain['pole'] {
    const { id, poleLongitude, poleLatitude } = this.row.cells;
    const isAbsent = NOTHING.test(poleLongitude) && NOTHING.test(poleLatitude);
    if (id.endsWith('i') !== isAbsent) {
      const advice =
        'A regular grid has an id that ends in "i" and no pole, and any other has a pole: 180 and 90 if unrotated';
      throw this.refusal(`${id} has ${isAbsent ? 'no' : 'a'} grid_north_pole_longitude and latitude. ${advice}`);
    }
    return isAbsent ? undefined : [this.number('poleLongitude', -360, 360), this.number('poleLatitude', -90, 90)];
  }
}

function parseRow(given: CsvRow<Key>, file: string): Domain {
  const row = new Row(given, file);
  const { id, name } = given.cells;
  if (given.overlong) throw row.refusal('it has more cells than the header. Write decimals with a point');
  // It becomes a folder's name.
  if (!/^[A-Za-z][A-Za-z0-9-]{0,39}$/.test(id))
    throw row.refusal(
      `the domain_id ${JSON.stringify(id)} is not a letter and then up to 39 letters, digits and dashes`,
    );
  const columns = row.count('columns');
  const rows = row.count('rows');
  const west = row.number('west', -360, 360);
  const south = row.number('south', -90, 90);
  const step = row.number('step', 0.0001, 90);
  if (row.number('rowStep', 0.0001, 90) !== step)
    throw row.refusal(`${id} has two spacings, and only one is supported`);
  if (columns * rows > LIMITS.columns) throw row.refusal(`${id} has more than ${LIMITS.columns} cells`);
  if ((columns - ROUNDING) * step > 360) throw row.refusal(`${id} goes more than once round the Earth`);
  if (south - (0.5 - ROUNDING) * step < -90 || south + (rows - 0.5 - ROUNDING) * step > 90)
    throw row.refusal(`${id} reaches beyond a pole`);
  const pole = row.pole();
  // The archive wants a regular grid's longitudes as near to 0 as they can be.
  const turns = pole ? 0 : Math.floor((west + 180) / 360);
  const region = regionGrid(id, 'rotated')?.name;
  return { id, name: name || (region ?? id), columns, rows, west: west - 360 * turns, south, step, pole };
}

/** A heading between the rows, or a note below them. */
const isRemark = ({ cells }: CsvRow<Key>): boolean =>
  [cells.columns, cells.rows, cells.step].every((cell) => cell === '');

/** `file` is the name for messages. */
export function parseDomains(content: string | Uint8Array, file: string): Domain[] {
  const domains = new Map<string, Domain>();
  for (const row of readCsv(content, file, COLUMNS).rows.filter((own) => !isRemark(own))) {
    const domain = parseRow(row, file);
    const before = domains.get(domain.id.toLowerCase());
    if (before && JSON.stringify(before) !== JSON.stringify(domain))
      throw new CordexError('input', `${file}, line ${row.line}: an earlier row gives ${domain.id} another grid.`);
    domains.set(domain.id.toLowerCase(), domain);
  }
  if (domains.size === 0) throw new CordexError('input', `${file}: the table has no grids.`);
  return [...domains.values()];
}
