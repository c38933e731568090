/** Made-up runs on a tiny grid, whose statistics are known in closed form. */
import { writeClassic } from '../../bench/classic-writer.js';
import { openRun } from '../../src/index.js';
import { formatTime, HOUR, parseTime } from '../../src/time/calendar.js';

export const CELLS = 6;

/** `count` times from `first`, `hours` apart, as hours since `first` and as text. */
export function timesFrom(first, count, hours = 1, calendar = 'standard') {
  const start = parseTime(first, calendar);
  return Array.from({ length: count }, (_, n) => ({
    hour: n * hours,
    text: formatTime(start + Math.round(n * hours * HOUR), calendar).replace('T', '_'),
  }));
}

/** Temperature is 280 K plus the hour of the day plus the cell's number. It rains 1 mm an hour. */
export const WEATHER = {
  T2: (hour, cell) => 280 + (hour % 24) + cell,
  RAINNC: (hour) => hour,
  RAINC: () => 0,
  HGT: (_, cell) => 100 * cell,
  XLAT: (_, cell) => Math.floor(cell / 3),
  XLONG: (_, cell) => 10 + (cell % 3),
};

const ATTRIBUTES = {
  MAP_PROJ: 6,
  POLE_LAT: 90,
  DX: 111_177,
  DY: 111_177,
  SIMULATION_START_DATE: '1900-01-01_00:00:00',
};
const plane = (value, hour) => Float32Array.from({ length: CELLS }, (_, cell) => value(hour, cell));

export function series(times, fields = {}, attributes = {}) {
  const variables = Object.entries({ ...WEATHER, ...fields }).map(([name, value]) => [
    name,
    { shape: [times.length, 2, 3], values: Float32Array.from(times.flatMap(({ hour }) => [...plane(value, hour)])) },
  ]);
  return {
    times: times.map(({ text }) => text),
    attributes: { ...ATTRIBUTES, ...attributes },
    variables: Object.fromEntries(variables),
  };
}

/** An auxiliary stream, which does not name its simulation. */
export function stream(times, fields = {}, attributes = {}) {
  const input = series(times, fields, attributes);
  delete input.attributes.SIMULATION_START_DATE;
  return input;
}

export function writeSeries(path, times, fields = {}, attributes = {}) {
  const variables = Object.entries({ ...WEATHER, ...fields }).map(([name, value]) => ({
    name,
    dimensions: ['south_north', 'west_east'],
    record: (frame) => [plane(value, times[frame].hour)],
  }));
  const dimensions = { south_north: 2, west_east: 3 };
  writeClassic(path, {
    times: times.map(({ text }) => text),
    dimensions,
    attributes: { ...ATTRIBUTES, ...attributes },
    variables,
  });
  return path;
}

/** Every period, as lists by `name_frequency`. */
export async function periodsOf(inputs, names, frequencies, { settings, ...options } = {}) {
  const run = await openRun(inputs, { backend: 'cpu', ...options });
  const found = {};
  try {
    for await (const field of run.periods(names, { frequencies, settings }))
      (found[`${field.name}_${field.frequency}`] ??= []).push(field);
  } finally {
    await run.close();
  }
  return found;
}

/** The largest difference. It is infinite where only one of the two is missing. */
export function largestGap(got, expected) {
  if (got.length !== expected.length || got.length === 0)
    throw new Error(`${got.length} values against ${expected.length}`);
  let largest = 0;
  for (let n = 0; n < got.length; n++) {
    if (Number.isNaN(got[n]) !== Number.isNaN(expected[n])) return Infinity;
    if (Math.abs(got[n] - expected[n]) > largest) largest = Math.abs(got[n] - expected[n]);
  }
  return largest;
}
