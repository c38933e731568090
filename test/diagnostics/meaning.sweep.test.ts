/** All that CORDEX requests, on WRF's own output: the masks of the official tables, signs, and parts within their wholes. */
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { describeWith, shared } from '../support/needs.js';
import { periodsOf } from '../support/series.js';

// prettier-ignore
const PARTS = {
  rsds: ['rsdsdir', 'rsus'], rsdt: ['rsds', 'rsut', 'rsutcs', 'rsdscs'], rsdscs: ['rsuscs'], pr: ['prc', 'prsn'], prhmax: ['pr'],
  clwvi: ['clivi'], clt: ['cll', 'clm', 'clh'], mrso: ['mrsos', 'mrfso'], mrsos: ['mrfsos'], mrsol: ['mrsfl'], mrfso: ['mrfsos'],
  tasmax: ['tas'], tas: ['tasmin'], sfcWindmax: ['sfcWind'], wsgsmax: ['sfcWindmax'], capemax: ['cape'], limax: ['li'],
  cinmax: ['cin'], sftlf: ['sftgif', 'sfturf', 'snc'],
};
/** The others are never below zero. */
const SIGNED = /^([uvw]a|tau|hf[ls]s|evspsbl$|li|mrro$|orog|zg1000)/;
/** Under the ground, and without free convection. The tables mask `rootd` in its comment, and `dtb` not at all. */
const MAY_LACK = /^((ua|va|ta|hus|zg|wa)\d+|cin|cinmax|rootd|dtb)$/;

describeWith(['shared'], 'the requested variables', () => {
  describe.each([
    ['thaw', '6hr'],
    ['production', 'day'],
    ['europe', 'day'],
  ])('of the %s run, by %s', (run, frequency) => {
    let fields;
    beforeAll(async () => {
      const found = await periodsOf(shared('data', run), ['tier2'], [frequency], { backend: 'simd' });
      fields = Object.fromEntries(Object.values(found).map((records) => [records[0].name, records.at(-1).values]));
    });
    const namesWhere = (holds) =>
      Object.keys(fields).filter((name) => fields[name].some((value, n) => holds(name, value, n)));

    test('are missing off the land where the tables say "where land", and nowhere else', () => {
      const entries = ['fx', 'day'].map(
        (table) => JSON.parse(readFileSync(shared(`cordex/tables/CORDEX-CMIP6_${table}.json`))).variable_entry,
      );
      const table = Object.assign({}, ...entries);
      const { sftlf } = fields;
      const isMasked = (name, n) => table[name].cell_methods.includes('where land') && sftlf[n % sftlf.length] === 0;
      expect(Object.keys(fields).length).toBeGreaterThan(60);
      expect(
        namesWhere(
          (name, value, n) => name in table && !MAY_LACK.test(name) && Number.isNaN(value) !== isMasked(name, n),
        ),
      ).toEqual([]);
    });

    test('have the signs of the tables', () => {
      expect(namesWhere((name, value) => !SIGNED.test(name) && value < 0)).toEqual([]);
      const along = (a, b) => fields[a].reduce((total, value, n) => total + value * fields[b][n], 0);
      for (const pair of [
        ['tauu', 'uas'],
        ['tauv', 'vas'],
        ['evspsbl', 'hfls'],
      ])
        expect(along(...pair), pair[0]).toBeGreaterThan(0);
    });

    test('have no part above its whole', () => {
      const pairs = Object.entries(PARTS).flatMap(([whole, parts]) => parts.map((part) => [part, whole]));
      const present = pairs.filter((pair) => pair.every((name) => name in fields));
      expect(present.length).toBeGreaterThan(15);
      // A day's mean has the instant of a cold start, which WRF's extremes over its steps do not.
      const slack = (part) => (part === 'tasmin' || part === 'sfcWind' ? 0.02 : 1e-9);
      const exceeds = ([part, whole]) =>
        fields[part].some((value, n) => value > fields[whole][n] + 1e-5 * Math.abs(value) + slack(part));
      expect(present.filter(exceeds)).toEqual([]);
    });
  });

  test("potential evaporation in summer is within the land's net radiation, and above its evaporation", async () => {
    const names = ['evspsblpot', 'evspsbl', 'rsds', 'rsus', 'rlds', 'rlus'];
    const found = await periodsOf(shared('data/ridge'), names, ['day'], { backend: 'simd' });
    const [potential, actual, rsds, rsus, rlds, rlus] = names.map((name) =>
      found[`${name}_day`][1].values.reduce(
        (total, value, n) => total + (found.evspsblpot_day[1].values[n] >= 0 ? value : 0),
        0,
      ),
    );
    expect(potential).toBeGreaterThan(actual);
    expect((2.5e6 * potential) / (rsds - rsus + rlds - rlus)).toSatisfy((ratio) => ratio > 0.8 && ratio < 1.1);
  });

  test('sunshine comes from the hourly total, and not from a beam every 6 hours', async () => {
    const { sund_day } = await periodsOf(shared('data/europe'), ['sund'], ['day'], { backend: 'simd' });
    expect(sund_day[0].attributes.source_fields).toContain('ACSWDNB');
  });
});
