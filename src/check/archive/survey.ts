/** The first walk through the archive: every file's header is judged, and the files are sorted into series. */
import { statSync } from 'node:fs';
import { groupBy } from '../../group.js';
import { numberAttribute, textAttribute } from '../../netcdf/dataset.js';
import { causeOf } from '../../node/files.js';
import type { Period } from '../../time/periods.js';
import { type DatasetName, error, type Fault, type Findings, note } from '../findings.js';
import type { CfCalendar } from './calendars.js';
import { type Outline, readOutline } from './grid.js';
import { claimsCordex, type Elements, elementOf, type Header, NAME_ELEMENTS, readHeader } from './header.js';
import type { Located } from './walk.js';

/** What is kept of a header. An archive has tens of thousands. */
export interface Entry extends Located, DatasetName {
  readonly simulation: string;
  readonly version?: string;
  readonly bytes: number;
  readonly records: number;
  readonly first: Period;
  readonly last: Period;
  readonly isInstant: boolean;
  readonly calendar?: CfCalendar;
  readonly outline: Outline;
  /** The sizes of the dimensions between time and the grid. */
  readonly levels: readonly number[];
  readonly units: string;
  readonly longName?: string;
  readonly cellMethods: string;
  /** What `run` said of the stand-ins that it used. */
  readonly approximations?: string;
  /** The step between the values of a packed field. */
  readonly quantum: number;
  readonly trackingId?: string;
}

/** One variable at one frequency: its files, in the order of time. */
export interface Series extends DatasetName {
  readonly files: readonly Entry[];
}

export interface Simulation {
  /** The elements that its files' names share. Empty for files without CORDEX's metadata. */
  readonly id: string;
  readonly attributes: Elements;
  readonly series: readonly Series[];
}

/** The global attributes that tell a reader of the report whose archive it is. */
const DESCRIBING = [...NAME_ELEMENTS, 'domain', 'institution', 'source', 'driving_experiment', 'grid', 'contact'];

async function entryOf(located: Located, header: Header): Promise<Entry> {
  const { field, axis, periods } = header;
  const elements = claimsCordex(header) ? NAME_ELEMENTS.flatMap((key) => elementOf(header, key) ?? []) : [];
  return {
    ...located,
    variable: field.name,
    frequency: header.frequency,
    simulation: elements.join('_'),
    version: header.version,
    bytes: statSync(located.path).size,
    records: periods.length,
    first: periods[0],
    last: periods.at(-1)!,
    isInstant: header.isInstant,
    calendar: axis?.calendar,
    outline: await readOutline(header),
    levels: field.shape.slice(axis ? 1 : 0, -2),
    units: textAttribute(field.attributes, 'units') ?? '',
    longName: textAttribute(field.attributes, 'long_name'),
    cellMethods: textAttribute(field.attributes, 'cell_methods') ?? '',
    approximations: textAttribute(field.attributes, 'approximations'),
    quantum: field.type.includes('int') ? Math.abs(numberAttribute(field.attributes, 'scale_factor') ?? 1) : 0,
    trackingId: textAttribute(header.file.attributes, 'tracking_id'),
  };
}

export const placeOf = (entry: Entry): { simulation: string; datasets: DatasetName[]; file: string } => ({
  simulation: entry.simulation,
  datasets: [entry],
  file: entry.label,
});

/** A new version's folder replaces the one before, as it does on ESGF. */
function latestVersion(files: readonly Entry[], findings: Findings): Entry[] {
  const latest = files.reduce((newest, { version = '' }) => (version > newest ? version : newest), '');
  const isOld = ({ version = latest }: Entry): boolean => version < latest;
  for (const entry of files.filter(isOld)) {
    findings.add(note('skipped', 'A later version replaces these files, so they were left out.'), placeOf(entry));
  }
  return files.filter((entry) => !isOld(entry));
}

const FREQUENCY_ORDER = ['native', '1hr', '3hr', '6hr', 'day', 'mon', 'sem', 'yr', 'fx'];

function seriesOf(entries: readonly Entry[], findings: Findings): Series[] {
  const series = [...groupBy(entries, ({ variable, frequency }) => `${variable} ${frequency}`).values()].map((all) => {
    const files = latestVersion(all, findings).sort((a, b) => a.first.start - b.first.start);
    return { variable: files[0].variable, frequency: files[0].frequency, files };
  });
  const rank = ({ frequency }: Series): number => FREQUENCY_ORDER.indexOf(frequency);
  return series.sort((a, b) => a.variable.localeCompare(b.variable, 'en', { numeric: true }) || rank(a) - rank(b));
}

export async function survey(
  files: readonly Located[],
  judge: (header: Header) => Promise<Fault[]>,
  findings: Findings,
  onFile: (done: number) => void,
): Promise<Simulation[]> {
  const entries: Entry[] = [];
  const faults = new Map<Entry, Fault[]>();
  const described = new Map<string, Elements>();
  for (const [index, located] of files.entries()) {
    try {
      const header = await readHeader(located.path);
      const entry = await entryOf(located, header);
      faults.set(entry, await judge(header));
      entries.push(entry);
      if (!described.has(entry.simulation)) {
        described.set(entry.simulation, Object.fromEntries(DESCRIBING.map((key) => [key, elementOf(header, key)])));
      }
    } catch (failure) {
      findings.add(error('unreadable', `It cannot be read: ${causeOf(failure)}.`), { file: located.label });
    }
    onFile(index + 1);
  }
  return [...groupBy(entries, ({ simulation }) => simulation)].map(([id, own]) => {
    const series = seriesOf(own, findings);
    for (const entry of series.flatMap((one) => one.files)) {
      for (const fault of faults.get(entry)!) findings.add(fault, placeOf(entry));
    }
    return { id, attributes: described.get(id)!, series };
  });
}
