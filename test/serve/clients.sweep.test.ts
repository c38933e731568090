/** Debian's xarray, dask, CDO, NCO and NCL read the built command's server. */
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { describeWith, PYTHON, ROOT, SAMPLE, shared } from '../support/needs.js';
import { listOutput, outputFile, readVariable } from '../support/netcdf.js';
import { CLI, cli, python, start, startCli, tempFolder, tool, until } from '../support/programs.js';
import { timesFrom, writeSeries } from '../support/series.js';

const EUROPE = join(ROOT, 'examples/europe');
const XARRAY = ['python:xarray', 'python:netCDF4', 'python:dask'];

async function startServe(...words) {
  const { child, text, done } = startCli(['serve', '--port', '0', ...words]);
  await until(() => text.stdout.endsWith('\n') || child.exitCode !== null);
  if (!text.stdout) throw new Error(text.stderr);
  return { url: text.stdout.trim(), stop: () => child.kill('SIGINT') && done };
}

async function servedFor(...words) {
  const { url, stop } = await startServe(...words);
  onTestFinished(stop);
  return url;
}

async function written(...words) {
  const folder = tempFolder();
  const { status, stderr } = await cli('run', '-o', folder, ...words);
  expect(status, stderr).toBe(0);
  return folder;
}

function expectSame(url, folder) {
  const compared = JSON.parse(tool(PYTHON, '-W', 'ignore', join(import.meta.dirname, 'compare.py'), url, folder));
  expect(compared).toEqual({ count: listOutput(folder).length, faults: [] });
}

describeWith(XARRAY, 'xarray', () => {
  test('finds the values, attributes and coordinates that run writes, from WRF output and from those files', async () => {
    const vars = 'tas,tasmax,pr,uas,psl,cape,ta,ta775,ua100m,mrsol,qv_pl_mc,tashurstreslowres,orog,sfturf';
    const folder = await written(EUROPE, '--vars', vars);
    expectSame(await servedFor(EUROPE, '--vars', vars), folder);
    expectSame(await servedFor(folder), folder);
  });

  test('reads another calendar in chunks, from several processes', async () => {
    const path = writeSeries(join(tempFolder(), 'wrfout_d01'), timesFrom('2000-12-01', 240, 6, '360_day'));
    const url = await servedFor(path, '--calendar', '360_day', '--vars', 'tasmax');
    const script = `
import json, sys, xarray as xr
ds = xr.open_dataset(sys.argv[1] + "/day", chunks={"time": 7})
hot = (ds.tasmax > 300.5).groupby("time.year").sum().compute(scheduler="processes", num_workers=2)
print(json.dumps([ds.time.values[-1].calendar, hot.year.values.tolist(), hot.values.reshape(2, 6).tolist()]))`;
    const hot = [0, 0, 0, 30, 30, 30];
    expect(python(script, url)).toEqual(['360_day', [2000, 2001], [hot, hot]]);
  });

  test('shows why a request is refused', async () => {
    const url = await servedFor(EUROPE, '--vars', 'ta', '--memory', '4');
    // xarray prints the same at once, but then tries again for half a minute.
    const script = 'import sys, netCDF4; netCDF4.Dataset(sys.argv[1] + "/native")["ta"][:]';
    const { status, stderr } = await start(PYTHON, ['-c', script, url]).done;
    expect([status, stderr]).toEqual([1, expect.stringContaining('The request is for 3 MiB, and one may have 1 MiB')]);
  });

  test("runs the scripts of the manual's page, which print what the library computes", async () => {
    const page = readFileSync(join(ROOT, 'docs/reference/serve.md'), 'utf8');
    const scripts = [...page.matchAll(/```python\n([^`]*)```/g)].map(([, code]) => code);
    expect(scripts).toHaveLength(4);
    const bin = tempFolder();
    writeFileSync(join(bin, 'wrf-cordex'), '#!/bin/sh\nexec "$TEST_NODE" "$TEST_CLI" "$@" --port 0\n');
    chmodSync(join(bin, 'wrf-cordex'), 0o755);
    const env = {
      ...process.env,
      PATH: bin + delimiter + process.env.PATH,
      TEST_NODE: process.execPath,
      TEST_CLI: CLI,
    };
    const { status, stdout, stderr } = await start(PYTHON, ['-c', scripts.join('\n')], { cwd: ROOT, env }).done;
    expect(status, stderr).toBe(0);

    const run = await openRun(EUROPE);
    onTestFinished(() => run.close());
    const all = async (name, frequency) => {
      const values = [];
      for await (const field of run.periods([name], { frequencies: [frequency] })) values.push(...field.values);
      return values;
    };
    const extent = (values, scale = 1, offset = 0) =>
      [Math.min, Math.max].map((end) => (end(...values.filter(Number.isFinite)) * scale + offset).toFixed(1));
    const { psl, sfcWind } = await run.compute(['psl', 'sfcWind'], run.times.indexOf('2011-10-11T12:00:00'));
    const low = psl.values.indexOf(Math.min(...psl.values));
    const dublin = await run.points([{ name: 'Dublin', latitude: 53.35, longitude: -6.26 }], ['tas']);
    const place = `${run.grid.latitude[low].toFixed(2)} N, ${run.grid.longitude[low].toFixed(2)} E`;
    const heights = extent(await all('zg525', 'native'), 0.1).join(' to ');
    expect(stdout.trim().split('\n')).toEqual([
      `low: ${extent(psl.values, 0.01)[0]} hPa at ${place}`,
      `strongest wind: ${extent(sfcWind.values)[1]} m/s`,
      `525 hPa: ${heights} dam, wind up to ${extent(await all('ws525', 'native'))[1]} m/s`,
      `Dublin: 25 values from ${extent(dublin.variables[0].values, 1, -273.15).join(' to ')} C`,
      `cells with a warm day: ${(await all('tasmax', 'day')).filter((kelvin) => kelvin > 298.15).length}`,
    ]);
  });
});

describeWith([...XARRAY, 'shared'], 'xarray, on the reference data,', () => {
  test.for([
    ['a nest that moves', 'data/public/wrf-python/ci_test_file.nc', 'tas,ta850,orog'],
    ['five streams on a rotated grid', 'data/production', 'tas,tasmin,pr,clt,ta850,rsds,sund,wsgsmax'],
  ])('finds what run writes for %s', async ([, path, vars]) => {
    const folder = await written(shared(path), '--vars', vars);
    expectSame(await servedFor(shared(path), '--vars', vars), folder);
    expectSame(await servedFor(folder), folder);
  });
});

describeWith(['cdo', 'ncks', 'ncl'], 'the server', () => {
  const vars = ['--vars', 'tas,psl,ta,pr'];
  let server;
  let folder;
  beforeAll(async () => {
    server = await startServe(SAMPLE, ...vars);
    folder = await written(SAMPLE, ...vars, '--freq', 'native');
  });
  afterAll(() => server.stop());
  const fileOf = (name) => outputFile(folder, `${name}_native`);

  test('gives CDO the records, times and grid of the files', async () => {
    const copy = join(tempFolder(), 'copy.nc');
    tool('cdo', '-s', 'copy', `${server.url}/native/tas,psl,ta`, copy);
    for (const name of ['tas', 'psl', 'ta'])
      expect((await readVariable(copy, name)).values).toEqual((await readVariable(fileOf(name), name)).values);
    for (const operator of ['showtimestamp', 'griddes'])
      expect(tool('cdo', '-s', operator, `${server.url}/native/pr`)).toBe(tool('cdo', '-s', operator, fileOf('pr')));
  });

  test('gives NCO a strided window', async () => {
    const [own, theirs] = [`${server.url}/native`, fileOf('ta')].map((input) => {
      const path = join(tempFolder(), 'thin.nc');
      tool('ncks', '-v', 'ta', '-d', 'time,1,7,3', '-d', 'lev,2,9,4', '-d', 'y,3,20,5', '-d', 'x,0,,6', input, path);
      return readVariable(path, 'ta');
    });
    expect([(await own).shape, (await own).values]).toEqual([[3, 2, 4, 5], (await theirs).values]);
  });

  test('gives NCL a series with its attributes', async () => {
    const script = join(tempFolder(), 'read.ncl');
    const lines = [
      `f = addfile("${server.url}/native", "r")`,
      'p = f->psl(:, 5, 6)',
      'print("got " + p@units + " " + str_join(sprintf("%.9g", p), " "))',
    ];
    writeFileSync(script, `${lines.join('\n')}\n`);
    const [units, ...values] = /got (.*)/.exec(tool('ncl', '-Q', script))[1].split(' ');
    const psl = await readVariable(fileOf('psl'), 'psl');
    expect([units, values.map(Math.fround)]).toEqual(['Pa', Array.from({ length: 9 }, (_, n) => psl.record(n)[136])]);
  });

  test('opens the app at its address, and ends cleanly on Ctrl-C', async () => {
    const own = await startServe(SAMPLE);
    expect(await (await fetch(own.url)).text()).toContain('served-run');
    expect((await (await fetch(`${own.url}/run.json`)).json()).addresses).toHaveLength(1);
    expect(await own.stop()).toMatchObject({ status: 0, signal: null });
  });
});
