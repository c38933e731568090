import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rgb } from 'd3-color';
import { interpolateYlGnBu } from 'd3-scale-chromatic';
import { beforeAll, describe, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { towardsGrid } from '../../src/map/arrows.js';
import { aspectOf, locatorOf } from '../../src/map/globe.js';
import { graticuleOf } from '../../src/map/graticule.js';
import { barTicks } from '../../src/map/legend.js';
import { automaticRange, paletteOf } from '../../src/map/palette.js';
import { HATCH } from '../../src/map/style.js';
import { gridOf } from '../support/earth.js';
import { describeWith, ROOT, SAMPLE } from '../support/needs.js';
import { outputFile, readVariable } from '../support/netcdf.js';
import { readMap } from '../support/pictures.js';
import { cli, startCli, tempFolder, tool } from '../support/programs.js';

const folder = tempFolder();
const out = join(folder, 'out');
const file = (name) => outputFile(out, name);
let grid;
let count = 0;

async function plot(input, ...words) {
  const path = join(folder, `${count++}.png`);
  return { path, ...(await cli('plot', input, '-o', path, ...words)) };
}

beforeAll(async () => {
  const run = (...words) => cli('run', '--sample', '--backend', 'cpu', '-o', out, ...words);
  expect((await run('--vars', 'pr,ta850,hus,sftlf,orog', '--freq', 'native')).status).toBe(0);
  ({ grid } = await openRun(SAMPLE, { backend: 'cpu' }));
});

/** The largest distance of a cell's colour from that of its value. */
function colourError(cells, values, low, high) {
  const errors = cells.map((colour, n) => {
    const { r, g, b } = rgb(interpolateYlGnBu(Math.min(Math.max((values[n] - low) / (high - low), 0), 1)));
    return Math.hypot(colour[0] - r, colour[1] - g, colour[2] - b);
  });
  return Math.max(...errors);
}

describe('plot', () => {
  test('paints each cell in the colour of its value, at the time and in the range that are asked for', async () => {
    const { path, status, stderr } = await plot(
      file('pr'),
      '--time',
      '2018-12-01T19:30',
      '--range',
      '0,0.002',
      '--colours',
      'ylgnbu',
    );
    expect(stderr).toBe(`Wrote ${path}: pr, mean from 2018-12-01 18:00 to 21:00 UTC.\n`);
    expect(status).toBe(0);
    const [{ cells, width }, pr] = [await readMap(path, grid), await readVariable(file('pr'), 'pr')];
    expect(width).toBe(1600);
    expect(colourError(cells, pr.record(6), 0, 0.002)).toBeLessThan(4);
    expect(colourError(cells, pr.record(5), 0, 0.002)).toBeGreaterThan(50);
  });

  test('draws the level that is asked for', async () => {
    const { path, stderr } = await plot(
      file('hus'),
      '--level',
      '5',
      '--range',
      '0,20',
      '--width',
      '900',
      '--colors',
      'YlGnBu',
    );
    expect(stderr).toContain('2018-12-01 00:00 UTC, model level 5');
    const [{ cells, width }, { values }] = [await readMap(path, grid), await readVariable(file('hus'), 'hus')];
    expect(width).toBe(900);
    expect(colourError(cells, values.subarray(4 * cells.length), 0, 0.02)).toBeLessThan(4);
  });

  test('hatches the missing cells and no others', async () => {
    const { cells } = await readMap((await plot(file('ta850'))).path, grid);
    const missing = [...(await readVariable(file('ta850'), 'ta850')).record(0)].map(Number.isNaN);
    expect(missing).toContain(true);
    const greys = Object.values(HATCH).map(String);
    expect(cells.map((colour) => greys.includes(String(colour)))).toEqual(missing);
  });

  test('writes its title and legend in its own font, on a system that has none', async () => {
    const [config, path] = [join(folder, 'fonts.conf'), join(folder, 'no-fonts.png')];
    writeFileSync(config, '<fontconfig></fontconfig>');
    await startCli(['plot', file('orog'), '-o', path], { env: { FONTCONFIG_FILE: config, HOME: folder } }).done;
    const { map, ink } = await readMap(path, grid);
    expect(ink(10, 32)).toBeGreaterThan(200);
    expect(ink(map.y + map.height + 72, map.y + map.height + 90)).toBeGreaterThan(40);
    expect(readFileSync(path).equals(readFileSync((await plot(file('orog'))).path))).toBe(true);
  });

  test('takes an invented coast from the sftlf beside the file or from --land, and says when it has none', async () => {
    const alone = join(tempFolder(), 'pr.nc');
    copyFileSync(file('pr'), alone);
    const [beside, named, bare] = [
      await plot(file('pr')),
      await plot(alone, '--land', file('sftlf')),
      await plot(alone, '--coast', 'model'),
    ];
    expect(readFileSync(named.path).equals(readFileSync(beside.path))).toBe(true);
    expect(bare.stderr).toContain('The map has no coast');
    const inkOnMap = async ({ path }) => {
      const { map, ink } = await readMap(path, grid);
      return ink(map.y + 2, map.y + map.height - 2);
    };
    expect((await inkOnMap(beside)) - (await inkOnMap(bare))).toBeGreaterThan(400);
  });

  test("finds the coast in the archive's folders, and refuses that of another grid", async () => {
    const archive = tempFolder();
    const words = ['--vars', 'tas,sftlf', '--trim', '2', '--metadata', join(ROOT, 'sample/metadata.json')];
    await cli('run', '--sample', '--backend', 'cpu', '-o', archive, ...words);
    const { path, stderr } = await plot(outputFile(archive, 'tas'));
    expect(stderr).toBe(`Wrote ${path}: tas, mean from 2018-12-01 00:00 to 2018-12-02 00:00 UTC.\n`);
    expect((await plot(file('pr'), '--land', outputFile(archive, 'sftlf'))).stderr).toContain('its grid differs');
  });

  test('replaces a picture only with --overwrite', async () => {
    const path = join(folder, 'kept.png');
    writeFileSync(path, 'mine');
    expect(await cli('plot', file('orog'), '-o', path)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--overwrite'),
    });
    expect(readFileSync(path, 'utf8')).toBe('mine');
    expect(await cli('plot', file('orog'), '-o', path, '--overwrite', '-q')).toMatchObject({ status: 0, stderr: '' });
    expect(readFileSync(path, 'latin1').slice(1, 4)).toBe('PNG');
  });

  test.for([
    ['pr', ['--time', '2019-01-01'], 2, 'no record at 2019-01-01. Its 8 cover 2018-12-01 00:00 to 2018-12-02 00:00'],
    ['ta850', ['--time', '2018-12-01T01:00'], 2, 'no record at'],
    ['pr', ['--time', 'noon'], 2, 'not a time'],
    ['orog', ['--time', '2018-12-01'], 2, 'orog is fixed'],
    ['pr', ['--range', '3,1'], 2, 'the lower first'],
    ['pr', ['--level', '1'], 2, 'pr has one level'],
    ['hus', ['--level', '99'], 2, 'no level 99, only 1, 2, 3'],
    ['hus', ['--level', '1,2'], 2, 'one value for each axis'],
    ['pr', ['--colours', 'jet'], 2, 'no colour scale "jet", only water, rain'],
    ['pr', ['--from', '2018-12-01'], 2, 'are for an animation'],
    ['pr', ['--isolines', 'psl'], 1, 'No psl of this grid'],
    ['pr', ['--isolines', 'hus'], 2, "none is the map's level"],
    ['pr', ['--isolines', 'orog', '--interval', '1'], 2, 'more than 200 lines'],
    ['pr', ['--arrows'], 1, 'Make it with "run --vars uas"'],
    ['pr', ['--wind', 'orog,orog'], 2, 'an eastward and then a northward wind'],
    ['pr', ['--var', 'tas'], 1, 'no field tas, only pr'],
    ['pr', ['--width', '5'], 2, 'from 400 to 6000'],
    ['pr', ['-o', join(folder, 'map.nc')], 2, 'must end in .png'],
    ['pr', ['-o', join(folder, 'absent/map.png')], 1, 'Cannot write'],
    [SAMPLE, [], 1, 'not an output file'],
    [join(ROOT, 'LICENSE'), [], 1, 'LICENSE: not a NetCDF file'],
    [join(folder, 'absent.nc'), [], 1, 'no such file'],
  ])('explains mistake %#', async ([input, words, expected, message]) => {
    const { path, status, stderr } = await plot(/^\w+$/.test(input) ? file(input) : input, ...words);
    expect(stderr).toContain(message);
    expect([status, existsSync(path)]).toEqual([expected, false]);
  });
});

describeWith(['cdo'], 'a file that CDO has rewritten', () => {
  test('is drawn with its own period', async () => {
    const mean = join(folder, 'mean.nc');
    tool('cdo', '-s', '-f', 'nc2', 'timmean', file('pr'), mean);
    expect((await plot(mean)).stderr).toContain('pr, mean from 2018-12-01 00:00 to 2018-12-02 00:00 UTC');
  });
});

describe('the geometry of a map', () => {
  const dateLine = gridOf(21, 21, (i, j) => [((350 + i) % 360) - 180, 50 + j]);
  const polar = gridOf(41, 41, (i, j) => [
    (Math.atan2(i - 20, 20 - j) * 180) / Math.PI,
    90 - Math.hypot(i - 20, j - 20),
  ]);

  test('keeps distances true at the centre', () => {
    expect(aspectOf(grid)).toBeCloseTo(26 / 22, 2);
    expect(aspectOf(dateLine)).toBeCloseTo(Math.cos(Math.PI / 3), 2);
  });

  test('labels meridians and parallels where they meet the edge, across the date line and round a pole', () => {
    const { bottom, left } = graticuleOf(dateLine);
    expect(bottom.map(({ label }) => label)).toEqual(['170°E', '175°E', '180°', '175°W', '170°W']);
    bottom.forEach(({ share }, n) => expect(share).toBeCloseTo((5 * n + 0.5) / 21, 3));
    expect(left.find(({ label }) => label === '55°N').share).toBeCloseTo(5.5 / 21, 3);
    const labels = graticuleOf(polar)
      .bottom.sort((a, b) => a.share - b.share)
      .map(({ label }) => label);
    expect(labels).toEqual(['30°W', '0°', '30°E']);
  });

  test('has no graticule and square cells in an idealised run', () => {
    const idealised = gridOf(8, 4, () => [0, 0]);
    expect([graticuleOf(idealised), aspectOf(idealised)]).toEqual([undefined, 2]);
  });

  test('turns arrows to the grid: a south wind points at the pole, and a west wind goes round it', () => {
    const degrees = (cell, wind) => {
      const [i, j] = towardsGrid(locatorOf(polar), cell, wind);
      return (Math.atan2(j, i) * 180) / Math.PI;
    };
    expect(degrees([30, 30], [0, 1])).toBeCloseTo(-135, 0);
    expect(degrees([30, 20], [1, 0])).toBeCloseTo(90, 0);
  });
});

describe('the colour bar', () => {
  const signed = { name: 'uas', longName: 'Eastward Near-Surface Wind', units: 'm s-1', difference: false };

  test('is centred on zero for a signed quantity, and keeps white at zero in any range', () => {
    expect(automaticRange(signed, [-2, 9.7])).toEqual([-10, 10]);
    expect(
      paletteOf(signed, [0, 5])
        .subarray(0, 3)
        .every((part) => part > 230),
    ).toBe(true);
  });

  test('writes small values in a power of ten', () => {
    expect(barTicks([0, 3e-4], 3)).toEqual({
      power: -4,
      marks: [
        [0, '0'],
        [1e-4, '1'],
        [2e-4, '2'],
        [3e-4, '3'],
      ],
    });
  });
});
