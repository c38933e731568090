/** What one input file is, learnt from its header and its times. */
import { inFile } from '../errors.js';
import { LIMITS } from '../limits.js';
import {
  type Attributes,
  type Dataset,
  numberAttribute,
  readValues,
  textAttribute,
  type Variable,
} from '../netcdf/dataset.js';
import { NotNetcdf } from '../netcdf/open.js';
import { type Calendar, parseTime } from '../time/calendar.js';
import { FIELDS, type FieldName, GEOGRID_NAMES, isField } from './fields.js';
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

/** `extremes` is a wrfxtrm file, and `static` a wrfinput or geo_em file. */
export type Role = 'history' | 'extremes' | 'static';

export interface FileScan {
  readonly input: InputFile;
  readonly role: Role;
  readonly format: string;
  readonly times: readonly number[];
  /** The last record is incomplete, and is not among the times. */
  readonly cut: boolean;
  /** The cold start that the file descends from. Auxiliary streams do not say. */
  readonly simulation?: number;
  /** The start or restart that wrote it. */
  readonly start?: number;
  readonly domain?: number;
  readonly columns: number;
  readonly rows: number;
  /** Latitude and longitude of the first cell, in the first record and in the last. */
  readonly corners: readonly (readonly number[])[];
  /** These two are shared among files that agree in them. */
  readonly fields: ReadonlySet<FieldName>;
  readonly attributes: Attributes;
}

/** NetCDF files of a WRF run that hold no model output. */
const OTHER_NAMES = /^(wrfrst|wrfbdy|wrflowinp|wrffdda|wrfsfdda|met_em)/;
const OTHER_FIELDS = ['U_BXS', 'U_2', 'T_2', 'THM_2', 'U_NDG_OLD', 'GHT'];

export const baseName = (path: string): string => path.split(/[\\/]/).at(-1)!;

export async function findVariable(dataset: Dataset, field: FieldName): Promise<Variable | undefined> {
  return (await dataset.variable(field)) ?? dataset.variable(GEOGRID_NAMES[field] ?? field);
}

function roleOf(dataset: Dataset): Role | undefined {
  const [name, title] = [baseName(dataset.name), textAttribute(dataset.attributes, 'TITLE') ?? ''];
  const has = (field: string): boolean => dataset.names.has(field);
  if (OTHER_FIELDS.some(has) || title.includes('METGRID')) return undefined;
  if (/^(wrfinput|geo_em)/.test(name) || has('XLAT_M') || has('HGT_M')) return 'static';
  if (/PREPROCESSOR|REAL_EM/.test(title)) return has('HGT') ? 'static' : undefined;
  return ['T2MAX', 'T2MIN', 'SPDUV10MAX'].some(has) && !has('T2') ? 'extremes' : 'history';
}

async function gridSize(dataset: Dataset, fields: readonly FieldName[]): Promise<[number, number] | undefined> {
  for (const field of fields) {
    const { axes } = FIELDS[field];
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
    corners.push(corner);
  }
  return corners;
}

/** Scans the files of one run. It keeps what they have in common once, so that many thousands stay small. */
export class Scanner {
  private readonly shared = new Map<string, unknown>();

  constructor(readonly calendar: Calendar) {}

  /** Undefined for a file that is not model output and was not expected to be. */
  async scan(input: InputFile): Promise<FileScan | undefined> {
    if (OTHER_NAMES.test(baseName(input.name))) return undefined;
    const expected = input.named || /^wrf(out|xtrm)/i.test(baseName(input.name));
    try {
      const dataset = await input.open();
      const role = roleOf(dataset);
      const found = role && (await this.describe(input, dataset, role));
      if (typeof found !== 'string') return found;
      if (expected) throw new Error(`not WRF output: ${found}`);
      return undefined;
    } catch (error) {
      if (error instanceof NotNetcdf && !expected) return undefined;
      throw inFile(input.name, error);
    }
  }

  private once<T>(key: string, value: T): T {
    if (!this.shared.has(key)) this.shared.set(key, value);
    return this.shared.get(key) as T;
  }

  /** The scan, or why this is not WRF output. */
  private async describe(input: InputFile, dataset: Dataset, role: Role): Promise<FileScan | string> {
    const geogrid = Object.entries(GEOGRID_NAMES).flatMap(([field, name]) => (dataset.names.has(name) ? field : []));
    const fields = [...dataset.names, ...geogrid]
      .filter(isField)
      .sort((a, b) => FIELDS[a].axes.length - FIELDS[b].axes.length);
    const size = await gridSize(dataset, fields);
    if (!size) return 'it has none of the fields of a wrfout';
    const times = role === 'static' ? [] : await readTimes(dataset, this.calendar);
    if (!times && !fields.every((field) => FIELDS[field].fixed)) return 'it has neither Times nor a CF time axis';
    const { START_DATE: _start, SIMULATION_START_DATE: _cold, history: _history, ...attributes } = dataset.attributes;
    const dateOf = (name: string): number | undefined =>
      parseTime(textAttribute(dataset.attributes, name) ?? '', this.calendar);
    return {
      input,
      role: times ? role : 'static',
      format: dataset.format,
      times: times ?? [],
      cut: dataset.wholeRecords !== undefined,
      simulation: dateOf('SIMULATION_START_DATE'),
      start: dateOf('START_DATE'),
      domain: numberAttribute(attributes, 'GRID_ID') ?? numberAttribute(attributes, 'grid_id'),
      columns: size[0],
      rows: size[1],
      corners: await readCorners(dataset, times?.length || 1),
      fields: this.once(fields.join(), new Set(fields)),
      attributes: this.once(JSON.stringify(attributes), attributes),
    };
  }
}
