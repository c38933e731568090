/** A finished archive as an input. */
import { copyFileSync, mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { openRun, writeRun } from '../../src/index.js';
import { at, records, writeFile } from '../check/support.js';
import { served, structureOf, textAt, valuesOf } from '../serve/support.js';
import { outputFile } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';
import { largestGap, periodsOf, series, timesFrom, writeSeries } from '../support/series.js';

async function opened(inputs, options) {
  const run = await openRun(inputs, { backend: 'cpu', ...options });
  onTestFinished(() => run.close());
  return run;
}

const PLACES = [
  { name: 'a', latitude: 0.3, longitude: 10.4 },
  { name: 'b', latitude: 1, longitude: 12 },
  { name: 'far', latitude: 50, longitude: 50 },
];
const INPUT = series(timesFrom('2000-11-30', 4 * 35 + 1, 6), { T2: (hour, cell) => 280 + Math.sin(hour) + cell });
const FREQUENCIES = ['6hr', 'day', 'mon'];
let own;

beforeAll(async () => {
  own = tempFolder();
  await writeRun(INPUT, { output: own, backend: 'cpu', variables: ['tas', 'pr', 'orog'], frequencies: FREQUENCIES });
});

test('gives the periods that were written, across files', async () => {
  const [stored, computed] = await Promise.all(
    [own, INPUT].map((input) => periodsOf(input, ['tas', 'pr'], FREQUENCIES)),
  );
  const plain = (all) =>
    Object.entries(all)
      .sort()
      .map(([key, fields]) => [
        key,
        fields.map(({ start, end, values, units, height }) => [start, end, values, units, height]),
      ]);
  expect(plain(stored)).toEqual(plain(computed));
  expect(stored.tas_day[0].attributes).toMatchObject(JSON.parse(JSON.stringify(computed.tas_day[0].attributes)));
});

test.for(['nearest', 'bilinear'])('gives the series at places that the run gave, by %s', async (method) => {
  const [stored, computed] = await Promise.all(
    [own, INPUT].map(async (input) =>
      (await opened(input)).points(PLACES, ['tas', 'pr'], { frequency: 'day', method }),
    ),
  );
  const plain = ({ variables, places, outside }) => [
    variables.map(({ name, starts, ends }) => [name, starts, ends]),
    places.map(({ cell }) => [cell.column, cell.row]),
    outside,
  ];
  expect(plain(stored)).toEqual(plain(computed));
  // The run places a point by its rounded DX, and the archive by its coordinates. They are 1e-4 cells apart, at 1 K and 100 m a cell.
  const apart = method === 'nearest' ? 0 : 2e-4;
  for (const n of [0, 1]) {
    expect(largestGap(stored.variables[n].values, computed.variables[n].values)).toBeLessThanOrEqual(apart);
    expect(Math.abs(stored.places[n].height - computed.places[n].height)).toBeLessThanOrEqual(100 * apart);
  }
});

test('has a frame for each record, and a name for each frequency', async () => {
  const run = await opened(own);
  expect(
    run
      .inspect()
      .variables.map(({ name }) => name)
      .sort(),
  ).toEqual(['orog', 'pr', 'pr_day', 'pr_mon', 'tas', 'tas_day', 'tas_mon']);
  const frame = run.times.indexOf('2000-12-01T00:00:00');
  expect(run.framesOf('tas_mon')).toEqual([frame]);
  const window = { column: 1, row: 1, columns: 2, rows: 1 };
  const { tas, pr, tas_mon: month, orog } = await run.compute(['tas', 'pr', 'tas_mon', 'orog'], frame, { window });
  expect([...tas.values]).toEqual([4, 5].map((cell) => Math.fround(280 + Math.sin(24) + cell)));
  expect([pr.start, month.end, [...orog.values]]).toEqual(['2000-11-30T18:00:00', '2001-01-01T00:00:00', [400, 500]]);
  expect([...(await run.compute(['tas_mon'], frame + 1, { window })).tas_mon.values]).toEqual([NaN, NaN]);
  const holding = [];
  for await (const { start } of run.periods(['tas'], { frequencies: ['day', 'mon'], frame: frame + 5 }))
    holding.push(start);
  expect(holding).toEqual(['2000-12-02T00:00:00', '2000-12-01T00:00:00']);
  expect((await run.points(PLACES, ['tas', 'pr'])).frequency).toBe('6hr');
});

test('keeps the records between --from and --to', async () => {
  const { tas_day: days } = await periodsOf(own, ['tas'], ['day'], { from: '2000-12-30T06:00', to: '2001-01-02' });
  const { tas_day: all } = await periodsOf(own, ['tas'], ['day']);
  expect(days.map(({ start, values }) => [start, values])).toEqual(
    all.slice(31, 33).map(({ start, values }) => [start, values]),
  );
});

test('computes nothing, and says so', async () => {
  const run = await opened(own);
  await expect(run.points(PLACES, ['tas'], { frequency: '3hr' })).rejects.toThrow('only at 6hr, day, mon');
  await expect(run.compute(['cape'], 0)).rejects.toThrow('the archive lacks it');
  await expect(run.compute(['tas'], 0, { settings: { parcel: 'mixed-layer' } })).rejects.toThrow(
    'parcel cannot be set',
  );
  await expect(run.points(PLACES, ['tas'], { method: 'land' })).rejects.toThrow('sftlf');
  await expect(run.validate()).rejects.toThrow('no kernel');
  await expect(openRun(own, { calendar: 'noleap' })).rejects.toThrow('standard, not noleap');
});

test('model output goes before an archive beside it, also when it has a fault', async () => {
  const folder = tempFolder();
  mkdirSync(join(folder, 'out'));
  copyFileSync(outputFile(own, 'tas_mon'), join(folder, 'out/tas_mon.nc'));
  expect((await opened(folder)).inspect().files[0].role).toBe('archive');
  writeSeries(join(folder, 'model.nc'), timesFrom('2001-02-29', 3, 24, '360_day'));
  expect((await opened(folder, { calendar: '360_day' })).inspect().files[0].role).toBe('history');
  await expect(openRun(folder)).rejects.toThrow('calendar');
});

const days = (from, to, offset = 0) => records('day', at(...from), at(...to), (n, cell) => offset + 10 * n + cell);
const FIRST = {
  name: 'tas',
  frequency: 'day',
  records: days([2014, 12, 30], [2015]),
  metadata: { driving_experiment_id: 'historical' },
};
const SECOND = { ...FIRST, records: days([2015], [2015, 1, 3], 100), metadata: { driving_experiment_id: 'ssp370' } };

async function archiveOf(...files) {
  const folder = tempFolder();
  for (const file of files) await writeFile(folder, file);
  return folder;
}

test('joins a historical run and its scenario, in the latest version, and serves them', async () => {
  const old = { ...SECOND, records: days([2015], [2015, 1, 3], 900), version: 'v20200101' };
  const { url, warnings } = await served(await archiveOf(FIRST, SECOND, old));
  expect((await valuesOf(`${url}/day`, 'tas[0:3][1][2]')).tas).toEqual([5, 15, 105, 115]);
  expect(warnings).toEqual([expect.stringContaining('A later version')]);
  const attributes = await textAt(`${url}/day.das`);
  expect(attributes).toContain('String source_id');
  expect(attributes).not.toMatch(/Computed from WRF|tracking_id|driving_experiment_id/);
});

test('turns rows that go southwards', async () => {
  const run = await opened(await archiveOf({ ...FIRST, latitudes: [-33, -34] }));
  const { tas } = await run.compute(['tas'], 0);
  expect([[...tas.values], tas.grid.latitude[0], tas.grid.y[0]]).toEqual([[3, 4, 5, 0, 1, 2], -34, -34]);
  const { variables } = await run.points([{ name: 'north', latitude: -33, longitude: -69 }], ['tas']);
  expect([...variables[0].values]).toEqual([1, 11]);
});

test('leaves out a file on another grid and one that is cut, with warnings, and takes a repeated record once', async () => {
  const repeating = { ...FIRST, records: days([2014, 12, 31], [2015, 1, 2], 100) };
  const folder = await archiveOf(FIRST, repeating, { ...FIRST, name: 'uas', west: 0 });
  writeFileSync(join(folder, 'pr_day.nc'), 'CDF\x01');
  const { url, warnings } = await served(folder);
  expect(warnings).toEqual([expect.stringMatching(/^pr_day.nc: /), expect.stringMatching(/another grid.*uas_/)]);
  expect((await structureOf(`${url}/day`)).uas).toBeUndefined();
  expect((await valuesOf(`${url}/day`, 'tas[0:2][0][0]')).tas).toEqual([0, 10, 110]);
});

test.for([
  ['two models', { ...SECOND, metadata: { ...FIRST.metadata, source_id: 'OTHER' } }, 'several simulations'],
  ['an overlap', { ...FIRST, records: days([2014, 12, 29], [2015, 1, 2]) }, 'hold the same times'],
  ['two units', { ...SECOND, attributes: { units: 'degC' } }, 'differ in their units'],
  ['two calendars', { ...SECOND, time: { calendar: 'noleap' } }, 'several calendars'],
])('refuses %s', async ([, second, message]) => {
  await expect(openRun(await archiveOf(FIRST, second))).rejects.toThrow(message);
});

test('does not read a file that has changed since it was opened', async () => {
  const folder = await archiveOf(FIRST);
  const run = await opened(folder);
  utimesSync(outputFile(folder, 'tas'), 1, 1);
  await expect(run.compute(['tas'], 0)).rejects.toThrow('changed');
});
