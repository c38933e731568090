/** COARE 3.0 and ECUME 6 against their authors' programs and data, and the other refinements of the coefficients. */
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openRun, surfaceLayer } from '../../src/index.js';
import { BACKENDS, withRun } from '../support/columns.js';
import { describeWith, SAMPLE, shared } from '../support/needs.js';
import { asWrfout, at, CP, DRY, expectClose, G, KAPPA, SCHEMES, UNTUNED, withRichardson } from './support.js';

const SEA = { ...DRY, roughness: 2e-4, sea: 1 };

/**
 * Height, wind, the air's temperature and humidity, the sea's, and then what the authors' program gives: ECUMEV6_FLUX
 * of Open-SURFEX 8.1, and ASL of cor3_0bf.for without its cool skin.
 */
const ANSWERS = {
  ecume: [
    [10, 1.5, 299, 0.017, 302, 0.025, 1.8715e-3, 1.6542e-3, 1.9921e-3],
    [30, 3, 275, 0.003, 290, 0.012, 1.6083e-3, 1.5109e-3, 1.7641e-3],
    [25, 8, 298, 0.015, 300, 0.022, 1.0691e-3, 1.2907e-3, 1.1431e-3],
    [10, 13, 285, 0.007, 286, 0.009, 1.432e-3, 1.7061e-3, 1.2475e-3],
    [60, 20, 265, 0.001, 280, 0.006, 1.6285e-3, 1.5565e-3, 1.2517e-3],
    [25, 32, 299, 0.019, 301, 0.023, 2.042e-3, 1.4843e-3, 1.3243e-3],
    [25, 55, 299, 0.02, 301, 0.023, 1.3478e-3, 1.091e-3, 1.0578e-3],
    [10, 10, 289, 0.009, 287, 0.01, 1.0241e-3, 1.2158e-3, 1.0077e-3],
    [25, 6, 291, 0.008, 287, 0.01, 7.0174e-4, 7.0689e-4, 7.4627e-4],
    [40, 4, 295, 0.012, 285, 0.0085, 6.8521e-4, 6.4652e-4, 7.2375e-4],
    [25, 1.2, 293, 0.008, 285, 0.0085, 8.4238e-4, 7.9948e-4, 8.5498e-4],
  ],
  coare: [
    [10, 1.5, 299, 0.017, 302, 0.025, 1.7035e-3, 2.1864e-3],
    [30, 3, 275, 0.003, 290, 0.012, 1.6401e-3, 2.1177e-3],
    [25, 8, 298, 0.015, 300, 0.022, 1.1544e-3, 1.1352e-3],
    [10, 13, 285, 0.007, 286, 0.009, 1.5597e-3, 1.1689e-3],
    [60, 20, 265, 0.001, 280, 0.006, 1.6071e-3, 1.0681e-3],
    [25, 32, 299, 0.019, 301, 0.023, 2.1024e-3, 1.1118e-3],
    [25, 55, 299, 0.02, 301, 0.023, 2.9755e-3, 1.2238e-3],
    [10, 10, 289, 0.009, 287, 0.01, 1.2097e-3, 1.0571e-3],
    [25, 6, 291, 0.008, 287, 0.01, 3.6085e-4, 3.7553e-4],
    [40, 4, 295, 0.012, 285, 0.0085, 7.7449e-5, 4.1627e-5],
    [25, 1.2, 293, 0.008, 285, 0.0085, 1.1333e-5, 2.123e-6],
  ],
};

function pointOf([height, windSpeed, temperature, humidity, surfaceTemperature, surfaceHumidity]) {
  const pressure = SEA.surfacePressure * Math.exp((-G * height) / (287 * temperature));
  return { ...SEA, height, windSpeed, temperature, humidity, surfaceTemperature, surfaceHumidity, pressure };
}

/** The coefficients of some points, from the library's function or from a back end. */
async function coefficientsOf(points, settings, route) {
  if (route === 'surfaceLayer') return points.map((point) => at(point, settings));
  const fields = await withRun(asWrfout(points), route, (run) => run.compute(['cdx', 'chx', 'cex'], 0, { settings }));
  return points.map((_, n) =>
    Object.fromEntries(Object.entries(fields).map(([name, { values }]) => [name, values[n]])),
  );
}
const ROUTES = ['surfaceLayer', ...BACKENDS];

describe.each(ROUTES)('through %s', (route) => {
  // The programs have their own constants, such as 0.61 for 0.608 and 9.80665 for 9.81.
  test.each(['ecume', 'coare'])("%s gives its authors' coefficients, from calm to hurricane", async (sea_exchange) => {
    const found = await coefficientsOf(ANSWERS[sea_exchange].map(pointOf), { sea_exchange }, route);
    ANSWERS[sea_exchange].forEach(([, , , , , , drag, heat, moisture = heat], n) => {
      expectClose(found[n].cdx, drag, 2e-3);
      expectClose(found[n].chx, heat, 2e-3);
      expectClose(found[n].cex, moisture, 2e-3);
    });
  });
});

describeWith(['shared'], "COARE's own test, the hours of the Moana Wave", () => {
  const rowsOf = (name) =>
    readFileSync(shared('data/public/coare', name), 'utf8')
      .split('\n')
      .map((line) =>
        line
          .trim()
          .split(/[\s,]+/)
          .map(Number),
      )
      .filter((row) => row.length > 5);

  /** Buck's (1981) saturation at 1008 hPa, less 2 % for the salt. */
  function overSaltWater(celsius) {
    const vapour = 0.98 * (1.0007 + 3.46e-6 * 1008) * 6.1121 * Math.exp((17.502 * celsius) / (240.97 + celsius));
    return (0.62197 * vapour) / (1008 - 0.378 * vapour);
  }

  test.for(ROUTES)('through %s, has its fluxes within 2 percent or 1 W m-2', async (route, { annotate }) => {
    const answers = rowsOf('tst3_0bf.out').map(([, , sensible, latent, skin, stress]) => ({
      sensible,
      latent,
      skin,
      stress,
    }));
    const points = rowsOf('test3_0.txt').map(([, wind, , air, humidity], n) => ({
      ...pointOf([15, wind, air + 273.15, humidity / 1000, answers[n].skin + 273.15, overSaltWater(answers[n].skin)]),
      surfacePressure: 100_800,
    }));
    expect(points).toHaveLength(116);
    const worst = { sensible: 0, latent: 0, stress: 0 };
    (await coefficientsOf(points, { sea_exchange: 'coare' }, route)).forEach(({ cdx, chx, cex }, n) => {
      const { windSpeed, temperature, humidity, surfaceTemperature, surfaceHumidity } = points[n];
      const { sensible, latent, skin, stress } = answers[n];
      const flow = (windSpeed * 100_800) / (287.1 * temperature * (1 + 0.61 * humidity));
      const gaps = {
        sensible: Math.abs(flow * chx * CP * (surfaceTemperature - temperature - (15 * G) / CP) - sensible),
        latent: Math.abs(flow * cex * (2.501e6 - 2370 * skin) * (surfaceHumidity - humidity) - latent),
        stress: Math.abs(flow * cdx * windSpeed - stress) / stress,
      };
      expect(gaps.sensible).toBeLessThan(Math.max(0.02 * sensible, 1));
      expect(gaps.latent).toBeLessThan(Math.max(0.02 * latent, 1));
      expect(gaps.stress).toBeLessThan(0.02);
      for (const name in worst) worst[name] = Math.max(worst[name], gaps[name]);
    });
    await annotate(`largest differences, in W m-2 and as a share of the stress: ${JSON.stringify(worst)}`);
  });
});

test.each([
  [5, 0.16081, 0.16274, 0.17333],
  [10, 0.3432, 0.41536, 0.3313],
])("ECUME's neutral 10 m coefficients at %d m/s are its polynomials", (windSpeed, momentum, heat, moisture) => {
  const { cdx, chx, cex } = at(withRichardson(0, { ...SEA, windSpeed }), { sea_exchange: 'ecume' });
  expectClose(windSpeed * Math.sqrt(cdx), momentum, 1e-4);
  expectClose((windSpeed * chx) / Math.sqrt(cdx), heat, 1e-4);
  expectClose((windSpeed * cex) / Math.sqrt(cdx), moisture, 1e-4);
});

describe.each(['coare', 'ecume'])('%s', (sea_exchange) => {
  test('keeps a calm, warm sea evaporating', () => {
    const flux = (windSpeed) => windSpeed * at({ ...SEA, windSpeed, surfaceTemperature: 283 }, { sea_exchange }).cex;
    expect(flux(0.1) / flux(1)).toBeGreaterThan(0.5);
  });

  test('gives the log law at the screen in neutral air', () => {
    const point = withRichardson(0, { ...SEA, height: 30, windSpeed: 12 });
    const { cdx, sfcWind_sl, sfcWind_hm } = at(point, { sea_exchange, iterations: 10 });
    const logLaw = 12 * (1 - (Math.sqrt(cdx) / KAPPA) * Math.log(3));
    expectClose(sfcWind_sl, logLaw, 1e-3);
    // Hess's corrector runs COARE anew at 10 m, where the weaker wind gives another Charnock parameter.
    expectClose(sfcWind_hm, logLaw, 1e-2);
  });

  test('is finite and positive at the ends of what the library accepts, and leaves land alone', () => {
    for (const height of [1e-3, 0.5, 2000]) {
      for (const surfaceTemperature of [150, 280, 400]) {
        const point = { ...SEA, height, surfaceTemperature, windSpeed: [0, 3, 200] };
        const result = surfaceLayer(point, { sea_exchange, screen_height: height / 2, wind_height: height / 2 });
        for (const name of ['cdx', 'chx', 'cex', 'tas_sl', 'tas_hm']) {
          expect(
            result[name].every((value) => value > 0 && value < Infinity),
            `${name} at ${height} m`,
          ).toBe(true);
        }
      }
    }
    expect(at(DRY, { sea_exchange })).toEqual(at(DRY));
  });
});

describe('the moisture coefficient', () => {
  test.each(SCHEMES)('of %s is that of heat', (exchange) => {
    const { chx, cex } = at(withRichardson(-0.3), { exchange });
    expect(cex).toBe(chx);
  });

  test.each(['large-yeager', 'smith'])(
    'of %s is 0.0346 sqrt(Cd) when neutral at 10 m: Fita (2024), eq. 86',
    (sea_exchange) => {
      const { cdx, cex } = at(SEA, { sea_exchange, sea_contrast: 'actual' });
      expectClose(cex, 0.0346 * Math.sqrt(cdx));
    },
  );
});

describe('free convection over the sea', () => {
  const miller = { ...UNTUNED, sea_convection: 'miller' };
  const warmSea = (windSpeed) => ({ ...SEA, windSpeed, surfaceTemperature: 280 + (10 * G) / CP + 8 });

  test('follows Fita (2024), eq. 92, and leaves the drag alone', () => {
    const logs = [2e-4, 2e-5].map((length) => Math.log1p(10 / length));
    const free = (0.0016 * 2) / ((KAPPA / logs[0]) ** 2 * 3);
    const { cdx, chx } = at(warmSea(3), miller);
    expectClose(chx, (KAPPA ** 2 / (logs[0] * logs[1])) * (1 + free ** 1.25) ** 0.8);
    expect(cdx).toBe(at(warmSea(3), UNTUNED).cdx);
  });

  test('tends to an exchange velocity of 0.0016 times the cube root of the contrast', () => {
    expectClose(0.1 * at(warmSea(0.1), { ...miller, heat_roughness: 1 }).chx, 0.0016 * 2, 0.02);
  });

  test('changes neither land nor stable air', () => {
    for (const point of [withRichardson(-1), withRichardson(0.1, SEA)])
      expect(at(point, miller)).toEqual(at(point, UNTUNED));
  });
});

describe("ARPEGE's critical Richardson number", () => {
  const arpege = (ri, settings) => at(withRichardson(ri, { windSpeed: 1 }), { exchange: 'arpege', ...settings });

  test.each([
    [1, 1 / 5],
    [3, 13 ** (-1 / 3)],
  ])('with the exponent %d, heat sees the number of Le Moigne (2007), eq. 2.6', (critical_ri_exponent, seen) => {
    const limited = arpege(1, { inverse_critical_ri: 4, critical_ri_exponent });
    expectClose(limited.chx, arpege(seen).chx);
    expect(limited.cdx).toBe(arpege(1).cdx);
  });

  test('keeps heat flowing however stable the air, and leaves unstable air and SURFEX alone', () => {
    expectClose(arpege(30, { inverse_critical_ri: 4 }).chx, arpege(0.25).chx, 0.02);
    expect(arpege(-1, { inverse_critical_ri: 4 })).toEqual(arpege(-1));
    expect(arpege(1, { exchange: 'surfex', inverse_critical_ri: 4 })).toEqual(arpege(1, { exchange: 'surfex' }));
  });
});

test('a file records the refinements only where they act', async () => {
  const run = await openRun(SAMPLE, { backend: 'cpu' });
  const recorded = (settings) => run.inspect({ variables: ['chx'], settings }).variables[0].settings;
  const both = { sea_convection: 'miller', inverse_critical_ri: 4 };
  expect(recorded(both)).toEqual({ ...recorded({}), sea_convection: 'miller' });
  expect(recorded({ ...both, exchange: 'arpege' })).toEqual({
    ...recorded({ exchange: 'arpege' }),
    inverse_critical_ri: 4,
    critical_ri_exponent: 1,
  });
  await run.close();
});
