/** A long input is planned from an outline and taken in stretches. These are made short, so that a few months are long. */
import { readdirSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { mergeShards, writeRun } from '../../src/index.js';
import { readName } from '../../src/pipeline/span/input-index.js';
import { formatTime } from '../../src/time/calendar.js';
import { contentsOf } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';
import { periodsOf, timesFrom } from '../support/series.js';
import { file, firstCells, save } from '../support/streams.js';
import { undisturbed } from './run.js';

const DAYS = 110;
const TIMES = timesFrom('2000-11-20', 8 * DAYS + 1, 3);
const wave = (hour, cell) => Math.sin(hour * hour + cell);
const T2 = (hour, cell) => 280 + 9 * wave(hour, cell);
const RAINNC = (hour, cell) => hour + Math.sin(hour + cell);
const stretch = { files: 60, frames: 10_000 };
const OPTIONS = {
  variables: ['tas', 'tasmax', 'ts', 'pr', 'rsds', 'maxpraccmov24h', 'orog'],
  frequencies: ['native', '3hr', 'day', 'mon', 'sem'],
  backend: 'cpu',
};

/** The finer stream has a gap, all have another, wrfout gains a field on the way, and its terrain is not quite fixed. */
function writeDay(folder, day, warming = 0) {
  const times = TIMES.slice(8 * day, 8 * day + 8);
  const surface = { T2: (hour, cell) => T2(hour, cell) + warming, RAINNC, RAINC: () => 0 };
  const unnamed = { SIMULATION_START_DATE: undefined };
  if (day >= 52 && day <= 57) return;
  if (day < 20 || day > 31) save(folder, file('wrfsfc', times, surface, unnamed));
  const more = { TSK: T2, HGT: (hour) => 5 + hour, ...(day >= 37 && { SWDOWN: (hour) => 100 + wave(hour, 0) }) };
  save(
    folder,
    file(
      'wrfout',
      times.filter(({ hour }) => hour % 6 === 0),
      { ...surface, ...more },
    ),
  );
  if (day > 0 && day !== 80)
    save(
      folder,
      file(
        'wrfxtrm',
        times.slice(0, 1),
        { T2MAX: () => 290 + warming + day / 99 },
        { ...unnamed, START_DATE: TIMES[0].text },
      ),
    );
}

function writeInput(days = DAYS + 1) {
  const folder = tempFolder();
  for (let day = 0; day < days; day++) writeDay(folder, day);
  return folder;
}

const folder = writeInput();
let expected;
beforeAll(async () => (expected = await undisturbed(folder, OPTIONS)));

test('stretches give the bytes and the gaps of one pass, and a count that ends at its total', async () => {
  const output = tempFolder();
  const counts = [];
  const { warnings } = await writeRun(folder, {
    ...OPTIONS,
    output,
    stretch,
    onProgress: (count) => counts.push(count),
  });
  expect(contentsOf(output)).toEqual(expected);
  const gaps = warnings.flatMap(
    (text) => /^(\w+) has a gap from (\S+) to (\S+)\. /.exec(text)?.slice(1).join(' ') ?? [],
  );
  expect(gaps.sort()).toEqual([
    'wrfout 2001-01-10T18:00:00 2001-01-17T00:00:00',
    'wrfsfc 2000-12-09T21:00:00 2000-12-22T00:00:00',
    'wrfsfc 2001-01-10T21:00:00 2001-01-17T00:00:00',
  ]);
  expect(counts.every(({ done, total }, n) => done === n + 1 && done <= total)).toBe(true);
  expect(counts.at(-1).total).toBe(counts.length);
});

test.each([2, 9])('and so do %i shards, whose result can be extended', async (count) => {
  const output = tempFolder();
  for (let index = count; index > 0; index--)
    await writeRun(folder, { ...OPTIONS, output, stretch, shard: { index, count } });
  await mergeShards(output);
  expect(contentsOf(output)).toEqual(expected);
  await writeRun(folder, { ...OPTIONS, output, stretch, resume: true });
  expect(contentsOf(output)).toEqual(expected);
});

test('a long run is resumed, copied and redone', async () => {
  const [input, output] = [writeInput(90), tempFolder()];
  const resume = (more) => writeRun(input, { ...OPTIONS, output, stretch, resume: true, ...more });
  await resume({ to: '2001-01-25T03' });
  await resume();
  for (const name of readdirSync(input)) utimesSync(join(input, name), 5, 5);
  for (let day = 90; day <= DAYS; day++) writeDay(input, day);
  await resume();
  expect(contentsOf(output)).toEqual(expected);
  for (let day = 66; day <= DAYS; day++) writeDay(input, day, 1);
  await expect(resume()).rejects.toThrow('--redo 2001-01-25T00:00:00');
  await resume({ redo: '2001-01-25' });
  expect(contentsOf(output)).toEqual(await undisturbed(input, OPTIONS));
});

test('--from, a shard and a resume do not open files far from their span', async () => {
  const input = writeInput();
  const options = { variables: ['tas'], frequencies: ['day'], backend: 'cpu', stretch };
  const resumed = { ...options, output: tempFolder(), resume: true };
  const path = join(input, 'wrfout_d01_2001-01-05_00:00:00');
  utimesSync(path, 5, 5);
  await writeRun(input, { ...resumed, to: '2001-03-01' });
  const span = { ...options, from: '2001-02-01', to: '2001-02-11' };
  const whole = await undisturbed(input, span);
  writeFileSync(path, Buffer.alloc(200, 255), { flag: 'r+' });
  utimesSync(path, 5, 5);

  expect(await undisturbed(input, span)).toEqual(whole);
  expect((await writeRun(input, resumed)).frames).toBe(8 * 9);
  await writeRun(input, { ...options, output: tempFolder(), shard: { index: 4, count: 4 } });
  await expect(undisturbed(input, options)).rejects.toThrow(path);
});

test('nor does the library, for a span of very many files', async () => {
  const input = tempFolder();
  const hours = timesFrom('2000-01-01', 1600);
  const paths = hours.map((time) => save(input, file('wrfout', [time], { T2: (hour) => 200 + hour / 16 })));
  writeFileSync(paths[700], 'CDF\x02 and no more');
  const { tas_native: fields } = await periodsOf(input, ['tas'], ['native'], {
    from: hours[1200].text,
    to: hours[1202].text,
  });
  expect(firstCells(fields)).toEqual([275, 275.0625, 275.125]);
  await expect(periodsOf(input, ['tas'], ['native'])).rejects.toThrow(paths[700]);
});

test('names that lie are not believed', async () => {
  const input = writeInput();
  for (const name of readdirSync(input)) renameSync(join(input, name), join(input, name.replace('_200', '_199')));
  const options = {
    variables: ['tas'],
    frequencies: ['day'],
    backend: 'cpu',
    stretch,
    from: '2001-01-20',
    to: '2001-01-25',
  };
  expect(await undisturbed(input, options)).toEqual(await undisturbed(folder, options));
});

test('one file that is named for another time is told of', async () => {
  const input = writeInput();
  const [early, late] = ['2000-12-28', '2001-01-05'].map((day) => join(input, `wrfsfc_d01_${day}_00:00:00`));
  rmSync(late);
  renameSync(early, late);
  const options = { variables: ['tas'], frequencies: ['day'], backend: 'cpu', stretch };
  await expect(undisturbed(input, options)).rejects.toThrow(`${late} starts at 2000-12-28T00:00:00`);
});

test.each([
  ['run/wrfout_d01_2000-01-02_03:30:00', '2000-01-02T03:30:00', 'wrfout_d01_*:'],
  ['wrfout_d02_2000-01-02_03_30_00.nc', '2000-01-02T03:30:00', 'wrfout_d02_*_.nc'],
  ['sfc.2000010206-2000020100.nc4', '2000-01-02T06:00:00', 'sfc.*-.nc'],
  ['wrfxtrm_d01_1999-12.nc', '1999-12-01T00:00:00', 'wrfxtrm_d01_*.nc'],
  ['wrfout_d01_00017', undefined, undefined],
  ['wrfout_d01_2001-02-29', undefined, undefined],
])('the date in %s', (name, time, pattern) => {
  const found = readName(name, 'standard');
  expect([found && formatTime(found.time, 'standard'), found?.pattern]).toEqual([time, pattern]);
});
