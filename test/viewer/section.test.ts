import { beforeAll, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { pointsAlong, profileAt, valueAtHeight } from '../../src/map/section/section.js';
import { sectionAlong } from '../../src/viewer/worker/section.js';
import { nclSections } from '../support/ncl-section.js';
import { describeWith, SAMPLE } from '../support/needs.js';
import { readVariable } from '../support/netcdf.js';

const FRAME = 6;
const lineOf = (a, b, c, d) => [
  { column: a, row: b },
  { column: c, row: d },
];
const OVER_THE_RIDGE = lineOf(1, 8, 24, 15);

let run;
beforeAll(async () => void (run = await openRun(SAMPLE, { backend: 'cpu' })));

const cut = (name, line, mostValues) => sectionAlong(run, { name, settings: {}, frame: FRAME, line }, mostValues);

describeWith(['ncl'], "NCL's wrf_user_vert_cross", () => {
  const heights = [10, 100, 500, 1000, 2000, 3000, 3500, 4000, 6000, 9000, 12_000, 16_000, 19_000, 25_000];
  // NCL works in float32, so these are a few of its steps at the largest values.
  const variables = [
    ['ta', 'tk', 1e-4],
    ['wa', 'wa', 1e-6],
    ['press', 'p', 0.03],
  ];

  test.for([OVER_THE_RIDGE, lineOf(25, 21, 0, 0), lineOf(12, 0, 12, 21)].map((line) => [line]))(
    'gives the same values and the same gaps along line %#',
    async ([line]) => {
      const answers = nclSections(
        SAMPLE,
        FRAME,
        variables.map(([, theirs]) => theirs),
        line,
        heights,
      );
      for (const [name, theirs, tolerance] of variables) {
        const { profiles } = await cut(name, line);
        const ours = heights.flatMap((height) => profiles.map((profile) => valueAtHeight(profile, height)));
        expect(ours.map(Number.isNaN)).toEqual(answers[theirs].map(Number.isNaN));
        const errors = ours.map((value, n) => Math.abs(value - answers[theirs][n])).filter(Number.isFinite);
        expect(errors.length).toBeGreaterThan(150);
        expect(Math.max(...errors), name).toBeLessThan(tolerance);
      }
    },
  );
});

test('a section along a row holds the columns, the terrain and the places of its cells', async () => {
  const { profiles, distanceUnits } = await cut('hus', lineOf(0, 21, 25, 21));
  const { hus, orog } = await run.compute(['hus', 'orog'], FRAME);
  expect(profiles.map(({ values }) => values[5])).toEqual([...hus.values.slice((5 * 22 + 21) * 26).slice(0, 26)]);
  expect(profiles.map(({ ground }) => ground)).toEqual([...orog.values.slice(21 * 26)]);
  expect(profiles[7].longitude).toBeCloseTo(run.grid.longitude[21 * 26 + 7], 6);
  // The map factor of this grid is within 2 % of 1.
  expect([distanceUnits, profiles[25].distance / (25 * 24)]).toEqual(['km', expect.closeTo(1, 1.4)]);
});

test("the wind along a row is WRF's own U, against a column its V reversed, and upward is wa", async () => {
  const windOf = async (line) => {
    const { profiles } = await sectionAlong(run, { name: 'hus', settings: {}, frame: FRAME, line, wind: true });
    return (part) => profiles.map(({ wind }) => wind[part][9]);
  };
  const [u, v] = await Promise.all(['U', 'V'].map(async (name) => (await readVariable(SAMPLE, name)).record(FRAME)));
  // The heading comes from float32 coordinates, which turn it by up to 1e-4.
  const close = (count, valueAt) => Array.from({ length: count }, (_, n) => expect.closeTo(valueAt(n), 2));
  const alongRow = await windOf(lineOf(0, 4, 25, 4));
  expect(alongRow('along')).toEqual(close(26, (i) => (u[(9 * 22 + 4) * 27 + i] + u[(9 * 22 + 4) * 27 + i + 1]) / 2));
  const { wa } = await run.compute(['wa'], FRAME);
  expect(alongRow('upward')).toEqual([...wa.values.slice((9 * 22 + 4) * 26).slice(0, 26)]);
  const southward = await windOf(lineOf(1, 21, 1, 0));
  expect(southward('along')).toEqual(
    close(22, (n) => -(v[(9 * 23 + 21 - n) * 26 + 1] + v[(9 * 23 + 22 - n) * 26 + 1]) / 2),
  );
});

test('the height at a height is that height, also between two profiles', async () => {
  const section = await cut('zg', OVER_THE_RIDGE);
  expect(valueAtHeight(profileAt(section, 287.3), 5432)).toBeCloseTo(5432, 6);
});

test('a line that is read in pieces gives the same section', async () => {
  const [whole, pieced] = [await cut('ta', OVER_THE_RIDGE), await cut('ta', OVER_THE_RIDGE, 28 * 12)];
  const numbers = ({ profiles }) => profiles.flatMap(({ distance, ground, values }) => [distance, ground, ...values]);
  expect(numbers(pieced)).toEqual(numbers(whole).map((value) => expect.closeTo(value, 8)));
});

test('a daily statistic has a section, and a variable of one level has none', async () => {
  const [highest, now] = [await cut('tamax', OVER_THE_RIDGE), await cut('ta', OVER_THE_RIDGE)];
  const rises = highest.profiles.map(({ values }, n) => values[0] - now.profiles[n].values[0]);
  expect([Math.min(...rises) >= 0, Math.max(...rises) > 0.1]).toEqual([true, true]);
  await expect(cut('tas', OVER_THE_RIDGE)).rejects.toThrow('tas is not on model levels');
  await expect(cut('ta', lineOf(0, 0, 26, 0))).rejects.toThrow('leaves the grid');
});

test('a wind direction turns the short way between cells and between levels', async () => {
  const { wd } = await run.compute(['wd'], FRAME);
  const isNortherly = (degrees) => degrees > 300 || degrees < 60;
  const acrossNorth = [];
  for (const line of [OVER_THE_RIDGE, lineOf(25, 21, 0, 0), lineOf(0, 21, 25, 0), lineOf(14, 0, 20, 21)]) {
    const { profiles } = await cut('wd', line);
    for (const [n, { column, row }] of pointsAlong(line).entries()) {
      profiles[n].values.forEach((degrees, k) => {
        const around = [Math.floor(row), Math.ceil(row)].flatMap((j) =>
          [Math.floor(column), Math.ceil(column)].map((i) => wd.values[(k * 22 + j) * 26 + i]),
        );
        if (around.every(isNortherly) && Math.max(...around) - Math.min(...around) > 180) acrossNorth.push(degrees);
      });
    }
  }
  expect(acrossNorth.length).toBeGreaterThan(0);
  expect(acrossNorth.filter((degrees) => !isNortherly(degrees))).toEqual([]);
  expect(valueAtHeight({ heights: [0, 100], values: [350, 30], isCircular: true }, 50)).toBe(10);
});
