/** The first walk through the archive: every file's header is judged, and the files are sorted into series. */
import { statSync } from 'node:fs';
import { basename, dirname, sep } from 'node:path';
import { groupBy } from '../../group.js';
import { numberAttribute, textAttribute } from '../../netcdf/dataset.js';
import { causeOf } from '../../node/files.js';
import { HOUR } from '../../time/calendar.js';
import type { Period } from '../../time/periods.js';
import { type DatasetName, error, type Fault, type Findings, note } from '../findings.js';
import type { CfCalendar } from './calendars.js';
import { findCoordinate, type GridOutline, readOutline } from './grid.js';
import { type Elements, elementOf, type Header, NAME_ELEMENTS, type Project, RawOutput, readHeader } from './header.js';
import type { FoundFile } from './walk.js';

/** What is kept of a header. An archive has tens of thousands. */
export interface SurveyedFile extends FoundFile, DatasetName {
  readonly simulation: string;
  readonly project?: Project;
  readonly version?: string;
  readonly bytes: number;
  readonly records: number;
  readonly first: Period;
  readonly last: Period;
  readonly isInstant: boolean;
  readonly calendar?: CfCalendar;
  readonly outline: GridOutline;
  /** Its longitudes are one-dimensional, so it has most likely been regridded. */
  readonly isRegular: boolean;
  /** The sizes of the dimensions between time and the grid. */
  readonly levels: readonly number[];
  readonly units: string;
  readonly longName?: string;
  readonly cellMethods: string;
  /** What `run` said of the stand-ins that it used. */
  readonly approximations?: string;
  /** Seconds between the samples of a mean, where `run` said that it is made of samples. */
  readonly sampleStep?: number;
  readonly chunk?: readonly number[];
  /** The step between the values of a packed field. */
  readonly quantum: number;
  readonly trackingId?: string;
}

/** One variable at one frequency: its files, in the order of time. */
export interface Series extends DatasetName {
  readonly files: readonly SurveyedFile[];
}

export interface Simulation {
  /** The elements that its files' names share. Empty for a plain run, unless its folder or its nest tells it from another. */
  readonly id: string;
  readonly project?: Project;
  readonly attributes: Elements;
  readonly series: readonly Series[];
}

/** The global attributes that tell a reader of the report whose archive it is. */
const DESCRIBING = [...NAME_ELEMENTS, 'domain', 'institution', 'source', 'driving_experiment', 'grid', 'contact'];

/** The words between the variable and the frequency are the simulation's, in other projects' names too. */
function simulationOf(header: Header): string {
  const { project, words, frequency, file } = header;
  if (project) return NAME_ELEMENTS.flatMap((key) => elementOf(header, key) ?? []).join('_');
  const isNamed = words.length > 3 && words.at(-1) === frequency && words[0] === header.field.name;
  const nest = textAttribute(file.attributes, 'wrf_domain')?.replace('d01', '');
  return isNamed ? words.slice(1, -1).join('_') : (nest ?? '');
}

const SECONDS: Readonly<Record<string, number>> = { s: 1, min: 60, h: HOUR };

function sampleStepOf({ field }: Header): number | undefined {
  const [, count, unit] =
    /^sampled every ([\d.]+) (s|min|h)\b/.exec(textAttribute(field.attributes, 'sampling') ?? '') ?? [];
  return count ? Number(count) * SECONDS[unit] : undefined;
}

async function entryOf(located: FoundFile, header: Header): Promise<SurveyedFile> {
  const { field, axis, periods } = header;
  return {
    ...located,
    variable: field.name,
    frequency: header.frequency,
    simulation: simulationOf(header),
    project: header.project,
    version: header.version,
    bytes: statSync(located.path).size,
    records: periods.length,
    first: periods[0],
    last: periods.at(-1)!,
    isInstant: header.isInstant,
    calendar: axis?.calendar,
    isRegular: (await findCoordinate(header, 'lon'))?.shape.length === 1,
    outline: await readOutline(header),
    levels: field.shape.slice(axis ? 1 : 0, -2),
    units: textAttribute(field.attributes, 'units') ?? '',
    longName: textAttribute(field.attributes, 'long_name'),
    cellMethods: textAttribute(field.attributes, 'cell_methods') ?? '',
    approximations: textAttribute(field.attributes, 'approximations'),
    sampleStep: sampleStepOf(header),
    chunk: field.chunk,
    quantum: field.type.includes('int') ? Math.abs(numberAttribute(field.attributes, 'scale_factor') ?? 1) : 0,
    trackingId: textAttribute(header.file.attributes, 'tracking_id'),
  };
}

export const placeOf = (entry: SurveyedFile): { simulation: string; datasets: DatasetName[]; file: string } => ({
  simulation: entry.simulation,
  datasets: [entry],
  file: entry.label,
});

/** A new version's folder replaces the one before, as it does on ESGF. */
function latestVersion(files: readonly SurveyedFile[], findings: Findings): SurveyedFile[] {
  const latest = files.reduce((newest, { version = '' }) => (version > newest ? version : newest), '');
  const isOld = ({ version = latest }: SurveyedFile): boolean => version < latest;
  for (const entry of files.filter(isOld)) {
    findings.add(note('skipped', 'A later version replaces these files, so they were left out.'), placeOf(entry));
  }
  return files.filter((entry) => !isOld(entry));
}

const FREQUENCY_ORDER = ['native', '1hr', '3hr', '6hr', 'day', 'mon', 'sem', 'yr', 'fx'];

function seriesOf(entries: readonly SurveyedFile[], findings: Findings): Series[] {
  const series = [...groupBy(entries, ({ variable, frequency }) => `${variable} ${frequency}`).values()].map((all) => {
    const files = latestVersion(all, findings).sort((a, b) => a.first.start - b.first.start);
    return { variable: files[0].variable, frequency: files[0].frequency, files };
  });
  const rank = ({ frequency }: Series): number => FREQUENCY_ORDER.indexOf(frequency);
  return series.sort((a, b) => a.variable.localeCompare(b.variable, 'en', { numeric: true }) || rank(a) - rank(b));
}

/** Its folders, but for those that sort one run's files by variable, frequency, year or version. */
function runFolderOf({ label, variable, frequency }: SurveyedFile): string {
  const isSorting = (name: string): boolean =>
    ['.', variable, frequency].includes(name) || /^(\d{4}|v\d{8})$/.test(name);
  return dirname(label)
    .split(sep)
    .filter((name) => !isSorting(name))
    .join('/');
}

interface Surveyed {
  readonly entry: SurveyedFile;
  readonly faults: readonly Fault[];
  readonly attributes: Elements;
}

/** Plain files of the same name in several folders are of several runs, one for each folder. */
function partByFolders(all: readonly Surveyed[]): readonly Surveyed[] {
  const plain = all.map(({ entry }) => entry).filter(({ project }) => !project);
  const namesakes = [...groupBy(plain, ({ label }) => basename(label)).values()];
  if (!namesakes.some((entries) => new Set(entries.map(runFolderOf)).size > 1)) return all;
  return all.map(({ entry, ...rest }) => {
    const simulation = [entry.project ? '' : runFolderOf(entry), entry.simulation].filter(Boolean).join(' ');
    return { ...rest, entry: { ...entry, simulation } };
  });
}

export async function survey(
  files: readonly FoundFile[],
  judge: (header: Header) => Promise<Fault[]>,
  findings: Findings,
  onFile: (done: number) => void,
): Promise<Simulation[]> {
  const surveyed: Surveyed[] = [];
  for (const [index, located] of files.entries()) {
    try {
      const header = await readHeader(located.path);
      const attributes = Object.fromEntries(DESCRIBING.map((key) => [key, elementOf(header, key)]));
      surveyed.push({ entry: await entryOf(located, header), faults: await judge(header), attributes });
    } catch (failure) {
      const fault =
        failure instanceof RawOutput
          ? note('raw', 'These files are raw WRF output, and no part of an archive.')
          : error('unreadable', `It cannot be read: ${causeOf(failure)}.`);
      findings.add(fault, { file: located.label });
    }
    onFile(index + 1);
  }
  return [...groupBy(partByFolders(surveyed), ({ entry }) => entry.simulation)].map(([id, own]) => {
    const faults = new Map(own.map((one) => [one.entry, one.faults]));
    const series = seriesOf([...faults.keys()], findings);
    for (const entry of series.flatMap((one) => one.files)) {
      for (const fault of faults.get(entry)!) findings.add(fault, placeOf(entry));
    }
    return { id, project: own[0].entry.project, attributes: own[0].attributes, series };
  });
}
