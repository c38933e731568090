/** Finds the paths in folders and behind globs, with few calls to the file system. */
import { readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';

/** What lies in a run's folder and is never an input. A parallel file system minds a `stat` of each. */
const NEVER_INPUT = [
  /^(rsl\.|namelist\.|README|wrfrst|wrfbdy|wrflowinp|wrffdda|wrfsfdda)/,
  /\.(TBL|exe|log|txt|sh|json|formatted)$|_DATA(_DBL)?$|^slurm-.*\.out$/,
];
/** Marks a folder of this program's own output. */
export const WORK_FOLDER = '.wrf-cordex';
/** Marks the folder that WRF runs in. */
const MODEL_FILES = ['wrf.exe', 'wrfbdy_d01'];

/** A glob marks a folder with a slash at its end. */
export const mayBeInput = (path: string): boolean =>
  path.endsWith('/') || !NEVER_INPUT.some((pattern) => pattern.test(basename(path)));

export interface FolderEntry {
  readonly path: string;
  /** Absent for a broken link. */
  readonly isFile?: boolean;
}

export interface FolderListing {
  readonly files: readonly FolderEntry[];
  readonly folders: readonly string[];
  readonly isEmpty: boolean;
  readonly isOwnOutput: boolean;
  readonly isRunFolder: boolean;
}

/** Undefined for a path that leads nowhere. */
export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (['ELOOP', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code!)) return undefined;
    throw error;
  }
}

export function listFolder(folder: string): FolderListing {
  const all = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  const visible = all.filter(({ name }) => !name.startsWith('.') && name !== 'lost+found');
  const files: FolderEntry[] = [];
  const folders: string[] = [];
  for (const entry of visible) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) {
      folders.push(path);
    } else if (mayBeInput(entry.name)) {
      const stats = entry.isFile() ? entry : statsOf(path);
      if (stats?.isDirectory()) folders.push(path);
      else files.push({ path, isFile: stats?.isFile() });
    }
  }
  return {
    files,
    folders,
    isEmpty: visible.length === 0,
    isOwnOutput: all.some(({ name }) => name === WORK_FOLDER),
    isRunFolder: all.some(({ name }) => MODEL_FILES.includes(name)),
  };
}

/** Returns a test that is true once for each folder, by whichever links it is reached. */
export function firstVisits(): (folder: string) => boolean {
  const seen = new Set<string>();
  return (folder) => seen.size < seen.add(realpathSync.native(folder)).size;
}

/** Parentheses are text, as in `run (2)`, unless they belong to a pattern such as `@(a|b)` or `(a|b)`. */
const withPlainParentheses = (pattern: string): string =>
  pattern.replace(/(?<![\\@+!?*])\(([^()|]*)\)/g, String.raw`\($1\)`);

/** The leading folders that exist are taken as they are spelt, so `run [a]` is no pattern. */
async function matchWithSlashes(pattern: string): Promise<string[]> {
  const parts = pattern.split('/');
  const leading = (count: number): string => `${parts.slice(0, count).join('/')}/`;
  let literal = parts.length - 1;
  while (literal > 0 && !statsOf(leading(literal))?.isDirectory()) literal--;
  const { globSync } = await import('tinyglobby');
  return globSync(withPlainParentheses(parts.slice(literal).join('/')), {
    cwd: resolve(literal > 0 ? leading(literal) : '.'),
    absolute: true,
    onlyFiles: false,
    expandDirectories: false,
  });
}

/** On Windows a backslash parts folders. Elsewhere it is an escape, unless nothing matches that way. */
export async function matchGlob(pattern: string): Promise<string[]> {
  const matches = sep === '/' ? await matchWithSlashes(pattern) : [];
  if (matches.length > 0 || (sep === '/' && !pattern.includes('\\'))) return matches.sort();
  return (await matchWithSlashes(pattern.replaceAll('\\', '/'))).sort();
}
