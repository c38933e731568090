import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeCellSize } from '../../src/cli/inspection.js';
import { checkCommas } from '../../src/cli/options.js';
import { openRun } from '../../src/index.js';
import { quantityNamed } from '../../src/pipeline/choose/variables.js';
import { search } from '../../src/viewer/search.js';
import { describeWith, ROOT, SAMPLE, shared } from '../support/needs.js';
import { cli } from '../support/programs.js';

const EUROPE = join(ROOT, 'examples/europe');

describe('a name from elsewhere', () => {
  const NAMES = Object.entries({
    ...{ T2: 'tas', precip: 'pr', slp: 'psl', rh2: 'hurs', dbz: 'refl', mdbz: 'refc', RAINNC: 'pr', U10: 'uas' },
    ...{ PSFC: 'ps', SWDOWN: 'rsds', HFX: 'hfss', PBLH: 'zmla', ter: 'orog', pw: 'prw', tmax: 'tasmax' },
    ...{ z500: 'zg500', t850: 'ta850', rh700: 'hur700', u100: 'ua100m', REFL_10CM: 'refl', wind_speed: 'sfcWind' },
    ...{ theta_e: 'thetae', updraft_helicity: 'uh', omega500: 'wap500', SNOWH: 'snd', cape_2d: 'cape' },
  });

  test.each(NAMES)('%s leads to %s, on the command line and in the app', (word, name) => {
    expect(() => quantityNamed(word)).toThrow(`Unknown variable "${word}". Did you mean "${name}" (`);
    const entries = ['ts', 'prc', 'slw', 'srh', 'dtb', name].map((own) => quantityNamed(own));
    expect(search(entries, word)[0].name).toBe(name);
  });

  test('that is one of ours too, at a pressure that no model reaches, is told so', async () => {
    const run = await openRun(SAMPLE, { backend: 'cpu' });
    await expect(run.compute(['td2'], 0)).rejects.toThrow(/2 hPa is above .* Did you mean "td2m"/);
  });

  test('is told the units, which may be others', () => {
    expect(() => quantityNamed('slp')).toThrow('"psl" (Sea Level Pressure, in Pa)?');
  });
});

describe('a list with spaces', () => {
  test('is told about the comma', async () => {
    expect(await cli('run', '--sample', '--vars', 'tas', 'pr')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--vars takes a list with commas and no spaces: --vars tas,pr\n'),
    });
    expect(() => checkCommas([SAMPLE, 'pr,', 'ta850'], { vars: ['tas'] })).toThrow('--vars tas,pr,ta850');
    expect(() => checkCommas([SAMPLE, 'mon'], { freq: ['day'] })).toThrow('--freq day,mon');
  });

  test('is not mistaken for an input that is merely absent, or for one without --vars', () => {
    expect(() => checkCommas(['no-such-run', 'wrfout_*'], { vars: ['tas'] })).not.toThrow();
    expect(() => checkCommas(['pr'], {})).not.toThrow();
  });
});

describe('inspect', () => {
  test('says where the domain is, how large its cells are, and what will wear out', async () => {
    const { stdout } = await cli('inspect', EUROPE, '--vars', 'pr,mrro', '--years', '50');
    expect(stdout).toMatch(/Cells +40 km\nWhere +3\d\.\d°N to 6\d\.\d°N and \d+\.\d°W to \d+\.\d°E/);
    expect(stdout).toMatch(/runs for 50 years:\n +- SFROFF, UDROFF will wear out after about 16 years/);
    expect(stdout).not.toContain('bucket_mm');
  });

  test('writes sizes in the unit that suits them', () => {
    expect(describeCellSize({ metres: [333.33, 333.33] })).toBe('333 m');
    expect(describeCellSize({ metres: [12000, 24000] })).toBe('12 x 24 km');
  });

  describeWith(['shared'], 'of other runs', () => {
    const inspected = async (name, options) => (await openRun(shared(name), { backend: 'cpu' })).inspect(options);

    test('gives a rotated grid in degrees', async () => {
      const { grid } = await inspected('data/production', { variables: ['tas'] });
      expect(describeCellSize(grid.cellSize)).toBe('0.11° (12.2 km)');
    });

    test('says that the buckets are off, unless the run is too short for that to matter', async () => {
      const { wear } = await inspected('data/thaw', { variables: ['pr', 'rlds'] });
      expect(wear.map(({ bucket, variables }) => [bucket, variables])).toEqual([
        ['bucket_J', ['rlds']],
        ['bucket_mm', ['pr']],
      ]);
      expect(wear[1].text).toContain('as bucket_mm is off');
      expect((await inspected('data/thaw', { variables: ['pr', 'rlds'], years: 0.5 })).wear).toEqual([]);
    });
  });
});
