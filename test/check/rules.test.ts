import { copyFileSync, mkdirSync, readFileSync, statSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { dateText, monthOf, monthStart } from '../../src/check/archive/calendars.js';
import { checkArchive } from '../../src/check/check.js';
import { DEFAULT_REQUEST } from '../../src/check/rules/completeness.js';
import { expectedOf, sameUnits } from '../../src/check/rules/expected.js';
import { describeWith, ROOT, SAMPLE, shared } from '../support/needs.js';
import { tempFolder } from '../support/programs.js';
import { at, DAY, faultsIn, faultsOf, matching, records, temperatures, writeArchive, writeFile } from './support.js';

const WEATHER = temperatures(9000, 5);
const series = (name, frequency, from, to, more) => ({
  name,
  frequency,
  records: records(
    frequency,
    from,
    to,
    (n, cell) => WEATHER[n + (Math.round(from / DAY) % 1000)] + cell,
    more?.calendar,
  ),
  ...more,
});
const january = (more, name = 'tas') => series(name, 'day', at(2001), at(2001, 2), more);
const before = series('tas', 'day', at(2000, 12), at(2001));
const without = (file, ...numbers) => ({ ...file, records: file.records.filter((_, n) => !numbers.includes(n)) });

describe('time', () => {
  test('files that follow each other are sound', async () => expect(await faultsIn([before, january()])).toEqual([]));

  test('years from December to November, and a run that stops in summer, lack nothing', async () => {
    expect(await faultsIn([series('tas', 'day', at(2001, 12), at(2004, 12))])).toEqual([]);
    expect(await faultsIn([series('tas', 'day', at(2001), at(2004, 7))])).toEqual([]);
  });

  test.each([
    [
      'a gap in a file',
      [without(january(), 9, 10)],
      /^error gap tas: Within a file, 2 records are absent between 2001-01-09 and 2001-01-12/,
    ],
    [
      'a gap between files',
      [before, without(january(), 0)],
      /^error gap tas: From one file to the next, 1 record is absent/,
    ],
    [
      'a leap day',
      [without(series('tas', 'day', at(2004, 2), at(2004, 4)), 28)],
      /^error gap .*2004-02-28 and 2004-03-01/,
    ],
    ['a month', [without(series('tas', 'mon', at(2001), at(2002)), 1)], /^error gap .*1 record .*2001-01 and 2001-03/],
    [
      'an instant',
      [without(series('tas', '1hr', at(2001), at(2001) + DAY), 5)],
      /^error gap .*04:00 and 2001-01-01 06:00/,
    ],
    [
      'a record twice',
      [{ ...january(), records: january().records.toSpliced(5, 0, january().records[4]) }],
      /^error overlap tas: Within a file/,
    ],
    [
      'a file twice',
      [january(), series('tas', 'day', at(2001, 1, 20), at(2001, 3))],
      /^error overlap .*2001-01-31 is followed by 2001-01-20/,
    ],
    [
      'a file that was cut off',
      [january({ dates: '20010101-20051231' })],
      /^error short tas: The name says 20010101-20051231, but the records run 20010101-20010131/,
    ],
    [
      'a series that ends early',
      [january(), january({}, 'ts'), without(january({}, 'ta850'), 29, 30)],
      /^error short ta850: .*lacks 2 records/,
    ],
    [
      'a last month that is absent',
      [series('tas', 'mon', at(2001), at(2003, 12))],
      /^warning short tas: The series ends at 2003-12-01/,
    ],
    [
      'a last day that is absent',
      [series('tas', 'day', at(2001), at(2001, 12, 31))],
      /^warning short tas: The series ends at 2001-12-31/,
    ],
    [
      'files cut at the wrong place',
      [january(), series('tas', 'day', at(2001, 2), at(2001, 3))],
      /^warning short tas: .*five years/,
    ],
    [
      'a file that is too long',
      [series('tas', 'day', at(2000, 12), at(2001, 2))],
      /^warning time tas: .*no more than five years/,
    ],
    [
      'another calendar',
      [
        before,
        january(),
        january(
          { calendar: 'noleap', records: records('day', at(2001, 1, 1, 'noleap'), at(2001, 2, 1, 'noleap'), () => 1) },
          'ts',
        ),
      ],
      /^error time ts: The calendar is noleap/,
    ],
    [
      'days that are named months',
      [{ ...january(), frequency: 'mon' }],
      /^error time tas: .*named mon, but its records are those of day/,
    ],
  ])('%s', async (_, files, pattern) => expect(await faultsIn(files)).toEqual(matching(pattern)));

  test.each([
    ['standard', 365 * 400 + 97],
    ['julian', 365 * 400 + 100],
    ['all_leap', 366 * 400],
    ['noleap', 365 * 400],
    ['360_day', 360 * 400],
  ])('400 years of the %s calendar have %d days', (calendar, days) => {
    expect((at(2100, 1, 1, calendar) - at(1700, 1, 1, calendar)) / DAY).toBe(days);
    expect(dateText(0, calendar)).toBe('1950-01-01 00:00');
    for (let month = 12 * 1890; month < 12 * 1910; month++) {
      expect([-1, 0].map((second) => monthOf(monthStart(month, calendar) + second, calendar))).toEqual([
        month - 1,
        month,
      ]);
    }
  });
});

describe('names and attributes', () => {
  test.each([
    [
      { globals: { contact: undefined, grid: ' ' } },
      /^error attribute tas: Required global attributes are absent: contact, grid\./,
    ],
    [{ globals: { tracking_id: '1234' } }, /^error attribute tas: .*tracking_id must be/],
    [{ metadata: { driving_variant_label: 'r1i1p1' } }, /^error attribute tas: .*driving_variant_label .*r1i1p1f1/],
    [{ attributes: { standard_name: 'temperature' } }, /^error attribute tas: .*should be "air_temperature"/],
    [{ attributes: { cell_methods: 'time: maximum' } }, /^error attribute tas: .*should be "area: time: mean"/],
    [{ attributes: { cell_methods: 'time: mean (interval: 1 hr)' } }, /^warning attribute tas: .*cell_methods/],
    [{ attributes: { long_name: 'T2' } }, /^warning attribute tas: .*long_name/],
    [{ attributes: { units: 'kelvin' } }, /^error attribute tas: .*units/],
    [{ attributes: { missing_value: undefined } }, /^error format tas: .*1e20/],
    [{ metadata: { domain_id: 'EUR-12' } }, /^warning grid: The grid does not fit its domain_id/],
    [{ globals: { Conventions: 'CF-1.7' } }, /^error attribute tas: .*Conventions is "CF-1.7", but must be CF-1.11/],
    [{ metadata: { driving_variant_label: 'r2i1p1f1' } }, /^error attribute tas: .*r1i1p1f1 in an evaluation run/],
    [{ time: { calendar: undefined } }, /^error time tas: Time has no calendar/],
    [{ time: { calendar: 'gregorian' } }, /^error time tas: .*"standard"/],
    [{ time: { units: 'days since 1950-01-01 0:0' } }, /^error time tas: Time is in/],
    [{ time: { axis: undefined } }, /^error attribute tas: The coordinate time must have axis = "T"/],
    [{ attributes: { coordinates: undefined } }, /^error attribute tas: .*must list height/],
    [{ attributes: { coordinates: 'height z' } }, /^error attribute tas: .*that it lacks: "z"/],
    [{ dates: '200101-200101' }, /^error name tas: .*8 digits/],
    [{ west: 290 }, /^error grid tas: Longitudes that are all beyond 180/],
    [{ latitudes: [-33, -34] }, /^error grid tas: The latitudes of a regular grid must increase/],
    [{ edit: ({ tas }) => (tas.type = 'float64') }, /^error format tas: .*float64, and must be float32/],
    [{ edit: ({ lon_bnds }) => (lon_bnds.type = 'float32') }, /^error attribute tas: .*float64.*: lon_bnds/],
    [{ edit: ({ time }) => (time.data = time.data.map(Math.floor)) }, /^error time tas: .*not in the middle/],
    [{ height: 50 }, /^error attribute tas: The coordinate height is 50/],
    [{ fileName: 'tas_day_20010101-20010131.nc' }, /^error name tas: The name is not made of/],
    [{ dates: '20010102-20010131' }, /^error name tas: The name says 20010102/],
    [
      { folders: [], globals: { source_id: 'OTHER' } },
      /^error name tas: The name has the source_id "WRF451Q", but the attribute is "OTHER"/,
    ],
  ])('%j', async (change, pattern) => expect(await faultsIn([january(change)])).toEqual(matching(pattern)));

  test('a name outside CORDEX is read, and ESGF would refuse it', async () => {
    expect(await faultsIn([january({}, 'tas_hm')])).toEqual(matching(/^error name tas_hm: The table .* lacks/));
  });

  test('a file in the folder of another frequency', async () => {
    const folders = 'CORDEX-CMIP6 DD SAM-25 EXAMPLE ERA5 evaluation r1i1p1f1 WRF451Q v1-r1 mon tas v20250101'.split(
      ' ',
    );
    expect(await faultsIn([january({ folders })])).toEqual(
      matching(/^error name tas: The folder has the frequency "mon"/),
    );
  });

  test('two files with one tracking_id, and a grid that lies elsewhere', async () => {
    const globals = { tracking_id: 'hdl:21.14103/7c0e5f0a-3a55-4c6e-9d55-0f0e6a3b1c11' };
    expect(await faultsIn([january({ globals }), january({ globals }, 'ts'), january({ west: -71 }, 'ta850')])).toEqual(
      matching(/^error grid ta850: The grid lies elsewhere/, /^error attribute tas ts: .*same tracking_id/),
    );
  });

  test('spellings of units', () => {
    for (const units of ['kg/m2/s', 'kg m**-2 s**-1', 'kg.m-2.s-1', 'kg s^-1 m^-2'])
      expect(sameUnits(units, 'kg m-2 s-1')).toBe(true);
    expect(sameUnits('kg kg-1', '1')).toBe(true);
    for (const units of ['g kg-1', '%', '0.001']) expect(sameUnits(units, '1')).toBe(false);
    expect(sameUnits('hPa', 'Pa')).toBe(false);
  });
});

describeWith(['shared'], 'the official tables', () => {
  test('ask of each requested series what our own records do', () => {
    const read = (name) => JSON.parse(readFileSync(shared('cordex/tables', `CORDEX-CMIP6_${name}.json`), 'utf8'));
    const entries = Object.fromEntries(
      ['1hr', '6hr', 'day', 'mon', 'fx'].map((name) => [name, read(name).variable_entry]),
    );
    for (const { name, frequency } of DEFAULT_REQUEST) {
      expect(expectedOf(name, frequency), `${name} ${frequency}`).toEqual(expectedOf(name, frequency, { entries }));
    }
  });
});

describe('the request', () => {
  const request = [
    { name: 'tas', frequency: 'day', tier: 'core' },
    { name: 'tas', frequency: 'mon', tier: 'core' },
    { name: 'ts', frequency: 'day', tier: 'tier1' },
    { name: 'dtb', frequency: 'fx', tier: 'tier2' },
  ];
  const short = without(january(), 30);

  test('the core is expected, at the frequencies that the run is long enough for', async () => {
    expect(await faultsIn([short], { request, tier: undefined })).toEqual([]);
    expect(await faultsIn([january()], { request, tier: undefined })).toEqual([
      'error lacking tas: Core of the request: 1 of its 2 series is absent.',
    ]);
  });

  test('sub-daily output is never mandatory', async () => {
    const hourly = [...request, { name: 'tas', frequency: '1hr', tier: 'core' }];
    const { passed, findings } = await checkArchive(await writeArchive([short]), { request: hourly, tier: 'core' });
    expect(passed).toBe(true);
    expect(findings).toContainEqual(
      expect.objectContaining({ severity: 'note', kind: 'lacking', datasets: [{ variable: 'tas', frequency: '1hr' }] }),
    );
  });

  test('a tier includes those before it', async () => {
    expect(await faultsIn([short], { request, tier: 'tier1' })).toEqual(matching(/^error lacking ts:/));
    expect(await faultsIn([short], { request, tier: 'tier2' })).toEqual(
      matching(/^error lacking ts:/, /^error lacking dtb:/),
    );
  });

  test('simulations are judged apart, a regular grid may hold little, and only the last version counts', async () => {
    const files = [
      short,
      { ...without(short, 3), version: 'v20240101' },
      january({ metadata: { domain_id: 'SAM-25i' }, west: -60 }, 'ts'),
    ];
    const result = await checkArchive(await writeArchive(files), { request });
    expect(faultsOf(result)).toEqual([]);
    expect(result.simulations.map(({ id }) => id.split('_')[0])).toEqual(['SAM-25', 'SAM-25i']);
    expect(result.findings.map(({ message }) => message)).toContainEqual(expect.stringMatching(/later version/));
  });
});

test('files that cannot be read are findings, and the others are still checked', async () => {
  const folder = await writeArchive([without(january(), 5)]);
  const cut = await writeFile(folder, january({}, 'ts'));
  truncateSync(cut, statSync(cut).size >> 1);
  await writeFile(folder, january({ time: { units: 'fortnights' } }, 'ta850'));
  writeFileSync(join(folder, 'empty.nc'), '');
  writeFileSync(join(folder, 'notes.txt'), 'not a part of the archive');
  mkdirSync(join(folder, '.state'));
  writeFileSync(join(folder, '.state/draft.nc'), '');
  symlinkSync(join(folder, 'nowhere'), join(folder, 'broken.nc'));
  symlinkSync(folder, join(folder, 'loop'));
  const { findings } = await checkArchive(folder, { tier: 'none' });
  const unreadable = findings.filter(({ kind }) => kind === 'unreadable').flatMap(({ files }) => files);
  expect(unreadable.map((file) => /(\w+?)[_.][^/]*$/.exec(file)[1]).sort()).toEqual(['broken', 'empty', 'ta850', 'ts']);
  expect(findings.filter(({ kind }) => kind === 'gap')).toHaveLength(1);
});

describe('whose files they are', () => {
  const withGlobals = (attributes) => (_, schema) => (schema.attributes = attributes);
  const simulationsOf = async (files) => {
    const result = await checkArchive(await writeArchive(files), { tier: 'none' });
    const faults = faultsOf(result).filter((fault) => !fault.includes("none of CORDEX's global attributes"));
    expect(faults).toEqual([]);
    return result.simulations.map(({ id, series: [own] }) => [id, own.records]);
  };

  test('CORDEX-CMIP5 runs are told apart by their names or their attributes, and are not held to CMIP6', async () => {
    const stem = (model) => `SAM-44_ECMWF-ERAINT_evaluation_r1i1p1_${model}_v1`;
    const named = (model) =>
      january({
        folders: [],
        fileName: `tas_${stem(model)}_day_20010101-20010131.nc`,
        attributes: { cell_methods: 'time: mean' },
        edit: withGlobals({ project_id: 'CORDEX' }),
      });
    const renamed = january({
      fileName: 'tas.nc',
      folders: [],
      edit: withGlobals({ CORDEX_domain: 'SAM-44', model_id: 'C' }),
    });
    expect(await simulationsOf([named('A'), named('B'), renamed])).toEqual([
      ['SAM-44_C', 31],
      [stem('A'), 31],
      [stem('B'), 31],
    ]);
  });

  test('plain runs are told apart by their folders and their nests, and one run may be sorted into folders', async () => {
    const plain = (folders, fileName, globals = {}, name = 'tas') =>
      january({ folders, fileName, edit: withGlobals(globals) }, name);
    const runs = [
      plain(['a', 'day'], 'tas_day.nc'),
      plain(['b'], 'tas_day.nc'),
      plain(['b'], 'tas_day_d02.nc', { wrf_domain: 'd02' }),
    ];
    expect(await simulationsOf(runs)).toEqual([
      ['a', 31],
      ['b', 31],
      ['b d02', 31],
    ]);
    expect(await simulationsOf([plain(['air'], 'tas_day.nc'), plain(['ground'], 'ts_day.nc', {}, 'ts')])).toEqual([
      ['', 31],
    ]);
  });

  test('raw WRF output is called so', async () => {
    const folder = tempFolder();
    symlinkSync(SAMPLE, join(folder, 'wrfout_d01_2018-12-01_00_00_00'));
    for (const path of [SAMPLE, join(ROOT, 'sample'), folder])
      await expect(checkArchive(path)).rejects.toThrow(/wrfout_d01.* is raw WRF output.*wrf-cordex run/);
    const mixed = await writeArchive([january()]);
    copyFileSync(SAMPLE, join(mixed, 'input.nc'));
    const { passed, findings } = await checkArchive(mixed, { tier: 'none' });
    expect(passed).toBe(true);
    expect(findings).toContainEqual(
      expect.objectContaining({ files: ['input.nc'], message: expect.stringContaining('raw WRF') }),
    );
  });

  test('without the tables, it says that the vocabulary went unchecked', async () => {
    const folder = await writeArchive([january()]);
    const says = async (tables) =>
      (await checkArchive(folder, { tables })).findings.some(({ message }) =>
        message.includes('vocabulary went unchecked'),
      );
    expect([await says(undefined), await says({ vocabulary: {}, entries: {} })]).toEqual([true, false]);
  });
});
