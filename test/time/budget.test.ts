import { beforeAll, describe, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { describeWith, SAMPLE, STEPS } from '../support/needs.js';
import { loadFrames } from '../support/netcdf.js';
import { largestGap, periodsOf, series, timesFrom } from '../support/series.js';

const largest = (values) => Math.max(...values.filter(Number.isFinite).map(Math.abs));

describe.each(['simd', 'cpu'])('the water budget on the %s', (backend) => {
  const SPECIES = ['v', 'c', 'r', 's', 'i', 'g', 'h'];
  const nameOf = (term, layer, species) => `wbac${term}${layer}${layer || species !== 'v' ? species : ''}`;
  let day, run;
  beforeAll(async () => {
    const names = SPECIES.flatMap((species) =>
      ['pw', 'f', 'z', 'res'].flatMap((term) => ['', 'l', 'm', 'h'].map((layer) => nameOf(term, layer, species))),
    );
    const found = await periodsOf(SAMPLE, names, ['day'], { backend });
    day = (term, layer, species) => found[`${nameOf(term, layer, species)}_day`][0].values;
    run = await openRun(SAMPLE, { backend });
    return () => run.close();
  });

  test.each(SPECIES)(
    'of q%s: the vertical term sums to zero, layers to the column, and the terms to the residual',
    (species) => {
      const moved = Math.max(...['l', 'm', 'h'].map((layer) => largest(day('z', layer, species))));
      expect(moved).toBeGreaterThan(0);
      expect(largest(day('z', '', species))).toBeLessThan(1e-5 * moved);
      const scale = Math.max(moved, largest(day('f', '', species)));
      for (const term of ['pw', 'f', 'z']) {
        const layers = day(term, 'l', species).map(
          (low, n) => low + day(term, 'm', species)[n] + day(term, 'h', species)[n],
        );
        expect(largestGap(layers, day(term, '', species))).toBeLessThan(1e-5 * scale);
      }
      const residual = day('pw', '', species).map(
        (change, n) => change - day('f', '', species)[n] - day('z', '', species)[n],
      );
      expect(largestGap(residual, day('res', '', species))).toBeLessThan(1e-5 * scale);
    },
  );

  test('the stored term is the change of prw, and the stencil leaves the edge missing', async () => {
    const [before, after] = [(await run.compute(['prw'], 0)).prw.values, (await run.compute(['prw'], 8)).prw.values];
    expect(
      largestGap(
        day('pw', '', 'v'),
        after.map((value, n) => value - before[n]),
      ),
    ).toBeLessThan(1e-4);
    expect([...day('f', '', 'v')].filter(Number.isNaN)).toHaveLength(26 * 22 - 24 * 20);
  });

  test('a steady wind down a gradient gives the analytic convergence, and heating its mass integral', async () => {
    const input = await loadFrames(SAMPLE, [0, 1]);
    const { variables } = input;
    const [speed, gradient, mu, heating] = [10, 1e-4, 9e4, 1e-4];
    for (const [name, value] of Object.entries({
      U: speed,
      V: 0,
      MU: 0,
      MUB: mu,
      MAPFAC_M: 1.25,
      MAPFAC_U: 1.25,
      MAPFAC_V: 1.25,
      C1H: 1,
      C2H: 0,
    })) {
      variables[name].values.fill(value);
    }
    variables.QVAPOR.values = variables.QVAPOR.values.map((_, n) => 0.01 - gradient * (n % 26));
    variables.H_DIABATIC = { ...variables.T, values: variables.T.values.map(() => heating) };
    const own = await openRun(input, { backend });
    const { wbacf, wbacdiabh } = await own.compute(['wbacf', 'wbacdiabh'], 1);
    await own.close();
    const massSeconds = (mu / 9.81) * 3 * 3600;
    expect(wbacf.values[300] / ((massSeconds * speed * gradient) / (24_000 / 1.25))).toBeCloseTo(1, 3);
    expect(wbacdiabh.values[300] / (massSeconds * heating)).toBeCloseTo(1, 5);
  });
});

describeWith(['shared'], 'the budget at every model step', () => {
  test('closes: the residual of all species is evaporation less precipitation', async () => {
    const names = ['', 'c', 'r', 's', 'i', 'g', 'h'].map((species) => `wbacres${species}`);
    const found = await periodsOf(STEPS, [...names, 'wbacf', 'pr', 'evspsbl'], ['1hr'], { backend: 'simd' });
    const at = (name, n) => found[`${name}_1hr`][0].values[n];
    // The relaxation zone has sources of its own.
    const cells = Array.from({ length: 572 }, (_, n) => n).filter(
      (n) => n % 26 >= 5 && n % 26 < 21 && n >= 5 * 26 && n < 17 * 26,
    );
    const rms = (value) => Math.sqrt(cells.reduce((sum, n) => sum + value(n) ** 2, 0) / cells.length);
    const unexplained = rms(
      (n) => names.reduce((sum, name) => sum + at(name, n), 0) - 3600 * (at('evspsbl', n) - at('pr', n)),
    );
    if (process.env.FIGURES)
      console.log(
        'FIGURE budget',
        unexplained,
        rms((n) => at('wbacf', n)),
      );
    // WRF advects with a fifth-order scheme and diffuses, where the budget has centred differences.
    expect(unexplained).toBeLessThan(0.25 * rms((n) => at('wbacf', n)));
  });
});

describe('residence times', () => {
  test('add up to the period', async () => {
    const found = await periodsOf(SAMPLE, ['tashurstreshighres', 'tashurstreslowres'], ['6hr', 'day'], {
      backend: 'simd',
    });
    expect(Object.keys(found)).toHaveLength(4);
    for (const { values, frequency } of Object.values(found).flat()) {
      const sums = new Float64Array(572);
      values.forEach((seconds, n) => (sums[n % 572] += seconds));
      expect(new Set(sums)).toEqual(new Set([frequency === 'day' ? 86_400 : 21_600]));
    }
  });

  test('fall into the bins that were set, over a month too', async () => {
    const dry = series(timesFrom('2001-02-01', 28 * 24 + 1), { Q2: () => 0, PSFC: () => 1e5 });
    const settings = { tas_bins_low: [270, 286, 300], hurs_bins_low: [0, 50] };
    const [month] = (await periodsOf(dry, ['tashurstreslowres'], ['mon'], { settings })).tashurstreslowres_mon;
    expect(month.shape).toEqual([3, 2, 2, 3]);
    expect([...month.values.filter((_, n) => n % 6 === 0)].map((seconds) => seconds / 28 / 3600)).toEqual([
      6, 0, 14, 0, 4, 0,
    ]);
  });
});
