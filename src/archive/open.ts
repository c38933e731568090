/** Opens the archive in some folders and files of this machine. */
import { findFiles, type FoundFile } from '../check/archive/walk.js';
import { Findings } from '../check/findings.js';
import { CordexError } from '../errors.js';
import { openDataset } from '../netcdf/open.js';
import { statsOf } from '../node/folders.js';
import { fileSource, stampOf } from '../node/source.js';
import { Profile } from '../profile.js';
import type { InputFile } from '../wrf/files/scan.js';
import type { OpenArchive } from './contents.js';
import { openContents } from './grid.js';
import { surveyArchive } from './survey.js';
import type { OpenOptions } from '../pipeline/session.js';

export interface LocalArchive extends OpenArchive {
  /** The files as they were when they were surveyed. */
  readonly inputs: readonly InputFile[];
}

function filesIn(paths: readonly string[], findings: Findings): FoundFile[] {
  const found = paths.flatMap((path) => {
    try {
      return findFiles(path, findings);
    } catch (error) {
      if (error instanceof CordexError) return [];
      throw error;
    }
  });
  return [...new Map(found.map((file) => [file.path, file])).values()];
}

/** A file that `run --resume` has since made anew may have other records, so it is not read by the old survey. */
function inputAt(name: string, profile: Profile): InputFile {
  const stats = statsOf(name);
  const stamp = stats && stampOf(stats);
  return { name, named: true, stamp, open: async () => openDataset(fileSource(name, profile, stamp)) };
}

/** Undefined if the paths hold no archive. */
export async function openArchive(
  paths: readonly string[],
  options: ArchiveOptions,
): Promise<LocalArchive | undefined> {
  const findings = new Findings();
  const located = filesIn(paths, findings);
  const contents = await surveyArchive(located, findings, options, (done) => {
    if (options.signal?.aborted) throw new CordexError('interrupted', 'Stopped.');
    options.onProgress?.(done, located.length);
  });
  if (!contents) return undefined;
  if (options.domain !== undefined || Object.keys(options.define ?? {}).length > 0)
    throw new CordexError('usage', '--domain and --define apply to WRF output, and this is a finished archive.');
  const profile = new Profile();
  const inputs = contents.files.map(({ name }) => inputAt(name, profile));
  return { ...(await openContents(contents, (file) => inputs[file].open())), inputs };
}

export interface ArchiveOptions extends OpenOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}
