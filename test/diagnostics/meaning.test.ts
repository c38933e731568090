/** Variables whose meaning in CORDEX's tables is more than a field of WRF's, on made-up series. */
import { describe, expect, test } from 'vitest';
import { BACKENDS, build, diagnose, expectNear, sum, withRun } from '../support/columns.js';
import { periodsOf, series, timesFrom } from '../support/series.js';

const HOURS = timesFrom('2000-03-21', 3);

/** The first record of each variable, by cell, and its attributes. */
async function firstOf(input, names, settings, frequency = 'native') {
  const found = await periodsOf(input, names, [frequency], { settings });
  const first = (name) => found[`${name}_${frequency}`][0];
  return Object.fromEntries(
    names.map((name) => [name, Object.assign([...first(name).values], first(name).attributes)]),
  );
}
const scaled = (values, factor) => ({ values: values.map((value) => value * factor) });

describe('evspsbl', () => {
  /** Water, snow, half of each, and so on. Each gives off 1e-5 kg m-2 s-1. */
  const frozen = (_, cell) => [0, 1, 0.5][cell % 3];
  const LH = (hour, cell) => 25 + 3.34 * frozen(hour, cell);
  const ACLHF = (hour, cell) => 3600 * hour * LH(hour, cell);

  test.each([
    ['the ratio of the two fluxes', { ACLHF, LH, QFX: () => 1e-5 }],
    ['the cover of snow', { ACLHF, SNOWC: frozen }],
    ['the cover of snow, where QFX could only be derived', { ACLHF, LH, SNOWC: frozen }],
    ['sea ice, from samples', { LH, SNOWC: () => 0, SEAICE: frozen }],
  ])('takes the latent heat from %s', async (_, fields) => {
    const { evspsbl } = await firstOf(series(HOURS, fields), ['evspsbl']);
    expectNear(scaled(evspsbl, 1e5), { values: Array(6).fill(1) }, 1e-5);
  });

  test('says so where snow cannot be told from water', async () => {
    const { evspsbl } = await firstOf(series(HOURS, { ACLHF }), ['evspsbl']);
    expect(evspsbl[1]).toBeCloseTo(1.1336e-5, 9);
    expect(evspsbl.approximations).toContain('13 %');
  });

  test('keeps a latent heat that water can have, where dew and evaporation cancel', async () => {
    const { evspsbl } = await firstOf(series(HOURS, { ACLHF, LH, QFX: (_, cell) => [1e-9, 0, 1][cell % 3] }), [
      'evspsbl',
    ]);
    const heats = evspsbl.slice(0, 3).map((water, cell) => LH(0, cell) / water);
    expectNear({ heats }, { heats: [2.85e6, 2.5e6, 2.5e6] }, 1);
  });
});

describe('a part of the sunlight', () => {
  /** The frames are bright, and between them a cloud lowers the mean. The last cell is dark at the frames. */
  const SWDOWN = (_, cell) => (cell === 5 ? 0 : 800);
  const light = {
    SWDOWN,
    SWDDIR: (hour, cell) => 0.75 * SWDOWN(hour, cell),
    ALBEDO: () => 0.9,
    ACSWDNB: (hour) => 700 * 3600 * hour,
  };

  test('is its sampled share of the exact whole', async () => {
    const { rsds, rsdsdir, rsus } = await firstOf(series(HOURS, light), ['rsds', 'rsdsdir', 'rsus']);
    expectNear(
      { rsds, rsdsdir, rsus },
      { rsds: Array(6).fill(700), rsdsdir: [525, 525, 525, 525, 525, 0], rsus: [630, 630, 630, 630, 630, 0] },
      1e-3,
    );
    expect(rsdsdir.sampling).toMatch(/^sampled/);
  });

  test('is held to the whole where the share is not known', async () => {
    const { rsdsdir } = await firstOf(series(HOURS, { SWDDIR: (_, cell) => 200 * cell, ACSWDNB: light.ACSWDNB }), [
      'rsdsdir',
    ]);
    expectNear({ rsdsdir }, { rsdsdir: [0, 200, 400, 600, 700, 700] }, 1e-3);
  });

  test('is missing where a long day passed between two frames', async () => {
    const { rsdsdir } = await firstOf(series(timesFrom('2000-03-21', 3, 12), light), ['rsdsdir']);
    expectNear({ rsdsdir }, { rsdsdir: [525, 525, 525, 525, 525, NaN] }, 1e-3);
  });
});

describe('precipitation', () => {
  const rain = { RAINC: (hour) => 2 * hour, RAINSH: (hour) => hour / 2 };

  test("prc holds the shallow rain, so that it and prl are pr, and CDXWRF's does not", async () => {
    const input = series(HOURS, rain, { CU_PHYSICS: 1, SHCU_PHYSICS: 2 });
    const all = await firstOf(input, ['pr', 'prc', 'prl']);
    const { prc: deep } = await firstOf(input, ['prc'], { prc: 'deep' });
    expectNear(scaled([all.pr[0], all.prc[0], all.prl[0], deep[0]], 3600), { values: [3.5, 2.5, 1, 2] }, 1e-6);
  });

  test('prsn is no more than pr, although their totals round differently', async () => {
    const { pr, prsn } = await firstOf(
      series(HOURS, { RAINNC: (hour) => 500 + 0.1 * hour * 0.9999, SNOWNC: (hour) => 0.1 * hour }),
      ['pr', 'prsn'],
    );
    expect([...prsn]).toEqual([...pr]);
  });
});

describe.each(BACKENDS)('on the %s', (backend) => {
  const hoursOf = async (fields, settings) => {
    const found = await periodsOf(series(HOURS, fields), ['sund'], ['native'], { settings, backend });
    return Array.from(found.sund_native[0].values, (seconds) => seconds / 3600);
  };

  test('sunshine is a beam of 120 W m-2 across its own path, and not the light of the sky', async () => {
    const sky = { SWDOWN: () => 300, COSZEN: (_, cell) => [1, 1, 0.25, 0.25, 0.005, 0][cell] };
    const SWDDIR = (_, cell) => [119, 121, 29, 31, 1, 0][cell];
    expect(await hoursOf({ ...sky, SWDDIR })).toEqual([0, 1, 0, 1, 0, 0]);
    expect(await hoursOf({ ...sky, SWDDIR }, { sund: 'global' })).toEqual([1, 1, 1, 1, 1, 1]);
    // 300 W m-2 are an overcast under a high sun, and a clear sky under a low one.
    expect(await hoursOf(sky)).toEqual([0, 0, 1, 1, 0, 0]);
  });

  test('snow on sea ice is no snow cover', async () => {
    const columns = [{ SNOWC: 0.4 }, { SNOWC: 1, SEAICE: 1 }, { LANDMASK: 0 }];
    const snc = (await diagnose(backend, columns, ['snc'], {}, { levels: 4 })).map((own) => own.snc);
    expectNear({ snc }, { snc: [40, 0, 0] }, 1e-4);
  });
});

test('from a total alone, a clear day at the equator has 12 hours of sunshine less its low sun, and a dull one none', async () => {
  // The cells lie at 10 to 12 degrees east. A clear sky lets 1000 W m-2 through, and an overcast 400.
  const sinceSunrise = (hour) => Math.min(Math.max(hour + 0.6 - 6, 0), 12);
  const ACSWDNB = (hour, cell) =>
    ((cell < 3 ? 1000 : 300) * 3600 * 12 * (1 - Math.cos((Math.PI * sinceSunrise(hour)) / 12))) / Math.PI;
  const { sund } = await firstOf(series(timesFrom('2000-03-21', 25), { ACSWDNB }), ['sund'], {}, 'day');
  expect(sund[1] / 3600).toSatisfy((hours) => hours > 11 && hours <= 12.01);
  expect(sund[4]).toBe(0);
});

test('cloud cover and stress have instants, whose mean is the variable', async () => {
  const wind = { U10: (hour) => 2 * hour, V10: () => 0, CD: () => 0.01, PSFC: () => 287 * 280, T2: () => 280 };
  const found = await periodsOf(series(HOURS, wind), ['tauu', 'tauu_inst'], ['native']);
  const firstCells = (name) => found[`${name}_native`].map(({ values }) => values[0]);
  expectNear(
    { instants: firstCells('tauu_inst'), means: firstCells('tauu') },
    { instants: [0, 0.04, 0.16], means: [0.02, 0.1] },
    1e-6,
  );
  const cloud = await withRun(build([{ CLDFRA: 0.3 }], { levels: 4 }), 'cpu', (run) => run.compute(['clt_inst'], 0));
  expect(cloud.clt_inst.values[0]).toBeCloseTo(30, 4);
  expect(cloud.clt_inst.attributes.cell_methods).toBe('area: mean time: point');
});

describe('the echo of a microphysics with one frozen species', () => {
  const p3 = (stored) => {
    const input = build([{ QICE: 1e-3 }], { levels: 4, attributes: { MP_PHYSICS: 50 } });
    for (const name of ['QSNOW', 'QGRAUP', 'QHAIL']) delete input.variables[name];
    const { QICE } = input.variables;
    if (stored !== undefined) input.variables.REFL_10CM = { ...QICE, values: QICE.values.map(() => stored) };
    return input;
  };

  test("is WRF's own, or is refused", async () => {
    const { refc } = await firstOf(p3(23), ['refc']);
    expect(refc[0]).toBeCloseTo(23, 4);
    expect(refc.approximations ?? '').not.toContain('blank');
    await expect(firstOf(p3(), ['refc'])).rejects.toThrow(/keeps its snow and graupel in QICE.*\+:h:0:REFL_10CM/);
    expect((await firstOf(p3(), ['refc'], { reflectivity: 'stoelinga' })).refc.approximations).toContain(
      'gives no echo',
    );
  });

  test.each(['refc', 'refl700'])('%s is missing, and says why, where REFL_10CM is blank', async (name) => {
    const { [name]: echo } = await firstOf(p3(0), [name]);
    expect(echo[0]).toBeNaN();
    expect(echo.approximations).toContain('REFL_10CM is written but blank');
  });
});

test('a level above the highest one is skipped, also where the levels follow the terrain', async () => {
  const input = build([{}], { levels: 20 });
  input.variables.P_TOP = { shape: [], values: Float32Array.of(5000) };
  const steps = [...input.variables.DNW.values];
  const ZNU = Float32Array.from(steps, (step, k) => 1 + sum(steps.slice(0, k)) + step / 2);
  input.variables.ZNU = { shape: [20], values: ZNU };
  input.variables.C1H.values.fill(1);
  const { p, z, ceiling } = input.layers[0].at(-1);
  const names = ['ta50', `ta${Math.ceil(p / 100)}`, `ta${Math.floor(1.06 * z)}m`, `ta${Math.floor(z)}m`];
  expect(1.05 * ceiling).toBeGreaterThan(1.06 * z);
  const { variables } = await withRun(input, 'cpu', (run) => run.inspect({ variables: names }));
  const above = expect.stringContaining('above the highest model level');
  expect(variables.map(({ status, reason }) => (status === 'unavailable' ? reason : 'kept'))).toEqual([
    above,
    'kept',
    above,
    'kept',
  ]);
});

test('prsn says that it lacks convective snow where a scheme makes some, and siconca that lakes count', async () => {
  const fields = { SNOWNC: (hour) => hour / 2, SEAICE: () => 1 };
  const under = (scheme) => firstOf(series(HOURS, fields, { CU_PHYSICS: scheme }), ['prsn', 'siconca']);
  const { prsn, siconca } = await under(1);
  expect(prsn.approximations).toContain('lacks convective snow');
  expect(siconca.approximations).toContain('lakes');
  expect((await under(0)).prsn.approximations).toBeUndefined();
});
