/** The check of a finished archive, from its folder to the findings. */
import { misfits } from '../cordex/grid/domain-fit.js';
import type { Tier } from '../cordex/request.js';
import type { Tables } from '../cordex/tables.js';
import { dateText } from './archive/calendars.js';
import type { Elements, Header } from './archive/header.js';
import { type SurveyedFile, type Simulation, survey } from './archive/survey.js';
import { findFiles, rawOutputError } from './archive/walk.js';
import { type DatasetName, type Fault, type Finding, Findings, note, type Severity, warning } from './findings.js';
import { fieldFaults, globalFaults, tableFaults } from './rules/attributes.js';
import { checkCompleteness, type Coverage, DEFAULT_REQUEST, type DataRequest } from './rules/completeness.js';
import { checkContinuity, spanOf, timeFaults } from './rules/continuity.js';
import { checkChunks, formatFaults } from './rules/format.js';
import { contradictions, gridFaults } from './rules/geometry.js';
import { dateFaults, nameFaults } from './rules/names.js';
import { checkTrackingIds, checkUniformity } from './rules/uniformity.js';
import type { History } from './values/history.js';
import { domainOf, type Scanned, type ScanOptions, scanValues } from './values/scan.js';

export interface CheckOptions {
  /** The tier up to which a series that is absent is an error. */
  readonly tier?: Tier | 'none';
  readonly request?: DataRequest;
  readonly tables?: Tables;
  /** MiB for the values in hand. */
  readonly memory?: number;
  /** Warnings fail the check too. */
  readonly strict?: boolean;
  /** Of the files, and then of their bytes. */
  onProgress?(stage: 'headers' | 'values', done: number, total: number, label: string): void;
  /** Gets each variable's series with the maps of their means, before they are dropped. */
  onScanned?(simulation: string, scanned: readonly Scanned[]): Promise<void>;
}

export interface SeriesSummary extends DatasetName {
  readonly units: string;
  readonly files: number;
  readonly records: number;
  /** The first and the last record. Absent for a fixed field. */
  readonly first?: string;
  readonly last?: string;
  /** Absent if every value is missing. */
  readonly minimum?: number;
  readonly mean?: number;
  readonly maximum?: number;
}

export interface SimulationSummary {
  readonly id: string;
  readonly attributes: Elements;
  readonly columns: number;
  readonly rows: number;
  readonly calendar?: string;
  readonly start?: string;
  readonly end?: string;
  readonly coverage: readonly Coverage[];
  readonly series: readonly SeriesSummary[];
}

export interface CheckResult {
  readonly passed: boolean;
  readonly counts: Readonly<Record<Severity, number>>;
  readonly files: number;
  readonly bytes: number;
  readonly findings: readonly Finding[];
  readonly simulations: readonly SimulationSummary[];
}

const PLAIN =
  "The files have none of CORDEX's global attributes, so ESGF would refuse them. Their names were not checked.";

const OLDER =
  "The files are of CORDEX-CMIP5, so their names, attributes and format were not held to CORDEX-CMIP6's rules.";
const NO_VOCABULARY =
  'The vocabulary went unchecked: ESGF refuses identifiers and names that it lacks. Give --tables to check them.';

async function headerFaults(header: Header, tables?: Tables): Promise<Fault[]> {
  const own = [
    ...timeFaults(header),
    ...dateFaults(header),
    ...(await fieldFaults(header, tables)),
    ...(await contradictions(header)),
  ];
  if (!header.project) return [...own, warning('attribute', PLAIN)];
  if (header.project === 'CORDEX-CMIP5') return own;
  return [
    ...own,
    ...nameFaults(header),
    ...globalFaults(header, tables),
    ...tableFaults(header, tables),
    ...(await formatFaults(header)),
    ...(await gridFaults(header)),
  ];
}

function summaryOf(history: History): SeriesSummary {
  const { series, starts, units } = history;
  const { variable, frequency, files } = series;
  const { low, mean, high } = history.summary();
  const isTimed = frequency !== 'fx' && starts.length > 0;
  const times = isTimed ? { first: history.timeText(starts[0]), last: history.timeText(starts.at(-1)!) } : {};
  const values = low <= high ? { minimum: low, mean, maximum: high } : {};
  return { variable, frequency, units, files: files.length, records: starts.length, ...times, ...values };
}

const entriesOf = ({ series }: Simulation): SurveyedFile[] => series.flatMap(({ files }) => files);

async function checkSimulation(
  found: Simulation,
  options: CheckOptions,
  scan: ScanOptions,
): Promise<SimulationSummary> {
  const { findings } = scan;
  const { id, attributes } = found;
  if (found.project === 'CORDEX-CMIP5') findings.add(note('skipped', OLDER), { simulation: id });
  if (found.project === 'CORDEX-CMIP6') for (const own of found.series) checkChunks(own, findings);
  checkContinuity(found, findings);
  const coverage = checkCompleteness(found, options.request ?? DEFAULT_REQUEST, options.tier, findings);
  const simulation = checkUniformity(found, findings);
  const kept = new Set(entriesOf(simulation));
  for (const entry of entriesOf(found)) if (!kept.has(entry)) scan.onRead(entry, 1);
  if (kept.size === 0) return { id, attributes, columns: 0, rows: 0, coverage, series: [] };

  const domain = await domainOf(simulation);
  for (const misfit of attributes.domain_id ? misfits(domain.grid, attributes.domain_id, false) : []) {
    findings.add(warning('grid', `The grid does not fit its domain_id: ${misfit}.`), { simulation: id });
  }
  const series: SeriesSummary[] = [];
  for await (const scanned of scanValues(simulation, domain, scan)) {
    series.push(...scanned.map(({ history }) => summaryOf(history)));
    await options.onScanned?.(id, scanned);
  }
  const { calendar, grid } = domain;
  const span = spanOf(simulation.series);
  const times = span && { calendar, start: dateText(span.start, calendar), end: dateText(span.end, calendar) };
  return { id, attributes, columns: grid.columns, rows: grid.rows, ...times, coverage, series };
}

/** Throws only if there is nothing to check. Whatever is wrong with a file is a finding. */
export async function checkArchive(archive: string, options: CheckOptions = {}): Promise<CheckResult> {
  const { tables, memory = 1024, strict = false, onProgress, onScanned } = options;
  const findings = new Findings();
  const files = findFiles(archive, findings);
  const onFile = (done: number): void => onProgress?.('headers', done, files.length, '');
  const found = await survey(files, (header) => headerFaults(header, tables), findings, onFile);
  const raw = findings.sorted().find(({ kind }) => kind === 'raw');
  if (raw && found.length === 0) throw rawOutputError(raw.files[0]);
  checkTrackingIds(found, findings);
  if (!tables && found.some(({ project }) => project === 'CORDEX-CMIP6')) findings.add(note('skipped', NO_VOCABULARY));

  const bytes = found.flatMap(entriesOf).reduce((sum, entry) => sum + entry.bytes, 0);
  let read = 0;
  const onRead = (entry: SurveyedFile, share: number): void =>
    onProgress?.('values', (read += share * entry.bytes), bytes, entry.variable);
  const scan = { tables, memory: memory * 2 ** 20, keepsMaps: onScanned !== undefined, findings, onRead };
  const simulations: SimulationSummary[] = [];
  for (const simulation of found) simulations.push(await checkSimulation(simulation, options, scan));

  const sorted = findings.sorted();
  const count = (severity: Severity): number => sorted.filter((finding) => finding.severity === severity).length;
  const counts = { error: count('error'), warning: count('warning'), note: count('note') };
  const passed = counts.error === 0 && !(strict && counts.warning > 0);
  return { passed, counts, files: files.length, bytes, findings: sorted, simulations };
}
