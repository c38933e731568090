/** "Exact" must be earned: totals and wrfxtrm records are held against the frames, whatever the scheme. */
import { describe, expect, test } from 'vitest';
import { describeWith, shared } from '../support/needs.js';
import { periodsOf, timesFrom } from '../support/series.js';
import { every, examined, file, firstCells, mmPerHour, summaryOf } from '../support/streams.js';

const times = timesFrom('2000-01-01', 49);
const day = times.slice(0, 25);
const YEAR = 365 * 86_400;
const isExact = ({ attributes }) => attributes.sampling.startsWith('exact');
const flux = (hour, cell) => 100 + cell + 80 * Math.sin((2 * Math.PI * hour) / 24);
const total = (hour, cell) =>
  3600 * ((100 + cell) * hour + ((80 * 24) / (2 * Math.PI)) * (1 - Math.cos((2 * Math.PI * hour) / 24)));

describe('a total and its samples', () => {
  const heat = (ACLHF, attributes, own = day) => file('wrfout', own, { LH: flux, ACLHF }, attributes);

  test('that agree give the total', async () => {
    const { hfls_1hr } = await periodsOf(heat(total), ['hfls'], ['1hr']);
    expect(hfls_1hr[5].values[0]).toBeCloseTo((total(6, 0) - total(5, 0)) / 3600, 3);
    expect(hfls_1hr.every(isExact)).toBe(true);
    expect((await summaryOf(heat(total), ['hfls'])).warnings).toEqual([]);
  });

  test.each([
    ['RUC does not fill it', () => 0, { SF_SURFACE_PHYSICS: 3 }, /RUC/],
    ['an unknown scheme leaves it zero', () => 0, { SF_SURFACE_PHYSICS: 77 }, /stands still/],
    ['it gains a sixth of the flux', (hour, cell) => total(hour, cell) / 6, {}, /disagrees with the samples/],
    ['it counts twice', (hour, cell) => 2 * total(hour, cell), {}, /disagrees with the samples/],
    ['it misses one cell', (hour, cell) => (cell === 0 ? 0 : total(hour, cell)), {}, /stands still|disagrees/],
    ['it is 30 years old', (hour, cell) => 80 * 30 * YEAR + total(hour, cell), { DT: 60 }, /grown so large/],
  ])('give the samples where %s, and say so', async (_, ACLHF, attributes, reason) => {
    const { hfls_day, evspsbl_day } = await periodsOf(heat(ACLHF, attributes), ['hfls', 'evspsbl'], ['day']);
    expect(hfls_day[0].values[0]).toBeCloseTo(100, 3);
    expect(evspsbl_day[0].values[0] * 2.5e6).toBeCloseTo(100, 3);
    expect([isExact(hfls_day[0]), hfls_day[0].attributes.approximations]).toEqual([
      false,
      expect.stringMatching(reason),
    ]);
    const [{ status, doubts }] = (await examined(heat(ACLHF, attributes), ['hfls'])).variables;
    expect([status, doubts]).toEqual(['derived', [expect.stringMatching(reason)]]);
  });

  test('a total that stops on the second day is caught there', async () => {
    const { hfls_day } = await periodsOf(
      heat((hour, cell) => total(Math.min(hour, 24), cell), {}, times),
      ['hfls'],
      ['day'],
    );
    expect(hfls_day.map(({ values }) => Math.round(values[0]))).toEqual([100, 100]);
    expect(hfls_day.map(isExact)).toEqual([true, false]);
  });

  test('without samples, a total that is zero everywhere is missing', async () => {
    const { hfls_day } = await periodsOf(file('wrfout', day, { ACLHF: () => 0 }), ['hfls'], ['day']);
    expect(firstCells(hfls_day)).toEqual([NaN]);
  });

  test("over the lake model's cells, samples stand in", async () => {
    const fields = {
      LH: flux,
      ACLHF: (hour, cell) => total(hour, cell) * (cell === 0 ? 0.5 : 1),
      LAKEMASK: (_, cell) => Number(cell === 0),
    };
    const { hfls_day } = await periodsOf(
      file('wrfout', day, fields, { SF_SURFACE_PHYSICS: 2, SF_LAKE_PHYSICS: 1, BLDT: 0 }),
      ['hfls'],
      ['day'],
    );
    expect([...hfls_day[0].values].map(Math.round)).toEqual([100, 101, 102, 103, 104, 105]);
  });

  test('a quantized total gives way to samples by the hour, but not by the day', async () => {
    const keep = (value) => 2 ** 19 * Math.round(value / 2 ** 19);
    const input = heat((hour, cell) => keep(1.5e8 + total(hour, cell)), { DT: 60 }, every(times, 3));
    input.variables.ACLHF.attributes = { _QuantizeBitRoundNumberOfSignificantBits: 8 };
    const { hfls_3hr, hfls_day } = await periodsOf(input, ['hfls'], ['3hr', 'day']);
    expect(hfls_3hr[0].values[0]).toBeCloseTo((flux(0, 0) + flux(3, 0)) / 2, 3);
    expect(hfls_3hr[0].attributes.approximations).toContain('quantized');
    expect(hfls_day[0].values[0]).toBeCloseTo((keep(1.5e8 + total(24, 0)) - keep(1.5e8)) / 86_400, 3);
  });
});

describe('precipitation', () => {
  test.each([[5], [999]])('under microphysics %i, whose SNOWNC stays zero, snow is from SR', async (scheme) => {
    const fields = { RAINC: () => 0, RAINNC: (hour) => hour, SNOWNC: () => 0, SR: () => 1 };
    const { prsn_day } = await periodsOf(file('wrfout', day, fields, { MP_PHYSICS: scheme }), ['prsn'], ['day']);
    expect([mmPerHour(prsn_day), isExact(prsn_day[0])]).toEqual([[1], false]);
  });

  test('falls are counted, with buckets as the likely cause', async () => {
    const input = file('wrfsfc', day, { RAINC: () => 0, RAINNC: (hour, cell) => (cell < 2 ? (9 * hour) % 100 : hour) });
    const { findings, warnings } = await summaryOf(input, ['pr']);
    expect(findings).toMatchObject([{ variables: ['pr'], values: 4, intervals: 2 }]);
    expect(warnings).toEqual([expect.stringMatching(/RAINNC falls.*bucket.*I_RAINNC.*4 cells in 2 intervals/)]);
  });

  test('rain without a bucket is no longer called exact after decades, and with one it is', async () => {
    const old = { RAINC: () => 0, RAINNC: (hour) => 40_000 + hour };
    expect((await periodsOf(file('wrfout', day, old, { DT: 60 }), ['pr'], ['day'])).pr_day.map(isExact)).toEqual([
      false,
    ]);
    const emptied = { ...old, RAINNC: (hour) => hour, I_RAINNC: () => 400, I_RAINC: () => 0 };
    expect(
      (await periodsOf(file('wrfout', day, emptied, { DT: 60, BUCKET_MM: 100 }), ['pr'], ['day'])).pr_day.map(isExact),
    ).toEqual([true]);
  });

  test("CLM's runoff is that of its last step", async () => {
    const fields = { SFROFF: () => 0.1, UDROFF: () => 0.05, LANDMASK: (_, cell) => Number(cell === 0) };
    const { mrro_day } = await periodsOf(
      file('wrfout', day, fields, { SF_SURFACE_PHYSICS: 5, DT: 60, BLDT: 0 }),
      ['mrro'],
      ['day'],
    );
    expect([mmPerHour(mrro_day), mrro_day[0].values[1]]).toEqual([[9], NaN]);
  });

  test("Noah-MP's own melt stands in for ACSNOM, once it has been seen to move", async () => {
    const melting = (ACSNMELT) =>
      file(
        'wrfout',
        day,
        { ACSNMELT, LANDMASK: () => 1 },
        { SF_SURFACE_PHYSICS: 4, TITLE: ' OUTPUT FROM WRF V4.5.1 MODEL' },
      );
    expect(
      mmPerHour(
        (
          await periodsOf(
            melting((hour) => hour / 2),
            ['snm'],
            ['day'],
          )
        ).snm_day,
      ),
    ).toEqual([0.5]);
    await expect(
      periodsOf(
        melting(() => 0),
        ['snm'],
        ['day'],
      ),
    ).rejects.toThrow(/noahmp_output/);
  });

  test('a moving sum is a series too', async () => {
    const { praccmov3h_native } = await periodsOf(
      file('wrfout', day, { RAINC: () => 0, RAINNC: (hour) => hour ** 2 }),
      ['praccmov3h'],
      ['native'],
    );
    expect([praccmov3h_native[0].end, ...firstCells(praccmov3h_native).slice(0, 3)]).toEqual([
      '2000-01-01T03:00:00',
      9,
      15,
      21,
    ]);
  });
});

describe('extremes', () => {
  const T2 = (hour) => 290 - Math.abs((hour % 24) - 14);
  const wind = { U10: () => 3, V10: () => 4, UST: () => 0.5 };
  const wrfxtrm = (fields, own = every(times, 24), start = own[0]) =>
    file('wrfxtrm', own, fields, { START_DATE: start.text, SIMULATION_START_DATE: undefined });
  const wrfout = file('wrfout', times, { T2, ...wind });

  test('a record that the frames contradict gives way to them', async () => {
    const { tasmax_day } = await periodsOf(
      [wrfout, wrfxtrm({ T2MAX: (hour) => (hour === 24 ? 290.5 : 284) })],
      ['tasmax'],
      ['day'],
    );
    expect([firstCells(tasmax_day), tasmax_day.map(isExact)]).toEqual([
      [290.5, 290],
      [true, false],
    ]);
  });

  test('so does one of zeros, and one that is absent', async () => {
    const long = file('wrfout', timesFrom('2000-01-01', 97), { T2 });
    const records = timesFrom('2000-01-01', 5, 24).filter(({ hour }) => hour !== 72);
    const { tasmin_day } = await periodsOf(
      [long, wrfxtrm({ T2MIN: (hour) => (hour === 48 ? 0 : 275.5) }, records)],
      ['tasmin'],
      ['day'],
    );
    expect(firstCells(tasmin_day)).toEqual([275.5, 276, 276, 275.5]);
  });

  test("a restart's first record holds the day that has ended", async () => {
    const restarted = (own) => ({ START_DATE: own.text, SIMULATION_START_DATE: '1999-01-01_00:00:00' });
    const frames = [0, 24].map((hour) => file('wrfout', times.slice(hour, hour + 25), { T2 }, restarted(times[hour])));
    const records = [wrfxtrm({ T2MAX: () => 291 }, [times[24]]), wrfxtrm({ T2MAX: () => 292 }, [times[48]], times[24])];
    const { tasmax_day } = await periodsOf([...frames, ...records], ['tasmax'], ['day']);
    expect(firstCells(tasmax_day)).toEqual([291, 292]);
  });

  test('wsgsmax is never below sfcWindmax, by the day and by the month', async () => {
    const month = timesFrom('2000-02-01', 29 * 4 + 1, 6);
    const input = [
      file('wrfout', month, { T2, ...wind }),
      wrfxtrm({ SPDUV10MAX: (hour) => (hour === 48 ? 11.755 : 6) }, every(month, 24)),
    ];
    const found = await periodsOf(input, ['wsgsmax'], ['day', 'mon']);
    expect(
      firstCells(found.wsgsmax_day)
        .slice(0, 3)
        .map((value) => Number(value.toFixed(3))),
    ).toEqual([8.855, 11.755, 8.855]);
    expect(found.wsgsmax_mon[0].values[0]).toBeCloseTo(8.955, 4);
  });
});

describe('placeholders and impossible values', () => {
  test('a temperature of zero counts as missing, in all that rests on it', async () => {
    const fields = { T2: (hour, cell) => (hour === 3 && cell === 0 ? 0 : 280), Q2: () => 0.004, PSFC: () => 1e5 };
    const { tas_day, hurs_1hr } = await periodsOf(file('wrfout', day, fields), ['tas', 'hurs'], ['1hr', 'day']);
    expect([tas_day[0].values[0], hurs_1hr[3].values[0]]).toEqual([280, NaN]);
    const { warnings } = await summaryOf(file('wrfout', day, fields), ['tas', 'hurs']);
    expect(warnings).toEqual([
      expect.stringMatching(/^tas, hurs: T2 lies outside what is physical.*1 cell in 1 interval/),
    ]);
  });

  test("a variable's own bounds hold too", async () => {
    const { zmla_1hr } = await periodsOf(
      file('wrfout', day, { PBLH: (hour) => (hour === 1 ? 9e9 : 500) }),
      ['zmla'],
      ['1hr'],
    );
    expect(firstCells(zmla_1hr).slice(0, 3)).toEqual([500, NaN, 500]);
  });

  test('the first frame of a nest that starts after its parent has had no physics', async () => {
    const fields = { GLW: (hour) => (hour === 0 ? 0 : 300), SWDOWN: (hour) => (hour === 0 ? 0 : 500) };
    const { rsds_1hr } = await periodsOf(
      file('wrfout', day, fields, { START_DATE: day[0].text, GRID_ID: 2 }),
      ['rsds'],
      ['1hr'],
    );
    expect(firstCells(rsds_1hr).slice(0, 2)).toEqual([NaN, 500]);
  });

  test('a field that is zero after a restart is missing, unless the earlier segment has that time', async () => {
    const before = file('wrfout', times.slice(0, 3), { ZNT: () => 0.5 }, { START_DATE: times[0].text });
    const after = file(
      'wrfout',
      times.slice(2, 4),
      { ZNT: (hour) => (hour === 2 ? 0 : 0.5) },
      { START_DATE: times[2].text },
    );
    expect(firstCells((await periodsOf(after, ['z0'], ['1hr'])).z0_1hr)).toEqual([NaN, 0.5]);
    expect(firstCells((await periodsOf([after, before], ['z0'], ['1hr'])).z0_1hr)).toEqual([0.5, 0.5, 0.5, 0.5]);
  });
});

describeWith(['shared'], "WRF's own runs", () => {
  test.each(['ridge', 'steps', 'production', 'thaw', 'ruc', 'clm', 'storm'])(
    'no check of the totals objects to the %s run',
    async (name) => {
      const fluxes = [
        'rsds',
        'rlds',
        'rsus',
        'rlus',
        'rsdt',
        'rsut',
        'rlut',
        'rsdscs',
        'hfls',
        'hfss',
        'evspsbl',
        'pr',
        'prsn',
        'mrro',
        'tasmax',
        'sfcWindmax',
      ];
      const { variables } = await examined(shared('data', name), fluxes);
      const available = variables.filter(
        ({ status, kind }) => status !== 'unavailable' && (kind !== 'statistic' || /ridge|production/.test(name)),
      );
      const { warnings } = await summaryOf(
        shared('data', name),
        available.map((own) => own.name),
      );
      expect(warnings.filter((text) => !text.startsWith('prsn_1hr: too low'))).toEqual([]);
    },
  );

  test('under RUC, the latent heat flux over land is 103 W m-2', async () => {
    const { hfls_native, sftlf_fx } = await periodsOf(shared('data/ruc'), ['hfls', 'sftlf'], ['native']);
    const onLand = hfls_native.flatMap(({ values }) =>
      [...values].filter((value, n) => sftlf_fx[0].values[n] > 0 && !Number.isNaN(value)),
    );
    expect(Math.abs(onLand.reduce((sum, value) => sum + value, 0) / onLand.length / 103 - 1)).toBeLessThan(0.1);
  });
});
