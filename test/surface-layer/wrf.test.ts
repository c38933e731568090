/** The schemes on WRF output: against WRF's own 2 m and 10 m values, and what the files record. */
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { describeWith, RIDGE_FILES, SAMPLE } from '../support/needs.js';
import { loadFrames } from '../support/netcdf.js';
import { asWrfout, at, DRY, expectClose, largest, rootMeanSquares, SCREENS, VARIABLES } from './support.js';

const NOT_STOCK = ['RMOL', 'ZNT', 'CD', 'CH', 'QSFC'];
const without = (input, names) => ({
  ...input,
  variables: Object.fromEntries(Object.entries(input.variables).filter(([name]) => !names.includes(name))),
});
const range = (from, to) => Array.from({ length: to - from }, (_, n) => from + n);

async function computeOnce(input, backend, names, settings) {
  const run = await openRun(input, { backend });
  return run.compute(names, 0, { settings }).finally(() => run.close());
}

function closeToWrf(load) {
  describe.each([
    ['as written', []],
    ['as a stock wrfout', NOT_STOCK],
  ])('%s', (_, removed) => {
    let run;
    beforeAll(async () => {
      const inputs = (await load()).map((input) => without(input, removed));
      run = await openRun(inputs, { backend: 'simd' });
    });
    afterAll(() => run.close());

    test.each([...SCREENS.map((screen) => ['sl', { screen }]), ['hm', {}]])(
      '%s with %o is within 1 K, 1 g/kg and 0.5 m/s RMS',
      async (method, settings) => {
        const names = ['tas', 'huss', 'sfcWind'].map((name) => `${name}_${method}`);
        const [tas, huss, wind] = await rootMeanSquares(run, names, settings);
        expect(tas).toBeLessThan(1);
        expect(huss).toBeLessThan(1e-3);
        expect(wind).toBeLessThan(0.5);
      },
    );
  });
}

/** The first frame is a cold start, and the second file repeats the last of the first. */
let ridge;
const loadRidge = () => (ridge ??= Promise.all(RIDGE_FILES.map((path) => loadFrames(path, range(1, 25)))));

describe('the sample', () => closeToWrf(async () => [await loadFrames(SAMPLE, range(0, 9))]));

describeWith(['shared'], 'the ridge run', () => {
  closeToWrf(loadRidge);

  test('a cold start has no roughness yet, so its first frame is missing', async () => {
    const { tas_sl } = await computeOnce(RIDGE_FILES[0], 'cpu', ['tas_sl']);
    expect(tas_sl.values.every(Number.isNaN)).toBe(true);
  });

  test("Noah's QSFC is a mixing ratio: where nothing evaporates it equals Q2", async () => {
    const [{ variables }] = await loadRidge();
    const [qsfc, q2, flux, land] = ['QSFC', 'Q2', 'QFX', 'LANDMASK'].map((name) => variables[name].values);
    const still = [...qsfc.keys()].filter((n) => land[n] && Math.abs(flux[n]) < 2e-8 && q2[n] > 0.01);
    expect(still.length).toBeGreaterThan(10);
    // As specific humidity it would be at least 1 % less.
    expect(largest(still.map((n) => qsfc[n] / q2[n] - 1))).toBeLessThan(0.002);
  });
});

describe('the attributes', () => {
  let frame;
  beforeAll(async () => (frame = await loadFrames(SAMPLE, [4])));

  test('say what a stock wrfout made it derive', async () => {
    const [whole, stock] = [
      await computeOnce(frame, 'cpu', VARIABLES),
      await computeOnce(without(frame, NOT_STOCK), 'cpu', VARIABLES),
    ];
    for (const name of VARIABLES) {
      expect(whole[name].attributes.approximations).toBeUndefined();
      expect(whole[name].attributes.source_fields).toMatch(/QSFC.*ZNT/);
      expect(stock[name].attributes.approximations).toMatch(/surface humidity is/);
      expect(stock[name].attributes.approximations).toMatch(/ZNT is approximated/);
      expect(stock[name].attributes.source_fields).not.toMatch(/QSFC|ZNT|RMOL/);
    }
  });

  test('hold the height and the options that the variable depends on', async () => {
    const settings = { exchange: 'surfex', screen: 'kullmann', screen_height: 1.5, wind_height: 3 };
    const { tas_sl, sfcWind_sl, rib } = await computeOnce(frame, 'cpu', ['tas_sl', 'sfcWind_sl', 'rib'], settings);
    const scheme = 'exchange=surfex sea_exchange=same sea_roughness=given heat_roughness=0.1 orographic_roughness=0';
    expect([tas_sl.height, sfcWind_sl.height, rib.height]).toEqual([1.5, 3, undefined]);
    expect(tas_sl.attributes.method_options).toBe(`${scheme} screen=kullmann screen_ak=35 screen_height=1.5`);
    expect(sfcWind_sl.attributes.method_options).toBe(`${scheme} wind_height=3`);
    expect(rib.attributes.method_options).toBeUndefined();
  });

  test.each(['CH', 'UST'])('say whose coefficients the first guess took, with and without %s', async (field) => {
    const of = async (input) => (await computeOnce(input, 'cpu', ['tas_hm'], { iterations: 0 })).tas_hm.attributes;
    const [own, other] = [await of(frame), await of(without(frame, [field]))];
    expect(own.source_fields).toMatch(/^CH .*UST/);
    expect(own.method_options).toBe('iterations=0 screen_height=2');
    expect(own.approximations).not.toMatch(/stands in/);
    expect(other.method_options).toMatch(/exchange=louis82/);
    expect(other.approximations).toMatch(/stands in for WRF's UST and CH/);
  });
});

describe.each(['simd', 'cpu'])('columns on the %s', (backend) => {
  const AIR = {
    ...DRY,
    height: 25,
    pressure: 99_700,
    humidity: 0.004,
    surfaceTemperature: 284,
    surfaceHumidity: 0.006,
  };
  const POINTS = [AIR, { ...AIR, surfaceTemperature: 277 }, { ...AIR, sea: 1, roughness: 1e-3 }];
  const withFields = (input, fields) => {
    for (const [name, values] of Object.entries(fields)) input.variables[name] = { shape: [1, values.length], values };
    return input;
  };

  test('give what surfaceLayer gives', async () => {
    const fields = await computeOnce(asWrfout(POINTS), backend, VARIABLES);
    // The inputs are rounded to float32.
    for (const name of VARIABLES) POINTS.forEach((p, n) => expectClose(fields[name].values[n], at(p)[name], 1e-4));
  });

  test.each([
    [{ SF_SURFACE_PHYSICS: 2, SF_SFCLAY_PHYSICS: 5 }, [0.006 / 1.006, 0.006]],
    [{ SF_SURFACE_PHYSICS: 3, SF_SFCLAY_PHYSICS: 91 }, [0.006, 0.006 / 1.006]],
  ])('read QSFC as %o wrote it', async (attributes, expected) => {
    const input = asWrfout([POINTS[0], POINTS[2]], attributes);
    const { huss_sl } = await computeOnce(input, backend, ['huss_sl'], { screen_height: 0 });
    expected.forEach((humidity, n) => expectClose(huss_sl.values[n], humidity, 1e-6));
  });

  test('take sea ice as land', async () => {
    const input = withFields(asWrfout([POINTS[2], POINTS[2]]), { SEAICE: [0, 1] });
    const { cdx } = await computeOnce(input, backend, ['cdx']);
    expectClose(cdx.values[0], 1.3e-3, 1e-6);
    expectClose(cdx.values[1], at({ ...POINTS[2], sea: 0 }).cdx, 1e-4);
  });

  test('are missing where an input is, where the roughness is zero, and above the lowest level', async () => {
    const points = [AIR, { ...AIR, surfaceTemperature: NaN }, { ...AIR, roughness: 0 }, { ...AIR, height: 8 }];
    const fields = await computeOnce(asWrfout(points), backend, VARIABLES);
    for (const name of VARIABLES) {
      expect([...fields[name].values].map(Number.isNaN), name).toEqual([false, true, true, name.startsWith('sfcWind')]);
    }
  });

  test("take the first guess from WRF's UST and CH (Fita 2024, eqs. 14, 17 and 35)", async () => {
    const point = { ...AIR, windSpeed: 8, surfaceTemperature: 292 };
    const input = withFields(asWrfout([point]), { UST: [0.4], CH: [0.012], U10: [3], V10: [4] });
    const { huss_hm } = await computeOnce(input, backend, ['huss_hm'], { iterations: 0 });
    const transfer = ((0.012 / 5) * 8) / 0.4;
    const theta = 280 / 0.997 ** (287 / 1004.5);
    const length = (0.16 * theta) / (0.4 * 9.81 * transfer * (theta - 292));
    const psi = (z) => 2 * Math.log(1 + Math.sqrt(1 - (16 * z) / length));
    expectClose(huss_hm.values[0], 0.006 - (0.002 * transfer * (Math.log(21) - psi(2) + psi(0.1))) / 0.4, 1e-5);
  });
});
