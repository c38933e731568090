import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { expect } from 'vitest';
import { europeanFile } from '../support/earth.js';
import { nclSections } from '../support/ncl-section.js';
import { describeWith, SAMPLE } from '../support/needs.js';
import { tempFolder } from '../support/programs.js';
import { openApp } from './app.js';
import { FRAME, reference, shared, test } from './fixture.js';

const savedRows = async (app, kind) =>
  Papa.parse(readFileSync(await app.save(kind, tempFolder()), 'utf8').trim(), {
    header: true,
    dynamicTyping: (key) => !/time|start|end/.test(key),
  }).data;

const pointedCell = async (app) =>
  /i (\d+), j (\d+)/
    .exec(await app.text('.readout'))
    .slice(1)
    .map(Number);

test('the variables are grouped by subject, and the unavailable ones come last', async ({ app }) => {
  const headings = await app.page.locator('.heading span').allInnerTexts();
  expect([headings[0], headings.at(-1)]).toEqual(['Near the surface', 'Unavailable from this input']);
  await app.page.locator('.heading', { hasText: 'Storms' }).click();
  await app.page.locator('#variable-cape').click();
  await app.settle();
  expect([await app.caption(), await app.page.locator('#variable-tas').count()]).toEqual([
    expect.stringContaining('Convective'),
    0,
  ]);
  await app.search.fill('a');
  const kinds = await app.page
    .locator('#variables [role=option]')
    .evaluateAll((rows) => rows.map((row) => row.className));
  expect(new Set(kinds.slice(kinds.indexOf('unavailable')))).toEqual(new Set(['unavailable']));
});

test("a cell's series is saved as CSV", async ({ app }) => {
  await app.choose('pr');
  const rain = await reference('pr', 7);
  const cell = rain.indexOf(Math.max(...rain));
  const [column, row] = [cell % 26, Math.floor(cell / 26)];
  await app.point('click', shared.run.grid, column, row);
  const rows = await savedRows(app, 'CSV');
  expect(rows).toHaveLength(8);
  expect(rows[6]).toEqual({
    start: '2018-12-01T18:00:00',
    end: '2018-12-01T21:00:00',
    i: column + 1,
    j: row + 1,
    latitude: expect.closeTo(shared.run.grid.latitude[cell], 4),
    longitude: expect.closeTo(shared.run.grid.longitude[cell], 4),
    units: 'kg m-2 s-1',
    pr: expect.closeTo(rain[cell], 9),
  });
  expect(rows[6].pr).toBeGreaterThan(1e-7);
});

describeWith(['ncl'], 'a cross-section', () => {
  test("is drawn along a dragged line, has NCL's values, and follows its handles and the time", async ({ app }) => {
    await app.press('Draw a line');
    await app.drag(shared.run.grid, [1, 8], [24, 15]);
    expect(await app.text('.cross-section')).toContain('needs a variable on model levels, and tas is not one');
    await app.press('ta');
    await app.select('Top of the section', '8000');
    const rows = await savedRows(app, 'the section as CSV');
    const heights = [...new Set(rows.map((row) => row.height_m))];
    const { tk } = nclSections(
      SAMPLE,
      FRAME,
      ['tk'],
      [
        { column: 1, row: 8 },
        { column: 24, row: 15 },
      ],
      heights,
    );
    const ours = rows.toSorted((a, b) => a.height_m - b.height_m).map(({ ta }) => ta);
    expect([heights.at(-1), ours.length]).toEqual([8000, 25 * heights.length]);
    // The tolerance of the kernel of ta is 0.001 K.
    expect(ours).toEqual(tk.map((value) => (Number.isNaN(value) ? null : expect.closeTo(value, 2.5))));

    const picture = app.page.locator('.cross-section canvas');
    const { width } = await picture.boundingBox();
    await picture.hover({ position: { x: width / 2, y: 320 } });
    expect(await app.text('.reading')).toMatch(/^ground at \d+ m, 2\d\d\.\d km from A$/);
    await picture.hover({ position: { x: width / 2, y: 80 } });
    expect(await app.text('.reading')).toMatch(/^−[123]\d\.\d+ °C at 7\d{3} m.* wind −?\d+\.\d along/);

    await app.press('Next time');
    expect(await picture.getAttribute('aria-label')).toContain('2018-12-01 21:00 UTC');
    await app.drag(shared.run.grid, [1, 8], [3, 2]);
    expect(await app.address()).toContain('section=4,3,25,16&top=8000');
  });
});

describeWith(['ncgen', 'ncap2'], 'a map of 1,500 x 1,500 cells without a land mask', () => {
  test('has coasts, zooms about the pointer, pans, and reads the cell under the pointer', async ({ app }) => {
    await app.open(europeanFile(tempFolder(), 1500));
    const withCoast = await app.pixels();
    await app.select('Coast', 'none');
    expect((await app.pixels()) === withCoast).toBe(false);
    await app.select('Coast', 'auto');

    const box = await app.page.locator('.cells').boundingBox();
    const [x, y] = [box.x, box.y].map(Math.round);
    const { mouse } = app.page;
    await mouse.move(x + 100, y + 200);
    const before = await pointedCell(app);
    for (let turn = 0; turn < 5; turn++) await mouse.wheel(0, -300);
    await app.settle();
    expect(await app.address()).toContain('zoom=32,');
    await mouse.move(x + 101, y + 200);
    expect(await pointedCell(app)).toEqual(before.map((index) => expect.closeTo(index, -0.5)));

    const held = await pointedCell(app);
    await mouse.down();
    await mouse.move(x + 250, y + 100, { steps: 5 });
    await mouse.up();
    expect(await app.text('.cell')).toContain('Click a cell');
    await mouse.click(x + 250, y + 100);
    await app.settle();
    expect(await pointedCell(app)).toEqual(held);
    const [longitude, north] = held.map((index) => ((index - 0.5) * 20) / 1500);
    expect(parseFloat(await app.text('.readout b'))).toBeCloseTo(330 - 273.15 - (35 + north) + longitude / 2, 2);

    await app.press('Whole domain');
    expect((await app.pixels()) === withCoast).toBe(true);
  });
});

test('a zoomed map paints each cell in its place, and a pinch zooms further', async ({ app }) => {
  await app.tick('Wind arrows', false);
  const colourAt = (across, up) =>
    app.page.evaluate(
      ([x, y]) => {
        const { offsetLeft, offsetTop, offsetWidth, offsetHeight } = document.querySelector('.cells');
        const pen = document.querySelector('.figure canvas').getContext('2d');
        return pen.getImageData(offsetLeft + x * offsetWidth, offsetTop + (1 - y) * offsetHeight, 1, 1).data.join();
      },
      [across, up],
    );
  const whole = await Promise.all([10, 11, 12].map((column) => colourAt((column + 0.5) / 26, 7.5 / 22)));
  await app.visit('#zoom=2,8.25,3.5&wind=off');
  const zoomed = await Promise.all([10, 11, 12].map((column) => colourAt((column + 0.5 - 8.25) / 13, 4 / 11)));
  expect([zoomed, new Set(whole).size]).toEqual([whole, 3]);

  const { x, y } = await app.page.locator('.cells').boundingBox();
  const session = await app.page.context().newCDPSession(app.page);
  const touch = (type, ...offsets) =>
    session.send('Input.dispatchTouchEvent', {
      type,
      touchPoints: offsets.map((offset, id) => ({ id, x: x + offset, y: y + 200 })),
    });
  await touch('touchStart', 200, 300);
  await touch('touchMove', 200, 350);
  await touch('touchEnd');
  expect(await app.address()).toMatch(/zoom=3,[\d.,]+$/);
});

test('a map that is drawn again has the pixels of its first drawing', async ({ app }) => {
  // A new size resets the canvas and its pen.
  const width = () => app.page.locator('.figure canvas').evaluate((canvas) => canvas.width);
  const before = await width();
  await app.page.setViewportSize({ width: 1440, height: 760 });
  await expect.poll(width, { timeout: 20_000 }).toBeLessThan(before);
  await app.settle();
  const first = await app.pixels();
  await app.press('Zoom in');
  await app.press('Whole domain');
  expect((await app.pixels()) === first).toBe(true);
});

test('the address gives another page the same view', async ({ app }) => {
  await app.choose('psl');
  await app.select('psl', 'ptarget');
  await app.press('Previous time');
  await app.choose('hus');
  await app.select('Level of lev', { index: 4 });
  await app.type('Upper limit', '20');
  await app.press('Draw a line');
  await app.keys('Enter', 'Shift+ArrowLeft', 'ArrowDown', 'Enter', '+');
  const address = await app.address();
  expect(address).toMatch(
    /#var=hus&time=2018-12-01T15:00&level=5&set=psl=ptarget&range=,20&units=common&zoom=2,[\d.,]+&cell=23,18&section=23,18,13,17$/,
  );

  const other = await openApp(shared.browser, address);
  expect([await other.address(), await other.text('.cell h2'), other.problems]).toEqual([
    address,
    await app.text('.cell h2'),
    [],
  ]);
  // An open colour limit and the arrows' scale span the times shown of a level. Both pages have shown only this one.
  const viewOf = async (own) => ({
    caption: await own.caption(),
    marks: await own.page
      .locator('.cells .chosen, .cells .handle')
      .evaluateAll((all) => all.map(({ style }) => style.cssText)),
    map: await own.pixels(),
    panels: await own.page
      .locator('canvas:not(.figure canvas)')
      .evaluateAll((all) => all.map((canvas) => canvas.toDataURL())),
  });
  const sent = await viewOf(app);
  expect(sent.marks).toHaveLength(3);
  expect(sent.panels.length).toBeGreaterThan(0);
  await expect.poll(() => viewOf(other), { timeout: 20_000 }).toEqual(sent);
  await other.page.close();
});

test('a wrong address is explained as text, and one of other files waits for them', async ({ app }) => {
  await app.visit('#var=<img src=x>&time=1999-01-01&cell=99,1&set=psl=no&zoom=1e9,-5,1e9');
  expect(await app.text('.notices')).toContain(
    'set=psl=no; the unknown variable <img src=x>; the time 1999-01-01, which is not in the run; a cell outside the grid.',
  );
  expect(await app.address()).toContain('var=tas&time=2018-12-01T18:00&zoom=4.333,0,16.923');
  await app.visit('#var=prw&time=2018-12-01T03:00&file=mine.nc');
  expect(await app.text('.notices')).toContain('This address is a view of mine.nc');
  await app.open(SAMPLE);
  expect([await app.caption(), await app.text('.notices')]).toEqual(['Water Vapor Path, 2018-12-01 03:00 UTC', '']);
});
