/** Inputs that lack something: a stock wrfout, WRF 3, other physics. What is computed, and what `inspect` says of it. */
import { describe, expect, test } from 'vitest';
import { DERIVATIONS } from '../../src/wrf/fields/derived.js';
import { BACKENDS, G, withRun } from '../support/columns.js';
import { expectParity } from '../support/methods.js';
import { describeWith, SAMPLE, shared } from '../support/needs.js';
import { loadFrames } from '../support/netcdf.js';

const EXTRA = ['RMOL', 'ZNT', 'CD', 'CH', 'QSFC', 'H_DIABATIC', 'SWDDIR', 'SWDDNI'];
const SPECIES = ['QCLOUD', 'QRAIN', 'QICE', 'QSNOW', 'QGRAUP', 'QHAIL'];
const FULL = await loadFrames(SAMPLE, [5, 6]);
/** Only the first frame has hail. */
const HAIL = await loadFrames(SAMPLE, [0]);

/** The sample without some fields. An attribute that is set to undefined is taken away. */
function sample(without = [], attributes = {}, whole = FULL) {
  return {
    times: whole.times,
    attributes: Object.fromEntries(
      Object.entries({ ...whole.attributes, ...attributes }).filter(([, value]) => value !== undefined),
    ),
    variables: Object.fromEntries(Object.entries(whole.variables).filter(([name]) => !without.includes(name))),
  };
}

const compute = (input, names, settings, backend = 'cpu') =>
  withRun(input, backend, (run) => run.compute(names, 1, { settings }));
const inspect = (input, variables, settings) =>
  withRun(input, 'cpu', (run) =>
    Object.fromEntries(run.inspect({ variables, settings }).variables.map((one) => [one.name, one])),
  );
const says = (status, reason) => expect.objectContaining({ status, reason: reason && expect.stringMatching(reason) });

/** The difference from `expected` that this share of the cells stays within. */
function difference(got, expected, share = 1, relative = false) {
  const errors = got.map((value, n) => Math.abs(value - expected[n]) / (relative ? Math.abs(expected[n]) : 1));
  return errors.sort()[Math.ceil(share * errors.length) - 1];
}

describe('a stock wrfout', () => {
  test('loses only the diabatic heating, and what has a stand-in says so', async () => {
    const [full, stock] = [await inspect(sample()), await inspect(sample(EXTRA))];
    const lost = Object.keys(full).filter(
      (name) => stock[name].status === 'unavailable' && full[name].status !== 'unavailable',
    );
    expect(lost.filter((name) => !/^rsdsdir/.test(name))).toEqual([]);
    for (const { name, fields } of Object.values(full)) {
      if (fields.some((field) => EXTRA.includes(field))) expect(stock[name].status, name).not.toBe('exact');
      else expect(stock[name].status, name).toBe(full[name].status);
    }
    expect(full).toMatchObject({
      tauu: says('exact'),
      z0: says('exact'),
      od550aer: says('unavailable', /aer_opt 0 .* does not fill AOD5502D/),
    });
    expect(stock).toMatchObject({
      tauu: says('derived', /no CD/),
      z0: says('derived', /land-use table/),
      sund: says('derived', /SWDOWN/),
    });
  });

  test('takes the generic coefficient for cd', async () => {
    const fields = await compute(sample(EXTRA), ['tauu', 'tauugen']);
    expect(fields.tauu.values).toEqual(fields.tauugen.values);
    expect(fields.tauu.attributes.approximations).toMatch(/generic coefficient/);
  });

  test.for([
    ['RMOL', 0.9, 0.05],
    ['QSFC', 0.9, 0.1],
  ])("derives %s close to WRF's own, day and night", async ([field, share, bound], { annotate }) => {
    const { variables } = await loadFrames(SAMPLE, [1, 2, 3, 4, 5, 6, 7, 8]);
    variables.OPEN_WATER = { values: variables.LANDMASK.values.map((land) => 1 - land) };
    const [{ needs, compute: derive }] = DERIVATIONS[field];
    const derived = derive(needs.map((need) => Float64Array.from(variables[need].values)));
    const error = difference(derived, variables[field].values, share, true);
    await annotate(`${field}: ${100 * share} % within ${(100 * error).toPrecision(2)} %`);
    expect(error).toBeLessThan(bound);
  });

  test("derives Noah's roughness over land, and one of the right size over water", async () => {
    const [full, stock] = [await compute(sample(), ['z0', 'sftlf']), await compute(sample(EXTRA), ['z0'])];
    const over = (land, { z0 }) => z0.values.filter((_, n) => full.sftlf.values[n] === land);
    // Snow, which is left out, covers a few cells.
    expect(difference(over(100, stock), over(100, full), 0.95, true)).toBeLessThan(1e-3);
    // Charnock's constant is 0.018 here, and 0.011 in this run's MYNN.
    expect(difference(over(0, stock), over(0, full), 1, true)).toBeLessThan(0.018 / 0.011 - 1);
  });

  test.each(BACKENDS)('has similarity profiles close to those from the full output, on the %s', async (backend) => {
    const [names, settings] = [['ws50m', 'ta50m'], { wind_profile: 'similarity', scalar_profile: 'similarity' }];
    const [full, stock] = [
      await compute(sample(), names, settings),
      await compute(sample(EXTRA), names, settings, backend),
    ];
    expect(difference(stock.ws50m.values, full.ws50m.values, 0.9, true)).toBeLessThan(0.05);
    expect(difference(stock.ta50m.values, full.ta50m.values, 0.9)).toBeLessThan(0.01);
    expect(stock.ws50m.attributes.approximations).toMatch(/Obukhov length is derived/);
  });
});

describe('the vertical coordinate and the rotation', () => {
  test.each(BACKENDS)("without hybrid terms, as in WRF 3, a layer's mass is mu DNW / g on the %s", async (backend) => {
    const input = sample(['C1H', 'C2H'], { HYBRID_OPT: undefined, ETAC: undefined, USE_THETA_M: undefined });
    const { prw } = await compute(input, ['prw'], {}, backend);
    const { MU, MUB, DNW, QVAPOR } = input.variables;
    const cells = prw.values.length;
    const expected = prw.values.map((_, n) =>
      DNW.values
        .slice(28)
        .reduce(
          (total, step, k) =>
            total - (step * (MU.values[cells + n] + MUB.values[n]) * QVAPOR.values[(28 + k) * cells + n]) / G,
          0,
        ),
    );
    expect(difference(prw.values, expected, 1, true)).toBeLessThan(1e-6);
    expect(await inspect(input, ['prw'])).toEqual({ prw: says('exact') });
  });

  test('hybrid terms and the rotation that were cropped away are derived, never taken as 1 and 0', async () => {
    const names = ['prw', 'uas', 'vas'];
    const cropped = sample(['C1H', 'C2H', 'DNW', 'SINALPHA', 'COSALPHA']);
    const [full, derived] = [await compute(sample(), names), await compute(cropped, names)];
    for (const name of names) expect(difference(derived[name].values, full[name].values), name).toBeLessThan(2e-3);
    expect(await inspect(cropped, ['prw', 'uas'])).toEqual({
      prw: says('derived', /ETAC/),
      uas: says('derived', /projection/),
    });
    expect(await inspect(sample(['C1H', 'C2H'], { ETAC: undefined }), ['prw'])).toEqual({
      prw: says('unavailable', /C1H/),
    });
  });
});

describe('other physics', () => {
  test.each(BACKENDS)('a species that the microphysics lacks is zero on the %s', async (backend) => {
    const names = ['clivi', 'clhvi', 'qh700', 'qh_pl_mc'];
    const settings = { clivi: 'all-frozen' };
    const [full, thompson] = [
      await withRun(HAIL, 'cpu', (run) => run.compute(names, 0, { settings })),
      await withRun(sample(['QHAIL'], { MP_PHYSICS: 8 }, HAIL), backend, (run) => run.compute(names, 0, { settings })),
    ];
    expect(Math.max(...full.clhvi.values)).toBeGreaterThan(1e-3);
    expect(
      difference(
        thompson.clivi.values,
        full.clivi.values.map((all, n) => all - full.clhvi.values[n]),
      ),
    ).toBeLessThan(1e-5);
    for (const name of names.slice(1))
      expect(thompson[name].values).toEqual(full[name].values.map((value) => (Number.isNaN(value) ? NaN : 0)));
  });

  test.each([
    [1, SPECIES.slice(2), 'clivi', says('derived', /QICE counts as zero, as mp_physics 1 lacks it/)],
    [3, SPECIES.slice(2), 'clivi', says('derived', /^WSM3 keeps ice and snow in QCLOUD and QRAIN$/)],
    [3, SPECIES.slice(2), 'wbacfc', says('derived', /the budget of both/)],
    [3, SPECIES.slice(2), 'qittend', says('unavailable', /together in QCLOUD/)],
    [52, SPECIES.slice(3), 'clivi', says('derived', /QICE2 counts as zero, although mp_physics 52 carries it/)],
    [55, SPECIES.slice(3), 'wbacpwi', says('derived', /leaves out the further ice in QICE2 and QICE3/)],
    [10, ['QHAIL'], 'clgvi', says('derived', /QGRAUP is hail unless/)],
    [24, ['QSNOW'], 'clwvi', says('derived', /QSNOW counts as zero, although mp_physics 24 carries it/)],
    [24, ['QHAIL'], 'clhvi', says('unavailable', /QHAIL is not in/)],
    [18, ['QGRAUP'], 'clgvi', says('unavailable', /QGRAUP is not in/)],
    [99, ['QHAIL'], 'clhvi', says('derived', /as the input lacks it/)],
    [undefined, SPECIES, 'clwvi', says('unavailable', /QCLOUD is not in/)],
  ])('mp_physics %s without %j: %s', async (MP_PHYSICS, without, name, expected) => {
    expect((await inspect(sample(without, { MP_PHYSICS }), [name]))[name]).toEqual(expected);
  });

  test.each([1, 11])('bl_pbl_physics %i may leave TKE_PBL empty, so gusts do not use it', async (BL_PBL_PHYSICS) => {
    const input = sample([], { BL_PBL_PHYSICS });
    input.variables.TKE_PBL = input.variables.QKE;
    expect((await inspect(input, ['wsgs'])).wsgs).toMatchObject({ status: 'derived', settings: { gust: 'friction' } });
    expect(await inspect(input, ['wsgs'], { gust: 'brasseur' })).toEqual({ wsgs: says('unavailable', /needs TKE/) });
  });

  test("another land model does not get Noah's tables", async () => {
    const { mrso, ...tabled } = await inspect(sample([], { SF_SURFACE_PHYSICS: 3 }), [
      'mrso',
      'mrsofc',
      'rootd',
      'dtb',
    ]);
    expect(mrso).toEqual(says('exact'));
    expect(Object.values(tabled)).toEqual(Array(3).fill(says('unavailable', /Noah only/)));
  });
});

describeWith(['shared'], "other people's output", () => {
  test('WRF 3.3 over Tibet, with Thompson and TKE_PBL, is plausible and the same on both back ends', async () => {
    const ranges = {
      prw: [0.5, 60],
      psl: [98_000, 104_000],
      cape: [0, 5000],
      zg500: [5700, 6000],
      wsgs: [0, 40],
      tauu: [-5, 5],
      z0: [1e-5, 1],
    };
    const variables = Object.keys(ranges);
    await withRun(shared('data/public/salem/wrf_d01_allvars_cropped.nc'), 'gpu', async (run) => {
      await expectParity(run, { variables });
      const fields = await run.compute(variables, 2);
      for (const [name, [low, high]] of Object.entries(ranges))
        expect(
          [...fields[name].values].filter((value) => !(value >= low && value <= high)),
          name,
        ).toEqual([]);
      expect(fields.wsgs.attributes.source_fields).toMatch(/TKE_PBL/);
    });
  });
});
