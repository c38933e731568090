/** The land mask of a file's grid, from the `sftlf` that was written with it. */
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Grid } from '../../api.js';
import { CordexError } from '../../errors.js';
import { readGrid, readPlane, withOutputFile } from './output-file.js';

function listed(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** Beside the file, or in the archive's `fx/sftlf/<version>`. */
function candidates(path: string): string[] {
  const archived = join(dirname(path), '../../../fx/sftlf');
  return [dirname(path), ...listed(archived).map((version) => join(archived, version))].flatMap((folder) =>
    listed(folder).flatMap((name) => (/^sftlf_.*\.nc$/.test(name) ? join(folder, name) : [])),
  );
}

function sameGrid(a: Grid, b: Grid): boolean {
  const close = (own?: Float64Array, other?: Float64Array): boolean =>
    own && other ? own.every((value, n) => !(Math.abs(value - other[n]) > 1e-3)) : own === other;
  return (
    a.columns === b.columns && a.rows === b.rows && close(a.longitude, b.longitude) && close(a.latitude, b.latitude)
  );
}

export function readLandMask(path: string, grid: Grid): Promise<Float32Array> {
  return withOutputFile(path, async (file) => {
    if (file.variable.name !== 'sftlf') throw new Error(`it holds ${file.variable.name}, not sftlf`);
    if (!sameGrid(grid, await readGrid(file, 0))) throw new Error('its grid differs from that of the map');
    return readPlane(file, 0, []);
  });
}

/** Undefined if no mask near the file fits the grid. */
export async function findLandMask(path: string, grid: Grid): Promise<Float32Array | undefined> {
  for (const candidate of candidates(path)) {
    try {
      return await readLandMask(candidate, grid);
    } catch (error) {
      if (!(error instanceof CordexError)) throw error;
    }
  }
  return undefined;
}
