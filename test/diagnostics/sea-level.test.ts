/** Sea-level pressure, against the standard atmosphere and the hypsometric equation. */
import { describe, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { BACKENDS, diagnose, expectNear, G, RD, standardAtmosphere, withRun } from '../support/columns.js';
import { SAMPLE } from '../support/needs.js';
import { loadFrames } from '../support/netcdf.js';

/** Through a layer of 1,000 m whose temperature is linear in height. */
function reduce({ surfacePressure }, ground, seaLevel) {
  const mean = ground === seaLevel ? ground : (seaLevel - ground) / Math.log(seaLevel / ground);
  return surfacePressure * Math.exp((G * 1000) / (RD * mean));
}

describe.each(BACKENDS)('on the %s', (backend) => {
  // At 5,100 m the term that ECMWF's series leaves out is worth 37 Pa, and Shuell's arithmetic mean temperature 81 Pa.
  test.each([
    ['ecmwf', 40],
    ['shuell', 85],
    ['ptarget', 3],
  ])('psl=%s reduces the standard atmosphere to 1013.25 hPa from any height', async (psl, tolerance) => {
    const columns = [0, -400, 700, 3600, 5100].map((terrain) => standardAtmosphere(terrain));
    const [shore, ...others] = await diagnose(backend, columns, ['psl'], { psl, psmooth: 0 });
    expect(shore.psl).toBe(101_325);
    for (const result of others) expectNear(result, { psl: 101_325 }, tolerance);
  });

  test('hot and cold ground is tempered', async () => {
    const columns = [310, 288, 235].map((ground) => standardAtmosphere(1000, ground + 6.5));
    const [hot, warm, cold] = await diagnose(backend, columns, ['psl']);
    expectNear(hot, { psl: reduce(columns[0], 300.25, 300.25) }, 0.5);
    expectNear(warm, { psl: reduce(columns[1], 288, 290.5) }, 0.5);
    expectNear(cold, { psl: reduce(columns[2], 245, 251.5) }, 0.5);
    const shuell = await diagnose(backend, columns, ['psl'], { psl: 'shuell' });
    [
      [310, 290.66 - 0.005 * 19.34 ** 2],
      [288, 290.66],
      [235, 241.5],
    ].forEach(([ground, seaLevel], n) =>
      expectNear(shuell[n], { psl: reduce(columns[n], (ground + seaLevel) / 2, (ground + seaLevel) / 2) }, 0.5),
    );
  });

  test('psl=ptarget takes its temperature from aloft, and ignores a cold pool', async () => {
    const plain = standardAtmosphere(1000);
    const pool = {
      ...plain,
      temperature: (z, p) => 288.15 * (p / 101_325) ** ((RD * 0.0065) / G) - (z < 500 ? 15 : 0),
    };
    const [aloft] = await diagnose(backend, [pool], ['psl'], { psl: 'ptarget' });
    const [within] = await diagnose(backend, [pool], ['psl'], { psl: 'ptarget', ptarget: 88_000 });
    expectNear(aloft, { psl: 101_325 }, 0.5);
    expect(within.psl).toBeGreaterThan(101_900);
  });

  test('psmooth is that many 3 x 3 means, serves the temperature alone, and leaves no seams', async () => {
    const input = await loadFrames(SAMPLE, [3]);
    const { PSFC, HGT } = input.variables;
    const at = (values, i, j) => values[Math.min(Math.max(j, 0), 21) * 26 + Math.min(Math.max(i, 0), 25)];
    let smooth = [...PSFC.values];
    for (let pass = 0; pass < 5; pass++) {
      const near = (n) =>
        [-1, 0, 1].flatMap((dj) => [-1, 0, 1].map((di) => at(smooth, (n % 26) + di, Math.floor(n / 26) + dj)));
      smooth = smooth.map((_, n) => near(n).reduce((a, b) => a + b) / 9);
    }
    const psl = async (run, psmooth) =>
      (await run.compute(['psl'], 0, { settings: { psl: 'ptarget', psmooth } })).psl.values;
    const [raw, smoothed] = await withRun(input, backend, async (run) => [await psl(run, 0), await psl(run, 5)]);
    const alpha = (0.0065 * RD) / G;
    PSFC.values.forEach((ps, n) => {
      // Lapse rate times terrain over the ground's temperature, which smoothing scales.
      const rise = ((raw[n] / ps) ** alpha - 1) * (ps / smooth[n]) ** alpha;
      expect(Math.abs(smoothed[n] - ps * (1 + rise) ** (1 / alpha)), `at ${HGT.values[n]} m`).toBeLessThan(0.2);
    });
    const tiled = await openRun(input, { backend, tile: { columns: 7, rows: 3 } });
    expect(await psl(tiled, 5)).toEqual(smoothed);
    await tiled.close();
  });
});
