/** Two domains of a run in one folder. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkArchive } from '../../src/check/check.js';
import { mergeShards, openWriter, watchRun } from '../../src/index.js';
import { loadState, saveState } from '../../src/job/state.js';
import { metadata, write } from '../output/runs.js';
import { contentsOf, listOutput, readVariable } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';
import { series, timesFrom, writeSeries } from '../support/series.js';

const TAS = { variables: ['tas'], frequencies: ['1hr'] };
const fieldsOf = (domain) => ({ T2: (hour, cell) => 270 + 10 * domain + hour + cell });
const hours = (count) => timesFrom('2001-01-01T01:00', count);
const input = (domain, count = 4) => series(hours(count), fieldsOf(domain), { GRID_ID: domain });
const NAMES = ['tas_1hr_200101010100-200101010400.nc', 'tas_1hr_d02_200101010100-200101010400.nc'];

async function firstValues(output) {
  const files = await Promise.all(listOutput(output).map((path) => readVariable(join(output, path), 'tas')));
  return files.map(({ globals, values }) => [globals.wrf_domain, values[0]]);
}

const BOTH = [
  ['d01', 280],
  ['d02', 290],
];

test('each has its own names and state, and says its domain', async () => {
  const output = tempFolder();
  for (const count of [2, 4])
    for (const domain of [2, 1]) await write(input(domain, count), { ...TAS, resume: true }, output);
  expect(listOutput(output)).toEqual(NAMES);
  expect(await firstValues(output)).toEqual(BOTH);
  expect((await checkArchive(output)).simulations.map(({ id }) => id)).toEqual(['', 'd02']);
});

test('one is written while the other holds its lock, and a watch finds its own state', async () => {
  const output = tempFolder();
  const parent = await openWriter({ ...TAS, output, backend: 'cpu' });
  await parent.push(input(1));
  await write(input(2, 2), { ...TAS, resume: true }, output);
  const folder = tempFolder();
  writeSeries(join(folder, 'history'), hours(4), fieldsOf(2), { GRID_ID: 2 });
  await watchRun(folder, { ...TAS, output, backend: 'cpu', settle: 0, idle: 0 });
  await parent.close();
  expect(listOutput(output)).toEqual(NAMES);
});

test('shards merge by domain, and one that is unfinished holds no other back', async () => {
  const output = tempFolder();
  const shard = (domain, index) => write(input(domain), { ...TAS, shard: { index, count: 2 } }, output);
  for (const [domain, index] of [
    [1, 1],
    [2, 1],
    [2, 2],
  ])
    await shard(domain, index);
  await expect(mergeShards(output)).rejects.toThrow('shard 2/2 is missing');
  expect(listOutput(output)).toEqual([NAMES[1]]);
  await shard(1, 2);
  await expect(mergeShards(output, { domain: 2 })).rejects.toThrow('no shards');
  await mergeShards(output, { domain: 1 });
  expect(await firstValues(output)).toEqual(BOTH);
});

test('under the same metadata, even --overwrite leaves the other domain alone', async () => {
  const output = await write(input(1), { ...TAS, metadata });
  const before = contentsOf(output);
  for (const overwrite of [false, true]) {
    await expect(write(input(2), { ...TAS, metadata, overwrite }, output)).rejects.toThrow(
      /holds WRF's domain d01.*domain_id of its own/,
    );
  }
  expect(contentsOf(output)).toEqual(before);
  await write(input(1), { ...TAS, metadata, overwrite: true }, output);
  await write(input(2), { ...TAS, metadata: { ...metadata, domain_id: 'SAM-50' } }, output);
  expect(await firstValues(output)).toEqual(BOTH);
});

test('a nest that an earlier release began keeps its names and its folder, and the parent then stands apart', async () => {
  const output = await write(input(1, 2), { ...TAS, resume: true });
  const folder = join(output, '.wrf-cordex/run');
  const { site, options, ...rest } = loadState(folder);
  saveState(folder, { options: { ...options, '--domain': 2 }, site: { ...site, domain: undefined }, ...rest }, false);
  await write(series(hours(4), fieldsOf(1), { GRID_ID: 2 }), { ...TAS, resume: true }, output);
  expect(existsSync(join(output, '.wrf-cordex/d02'))).toBe(false);
  await write(input(1), TAS, output);
  expect(listOutput(output)).toEqual([NAMES[0], NAMES[1].replace('d02', 'd01')]);
});
