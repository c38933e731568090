/** Files that went through other programs must give the values of the clean file. */
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { describeWith, PYTHON, RIDGE_FILES, SAMPLE, shared } from '../support/needs.js';
import { loadFrames } from '../support/netcdf.js';
import { cli, tempFolder, tool } from '../support/programs.js';
import { largestGap } from '../support/series.js';

const NAMES = ['tas', 'pr', 'uas', 'psl', 'prw', 'ta500', 'ua500', 'zg500', 'clt', 'orog', 'sftlf', 'rsds'];

async function fieldsOf(inputs, { names = NAMES, window } = {}) {
  const run = await openRun(inputs, { backend: 'simd' });
  const fields = await run.compute(names, run.times.length - 1, { window });
  await run.close();
  return { times: run.times, grid: fields[names[0]].grid, fields };
}

/** `share` is of each field's largest value. */
function expectSame(got, clean, share = 0) {
  expect(got.times).toEqual(clean.times);
  expect(got.grid.mapping).toEqual(clean.grid.mapping);
  for (const [name, { values }] of Object.entries(got.fields)) {
    const expected = clean.fields[name].values;
    expect(largestGap(values, expected), name).toBeLessThanOrEqual(
      share * Math.max(...expected.filter(Number.isFinite).map(Math.abs)),
    );
  }
}

describeWith(['ncks', 'ncap2', 'ncpdq', 'cdo', 'python:xarray'], 'the sample', () => {
  const folder = tempFolder();
  const base = join(folder, 'base');
  let [clean, count] = [undefined, 0];
  beforeAll(async () => {
    tool('ncks', '-6', '-d', 'Time,4,6', SAMPLE, base);
    clean = await fieldsOf(base);
  });
  const through = (program, ...words) => {
    const path = join(folder, `file${count++}`);
    tool(program, ...words, base, path);
    return path;
  };
  const without = (names) => through('ncks', '-C', '-x', '-v', names);
  const xarray = (lines) =>
    through(
      PYTHON,
      '-W',
      'ignore',
      '-c',
      `import sys, xarray, pandas\nd = xarray.open_dataset(sys.argv[1])\n${lines}\nd.to_netcdf(sys.argv[2])`,
    );
  const CF_TIME =
    "d = d.assign_coords(Time=pandas.to_datetime([t.decode() for t in d.Times.values], format='%Y-%m-%d_%H:%M:%S')).drop_vars('Times')";

  test.each([
    ['as doubles', () => xarray("d = d.map(lambda v: v.astype('f8') if v.dtype == 'f4' else v, keep_attrs=True)"), 0],
    ['through xarray as it is', () => xarray(''), 0],
    ['with a CF time axis for Times', () => xarray(CF_TIME), 0],
    [
      'with 2-D XLAT and other fixed fields',
      () => xarray("for n in ['XLAT', 'XLONG', 'HGT', 'PB', 'DNW']: d[n] = d[n].variable[0]"),
      0,
    ],
    ['without a record dimension', () => through('ncks', '--fix_rec_dmn', 'Time'), 0],
    ['without DNW', () => without('DNW'), 1e-6],
    ['without C1H and C2H', () => without('C1H,C2H'), 1e-5],
    // WRF takes the angle from differences of float32 coordinates.
    ['without SINALPHA', () => without('SINALPHA,COSALPHA'), 1e-3],
  ])('%s', async (_, make, share) => expectSame(await fieldsOf(make()), clean, share));

  test('packed to int16', async () => {
    const [packed, names] = [
      through('ncpdq', '-P', 'all_new'),
      ['tas', 'uas', 'psl', 'prw', 'ta500', 'zg500', 'clt', 'orog', 'sftlf'],
    ];
    expectSame(await fieldsOf(packed, { names }), clean, 1e-4);
  });

  test('with a fill value', async () => {
    const filled = xarray("d['T2'][2, 3, 4] = float('nan')\nd['T2'].encoding['_FillValue'] = -999.");
    const { values } = (await fieldsOf(filled)).fields.tas;
    expect([...values]).toEqual([...clean.fields.tas.values].with(3 * 26 + 4, NaN));
  });

  test('cropped, with stale grid attributes', async () => {
    const ranges = ['west_east,3,20', 'west_east_stag,3,21', 'south_north,5,14', 'south_north_stag,5,15'];
    const got = await fieldsOf(through('ncks', ...ranges.flatMap((range) => ['-d', range])));
    const expected = await fieldsOf(base, { window: { column: 3, row: 5, columns: 18, rows: 10 } });
    expectSame(got, expected);
    expect(largestGap(got.grid.x, expected.grid.x)).toBeLessThan(5);
  });

  test('cropped without its staggered dimensions, winds aloft are refused and the rest is right', async () => {
    const cropped = through('ncks', '-d', 'west_east,3,20');
    await expect(fieldsOf(cropped)).rejects.toThrow(/ua500 cannot be computed: U has the shape/);
    expectSame(
      await fieldsOf(cropped, { names: ['prw'] }),
      await fieldsOf(base, { window: { column: 3, row: 0, columns: 18, rows: 22 } }),
    );
  });

  test('through CDO', async () => {
    const dated = xarray(CF_TIME);
    tool('cdo', '-s', 'selname,T2,RAINC,RAINNC,RAINSH,I_RAINC,I_RAINNC,U10,V10,HGT', dated, `${dated}.cdo`);
    expectSame(await fieldsOf(`${dated}.cdo`, { names: ['tas', 'pr', 'uas', 'orog'] }), clean, 1e-3);
  });

  test('with its fixed fields in a wrfinput file', async () => {
    const fixed = 'XLAT,XLONG,HGT,SINALPHA,COSALPHA,LANDMASK,PB,PHB,MUB,DNW,C1H,C2H';
    const input = join(tempFolder(), 'wrfinput_d01');
    tool('ncks', '-d', 'Time,0', '-v', `Times,T2,${fixed}`, SAMPLE, input);
    expectSame(await fieldsOf([without(fixed), input]), clean);
  });

  test('split over an auxiliary stream', async () => {
    const moved = 'T2,U10,RAINNC,I_RAINNC,QVAPOR';
    expectSame(await fieldsOf([through('ncks', '-C', '-v', `Times,${moved}`), without(moved)]), clean);
  });

  test('with a stream that lacks a frame, only its variables are missing there', async () => {
    const short = through('ncks', '-C', '-d', 'Time,0,1', '-v', 'Times,T2');
    const { fields } = await fieldsOf([short, without('T2')], { names: ['tas', 'pr'] });
    expect(fields.tas.values.every(Number.isNaN)).toBe(true);
    expect(fields.pr.values).toEqual(clean.fields.pr.values);
  });

  test('beside a file of another grid', async () => {
    await expect(fieldsOf([base, through('ncks', '-d', 'west_east,3,20')])).rejects.toThrow(
      /its grid differs.*(18 x 22|26 x 22) cells/,
    );
    await expect(fieldsOf([base, through('ncap2', '-s', 'XLAT=XLAT+1')])).rejects.toThrow(
      /its grid differs.*lies elsewhere/,
    );
  });
});

describeWith(['shared'], 'real files', () => {
  test('THM serves where T is absent', async () => {
    const input = await loadFrames(RIDGE_FILES[1], [15, 16]);
    const clean = await fieldsOf(input);
    delete input.variables.T;
    expectSame(await fieldsOf(input), clean, 1e-6);
  });

  test.each([
    ['wrf-python/ci_test_file.nc', 9],
    ['salem/wrf_d01_allvars_cropped.nc', 15],
    ['salem/wrf_d01_allvars_cropped_compressed.nc', 15],
    ['openmethane', 15],
    ['wrflux', 15],
  ])('%s gives its core variables, and validates', async (name, count) => {
    const input = shared('data/public', name);
    const { status, stdout, stderr } = await cli('run', input, '-o', tempFolder(), '--backend', 'simd', '--json');
    expect(status, stderr).toBe(0);
    const { files, skipped } = JSON.parse(stdout);
    expect([files.length, skipped.length]).toEqual([count, 17 - count]);
    const run = await openRun(input, { backend: 'simd' });
    const { variables } = await run.validate({ frames: 1 });
    const { psl } = await run.compute(['psl'], 1);
    await run.close();
    expect(variables.filter(({ passed }) => !passed)).toEqual([]);
    expect(psl.values.every((pascals) => pascals > 90_000 && pascals < 106_000)).toBe(true);
  });
});
