/** What one input file is, learnt from its header and its times. */
import { CordexError, inFile } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { type Attributes, type Dataset, numberAttribute, textAttribute } from '../../netcdf/dataset.js';
import { EmptyFile, NotNetcdf } from '../../netcdf/open.js';
import { type Calendar, parseTime } from '../../time/calendar.js';
import { isFixed } from '../fields/fields-of-run.js';
import { FIELDS, isField } from '../fields/fields.js';
import { AsWritten } from '../processed/as-written.js';
import type { FileForm } from '../processed/layout.js';
import { hasCdxwrfCoordinates } from '../processed/names.js';
import { isOfAnInstant, statisticIn } from '../processed/statistics.js';
import { coldStartsOf } from './cold-start.js';
import { surveyRecords } from './records.js';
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
export type FileRole = 'history' | 'extremes' | 'static';

export interface FileScan {
  readonly input: InputFile;
  readonly role: FileRole;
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
  /** Absent for a file as WRF wrote it. */
  readonly form?: FileForm;
  /** What of the file is not used, and why. If that is all of it, the scan has no fields. */
  readonly warning?: string;
}

/** NetCDF files of a WRF run that hold no model output. */
const OTHER_NAMES = /^(wrfrst|wrfbdy|wrflowinp|wrffdda|wrfsfdda)/;
const OTHER_FIELDS = ['U_BXS', 'U_2', 'T_2', 'THM_2', 'U_NDG_OLD'];

export const baseName = (path: string): string => path.split(/[\\/]/).at(-1)!;

/** The file's fields as WRF would have written them. */
export async function openFields({ input, form, fields }: FileScan): Promise<AsWritten> {
  return new AsWritten(await input.open(), form, fields);
}

/** Of a file that should have held frames, and holds none. */
function emptyScan(input: InputFile, cause: string): FileScan {
  const nothing = {
    times: [],
    coldStarts: [],
    corners: [],
    columns: 0,
    rows: 0,
    fields: new Set<string>(),
    attributes: {},
  };
  const [, domain] = /_d(\d\d)(?!\d)/.exec(baseName(input.name)) ?? [];
  return {
    input,
    domain: domain ? Number(domain) : undefined,
    role: 'history',
    metgrid: false,
    format: '',
    cut: false,
    ...nothing,
    warning: cause,
  };
}

const isMetgrid = (dataset: Dataset): boolean =>
  baseName(dataset.name).startsWith('met_em') || (textAttribute(dataset.attributes, 'TITLE') ?? '').includes('METGRID');

function roleOf(dataset: Dataset): FileRole | undefined {
  const [name, title] = [baseName(dataset.name), textAttribute(dataset.attributes, 'TITLE') ?? ''];
  const has = (field: string): boolean => dataset.names.has(field);
  if (OTHER_FIELDS.some(has)) return undefined;
  if (isMetgrid(dataset)) return 'static';
  if (has('GHT')) return undefined;
  if (/^(wrfinput|geo_em)/.test(name) || has('XLAT_M') || has('HGT_M')) return 'static';
  if (/PREPROCESSOR|REAL_EM/.test(title)) return has('HGT') ? 'static' : undefined;
  return ['T2MAX', 'T2MIN', 'SPDUV10MAX'].some(has) && !has('T2') ? 'extremes' : 'history';
}

/** The columns and rows, or why no field shows them. */
async function gridSize(file: AsWritten, fields: readonly string[]): Promise<[number, number] | string> {
  let refusal: string | undefined;
  for (const field of fields) {
    const axes = isField(field) ? FIELDS[field].axes : 'yx';
    const variable = axes.length >= 2 ? await file.variable(field) : undefined;
    if (!variable || variable.shape.length < 2) continue;
    if (variable.isMisshapen) {
      refusal ??= `${field} ${variable.problem}`;
      continue;
    }
    const { shape } = variable;
    const [rows, columns] = [shape.at(-2)! - Number(axes.includes('Y')), shape.at(-1)! - Number(axes.includes('X'))];
    if (Math.max(rows, columns) > LIMITS.side || rows * columns > LIMITS.columns) {
      const limit = `${LIMITS.side} a side and ${LIMITS.columns} in all`;
      throw new Error(`its grid of ${columns} x ${rows} cells exceeds the limit of ${limit}`);
    }
    if (rows > 0 && columns > 0) return [columns, rows];
  }
  return refusal ?? 'it has none of the fields of a wrfout';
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

/** Why the file's fields are not those of instants, judged by the first that should be. */
async function statisticOf(dataset: Dataset, fields: readonly string[]): Promise<string | undefined> {
  const field = fields.find((name) => isOfAnInstant(name) && dataset.names.has(name));
  const variable = field === undefined ? undefined : await dataset.variable(field);
  const statistic = variable && (await statisticIn(dataset, variable));
  return statistic && `${field} ${statistic}`;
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
      if (error instanceof EmptyFile && (expected || /^(wrf|aux)\w+_d\d\d/.test(baseName(input.name))))
        return emptyScan(input, error.message);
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
  private async describe(input: InputFile, dataset: Dataset, role: FileRole): Promise<FileScan | string> {
    const { START_DATE: _start, SIMULATION_START_DATE: _cold, history: _history, ...rest } = dataset.attributes;
    const attributes = this.once(JSON.stringify(rest), rest);
    const stored = new AsWritten(dataset, {}, attributes);
    const fields = (await stored.fieldsHeld()).sort((a, b) => FIELDS[a].axes.length - FIELDS[b].axes.length);
    const own = this.ownFields.filter((field) => dataset.names.has(field) && !isField(field));
    const size = await gridSize(stored, [...fields, ...own]);
    if (typeof size === 'string') return size;
    checkJoined(dataset, size);
    const statistic = role === 'static' ? undefined : await statisticOf(dataset, fields);
    const written = role === 'static' || statistic ? undefined : await readTimes(dataset, this.calendar);
    const isTimeless = role !== 'static' && !statistic && !written;
    if (isTimeless && (own.length > 0 || !fields.every(isFixed))) return 'it has neither Times nor a CF time axis';
    const dateOf = (name: string): number | undefined =>
      parseTime(textAttribute(dataset.attributes, name) ?? '', this.calendar);
    const simulation = dateOf('SIMULATION_START_DATE');
    const start = dateOf('START_DATE');
    const { file, form, times, corners, clock, warning } = await surveyRecords(stored, fields, written, this.calendar);
    if (written && times.length === 0) return emptyScan(input, warning ?? 'the file has no whole record');
    const isUnplaced = corners.length === 0 && hasCdxwrfCoordinates(dataset);
    const held = [...fields.filter((field) => !isUnplaced || (field !== 'XLAT' && field !== 'XLONG')), ...own];
    const unused = statistic ? `only its fixed fields are used, as ${statistic}` : warning;
    return {
      input,
      role: written ? role : 'static',
      metgrid: isMetgrid(dataset),
      format: dataset.format,
      times,
      cut: dataset.wholeRecords !== undefined,
      simulation,
      start,
      coldStarts: role === 'history' ? await coldStartsOf(file, times, clock, start, simulation) : [],
      domain: numberAttribute(attributes, 'GRID_ID') ?? numberAttribute(attributes, 'grid_id'),
      columns: size[0],
      rows: size[1],
      corners,
      fields: this.once(held.join(), new Set(held)),
      attributes,
      ...(form && { form }),
      ...(unused && { warning: unused }),
    };
  }
}
