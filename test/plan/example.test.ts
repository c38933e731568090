import { expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { EUROPE, planOf, told } from './setups.js';

test('the plan of the example is what inspect finds in its output', async () => {
  const [planned] = (await planOf(EUROPE, { years: 1 / 365.25 })).domains;
  const found = (await openRun(EUROPE, { backend: 'cpu' })).inspect({ variables: ['tier2'] });
  expect(told(planned.variables)).toEqual(told(found.variables));
  expect(planned.grid).toMatchObject({ columns: found.grid.columns, rows: found.grid.rows, levels: found.grid.levels });
});
