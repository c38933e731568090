/** How often sound series raise an alarm, and how large a fault must be to be found: see docs/reference/check.md. */
import { expect, test } from 'vitest';
import { History } from '../../src/check/values/history.js';
import { jumpFaults } from '../../src/check/values/jumps.js';
import { shiftFaults } from '../../src/check/values/shifts.js';
import { at, DAY, gaussian, temperatures } from './support.js';

const DOMAIN = { grid: { columns: 1, rows: 1 }, weights: Float64Array.of(1), calendar: 'standard' };

function kindsIn(variable, daily) {
  const entry = { first: { start: 0, end: DAY }, last: { start: 0, end: DAY }, records: 1, units: '', quantum: 0 };
  const history = new History({ variable, frequency: 'day', files: [entry] }, DOMAIN, true, false);
  const values = new Float32Array(1);
  const first = at(1981);
  daily.forEach((value, n) =>
    history.add({ start: first + n * DAY, end: first + (n + 1) * DAY, entry, values: values.fill(value) }),
  );
  return [...jumpFaults(history), ...shiftFaults(history)].map(({ kind }) => kind);
}

const daysOf = (years) => Math.round(365.25 * years);
const shareOf = (count, found) =>
  Array.from({ length: count }, (_, n) => found(7919 * (n + 1))).filter(Boolean).length / count;

/** Rare storms in one season, and wet and dry years. In mm a day. */
function rains(days, seed) {
  const noise = gaussian(seed);
  let spell = 0;
  let years = noise();
  return Array.from({ length: days }, (_, day) => {
    spell = 0.7 * spell + 0.71 * noise();
    years = 0.997 * years + Math.sqrt(1 - 0.997 ** 2) * noise();
    return 3 * Math.max(0, spell + 0.8 * Math.cos((2 * Math.PI * day) / 365.25) + 0.2 * years - 0.3) ** 2;
  });
}

function soils(days, seed) {
  let water = 150;
  return rains(days, seed).map((rain) => 400 + (water = 0.992 * water + 0.6 * rain));
}

const SOUND = {
  tas: (days, seed) => temperatures(days, seed, 1),
  pr: (days, seed) => rains(days, seed).map((rain) => rain / DAY),
  mrso: soils,
};

test.each([
  ['tas', 2, 200],
  ['tas', 5, 200],
  ['tas', 10, 200],
  ['pr', 2, 200],
  ['pr', 10, 200],
  ['mrso', 3, 100],
  ['mrso', 10, 100],
])('sound %s over %d years raises an alarm in at most 1 in 100 of %d series', (name, years, count) => {
  expect(shareOf(count, (seed) => kindsIn(name, SOUND[name](daysOf(years), seed)).length > 0)).toBeLessThanOrEqual(
    0.01,
  );
});

test('warming that sets in late and reaches 7 K raises none in 150 years', () => {
  const warming = (day) => 7 * Math.max(0, (day / 365.25 - 25) / 125) ** 1.6;
  const series = (seed) => temperatures(daysOf(150), seed, 0).map((value, day) => value + warming(day));
  expect(shareOf(5, (seed) => kindsIn('tas', series(seed)).length > 0)).toBe(0);
});

test('an El Niño of 4 K, which takes half a year to grow, raises none', () => {
  const event = (day) => 4 * Math.exp(-(((day - 2000) / 200) ** 4));
  const series = (seed) => {
    const noise = gaussian(seed);
    return Array.from({ length: daysOf(10) }, (_, day) => 296 + 0.5 * noise() + event(day));
  };
  expect(shareOf(20, (seed) => kindsIn('tas', series(seed)).length > 0)).toBe(0);
});

test.each([
  [2, 5],
  [5, 4],
  [10, 3],
  [30, 2.5],
])('in %d years, a step of %d K is found in 9 of 10 series', (years, step) => {
  const offset = (seed, day) => (day > daysOf(0.55 * years) ? step * (-1) ** seed : 0);
  const series = (seed) => temperatures(daysOf(years), seed).map((value, day) => value + offset(seed, day));
  expect(shareOf(40, (seed) => kindsIn('tas', series(seed)).includes('jump'))).toBeGreaterThanOrEqual(0.9);
});

test.each([
  [10, 5],
  [30, 2.5],
])('in %d years, a drift of %d K in ten years is found in 9 of 10 series', (years, drift) => {
  const isFound = (seed) => kindsIn('tas', temperatures(daysOf(years), seed, drift)).includes('drift');
  expect(shareOf(40, isFound)).toBeGreaterThanOrEqual(0.9);
});
