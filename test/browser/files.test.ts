import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { expect } from 'vitest';
import { describeWith, ROOT, SAMPLE } from '../support/needs.js';
import { tempFolder, tool } from '../support/programs.js';
import { openApp } from './app.js';
import { launchChromium } from './chromium.js';
import { expectClose, reference, saved, shared, test } from './fixture.js';

const folder = tempFolder();

describeWith(['nccopy', 'ncks'], "a user's files", () => {
  test.for([
    ['classic', 'CDF-2', '64-bit offset'],
    ['NetCDF-4', 'NetCDF-4', 'netCDF-4'],
  ])("give Node's values from a %s file", async ([, format, kind], { app }) => {
    const path = join(folder, `wrfout_${format}`);
    tool('nccopy', '-k', kind, SAMPLE, path);
    await app.open(path);
    expect(await app.text('header')).toContain(`${format} · 26 × 22 × 28 · 9 frames`);
    expect(await app.text('header')).not.toContain('invented');
    await app.label('Time').fill('5');
    for (const name of ['psl', 'pr', 'ta850', 'prw', 'hus']) {
      await app.choose(name);
      expectClose(name, (await saved(app, name)).values, await reference(name, 5));
    }
  });

  test('make one run when they are dropped together, and a gap is told', async ({ app }) => {
    const files = ['5,8', '0,2'].map((frames) => {
      const path = join(folder, `wrfout_${frames}`);
      tool('ncks', '-O', '-d', `Time,${frames}`, '-v', 'Times,XLAT,XLONG,T2', SAMPLE, path);
      return [frames, [...readFileSync(path)]];
    });
    const dataTransfer = await app.page.evaluateHandle((all) => {
      const transfer = new DataTransfer();
      for (const [name, bytes] of all) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    }, files);
    await app.page.dispatchEvent('main', 'dragover', { dataTransfer });
    await app.page.dispatchEvent('.drop', 'drop', { dataTransfer });
    await app.settle();
    expect(await app.text('header')).toContain('7 frames');
    expect(await app.text('.notices')).toContain('a gap from 2018-12-01T06:00:00 to 2018-12-01T15:00:00');
    expect(await app.text('.map')).toContain('The input has no wind for arrows.');
    await app.point('click', shared.run.grid, 3, 4);
    expect(await app.text('section[aria-label=Sounding]')).toContain('cannot be computed');
    const line = await app.page.locator('.series [aria-label=line] path').getAttribute('d');
    expect(line.match(/M/g)).toHaveLength(2);
  });

  test('of two domains are refused with advice for the page', async ({ app }) => {
    const paths = [1, 2].map((domain) => {
      const path = join(folder, `wrfout_d0${domain}`);
      tool('ncks', '-O', '-d', 'Time,0', '-v', 'Times,XLAT,XLONG,T2', SAMPLE, path);
      tool('ncatted', '-a', `GRID_ID,global,o,l,${domain}`, path);
      return path;
    });
    await app.open(paths);
    expect(await app.text('.notices')).toContain('On this page, open the files of one domain.');
  });

  test('are offered another calendar when their dates need one', async ({ app }) => {
    const path = join(folder, 'wrfout_360');
    tool('ncks', '-O', '-3', '-d', 'Time,0', '-v', 'Times,XLAT,XLONG,T2', SAMPLE, path);
    writeFileSync(path, readFileSync(path, 'latin1').replaceAll('2018-12-01', '2019-02-30'), 'latin1');
    await app.open(path);
    expect(await app.text('.notices')).toContain('day 30 of 2019-02 is not in the standard calendar');
    await app.press('Open as 360_day');
    expect(await app.caption()).toContain('2019-02-30 00:00 UTC');
  });
});

test('a bad file is explained in place, its name stays text, and the map goes on working', async ({ app }) => {
  const name = '<img src=x onerror=alert(1)>.nc';
  const open = (buffer) => app.open({ name, mimeType: 'application/x-netcdf', buffer });
  await open(Buffer.from('some notes'));
  expect(await app.text('.notices')).toContain(`${name}: not a NetCDF file`);
  await open(readFileSync(SAMPLE).subarray(0, 100_000));
  expect(await app.text('.notices')).toContain('the file is cut');
  await app.press('Next time');
  expect(await app.caption()).toContain('21:00 UTC');
  await open(readFileSync(SAMPLE));
  expect([await app.text('.notices'), await app.text('.input strong')]).toEqual(['', name]);
  expect(await app.page.locator('img[src=x]').count()).toBe(0);
  await app.press('Sample');
  expect(await app.text('header')).toContain('invented weather');
});

test('a plain web server can host the app below a path', async () => {
  const types = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };
  const server = createServer(({ url }, response) => {
    const name = url.replace('/group/cordex/', '') || 'index.html';
    response.setHeader('Content-Type', types[extname(name)] ?? 'application/octet-stream');
    response.end(readFileSync(join(ROOT, 'dist/viewer', name)));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    const app = await openApp(shared.browser, `http://127.0.0.1:${server.address().port}/group/cordex/`);
    expect([await app.caption(), app.problems]).toEqual(['Near-Surface Air Temperature, 2018-12-01 18:00 UTC', []]);
    await app.page.close();
  } finally {
    server.close();
  }
});

async function expectValidValues(app) {
  await app.choose('psl');
  expectClose('psl', (await saved(app, 'psl')).values, await reference('psl'));
  await app.press('Validate');
  await app.press('The core set');
  expect(await app.text('.verdict')).toContain('agree');
}

test('with ?backend=gpu the values come through WebGPU', async () => {
  const app = await openApp(shared.browser, `${shared.view.url}?backend=gpu`);
  expect(await app.text('.device')).toContain('WebGPU');
  await expectValidValues(app);
  await app.page.close();
  expect(app.problems).toEqual([]);
});

test('without WebGPU the simd back end gives the values', async () => {
  const browser = await launchChromium({ webgpu: false });
  try {
    const app = await openApp(browser, shared.view.url);
    expect(await app.text('.device')).toContain('SIMD');
    await expectValidValues(app);
    // Chromium itself reports that it has no adapter.
    expect(app.problems.filter((text) => !/No available adapters|Failed to create WebGPU/.test(text))).toEqual([]);
  } finally {
    await browser.close();
  }
});
