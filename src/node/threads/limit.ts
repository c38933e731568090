/** How many threads the process may keep busy. */
import { type Cores, findCores } from '../system/cores.js';

let limit: number | undefined;
let cores: Cores | undefined;

/** Without a count, the limit is what the system gives the process. */
export function limitThreads(count: number | undefined): void {
  limit = count;
}

export function threadLimit(): number {
  return limit ?? (cores ??= findCores()).usable;
}
