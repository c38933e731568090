/** The algorithms for the sea, in plausible columns from polar night to the tropics. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { build, columnsOf, withKernels } from '../support/columns.js';
import { expectParity } from '../support/methods.js';
import { columnOf, WEATHER } from '../support/weather.js';

const COLUMNS = fc
  .sample(WEATHER, { seed: 15, numRuns: 400 })
  .map((weather) => ({ ...columnOf(weather), LANDMASK: 0, ZNT: 2e-4 }));
const NAMES = ['cdx', 'chx', 'cex'];

test.each([{ sea_exchange: 'coare' }, { sea_exchange: 'ecume' }, { sea_convection: 'miller', sea_limit: 1 }])(
  'with %o the coefficients are positive and bounded, and the GPU agrees with the CPU',
  (settings) =>
    withKernels(build(COLUMNS, { levels: 30 }), async (run) => {
      const values = (await columnsOf(run, NAMES, settings)).flatMap(Object.values);
      // In a calm, convection exchanges at up to 3 cm/s, and the wind counts as 0.1 m/s.
      expect(values.filter((value) => !(value > 0 && value < 0.3))).toEqual([]);
      const { variables } = await expectParity(run, { variables: NAMES, settings, frames: [1] });
      for (const { nearTies, values: count } of variables) expect(nearTies).toBeLessThan(0.005 * count);
    }),
);
