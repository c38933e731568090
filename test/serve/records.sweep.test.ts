import { expect, test } from 'vitest';
import { SAMPLE } from '../support/needs.js';
import { periodsOf, series, timesFrom } from '../support/series.js';
import { served, structureOf, textAt, valuesOf } from './support.js';

test.for(['native', '3hr', 'day', 'mon'])(
  'each record at %s, read alone, is that of one pass, gaps too',
  async (frequency) => {
    const times = timesFrom('2000-01-31', 8 * 62, 3).filter(({ hour }) => hour < 24 * 40 || hour > 24 * 42);
    const input = series(times, { T2: (hour) => 280 + Math.sin(hour), RAINNC: (hour) => hour + Math.sin(hour) });
    const { url } = await served(input, { variables: ['tas'] });
    const whole = await periodsOf(input, ['tas', 'pr'], [frequency]);
    for (const name of ['tas', 'pr']) {
      const dataset = `${url}/${frequency}/${name}`;
      const expected = whole[`${name}_${frequency}`].map(({ values }) => values[4]);
      const { count } = (await structureOf(dataset)).time;
      expect(count).toBe(expected.length);
      const picks = [0.65, 0, 0.66, 0.3, 0.68, 0.999].map((share) => Math.floor(share * count));
      for (const n of picks) expect((await valuesOf(dataset, `${name}[${n}][1][1]`))[name], n).toEqual([expected[n]]);
      expect((await valuesOf(dataset, `${name}[0:${count - 1}][1][1]`))[name]).toEqual(expected);
    }
  },
);

test('takes settings, own variables and any level', async () => {
  const define = { celsius: { units: 'degC', long_name: 'In "Celsius" \\', fields: { T2: 1 }, offset: -273.15 } };
  const settings = { parcel: 'mixed-layer' };
  const { url } = await served(SAMPLE, { variables: ['cape', 'celsius', 'ta'], settings, define });
  const whole = await periodsOf(SAMPLE, ['cape', 'ta775', 'ta', 'celsius'], ['native'], { settings, define });
  const cell = 17 * 26 + 22;
  expect(await valuesOf(`${url}/native`, 'cape[6][17][22],celsius[1][17][22],ta[2][3:5:8][17][22]')).toEqual({
    cape: [whole.cape_native[6].values[cell]],
    celsius: [whole.celsius_native[1].values[cell]],
    ta: [3, 8].map((level) => whole.ta_native[2].values[level * 26 * 22 + cell]),
  });
  expect((await valuesOf(`${url}/native/ta775`, 'ta775[2][17][22]')).ta775).toEqual([
    whole.ta775_native[2].values[cell],
  ]);
  const attributes = await textAt(`${url}/native.das`);
  expect(attributes).toContain('parcel=mixed-layer');
  expect(attributes).toContain(String.raw`"In \"Celsius\" \\"`);
});
