/** Stress, potential evaporation, upward radiation, soil, snow and the fixed fields. */
import { describe, expect, test } from 'vitest';
import { BACKENDS, CP, diagnose, expectNear, ratioAt, RD, virtual, withRun } from '../support/columns.js';
import { SAMPLE } from '../support/needs.js';

const SIGMA = 5.67051e-8;
const SEA = { LANDMASK: 0, LU_INDEX: 17, ISLTYP: 14 };
const SEA_ICE = { LANDMASK: 1, SEAICE: 0.8, LU_INDEX: 15, ISLTYP: 16 };

describe.each(BACKENDS)('on the %s', (backend) => {
  test('stress lies along the wind, and the generic one is density times UST squared', async () => {
    const windy = { wind: () => [8, 6], angle: Math.PI / 2, UST: 0.5, CD: 0.002, T2: 288.15 };
    const names = ['cd', 'cdgen', 'tauu', 'tauv', 'tauugen', 'tauvgen'];
    const [result, calm] = await diagnose(backend, [windy, {}], names);
    expectNear(result, { cd: 0.002, cdgen: 0.0025 }, 1e-8);
    // The standard atmosphere's density is 1.225 kg m-3.
    expectNear(
      result,
      { tauugen: -0.6 * 1.225 * 0.25, tauvgen: 0.8 * 1.225 * 0.25, tauu: -0.6 * 0.245, tauv: 0.8 * 0.245 },
      1e-4,
    );
    expectNear(calm, { cdgen: NaN, tauu: 0, tauv: 0, tauugen: 0, tauvgen: 0 }, 0);
  });

  test('a surface layer that leaves CD zero does not give zero stress', async () => {
    const column = { wind: () => [10, 0], UST: 0.5, CD: 0, T2: 288.15 };
    const [result] = await diagnose(backend, [column], ['cd', 'tauu'], {}, { attributes: { SF_SFCLAY_PHYSICS: 2 } });
    expectNear(result, { cd: 0.0025, tauu: 1.225 * 0.25 }, 1e-4);
  });

  test("potential evaporation is the bulk flux, and Milly's is that of the surface once wet and cooled", async () => {
    const land = {
      wind: () => [3, 4],
      CD: 0.004,
      UST: 0.5,
      vapour: (z) => 0.005 * Math.exp(-z / 2000),
      TSK: 290,
      EMISS: 0.95,
    };
    const columns = [land, { ...land, QFX: 1 }, { ...land, TSK: 265 }, { ...land, ...SEA }];
    const names = ['evspsblpot', 'evspsblpotgen'];
    const [bulk] = await diagnose(backend, columns, names, { potevap: 'bulk' });
    const [{ p, t, r }] = bulk.layers;
    const flow = (p / (RD * virtual(t, r))) * 0.004 * 5;
    const evaporation = (skin) => flow * (ratioAt(1, skin, 101_325) - r);
    expectNear(bulk, { evspsblpot: evaporation(290), evspsblpotgen: 2.5 * evaporation(290) }, 5e-9);

    const [dry, wet, dew, sea] = await diagnose(backend, columns, names, { potevap: 'milly' });
    const loss = (skin) => 0.95 * SIGMA * skin ** 4 + CP * flow * skin;
    let skin = 290;
    while (loss(skin) + 2.5e6 * evaporation(skin) > loss(290)) skin -= 1e-3;
    // Milly linearises this energy balance about the air's temperature, over a cooling of 6 K.
    expect(Math.abs(dry.evspsblpot / evaporation(skin) - 1)).toBeLessThan(0.05);
    expectNear(wet, { evspsblpot: evaporation(290) }, 5e-9);
    expectNear(dew, { evspsblpot: 0, evspsblpotgen: 0 }, 0);
    expectNear(sea, { evspsblpot: NaN, evspsblpotgen: NaN }, 0);
  });

  test("Penman's evaporation has a share of the energy and one of the air's drying power, and is at least the actual", async () => {
    const saturated = { T2: 293.15, Q2: ratioAt(1, 293.15, 101_325), HFX: 400 };
    const dry = { T2: 293.15, Q2: 0, wind: () => [0, 2 / 0.748] };
    const columns = [
      saturated,
      dry,
      { ...saturated, HFX: -100, QFX: 1e-4 },
      { ...saturated, HFX: -30 },
      { ...dry, ...SEA },
    ];
    const [equilibrium, drying, forest, night, sea] = await diagnose(backend, columns, ['evspsblpot']);
    // At 20 C and sea level, saturation is 2.338 kPa and rises by 0.145 kPa/K, and the psychrometer's constant is 0.066.
    const share = 0.145 / (0.145 + 0.066);
    expectNear({ watts: 2.5e6 * equilibrium.evspsblpot }, { watts: 400 * share }, 1);
    expectNear({ mm: 86_400 * drying.evspsblpot }, { mm: (1 - share) * 2.6 * (1 + 0.536 * 2) * 2.338 }, 0.03);
    expectNear({ all: [forest, night, sea].map(({ evspsblpot }) => evspsblpot) }, { all: [1e-4, 0, NaN] }, 1e-10);
  });

  test('a grey surface under a sky of its own temperature sends up what a black body would', async () => {
    const columns = [1, 0.7].map((EMISS) => ({ EMISS, TSK: 300, GLW: 459.3, SWDOWN: 800, ALBEDO: 0.25 }));
    for (const result of await diagnose(backend, columns, ['rlusgen', 'rsusgen']))
      expectNear(result, { rlusgen: 459.3, rsusgen: 200 }, 0.02);
  });

  test('soil water is 1 kg m-2 a millimetre, the top is 10 cm whatever the layers, and water has none', async () => {
    const soil = { SMOIS: [0.1, 0.2, 0.4], SH2O: [0.05, 0.1, 0.4], TSLB: [270, 272, 275] };
    const expected = {
      mrsol: [4, 32, 400],
      mrso: 436,
      mrsos: 16,
      mrsfl: [2, 16, 0],
      mrfso: 18,
      mrfsos: 8,
      slw: 418,
      tsl: soil.TSLB,
    };
    const columns = [soil, { ...soil, ...SEA }, { ...soil, ...SEA_ICE }];
    const [land, ...water] = await diagnose(backend, columns, Object.keys(expected), {}, { soil: [0.04, 0.16, 1] });
    expectNear(land, expected, 1e-4);
    for (const name in expected)
      expect(
        water.flatMap((result) => result[name]),
        name,
      ).toSatisfy((all) => all.every(Number.isNaN));
  });

  test("snow, ice, roughness and aerosol are WRF's, in CORDEX's units", async () => {
    const snowy = { SNOW: 30, SNOWH: 0.15, SNOWC: 0.6, ZNT: 0.02, AOD5502D: 0.25 };
    const names = ['snw', 'snd', 'snc', 'siconca', 'z0', 'od550aer'];
    const [land, ice] = await diagnose(backend, [snowy, { ...snowy, ...SEA_ICE }], names);
    expectNear(land, { snw: 30, snd: 0.15, snc: 60, siconca: 0, z0: 0.02, od550aer: 0.25 }, 1e-5);
    expectNear(ice, { snw: NaN, snd: NaN, siconca: 80 }, 1e-5);
  });

  test("fixed fields follow the land use and Noah's tables", async () => {
    const names = ['sftlf', 'sftgif', 'sftlaf', 'sfturf', 'mrsofc', 'rootd', 'dtb', 'orog'];
    const cases = [
      [{ LU_INDEX: 10, ISLTYP: 6, HGT: -28 }, [100, 0, 0, 0, 658, 1, 2, -28]],
      [{ LU_INDEX: 2, ISLTYP: 12 }, [100, 0, 0, 0, 824, 2, 2, 0]],
      [{ LU_INDEX: 13, ISLTYP: 1 }, [100, 0, 0, 100, 384, 0.1, 2, 0]],
      [{ LU_INDEX: 55, ISLTYP: 40 }, [100, 0, 0, 100, NaN, NaN, 2, 0]],
      [{ LU_INDEX: 15, ISLTYP: 16 }, [100, 100, 0, 0, 566, 0.1, 2, 0]],
      [{ ...SEA, LAKEMASK: 1 }, [0, 0, 100, 0, NaN, NaN, NaN, 0]],
      [SEA_ICE, [0, 0, 0, 0, NaN, NaN, NaN, 0]],
    ];
    const results = await diagnose(
      backend,
      cases.map(([column]) => column),
      names,
    );
    cases.forEach(([, values], n) =>
      expectNear(results[n], Object.fromEntries(names.map((name, m) => [name, values[m]])), 1e-4),
    );
  });

  test("WRF 3 has the earlier soil table, and NLCD's developed land is urban", async () => {
    const attributes = { TITLE: 'OUTPUT FROM WRF V3.8.1 MODEL', MMINLU: 'NLCD40' };
    const columns = [{ LU_INDEX: 24, ISLTYP: 1 }, { LU_INDEX: 33 }];
    const [town, grass] = await diagnose(backend, columns, ['mrsofc', 'sfturf'], {}, { attributes });
    expectNear(town, { mrsofc: 472, sfturf: 100 }, 1e-4);
    expectNear(grass, { sfturf: 0 }, 0);
  });

  test('areacella is the area on the sphere between neighbouring cells', async () => {
    const { values, grid } = (await withRun(SAMPLE, backend, (run) => run.compute(['areacella'], 0))).areacella;
    const radians = Math.PI / 180;
    for (let n = 27; n < values.length - 27; n++) {
      if ([0, 25].includes(n % 26)) continue;
      const step = (degrees, by) => (radians * (degrees[n + by] - degrees[n - by])) / 2;
      const jacobian =
        step(grid.longitude, 1) * step(grid.latitude, 26) - step(grid.longitude, 26) * step(grid.latitude, 1);
      // Float32 coordinates resolve a cell to 5e-5 of its width. The map factors here are worth 1e-2.
      expect(Math.abs((6_370_000 ** 2 * Math.cos(radians * grid.latitude[n]) * jacobian) / values[n] - 1)).toBeLessThan(
        2e-4,
      );
    }
  });
});
