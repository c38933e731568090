import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { parsePlace, parsePlaces } from '../../src/points/places.js';
import { describeWith, SAMPLE } from '../support/needs.js';
import { cli, python, tempFolder } from '../support/programs.js';
import { periodsOf, series, timesFrom } from '../support/series.js';

describe('a list of places', () => {
  const places = [
    { name: 'Zürich', latitude: 47.25, longitude: 8.5 },
    { name: 'Lima, port', latitude: -12, longitude: -77.125 },
  ];

  test.each([
    ['plain', 'name,latitude,longitude\nZürich,47.25,8.5\n"Lima, port",-12,-77.125\n'],
    [
      'in another order, under a title',
      'Stations 2020\r\n\r\nLon (°E);Elev;Station;LAT\r\n8,5;400;Zürich;47,25\r\n-77,125;3;Lima, port;-12\r\n',
    ],
    ['with hemispheres', "site\tlat\tlng\nZürich\t47°15'N\t8.5 E\nLima, port\t12S\t77°7'30\"W\n"],
    ['in UTF-16', Buffer.from('\uFEFFname;lat;lon\nZürich;47.25;8.5\nLima, port;−12;-77.125', 'utf16le')],
    ['in Windows-1252', Buffer.from('name;lat;lon\nZürich;47.25;8.5\nLima, port;-12;-77.125', 'latin1')],
  ])('%s', (_, content) => {
    expect(parsePlaces(content, 'list.csv').places).toMatchObject(places);
  });

  test.each([
    ['a,47,25,8,5', /line 3: it has more cells than the header/],
    ['a,120,8', /line 3: .*swapped/],
    ['a,8E,47N', /line 3: .*swapped/],
    ['a,,8', /line 3: the latitude is empty/],
    ['a,1.234.5,8', /line 3: .*not a number/],
  ])('the row %s is refused with its line', (row, message) => {
    expect(() => parsePlaces(`name,lat,lon\nfirst,1,2\n${row}\n`, 'list.csv')).toThrow(message);
  });

  test('--at', () => {
    expect(parsePlace('-33.9,341.6')).toEqual({ name: '33.9S 341.6E', latitude: -33.9, longitude: 341.6 });
    expect(parsePlace('47.26,11.39,578').elevation).toBe(578);
    expect(() => parsePlace('47,26,11,39')).toThrow('LAT,LON');
    expect(() => parsePlace('47')).toThrow('LAT,LON');
  });
});

describe('on a plain grid', () => {
  // Cells lie at 10, 11 and 12 east, and at 0 and 1 north.
  const input = series(timesFrom('2000-01-01', 25), {
    LANDMASK: (_, cell) => Number(cell === 2),
    TSK: (_, cell) => (cell === 0 ? NaN : 280),
  });
  async function at(latitude, longitude, method, names = ['tas']) {
    const run = await openRun(input, { backend: 'cpu' });
    const { places, outside, variables } = await run.points(
      [
        { name: 'here', latitude, longitude },
        { name: 'inside', latitude: 0, longitude: 11 },
      ],
      names,
      { method },
    );
    await run.close();
    return outside.length > 0 ? 'outside' : { ...places[0], value: variables[0].values[0] };
  }

  test('the nearest cell, with its distance and height', async () => {
    expect(await at(0.9, 11, 'nearest')).toMatchObject({
      cell: { column: 1, row: 1 },
      distance: expect.closeTo(11_117.7, 0),
      height: 400,
      value: 284,
    });
  });

  test('the nearest land', async () => {
    expect(await at(0.9, 10.2, 'land')).toMatchObject({ cell: { column: 2, row: 0 }, value: 282 });
  });

  test('bilinear values give a plane back, and are missing beside a missing cell', async () => {
    expect(await at(0.25, 11.5, 'bilinear')).toMatchObject({
      value: expect.closeTo(282.25, 3),
      height: expect.closeTo(225, 1),
    });
    expect((await at(0.25, 10.5, 'bilinear', ['ts'])).value).toBeNaN();
  });

  async function onGrid(longitudes, latitudes, attributes, places) {
    const shape = [latitudes.length, longitudes.length];
    const plane = (value) => ({ shape, values: latitudes.flatMap((y) => longitudes.map((x) => value(x, y))) });
    const variables = { XLONG: plane((x) => x), XLAT: plane((_, y) => y), T2: plane((x) => 280 + x / 10) };
    const run = await openRun({ times: ['2000-01-01'], attributes, variables }, { backend: 'cpu' });
    const named = places.map(([latitude, longitude]) => ({ name: 'a', latitude, longitude }));
    const { variables: found } = await run.points(named, ['tas'], { method: 'bilinear' });
    await run.close();
    return [...found[0].values];
  }

  test('a global grid has no seam and no outside', async () => {
    const longitudes = Array.from({ length: 12 }, (_, n) => 30 * n - 165);
    const places = [
      [0, 175],
      [0, -175],
      [0, 180],
      [0, 345],
      [90, 15],
      [-90, 15],
    ];
    const values = await onGrid(longitudes, [-60, 0, 60], { MAP_PROJ: 6 }, places);
    expect(values).toEqual([285.5, 274.5, 280, 278.5, 281.5, 281.5].map((value) => expect.closeTo(value, 3)));
  });

  test('a single cell reaches as far as DX says', async () => {
    const attributes = { MAP_PROJ: 3, TRUELAT1: 0, DX: 20_000, DY: 20_000 };
    expect(
      await onGrid([10], [0], attributes, [
        [0.08, 10.08],
        [0, 10.1],
      ]),
    ).toEqual([281]);
  });

  test("a place beyond the edge cell's own edge is outside, as is the far side of the Earth", async () => {
    expect(await at(1.45, 12.45, 'nearest')).toMatchObject({ value: 285 });
    for (const [latitude, longitude] of [
      [1.55, 12],
      [0, 9.4],
      [0, 191],
    ])
      expect(await at(latitude, longitude, 'nearest')).toBe('outside');
  });
});

describe('on the sample', () => {
  const cells = [0, 25, 300, 301, 571];
  let run, places;
  beforeAll(async () => {
    run = await openRun(SAMPLE, { backend: 'cpu' });
    const { latitude, longitude } = run.grid;
    places = cells.map((cell) => ({
      name: `=cell ${cell}`,
      latitude: latitude[cell] + 0.01,
      longitude: (longitude[cell] + 360) % 360,
    }));
  });
  afterAll(() => run.close());

  test.each([
    ['native', ['pr', 'ua850', 'ta', 'avo500', 'totwsgs', 'orog']],
    ['day', ['tasmax', 'hfls', 'mrro']],
  ])("%s series have the bits of the whole grid's", async (frequency, names) => {
    const { variables } = await run.points(places, names, { frequency });
    const whole = await periodsOf(SAMPLE, names, [frequency]);
    expect(variables.map(({ name }) => name)).toEqual(names);
    for (const { name, frequency: own, values } of variables) {
      const expected = cells.flatMap((cell) =>
        whole[`${name}_${own}`].flatMap((field) => [...field.values].filter((_, n) => n % 572 === cell)),
      );
      expect([...values], name).toEqual(expected);
    }
  });

  function list(folder) {
    const rows = [...places.slice(0, 2), { name: 'Oslo', latitude: 60, longitude: 10 }].map((place) =>
      Object.values(place).join(),
    );
    writeFileSync(join(folder, 'places.csv'), ['name,lat,lon', ...rows].join('\n'));
    return ['points', '--sample', '--places', join(folder, 'places.csv')];
  }

  test('the command writes a CSV in which no name is a formula, and names a place that is outside', async () => {
    const folder = tempFolder();
    const output = join(folder, 'series.csv');
    const { status, stderr } = await cli(...list(folder), '--vars', 'tas,pr', '-o', output);
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/Oslo \(60, 10\) is outside[^]*=cell 25 +26, 1 .* 1.1 km/),
    ]);
    const lines = readFileSync(output, 'utf8').trim().split('\n');
    const [first] = (await run.compute(['tas'], 0)).tas.values;
    expect([lines.length, lines[0]]).toEqual([19, 'place,time,tas,pr']);
    const [name, time, tas] = lines[1].split(',');
    expect([name, time, Math.fround(Number(tas))]).toEqual([`"'=cell 0"`, '2018-12-01T00:00:00', first]);
    expect(await cli(...list(folder), '-o', output)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--overwrite'),
    });
    expect(await cli(...list(folder), '--vars', 'ta', '-o', join(folder, 'b.csv'))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('.nc'),
    });
    expect(readdirSync(folder).sort()).toEqual(['places.csv', 'series.csv']);
  });

  describeWith(['python:xarray'], 'xarray', () => {
    test('opens the time-series file, with its profiles', async () => {
      const folder = tempFolder();
      expect((await cli(...list(folder), '--vars', 'tas,ta', '-o', join(folder, 'a.nc'))).status).toBe(0);
      const script = `import sys, json, xarray
d = xarray.open_dataset(sys.argv[1])
print(json.dumps([d.featureType, list(d.ta.place_name.values), d.ta.dims, str(d.time.values[1])[:16], float(d.ta.isel(place=1, time=2, lev=3))]))`;
      const { ta } = await run.compute(['ta'], 2);
      expect(python(script, join(folder, 'a.nc'))).toEqual([
        'timeSeriesProfile',
        ['=cell 0', '=cell 25'],
        ['time', 'lev', 'place'],
        '2018-12-01T03:00',
        ta.values[3 * 572 + 25],
      ]);
    });
  });
});
