/** Boundary-layer heights, the zero isotherm, gusts and fog, against profiles that can be solved by hand. */
import { describe, test } from 'vitest';
import { BACKENDS, diagnose, exner, expectNear, G, ratioAt, standardAtmosphere } from '../support/columns.js';

const FINE = { levels: 200 };
const withTheta = (theta) => ({ surfacePressure: 100_000, temperature: (z, p) => Math.max(theta(z) * exner(p), 210) });
const highestBelow = (layers, limit) => layers.findLast(({ z }) => z <= limit).z;

describe.each(BACKENDS)('on the %s', (backend) => {
  test('zmlagen=richardson finds where the bulk number reaches 0.25', async () => {
    const stable = { ...withTheta((z) => 290 + 0.005 * z), UST: 0.5, PBLH: 321 };
    const sheared = { ...stable, wind: (z) => [2 + 0.012 * z, 0.009 * z] };
    const results = await diagnose(backend, [stable, sheared], ['zmlagen', 'zmla'], {}, FINE);
    [0, 0.015].forEach((shear, n) => {
      // N^2 d^2 = 0.25 (shear^2 d^2 + 100 UST^2)
      const depth = Math.sqrt((0.25 * 100 * 0.5 ** 2) / ((G * 0.005) / 290 - 0.25 * shear ** 2));
      expectNear(results[n], { zmlagen: results[n].layers[0].z + depth, zmla: 321 }, 0.5);
    });
  });

  test('zmlagen=theta finds the inversion, also above hot ground', async () => {
    const capped = (z) => 300 + 0.01 * Math.max(z - 1200, 0);
    const columns = [capped, (z) => capped(z) + 4 * Math.exp(-z / 30)].map((theta) => ({
      ...withTheta(theta),
      vapour: (z) => (z < 1200 ? 0.008 : 0.001),
    }));
    for (const [zmlagen_dtheta, height] of [
      [1.5, 1350],
      [4, 1600],
    ]) {
      for (const result of await diagnose(backend, columns, ['zmlagen'], { zmlagen: 'theta', zmlagen_dtheta }, FINE))
        expectNear(result, { zmlagen: result.layers.find(({ z }) => z > height).z }, 0.01);
    }
  });

  test('the zero isotherm is the first crossing, 0 in frozen air, and missing if there is none', async () => {
    const nose = { temperature: (z) => Math.max(268.15 + 0.01 * Math.min(z, 2000 - z), 210) };
    const columns = [standardAtmosphere(1000), nose, standardAtmosphere(3000), { temperature: () => 280 }];
    const results = await diagnose(backend, columns, ['zeroisotherm']);
    [15 / 0.0065 - 1000, 500, 0, NaN].forEach((zeroisotherm, n) => expectNear(results[n], { zeroisotherm }, 0.05));
  });

  /** Against a gradient of 3 K/km, a TKE of 2 brings air down from where g gradient z^2 / (2 theta) reaches it. */
  const REACH = Math.sqrt((2 * 2 * 300) / (G * 0.003));
  const speed = (z) => 5 + z / 100;
  const GUSTY = { ...withTheta((z) => 300 + 0.003 * z), wind: (z) => [speed(z), 0], angle: Math.PI / 2 };

  test.each([
    [5, { QKE: 4, TKE_PBL: 0 }],
    [2, { QKE: 0, TKE_PBL: 2 }],
  ])("Brasseur's gust under bl_pbl_physics %i comes from as high as turbulence reaches", async (scheme, energy) => {
    const turbulent = { ...GUSTY, ...energy };
    const [free, capped, slack, jet] = await diagnose(
      backend,
      [
        turbulent,
        { ...turbulent, PBLH: 60 },
        { ...turbulent, U10: 20 },
        { ...turbulent, wind: (z) => [z > 30 && z < 60 ? 15 : 5, 0] },
      ],
      ['wsgs', 'ugs', 'vgs', 'wsgs100m', 'wsgspercen'],
      { wind_profile: 'linear' },
      { ...FINE, attributes: { BL_PBL_PHYSICS: scheme } },
    );
    const gust = speed(highestBelow(free.layers, REACH));
    expectNear(free, { wsgs: gust, ugs: 0, vgs: gust, wsgs100m: gust, wsgspercen: 100 }, 1e-4);
    expectNear(capped, { wsgs: speed(highestBelow(capped.layers, 60)), wsgs100m: speed(100) }, 1e-4);
    expectNear(slack, { wsgs: 20, wsgspercen: 0 }, 1e-4);
    expectNear(jet, { wsgs: 15, wsgs100m: 5 }, 1e-4);
  });

  test('rain of 50 to 150 mm/h brings down the wind at 1 km, and the total is the larger gust', async () => {
    const columns = [40, 55, 100, 400].map((rain) => ({ ...GUSTY, QKE: 4, rain }));
    const names = ['wsgs', 'vgs', 'totwsgs', 'totugs', 'totvgs', 'totwsgspercen'];
    const results = await diagnose(backend, columns, names, { gust: 'precipitation' }, FINE);
    [0, 0.05, 0.5, 1].forEach((weight, n) => {
      const wsgs = speed(10) + weight * (speed(1000) - speed(10));
      const totwsgs = Math.max(wsgs, speed(highestBelow(results[n].layers, REACH)));
      expectNear(results[n], { wsgs, vgs: wsgs, totwsgs, totugs: 0, totvgs: totwsgs, totwsgspercen: 100 }, 1e-4);
    });
  });

  test('the friction gust adds 7.71 UST, and is the default without TKE', async () => {
    const column = { wind: () => [-3, 4], UST: 0.5 };
    const names = ['wsgs', 'ugs', 'vgs', 'wsgs100m', 'totwsgs'];
    const [result] = await diagnose(backend, [column], names, {}, { attributes: { BL_PBL_PHYSICS: 1 } });
    expectNear(result, { wsgs: 8.855, ugs: -0.6 * 8.855, vgs: 0.8 * 8.855, wsgs100m: 8.855, totwsgs: 8.855 }, 1e-4);
  });

  // Fita et al. (2019), eqs. 31 to 33, worked by hand at 15, 90 and 100 %.
  test.each([
    ['framl', [40.099, 17.906, 0.73], [0, 0, 1]],
    ['ruc', [60, 5.758, 4.213], [0, 0, 0]],
  ])('visibility=%s follows the chosen humidity, capped at 100 %%', async (visibility, distances, flags) => {
    for (const fog_humidity of ['level', 'surface']) {
      const columns = [0.15, 0.9, 1.3].map((humidity) =>
        fog_humidity === 'level'
          ? { vapour: (_, p, t) => ratioAt(humidity, t, p), Q2: 0 }
          : { T2: 280, Q2: ratioAt(humidity, 280, 101_325) },
      );
      const results = await diagnose(backend, columns, ['fogvisblty', 'fog'], { visibility, fog_humidity });
      results.forEach((result, n) => expectNear(result, { fogvisblty: distances[n], fog: flags[n] }, 2e-3));
    }
  });

  test('visibility=kunkel takes the denser of water and ice, and has no value in clear air', async () => {
    const columns = [{ QCLOUD: 1e-3 }, { QCLOUD: 1e-5, QICE: 1e-4 }, { QCLOUD: 1e-5 }, { QCLOUD: -1e-9 }];
    const results = await diagnose(backend, columns, ['fogvisblty', 'fog'], { visibility: 'kunkel' });
    [0.027, 0.24, 1.5537, NaN].forEach((fogvisblty, n) =>
      expectNear(results[n], { fogvisblty, fog: Number(n < 2) }, 1e-4),
    );
  });
});
