/** From files, folders and globs to input files. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, normalize } from 'node:path';
import { CordexError, messageOf } from '../errors.js';
import { LIMITS } from '../limits.js';
import { openDataset } from '../netcdf/open.js';
import type { Profile } from '../profile.js';
import { namelistSettings } from '../settings/from-namelist.js';
import type { Settings } from '../settings/options.js';
import type { InputFile } from '../wrf/scan.js';
import { fileSource, stampOf } from './source.js';

const CAUSES: Readonly<Record<string, string | undefined>> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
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

export function readUserFile(path: string): Uint8Array {
  try {
    if (statSync(path).size > LIMITS.textBytes)
      throw new Error(`longer than the limit of ${LIMITS.textBytes / 2 ** 20} MiB`);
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

/** Nothing for what is not a regular file. A broken link is an input that cannot be opened, if it looks like one. */
function inputFile(path: string, named: boolean, profile: Profile): InputFile[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats ? !stats.isFile() : !/^wrf(out|xtrm)/.test(basename(path))) return [];
  const stamp = stats && stampOf(stats);
  const open: InputFile['open'] = async (guarded) => {
    try {
      return await openDataset(fileSource(path, profile, guarded ? stamp : undefined));
    } catch (error) {
      throw (error as NodeJS.ErrnoException).syscall ? new Error(causeOf(error), { cause: error }) : error;
    }
  };
  return [{ name: path, named, stamp, open }];
}

const inFolder = (folder: string, profile: Profile): InputFile[] =>
  readdirSync(folder)
    .filter((name) => !name.startsWith('.'))
    .sort()
    .flatMap((name) => inputFile(join(folder, name), false, profile));

/** The files at a path, in a folder (not below it), or that match a glob. With `lenient`, there may be none yet. */
export async function resolvePath(location: string, profile: Profile, lenient: boolean = false): Promise<InputFile[]> {
  try {
    const stats = statSync(location, { throwIfNoEntry: false });
    if (stats?.isDirectory()) {
      const files = inFolder(location, profile);
      if (files.length === 0 && !lenient) throw new Error('the folder holds no files');
      return files;
    }
    if (stats && !stats.isFile()) throw new Error('not a regular file');
    if (stats) return inputFile(normalize(location), true, profile);
    if (!/[*?[{]/.test(location)) throw new Error(CAUSES.ENOENT);
    const { globSync } = await import('tinyglobby');
    const matches = globSync(location, { absolute: true, onlyFiles: false, expandDirectories: false }).sort();
    if (matches.length === 0 && !lenient) throw new Error('nothing matches this pattern');
    return matches.flatMap((path) =>
      statSync(path).isDirectory() ? inFolder(path, profile) : inputFile(path, false, profile),
    );
  } catch (error) {
    throw new CordexError('input', `${location}: ${causeOf(error)}`, { cause: error });
  }
}
