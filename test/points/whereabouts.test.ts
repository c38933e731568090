import { expect, test } from 'vitest';
import { whereabouts } from '../../src/wrf/whereabouts.js';
import { gridOf } from '../support/earth.js';

test.for([
  ['a plain', (i, j) => [i - 4, 40 + j], '40.0°N to 50.0°N and 4.0°W to 6.0°E, centred on 45.0°N 1.0°E'],
  [
    "the date line's",
    (i, j) => [((356 + i) % 360) - 180, j - 30],
    '30.0°S to 20.0°S and 176.0°E to 174.0°W, centred on 25.0°S 179.0°W',
  ],
  [
    "a town's",
    (i, j) => [11 + i / 500, 47 + j / 500],
    '47.000°N to 47.020°N and 11.000°E to 11.020°E, centred on 47.010°N 11.010°E',
  ],
  [
    'a polar',
    (i, j) => [(Math.atan2(i - 5, 5 - j) * 180) / Math.PI, 90 - 4 * Math.hypot(i - 5, j - 5)],
    '61.7°N to 90.0°N at all longitudes, centred on 90.0°N 0.0°E',
  ],
  ['an idealised', () => [0, 0], undefined],
])('where %s domain lies', ([, placeAt, words]) => {
  expect(whereabouts(gridOf(11, 11, placeAt))).toBe(words);
});
