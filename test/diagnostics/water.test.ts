/** Water paths, transports, the mass-conserving layers and cloud overlap, against identities. */
import { describe, expect, test } from 'vitest';
import {
  BACKENDS,
  build,
  columnsOf,
  diagnose,
  expectNear,
  G,
  RD,
  standardAtmosphere,
  sum,
  virtual,
  withRun,
} from '../support/columns.js';
import { SAMPLE } from '../support/needs.js';
import { readVariable } from '../support/netcdf.js';

const FIELDS = { v: 'QVAPOR', c: 'QCLOUD', r: 'QRAIN', s: 'QSNOW', i: 'QICE', g: 'QGRAUP', h: 'QHAIL' };
const [CELLS, FRAME] = [26 * 22, 0];
const stored = async (name) => (await readVariable(SAMPLE, name)).record(FRAME);

/** For each cell of the sample, the sum over planes of `value(index)`. */
const totals = (planes, value) =>
  Array.from({ length: CELLS }, (_, cell) => sum(Array.from({ length: planes }, (_, k) => value(k * CELLS + cell))));

describe.each(BACKENDS)('on the %s', (backend) => {
  test('uniform species weigh their ratio times the air, and each path has its own', async () => {
    const ratios = { QCLOUD: 1e-5, QRAIN: 2e-5, QICE: 4e-5, QSNOW: 8e-5, QGRAUP: 16e-5, QHAIL: 32e-5 };
    const column = {
      ...standardAtmosphere(3000),
      ...ratios,
      vapour: () => 0.002,
      wind: () => [3, 4],
      angle: Math.PI / 2,
    };
    const names = ['prw', 'clwvi', 'clivi', 'clgvi', 'clhvi', 'iut', 'ivt', 'qs_pl_mc'];
    const [result] = await diagnose(backend, [column], names, { levels: [500, 850, 200, 10] });
    const air = (column.surfacePressure - 5000) / G / 1.002;
    expectNear(
      result,
      { prw: 0.002 * air, clwvi: 15e-5 * air, clivi: 12e-5 * air, clgvi: 16e-5 * air, clhvi: 32e-5 * air },
      2e-5,
    );
    expectNear(result, { iut: -4 * 0.002 * air, ivt: 3 * 0.002 * air }, 1e-4);
    expectNear(result, { qs_pl_mc: [NaN, 8e-5, 8e-5, 8e-5] }, 1e-10);
  });

  test('under WSM3, cloud and rain below 0 C are ice and snow, in every variable', async () => {
    const names = [
      'clwvi',
      'clivi',
      'qc850',
      'qi850',
      'qr500',
      'qs500',
      'qi5000m',
      'qi_pl_mc',
      'qr_pl_mc',
      'fogvisblty',
    ];
    const settings = { levels: [1000, 900, 500, 300], visibility: 'kunkel' };
    const [warm, cold] = [288.15, 260].map((seaLevel) => ({
      ...standardAtmosphere(0, seaLevel),
      QCLOUD: 1e-4,
      QRAIN: 3e-4,
    }));
    const [mixed, frozen] = await diagnose(backend, [warm, cold], names, settings, { attributes: { MP_PHYSICS: 3 } });
    const air = (layers) => sum(layers.map(({ mass }) => mass));
    expectNear(
      mixed,
      { clwvi: 4e-4 * air(mixed.layers), clivi: 4e-4 * air(mixed.layers.filter(({ t }) => t < 273.15)) },
      2e-5,
    );
    expectNear(mixed, { qc850: 1e-4, qi850: 0, qr500: 0, qs500: 3e-4, qi5000m: 1e-4 }, 1e-10);
    expectNear(
      { ice: mixed.qi_pl_mc.toSpliced(1, 1), rain: mixed.qr_pl_mc.toSpliced(1, 1) },
      { ice: [0, 1e-4, 1e-4], rain: [3e-4, 0, 0] },
      1e-10,
    );
    expect(frozen.clivi).toBe(frozen.clwvi);
    // Kunkel's visibility in 0.1 g/kg of water, and of ice.
    expectNear({ km: [mixed.fogvisblty, frozen.fogvisblty] }, { km: [0.027 * 0.1 ** -0.88, 0.24] }, 1e-4);
  });

  test("ISHMAEL's three kinds of ice are all ice", async () => {
    const input = build([{ QICE: 1e-5 }], { attributes: { MP_PHYSICS: 55 } });
    const { QICE } = input.variables;
    for (const n of [2, 3]) input.variables[`QICE${n}`] = { ...QICE, values: QICE.values.map((own) => n * own) };
    const [result] = await withRun(input, backend, (run) => columnsOf(run, ['clivi', 'clwvi', 'qi500']));
    const path = 6e-5 * sum(input.layers[0].map(({ mass }) => mass));
    expectNear(result, { clivi: path, clwvi: path }, 1e-5);
    expectNear(result, { qi500: 6e-5 }, 1e-10);
  });

  test('negative cloud water, which advection can leave, does not take clwvi below clivi', async () => {
    const [{ clwvi, clivi }] = await diagnose(backend, [{ QCLOUD: -1e-7, QICE: 1e-5 }], ['clwvi', 'clivi']);
    expect(clwvi).toBe(clivi);
  });

  test('a pressure layer holds the air between its bounds', async () => {
    const [result] = await diagnose(backend, [{}], ['drymass_pl_mc'], { levels: [900, 700, 400] }, { levels: 200 });
    expectNear(result, { drymass_pl_mc: [101_325 - 80_000, 25_000, 55_000 - 5000].map((depth) => depth / G) }, 0.5);
  });

  test('prw and the transports equal density times thickness over the ridge', async ({ annotate }) => {
    const names = ['prw', 'iut', 'ivt', 'press', 'ta', 'ua', 'va'];
    const { prw, iut, ivt, press, ta, ua, va } = await withRun(SAMPLE, backend, (run) => run.compute(names, FRAME));
    const [r, ph, phb] = await Promise.all(['QVAPOR', 'PH', 'PHB'].map(stored));
    const water = (n) => {
      const dry = press.values[n] / (RD * virtual(ta.values[n], r[n])) / (1 + r[n]);
      return (r[n] * dry * (ph[n + CELLS] + phb[n + CELLS] - ph[n] - phb[n])) / G;
    };
    const path = totals(28, water);
    const worst = Math.max(...path.map((value, cell) => Math.abs(prw.values[cell] / value - 1)));
    await annotate(`prw: at most ${(100 * worst).toPrecision(2)} %`);
    expect(worst).toBeLessThan(1e-3);
    for (const [transport, wind] of [
      [iut, ua],
      [ivt, va],
    ]) {
      const scale = totals(28, (n) => water(n) * Math.abs(wind.values[n]));
      totals(28, (n) => water(n) * wind.values[n]).forEach((value, cell) =>
        expect(Math.abs(transport.values[cell] - value)).toBeLessThan(2e-3 * scale[cell]),
      );
    }
  });

  test.each([[undefined], [[1050, 990, 985, 640, 55, 20]]])(
    'layers on the levels %j keep the mass of each species',
    async (levels) => {
      const names = ['drymass_pl_mc', ...Object.keys(FIELDS).map((letter) => `q${letter}_pl_mc`)];
      const fields = await withRun(SAMPLE, backend, (run) => run.compute(names, FRAME, { settings: { levels } }));
      const [mu, mub, c1, c2, dnw] = await Promise.all(['MU', 'MUB', 'C1H', 'C2H', 'DNW'].map(stored));
      const layer = (n, k = Math.floor(n / CELLS)) =>
        (-(c1[k] * (mu[n % CELLS] + mub[n % CELLS]) + c2[k]) * dnw[k]) / G;
      const { values: mass, shape } = fields.drymass_pl_mc;
      totals(shape[0], (n) => mass[n] || 0).forEach((total, cell) =>
        expect((G * total) / (mu[cell] + mub[cell])).toBeCloseTo(1, 5),
      );
      for (const [letter, field] of Object.entries(FIELDS)) {
        const [ratio, own] = [fields[`q${letter}_pl_mc`].values, await stored(field)];
        const [got, expected] = [
          totals(shape[0], (n) => mass[n] * ratio[n] || 0),
          totals(28, (n) => own[n] * layer(n)),
        ];
        expect(Math.max(...expected), field).toBeGreaterThan(0);
        got.forEach((total, cell) =>
          expect(Math.abs(total - expected[cell])).toBeLessThan(1e-5 * expected[cell] + 1e-20),
        );
      }
    },
  );

  test('adjacent clouds overlap fully and separate ones at random, in layers split at 680 and 440 hPa', async () => {
    const decks = (...all) => ({
      CLDFRA: (_, p) => all.find(([base, top]) => p <= 100 * base && p > 100 * top)?.[2] ?? 0,
    });
    const [apart, joined, overcast, clear] = await diagnose(
      backend,
      [
        decks([720, 680, 0.5], [600, 500, 0.2], [440, 400, 0.4]),
        decks([800, 680, 0.3], [680, 440, 0.6], [440, 300, 0.1]),
        decks([900, 700, 1], [400, 300, 1]),
        decks(),
      ],
      ['clt', 'cll', 'clm', 'clh'],
    );
    expectNear(apart, { cll: 50, clm: 20, clh: 40, clt: 100 * (1 - 0.5 * 0.8 * 0.6) }, 1e-4);
    expectNear(joined, { cll: 30, clm: 60, clh: 10, clt: 60 }, 1e-4);
    expectNear(overcast, { cll: 100, clm: 0, clh: 100, clt: 100 }, 0);
    expectNear(clear, { cll: 0, clm: 0, clh: 0, clt: 0 }, 0);
  });
});
