/**
 * What the limits of the process (`ulimit`) leave for more threads. Beyond them a thread or a driver does not fail
 * cleanly: it hangs, or ends the process. Only Linux tells the limits.
 */
import { type Host, thisHost } from '../system/host.js';

const MEBIBYTE = 2 ** 20;

/** What is left of each limit. */
export interface Room {
  readonly tasks: number;
  readonly files: number;
  /** Of address space. */
  readonly bytes: number;
}

/** Kept for the main thread: Node's own pool, the open inputs, and the arrays. */
const RESERVE: Room = { tasks: 4, files: 48, bytes: 512 * MEBIBYTE };
/** For a worker with its loading of modules, and for the two threads that llvmpipe would add beside it. */
const THREAD: Room = { tasks: 3, files: 6, bytes: 384 * MEBIBYTE };
/** For Dawn and a driver. */
const DEVICE: Room = { tasks: 8, files: 16, bytes: 768 * MEBIBYTE };
const FLAGS: Readonly<Record<keyof Room, string>> = {
  tasks: 'processes (ulimit -u)',
  files: 'open files (ulimit -n)',
  bytes: 'address space (ulimit -v)',
};
const KINDS = Object.keys(FLAGS) as (keyof Room)[];
/** With more tasks allowed than this, the user's others are not counted. */
const AMPLE_TASKS = 8192;
/** V8 reserves this much around each WebAssembly memory, unless it checks the bounds itself. */
const GUARDED_MEMORY = 10 * 2 ** 30;

const numberAfter = (label: string, text: string): number | undefined => {
  const [, digits] = new RegExp(`^${label}\\s+(\\d+)`, 'm').exec(text) ?? [];
  return digits === undefined ? undefined : Number(digits);
};

/** The limit on processes counts the threads of all of a user's processes. It does not bind root. */
function spareTasks(host: Host, limit: number, status: string): number {
  const user = numberAfter('Uid:', status);
  if (limit > AMPLE_TASKS || user === 0) return Infinity;
  const all = host.list('/proc').flatMap((name) => (/^\d+$/.test(name) ? host.read(`/proc/${name}/status`) : []));
  const own = all.filter((text) => numberAfter('Uid:', text) === user);
  return limit - own.reduce((sum, text) => sum + (numberAfter('Threads:', text) ?? 1), 0);
}

/** A container's limit on tasks. */
function spareInGroup(host: Host): number {
  const [most, now] = ['max', 'current'].map((name) => Number.parseInt(host.read(`/sys/fs/cgroup/pids.${name}`)));
  return most - now >= 0 ? most - now : Infinity;
}

export function findRoom(host: Host = thisHost): Room {
  const limits = host.read('/proc/self/limits');
  const status = host.read('/proc/self/status');
  const limit = (label: string): number => numberAfter(`Max ${label}`, limits) ?? Infinity;
  return {
    tasks: Math.min(spareTasks(host, limit('processes'), status), spareInGroup(host)),
    files: limit('open files') - host.list('/proc/self/fd').length,
    bytes: limit('address space') - 1024 * (numberAfter('VmSize:', status) ?? 0),
  };
}

let atStart: Room | undefined;

/** As it was before any thread was started. */
export const ownRoom = (): Room => (atStart ??= findRoom());

/** One means the main thread alone. */
export function threadsWithin(room: Room): number {
  return Math.max(1, Math.min(...KINDS.map((kind) => Math.floor((room[kind] - RESERVE[kind]) / THREAD[kind]))));
}

/** Why no driver may be loaded, if that is so. */
export function deviceObstacle(room: Room): string | undefined {
  const tight = KINDS.find((kind) => room[kind] < DEVICE[kind] + (kind === 'bytes' ? 0 : RESERVE[kind]));
  return tight && `the limit on ${FLAGS[tight]} leaves no room for a graphics driver`;
}

/** What the user can do about a limit that makes a run slow. `wanted` is the number of threads without any. */
export function roomWarnings(room: Room, wanted: number, nodeFlags: string): string[] {
  const threads = threadsWithin(room);
  const tight = KINDS.find((kind) => room[kind] - RESERVE[kind] < (threads + 1) * THREAD[kind]);
  const warnings =
    tight && threads < wanted ? [`The limit on ${FLAGS[tight]} leaves room for ${threads} of ${wanted} threads.`] : [];
  if (
    room.bytes < GUARDED_MEMORY * (Math.min(threads, wanted) + 2) &&
    !nodeFlags.includes('--disable-wasm-trap-handler')
  ) {
    warnings.push(
      `The limit on ${FLAGS.bytes} is too low for WebAssembly as Node runs it, so this run may be slow. ` +
        'Raise it, or set NODE_OPTIONS=--disable-wasm-trap-handler.',
    );
  }
  return warnings;
}
