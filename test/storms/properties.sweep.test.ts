/** The storm diagnostics by every method: bounds on generated weather, the GPU against the CPU, missing input and tiles. */
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { KERNEL_BACKENDS, build, columnsOf, withRun } from '../support/columns.js';
import { dependents, expectParity } from '../support/methods.js';
import { SAMPLE } from '../support/needs.js';
import { loadFrames } from '../support/netcdf.js';
import { columnOf, WEATHER } from '../support/weather.js';
import { addField, fill, onPlane } from './support.js';

const always = (low, high, ...names) => names.map((name) => [name, { low, high }]);
const maybe = (low, high, ...names) => names.map((name) => [name, { low, high, mayLack: true }]);
// prettier-ignore
const BOUNDS = Object.fromEntries([
  ...always(200, 800, 'theta', 'thetae', 'thetae30m'), ...maybe(200, 800, 'theta850'),
  ...always(180, 350, 'tv', 'twb'), ...maybe(130, 345, 'td', 'td850', 'td30m', 'twb850', 'ctt'),
  ...always(-60, 60, 'wap'), ...maybe(-60, 60, 'wap850'), ...maybe(0, 359.99999, 'wd', 'wd850', 'wd30m', 'wds'),
  ...always(-30.001, 70, 'refl', 'refc', 'refl1000m'), ...maybe(-30.001, 70, 'refl850'),
  ...always(-0.05, 0.05, 'avo', 'avo30m', 'pvo'), ...maybe(-0.05, 0.05, 'avo850', 'pvo850'), ...always(-200, 200, 'uh'),
  ...always(-8000, 8000, 'srh'), ...always(-120, 120, 'ustorm', 'vstorm', 'ushear', 'vshear'), ...always(0, 120, 'shear'),
  ...maybe(5000, 115_000, 'lclp'), ...maybe(0, 25_000, 'lclz'), ...always(0, 9.001, 'lpi'),
  ...maybe(0, 1e5, 'ic_lightning', 'cg_lightning', 'total_lightning'),
]);
const NAMES = Object.keys(BOUNDS);

/** Each holds wherever it names only variables that were computed. */
const RELATIONS = {
  'theta thetae': ({ theta, thetae }) => theta.every((value, k) => thetae[k] >= value - 1e-3),
  // The generated air is supersaturated by up to 2 %, and by more under Bolton's formula where it is very cold.
  'td twb tv': ({ td, twb, tv }) => twb.every((value, k) => !(td[k] > value + 1) && value <= tv[k] + 0.2),
  'refl refc': ({ refl, refc }) => Math.abs(Math.max(...refl) - refc) < 1e-4,
  'shear ushear vshear': ({ shear, ushear, vshear }) => Math.abs(Math.hypot(ushear, vshear) - shear) < 1e-4,
  lclp: ({ lclp }, { surfacePressure }) => !(lclp > surfacePressure),
  'ic_lightning cg_lightning total_lightning': ({ ic_lightning: ic, cg_lightning: cg, total_lightning: total }) =>
    !(Math.abs(ic + cg - total) > 1e-5 * total || ic > 50 * cg || ic < 0.18 * cg),
};

const METHODS = [
  {
    reflectivity: 'variable',
    bright_band: 'on',
    storm_motion: 'maddox',
    uh: 'ncl',
    vorticity: 'isobaric',
    cape: 'afwa',
    parcel: 'mixed-layer',
  },
  { reflectivity: 'microphysics', lightning: 'mccaul', ctt_clear: 'lowest-level', parcel: 'most-unstable' },
  { reflectivity: 'wrf', srh_depth: 500, shear_depth: 100, uh_bottom: 0, parcel: 'mixed-layer', cldtop_adjustment: -2 },
];

function violations(result, column) {
  const outside = Object.entries(result).filter(([name, values]) => {
    const { low, high, mayLack } = BOUNDS[name];
    return [values].flat().some((value) => !((value >= low && value <= high) || (mayLack && Number.isNaN(value))));
  });
  const broken = Object.entries(RELATIONS).filter(
    ([names, holds]) => names.split(' ').every((name) => name in result) && !holds(result, column),
  );
  return [...outside.map(([name, values]) => `${name} = ${values}`), ...broken.map(([names]) => names)];
}

const namesFor = (run, settings) => (Object.keys(settings).length > 0 ? dependents(run, NAMES, settings) : NAMES);

describe('generated weather', () => {
  const runs = [];
  beforeAll(async () => {
    for (const [levels, count, attributes] of [
      [10, 200, { CU_PHYSICS: 0 }],
      [60, 150, { CU_PHYSICS: 1 }],
    ]) {
      const weather = fc.sample(WEATHER, { seed: levels + Number(process.env.WEATHER_SEED ?? 0), numRuns: count });
      const columns = weather.map(columnOf);
      const input = onPlane(build(columns, { levels, rows: 2, attributes }));
      fill(input, 'XLAT', (i) => 20 * weather[i >> 1].angle);
      input.variables.RAINC = input.variables.RAINNC;
      addField(input, 'REFL_10CM', 'QRAIN', 0);
      fill(input, 'REFL_10CM', (i, j, k) => 15.1 + 45 * Math.sin(i + k / 3));
      for (const backend of KERNEL_BACKENDS)
        runs.push({ levels, weather, columns, run: await openRun(input, { backend }) });
    }
  });
  afterAll(() => Promise.all(runs.map(({ run }) => run.close())));

  test.for([{}, ...METHODS])('%j', async (settings, { annotate }) => {
    for (const { levels, weather, columns, run } of runs) {
      const variables = namesFor(run, settings);
      (await columnsOf(run, variables, settings)).forEach((result, n) =>
        expect(violations(result, columns[n]), `${levels} levels, ${JSON.stringify(weather[n])}`).toEqual([]),
      );
      const validation = await expectParity(run, { variables, settings, frames: [1] });
      for (const { name, values, missing, nearTies } of validation.variables) {
        expect(missing, name).toBeLessThan(0.9 * values);
        if (nearTies > 0) await annotate(`${name}: ${nearTies} near-ties in ${values}`);
      }
    }
  });
});

const bits = ({ values }) => Buffer.from(values.buffer, values.byteOffset, values.byteLength).toString('base64');

/** Two frames of the sample's stormiest hour, with an echo of WRF's. */
async function stormy() {
  const input = await loadFrames(SAMPLE, [0, 0]);
  input.times = ['09', '10'].map((hour) => `2018-12-01_${hour}:00:00`);
  const { values } = input.variables.RAINC;
  for (let n = values.length / 2; n < values.length; n++) values[n] += 1;
  addField(input, 'REFL_10CM', 'QRAIN', 0);
  fill(input, 'REFL_10CM', (i, j, k) => 15.1 + 45 * Math.sin(i + j + k / 3));
  return input;
}

describe.each(KERNEL_BACKENDS.flatMap((backend) => [{}, ...METHODS].map((settings) => [backend, settings])))(
  'the sample on %s with %j',
  (backend, settings) => {
    test('is bit-identical for any tile', async () => {
      const input = await stormy();
      const results = [];
      for (const options of [{}, { tile: { columns: 7, rows: 1 } }]) {
        const run = await openRun(input, { backend, ...options });
        results.push(await run.compute(namesFor(run, settings), 1, { settings }));
        await run.close();
      }
      const [whole, tiled] = results;
      expect(Object.keys(whole).filter((name) => bits(tiled[name]) !== bits(whole[name]))).toEqual([]);
    });

    test('a missing input makes a value missing or leaves it as it was, alike on both back ends', async () => {
      const input = await stormy();
      const clean = await withRun(input, backend, (run) => run.compute(namesFor(run, settings), 1, { settings }));
      const names = Object.keys(clean);
      // prettier-ignore
      const fields = [
      'U', 'V', 'W', 'T', 'P', 'PH', 'QVAPOR', 'QCLOUD', 'QRAIN', 'QICE', 'QSNOW', 'QGRAUP', 'QHAIL', 'REFL_10CM', 'T2', 'Q2',
      'PSFC', 'U10', 'MAPFAC_M', 'MAPFAC_U', 'SINALPHA', 'RAINC',
    ];
      // Each field has a column of the grid, and in each row another of its levels is missing.
      fields.forEach((name, n) => {
        const flat = input.variables[name].shape.length < 4;
        const spoilt = (j, k) => (flat ? j % 7 === 3 : k === (j < 20 ? j : j + 6));
        fill(input, name, (i, j, k, value) => (i === n + 2 && spoilt(j, k) ? NaN : value));
      });
      await withRun(input, backend, async (run) => {
        const fieldsWithHoles = await run.compute(names, 1, { settings });
        for (const name of names) {
          const [before, after] = [clean[name].values, fieldsWithHoles[name].values];
          const changed = [...after.keys()].filter((n) => !Object.is(after[n], before[n]));
          expect(changed.length, name).toBeGreaterThan(0);
          expect(changed.length, name).toBeLessThan(after.length / 2);
          expect(
            changed.filter((n) => !Number.isNaN(after[n])),
            name,
          ).toEqual([]);
        }
        await expectParity(run, { variables: names, settings, frames: [1] });
      });
    });
  },
);
