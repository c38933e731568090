/** Statistics against CDXWRF inside the model, against WRF's own extremes, and against CDO. */
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { writeRun } from '../../src/index.js';
import { formatTime, parseTime } from '../../src/time/calendar.js';
import { describeWith, RIDGE, RIDGE_FILES, shared, STEPS } from '../support/needs.js';
import { loadFrames, outputFile, readVariable } from '../support/netcdf.js';
import { tempFolder, tool } from '../support/programs.js';
import { largestGap, periodsOf, timesFrom, writeSeries } from '../support/series.js';

const inside = (values, margin = 1) =>
  [...values].filter((_, n) =>
    [n % 26, 25 - (n % 26), Math.floor(n / 26) % 22, 21 - (Math.floor(n / 26) % 22)].every(
      (distance) => distance >= margin,
    ),
  );
const answer = async (file, name) => (await readVariable(shared('data/answers', `${file}.nc`), name)).values;
const joined = (fields) => fields.flatMap(({ values }) => [...values]);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** With FIGURES set, the measured values are printed for the docs. */
function expectWithin(label, measured, limit) {
  if (process.env.FIGURES) console.log(`FIGURE ${label}: ${measured.toPrecision(3)}`);
  expect(measured, label).toBeLessThanOrEqual(limit);
}

function percentile95(got, expected) {
  const errors = got.map((value, n) => Math.abs(value - expected[n])).sort((a, b) => a - b);
  return errors[Math.floor(0.95 * errors.length)];
}

describeWith(['shared'], 'every model step of an hour, against CDXWRF', () => {
  const settings = { cape: 'afwa', tds: 'mixing-ratio' };
  let instants, intervals;
  beforeAll(async () => {
    // CDXWRF's statistics cover frames 2 to 31. Ours start with the period, so those frames are dated one step earlier.
    const frames = await loadFrames(
      STEPS,
      Array.from({ length: 30 }, (_, n) => n + 1),
    );
    frames.times = frames.times.map((time) => formatTime(parseTime(time, 'standard') - 120, 'standard'));
    const names = [
      ...['tds', 'tws'].flatMap((name) => ['min', 'max', 'mean'].map((how) => name + how)),
      'capemean',
      'capemax',
      'cinmax',
      'hursmax',
      'sfcWindmin',
    ];
    instants = await periodsOf(frames, names, ['1hr'], { settings, backend: 'simd' });
    const others = ['clt', 'tfog', 'evspsblpotgen', 'wbacf', 'pr'];
    intervals = await periodsOf(STEPS, others, ['1hr'], { backend: 'simd' });
  });
  const pair = async (found, name, theirs, margin) => [
    inside(found[`${name}_1hr`][0].values, margin),
    inside(await answer('cdxwrf_steps_a', theirs), margin),
  ];

  test.each(['tdsmin', 'tdsmax', 'tdsmean', 'twsmin', 'twsmax', 'twsmean'])('%s agrees to round-off', async (name) => {
    // CDXWRF does not cap the humidity, so its dew point can exceed the temperature.
    const humidity = inside(instants.hursmax_1hr[0].values);
    const [got, theirs] = (await pair(instants, name, name.toUpperCase())).map((values) =>
      values.filter((_, n) => humidity[n] < 100),
    );
    expect(got.length).toBeGreaterThan(400);
    // CDXWRF sums 30 values near 300 in float32.
    expectWithin(
      name,
      largestGap(
        got,
        theirs.map((value) => value + (name.startsWith('tws') ? 273.15 : 0)),
      ),
      5e-4,
    );
  });

  test.each(['capemean', 'capemax'])('%s', async (name) => {
    const [got, theirs] = await pair(instants, name, name.toUpperCase());
    // 14 J/kg, to two digits.
    expectWithin(`${name} 95 %`, percentile95(got, theirs), 14.5);
    expectWithin(name, largestGap(got, theirs), 33);
  });

  test('cinmax is the negative of CINMIN', async () => {
    const [got, theirs] = await pair(instants, 'cinmax', 'CINMIN');
    const defined = got.flatMap((value, n) => (Number.isNaN(value + theirs[n]) ? [] : n));
    expect(defined.length).toBeGreaterThan(200);
    expectWithin(
      'cinmax 95 %',
      percentile95(
        defined.map((n) => got[n]),
        defined.map((n) => -theirs[n]),
      ),
      4,
    );
  });

  test('cloud, fog time, rain and potential evaporation', async () => {
    const [cloud, theirCloud] = await pair(intervals, 'clt', 'CLTMEAN');
    const scale = Math.max(...theirCloud) <= 1 ? 100 : 1;
    expectWithin(
      'clt 95 %',
      percentile95(
        cloud,
        theirCloud.map((value) => scale * value),
      ),
      8,
    );
    expectWithin('tfog', largestGap(...(await pair(intervals, 'tfog', 'TFOG'))), 120);
    expectWithin('pr', largestGap(...(await pair(intervals, 'pr', 'PR'))), 1e-7);
    const [got, theirs] = await pair(intervals, 'evspsblpotgen', 'EVSPSBLPOTGEN');
    // In a calm CDXWRF's coefficient has no bound.
    const leastWind = inside(instants.sfcWindmin_1hr[0].values);
    const overLand = got.map((value, n) => (Number.isNaN(value) || leastWind[n] < 0.1 ? theirs[n] : value));
    expect(got.filter(Number.isFinite).length).toBeGreaterThan(200);
    // The instants agree to 1 %. Our intervals take both their ends and CDXWRF's the later one: half a step in 30.
    expectWithin(
      'evspsblpotgen, share of the largest',
      largestGap(overLand, theirs) / Math.max(...theirs),
      0.01 + 0.5 / 30,
    );
  });

  test('horizontal convergence of vapour', async () => {
    const [got, theirs] = await pair(intervals, 'wbacf', 'WBACF', 3);
    const covariance = (a, b) => mean(a.map((value, n) => value * b[n])) - mean(a) * mean(b);
    expectWithin(
      'wbacf 1 - correlation',
      1 - covariance(got, theirs) / Math.sqrt(covariance(got, got) * covariance(theirs, theirs)),
      0.0045,
    );
    expectWithin('wbacf |slope - 1|', Math.abs(covariance(got, theirs) / covariance(theirs, theirs) - 1), 0.025);
  });
});

describeWith(['shared', 'cdo'], 'the ridge run', () => {
  const output = tempFolder();
  // Rain agrees to 1e-7 at one digit. The float64 difference of WRF's own totals is 1.2e-7 from CDXWRF in the wettest cell.
  const FLUXES = { pr: 1.5e-7, prc: 1.5e-7, rsds: 0.01, rlus: 0.01, hfls: 0.01, hfss: 0.01 };
  const read = async (start) => (await readVariable(outputFile(output, start), start.split('_')[0])).values;
  beforeAll(async () => {
    const variables = [
      ...Object.keys(FLUXES),
      'tas',
      'tasmax',
      'tasmin',
      'sfcWindmax',
      'clt',
      'cin',
      'cinmax',
      'ta850',
      'cape',
      'capemax',
      'prhmax',
    ];
    await writeRun(RIDGE, { output, variables, frequencies: ['1hr', 'day'], backend: 'simd' });
  });

  test.each(Object.entries(FLUXES))('hourly %s from the accumulators is that of CDXWRF', async (name, limit) => {
    const theirs = (await answer('cdxwrf_ridge', name.toUpperCase())).slice(572);
    expectWithin(name, largestGap(inside(await read(`${name}_1hr`)), inside(theirs)), limit);
  });

  test.each([
    ['tasmax', 'T2MAX'],
    ['tasmin', 'T2MIN'],
    ['sfcWindmax', 'SPDUV10MAX'],
  ])('%s equals wrfxtrm, and hourly samples stay inside it', async (name, field) => {
    const exact = (await readVariable(join(RIDGE, 'wrfxtrm_d01_2018-11-30_00:00:00'), field)).values.slice(572);
    expect(await read(`${name}_day`)).toEqual(exact);
    expect((await readVariable(outputFile(output, `${name}_day`), name)).attributes.sampling).toMatch(
      /^exact.*wrfxtrm/,
    );
    const sampled = joined((await periodsOf(RIDGE_FILES, [name], ['day']))[`${name}_day`]);
    const missed = inside(sampled.map((value, n) => (name === 'tasmin' ? value - exact[n] : exact[n] - value)));
    expectWithin(`${name} missed by hourly samples, mean`, mean(missed), 1);
    expectWithin(`${name} missed by hourly samples, most`, Math.max(...missed), 4);
    expect(mean(missed)).toBeGreaterThan(0);
  });

  test.each([
    ['daymean', 'tas', 'tas'],
    ['daymean', 'pr', 'pr'],
    ['daymean', 'clt', 'clt'],
    ['daymean', 'ta850', 'ta850'],
    ['daymean', 'cin', 'cin'],
    ['daymax', 'cape', 'capemax'],
    ['daymax', 'cin', 'cinmax'],
    ['daymax', 'pr', 'prhmax'],
  ])('cdo %s of hourly %s is daily %s', async (operator, hourly, daily) => {
    const path = join(tempFolder(), 'cdo.nc');
    tool('cdo', '-s', operator, outputFile(output, `${hourly}_1hr`), path);
    const [got, expected] = [await read(`${daily}_day`), (await readVariable(path, hourly)).values.slice(0, 2 * 572)];
    // CDO starts from values that were rounded to float32.
    expect(largestGap(got, expected)).toBeLessThanOrEqual(2 ** -23 * Math.max(...got.filter(Number.isFinite)));
  });

  test('totals are conserved across buckets, the restart and the files', async () => {
    const last = await loadFrames(RIDGE_FILES[1], [24]);
    const total = (name, bucket, n) => last.variables[name].values[n] + bucket * last.variables[`I_${name}`].values[n];
    const { BUCKET_MM, BUCKET_J } = last.attributes;
    expect(Math.max(...last.variables.I_RAINNC.values, ...last.variables.I_RAINC.values)).toBeGreaterThan(0);
    for (const [name, expected] of [
      ['pr', (n) => total('RAINC', BUCKET_MM, n) + total('RAINNC', BUCKET_MM, n) + last.variables.RAINSH.values[n]],
      ['rsds', (n) => total('ACSWDNB', BUCKET_J, n)],
    ]) {
      for (const [frequency, seconds] of [
        ['1hr', 3600],
        ['day', 86_400],
      ]) {
        const sums = new Float64Array(572);
        (await read(`${name}_${frequency}`)).forEach((rate, n) => (sums[n % 572] += rate * seconds));
        expect(
          largestGap(
            sums,
            sums.map((_, n) => expected(n)),
          ) / Math.max(...sums),
        ).toBeLessThan(2e-7);
      }
    }
  });

  test('sunshine from SWDOWN is that of CDXWRF at every step', async () => {
    const frames = await loadFrames(
      STEPS,
      Array.from({ length: 31 }, (_, n) => n),
    );
    const [{ values, attributes }] = (await periodsOf(frames, ['sund'], ['1hr'], { settings: { sund: 'global' } }))
      .sund_1hr;
    expect(inside(values)).toEqual(inside(await answer('cdxwrf_steps_a', 'SUND')));
    expect(attributes.approximations).toContain('SWDOWN');
  });

  test("the cost of hourly samples, against CDXWRF's every step", async () => {
    const found = await periodsOf(RIDGE, ['capemax', 'tdsmax', 'clt'], ['day'], {
      settings: { cape: 'afwa' },
      backend: 'simd',
    });
    for (const [name, theirs, reduce, limit] of [
      ['capemax', 'CAPEMAX', (hours) => Math.max(...hours), 100],
      ['tdsmax', 'TDSMAX', (hours) => Math.max(...hours), 0.5],
      ['clt', 'CLTMEAN', (hours) => mean(hours), 3],
    ]) {
      const hourly = await answer('cdxwrf_ridge', theirs);
      const scale = name === 'clt' && Math.max(...hourly.slice(-572)) <= 1 ? 100 : 1;
      const exact = Array.from(
        { length: 572 },
        (_, n) => scale * reduce(Array.from({ length: 24 }, (__, hour) => hourly[(25 + hour) * 572 + n])),
      );
      const errors = inside(exact.map((value, n) => Math.abs(value - found[`${name}_day`][1].values[n])));
      expectWithin(
        `daily ${name} from hourly samples, mean error (largest ${Math.max(...errors).toPrecision(3)})`,
        mean(errors),
        limit,
      );
    }
  });
});

describeWith(['cdo'], 'months', () => {
  test.each(['standard', '360_day'])('are cdo monmean of the days in the %s calendar', async (calendar) => {
    const folder = tempFolder();
    const fields = {
      T2: (hour, cell) => 280 + 9 * Math.sin(hour * hour + cell),
      RAINNC: (hour) => hour + Math.sin(hour),
    };
    const input = writeSeries(join(folder, 'wrfout'), timesFrom('2003-12-01', 8 * 91 + 1, 3, calendar), fields);
    const output = join(folder, 'out');
    await writeRun(input, {
      output,
      variables: ['tas', 'tasmax', 'pr'],
      frequencies: ['day', 'mon'],
      calendar,
      backend: 'cpu',
    });
    for (const name of ['tas', 'tasmax', 'pr']) {
      tool('cdo', '-s', '-O', 'monmean', outputFile(output, `${name}_day`), join(folder, 'cdo.nc'));
      const [got, expected] = [
        await readVariable(outputFile(output, `${name}_mon`), name),
        await readVariable(join(folder, 'cdo.nc'), name),
      ];
      expect(got.shape[0]).toBe(3);
      expect(largestGap(got.values, expected.values.slice(0, 18))).toBeLessThanOrEqual(
        2 ** -23 * Math.max(...got.values),
      );
    }
  });
});
