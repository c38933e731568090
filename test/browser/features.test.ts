import { basename, join } from 'node:path';
import { expect } from 'vitest';
import { readMap } from '../support/pictures.js';
import { cli, tempFolder } from '../support/programs.js';
import { expectClose, FRAME, reference, saved, shared, test } from './fixture.js';

const [COLUMN, ROW] = [20, 15];
const CELL = ROW * 26 + COLUMN;

const listed = (app) => app.page.locator('#variables [role=option] b').allInnerTexts();
const numberIn = async (app, selector) => parseFloat((await app.text(selector)).replace('−', '-'));

test('variables are found by name, by meaning and by pattern, and an unavailable one says why', async ({ app }) => {
  await app.search.fill('sea level');
  expect((await listed(app))[0]).toBe('psl');
  await app.search.fill('rain');
  expect(await listed(app)).toContain('pr');
  expect(await listed(app)).not.toContain('tas');
  await app.search.fill('xyzzy');
  expect(await app.text('.variables')).toContain('No variable fits');
  await app.choose('ta775');
  expect(await app.caption()).toContain('Air Temperature at 775hPa');
  await app.choose('od550aer');
  expect(await app.text('.stage')).toMatch(/od550aer cannot be computed: .*AOD5502D/);
  expect([await app.page.locator('canvas').count(), await app.button('Save PNG').isDisabled()]).toEqual([0, true]);
});

test('a method and its parameters change the values, and a wrong parameter is explained', async ({ app }) => {
  await app.choose('psl');
  expect(await app.label('psmooth').count()).toBe(0);
  await app.select('psl', 'ptarget');
  await app.type('psmooth', '2');
  expectClose('psl', (await saved(app, 'psl')).values, await reference('psl', FRAME, { psl: 'ptarget', psmooth: 2 }));
  await app.type('psmooth', '99');
  expect(await app.text('.stage')).toContain('a whole number from 0 to 20');
  expect(await app.label('psmooth').inputValue()).toBe('99');
  await app.press('Defaults');
  expect(await app.caption()).toContain('psl=ecmwf');
  await app.choose('tas_sl');
  await app.select('screen', 'geleyn');
  expect(await app.caption()).toMatch(/UTC, screen=geleyn$/);
});

test.for([
  ['psl', 'psl=ecmwf minus psl=shuell', { psl: 'shuell' }, 0.5],
  ['tas_sl', 'screen=dian screen_a=1 minus screen=geleyn', { screen: 'geleyn' }, 0.002],
])('the difference of two methods of %s is mapped, and saved as a difference', async (row, { app }) => {
  const [name, words, second, absolute] = row;
  await app.choose(name);
  await app.label('Time').fill('2');
  await app.tick('Map the difference of two methods');
  expect(await app.caption()).toMatch(new RegExp(`^Difference in .*${words}$`));
  const { values, attributes } = await saved(app, `${name}_difference`);
  const [a, b] = [await reference(name, 2), await reference(name, 2, second)];
  expect(Math.max(...values.map(Math.abs))).toBeGreaterThan(20 * absolute);
  expectClose(
    name,
    values,
    a.map((value, n) => value - b[n]),
    { absolute, relative: 0 },
  );
  expect([attributes.standard_name, attributes.difference_of]).toEqual([undefined, words]);
});

test('time steps and plays, and a flux is missing at the first frame', async ({ app }) => {
  const first = await app.pixels();
  await app.press('Previous time');
  expect(await app.caption()).toContain('2018-12-01 15:00 UTC');
  expect((await app.pixels()) === first).toBe(false);
  await app.press('Play');
  await app.page.locator('canvas[aria-label*="21:00"]').waitFor();
  await app.press('Pause');
  await app.choose('pr');
  await app.label('Time').fill('0');
  await app.settle();
  expect(await app.text('.map')).toContain('pr spans two frames, and none precedes this one');
  expect(await app.text('.readout b')).toBe('missing');
});

test('the pointer reads values, missing cells and the wind of the level', async ({ app }) => {
  await app.choose('ta850');
  const [values, speed] = [await reference('ta850'), await reference('ws850')];
  await app.point('hover', shared.run.grid, COLUMN, ROW);
  expect(await numberIn(app, '.readout b')).toBeCloseTo(values[CELL] - 273.15, 2);
  expect(await app.text('.readout')).toContain(`i 21, j 16 · wind ${Number(speed[CELL].toFixed(1))} m s⁻¹`);
  const buried = values.findIndex(Number.isNaN);
  await app.point('hover', shared.run.grid, buried % 26, Math.floor(buried / 26));
  expect(await app.text('.readout b')).toBe('missing');
  const withArrows = await app.pixels();
  await app.tick('Wind arrows', false);
  expect((await app.pixels()) === withArrows).toBe(false);
});

test('levels, daily statistics and fixed fields are mapped', async ({ app }) => {
  await app.point('click', shared.run.grid, COLUMN, ROW);
  await app.choose('ta');
  await app.select('Level of lev', { label: 'model level 10' });
  expect(await numberIn(app, '.readout b')).toBeCloseTo((await reference('ta'))[9 * 26 * 22 + CELL] - 273.15, 2);

  await app.choose('tasmax');
  expect(await app.caption()).toContain('2018-12-01 00:00 to 2018-12-02 00:00 UTC');
  const frames = await Promise.all([0, 1, 2, 3, 4, 5, 6, 7].map((frame) => reference('tas', frame)));
  const highest = frames[0].map((_, n) => Math.max(...frames.map((values) => values[n])));
  expectClose('tas', (await saved(app, 'tasmax')).values, highest);
  expect(await app.page.locator('.series circle').count()).toBe(1);

  await app.choose('orog');
  expect([await app.caption(), await app.button('Play').isDisabled()]).toEqual(['Surface Altitude', true]);
});

test('a click gives the time series of a cell, and its sounding with the lifted parcel', async ({ app }) => {
  await app.point('click', shared.run.grid, COLUMN, ROW);
  const dots = (await app.page.locator('.series circle title').allTextContents()).map(parseFloat);
  expect(dots).toHaveLength(9);
  for (const [frame, value] of dots.entries())
    expect(value).toBeCloseTo((await reference('tas', frame))[CELL] - 273.15, 2);

  const curve = (name) => app.page.locator(`[aria-description="${name}"] path`).getAttribute('d');
  for (const name of ['temperature', 'dew point', 'parcel']) expect((await curve(name)).split('L')).toHaveLength(28);
  expect(Math.abs((await numberIn(app, '.indices b >> nth=0')) - (await reference('cape'))[CELL])).toBeLessThan(2);

  const surface = await curve('parcel');
  await app.choose('cape');
  await app.select('parcel', 'mixed-layer');
  expect(await curve('parcel')).not.toBe(surface);
  const mixed = await reference('cape', FRAME, { parcel: 'mixed-layer' });
  expect(Math.abs((await numberIn(app, '.indices b >> nth=0')) - mixed[CELL])).toBeLessThan(2);
});

test('validation shows the errors, both timings and the device', async ({ app }) => {
  await app.choose('pr');
  await app.press('Validate');
  await app.press('pr');
  expect(await app.text('dialog [role=alert]')).toContain('No kernel computes');
  await app.press('The core set');
  expect(await app.text('.verdict')).toMatch(/^The kernels and float64 agree in \d+ variables at 2018-12-01 18:00 UTC/);
  expect(await app.text('dl')).toMatch(/^[\d.]+ s\n.*(SIMD|WebGPU).*\n[\d.]+ s\nCPU/);
  expect(await app.text('tr:has(th:text-is("psl"))')).toMatch(/^psl\t0\.\d+ Pa\t\d+ %\t0\t0\tok$/);
});

test('the saved PNG has the colours that plot gives the saved NetCDF file, in the range that was typed', async ({
  app,
}) => {
  const folder = tempFolder();
  await app.choose('psl');
  await app.tick('Map the difference of two methods');
  await app.select('Units', 'file');
  await app.type('Lower limit', '500');
  expect(await app.text('.tools')).toContain('The lower limit must be below');
  await app.type('Lower limit', '-20');
  await app.type('Upper limit', '60');
  const [png, netcdf, plotted] = [
    await app.save('PNG', folder),
    await app.save('NetCDF', folder),
    join(folder, 'plot.png'),
  ];
  expect(basename(png)).toBe('psl_difference_201812011800.png');
  expect((await cli('plot', netcdf, '-o', plotted, '--range', '-20,60')).status).toBe(0);
  const [own, other] = [await readMap(png, shared.run.grid), await readMap(plotted, shared.run.grid)];
  expect([own.width, own.height, own.cells]).toEqual([other.width, other.height, other.cells]);
  expect(new Set(own.cells.map(String)).size).toBeGreaterThan(30);
});

test('the keyboard alone chooses a variable, a cell and a time', async ({ app }) => {
  const tabTo = async (selector) => {
    for (let n = 0; n < 30 && !(await app.page.locator(`${selector}:focus`).count()); n++) await app.keys('Tab');
  };
  await tabTo('[type=search]');
  await app.keys(...'uas', 'Enter');
  expect(await app.caption()).toContain('Eastward Near-Surface Wind');
  await tabTo('.cells');
  await app.keys('Escape', 'ArrowRight', 'ArrowUp', 'ArrowUp', 'Enter');
  expect(await app.text('.cell h2')).toContain('i 15, j 14');
  await tabTo('[type=range]');
  await app.keys('End');
  expect(await app.caption()).toContain('2018-12-02 00:00 UTC');
});

test('values are in common units, and the switch converts them and the range', async ({ app }) => {
  await app.choose('psl');
  await app.point('click', shared.run.grid, COLUMN, ROW);
  const pascals = (await reference('psl'))[CELL];
  const dot = () => app.page.locator('.series circle title').nth(FRAME).textContent();
  expect([await numberIn(app, '.readout b'), await dot()]).toEqual([
    expect.closeTo(pascals / 100, 1),
    expect.stringMatching(/ hPa$/),
  ]);
  await app.type('Lower limit', '990');
  await app.select('Units', 'file');
  expect([await numberIn(app, '.readout b'), await dot()]).toEqual([
    expect.closeTo(pascals, -0.5),
    expect.stringMatching(/ Pa$/),
  ]);
  expect(await app.address()).toContain('range=99000,&units=file');
});

test('psl has its own isolines, and any map takes those of another variable', async ({ app }) => {
  const changes = async (choice) => {
    const before = await app.pixels();
    await app.select('Isolines', choice);
    return (await app.pixels()) !== before;
  };
  expect([await changes('none'), await changes('zg500'), await changes('auto')]).toEqual([false, true, true]);
  await app.choose('psl');
  expect([await changes('psl'), await changes('none'), await changes('ta')]).toEqual([false, true, false]);
  expect(await app.text('.stage')).toContain('ta has levels that the map does not have');
});

test("a phone's first screen has the whole map and the time", async ({ app }) => {
  await app.page.setViewportSize({ width: 375, height: 667 });
  const bottomOf = async (selector) => {
    const { y, height } = await app.page.locator(selector).boundingBox();
    return y + height;
  };
  await expect.poll(() => bottomOf('.time'), { timeout: 20_000 }).toBeLessThan(667);
  expect(await bottomOf('.figure')).toBeLessThan(await bottomOf('.time'));
  expect(await bottomOf('.variables > input')).toBeGreaterThan(await bottomOf('.time'));
});

test('a narrow window holds everything, with the map in its aspect', async ({ app }) => {
  for (const width of [900, 360]) {
    await app.page.setViewportSize({ width, height: 740 });
    await app.choose('tas_sl');
    expect(await app.page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    const box = await app.page.locator('.cells').boundingBox();
    expect(box.width).toBeGreaterThan(250);
    expect(box.x + box.width).toBeLessThan(width);
    expect(box.width / box.height).toBeCloseTo(26 / 22, 1);
  }
});
