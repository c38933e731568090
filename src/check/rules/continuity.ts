/** Gaps, overlaps and short files, within a file and from one to the next. */
import type { Period } from '../../time/periods.js';
import {
  type CfCalendar,
  dateText,
  isMonthly,
  monthOf,
  monthStart,
  periodAround,
  recordText,
  stepOf,
} from '../archive/calendars.js';
import type { Header } from '../archive/header.js';
import { type SurveyedFile, placeOf, type Series, type Simulation } from '../archive/survey.js';
import { frequencyOf } from '../archive/time-axis.js';
import { error, type Fault, type Findings, warning } from '../findings.js';
import { plural } from '../words.js';
import { commonCalendar, keeping } from './uniformity.js';

interface Clock {
  readonly frequency: string;
  readonly calendar: CfCalendar;
}

/** What lies between two records that should follow each other. */
function seamFault(before: Period, after: Period, { frequency, calendar }: Clock): Fault | undefined {
  const text = (time: number): string => recordText(time, frequency, calendar);
  const step = stepOf(frequency);
  const isInstant = before.start === before.end;
  if (after.start <= before.start || after.start < before.end) {
    return error('overlap', `${text(before.start)} is followed by ${text(after.start)}`, after.start);
  }
  // Frames at their own interval may be any time apart.
  if (isInstant && !step) return undefined;
  const due = isInstant ? before.start + step! : before.end;
  const count = step ? Math.round((after.start - due) / step) : Math.sign(after.start - due);
  if (count <= 0) return undefined;
  const records = step ? `${plural(count, 'record')} ${count === 1 ? 'is' : 'are'}` : 'records are';
  return error('gap', `${records} absent between ${text(before.start)} and ${text(after.start)}`, due);
}

function boundsFaults({ axis, periods, isInstant, frequency, project }: Header): Fault[] {
  if (isInstant || !axis) return [];
  const fault = project === 'CORDEX-CMIP6' ? error : warning;
  const { bounds, times } = axis;
  if (!bounds) return [error('time', 'The records are statistics over time, but have no time bounds.')];
  if (periods.some(({ start, end }, n) => bounds[2 * n] !== start || bounds[2 * n + 1] !== end)) {
    return [fault('time', `The time bounds are not the start and the end of each record of ${frequency}.`)];
  }
  const isCentred = periods.every(
    ({ start, end }, n) => Math.abs(times[n] - (start + end) / 2) <= 0.02 * (end - start),
  );
  return isCentred ? [] : [fault('time', 'The times are not in the middle of their bounds.')];
}

export function timeFaults(header: Header): Fault[] {
  const { axis, periods, frequency } = header;
  if (!axis) return [];
  if (frequency === 'fx') return [error('time', 'A fixed field should have no time axis.')];
  const actual = periods.length > 3 && stepOf(frequency) ? frequencyOf(axis) : undefined;
  if (actual && actual !== 'native' && actual !== frequency) {
    return [error('time', `The file is named ${frequency}, but its records are those of ${actual}.`)];
  }
  const clock = { frequency, calendar: axis.calendar };
  const seams = periods.slice(1).flatMap((after, n) => seamFault(periods[n], after, clock) ?? []);
  const firsts = ['gap', 'overlap'].flatMap((kind) => {
    const [first, ...more] = seams.filter((seam) => seam.kind === kind);
    const further = more.length > 0 ? `, and it has ${plural(more.length, `more ${kind}`)}` : '';
    return first ? { ...first, message: `Within a file, ${first.message}${further}.` } : [];
  });
  return [...firsts, ...boundsFaults(header)];
}

/** Which of the specification's files holds a time: a year below a day, five years of days, ten of months. */
function fileNumber(time: number, { frequency, calendar }: Clock): number {
  const years = isMonthly(frequency) ? 10 : frequency === 'day' ? 5 : 1;
  return Math.floor((monthOf(time, calendar) - 12) / (12 * years));
}

function spanFault(entry: SurveyedFile, next: SurveyedFile | undefined, clock: Clock): Fault | undefined {
  if (!/^(\d+hr|day|mon)$/.test(entry.frequency)) return undefined;
  const rule =
    {
      day: 'five years, from a year that ends in 1 or 6',
      mon: 'ten years, from a year that ends in 1',
    }[entry.frequency] ?? 'one calendar year';
  const own = fileNumber(entry.last.start, clock);
  if (fileNumber(entry.first.start, clock) !== own) return warning('time', `A file should hold no more than ${rule}.`);
  if (!next || fileNumber(next.first.start, clock) !== own || seamFault(entry.last, next.first, clock))
    return undefined;
  return warning('short', `The file ends early, and another goes on from it. One file should hold ${rule}.`);
}

function checkSeams({ files, frequency }: Series, isCordex: boolean, findings: Findings): void {
  const { calendar } = files[0];
  if (!calendar) {
    for (const entry of files.slice(1)) findings.add(error('overlap', 'A fixed field has two files.'), placeOf(entry));
    return;
  }
  const clock = { frequency, calendar };
  let reached: Period | undefined;
  files.forEach((entry, n) => {
    const seam = reached && seamFault(reached, entry.first, clock);
    if (seam) findings.add({ ...seam, message: `From one file to the next, ${seam.message}.` }, placeOf(entry));
    const span = isCordex && !seam && spanFault(entry, files[n + 1], clock);
    if (span) findings.add(span, placeOf(entry));
    if (!reached || entry.last.start > reached.start) reached = entry.last;
  });
}

export function spanOf(series: readonly Series[]): Period | undefined {
  const timed = series.flatMap(({ files }) => files).filter(({ calendar }) => calendar);
  if (timed.length === 0) return undefined;
  return {
    start: timed.reduce((first, entry) => Math.min(first, entry.first.start), Infinity),
    end: timed.reduce((last, entry) => Math.max(last, entry.last.end), -Infinity),
  };
}

/** The time that at least half of the variables cover, each at its best frequency. */
export function commonSpan({ series }: Simulation): Period | undefined {
  const names = [...new Set(series.map(({ variable }) => variable))];
  const spans = names.flatMap((name) => spanOf(series.filter(({ variable }) => variable === name)) ?? []);
  if (spans.length === 0) return undefined;
  const middle = (spans.length - 1) >> 1;
  return {
    start: spans.map(({ start }) => start).sort((a, b) => a - b)[middle],
    end: spans.map(({ end }) => end).sort((a, b) => b - a)[middle],
  };
}

/** How many whole records of a frequency fit into a span. */
export function recordsWithin({ start, end }: Period, frequency: string, calendar: CfCalendar): number {
  const first = periodAround(start, frequency, calendar);
  if (!first) return 0;
  const from = first.start === start ? start : first.end;
  return Math.max(0, Math.round((periodAround(end, frequency, calendar)!.start - from) / stepOf(frequency)!));
}

/** A series that starts later or ends sooner than the others. A moving window has no first day. */
function checkReach(series: Series, common: Period, findings: Findings): void {
  const { files, frequency } = series;
  const { calendar, isInstant } = files[0];
  const own = spanOf([series]);
  if (!own || !calendar) return;
  const text = (time: number): string => dateText(time, calendar).replace(/ 00:00$/, '');
  const closing = isInstant ? (stepOf(frequency) ?? 0) : 0;
  const ends = [
    { verb: 'starts', key: 'start', entry: files[0], lacking: { start: common.start, end: own.start } },
    { verb: 'ends', key: 'end', entry: files.at(-1)!, lacking: { start: own.end + closing, end: common.end } },
  ] as const;
  for (const { verb, key, entry, lacking } of ends) {
    const count = recordsWithin(lacking, frequency, calendar);
    if (count === 0 || (count === 1 && key === 'start' && series.variable.startsWith('maxpraccmov'))) continue;
    const message = `The series ${verb} at ${text(own[key])}, and most others at ${text(common[key])}: it lacks ${plural(count, 'record')}.`;
    findings.add((count > 1 ? error : warning)('short', message), placeOf(entry));
  }
}

/**
 * Runs end with a year, so a long series that stops in its last month has most likely lost its end, even if all the
 * others have too. Years from December to November are meant so.
 */
function checkYearEnd(series: Series, common: Period, findings: Findings): void {
  const { files, frequency } = series;
  const { calendar, isInstant } = files[0];
  const own = spanOf([series]);
  if (!own || !calendar || !/^(\d+hr|day|mon)$/.test(frequency)) return;
  const end = own.end + (isInstant ? stepOf(frequency)! : 0);
  const [first, last] = [own.start, end].map((time) => monthOf(time, calendar));
  const isLong = last - first >= (first % 12 === 0 ? 11 : 24);
  const isMeant = first % 12 === 11 && end === monthStart(last, calendar);
  const hasItsFinding = recordsWithin({ start: end, end: common.end }, frequency, calendar) > 0;
  if (last % 12 !== 11 || !isLong || isMeant || hasItsFinding) return;
  const when = dateText(end, calendar).replace(/ 00:00$/, '');
  findings.add(
    warning('short', `The series ends at ${when}, and lacks the rest of that year's last month.`),
    placeOf(files.at(-1)!),
  );
}

export function checkContinuity(all: Simulation, findings: Findings): void {
  // Times in another calendar cannot be compared.
  const usual = commonCalendar(all);
  const simulation = keeping(all, ({ calendar = usual }) => calendar === usual);
  const common = commonSpan(simulation);
  for (const series of simulation.series) {
    checkSeams(series, simulation.project !== undefined, findings);
    if (!common) continue;
    checkReach(series, common, findings);
    checkYearEnd(series, common, findings);
  }
}
