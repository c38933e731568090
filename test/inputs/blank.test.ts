/** Records and files that a writer which died has left empty. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { tempFolder } from '../support/programs.js';
import { periodsOf, series, timesFrom, WEATHER, writeSeries } from '../support/series.js';

const times = timesFrom('2000-01-01', 9);

/** All the fields hold `value` at these hours. */
const blankAt = (hours, value) =>
  Object.fromEntries(
    Object.entries(WEATHER).map(([name, own]) => [
      name,
      (hour, cell) => (hours.includes(hour) ? value : own(hour, cell)),
    ]),
  );

async function inspect(inputs) {
  const run = await openRun(inputs, { backend: 'cpu' });
  const { warnings, grid } = run.inspect({ variables: ['tas'] });
  await run.close();
  return { hours: run.times.map((time) => Number(time.slice(11, 13))), warnings, moving: grid.moving };
}

test.each([
  ['zeros at the end', [4], 0],
  ['zeros at the start', [0], 0],
  ['zeros within', [2], 0],
  ["netCDF's fill at the end, twice", [3, 4], 9.96921e36],
  ['NaN within', [2], NaN],
])('%s are named and passed over', async (_, hours, value) => {
  const input = [{ ...series(times.slice(0, 5), blankAt(hours, value)), name: 'first' }, series(times.slice(5))];
  const { warnings, ...seen } = await inspect(input);
  expect(seen).toEqual({ hours: [...times.keys()].filter((hour) => !hours.includes(hour)), moving: false });
  expect(warnings[0]).toContain(`first: record ${hours[0] + 1} of 5`);
  const { pr_1hr, tas_1hr } = await periodsOf(input, ['pr', 'tas'], ['1hr']);
  const known = (fields) => fields.map(({ values }) => values[0]).filter(Number.isFinite);
  expect(new Set(known(pr_1hr))).toEqual(new Set([Math.fround(1 / 3600)]));
  expect(known(tas_1hr)).toEqual(seen.hours.map((hour) => 280 + hour));
});

test('a record whose time is zeros too, and whose clock is, is no cold start', async () => {
  const input = series(times, blankAt([3], 0));
  input.times[3] = '';
  input.variables.ITIMESTEP = { shape: [9], values: times.map(({ hour }) => (hour === 3 ? 0 : 100 + hour)) };
  const { hours, warnings } = await inspect(input);
  expect([hours.length, warnings]).toEqual([
    8,
    [expect.stringContaining('record 4 of 9 is not used'), expect.stringContaining('a gap')],
  ]);
});

test('a masked corner, a first cell at 0 N 0 E and an idealised run are no blank records', async () => {
  const masked = Object.fromEntries(
    Object.entries(WEATHER).map(([name, own]) => [name, (hour, cell) => (cell % 3 < 2 ? NaN : own(hour, cell))]),
  );
  const ideal = series(times, { ...blankAt([0], 0), XLAT: () => 0, XLONG: () => 0 }, { MAP_PROJ: 0 });
  for (const input of [series(times, masked), series(times, { XLONG: (_, cell) => cell % 3 }), ideal]) {
    const { hours, warnings } = await inspect(input);
    expect([hours.length, warnings.filter((text) => text.includes('record'))]).toEqual([9, []]);
  }
});

test('files without a record are named, and alone they are an error', async () => {
  const folder = tempFolder();
  writeSeries(join(folder, 'wrfout_d01_a'), times);
  const header = writeSeries(join(folder, 'wrfout_d01_b'), []);
  writeFileSync(join(folder, 'wrfout_d01_c'), '');
  writeFileSync(
    join(folder, 'wrfout_d01_d'),
    readFileSync(writeSeries(join(folder, 'wrfout_d01_d'), times.slice(8))).subarray(0, -8),
  );
  writeFileSync(join(folder, 'finished'), '');
  const { hours, warnings } = await inspect(folder);
  expect([hours.length, ...warnings.map((text) => text.slice(folder.length + 1))]).toEqual([
    9,
    'wrfout_d01_b: the file has no whole record. It is passed over.',
    'wrfout_d01_c: the file is empty. It is passed over.',
    'wrfout_d01_d: the file has no whole record. It is passed over.',
  ]);
  await expect(inspect(header)).rejects.toThrow('wrfout_d01_b: the file has no whole record');
});
