/** The library, the app's calls, `points` and `run` get a value by the same code. */
import { describe, expect, test } from 'vitest';
import { openRun as openInBrowser } from '../../src/browser.js';
import { openRun, writeRun } from '../../src/index.js';
import { SAMPLE } from '../support/needs.js';
import { loadFrames, outputFile, readVariable } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';
import { series, timesFrom } from '../support/series.js';

const CELLS = 26 * 22;
const CELL = 7 * 26 + 11;
const NAMES = ['zmla', 'tas', 'pr', 'hfls', 'clt', 'cape'];

function spoil({ variables }) {
  const at = (field, frame, value) => (variables[field].values[frame * CELLS + CELL] = value);
  at('PBLH', 2, 9e9);
  at('T2', 2, 9);
  at('RAINC', 2, 1e6);
  at('ACLHF', 2, NaN);
}

describe.each([
  ['sound', () => {}, []],
  ['doubtful', spoil, ['zmla', 'tas', 'pr']],
])('on %s input', (_, change, missing) => {
  test('all give the same values, and the same reasons', async () => {
    const input = await loadFrames(SAMPLE, [3, 4, 5]);
    change(input);
    const options = { backend: 'simd' };
    const [run, app] = [await openRun(input, options), await openInBrowser(input, options)];
    const computed = await run.compute(NAMES, 2);
    const shown = await app.compute(NAMES, 2);
    const periods = {};
    for await (const field of run.periods(NAMES, { frequencies: ['native'] })) periods[field.name] = field;
    const place = { name: 'here', latitude: run.grid.latitude[CELL], longitude: run.grid.longitude[CELL] };
    const { variables: atPlace } = await run.points([place], NAMES);
    const output = tempFolder();
    await writeRun(input, { ...options, output, variables: NAMES, frequencies: ['native'], trim: 0 });

    for (const name of NAMES) {
      const { values, attributes, start, end } = computed[name];
      expect(Number.isNaN(values[CELL]), name).toBe(missing.includes(name));
      expect(shown[name].values, name).toEqual(values);
      expect(periods[name], name).toMatchObject({ values, attributes, start, end });
      const point = atPlace.find((own) => own.name === name);
      expect(point.values.at(-1), name).toBe(values[CELL]);
      const stored = await readVariable(outputFile(output, name), name);
      expect(Float32Array.from(stored.record(stored.shape[0] - 1)), name).toEqual(values);
      if (!missing.includes(name)) continue;
      expect(attributes.approximations, name).toContain('physical');
      for (const other of [point, stored])
        expect(other.attributes.approximations, name).toContain(attributes.approximations);
    }
  });
});

test('bilinear points do not average wind directions across north', async () => {
  const fields = { U10: (_, cell) => (cell % 3 === 0 ? 1 : -1), V10: () => -10, SINALPHA: () => 0, COSALPHA: () => 1 };
  const run = await openRun(series(timesFrom('2000-01-01', 2), fields), { backend: 'cpu' });
  const { variables } = await run.points([{ name: 'between', latitude: 0.5, longitude: 10.4 }], ['wds'], {
    method: 'bilinear',
  });
  expect(variables[0].values[0]).toBeGreaterThan(354);
});
