/**
 * Where in the output a run keeps its state and its lock. Domain 1 has the work folder itself, and each nest a folder in
 * it, so that they can run side by side. A run that is already in the work folder keeps it, whatever its domain.
 */
import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { domainLabel } from '../cordex/names.js';
import { resolvePath } from '../node/files.js';
import { WORK_FOLDER } from '../node/folders.js';
import type { Profile } from '../profile.js';
import type { InputFile } from '../wrf/files/scan.js';
import { type JobOptions, scannerFor } from './options.js';
import { domainOfState } from './state.js';

export interface Workplace {
  /** It holds the locks, and a folder for the run or for each shard. */
  readonly folder: string;
  /** Another domain may have the plain names, so even domain 1 must put its own in them. */
  readonly isApart: boolean;
}

/** A folder that cannot be listed gets its message when the lock is taken. */
function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function ownerOf(work: string): number | undefined {
  for (const name of entriesOf(work).filter((own) => /^(run$|shard-)/.test(own))) {
    const domain = domainOfState(join(work, name));
    if (domain !== undefined) return domain;
  }
  return undefined;
}

/** The folders of the domains that keep apart. */
const nestsIn = (work: string): string[] =>
  entriesOf(work)
    .filter((name) => /^d\d+$/.test(name))
    .sort()
    .map((name) => join(work, name));

/** A run whose input is still to come does not know its domain. It goes on with the only run that is there. */
export function workplaceOf(output: string, domain: number | undefined): Workplace {
  const work = join(output, WORK_FOLDER);
  const owner = ownerOf(work);
  if (domain === undefined) {
    const nests = nestsIn(work);
    const isApart = owner === undefined && nests.length === 1;
    return { folder: isApart ? nests[0] : work, isApart };
  }
  const own = join(work, domainLabel(domain));
  const isApart = existsSync(own) || domain !== (owner ?? 1);
  return { folder: isApart ? own : work, isApart };
}

/** Those of all the domains. */
export const workFoldersIn = (output: string): string[] => [
  join(output, WORK_FOLDER),
  ...nestsIn(join(output, WORK_FOLDER)),
];

/** The one that was asked for, or that of the first model output. What cannot be read is left for the run to name. */
export async function domainOfInput(files: readonly InputFile[], options: JobOptions): Promise<number | undefined> {
  if (options.limits.domain !== undefined) return options.limits.domain;
  const scanner = scannerFor(options);
  for (const file of files) {
    const scan = await scanner.scan(file).catch(() => undefined);
    if (scan?.role === 'history' && scan.times.length > 0) return scan.domain ?? 1;
  }
  return undefined;
}

/** Before WRF has written a frame, a pattern such as `wrfout_d02_*` may tell. */
export async function domainToWatch(
  locations: readonly string[],
  options: JobOptions,
  profile: Profile,
): Promise<number | undefined> {
  const listed = await Promise.all(locations.map((location) => resolvePath(location, profile, true).catch(() => [])));
  const [, named] = /_d(\d\d)(?!\d)/.exec(basename(locations[0] ?? '')) ?? [];
  return (await domainOfInput(listed.flat(), options)) ?? (named === undefined ? undefined : Number(named));
}
