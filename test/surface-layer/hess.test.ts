/** Hess et al. (1995), as Fita (2024) gives it in eqs. 56 to 68 and 107 to 109. */
import { describe, expect, test } from 'vitest';
import { at, CP, DRY, expectClose, G, KAPPA, SCHEMES, UNTUNED, withRichardson } from './support.js';

const MAST = { ...DRY, height: 30, humidity: 0.001, surfaceHumidity: 0.002 };
/** Potential temperature over temperature, z above the surface. */
const compression = (z, { temperature, humidity }) => Math.exp((G * z) / (CP * temperature * (1 + 0.608 * humidity)));
const warmerBy = (p) => p.temperature * compression(p.height, p) - p.surfaceTemperature;

/** Eq. 66. */
function scales(point, settings) {
  const { cdx, chx } = at(point, settings);
  const friction = Math.sqrt(cdx) * point.windSpeed;
  const transfer = (chx * point.windSpeed) / friction;
  const theta = point.surfaceTemperature + warmerBy(point);
  return { friction, transfer, length: (friction ** 2 * theta) / (KAPPA * G * transfer * warmerBy(point)) };
}

/** `share` is the part of the layer's scalar differences that lies below 2 m. */
function expectValues(point, settings, wind, share) {
  const found = at(point, { ...settings, wind_height: 2 });
  expectClose(found.sfcWind_hm, wind);
  expectClose(found.huss_hm, 0.002 - 0.001 * share);
  expectClose(found.tas_hm, (point.surfaceTemperature + share * warmerBy(point)) / compression(2, point));
}

describe('the first guess', () => {
  const settings = { iterations: 0 };

  test.each([
    ['weakly stable', { surfaceTemperature: 279 }, 0.1],
    ['stable and slow', { surfaceTemperature: 270, windSpeed: 1.4 }, 0.1],
    ['unstable and slow', { surfaceTemperature: 290, windSpeed: 4.9 }, 0.5],
    ['weakly unstable', { surfaceTemperature: 281, windSpeed: 12 }, 0.5],
  ])('is a fixed share in %s air', (_, changes, share) => {
    const point = { ...MAST, ...changes };
    expectValues(point, settings, share * point.windSpeed, share);
  });

  test('is eq. 107 in very stable air', () => {
    const point = { ...MAST, surfaceTemperature: 265, windSpeed: 1.6 };
    const { friction, transfer, length } = scales(point);
    expect(length).toBeLessThan(1);
    const integral = (Math.log(21) + 5) / KAPPA;
    expectValues(point, settings, friction * integral, transfer * integral);
  });

  test('is eq. 108 in windy unstable air', () => {
    const point = { ...MAST, surfaceTemperature: 292, windSpeed: 5.5 };
    const { friction, transfer, length } = scales(point);
    expect(length).toBeGreaterThan(-50);
    const [x, x0] = [2, 0.1].map((z) => (1 - (16 * z) / length) ** 0.25);
    const squares = Math.log((1 + x * x) / (1 + x0 * x0));
    const momentum = Math.log(21) - 2 * Math.log((1 + x) / (1 + x0)) - squares + 2 * (Math.atan(x) - Math.atan(x0));
    expectValues(point, settings, (friction * momentum) / KAPPA, (transfer * (Math.log(21) - 2 * squares)) / KAPPA);
  });
});

describe('the corrector', () => {
  test.each([1, 2, 3])('pass %d is eq. 109, with the coefficients of the pass before at 2 m', (iterations) => {
    const point = { ...MAST, surfaceTemperature: 283 };
    const { friction, transfer } = scales(point);
    const before = at(point, { iterations: iterations - 1, wind_height: 2 });
    const screen = { height: 2, windSpeed: before.sfcWind_hm, temperature: before.tas_hm, humidity: before.huss_hm };
    const { cdx, chx } = at({ ...point, ...screen });
    expectValues(point, { iterations }, friction / Math.sqrt(cdx), (transfer * Math.sqrt(cdx)) / chx);
  });

  test.each(SCHEMES)('with %s it converges on the same fluxes at 2 m as at the level', (exchange) => {
    // Mild on both sides, so that no bound is reached.
    for (const surfaceTemperature of [279.5, 280.4]) {
      const [point, settings] = [
        { ...MAST, surfaceTemperature },
        { ...UNTUNED, exchange },
      ];
      const top = at(point, { ...settings, iterations: 20, wind_height: 2 });
      const screen = { height: 2, windSpeed: top.sfcWind_hm, temperature: top.tas_hm, humidity: top.huss_hm };
      const low = at({ ...point, ...screen }, settings);
      expectClose(low.cdx * screen.windSpeed ** 2, top.cdx * 25, 1e-6);
      expectClose(low.chx * screen.windSpeed * (0.002 - screen.humidity), top.chx * 5 * 0.001, 1e-6);
    }
  });

  test('in neutral air it gives the log law', () => {
    const { sfcWind_hm } = at(withRichardson(0, { height: 30 }));
    // Eq. 66 lifts by pressure and eq. 73 by g z / cp, which differ by 1e-4 K.
    expectClose(sfcWind_hm, (5 * Math.log(101)) / Math.log(301), 1e-4);
  });

  test('a given pressure at the level sets its potential temperature', () => {
    const point = { ...MAST, surfaceTemperature: 275, pressure: 99_000 };
    const theta = 275 + 0.1 * (280 / 0.99 ** (287 / CP) - 275);
    expectClose(at(point, { iterations: 0 }).tas_hm, theta / compression(2, point));
  });
});

describe('the bounds', () => {
  test('keep each value between the surface and the level (eq. 36)', () => {
    // The first pass overshoots from its fixed share of 0.1.
    const point = { ...MAST, surfaceTemperature: 275, windSpeed: 6 };
    const overshot = at(point, { exchange: 'arpege', iterations: 1, screen_height: 20 });
    expect(overshot).toMatchObject({ tas_hm: 280, huss_hm: 0.001, sfcWind_hm: 6 });
  });

  test('keep the air from supersaturation (eq. 33)', () => {
    const found = at({ ...MAST, humidity: 0.02, surfaceHumidity: 0.021 });
    expect(found.huss_hm).toBeLessThan(0.007);
    expectClose(found.hurs_hm, 100);
  });
});
