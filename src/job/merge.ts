/** Joins the shards of a run. Chunks are copied as they are, so the files are those that one run would write. */
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CordexError } from '../errors.js';
import { WORK_FOLDER } from '../node/folders.js';
import { nodePlatform } from '../node/platform.js';
import { checkSignal } from '../pipeline/inputs.js';
import { Profile } from '../profile.js';
import { Archive, checkFree } from '../output/archive.js';
import { optionChange } from './continuity.js';
import { isOutdated } from './corrections.js';
import { lockOutput } from './lock.js';
import type { WriteOptions, WriteSummary } from './options.js';
import { Ledger } from './resume/ledger.js';
import { setAside } from './resume/set-aside.js';
import { shardFolder } from './shard.js';
import { loadState, saveState } from './state.js';
import type { State } from './state-shape.js';
import { workFoldersIn, workplaceOf } from './workplace.js';

/** The work folder of each shard, in order. */
function findShards(work: string): string[] {
  const counts = new Set(readdirSync(work).flatMap((name) => /^shard-\d+-of-(\d{1,5})$/.exec(name)?.[1] ?? []));
  if (counts.size > 1) {
    throw new CordexError(
      'output',
      `${work} holds shards of runs in ${[...counts].join(' and ')} parts. Remove those of the older run.`,
    );
  }
  const count = Number([...counts][0] ?? 0);
  return Array.from({ length: count }, (_, n) => join(work, shardFolder({ index: n + 1, count })));
}

/** The first shard's state, once all are found finished and of one run. The others are read one at a time. */
function checkShards(folders: readonly string[], title: string): State {
  const problems: string[] = [];
  let first: State | undefined;
  folders.forEach((folder, n) => {
    const [name, state] = [`shard ${n + 1}/${folders.length}`, loadState(folder)];
    if (!state?.finished) {
      problems.push(`${name} ${existsSync(folder) ? 'is unfinished' : 'is missing'}`);
      return;
    }
    first ??= state;
    const extent = ({ shard, place, products }: State): string =>
      JSON.stringify([shard!.frames, place, Object.values(products).map(({ blueprint }) => blueprint)]);
    const isEarlier = ({ choices }: State): boolean => Object.values(choices).every(isOutdated);
    const cause =
      isEarlier(first) === isEarlier(state)
        ? 'it had other input'
        : 'an earlier release made one of them, by methods that have been corrected. Run that one again with --resume';
    const change = optionChange(first.options, state.options) ?? (extent(first) === extent(state) ? undefined : cause);
    if (change) problems.push(`${name} is of another run than shard ${first.shard!.index}: ${change}`);
  });
  if (problems.length > 0) throw new CordexError('output', `Cannot merge ${title}:\n  ${problems.join('\n  ')}`);
  return first!;
}

async function joinShards(
  folders: readonly string[],
  archive: Archive,
  merged: State,
  options: MergeOptions,
): Promise<void> {
  for (const folder of folders) {
    const state = loadState(folder)!;
    for (const [key, product] of Object.entries(merged.products)) {
      await checkSignal(options.signal);
      const own = state.products[key];
      for (const draft of own.drafts) {
        const range = { start: draft.bounds[0], end: Math.max(draft.bounds.at(-1)!, draft.bounds.at(-2)! + 1) };
        await checkFree(archive, [[product, range]], options.overwrite === true);
        await archive.adopt(product, draft, join(folder, draft.part));
      }
      if (own.drafts.length > 0) product.next = own.next;
      if (state.doubts[key]) (merged.doubts[key] ??= []).push(...state.doubts[key]);
    }
    new Ledger(merged).join(state);
    merged.reached = Math.max(merged.reached ?? -Infinity, state.reached ?? merged.site.start);
    if (state.undatedUntil !== undefined) Object.assign(merged, { undatedUntil: merged.reached });
  }
  for (const key of Object.keys(merged.products)) merged.passed[key] = merged.reached ?? merged.site.start;
}

type MergeOptions = Pick<WriteOptions, 'overwrite' | 'signal' | 'domain'>;
type Merged = Pick<WriteSummary, 'files' | 'skipped' | 'warnings'>;

const noShards = (output: string): CordexError => new CordexError('output', `${output} holds no shards to merge.`);

async function mergeDomain(output: string, work: string, options: MergeOptions): Promise<Merged> {
  const title = basename(work) === WORK_FOLDER ? output : `domain ${basename(work)} of ${output}`;
  const lock = await lockOutput(output, 'run', undefined, work);
  const [folder, profile] = [join(work, 'run'), new Profile()];
  const archiveOf = (state: State): Archive =>
    new Archive(state, {
      output,
      folder,
      durable: true,
      encode: nodePlatform.encoder(profile),
      profile,
      isShard: false,
      save: () => saveState(folder, state, true),
    });
  const warnings: string[] = [];
  let unsaved = false;
  try {
    const folders = findShards(work);
    if (folders.length === 0) throw noShards(output);
    // A finished state is that of a merge which was cut off while it moved the files or removed the shards.
    let state = options.overwrite ? undefined : loadState(folder);
    let archive: Archive;
    if (state?.finished) (archive = archiveOf(state)).recover();
    else {
      const { shard, progress: _progress, ...first } = checkShards(folders, title);
      if (state?.progress)
        throw new CordexError('output', `${output} holds the saved state of another run. Give --overwrite to drop it.`);
      const products = Object.entries(first.products).map(([key, product]) => [key, { ...product, drafts: [] }]);
      state = { ...first, products: Object.fromEntries(products), doubts: {}, parts: 0, finished: true };
      const [start, end] = shard?.frames ?? [];
      warnings.push(...setAside(folder, { start, end }));
      rmSync(folder, { recursive: true, force: true });
      unsaved = true;
      (archive = archiveOf(state)).recover();
      await joinShards(folders, archive, state, options);
      await archive.completeFiles(true);
      archive.checkpoint(() => (unsaved = false));
    }
    for (const shard of folders) rmSync(shard, { recursive: true, force: true });
    state.finished = false;
    archive.checkpoint();
    return { files: archive.written, skipped: state.skipped, warnings: [...warnings, ...archive.warnings()] };
  } finally {
    if (unsaved) rmSync(folder, { recursive: true, force: true });
    lock.release();
  }
}

/**
 * What `wrf-cordex merge` does, for one domain or for each. One that is unfinished does not hold the others back.
 * Afterwards a run with `resume` can extend the files.
 */
export async function mergeShards(output: string, options: MergeOptions = {}): Promise<Merged> {
  const { domain } = options;
  const folders = domain === undefined ? workFoldersIn(output) : [workplaceOf(output, domain).folder];
  const sharded = folders.filter(
    (work) => existsSync(work) && readdirSync(work).some((name) => name.startsWith('shard-')),
  );
  if (sharded.length === 0) throw noShards(output);
  const merged: Merged[] = [];
  const failures: unknown[] = [];
  for (const work of sharded) {
    await mergeDomain(output, work, options).then(
      (summary) => merged.push(summary),
      (error: unknown) => failures.push(error),
    );
  }
  if (failures.length > 0) throw failures[0];
  return {
    files: merged.flatMap(({ files }) => files),
    skipped: merged.flatMap(({ skipped }) => skipped),
    warnings: merged.flatMap(({ warnings }) => warnings),
  };
}
