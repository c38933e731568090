import { expect, test } from 'vitest';
import { mergeShards, writeRun } from '../../src/index.js';
import { describeWith, RIDGE, SAMPLE } from '../support/needs.js';
import { contentsOf, listOutput } from '../support/netcdf.js';
import { cli, tempFolder } from '../support/programs.js';
import { FLAGS, OPTIONS, undisturbed, writeInput } from './run.js';

const { folder, files } = writeInput();

async function inShards(input, options, count) {
  const output = tempFolder();
  for (let index = count; index > 0; index--) await writeRun(input, { ...options, output, shard: { index, count } });
  expect(listOutput(output)).toEqual([]);
  await mergeShards(output);
  return output;
}

test.each([1, 3, 25])('%i shards merge into the bytes of one run', async (count) => {
  expect(contentsOf(await inShards(folder, OPTIONS, count))).toEqual(await undisturbed(folder));
});

test('so do more shards than frames', async () => {
  const options = { variables: ['core', 'ta850'], frequencies: ['native', '6hr', 'day'], backend: 'cpu' };
  expect(contentsOf(await inShards(SAMPLE, options, 12))).toEqual(await undisturbed(SAMPLE, options));
});

describeWith(['shared'], 'the ridge run on the GPU', () => {
  test('merges into the bytes of one run, with wrfxtrm and the rain of gusts', async () => {
    const options = { variables: ['core', 'totwsgs', 'prhmax', 'mrro', 'tsl'], backend: 'simd' };
    expect(contentsOf(await inShards(RIDGE, options, 5))).toEqual(await undisturbed(RIDGE, options));
  });
});

test('merged output can be extended', async () => {
  const output = await inShards(files.slice(0, 9), OPTIONS, 3);
  await writeRun(files, { ...OPTIONS, output, resume: true });
  expect(contentsOf(output)).toEqual(await undisturbed(folder));
});

test('shards run side by side, and merge names those that are missing or of another run', async () => {
  const output = tempFolder();
  const shard = (index, ...more) => cli('run', folder, '-o', output, ...FLAGS, '--shard', `${index}/4`, ...more);
  expect((await Promise.all([shard(1), shard(3, '--deflate', '2')])).map(({ status }) => status)).toEqual([0, 0]);
  const { status, stderr } = await cli('merge', output);
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /shard 2\/4 is missing\s+shard 3\/4 is of another run than shard 1: --deflate was 1, and is now 2\s+shard 4\/4 is missing/,
  );
  expect(listOutput(output)).toEqual([]);
  await Promise.all([shard(2), shard(3, '--overwrite'), shard(4)]);
  expect((await cli('merge', output)).status).toBe(0);
  expect(contentsOf(output)).toEqual(await undisturbed(folder));
  expect(await cli('merge', output)).toMatchObject({ status: 1, stderr: expect.stringContaining('no shards') });
});

test('merge does not replace output without --overwrite', async () => {
  const [output, options] = [tempFolder(), { variables: ['tas'], backend: 'cpu' }];
  await writeRun(SAMPLE, { ...options, output, shard: { index: 1, count: 1 } });
  await writeRun(SAMPLE, { ...options, output, trim: 2 });
  const before = contentsOf(output);
  await expect(mergeShards(output)).rejects.toThrow('--overwrite');
  expect(contentsOf(output)).toEqual(before);
  await mergeShards(output, { overwrite: true });
  expect(contentsOf(output)).toEqual(await undisturbed(SAMPLE, options));
});
