/** A resumed run whose input was copied, repaired, filled in or run again. */
import { cpSync, readdirSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mergeShards, writeRun } from '../../src/index.js';
import { SAMPLE } from '../support/needs.js';
import { contentsOf, listOutput, outputFile } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';
import { series, timesFrom, writeSeries } from '../support/series.js';
import { FIELDS, undisturbed } from './run.js';

/** Eight days of two files each, over the end of a year. */
const TIMES = timesFrom('2000-12-27', 32, 6);
const OPTIONS = { variables: ['tas', 'tasmax', 'pr', 'orog'], frequencies: ['native', '6hr', 'day'], backend: 'cpu' };
const RERUN = { ...FIELDS, T2: (hour, cell) => 270 + Math.sin(hour + cell), RAINNC: (hour) => 2 * hour };
const ALL = [...Array(16).keys()];

const pathOf = (folder, n) => join(folder, `wrfout_d01_${TIMES[2 * n].text}`);
const write = (folder, numbers, fields = FIELDS) =>
  numbers.map((n) => writeSeries(pathOf(folder, n), TIMES.slice(2 * n, 2 * n + 2), fields));

async function begun(numbers, more) {
  const [folder, output] = [tempFolder(), tempFolder()];
  write(folder, numbers);
  const resume = (own, input = folder) => writeRun(input, { ...OPTIONS, output, resume: true, ...own });
  await resume(more);
  const isClean = async (input = folder) => expect(contentsOf(output)).toEqual(await undisturbed(input, OPTIONS));
  return { folder, output, resume, isClean };
}

test('a run that is copied, renamed and touched goes on, and is not compared twice', async () => {
  const { folder, resume, isClean } = await begun(ALL.slice(0, 8));
  const copy = tempFolder();
  for (const name of readdirSync(folder))
    cpSync(join(folder, name), join(copy, name.replace(':00:00', name.includes('_12:') ? '_00_00' : ':00:00')));
  for (const name of readdirSync(copy)) utimesSync(join(copy, name), 5, 5);
  write(copy, ALL.slice(8));
  expect(await resume({}, copy)).toMatchObject({ frames: 16, warnings: [] });
  await isClean(copy);
});

test('a file may be repaired beyond the records that were read', async () => {
  const { folder, resume, isClean } = await begun([0, 1, 2], { to: TIMES[4].text });
  write(folder, [2], { ...FIELDS, T2: (hour, cell) => (hour > TIMES[4].hour ? 290 : FIELDS.T2(hour, cell)) });
  await resume();
  await isClean();
});

test.each(['empty', 'zeroed'])('a file that was %s and is replaced by its sound copy needs no --redo', async (kind) => {
  const [folder, output] = [tempFolder(), tempFolder()];
  const path = write(folder, ALL)[12];
  const sound = readFileSync(path);
  // The last record has seven planes of six cells after its time.
  const zeroed = Buffer.from(sound).fill(0, sound.length - 7 * 24);
  writeFileSync(path, kind === 'empty' ? '' : zeroed);
  expect((await writeRun(folder, { ...OPTIONS, output, resume: true })).warnings.join()).toContain(path);
  writeFileSync(path, sound);
  utimesSync(path, 5, 5);
  expect((await writeRun(folder, { ...OPTIONS, output, resume: true })).warnings.join()).toContain('computed again');
  expect(contentsOf(output)).toEqual(await undisturbed(folder, OPTIONS));
});

test('one value that differs is found, and the refusal names the first time to redo', async () => {
  const { folder, output, resume, isClean } = await begun(ALL);
  const before = contentsOf(output);
  write(folder, [3, 12], {
    ...FIELDS,
    T2: (hour, cell) => FIELDS.T2(hour, cell) + Number(cell === 4 && hour % 12 > 0),
  });
  for (const n of [3, 12]) utimesSync(pathOf(folder, n), 5, 5);
  await expect(resume()).rejects.toThrow(/28_12:00:00 has changed.* --resume --redo 2000-12-28T12:00:00\.$/);
  await expect(resume({ redo: '2000-12-30' })).rejects.toThrow('--redo 2000-12-28T12:00:00');
  expect(contentsOf(output)).toEqual(before);
  await resume({ redo: '2000-12-28T12' });
  await isClean();
});

test.each([
  [0, true],
  [7, false],
  [10, true],
  [13, true],
])('a run that was made again from file %i is redone to the bytes of a clean one', async (first, resumable) => {
  const { folder, resume, isClean } = await begun(ALL, { resume: resumable });
  write(folder, ALL.slice(first), RERUN);
  const { frames } = await resume({ redo: TIMES[2 * first].text });
  // It goes back for the day that is open, and one more in which a total may have fallen.
  if (resumable) expect(frames).toBeLessThanOrEqual(2 * (16 - first) + 8);
  await isClean();
});

test.each([
  ['model levels, regridded', SAMPLE, { variables: ['ta', 'tas'], regrid: 0.25 }, '2018-12-01T09'],
  [
    'a moving nest',
    series(TIMES, { XLONG: (hour, cell) => 10 + hour / 60 + (cell % 3) }, { GRID_ID: 2 }),
    { variables: ['tas'] },
    TIMES[9].text,
  ],
])('the records that stay keep their bytes: %s', async (_, input, own, redo) => {
  const options = { ...own, frequencies: ['native'], backend: 'cpu', output: tempFolder(), resume: true };
  const { frames } = await writeRun(input, options);
  const before = contentsOf(options.output);
  expect((await writeRun(input, { ...options, redo })).frames).toBeLessThan(frames);
  expect(contentsOf(options.output)).toEqual(before);
});

test('a shard resumes whatever became of the files before its part, and --redo starts it again', async () => {
  const [folder, output] = [tempFolder(), tempFolder()];
  const shard = (index, more) =>
    writeRun(folder, { ...OPTIONS, output, resume: true, shard: { index, count: 2 }, ...more });
  write(folder, ALL);
  await shard(2);
  write(folder, [1], RERUN);
  expect((await shard(2)).frames).toBe(0);
  write(folder, [13], RERUN);
  await expect(shard(2)).rejects.toThrow(`--redo ${TIMES[26].text.replace('_', 'T')}`);
  await shard(2, { redo: TIMES[26].text });
  await shard(1);
  await mergeShards(output);
  expect(contentsOf(output)).toEqual(await undisturbed(folder, OPTIONS));
});

test('a gap that is filled is named, and redone', async () => {
  const { folder, resume, isClean } = await begun(ALL.filter((n) => n !== 9 && n !== 10));
  write(folder, [9, 10]);
  await expect(resume()).rejects.toThrow(/is new, .* --redo 2000-12-31T12:00:00/);
  await resume({ redo: '2000-12-31T12' });
  await isClean();
});

test('what the checks found in dropped records leaves the file, and the rest stays', async () => {
  const [folder, output] = [tempFolder(), tempFolder()];
  const options = { ...OPTIONS, output, resume: true };
  write(folder, ALL.slice(0, 8), {
    ...FIELDS,
    T2: (hour, cell) => (hour === 66 && cell === 1 ? 9000 : 280),
    RAINNC: (hour) => (hour === 18 ? 0 : hour),
  });
  expect((await writeRun(folder, options)).findings.length).toBeGreaterThan(1);
  write(folder, [5, 6, 7], { ...FIELDS, RAINNC: (hour) => hour });
  await writeRun(folder, { ...options, redo: TIMES[10].text });
  expect(contentsOf(output)).toEqual(await undisturbed(folder, OPTIONS));
});

test('a redo that the input cannot make good drops nothing', async () => {
  const { folder, output, resume, isClean } = await begun(ALL);
  const before = contentsOf(output);
  const without = (...numbers) => ALL.filter((n) => !numbers.includes(n)).map((n) => pathOf(folder, n));
  const redo = '2000-12-29T12';
  await expect(resume({ redo }, without(4))).rejects.toThrow('lacks wrfout_d01_2000-12-29_00:00:00');
  await expect(resume({ redo }, without(0, 1, 2, 3, 4, 5))).rejects.toThrow('lacks the frames before 2000-12-30');
  await expect(resume({ redo }, without(14, 15))).rejects.toThrow('add --to 2001-01-02T18:00:00');
  await expect(resume({ redo, resume: false })).rejects.toThrow('--redo needs --resume');
  expect(contentsOf(output)).toEqual(before);
  await resume({ redo, to: '2000-12-30T18' }, without(...ALL.slice(8)));
  await isClean(without(...ALL.slice(8)));
});

test('a segment is redone without the files before it, which a watch has given up', async () => {
  const { folder, output, resume } = await begun(ALL);
  const again = { ...RERUN, RAINNC: FIELDS.RAINNC };
  const { warnings } = await resume({ redo: TIMES[12].text }, write(folder, ALL.slice(6), again));
  expect(warnings).toEqual([expect.stringContaining('the record that ends at 2000-12-30T00:00:00 stays')]);
  expect(contentsOf(output)).toEqual(await undisturbed(folder, OPTIONS));
});

test('output that is gone or damaged is made again', async () => {
  const { output, resume, isClean } = await begun(ALL);
  const open = outputFile(output, 'tas_day_2001\\d+-\\d+');
  writeFileSync(open, readFileSync(open).subarray(9));
  await expect(resume()).rejects.toThrow(/is gone or changed.*--redo 2001-01-01T00:00:00/);
  rmSync(outputFile(output, 'pr_6hr_2000\\d+-\\d+'));
  await resume({ redo: '2000-12-31' });
  await isClean();
});

test('--overwrite on a part of the time keeps the state of the whole, and says where', async () => {
  const { folder, output, resume, isClean } = await begun(ALL.slice(0, 14));
  const part = { from: '2000-12-28', to: '2000-12-30', overwrite: true, resume: false };
  const older = listOutput(output);
  const [, kept] = /is now in (\S+)\. /.exec((await resume(part)).warnings.join());
  await expect(resume()).rejects.toThrow(kept);
  for (const name of listOutput(output)) if (!older.includes(name)) rmSync(join(output, name));
  rmSync(join(output, '.wrf-cordex/run'), { recursive: true });
  renameSync(kept, join(output, '.wrf-cordex/run'));
  write(folder, [14, 15]);
  expect((await resume()).frames).toBe(4);
  await isClean();
  expect((await resume({ overwrite: true, resume: false })).warnings).toEqual([]);
});
