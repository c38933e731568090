import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeWith, RIDGE, SAMPLE } from '../support/needs.js';
import { contentsOf, listOutput, outputFile, readVariable } from '../support/netcdf.js';
import { CLI, cli, start, startCli, tempFolder } from '../support/programs.js';
import { timesFrom, writeSeries } from '../support/series.js';

const CORE = 'clt evspsbl hurs huss orog pr ps psl rlds rsds sfcWind sftlf tas tasmax tasmin uas vas'.split(' ');
const variablesIn = (output) => [...new Set(listOutput(output).map((name) => name.split('_')[0]))].sort();

test('`run --sample` writes the core variables, and names its device', async () => {
  const cwd = tempFolder();
  const { status, stdout, stderr } = await startCli(['run', '--sample'], { cwd }).done;
  expect([status, stdout]).toEqual([0, '']);
  expect(stderr).toMatch(/Wrote 17 files to out[^]*9 frames in .* on .*(WebGPU, hardware|SIMD)/);
  expect(variablesIn(join(cwd, 'out'))).toEqual(CORE);
});

describeWith(['shared'], 'the ridge run', () => {
  test('gives the core variables by the hour and by the day', async () => {
    const output = tempFolder();
    const { status, stderr } = await cli('run', RIDGE, '-o', output, '--backend', 'gpu', '--profile');
    expect(status).toBe(0);
    expect(variablesIn(output)).toEqual(CORE);
    expect(listOutput(output)).toEqual(
      expect.arrayContaining([
        'pr_1hr_201811300030-201812012330.nc',
        'tas_1hr_201811300000-201812020000.nc',
        'tasmax_day_20181130-20181201.nc',
      ]),
    );
    expect(stderr).toMatch(/Left out.*mon 2018-11[^]*inflate[^]*dispatches/);
  });
});

describeWith(['script'], 'on a terminal', () => {
  test('there is a progress bar', async () => {
    const command = `"${process.execPath}" "${CLI}" run --sample --vars tas -o "${tempFolder()}"`;
    const { stdout } = await start('script', ['-qec', command, '/dev/null']).done;
    expect(stdout).toMatch(/\[#+\] (\d)\/\1/);
  });
});

test('a variable of a set is skipped with its iofields line, and one by name is an error', async () => {
  const input = writeSeries(join(tempFolder(), 'wrfout'), timesFrom('2000-01-01', 3));
  expect(await cli('run', input, '-o', tempFolder())).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/clt\s+CLDFRA is not in[^]*\+:h:0:.*CLDFRA/),
  });
  expect(await cli('run', input, '-o', tempFolder(), '--vars', 'core,clt')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/clt cannot be computed: CLDFRA is not in .*wrfout/),
  });
});

test('--set overrides the namelist, and the file records the method', async () => {
  const [output, namelist] = [tempFolder(), join(tempFolder(), 'namelist.input')];
  writeFileSync(namelist, '&cordex\n psl_diag = 1,\n colour = 3\n/\n');
  const { stderr } = await cli(
    'run',
    '--sample',
    '-o',
    output,
    '--vars',
    'psl,cape',
    '--freq',
    'native',
    '--namelist',
    namelist,
    '--set',
    'parcel=mixed-layer',
  );
  expect(stderr).toMatch(/warning: .*colour/);
  expect((await readVariable(outputFile(output, 'psl'), 'psl')).attributes).toMatchObject({
    method_options: 'psl=shuell',
    source_fields: expect.stringContaining('PSFC'),
  });
  expect((await readVariable(outputFile(output, 'cape'), 'cape')).attributes.method_options).toBe(
    'cape=afwa parcel=mixed-layer',
  );
});

test('existing output is replaced only with --overwrite', async () => {
  const output = tempFolder();
  const run = (...more) => cli('run', '--sample', '-o', output, '--backend', 'cpu', '--freq', '3hr', ...more);
  await run('--vars', 'tas');
  const first = contentsOf(output);
  for (const more of [[], ['--to', '2018-12-01T12']]) {
    expect(await run('--vars', 'ps,tas', '--trim', '1', ...more)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/tas_3hr.* exists.*--overwrite/),
    });
  }
  expect(contentsOf(output)).toEqual(first);
  expect((await run('--vars', 'ps')).status).toBe(0);
  expect((await run('--vars', 'tas', '--trim', '1', '--overwrite')).status).toBe(0);
  expect((await readVariable(outputFile(output, 'tas'), 'tas')).shape).toEqual([9, 20, 24]);
});

describe('one clear message, and nothing written', () => {
  const folder = tempFolder();
  const file = (name, content) => (writeFileSync(join(folder, name), content), join(folder, name));
  const sample = readFileSync(SAMPLE);
  const classic = readFileSync(writeSeries(join(folder, 'classic'), timesFrom('2000-01-01', 3)));
  mkdirSync(join(folder, 'nothing'));

  test.each([
    ['a missing file', [join(folder, 'absent')], 1, /absent: no such file/],
    ['an empty file', [file('empty', '')], 1, /empty: the file is empty/],
    ['an empty folder', [join(folder, 'nothing')], 1, /nothing: the folder holds no files/],
    ['a text file', [file('notes', 'some words')], 1, /notes: not a NetCDF file/],
    ['a cut NetCDF-4 file', [file('cut4', sample.subarray(0, 3e6))], 1, /cut4: .*cut/],
    ['a cut header', [file('cut3', classic.subarray(0, 100))], 1, /cut3: .*cut/],
    [
      'NetCDF that is not from WRF',
      [file('other', Buffer.concat([Buffer.from('CDF\x01'), Buffer.alloc(28)]))],
      1,
      /other: not WRF output/,
    ],
    ['an unknown variable', [SAMPLE, '--vars', 'tasmx'], 2, /Unknown variable "tasmx". Did you mean "tasmax"/],
    ['an unknown frequency', [SAMPLE, '--freq', 'week'], 2, /frequency cannot be "week"/],
    ['a frequency finer than the input', [SAMPLE, '--freq', '1hr'], 1, /finer than the input/],
    ['an unknown method', [SAMPLE, '--set', 'psl=best'], 2, /psl cannot be "best"/],
    ['a level above the top', [SAMPLE, '--vars', 'ta10'], 1, /above the highest model level/],
    ['too large a trim', [SAMPLE, '--trim', '11'], 2, /leaves nothing/],
    ['a deflate level of 10', [SAMPLE, '--deflate', '10'], 2, /0 to 9/],
    ['an impossible date', [SAMPLE, '--from', '2018-02-30'], 2, /not a time/],
    ['a span without frames', [SAMPLE, '--from', '2019'], 1, /no frame in the time span/],
    ['no input', [], 2, /Give WRF output/],
  ])('%s', async (_, words, code, message) => {
    const output = tempFolder();
    const { status, stderr } = await cli('run', ...words, '-o', output);
    expect([status, stderr]).toEqual([code, expect.stringMatching(message)]);
    expect(stderr.trim().split('\n')).toHaveLength(1);
    expect(readdirSync(output)).toEqual([]);
  });

  test('an output folder that cannot be made', async () => {
    expect(await cli('run', SAMPLE, '-o', file('plain', 'x'))).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^wrf-cordex: Cannot write .*plain: /),
    });
  });

  test.each([[['run', '--nonsense']], [['nonsense']], [[]], [['run', SAMPLE]]])('%j is wrong usage', async (words) => {
    expect((await cli(...words)).status).toBe(2);
  });
});

test.each(['run', 'inspect', 'list', 'validate', 'merge', 'slurm'])('%s has help', async (command) => {
  expect(await cli(command, '--help')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`Usage: wrf-cordex ${command}`),
  });
});

test('`inspect` and `list` speak text and JSON', async () => {
  expect((await cli('inspect', '--sample')).stdout).toMatch(
    /26 x 22 cells, 28 levels[^]*9 frames, every 3 h[^]*Doubts[^]*Unavailable[^]*above the highest/,
  );
  const { variables } = JSON.parse(
    (await cli('inspect', '--sample', '--json', '--vars', 'tas,evspsbl,od550aer')).stdout,
  );
  expect(variables.map(({ status }) => status)).toEqual(['exact', 'derived', 'unavailable']);
  expect((await cli('list')).stdout).toMatch(/tas +core +K[^]*ta<hPa>[^]*wind_profile/);
  expect(JSON.parse((await cli('list', '--json')).stdout).variables.length).toBeGreaterThan(400);
});
