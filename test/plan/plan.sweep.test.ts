import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { planRun } from '../../src/plan/plan.js';
import { cli, tempFolder } from '../support/programs.js';
import { EUROPE, folderWith, NESTED, planOf, setupWith, textOf } from './setups.js';

const linesOf = ({ advice }) => Object.fromEntries(advice.namelist.map(({ key, value }) => [key, value]));
const kinds = ({ domains }, n = 0) => domains[n].warnings.map(({ kind }) => kind);
const BUCKETS = { bucket_mm: 100, bucket_J: '1.e9' };
const NOTHING = { namelist: [], iofields: [] };

describe('an hourly wrfout without buckets', () => {
  const options = { variables: ['tas', 'pr', 'rsds', 'tasmax', 'ta850'], years: 30 };

  test('is told of wear, and given buckets, a surface stream and extremes', async () => {
    const { plan, files } = await planRun(setupWith(), options);
    const [{ wear, improved, bytesPerYear }] = plan.domains;
    // At 60 s, rain's last bit is too coarse from 4,096 mm on.
    expect(wear.find(({ bucket }) => bucket === 'bucket_mm').years).toBe(4096 / 2000);
    expect(linesOf(plan)).toMatchObject({
      bucket_mm: '100.',
      bucket_J: '1.e9',
      history_interval: '360',
      auxhist7_interval: '60',
      output_diagnostics: '1',
      auxhist3_interval: '1440',
    });
    expect(plan.advice.iofields[0].add).toEqual([
      '+:h:7:T2,I_RAINC,I_RAINNC,RAINC,RAINNC,RAINSH,ACSWDNB,I_ACSWDNB,SWDNB',
    ]);
    expect(improved).toEqual(['tasmax']);
    expect(bytesPerYear.wrf.lean).toBeLessThan(bytesPerYear.wrf.now / 15);

    const after = await planOf(folderWith(files), options);
    expect([after.advice, after.domains[0].warnings]).toEqual([NOTHING, []]);
    expect(after.domains[0].bytesPerYear.wrf.now).toBe(bytesPerYear.wrf.lean);
    expect(after.domains[0].variables.map(({ stream }) => stream)).toEqual([
      ...Array(3).fill('wrf1hr'),
      'wrfxtrm',
      'wrfout',
    ]);
  });

  test('is left its totals in a short run, and its interval where the 3-D atmosphere is needed so often', async () => {
    const plan = await planOf(setupWith(), { variables: ['pr', 'psl'], years: 0.5 });
    expect([kinds(plan), Object.keys(linesOf(plan)), plan.domains[0].costly]).toEqual([
      [],
      ['iofields_filename'],
      ['psl'],
    ]);
  });

  test('has its storage counted', async () => {
    const [{ bytesPerYear }] = (await planOf(setupWith(), { variables: ['tas', 'tsl', 'orog'] })).domains;
    const [hours, days] = [8766, 365.25];
    expect(bytesPerYear.archive.now).toBe(4e4 * Math.round(hours + days + 12 + 4 * (hours / 6 + days + 12) + 1));
  });
});

describe('warnings', () => {
  const rsds = { variables: ['rsds'] };

  test('buckets under a two-way nest are named, for the parent only, and never advised', async () => {
    const plan = await planOf(setupWith({ ...NESTED, ...BUCKETS }), rsds);
    expect([kinds(plan, 0), kinds(plan, 1)]).toEqual([['nest'], []]);
    expect(plan.domains.map(({ variables }) => variables[0].status)).toEqual(['derived', 'exact']);
    expect(kinds(await planOf(setupWith({ ...NESTED, ...BUCKETS, feedback: 0 }), rsds))).toEqual([]);
    const without = await planOf(setupWith(NESTED), { ...rsds, years: 30 });
    expect(kinds(without)).toEqual(['wear', 'nest']);
    expect(linesOf(without)).not.toHaveProperty('bucket_J');
    expect(without.domains[1].grid).toMatchObject({ dx: 4000, timeStep: 20, columns: 90 });
  });

  test("radiation's buckets need those of rain", async () => {
    const plan = await planOf(setupWith({ bucket_J: '1.e9' }), { ...rsds, years: 30 });
    expect(plan.domains[0].wear[0].text).toContain('as bucket_mm is off');
    expect(linesOf(plan).bucket_mm).toBe('100.');
  });

  test('a top that is too low is told the one that would do', async () => {
    const options = { variables: ['ta10', 'ta100'] };
    const [warning] = (await planOf(setupWith(), options)).domains[0].warnings;
    expect(warning).toMatchObject({ kind: 'top', variables: ['ta10'] });
    const [, top] = /p_top_requested = (\d+)/.exec(warning.text);
    expect(kinds(await planOf(setupWith({ p_top_requested: top }), options))).toEqual([]);
  });

  test.each([
    [{ sf_surface_physics: 3 }, 'snm', 'RUC'],
    [{ sf_surface_mosaic: 1 }, 'mrro', 'sf_surface_mosaic 1'],
    [{ ra_sw_physics: 1 }, 'rsut', 'Dudhia'],
  ])('%j does not give %s', async (values, name, cause) => {
    const options = { variables: [name], years: 0.1 };
    const [{ warnings }] = (await planOf(setupWith(values), options)).domains;
    expect(warnings).toEqual([{ kind: 'physics', variables: [name], text: expect.stringContaining(cause) }]);
    expect(kinds(await planOf(setupWith(), options))).toEqual([]);
  });

  test.each([
    [{ auxhist7_interval: 60 }, undefined, 'not written without io_form_auxhist7'],
    [{}, '+:h:7:T2\n', 'auxhist7_interval has no value for domain 1'],
    [{ io_form_history: 102 }, undefined, 'io_form_history is 102'],
    [{}, '+:h:0:I_RAINC\n', 'adds I_RAINC, which WRF lacks'],
    [{}, '+:h:0:SWDIR\n', 'does not know SWDIR'],
    [{ physics_suite: "'none'" }, undefined, 'Neither the namelist nor a physics_suite sets mp_physics'],
    [{ ...NESTED, feedback: 0 }, '+:h:0:CD\n', 'iofields_filename has no column for domain 2'],
    [{ ...NESTED, history_interval: 60 }, undefined, 'history_interval has no value for domain 2'],
    [{ iofields_filename: '"absent.txt"' }, undefined, 'absent.txt is not beside the namelist'],
  ])('a slip: %j %j', async (values, iofields, text) => {
    const plan = await planOf(setupWith(values, iofields), { variables: ['tas'] });
    const warnings = [plan, ...plan.domains].flatMap((own) => own.warnings);
    expect(warnings.map((warning) => warning.text)).toContainEqual(expect.stringContaining(text));
  });
});

test('a start at noon gets extremes every 12 hours, which make up days', async () => {
  const { plan, files } = await planRun(setupWith({ start_hour: 12 }), { variables: ['tasmax'] });
  expect(linesOf(plan).auxhist3_interval).toBe('720');
  const [{ variables }] = (await planOf(folderWith(files), { variables: ['tasmax'] })).domains;
  expect(variables[0]).toMatchObject({ stream: 'wrfxtrm', sampled: false });
});

test('a request sets the variables and their intervals', async () => {
  const folder = folderWith({ 'r.csv': 'out_name,frequency,priority\nts,3hr,CORE\nnonsense,day,CORE\n' });
  const plan = await planOf(setupWith({ history_interval: 360 }), { request: join(folder, 'r.csv') });
  expect(linesOf(plan)).toMatchObject({ auxhist7_interval: '180', auxhist7_outname: '"wrf3hr_d<domain>_<date>"' });
  expect(plan.advice.iofields[0].add).toEqual(['+:h:7:TSK']);
  expect(plan.warnings).toEqual([{ kind: 'request', text: expect.stringContaining('nonsense') }]);
});

test('the command prints the plan, and writes the advice into a folder without replacing anything', async () => {
  const output = join(tempFolder(), 'advised');
  const words = ['plan', join(EUROPE, 'namelist.input'), '--vars', 'ts', '-o', output];
  const { status, stdout } = await cli(...words);
  expect(status).toBe(0);
  expect(stdout).toMatch(/covers 1 day[^]*68 x 62 cells of 40 km[^]*not at 1hr\n +ts\n[^]*\n\+:h:7:TSK\n[^]*Storage/);
  expect(textOf(output, 'namelist.input')).toBe(textOf(EUROPE, 'namelist.input'));
  expect(textOf(output, 'iofields.txt')).toContain(`${textOf(EUROPE, 'iofields.txt')}+:h:7:TSK\n-:h:0:`);
  expect(await cli(...words)).toMatchObject({ status: 1, stderr: expect.stringContaining('namelist.input exists') });
});

test('an iofields file in another folder is written beside the advised namelist', async () => {
  const elsewhere = folderWith({ 'io.txt': '+:h:0:CD\n' });
  const { files } = await planRun(setupWith({ iofields_filename: `"${elsewhere}/io.txt"` }), { variables: ['tas'] });
  expect([...files.keys()]).toEqual(['namelist.input', 'iofields_of_d01.txt']);
  expect((await planOf(folderWith(files), { variables: ['tas'] })).advice).toEqual(NOTHING);
  expect(existsSync(join(elsewhere, 'iofields_of_d01.txt'))).toBe(false);
});
