/** Which frames a record rests on, and how much each counts. */
import { expect, test } from 'vitest';
import { periodsOf, timesFrom } from '../support/series.js';
import { every, file, firstCells } from '../support/streams.js';

const day = timesFrom('2000-01-01', 25);

test('a variable from streams of 2 and 3 hours has a frame every 6, and so a whole day', async () => {
  const input = [
    file('wrfout', every(day, 2), { U10: (hour) => hour / 2 }),
    file('wrfaux', every(day, 3), { V10: (hour) => (2 * hour) / 3 }),
  ];
  const { sfcWind_day } = await periodsOf(input, ['sfcWind'], ['day']);
  expect(firstCells(sfcWind_day)).toEqual([(0 + 5 + 10 + 15) / 4]);
  await expect(periodsOf(input, ['sfcWind'], ['3hr'])).rejects.toThrow(/a frame every 6 h/);
});

test('the samples at the two ends of a gap make no mean of it', async () => {
  const times = day.filter(({ hour }) => hour < 4 || hour > 7);
  const { rlds_native } = await periodsOf(file('wrfout', times, { GLW: (hour) => 300 + hour }), ['rlds'], ['native']);
  expect(firstCells(rlds_native).filter(Number.isFinite).slice(0, 4)).toEqual([300.5, 301.5, 302.5, 308.5]);
});

test("a month's rain is its total over its time, also where a frame was written late", async () => {
  const times = timesFrom('2001-02-01', 29, 24);
  times[1] = { hour: 24.05, text: '2001-02-02_00:03:00' };
  const fields = { RAINC: () => 0, RAINNC: (hour) => (hour > 0 ? 100 : 0) };
  const { pr_mon } = await periodsOf(file('wrfout', times, fields), ['pr'], ['mon']);
  expect(firstCells(pr_mon)[0] * 28 * 86_400).toBeCloseTo(100, 3);
});

test('of two equal largest speeds, the first gives the components', async () => {
  const fields = { U10: (hour) => ({ 3: 5, 9: -5 })[hour] ?? 1, V10: () => 0, COSALPHA: () => 1, SINALPHA: () => 0 };
  const { uasatmax_day } = await periodsOf(file('wrfout', day, fields), ['uasatmax'], ['day']);
  expect(firstCells(uasatmax_day)).toEqual([5]);
});

test('wrfxtrm records that end early leave every day to the frames', async () => {
  const frames = file('wrfout', timesFrom('2000-01-01', 73), { T2: (hour) => 280 + (hour % 24) });
  const records = file('wrfxtrm', timesFrom('2000-01-01', 2, 24), { T2MAX: () => 304, T2MIN: () => 279 });
  const { tasmax_day } = await periodsOf([frames, records], ['tasmax'], ['day']);
  expect(firstCells(tasmax_day)).toEqual([303, 303, 303]);
});
