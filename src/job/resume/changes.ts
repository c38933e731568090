/** Finds what has changed in the input that a saved state has already passed. */
import { someOf } from '../../pipeline/pass/findings.js';
import { formatTime } from '../../time/calendar.js';
import { baseName, type FileScan } from '../../wrf/files/scan.js';
import { streamKey } from '../../wrf/files/streams.js';
import type { State } from '../state-shape.js';
import { dependsOn } from './lagging.js';
import { keyOf, Ledger } from './ledger.js';
import { redoAdvice, type Refusal, refusal } from './refusal.js';

/** A file that makes output from `time` on out of date. */
export interface Change {
  readonly time: number;
  /** The file's last time. */
  readonly last: number;
  readonly cause: string;
  /** It only gives what was lacking: the sound copy of a damaged file, or the next of a stream that others stood in for. */
  readonly isCatchUp?: boolean;
}

export interface Changes {
  /** In order of time. */
  readonly found: readonly Change[];
  readonly warnings: readonly string[];
}

export function refuse({ time, cause }: Change, { site }: State): Refusal {
  return refusal(cause, redoAdvice(time, site.calendar));
}

/** True if a variable that needs this stream has gone on past the time, with the coarser frames of another. */
function hasStoodIn({ streams, choices, passed }: State, own: State['streams'][number], time: number): boolean {
  const ahead = streams.filter(({ last }) => last >= time);
  const shared = own.fields.filter((field) => ahead.some(({ fields }) => fields.includes(field)));
  return Object.entries(choices).some(
    ([key, choice]) => passed[key] >= time && dependsOn(choice, { ...own, fields: shared }, ahead),
  );
}

/** What the times of a file that have not been read mean for the output. */
function changeOfUnread(state: State, file: FileScan, isNew: boolean): Change | undefined {
  const { site, reached = -Infinity, streams, products } = state;
  const fromExtremes = Object.values(products).flatMap(({ extremes, next }) => (extremes ? next : []));
  const isPassed =
    file.role === 'extremes'
      ? (time: number): boolean => time > site.start && time <= Math.min(Math.max(...fromExtremes), reached)
      : (time: number): boolean => time < reached;
  const time = file.times.find(isPassed);
  if (time === undefined) return undefined;
  const cause = `${file.input.name} ${isNew ? 'is new, but' : 'now'} holds ${formatTime(time, site.calendar)}, which has been passed`;
  const change = { time, last: file.times[file.times.length - 1], cause };
  const own = streams.find(({ fields }) => fields.join() === streamKey(file));
  if (!own || time < own.last) return change;
  const next = file.times.find((later) => later > own.last) ?? Infinity;
  return hasStoodIn(state, own, next) ? { ...change, isCatchUp: true } : undefined;
}

/**
 * `from` is the first time that the run takes. With `growing`, WRF may still be at work on a file, and one that comes late
 * is left to the watch.
 */
export async function findChanges(
  state: State,
  files: AsyncIterable<FileScan> | Iterable<FileScan>,
  from: number,
  growing: boolean,
): Promise<Changes> {
  const ledger = new Ledger(state);
  const found: Change[] = [];
  const unproven: string[] = [];
  for await (const file of files) {
    const { name, stamp } = file.input;
    const [first = state.site.start] = file.times;
    const last = file.times.at(-1) ?? first;
    const isHeldBack = growing && file.cut && (stamp?.size ?? 0) >= (state.inputs[keyOf(file)]?.size ?? 0);
    if (last < from || isHeldBack) continue;
    const comparison = await ledger.compare(file);
    if (comparison === 'unproven') unproven.push(baseName(name));
    const times =
      growing || !stamp || !ledger.matters(file) ? [] : ledger.unreadTimes(file).filter((time) => time >= from);
    const change =
      comparison === 'changed'
        ? { time: Math.max(first, from), last, cause: `${name} has changed since it was read` }
        : changeOfUnread(state, { ...file, times }, comparison === 'new');
    if (change) found.push(ledger.isRepaired(file) ? { ...change, isCatchUp: true } : change);
  }
  const warning =
    `${someOf(unproven)}: written to or copied since it was read, and the saved state has no fingerprint to compare. ` +
    'It is taken as the same. If WRF wrote it again, give --resume --redo with its first time.';
  return { found: found.sort((a, b) => a.time - b.time), warnings: unproven.length > 0 ? [warning] : [] };
}
