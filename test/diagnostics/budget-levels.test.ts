/** The water budget on model levels, against closed forms and against the column's terms. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BACKENDS, build, CP, exner, G, sum, withKernels, withRun } from '../support/columns.js';
import { expectParity } from '../support/methods.js';
import { describeWith, SAMPLE, STEPS } from '../support/needs.js';
import { loadFrames } from '../support/netcdf.js';
import { columnOf, WEATHER } from '../support/weather.js';

const [COLUMNS, CELLS, LEVELS] = [26, 26 * 22, 28];
const CELL = 11 * COLUMNS + 14;
const NAMES = ['qvttend', 'qv_hadv', 'qv_zadv'];
const eachLevel = (value) => Array.from({ length: LEVELS }, (_, k) => value(k));
const columnOf = (values, cell = CELL) => eachLevel((k) => values[k * CELLS + cell]);
const compute = (input, backend, names, frame) => withRun(input, backend, (run) => run.compute(names, frame));

function massesOf({ variables: { MU, MUB, C1H, C2H, DNW } }, frame, cell = CELL) {
  const mu = MU.values[frame * CELLS + cell] + MUB.values[frame * CELLS + cell];
  return eachLevel((k) => (-(C1H.values[k] * mu + C2H.values[k]) * DNW.values[k]) / G);
}

/** Two frames on flat sigma levels, with the eastward wind and the vapour as functions of the column, level and frame. */
async function idealised(wind, vapour) {
  const input = await loadFrames(SAMPLE, [0, 1]);
  const { variables } = input;
  const uniform = { V: 0, MU: 0, MUB: 9e4, MAPFAC_M: 1, MAPFAC_U: 1, MAPFAC_V: 1, C1H: 1, C2H: 0 };
  for (const [name, value] of Object.entries(uniform)) variables[name].values.fill(value);
  for (const [{ values, shape }, value] of [
    [variables.U, wind],
    [variables.QVAPOR, vapour],
  ]) {
    const plane = shape[2] * shape[3];
    values.forEach((_, n) => {
      values[n] = value(n % shape[3], Math.floor(n / plane) % LEVELS, Math.floor(n / plane / LEVELS));
    });
  }
  return input;
}

describe.each(BACKENDS)('on the %s', (backend) => {
  test('a gradient that drifts with the wind has the tendency -u dq/dx, all of it horizontal', async () => {
    const speed = (k) => 5 + k / 2;
    const input = await idealised(
      (_, k) => speed(k),
      (i, k, frame) => 0.01 - (1e-4 * (24_000 * i - speed(k) * 10_800 * frame)) / 24_000,
    );
    const found = await compute(input, backend, NAMES, 1);
    expect(found.qv_hadv.shape).toEqual([LEVELS, 22, COLUMNS]);
    for (const name of ['qvttend', 'qv_hadv']) {
      columnOf(found[name].values).forEach((value, k) =>
        expect(value / ((speed(k) * 1e-4) / 24_000)).toBeCloseTo(1, 3),
      );
    }
    expect(Math.max(...columnOf(found.qv_zadv.values).map(Math.abs))).toBeLessThan(1e-12);
  });

  test('air that converges below and diverges aloft leaves a uniform mixing ratio as it is', async () => {
    const depths = (await loadFrames(SAMPLE, [0])).variables.DNW.values;
    const input = await idealised(
      (i, k) => (k === 3 ? -i : k === 20 ? i * (depths[3] / depths[20]) : 0),
      () => 0.01,
    );
    const found = await compute(input, backend, NAMES, 1);
    const [horizontal, vertical] = [columnOf(found.qv_hadv.values), columnOf(found.qv_zadv.values)];
    expect(horizontal[3] / (0.01 / 24_000)).toBeCloseTo(1, 4);
    horizontal.forEach((value, k) => expect(Math.abs(value + vertical[k])).toBeLessThan(1e-4 * horizontal[3]));
  });

  test("weighted by dry mass, the levels add up to the column's terms", async () => {
    const input = await loadFrames(SAMPLE, [4, 5]);
    await withRun(input, backend, async (run) => {
      const ends = [await run.compute(NAMES.slice(1), 0), await run.compute(NAMES.slice(1), 1)];
      const weighted = (name, frame) =>
        columnOf(ends[frame][name].values).map((rate, k) => rate * massesOf(input, frame)[k]);
      const { wbacf } = await run.compute(['wbacf'], 1);
      expect((5400 * (sum(weighted('qv_hadv', 0)) + sum(weighted('qv_hadv', 1)))) / wbacf.values[CELL]).toBeCloseTo(
        1,
        3,
      );
      const vertical = weighted('qv_zadv', 1);
      expect(Math.abs(sum(vertical))).toBeLessThan(1e-5 * sum(vertical.map(Math.abs)));
      expect(ends[1].qv_hadv.values.filter(Number.isNaN)).toHaveLength(LEVELS * (CELLS - 24 * 20));
    });
  });

  test('a missing value spoils its stencil and nothing else', async () => {
    const input = await loadFrames(SAMPLE, [4, 5]);
    const clean = await compute(input, backend, NAMES, 1);
    const site = 7 * CELLS + CELL;
    input.variables.QVAPOR.values[LEVELS * CELLS + site] = NaN;
    const spoilt = await compute(input, backend, NAMES, 1);
    const changed = (name) =>
      [...clean[name].values.keys()].filter((n) => !Object.is(clean[name].values[n], spoilt[name].values[n]));
    expect(changed('qvttend')).toEqual([site]);
    expect(changed('qv_hadv')).toEqual([-COLUMNS, -1, 0, 1, COLUMNS].map((offset) => site + offset));
    expect(changed('qv_zadv')).toEqual([-CELLS, 0, CELLS].map((offset) => site + offset));
    for (const name of NAMES)
      expect(
        changed(name)
          .map((n) => spoilt[name].values[n])
          .every(Number.isNaN),
      ).toBe(true);
  });

  test('a species that the microphysics lacks is zero', async () => {
    const input = await loadFrames(SAMPLE, [4, 5]);
    delete input.variables.QHAIL;
    input.attributes.MP_PHYSICS = 6;
    const found = await compute(input, backend, ['qhttend', 'qh_hadv', 'qh_zadv'], 1);
    for (const { values } of Object.values(found)) expect(columnOf(values).map(Math.abs)).toEqual(eachLevel(() => 0));
  });
});

test('the GPU agrees with the CPU', () =>
  withKernels(SAMPLE, (run) => expectParity(run, { variables: [...NAMES, 'qc_hadv', 'qr_zadv'], frames: [6] })));

describeWith(['shared'], 'over a model step', () => {
  test("the convergences and WRF's own condensation explain the vapour's tendency", async ({ annotate }) => {
    const input = await loadFrames(STEPS, [9, 10]);
    const found = await compute(input, 'cpu', [...NAMES, 'press', 'prc'], 1);
    const heating = input.variables.H_DIABATIC.values.subarray(LEVELS * CELLS);
    // Away from the relaxation zone, the boundary layer and the cumulus scheme, which have sources of their own.
    const free = [...heating.keys()].filter((n) => {
      const [i, j, k] = [n % COLUMNS, Math.floor((n % CELLS) / COLUMNS), Math.floor(n / CELLS)];
      return i > 4 && i < 21 && j > 4 && j < 17 && k > 9 && found.prc.values[n % CELLS] === 0;
    });
    const condensed = (n) => (heating[n] * CP * exner(found.press.values[n])) / 2.5e6;
    const gained = free.map((n) => found.qvttend.values[n] + condensed(n));
    const carried = free.map((n) => found.qv_hadv.values[n] + found.qv_zadv.values[n]);
    const dot = (a, b) => sum(a.map((value, n) => value * b[n]));
    const correlation = dot(gained, carried) / Math.sqrt(dot(gained, gained) * dot(carried, carried));
    const slope = dot(gained, carried) / dot(carried, carried);
    await annotate(`correlation ${correlation} and slope ${slope} at ${free.length} points`);
    // WRF advects with a higher order, and freezing heats too.
    expect(correlation).toBeGreaterThan(0.9);
    expect(Math.abs(slope - 1)).toBeLessThan(0.2);
  });
});

test('in seeded weather with no two columns alike, the terms are finite inside and the GPU agrees with the CPU', () => {
  const row = build(fc.sample(WEATHER, { seed: 15, numRuns: 60 }).map(columnOf), { levels: 45 });
  // The row of columns three times over, each shifted by two columns.
  for (const variable of Object.values(row.variables).filter(({ shape }) => shape.length > 1)) {
    const [rows, width] = variable.shape.slice(-2);
    const { values } = variable;
    variable.shape = variable.shape.with(-2, rows + 2);
    variable.values = Float32Array.from({ length: (values.length / rows) * (rows + 2) }, (_, n) => {
      const [plane, j] = [Math.floor(n / width / (rows + 2)), Math.floor(n / width) % (rows + 2)];
      return values[plane * rows * width + ((n + 4 * j) % width)];
    });
  }
  const ones = (rows, columns) => ({ shape: [rows, columns], values: new Float32Array(rows * columns).fill(1) });
  Object.assign(row.variables, { MAPFAC_U: ones(3, 121), MAPFAC_V: ones(4, 120) });
  return withRun(row, 'gpu', async (run) => {
    const { variables } = await expectParity(run, { variables: ['qv_hadv', 'qv_zadv', 'qc_zadv'], frames: [1] });
    for (const { values, missing } of variables) expect(values - missing).toBe(45 * 118);
  });
});
