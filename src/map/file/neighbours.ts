/** Other variables of a file's grid: in the same file, beside it, or in the folders of its archive. */
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Grid } from '../../wrf/grid.js';
import { CordexError } from '../../errors.js';
import type { Period } from '../../time/periods.js';
import { wrapDegrees } from '../../wrf/projection.js';
import { type FieldFile, openField, readPlane, readSheet } from './field-file.js';

function listed(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** An archive has `<frequency>/<variable>/<version>`. The latest version comes first. */
function pathsNear(path: string, name: string): string[] {
  const root = join(dirname(path), '../../..');
  const archived = listed(root).flatMap((frequency) => {
    const folder = join(root, frequency, name);
    return listed(folder)
      .toReversed()
      .map((version) => join(folder, version));
  });
  const isNamed = (file: string): boolean =>
    file === `${name}.nc` || (file.startsWith(`${name}_`) && file.endsWith('.nc'));
  return [dirname(path), ...archived].flatMap((folder) =>
    listed(folder)
      .filter(isNamed)
      .map((file) => join(folder, file)),
  );
}

/** A folder may hold the files of several simulations on one grid. */
function simulationOf({ dataset: { attributes } }: FieldFile): string {
  const keys = [
    'driving_source_id',
    'driving_experiment_id',
    'driving_variant_label',
    'source_id',
    'version_realization',
  ];
  return keys.map((key) => attributes[key]).join();
}

export function sameGrid(a: Grid, b: Grid): boolean {
  const close = (own?: Float64Array, other?: Float64Array): boolean =>
    own && other ? own.every((value, n) => !(Math.abs(wrapDegrees(value - other[n])) > 1e-3)) : own === other;
  return (
    a.columns === b.columns && a.rows === b.rows && close(a.longitude, b.longitude) && close(a.latitude, b.latitude)
  );
}

/** A copy is read, so that a century of files does not keep a grid for each. */
async function onGridOf(file: FieldFile, other: FieldFile): Promise<FieldFile> {
  if (sameGrid((await readSheet(file, 0)).grid, (await readSheet({ ...other }, 0)).grid)) return other;
  throw new CordexError('input', `${other.path}: its grid differs from that of the map`);
}

/** The files of the variable `name` that fit. One that is broken or of another grid is not among them. */
export async function findNeighbours(file: FieldFile, name: string): Promise<FieldFile[]> {
  const found: FieldFile[] = [];
  for (const path of [...(file.dataset.names.has(name) ? [file.path] : []), ...pathsNear(file.path, name)]) {
    try {
      const other = await openField(path, name);
      if (!other.records || simulationOf(other) === simulationOf(file)) found.push(await onGridOf(file, other));
    } catch (error) {
      if (!(error instanceof CordexError)) throw error;
    }
  }
  return found;
}

/** `given` is a path, or the name of a variable to look for. */
export async function neighboursNamed(file: FieldFile, given: string): Promise<FieldFile[]> {
  const isPath = /[./\\]/.test(given) || (existsSync(given) && listed(given).length === 0);
  const found = isPath ? [await onGridOf(file, await openField(given))] : await findNeighbours(file, given);
  if (found.length > 0) return found;
  const advice = `Make it with "run --vars ${given}", or name its file.`;
  throw new CordexError('input', `No ${given} of this grid and simulation is in ${file.path} or near it. ${advice}`);
}

/** The share of land, in %, from the file that is `named` or from an `sftlf` nearby. */
export async function readLandMask(file: FieldFile, named: string | undefined): Promise<Float32Array | undefined> {
  const [mask] =
    named === undefined ? await findNeighbours(file, 'sftlf') : [await onGridOf(file, await openField(named, 'sftlf'))];
  return (
    mask &&
    readPlane(
      mask,
      await readSheet(mask, 0),
      0,
      mask.axes.map(() => 0),
    )
  );
}

export interface Match {
  readonly file: FieldFile;
  readonly record: number;
  /** False if it is an instant within the map's period. */
  readonly isSameTime: boolean;
}

/** The record of the same time. Failing that, the last instant of the period. A fixed field goes with any time. */
export function matchAt(files: readonly FieldFile[], period: Period | undefined): Match | undefined {
  let best: (Match & { readonly at: number }) | undefined;
  for (const file of files) {
    if (!file.records || !period) return { file, record: 0, isSameTime: !file.records };
    for (const [record, { start, end }] of file.records.periods.entries()) {
      if (start === period.start && end === period.end) return { file, record, isSameTime: true };
      const isWithin = start === end && start >= period.start && end <= period.end;
      if (isWithin && (!best || start > best.at)) best = { file, record, isSameTime: false, at: start };
    }
  }
  return best;
}
