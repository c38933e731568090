/** Plausible weather from polar night to the tropics: bounds, order, missing input, tiles, and the GPU equal to the CPU. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { BACKENDS, withKernels, withRun } from '../support/columns.js';
import { expectParity } from '../support/methods.js';
import { SAMPLE } from '../support/needs.js';
import { between, columnOf, WEATHER } from '../support/weather.js';
import { INDICES, SIGMA, surfaceOf } from './support.js';

const SKY = fc.record({
  COSZEN: fc.oneof(fc.constantFrom(-1, 0, 1e-40, 0.004, 1), between(-0.2, 1), between(0, 1)),
  clearness: between(0, 1),
  direct: between(0, 1),
  ALBEDO: between(0.05, 0.9),
  EMISS: between(0.85, 1),
  sky: between(0.55, 1),
});

const POINTS = fc.sample(fc.tuple(WEATHER, SKY), { seed: 15, numRuns: 1500 }).map(([weather, sky]) => {
  const { surfacePressure: PSFC, temperature, vapour, wind, TSK } = columnOf(weather);
  const { COSZEN, ALBEDO, EMISS } = sky;
  const T2 = temperature(2);
  const [U10, V10] = wind(10);
  // Some light outlasts the sun, as when the two are of different times.
  const SWDOWN = sky.clearness * Math.max(1200 * COSZEN + 5, 0);
  const GLW = sky.sky * SIGMA * T2 ** 4;
  const SWDDIR = sky.direct * SWDOWN;
  return { T2, Q2: vapour(2, PSFC, T2), PSFC, U10, V10, TSK, COSZEN, ALBEDO, EMISS, SWDOWN, SWDDIR, GLW };
});
const changed = (change) => POINTS.map((point) => ({ ...point, ...change(point) }));

const indicesOf = (points, backend = 'simd') =>
  withRun(surfaceOf(points), backend, async (run) => {
    const fields = await run.compute(INDICES, 0);
    return points.map((_, n) => Object.fromEntries(INDICES.map((name) => [name, fields[name].values[n]])));
  });

test.each([
  ['with the direct beam', POINTS, {}],
  ['without it', changed(() => ({ SWDDIR: undefined })), { utci_wind: 'clamp' }],
])('%s, the kernels agree with float64', (_, points, settings) =>
  withKernels(surfaceOf(points), async (run) => {
    for (const { name, values, missing, nearTies } of (await expectParity(run, { variables: INDICES, settings }))
      .variables) {
      expect(missing, name).toBeLessThanOrEqual(name === 'utci' ? 0.6 * values : 0);
      expect(nearTies, name).toBeLessThan(0.005 * values);
    }
  }),
);

test.each([{}, { radiant_fluxes: 'interval' }])('on the sample with %o, the kernels agree with float64', (settings) =>
  withKernels(SAMPLE, (run) => expectParity(run, { variables: INDICES, settings, frames: [3, 4, 6, 8] })),
);

test('each index stays within physical reach of the air', async () => {
  // In a polar calm a sunlit wick hardly evaporates, so only evaporation at higher temperatures bounds wbgt.
  const reach = { tmrt: [-40, 160], utci: [-70, 40], wbgt: [-25, Infinity], humidex: [-5.556, 35] };
  (await indicesOf(POINTS)).forEach((found, n) => {
    for (const [name, [low, high]] of Object.entries(reach)) {
      if (name === 'utci' && Number.isNaN(found.utci)) continue;
      expect(found.wbgt).toBeLessThan(340);
      const excess = found[name] - POINTS[n].T2;
      expect(excess >= low && excess <= high, `${name} is ${excess} K above ${JSON.stringify(POINTS[n])}`).toBe(true);
    }
  });
});

test.each([
  ['a warmer sky', ({ GLW }) => ({ GLW: GLW + 30 }), ['tmrt', 'wbgt']],
  ['brighter ground', ({ ALBEDO }) => ({ ALBEDO: ALBEDO + 0.1 }), ['tmrt', 'wbgt']],
  ['more vapour', ({ Q2 }) => ({ Q2: 1.2 * Q2 }), ['wbgt', 'humidex']],
])('%s never lessens the stress', async (_, change, names) => {
  const [before, after] = [await indicesOf(POINTS), await indicesOf(changed(change))];
  for (const name of names) {
    const rises = after.map((found, n) => found[name] - before[n][name]);
    expect(Math.min(...rises), name).toBeGreaterThan(-1e-3);
    expect(Math.max(...rises), name).toBeGreaterThan(0.5);
  }
});

describe.each(BACKENDS)('on the %s', (backend) => {
  test('a missing input spoils the indices that use it, and no other', async () => {
    // prettier-ignore
    const whole = { T2: 300, Q2: 0.01, PSFC: 1e5, U10: 3, V10: 1, TSK: 305, COSZEN: 0.7, ALBEDO: 0.2, EMISS: 0.95, SWDOWN: 600, SWDDIR: 400, GLW: 380 };
    const fields = Object.keys(whole);
    const [clean, ...spoilt] = await indicesOf(
      [whole, ...fields.map((field) => ({ ...whole, [field]: NaN }))],
      backend,
    );
    expect(Object.values(clean).every(Number.isFinite)).toBe(true);
    fields.forEach((field, n) => {
      const isAir = ['T2', 'Q2', 'PSFC'].includes(field);
      const tmrt = isAir || field.endsWith('10') ? clean.tmrt : NaN;
      expect(spoilt[n], field).toEqual({ tmrt, utci: NaN, wbgt: NaN, humidex: isAir ? NaN : clean.humidex });
    });
  });

  test.each([{}, { radiant_fluxes: 'interval' }])(
    'with %o, results are the same for any tile and window',
    async (settings) => {
      async function computed(options, window) {
        const run = await openRun(SAMPLE, { backend, ...options });
        const fields = await run.compute(INDICES, 4, { settings, window }).finally(() => run.close());
        return INDICES.map((name) => [...fields[name].values]);
      }
      const whole = await computed({});
      expect(await computed({ tile: { columns: 7, rows: 5 } })).toEqual(whole);
      const cell = await computed({}, { column: 11, row: 9, columns: 1, rows: 1 });
      expect(cell).toEqual(whole.map((values) => [values[9 * 26 + 11]]));
    },
  );
});
