/** Keeps the state of a longer run from being dropped by a shorter one in the same folder. */
import { readdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { onDisk, rename } from '../../output/disk.js';
import { formatTime } from '../../time/calendar.js';
import type { Period } from '../../time/periods.js';
import { loadState } from '../state.js';
import type { State } from '../state-shape.js';

const PREFIX = 'set-aside-';

function readable(folder: string): State | undefined {
  try {
    return loadState(folder);
  } catch {
    return undefined;
  }
}

const wayBack = (kept: string): string =>
  `To go on with that run, put it in the place of ${join(dirname(kept), 'run')}.`;

/** Moves the state in `folder` away if it reaches beyond the span of the run that takes its place. Returns the warning. */
export function setAside(folder: string, { start, end }: Period): string[] {
  const { site, reached, progress } = readable(folder) ?? {};
  if (!site || reached === undefined || (site.start >= start && reached <= end)) return [];
  // Runs that follow each other, a year each, have no use for each other's state.
  if (!progress && (reached <= start || site.start >= end)) return [];
  const [from, to, redo] = [site.start, reached, Math.max(start, site.start)].map((time) =>
    formatTime(time, site.calendar),
  );
  const kept = join(dirname(folder), `${PREFIX}${from.slice(0, 10)}-${to.slice(0, 10)}`);
  onDisk(kept, () => rmSync(kept, { recursive: true, force: true }));
  rename(folder, kept);
  return [
    `This run does not go on from the saved state of the run from ${from} to ${to}, which is now in ${kept}. ` +
      `${wayBack(kept)} Then --resume --redo ${redo} computes its output again from there on.`,
  ];
}

/** For a refusal to resume: where the state may be that the user has in mind. */
export function asideHint(folder: string): string {
  const name = readdirSync(dirname(folder))
    .sort()
    .findLast((own) => own.startsWith(PREFIX));
  if (name === undefined || basename(folder) !== 'run') return '';
  const kept = join(dirname(folder), name);
  return ` The state of an earlier, longer run is in ${kept}. ${wayBack(kept)}`;
}
