import { describe, expect, test } from 'vitest';
import { domainOf } from '../../src/plan/domain.js';
import { readSetup } from '../../src/plan/files.js';
import { linesOf, parseIofields, withLines } from '../../src/plan/iofields.js';
import { Namelist } from '../../src/plan/namelist.js';
import { periodOf } from '../../src/plan/period.js';
import { isRegistered } from '../../src/plan/registry.js';
import { openDataset } from '../../src/netcdf/open.js';
import { readValues } from '../../src/netcdf/dataset.js';
import { bytesSource } from '../../src/netcdf/source.js';
import { Profile } from '../../src/profile.js';
import { FIELDS } from '../../src/wrf/fields/fields.js';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { changed, EUROPE, folderWith, NESTED, PLAIN, setupWith } from './setups.js';

const domain = (values, id = 1) => domainOf(readSetup(setupWith(values)), id);

describe('a namelist', () => {
  test.each([
    [{ history_interval: 0, history_interval_h: 3 }, 10_800],
    [{ history_interval_m: 30 }, 1800],
    [{ history_interval_s: 30, history_interval_d: 1 }, 90_030],
  ])('%j is an interval of %i s', (values, step) => {
    expect(domain(values).streams[0].step).toBe(step);
  });

  test('takes its schemes from the suite, but for those that it names', () => {
    expect(domain({ cu_physics: 0, mp_physics: -1 }).options).toMatchObject({ cu_physics: 0, mp_physics: 8 });
    expect(domain({ ...NESTED, mp_physics: '6, 10' }).options.mp_physics).toBe(10);
  });

  test.each([
    [{}, 365 * 86_400],
    [{ run_hours: 36 }, 36 * 3600],
    [{ start_year: '@YEAR@' }, undefined],
    [{ end_year: 2000 }, undefined],
    [{ end_year: 2001, end_month: 2, end_day: 30 }, 60 * 86_400],
  ])('%j lasts %s s', (values, length) => {
    expect(periodOf(new Namelist(changed(values), '')).length).toBe(length);
  });

  test('may be in capitals, UTF-16 and DOS lines, with repeats, indices and comments', () => {
    const text = changed({ ...NESTED, e_vert: '2*41' })
      .replace('history_interval = 180, 60,', 'history_interval(2) = 60 ! the nest/s\n history_interval(1) = 180')
      .toUpperCase()
      .replaceAll('\n', '\r\n');
    const odd = readSetup(folderWith({ 'namelist.input': Buffer.from(`\uFEFF${text}`, 'utf16le') }));
    for (const id of [1, 2]) expect(domainOf(odd, id)).toEqual(domain(NESTED, id));
  });

  test('has only the first of two groups read', () => {
    const setup = readSetup(folderWith({ 'namelist.input': `${PLAIN}&physics\n mp_physics = 3\n/\n` }));
    expect(domainOf(setup, 1).options.mp_physics).toBe(8);
    expect(setup.warnings[0].text).toMatch(/line 12: WRF reads only the first &physics/);
  });

  test.each([
    [{ e_we: 'many' }, 'line 7: e_we needs a number, not "many"'],
    [{ e_vert: 1e9 }, 'e_vert must be from 3 to 1000'],
    [{ max_dom: 0 }, 'max_dom must be from 1 to 21'],
    [{ dx: 0 }, 'dx must be above 0'],
    [{ ...NESTED, parent_id: '0, 2' }, 'parent_id of domain 2 must be'],
    [{ eta_levels: '1, 0.5, 0' }, 'eta_levels must be 41 values'],
  ])('%j is refused', (values, message) => {
    expect(() => domain(values)).toThrow(message);
  });

  test("is not WPS's", () => {
    expect(() => readSetup(folderWith({ 'namelist.input': '&share\n max_dom = 1\n/\n' }))).toThrow(
      "not WRF's namelist",
    );
  });

  test('is changed in place, and keeps its comments', () => {
    const line = (key, value) => ({ group: 'physics', key, value });
    const namelist = new Namelist('&physics ! ours\n A(1) = 1, b = 2, ! why\n a(2) = 3 /\n', '');
    expect(namelist.with(line('a', '5, 6')).with(line('c', '7')).text).toBe(
      '&physics ! ours\n a = 5, 6, b = 2, ! why\n c = 7,\n  /\n',
    );
  });

  test('gives the levels that real.exe made of it', async () => {
    const bytes = readFileSync(join(EUROPE, 'wrfout_d01_2011-10-11_00_00_00'));
    const dataset = await openDataset(bytesSource(bytes, new Profile()));
    const written = await readValues(dataset, await dataset.variable('ZNW'), { start: [0, 0], count: [1, 29] });
    expect(domainOf(readSetup(EUROPE), 1).eta).toEqual([...written].map((eta) => expect.closeTo(eta, 5)));
  });
});

describe('an iofields file', () => {
  test('is read in any case, with comments, input streams and trailing commas', () => {
    expect(parseIofields('# ours\n+:H:7:t2,Q2,\n+:i:5:SST\n-:h:0:W  \n\n', 'io')).toEqual({
      edits: [
        { adds: true, stream: 7, fields: ['T2', 'Q2'] },
        { adds: false, stream: 0, fields: ['W'] },
      ],
      problems: [],
    });
  });

  test.each([
    ['+:h:7:T2, Q2', ['T2'], 'line 1: WRF does not find Q2'],
    ['+:h:7:T2 # hourly', [], 'line 1: WRF skips a line with a #'],
    ['+:h:7:T2\n\n+:h:7:Q2', ['T2'], 'line 2: WRF stops at this empty line'],
    [' +:h:7:T2', [], 'line 1: WRF cannot read it'],
    ['+:h:25:T2', [], 'line 1: WRF cannot read it'],
  ])('%j gives %j', (text, fields, problem) => {
    const { edits, problems } = parseIofields(text, 'io');
    expect([edits.flatMap((edit) => edit.fields), problems]).toEqual([fields, [expect.stringContaining(problem)]]);
  });

  test('gets new lines where WRF still reads, and none too long for an old WRF', () => {
    expect(withLines('a\n\nb\n', ['c'])).toBe('a\nc\n\nb\n');
    const fields = Object.keys(FIELDS);
    const lines = linesOf({ adds: false, stream: 0, fields });
    expect(Math.max(...lines.map(({ length }) => length))).toBeLessThan(256);
    expect(parseIofields(lines.join('\n'), '').edits.flatMap((edit) => edit.fields)).toEqual(fields);
  });
});

test("the table has every field that a diagnostic can read, but for those that are not in WRF's Registry", () => {
  const OURS = /^(WPS_|SUN_|MEAN_|LAND$|OPEN_WATER$|RAIN_RATE$|BEAM_COSINE$|SUNNY_SHARE$|GRAUPEL_ACC_NC$)/;
  expect(Object.keys(FIELDS).filter((field) => !isRegistered(field) && !OURS.test(field))).toEqual([]);
});
