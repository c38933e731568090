/** What ESGF's checkers ask of coordinates and attributes. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isInTables } from '../../src/cordex/publication.js';
import { loadTables } from '../../src/node/tables.js';
import { findQuantity } from '../../src/diagnostics/registry.js';
import { ALL_NAMES } from '../../src/pipeline/choose/variables.js';
import { describeWith, SAMPLE, shared } from '../support/needs.js';
import { loadFrames, openFile } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';
import { largestGap, series, timesFrom } from '../support/series.js';
import {
  areaOf,
  mercatorGrid,
  METADATA,
  plainGrid,
  polarGrid,
  RADIUS,
  rotatedGrid,
  runOn,
  unit,
  written,
} from './made-up.js';

async function cornersIn({ read }) {
  const [lon, lat] = [await read('vertices_lon'), await read('vertices_lat')];
  const points = Array.from(lon.values, (value, n) => unit(value, lat.values[n]));
  return Array.from({ length: points.length / 4 }, (_, cell) => points.slice(4 * cell, 4 * cell + 4));
}

test("the corners of the Lambert sample enclose WRF's own cell areas, counter-clockwise", async () => {
  const run = await written(SAMPLE, { variables: ['areacella'], trim: [1, 2, 3, 4] });
  const { values } = await run.read('areacella');
  const ratios = (await cornersIn(run)).map((corners, cell) => areaOf(corners) / values[cell]);
  expect(largestGap(ratios, Array(23 * 15).fill(1))).toBeLessThan(1e-4);
  expect(await run.read('vertices_lon')).toMatchObject({ type: 'float64', dimensions: ['y', 'x', 'vertices'] });
  for (const [name, bounds] of Object.entries({ lon: 'vertices_lon', lat: 'vertices_lat', x: 'x_bnds', y: 'y_bnds' }))
    expect((await run.read(name)).attributes.bounds).toBe(bounds);
  const [x, bounds] = [await run.read('x'), await run.read('x_bnds')];
  const edges = [...x.values].flatMap((centre) => [centre - 12_000, centre + 12_000]);
  expect(largestGap(bounds.values, edges)).toBeLessThan(1e-6);
});

test.each([
  ['rotated', rotatedGrid([-162, 39.25], [-3, 4], 0.5, 9, 7)],
  ['rotated and southern', rotatedGrid([141.38, 60.31], [205, -4], 0.5, 9, 7)],
  ['around the north pole', polarGrid(1, -45, [4, 3], 50_000, 9, 7)],
  ['with a corner on the south pole', polarGrid(-1, 180, [3.5, 2.5], 50_000, 9, 7)],
  ['Mercator across the date line', mercatorGrid(180, 50_000, 9, 7)],
  ['without a projection', { ...polarGrid(1, 0, [4, 3], 50_000, 9, 7), attributes: {} }],
])('corners are where the cells meet: %s', async (_, grid) => {
  const run = await written(runOn(grid));
  const around = [-0.5, 0.5, 0.5, -0.5].map((east, n) => [east, n < 2 ? -0.5 : 0.5]);
  const expected = Array.from({ length: 63 }, (__, n) =>
    around.map(([east, north]) => unit(...grid.place((n % 9) + east, Math.floor(n / 9) + north))),
  );
  expect(RADIUS * largestGap((await cornersIn(run)).flat(2), expected.flat(2))).toBeLessThan(10);
  expect((await run.read('vertices_lon')).values.every((value) => value >= -180 && value <= 360)).toBe(true);
});

test('a large grid has corners only where they are asked for or implied', async () => {
  const input = runOn(rotatedGrid([-162, 39.25], [-3, -3], 0.05, 129, 128), { MAPFAC_MX: () => 1, MAPFAC_MY: () => 1 });
  const has = async (options) => (await openFile((await written(input, options)).pathOf())).names.has('vertices_lat');
  expect(await has({})).toBe(false);
  for (const options of [
    { corners: true },
    { metadata: METADATA },
    { variables: ['areacella'] },
    { trim: [1, 0, 0, 0] },
  ])
    expect(await has(options)).toBe(true);
  expect(await has({ metadata: METADATA, corners: false })).toBe(false);
});

test('a latitude-longitude run is a rotated grid in the archive, unless its id has an i', async () => {
  const input = runOn(plainGrid([10, -5], 0.2, 6, 5));
  const run = await written(input, { metadata: { ...METADATA, domain_id: 'AFR-25' } });
  expect((await run.read('crs')).attributes).toMatchObject({
    grid_mapping_name: 'rotated_latitude_longitude',
    grid_north_pole_longitude: 180,
    grid_north_pole_latitude: 90,
  });
  expect((await run.read('vertices_lat')).dimensions).toEqual(['rlat', 'rlon', 'vertices']);
  expect(largestGap((await run.read('lon')).record(2), (await run.read('rlon')).values)).toBeLessThan(1e-5);
  for (const metadata of [undefined, { ...METADATA, domain_id: 'AFR-25i' }]) {
    const lon = await (await written(input, { metadata })).read('lon');
    expect(lon).toMatchObject({ dimensions: ['lon'], attributes: { bounds: 'lon_bnds' } });
  }
});

test.each([
  ['a polar grid without its pole', polarGrid(1, 180, [4, 60], 50_000, 9, 7), {}, [175, 185]],
  [
    'a polar grid whose pole is trimmed off',
    polarGrid(1, 180, [4, 6], 50_000, 9, 7),
    { trim: [0, 0, 0, 4] },
    [135, 225],
  ],
  ['the part of a grid that lies east of 180', plainGrid([178, 0], 1, 9, 3), { trim: [4, 0, 0, 0] }, [-178, -174]],
])('longitudes increase, and are as small as can be: %s', async (_, grid, options, ends) => {
  const { values, shape } = await (await written(runOn(grid), options)).read('lon');
  expect(values.every((value, n) => n % shape.at(-1) === 0 || value > values[n - 1])).toBe(true);
  expect(largestGap([Math.min(...values), Math.max(...values)], ends)).toBeLessThan(1);
});

test('around a pole, longitudes stay within 180', async () => {
  const { values } = await (await written(runOn(polarGrid(1, 100, [4.2, 3.1], 50_000, 9, 7)))).read('lon');
  expect(Math.max(...values.map(Math.abs))).toBeLessThanOrEqual(180);
});

test('attributes that CF and CORDEX recommend are there, and version is only a folder', async () => {
  const metadata = { ...METADATA, activity_id: ' FPS-URB-RCC  DD', version: 'v20250131', references: 'Our paper' };
  const run = await written(await loadFrames(SAMPLE, [1]), { variables: ['tas', 'li', 'ps'], metadata });
  expect(run.pathOf('tas')).toMatch(/\/CORDEX-CMIP6\/FPS-URB-RCC\/SAM-25\/.*\/v20250131\//);
  const { globals, attributes } = await run.read('tas', 'tas');
  expect(globals).toMatchObject({ activity_id: 'FPS-URB-RCC DD', references: 'Our paper' });
  expect(globals).not.toHaveProperty('version');
  expect(attributes.units_metadata).toBe('temperature: on_scale');
  expect((await run.read('li', 'li')).attributes.units_metadata).toBe('temperature: difference');
  expect((await run.read('ps', 'ps')).attributes).not.toHaveProperty('units_metadata');
  expect((await run.read('time')).attributes.units_metadata).toBe('leap_seconds: none');
  await expect(written(SAMPLE, { metadata: { ...METADATA, activity_id: 'DD ../up' } })).rejects.toThrow('activity_id');
});

test('a run says which files ESGF would refuse', async () => {
  const options = { variables: ['tas', 'pr', 'tasmean', 'orog'], frequencies: ['native', '1hr', '3hr', 'day'] };
  const input = series(timesFrom('2000-06-01', 25));
  const { notes } = await written(input, { ...options, metadata: METADATA });
  expect(notes.filter((text) => text.startsWith('ESGF'))).toEqual([
    'ESGF would refuse the native files of tas, pr: CORDEX-CMIP6 has no such frequency.',
    'ESGF would refuse the 3hr files of tas, pr, tasmean: the 3hr table lacks them.',
    'ESGF would refuse the day files of tasmean: the day table lacks it.',
  ]);
  expect((await written(input, options)).notes).toEqual([]);
});

test('metadata may have comments and trailing commas, and a legacy encoding is named with its line', async () => {
  const path = join(tempFolder(), 'run.json');
  const text = JSON.stringify({ _note: 'é', ...METADATA, comment: 'see http://a.example/* b */' }, null, 1)
    .replace('{', '// Météo\n{ /* ours */')
    .replace(/\n}$/, ',\n}');
  const input = runOn(plainGrid([0, 0], 1, 3, 2));
  writeFileSync(path, text, 'latin1');
  const { globals } = await (await written(input, { metadata: path })).read('orog');
  expect(globals.comment).toBe('see http://a.example/* b */');
  writeFileSync(path, text.replace('"Example institute"', '"Météo"'), 'latin1');
  await expect(written(input, { metadata: path })).rejects.toThrow(/run.json, line 15: institution .* legacy encoding/);
  writeFileSync(path, text.replace('"DD"', '“DD”'));
  await expect(written(input, { metadata: path })).rejects.toThrow(/line 4: not valid JSON .* straight double quotes/);
});

describeWith(['shared'], 'the official tables and vocabulary', () => {
  const { contact, grid, domain_id, source_id, driving_source_id, driving_variant_label } = METADATA;
  const least = { contact, grid, domain_id, source_id, driving_source_id, driving_variant_label };
  const metadata = { ...least, institution_id: 'AUTH', version_realization: 'v1-r1' };
  const write = (tables, more) =>
    written(runOn(plainGrid([0, 0], 1, 3, 2)), {
      metadata: { ...metadata, ...more },
      tables: shared('cordex', tables),
    });

  test('either folder completes the metadata in the same way', async () => {
    const [tables, cv] = [await (await write('tables')).read('orog'), await (await write('cv')).read('orog')];
    const { tracking_id: _id, creation_date: _date, references: _own, ...common } = tables.globals;
    expect(cv.globals).toMatchObject({ ...common, driving_source: 'ECMWF Reanalysis v5' });
    expect(cv.globals.references).toContain('CORDEX-WRF-community');
    const { variable_entry } = JSON.parse(readFileSync(shared('cordex/tables/CORDEX-CMIP6_fx.json'), 'utf8'));
    expect(tables.attributes.comment).toContain(variable_entry.orog.comment.slice(0, 200));
    await expect(write('cv', { activity_id: 'DD XX' })).rejects.toThrow('activity_id "XX" is not in the vocabulary');
    await expect(write('.')).rejects.toThrow('holds neither the tables');
  });

  test('our record of which table has which variable is true', () => {
    const { entries } = loadTables(shared('cordex/tables'));
    const names = new Set([...ALL_NAMES, 'ta775', ...Object.values(entries).flatMap(Object.keys).filter(findQuantity)]);
    const wrong = Object.entries(entries).flatMap(([frequency, table]) =>
      [...names]
        .filter((name) => isInTables({ name, frequency }) !== name in table)
        .map((name) => `${name} ${frequency}`),
    );
    expect(Object.keys(entries)).toHaveLength(6);
    expect(wrong).toEqual([]);
  });
});

test('a polar grid draws no warning of ESGF, and a regular one has the long names of the table', async () => {
  const polar = await written(runOn(polarGrid(1, 0, [4, 3], 50_000, 9, 7)), { metadata: METADATA });
  expect(polar.notes.filter((text) => text.includes('ESGF'))).toEqual([]);
  const regular = await written(runOn(plainGrid([0, 0], 1, 3, 2)), { metadata: { ...METADATA, domain_id: 'AFR-50i' } });
  expect((await regular.read('lon')).attributes.long_name).toBe('Longitude');
  expect((await regular.read('lat')).attributes.long_name).toBe('Latitude');
});

test("an archive's sets get no native files, unless that frequency is asked for", async () => {
  const frequenciesOf = async (count, options) => {
    const { files, skipped } = await written(series(timesFrom('2000-06-01', count, 3)), {
      variables: ['core'],
      ...options,
    });
    return [
      files.find(({ variable }) => variable === 'tas')?.frequency,
      skipped.find(({ name }) => name === 'tas')?.reason,
    ];
  };
  expect(await frequenciesOf(3, {})).toEqual(['native', undefined]);
  expect(await frequenciesOf(3, { metadata: METADATA })).toEqual([undefined, 'the input holds no whole period of day']);
  expect(await frequenciesOf(1, { metadata: METADATA })).toEqual([undefined, expect.stringContaining('--freq native')]);
  expect(await frequenciesOf(3, { metadata: METADATA, frequencies: ['native'] })).toEqual(['native', undefined]);
});
