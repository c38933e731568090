/** A frame of zeros, a model that blew up, and the first frame of a run. */
import { describe, expect, test } from 'vitest';
import { mergeShards, writeRun } from '../../src/index.js';
import { SAMPLE } from '../support/needs.js';
import { gridFile } from '../support/grids.js';
import { listOutput, loadFrames, readVariable } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';
import { periodsOf, timesFrom } from '../support/series.js';
import { file, firstCells, mmPerHour, save, summaryOf } from '../support/streams.js';

const day = timesFrom('2000-01-01', 25);
const missingAt = (values) => [...values.keys()].filter((n) => Number.isNaN(values[n]));

describe('a total that is zero for a while', () => {
  const rain = (isBlank) => ({ RAINC: () => 0, RAINNC: (hour, cell) => (isBlank(hour, cell) ? 0 : 30 + hour) });

  test.each([
    ['in one frame', (hour) => hour === 3, [2, 3]],
    ['in one cell', (hour, cell) => hour === 3 && cell === 0, [2, 3]],
    ['in three frames', (hour) => hour >= 3 && hour <= 5, [2, 3, 4, 5]],
  ])('%s leaves the intervals around it missing', async (_, isBlank, missing) => {
    const { pr_1hr } = await periodsOf(file('wrfout', day, rain(isBlank)), ['pr'], ['1hr']);
    expect(mmPerHour(pr_1hr)).toEqual(pr_1hr.map((__, n) => (missing.includes(n) ? NaN : 1)));
  });

  test('does so with its counter intact', async () => {
    const fields = { ...rain((hour) => hour === 3), I_RAINNC: () => 20, I_RAINC: () => 0 };
    const { pr_1hr } = await periodsOf(file('wrfout', day, fields, { BUCKET_MM: 100 }), ['pr'], ['1hr']);
    expect(missingAt(firstCells(pr_1hr))).toEqual([2, 3]);
  });

  test('costs one interval if it was reset, and goes on from zero', async () => {
    const fields = { RAINC: () => 0, RAINNC: (hour) => (hour < 3 ? 30 + hour : hour - 3) };
    const { pr_1hr } = await periodsOf(file('wrfout', day, fields), ['pr'], ['1hr']);
    expect(mmPerHour(pr_1hr).slice(0, 5)).toEqual([1, 1, NaN, 1, 1]);
  });

  test('is bridged by the samples of a flux, and is trusted in the other frames', async () => {
    const fields = { HFX: () => 50, ACHFX: (hour) => (hour === 24 || hour === 3 ? 0 : 1e6 + 55 * 3600 * hour) };
    const { hfss_1hr } = await periodsOf(file('wrfout', day, fields), ['hfss'], ['1hr']);
    expect(firstCells(hfss_1hr)).toEqual(hfss_1hr.map((_, n) => ([2, 3, 23].includes(n) ? 50 : 55)));
  });

  const turn = timesFrom('2000-12-30', 97);
  const options = { backend: 'cpu', variables: ['pr'], frequencies: ['native'] };
  const missingIn = async (output) => {
    const years = ['pr_native_2000', 'pr_native_2001'].map((start) =>
      listOutput(output).find((path) => path.startsWith(start)),
    );
    const parts = await Promise.all(years.map((path) => readVariable(`${output}/${path}`, 'pr')));
    return missingAt(parts.flatMap(({ values }) => [...values].filter((_, n) => n % 6 === 0)));
  };

  test.each([[47], [48]])('in hour %i is known to a resumed run whose earlier files are gone', async (blank) => {
    const [output, folder] = [tempFolder(), tempFolder()];
    const fields = rain((hour) => hour === blank);
    for (const times of [turn.slice(0, 48), turn.slice(48, 49), turn.slice(49)])
      await writeRun(save(folder, file('wrfout', times, fields)), { ...options, output, resume: true });
    expect(await missingIn(output)).toEqual([blank - 1, blank]);
  });

  test.each([
    [48, 48],
    [45, 49],
  ])("from hour %i to %i is known on both sides of a shard's edge", async (from, to) => {
    const output = tempFolder();
    const input = save(
      tempFolder(),
      file(
        'wrfout',
        turn,
        rain((hour) => hour >= from && hour <= to),
      ),
    );
    for (const index of [1, 2]) await writeRun(input, { ...options, output, shard: { index, count: 2 } });
    await mergeShards(output);
    expect(await missingIn(output)).toEqual(Array.from({ length: to - from + 2 }, (_, n) => from - 1 + n));
  });
});

describe('NaN in the state', () => {
  const run = (isNaN, times = day, attributes = {}) => {
    const state =
      (value) =>
      (...at) =>
        isNaN(...at) ? NaN : value;
    const fields = { MU: state(100), T2: state(280), TSK: () => 281, RAINC: () => 0, RAINNC: (hour) => hour };
    return gridFile('wrfout', times, [24, 20], fields, attributes);
  };
  const isInner = (column, row) => column > 0 && column < 23 && row > 0 && row < 19;

  test.each([[1], [9], [24]])('from hour %i on makes all that follows missing, with a warning', async (from) => {
    const input = run((hour, ...at) => hour >= from && isInner(...at));
    const { pr_1hr, ts_1hr } = await periodsOf(input, ['pr', 'ts'], ['1hr']);
    expect(mmPerHour(pr_1hr)).toEqual(pr_1hr.map((_, n) => (n + 1 < from ? 1 : NaN)));
    expect(firstCells(ts_1hr)).toEqual(ts_1hr.map((_, n) => (n < from ? 281 : NaN)));
    const { warnings } = await summaryOf(input, ['pr'], ['1hr']);
    expect(warnings).toEqual([expect.stringContaining(`NaN from ${day[from].text.replace('_', 'T')}`)]);
  });

  test('ends with its simulation', async () => {
    const next = run(() => false, day.slice(12), { SIMULATION_START_DATE: day[12].text });
    const { ts_1hr } = await periodsOf([run((hour) => hour >= 9, day.slice(0, 12)), next], ['ts'], ['1hr']);
    expect(missingAt(firstCells(ts_1hr))).toEqual([9, 10, 11]);
  });

  test('is no blow-up in a file that was masked to a small region', async () => {
    const input = run((_, column, row) => !(column === 6 && row === 6));
    expect(missingAt(firstCells((await periodsOf(input, ['pr'], ['1hr'])).pr_1hr))).toEqual([]);
  });
});

describe('the first frame of a cold start', () => {
  const cold = { START_DATE: day[0].text, SIMULATION_START_DATE: day[0].text };
  const later = (value) => (hour) => (hour === 0 ? 0 : value);

  test('of an idealised run has no air near the ground, and gives no warning', async () => {
    const fields = { T2: later(280), Q2: later(0.004), PSFC: later(1e5), U10: later(3), V10: later(4) };
    const input = file('wrfout', day, fields, { ...cold, IDEAL_CASE: 2 });
    const names = ['tas', 'huss', 'ps', 'sfcWind'];
    const found = await periodsOf(input, names, ['1hr']);
    for (const name of names) expect(missingAt(firstCells(found[`${name}_1hr`])), name).toEqual([0]);
    expect((await summaryOf(input, names, ['1hr'])).warnings).toEqual([]);
  });

  test('of a real one keeps its air and its calm', async () => {
    const input = file('wrfout', day, { Q2: () => 0.004, U10: later(3), V10: later(4) }, { ...cold, IDEAL_CASE: 0 });
    const { huss_1hr, sfcWind_1hr } = await periodsOf(input, ['huss', 'sfcWind'], ['1hr']);
    expect([huss_1hr[0].values[0] > 0, sfcWind_1hr[0].values[0]]).toEqual([true, 0]);
  });

  test('leaves a sampled mean over 6 hours missing, so that it cannot contradict the day', async () => {
    const input = file('wrfout', day, { GLW: (hour) => (hour === 0 ? 0 : 300 + hour) }, cold);
    const { rlds_6hr, rlds_day } = await periodsOf(input, ['rlds'], ['6hr', 'day']);
    expect([firstCells(rlds_6hr), firstCells(rlds_day)]).toEqual([[NaN, 309, 315, 321], [312.5]]);
  });
});

test("SSiB's tas and its extremes are warned of, once", async () => {
  const input = (SF_SURFACE_PHYSICS) => [
    file('wrfout', day, { T2: () => 280, PSFC: () => 1e5 }, { SF_SURFACE_PHYSICS }),
    file(
      'wrfxtrm',
      [day[0], day[24]],
      { T2MAX: () => 281 },
      { START_DATE: day[0].text, SIMULATION_START_DATE: undefined },
    ),
  ];
  const warningsOf = async (model) => (await summaryOf(input(model), ['tas', 'tasmax', 'ps'], ['day'])).warnings;
  expect(await warningsOf(8)).toEqual([
    expect.stringMatching(/^tas, tasmax: SSiB puts the surface's temperature in T2/),
  ]);
  expect(await warningsOf(2)).toEqual([]);
});

test('a water path that lacks a species of its scheme is warned of', async () => {
  const input = await loadFrames(SAMPLE, [0]);
  delete input.variables.QSNOW;
  const { warnings } = await summaryOf(input, ['clwvi', 'prw'], ['native']);
  expect(warnings).toEqual([expect.stringMatching(/^clwvi: QSNOW counts as zero, although/)]);
});
