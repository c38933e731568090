/** The second walk: series that must agree are read side by side in the order of time, so each value is read once. */
import type { Tables } from '../../cordex/tables.js';
import { groupBy } from '../../group.js';
import { causeOf } from '../../node/files.js';
import { areaWeights, readGrid } from '../archive/grid.js';
import { readHeader } from '../archive/header.js';
import { type SurveyedFile, placeOf, type Series, type Simulation } from '../archive/survey.js';
import { error, type Fault, type Findings, note } from '../findings.js';
import { expectedOf, sameUnits } from '../rules/expected.js';
import { boundsFaults } from './bounds.js';
import { emptinessFaults } from './emptiness.js';
import { type CheckedDomain, History } from './history.js';
import { jumpFaults } from './jumps.js';
import { type CheckedRecord, levelsToRead, type Reading, recordsOf } from './records.js';
import { type Relation, relationsAmong } from './relations.js';
import { shiftFaults } from './shifts.js';
import { SunWatcher } from './sun.js';
import { watch, type Watcher } from './watchers.js';
import { wearFaults } from './wear.js';
import { repeatFaults, snowFaults } from './years.js';

/** A series that was read, and what was found in its values. */
export interface Scanned {
  readonly history: History;
  readonly faults: Fault[];
}

export interface ScanOptions {
  readonly tables?: Tables;
  /** Bytes for the values in hand. */
  readonly memory: number;
  readonly keepsMaps: boolean;
  readonly findings: Findings;
  readonly onRead: Reading['onRead'];
}

const NO_UNITS = 'The units are wrong or the name is unknown, so ranges and jumps were not checked.';

/** A field that cannot be read gets its finding when its own turn comes. */
async function fixedField({ series }: Simulation, name: string): Promise<Float32Array | undefined> {
  const own = series.find(({ variable, frequency }) => variable === name && frequency === 'fx');
  if (!own) return undefined;
  const { value } = await recordsOf(own, { budget: 0, onRead() {}, onFailure() {} }).next();
  return value?.values.slice();
}

export async function domainOf(simulation: Simulation): Promise<CheckedDomain> {
  const entries = simulation.series.flatMap(({ files }) => files);
  const located = entries.find(({ outline }) => outline.corners.length > 0) ?? entries[0];
  const grid = await readGrid(await readHeader(located.path));
  return {
    grid,
    weights: areaWeights(grid),
    calendar: entries.find(({ calendar }) => calendar)?.calendar ?? 'standard',
    land: await fixedField(simulation, 'sftlf'),
    terrain: await fixedField(simulation, 'orog'),
  };
}

/** The series that relations tie together, each variable with all its frequencies. */
function familiesOf(all: readonly Series[], relations: readonly Relation[]): Series[][] {
  const leaders = new Map<string, string>();
  const leaderOf = (name: string): string => (leaders.has(name) ? leaderOf(leaders.get(name)!) : name);
  for (const { members } of relations) {
    const [leader, ...others] = new Set(members.map(({ variable }) => leaderOf(variable)));
    for (const other of others) leaders.set(other, leader);
  }
  return [...groupBy(all, ({ variable }) => leaderOf(variable)).values()];
}

/** An instant at midnight belongs to the day that starts, so it comes after the day that ends. */
const turnOf = (record: CheckedRecord | undefined): number =>
  record ? record.end + (record.start === record.end ? 0.5 : 0) : Infinity;

interface Watched {
  /** Where its series are in their family. */
  readonly members: readonly number[];
  readonly watcher: Watcher;
}

async function readSideBySide(
  histories: readonly History[],
  watched: readonly Watched[],
  suns: readonly (SunWatcher | undefined)[],
  reading: Reading,
): Promise<void> {
  const readers = histories.map(({ series }) => recordsOf(series, reading));
  const current = await Promise.all(readers.map(async (reader) => (await reader.next()).value));
  for (;;) {
    const turns = current.map(turnOf);
    const turn = Math.min(...turns);
    if (turn === Infinity) return;
    const due = current.map((record, n) => (turns[n] === turn && histories[n].add(record!) ? record : undefined));
    for (const { members, watcher } of watched) watcher.see(members.map((n) => due[n]));
    due.forEach((record, n) => record && suns[n]?.see(record));
    for (const [n, reader] of readers.entries()) if (turns[n] === turn) current[n] = (await reader.next()).value;
  }
}

function ownFaults(history: History, sun: SunWatcher | undefined): Fault[] {
  if (history.starts.length === 0) return [];
  const faults = [boundsFaults, emptinessFaults, wearFaults].flatMap((faultsOf) => faultsOf(history));
  // An impossible value or a blank record moves the mean too, and is better named as what it is.
  if (faults.some(({ severity, kind }) => severity === 'error' && (kind === 'range' || kind === 'constant')))
    return faults;
  faults.push(...repeatFaults(history), ...snowFaults(history), ...(sun?.faults() ?? []));
  const jumps = jumpFaults(history);
  return [...faults, ...(jumps.length > 0 ? jumps : shiftFaults(history))];
}

/** The files in which a fault shows. */
function filesOf({ kind, at }: Fault, { series, impossible, unusual }: History): Iterable<SurveyedFile> {
  if (at === undefined) return series.files;
  if (kind === 'range') return (impossible.worst ? impossible : unusual).files;
  return [series.files.findLast(({ first }) => first.start <= at) ?? series.files[0]];
}

async function scanFamily(
  family: readonly Series[],
  relations: readonly Relation[],
  domain: CheckedDomain,
  { tables, memory, keepsMaps, findings, onRead }: ScanOptions,
): Promise<Scanned[]> {
  const histories = family.map((series) => {
    const units = expectedOf(series.variable, series.frequency, tables)?.attributes.units;
    // A file that names no units is taken to have the variable's.
    const hasUnits = !!units && series.files.some((entry) => entry.units === '' || sameUnits(entry.units, units));
    return new History(series, domain, hasUnits, keepsMaps);
  });
  const watched = relations.flatMap((relation): Watched[] => {
    const members = relation.members.map((series) => family.indexOf(series));
    if (members.includes(-1)) return [];
    const own = members.map((n) => histories[n]);
    // Series that are all in other units may still be in the same ones, but a ratio needs to know which.
    const inOwnUnits = own.filter(({ hasUnits }) => hasUnits).length;
    const isComparable = inOwnUnits === own.length || (inOwnUnits === 0 && relation.kind !== 'ratio');
    return isComparable ? [{ members, watcher: watch(relation, own) }] : [];
  });
  const suns = histories.map((history) => SunWatcher.of(history));
  // Each series has two blocks in hand, and may have a record's sums in float64.
  const budget = memory / (4 * family.length);
  const onFailure = (entry: SurveyedFile, failure: unknown): void =>
    findings.add(error('unreadable', `Its values cannot be read: ${causeOf(failure)}.`), placeOf(entry));
  await readSideBySide(histories, watched, suns, { budget, onRead, onFailure });

  const scanned = histories.map((history, n) => ({ history, faults: ownFaults(history, suns[n]) }));
  const report = (fault: Fault, history: History, files: Iterable<SurveyedFile>): void => {
    const time = fault.at === undefined || history.series.frequency === 'fx' ? undefined : history.timeText(fault.at);
    for (const entry of files) findings.add(fault, { ...placeOf(entry), time });
  };
  for (const { history, faults } of scanned) {
    const [entry] = history.series.files;
    if (String(levelsToRead(entry, budget)) !== String(entry.levels)) {
      faults.push(note('skipped', 'Only the first levels were read. With more --memory, all are.'));
    }
    if (!history.hasUnits) faults.push(note('skipped', NO_UNITS));
    for (const fault of faults) report(fault, history, filesOf(fault, history));
  }
  for (const { members, watcher } of watched) {
    const verdict = watcher.verdict();
    if (!verdict) continue;
    report(verdict.fault, histories[members.at(-1)!], verdict.files);
    for (const n of members) {
      if ([...verdict.files].some((entry) => family[n].files.includes(entry))) scanned[n].faults.push(verdict.fault);
    }
  }
  return scanned;
}

/** Gives one family at a time, so that the caller can let go of it. */
export async function* scanValues(
  simulation: Simulation,
  domain: CheckedDomain,
  options: ScanOptions,
): AsyncGenerator<Scanned[]> {
  const relations = relationsAmong(simulation.series);
  for (const family of familiesOf(simulation.series, relations))
    yield await scanFamily(family, relations, domain, options);
}
