/** What a caller says about the files to write, and what is reported back. */
import { createHash } from 'node:crypto';
import { parseDomains } from '../cordex/domain-file.js';
import { describeDomain, type Domain, DOMAINS, findDomain } from '../cordex/domains.js';
import { REGRID_METHODS, type RegridMethod } from '../cordex/grid/regrid.js';
import { parseRegrid } from '../cordex/grid/regular.js';
import { calendarOf, checkMetadata, type Metadata, recommendedAttributes } from '../cordex/metadata.js';
import type { Margins, PlacementOptions } from '../cordex/placement.js';
import type { Site } from '../cordex/site.js';
import type { Tables } from '../cordex/tables.js';
import { fieldsOf } from '../diagnostics/defined/definitions.js';
import { CordexError, suggestion } from '../errors.js';
import { readUserFile } from '../node/files.js';
import { nodePlatform } from '../node/platform.js';
import { loadTables } from '../node/tables.js';
import type { WrittenFile } from '../output/draft.js';
import type { DoubtCount } from '../pipeline/pass/findings.js';
import { checkFrequencies } from '../pipeline/library/query.js';
import { checkTime, checkWhole, definitionsOf, type OpenOptions, timelineOptions } from '../pipeline/session.js';
import type { Skipped, Wanted } from '../pipeline/choose/variables.js';
import type { ProfileReport } from '../profile.js';
import { parseJsonObject } from '../settings/json.js';
import { formatTime } from '../time/calendar.js';
import {
  type OptionName,
  OPTIONS,
  type ResolvedSettings,
  resolveSettings,
  type Settings,
} from '../settings/options.js';
import type { Frequency } from '../time/periods.js';
import { Scanner } from '../wrf/files/scan.js';
import type { TimelineOptions } from '../wrf/files/timeline.js';
import type { Stretch } from '../pipeline/span/outline.js';
import { chooseVariables } from './wanted.js';

export interface Shard {
  /** From 1 to `count`. */
  readonly index: number;
  readonly count: number;
}

export interface WriteOptions extends OpenOptions {
  /** The folder to write into. */
  readonly output: string;
  /** Names, or the sets core, tier1, tier2 and all. Default: core, and those of `define`. */
  readonly variables?: readonly string[];
  /** Default: what CORDEX requests and the input allows. */
  readonly frequencies?: readonly Frequency[];
  /** The path of a data request in CORDEX's CSV format. The sets and the default frequencies then follow it. */
  readonly request?: string;
  readonly settings?: Settings;
  /** The path of a namelist.input. `settings` override what it sets. */
  readonly namelist?: string;
  /** CORDEX's global attributes, or the path of a JSON file of them. With these, files get the archive's folders and names. */
  readonly metadata?: string | Readonly<Record<string, string | number>>;
  /** The folder of the CORDEX-CMIP6 CMOR tables or of the vocabulary, to check and complete the metadata. */
  readonly tables?: string;
  /** Cells to drop on every side, or in the west, east, south and north. Default: 0. */
  readonly trim?: number | readonly [west: number, east: number, south: number, north: number];
  /** The path of a CSV file of grids, in the format of CORDEX's table. `crop` and `regrid` look there first. */
  readonly domains?: string;
  /** Keep only the cells that a CORDEX domain needs, such as `EUR-12`. */
  readonly crop?: string;
  /** Write a regular grid: a domain's, such as `EUR-12i`, or one with this spacing in degrees. */
  readonly regrid?: string | number;
  /** Default: conservative. */
  readonly regridMethod?: RegridMethod;
  /** Write the corners of the cells. Default: with `metadata`, `crop` or `regrid`, in areacella, and on small grids. */
  readonly corners?: boolean;
  /** 0 to 9. Default: 1. */
  readonly deflate?: number;
  readonly overwrite?: boolean;
  /** Go on from where the same command stopped, and keep what is needed to go on again. */
  readonly resume?: boolean;
  /** With `resume`: drop what was written from this time on, and compute it again. A shard starts again. */
  readonly redo?: string;
  /** How much of the input is held at once. Results do not depend on it. @internal */
  readonly stretch?: Stretch;
  /** Seconds between saves of the state. Default: 10, or more where saving is slow. */
  readonly checkpoint?: number;
  /** Do one part of the time span, for `mergeShards` to join. */
  readonly shard?: Shard;
  /** The command line, for the files' `history`. @internal */
  readonly command?: string;
  /** Stops after the frame in hand, and saves the state. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: { readonly done: number; readonly total: number; readonly time: string }) => void;
  readonly onWarning?: (warning: string) => void;
}

/** A first or last period that the input covers only in part. */
export interface LeftOut {
  readonly frequency: string;
  readonly start: string;
  readonly variables: readonly string[];
}

export interface WriteSummary {
  readonly backend: 'gpu' | 'simd' | 'cpu';
  readonly device: string;
  /** Those that this call worked through. */
  readonly frames: number;
  readonly seconds: number;
  readonly files: readonly WrittenFile[];
  /** Variables of a set that the input cannot give. */
  readonly skipped: readonly Skipped[];
  readonly leftOut: readonly LeftOut[];
  /** Frequencies that were asked for, of variables that are written at others. */
  readonly skippedFrequencies: readonly (Skipped & { readonly frequency: string })[];
  /** What the checks of the data found. */
  readonly findings: readonly DoubtCount[];
  readonly warnings: readonly string[];
  readonly profile: ProfileReport;
}

/** The options once they are checked, before any input is read. */
export interface JobOptions extends Omit<WriteOptions, 'metadata' | 'trim'>, PlacementOptions {
  readonly variables: readonly string[];
  readonly wanted: readonly Wanted[];
  /** Variables of a data request that have no diagnostic. */
  readonly unknown: readonly Skipped[];
  /** What all the files of the run share, besides the grid, the times and the metadata. */
  readonly format: Pick<Site, 'deflate' | 'corners' | 'recommended' | 'listed'>;
  readonly limits: TimelineOptions;
  readonly redoFrom?: number;
  readonly deflate: number;
}

function loadMetadata({ metadata, tables: path }: WriteOptions): { metadata?: Metadata; tables?: Tables } {
  if (metadata === undefined) {
    if (path !== undefined) throw new CordexError('usage', '--tables checks the metadata, so it needs --metadata.');
    return {};
  }
  const tables = path === undefined ? undefined : loadTables(path);
  const isPath = typeof metadata === 'string';
  const given = isPath ? parseJsonObject(readUserFile(metadata), metadata) : metadata;
  return {
    metadata: checkMetadata(given, isPath ? metadata : 'The metadata', tables && { CV: tables.vocabulary }),
    tables,
  };
}

/** What the files take from the tables. It is no part of the metadata, so newer tables do not keep a run from resuming. */
function fromTables(
  tables: Tables,
  metadata: Metadata,
  wanted: readonly Wanted[],
): Pick<Site, 'recommended' | 'listed'> {
  const names = new Set(wanted.map(({ quantity }) => quantity.name));
  const listed = Object.entries(tables.entries).map(([frequency, entries]) => {
    const own = Object.entries(entries).filter(([name]) => names.has(name));
    return [frequency, Object.fromEntries(own.map(([name, { comment }]) => [name, String(comment ?? '')]))];
  });
  return { recommended: recommendedAttributes(metadata, tables.vocabulary), listed: Object.fromEntries(listed) };
}

/** Four equal margins are one. */
function checkTrim(trim: WriteOptions['trim'] = 0): number | Margins {
  if (Array.isArray(trim) && trim.length !== 4) {
    throw new CordexError('usage', 'The trim is one number, or four: west, east, south and north.');
  }
  const margins = [trim].flat().map((cells) => checkWhole('The trim', cells, 0, 10_000));
  return new Set(margins).size === 1 ? margins[0] : trim;
}

function loadGrids({ domains: path }: WriteOptions): readonly Domain[] {
  return path === undefined ? DOMAINS : [...parseDomains(readUserFile(path), path), ...DOMAINS];
}

function checkCrop(id: string, grids: readonly Domain[]): Domain {
  const domain = findDomain(String(id), grids);
  if (domain) return domain;
  const hint = suggestion(
    String(id),
    grids.map((own) => own.id),
  );
  throw new CordexError('usage', `The table of grids has no domain "${id}".${hint} --domains gives other grids.`);
}

function checkRegrid({ regrid, regridMethod }: WriteOptions, grids: readonly Domain[]): PlacementOptions['regridTo'] {
  if (regrid === undefined) {
    if (regridMethod !== undefined) throw new CordexError('usage', '--regrid-method needs --regrid.');
    return undefined;
  }
  const method = regridMethod ?? 'conservative';
  if (REGRID_METHODS.includes(method)) return { grid: parseRegrid(regrid, grids), method };
  throw new CordexError('usage', `The regridding method is one of ${REGRID_METHODS.join(', ')}, not "${method}".`);
}

export function checkOptions(options: WriteOptions): JobOptions {
  const { output, deflate = 1, shard, checkpoint = 0, crop, regrid } = options;
  if (typeof output !== 'string' || output === '') throw new CordexError('usage', 'Give the folder to write into.');
  if (shard) checkWhole('The shard', shard.index, 1, checkWhole('The number of shards', shard.count, 1, 10_000));
  if (!(checkpoint >= 0)) throw new CordexError('usage', `The time between checkpoints cannot be ${checkpoint}.`);
  resolveSettings(options.settings ?? {});
  const definitions = definitionsOf(options, nodePlatform);
  const variables = options.variables ?? ['core', ...Object.keys(definitions)];
  const { wanted, unknown } = chooseVariables(variables, options.request, definitions);
  const frequencies = checkFrequencies(options.frequencies);
  const { metadata, tables } = loadMetadata(options);
  const grids = loadGrids(options);
  const corners = options.corners ?? ((crop ?? regrid) === undefined ? undefined : true);
  const stated = calendarOf(metadata);
  if (stated && options.calendar && stated !== options.calendar) {
    throw new CordexError(
      'usage',
      `The metadata has the calendar ${metadata!.calendar}, but --calendar is ${options.calendar}.`,
    );
  }
  const limits = timelineOptions({ ...options, calendar: options.calendar ?? stated });
  if (options.redo !== undefined && !options.resume) throw new CordexError('usage', '--redo needs --resume.');
  return {
    ...options,
    variables,
    wanted,
    unknown,
    format: { deflate, corners, ...(tables && fromTables(tables, metadata!, wanted)) },
    frequencies,
    metadata,
    limits,
    redoFrom: options.redo === undefined ? undefined : checkTime(options.redo, limits.calendar),
    trim: checkTrim(options.trim),
    grids,
    cropTo: crop === undefined ? undefined : checkCrop(crop, grids),
    regridTo: checkRegrid(options, grids),
    domainIds: tables && Object.keys(tables.vocabulary.domain_id ?? {}),
    deflate: checkWhole('The deflate level', deflate, 0, 9),
  };
}

/** A request is told by what it asks for, so it may be moved, or saved in another form. */
function describeRequest(wanted: readonly Wanted[]): string {
  const asked = wanted.map(({ quantity, frequencies }) => `${quantity.name} ${frequencies}`).sort();
  return `one of ${asked.length} variables (${createHash('sha256').update(asked.join()).digest('hex').slice(0, 8)})`;
}

/** The user's own variables that the run needs, in an order that does not depend on their file. */
function describeDefinitions(wanted: readonly Wanted[]): string | undefined {
  const definitions = Object.entries(Object.assign({}, ...wanted.map(({ quantity }) => quantity.definitions)));
  return definitions.length > 0 ? JSON.stringify(definitions.sort(([a], [b]) => (a < b ? -1 : 1))) : undefined;
}

/** An official grid is told by its id, and the user's own by its figures too. */
function describeGrid(domain: Domain, { grids = DOMAINS }: JobOptions): string {
  const official = findDomain(domain.id);
  const isOwn = grids.includes(domain) && !(official && describeDomain(official) === describeDomain(domain));
  return isOwn ? describeDomain(domain) : domain.id;
}

/** The options that decide the output. Defaults are left out, so that a release with more options still resumes. */
export function decidingOptions(
  checked: JobOptions,
  settings: ResolvedSettings,
  domain: number,
): Readonly<Record<string, unknown>> {
  const changed = Object.entries(settings).filter(
    ([key, value]) => String(value) !== String(OPTIONS[key as OptionName].default),
  );
  const { calendar, from } = checked.limits;
  const { trim, cropTo, regridTo } = checked;
  const options = {
    '--vars': [...new Set(checked.variables)].sort().join(),
    '--freq': checked.frequencies?.toSorted().join(),
    '--calendar': calendar,
    '--from': from === undefined ? undefined : formatTime(from, calendar),
    '--domain': domain,
    '--request': checked.request === undefined ? undefined : describeRequest(checked.wanted),
    '--define': describeDefinitions(checked.wanted),
    '--trim': typeof trim === 'number' ? trim : trim.join(),
    '--crop': cropTo && describeGrid(cropTo, checked),
    '--regrid': typeof regridTo?.grid === 'object' ? describeGrid(regridTo.grid, checked) : regridTo?.grid,
    '--regrid-method': regridTo?.method,
    '--corners': checked.corners,
    '--deflate': checked.deflate,
    '--metadata': checked.metadata && JSON.stringify(Object.entries(checked.metadata).sort()),
    ...Object.fromEntries(changed.map(([key, value]) => [`--set ${key}`, String(value)])),
  };
  return JSON.parse(JSON.stringify(options));
}

/** It knows the fields of the user's own variables too. */
export function scannerFor({ limits, wanted }: JobOptions): Scanner {
  return new Scanner(limits.calendar, [...new Set(wanted.flatMap(({ quantity }) => fieldsOf(quantity.definitions)))]);
}
