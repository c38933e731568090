/** The kernel against the float64 reference, for every scheme and option, on the real GPU back end. */
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { KERNEL_BACKENDS } from '../support/columns.js';
import { SAMPLE } from '../support/needs.js';
import { asWrfout, at, bHeat, CP, DRY, G, logSpaced, SCHEMES, SCREENS, UNTUNED, VARIABLES } from './support.js';

const uniform = (low, high) => fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((n) => low + ((high - low) * n) / 1e6);
const logUniform = (low, high) => uniform(Math.log(low), Math.log(high)).map(Math.exp);

const RANDOM = fc
  .sample(
    fc.record({
      height: logUniform(8, 60),
      windSpeed: logUniform(0.3, 40),
      temperature: uniform(235, 315),
      warmer: uniform(-12, 12),
      wetness: uniform(0, 1),
      surfaceWetness: uniform(0, 1.05),
      surfacePressure: uniform(55_000, 104_000),
      roughness: logUniform(1e-5, 3),
      sea: fc.constantFrom(0, 0, 1),
    }),
    { seed: 4, numRuns: 600 },
  )
  .map(({ warmer, wetness, surfaceWetness, ...point }) => {
    const saturated = (temperature) => 0.0038 * Math.exp(0.06 * (temperature - 273));
    return {
      ...point,
      pressure: point.surfacePressure * Math.exp((-G * point.height) / (287 * point.temperature)),
      humidity: wetness * saturated(point.temperature),
      surfaceTemperature: point.temperature - warmer,
      surfaceHumidity: surfaceWetness * saturated(point.temperature - warmer),
      roughness: point.sea ? Math.min(point.roughness, 0.01) : point.roughness,
    };
  });

/**
 * At 1000 hPa, and with a height whose g z / cp is 1/4 K, float32 holds these temperatures exactly. So the point with
 * no difference is exactly neutral, and no near-tie is excused.
 */
const LEVEL = { ...DRY, height: CP / G / 4, pressure: 1e5, surfacePressure: 100_313 };
const EXTREME = [0, 1e-20, 0.1, ...logSpaced(0.2, 3, 16), 60].flatMap((windSpeed) =>
  [-30, -6, 0, 6, 30].flatMap((warmer) =>
    [
      [1e-5, 1],
      [0.1, 0],
      [3, 0],
    ].map(([roughness, sea]) => ({ ...LEVEL, windSpeed, roughness, sea, surfaceTemperature: 280.25 - warmer })),
  ),
);

const POINTS = { random: RANDOM, extreme: EXTREME };

const SL = VARIABLES.filter((name) => name.endsWith('_sl'));
const HM = VARIABLES.filter((name) => name.endsWith('_hm'));

/** Settings that are compiled in, the variables that they reach, and run-time parameters to try with them. */
const CASES = [
  ...SCHEMES.map((exchange) => [{ exchange }, VARIABLES, [UNTUNED, { heat_roughness: 0.0025 }, { heat_roughness: 1 }]]),
  ...['arpege', 'arpege-ls', 'surfex'].map((exchange) => [
    { exchange, orographic_roughness: 2 },
    VARIABLES,
    [{ orographic_roughness: 100, wind_height: 0.01 }],
  ]),
  [{ exchange_stable: 'king', exchange_unstable: 'atke' }, VARIABLES, [{ stability_floor: 1, heat_factor: 0.1 }]],
  [{ sea_exchange: 'large-yeager' }, VARIABLES, []],
  [{ sea_exchange: 'smith' }, VARIABLES, []],
  [{ sea_exchange: 'coare' }, VARIABLES, [{ screen_height: 0.05, wind_height: 0 }]],
  [{ sea_exchange: 'ecume' }, VARIABLES, [{ screen_height: 0.05, wind_height: 0 }]],
  [{ sea_convection: 'miller' }, VARIABLES, [UNTUNED]],
  [{ exchange: 'arpege', inverse_critical_ri: 4 }, VARIABLES, [{ inverse_critical_ri: 100, critical_ri_exponent: 3 }]],
  [{ sea_roughness: 'iterate', exchange: 'louis79' }, VARIABLES, [UNTUNED]],
  [{ sea_roughness: 'iterate', exchange: 'surfex' }, VARIABLES, []],
  ...SCREENS.map((screen) => [
    { screen, exchange: 'arpege' },
    SL,
    [
      { screen_a: 0, screen_ak: 0.01 },
      { screen_a: 10, screen_ak: 5 },
      { screen_a: 1e6, screen_ak: 1e9 },
    ],
  ]),
  ...[0, 1, 20].map((iterations) => [{ iterations }, HM, []]),
  [{}, [...SL, ...HM], [0, 0.05, 1.5, 20].map((height) => ({ screen_height: height, wind_height: height }))],
];

const runs = {};
beforeAll(async () => {
  for (const backend of KERNEL_BACKENDS) {
    runs[`sample ${backend}`] = await openRun(SAMPLE, { backend });
    // With the sample's land model, so that all three inputs get the same shaders.
    for (const [name, points] of Object.entries(POINTS))
      runs[`${name} ${backend}`] = await openRun(asWrfout(points, { SF_SURFACE_PHYSICS: 2 }), { backend });
  }
});
afterAll(() => Promise.all(Object.values(runs).map((run) => run.close())));
const RUNS = ['sample', 'random', 'extreme'].flatMap((input) => KERNEL_BACKENDS.map((backend) => [input, backend]));

test('the extreme columns hold calm, exact neutrality, and bH - bHN from 400 to past 1,000', () => {
  const found = EXTREME.map((point) => ({ ...point, ...at(point, { exchange: 'arpege' }) }));
  const excess = found.map((point) => bHeat(point) - Math.log1p((10 * point.height) / point.roughness));
  for (const low of [400, 600, 800, 1000]) expect(excess.some((x) => x > low && x < low + 200)).toBe(true);
  expect(found.some(({ rib, windSpeed }) => rib === 0 && windSpeed === 0)).toBe(true);
});

describe.each(CASES)('%o', (compiled, variables, variations) => {
  test.each(RUNS)('agrees on the %s columns on %s', async (input, backend) => {
    for (const parameters of [{}, ...variations]) {
      const settings = { ...compiled, ...parameters };
      const report = await runs[`${input} ${backend}`].validate({
        variables,
        settings,
        frames: input === 'sample' ? [2, 6] : 1,
      });
      const failed = report.variables.filter(({ passed, nearTies }) => !passed || (input === 'extreme' && nearTies));
      expect(failed, JSON.stringify(parameters)).toEqual([]);
      // Only a height above the lowest level is missing, so neither back end overflowed.
      for (const { name, missing } of input === 'sample' ? [] : report.variables) {
        const height = name.startsWith('sfcWind') ? (settings.wind_height ?? 10) : (settings.screen_height ?? 2);
        const tooLow = POINTS[input].filter((point) => name.includes('_') && point.height < height);
        expect(missing, name).toBe(tooLow.length);
      }
    }
  });
});
