import { expect, test } from 'vitest';
import { mergeShards, writeRun } from '../../src/index.js';
import { SAMPLE } from '../support/needs.js';
import { contentsOf, readVariable } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';
import { largestGap, series, timesFrom } from '../support/series.js';
import {
  areaOf,
  cellNumber,
  DEGREE,
  dot,
  mercatorGrid,
  METADATA,
  plainGrid,
  polarGrid,
  rotatedGrid,
  runOn,
  unit,
  wrapped,
  written,
} from './made-up.js';

const ONES = { MAPFAC_MX: () => 1, MAPFAC_MY: () => 1 };
const sum = (values) => values.reduce((total, value) => total + (Number.isNaN(value) ? 0 : value), 0);
const sine = (degrees) => Math.sin(degrees * DEGREE);

test('four cells become their mean by area, without those that are missing', async () => {
  const HGT = ({ i, j }) => (i >= 4 || (i === 2 && j === 0) ? NaN : 100 * j + i);
  const run = await written(runOn(plainGrid([179.25, 60.25], 0.5, 7, 2), { HGT }), { regrid: 1 });
  const [low, high] = [sine(60.5) - sine(60), sine(61) - sine(60.5)];
  const expected = [(0.5 * low + 100.5 * high) / (low + high), (3 * low + 205 * high) / (low + 2 * high), NaN, NaN];
  expect(largestGap((await run.read('orog')).values, expected)).toBeLessThan(1e-5);
  expect([...(await run.read('lon_bnds')).values]).toEqual([179, 180, 180, 181, 181, 182, 182, 183]);
});

test('a cell that the run covers only in part is missing, by every method', async () => {
  const input = runOn(plainGrid([10.1, 0.1], 0.2, 14, 11), { HGT: () => 7 });
  for (const regridMethod of ['conservative', 'bilinear', 'nearest']) {
    const { values } = await (await written(input, { regrid: 1, regridMethod, trim: [0, 0, 1, 0] })).read('orog');
    expect([...values]).toEqual([NaN, NaN, NaN, 7, 7, NaN, NaN, NaN, NaN]);
  }
});

test('a cell of which the run lacks a five-hundredth is missing too', async () => {
  const run = await written(runOn(plainGrid([10.102, 0.1], 0.2, 10, 5), { HGT: () => 7 }), { regrid: 1 });
  expect([...(await run.read('orog')).values].filter((value) => value === 7)).toHaveLength(1);
});

const unitOf = (place) => unit(...place);
const cellArea = ({ place }, i, j) =>
  areaOf([-0.5, 0.5, 0.5, -0.5].map((east, n) => unitOf(place(i + east, j + (n < 2 ? -0.5 : 0.5)))));

test.each([
  ['rotated', rotatedGrid([-162, 39.25], [-3, 4], 0.5, 15, 13), 0.25],
  ['Mercator across the date line', mercatorGrid(180, 50_000, 15, 13), '1/3'],
  ['a cell around the north pole', polarGrid(1, -45, [7.2, 5.9], 100_000, 15, 13), 1],
  ['a centre on the north pole', polarGrid(1, 0, [7, 6], 100_000, 15, 13), 1],
  ['a corner on the south pole', polarGrid(-1, 180, [7.5, 6.5], 100_000, 15, 13), 1],
  ['an edge through the south pole', polarGrid(-1, 10, [7.5, 6], 100_000, 15, 13), 1],
])("the area's total is conserved: %s", async (_, grid, regrid) => {
  const HGT = ({ i, j }) => (Math.abs(i - 7) < 4 && Math.abs(j - 6) < 3 ? 1 + ((7 * i + 3 * j) % 11) : 0);
  const run = await written(runOn(grid, { HGT, ...ONES }), { regrid, variables: ['orog', 'areacella'] });
  const [orog, area] = [await run.read('orog', 'orog'), await run.read('areacella', 'areacella')];
  const cells = Array.from({ length: 15 * 13 }, (__, n) => ({ i: n % 15, j: Math.floor(n / 15) }));
  const before = sum(cells.map((cell) => HGT(cell) * cellArea(grid, cell.i, cell.j)));
  expect(Math.abs(sum(orog.values.map((value, n) => value * area.values[n])) / before - 1)).toBeLessThan(2e-5);
  if (grid.attributes.MAP_PROJ !== 2) return;
  const nearPole = orog.record(grid.attributes.TRUELAT1 > 0 ? orog.shape[0] - 1 : 0);
  expect(nearPole.filter((value) => value >= 1 && value <= 11)).toHaveLength(360);
});

test('winds from either side of north have a mean near north', async () => {
  const wind = { U10: ({ i }) => (i % 2 === 0 ? 1 : -Math.tan(20 * DEGREE)), V10: () => -1 };
  const input = runOn(plainGrid([0.25, 0.25], 0.5, 2, 2), { ...wind, SINALPHA: () => 0, COSALPHA: () => 1 });
  const { values } = await (await written(input, { variables: ['wds'], regrid: 1 })).read('wds');
  // Halfway between 315 and 20 degrees.
  expect(values[0]).toBeCloseTo(347.5, 2);
});

test('a global run keeps every cell', async () => {
  const input = runOn(plainGrid([-175, -85], 10, 36, 18), { HGT: ({ lon }) => Math.abs(lon) });
  for (const regridMethod of ['conservative', 'bilinear']) {
    const { values, shape } = await (await written(input, { regrid: 5, regridMethod })).read('orog');
    expect(shape).toEqual([36, 72]);
    expect([values[0], values.at(-1), sum(values) / values.length]).toEqual([175, 175, 90]);
  }
});

test("bilinear follows a smooth field, and nearest takes the cell that holds the target's centre", async () => {
  const grid = rotatedGrid([0, 50], [-3, -3], 0.25, 25, 25);
  const smooth = (lon, lat) => 100 * lat + 50 * wrapped(lon - 180);
  const run = await written(runOn(grid, { HGT: ({ lon, lat }) => smooth(lon, lat) }), {
    regrid: 0.5,
    regridMethod: 'bilinear',
  });
  const [{ values }, { values: lon }, { values: lat }] = await Promise.all(
    ['orog', 'lon', 'lat'].map((name) => run.read(name)),
  );
  const placeOf = (n) => [lon[n % lon.length], lat[Math.floor(n / lon.length)]];
  expect(values.filter(Number.isFinite).length).toBeGreaterThan(140);
  // The field changes by 25 from cell to cell, and bends by a thousandth of that.
  expect(
    largestGap(
      values,
      values.map((value, n) => (Number.isNaN(value) ? NaN : smooth(...placeOf(n)))),
    ),
  ).toBeLessThan(0.05);

  const nearest = await (await written(runOn(grid), { regrid: 0.5, regridMethod: 'nearest' })).read('orog');
  const centres = Array.from({ length: 625 }, (_, n) => unitOf(grid.place(n % 25, Math.floor(n / 25))));
  const expected = values.map((value, n) => {
    const closeness = centres.map((centre) => dot(centre, unitOf(placeOf(n))));
    const best = closeness.indexOf(Math.max(...closeness));
    return Number.isNaN(value) ? NaN : cellNumber(best % 25, Math.floor(best / 25));
  });
  expect(nearest.values).toEqual(expected);
});

test('a land variable has a value wherever there is land, in every layer', async () => {
  const options = { variables: ['tsl', 'sftlf'], frequencies: ['day'], regrid: 0.5 };
  const run = await written(SAMPLE, options);
  const [tsl, sftlf] = [await run.read('tsl', 'tsl'), await run.read('sftlf', 'sftlf')];
  expect(sftlf.values.some((share) => share > 0 && share < 100)).toBe(true);
  expect([...tsl.values].map((value) => value > 250)).toEqual(
    [0, 1, 2, 3].flatMap(() => [...sftlf.values].map((share) => share > 0)),
  );
});

test("a domain's regular grid has the table's cells, its id and a true grid attribute", async () => {
  const run = await written(SAMPLE, { regrid: 'SAM-50i', metadata: METADATA });
  const { globals, shape } = await run.read('orog');
  expect(run.pathOf()).toMatch(/\/SAM-50i\/.*\/orog_SAM-50i_/);
  expect([shape, (await run.read('lon')).values[0], (await run.read('lat')).values[0]]).toEqual([
    [155, 181],
    -106.25,
    -58.25,
  ]);
  expect(globals).toMatchObject({
    domain_id: 'SAM-50i',
    grid: `Regular latitude-longitude with 0.5 degree grid spacing, by first-order conservative remapping from the native grid: ${METADATA.grid}`,
  });
});

test.each([
  [0.25, 'SAM-25i', 'does not fit'],
  [0.5, 'SAM-50i', 'does not fit'],
  [0.2, 'SAM-25i', 'CORDEX defines no grid of 0.2 degrees'],
  ['SAM-25i', 'SAM-25i', 'table of grids lacks SAM-25i'],
])('--regrid %s is labelled %s', async (regrid, id, warning) => {
  const run = await written(SAMPLE, { regrid, metadata: METADATA });
  expect((await run.read('orog')).globals.domain_id).toBe(id);
  expect(run.notes.at(-1)).toContain(warning);
});

test.each([
  [{ regrid: 0.3 }, 'edges on whole degrees'],
  [{ regrid: 0 }, 'edges on whole degrees'],
  [{ regrid: -1 }, 'edges on whole degrees'],
  [{ regrid: 1e-5 }, 'beyond the limits'],
  [{ regrid: 'EUR-12' }, 'Did you mean "EUR-12i"'],
  [{ regrid: 'EUR-50i' }, 'covers no whole cell of EUR-50i'],
  [{ regrid: 1, regridMethod: 'cubic' }, 'one of conservative, bilinear, nearest'],
  [{ regridMethod: 'nearest' }, 'needs --regrid'],
])('%j is refused', (options, message) => expect(written(SAMPLE, options)).rejects.toThrow(message));

test('shards of a regridded run merge into the bytes of one run, and another grid does not resume', async () => {
  const input = series(timesFrom('2000-06-01', 49));
  const options = { variables: ['tas', 'pr'], regrid: 0.5, backend: 'cpu' };
  const [whole, parts] = [tempFolder(), tempFolder()];
  const { files } = await writeRun(input, { ...options, output: whole });
  for (const index of [1, 2]) await writeRun(input, { ...options, output: parts, shard: { index, count: 2 } });
  await mergeShards(parts);
  expect(contentsOf(parts)).toEqual(contentsOf(whole));
  expect((await readVariable(files[0].path, 'lon')).globals.grid).toContain(
    'Latitude-longitude with 1 degree grid spacing',
  );
  await expect(writeRun(input, { ...options, regrid: 0.25, output: whole, resume: true })).rejects.toThrow(
    '--regrid was 0.5',
  );
});
