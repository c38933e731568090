/** For each guard, a sound run that comes close to tripping it, and the nearest fault that must. */
import { describe, expect, test } from 'vitest';
import { gridFile } from '../support/grids.js';
import { periodsOf, timesFrom } from '../support/series.js';
import { every, file, firstCells, mmPerHour, summaryOf } from '../support/streams.js';

const day = timesFrom('2000-01-01', 25);
const isExact = ({ attributes }) => attributes.sampling.startsWith('exact');
const warningsOf = async (input, names, frequencies = ['native']) =>
  (await summaryOf(input, names, frequencies)).warnings;

/** The total of a flux, in steps of `hours`, each of which has the flux of its end. So it is under a `radt` that long. */
const totalOf =
  (flux, hours = 1) =>
  (hour, ...place) => {
    let sum = 0;
    for (let end = hours; end <= hour + 1e-9; end += hours) sum += 3600 * hours * flux(end, ...place);
    return sum;
  };
const sun = (noon, length, peak) => (hour) =>
  Math.abs(hour - noon) < length / 2 ? peak * Math.cos((Math.PI * (hour - noon)) / length) : 0;

describe('sunlight', () => {
  const light = (times, SWDNB, ACSWDNB, attributes) =>
    gridFile('wrfout', times, [12, 10], { SWDNB, ACSWDNB }, { DT: 60, ...attributes });
  const tropics = sun(11.9, 12, 1200);

  test.each([
    ['at dusk and dawn, under a radt of an hour', day, tropics, 1],
    ['in three frames at dawn', day.slice(4, 7).concat(day[7]), sun(12.2, 12, 1200), 1],
    ["where a winter's day lies around one 6-hourly frame", every(day, 6), sun(12, 2.5, 150), 0.25],
    ['where it lies between two', every(day, 6), sun(9.2, 6, 300), 0.25],
  ])('keeps its total %s', async (_, times, flux, radt) => {
    const total = totalOf(flux, radt);
    const input = light(times, flux, total);
    const { rsds_native } = await periodsOf(input, ['rsds'], ['native']);
    const seconds = 3600 * (times[1].hour - times[0].hour);
    rsds_native.forEach(({ values }, n) =>
      expect(values[0]).toBeCloseTo((total(times[n + 1].hour) - total(times[n].hour)) / seconds, 2),
    );
    expect([rsds_native.every(isExact), await warningsOf(input, ['rsds'])]).toEqual([true, []]);
  });

  test.each([
    ['never moves', every(day, 6), () => 0, /stands still/],
    ['stops at noon', day, (hour) => totalOf(tropics)(Math.min(hour, 12)), /stands still|disagrees/],
    ['is three times too large', day, (hour) => 3 * totalOf(tropics)(hour), /disagrees/],
  ])('gives way to samples if its total %s', async (_, times, total, reason) => {
    const input = light(times, tropics, total);
    const { rsds_native } = await periodsOf(input, ['rsds'], ['native']);
    const noon = times.findIndex(({ hour }) => hour === 12);
    expect(rsds_native[noon].values[0]).toBeCloseTo((tropics(12) + tropics(times[noon + 1].hour)) / 2, 2);
    expect(await warningsOf(input, ['rsds'])).toEqual([expect.stringMatching(reason)]);
  });

  test('wears out under bucket_J alone, as WRF then empties no bucket', async () => {
    const old = (BUCKET_MM) => {
      const counted = BUCKET_MM > 0 ? 200 : 0;
      const fields = {
        LWDNB: () => 300,
        ACLWDNB: (hour) => 2e11 - 1e9 * counted + 1.08e6 * hour,
        I_ACLWDNB: () => counted,
      };
      return file('wrfout', day, fields, { DT: 60, BUCKET_J: 1e9, BUCKET_MM });
    };
    expect(await warningsOf(old(-1), ['rlds'], ['day'])).toEqual([expect.stringMatching(/grown so large/)]);
    expect(await warningsOf(old(100), ['rlds'], ['day'])).toEqual([]);
  });
});

describe('heat', () => {
  test("keeps its total on a winter's day, whose peak 6-hourly frames miss", async () => {
    const flux = (hour) => sun(9, 7, 140)(hour) - 15;
    const input = file('wrfout', every(day, 6), { HFX: flux, ACHFX: (hour) => 1e6 + totalOf(flux, 0.25)(hour) });
    expect(await warningsOf(input, ['hfss'])).toEqual([]);
  });

  test('gives way to 6-hourly samples if its total gains a sixth', async () => {
    const flux = (hour) => sun(12, 12, 300)(hour) + 20;
    const input = file('wrfout', every(day, 6), { HFX: flux, ACHFX: (hour) => 1e6 + totalOf(flux, 0.25)(hour) / 6 });
    expect(await warningsOf(input, ['hfss'])).toEqual([expect.stringMatching(/ACHFX disagrees/)]);
  });

  test('keeps a zero in one cell, where day and night cancel', async () => {
    const fields = {
      HFX: () => 12,
      ACHFX: (hour, cell) => 1e8 + 43_200 * (cell === 0 && hour >= 12 ? hour - 6 : hour),
    };
    const input = file('wrfout', every(day, 6), fields, { DT: 60 });
    expect(firstCells((await periodsOf(input, ['hfss'], ['6hr'])).hfss_6hr)).toEqual([12, 0, 12, 12]);
    expect(await warningsOf(input, ['hfss'])).toEqual([]);
  });

  test('gives no warning where samples only just beat a total', async () => {
    const input = (start) => file('wrfout', day, { HFX: () => 1, ACHFX: (hour) => start + 3600 * hour }, { DT: 60 });
    const { warnings, findings } = await summaryOf(input(3e9), ['hfss'], ['day']);
    expect([warnings, findings.map(({ text }) => text)]).toEqual([[], [expect.stringMatching(/less than 1 W m-2/)]]);
    expect(await warningsOf(input(3e10), ['hfss'], ['day'])).toEqual([expect.stringMatching(/grown so large/)]);
  });
});

describe('a wrfxtrm record', () => {
  const record = (T2MAX, own = every(day, 24)) =>
    gridFile('wrfxtrm', own, [12, 10], { T2MAX }, { START_DATE: own[0].text, SIMULATION_START_DATE: undefined });
  const frames = (T2) => gridFile('wrfout', day, [12, 10], { T2 });
  const highest = async (input) => [...(await periodsOf(input, ['tasmax'], ['day'])).tasmax_day[0].values];

  test('is kept beside frames that were rounded up to whole degrees', async () => {
    const rounded = frames(() => 291);
    rounded.variables.T2.attributes = { _QuantizeBitRoundNumberOfSignificantBits: 8 };
    expect(await warningsOf([rounded, record(() => 290.625)], ['tasmax'], ['day'])).toEqual([]);
    expect(await warningsOf([frames(() => 291), record(() => 290.625)], ['tasmax'], ['day'])).toHaveLength(1);
  });

  test('is dropped whole for a few failures only if a restart lies within its day', async () => {
    const warm = frames((_, column) => (column === 0 ? 292 : 290));
    expect((await highest([warm, record(() => 291)])).slice(0, 2)).toEqual([292, 291]);
    const restarted = [
      record(() => 0, [day[0]]),
      record(() => 291, [day[15], day[24]]),
      record(() => 291, timesFrom('2000-01-03', 2, 24)),
    ];
    expect((await highest([warm, ...restarted])).slice(0, 2)).toEqual([292, 290]);
  });
});

describe('rain', () => {
  const hours = day.slice(0, 4);
  const rain = (RAINSH, RAINNC, attributes) =>
    file(
      'wrfout',
      hours,
      { RAINC: () => 0, RAINNC: (hour) => RAINNC[hour], RAINSH: (hour) => RAINSH[hour] },
      attributes,
    );
  const hourly = async (input) => mmPerHour((await periodsOf(input, ['pr'], ['1hr'])).pr_1hr);

  test.each([
    ["under Deng's scheme, whose RAINSH goes back to zero", [0.25, 0, 0.125, 0], { SHCU_PHYSICS: 5 }],
    ['where a term dips under any other', [3.25, 3, 3.125, 3], {}],
  ])('is the rise of the whole sum %s, and never negative', async (_, RAINSH, attributes) => {
    const input = rain(RAINSH, [1, 11, 12, 12], attributes);
    expect([await hourly(input), await warningsOf(input, ['pr'])]).toEqual([[9.75, 1.125, 0], []]);
  });

  test.each([[[3, 2, 2.25, 2.5]], [[0.25, 0.0625, 0.0625 + 1 / 32, 0.125]]])(
    'is missing where a term falls further, or loses most of itself: %j',
    async (RAINSH) => {
      const input = rain(RAINSH, [1, 11, 12, 13]);
      expect((await hourly(input))[0]).toBeNaN();
      expect(await warningsOf(input, ['pr'])).toEqual([expect.stringMatching(/RAINSH falls/)]);
    },
  );

  test('takes the first shower of a dry cell, but not 2,000 mm from a zero', async () => {
    expect(await hourly(rain([0, 0, 0, 0], [0, 300, 301, 302]))).toEqual([300, 1, 1]);
    expect(await hourly(rain([0, 0, 0, 0], [0, 2000, 2001, 2002]))).toEqual([NaN, 1, 1]);
  });

  test('is not taken for snow in one cell, if SNOWNC moves in others', async () => {
    const fields = { RAINC: () => 0, RAINNC: (hour) => hour, SNOWNC: (hour, cell) => cell * hour * 0.1, SR: () => 0.6 };
    expect(await warningsOf(file('wrfout', hours, fields), ['prsn'])).toEqual([]);
  });

  test('has no hail, and no warning of that, where a switch decides whether the scheme has any', async () => {
    const fields = { SNOWNC: (hour) => hour, GRAUPELNC: () => 0, HAILNC: () => 0 };
    const input = file('wrfout', hours, fields, { MP_PHYSICS: 18, TITLE: ' OUTPUT FROM WRF V4.7.1 MODEL' });
    expect(await warningsOf(input, ['prsn'])).toEqual([]);
  });
});
