/** Each variable takes the best frames that hold its fields, however the run is laid out. */
import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { tempFolder } from '../support/programs.js';
import { periodsOf, timesFrom } from '../support/series.js';
import { every, examined, file, firstCells, mmPerHour, save, summaryOf, withLevels } from '../support/streams.js';

const times = timesFrom('2000-01-01', 49);
const T2 = (hour) => 280 + (hour % 24);
const RAIN = { RAINC: () => 0, RAINNC: (hour) => hour };
const without = (own, ...hours) => own.filter(({ hour }) => !hours.includes(hour));

describe('several streams', () => {
  const wrfout = file('wrfout', every(times, 6), { T2, TSK: T2, PSFC: () => 1e5, ...RAIN });

  test('each variable has the interval of its own fields, and the file names the stream', async () => {
    const found = await periodsOf([wrfout, file('wrfsfc', times, { T2 })], ['tas', 'ts', 'pr'], ['1hr', 'day']);
    expect(Object.keys(found).sort()).toEqual(['pr_day', 'tas_1hr', 'tas_day', 'ts_day']);
    expect([firstCells(found.tas_day), firstCells(found.ts_day)]).toEqual([
      [291.5, 291.5],
      [289, 289],
    ]);
    expect([found.tas_day, found.ts_day].map(([{ attributes }]) => attributes.source_stream)).toEqual([
      'wrfsfc',
      'wrfout',
    ]);
  });

  test('a kernel joins fields at the times that their streams share', async () => {
    const input = [
      file('a', every(times, 2), { T2, PSFC: () => 1e5 }),
      file('b', every(times, 3), { Q2: () => 0.004 }),
    ];
    const { hurs_native } = await periodsOf(input, ['hurs'], ['native']);
    const whole = await periodsOf(
      file('c', every(times, 6), { T2, PSFC: () => 1e5, Q2: () => 0.004 }),
      ['hurs'],
      ['native', 'day'],
    );
    expect(firstCells(hurs_native)).toEqual(firstCells(whole.hurs_native));
    expect(firstCells((await periodsOf(input, ['hurs'], ['day'])).hurs_day)).toEqual(firstCells(whole.hurs_day));
  });

  test('a sum takes all its terms where it can, and says so where it cannot', async () => {
    const attributes = { MP_PHYSICS: 8 };
    const input = [
      file('wrfout', every(times, 6), { SNOWNC: (hour) => hour, GRAUPELNC: (hour) => hour / 2 }, attributes),
      file('wrfsfc', times, { SNOWNC: (hour) => hour }, attributes),
    ];
    const { prsn_1hr, prsn_day } = await periodsOf(input, ['prsn'], ['1hr', 'day']);
    expect(mmPerHour(prsn_day)).toEqual([1.5, 1.5]);
    expect(prsn_day[0].attributes.approximations).toBeUndefined();
    expect(prsn_1hr[0].attributes.approximations).toContain('lacks GRAUPELNC');
    expect(prsn_1hr[0].attributes.sampling).not.toContain('exact');
    expect((await summaryOf(input, ['prsn'])).warnings).toEqual([
      expect.stringMatching(/^prsn_1hr: too low.*GRAUPELNC/),
    ]);
  });

  test('where the finer stream has a gap, the coarser one serves, and the file says so', async () => {
    const hourly = file(
      'wrfsfc',
      times.filter(({ hour }) => hour <= 24 || hour === 48),
      { T2, ...RAIN },
    );
    const { tas_day, pr_day } = await periodsOf([wrfout, hourly], ['tas', 'pr'], ['day']);
    expect([firstCells(tas_day), mmPerHour(pr_day)]).toEqual([
      [291.5, 289],
      [1, 1],
    ]);
    expect(tas_day.map(({ attributes }) => attributes.approximations)).toEqual([
      undefined,
      'some periods are sampled every 6 h',
    ]);
  });

  test('a total that only a part of the run has is used there, and samples elsewhere', async () => {
    const first = file('wrfout', times.slice(0, 25), { HFX: () => 90 });
    const second = file('wrfout', times.slice(24), { HFX: () => 90, ACHFX: (hour) => 3600 * 100 * hour });
    const { hfss_day } = await periodsOf([first, second], ['hfss'], ['day']);
    expect(firstCells(hfss_day)).toEqual([90, 100]);
    expect(hfss_day[0].attributes.approximations).toMatch(/lack ACHFX.* samples of HFX/);
    expect(hfss_day.map(({ attributes }) => attributes.sampling.startsWith('exact'))).toEqual([false, true]);
  });

  test('adding a file never loses a day of a variable', async () => {
    const weather = { T2, TSK: T2, HFX: () => 90, ACHFX: (hour) => 3600 * 90 * hour, ...RAIN };
    const names = ['tas', 'tasmax', 'ts', 'pr', 'hfss'];
    const other = fc.record({
      fields: fc.subarray(Object.keys(weather), { minLength: 1 }),
      step: fc.constantFrom(1, 2, 3, 12, 24),
      span: fc.constantFrom([0, 49], [0, 20], [7, 49], [30, 31]),
      holes: fc.subarray([3, 6, 18, 19, 24, 40]),
    });
    const base = file('wrfout', every(times, 6), weather);
    for (const { fields, step, span, holes } of fc.sample(other, { seed: 11, numRuns: 25 })) {
      const own = without(every(times.slice(...span), step), ...holes);
      if (own.length === 0) continue;
      const added = file('other', own, Object.fromEntries(fields.map((field) => [field, weather[field]])));
      const found = await periodsOf([base, added], names, ['day']);
      const label = JSON.stringify({ fields, step, span, holes });
      expect([mmPerHour(found.pr_day), firstCells(found.hfss_day)], label).toEqual([
        [1, 1],
        [90, 90],
      ]);
      // The saw-tooth's samples at 6 h give 289 and 298, and finer ones come nearer to 292 and 303.
      for (const value of firstCells([...found.tas_day, ...found.ts_day]))
        expect(Math.abs(value - 290.5), label).toBeLessThanOrEqual(1.5);
      expect(
        firstCells(found.tasmax_day).map((value) => value >= 298),
        label,
      ).toEqual([true, true]);
    }
  });

  test('advice names no field that some stream has', async () => {
    const { variables } = await examined([wrfout, file('wrfsfc', times, { T2 })], ['huss', 'ts']);
    expect(variables.map(({ status, fields }) => [status, fields])).toEqual([
      ['unavailable', ['Q2']],
      ['exact', ['TSK']],
    ]);
    await expect(periodsOf([wrfout, file('wrfsfc', times, { T2 })], ['ts'], ['1hr'])).rejects.toThrow(
      /wrfout, which holds its fields, has a frame every 6 h\.$/,
    );
  });

  test('the library gives a variable at its own frames', async () => {
    const run = await openRun([wrfout, file('wrfsfc', times, { T2 })], { backend: 'cpu' });
    expect(run.framesOf('ts')).toEqual([0, 6, 12, 18, 24, 30, 36, 42, 48]);
    const [between, on] = [await run.compute(['tas', 'ts', 'pr'], 7), await run.compute(['ts', 'pr'], 12)];
    expect(firstCells([between.tas, between.ts, between.pr, on.ts])).toEqual([287, NaN, NaN, 292]);
    expect([on.pr.start, mmPerHour([on.pr])]).toEqual(['2000-01-01T06:00:00', [1]]);
    await run.close();
  });
});

describe('an interval that changes', () => {
  const rising = { T2: (hour) => 250 + hour, ...RAIN };
  const hoursOf = (hours) => hours.map((hour) => times[hour]);
  const threeHourly = [0, 3, 6, 9, 12];
  const hourly = (from, to) => Array.from({ length: to - from + 1 }, (_, n) => from + n);

  test.each([
    ['a restart off the interval', [...threeHourly, 13, 15, 18, 21, 24], 260.5],
    ['a finer interval', [...threeHourly, ...hourly(13, 24)], 261],
    ['a coarser interval', [...hourly(0, 12), 15, 18, 21, 24], 261],
    ['a coarser one from a time off it', [...hourly(0, 13), 15, 18, 21, 24], (91 + 13 + 3 * 54) / 24 + 250],
  ])('%s leaves whole periods whole, and weighs each instant by its time', async (_, hours, mean) => {
    const found = await periodsOf(file('wrfout', hoursOf(hours), rising), ['tas', 'pr'], ['3hr', 'day']);
    expect(mmPerHour([...found.pr_3hr, ...found.pr_day])).toEqual(Array(9).fill(1));
    expect(found.tas_day[0].values[0]).toBeCloseTo(mean, 4);
  });

  test('a frequency that only a part of the run allows is written for that part', async () => {
    const { pr_1hr } = await periodsOf(
      file('wrfout', hoursOf([...threeHourly, ...hourly(13, 24)]), rising),
      ['pr'],
      ['1hr'],
    );
    expect([pr_1hr[0].start, mmPerHour(pr_1hr)]).toEqual(['2000-01-01T12:00:00', Array(12).fill(1)]);
  });

  test('two absent frames are gaps, and no new interval', async () => {
    const { tas_day } = await periodsOf(file('wrfout', without(times, 5, 7), rising), ['tas'], ['day']);
    expect(firstCells(tas_day)).toEqual([NaN, 285.5]);
  });
});

describe('one frame a day', () => {
  const daily = file('wrfout', every(times, 24), { T2, SWDOWN: () => 0, ...RAIN });

  test('gives exact totals, and no sampled mean', async () => {
    const { files, skippedFrequencies } = await summaryOf(daily, ['tas', 'rsds', 'pr']);
    expect(files.map(({ variable, frequency }) => `${variable}_${frequency}`)).toEqual([
      'pr_day',
      'rsds_native',
      'tas_native',
    ]);
    expect(skippedFrequencies).toContainEqual(
      expect.objectContaining({
        name: 'tas',
        frequency: 'day',
        reason: expect.stringContaining('more than a frame every 24 h'),
      }),
    );
  });
});

describe('what WRF and CDXWRF made themselves', () => {
  const rotation = { SINALPHA: () => 1, COSALPHA: () => 0, HGT: (_, cell) => (cell === 5 ? 2000 : 0) };
  function wrfpress(attributes) {
    const levels = [85000, 50000];
    const input = withLevels(file('wrfpress', times.slice(0, 25), rotation, attributes), 'P_PL', levels);
    withLevels(input, 'T_PL', levels, (level, n, cell) => (cell === 4 ? -999 : level / 1000 + 190 + n));
    withLevels(input, 'GHT_PL', levels, (level) => (level === 85000 ? 1500 : 5500));
    withLevels(input, 'Q_PL', levels, () => 0.01);
    withLevels(input, 'U_PL', levels, () => 3);
    return withLevels(input, 'V_PL', levels, () => 4);
  }

  test.each(['cpu', 'gpu'])(
    'wrfpress gives levels, rotated, and missing below the ground, on the %s',
    async (backend) => {
      const found = await periodsOf(wrfpress(), ['ta850', 'ua500', 'va500', 'hus500'], ['day'], { backend });
      expect([...found.ta850_day[0].values]).toEqual([286.5, 286.5, 286.5, 286.5, NaN, NaN]);
      expect(firstCells([...found.ua500_day, ...found.va500_day])).toEqual([-4, 3]);
      expect(found.hus500_day[0].values[0]).toBeCloseTo(0.01 / 1.01, 8);
      expect(found.ta850_day[0].attributes).toMatchObject({
        method: expect.stringContaining('wrfpress'),
        source_fields: 'GHT_PL HGT T_PL',
      });
      await expect(periodsOf(wrfpress(), ['ta700'], ['day'])).rejects.toThrow('ta700 cannot be computed');
    },
  );

  test('its first frame after a restart is missing', async () => {
    const { ta500_1hr } = await periodsOf(wrfpress({ START_DATE: times[0].text }), ['ta500'], ['1hr']);
    expect(firstCells(ta500_1hr).slice(0, 2)).toEqual([NaN, 241]);
  });

  test('wrfzlev gives heights above the ground, and not those above the sea', async () => {
    const input = withLevels(file('wrfzlev', times.slice(0, 2), rotation), 'Z_ZL', [-100, 200]);
    withLevels(input, 'T_ZL', [-100, 200], (level) => 280 + level / 100);
    expect(firstCells((await periodsOf(input, ['ta100m'], ['1hr'])).ta100m_1hr)).toEqual([279, 279]);
    await expect(periodsOf(input, ['ta200m'], ['1hr'])).rejects.toThrow('ta200m cannot be computed');
  });

  test('wrfcdx gives the statistics that CDXWRF has right, and not its snow', async () => {
    const cdx = file('wrfcdx', times, { CLTMEAN: (hour) => hour, SUND: () => 1800, PRSN: () => 1 });
    const found = await periodsOf(
      [cdx, file('wrfout', every(times, 6), { SWDOWN: () => 500 })],
      ['clt', 'sund'],
      ['1hr', 'day'],
      { settings: { sund: 'global' } },
    );
    expect(firstCells(found.clt_1hr).slice(0, 3)).toEqual([1, 2, 3]);
    expect([firstCells(found.clt_day), firstCells(found.sund_day)]).toEqual([
      [12.5, 36.5],
      [43_200, 43_200],
    ]);
    expect(found.clt_day[0].attributes.sampling).toBe("exact: every model step, from CDXWRF's CLTMEAN");
    await expect(periodsOf(cdx, ['sund'], ['day'])).rejects.toThrow('--set sund=global would work');
    await expect(periodsOf(cdx, ['prsn'], ['1hr'])).rejects.toThrow('SNOWNC');
  });

  test('PREC_ACC_NC gives rain where it covers the interval, and no other', async () => {
    const subset = (minutes) =>
      file('wrf2d', times, { PREC_ACC_NC: () => 2, PREC_ACC_C: () => 1 }, { PREC_ACC_DT: minutes, CU_PHYSICS: 1 });
    const found = await periodsOf(subset(60), ['pr', 'prc', 'prhmax'], ['day']);
    expect([found.pr_day, found.prc_day, found.prhmax_day].map(mmPerHour)).toEqual([
      [3, 3],
      [1, 1],
      [3, 3],
    ]);
    await expect(periodsOf(subset(15), ['pr'], ['day'])).rejects.toThrow(
      'covers 15 min, and the input has a frame every 1 h',
    );
  });
});

describe('other files', () => {
  test.each([
    ['wrfinput_d01', { TITLE: ' OUTPUT FROM REAL_EM V4.5.1 PREPROCESSOR' }, 'HGT'],
    ['geo_em.d01.nc', { TITLE: 'OUTPUT FROM GEOGRID V4.5' }, 'HGT_M'],
    ['met_em.d01.2000-01-01_00:00:00.nc', { TITLE: 'OUTPUT FROM METGRID V4.5' }, 'HGT_M'],
  ])('%s alone gives fixed fields, and says that it gives no others', async (name, attributes, terrain) => {
    const input = {
      ...file('', times.slice(0, 1), { [terrain]: () => 7, LANDMASK: (_, cell) => cell % 2, T2 }, attributes),
      name,
    };
    const found = await periodsOf(input, ['orog', 'sftlf']);
    expect([[...found.sftlf_fx[0].values], found.orog_fx[0].values[0]]).toEqual([[0, 100, 0, 100, 0, 100], 7]);
    await expect(periodsOf(input, ['tas'])).rejects.toThrow('gives only fixed fields');
  });

  test('a folder whose one file has no times says so', async () => {
    const folder = tempFolder();
    const path = save(folder, { ...file('', times.slice(0, 1), { T2 }), name: 't2.nc' });
    writeFileSync(path, Buffer.from(readFileSync(path, 'latin1').replace('Times', 'Other'), 'latin1'));
    await expect(periodsOf(folder, ['tas'])).rejects.toThrow(/t2.nc: it has neither Times/);
  });

  test('a patch of split output is refused by name, and a cropped file is not', async () => {
    const patch = (last) => ({
      'WEST-EAST_GRID_DIMENSION': 7,
      'WEST-EAST_PATCH_START_UNSTAG': 1,
      'WEST-EAST_PATCH_END_UNSTAG': last,
      GRID_ID: 2,
    });
    await expect(periodsOf(file('wrfout', times, { T2 }, patch(3)), ['tas'])).rejects.toThrow(
      /wrfout_d01.* one patch of split output \(io_form 102\)/,
    );
    expect(await periodsOf(file('wrfout', times, { T2 }, patch(6)), ['tas'])).toHaveProperty('tas_day');
  });

  test('a rerun from a later restart replaces the first attempt, and both are named', async () => {
    const attempt = (offset) =>
      file(
        'wrfout',
        times.slice(0, 16),
        { T2: (hour) => T2(hour) + (hour > 12 ? offset : 0) },
        { START_DATE: times[0].text },
      );
    const rerun = file('wrfout', times.slice(12, 25), { T2 }, { START_DATE: times[12].text });
    expect(firstCells((await periodsOf([attempt(20), rerun], ['tas'], ['day'])).tas_day)).toEqual([291.5]);
    const { warnings } = await summaryOf([attempt(20), rerun], ['tas']);
    expect(warnings).toEqual([expect.stringMatching(/01_00:00:00 and .*01_12:00:00 overlap .* and disagree/)]);
    expect((await summaryOf([attempt(0), rerun], ['tas'])).warnings).toEqual([]);
  });
});
