/** The exchange coefficients against Fita (2024), appendix B.2.1, and Le Moigne (2007). */
import { describe, expect, test } from 'vitest';
import { at, DRY, expectClose, KAPPA, LMDZ, logSpaced, SCHEMES, steps, UNTUNED, withRichardson } from './support.js';

const coefficients = (ri, settings, changes) =>
  at(withRichardson(ri, { windSpeed: 1, ...changes }), { ...UNTUNED, ...settings });

/** Eq. 90 for z = 10 m, z0 = 0.1 m and z0h = 0.01 m. */
const CDN = (KAPPA / Math.log(101)) ** 2;
const CHN = KAPPA ** 2 / (Math.log(101) * Math.log(1001));

/** The factor and the power of the cubic fits at mu = ln 10, worked out from the printed coefficients. */
const MASCART = { cm: 11.354443, pm: 0.395007, ch: 15.10524, ph: 0.360095 };
const ARPEGE = { cm: 11.619011, pm: 0.384233, ch: 16.544052, ph: 0.348554 };

describe('the Richardson number', () => {
  test('is eq. 102, with virtual temperatures', () => {
    const air = (280 + 98.1 / (1004.5 + 841.9 * 0.005)) * (1 + 0.608 * 0.005);
    const surface = 278 * (1 + 0.608 * 0.002);
    const { rib } = at({ ...DRY, humidity: 0.005, surfaceHumidity: 0.002, surfaceTemperature: 278 });
    expectClose(rib, (98.1 * (air - surface)) / (25 * air));
  });

  test('takes calm air as 0.1 m/s', () => {
    expectClose(at({ ...withRichardson(3, { windSpeed: 0.1 }), windSpeed: 0 }).rib, 3);
  });
});

describe("LMDZ's stability functions", () => {
  const louis82 = 1 + 75 * CDN * Math.sqrt(0.5 * 101);
  const louis79 = (c) => 1 + 4.7 / (1 + 9.4 * c * Math.sqrt(0.5));
  const atke = (mixing, ri, prandtl) => [1, prandtl].map((p) => Math.sqrt(mixing ** 3 * 5.87 * (1 - ri / prandtl)) / p);
  // Eq. 70 gives cn = 0.554354, ri0 = 0.271495 and ri1 = 0.0509296.
  const atkeUnstable = atke(
    0.554354 + (2 / Math.PI) * 0.945646 * Math.atan(0.5 / 0.271495),
    -0.5,
    0.8 - (0.8 / Math.PI) * Math.atan(0.5 / 0.0509296),
  );

  test.each([
    ['louis82', 0.6, 1 / 4, 1 / 19],
    ['louis79', 1, 1 / 32.49, 1 / 32.49],
    ['li', 0.25, 1 / 8.5, 1 / 8.5],
    ['king', 0.1, 0.36, 0.36],
    ['king', 0.5, 1 / 64, 1 / 64],
    ['monin-obukhov', 0.1, 0.25, 0.25],
    ['monin-obukhov', 0.3, 1e-7, 1e-7],
    ['atke', 0.1, ...atke(0.6 * 0.554354, 0.1, 1.3)],
    ['atke', 0.3, 1e-7, 1e-7],
    ['louis82', -0.5, 1 + 5 / louis82, 1 + 7.5 / louis82],
    ['king', -0.5, 1 + 5 / louis82, 1 + 7.5 / louis82],
    ['monin-obukhov', -0.5, 1 + 5 / louis82, 1 + 7.5 / louis82],
    [
      'louis79',
      -0.5,
      louis79(CDN * MASCART.cm * 100 ** MASCART.pm),
      louis79(CHN * (0.42 / 0.4) * MASCART.ch * 1000 ** MASCART.ph),
    ],
    ['li', -0.5, Math.sqrt(10), Math.sqrt(10)],
    ['atke', -0.5, ...atkeUnstable],
  ])('%s at Ri = %d', (exchange, ri, momentum, heat) => {
    const { cdx, chx } = coefficients(ri, { exchange });
    // The constants above have six digits.
    expectClose(cdx, CDN * momentum, 1e-5);
    expectClose(chx, CHN * heat, 1e-5);
  });

  test('the stable and the unstable function can be chosen apart', () => {
    const pair = { exchange_stable: 'king', exchange_unstable: 'li' };
    expectClose(coefficients(0.1, pair).chx, 0.36 * CHN);
    expectClose(coefficients(-0.5, pair).chx, Math.sqrt(10) * CHN);
  });

  test('Ri counts up to 20', () => {
    expectClose(coefficients(30, {}, { windSpeed: 0.2 }).cdx, CDN / (1 + 200 / Math.sqrt(101)));
  });

  test.each(LMDZ)('by default %s has a floor of 0.1, and 0.8 of the heat exchange', (exchange) => {
    const { cdx, chx } = at(withRichardson(15, { windSpeed: 0.2 }), { exchange });
    expectClose(cdx, 0.1 * CDN);
    expectClose(chx, 0.08 * CHN);
  });

  test("ATKE's heat function divides the floored momentum function", () => {
    expectClose(coefficients(0.02, { exchange: 'atke', stability_floor: 1 }).chx, CHN / 0.9);
  });

  test('heat_roughness sets the roughness for heat', () => {
    expectClose(coefficients(0, { heat_roughness: 1 }).chx, CDN);
  });
});

describe('ARPEGE and SURFEX', () => {
  const unstable = (b, eta, shape) => eta * (1 + (b * 0.5) / (1 + b * eta * shape * Math.sqrt(0.5)));
  const orography = { orographic_roughness: 0.9 };

  test('stable air follows eqs. 1.13 and 2.17', () => {
    const { cdx, chx } = coefficients(0.6, { exchange: 'arpege' });
    expectClose(cdx, CDN / 4);
    expectClose(chx, CHN / 19);
  });

  test('unstable ARPEGE follows eqs. 3.7 and 2.30', () => {
    const { cdx, chx } = coefficients(-0.5, { exchange: 'arpege' });
    expectClose(cdx, unstable(10, CDN, ARPEGE.cm * 101 ** ARPEGE.pm), 1e-5);
    expectClose(chx, unstable(15, CHN, ARPEGE.ch * 1001 ** ARPEGE.ph), 1e-5);
  });

  test('unstable SURFEX follows eqs. 1.33 and 2.46', () => {
    const { cdx, chx } = coefficients(-0.5, { exchange: 'surfex' });
    const [m, h] = [Math.log(100), Math.log(1000)];
    expectClose(cdx, unstable(10, (KAPPA / m) ** 2, MASCART.cm * 100 ** MASCART.pm), 1e-5);
    expectClose(chx, unstable(15, KAPPA ** 2 / (m * h), MASCART.ch * 1000 ** MASCART.ph), 1e-5);
  });

  test('with one roughness length, unstable ARPEGE is Louis (1982) for heat', () => {
    const [arpege, louis] = ['arpege', 'louis82'].map((exchange) => coefficients(-2, { exchange, heat_roughness: 1 }));
    expectClose(arpege.chx, louis.chx);
    expectClose(arpege.cdx, louis.cdx);
  });

  test('with orography, arpege fits to the whole roughness and arpege-ls (eq. 1.24) to the local one', () => {
    const eta = (KAPPA / Math.log(11)) ** 2;
    const [whole, local] = ['arpege', 'arpege-ls'].map((exchange) => coefficients(-0.5, { exchange, ...orography }));
    // At mu = ln 100 the fits are 13.494156 and 0.327867.
    expectClose(whole.cdx, unstable(10, eta, 13.494156 * 11 ** 0.327867), 1e-5);
    expectClose(local.cdx, unstable(10, eta, ARPEGE.cm * 101 ** (ARPEGE.pm - 0.5) * Math.sqrt(11)), 1e-5);
  });

  test.each([-5, -0.5, -0.01, 0, 0.01, 2])("ARPEGE's two forms agree without orography at Ri = %d", (ri) => {
    const [one, other] = ['arpege', 'arpege-ls'].map((exchange) => coefficients(ri, { exchange }));
    expectClose(one.cdx, other.cdx);
    expectClose(one.chx, other.chx);
  });

  test.each([0.01, 0.3, 2])('they agree at Ri = %d, to z0 / z', (ri) => {
    for (const roughness of logSpaced(1e-4, 0.1, 4)) {
      for (const orographic_roughness of [0, roughness]) {
        const [arpege, surfex] = ['arpege', 'surfex'].map((exchange) =>
          coefficients(ri, { exchange, orographic_roughness }, { roughness }),
        );
        expectClose(surfex.cdx, arpege.cdx, (roughness + orographic_roughness) / DRY.height);
        expectClose(surfex.chx, arpege.chx, roughness / DRY.height);
      }
    }
  });

  test.each(['arpege', 'arpege-ls', 'surfex'])('in %s orography adds drag over land, and nothing else', (exchange) => {
    for (const ri of [-0.5, 0.2]) {
      const moist = { humidity: 0.002, surfaceHumidity: 0.003 };
      const [flat, hilly] = [{}, orography].map((own) => coefficients(ri, { exchange, ...own }, moist));
      expect(hilly.cdx).toBeGreaterThan(2 * flat.cdx);
      for (const name of ['chx', 'tas_sl', 'huss_sl', 'tas_hm', 'huss_hm']) expect(hilly[name]).toBe(flat[name]);
      const sea = { sea: 1 };
      expect(coefficients(ri, { exchange, ...orography }, sea)).toEqual(coefficients(ri, { exchange }, sea));
    }
  });
});

describe.each(SCHEMES)('%s', (exchange) => {
  test('is continuous at Ri = 0', () => {
    const [below, above] = [-1e-9, 1e-9].map((ri) => coefficients(ri, { exchange }));
    expect([Math.sign(below.rib), Math.sign(above.rib)]).toEqual([-1, 1]);
    // No function is steeper than 20 there.
    expectClose(below.cdx, above.cdx, 4e-8);
    expectClose(below.chx, above.chx, 4e-8);
  });

  test.each([1e-4, 0.1, 2])('falls as stability grows, over a roughness of %d m', (roughness) => {
    const numbers = [...logSpaced(-100, -1e-4, 40), ...logSpaced(1e-4, 19, 60)];
    const all = numbers.map((ri) => coefficients(ri, { exchange }, { roughness, windSpeed: 0.2 }));
    for (const name of ['cdx', 'chx']) {
      const changes = steps(all.map((point) => point[name]));
      // Beyond a critical Ri of 0.2 or 0.25, two schemes rest on the floor.
      expect(Math.max(...changes.filter((_, n) => numbers[n] < 0.19))).toBeLessThan(0);
      expect(Math.max(...changes)).toBeLessThanOrEqual(0);
      expect(all.at(-1)[name]).toBeGreaterThan(0);
    }
  });
});
