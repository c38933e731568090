/** Plausible columns from polar night to the tropics: finite values, physical bounds, and the GPU equal to the CPU. */
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { KERNEL_BACKENDS, build, columnsOf, sum } from '../support/columns.js';
import { columnOf, WEATHER } from '../support/weather.js';
import { dependents, expectParity } from '../support/methods.js';

/** The range of each variable, and whether it may be missing. */
const always = (low, high, ...names) => names.map((name) => [name, { low, high }]);
const maybe = (low, high, ...names) => names.map((name) => [name, { low, high, mayLack: true }]);
// prettier-ignore
const BOUNDS = Object.fromEntries([
  ...always(180, 345, 'ta', 'ta30m', 'tws'), ...maybe(180, 365, 'ta850'), ...maybe(140, 320, 'tds'),
  ...always(0, 100, 'hurs', 'clt', 'cll', 'clm', 'clh', 'wsgspercen'), ...always(0, 106, 'hur', 'hur30m'), ...maybe(0, 106, 'hur850'),
  ...always(0, 0.04, 'huss', 'hus', 'hus30m'), ...maybe(0, 0.0401, 'hus850', 'qc850', 'qv_pl_mc'),
  ...always(-120, 120, 'uas', 'ua', 'ua30m', 'va30m', 'ugs', 'totvgs'), ...maybe(-120, 120, 'va850', 'wa850'),
  ...always(0, 120, 'sfcWind', 'ws30m', 'ws100m', 'wsgs', 'totwsgs', 'wsgs100m'),
  ...maybe(-1000, 6500, 'zg850'), ...always(80_000, 125_000, 'psl'),
  ...maybe(0, 250, 'prw'), ...always(0, 400, 'clwvi', 'clivi', 'clgvi', 'clhvi'), ...always(-20_000, 20_000, 'iut', 'ivt'),
  ...maybe(0, 11_000, 'drymass_pl_mc'),
  ...maybe(0, 40_000, 'cape', 'cin'), ...maybe(-70, 90, 'li'), ...maybe(5000, 115_000, 'lfcp'),
  ...maybe(0, 25_000, 'lfcz', 'zmlagen'), ...always(0, 20_000, 'zeroisotherm'),
  ...maybe(0, 1000, 'fogvisblty'), ...always(0, 1, 'fog'),
  ...maybe(0, 1e6, 'cdgen'), ...always(-12, 12, 'tauu', 'tauvgen'), ...maybe(0, 5, 'evspsblpot', 'evspsblpotgen'),
  ...always(0, 750, 'rlusgen', 'rsusgen'), ...maybe(0, 600.001, 'mrso', 'mrfsos', 'slw'),
]);
const NAMES = Object.keys(BOUNDS);

/** Each takes a column's results, and holds wherever it names only variables that were computed. */
const RELATIONS = {
  'tds tws': ({ tds, tws }, { temperature }) => !(Math.max(tds, tws) > temperature(2) + 1e-3),
  'wsgs sfcWind': ({ wsgs, sfcWind }) => wsgs >= sfcWind - 1e-4,
  'wsgs ugs': ({ wsgs, ugs }) => wsgs >= Math.abs(ugs) - 1e-4,
  'wsgs100m ws100m': ({ wsgs100m, ws100m }) => wsgs100m >= ws100m - 1e-4,
  'ws30m ua30m va30m': ({ ws30m, ua30m, va30m }) => Math.abs(Math.hypot(ua30m, va30m) - ws30m) < 1e-4,
  'clt cll clm clh': ({ clt, cll, clm, clh }) => clt >= Math.max(cll, clm, clh) - 1e-3 && clt <= cll + clm + clh + 1e-3,
  'clivi clwvi': ({ clivi, clwvi }) => clivi <= clwvi,
  'prw qv_pl_mc drymass_pl_mc': ({ prw, qv_pl_mc, drymass_pl_mc }) => {
    const total = sum(qv_pl_mc.map((ratio, k) => ratio * drymass_pl_mc[k] || 0));
    // The most sodden of these columns hold more than any weather does, which counts as missing.
    return Number.isNaN(prw) ? total > 250 : Math.abs(total - prw) <= 1e-5 * prw;
  },
  'cape lfcp': ({ cape, lfcp }) => !(cape > 0 && Number.isNaN(lfcp)),
  'cin lfcp lfcz': ({ cin, lfcp, lfcz }) =>
    Number.isNaN(lfcp) === Number.isNaN(lfcz) && !(cin >= 0 && Number.isNaN(lfcp)),
  psl: ({ psl }, { terrain, surfacePressure }) =>
    Math.sign(Math.round(psl - Math.fround(surfacePressure))) * terrain >= 0,
  'fog fogvisblty': ({ fog, fogvisblty }) => fog === Number(fogvisblty <= 1),
};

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

/** Declares a test for each of these settings. */
export function testProperties(methods) {
  const runs = [];
  beforeAll(async () => {
    for (const [levels, count] of [
      [10, 400],
      [45, 400],
      [200, 100],
    ]) {
      const weather = fc.sample(WEATHER, { seed: levels, numRuns: count });
      const columns = weather.map(columnOf);
      const input = build(columns, { levels });
      for (const backend of KERNEL_BACKENDS)
        runs.push({ levels, weather, columns, run: await openRun(input, { backend }) });
    }
  });
  afterAll(() => Promise.all(runs.map(({ run }) => run.close())));

  test.for(methods)('%j', async (settings, { annotate, skip }) => {
    const counts = {};
    for (const { levels, weather, columns, run } of runs) {
      const variables = Object.keys(settings).length > 0 ? dependents(run, NAMES, settings) : NAMES;
      if (variables.length === 0) skip('none of these variables has the option');
      (await columnsOf(run, variables, settings)).forEach((result, n) =>
        expect(violations(result, columns[n]), `${levels} levels, ${JSON.stringify(weather[n])}`).toEqual([]),
      );
      const validation = await expectParity(run, { variables, settings, frames: [1] });
      for (const { name, values, missing, nearTies } of validation.variables) {
        expect(missing, name).toBeLessThan(0.9 * values);
        counts[name] = [nearTies, values].map((count, n) => count + (counts[name]?.[n] ?? 0));
      }
    }
    const flipped = Object.entries(counts).filter(([, [ties]]) => ties > 0);
    if (flipped.length > 0)
      await annotate(flipped.map(([name, [ties, all]]) => `${name}: ${ties} near-ties in ${all}`).join(', '));
    for (const [name, [ties, all]] of flipped) expect(ties / all, name).toBeLessThan(0.005);
  });
}
