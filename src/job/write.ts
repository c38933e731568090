/** Writes CORDEX files from input that is complete, or from frames that are pushed one by one. */
import { CordexError } from '../errors.js';
import { nodePlatform } from '../node/platform.js';
import { type Input, listFiles, scanFiles } from '../pipeline/inputs.js';
import type { FileScan } from '../wrf/files/scan.js';
import { Profile } from '../profile.js';
import { streamKey } from '../wrf/files/streams.js';
import type { Timeline } from '../wrf/files/timeline.js';
import { Job } from './job.js';
import { checkOptions, scannerFor, type WriteOptions, type WriteSummary } from './options.js';
import { domainOfInput } from './workplace.js';

/** What `wrf-cordex run` does. */
export async function writeRun(inputs: Input | readonly Input[], options: WriteOptions): Promise<WriteSummary> {
  const checked = checkOptions(options);
  const profile = new Profile();
  const files = await listFiles(inputs, nodePlatform, profile);
  const job = await Job.open(checked, false, profile, await domainOfInput(files, checked));
  try {
    await job.takeAll(files);
    return await job.finish();
  } finally {
    await job.close();
  }
}

export interface FrameWriter {
  /**
   * Takes one or more frames, of one stream or of several. Pushes come in the order of their first times. Its arrays may
   * be reused once this resolves.
   */
  push(frames: Input | readonly Input[]): Promise<void>;
  /** Gives the files their names. */
  close(): Promise<WriteSummary>;
}

/** A frame may have to wait for other streams, or for the next frame to tell its interval. */
function copyOf(input: Input): Input {
  const isArrays =
    typeof input === 'object' && ('times' in input || ArrayBuffer.isView(input) || input instanceof ArrayBuffer);
  return isArrays ? structuredClone(input) : input;
}

/** Throws for frames that are earlier than those of their stream, or than what has been worked through. */
function checkOrder(scans: readonly FileScan[], latest: Map<string, number>, reached: number = -Infinity): void {
  const history = scans.filter(({ role }) => role === 'history');
  for (const scan of history) {
    const known = latest.get(streamKey(scan));
    if (scan.times[0] >= (known ?? reached)) continue;
    const advice = known === undefined ? '. Push the files of all the streams for one span together, as a list' : '';
    throw new CordexError('input', `${scan.input.name}: frames must be pushed in order of time${advice}`);
  }
  for (const scan of history)
    latest.set(streamKey(scan), Math.max(scan.times.at(-1)!, latest.get(streamKey(scan)) ?? -Infinity));
}

/** For a program that has frames in memory, one after another. It writes what `writeRun` would write from all of them. */
export async function openWriter(options: Omit<WriteOptions, 'shard' | 'redo'>): Promise<FrameWriter> {
  const checked = checkOptions({ ...options, shard: undefined, redo: undefined });
  const profile = new Profile();
  const job = await Job.open(checked, true, profile, checked.limits.domain);
  const scanner = scannerFor(checked);
  /** The last time of each stream. */
  const latest = new Map<string, number>();
  let held: FileScan[] = [];
  let queue: Promise<unknown> = Promise.resolve();
  let ended = false;

  async function end(): Promise<void> {
    if (ended) return;
    ended = true;
    await job.close();
  }

  /** After a failure the open periods may hold half a frame, so the writer ends. */
  function inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = queue.then(async () => {
      if (ended) throw new CordexError('usage', 'The writer is closed, or has failed.');
      try {
        return await work();
      } catch (error) {
        await end();
        throw error;
      }
    });
    queue = result.catch(() => {});
    return result;
  }

  const isNew = ({ frames, covering }: Timeline): boolean =>
    [...frames, ...covering.frames].some(({ parts }) => parts.some(({ file }) => !job.writing?.files.isUsed(file)));

  async function push(input: Input | readonly Input[]): Promise<void> {
    const files = await listFiles([input].flat().map(copyOf), nodePlatform, profile);
    const scans = await scanFiles(files, scanner, checked.signal);
    checkOrder(scans, latest, job.writing?.state.reached);
    held.push(...scans);
    const timeline = job.timelineOf(held, true);
    // Two frames tell the interval.
    if (timeline.frames.length < (job.state ? 1 : 2) || !isNew(timeline)) return;
    await job.advance(timeline, false);
    // Of several streams, each keeps its last file, which shows the fields that it has.
    const lasts = latest.size > 1 ? timeline.streams.map((stream) => stream.files.at(-1)!.input) : [];
    held = held.filter((file) => !job.writing?.files.isUsed(file) || lasts.includes(file.input));
  }

  async function close(): Promise<WriteSummary> {
    const timeline = job.timelineOf(held, false);
    if (!job.writing || (timeline.frames.length > 0 && isNew(timeline))) await job.advance(timeline, true);
    const summary = await job.finish();
    await end();
    return summary;
  }

  return { push: (input) => inTurn(() => push(input)), close: () => inTurn(close) };
}
