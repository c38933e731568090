/** The float64 references against answers that are known by hand. properties.sweep.test.ts holds the kernels to them. */
import { describe, expect, test } from 'vitest';
import { liftParcel } from '../../src/index.js';
import {
  build,
  columnsOf,
  diagnose,
  expectNear,
  G,
  ratioAt,
  RD,
  standardAtmosphere,
  sum,
  virtual,
  withRun,
} from '../support/columns.js';
import { addField, fill, onPlane, valuesOf, without } from './support.js';

const compute = (input, names, settings) => withRun(input, 'cpu', (run) => columnsOf(run, names, settings));
const inspect = (input, name, settings) =>
  withRun(input, 'cpu', (run) => run.inspect({ variables: [name], settings }).variables[0]);

/** Warm and moist below, with a deep layer that a parcel rises through. */
const TROPICAL = {
  temperature: (z) => Math.max(302 - 0.007 * z, 200),
  vapour: (z, p, t) => ratioAt(z < 1000 ? 0.8 : 0.4, t, p),
};

describe('moist air', () => {
  test('at 20 C, 50 % and 1000 hPa it has the tabulated dew point and wet bulb', async () => {
    const column = { surfacePressure: 1e5, temperature: () => 293.15, vapour: (z, p, t) => ratioAt(0.494, t, p) };
    const [result] = await diagnose('cpu', [column], ['td2m', 'twb2m', 'theta2m', 'tv2m']);
    // A pseudoadiabatic wet bulb is a little below the psychrometer's 13.8 C.
    expectNear(result, { td2m: 282.42, twb2m: 286.8 }, 0.15);
    expectNear(result, { theta2m: 293.15, tv2m: 294.44 }, 0.01);
  });

  test('dry air has no dew point or condensation level, and its other temperatures coincide', async () => {
    const [dry] = await diagnose('cpu', [{}], ['theta', 'thetae', 'ta', 'tv', 'td850', 'lclp', 'lclz']);
    expectNear(dry, { thetae: dry.theta, tv: dry.ta, td850: NaN, lclp: NaN, lclz: NaN }, 1e-4);
  });

  test('omega is the upward wind times the gradient of pressure', async () => {
    const [result] = await diagnose('cpu', [{ ...TROPICAL, upward: () => 2 }], ['wap700', 'zg705', 'zg695']);
    expectNear(result, { wap700: (-2 * 1000) / (result.zg695 - result.zg705) }, 0.1);
  });

  test('a parcel that is lifted dry is saturated at its condensation level', async () => {
    const [result] = await diagnose('cpu', [{ ...standardAtmosphere(800), ...TROPICAL }], ['lclp', 'lclz']);
    const { p, t, r, z } = result.layers[0];
    const cooled = t * (result.lclp / p) ** (2 / 7);
    expect(ratioAt(1, cooled, result.lclp) / r).toBeCloseTo(1, 2);
    const rise = ((RD * virtual(t - 0.0035 * result.lclz, r)) / G) * Math.log(p / result.lclp);
    expectNear(result, { lclz: z + rise }, 1);
  });
});

test('a direction is where the wind comes from, from true north', async () => {
  const winds = [
    [0, -5],
    [-5, 0],
    [0, 5],
    [5, 0],
    [3, 3],
    [0, 0],
  ];
  const columns = [...winds.map((wind) => ({ wind: () => wind })), { wind: () => [5, 0], angle: Math.PI / 6 }];
  const results = await diagnose('cpu', columns, ['wds', 'wd100m', 'wd700']);
  [0, 90, 180, 270, 225, NaN, 240].forEach((direction, n) =>
    expectNear(results[n], { wds: direction, wd100m: direction, wd700: direction }, 1e-4),
  );
});

describe('the hodograph', () => {
  const straight = { wind: (z) => [0.005 * z, 0] };
  const from = (columns, latitude) => {
    const input = onPlane(build(columns, { levels: 120 }), latitude);
    for (const [name, axis] of [
      ['U10', 0],
      ['V10', 1],
    ])
      fill(input, name, (i) => columns[i >> 1].wind(0)[axis]);
    return input;
  };
  const NAMES = ['srh', 'ustorm', 'vstorm', 'shear', 'ushear', 'vshear'];

  test('under a straight one, the storm leaves it by 7.5 m/s, towards the equator', async () => {
    for (const side of [1, -1]) {
      const [result] = await compute(from([straight], 30 * side), NAMES);
      expectNear(
        result,
        { shear: 30, ushear: 30, vshear: 0, ustorm: 15, vstorm: -7.5 * side, srh: 7.5 * 15 * side },
        1e-3,
      );
    }
  });

  test('a circle sweeps twice its sector, whatever wind is added and however the grid is turned', async () => {
    const circle = (z) => [-10 * Math.cos((Math.PI * z) / 6000), 10 * Math.sin((Math.PI * z) / 6000)];
    const moved = (z) => [circle(z)[0] + 12, circle(z)[1] - 7];
    const [plain, added, turned] = await compute(
      from([{ wind: circle }, { wind: moved }, { wind: circle, angle: Math.PI / 2 }]),
      NAMES,
    );
    const vstorm = 20 / Math.PI - 7.5;
    expectNear(plain, { ustorm: 0, vstorm, shear: 20 }, 0.02);
    expectNear(plain, { srh: 100 * (Math.PI / 2) - 10 * vstorm }, 0.3);
    expectNear(added, { srh: plain.srh, ustorm: plain.ustorm + 12, vstorm: plain.vstorm - 7 }, 1e-3);
    expectNear(turned, { srh: plain.srh, ustorm: -plain.vstorm, vshear: plain.ushear }, 1e-3);
  });

  test('a uniform wind carries the storm, or by maddox three quarters of it, turned by 30 degrees', async () => {
    const input = from([{ wind: () => [20, 0] }], -30);
    expectNear((await compute(input, NAMES))[0], { ustorm: 20, vstorm: 0, srh: 0, shear: 0 }, 1e-5);
    const [maddox] = await compute(input, NAMES, { storm_motion: 'maddox' });
    expectNear(maddox, { ustorm: 15 * Math.sqrt(0.75), vstorm: 7.5, srh: 0 }, 1e-5);
  });

  test('the depths can be set, and the lowest level stands in for the wind at 10 m', async () => {
    const input = from([straight]);
    expectNear((await compute(input, NAMES, { srh_depth: 1000, shear_depth: 1000 }))[0], { srh: 37.5, shear: 5 }, 1e-3);
    const bare = without(input, 'U10', 'V10');
    expectNear((await compute(bare, ['shear']))[0], { shear: 30 - 0.005 * input.layers[0][0].z }, 1e-3);
    expect((await inspect(bare, 'shear')).reason).toMatch('without U10 and V10');
  });
});

describe('vorticity', () => {
  const DX = 12_000;
  /** Six by four cells that turn as a solid body, with a relative vorticity of 2e-4 s-1 on the map. */
  function turning(column = {}) {
    const input = onPlane(build([column, column, column], { rows: 4 }));
    fill(input, 'U', (i, j) => -1e-4 * DX * j);
    fill(input, 'V', (i) => 1e-4 * DX * i);
    return input;
  }
  const everywhere = async (input, name, expected, tolerance, settings) => {
    const values = await withRun(input, 'cpu', (run) => valuesOf(run, name, 1, settings));
    expectNear({ [name]: [...values] }, { [name]: Array(values.length).fill(expected) }, tolerance);
  };

  test('a solid body has twice its rate of turning, at the edges too, and the map factor scales it', async () => {
    const input = turning({ upward: () => 3 });
    for (const name of ['avo', 'avo500', 'avo5m']) await everywhere(input, name, 3e-4, 1e-10);
    await everywhere(input, 'uh', 3 * 2e-4 * 3000, 1e-5);
    await everywhere(input, 'uh', 3 * 2e-4 * 500, 1e-5, { uh_bottom: 1000, uh_top: 1500 });
    for (const name of ['MAPFAC_M', 'MAPFAC_UX', 'MAPFAC_VY']) fill(input, name, () => 1.5);
    await everywhere(input, 'avo500', 4e-4, 1e-10);
    await everywhere(input, 'uh', 3 * 3e-4 * 3000, 1e-5);
    await everywhere(turning({ upward: () => -3 }), 'uh', 0, 0);
  });

  test('potential vorticity is absolute vorticity times stability', async () => {
    const temperature = (z, p) => (300 + 5e-4 * (1e5 - p)) * (p / 1e5) ** (2 / 7);
    await everywhere(turning({ temperature }), 'pvo500', G * 3e-4 * 5e-4, 1e-10);
  });

  test('where levels slope through a sheared wind, the isobaric vorticity and pvo are still those of the plane', async () => {
    const temperature = (z, p) => (300 + 5e-4 * (1e5 - p)) * (p / 1e5) ** (2 / 7);
    const slope = [0, 500, 1000].map((terrain) => ({ ...standardAtmosphere(terrain), temperature }));
    const input = onPlane(build(slope, { rows: 2 }));
    fill(input, 'V', (i, j, k) => 4e-4 * (1e5 - input.layers[i >> 1][k].p));
    await everywhere(input, 'avo700', 1e-4, 1e-9, { vorticity: 'isobaric' });
    await everywhere(input, 'pvo700', G * 1e-4 * 5e-4, 1e-10);
    expect(Math.max(...(await withRun(input, 'cpu', (run) => valuesOf(run, 'avo700', 1))))).toBeGreaterThan(1.2e-4);
  });

  test('a single row, and a layer that is upside down, are refused', async () => {
    expect((await inspect(onPlane(build([{}])), 'avo')).reason).toMatch('one cell wide');
    expect((await inspect(turning(), 'uh', { uh_bottom: 6000 })).reason).toMatch('must be below uh_top');
  });
});

describe('radar and satellite', () => {
  /** The mixing ratio of a content in kg m-3, in the standard atmosphere between two heights. */
  const content = (amount, bottom, top) => (z, p) =>
    z > bottom && z < top ? (amount * RD * standardAtmosphere().temperature(z)) / p : 0;

  test("a gram of rain in a cubic metre gives Marshall and Palmer's 43.1 dBZ, and clear air -30", async () => {
    const [rain, clear] = await diagnose(
      'cpu',
      [{ QRAIN: content(1e-3, 0, 2000) }, {}],
      ['refc', 'refl1000m', 'refl500'],
    );
    expectNear(rain, { refc: 43.1, refl1000m: 43.1, refl500: -30 }, 0.01);
    expectNear(clear, { refc: -30 }, 1e-5);
  });

  test('snow in warm air is 6.5 dB brighter when wet, and hail counts only by the microphysics', async () => {
    const columns = [{ QSNOW: content(1e-3, 0, 1000) }, { QHAIL: content(1e-3, 3000, 4000) }];
    const [dry, unseen] = await diagnose('cpu', columns, ['refc']);
    const [wet] = await diagnose('cpu', columns, ['refc'], { bright_band: 'on' });
    const [, hail] = await diagnose('cpu', columns, ['refc'], { reflectivity: 'microphysics' });
    expect(wet.refc - dry.refc).toBeCloseTo(6.5, 1);
    expect(unseen.refc).toBe(-30);
    // WSM7's hail, summed over its sizes.
    const slope = ((Math.PI * 912 * 4e4) / 1e-3) ** 0.25;
    const sizes = Array.from({ length: 2000 }, (_, n) => 1e-4 * n);
    const moment = sum(sizes.map((size) => 4e4 * Math.exp(-slope * size) * (1000 * size) ** 6 * 1e-4));
    expectNear(hail, { refc: 10 * Math.log10((0.176 / 0.93) * (912 / 900) ** 2 * moment) }, 0.01);
  });

  test('under a scheme without snow, cold rain is snow; one with no simple sizes is refused', async () => {
    const [snow] = await diagnose('cpu', [{ QSNOW: content(1e-3, 4000, 5000) }], ['refc']);
    const simple = build([{ QRAIN: content(1e-3, 4000, 5000) }], { attributes: { MP_PHYSICS: 3 } });
    const [cold] = await compute(without(simple, 'QSNOW', 'QICE', 'QGRAUP', 'QHAIL'), ['refc']);
    expectNear(cold, { refc: snow.refc }, 1e-4);
    const thompson = build([{}], { attributes: { MP_PHYSICS: 8 } });
    expect((await inspect(thompson, 'refc', { reflectivity: 'microphysics' })).reason).toMatch(
      'set reflectivity=stoelinga',
    );
  });

  test("a cloud's top is one optical depth into it, and a thin cloud has none", async () => {
    const cloud = (amount) => ({ QICE: (z, p) => (p < 5e4 ? amount : 0) });
    const [thick, thin] = await diagnose('cpu', [cloud(1e-6), cloud(5e-7)], ['ctt', 'press', 'ta']);
    const top = 1.5 * thick.press.at(-1) - 0.5 * thick.press.at(-2);
    const level = (top + G / (272 * 1e-6)) / 100;
    const [expected] = Object.values((await diagnose('cpu', [{}], [`ta${level.toFixed(2)}`]))[0]);
    expectNear(thick, { ctt: expected }, 2e-3);
    expectNear(thin, { ctt: NaN }, 0);
    expectNear((await diagnose('cpu', [{}], ['ctt'], { ctt_clear: 'lowest-level' }))[0], { ctt: thin.ta[0] }, 1e-4);
  });
});

describe('lightning', () => {
  const NAMES = ['ic_lightning', 'cg_lightning', 'total_lightning'];
  const below = (top, amount) => (z) => (z < top ? amount : 0);
  const resolved = (columns) => build(columns, { attributes: { DX: 2000, DY: 2000, CU_PHYSICS: 0 } });

  test('lpi is the square of the updraft where water and ice are in balance', async () => {
    const mixed = { upward: () => 10, QCLOUD: 1e-3, QGRAUP: 1e-3, QICE: 1e-3, QSNOW: 1e-3 };
    const results = await diagnose('cpu', [mixed, { ...mixed, QCLOUD: 4e-3 }, { ...mixed, QGRAUP: 0 }], ['lpi']);
    [100, 80, 0].forEach((lpi, n) => expectNear(results[n], { lpi }, 1e-3));
  });

  test("McCaul's threat is per five minutes in a cell of 2 km", async () => {
    const storm = { upward: () => 20, QGRAUP: below(12_000, 5e-3) };
    const input = resolved([storm, { QICE: 1e-5 }]);
    const [result, cirrus] = await compute(input, [...NAMES, 'clgvi']);
    expectNear(result, { total_lightning: 12 * (0.95 * 0.042 * 20 * 5 + 0.05 * 0.2 * result.clgvi) }, 0.01);
    expectNear(result, { total_lightning: result.ic_lightning + result.cg_lightning }, 1e-4);
    expect(cirrus.total_lightning).toBe(0);
    const [scaled] = await compute(input, NAMES, { flashrate_factor: 4 });
    expectNear(scaled, { cg_lightning: 4 * result.cg_lightning }, 1e-4);
  });

  test("Price and Rind's rate follows the echo's top, the surface and the cell's area, and needs a cold cloud", async () => {
    const storm = { QRAIN: below(12_000, 1e-3) };
    const input = resolved([storm, { ...storm, LANDMASK: 0 }, { ...storm, MAPFAC_M: 2 }, { QRAIN: below(2000, 1e-3) }]);
    const [land, sea, small, warm] = await compute(input, NAMES, { lightning: 'price-rind' });
    const top = input.layers[0].findLast(({ z }) => z < 12_000).z / 1000;
    const hourly = (60 * top ** 4.9 * 4) / 1296;
    expectNear(land, { total_lightning: 3.44e-5 * hourly }, 1e-5);
    expectNear(sea, { total_lightning: 6.57e-6 * hourly }, 1e-5);
    expectNear(small, { total_lightning: land.total_lightning / 4 }, 1e-6);
    expect(warm.total_lightning).toBe(0);
    const cold = top - input.layers[0].findLast(({ t }) => t >= 273.15).z / 1000;
    const ratio = [0.021, -0.648, 7.493, -36.54, 63.09].reduce((value, term) => value * cold + term);
    expect(land.ic_lightning / land.cg_lightning).toBeCloseTo(ratio, 3);
  });

  test("under a cumulus scheme the top is the parcel's, in the intervals with convective rain", async () => {
    const input = build([TROPICAL, TROPICAL, {}], { attributes: { DX: 36_000, DY: 36_000, CU_PHYSICS: 1 } });
    input.variables.RAINC = { shape: [2, 1, 6], values: [0, 0, 0, 0, 0, 0, 2, 2, 0, 0, 2, 2] };
    const [raining, dry, stable] = await compute(input, [...NAMES, 'press', 'ta', 'hus']);
    const topOf = ({ total_lightning }) => 1000 * (total_lightning / (60 * 3.44e-5)) ** (1 / 4.9);
    const { levels } = liftParcel({ pressure: raining.press, temperature: raining.ta, humidity: raining.hus });
    const highest = levels.findLastIndex(({ buoyancy }) => buoyancy > 0);
    expect(topOf(raining)).toBeGreaterThan(input.layers[0][highest].z);
    expect(topOf(raining)).toBeLessThan(input.layers[0][highest + 1].z);
    expect([dry.total_lightning, stable.total_lightning]).toEqual([0, 0]);
    const [lowered] = await compute(input, NAMES, { cldtop_adjustment: -2 });
    expect(topOf(raining) - topOf(lowered)).toBeCloseTo(2000, 1);
  });

  test("without graupel lpi and mccaul are refused, and without the 3-D fields lpi is WRF's", async () => {
    const wsm5 = without(
      build([{}], { attributes: { MP_PHYSICS: 4, DX: 3000, DY: 3000, CU_PHYSICS: 0 } }),
      'QGRAUP',
      'QHAIL',
    );
    expect((await inspect(wsm5, 'lpi')).reason).toMatch('graupel');
    expect((await inspect(wsm5, 'cg_lightning', { lightning: 'mccaul' })).reason).toMatch('lightning=price-rind');
    expect((await inspect(wsm5, 'cg_lightning')).settings.lightning).toBe('price-rind');
    const subset = without(build([{}]), 'W');
    addField(subset, 'LPI', 'PSFC', 7);
    expect((await compute(subset, ['lpi']))[0].lpi).toBe(7);
  });
});
