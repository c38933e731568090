/** The NetCDF files below a folder. */
import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { CordexError } from '../../errors.js';
import { causeOf } from '../../node/files.js';
import { error, type Findings } from '../findings.js';

export interface FoundFile {
  readonly path: string;
  /** From the archive's folder, as findings name it. */
  readonly label: string;
}

/** WRF gives its files no ending. */
const WRF_NAME = /^(wrf|auxhist)\w*_d\d\d/;
const isNetcdf = ({ label }: FoundFile): boolean => /\.nc4?$/i.test(label);

export function rawOutputError(name: string): CordexError {
  const advice = '"wrf-cordex run" makes an archive of it, and "wrf-cordex inspect" says what it can give';
  return new CordexError('input', `${name} is raw WRF output, and check reads archives. ${advice}.`);
}

/** Follows links, but comes to each folder once, and by its own name if it can. Hidden entries are passed over. */
function walk(folder: FoundFile, seen: Set<string>, findings: Findings): FoundFile[] {
  const real = realpathSync(folder.path);
  if (seen.has(real)) return [];
  seen.add(real);
  const entries = readdirSync(folder.path, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'))
    .sort((a, b) => Number(a.isSymbolicLink()) - Number(b.isSymbolicLink()) || (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const own = { path: join(folder.path, entry.name), label: join(folder.label, entry.name) };
    try {
      const kind = entry.isSymbolicLink() ? statSync(own.path) : entry;
      if (kind.isDirectory()) return walk(own, seen, findings);
      return kind.isFile() && (isNetcdf(own) || WRF_NAME.test(entry.name)) ? own : [];
    } catch (failure) {
      findings.add(error('unreadable', `It cannot be opened: ${causeOf(failure)}.`), { file: own.label });
      return [];
    }
  });
}

function candidatesIn(archive: string, findings: Findings): { isNamed: boolean; files: FoundFile[] } {
  const path = resolve(archive);
  try {
    if (statSync(path).isFile()) return { isNamed: true, files: [{ path, label: basename(path) }] };
    return { isNamed: false, files: walk({ path, label: '' }, new Set(), findings) };
  } catch (failure) {
    throw new CordexError('input', `${archive}: ${causeOf(failure)}`, { cause: failure });
  }
}

export function findFiles(archive: string, findings: Findings): FoundFile[] {
  const { isNamed, files } = candidatesIn(archive, findings);
  const chosen = isNamed ? files : files.filter(isNetcdf);
  if (chosen.length > 0) return chosen;
  if (files.length > 0) throw rawOutputError(files[0].label);
  throw new CordexError('input', `${archive}: no file in or below this folder ends in .nc`);
}
