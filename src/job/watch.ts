/** Keeps up with a running model. */
import { setTimeout as sleep } from 'node:timers/promises';
import { CordexError, messageOf } from '../errors.js';
import { flawWarnings } from '../pipeline/choose/input-warnings.js';
import { extremesServe } from '../pipeline/choose/products.js';
import { DAY } from '../time/calendar.js';
import type { FileScan } from '../wrf/files/scan.js';
import type { Timeline } from '../wrf/files/timeline.js';
import { GrowingInput, type Look } from './growing.js';
import { Profile } from '../profile.js';
import { Ledger } from './resume/ledger.js';
import { redoAdvice } from './resume/refusal.js';
import { skipWarnings } from './withheld.js';
import { readsExtremes } from './used-files.js';
import { domainToWatch } from './workplace.js';
import { Job } from './job.js';
import { checkOptions, scannerFor, type JobOptions, type WriteOptions, type WriteSummary } from './options.js';

export interface WatchOptions extends Omit<WriteOptions, 'shard' | 'resume' | 'redo'> {
  /** Seconds that the newest file must lie unchanged before its last frame is trusted. Default: 20. */
  readonly settle?: number;
  /** End after this many seconds without a change. Default: go on until `to`, or until the signal. */
  readonly idle?: number;
  /** Is told of each input file that is no longer needed, once the state that says so is on the disk. */
  readonly onConsumed?: (path: string) => void;
}

/** The first frames decide the frequencies, and whether extremes are exact. So a start waits until both can be told. */
function canBegin(timeline: Timeline, { hasExtremes }: Look): boolean {
  const { frames } = timeline;
  return (
    frames.length >= 2 &&
    (!hasExtremes || extremesServe('day', timeline) || frames.at(-1)!.time - frames[0].time > 3 * DAY)
  );
}

/** Tells of the files that are no longer needed. Users delete those, so none may be a file which this run did not read. */
async function reportConsumed(
  job: Job,
  input: GrowingInput,
  look: Look,
  timeline: Timeline,
  options: WatchOptions & Pick<JobOptions, 'limits'>,
): Promise<void> {
  const writing = job.writing!;
  const { domain } = timeline;
  const passed = look.scans.filter((scan) => {
    const isOurs = (scan.domain ?? domain) === domain && scan.times.at(-1)! >= (options.limits.from ?? -Infinity);
    return isOurs && look.superseded.has(scan.input.name) && !scan.cut && writing.files.isUsed(scan);
  });
  const late = passed.filter((scan) => writing.files.cameLate(scan));
  job.warn(...late.map((scan) => lateWarning(scan, timeline)));
  const used = passed.filter((scan) => {
    const reason = late.includes(scan) ? undefined : job.withheld.reasonFor(scan, writing.state);
    if (reason !== undefined) job.warn(reason);
    return reason === undefined && !late.includes(scan);
  });
  if (used.length === 0) return;
  await writing.checkpoint();
  job.warn(...skipWarnings(writing.state));
  job.tellFindings();
  const ledger = new Ledger(writing.state);
  for (const scan of used) {
    const { name } = scan.input;
    const hasChanged = (await ledger.compare(scan)) === 'changed';
    input.ignored.add(name);
    if (hasChanged) job.warn(`${name} has changed since it was read. ${redoAdvice(scan.times[0], timeline.calendar)}`);
    else options.onConsumed?.(name);
  }
}

function lateWarning({ input, times }: FileScan, { calendar }: Timeline): string {
  return `${input.name} came after its frames had been passed, and is not used. ${redoAdvice(times[0], calendar)}`;
}

/** True once the input has all that is needed up to `to`. */
function reachesEnd(job: Job, look: Look, { frames, covering }: Timeline, to: number = Infinity): boolean {
  if (!look.scans.some(({ role, times }) => role === 'history' && times.at(-1)! >= to)) return false;
  const last = frames.at(-1)?.time ?? -Infinity;
  const extremesLag =
    job.state !== undefined && readsExtremes(job.state) && (covering.times.at(-1) ?? -Infinity) < last;
  return look.settled || (last >= to && !extremesLag);
}

/** What `wrf-cordex run --watch` does. It always resumes, and never deletes input. */
export async function watchRun(inputs: string | readonly string[], options: WatchOptions): Promise<WriteSummary> {
  const { settle = 20, idle = Infinity, signal } = options;
  if (!(settle >= 0 && idle >= 0))
    throw new CordexError('usage', 'The settling time and the idle time cannot be negative.');
  const checked = checkOptions({ ...options, resume: true, shard: undefined, redo: undefined });
  const profile = new Profile();
  const input = new GrowingInput([inputs].flat(), scannerFor(checked), settle, profile);
  const job = await Job.open(checked, true, profile, await domainToWatch([inputs].flat(), checked, profile));
  let lastChange = Date.now();
  /** How far the input reached when it was last worked through. */
  let done = '';
  let failure: unknown;

  /** Looks at the input once, and works through what is new. Returns true at the end. */
  async function round(): Promise<boolean> {
    const look = await input.look();
    if (failure && !look.changed) throw failure;
    failure = undefined;
    if (look.changed) lastChange = Date.now();
    const complete = job.timelineOf(look.scans, true);
    const isAtEnd = reachesEnd(job, look, complete, checked.limits.to);
    const ending = isAtEnd || (look.settled && Date.now() - lastChange >= 1000 * idle);
    if (ending && !isAtEnd && look.errors.length > 0) throw look.errors[0];
    job.warn(...look.errors.map((error) => `Waiting for ${messageOf(error)}`));
    const domain = checked.limits.domain ?? complete.domain;
    job.warn(...flawWarnings({ flawed: look.empty.filter((scan) => (scan.domain ?? domain) === domain) }));
    const timeline = ending ? job.timelineOf(look.scans, false) : complete;
    const extent = `${timeline.frames.at(-1)?.time} ${timeline.covering.times.at(-1)}`;
    if (ending && !job.writing) await job.advance(timeline, true);
    else if (extent !== done && timeline.frames.length > 0 && (job.state || canBegin(timeline, look))) {
      try {
        await job.advance(timeline, false);
        done = extent;
      } catch (error) {
        // A file that changed under the reading is looked at again.
        if (!(error instanceof CordexError && error.kind === 'input')) throw error;
        failure = error;
        return false;
      }
    }
    if (job.writing) await reportConsumed(job, input, look, timeline, { ...options, limits: checked.limits });
    return ending;
  }

  try {
    const pause = Math.min(Math.max(250 * settle, 50), 2000);
    while (!signal?.aborted && !(await round())) await sleep(pause, undefined, { signal }).catch(() => {});
    if (!job.writing) throw new CordexError('interrupted', 'Stopped before any frame was complete.');
    return await job.finish();
  } finally {
    await job.close();
  }
}
