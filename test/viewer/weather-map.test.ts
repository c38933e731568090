import { describe, expect, test } from 'vitest';
import { automaticInterval, contoursOf, hasOwnIsolines, placeLabels } from '../../src/map/contours.js';
import { statisticOf } from '../../src/map/labels.js';
import { paletteOf } from '../../src/map/palette.js';
import { arrowsOf } from '../../src/map/section/wind.js';
import { conversionOf, convert, unitsOfLimits } from '../../src/physics/units.js';
import { describeVariable } from '../../src/index.js';

const subjectOf = (name, difference = false) => ({ ...describeVariable(name), difference });

describe('common units', () => {
  test.for([
    ['tas', 293.15, 20, 'degC'],
    ['tdsmax', 273.15, 0, 'degC'],
    ['utci', 300, 26.85, 'degC'],
    ['pr', 1 / 86_400, 1, 'mm/day'],
    ['mrro', 1 / 86_400, 1, 'mm/day'],
    ['prhmax', 1 / 3600, 1, 'mm/h'],
    ['prw', 30, 30, 'mm'],
    ['psl', 101_325, 1013.25, 'hPa'],
    ['hus850', 0.004, 4, 'g/kg'],
    ['sund', 7200, 2, 'h'],
    ['pvo', 2e-6, 2, 'PVU'],
    ['theta', 300, 300, 'K'],
    ['li', 150, 150, 'K'],
    ['tauu', 0.3, 0.3, 'Pa'],
    ['drymass_pl_mc', 900, 900, 'kg m-2'],
    ['cd', 0.002, 0.002, '1'],
  ])('of %s', ([name, stored, shown, units]) => {
    const conversion = conversionOf(subjectOf(name), 'common', stored);
    expect([convert(stored, conversion), conversion.units]).toEqual([expect.closeTo(shown, 9), units]);
    expect(convert(stored, conversionOf(subjectOf(name), 'file', stored))).toBe(stored);
  });

  test('do not shift a difference of temperatures, be it marked or only small', () => {
    expect(conversionOf(subjectOf('tas', true), 'common').offset).toBe(0);
    expect(conversionOf(subjectOf('tas'), 'common', 2.5).offset).toBe(0);
    expect(conversionOf(subjectOf('psl', true), 'common').units).toBe('hPa');
  });

  test.for([
    ['tas', [270, 310], [-10, 30]],
    ['pr', [0, 0.002], [0, 20]],
    ['psl', [98_000, 104_000], [980, 1040]],
    ['huss', [0, 0.02], [0, 20]],
  ])("are told from the file's in a range of %s", ([name, ...ranges]) => {
    expect(ranges.map((range) => unitsOfLimits(subjectOf(name), range))).toEqual(['file', 'common']);
  });
});

describe('colours', () => {
  const ends = (subject, range) => [0, 765].map((at) => [...paletteOf(subject, range).subarray(at, at + 3)]);

  test.for(['pr', 'prsn', 'mrro', 'mrso', 'clt'])('are white where there is no %s', (name) => {
    expect(ends(subjectOf(name), [0, 10])[0]).toEqual([255, 255, 255]);
  });

  test('of a difference are red for warmer, and brown for drier', () => {
    const [colder, warmer] = ends(subjectOf('tas', true), [-1, 1]);
    const [drier, wetter] = ends(subjectOf('pr', true), [-1, 1]);
    expect([colder, warmer, drier, wetter].map(([red, , blue]) => red > blue)).toEqual([false, true, true, false]);
  });
});

test.for([
  ['area: time: mean', 'mean'],
  ['time: area: mean', 'mean'],
  ['area: mean time: point', undefined],
  ['area: mean time: maximum', 'maximum'],
  ['area: mean time: maximum within days time: mean over days', 'mean'],
  ['area: mean', undefined],
])('the statistic of "%s"', ([cellMethods, words]) => expect(statisticOf(cellMethods)).toBe(words));

describe('isolines', () => {
  const planeOf = (valueAt) => ({
    columns: 40,
    rows: 30,
    values: Float64Array.from({ length: 1200 }, (_, n) => valueAt((n % 40) + 0.5, Math.floor(n / 40) + 0.5)),
  });

  test('of a cone are circles of its radius', () => {
    const lines = contoursOf(
      planeOf((x, y) => Math.hypot(x - 20, y - 15)),
      4,
    );
    expect(new Set(lines.map(({ level }) => level))).toEqual(new Set([4, 8, 12, 16, 20, 24]));
    expect(lines.filter(({ level }) => level === 20)).toHaveLength(4);
    for (const { level, points } of lines) {
      // A chord between two centres departs from the cone by up to 1 / (8 r).
      for (const [x, y] of points) expect(Math.abs(Math.hypot(x - 20, y - 15) - level)).toBeLessThan(1 / 32);
    }
  });

  test('end at the edge and at missing cells, and do not go round them', () => {
    const lines = contoursOf(
      planeOf((x, y) => (Math.abs(y - 15) < 2 && x < 15 ? NaN : x)),
      10,
    );
    const spans = lines.map(({ level, points }) => {
      expect(points.every(([x]) => Math.abs(x - level) < 1e-9)).toBe(true);
      return [level, ...[points[0][1], points.at(-1)[1]].sort((a, b) => a - b)].join();
    });
    expect(spans.sort()).toEqual(['10,0.5,12.5', '10,17.5,29.5', '20,0.5,29.5', '30,0.5,29.5']);
  });

  test('are labelled on the line, upright, inside the map and clear of each other', () => {
    const lines = [0, 1, 2].map((n) => ({
      level: n - 1,
      points: [
        [700, 200 + 8 * n],
        [-100, 100 + 8 * n],
      ],
    }));
    const labels = placeLabels(lines, { x: 0, y: 0, width: 600, height: 400 });
    expect(new Set(labels.map(({ text }) => text))).toEqual(new Set(['−1', '0', '1']));
    for (const label of labels) {
      const {
        text,
        at: [x, y],
        angle,
      } = label;
      expect([y, angle]).toEqual([
        expect.closeTo(120.5 + x / 8 + 8 * Number(text.replace('−', '-')), 6),
        expect.closeTo(Math.atan(1 / 8), 6),
      ]);
      expect(x > 5 && x < 595).toBe(true);
      for (const { at } of labels.filter((other) => other !== label))
        expect(Math.hypot(at[0] - x, at[1] - y)).toBeGreaterThan(30);
    }
  });

  test('come unasked for sea-level pressure, every 4 hPa, and for heights on pressure levels', () => {
    const has = (name, axes = []) => hasOwnIsolines(subjectOf(name), axes);
    expect([has('psl'), has('zg500'), has('zg', [{ name: 'lev' }]), has('ps'), has('tas')]).toEqual([
      true,
      true,
      false,
      false,
      false,
    ]);
    expect(automaticInterval([985, 1030], 'hPa')).toBe(4);
  });
});

test("a section's arrows lie along the air's path, however the heights are stretched", () => {
  // The air climbs 5 km in 500 km, which is the diagonal of the picture.
  const profile = { ground: 0, heights: [0, 5000], values: [0, 0], wind: { along: [20, 20], upward: [0.2, 0.2] } };
  const section = { profiles: [0, 500].map((distance) => ({ ...profile, distance })), bottom: 0, top: 5000 };
  const arrows = arrowsOf({ x: 0, y: 0, width: 400, height: 300 }, section);
  expect(arrows.length).toBeGreaterThan(50);
  for (const { right, up } of arrows) expect(up / right).toBeCloseTo(300 / 400, 9);
});
