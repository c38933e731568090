/** From the files of an archive to the series of one simulation. The walk and the headers are those of `check`. */
import { type SurveyedFile, survey } from '../check/archive/survey.js';
import { findCoordinate, sameOutline } from '../check/archive/grid.js';
import type { Header } from '../check/archive/header.js';
import type { FoundFile } from '../check/archive/walk.js';
import type { Findings } from '../check/findings.js';
import type { Blueprint } from '../cordex/blueprint.js';
import { CordexError } from '../errors.js';
import { groupBy } from '../group.js';
import type { Attributes } from '../netcdf/dataset.js';
import { someOf } from '../pipeline/pass/findings.js';
import { type OpenOptions, timelineOptions } from '../pipeline/session.js';
import { type Calendar, CALENDARS } from '../time/calendar.js';
import { FREQUENCIES, type Period } from '../time/periods.js';
import {
  type Contents,
  periodsOf,
  type StoredPart,
  type StoredSeries,
  type EvenRecords,
  toStretches,
} from './contents.js';
import { blueprintOf, periodsIn } from './describe.js';

/** What is kept of a header, beside its entry. */
interface Details {
  readonly blueprint: Blueprint;
  readonly globals: Attributes;
  readonly stretches: readonly EvenRecords[];
  readonly format: string;
  readonly moving: boolean;
}

interface Described extends SurveyedFile, Details {}

/** Each file has its own. */
const OF_ONE_FILE = ['tracking_id', 'creation_date'];

/** Undefined for a frequency that the library has no name for. */
async function detailsOf(header: Header): Promise<Details | undefined> {
  const { file, frequency: stated } = header;
  const frequency = ([...FREQUENCIES, 'fx'] as const).find((own) => own === stated);
  if (!frequency) return undefined;
  const periods = frequency === 'fx' ? [{ start: 0, end: 0 }] : periodsIn(header);
  if (periods.some(({ start }, n) => n > 0 && start <= periods[n - 1].start)) throw new Error('its times do not rise');
  const globals = Object.entries(file.attributes).filter(([key]) => !key.startsWith('_') && !OF_ONE_FILE.includes(key));
  return {
    blueprint: await blueprintOf(header, frequency),
    globals: Object.fromEntries(globals),
    stretches: toStretches(periods),
    format: file.format,
    moving: (await findCoordinate(header, 'lon'))?.shape.length === 3,
  };
}

/** A historical run and one scenario make one series. */
function checkOneSimulation(entries: readonly SurveyedFile[]): void {
  const timed = entries.filter(({ frequency }) => frequency !== 'fx');
  const names = [...new Set((timed.length > 0 ? timed : entries).map(({ simulation }) => simulation))].sort();
  const [first, second = first] = names.map((name) => name.split('_'));
  const differences = first.flatMap((word, n) => (word === second[n] ? [] : [word, second[n]]));
  if (names.length === 1 || (names.length === 2 && differences.length === 2 && differences.includes('historical')))
    return;
  const listed = someOf(names.map((name) => name || 'one without metadata'));
  throw new CordexError(
    'input',
    `The archive holds several simulations: ${listed}. Give the folder or the files of one.`,
  );
}

function calendarOf(entries: readonly SurveyedFile[], asked: Calendar | undefined): Calendar {
  const names = [
    ...new Set(entries.flatMap(({ calendar, frequency }) => (frequency === 'fx' ? [] : (calendar ?? [])))),
  ];
  if (names.length > 1) throw new CordexError('input', `The archive has several calendars: ${names.join(', ')}.`);
  const calendar = CALENDARS.find((own) => own === (names[0] ?? asked ?? 'standard'));
  if (!calendar)
    throw new CordexError('input', `The archive's calendar is ${names[0]}, and only ${CALENDARS.join(', ')} are read.`);
  if (asked && asked !== calendar)
    throw new CordexError('usage', `The archive's calendar is ${calendar}, not ${asked}.`);
  return calendar;
}

/** The files on the grid that most of them have. Those of a nest that moves have no corners to compare. */
function onUsualGrid(files: readonly Described[], warnings: string[]): Described[] {
  const grids: Described[][] = [];
  for (const file of files) {
    const same = grids.find(([{ outline }]) => sameOutline(outline, file.outline));
    if (same) same.push(file);
    else grids.push([file]);
  }
  const timed = (own: readonly Described[]): number => own.filter(({ frequency }) => frequency !== 'fx').length;
  const [usual, ...others] = grids.sort((a, b) => timed(b) - timed(a));
  const labels = others.flat().map(({ label }) => label);
  if (labels.length > 0) warnings.push(`Left out, as they have another grid than most files: ${someOf(labels)}.`);
  return usual;
}

function checkAlike([first, ...others]: readonly Described[]): void {
  const traits = ({
    blueprint: { attributes, axes, timing, height, pressure },
  }: Described): Record<string, unknown> => ({
    units: attributes.units,
    levels: JSON.stringify([axes.map(({ values }) => values.map(Math.fround)), height, pressure]),
    'kind of time': timing,
  });
  for (const other of others) {
    const [trait] = Object.entries(traits(other)).find(([key, value]) => value !== traits(first)[key]) ?? [];
    if (trait) throw new CordexError('input', `${first.label} and ${other.label} differ in their ${trait}.`);
  }
}

/** An attribute that differs from file to file gives each of its texts. */
function joinedBlueprint(files: readonly Described[]): Blueprint {
  const [{ blueprint }] = files;
  const joined = ['approximations', 'sampling', 'method', 'method_options'].map((key) => {
    const texts = files.flatMap((own) => own.blueprint.attributes[key]?.split('; ') ?? []);
    return [key, [...new Set(texts)].join('; ') || undefined];
  });
  return { ...blueprint, attributes: { ...blueprint.attributes, ...Object.fromEntries(joined) } };
}

function sharedGlobals([first, ...others]: readonly Described[]): Attributes {
  const isShared = ([key, value]: [string, unknown]): boolean =>
    others.every(({ globals }) => String(globals[key]) === String(value));
  return Object.fromEntries(Object.entries(first.globals).filter(isShared));
}

/** The records within the span. A file may repeat the last record of the one before, and no more. */
function partsOf(files: readonly Described[], span: Period, indexOf: (file: Described) => number): StoredPart[] {
  if (files[0].frequency === 'fx') return [{ file: indexOf(files[0]), first: 0, stretches: files[0].stretches }];
  let latest = -Infinity;
  return files.flatMap((file, n) => {
    const periods = periodsOf(file.stretches);
    if (periods[0].start < latest || (periods[0].start === latest && periods.length === 1))
      throw new CordexError('input', `${files[n - 1].label} and ${file.label} hold the same times. Give one of them.`);
    const isUsed = ({ start, end }: Period): boolean => start > latest && start >= span.start && end <= span.end;
    const first = periods.findIndex(isUsed);
    const stretches = toStretches(periods.filter(isUsed));
    latest = periods[periods.length - 1].start;
    return first < 0 ? [] : { file: indexOf(file), first, stretches };
  });
}

function contentsOf(all: readonly Described[], options: OpenOptions, warnings: string[]): Contents {
  checkOneSimulation(all);
  const described = onUsualGrid(all, warnings).sort((a, b) => a.first.start - b.first.start);
  const calendar = calendarOf(described, options.calendar);
  const { from = -Infinity, to = Infinity } = timelineOptions({ ...options, calendar });
  const files: Contents['files'][number][] = [];
  const indexOf = ({ path, format }: Described): number => files.push({ name: path, format }) - 1;
  const series = [...groupBy(described, ({ variable, frequency }) => `${variable} ${frequency}`).values()].flatMap(
    (own): StoredSeries[] => {
      checkAlike(own);
      const parts = partsOf(own, { start: from, end: to }, indexOf);
      return parts.length > 0 ? [{ blueprint: joinedBlueprint(own), globals: sharedGlobals(own), parts }] : [];
    },
  );
  const isTimed = ({ frequency }: { readonly frequency: string }): boolean => frequency !== 'fx';
  if (described.some(isTimed) && !series.some(({ blueprint }) => isTimed(blueprint)))
    throw new CordexError('input', 'The archive has no record in the time span that was asked for.');
  return { files, series, calendar, moving: described.some(({ moving }) => moving), warnings };
}

/** Undefined if none of the files holds a field as archives have them. */
export async function surveyArchive(
  located: readonly FoundFile[],
  findings: Findings,
  options: OpenOptions,
  onFile: (done: number) => void,
): Promise<Contents | undefined> {
  const details = new Map<string, Details | undefined>();
  const keep = async (header: Header): Promise<[]> => {
    details.set(header.path, await detailsOf(header));
    return [];
  };
  const simulations = await survey(located, keep, findings, onFile);
  const entries = simulations.flatMap(({ series }) => series.flatMap(({ files }) => files));
  const described = entries.flatMap((entry) => {
    const own = details.get(entry.path);
    return own ? { ...entry, ...own } : [];
  });
  if (described.length === 0) return undefined;
  const warnings = findings.sorted().map(({ message, files }) => `${someOf(files)}: ${message}`);
  const odd = new Set(entries.flatMap(({ path, frequency }) => (details.get(path) ? [] : frequency)));
  if (odd.size > 0) warnings.push(`Files of the frequency ${[...odd].join(', ')} are left out.`);
  return contentsOf(described, options, warnings);
}
