import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { urlSource } from '../../src/netcdf/source.js';
import { withoutSecrets } from '../../src/url.js';
import { Profile } from '../../src/profile.js';
import { tempFolder } from '../support/programs.js';
import { timesFrom, writeSeries } from '../support/series.js';

const BYTES = Buffer.from(Array.from({ length: 300_000 }, (_, n) => n % 251));
let server;
afterEach(() => {
  server?.closeAllConnections();
  server?.close();
});

/** Each of `faults` answers one request in place of the file. */
async function serve(bytes, headers = {}) {
  const state = { bytes, headers, faults: [], requests: 0, inFlight: 0, mostInFlight: 0 };
  server = createServer((request, response) => {
    state.requests++;
    state.last = request;
    state.mostInFlight = Math.max(state.mostInFlight, ++state.inFlight);
    setTimeout(() => {
      state.inFlight--;
      if (state.faults.length > 0) return state.faults.shift()(response);
      const [first, last] = /(\d+)-(\d+)/.exec(request.headers.range).slice(1).map(Number);
      if (first >= state.bytes.length) return response.writeHead(416).end();
      const range = { 'Content-Range': `bytes ${first}-${last}/${state.bytes.length}` };
      return response.writeHead(206, { ...range, ...state.headers }).end(state.bytes.subarray(first, last + 1));
    }, 2);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return Object.assign(state, { url: `http://127.0.0.1:${server.address().port}/wrfout` });
}

const busy = (status) => (response) => response.writeHead(status, { 'Retry-After': '0' }).end();
const expectRead = async (source, offset) =>
  expect([...(await source.read(offset, 4))]).toEqual([...BYTES.subarray(offset, offset + 4)]);

test('a busy server, a dropped connection and a cut answer are tried again', async () => {
  const site = await serve(BYTES);
  site.faults.push(busy(503), busy(429));
  const source = await urlSource(site.url, new Profile());
  site.faults.push((response) => response.destroy());
  await expectRead(source, 10);
  site.faults.push((response) =>
    response.writeHead(206, { 'Content-Length': 99 }).write('ab', () => response.destroy()),
  );
  await expectRead(source, 70_000);
  expect(site.requests).toBe(7);
});

test('a failure is not remembered, and a refusal is not tried again', async () => {
  const site = await serve(BYTES);
  const source = await urlSource(site.url, new Profile());
  site.faults.push(...Array(8).fill(busy(503)));
  await expect(source.read(10, 4)).rejects.toThrow('wrfout: the server answers 503, in 8 attempts');
  site.faults.push(busy(403));
  await expect(source.read(10, 4)).rejects.toThrow(/answers 403$/);
  await expectRead(source, 10);
});

test('at most six requests are in flight, and those behind a failed one are not sent', async () => {
  const site = await serve(BYTES);
  const source = await urlSource(site.url, new Profile());
  const reads = () => Array.from({ length: 40 }, (_, n) => source.read(65_000 + n, 1000));
  await Promise.all(reads());
  expect(site.mostInFlight).toSatisfy((most) => most > 1 && most <= 6);
  site.requests = 0;
  site.faults.push(...Array(40).fill(busy(404)));
  expect((await Promise.allSettled(reads())).every(({ status }) => status === 'rejected')).toBe(true);
  expect(site.requests).toBe(6);
});

test.each([
  ['ETag', { ETag: '"a"' }, { headers: { ETag: '"b"' } }],
  [
    'date',
    { 'Last-Modified': new Date(0).toUTCString() },
    { headers: { 'Last-Modified': new Date(1e6).toUTCString() } },
  ],
  ['length', {}, { bytes: Buffer.concat([BYTES, BYTES]) }],
  ['end', {}, { bytes: BYTES.subarray(0, 1000) }],
])('a replaced file is told by its %s, also when it is opened again', async (_, headers, change) => {
  const site = await serve(BYTES, headers);
  const profile = new Profile();
  const source = await urlSource(site.url, profile);
  Object.assign(site, change);
  await expect(source.read(70_000, 4)).rejects.toThrow('changed on the server');
  await expect((await urlSource(site.url, profile)).read(70_000, 4)).rejects.toThrow('changed on the server');
});

test('a run reads a URL, and fails once the file is another', async () => {
  const site = await serve(readFileSync(writeSeries(join(tempFolder(), 'wrfout'), timesFrom('2000-01-01', 1200))), {
    ETag: '"a"',
  });
  const run = await openRun(site.url, { backend: 'cpu' });
  expect((await run.compute(['tas'], 2)).tas.values[0]).toBe(282);
  site.headers = { ETag: '"b"' };
  await expect(run.compute(['tas'], 600)).rejects.toThrow('changed on the server');
});

test.each([
  ['https://me:secret@host/a.nc?X-Amz-Signature=secret#secret', 'https://host/a.nc'],
  ['HTTP://secret@host:8080/a@b.nc?mail=me@secret', 'HTTP://host:8080/a@b.nc'],
  ['https://host/a@b.nc?mail=me@secret', 'https://host/a@b.nc'],
  ['https://me@home:se@cret@host/a.nc', 'https://host/a.nc'],
  ['https://me:se/c?r#et@host/a.nc', 'https://host/a.nc'],
  ['--places=ftp://me:secret@[::1]/a.csv', '--places=ftp://[::1]/a.csv'],
  ['run/wrfout_d0?_*#1', 'run/wrfout_d0?_*#1'],
  ['file:///run@home/a.nc', 'file:///run@home/a.nc'],
])('%s is shown as %s', (url, shown) => expect(withoutSecrets(url)).toBe(shown));

test('a user, a password and a signature reach the server, and no message', async () => {
  const site = await serve(BYTES);
  const source = await urlSource(`${site.url.replace('//', '//me:s%2Fcrét@')}?sig=secret`, new Profile());
  expect(site.last.url).toBe('/wrfout?sig=secret');
  expect(site.last.headers.authorization).toBe(`Basic ${Buffer.from('me:s/crét').toString('base64')}`);
  expect(source.name).toBe(site.url);
  site.faults.push(busy(401));
  await expect(source.read(10, 4)).rejects.toThrow(`${site.url}: the server answers 401: it wants`);
  const unescaped = site.url.replace('//', '//me:sec/ret@');
  await expect(urlSource(unescaped, new Profile())).rejects.toThrow(`${site.url}: this is not a valid URL`);
});
