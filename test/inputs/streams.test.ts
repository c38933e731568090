/** Auxiliary streams, which WRF writes at their own intervals and without `SIMULATION_START_DATE`. */
import { expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { periodsOf, series, stream, timesFrom } from '../support/series.js';
import { every, file } from '../support/streams.js';

const times = timesFrom('2000-01-01', 49);
const sixHourly = times.filter(({ hour }) => hour % 6 === 0);
const mmPerHour = (fields) => fields.map(({ values }) => Number((3600 * values[0]).toFixed(4)));
const from = (hour) => ({ START_DATE: times[hour].text, SIMULATION_START_DATE: times[hour].text });

test.each([
  ['that names its start', { START_DATE: times[0].text }],
  ['that does not', {}],
])('an hourly stream %s loses no interval beside a 6-hourly wrfout', async (_, attributes) => {
  const input = [series(sixHourly, {}, from(0)), stream(times, {}, attributes)];
  const { pr_1hr, pr_day } = await periodsOf(input, ['pr'], ['1hr', 'day']);
  expect(mmPerHour([...pr_1hr, ...pr_day])).toEqual(Array(50).fill(1));
  const run = await openRun(input, { backend: 'cpu' });
  expect(run.inspect().warnings).toEqual([]);
  expect(mmPerHour([(await run.compute(['pr'], 6)).pr])).toEqual([1]);
  await run.close();
});

test('where simulations overlap, each keeps its own stream', async () => {
  const simulation = (start, end, rate) => {
    const wrfout = series(times.slice(start, end), {}, from(start));
    const fields = { ACHFX: (hour) => 3600 * rate * (hour - start) };
    return [wrfout, stream(times.slice(start, end), fields, { START_DATE: times[start].text })];
  };
  const { hfss_1hr } = await periodsOf([...simulation(0, 5, 100), ...simulation(2, 8, 5)], ['hfss'], ['1hr']);
  expect(hfss_1hr.map(({ values }) => values[0])).toEqual([100, 100, 100, 100, 5, 5, 5]);
});

const BUCKETS = { RAINNC: (hour) => (130 * hour) % 100, I_RAINNC: (hour) => Math.floor(1.3 * hour), I_RAINC: () => 0 };

test("the wrfout's bucket counts when the first frame is the stream's alone", async () => {
  const input = [series(sixHourly, BUCKETS, { BUCKET_MM: 100 }), stream(times, BUCKETS)];
  const { pr_1hr } = await periodsOf(input, ['pr'], ['1hr'], { from: '2000-01-01T01', to: '2000-01-01T05' });
  expect(mmPerHour(pr_1hr)).toEqual([130, 130, 130, 130]);
});

test('emptied buckets of unknown size are refused', async () => {
  await expect(periodsOf(stream(times, BUCKETS), ['pr'], ['1hr'])).rejects.toThrow(/I_RAINNC.*BUCKET_MM/);
});

test('the wrfxtrm record of a restart at noon does not halve the interval', async () => {
  const extremes = (...hours) => {
    const own = hours.map((hour) => times[hour]);
    const input = stream(own, { T2MAX: (hour) => 300 + hour }, { START_DATE: own[0].text });
    delete input.variables.T2;
    return input;
  };
  const { tasmax_day } = await periodsOf([series(times), extremes(0, 24), extremes(36, 48)], ['tasmax'], ['day']);
  expect(tasmax_day.map(({ values }) => values[0])).toEqual([324, 348]);
});

test('fields of a 2-hourly and a 3-hourly stream meet every 6 h', async () => {
  const input = [file('two', every(times, 2), { U10: () => 3 }), file('three', every(times, 3), { V10: () => 4 })];
  const run = await openRun(input, { backend: 'cpu' });
  expect(run.inspect({ variables: ['sfcWind'] }).variables[0].step).toBe(6 * 3600);
  const { sfcWind_day } = await periodsOf(input, ['sfcWind'], ['day']);
  expect(sfcWind_day.map(({ values }) => values[0])).toEqual([5, 5]);
  expect(sfcWind_day[0].attributes.sampling).toContain('every 6 h');
});
