import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { writeRun } from '../../src/index.js';
import { describeWith, RIDGE, RIDGE_FILES, SAMPLE } from '../support/needs.js';
import { contentsOf, listOutput, readVariable } from '../support/netcdf.js';
import { CLI, cli, start, startCli, tempFolder, until } from '../support/programs.js';
import { writeSeries } from '../support/series.js';
import { FIELDS, FLAGS, OPTIONS, PARTS, TIMES, undisturbed, writeInput } from './run.js';

const { folder, files } = writeInput();
const statePath = (output) => join(output, '.wrf-cordex/run/state');
let expected;
beforeAll(async () => (expected = await undisturbed(folder)));

test.each([
  ['with --resume', ['--resume']],
  ['without --resume', []],
])('a run that was started %s and is killed again and again ends with the same files', async (_, firstFlags) => {
  const output = tempFolder();
  const delays = fc.sample(fc.noBias(fc.integer({ min: 0, max: 150 })), { seed: 3 + firstFlags.length, numRuns: 8 });
  let kills = 0;
  for (const delay of delays) {
    const stamp = () => existsSync(statePath(output)) && readFileSync(statePath(output), 'latin1');
    const before = stamp();
    const { child, done } = startCli([
      'run',
      folder,
      '-o',
      output,
      ...FLAGS,
      '--checkpoint',
      '0',
      ...(kills === 0 ? firstFlags : ['--resume']),
    ]);
    await until(() => stamp() !== before || child.exitCode !== null);
    await sleep(delay);
    child.kill('SIGKILL');
    const { signal, status, stderr } = await done;
    expect(signal ?? status, stderr).toBeOneOf(['SIGKILL', 0]);
    kills += Number(signal === 'SIGKILL');
    // Whatever has its name is final.
    expect(expected).toMatchObject(contentsOf(output));
  }
  expect(kills).toBeGreaterThan(2);
  const { status, stdout } = await cli('run', folder, '-o', output, ...FLAGS, '--resume', '--json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout).frames).toBeLessThan(TIMES.length);
  expect(contentsOf(output)).toEqual(expected);
});

test('a kill between saving the state and naming the files loses nothing', async () => {
  const output = tempFolder();
  const hook = join(tempFolder(), 'hook.cjs');
  writeFileSync(
    hook,
    `const fs = require('node:fs'), rename = fs.renameSync;
     let named = 0;
     fs.renameSync = (from, to) => (to.endsWith('.nc') && ++named === 9 ? process.kill(process.pid, 'SIGKILL') : rename(from, to));
     require('node:module').syncBuiltinESMExports();`,
  );
  const words = ['run', folder, '-o', output, ...FLAGS, '--resume'];
  expect((await start(process.execPath, ['-r', hook, CLI, ...words]).done).signal).toBe('SIGKILL');
  expect(listOutput(output)).toHaveLength(8);
  expect((await cli(...words)).status).toBe(0);
  expect(contentsOf(output)).toEqual(expected);
});

test('a redo that is killed at any of its steps is done by the same command', async () => {
  const [input, begun] = [writeInput(7), tempFolder()];
  const options = { ...OPTIONS, variables: ['tas', 'pr'], frequencies: ['6hr', 'day'] };
  await writeRun(input.folder, { ...options, output: begun, resume: true });
  for (const n of [4, 5, 6]) writeSeries(input.files[n], PARTS[n], { ...FIELDS, T2: (hour) => 270 + (hour % 9) });
  const clean = await undisturbed(input.folder, options);
  const hook = join(tempFolder(), 'hook.cjs');
  writeFileSync(
    hook,
    `const fs = require('node:fs');
     let steps = 0;
     for (const name of ['renameSync', 'rmSync']) {
       const real = fs[name];
       fs[name] = (...words) => (++steps === Number(process.env.STEP) ? process.kill(process.pid, 'SIGKILL') : real(...words));
     }
     require('node:module').syncBuiltinESMExports();`,
  );
  const redo = PARTS[4][0].text;
  const flags = ['--vars', 'tas,pr', '--freq', '6hr,day', '--backend', 'cpu', '--resume', '--redo', redo];
  // Before the state that takes the run back is saved, among the removals that it promises, and among the new names.
  for (const step of [2, 5, 13, 21]) {
    const output = tempFolder();
    cpSync(begun, output, { recursive: true });
    const words = ['-r', hook, CLI, 'run', input.folder, '-o', output, ...flags];
    const { signal } = await start(process.execPath, words, { env: { ...process.env, STEP: step } }).done;
    expect(signal, `step ${step}`).toBe('SIGKILL');
    await writeRun(input.folder, { ...options, output, resume: true, redo: step === 5 ? undefined : redo });
    expect(contentsOf(output), `step ${step}`).toEqual(clean);
  }
});

test('more input extends the output, and the old input need not be there', async () => {
  const output = tempFolder();
  let frames = 0;
  for (const some of [files.slice(0, 1), files.slice(0, 4), files.slice(4, 9), files.slice(9), files]) {
    frames += (await writeRun(some, { ...OPTIONS, output, resume: true })).frames;
  }
  expect(frames).toBe(TIMES.length);
  expect(contentsOf(output)).toEqual(expected);
});

test('a finished run without --resume can be extended from the frames of its open periods', async () => {
  const output = tempFolder();
  await writeRun(files.slice(0, 8), { ...OPTIONS, output });
  await expect(writeRun(files.slice(8), { ...OPTIONS, output, resume: true })).rejects.toThrow(
    'need the input from 2000-11-30T03:00:00',
  );
  await writeRun(files, { ...OPTIONS, output, resume: true });
  expect(contentsOf(output)).toEqual(expected);
});

describeWith(['shared'], 'the ridge run on the GPU', () => {
  test('is the same in one go and a day at a time', async () => {
    const [output, options] = [tempFolder(), { variables: ['core', 'totwsgsmax', 'wbacf', 'tsl'], backend: 'gpu' }];
    await writeRun(RIDGE, { ...options, output, resume: true, to: '2018-11-30T17' });
    await writeRun(RIDGE, { ...options, output, resume: true, to: '2018-12-01' });
    await writeRun([RIDGE_FILES[1], join(RIDGE, 'wrfxtrm*')], { ...options, output, resume: true });
    expect(contentsOf(output)).toEqual(await undisturbed(RIDGE, options));
  });
});

test('changed options, input, output or state are noticed, and nothing is touched', async () => {
  const [input, output] = [writeInput(4), tempFolder()];
  const resume = (inputs, more) => writeRun(inputs, { ...OPTIONS, output, resume: true, ...more });
  const given = input.files.slice(1, 3);
  await resume(given);
  const before = contentsOf(output);
  await expect(resume(given, { trim: 0, deflate: 2 })).rejects.toThrow('--deflate was 1, and is now 2');
  await expect(resume(given, { settings: { psl: 'shuell' } })).rejects.toThrow(
    '--set psl was the default, and is now shuell',
  );
  await expect(resume(given, { variables: ['tas'] })).rejects.toThrow('--vars was');
  await expect(resume(input.files)).rejects.toThrow(/2000-11-28_00:00:00 is new, but holds/);
  await expect(resume(SAMPLE)).rejects.toThrow('Cannot resume');
  await expect(resume(given, { resume: false })).rejects.toThrow('Give --resume to go on with it, or --overwrite');
  const sound = readFileSync(given[0]);
  writeSeries(given[0], PARTS[1], { T2: () => 250, SWDOWN: () => 0 });
  await expect(resume(given)).rejects.toThrow('has changed since it was read');
  writeFileSync(given[0], sound);
  expect(contentsOf(output)).toEqual(before);

  appendFileSync(
    join(
      output,
      listOutput(output).find((name) => name.startsWith('tas_day')),
    ),
    'x',
  );
  await expect(resume(input.files.slice(2))).rejects.toThrow(/tas_day.* is gone or changed/);
  const state = readFileSync(statePath(output));
  writeFileSync(statePath(output), state.with(state.length - 40, state.at(-40) ^ 1));
  await expect(resume(given)).rejects.toThrow('its checksum does not match');
  writeFileSync(statePath(output), Buffer.from(state.toString('latin1').replace('state 3', 'state 9'), 'latin1'));
  await expect(resume(given)).rejects.toThrow('a later release wrote it');
  expect((await resume(given, { resume: false, overwrite: true })).frames).toBe(100);
});

test('the state of format version 1 goes on to the same values', async () => {
  const output = tempFolder();
  cpSync(join(import.meta.dirname, 'state-1'), output, { recursive: true });
  const options = { ...OPTIONS, variables: ['pr', 'tasmax', 'maxpraccmov24h'], frequencies: ['day', 'mon'] };
  await writeRun(files.slice(2), { ...options, output, resume: true });
  const clean = tempFolder();
  await writeRun(files, { ...options, output: clean });
  expect(listOutput(output)).toEqual(listOutput(clean));
  for (const name of listOutput(clean)) {
    const [got, wanted] = await Promise.all(
      [output, clean].map((own) => readVariable(join(own, name), name.split('_')[0])),
    );
    expect(got.values).toEqual(wanted.values);
  }
});

test('Ctrl-C stops cleanly, a second run is kept out meanwhile, and --resume goes on', async () => {
  const output = tempFolder();
  const words = ['run', folder, '-o', output, ...FLAGS, '--checkpoint', '0'];
  const { child, done } = startCli(words);
  await until(() => existsSync(statePath(output)));
  child.kill('SIGSTOP');
  expect(await cli(...words, '--overwrite')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`Another run is writing to ${output} (process ${child.pid}`),
  });
  child.kill('SIGINT');
  child.kill('SIGCONT');
  expect(await done).toMatchObject({ status: 130, stderr: expect.stringContaining('--resume goes on from here') });
  expect(readdirSync(join(output, '.wrf-cordex'))).toEqual(['run']);
  expect((await cli('run', folder, '-o', output, ...FLAGS, '--resume')).status).toBe(0);
  expect(contentsOf(output)).toEqual(expected);
});

test('a disk that fills up leaves no file that looks complete, and the run can go on', async () => {
  const output = tempFolder();
  const words = [
    'run',
    SAMPLE,
    '-o',
    output,
    '--vars',
    'tas,ta',
    '--freq',
    'native',
    '--backend',
    'cpu',
    '--resume',
    '--checkpoint',
    '0',
  ];
  const limited = await start('sh', ['-c', 'ulimit -f 400 && exec "$@"', 'sh', process.execPath, CLI, ...words]).done;
  expect(limited).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^wrf-cordex: Cannot write .*ta_native.*size limit.\n$/),
  });
  expect(listOutput(output)).toEqual([]);
  expect((await cli(...words)).status).toBe(0);
  expect(contentsOf(output)).toEqual(
    await undisturbed(SAMPLE, { variables: ['tas', 'ta'], frequencies: ['native'], backend: 'cpu' }),
  );
});
