/** Exchange over water: Fita (2024), eqs. 74 to 99. */
import { describe, expect, test } from 'vitest';
import { dyerHeat, dyerMomentum } from '../../src/physics/similarity.js';
import { at, CP, DRY, expectClose, G, KAPPA, SCHEMES, UNTUNED, withRichardson } from './support.js';

const SEA = { ...DRY, roughness: 2e-4, sea: 1 };
const charnock = (friction) => (0.018 * friction ** 2) / G + (0.11 * 14e-6) / friction;
const largeYeager = (wind) => (2.7 / wind + 0.142 + 0.0764 * wind) / 1000;

describe('the bulk formulas', () => {
  /** The sea is `warmer` than air that is brought down to it. */
  const over = (height, warmer = 0) => ({ ...SEA, height, surfaceTemperature: 280 + (G * height) / CP + warmer });

  test.each([
    [10, 1.176e-3],
    [20, 1.805e-3],
    [0, 5.5802e-3],
  ])("Large and Yeager's neutral 10 m coefficients at %d m/s", (windSpeed, drag) => {
    const [stable, unstable] = [-1e-10, 1e-10].map((warmer) =>
      at({ ...over(10, warmer), windSpeed }, { sea_exchange: 'large-yeager' }),
    );
    expectClose(stable.cdx, drag, 1e-7);
    expectClose(unstable.cdx, drag, 1e-7);
    expectClose(stable.chx, 0.018 * Math.sqrt(drag), 1e-7);
    expectClose(unstable.chx, 0.0327 * Math.sqrt(drag), 1e-7);
  });

  test("Smith's neutral 10 m drag is the log law over Charnock's roughness, and his heat coefficient 0.001", () => {
    const { cdx, chx } = at({ ...over(10, -1e-11), windSpeed: 10 }, { sea_exchange: 'smith' });
    expectClose(cdx, (KAPPA / Math.log(10 / charnock((10 * KAPPA) / Math.log(1e5)))) ** 2);
    expectClose(chx, 1e-3);
  });

  test("Smith's drag at another height lies on the same log profile", () => {
    const [low, high] = [10, 40].map((height) => at(over(height), { sea_exchange: 'smith' }).cdx);
    expectClose(KAPPA / Math.sqrt(high) - KAPPA / Math.sqrt(low), Math.log(4));
  });

  test.each([
    [2, 0.018],
    [-2, 0.0327],
  ])('air %d K warmer than the sea at 25 m follows eqs. 79 to 86', (warmer, chi) => {
    const zeta = (25 * KAPPA * G * warmer * chi) / (25 * largeYeager(5) * 280);
    const phi = (scale, psi) => 1 + (scale / KAPPA) * (Math.log(2.5) - psi(zeta));
    const root = Math.sqrt(largeYeager(5 / phi(Math.sqrt(largeYeager(5)), dyerMomentum)));
    const asInLmdz = at(
      { ...SEA, height: 25, surfaceTemperature: 280 - warmer },
      { sea_exchange: 'large-yeager', sea_contrast: 'actual' },
    );
    for (const { cdx, chx } of [asInLmdz, at(over(25, -warmer), { sea_exchange: 'large-yeager' })]) {
      expectClose(cdx, (root / phi(root, dyerMomentum)) ** 2);
      expectClose(chx, (chi * root) / (phi(root, dyerMomentum) * phi(chi, dyerHeat)));
    }
  });

  test.each(['large-yeager', 'smith'])('%s exchanges less as the air warms', (sea_exchange) => {
    const all = [4, 1, -1, -4].map((colder) => at({ ...SEA, surfaceTemperature: 280 + colder }, { sea_exchange }));
    for (const name of ['cdx', 'chx']) {
      for (const n of [1, 2, 3]) expect(all[n][name]).toBeLessThan(all[n - 1][name]);
    }
  });
});

describe('the roughness iteration', () => {
  const iterate = { ...UNTUNED, sea_roughness: 'iterate' };

  test.each([0.5, 5, 15, 30])("ends on Charnock's roughness and the viscous one for heat at %d m/s", (windSpeed) => {
    const { cdx, chx } = at(withRichardson(0, { ...SEA, windSpeed }), iterate);
    const friction = windSpeed * Math.sqrt(cdx);
    const logs = [charnock(friction), Math.max((0.4 * 14e-6) / friction, 1.5e-5)].map((z0) => Math.log1p(10 / z0));
    // LMDZ stops at a change of 1e-4.
    expectClose(cdx, (KAPPA / logs[0]) ** 2, 1e-5);
    expectClose(chx, KAPPA ** 2 / (logs[0] * logs[1]), 1e-5);
  });

  test.each(SCHEMES)('forgets the roughness that it starts from, with %s', (exchange) => {
    for (const ri of [-0.05, 0.05]) {
      const [smooth, rough] = [1e-6, 0.1].map((roughness) =>
        at(withRichardson(ri, { ...SEA, windSpeed: 15, roughness }), { ...iterate, exchange }),
      );
      expectClose(smooth.cdx, rough.cdx, 1e-5);
    }
  });
});

test("LMDZ's coefficients stop at 0.0013 over water, and ARPEGE's do not", () => {
  const rough = { ...SEA, roughness: 0.01 };
  expect(at(rough)).toMatchObject({ cdx: 1.3e-3, chx: 1.3e-3 });
  expect(at(rough, { exchange: 'arpege' }).cdx).toBeGreaterThan(3e-3);
});

test('the options for water leave land alone', () => {
  for (const settings of [{ sea_exchange: 'smith' }, { sea_roughness: 'iterate' }, { sea_limit: 1e-4 }]) {
    expect(at(DRY, settings)).toEqual(at(DRY));
    expect(at(SEA, settings).cdx).not.toBe(at(SEA).cdx);
  }
});
