import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { beforeAll, expect, test } from 'vitest';
import { describeWith, ROOT } from '../support/needs.js';
import { readVariable } from '../support/netcdf.js';
import { cli, python, tempFolder, tool } from '../support/programs.js';

const folder = tempFolder();
const list = join(folder, 'stations.csv');
const points = (...words) => cli('points', join(ROOT, 'examples/europe'), '--places', list, ...words);
const rowsOf = ({ stdout }) => Papa.parse(stdout.trim(), { header: true, dynamicTyping: (key) => key !== 'time' }).data;
let plain;

beforeAll(async () => {
  writeFileSync(list, 'name,lat,lon,elevation\nValley,47.26,11.39,578\nBuoy,55,3,\nFar,-34,151,10\n');
  plain = await points('--vars', 'tas,pr,ts,ta850');
});

test('a place outside is told where the domain lies', async () => {
  const words = /spans 3\d\.\d°N to 6\d\.\d°N and 1\d\.\d°W to 2\d\.\d°E, centred on 49\.\d°N 5\.\d°E\./;
  expect(plain.stderr).toMatch(words);
  const alone = await cli('points', join(ROOT, 'examples/europe'), '--at', '11.39,47.26');
  expect([alone.status, alone.stderr]).toEqual([1, expect.stringMatching(words)]);
});

test('common units and a lapse rate change what they should, and nothing else', async () => {
  const [, cell, difference] = /Valley .* (\d+) m +578 m +(-\d+) m/.exec(plain.stderr).map(Number);
  expect([difference, cell > 1000]).toEqual([578 - cell, true]);
  const adjusted = await points('--vars', 'tas,pr,ts,ta850', '--units', 'common', '--lapse-rate', '6.5');
  expect(adjusted.stderr).toMatch(/missing at Buoy[^]*Brought tas to .* 6.5 K colder[^]*tas in degC, pr in mm\/day/);
  const shifted = (value, by) => (value === null ? null : expect.closeTo(value + by, 2));
  expect(rowsOf(adjusted)).toEqual(
    rowsOf(plain).map((row) => ({
      ...row,
      tas: row.place === 'Buoy' ? null : shifted(row.tas, -273.15 - 0.0065 * difference),
      pr: shifted(row.pr && row.pr * 86_400, 0),
      ts: shifted(row.ts, -273.15),
      ta850: shifted(row.ta850, -273.15),
    })),
  );
});

test.for([
  [['--sample', '--at', '-34,-67', '--lapse-rate', '6.5'], 'needs the heights of the places'],
  [['--sample', '--at', '-34,-67,500', '--lapse-rate', '0.0065'], 'in K/km'],
  [['--sample', '--at', '-34,-67,500', '--lapse-rate', '6.5', '--vars', 'pr'], 'none was asked for'],
])('a lapse rate is refused in %j', async ([words, message]) => {
  expect(await cli('points', ...words)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('the NetCDF file and --json state the heights, the units and the correction', async () => {
  const path = join(folder, 'stated.nc');
  const words = ['--vars', 'tasmax,pr', '--units', 'common', '--lapse-rate', '5', '--json', '-o', path];
  const [valley, buoy] = JSON.parse((await points(...words)).stdout).places;
  expect([valley.heightDifference, buoy.heightDifference]).toEqual([578 - valley.height, undefined]);
  expect([...(await readVariable(path, 'height_difference')).values]).toEqual([valley.heightDifference, NaN]);
  expect((await readVariable(path, 'tasmax')).attributes).toMatchObject({
    units: 'degC',
    height_correction: expect.stringContaining('5 K km-1'),
  });
  expect((await readVariable(path, 'pr')).attributes).toMatchObject({
    units: 'mm/day',
    standard_name: 'lwe_precipitation_rate',
  });
});

describeWith(['cdo', 'python:xarray'], 'the NetCDF file', () => {
  test("has, with one time axis, the CSV's values at the CSV's times for CDO", async () => {
    const path = join(folder, 'one.nc');
    expect((await points('--vars', 'tas,pr,ta,tsl', '--one-time-axis', '-o', path)).stderr).not.toContain('CDO');
    const { stdout, stderr } = spawnSync('cdo', ['-s', 'showname', path], { encoding: 'utf8' });
    expect([stdout.trim().split(/\s+/).slice(-4), stderr]).toEqual([['tas', 'pr', 'ta', 'tsl'], '']);
    for (const name of ['tas', 'pr']) {
      const table = tool(
        'cdo',
        '-s',
        '--precision',
        '9',
        '-L',
        'outputtab,nohead,date,time,lat,value',
        `-selname,${name}`,
        path,
      );
      const atBuoy = table
        .trim()
        .split('\n')
        .map((line) => line.trim().split(/\s+/))
        .filter(([, , latitude]) => latitude === '55');
      const expected = rowsOf(plain).filter(({ place }) => place === 'Buoy');
      expect(atBuoy.map(([date, time, , value]) => [`${date}T${time}`, Math.fround(value)])).toEqual(
        expected.map((row) => [row.time, Math.fround(row[name] ?? 1e20)]),
      );
    }
  });

  test('otherwise keeps an axis for each kind of time, which xarray finds by name', async () => {
    const path = join(folder, 'two.nc');
    expect((await points('--vars', 'tas,pr', '-o', path)).stderr).toContain(
      'pr will have another. For CDO, add --one-time-axis',
    );
    expect(tool('cdo', '-s', 'ntime', path).trim()).toBe('25');
    const script = `import sys, json, xarray
d = xarray.open_dataset(sys.argv[1]).swap_dims(place="place_name").sel(place_name="Buoy")
print(json.dumps([float(d.tas.sel(time="2011-10-11T05:00")), float(d.pr.sel(time_2="2011-10-11T05:30")), d.time_2_bnds.shape]))`;
    const row = rowsOf(plain).find(({ place, time }) => place === 'Buoy' && time === '2011-10-11T05:00:00');
    expect(python(script, path)).toEqual([Math.fround(row.tas), Math.fround(row.pr), [24, 2]]);
  });
});
