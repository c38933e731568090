/** Under a two-way nest, the parent's buckets add up to no total. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { gridFile } from '../support/grids.js';
import { periodsOf, timesFrom } from '../support/series.js';
import { every, summaryOf } from '../support/streams.js';

const SIZE = [12, 10];
const day = timesFrom('2000-01-01', 25);
const isUnder = (column, row) => column >= 4 && column < 8 && row >= 3 && row < 6;
const cellsWhere = (holds) => [...Array(120).keys()].filter((n) => holds(n % 12, Math.floor(n / 12)));
const missingIn = ({ values }) => [...values.keys()].filter((n) => Number.isNaN(values[n]));
const GRID = { 'WEST-EAST_GRID_DIMENSION': 13, 'SOUTH-NORTH_GRID_DIMENSION': 11, GRID_ID: 1 };
const BUCKETS = { FEEDBACK: 1, BUCKET_MM: 10, BUCKET_J: 5e6, DT: 60, ...GRID };

/** A total with its counter, as WRF feeds them back from nine cells whose rates lie around the parent's. */
function bucketed(name, hourly, bucket, isNested) {
  const totals = (hour, column, row) =>
    Array.from({ length: 9 }, (_, n) => hour * hourly * (isNested && isUnder(column, row) ? 1 + (n - 4) / 20 : 1));
  return {
    [name]: (...at) => totals(...at).reduce((sum, total) => sum + (total % bucket), 0) / 9,
    [`I_${name}`]: (...at) => Math.floor(totals(...at)[4] / bucket),
  };
}

const RAIN = 0.875;
const parent = (isNested, more = {}, attributes = {}, times = day) =>
  gridFile(
    'wrfout_d01',
    times,
    SIZE,
    {
      ...bucketed('RAINNC', RAIN, 10, isNested),
      ...bucketed('RAINC', 0, 10, isNested),
      ...bucketed('ACLWDNB', 300 * 3600, 5e6, isNested),
      LWDNB: () => 300,
      ...more,
    },
    { ...BUCKETS, ...attributes },
  );
const MARK = { NEST_POS: (hour, ...at) => (hour > 0 && isUnder(...at) ? 9_021_000 : 0) };
const NEST = { GRID_ID: 2, PARENT_ID: 1, I_PARENT_START: 4, J_PARENT_START: 3, PARENT_GRID_RATIO: 3, FEEDBACK: 1 };
const nest = gridFile(
  'wrfout_d02',
  day,
  [18, 15],
  { T2: () => 280 },
  { ...NEST, 'WEST-EAST_GRID_DIMENSION': 19, 'SOUTH-NORTH_GRID_DIMENSION': 16 },
);

describe('a parent with buckets', () => {
  // The first seven hours hold too few falls to show the nest.
  const morning = day.slice(0, 8);

  test.each([
    ['NEST_POS', [parent(true, MARK, {}, morning)]],
    ["the nest's file", [parent(true, {}, {}, morning), nest]],
    ['the totals', [parent(true)]],
  ])('has its nest found by %s, and no false value under it', async (_, input) => {
    const { pr_1hr, rlds_1hr } = await periodsOf(input, ['pr', 'rlds'], ['1hr'], { domain: 1 });
    // Half a bucket is reached in the sixth hour.
    expect(pr_1hr.map(missingIn)).toEqual(pr_1hr.map((__, n) => (n < 5 ? [] : cellsWhere(isUnder))));
    expect(pr_1hr.flatMap(({ values }) => [...values]).filter((rate) => Math.abs(3600 * rate - RAIN) > 1e-4)).toEqual(
      [],
    );
    expect(rlds_1hr.flatMap(({ values }) => [...values]).filter((flux) => !(Math.abs(flux - 300) < 0.01))).toEqual([]);
    const { warnings } = await summaryOf(input, ['pr', 'rlds'], ['1hr'], { domain: 1 });
    expect(warnings.toSorted()).toEqual([
      expect.stringMatching(/^pr: under a two-way nest.*RAINNC/),
      expect.stringMatching(/^rlds: .*two-way nest.*samples of LWDNB stand in/),
    ]);
  });

  test.each([
    ['it has no nest', [parent(false)]],
    ['its nest is one-way', [parent(false, {}, { FEEDBACK: 0 }), nest]],
    ['no bucket is near full', [parent(true, MARK, {}, day.slice(0, 3))]],
  ])('is left alone if %s', async (_, input) => {
    const { pr_1hr } = await periodsOf(input, ['pr'], ['1hr'], { domain: 1 });
    expect(pr_1hr.flatMap(missingIn)).toEqual([]);
    expect((await summaryOf(input, ['pr', 'rlds'], ['1hr'], { domain: 1 })).warnings).toEqual([]);
  });

  test('is not given a nest for one damaged frame', async () => {
    const { RAINNC } = bucketed('RAINNC', RAIN, 10, false);
    const damaged = { RAINNC: (hour, ...at) => RAINNC(hour, ...at) / (hour === 18 && isUnder(...at) ? 4 : 1) };
    const { pr_1hr } = await periodsOf(parent(false, damaged), ['pr'], ['1hr']);
    expect([...pr_1hr.keys()].filter((n) => missingIn(pr_1hr[n]).length > 0)).toEqual([17, 18]);
  });

  test('takes its rain from PREC_ACC_NC, which is fed back whole', async () => {
    const input = parent(true, { ...MARK, PREC_ACC_NC: () => RAIN, PREC_ACC_C: () => 0 }, { PREC_ACC_DT: 60 });
    const [{ values }] = (await periodsOf(input, ['pr'], ['day'])).pr_day;
    expect([...values].filter((rate) => !(Math.abs(3600 * rate - RAIN) < 1e-4))).toEqual([]);
  });

  test("is found in WRF's own output, by the totals alone", async () => {
    const { pr_day } = await periodsOf(join(import.meta.dirname, 'nest'), ['pr'], ['day']);
    const under = [...Array(480).keys()].filter((n) => n % 24 >= 9 && n % 24 < 15 && n >= 7 * 24 && n < 13 * 24);
    expect(missingIn(pr_day[0])).toEqual(under);
  });
});

test("a parent's wrfxtrm gives way to the frames only under its nest", async () => {
  const T2 = (_, ...at) => (isUnder(...at) ? 292 : 290);
  const input = [
    gridFile('wrfout', every(day, 6), SIZE, { T2 }),
    gridFile(
      'wrfxtrm',
      every(day, 24),
      SIZE,
      { T2MAX: () => 291 },
      { START_DATE: day[0].text, SIMULATION_START_DATE: undefined },
    ),
  ];
  const [{ values }] = (await periodsOf(input, ['tasmax'], ['day'])).tasmax_day;
  expect([...values]).toEqual(cellsWhere(() => true).map((n) => (cellsWhere(isUnder).includes(n) ? 292 : 291)));
});
