/**
 * Keeps two runs from writing the same output. Each puts up a file of its own and then looks for others, which needs
 * nothing atomic of a network file system. A dead run's file is told by its process, or by its stopped heartbeat.
 */
import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CordexError } from '../errors.js';
import { WORK_FOLDER } from '../node/folders.js';
import { onDisk } from '../output/disk.js';

const MILLISECONDS = { beat: 5000, look: 1000, silence: 60_000, longDead: 3_600_000 };
const ATTEMPTS = 5;

interface Holder {
  readonly name: string;
  readonly part: string;
  readonly host: string;
  readonly pid: number;
  readonly started: string;
}

/** When a process started, which tells it from a later one with its number. Empty where the system does not say. */
function startOf(pid: number): string {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)!.split(' ');
    return fields[0] === 'Z' ? 'dead' : fields[19];
  } catch {
    return '';
  }
}

const HOST = hostname().replace(/[^\w.-]/g, '_');

function isRunning({ pid, started }: Holder): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
  return startOf(pid) === started;
}

/** Listens to the heartbeats of other hosts' runs, all in the same minute. A file that goes away was given up. */
async function findBeating(folder: string, holders: readonly Holder[]): Promise<Holder | undefined> {
  const beatOf = ({ name }: Holder): number | undefined =>
    statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs;
  const silent = new Map<Holder, number>();
  for (const holder of holders) {
    const beat = beatOf(holder);
    if (beat !== undefined && Date.now() - beat <= MILLISECONDS.longDead) silent.set(holder, beat);
  }
  for (let waited = 0; silent.size > 0 && waited < MILLISECONDS.silence; waited += MILLISECONDS.look) {
    await sleep(MILLISECONDS.look);
    for (const [holder, first] of silent) {
      const beat = beatOf(holder);
      if (beat === undefined) silent.delete(holder);
      else if (beat !== first) return holder;
    }
  }
  return undefined;
}

/** Shards of one division can work side by side. */
function compatible(part: string, other: string): boolean {
  const [count, otherCount] = [part, other].map((name) => /^shard-\d+-of-(\d+)$/.exec(name)?.[1]);
  return part !== other && count !== undefined && count === otherCount;
}

async function findRival(folder: string, own: string, part: string): Promise<Holder | undefined> {
  const holders = readdirSync(folder).flatMap((name): Holder[] => {
    const [kind, other, host, pid, started] = name.split('@');
    const excludes = kind === 'lock' && name !== own && !compatible(part, other);
    return excludes ? [{ name, part: other, host, pid: Number(pid), started }] : [];
  });
  const local = holders.filter(({ host }) => host === HOST);
  const remote = holders.filter(({ host }) => host !== HOST);
  const rival = local.find(isRunning) ?? (await findBeating(folder, remote));
  if (!rival) for (const { name } of holders) rmSync(join(folder, name), { force: true });
  return rival;
}

/** Returns the function that gives the lock up, and removes the work folder if that leaves it empty. */
export async function lockOutput(output: string, part: string): Promise<() => void> {
  const folder = join(output, WORK_FOLDER);
  const name = ['lock', part, HOST, process.pid, startOf(process.pid), randomUUID().slice(0, 8)].join('@');
  const path = join(folder, name);
  for (let attempt = 1; ; attempt++) {
    onDisk(output, () => {
      mkdirSync(folder, { recursive: true });
      writeFileSync(path, '');
    });
    const rival = await findRival(folder, name, part);
    if (!rival) break;
    rmSync(path);
    if (attempt === ATTEMPTS || rival.host !== HOST) {
      throw new CordexError('output', `Another run is writing to ${output} (process ${rival.pid} on ${rival.host}).`);
    }
    // Two that started together have both stepped back.
    await sleep(40 * Math.random());
  }
  const heartbeat = setInterval(() => {
    try {
      utimesSync(path, new Date(), new Date());
    } catch {
      // The next write to the folder reports what is wrong with it.
    }
  }, MILLISECONDS.beat).unref();
  return () => {
    clearInterval(heartbeat);
    rmSync(path, { force: true });
    try {
      rmdirSync(folder);
    } catch {
      // It holds state, or another run's lock.
    }
  };
}
