/** How many threads the process may keep busy. */
import { type Cores, findCores } from '../system/cores.js';
import { ownRoom, roomWarnings, threadsWithin } from './room.js';

let limit: number | undefined;
let cores: Cores | undefined;

/** Without a count, the limit is what the system gives the process. */
export function limitThreads(count: number | undefined): void {
  limit = count;
}

const wanted = (): number => limit ?? (cores ??= findCores()).usable;

export function threadLimit(): number {
  return Math.min(wanted(), threadsWithin(ownRoom()));
}

export function limitWarnings(): string[] {
  return roomWarnings(ownRoom(), wanted(), [...process.execArgv, process.env.NODE_OPTIONS].join(' '));
}
