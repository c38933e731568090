/** The state near the surface, on model levels and on pressure levels, against known profiles and published values. */
import { describe, expect, test } from 'vitest';
import {
  BACKENDS,
  build,
  columnsOf,
  diagnose,
  expectNear,
  G,
  ratioAt,
  RD,
  standardAtmosphere,
  withRun,
} from '../support/columns.js';

/** The grid's x axis points 30 degrees north of east, so a wind along it has these components. */
const ANGLE = Math.PI / 6;
const [EAST, NORTH] = [Math.sqrt(3) / 2, 0.5];
const SPECIES = { qc: 'QCLOUD', qr: 'QRAIN', qs: 'QSNOW', qi: 'QICE', qg: 'QGRAUP', qh: 'QHAIL' };

describe.each(BACKENDS)('on the %s', (backend) => {
  test('near-surface air has the published dew point and wet bulb', async () => {
    const air = (T2, humidity) => ({ T2, TSK: 299, Q2: ratioAt(humidity, T2, 101_325) });
    const names = ['tas', 'ts', 'ps', 'huss', 'hurs', 'tds', 'tws'];
    const [half, over, dry, table, cold] = await diagnose(
      backend,
      [air(293.15, 0.5), air(293.15, 1.2), air(293.15, 0), { T2: 293.15, Q2: 0.01468 / 2 }, air(223.15, 0.05)],
      names,
    );
    expectNear(half, { tas: 293.15, ts: 299, ps: 101_325, hurs: 50 }, 1e-3);
    // Stull's (2011) own example, and the psychrometric tables, where 50 % is half of the 2,338 Pa of saturation.
    expectNear(half, { tws: 273.15 + 13.7 }, 0.05);
    const [tabled] = await diagnose(backend, [{ T2: 293.15, Q2: (0.622 * 1169) / (101_325 - 1169) }], ['tds']);
    expectNear(tabled, { tds: 273.15 + 9.3 }, 0.05);
    expectNear(
      (await diagnose(backend, [air(293.15, 0.5)], ['tds'], { tds: 'mixing-ratio' }))[0],
      { tds: 273.15 + 9.3 },
      0.05,
    );
    // Saturation at 20 C and 1013 hPa is 14.68 g/kg.
    expectNear(table, { hurs: 50 }, 0.1);
    expectNear(table, { huss: 0.00734 / 1.00734 }, 1e-8);
    expectNear(over, { hurs: 100, tds: 293.15, tws: 293.15 }, 1e-3);
    expectNear(dry, { hurs: 0, huss: 0, tds: NaN }, 0);
    expectNear(cold, { tws: 223.15 }, 1e-3);
  });

  test('the 10 m wind turns to east and north', async () => {
    const turned = [
      [10, 0],
      [0, 10],
    ].map((wind) => ({ wind: () => wind, angle: ANGLE }));
    const [along, across] = await diagnose(backend, turned, ['uas', 'vas', 'sfcWind']);
    expectNear(along, { uas: 10 * EAST, vas: 10 * NORTH, sfcWind: 10 }, 1e-5);
    expectNear(across, { uas: -10 * NORTH, vas: 10 * EAST, sfcWind: 10 }, 1e-5);
  });

  test('model levels give back the profiles that they were built from', async () => {
    const column = {
      ...standardAtmosphere(1500),
      vapour: (_, p, t) => ratioAt(1.1, t, p),
      wind: (z) => [z / 500, 0],
      upward: (z) => z / 1e4,
      angle: ANGLE,
    };
    const [result] = await diagnose(backend, [column], ['press', 'ta', 'zg', 'ua', 'va', 'ws', 'wa', 'hus', 'hur']);
    const each = (value) => result.layers.map(value);
    expectNear(result, { press: each(({ p }) => p), zg: each(({ z }) => z + 1500), hur: each(() => 110) }, 0.02);
    expectNear(result, { ta: each(({ t }) => t), ws: each(({ z }) => z / 500), wa: each(({ z }) => z / 1e4) }, 2e-4);
    expectNear(result, { ua: each(({ z }) => (EAST * z) / 500), va: each(({ z }) => (NORTH * z) / 500) }, 2e-5);
    expectNear(result, { hus: each(({ r }) => r / (1 + r)) }, 1e-8);
  });

  test('wind is destaggered once: a cell has the mean of its two faces', async () => {
    const input = build([{}, {}], { levels: 2 });
    input.variables.U.values = [0, 2, 8, 32, 128, 0, 0, 0, 0, 0];
    input.variables.V.values = [1, 2, 3, 4, 3, 6, 9, 12, 0, 0, 0, 0, 0, 0, 0, 0];
    const { ua, va } = await withRun(input, backend, (run) => run.compute(['ua', 'va'], 0));
    expect([...ua.values.slice(0, 4)]).toEqual([1, 5, 20, 80]);
    expect([...va.values.slice(0, 4)]).toEqual([2, 4, 6, 8]);
  });

  test.each([0, 1])('THM stands in for T, with USE_THETA_M = %i', async (moist) => {
    const input = build([{ vapour: () => 0.02 }], { attributes: { USE_THETA_M: moist } });
    const { T, ...others } = input.variables;
    const THM = { ...T, values: T.values.map((theta) => (theta + 300) * (1 + (moist * 0.02 * 461.6) / 287) - 300) };
    const [result] = await withRun({ ...input, variables: { ...others, THM } }, backend, (run) =>
      columnsOf(run, ['ta']),
    );
    expectNear(result, { ta: input.layers[0].map(({ t }) => t) }, 2e-4);
  });

  test('what is linear in pressure is exact at a pressure level', async () => {
    const column = {
      temperature: (_, p) => 200 + p / 1000,
      vapour: (_, p) => 1e-7 * p,
      wind: () => [20, 0],
      upward: () => 0.3,
      angle: ANGLE,
      ...Object.fromEntries(Object.values(SPECIES).map((field, n) => [field, (_, p) => (n + 1) * 1e-9 * p])),
    };
    const names = ['ta', 'hus', 'ua', 'va', 'ws', 'wa', ...Object.keys(SPECIES)].map((name) => `${name}612.5`);
    const [result] = await diagnose(backend, [column], names);
    expectNear(result, { 'ta612.5': 261.25, 'ua612.5': 20 * EAST, 'va612.5': 10, 'ws612.5': 20, 'wa612.5': 0.3 }, 2e-4);
    expectNear(result, { 'hus612.5': 0.006125 / 1.006125 }, 1e-8);
    Object.keys(SPECIES).forEach((name, n) => expectNear(result, { [`${name}612.5`]: (n + 1) * 6.125e-5 }, 1e-9));
  });

  test('zg is exact in isothermal air on few levels, and so is a uniform hur', async () => {
    const columns = [
      { temperature: () => 250, terrain: 300, surfacePressure: 100_500 },
      { vapour: (_, p, t) => ratioAt(0.4, t, p) },
    ];
    const [isothermal, moist] = await diagnose(
      backend,
      columns,
      ['zg1000', 'zg200', 'hur1000', 'hur700'],
      {},
      { levels: 10 },
    );
    const at = (p) => 300 + ((RD * 250) / G) * Math.log(100_500 / p);
    expectNear(isothermal, { zg1000: at(100_000), zg200: at(20_000) }, 0.02);
    expectNear(moist, { hur1000: 40, hur700: 40 }, 1e-3);
  });

  test('the standard atmosphere has its tabulated levels, also below the ground', async () => {
    const columns = [0, 1500].map((terrain) => standardAtmosphere(terrain));
    const names = ['zg1000', 'ta1000', 'zg500', 'ta500'];
    for (const result of await diagnose(backend, columns, names, { underground: 'extrapolate' })) {
      // ICAO's Rd / g is 0.053 % larger than WRF's.
      expectNear(result, { zg1000: 110.9 / 1.00053, zg500: 5574.4 / 1.00053 }, 0.5);
      expectNear(result, { ta1000: 287.43, ta500: 251.92 }, 0.03);
    }
  });

  test('below the ground is missing, or keeps the surface values; under a plateau sea level stays at 298 K', async () => {
    const high = { ...standardAtmosphere(3000, 310), Q2: 0.004, U10: 7 };
    const names = ['ta1013.25', 'zg850', 'ua850', 'hus850', 'hur850', 'wa850', 'qc850'];
    // The second column has these levels, so they are not refused.
    const [masked] = await diagnose(backend, [high, {}], names);
    expectNear(masked, Object.fromEntries(names.map((name) => [name, NaN])), 0);
    const [filled] = await diagnose(backend, [high], names, { underground: 'extrapolate' });
    expectNear(filled, { ua850: 7, hus850: 0.004 / 1.004, wa850: 0, qc850: 0 }, 1e-6);
    // In the colder fictitious air 1013 hPa lies a little above sea level.
    expectNear(filled, { 'ta1013.25': 298 }, 0.2);
  });

  test('the surface anchors the lowest layer, and a level that is hit exactly is inside', async () => {
    const input = build([{ T2: 300, U10: 4, wind: () => [8, 0], surfacePressure: 101_000 }], { levels: 2 });
    Object.assign(input.variables.P, { values: [0, 0, 0, 0] });
    Object.assign(input.variables.PB, { values: [100_000, 100_000, 50_000, 50_000] });
    Object.assign(input.variables.T, { values: [-10, -10, 0, 0] });
    const names = ['ta1010.1', 'ta1010', 'ta1005', 'ua1005', 'ta1000', 'ta500', 'ta499.9'];
    const [result] = await withRun(input, backend, (run) => columnsOf(run, names));
    const expected = [NaN, 300, 295, 6, 290, 300 * 0.5 ** (2 / 7), NaN];
    expectNear(result, Object.fromEntries(names.map((name, n) => [name, expected[n]])), 2e-4);
  });
});
