import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseDomains } from '../../src/cordex/domain-file.js';
import { DOMAINS } from '../../src/cordex/domains.js';
import { describeWith, SAMPLE, shared } from '../support/needs.js';
import { readVariable } from '../support/netcdf.js';
import { cli, tempFolder } from '../support/programs.js';
import { largestGap } from '../support/series.js';
import { cellNumber, METADATA, plainGrid, polarGrid, rotatedGrid, runOn, written } from './made-up.js';

/** MED-50 has 98 x 63 cells. This has 14 more in the west and the south, and 6 more in the east and the north. */
const WIDE = rotatedGrid([-162, 39.25], [-23.22 - 14 * 0.44, -21.34 - 14 * 0.44], 0.44, 118, 83);
const wide = runOn(WIDE);
const MED = { ...METADATA, domain_id: 'MED-50' };
const decimals = (first, step, count) => Float64Array.from({ length: count }, (_, n) => (first + n * step) / 100);

test.each([{ crop: 'MED-50' }, { crop: 'med-50', trim: 5, metadata: MED }, { trim: [14, 6, 14, 6], metadata: MED }])(
  "a matching rotated grid is cut to the table's cells and numbers (%#)",
  async (options) => {
    const run = await written(wide, options);
    expect((await run.read('rlon')).values).toEqual(decimals(-2322, 44, 98));
    expect((await run.read('rlat')).values).toEqual(decimals(-2134, 44, 63));
    expect([...(await run.read('rlon_bnds')).record(0)]).toEqual([-23.44, -23]);
    const { values } = await run.read('orog');
    expect([values[0], values.at(-1)]).toEqual([cellNumber(14, 14), cellNumber(111, 76)]);
    const corner = [(await run.read('lon')).values[0], (await run.read('lat')).values[0]];
    expect(largestGap(corner, WIDE.place(14, 14))).toBeLessThan(1e-9);
    expect(run.notes).toEqual([]);
  },
);

test("without options, such a grid still has the table's rlon", async () => {
  expect((await (await written(wide)).read('rlon')).values).toEqual(decimals(-2938, 44, 118));
});

test('southern and unrotated domains are found too', async () => {
  const southern = runOn(rotatedGrid([-56.06, 70.6], [143.92 - 0.88, -38.28 - 0.44], 0.44, 150, 169));
  const sam = await written(southern, { crop: 'SAM-50' });
  expect((await sam.read('rlon')).values).toEqual(decimals(14_392, 44, 146));
  expect((await sam.read('orog')).values[0]).toBe(cellNumber(2, 1));
  const mna = await written(runOn(plainGrid([-26.84, -6.6], 0.44, 234, 119)), { crop: 'MNA-50' });
  expect((await mna.read('rlon')).values).toEqual(decimals(-2640, 44, 232));
  expect(await mna.read('lon')).toMatchObject({ shape: [118, 232] });
});

test('another projection is cut to the least rectangle that holds the domain', async () => {
  const grid = polarGrid(1, 15, [60, 95], 100_000, 120, 70);
  const { values, shape } = await (await written(runOn(grid), { crop: 'MED-50' })).read('orog');
  const [column, row] = [1024 * (values[0] % 1), Math.floor(values[0])];
  // The domain's outline, through the polar stereographic formula.
  const outline = Array.from({ length: 99 * 64 }, (_, n) => WIDE.place(13.5 + (n % 99), 13.5 + Math.floor(n / 99)));
  const distance = (lat) => 2 * 63.7 * Math.tan(((90 - lat) * Math.PI) / 360);
  const is = outline.map(([lon, lat]) => 60 + distance(lat) * Math.sin(((lon - 15) * Math.PI) / 180));
  const js = outline.map(([lon, lat]) => 95 - distance(lat) * Math.cos(((lon - 15) * Math.PI) / 180));
  const cells = [Math.min(...is), Math.max(...is), Math.min(...js), Math.max(...js)].map(Math.round);
  expect([column, column + shape[1] - 1, row, row + shape[0] - 1]).toEqual(cells);
});

test('a grid that is too small says by how much', async () => {
  await expect(written(wide, { crop: 'MED-50', trim: [15, 0, 0, 9] })).rejects.toThrow(
    'Cannot crop the trimmed grid to MED-50 (Mediterranean): it is short of the domain by 1 cell in the west (49 km), 3 cells in the north (147 km).',
  );
  await expect(written(SAMPLE, { crop: 'EUR-12' })).rejects.toThrow(/outside the domain. Its centre is 1\d{4} km/);
  await expect(written('none', { crop: 'EUR-11' })).rejects.toThrow('Did you mean "EUR-12"');
});

test.each([
  ['EUR-12', SAMPLE, /EUR-12: its cells are 24 km, not 12; it is outside the domain.* lies in SAM \(South America\)/],
  ['MED-50', wide, /it has 118 x 83 cells, and the domain needs 98 x 63. --crop MED-50/],
  ['MED-25', wide, /its cells are 48.9 km, not 25\.$/],
  ['MED-50i', wide, /an id with "i" is for a regular grid/],
  ['EUR-50', wide, /short of the domain by \d+ cells in the north/],
  ['ALPX-3', wide, /not 3\.$/],
])('a grid that does not fit %s gets a warning', async (domain_id, input, warning) => {
  expect((await written(input, { metadata: { ...METADATA, domain_id } })).notes).toEqual([
    expect.stringMatching(warning),
  ]);
});

test('--trim takes west, east, south and north', async () => {
  const run = (trim) =>
    cli('run', '--sample', '-o', tempFolder(), '--vars=orog', '--backend=cpu', '--json', `--trim=${trim}`);
  const { values, shape } = await readVariable(JSON.parse((await run('1,2,3,4')).stdout).files[0].path, 'orog');
  const terrain = (await readVariable(SAMPLE, 'HGT')).record(0);
  expect(shape).toEqual([15, 23]);
  expect(values).toEqual(values.map((_, n) => terrain[26 * (3 + Math.floor(n / 23)) + 1 + (n % 23)]));
  expect((await run('1,2')).stderr).toContain('one number, or four');
  await expect(written(SAMPLE, { trim: [13, 13, 0, 0] })).rejects.toThrow('leaves nothing');
  await expect(written(SAMPLE, { trim: [1, -1, 0, 0] })).rejects.toThrow('The trim');
});

const HEADER =
  'domain_id,domain,n_longitude,n_latitude,lower_left_longitude,lower_left_latitude,grid_spacing_longitude,' +
  'grid_spacing_latitude,grid_north_pole_longitude,grid_north_pole_latitude';

function table(...rows) {
  const path = join(tempFolder(), 'grids.csv');
  writeFileSync(path, [HEADER, ...rows].join('\n'));
  return path;
}

test("--crop takes the user's grid before the official one, and a resumed run needs the same figures", async () => {
  const row = 'MED-50,Mediterranean,10,8,-23.22,-21.34,0.44,0.44,198,39.25';
  const options = { crop: 'MED-50', metadata: MED, resume: true, output: tempFolder() };
  const run = await written(wide, { ...options, domains: table(row) });
  expect((await run.read('rlon')).values).toEqual(decimals(-2322, 44, 10));
  expect((await run.read('orog')).values.at(-1)).toBe(cellNumber(23, 21));
  expect(run.notes).toEqual([]);
  await written(wide, { ...options, domains: table(row) });
  await expect(written(wide, { ...options, domains: table(row.replace('10,8', '10,9')) })).rejects.toThrow(
    /--crop was MED-50 \(10 x 8 cells .* now MED-50 \(10 x 9/,
  );
});

test.each([
  ['an unrotated run', plainGrid([170, -20], 0.1, 200, 40)],
  ['a rotated run', rotatedGrid([180, 72], [170, -2], 0.1, 200, 60)],
])(
  "--regrid takes the user's grid across the date line, with a spacing that does not divide 360: %s",
  async (_, grid) => {
    const run = await written(runOn(grid, { HGT: ({ lon }) => (lon + 360) % 360 }), {
      regrid: 'AUS-70i',
      domains: table('AUS-70i,,14,2,-184.1,-18.6,0.7,0.7,,'),
      metadata: { ...METADATA, domain_id: 'AUS-12' },
    });
    const { values, globals } = await run.read('orog');
    const { values: lon } = await run.read('lon');
    expect(largestGap(lon, decimals(17_590, 70, 14))).toBeLessThan(1e-9);
    expect(largestGap(values, [...lon, ...lon])).toBeLessThan(0.01);
    expect(globals.domain_id).toBe('AUS-70i');
  },
);

test('a table from a spreadsheet may have semicolons and decimal commas', () => {
  const text = `Our grids\r\n${HEADER.replaceAll(',', ';')}\r\nAFR-18;;5;4;−24,5;1,25;0,165;0,165;180;90\r\n`;
  expect(parseDomains(text, 'x')).toEqual([
    { id: 'AFR-18', name: 'Africa', columns: 5, rows: 4, west: -24.5, south: 1.25, step: 0.165, pole: [180, 90] },
  ]);
});

test.each([
  ['../x,,5,4,0,0,1,1,180,90', 'line 2: the domain_id "../x"'],
  ['A-1,,1.024,4,0,0,1,1,180,90', 'n_longitude is "1.024", but must be a whole number'],
  ['A-1,,5,4,,0,1,1,180,90', 'lower_left_longitude is ""'],
  ['A-1,,5,4,0,0,1,2,180,90', 'two spacings'],
  ['A-1,,5,4,0,0,0,5,0,5,180,90', 'more cells than the header'],
  ['A-1,,5,4,0,0,1,1,,', 'A-1 has no grid_north_pole'],
  ['A-1i,,5,4,0,0,1,1,0,40', 'A-1i has a grid_north_pole'],
  ['A-1i,,5,4,0,88,1,1,,', 'beyond a pole'],
  ['A-1i,,361,4,0,0,1,1,,', 'more than once round'],
  ['A-1i,,5,4,0,0,1,1,,\na-1i,,5,5,0,0,1,1,,', 'line 3: an earlier row'],
  ['', 'no grids'],
])('the row %j is refused', (row, message) => {
  expect(() => parseDomains(`${HEADER}\n${row}`, 'grids.csv')).toThrow(message);
});

describeWith(['shared'], 'the official table of grids', () => {
  test('has the figures of ours', () => {
    const byId = (domains) => Object.fromEntries(domains.map((own) => [own.id, own]));
    expect(byId(parseDomains(readFileSync(shared('cordex/CORDEX-CMIP6_grids.csv')), 'x'))).toEqual(byId(DOMAINS));
  });
});
