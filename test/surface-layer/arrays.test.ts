/** `surfaceLayer` as a function: shapes, missing values and bad input. */
import { expect, test } from 'vitest';
import { CordexError, surfaceLayer } from '../../src/index.js';
import { at, DRY, VARIABLES } from './support.js';

test('numbers, arrays and typed arrays mix, and each point stands alone', () => {
  const result = surfaceLayer({ ...DRY, windSpeed: [2, 7], temperature: Float32Array.of(278, 283), sea: [0, 1] });
  const second = at({ ...DRY, windSpeed: 7, temperature: 283, sea: 1 });
  expect(Object.keys(result)).toEqual(VARIABLES);
  for (const name of VARIABLES) expect(result[name][1]).toBe(second[name]);
});

test('empty arrays give empty results', () => {
  expect(surfaceLayer({ ...DRY, windSpeed: [] }).tas_sl).toEqual(new Float64Array(0));
});

const WHOLE = { ...DRY, pressure: 99_880, sea: 0 };

test.each(Object.keys(WHOLE))('a NaN in %s makes that point missing, and no other', (name) => {
  const result = surfaceLayer({ ...WHOLE, [name]: [NaN, WHOLE[name]] });
  for (const values of Object.values(result)) expect([...values].map(Number.isFinite)).toEqual([false, true]);
});

test.each([
  [{ windSpeed: [1, 2], temperature: [280] }, {}, /windSpeed has 2, temperature 1/],
  [{ windSpeed: [1, -2] }, {}, /windSpeed cannot be -2 \(point 1\)/],
  [{ windSpeed: [1, null] }, {}, /windSpeed cannot be null \(point 1\).*NaN for missing/],
  [{ windSpeed: null }, {}, /windSpeed cannot be null/],
  [{ windSpeed: Infinity }, {}, /windSpeed cannot be Infinity/],
  [{ windSpeed: '5' }, {}, /windSpeed cannot be "5"/],
  [{ temperature: 15 }, {}, /temperature cannot be 15.* K/],
  [{ surfaceTemperature: 1e20 }, {}, /surfaceTemperature cannot be/],
  [{ humidity: 8 }, {}, /humidity cannot be 8.*kg\/kg/],
  [{ surfacePressure: 1013 }, {}, /surfacePressure cannot be 1013.* Pa/],
  [{ pressure: 1010 }, {}, /pressure cannot be 1010/],
  [{ height: 0 }, {}, /height cannot be 0/],
  [{ roughness: 0 }, {}, /roughness cannot be 0/],
  [{ sea: 2 }, {}, /sea cannot be 2/],
  [{ roughness: undefined }, {}, /lacks roughness/],
  [{ presure: 99_000 }, {}, /Did you mean "pressure"/],
  [{}, { screen: 'geleyne' }, /screen cannot be "geleyne"/],
  [{}, { screen_height: -1 }, /screen_height cannot be/],
  [{}, { exchange: 'surfex', exchange_stable: 'li' }, /does not take exchange_stable/],
])('%o with %o is refused', (changes, settings, message) => {
  const call = () => surfaceLayer({ ...DRY, ...changes }, settings);
  expect(call).toThrow(CordexError);
  expect(call).toThrow(message);
});
