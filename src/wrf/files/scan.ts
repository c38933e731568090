/** What one input file is, learnt from its header and its times. */
import { CordexError, inFile } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import {
  type Attributes,
  type Dataset,
  numberAttribute,
  readValues,
  textAttribute,
  type Variable,
} from '../../netcdf/dataset.js';
import { NotNetcdf } from '../../netcdf/open.js';
import { type Calendar, parseTime } from '../../time/calendar.js';
import { FIELDS, type FieldName, type FieldRecord, GEOGRID_NAMES, isField } from '../fields/fields.js';
import { coldStartsOf } from './cold-start.js';
import { readTimes } from './times.js';

export interface Stamp {
  readonly size: number;
  /** In whole milliseconds. */
  readonly modified: number;
}

export interface InputFile {
  readonly name: string;
  /** False for a file that was found in a folder, and may well be something else. */
  readonly named: boolean;
  /** Changes when the file does. */
  readonly stamp?: Stamp;
  /** With `guarded`, reading fails once the file differs from its stamp. */
  open(guarded?: boolean): Promise<Dataset>;
}

/** `extremes` is a wrfxtrm file, and `static` a wrfinput, geo_em or met_em file. */
export type Role = 'history' | 'extremes' | 'static';

export interface FileScan {
  readonly input: InputFile;
  readonly role: Role;
  /** A met_em, whose fields count only where no other file has them. */
  readonly metgrid: boolean;
  readonly format: string;
  readonly times: readonly number[];
  /** The last record is incomplete, and is not among the times. */
  readonly cut: boolean;
  /** The cold start that the file descends from. Auxiliary streams do not say. */
  readonly simulation?: number;
  /** The start or restart that wrote it. */
  readonly start?: number;
  /** The times of records that were written before any physics had run, where the data shows it. */
  readonly coldStarts: readonly number[];
  readonly domain?: number;
  readonly columns: number;
  readonly rows: number;
  /** Latitude and longitude of the first cell, in the first record and in the last. */
  readonly corners: readonly (readonly number[])[];
  /** These two are shared among files that agree in them. */
  readonly fields: ReadonlySet<string>;
  readonly attributes: Attributes;
}

/** NetCDF files of a WRF run that hold no model output. */
const OTHER_NAMES = /^(wrfrst|wrfbdy|wrflowinp|wrffdda|wrfsfdda)/;
const OTHER_FIELDS = ['U_BXS', 'U_2', 'T_2', 'THM_2', 'U_NDG_OLD'];
/** What CDXWRF calls the coordinates. They are zero in the first record after a start or a restart. */
const CDXWRF_NAMES: Readonly<Record<string, string | undefined>> = { XLAT: 'LAT', XLONG: 'LON' };

export const baseName = (path: string): string => path.split(/[\\/]/).at(-1)!;

export async function findVariable(dataset: Dataset, field: string): Promise<Variable | undefined> {
  return dataset.variable(storedName(dataset, field) ?? field);
}

function storedName({ names, attributes }: Dataset, field: string): string | undefined {
  const { wps }: Partial<FieldRecord> = isField(field) ? FIELDS[field] : {};
  if (wps) {
    const ofWps =
      /GEOGRID|METGRID/.test(textAttribute(attributes, 'TITLE') ?? '') || names.has('XLAT_M') || names.has('HGT_M');
    return ofWps && names.has(wps) ? wps : undefined;
  }
  const others = isField(field) ? [GEOGRID_NAMES[field], CDXWRF_NAMES[field]] : [];
  return [field, ...others].find((name) => name !== undefined && names.has(name));
}

const isMetgrid = (dataset: Dataset): boolean =>
  baseName(dataset.name).startsWith('met_em') || (textAttribute(dataset.attributes, 'TITLE') ?? '').includes('METGRID');

function roleOf(dataset: Dataset): Role | undefined {
  const [name, title] = [baseName(dataset.name), textAttribute(dataset.attributes, 'TITLE') ?? ''];
  const has = (field: string): boolean => dataset.names.has(field);
  if (OTHER_FIELDS.some(has)) return undefined;
  if (isMetgrid(dataset)) return 'static';
  if (has('GHT')) return undefined;
  if (/^(wrfinput|geo_em)/.test(name) || has('XLAT_M') || has('HGT_M')) return 'static';
  if (/PREPROCESSOR|REAL_EM/.test(title)) return has('HGT') ? 'static' : undefined;
  return ['T2MAX', 'T2MIN', 'SPDUV10MAX'].some(has) && !has('T2') ? 'extremes' : 'history';
}

async function gridSize(dataset: Dataset, fields: readonly string[]): Promise<[number, number] | undefined> {
  for (const field of fields) {
    const axes = isField(field) ? FIELDS[field].axes : 'yx';
    const shape = axes.length >= 2 ? (await findVariable(dataset, field))?.shape : undefined;
    if (!shape || shape.length < 2) continue;
    const [rows, columns] = [shape.at(-2)! - Number(axes.includes('Y')), shape.at(-1)! - Number(axes.includes('X'))];
    if (Math.max(rows, columns) > LIMITS.side || rows * columns > LIMITS.columns) {
      const limit = `${LIMITS.side} a side and ${LIMITS.columns} in all`;
      throw new Error(`its grid of ${columns} x ${rows} cells exceeds the limit of ${limit}`);
    }
    if (rows > 0 && columns > 0) return [columns, rows];
  }
  return undefined;
}

/** With `io_form` 102 each of WRF's processes writes its own patch of the grid, and a patch must not pass for the whole. */
function checkJoined({ name, attributes }: Dataset, [columns, rows]: readonly number[]): void {
  const isPatch = (axis: string, cells: number): boolean => {
    const first = numberAttribute(attributes, `${axis}_PATCH_START_UNSTAG`) ?? NaN;
    const last = numberAttribute(attributes, `${axis}_PATCH_END_UNSTAG`) ?? NaN;
    return last - first + 1 === cells && cells < (numberAttribute(attributes, `${axis}_GRID_DIMENSION`) ?? NaN) - 1;
  };
  if (!isPatch('WEST-EAST', columns) && !isPatch('SOUTH-NORTH', rows)) return;
  throw new CordexError(
    'input',
    `${name} is one patch of split output (io_form 102): ${columns} x ${rows} cells of a larger grid. ` +
      'Join the patches first, with the joiner of the WRF site, or let WRF write with io_form 2 or 11.',
  );
}

async function readCorners(dataset: Dataset, records: number): Promise<number[][]> {
  const variables = [await findVariable(dataset, 'XLAT'), await findVariable(dataset, 'XLONG')];
  const corners: number[][] = [];
  for (const record of new Set([0, records - 1])) {
    const corner: number[] = [];
    for (const variable of variables) {
      if (!variable || variable.shape.length < 2 || variable.shape.includes(0)) return [];
      const start = variable.shape.map((size, d) =>
        d === 0 && variable.shape.length > 2 ? Math.min(record, size - 1) : 0,
      );
      corner.push((await readValues(dataset, variable, { start, count: start.map(() => 1) }))[0]);
    }
    if (!dataset.names.has('LON') || corner.some((value) => value !== 0)) corners.push(corner);
  }
  return corners;
}

/** Scans the files of one run. It keeps what they have in common once, so that many thousands stay small. */
export class Scanner {
  private readonly shared = new Map<string, unknown>();

  /** The folder and domain of each met_em that has been scanned. A run has thousands, with the same fixed fields. */
  private readonly metgrids = new Map<string, string>();
  /** Why the last file that looked like NetCDF was passed over. */
  passedOver?: string;

  /** `ownFields` are those that the user's own variables name. */
  constructor(
    readonly calendar: Calendar,
    private readonly ownFields: readonly string[] = [],
  ) {}

  /** Undefined for a file that is not model output and was not expected to be. */
  async scan(input: InputFile): Promise<FileScan | undefined> {
    if (OTHER_NAMES.test(baseName(input.name)) || this.isFurtherMetgrid(input)) return undefined;
    const expected = input.named || /^wrf(out|xtrm)/i.test(baseName(input.name));
    try {
      const dataset = await input.open();
      const role = roleOf(dataset);
      const found = role && (await this.describe(input, dataset, role));
      if (typeof found !== 'string') return found;
      if (expected) throw new Error(`not WRF output: ${found}`);
      this.passedOver = `${input.name}: ${found}`;
      return undefined;
    } catch (error) {
      const optional = !input.named && baseName(input.name).startsWith('met_em');
      if ((error instanceof NotNetcdf && !expected) || optional) return undefined;
      throw inFile(input.name, error);
    }
  }

  private isFurtherMetgrid({ name }: InputFile): boolean {
    const [kind] = /^(.*[\\/])?met_em\.d\d+/.exec(name) ?? [];
    if (kind && !this.metgrids.has(kind)) this.metgrids.set(kind, name);
    return kind !== undefined && this.metgrids.get(kind) !== name;
  }

  private once<T>(key: string, value: T): T {
    if (!this.shared.has(key)) this.shared.set(key, value);
    return this.shared.get(key) as T;
  }

  /** The scan, or why this is not WRF output. */
  private async describe(input: InputFile, dataset: Dataset, role: Role): Promise<FileScan | string> {
    const fields = (Object.keys(FIELDS) as FieldName[])
      .filter((field) => storedName(dataset, field))
      .sort((a, b) => FIELDS[a].axes.length - FIELDS[b].axes.length);
    const own = this.ownFields.filter((field) => dataset.names.has(field) && !isField(field));
    const size = await gridSize(dataset, [...fields, ...own]);
    if (!size) return 'it has none of the fields of a wrfout';
    checkJoined(dataset, size);
    const times = role === 'static' ? [] : await readTimes(dataset, this.calendar);
    if (!times && (own.length > 0 || !fields.every((field) => FIELDS[field].fixed)))
      return 'it has neither Times nor a CF time axis';
    const { START_DATE: _start, SIMULATION_START_DATE: _cold, history: _history, ...attributes } = dataset.attributes;
    const dateOf = (name: string): number | undefined =>
      parseTime(textAttribute(dataset.attributes, name) ?? '', this.calendar);
    const simulation = dateOf('SIMULATION_START_DATE');
    const start = dateOf('START_DATE');
    const corners = await readCorners(dataset, times?.length || 1);
    const placed = corners.length > 0 || dataset.names.has('XLONG') || !dataset.names.has('LON');
    const held = [...fields.filter((field) => placed || !(field in CDXWRF_NAMES)), ...own];
    return {
      input,
      role: times ? role : 'static',
      metgrid: isMetgrid(dataset),
      format: dataset.format,
      times: times ?? [],
      cut: dataset.wholeRecords !== undefined,
      simulation,
      start,
      coldStarts: role === 'history' ? await coldStartsOf(dataset, times ?? [], start, simulation) : [],
      domain: numberAttribute(attributes, 'GRID_ID') ?? numberAttribute(attributes, 'grid_id'),
      columns: size[0],
      rows: size[1],
      corners,
      fields: this.once(held.join(), new Set(held)),
      attributes: this.once(JSON.stringify(attributes), attributes),
    };
  }
}
