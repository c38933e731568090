/**
 * Keeps two runs from writing the same output. Each puts up a file of its own and then looks for others, which needs
 * nothing atomic of a network file system. A dead run's file is told by its process, or by its stopped heartbeat.
 */
import { createHash, randomUUID } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmdirSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CordexError } from '../errors.js';
import { WORK_FOLDER } from '../node/folders.js';
import { onDisk } from '../output/disk.js';

const MILLISECONDS = { beat: 5000, look: 1000, silence: 60_000, longDead: 3_600_000 };
const ATTEMPTS = 5;

type OnWait = (message: string) => void;

export interface Lock {
  /** Throws if another run has taken this one for dead, as it does after a minute's suspension. */
  confirm(): void;
  /** Also removes the work folder, if that leaves it empty. */
  release(): void;
}

interface Holder {
  readonly name: string;
  readonly part: string;
  readonly host: string;
  readonly pid: number;
  readonly started: string;
  /** Where its process number counts. Earlier releases did not say. */
  readonly space?: string;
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

/** Containers and machines may share a host name. A process number counts within one boot and one namespace. */
function processSpace(): string {
  const parts = [
    () => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'),
    () => readlinkSync('/proc/self/ns/pid'),
    () => readlinkSync('/proc/self/ns/time'),
  ].map((read) => {
    try {
      return read();
    } catch {
      return '';
    }
  });
  return createHash('sha256').update(parts.join()).digest('hex').slice(0, 12);
}

const isVisible = ({ host, space }: Holder): boolean => host === HOST && (space ?? processSpace()) === processSpace();

function isRunning({ pid, started }: Holder): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
  return startOf(pid) === started;
}

/** Listens to the heartbeats of runs whose processes cannot be seen, all in the same minute. A file that goes away was given up. */
async function findBeating(folder: string, holders: readonly Holder[], onWait?: OnWait): Promise<Holder | undefined> {
  const beatOf = ({ name }: Holder): number | undefined =>
    statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs;
  const silent = new Map<Holder, number>();
  for (const holder of holders) {
    const beat = beatOf(holder);
    if (beat !== undefined && Date.now() - beat <= MILLISECONDS.longDead) silent.set(holder, beat);
  }
  if (silent.size > 0)
    onWait?.(`Waiting up to a minute to see whether the run on ${[...silent.keys()][0].host} is alive.`);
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

async function findRival(folder: string, own: string, part: string, onWait?: OnWait): Promise<Holder | undefined> {
  const holders = readdirSync(folder).flatMap((name): Holder[] => {
    const [kind, other, host, pid, started, , space] = name.split('@');
    const excludes = kind === 'lock' && name !== own && !compatible(part, other);
    return excludes ? [{ name, part: other, host, pid: Number(pid), started, space }] : [];
  });
  const local = holders.filter(isVisible);
  const remote = holders.filter((holder) => !local.includes(holder));
  const rival = local.find(isRunning) ?? (await findBeating(folder, remote, onWait));
  if (!rival) for (const { name } of holders) rmSync(join(folder, name), { force: true });
  return rival;
}

async function acquire(output: string, folder: string, name: string, part: string, onWait?: OnWait): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    onDisk(output, () => {
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, name), '');
    });
    const rival = await findRival(folder, name, part, onWait);
    if (!rival) return;
    rmSync(join(folder, name), { force: true });
    if (attempt === ATTEMPTS || !isVisible(rival)) {
      throw new CordexError('output', `Another run is writing to ${output} (process ${rival.pid} on ${rival.host}).`);
    }
    // Two that started together have both stepped back.
    await sleep(40 * Math.random());
  }
}

/** `folder` is the work folder of the run's domain. */
export async function lockOutput(
  output: string,
  part: string,
  onWait?: OnWait,
  folder: string = join(output, WORK_FOLDER),
): Promise<Lock> {
  const { pid } = process;
  const name = ['lock', part, HOST, pid, startOf(pid), randomUUID().slice(0, 8), processSpace()].join('@');
  const path = join(folder, name);
  // It beats while it listens too, or two that start together would take each other for dead.
  const heartbeat = setInterval(() => {
    try {
      utimesSync(path, new Date(), new Date());
    } catch {
      // The next write to the folder reports what is wrong with it.
    }
  }, MILLISECONDS.beat).unref();
  const lock: Lock = {
    confirm() {
      if (!existsSync(path))
        throw new CordexError('output', `This run has lost its lock on ${output}: another may have taken over.`);
    },
    release() {
      clearInterval(heartbeat);
      try {
        rmSync(path, { force: true });
        for (const own of new Set([folder, join(output, WORK_FOLDER)])) rmdirSync(own);
      } catch {
        // It holds state, or another run's lock.
      }
    },
  };
  try {
    await acquire(output, folder, name, part, onWait);
    return lock;
  } catch (error) {
    lock.release();
    throw error;
  }
}
