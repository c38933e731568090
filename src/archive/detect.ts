/** Tells a finished archive from WRF output. An input is an archive only if it holds no model output at all. */
import { basename, resolve } from 'node:path';
import { CordexError } from '../errors.js';
import { nodePlatform } from '../node/platform.js';
import { matchGlob, statsOf } from '../node/folders.js';
import { type Input, listFiles } from '../pipeline/inputs.js';
import { Profile } from '../profile.js';
import { type InputFile, Scanner } from '../wrf/files/scan.js';
import type { LocalArchive, ArchiveOptions } from './open.js';

/** A NetCDF file that cannot be scanned is model output with a fault, which must be told and not passed over. */
async function isModelOutput(file: InputFile, scanner: Scanner): Promise<boolean> {
  if (/^wrf(out|xtrm)/i.test(basename(file.name))) return true;
  const dataset = await file.open().catch(() => undefined);
  if (!dataset) return false;
  const scan = await scanner.scan({ ...file, named: false, open: async () => dataset }).catch(() => 'faulty' as const);
  return scan === 'faulty' || (scan !== undefined && scan.role !== 'static');
}

async function holdsModelOutput(paths: readonly string[]): Promise<boolean> {
  const scanner = new Scanner('standard');
  for (const path of paths) {
    for (const file of await listFiles(path, nodePlatform, new Profile()).catch(() => []))
      if (await isModelOutput(file, scanner)) return true;
  }
  return false;
}

/** Nothing, unless each input is a path that exists or a glob that matches. */
async function pathsOf(inputs: Input | readonly Input[]): Promise<string[]> {
  const paths: string[] = [];
  for (const input of [inputs].flat()) {
    if (typeof input !== 'string' || /^\w+:\/\//.test(input)) return [];
    const matches = statsOf(input) ? [input] : await matchGlob(input);
    if (matches.length === 0) return [];
    paths.push(...matches);
  }
  return paths;
}

/** Opens WRF output, and where there is none an archive. If the input is neither, the failure is that of the first. */
export async function openArchiveOr<T>(
  inputs: Input | readonly Input[],
  options: ArchiveOptions,
  asModelOutput: () => Promise<T>,
  asArchive: (archive: LocalArchive) => T | Promise<T>,
): Promise<T> {
  try {
    return await asModelOutput();
  } catch (error) {
    if (!(error instanceof CordexError) || error.kind !== 'input') throw error;
    const paths = await pathsOf(inputs).catch(() => []);
    if (paths.length === 0 || (await holdsModelOutput(paths))) throw error;
    const { openArchive } = await import('./open.js');
    const archive = await openArchive([...new Set(paths.map((path) => resolve(path)))], options);
    if (!archive) throw error;
    return asArchive(archive);
  }
}
