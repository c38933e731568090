/** Resuming, watching, shards and pushed frames give the bytes of one run, with several streams too. */
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { mergeShards, openWriter, watchRun, writeRun } from '../../src/index.js';
import { describeWith, shared } from '../support/needs.js';
import { contentsOf, listOutput, outputFile, readVariable } from '../support/netcdf.js';
import { tempFolder, until } from '../support/programs.js';
import { file, save } from '../support/streams.js';
import { undisturbed } from './run.js';
import { DAYS, filesOfDay, OPTIONS, STREAMS, TIMES } from './streams.js';

const folder = tempFolder();
const days = DAYS.map((day) => filesOfDay(day).map((input) => save(folder, input)));
let expected;
beforeAll(async () => (expected = await undisturbed(folder, OPTIONS)));

test('the run has a worn total, a record that the frames contradict, and an interval that changes', async () => {
  const output = tempFolder();
  const { warnings } = await writeRun(folder, { ...OPTIONS, output });
  expect(warnings.join('\n')).toMatch(/(?=[^]*grown so large)(?=[^]*contradict)(?=[^]*changes from 3 h to 2 h)/);
  for (const name of listOutput(output))
    expect((await readVariable(join(output, name), name.split('_')[0])).values.some(Number.isNaN), name).toBe(false);
});

test('a day at a time, without the days before', async () => {
  const output = tempFolder();
  for (const files of [days.slice(0, 2).flat(), ...days.slice(2)])
    await writeRun(files, { ...OPTIONS, output, resume: true });
  expect(contentsOf(output)).toEqual(expected);
});

test('stopped at any hour', async () => {
  const output = tempFolder();
  for (const hour of [26, 31, 47, 48, 57, 80, 119])
    await writeRun(folder, { ...OPTIONS, output, resume: true, to: TIMES[hour].text });
  await writeRun(folder, { ...OPTIONS, output, resume: true });
  expect(contentsOf(output)).toEqual(expected);
});

test('a coarse stream may come late, and catches up', async () => {
  const output = tempFolder();
  const options = { ...OPTIONS, variables: ['tas', 'ts'], output, resume: true };
  const isWrfout = (path) => basename(path).startsWith('wrfout');
  await writeRun(days.slice(0, 2).flat(), options);
  const { warnings } = await writeRun(
    days
      .slice(2)
      .flat()
      .filter((path) => !isWrfout(path)),
    options,
  );
  expect(warnings).toEqual([expect.stringMatching(/^ts: not extended/)]);
  await writeRun(folder, options);
  expect(contentsOf(output)).toEqual(await undisturbed(folder, { ...OPTIONS, variables: options.variables }));
});

test.each([2, 7])('in %i shards', async (count) => {
  const output = tempFolder();
  for (let index = 1; index <= count; index++) await writeRun(folder, { ...OPTIONS, output, shard: { index, count } });
  await mergeShards(output);
  expect(contentsOf(output)).toEqual(expected);
});

test('watched, while each file is deleted once it is consumed', async () => {
  const [live, output] = [tempFolder(), tempFolder()];
  const consumed = [];
  const onConsumed = (path) => (rmSync(path), consumed.push(basename(path)));
  const watching = watchRun(live, { ...OPTIONS, output, settle: 0.2, to: TIMES.at(-1).text, onConsumed });
  for (const [day, files] of days.entries()) {
    for (const path of files) cpSync(path, join(live, basename(path)));
    if (day >= 2 && day < days.length - 1) await until(() => consumed.includes(basename(days[day - 1][0])));
  }
  await watching;
  expect(readdirSync(live).length).toBeLessThanOrEqual(6);
  expect(contentsOf(output)).toEqual(expected);
});

test('pushed frame by frame, one stream after the other', async () => {
  const options = { ...OPTIONS, variables: ['tas', 'ts', 'pr', 'prsn', 'hfls', 'hurs'] };
  const output = tempFolder();
  const writer = await openWriter({ ...options, output });
  for (const time of TIMES) {
    for (const { name, holds, fields, attributes } of STREAMS.slice(0, 2))
      if (holds(time.hour)) await writer.push(file(name, [time], fields, attributes));
  }
  await writer.close();
  expect(contentsOf(output)).toEqual(await undisturbed(folder, options));
});

test('pushed a day of all the streams at a time', async () => {
  const output = tempFolder();
  const writer = await openWriter({ ...OPTIONS, output });
  for (const files of [days.slice(0, 2).flat(), ...days.slice(2)]) await writer.push(files);
  await writer.close();
  expect(contentsOf(output)).toEqual(expected);
});

test('a wrfxtrm that is pushed only after the first day is not used, and a warning says so', async () => {
  const output = tempFolder();
  const writer = await openWriter({ ...OPTIONS, variables: ['tasmax'], frequencies: ['day'], output });
  for (const files of days) await writer.push(files);
  expect((await writer.close()).warnings.join()).toMatch(/wrfxtrm/);
  expect((await readVariable(outputFile(output, 'tasmax'), 'tasmax')).attributes.sampling).toMatch(/^sampled/);
});

test.each([2, 3])('the state of format version %i goes on to the same values', async (version) => {
  const output = tempFolder();
  cpSync(join(import.meta.dirname, `state-${version}`), output, { recursive: true });
  const options = { ...OPTIONS, variables: ['wsgsmax', 'hfls', 'ts'], frequencies: ['day'] };
  await writeRun(days.slice(2).flat(), { ...options, output, resume: true });
  const clean = tempFolder();
  await writeRun(folder, { ...options, output: clean });
  expect(listOutput(output)).toEqual(listOutput(clean));
  for (const name of options.variables)
    expect((await readVariable(outputFile(output, name), name)).values).toEqual(
      (await readVariable(outputFile(clean, name), name)).values,
    );
});

describeWith(['shared'], "a folder laid out as EURO-CORDEX's", () => {
  const production = shared('data/production');

  test("hourly values agree with the wrfout's own, and wrfpress with our levels", async () => {
    const [all, own, press] = [tempFolder(), tempFolder(), tempFolder()];
    const options = { backend: 'cpu', frequencies: ['6hr'] };
    const variables = ['pr', 'hfls', 'rlus', 'cll', 'clm', 'clh', 'ta500', 'ua850', 'hus700'];
    await writeRun(production, { ...options, variables, output: all });
    await writeRun(join(production, 'wrfout*'), { ...options, variables, output: own });
    await writeRun([join(production, 'wrfpress*'), join(production, 'wrfinput_d01')], {
      ...options,
      variables: variables.slice(-3),
      output: press,
    });
    const differences = async (name, one, other) => {
      const [a, b] = await Promise.all(
        [one, other].map((output) => readVariable(outputFile(output, `${name}_6hr_1999\\S*`), name)),
      );
      return [...a.values].map((value, n) => Math.abs(value - b.values[n])).filter((value) => !Number.isNaN(value));
    };
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    for (const [name, most] of Object.entries({ pr: 1e-9, hfls: 0.01, rlus: 0.01, ta500: 0 }))
      expect(Math.max(...(await differences(name, all, own))), name).toBeLessThanOrEqual(most);
    // Ours are the mean of two frames 6 h apart, and CDXWRF's of every step.
    for (const name of ['cll', 'clm', 'clh']) expect(mean(await differences(name, all, own)), name).toBeLessThan(20);
    for (const [name, most] of Object.entries({ ta500: 1e-3, ua850: 1e-3, hus700: 1e-7 }))
      expect(Math.max(...(await differences(name, press, own))), name).toBeLessThan(most);
  });
});
