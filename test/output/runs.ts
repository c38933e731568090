/** Runs for the tests of packing. */
import { mergeShards, writeRun } from '../../src/index.js';
import { METADATA, plainGrid, runOn } from '../cordex/made-up.js';
import { tempFolder } from '../support/programs.js';
import { timesFrom } from '../support/series.js';

export const metadata = { ...METADATA, version: 'v20250131' };

export async function write(input, options, output = tempFolder()) {
  await writeRun(input, { backend: 'cpu', ...options, output });
  return output;
}

export async function inShards(input, options, count) {
  const output = tempFolder();
  for (let index = 1; index <= count; index++) await write(input, { ...options, shard: { index, count } }, output);
  await mergeShards(output);
  return output;
}

export const HOURLY = { variables: ['tas'], frequencies: ['1hr'] };

const T2 = ({ i, j }, frame) => (i === 5 && j === frame ? NaN : 250 + frame + j / 8 + (i % 3) / 1024);

/** So many hours on 200 x 200 cells. */
export function largeUpTo(count) {
  const times = timesFrom('2000-06-01', count).map(({ text }) => text);
  return runOn(plainGrid([-70, -40], 0.1, 200, 200), { T2 }, times);
}
