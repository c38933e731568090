/** The kernels against CDXWRF, WRF's own diagnostics, NCL and wrf-python. `--reporter=verbose` shows the differences. */
import { afterAll, beforeAll, expect, test } from 'vitest';
import { namelistSettings, openRun } from '../../src/index.js';
import { readUserFile } from '../../src/node/files.js';
import { answersIn, comparison } from '../support/answers.js';
import { sum, withRun } from '../support/columns.js';
import { describeWith, RIDGE_FILES, shared, STEPS } from '../support/needs.js';
import { loadFrames } from '../support/netcdf.js';

const [A, B, C] = ['a', 'b', 'c'].map((run) => answersIn(`answers/cdxwrf_steps_${run}.nc`, 0));
const range = (first, count, step = 1) => Array.from({ length: count }, (_, n) => first + n * step);

/** For each name, its values at each of the frames. */
async function series(run, names, frames, settings) {
  const all = [];
  for (const frame of frames) all.push(await run.compute(names, frame, { settings }));
  return Object.fromEntries(names.map((name) => [name, all.map((fields) => [...fields[name].values])]));
}

/** A statistic over the frames at which a cell has a value. */
const over = (frames, statistic) =>
  frames[0].map((_, n) => {
    const values = frames.map((frame) => frame[n]).filter((value) => !Number.isNaN(value));
    return values.length > 0 ? statistic(values) : NaN;
  });
const [mean, least, most] = [(all) => sum(all) / all.length, (all) => Math.min(...all), (all) => Math.max(...all)];

describeWith(['shared'], 'an hour of model steps', () => {
  /** CDXWRF's statistics cover every step but the first. The means of these intervals cover the same steps. */
  const [STEPS_USED, PAIRS] = [range(1, 30), range(2, 15, 2)];
  const wrf = answersIn('steps/wrfout_d01_2018-11-30_20:00:00', 30);
  let run, settingsB;
  const last = async (names, settings) =>
    Object.fromEntries(
      Object.entries(await series(run, names, [30], settings)).map(([name, [values]]) => [name, values]),
    );
  beforeAll(async () => {
    run = await openRun(STEPS, { backend: 'simd' });
    expect(run.backend).toBe('simd');
    settingsB = namelistSettings(readUserFile(shared('data/steps/namelist.input.b'))).settings;
  });
  afterAll(() => run.close());

  test('model levels and soil', async ({ annotate }) => {
    const agree = comparison(run.grid, annotate);
    const ours = await last(['ta', 'zg', 'mrso', 'slw', 'cd', 'cdgen']);
    const land = await wrf('LANDMASK');
    await agree('ta', ours.ta, await A('TA'), { most: 2e-4 });
    await agree('zg', ours.zg, await A('ZG'), { most: 0.005 });
    await agree('mrso', ours.mrso, await A('MRSO', 1000), { most: 5e-4, where: (n) => land[n] });
    await agree('slw', ours.slw, await A('SLW', 1000), { most: 5e-4, where: (n) => land[n] });
    await agree('cd', ours.cd, await A('CDCDX'), { most: 0 });
    await agree('cdgen, relative', ours.cdgen, await A('CDGEN'), { most: 2e-6, relative: true });
  });

  test('sea-level pressure, the zero isotherm, and the boundary layer of namelist b', async ({ annotate }) => {
    const agree = comparison(run.grid, annotate);
    const [ours, b] = [await last(['psl', 'zeroisotherm']), await last(['psl', 'zmlagen'], settingsB)];
    await agree('psl, ecmwf', ours.psl, await A('PSL'), { most: 4 });
    await agree('psl, shuell', b.psl, await B('PSL'), { most: 4 });
    await agree('psl, shuell, AFWA_MSLP', b.psl, await wrf('AFWA_MSLP'), { most: 4 });
    await agree('zeroisotherm', ours.zeroisotherm, await A('ZEROISOTHERM'), { most: 17.5 });
    await agree('zmlagen, theta', b.zmlagen, await B('ZMLAGEN'), { most: 2e-3 });
  });

  test('water paths, once the hybrid coordinate is taken away', async ({ annotate }) => {
    const input = await loadFrames(STEPS, [30]);
    input.variables.C1H.values.fill(1);
    input.variables.C2H.values.fill(0);
    const names = ['prw', 'clwvi', 'clivi', 'clgvi', 'clhvi'];
    const ours = await withRun(input, 'simd', (flat) => flat.compute(names, 0, { settings: { clivi: 'all-frozen' } }));
    for (const name of names)
      await comparison(run.grid, annotate)(name, ours[name].values, await A(name.toUpperCase()), { most: 5e-5 });
  });

  test("WRF's own pressure levels", async ({ annotate }) => {
    const theirs = answersIn('answers/wrfpress_steps.nc', 0);
    const levels = (await theirs('P_PL')).map((p) => p / 100);
    const species = ['qc', 'qr', 'qs', 'qi', 'qg', 'qh'].map((name) => [name, name.toUpperCase(), 2e-9]);
    const rows = [
      ['ta', 'T', 2e-4],
      ['ua', 'UER', 5e-5],
      ['va', 'VER', 5e-5],
      ['ws', 'WS', 5e-5],
      ['hus', 'HUS', 2e-8],
      ...species,
    ];
    const ours = await last(rows.flatMap(([name]) => levels.map((level) => name + level)));
    const stacked = (name) => levels.flatMap((level) => ours[name + level]);
    const agree = comparison(run.grid, annotate);
    for (const [name, own, bound] of rows) await agree(name, stacked(name), await theirs(`${own}_PL`), { most: bound });
    const temperature = await theirs('T_PL');
    await agree(
      'mixing ratio',
      stacked('hus').map((q) => q / (1 - q)),
      await theirs('Q_PL'),
      // WRF carries this one on below the ground.
      { most: 2e-8, where: (n) => !Number.isNaN(temperature[n]) },
    );
  });

  test('convective indices, with the defaults that a &cordex section selects', async ({ annotate }) => {
    const agree = comparison(run.grid, annotate);
    const { cape, cin, li, lfcp, lfcz } = await series(run, ['cape', 'cin', 'li', 'lfcp', 'lfcz'], STEPS_USED, {
      ...settingsB,
      li: 'virtual',
    });
    await agree('cape, mean', over(cape, mean), await A('CAPEMEAN'), { p95: 14.5, most: 33 });
    await agree('cape, maximum', over(cape, most), await A('CAPEMAX'), { p95: 14.5, most: 33 });
    await agree('cin, maximum', over(cin, most), await A('CINMIN', -1), { p95: 4 });
    await agree('li, mean', over(li, mean), await A('LIMEAN', 2 ** (2 / 7)), { p95: 0.05 });
    // The level of free convection is a model level, and now and then the next one.
    await agree('lfcp, maximum', over(lfcp, most), await A('LFCPMAX'), { p95: 100 });
    await agree('lfcz, maximum', over(lfcz, most), await A('LFCZMAX'), { p95: 1 });
  });

  test('dew point and wet bulb, where the air stays below saturation', async ({ annotate }) => {
    const { tds, tws, hurs } = await series(run, ['tds', 'tws', 'hurs'], STEPS_USED, { tds: 'mixing-ratio' });
    const wettest = over(hurs, most);
    for (const [suffix, statistic] of [
      ['MIN', least],
      ['MEAN', mean],
      ['MAX', most],
    ]) {
      const [agree, bounds] = [comparison(run.grid, annotate), { most: 3e-4, where: (n) => wettest[n] < 99 }];
      await agree(`tds ${suffix}`, over(tds, statistic), await A(`TDS${suffix}`), bounds);
      await agree(`tws ${suffix}`, over(tws, statistic), await A(`TWS${suffix}`, 1, 273.15), bounds);
    }
  });

  test('fog by three methods, to one step', async ({ annotate }) => {
    for (const [label, answer, settings] of [
      ['framl', A, {}],
      ['kunkel', B, settingsB],
      ['surface', C, { fog_humidity: 'surface' }],
    ]) {
      const { fog } = await series(run, ['fog'], STEPS_USED, settings);
      const steps = await answer('TFOG', 1 / 120);
      expect(Math.max(...steps)).toBeCloseTo(30);
      await comparison(run.grid, annotate)(`steps in fog, ${label}`, over(fog, sum), steps, { most: 1.0001 });
    }
  });

  test('potential evaporation and upward radiation, as means of the steps', async ({ annotate }) => {
    const agree = comparison(run.grid, annotate);
    const land = await wrf('LANDMASK');
    const slowest = over((await series(run, ['sfcWind'], STEPS_USED)).sfcWind, least);
    for (const [label, answer, settings] of [
      ['milly', A, { potevap: 'milly' }],
      ['bulk', B, settingsB],
    ]) {
      for (const [name, frames] of Object.entries(
        await series(run, ['evspsblpot', 'evspsblpotgen'], PAIRS, settings),
      )) {
        const theirs = await answer(name.toUpperCase());
        const share = (values) => values.map((value) => value / most(theirs));
        // CDXWRF divides by the wind however weak it is.
        const bounds = { p95: 0.01, most: 0.05, where: (n) => land[n] && slowest[n] > 0.1 };
        await agree(`${name}, ${label}, share of the largest`, share(over(frames, mean)), share(theirs), bounds);
      }
    }
    const { rsusgen } = await series(run, ['rsusgen'], PAIRS);
    await agree('rsusgen', over(rsusgen, mean), await A('RSUSGEN', -1), { most: 1e-3 });

    const input = await loadFrames(STEPS, range(0, 31));
    input.variables.GLW.values.fill(0);
    const { rlusgen } = await withRun(input, 'simd', (dark) => series(dark, ['rlusgen'], PAIRS));
    await agree('rlusgen, without reflection', over(rlusgen, mean), await A('RLUSGEN'), { most: 1e-3 });
  });

  test('cloud, which CDXWRF takes five steps after radiation has refreshed it', async ({ annotate }) => {
    const agree = comparison(run.grid, annotate);
    const { clt } = await series(run, ['clt'], PAIRS);
    await agree('clt', over(clt, mean), await A('CLTMEAN'), { p95: 8.5 });
    // Each frame twice, so that an interval's mean is the instant.
    const input = await loadFrames(
      STEPS,
      [0, 6, 12, 18, 24, 30].flatMap((frame) => [frame, frame]),
    );
    input.times = range(0, 12).map((n) => `2018-11-30_20:${String(n).padStart(2, '0')}:00`);
    const held = await withRun(input, 'simd', (own) => series(own, ['clt', 'clh'], range(1, 6, 2)));
    const weighted = (values) => sum([5, 6, 6, 6, 6, 1].map((steps, n) => steps * values[n])) / 30;
    for (const [name, frames] of Object.entries(held))
      await agree(`${name}, with that delay`, over(frames, weighted), await A(`${name.toUpperCase()}MEAN`), {
        most: 1e-4,
      });
  });
});

describeWith(['shared'], 'the ridge run', () => {
  test('the CORE instants at every hour, against CDXWRF and WRF', async ({ annotate }) => {
    const names = ['hurs', 'huss', 'uas', 'vas', 'sfcWind', 'ps', 'ts', 'tas', 'psl'];
    const [grid, ours] = await withRun(RIDGE_FILES, 'simd', async (run) => [
      run.grid,
      await series(run, names, range(0, 49)),
    ]);
    const [agree, theirs] = [comparison(grid, annotate), answersIn('answers/cdxwrf_ridge.nc')];
    // CDXWRF has not run at the cold start.
    const where = (n) => n >= grid.columns * grid.rows;
    const capped = (await theirs('HURS', 100)).map((percent) => Math.min(percent, 100));
    await agree('hurs', ours.hurs.flat(), capped, { most: 1e-3, where });
    const rows = [
      ['huss', 'HUSS', 1e-8],
      ['uas', 'UAS', 1e-5],
      ['vas', 'VAS', 1e-5],
      ['sfcWind', 'WSS', 1e-5],
      ['ps', 'CDXPS', 0],
      ['ts', 'CDXTS', 0],
    ];
    for (const [name, own, bound] of rows)
      await agree(name, ours[name].flat(), await theirs(own), { most: bound, where });
    // The largest differences are on the ridge, where 12 Pa is 0.08 K in the temperature of the ground.
    await agree('psl', ours.psl.flat(), await theirs('PSL'), { p95: 4, most: 12, where });
    await agree('tas', ours.tas.slice(0, 25).flat(), await answersIn('ridge/wrfout_d01_2018-11-30_00:00:00')('T2'), {
      most: 0,
    });
  });

  test('the first day, against NCL', async ({ annotate }) => {
    const [grid, ours] = await withRun(RIDGE_FILES[0], 'simd', async (run) => [
      run.grid,
      await series(run, ['cape', 'prw', 'psl', 'orog'], range(0, 25)),
    ]);
    const [agree, ncl] = [comparison(grid, annotate), answersIn('answers/ncl_ridge.nc')];
    const [cape, terrain] = [await ncl('cape'), ours.orog.flat()];
    await agree('cape above 500 J/kg, relative', ours.cape.flat(), cape, {
      p95: 0.0325,
      relative: true,
      where: (n) => cape[n] > 500,
    });
    await agree('prw, relative', ours.prw.flat(), await ncl('pw'), { most: 0.0145, relative: true });
    // NCL has another method, and starts from the lowest level instead of PSFC.
    await agree('psl below 200 m', ours.psl.flat(), await ncl('slp', 100), { p95: 50, where: (n) => terrain[n] < 200 });
  });
});

describeWith(['shared'], 'a hurricane in WRF 3.8', () => {
  test('against wrf-python', async ({ annotate }) => {
    const names = ['press', 'ta', 'zg', 'ua', 'va', 'wa', 'hus', 'huss', 'hur', 'hurs', 'tds'];
    const file = shared('data/public/wrf-python/ci_test_file.nc');
    const [grid, ours] = await withRun(file, 'simd', async (run) => [run.grid, await run.compute(names, 0)]);
    const [agree, theirs] = [comparison(grid, annotate), answersIn('public/wrf-python/ci_result_file.nc')];
    const rows = [
      ['press', 'p', 0.02],
      ['ta', 'tk', 2e-4],
      ['zg', 'z', 0.002],
      ['ua', 'ua', 1e-5],
      ['va', 'va', 1e-5],
      ['wa', 'wa', 1e-5],
    ];
    for (const [name, own, bound] of rows) await agree(name, ours[name].values, await theirs(own), { most: bound });
    // wrf-python divides the mixing ratio by the specific humidity of saturation, and its saturation is 0.3 % higher.
    const theirWay = (percent, q) => Math.min(percent + (100 * q) / (1 - q), 100);
    await agree(
      'hur',
      ours.hur.values.map((own, n) => theirWay(own, ours.hus.values[n])),
      await theirs('rh'),
      { most: 0.3 },
    );
    await agree(
      'hurs',
      ours.hurs.values.map((own, n) => theirWay(own, ours.huss.values[n])),
      await theirs('rh2'),
      { most: 0.3 },
    );
    await agree('tds', ours.tds.values, await theirs('td2', 1, 273.15), { p95: 0.2 });
  });
});
