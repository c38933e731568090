import { appendFileSync, copyFileSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { openWriter, watchRun } from '../../src/index.js';
import { describeWith, RIDGE, SAMPLE } from '../support/needs.js';
import { contentsOf, loadFrames } from '../support/netcdf.js';
import { startCli, tempFolder, until } from '../support/programs.js';
import { series } from '../support/series.js';
import { FIELDS, FLAGS, OPTIONS, TIMES, undisturbed, writeInput } from './run.js';

test('follows files that are written piece by piece and deleted once consumed, across a kill', async () => {
  const { folder: finished, files } = writeInput();
  const [folder, output] = [tempFolder(), tempFolder()];
  const watch = () => startCli(['run', folder, '-o', output, ...FLAGS, '--watch', '--settle', '5']);
  let running = watch();
  for (const [n, file] of files.entries()) {
    const [path, bytes] = [join(folder, basename(file)), readFileSync(file)];
    writeFileSync(join(folder, 'rsl.out.0000'), `step ${n}`);
    // As in WRF, the last record is counted, and the file has its length, before the values are in it.
    writeFileSync(path, bytes.subarray(0, 50));
    appendFileSync(path, Buffer.concat([bytes.subarray(50, -140), Buffer.alloc(140)]));
    if (n % 5 === 1) {
      // Or it would settle while a slow machine is still starting the watcher.
      utimesSync(path, new Date(), new Date(Date.now() + 3_600_000));
      await until(() => running.text.stdout.includes(`consumed ${join(folder, basename(files[n - 1]))}`));
      for (const line of running.text.stdout.trim().split('\n'))
        rmSync(line.slice('consumed '.length), { force: true });
    }
    writeFileSync(path, bytes, { flag: 'r+' });
    if (n === 6) {
      running.child.kill('SIGKILL');
      await running.done;
      running = watch();
    }
  }
  expect(readdirSync(folder).length).toBeLessThan(8);
  await until(() => running.text.stdout.includes(basename(files.at(-2))));
  running.child.kill('SIGINT');
  expect((await running.done).status).toBe(0);
  const last = await startCli(['run', folder, '-o', output, ...FLAGS, '--watch', '--settle', '0.2', '--idle', '0'])
    .done;
  expect(last.status, last.stderr).toBe(0);
  expect(last.stdout).not.toContain(basename(files.at(-1)));
  expect(contentsOf(output)).toEqual(await undisturbed(finished));
});

describeWith(['shared'], 'the ridge run', () => {
  test('arrives file by file, with a NetCDF-4 file that is unreadable for a while', async () => {
    const [folder, output, consumed] = [tempFolder(), tempFolder(), []];
    const [first, second, extremes] = readdirSync(RIDGE).sort();
    for (const name of [first, extremes]) copyFileSync(join(RIDGE, name), join(folder, name));
    writeFileSync(join(folder, second), readFileSync(join(RIDGE, second)).subarray(0, 5e6));
    const warnings = [];
    const options = {
      output,
      backend: 'simd',
      settle: 0.3,
      to: '2018-12-02',
      onConsumed: (path) => consumed.push(basename(path)),
      onWarning: (text) => warnings.push(text),
    };
    const watching = watchRun(folder, options);
    await until(() => warnings.some((text) => text.includes(second)));
    await sleep(200);
    copyFileSync(join(RIDGE, second), join(folder, second));
    expect((await watching).frames).toBe(49);
    expect(consumed).toEqual([first]);
    expect(readdirSync(folder)).toHaveLength(3);
    expect(contentsOf(output)).toEqual(await undisturbed(RIDGE, { backend: 'simd' }));
  });
});

test('frames pushed from memory, through one reused buffer, give the files of one run', async () => {
  const [output, times] = [tempFolder(), TIMES.slice(0, 300)];
  const writer = await openWriter({ ...OPTIONS, output });
  const frame = series(times.slice(0, 1), FIELDS);
  for (const time of times) {
    const next = series([time], FIELDS);
    for (const [name, { values }] of Object.entries(next.variables)) frame.variables[name].values.set(values);
    await writer.push({ ...frame, times: next.times });
  }
  expect((await writer.close()).frames).toBe(300);
  expect(contentsOf(output)).toEqual(await undisturbed(series(times, FIELDS)));
});

test('pushed frames of the sample run on the GPU, and must come in order', async () => {
  const [output, options] = [tempFolder(), { variables: ['core', 'capemax'], backend: 'simd' }];
  const writer = await openWriter({ ...options, output });
  for (let frame = 0; frame < 9; frame++) await writer.push(await loadFrames(SAMPLE, [frame]));
  await writer.close();
  expect(contentsOf(output)).toEqual(await undisturbed(SAMPLE, options));

  const other = await openWriter({ ...options, output: tempFolder() });
  await other.push(await loadFrames(SAMPLE, [1, 2]));
  await expect(other.push(await loadFrames(SAMPLE, [0]))).rejects.toThrow('in order of time');
  await expect(other.close()).rejects.toThrow('has failed');
});
