import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { NetCDFReader } from 'netcdfjs';
import { expect, test } from 'vitest';
import * as browser from '../../src/browser.js';
import * as node from '../../src/index.js';
import { ROOT, SAMPLE } from '../support/needs.js';
import { loadFrames } from '../support/netcdf.js';
import { start, tempFolder } from '../support/programs.js';
import { timesFrom, writeSeries } from '../support/series.js';

const { liftParcel, openRun } = node;

test('the exports are those that were released', () => {
  const common = [
    'CordexError',
    'catalogue',
    'describeVariable',
    'liftParcel',
    'namelistSettings',
    'openRun',
    'surfaceLayer',
  ];
  expect(Object.keys(browser).sort()).toEqual(common);
  expect(Object.keys(node).sort()).toEqual(
    [...common, 'mergeShards', 'openWriter', 'samplePath', 'serveRun', 'watchRun', 'writeRun'].sort(),
  );
});

test("the browser entry loads nothing of Node's", () => {
  const [seen, outside] = [new Set([join(ROOT, 'dist/browser.js')]), new Set()];
  for (const path of seen) {
    for (const [, name] of readFileSync(path, 'utf8').matchAll(
      /(?:^import .*?|^export .*? from |\bimport\()"([^"]+)"/gm,
    )) {
      if (name.startsWith('.')) seen.add(join(path, '..', name));
      else outside.add(name);
    }
  }
  expect(seen.size).toBeGreaterThan(2);
  expect([...outside]).toEqual(['fflate', 'fzstd']);
});

test("the README's example runs", async () => {
  const [, code] = /```js\n([^]*?)```/.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'));
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'example.mjs'), code.replace("'wrf-cordex'", JSON.stringify(join(ROOT, 'dist/index.js'))));
  const { status, stdout, stderr } = await start(process.execPath, ['example.mjs'], { cwd }).done;
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/\d+ J kg-1[^]*tasmax 2018-12-01[^]*17 files/);
});

test('a path, a URL, a Blob, bytes and arrays give the same values', async () => {
  const bytes = readFileSync(SAMPLE);
  let served = 0;
  const server = createServer(({ url, headers }, response) => {
    if (url !== '/ranges') return response.end(bytes);
    const [first, last] = headers.range.match(/\d+/g).map(Number);
    served += last - first + 1;
    return response
      .writeHead(206, { 'Content-Range': `bytes ${first}-${last}/${bytes.length}` })
      .end(bytes.subarray(first, last + 1));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const origin = `http://127.0.0.1:${server.address().port}`;
  const valuesOf = async (input, open = openRun) =>
    (await (await open(input, { backend: 'cpu' })).compute(['ta500'], 1)).ta500.values;
  try {
    const expected = await valuesOf(SAMPLE);
    for (const input of [new URL(`${origin}/ranges`), new Blob([bytes]), bytes, await loadFrames(SAMPLE, [0, 1])]) {
      expect(await valuesOf(input)).toEqual(expected);
    }
    expect(served).toBeLessThan(bytes.length);
    expect(await valuesOf(new Blob([bytes]), browser.openRun)).toEqual(expected);
    await expect(valuesOf(`${origin}/whole`)).rejects.toThrow('does not answer range requests');
  } finally {
    server.close();
  }
});

test('a netcdfjs reader is an input', async () => {
  const reader = new NetCDFReader(readFileSync(writeSeries(join(tempFolder(), 'wrfout'), timesFrom('2000-01-01', 3))));
  const { tas, pr } = await (await openRun(reader, { backend: 'cpu' })).compute(['tas', 'pr'], 2);
  expect([tas.values[1], pr.values[1], pr.start, pr.end]).toEqual([
    283,
    Math.fround(1 / 3600),
    '2000-01-01T01:00:00',
    '2000-01-01T02:00:00',
  ]);
});

test('calls may overlap, wrong ones say why, and a closed run is closed', async () => {
  const run = await openRun(SAMPLE, { backend: 'gpu' });
  const names = ['tas', 'psl', 'prw', 'clt', 'pr', 'tas'];
  const together = await Promise.all(names.map((name, frame) => run.compute([name], frame)));
  for (const [frame, name] of names.entries())
    expect(together[frame][name].values).toEqual((await run.compute([name], frame))[name].values);
  expect((await run.compute(['pr'], 0)).pr.values.every(Number.isNaN)).toBe(true);
  await expect(run.compute(['tas'], 9)).rejects.toThrow('from 0 to 8');
  await expect(run.compute(['tasmax'], 0)).rejects.toThrow('use periods()');
  await expect(run.compute(['tas'], 0, { settings: { psl: 'x' } })).rejects.toMatchObject({
    name: 'CordexError',
    kind: 'usage',
  });
  await run.close();
  await expect(run.compute(['tas'], 0)).rejects.toThrow('closed');
});

test("the lifted parcel's buoyancy at 500 hPa is the lifted index of virtual temperature", async () => {
  const run = await openRun(SAMPLE, { backend: 'cpu' });
  const { press, ta, hus, li } = await run.compute(['press', 'ta', 'hus', 'li'], 6, {
    settings: { li: 'virtual' },
    window: { column: 22, row: 10, columns: 1, rows: 1 },
  });
  const { levels } = liftParcel({ pressure: press.values, temperature: ta.values, humidity: hus.values });
  const [lower, upper] = [
    levels.findLast(({ pressure }) => pressure >= 5e4),
    levels.find(({ pressure }) => pressure < 5e4),
  ];
  const share = (lower.pressure - 5e4) / (lower.pressure - upper.pressure);
  expect(-(lower.buoyancy + share * (upper.buoyancy - lower.buoyancy))).toBeCloseTo(li.values[0], 2);
});
