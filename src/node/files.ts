/** From files, folders and globs to input files. */
import { readFileSync, statSync } from 'node:fs';
import { basename, normalize } from 'node:path';
import { CordexError, messageOf } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { Dataset } from '../netcdf/dataset.js';
import { openDataset } from '../netcdf/open.js';
import { isUrl } from '../url.js';
import type { Profile } from '../profile.js';
import { namelistSettings } from '../wrf/from-namelist.js';
import type { Settings } from '../settings/options.js';
import { type InputFile, type FileRole, Scanner, type Stamp } from '../wrf/files/scan.js';
import {
  type FolderEntry,
  firstVisits,
  listFolder,
  type FolderListing,
  matchGlob,
  mayBeInput,
  statsOf,
} from './folders.js';
import { fileSource, stampOf } from './source.js';

const CAUSES: Readonly<Record<string, string | undefined>> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EBUSY: 'another program is using it',
  EMFILE: 'the process may not open more files (raise ulimit -n)',
  ENFILE: 'the system has too many open files',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would exceed the size limit',
  EROFS: 'the file system is read-only',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a file is in the way',
  EISDIR: 'it is a folder',
  ELOOP: 'symbolic links form a loop',
};

/** A system error in words. */
export const causeOf = (error: unknown): string =>
  CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);

export function readUserFile(path: string, limit: number = LIMITS.textBytes): Uint8Array {
  try {
    if (statSync(path).size > limit) throw new Error(`longer than the limit of ${limit / 2 ** 20} MiB`);
    return readFileSync(path);
  } catch (error) {
    throw new CordexError('input', `${path}: ${causeOf(error)}`);
  }
}

/** What a namelist file sets for a domain: nothing if there is no file. */
export function readNamelist(path: string | undefined, domain: number, warn: (warning: string) => void): Settings {
  if (path === undefined) return {};
  const { settings, warnings } = namelistSettings(readUserFile(path), { name: path, domain });
  for (const warning of warnings) warn(warning);
  return settings;
}

/** A folder may hold 100,000 of these, of which a run needs few. So one is small, and asks the system nothing until it is used. */
class DiskFile implements InputFile {
  #stamp?: Stamp;

  constructor(
    readonly name: string,
    readonly named: boolean,
    private readonly profile: Profile,
  ) {}

  get stamp(): Stamp | undefined {
    const stats = this.#stamp ? undefined : statsOf(this.name);
    return (this.#stamp ??= stats && stampOf(stats));
  }

  async open(guarded?: boolean): Promise<Dataset> {
    try {
      const { stamp } = this;
      return await openDataset(fileSource(this.name, this.profile, guarded ? stamp : undefined));
    } catch (error) {
      throw (error as NodeJS.ErrnoException).syscall ? new Error(causeOf(error), { cause: error }) : error;
    }
  }
}

/** Nothing for what is not a regular file. A broken link is an input that cannot be opened, if it looks like one. */
function inputFile({ path, isFile }: FolderEntry, named: boolean, profile: Profile): InputFile[] {
  return (isFile ?? /^wrf(out|xtrm)/.test(basename(path))) ? [new DiskFile(path, named, profile)] : [];
}

/** What the files were found to be, so that a watch opens each once. */
const knownRoles = new WeakMap<Profile, Map<string, { readonly stamp: string; readonly role?: FileRole }>>();

/** Gathers the files of one location. It goes down into subfolders until it meets model output, and no further. */
class Search {
  private readonly isNew = firstVisits();

  constructor(
    private readonly profile: Profile,
    private readonly watching: boolean,
  ) {}

  async inFolder(folder: string): Promise<InputFile[]> {
    const listing = listFolder(folder);
    this.isNew(folder);
    const own = this.filesOf(listing);
    const files = [...own, ...(await this.below([listing], own, 1))];
    if (files.length > 0 || this.watching) return files;
    throw new Error(listing.isEmpty ? 'the folder holds no files' : 'the folder holds no WRF output');
  }

  async matching(pattern: string): Promise<InputFile[]> {
    const matches = await matchGlob(pattern);
    if (matches.length === 0 && !this.watching) throw new Error('nothing matches this pattern');
    const listings: FolderListing[] = [];
    const own = matches.filter(mayBeInput).flatMap((path) => {
      const stats = statsOf(path);
      if (!stats?.isDirectory()) return inputFile({ path, isFile: stats?.isFile() }, false, this.profile);
      this.isNew(path);
      listings.push(listFolder(path));
      return this.filesOf(listings.at(-1)!);
    });
    return [...own, ...(await this.below(listings, own, 1))];
  }

  private filesOf({ files }: FolderListing): InputFile[] {
    return files.flatMap((entry) => inputFile(entry, false, this.profile));
  }

  /** Beside a run's own output, a subfolder is most likely another experiment or a copy. */
  private async below(
    listings: readonly FolderListing[],
    own: readonly InputFile[],
    depth: number,
  ): Promise<InputFile[]> {
    // A watch may begin before WRF has written anything to its folder.
    const folders = listings.flatMap((listing) => (this.watching && listing.isRunFolder ? [] : listing.folders));
    if (folders.length === 0 || depth > LIMITS.folderDepth || (await this.holds(own, 'history'))) return [];
    const found: InputFile[][] = [];
    for (const folder of folders) if (this.isNew(folder)) found.push(await this.inSubfolder(folder, depth));
    return found.flat();
  }

  /** Nothing, unless there is model output in the folder or below it. */
  private async inSubfolder(folder: string, depth: number): Promise<InputFile[]> {
    const listing = listFolder(folder);
    if (listing.isOwnOutput) return [];
    const own = this.filesOf(listing);
    const deeper = await this.below([listing], own, depth + 1);
    const isOfRun = deeper.length > 0 || (await this.holds(own, 'history')) || (await this.holds(own, 'extremes'));
    return isOfRun ? [...own, ...deeper] : [];
  }

  private async holds(files: readonly InputFile[], role: FileRole): Promise<boolean> {
    if (role === 'history' && files.some(({ name }) => basename(name).startsWith('wrfout'))) return true;
    for (const file of files) if ((await this.roleOf(file)) === role) return true;
    return false;
  }

  private async roleOf(file: InputFile): Promise<FileRole | undefined> {
    if (!knownRoles.has(this.profile)) knownRoles.set(this.profile, new Map());
    const known = knownRoles.get(this.profile)!;
    const stamp = JSON.stringify(file.stamp ?? null);
    if (known.get(file.name)?.stamp !== stamp) {
      // A file that cannot be scanned here, as with another calendar, is left for the run to judge.
      const scan = await new Scanner('standard').scan(file).catch(() => ({ role: 'history' as const }));
      known.set(file.name, { stamp, role: scan?.role });
    }
    return known.get(file.name)!.role;
  }
}

/** The files at a path, in a folder, or that match a glob. When `watching`, there may be none yet. */
export async function resolvePath(location: string, profile: Profile, watching: boolean = false): Promise<InputFile[]> {
  try {
    if (isUrl(location)) throw new Error('a URL cannot be watched');
    if (/^\w{2,}:\/\//.test(location)) throw new Error('of URLs, only http and https are read');
    const search = new Search(profile, watching);
    const isPattern = /[*?[{]/.test(location);
    const stats = isPattern ? statsOf(location) : statSync(location);
    if (!stats) return await search.matching(location);
    if (stats.isDirectory()) return await search.inFolder(location);
    if (!stats.isFile()) throw new Error('not a regular file');
    return inputFile({ path: normalize(location), isFile: true }, true, profile);
  } catch (error) {
    const { path = location } = error as NodeJS.ErrnoException;
    throw new CordexError('input', `${path}: ${causeOf(error)}`, { cause: error });
  }
}
