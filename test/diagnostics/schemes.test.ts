/** What the table says that each scheme fills, and what WRF's own runs show. */
import { describe, expect, test } from 'vitest';
import { FIELDS } from '../../src/wrf/fields/fields.js';
import { PARTS } from '../../src/wrf/fields/scheme-table.js';
import { fillingOf, isLostAtRestart, qsfcIsMixingRatio } from '../../src/wrf/fields/schemes.js';
import { describeWith, RIDGE_FILES, shared } from '../support/needs.js';
import { loadFrames } from '../support/netcdf.js';

const NOAH = { TITLE: ' OUTPUT FROM WRF V4.5.1 MODEL', SF_SURFACE_PHYSICS: 2, BLDT: 0, DT: 60 };

describe('the table', () => {
  test('has each field under one part of the physics, and no row about a field of another', () => {
    const governed = PARTS.flatMap(({ governs }) => governs);
    expect(new Set(governed).size).toBe(governed.length);
    for (const { attribute, governs, schemes } of PARTS) {
      const named = Object.values(schemes).flatMap(({ departures }) =>
        [309, 405, 407, NaN].flatMap((version) => Object.keys(departures.call ? departures(version) : departures)),
      );
      expect(
        named.filter((field) => !governs.includes(field)),
        attribute,
      ).toEqual([]);
    }
  });

  test.each([
    ['ACLHF', {}, 'filled'],
    ...[3, 5, 7, 8].map((model) => ['ACLHF', { SF_SURFACE_PHYSICS: model }, 'false']),
    ['ACLHF', { SF_SURFACE_PHYSICS: 42 }, 'unknown'],
    ['ACHFX', { BLDT: 6 }, 'false'],
    ['ACHFX', { BLDT: 6, SF_SURFACE_PHYSICS: 42 }, 'false'],
    ['ACHFX', { BLDT: 1 }, 'filled'],
    ['ACHFX', { BLDT: 1.4 }, 'filled'],
    ['ACHFX', { BLDT: undefined }, 'unknown'],
    ['SFCEVP', { BLDT: 6 }, 'filled'],
    ['SFCEVP', { SF_SURFACE_PHYSICS: 3 }, 'false'],
    ['SFROFF', { SF_SURFACE_PHYSICS: 7 }, 'false'],
    ['SMOIS', { SF_SFCLAY_PHYSICS: 0 }, 'false'],
    ['ACSNMELT', { SF_SURFACE_PHYSICS: 4 }, 'unknown'],
    ...[5, 13, 15, 95].map((MP_PHYSICS) => ['SNOWNC', { MP_PHYSICS }, 'false']),
    ['SR', { MP_PHYSICS: 5 }, 'filled'],
    ['SR', { MP_PHYSICS: 13 }, 'false'],
    ['SNOWNC', { MP_PHYSICS: 1 }, 'zero'],
    ['GRAUPELNC', { MP_PHYSICS: 50 }, 'zero'],
    ['HAILNC', { MP_PHYSICS: 7 }, 'filled'],
    ['HAILNC', { MP_PHYSICS: 7, TITLE: 'OUTPUT FROM WRF V3.9.1.1 MODEL' }, 'zero'],
    ['HAILNC', { MP_PHYSICS: 7, TITLE: undefined }, 'unknown'],
    ['RAINC', { CU_PHYSICS: 0 }, 'zero'],
    ['RAINSH', { SHCU_PHYSICS: 3 }, 'zero'],
    ['RAINSH', { SHCU_PHYSICS: 2 }, 'filled'],
    // CAM's longwave makes WRF write the shortwave totals too.
    ['ACSWDNB', { RA_SW_PHYSICS: 1, RA_LW_PHYSICS: 3 }, 'false'],
    ['ACLWDNB', { RA_SW_PHYSICS: 1, RA_LW_PHYSICS: 3 }, 'filled'],
    ['PBLH', { BL_PBL_PHYSICS: 0 }, 'false'],
    ['PBLH', { BL_PBL_PHYSICS: 0, KM_OPT: 5 }, 'filled'],
    ['AOD5502D', { AER_OPT: 2, RA_SW_PHYSICS: 1 }, 'false'],
    ['CLDFRA', { ICLOUD: 0 }, 'false'],
    ...['SFROFF', 'UDROFF', 'ACSNOM'].map((field) => [field, { SF_SURFACE_MOSAIC: 1 }, 'false']),
    ['SFCEVP', { SF_SURFACE_MOSAIC: 1 }, 'filled'],
    // Only Noah has a mosaic.
    ['SFROFF', { SF_SURFACE_MOSAIC: 1, SF_SURFACE_PHYSICS: 4 }, 'filled'],
    ['SMOIS', { ISFFLX: 0 }, 'false'],
    ['SMOIS', { ISFFLX: 1 }, 'filled'],
    ['ACHFX', { ISFFLX: 2, DIFF_OPT: 2, BL_PBL_PHYSICS: 0 }, 'false'],
    ['ACHFX', { ISFFLX: 2, DIFF_OPT: 2, BL_PBL_PHYSICS: 1 }, 'filled'],
    ['REFL_10CM', { MP_PHYSICS: 6, TITLE: ' OUTPUT FROM WRF V4.6.0 MODEL' }, 'false'],
    ['REFL_10CM', { MP_PHYSICS: 6, TITLE: ' OUTPUT FROM WRF V4.6.1 MODEL' }, 'filled'],
    ['REFL_10CM', { MP_PHYSICS: 8, TITLE: ' OUTPUT FROM WRF V4.6.0 MODEL' }, 'filled'],
    ['TAOD5502D', { MP_PHYSICS: 28, AER_OPT: 2 }, 'false'],
    ['TAOD5502D', { MP_PHYSICS: 28, AER_OPT: 3 }, 'filled'],
  ])('%s under %j is %s', (field, attributes, is) => {
    expect(fillingOf(field, { ...NOAH, ...attributes }).is).toBe(is);
  });

  test.each([
    ['T2', { SF_SURFACE_PHYSICS: 8 }, { SF_SURFACE_PHYSICS: 2 }],
    ['T2MAX', { SF_SURFACE_PHYSICS: 8 }, { SF_SURFACE_PHYSICS: 4 }],
    ['U10', { SF_URBAN_PHYSICS: 2 }, { SF_URBAN_PHYSICS: 1 }],
    ['UDROFF', { SF_SURFACE_PHYSICS: 4, OPT_RUN: 5 }, { SF_SURFACE_PHYSICS: 4, OPT_RUN: 3 }],
    ['SNOWNC', { MP_PHYSICS: 7 }, { MP_PHYSICS: 8 }],
  ])('%s is warned of under %j, and not under %j', (field, doubtful, sound) => {
    expect(fillingOf(field, { ...NOAH, ...doubtful })).toMatchObject({ is: 'filled', warns: true });
    expect(fillingOf(field, { ...NOAH, ...sound }).warns).toBeUndefined();
  });

  test("CLM's runoff is that of one call of the land model", () => {
    const clm = { ...NOAH, SF_SURFACE_PHYSICS: 5 };
    expect(fillingOf('UDROFF', clm)).toEqual({ is: 'last-step', seconds: 60 });
    expect(fillingOf('SFROFF', { ...clm, BLDT: 5 })).toEqual({ is: 'last-step', seconds: 300 });
  });

  test("the lake model's fluxes are in no total", () => {
    for (const field of ['ACHFX', 'ACLHF', 'SFCEVP'])
      expect(fillingOf(field, { ...NOAH, SF_LAKE_PHYSICS: 1 })).toEqual({ is: 'filled', except: 'lakes' });
    expect(fillingOf('ACLHF', { ...NOAH, SF_LAKE_PHYSICS: 1, SF_SURFACE_PHYSICS: 3 }).is).toBe('false');
  });

  test('the land model and the surface layer each decide what QSFC is', () => {
    expect(qsfcIsMixingRatio({ SF_SURFACE_PHYSICS: 2, SF_SFCLAY_PHYSICS: 5 })).toEqual({ land: true, sea: false });
    expect(qsfcIsMixingRatio({ SF_SURFACE_PHYSICS: 4, SF_SFCLAY_PHYSICS: 2 })).toEqual({ land: false, sea: true });
  });
});

describeWith(['shared'], "WRF's own runs", () => {
  const stored = ({ variables }) => Object.keys(variables).filter((name) => name in FIELDS);
  const same = (a, b) => a.every((value, n) => value === b[n]);

  test.each([
    ['ruc/wrfout_d01_2005-04-10_06:00:00', [1, 12], ['ACHFX', 'ACLHF', 'HAILNC', 'RAINSH'], ['ACSNOM', 'SFCEVP']],
    [
      'clm/wrfout_d01_2005-04-10_06:00:00',
      [1, 12],
      ['ACHFX', 'ACLHF', 'ACSNOM', 'HAILNC', 'RAINSH', 'SH2O', 'SNOWC'],
      [],
    ],
    ['thaw/wrfout_d01_2020-02-28_12:00:00', [1, 3], ['GRAUPELNC', 'HAILNC', 'RAINSH', 'SNOWNC'], []],
  ])('in %s, what the table calls zero or unfilled stands still', async (path, frames, still, wrong) => {
    const input = await loadFrames(shared('data', path), frames);
    const untrue = stored(input).filter((name) => ['zero', 'false'].includes(fillingOf(name, input.attributes).is));
    const standsStill = (name) => {
      const { values } = input.variables[name];
      return same(values.slice(0, values.length / 2), values.slice(values.length / 2));
    };
    expect(untrue.filter(standsStill).toSorted()).toEqual(still);
    expect(untrue.filter((name) => !standsStill(name)).toSorted()).toEqual(wrong);
  });

  test('a restart loses the fields that the table says it does, and no others', async () => {
    const before = await loadFrames(RIDGE_FILES[0], [24]);
    const after = await loadFrames(RIDGE_FILES[1], [0]);
    const changed = stored(after).filter((name) => !same(before.variables[name].values, after.variables[name].values));
    expect(changed).toContain('CH');
    expect(changed).toEqual(stored(after).filter((name) => isLostAtRestart(name, after.attributes)));
  });

  test("Noah-MP's CH outlives a restart", async () => {
    const { variables, attributes } = await loadFrames(shared('data/production/wrfout_d01_2000-01-01_00:00:00'), [0]);
    expect(Math.max(...variables.CH.values)).toBeGreaterThan(0);
    expect(isLostAtRestart('CH', attributes)).toBe(false);
  });
});
