import { expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { SAMPLE } from '../support/needs.js';
import { loadFrames } from '../support/netcdf.js';
import { sweepRegistry } from '../support/registry-sweep.js';

sweepRegistry();

test('whichever field the input lacks, every variable that is offered has a shader that builds', async () => {
  const whole = await loadFrames(SAMPLE, [3, 4]);
  const window = { column: 3, row: 3, columns: 1, rows: 1 };
  const fieldsOf = (run) => new Map(run.inspect().variables.map((own) => [own.name, own]));
  const before = fieldsOf(await openRun(whole, { backend: 'simd' }));
  let built = 0;
  for (const lacking of new Set([...before.values()].flatMap(({ fields }) => fields))) {
    const { [lacking]: _, ...variables } = whole.variables;
    const run = await openRun({ ...whole, variables }, { backend: 'simd' });
    const affected = [...before.values()].filter(({ fields }) => fields.includes(lacking)).map(({ name }) => name);
    const offered = run.inspect({ variables: affected }).variables.filter(({ kind }) => kind && kind !== 'statistic');
    built += Object.keys(
      await run.compute(
        offered.map(({ name }) => name),
        1,
        { window },
      ),
    ).length;
    await run.close();
  }
  expect(built).toBeGreaterThan(500);
});
