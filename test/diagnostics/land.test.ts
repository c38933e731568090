/** Land under sea ice, cover, the soil and roughness of each land model, and stand-ins at the ground. */
import { describe, expect, test } from 'vitest';
import {
  BACKENDS,
  build,
  columnsOf,
  diagnose,
  expectNear,
  standardAtmosphere,
  sum,
  withRun,
} from '../support/columns.js';
import { describeWith, shared } from '../support/needs.js';
import { loadFrames } from '../support/netcdf.js';

const FEW = { levels: 10 };
const MODIS = { ISWATER: 17, ISLAKE: 21, SST_UPDATE: 1 };
const NOAH_MP = { ...FEW, attributes: { SF_SURFACE_PHYSICS: 4 } };

/** Columns with further 2-D fields, or lists by category, and without some fields. */
function inputOf(columns, options, added = [], without = []) {
  const input = build(columns, options);
  const width = 2 * columns.length;
  for (const name of added) {
    const planes = columns[0][name].length;
    const valueAt = (_, n) => [columns[(n % width) >> 1][name]].flat()[Math.floor(n / width)];
    const values = Float32Array.from({ length: (planes ?? 1) * width }, valueAt);
    input.variables[name] = { shape: planes ? [planes, 1, width] : [1, width], values };
  }
  for (const name of without) delete input.variables[name];
  return input;
}

const results = (input, backend, names, settings) => withRun(input, backend, (run) => columnsOf(run, names, settings));
const inspect = (input, name, settings) =>
  withRun(input, 'cpu', (run) => run.inspect({ variables: [name], settings }).variables[0]);
const shares = (byCategory) => Array.from({ length: 21 }, (_, n) => byCategory[n + 1] ?? 0);

describe.each(BACKENDS)('on the %s', (backend) => {
  test.each(['XLAND', 'IVGTYP'])('with %s, sea that froze or thawed is neither land nor glacier', async (follower) => {
    const columns = [
      { LANDMASK: 1, LU_INDEX: 15, XLAND: 1, IVGTYP: 15, SEAICE: 1e-5 },
      { LANDMASK: 1, LU_INDEX: 15, XLAND: 2, IVGTYP: 17, SEAICE: 0 },
      { LANDMASK: 1, LU_INDEX: 15, XLAND: 1, IVGTYP: 15, SEAICE: 0.05 },
      { LANDMASK: 0, LU_INDEX: 17, XLAND: 1, IVGTYP: 15, SEAICE: 1 },
    ];
    const input = inputOf(columns, { ...FEW, attributes: MODIS }, [follower], ['ZNT']);
    const [glacier, thawed, ...frozen] = await results(input, backend, ['sftlf', 'sftgif', 'mrso', 'z0']);
    expectNear(glacier, { sftlf: 100, sftgif: 100, mrso: 600 }, 1e-3);
    for (const sea of [thawed, ...frozen]) expectNear(sea, { sftlf: 0, sftgif: 0, mrso: NaN }, 0);
    // Charnock's 0.018 UST^2 / g, and a little for smooth flow.
    expectNear(thawed, { z0: 1.65e-4 }, 2e-5);
    expectNear(frozen[1], { z0: 0.001 }, 1e-9);
  });

  test("cover=fraction sums LANDUSEF, and takes real.exe's glacier at sea for water", async () => {
    const columns = [
      { LANDUSEF: shares({ 1: 0.45, 13: 0.2, 15: 0.1, 17: 0.25 }) },
      { LANDUSEF: shares({ 12: 0.3, 17: 0.7 }), LANDMASK: 0, LU_INDEX: 17, LAKEMASK: 1 },
      { LANDUSEF: shares({ 15: 1 }), LU_INDEX: 15, SEAICE: 1 },
      { LANDUSEF: shares({ 15: 1 }), LU_INDEX: 15 },
    ];
    const input = inputOf(columns, { ...FEW, attributes: MODIS }, ['LANDUSEF']);
    const names = ['sftlf', 'sfturf', 'sftgif', 'sftlaf'];
    const [coast, lake, seaIce, glacier] = await results(input, backend, names, { cover: 'fraction' });
    expectNear(coast, { sftlf: 75, sfturf: 20, sftgif: 10, sftlaf: 0 }, 1e-4);
    expectNear(lake, { sftlf: 30, sfturf: 0, sftgif: 0, sftlaf: 70 }, 1e-4);
    expectNear(seaIce, { sftlf: 0, sftgif: 0, sftlaf: 0 }, 0);
    expectNear(glacier, { sftlf: 100, sftgif: 100 }, 0);
  });

  test("RUC's soil is 3 m deep, although its DZS adds up to more", async () => {
    const soil = [0.005, 0.025, 0.045, 0.13, 0.25, 0.35, 0.5, 1, 0.7];
    const SMOIS = [0.1, 0.2, 0.3, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4];
    const options = { ...FEW, soil, attributes: { SF_SURFACE_PHYSICS: 3 } };
    const [result] = await diagnose(backend, [{ SMOIS }], ['mrso', 'mrsos'], {}, options);
    expectNear(result, { mrsos: 0.5 + 4 + 13.5 + 12, mrso: 30 + 2900 * 0.4 }, 1e-3);
  });

  test("Noah-MP's soil, roots and roughness are its tables'", async () => {
    const columns = [
      { LU_INDEX: 1, ISLTYP: 6, SNOWH: 1 },
      { LU_INDEX: 10, ISLTYP: 3, SNOWH: 0.2 },
      { LU_INDEX: 10, SNOWH: 0.3 },
      { LU_INDEX: 16 },
      { LU_INDEX: 55, SNOWH: 20 },
    ];
    const input = inputOf(columns, NOAH_MP, [], ['ZNT']);
    const [forest, grass, buried, desert, town] = await results(input, backend, ['mrsofc', 'rootd', 'dtb', 'z0']);
    expectNear(forest, { mrsofc: 658, rootd: 2, dtb: 2, z0: 1.09 }, 1e-4);
    expectNear(grass, { mrsofc: 624, rootd: 1, z0: 0.12 }, 1e-4);
    for (const bare of [buried, desert]) expectNear(bare, { z0: 0.002 }, 1e-9);
    expectNear(town, { rootd: 0.1, z0: 1 }, 1e-6);
  });

  test('without CD, potential evaporation dies with the wind, and the generic one does not', async () => {
    const hot = { TSK: 315, T2: 300, UST: 0.3, vapour: (z) => 0.005 * Math.exp(-z / 2000) };
    const columns = [0.02, 5].map((speed) => ({ ...hot, wind: () => [speed, 0], CD: 0.03 }));
    const names = ['evspsblpot', 'evspsblpotgen'];
    const [calm, windy] = await results(inputOf(columns, FEW, [], ['CD']), backend, names, { potevap: 'milly' });
    const [rough] = await results(inputOf(columns, FEW), backend, names, { potevap: 'milly' });
    expect(2.5e6 * calm.evspsblpotgen).toBeGreaterThan(8000);
    expect(2.5e6 * calm.evspsblpot).toBeLessThan(100);
    expectNear(calm, { evspsblpot: rough.evspsblpot }, 1e-10);
    expect(windy.evspsblpot).toBe(windy.evspsblpotgen);
  });

  test('without PSFC and HGT, the standard atmosphere keeps its pressures and its terrain', async () => {
    const column = standardAtmosphere(2500);
    const [result] = await results(inputOf([column], {}, [], ['PSFC', 'HGT']), backend, ['psl', 'ps', 'orog']);
    expectNear(result, { orog: 2500 }, 1e-3);
    expectNear(result, { ps: column.surfacePressure, psl: 101_325 }, 5);
  });
});

test('a stand-in for the ground is named, and is missing where the lowest levels were cut off', async () => {
  const input = inputOf([{}], FEW, [], ['PSFC', 'HGT']);
  expect(await inspect(input, 'psl')).toMatchObject({ status: 'derived', reason: expect.stringMatching(/PSFC is ex/) });
  input.variables.PH.values.fill(25, 0, 2);
  expectNear((await results(input, 'cpu', ['ps', 'orog']))[0], { ps: NaN, orog: NaN }, 0);
});

test('the default gust is by friction where there is TKE, but no wind aloft', async () => {
  expect(await inspect(inputOf([{}], FEW, [], ['U', 'V']), 'wsgs')).toMatchObject({ settings: { gust: 'friction' } });
});

test('stress does without Q2, and soil without DZS, and both say so', async () => {
  const input = inputOf([{ wind: () => [10, 0], T2: 288.15 }], FEW, [], ['Q2', 'DZS']);
  expectNear((await results(input, 'cpu', ['tauu', 'mrso']))[0], { tauu: 1.225 * 0.5, mrso: 600 }, 1e-3);
  expect((await inspect(input, 'tauu')).reason).toMatch(/counts as dry/);
  expect((await inspect(input, 'mrso')).reason).toMatch(/stock layers/);
});

test.each([
  ['wsgs', { gust: 'brasseur' }, {}, ['QKE'], /no QKE; --set gust=friction/],
  ['wsgs', { gust: 'brasseur' }, { BL_PBL_PHYSICS: 1 }, [], /YSU.*--set gust=friction/],
  ['wsgs', { gust: 'brasseur' }, {}, ['QKE', 'UST'], /no QKE(?!.*friction)/],
  ['wsgs', { gust: 'precipitation' }, {}, ['RAINNC'], /RAINNC.*--set gust=friction/],
  ['psl', { psl: 'shuell' }, {}, ['QVAPOR'], /QVAPOR.*--set psl=ecmwf/],
  ['evspsblpot', {}, {}, ['QFX'], /QFX.*--set potevap=bulk/],
  ['sftlf', { cover: 'fraction' }, { ISWATER: 17 }, [], /geo_em.*--set cover=dominant/],
  ['sftlf', {}, {}, ['LANDMASK'], /LANDMASK/],
  ['mrfso', {}, { SF_SURFACE_PHYSICS: 5 }, [], /CLM.* does not fill SH2O/],
  ['snw', {}, { SF_SURFACE_PHYSICS: 7 }, [], /Pleim-Xiu.* does not fill SNOW/],
  ['mrsofc', {}, { SF_SURFACE_PHYSICS: 4, OPT_SOIL: 3 }, [], /opt_soil 3/],
])('%s with %j under %j without %j is refused with its cause', async (name, settings, attributes, without, reason) => {
  expect(await inspect(inputOf([{}], { ...FEW, attributes }, [], without), name, settings)).toMatchObject({
    status: 'unavailable',
    reason: expect.stringMatching(reason),
  });
});

test.each(['brasseur', 'friction'])('subnormal inputs give what zeros do, with gust=%s', async (gust) => {
  const columnOf = (tiny) => ({
    ...Object.fromEntries(['UST', 'QFX', 'SEAICE', 'SNOW', 'CD', 'RMOL'].map((name) => [name, Math.abs(tiny)])),
    QKE: tiny,
    terrain: tiny,
    vapour: () => Math.abs(tiny),
    wind: (z) => [z > 10 ? Math.abs(tiny) : 0, 0],
  });
  const windy = (tiny) => ({ ...columnOf(tiny), wind: (z) => [z > 10 ? 5 : 1, 0] });
  const columns = [columnOf, windy].flatMap((make) => [0, 1e-40, -1e-40].map(make));
  const names = ['tds', 'tws', 'wsgs', 'wsgspercen', 'ugs', 'tauu', 'cdgen', 'evspsblpot', 'psl', 'snw', 'sftlf'];
  const all = await results(inputOf(columns, FEW), 'cpu', names, { gust });
  all.forEach((result, n) => expectNear(result, all[n - (n % 3)], 1e-20));
});

describeWith(['shared'], "WRF's own runs", () => {
  const count = (values, holds) => sum([...values].map((value) => Number(holds(value))));
  const THAW = ['28_12', '29_06'].map((time) => shared(`data/thaw/wrfout_d01_2020-02-${time}:00:00`));

  test.each([
    [THAW, 5],
    [THAW.slice(1), 2],
  ])('the land stays as it is while sea ice melts and forms, case %#', async (files, frames) => {
    await withRun(files, 'cpu', async (run) => {
      for (let frame = 0; frame < frames; frame++) {
        const { sftlf, sftgif, snw } = await run.compute(['sftlf', 'sftgif', 'snw'], frame);
        expect([sum(sftlf.values), sum(sftgif.values), count(snw.values, Number.isFinite)]).toEqual([28_900, 500, 289]);
      }
    });
  });

  test.each([
    [['XLAND', 'LANDMASK'], 'exact', 289],
    [['XLAND', 'IVGTYP'], 'derived', 289 + 86],
    [['XLAND', 'IVGTYP', 'LANDMASK', 'SEAICE'], 'derived', 289 + 118],
  ])('without %j, the land after a thaw is %s', async (without, status, cells) => {
    const input = await loadFrames(THAW[1], [0]);
    for (const name of without) delete input.variables[name];
    const { sftlf } = await withRun(input, 'cpu', (run) => run.compute(['sftlf'], 0));
    expect([(await inspect(input, 'sftlf')).status, sum(sftlf.values) / 100]).toEqual([status, cells]);
  });

  test("a met_em's lakes are used although a wrfinput has lost them", async () => {
    const [met, real] = ['met_em.d01.1999-12-31_00:00:00.nc', 'wrfinput_d01'].map((name) =>
      shared('data/production', name),
    );
    const lakes = (files, cover) =>
      withRun(files, 'cpu', async (run) => (await run.compute(['sftlaf'], 0, { settings: { cover } })).sftlaf.values);
    const { values } = (await loadFrames(met, [0])).variables.LANDUSEF;
    const plane = [...values.slice(-values.length / 21)].map((share) => 100 * share);
    expectNear({ lakes: [...(await lakes([real, met], 'fraction'))] }, { lakes: plane }, 1e-4);
    expect(await lakes(met, 'dominant')).toEqual(await lakes(real, 'dominant'));
  });

  test.each(['ruc', 'clm'])("the depth axis under %s is WRF's ZS", async (folder) => {
    const file = shared('data', folder, 'wrfout_d01_2005-04-10_06:00:00');
    const { variables } = await loadFrames(file, [0]);
    const { tsl } = await withRun(file, 'cpu', (run) => run.compute(['tsl'], 1));
    expectNear({ depth: [...tsl.axes[0].values] }, { depth: [...variables.ZS.values] }, 2e-6);
  });

  test("Noah-MP's roughness is the one that its neutral winds show", async () => {
    const input = await loadFrames(shared('data/production/wrfout_d01_2000-01-01_00:00:00'), [2]);
    const { U10, V10, UST, HFX, LANDMASK } = input.variables;
    const { z0 } = await withRun(input, 'cpu', (run) => run.compute(['z0'], 0));
    const errors = [...z0.values].flatMap((ours, n) => {
      const speed = Math.hypot(U10.values[n], V10.values[n]);
      const isNeutral = LANDMASK.values[n] && speed > 3 && Math.abs(HFX.values[n]) < 25;
      return isNeutral ? [Math.abs(Math.log(10 / Math.expm1((0.4 * speed) / UST.values[n]) / ours))] : [];
    });
    // The roughness spans a factor of 500. What stability is left moves the logarithmic law's by up to a factor of 2.
    expect(errors.length).toBeGreaterThan(30);
    expect(count(errors, (error) => error < Math.LN2)).toBeGreaterThan(0.75 * errors.length);
  });
});
