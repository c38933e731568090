/** Screen-level interpolation against the formulas and the claims of Dian (2016). */
import { describe, expect, test } from 'vitest';
import {
  at,
  bHeat,
  CP,
  DRY,
  expectClose,
  G,
  KAPPA,
  largest,
  logSpaced,
  SCHEMES,
  SCREENS,
  steps,
  withRichardson,
} from './support.js';

/** ARPEGE has no floor, so bH grows without bound, and bHN is exactly ln(1 + z / z0h). */
const ARPEGE = { exchange: 'arpege' };
const B_NEUTRAL = Math.log(1001);

/** Dian's night at Prague: a level at 10 m that is 6 K warmer than the ground. */
const night = (windSpeed) => ({ ...DRY, windSpeed, temperature: 279, surfaceTemperature: 273 });
const NIGHTS = [6, 3, 1.5, 0.8, 0.4].map(night);
const tas = (point, settings) => at(point, { ...ARPEGE, ...settings }).tas_sl;

/** Eq. 2.18, solved for the weight, in dry air. */
function weight(point, settings) {
  const { height, temperature, surfaceTemperature } = point;
  const lift = (G * (settings.screen_height ?? 2)) / CP;
  return (tas(point, settings) + lift - surfaceTemperature) / (temperature + (G * height) / CP - surfaceTemperature);
}

describe('the printed formulas', () => {
  const logTerm = (x) => Math.log(1 + 0.2 * (Math.exp(x) - 1));

  test.each(NIGHTS)('at 2 m under a wind of $windSpeed m/s', (point) => {
    const found = at(point, ARPEGE);
    const b = bHeat(found);
    const excess = b - B_NEUTRAL;
    const geleyn = (logTerm(B_NEUTRAL) + 0.2 * excess) / b;
    const kullmann = (logTerm(B_NEUTRAL) + 35 * logTerm(excess / 35)) / b;
    const sigma = Math.min(Math.max((excess - 400) / 400, 0), 1);
    const w = 3 * sigma ** 2 - 2 * sigma ** 3;
    const length = (b * found.cdx * CP * 273 * point.windSpeed ** 2) / (G * KAPPA ** 2 * (6 * CP + 10 * G));
    const d = length / 3 + 0.01;
    const dian = (logTerm(B_NEUTRAL) + (excess * Math.log(1 + 2 / d)) / Math.log(1 + 10 / d)) / b;
    expectClose(weight(point, { screen: 'geleyn' }), geleyn);
    expectClose(weight(point, { screen: 'kullmann' }), kullmann);
    expectClose(weight(point, { screen: 'mixed' }), w * geleyn + (1 - w) * kullmann);
    expectClose(weight(point, { screen: 'dian', screen_a: 3 }), dian);
  });

  test('those nights lie below, inside and above the range in which the mix changes over', () => {
    const ranges = NIGHTS.map((point) => Math.min(Math.floor((bHeat(at(point, ARPEGE)) - B_NEUTRAL) / 400), 2));
    expect(new Set(ranges)).toEqual(new Set([0, 1, 2]));
  });

  test.each(SCREENS)("in unstable air %s is Geleyn's", (screen) => {
    const point = withRichardson(-0.1);
    const b = bHeat(at(point, ARPEGE));
    expectClose(weight(point, { screen }), (logTerm(B_NEUTRAL) - logTerm(B_NEUTRAL - b)) / b);
  });

  test.each(SCREENS)("with %s the wind is Geleyn's", (screen) => {
    for (const ri of [-0.1, 0.1]) {
      const { cdx, sfcWind_sl } = at(withRichardson(ri), { ...ARPEGE, screen, wind_height: 2 });
      const [b, neutral] = [KAPPA / Math.sqrt(cdx), Math.log(101)];
      const correction = ri > 0 ? 0.2 * (neutral - b) : logTerm(neutral - b);
      expectClose(sfcWind_sl, (5 * (logTerm(neutral) - correction)) / b);
    }
  });

  test.each(SCREENS)('in neutral air %s is the log law', (screen) => {
    const found = at(withRichardson(0), { ...ARPEGE, screen, wind_height: 2 });
    expectClose(found.sfcWind_sl, (5 * Math.log(21)) / Math.log(101));
    expectClose(weight(withRichardson(1e-7), { screen }), Math.log(201) / Math.log(1001), 1e-5);
  });

  test('humidity takes the weight of the static energy, whose heat capacity it sets', () => {
    const { tas_sl, huss_sl } = at({ ...night(2), humidity: 0.004, surfaceHumidity: 0.001 });
    const energy = (t, q, z) => (CP + 841.9 * q) * t + G * z;
    const [ground, top] = [energy(273, 0.001, 0), energy(279, 0.004, 10)];
    expectClose((energy(tas_sl, huss_sl, 2) - ground) / (top - ground), (huss_sl - 0.001) / 0.003);
  });

  test('a pair of schemes with two neutral values takes the one on the side that the air is on', () => {
    const point = withRichardson(-0.001);
    expect(at(point, { exchange_unstable: 'atke' }).tas_sl).toBeCloseTo(at(point, { exchange: 'atke' }).tas_sl, 10);
  });
});

describe("Dian's claims", () => {
  test.each(SCREENS)('the weight of %s rises from 0 at the ground to 1 at the lowest level', (screen) => {
    for (const exchange of SCHEMES) {
      for (const point of [...NIGHTS, withRichardson(-0.1), withRichardson(-20, { windSpeed: 0.3 })]) {
        const weights = [0, 0.1, 1, 2, 5, 9, 10].map((z) => weight(point, { exchange, screen, screen_height: z }));
        expect(weights[0]).toBeCloseTo(0, 10);
        expect(weights.at(-1)).toBeCloseTo(1, 10);
        expect(Math.min(...steps(weights))).toBeGreaterThan(0);
      }
    }
  });

  describe.each(NIGHTS)('under a wind of $windSpeed m/s', (point) => {
    const warming = (settings) => tas(point, settings) - tas(point, { screen: 'geleyn' });

    test("Dian's tends to Geleyn's as a goes to 0", () => {
      expect(warming({ screen_a: 0 })).toBe(0);
      expectClose(warming({ screen_a: 1e-6 }) / warming({ screen_a: 1e-5 }), 0.1, 0.01);
      expect(warming({ screen_a: 1e-6 })).toBeLessThan(1e-3);
    });

    test("Dian's is warmer for a > 0, and saturates at the log law", () => {
      const warmings = [0, ...logSpaced(0.01, 1e6, 9)].map((screen_a) => warming({ screen_a }));
      expect(Math.min(...steps(warmings))).toBeGreaterThan(0);
      expectClose(warming({ screen_a: 1e5 }), warmings.at(-1), 0.01);
      expectClose(weight(point, { screen_a: 1e6 }), Math.log(201) / Math.log(1001), 1e-3);
    });

    test("Kullmann's tends to Geleyn's as a_K grows", () => {
      const warmings = logSpaced(5, 1e9, 9).map((screen_ak) => warming({ screen: 'kullmann', screen_ak }));
      expect(Math.max(...steps(warmings))).toBeLessThan(0);
      expect(Math.abs(warmings.at(-1))).toBeLessThan(1e-5);
    });
  });

  test("on a night of growing stability the mix jumps, and Dian's stays smooth", () => {
    // The wind drops by 10 % a step, which takes bH - bHN from 10 to past 1,000.
    const points = logSpaced(3, 0.3, 23).map(night);
    const series = (screen) => points.map((point) => tas(point, { screen }));
    const [mixed, dian, geleyn, kullmann] = ['mixed', 'dian', 'geleyn', 'kullmann'].map(series);
    expect(largest(steps(mixed))).toBeGreaterThan(1);
    expect(largest(steps(dian))).toBeLessThan(0.15);
    // Dian saw it switch by 3 to 4 K, from one limiting curve to the other.
    expect(Math.max(...mixed) - mixed.at(-1)).toBeGreaterThan(3);
    expect([mixed[0], mixed.at(-1)]).toEqual([kullmann[0], geleyn.at(-1)]);
    dian.forEach((value, n) => expect(value).toBeGreaterThan(geleyn[n]));
  });
});

describe('screen heights', () => {
  const moist = { ...night(3), humidity: 0.003, surfaceHumidity: 0.002 };

  test.each([0, 1])('at the ground both methods give the surface (sea = %d)', (sea) => {
    const found = at({ ...moist, sea }, { screen_height: 0, wind_height: 0 });
    for (const method of ['sl', 'hm']) {
      expectClose(found[`tas_${method}`], 273);
      expectClose(found[`huss_${method}`], 0.002);
      expect(found[`sfcWind_${method}`]).toBe(0);
    }
  });

  test('a height above the level makes its own results missing, and no others', () => {
    const missing = (settings) =>
      Object.entries(at(moist, settings)).flatMap(([name, value]) => (Number.isNaN(value) ? name : []));
    expect(missing({ wind_height: 10.01 })).toEqual(['sfcWind_sl', 'sfcWind_hm']);
    expect(missing({ screen_height: 10.01 })).toEqual(['tas_sl', 'huss_sl', 'hurs_sl', 'tas_hm', 'huss_hm', 'hurs_hm']);
  });

  test('relative humidity is that of the pressure at the screen, and stops at 100', () => {
    const mast = { ...moist, height: 100, temperature: 273.15 };
    const pressure = 1e5 * Math.exp((-G * 100) / (287 * 273.15 * (1 + 0.608 * 0.003)));
    const saturated = (0.622 * 610.94) / (pressure - 610.94);
    expectClose(at(mast, { screen_height: 100 }).hurs_sl, (100 * 0.003) / 0.997 / saturated);
    expect(at({ ...mast, humidity: 0.005 }, { screen_height: 100 }).hurs_sl).toBe(100);
  });
});
