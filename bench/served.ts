/** Times `serve` as xarray reads it. The clock runs from the server's start, and so leaves out Python's. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { packagePath } from '../src/node/package.js';
import { Skipped } from './files.js';
import { type Measured, timed } from './measure.js';
import { printRun, remark } from './report.js';

/** Debian's packages are for Debian's Python. */
const PYTHON = existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3';

export interface Reading {
  readonly dataset: string;
  /** Without one, the dataset is only opened. */
  readonly variable?: string;
  /** Records in each of dask's chunks. Default: one request. */
  readonly chunk?: number;
}

export interface Served extends Measured {
  readonly phases: Readonly<Record<string, number>>;
  readonly variables: number;
}

/** The run of median time. `words` are the server's input and options. */
export function timeServed(cli: string, words: readonly string[], reading: Reading, repeats: number): Served {
  if (spawnSync(PYTHON, ['-c', 'import xarray, netCDF4, dask']).status !== 0)
    throw new Skipped('it needs xarray, netCDF4 and dask');
  const { dataset, variable = '', chunk = 0 } = reading;
  const server = [process.execPath, cli, 'serve', '--port', '0', ...words];
  const line = [packagePath('bench', 'served.py'), dataset, variable, String(chunk), ...server];
  const runs = Array.from({ length: repeats }, () => JSON.parse(timed(PYTHON, line).stdout) as Served);
  return runs.sort((a, b) => a.seconds - b.seconds)[(repeats - 1) >> 1];
}

export function printServed(label: string, served: Served): void {
  printRun(label, served);
  const phases = Object.entries(served.phases).map(([phase, seconds]) => `${phase} ${seconds.toFixed(2)}`);
  remark(`${''.padEnd(10)}${phases.join(', ')}`);
}
