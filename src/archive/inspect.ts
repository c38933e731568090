/** What `inspect` and the app are told of a finished archive. */
import { findQuantity } from '../diagnostics/registry.js';
import { groupBy } from '../group.js';
import type { Skipped } from '../pipeline/choose/variables.js';
import { describeVariable, type VariableInfo } from '../pipeline/library/catalogue.js';
import { type RecordTimes, TIMELESS } from '../pipeline/library/holdings.js';
import type { Availability, Inspection } from '../pipeline/library/inspect.js';
import { DAY, formatTime } from '../time/calendar.js';
import { isMadeOfDays } from '../time/periods.js';
import { recordsIn } from './contents.js';
import type { Stored, StoredHoldings } from './holdings.js';

const KINDS = { fixed: 'fixed', point: 'instant', bounds: 'interval' } as const;
const LONGEST_MONTH = 31 * DAY;

function leastStep(times: readonly number[]): number | undefined {
  let least = Infinity;
  for (let n = 1; n < times.length; n++) least = Math.min(least, times[n] - times[n - 1]);
  return least < Infinity ? least : undefined;
}

/** The longest time from one record to the next that is no gap. */
function stepOf({ blueprint: { frequency }, times }: Stored): number | undefined {
  if (isMadeOfDays(frequency)) return (frequency === 'mon' ? 1 : 3) * LONGEST_MONTH;
  return times.ends[0] - times.starts[0] || leastStep(times.starts);
}

export function availabilityOf(name: string, found: Stored | Skipped): Availability {
  if ('reason' in found) return { ...found, name, status: 'unavailable', settings: {} };
  const { timing, attributes } = found.blueprint;
  const { approximations, source_fields: fields, sampling } = attributes;
  return {
    name,
    status: approximations ? 'derived' : 'exact',
    reason: approximations,
    fields: fields?.split(' ') ?? [],
    kind: KINDS[timing],
    sampled: sampling?.startsWith('sampled'),
    settings: {},
    step: stepOf(found),
    doubts: approximations?.split('; ') ?? [],
  };
}

export function infoOf(name: string, found: Stored | Skipped): VariableInfo {
  if ('reason' in found) return { ...describeVariable(found.name), name };
  const { name: variable, frequency, attributes } = found.blueprint;
  const known = findQuantity(variable) && describeVariable(variable);
  const {
    units = '',
    long_name: longName = variable,
    standard_name: standardName,
    method,
    method_options,
  } = attributes;
  const settings = method_options ? ` (${method_options})` : '';
  return {
    name,
    units,
    longName: frequency === 'fx' ? longName : `${longName} (${frequency})`,
    standardName,
    method: `Read from the archive, ${method ? `which says: ${method}${settings}` : 'which does not name the method.'}`,
    subject: known?.subject ?? 'Other',
    set: known?.set ?? 'all',
    frequencies: known?.frequencies ?? [],
  };
}

/** Each stretch without records, as the times on its two sides. */
function gapsOf({ starts, ends }: RecordTimes, step: number = Infinity): [number, number][] {
  return starts.flatMap((start, n): [number, number][] =>
    n > 0 && start > ends[n - 1] && start - starts[n - 1] > step ? [[ends[n - 1], start]] : [],
  );
}

/** Each frequency is a stream. */
export function summaryOf(holdings: StoredHoldings, frames: readonly number[]): Omit<Inspection, 'variables'> {
  const { site, archive } = holdings;
  const { grid, calendar, moving, model } = site;
  const format = (time: number): string => formatTime(time, calendar);
  const all = [...holdings.variables.values()].flat();
  const timed = all.filter(({ times }) => times !== TIMELESS);
  const distinct = [...new Map(timed.map((own) => [own.times, own])).values()];
  const lastEnd = (some: readonly Stored[]): number => Math.max(...some.map(({ times }) => times.ends.at(-1) ?? 0));
  const lengthOf = (name: string): number =>
    Math.max(
      0,
      ...all.flatMap(({ blueprint }) =>
        blueprint.axes.flatMap((axis) => (axis.name === name ? axis.values.length : [])),
      ),
    );
  const records = new Map(all.flatMap(({ parts }) => parts.map((part) => [part.file, recordsIn(part)])));
  const gaps = new Map(distinct.flatMap((own) => gapsOf(own.times, stepOf(own))).map((gap) => [String(gap), gap]));
  return {
    model,
    domain: 1,
    files: archive.files.map((file, n) => ({ ...file, role: 'archive', frames: records.get(n) ?? 0 })),
    grid: {
      columns: grid.columns,
      rows: grid.rows,
      levels: lengthOf('lev'),
      soilLayers: lengthOf('depth'),
      projection: grid.mapping?.grid_mapping_name as string | undefined,
      moving,
    },
    times: {
      calendar,
      first: format(site.start),
      last: format(Math.max(site.start, lastEnd(distinct))),
      frames: frames.length,
      step: leastStep(frames),
      gaps: [...gaps.values()].sort(([a], [b]) => a - b).map(([from, to]) => [format(from), format(to)]),
    },
    streams: [...groupBy(timed, ({ blueprint }) => blueprint.frequency)].map(([name, own]) => ({
      name,
      files: own.reduce((sum, { parts }) => sum + parts.length, 0),
      frames: Math.max(...own.map(({ times }) => times.starts.length)),
      first: format(Math.min(...own.map(({ times }) => times.starts[0]))),
      last: format(lastEnd(own)),
      steps: [...new Set(own.flatMap((one) => stepOf(one) ?? []))],
      fields: own.map(({ blueprint }) => blueprint.name),
    })),
    warnings: archive.warnings,
    wear: [],
  };
}
