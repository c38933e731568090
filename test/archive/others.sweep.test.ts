/** Archives as other programs write them. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { openRun, writeRun } from '../../src/index.js';
import { served, structureOf, textAt, valuesOf } from '../serve/support.js';
import { describeWith, SAMPLE } from '../support/needs.js';
import { outputFile } from '../support/netcdf.js';
import { cli, tempFolder, tool } from '../support/programs.js';
import { largestGap } from '../support/series.js';

const PLACE = ['--at', '-34,-67'];

describeWith(['cdo', 'ncpdq', 'ncgen'], "another program's archive", () => {
  let own;
  beforeAll(async () => {
    own = tempFolder();
    await writeRun(SAMPLE, { output: own, variables: ['tas', 'mrso', 'sftlf', 'orog'], frequencies: ['3hr'] });
  });

  test('the command gives from the files what it gives from the run', async () => {
    const words = [...PLACE, '--vars', 'tas,mrso', '--freq', '3hr', '--method', 'land', '--backend', 'auto'];
    const [stored, computed] = await Promise.all([own, SAMPLE].map((input) => cli('points', input, ...words)));
    expect([stored.status, stored.stdout]).toEqual([0, computed.stdout]);
    expect((await cli('inspect', own)).stdout).toContain('2018-12-01T00:00:00 to 2018-12-02T00:00:00, 9 frames');
  });

  test.for([
    [
      'classic, in hours',
      0,
      (from, to) => tool('cdo', '-s', '-f', 'nc2', 'setreftime,1949-12-01,00:00,hours', from, to),
    ],
    ['packed', 0.02, (from, to) => tool('cdo', '-s', '-f', 'nc2', 'pack', from, to)],
    [
      'in float64, with another fill value',
      0,
      (from, to) => tool('cdo', '-s', '-b', 'F64', 'setmissval,-999', from, to),
    ],
    ['from north to south', 0, (from, to) => tool('ncpdq', '-a', '-y', from, to)],
  ])('%s', async ([, tolerance, convert]) => {
    const folder = tempFolder();
    const from = outputFile(own, 'mrso');
    const to = join(folder, 'mrso_3hr.nc');
    convert(from, to);
    const [theirs, ours] = await Promise.all(
      [folder, own].map(async (input) => (await openRun(input)).compute(['mrso'], 4)),
    );
    expect(theirs.mrso.start).toBe(ours.mrso.start);
    expect(largestGap(theirs.mrso.values, ours.mrso.values)).toBeLessThanOrEqual(tolerance);
    expect(largestGap(theirs.mrso.grid.latitude, ours.mrso.grid.latitude)).toBeLessThan(1e-5);
  });

  test('with the names of CORDEX-CMIP5, a rotated pole alone, a height as a dimension, and days from 06 UTC', async () => {
    const folder = tempFolder();
    const write = (model) => {
      const cdl = join(tempFolder(), 'file.cdl');
      writeFileSync(
        cdl,
        `netcdf file { dimensions: time = UNLIMITED; height = 1; rlat = 2; rlon = 3; nb2 = 2;
        variables: double time(time); time:units = "days since 1949-12-01 00:00:00"; time:calendar = "365_day"; time:bounds = "time_bnds";
          double time_bnds(time, nb2); double height(height); height:units = "m"; height:standard_name = "height";
          double rlat(rlat); rlat:units = "degrees"; double rlon(rlon); rlon:units = "degrees";
          char rotated_pole; rotated_pole:grid_mapping_name = "rotated_latitude_longitude";
          rotated_pole:grid_north_pole_latitude = 39.25; rotated_pole:grid_north_pole_longitude = -162.;
          float tas(time, height, rlat, rlon); tas:units = "K"; tas:grid_mapping = "rotated_pole"; :project_id = "CORDEX";
        data: time = 31.75, 32.75; time_bnds = 31.25, 32.25, 32.25, 33.25; height = 2; rlat = 0, 1; rlon = -1, 0, 1;
          tas = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12; }`,
      );
      tool(
        'ncgen',
        '-o',
        join(folder, `tas_EUR-11_ERAINT_evaluation_r1i1p1_${model}_v1_day_19500101-19500102.nc`),
        cdl,
      );
    };
    write('ONE');
    // The origin of this rotated grid is at 50.75 N, 18 E.
    const { stdout } = await cli('points', folder, '--at', '50.75,18', '--vars', 'tas');
    expect(
      stdout
        .trim()
        .split('\n')
        .slice(1)
        .map((line) => line.split(',').slice(-2)),
    ).toEqual([
      ['1950-01-01T06:00:00', '2'],
      ['1950-01-02T06:00:00', '8'],
    ]);
    const { url } = await served(folder);
    expect((await structureOf(`${url}/day`)).tas.dimensions).toEqual(['time=2', 'rlat=2', 'rlon=3']);
    expect(await valuesOf(`${url}/day`, 'time_bnds,height')).toEqual({
      time_bnds: [0.25, 1.25, 1.25, 2.25],
      height: [2],
    });
    expect(await textAt(`${url}/day.das`)).toContain('calendar "noleap"');
    write('TWO');
    await expect(openRun(folder)).rejects.toThrow('several simulations');
  });
});
