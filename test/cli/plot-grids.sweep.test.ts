import { join } from 'node:path';
import { rgb } from 'd3-color';
import { interpolateCividis } from 'd3-scale-chromatic';
import { expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { readScenes } from '../../src/map/file/read-scene.js';
import { europeanFile } from '../support/earth.js';
import { describeWith, ROOT, SAMPLE } from '../support/needs.js';
import { outputFile, readVariable } from '../support/netcdf.js';
import { readMap } from '../support/pictures.js';
import { cli, tempFolder } from '../support/programs.js';

const readScene = async (path, options) => (await readScenes(path, options, true)).at(0);

describeWith(['ncgen', 'ncap2'], 'plot', () => {
  test('draws the coast of a file that has no land mask', async () => {
    const folder = tempFolder();
    const input = europeanFile(folder, 40);
    await cli('run', input, '--vars', 'tas', '--freq', 'native', '--backend', 'cpu', '-o', folder);
    const { grid } = await openRun(input, { backend: 'cpu' });
    const inkOf = async (coast) => {
      const path = join(folder, `${coast}.png`);
      const { stderr } = await cli(
        'plot',
        outputFile(folder, 'tas'),
        '-o',
        path,
        '--range',
        '0,300',
        '--colours',
        'Reds_r',
        '--coast',
        coast,
      );
      expect(stderr).not.toContain('warning');
      const { map, ink } = await readMap(path, grid);
      return ink(map.y + 2, map.y + map.height - 2);
    };
    expect((await inkOf('auto')) - (await inkOf('none'))).toBeGreaterThan(1500);
  });
});

test.for([[['--corners']], [['--regrid', '0.25']], [['--trim', '1,2,3,4']]])(
  'plot draws what run writes with %j, with its places and its coast',
  async ([words]) => {
    const folder = tempFolder();
    const written = await cli('run', SAMPLE, '--vars', 'orog,sftlf', '--backend', 'cpu', '-q', '-o', folder, ...words);
    expect(written.status, written.stderr).toBe(0);
    const [input, path] = [outputFile(folder, 'orog'), join(folder, 'orog.png')];
    expect(await cli('plot', input, '-o', path, '--range', '0,4000', '--colours', 'cividis', '-q')).toMatchObject({
      status: 0,
      stderr: '',
    });

    const { grid, outlines, values } = await readScene(input, {});
    const stored = (await readVariable(input, 'orog')).values;
    expect([...values].filter(Number.isFinite)).toEqual([...stored].filter(Number.isFinite));
    const summit = values.indexOf(Math.max(...values.filter(Number.isFinite)));
    expect([grid.longitude[summit], outlines.source]).toEqual([expect.closeTo(-66.35, 0), 'model']);
    const { r, g, b } = rgb(interpolateCividis(values[summit] / 4000));
    expect((await readMap(path, grid)).cells[summit]).toEqual([r, g, b].map((part) => expect.closeTo(part, -0.8)));
  },
);

test("plot reads a later record of the archive's packed files", async () => {
  const folder = tempFolder();
  const words = [
    '--vars',
    'tas',
    '--freq',
    '3hr',
    '--backend',
    'cpu',
    '--metadata',
    join(ROOT, 'sample/metadata.json'),
  ];
  expect((await cli('run', SAMPLE, '-o', folder, ...words)).status).toBe(0);
  const { values } = await readScene(outputFile(folder, 'tas'), { time: '2018-12-01T15:00', units: 'file' });
  const run = await openRun(SAMPLE, { backend: 'cpu' });
  expect(values).toEqual((await run.compute(['tas'], 5)).tas.values);
});
