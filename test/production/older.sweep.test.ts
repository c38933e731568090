/** Shards and runs that earlier releases began, in state formats 1 and 2, are finished and mended by this one. */
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mergeShards, writeRun } from '../../src/index.js';
import { listOutput, readVariable } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';
import { writeSeries } from '../support/series.js';
import { FIELDS, PARTS, writeInput } from './run.js';

const OPTIONS = { variables: ['pr', 'tasmax'], frequencies: ['day'], backend: 'cpu' };

function copyOf(example) {
  const output = tempFolder();
  cpSync(join(import.meta.dirname, example), output, { recursive: true });
  return output;
}

async function expectValuesOfOneRun(output, input, options = OPTIONS) {
  const clean = tempFolder();
  await writeRun(input, { ...options, output: clean });
  expect(listOutput(output)).toEqual(listOutput(clean));
  for (const name of listOutput(clean)) {
    const [got, wanted] = await Promise.all(
      [output, clean].map((own) => readVariable(join(own, name), name.split('_')[0])),
    );
    expect(got.values, name).toEqual(wanted.values);
  }
}

test.each([1, 2])('shards of format %i merge, and their files are extended and redone', async (version) => {
  const output = copyOf(`shards-${version}`);
  const { folder, files } = writeInput(4);
  await mergeShards(output);
  await expectValuesOfOneRun(output, files.slice(0, 3));
  const { warnings } = await writeRun(folder, { ...OPTIONS, output, resume: true });
  expect(warnings.join()).toContain('no fingerprint to compare');
  writeSeries(files[1], PARTS[1], { ...FIELDS, T2: () => 270 });
  await writeRun(folder, { ...OPTIONS, output, resume: true, redo: PARTS[1][0].text });
  await expectValuesOfOneRun(output, folder);
});

test('a division that format 2 began is kept, even for an input that now counts as long', async () => {
  const output = copyOf('shards-2');
  const { folder } = writeInput(3);
  rmSync(join(output, '.wrf-cordex/shard-1-of-2'), { recursive: true });
  for (const index of [1, 2, 1])
    await writeRun(folder, {
      ...OPTIONS,
      output,
      resume: true,
      shard: { index, count: 2 },
      stretch: { files: 2, frames: 60 },
    });
  await mergeShards(output);
  await expectValuesOfOneRun(output, folder);
});

test('a run of format 1 is redone from within its open periods', async () => {
  const output = copyOf('state-1');
  const { folder, files } = writeInput(3);
  const options = { ...OPTIONS, variables: ['pr', 'tasmax', 'maxpraccmov24h'], frequencies: ['day', 'mon'] };
  writeSeries(files[1], PARTS[1], { ...FIELDS, T2: () => 270 });
  await writeRun(folder, { ...options, output, resume: true, redo: PARTS[1][0].text });
  await expectValuesOfOneRun(output, folder, options);
});
