/** Remote input behind a password, a signature or a proxy, on loopback. */
import { readdirSync, readFileSync } from 'node:fs';
import { createServer, request as send } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cli, startCli, tempFolder } from '../support/programs.js';
import { timesFrom, writeSeries } from '../support/series.js';

const basic = (pair) => `Basic ${Buffer.from(pair).toString('base64')}`;
const times = timesFrom('2000-01-01', 6);
const files = [times.slice(0, 3), times.slice(3)].map((own) => readFileSync(writeSeries(join(tempFolder(), 'a'), own)));
const relayed = [];

const site = createServer(({ url, headers }, response) => {
  const query = new URL(url, 'http://site').searchParams;
  if (headers.authorization !== basic('me:hunter2') || query.get('sig') !== 'hunter3')
    return response.writeHead(403).end();
  const bytes = files[query.get('part')];
  const [first, last] = /(\d+)-(\d+)/.exec(headers.range).slice(1).map(Number);
  response.writeHead(206, { 'Content-Range': `bytes ${first}-${last}/${bytes.length}` });
  return response.end(bytes.subarray(first, last + 1));
});
const proxy = createServer(({ url, headers }, response) => {
  if (headers['proxy-authorization'] !== basic('you:hunter4')) return response.writeHead(407).end();
  relayed.push(url);
  const { pathname, search } = new URL(url);
  const onward = { host: '127.0.0.1', port: site.address().port, path: pathname + search, headers };
  return send(onward, (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers))).end();
}).on('connect', ({ url }, socket) => {
  relayed.push(`CONNECT ${url}`);
  socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
});

beforeAll(() => Promise.all([site, proxy].map((own) => new Promise((done) => own.listen(0, '127.0.0.1', done)))));
afterAll(() => [site, proxy].forEach((own) => own.close()));

const hostOf = (server) => `127.0.0.1:${server.address().port}`;
const url = (part, sig = 'hunter3') => `http://me:hunter2@${hostOf(site)}/wrfout?part=${part}&sig=${sig}`;
const RUN = ['--vars', 'tas', '--freq', 'native', '--backend', 'cpu'];
const everything = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath ?? entry.path, entry.name), 'latin1'));

test('no secret is in the output, the state, the scripts or any message', async () => {
  const folder = tempFolder();
  const done = await cli('run', url(0), url(1), '-o', join(folder, 'a'), '--resume', ...RUN);
  expect(done).toMatchObject({ status: 0, stderr: expect.stringContaining('6 frames') });
  const others = [
    await cli('inspect', url(0), '--json'),
    await cli('slurm', url(0), '-o', join(folder, 'b'), '--shards', '2', '--dry-run'),
    await cli('run', url(0, 'hunter5'), '-o', join(folder, 'c')),
    await cli('run', url(0), '-o', join(folder, 'c'), '--watch'),
    await cli('run', url(0).replace('http', 's3'), '-o', join(folder, 'c')),
    await cli('points', '--sample', '--places', url(0)),
    await cli('view', url(0)),
    await cli('check', url(0)),
    await cli('plot', url(0), '-o', join(folder, 'a.png')),
  ];
  for (const { stdout, stderr } of others) expect(stdout + stderr).toContain(`${hostOf(site)}/wrfout`);
  expect(JSON.stringify([done, others, everything(folder)])).not.toMatch(/hunter/);
  expect(everything(join(folder, 'b')).join()).toContain('"${WRF_CORDEX_URL_1:?}"');
});

test('requests go through the proxy of the environment, but not to the hosts that it spares', async () => {
  const inspect = (address, env) => startCli(['inspect', address], { env: { PATH: process.env.PATH, ...env } }).done;
  const named = `you:hunter4@${hostOf(proxy)}`;
  expect([(await inspect(url(0), { http_proxy: named, no_proxy: '127.0.0.1' })).status, relayed]).toEqual([0, []]);
  expect((await inspect(url(0), { http_proxy: named })).status).toBe(0);
  expect(relayed[0]).toBe(`http://${hostOf(site)}/wrfout?part=0&sig=hunter3`);
  const refused = await inspect(url(0), { HTTP_PROXY: `http://you:hunter6@${hostOf(proxy)}` });
  expect(refused.stderr).toMatch(/407/);
  const tunnel = await inspect(url(0).replace('http', 'https'), { https_proxy: `http://${named}` });
  expect([relayed.at(-1), tunnel.stderr]).toEqual([`CONNECT ${hostOf(site)}`, expect.stringMatching(/Proxy.*403/)]);
  expect(refused.stderr + tunnel.stderr).not.toMatch(/hunter/);
});
