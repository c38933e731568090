/** Archives that `run` made from WRF's output, and the same files after other programs rewrote them. */
import { closeSync, copyFileSync, existsSync, openSync, statSync, writeFileSync, writeSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { checkArchive } from '../../src/check/check.js';
import { describeWith, ROOT, SAMPLE, shared } from '../support/needs.js';
import { listOutput, outputFile } from '../support/netcdf.js';
import { cli, python, tempFolder, tool } from '../support/programs.js';
import { at, faultsOf, matching, records, temperatures, writeArchive, writeFile } from './support.js';

const OF_VALUES = /^\w+ (unreadable|range|constant|missing|jump|drift|worn|relation|gap|overlap|short|repeat|sun)\b/;
const valueFaults = (result) => faultsOf(result).filter((fault) => OF_VALUES.test(fault));

async function archiveOf(input, variables, ...more) {
  const folder = tempFolder();
  const metadata = join(ROOT, 'sample/metadata.json');
  const { status, stderr } = await cli(
    'run',
    input,
    '-o',
    folder,
    '--vars',
    variables,
    '--metadata',
    metadata,
    '--backend',
    'cpu',
    ...more,
  );
  expect(status, stderr).toBe(0);
  return folder;
}

test("the sample's archive passes, though with a frame every 3 h it lacks the hours", async () => {
  const result = await checkArchive(await archiveOf(SAMPLE, 'core'));
  expect(faultsOf(result)).toEqual([]);
  const lacking = result.findings.find(({ kind }) => kind === 'lacking');
  expect(new Set(lacking.datasets.map(({ frequency }) => frequency))).toEqual(new Set(['1hr']));
});

describeWith(['shared'], 'the official tables', () => {
  test('--tables and --request', async () => {
    const days = records('day', at(2001), at(2001, 2), (n, cell) => 280 + n + cell);
    const folder = await writeArchive([{ name: 'tas', frequency: 'day', records: days }]);
    const request = join(tempFolder(), 'request.csv');
    writeFileSync(request, 'out_name;frequency;priority\r\ntas;day;CORE\r\ntos;day;CORE\r\n');
    for (const tables of ['cordex/tables', 'cordex/cv']) {
      const { stdout } = await cli('check', folder, '--json', '--request', request, '--tables', shared(tables));
      const faults = faultsOf(JSON.parse(stdout));
      expect(faults[0]).toMatch(/^error lacking tos:/);
      expect(faults).toContainEqual(
        expect.stringMatching(/^error attribute tas: .*"EXAMPLE" is not in the vocabulary/),
      );
    }
  });
});

describeWith(['cdo', 'ncpdq', 'nccopy', 'python:xarray'], "other programs' files", () => {
  const weather = temperatures(731, 1);
  let original;
  let summary;
  beforeAll(async () => {
    const days = records('day', at(2003), at(2005), (n, cell) => weather[n] + cell);
    original = await writeFile(tempFolder(), { name: 'tas', frequency: 'day', records: days });
    [summary] = (await checkArchive(original)).simulations[0].series;
  });

  const xarray = (encoding) => (from, to) =>
    python(
      `import sys, xarray; xarray.open_dataset(sys.argv[1]).to_netcdf(sys.argv[2], encoding=${encoding}); print(0)`,
      from,
      to,
    );

  test.each([
    ['CDO, classic, with absolute time', (from, to) => tool('cdo', '-s', '-a', '-f', 'nc', 'copy', from, to)],
    [
      'CDO, from north to south, in hours',
      (from, to) => tool('cdo', '-s', '-setreftime,1900-01-01,06:00:00,hours', '-invertlat', from, to),
    ],
    ['NCO, packed', (from, to) => tool('ncpdq', from, to)],
    ['nccopy, chunked along time', (from, to) => tool('nccopy', '-d1', '-c', 'time/731,lat/1,lon/2', from, to)],
    [
      'xarray, in seconds',
      xarray(
        `{'time': {'units': 'seconds since 1970-01-01T03:00:00+03:00', 'dtype': 'int64'}, 'tas': {'dtype': 'float64'}}`,
      ),
    ],
  ])('%s', async (_, rewrite) => {
    const folder = tempFolder();
    rewrite(original, join(folder, basename(original)));
    const result = await checkArchive(folder, { tier: 'none', memory: 0.01 });
    expect(valueFaults(result)).toEqual([]);
    const near = Object.fromEntries(
      ['minimum', 'mean', 'maximum'].map((key) => [key, expect.closeTo(summary[key], 2)]),
    );
    expect(result.simulations[0].series).toEqual([{ ...summary, ...near }]);
  });

  test.each([
    ['classic', /^error format tas: The format is CDF-1/],
    ['nc4', /^error format tas: The format is NetCDF-4, and must be .* classic model/],
  ])('the format %s is refused', async (kind, pattern) => {
    const copy = join(tempFolder(), basename(original));
    tool('nccopy', '-k', kind, original, copy);
    expect(faultsOf(await checkArchive(copy, { tier: 'none' }))).toEqual(matching(pattern));
  });

  test.each([
    [1, []],
    [7, matching(/^warning format tas: Chunks of 7 records do not divide/)],
  ])('chunks of %d records', async (length, faults) => {
    const folder = tempFolder();
    const days = records('day', at(2000, 12), at(2001, 2), (n, cell) => weather[n] + cell);
    for (const own of [days.slice(0, 31), days.slice(31)]) {
      const path = await writeFile(tempFolder(), { name: 'tas', frequency: 'day', records: own });
      tool('nccopy', '-d1', '-M0', '-c', `time/${length}`, path, join(folder, basename(path)));
    }
    expect(faultsOf(await checkArchive(folder, { tier: 'none' }))).toEqual(faults);
  });

  test("a standard calendar from the year 1 is Julian at first, as netCDF4's dates are", async () => {
    const copy = join(tempFolder(), basename(original));
    copyFileSync(original, copy);
    const script = `
import sys, netCDF4
with netCDF4.Dataset(sys.argv[1], 'a') as file:
    time, units = file['time'], 'hours since 1-1-1 00:00:0.0'
    for axis in time, file['time_bnds']:
        axis[:] = netCDF4.date2num(netCDF4.num2date(axis[:], time.units), units)
    time.units = units
print(0)`;
    python(script, copy);
    expect((await checkArchive(copy)).simulations[0].series).toEqual([summary]);
  });

  test("CDO's months agree with the days, and the domain mean with its fldmean", async () => {
    const folder = tempFolder();
    copyFileSync(original, join(folder, 'tas_day.nc'));
    tool('cdo', '-s', '-setattribute,frequency=mon', '-monmean', original, join(folder, 'tas_mon.nc'));
    expect(valueFaults(await checkArchive(folder))).toEqual([]);
    tool(
      'cdo',
      '-s',
      '-setattribute,frequency=mon',
      '-monmean',
      '-shifttime,1day',
      original,
      join(folder, 'tas_mon.nc'),
    );
    expect(valueFaults(await checkArchive(folder))).toContainEqual(
      expect.stringMatching(/^error relation tas: A month/),
    );
    const mean = Number(tool('cdo', '-s', '-outputf,%.6f', '-timmean', '-fldmean', original));
    expect(summary.mean).toBeCloseTo(mean, 3);
  });
});

test('a damaged chunk is a finding, and the other files are still read', async () => {
  const folder = await archiveOf(SAMPLE, 'tas,pr', '--freq', '3hr');
  const path = outputFile(folder, 'tas');
  const fd = openSync(path, 'r+');
  writeSync(fd, new Uint8Array(64).fill(7), 0, 64, statSync(path).size - 200);
  closeSync(fd);
  const result = await checkArchive(folder, { tier: 'none' });
  expect(valueFaults(result)).toEqual(matching(/^error unreadable tas/));
  expect(listOutput(folder)).toHaveLength(2);
  expect(result.simulations[0].series.find(({ variable }) => variable === 'pr').records).toBe(8);
});

test('a warning passes, unless the check is strict', async () => {
  const folder = await writeArchive([
    {
      name: 'tas',
      frequency: 'day',
      records: records('day', at(2001), at(2001, 2), (n, cell) => 280 + n + cell),
      attributes: { long_name: 'T2' },
    },
  ]);
  const { status, stdout, stderr } = await cli('check', folder, '--tier', 'none');
  expect(status).toBe(0);
  expect(stdout).toMatch(/^warning \[attribute\] tas \(day\): The attribute long_name is "T2"/);
  expect(stderr).toMatch(/^Passed: no errors and 1 warning\. Checked 1 file/);
  expect((await cli('check', folder, '--tier', 'none', '--strict')).status).toBe(1);
});

test('a report that cannot be written is refused before the reading', async () => {
  const report = join(tempFolder(), 'absent/report.html');
  const { status, stderr } = await cli('check', tempFolder(), '--report', report);
  expect([status, existsSync(report)]).toEqual([1, false]);
  expect(stderr).toMatch(/Cannot write .*report\.html: no such file or folder/);
});

describeWith(['python:pyproj', 'python:netCDF4'], 'grids that PROJ made on other figures of the Earth', () => {
  const script = `
import sys, netCDF4, numpy as np, pyproj
crs = pyproj.CRS(sys.argv[2])
east, north = pyproj.Proj(crs)(*map(float, sys.argv[3:5]))
x, y = east + 3e3 * np.arange(-200, 200), north + 3e3 * np.arange(-150, 150)
lon, lat = pyproj.Proj(crs)(*np.meshgrid(x, y), inverse=True)
with netCDF4.Dataset(sys.argv[1], 'w') as file:
    for name, values in dict(x=x, y=y).items():
        file.createDimension(name, len(values))
        file.createVariable(name, 'f8', name)[:] = values
        file[name].units = 'm'
    for name, values in dict(lon=lon, lat=lat, field=lat).items():
        file.createVariable(name, 'f4', ('y', 'x'))[:] = values
    file.createVariable('crs', 'i4').setncatts(crs.to_cf())
    file['field'].grid_mapping = 'crs'
    if len(sys.argv) > 5: file['y'][:] = y[::-1]
print(0)`;
  test.each([
    ['EPSG:3034', 25, 62],
    ['+proj=lcc +lat_1=-35 +lat_2=-35 +lat_0=-28 +lon_0=140 +R=6371229 +x_0=2e6', 150, -30],
    ['EPSG:3413', -45, 72],
    ['EPSG:3031', 100, -75],
    ['+proj=merc +lat_ts=10 +lon_0=120 +ellps=WGS84', 110, 20],
  ])('%s', async (crs, lon, lat) => {
    const path = join(tempFolder(), 'field.nc');
    const gridFaults = async (...more) => {
      python(script, path, crs, `${lon}`, `${lat}`, ...more);
      return faultsOf(await checkArchive(path, { tier: 'none' })).filter((fault) => / grid /.test(fault));
    };
    expect(await gridFaults()).toEqual([]);
    expect(await gridFaults('upside down')).toEqual(matching(/^error grid .*cells away/));
  });
});
