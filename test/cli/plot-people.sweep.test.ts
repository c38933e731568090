import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadImage } from '@napi-rs/canvas';
import { beforeAll, describe, expect, test } from 'vitest';
import { readScenes } from '../../src/map/file/read-scene.js';
import { describeWith, ROOT } from '../support/needs.js';
import { outputFile, readVariable } from '../support/netcdf.js';
import { readMap } from '../support/pictures.js';
import { cli, python, tempFolder, tool } from '../support/programs.js';
import { globSync } from 'tinyglobby';

const folder = tempFolder();
const file = (name, frequency = 'native') => globSync(`${name}_${frequency}*.nc`, { cwd: folder, absolute: true })[0];
const sceneOf = async (path, options = {}) => (await readScenes(path, { coast: 'none', ...options }, true)).at(0);
const NOON = { time: '2011-10-11T12:00' };
let count = 0;

async function plot(input, format, ...words) {
  const path = join(folder, `${count++}.${format}`);
  const { status, stderr } = await cli('plot', input, '-o', path, '--coast', 'none', ...words);
  expect(status, stderr).toBe(0);
  return { path, stderr, bytes: readFileSync(path) };
}

function cdo(...words) {
  const path = join(tempFolder(), 'made.nc');
  tool('cdo', '-s', '-L', ...words, path);
  return path;
}

beforeAll(async () => {
  const words = ['--vars', 'tas,pr,psl,uas,vas,ta850,ua850,va850', '--freq', 'native,day', '--backend', 'cpu'];
  expect((await cli('run', join(ROOT, 'examples/europe'), '-o', folder, ...words)).status).toBe(0);
});

describe('plot', () => {
  test("shows common units, and the file's on request or for a range in those", async () => {
    const [kelvin] = (await readVariable(file('tas'), 'tas')).values;
    const shown = async (options) => {
      const { subject, values } = await sceneOf(file('tas'), options);
      return [subject.units, values[0]];
    };
    const celsius = ['degC', expect.closeTo(kelvin - 273.15, 4)];
    expect([await shown({}), await shown({ range: [0, 20] })]).toEqual([celsius, celsius]);
    for (const options of [{ units: 'file' }, { range: [270, 300] }])
      expect(await shown(options)).toEqual(['K', kelvin]);
  });

  test('takes isolines and arrows of the same time and level from the files beside it', async () => {
    const { isolines, wind } = await sceneOf(file('ta850'), { ...NOON, isolines: 'psl', arrows: true });
    expect([isolines.label, isolines.interval, wind.label]).toEqual(['psl', 4, 'at 850 hPa']);
    expect(isolines.values[99]).toBeCloseTo((await readVariable(file('psl'), 'psl')).record(2)[99] / 100, 3);
    expect([...wind.northward]).toEqual([...(await readVariable(file('va850'), 'va850')).record(2)]);

    const daily = await sceneOf(file('pr', 'day'), { isolines: 'psl' });
    expect(daily.isolines.values[99]).toBeCloseTo((await readVariable(file('psl', 'day'), 'psl')).values[99] / 100, 3);
    const hourly = await sceneOf(file('pr'), { time: '2011-10-11T11:30', isolines: file('psl') });
    expect(hourly.isolines.label).toBe('psl, 2011-10-11 12:00 UTC');
    await expect(sceneOf(file('tas'), { time: '2011-10-11T09:00', isolines: 'psl' })).rejects.toThrow(
      'psl has no record for 2011-10-11 09:00',
    );
  });

  test('takes no sound field for a difference', async () => {
    const out = tempFolder();
    const words = ['--vars', 'zg1000,li', '--set', 'underground=extrapolate', '--freq', 'native', '--backend', 'cpu'];
    expect((await cli('run', join(ROOT, 'examples/europe'), '-o', out, ...words)).status).toBe(0);
    for (const name of ['zg1000', 'li']) {
      const { subject, values } = await sceneOf(outputFile(out, name));
      expect([subject.difference, Math.min(...values) < 0], name).toEqual([false, true]);
    }
  });

  test('draws isobars unasked, arrows on request, and the title that it is given', async () => {
    const { grid } = await sceneOf(file('psl'));
    const inkOf = async (...words) => {
      const { map, ink } = await readMap((await plot(file('psl'), 'png', '--width', '800', ...words)).path, grid);
      return { map: ink(map.y + 2, map.y + map.height - 2), title: ink(10, 32) };
    };
    const bare = await inkOf('--isolines', 'none', '--title', 'P');
    const usual = await inkOf();
    expect(usual.map - bare.map).toBeGreaterThan(2000);
    expect(usual.title).toBeGreaterThan(5 * bare.title);
    expect((await inkOf('--arrows')).map - usual.map).toBeGreaterThan(500);
  });

  test('writes an SVG whose title stays text', async () => {
    const svg = (await plot(file('psl'), 'svg', '--title', '</title><script>$&')).bytes.toString();
    expect(svg).toContain('<title>&#60;/title&#62;&#60;script&#62;$&#38;</title>');
    expect([svg.includes('<script'), svg.match(/<image /g).length]).toEqual([false, 2]);
    expect(svg.match(/<path /g).length).toBeGreaterThan(30);
  });

  test('animates a span on one colour scale', async () => {
    const span = { from: '2011-10-11T05:00', to: '2011-10-11T13:00' };
    const scenes = await readScenes(file('tas'), { ...span, coast: 'none' }, false);
    const [first, last] = [await scenes.at(0), await scenes.at(8)];
    expect([scenes.count, first.range, last.details]).toEqual([9, last.range, ['2011-10-11 13:00 UTC']]);
    expect(first.range[1]).toBeGreaterThanOrEqual(Math.max(...last.values));

    const words = ['--from', span.from, '--to', span.to, '--fps', '5', '--width', '800', '--isolines', 'psl'];
    const { path, bytes, stderr } = await plot(file('tas'), 'gif', ...words);
    expect(stderr).toContain('Only 2 of the frames have isolines');
    // Each frame begins with its delay, here 20 hundredths of a second.
    expect(bytes.toString('hex').match(/21f904..1400..002c/g)).toHaveLength(9);
    const still = await plot(file('tas'), 'png', '--time', span.from, '--width', '800', '--range', first.range.join());
    const [own, other] = [await readMap(path, first.grid), await readMap(still.path, first.grid)];
    const errors = own.cells.map((colour, n) => Math.hypot(...colour.map((part, k) => part - other.cells[n][k])));
    expect(Math.max(...errors)).toBeLessThan(6);
  });
});

describeWith(['gs'], 'a PDF', () => {
  test('has its text, and the colours of the PNG', async () => {
    const { path } = await plot(file('tas', 'day'), 'pdf', '--title', 'Été à Liège');
    const text = tool('gs', '-q', '-sDEVICE=txtwrite', '-o', '-', path).replace(/\s+/g, '');
    for (const words of ['ÉtéàLiège', '(°C)', 'meanfrom2011']) expect(text).toContain(words);
    const page = join(folder, 'page.png');
    tool('gs', '-q', '-sDEVICE=png16m', '-r192', '-o', page, path);
    expect((await loadImage(page)).width).toBe(1600);
    const { grid } = await sceneOf(file('tas'));
    const png = await plot(file('tas', 'day'), 'png');
    expect((await readMap(page, grid)).cells).toEqual((await readMap(png.path, grid)).cells);
  });
});

describeWith(['cdo'], "CDO's output", () => {
  test.for([
    [['timmean'], 'tas', 'mean from', 'degC', false],
    [['timmax', '-daymean'], 'tas', 'maximum', 'degC', false],
    [['timstd'], 'tas', 'standard deviation from', 'K', false],
    [['timsum'], 'tas', 'sum from', 'K', false],
    [['subc,273.15'], 'tas', '2011-10-11 00:00', 'K', false],
    [['mulc,86400'], 'pr', 'mean from', 'kg m-2 s-1', false],
    [['chname,pr,rain'], 'pr', 'mean from', 'mm/day', false],
  ])('of %j is labelled for what it is', async ([operators, name, words, units, difference]) => {
    const { details, subject } = await sceneOf(cdo(...operators, file(name)));
    expect([details[0].slice(0, words.length), subject.units, subject.difference]).toEqual([words, units, difference]);
  });

  test.for([
    ['tas', 'K'],
    ['pr', 'mm/day'],
    ['psl', 'hPa'],
  ])('of sub is a difference of %s, about zero', async ([name, units]) => {
    const path = cdo('sub', file(name), file(name, 'day'));
    for (const own of [path, cdo('--no_history', 'copy', path)]) {
      const { subject, range, isolines } = await sceneOf(own);
      expect([subject.difference, subject.units, range[0], isolines]).toEqual([true, units, -range[1], undefined]);
    }
  });

  test('with several fields is drawn by --var, with the others as isolines', async () => {
    const merged = cdo('chname,tas,t', '-merge', file('tas', 'day'), file('psl', 'day'));
    await expect(sceneOf(merged)).rejects.toThrow('choose one of psl, t with --var');
    expect((await sceneOf(merged, { var: 't', isolines: 'psl' })).isolines.units).toBe('hPa');
  });

  test('on a global grid is cut to the domain, across the seam and from either pole', async () => {
    const global = cdo('remapbil,r360x180', file('tas', 'day'));
    const { grid, values, margin } = await sceneOf(global);
    const stored = (await readVariable(global, 'tas')).values;
    expect([...values].filter(Number.isFinite)).toHaveLength([...stored].filter(Number.isFinite).length);
    expect([grid.longitude[0], grid.longitude[grid.columns - 1], grid.latitude[0], grid.latitude.at(-1)]).toEqual([
      342, 28, 37.5, 60.5,
    ]);
    expect([...margin]).toEqual([...values].map((value) => Number(Number.isNaN(value))));
    for (const turn of ['invertlat', 'invertlon']) expect((await sceneOf(cdo(turn, global))).values).toEqual(values);
    expect((await sceneOf(cdo('invertlat', file('tas', 'day')))).values).toEqual(
      (await sceneOf(file('tas', 'day'))).values,
    );
  });
});

describeWith(['python:xarray'], "xarray's output", () => {
  test('is drawn without attributes, with a scalar time, and with an axis of its own', async () => {
    const out = tempFolder();
    const script = `import sys, xarray
t = xarray.open_dataset(sys.argv[1]).tas
(t[12] - t.mean("time")).rename("change").drop_vars("time").to_netcdf(sys.argv[2] + "/change.nc")
t[12].to_netcdf(sys.argv[2] + "/noon.nc")
t.groupby("time.hour").mean(keep_attrs=True).to_netcdf(sys.argv[2] + "/hours.nc")
print(0)`;
    python(script, file('tas'), out);
    const noon = await sceneOf(file('tas'), NOON);
    const { values, details } = await sceneOf(join(out, 'noon.nc'));
    expect([values, details]).toEqual([noon.values, noon.details]);
    const hours = await sceneOf(join(out, 'hours.nc'), { level: [12] });
    expect([hours.values, hours.details]).toEqual([noon.values, ['hour 12']]);
    const change = await sceneOf(join(out, 'change.nc'));
    expect([change.subject.difference, change.grid]).toEqual([true, noon.grid]);
  });
});
