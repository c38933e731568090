/** Reads NetCDF files with the project's reader, which test/netcdf holds against other programs. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readValues } from '../../src/netcdf/dataset.js';
import { openDataset } from '../../src/netcdf/open.js';
import { fileSource } from '../../src/node/source.js';
import { Profile } from '../../src/profile.js';

export const openFile = (path) => openDataset(fileSource(path, new Profile()));

/** `record(n)` is the part at index n of the first dimension. NaN is missing. */
export async function readVariable(path, name) {
  const dataset = await openFile(path);
  const variable = await dataset.variable(name);
  if (!variable) throw new Error(`${path} has no ${name}`);
  const values = await readValues(dataset, variable);
  const size = values.length / variable.shape[0];
  return { ...variable, values, record: (n) => values.subarray(n * size, (n + 1) * size), globals: dataset.attributes };
}

/** Some frames of a wrfout as arrays that a test may change, and pass to `openRun`. */
export async function loadFrames(path, frames) {
  const dataset = await openFile(path);
  const times = await dataset.readText(await dataset.variable('Times'));
  const variables = {};
  for (const name of dataset.names) {
    const variable = await dataset.variable(name);
    if (!variable || variable.type === 'text' || variable.dimensions[0] !== 'Time') continue;
    const count = variable.shape.with(0, 1);
    const parts = await Promise.all(
      frames.map((frame) => readValues(dataset, variable, { start: count.map((_, d) => (d ? 0 : frame)), count })),
    );
    const values = new Float32Array(parts.length * parts[0].length);
    parts.forEach((part, n) => values.set(part, n * part.length));
    variables[name] = { shape: variable.shape.with(0, frames.length), values };
  }
  return { times: frames.map((frame) => times[frame]), attributes: { ...dataset.attributes }, variables };
}

/** The visible files below a folder, by relative path. */
export const listOutput = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath ?? entry.path, entry.name).slice(folder.length + 1))
    .filter((path) => !path.startsWith('.'))
    .sort();

/** The one output file whose name starts so, such as `tas_day`. */
export function outputFile(folder, start) {
  const found = listOutput(folder).filter((path) => new RegExp(`(^|/)${start}[_.]`).test(path));
  if (found.length !== 1) throw new Error(`${found.length} files in ${folder} start with ${start}`);
  return join(folder, found[0]);
}

/** Names and contents, to compare two outputs byte for byte. */
export const contentsOf = (folder) =>
  Object.fromEntries(
    listOutput(folder).map((path) => [
      path,
      createHash('sha256')
        .update(readFileSync(join(folder, path)))
        .digest('hex'),
    ]),
  );
