import { once } from 'node:events';
import { request } from 'node:http';
import { expect, test } from 'vitest';
import { serveRun } from '../../src/index.js';
import { series, timesFrom, WEATHER } from '../support/series.js';
import { every, file } from '../support/streams.js';
import { served, structureOf, textAt, valuesOf } from './support.js';

const HOURS = timesFrom('2000-03-01', 72);
const U10 = (hour, cell) => hour + cell;
const RUN = series(HOURS, { U10, V10: () => 0 });
const SOME = { variables: ['tas', 'pr', 'sfcWind', 'orog', 'tasmax'] };

test('a slab is the cells and times that it names, and no others', async () => {
  const { url } = await served(RUN, SOME);
  const at = (hours, cells) => hours.flatMap((hour) => cells.map((cell) => WEATHER.T2(hour, cell)));
  expect((await valuesOf(`${url}/native`, 'tas[3:5][1][2]')).tas).toEqual(at([3, 4, 5], [5]));
  expect((await valuesOf(`${url}/native`, 'tas[1:20:70][0:1][0:2:2]')).tas).toEqual(at([1, 21, 41, 61], [0, 2, 3, 5]));
  expect((await valuesOf(`${url}/6hr`, 'tas[1:2:5][0][1]')).tas).toEqual(at([6, 18, 30], [1]));
  expect(await valuesOf(`${url}/day`, 'orog[1][0:2],tasmax[2][0][0],lat,time[1]')).toEqual({
    orog: [300, 400, 500],
    tasmax: [303],
    lat: [0, 1].map((degrees) => expect.closeTo(degrees, 6)),
    time: [(Date.UTC(2000, 2, 2, 12) - Date.UTC(1950, 0, 1)) / 864e5],
  });
});

test('variables with other times and heights share a dataset, and one alone has the names of its file', async () => {
  const { url } = await served(RUN, SOME);
  const native = await structureOf(`${url}/native`);
  expect([native.tas.dimensions[0], native.pr.dimensions[0]]).toEqual(['time=72', 'time_interval=71']);
  expect(await valuesOf(`${url}/native`, 'height_2m,height_10m')).toEqual({ height_2m: [2], height_10m: [10] });
  const attributes = await textAt(`${url}/native.das`);
  expect(attributes).toMatch(/sfcWind {[^}]*coordinates "height_10m"/);
  expect(attributes).toMatch(/time_interval {[^}]*bounds "time_interval_bnds"/);
  expect(attributes).toContain('Float32 _FillValue 1e+20;');
  expect(Object.keys(await structureOf(`${url}/1hr/pr`))).toEqual(expect.arrayContaining(['time', 'time_bnds']));
  expect(await valuesOf(`${url}/day/tasmin`, 'height')).toEqual({ height: [2] });
  expect(Object.keys(await structureOf(`${url}/fx`))).not.toContain('tas');
});

test('days have one axis, and rain is missing on the day that no frame closes', async () => {
  const { url } = await served(RUN, SOME);
  const { tas, pr } = await valuesOf(`${url}/day`, 'tas[0:2][0][0],pr[0:2][0][0]');
  expect(tas).toEqual([291.5, 291.5, 291.5]);
  expect(pr).toEqual([Math.fround(1 / 3600), Math.fround(1 / 3600), NaN]);
});

test('a slower stream has its own axis', async () => {
  const inputs = [
    file('wrfout', every(HOURS, 6), { TSK: (hour) => 280 + hour }),
    file('wrf1hr', HOURS, { T2: WEATHER.T2 }),
  ];
  const { url } = await served(inputs, { variables: ['tas', 'ts'] });
  expect((await structureOf(`${url}/native`)).ts.dimensions[0]).toBe('time_6h=12');
  expect((await valuesOf(`${url}/native`, 'ts[1:3][0][0]')).ts).toEqual([286, 292, 298]);
});

test.for([
  ['native.dods?tas[72][0][0]', 'indices 0 to 71'],
  ['native.dods?tas[5:2][0][0]', 'does not go forwards'],
  ['native.dods?tas[0:0:2][0][0]', 'does not go forwards'],
  ['native.dods?tas[-1][0][0]', 'is not [index]'],
  ['native.dods?tas[0][0]', 'has 3 dimensions'],
  ['native.dods?tas[0', 'is not a variable with its indices'],
  ['native.dods?tas,,pr', 'is not a variable with its indices'],
  ['native.dods?tas,tas', 'twice'],
  ['native.dods?tass', 'Did you mean \\"tas\\"'],
  ['native.dods?tas&tas>3', 'no selections'],
  ['native.dods?%E0%', 'escapes no character'],
  ['native/nonsense.dds', 'Unknown variable'],
  ['native/tasmax.dds', 'tasmax cannot be computed'],
  ['mon.das', 'The datasets are: native, 1hr, 3hr, 6hr, day, fx'],
  ['year.dds', 'no such dataset'],
  ['files/0/wrfout', 'no such dataset'],
])('answers %s with a DAP error', async ([path, message]) => {
  const response = await fetch(`${(await served(RUN, SOME)).url}/${path}`);
  expect([response.status, response.headers.get('Content-Description')]).toEqual([400, 'dods_error']);
  const text = await response.text();
  expect(text).toMatch(/^Error {\n +code = 400;\n +message = ".*";\n};\n$/);
  expect(text).toContain(message);
});

test('refuses a request past its size, and answers many that fill it together', async () => {
  const { url, largestRequest } = await served(RUN, { ...SOME, memory: 4096 / 2 ** 20 });
  expect(largestRequest).toBe(1024);
  await expect(valuesOf(`${url}/native`, 'tas')).rejects.toThrow(/Read it in parts/);
  const firsts = Array.from({ length: 12 }, (_, n) => 2 * n);
  const answers = await Promise.all(firsts.map((n) => valuesOf(`${url}/native`, `tas[${n}:${n + 39}][0:1][0:2]`)));
  expect(answers.map(({ tas }) => [tas.length, tas[0]])).toEqual(firsts.map((n) => [240, 280 + n]));
});

test('warns of what the checks find in the records that are read', async () => {
  const { url, warnings } = await served(series(HOURS, { RAINNC: (hour) => hour % 30 }), { variables: ['pr'] });
  await valuesOf(`${url}/native`, 'pr[0:20][0:1][0:2]');
  expect(warnings.filter((text) => text.startsWith('pr:'))).toEqual([]);
  await valuesOf(`${url}/native`, 'pr');
  expect(warnings.filter((text) => text.startsWith('pr:'))).toHaveLength(1);
});

test('answers only its secret address on loopback, and nothing once it is closed', async () => {
  const { url, close } = await served(RUN, SOME);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}$/);
  const statusOf = async (address, options) => {
    const [response] = await once(request(address, options).end(), 'response');
    return response.resume().statusCode;
  };
  expect(await statusOf(`${url}/day.dds`)).toBe(200);
  expect(await statusOf(`${new URL(url).origin}/day.dds`)).toBe(403);
  expect(await statusOf(`${url}/day.dds`, { headers: { host: 'example.test' } })).toBe(403);
  expect(await statusOf(`${url}/day.dds`, { method: 'POST' })).toBe(405);
  await close();
  await expect(fetch(`${url}/day.dds`)).rejects.toThrow('fetch failed');
});

test.for([
  [{ variables: ['cape'] }, /cape cannot be computed/],
  [{ variables: ['tass'] }, /Unknown variable/],
  [{ settings: { parcel: 'x' } }, /parcel/],
  [{ port: 70_000 }, /0 to 65535/],
])('refuses %j before it listens', async ([options, message]) => {
  await expect(serveRun(RUN, { backend: 'cpu', port: 0, ...options })).rejects.toThrow(message);
});
