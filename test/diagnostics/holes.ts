/** A missing input makes the cells that depend on it missing, and leaves all others as they were. */
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { BACKENDS, withRun } from '../support/columns.js';
import { dependents, METHODS } from '../support/methods.js';
import { SAMPLE } from '../support/needs.js';
import { loadFrames } from '../support/netcdf.js';

const [COLUMNS, CELLS] = [26, 26 * 22];
const STATE = ['ta', 'ua', 'va', 'ws', 'wa', 'hus', 'hur', 'zg'];
// prettier-ignore
const NAMES = [
  ...STATE.flatMap((name) => [name, `${name}850`, `${name}20m`]), 'qc850', 'qr20m', 'press', 'qv_pl_mc', 'qi_pl_mc', 'drymass_pl_mc',
  'tas', 'ts', 'ps', 'huss', 'hurs', 'tds', 'tws', 'uas', 'vas', 'sfcWind', 'prw', 'clwvi', 'clivi', 'clgvi', 'clhvi', 'iut', 'ivt',
  'clt', 'cll', 'clm', 'clh', 'psl', 'cape', 'cin', 'li', 'lfcp', 'lfcz', 'zmla', 'zmlagen', 'zeroisotherm', 'wsgs', 'ugs', 'vgs',
  'totwsgs', 'wsgs100m', 'fog', 'fogvisblty', 'cd', 'cdgen', 'tauu', 'tauvgen', 'evspsblpot', 'evspsblpotgen', 'rsusgen', 'rlusgen',
  'mrso', 'mrsos', 'mrsol', 'mrfso', 'mrfsos', 'mrsfl', 'slw', 'tsl', 'snw', 'snd', 'snc', 'siconca', 'z0', 'orog', 'sftlf', 'sftgif',
  'sftlaf', 'sfturf', 'areacella', 'mrsofc', 'rootd', 'dtb',
];

/** Each round spoils other levels of every field, in another way. 2-D fields have only the one. */
const ROUNDS = [
  { levels: [0], missing: NaN },
  { levels: [2, 14], missing: 9.96921e36 },
  { levels: [1, 3, 4, 5, 6, 7, 8], missing: -999 },
];

/**
 * One frame of the sample many times over: twice as it is, and then for each round nudged and spoilt, each after the
 * clean frame again. Every field has a site of its own on land, two cells from the next.
 */
async function spoil() {
  const count = 2 + 4 * ROUNDS.length;
  const input = await loadFrames(SAMPLE, Array(count).fill(6));
  input.times = input.times.map((_, n) => `2018-12-01_${String(n).padStart(2, '0')}:00:00`);
  for (const name of ['MAPFAC_MX', 'MAPFAC_MY']) input.variables[name] = structuredClone(input.variables.MAPFAC_M);
  const uses = input.variables.LU_INDEX.values;
  const shares = Float32Array.from({ length: count * 21 * CELLS }, (_, n) => {
    const category = (Math.floor(n / CELLS) % 21) + 1;
    return category === uses[n % CELLS] ? 0.8 : 0.01;
  });
  input.variables.LANDUSEF = { shape: [count, 21, CELLS / COLUMNS, COLUMNS], values: shares };
  const sources = await withRun(input, 'cpu', (run) =>
    [{}, ...METHODS].flatMap((settings) =>
      run.inspect({ variables: NAMES, settings }).variables.flatMap(({ fields }) => fields),
    ),
  );
  const fields = [...new Set(sources)].filter((name) => input.variables[name].shape.length > 2);
  const sites = Object.fromEntries(
    fields.map((name, n) => [name, { i: 10 + 2 * (n % 8), j: 1 + 2 * Math.floor(n / 8) }]),
  );
  for (const [name, { i, j }] of Object.entries(sites)) {
    const { shape, values } = Object.assign(input.variables[name], { attributes: { _FillValue: -999 } });
    const [rows, columns] = shape.slice(-2);
    const planes = shape.length > 3 ? shape[1] : 1;
    ROUNDS.forEach(({ levels, missing }, round) => {
      for (const level of levels) {
        const at = (frame) => ((frame * planes + Math.min(level, planes - 1)) * rows + j) * columns + i;
        values[at(3 + 4 * round)] = 1.001 * values[at(0)] + 1e-5;
        values[at(5 + 4 * round)] = missing;
      }
    });
  }
  return { input, sites };
}

/** Declares a test for each of these settings. */
export function testHoles(methods) {
  let sites, runs;
  beforeAll(async () => {
    const spoilt = await spoil();
    sites = spoilt.sites;
    runs = await Promise.all(BACKENDS.map((backend) => openRun(spoilt.input, { backend })));
    expect(runs.map(({ backend }) => backend)).toEqual(BACKENDS);
  });
  afterAll(() => Promise.all(runs.map((run) => run.close())));

  /** The cells that a field's site can reach: its own, the other side of a face, and those that smooth over it. */
  function reaches(field, cell, smoothing) {
    const [di, dj] = [sites[field].i - (cell % COLUMNS), sites[field].j - Math.floor(cell / COLUMNS)];
    if (field === 'PSFC') return Math.max(Math.abs(di), Math.abs(dj)) <= smoothing;
    return (di === 0 || (field === 'U' && di === 1)) && (dj === 0 || (field === 'V' && dj === 1));
  }

  test.for(methods)('a hole in every field, with %j', async (settings, { skip }) => {
    const names = Object.keys(settings).length > 0 ? dependents(runs[0], NAMES, settings) : NAMES;
    if (names.length === 0) skip('none of these variables has the option');
    const { variables } = runs[0].inspect({ variables: names, settings });
    const at = (frame) => Promise.all(runs.map((run) => run.compute(names, frame, { settings })));
    const clean = await at(1);
    const [faults, holed] = [new Set(), new Set()];
    for (const round of ROUNDS.keys()) {
      const [nudged, spoilt] = [await at(3 + 4 * round), await at(5 + 4 * round)];
      for (const { name, fields, settings: own } of variables) {
        const lost = BACKENDS.map((backend, b) => {
          const [before, moved, after] = [clean, nudged, spoilt].map((results) => results[b][name].values);
          return before.map((value, n) => {
            const fault = (what) => faults.add(`${name} ${what} on the ${backend}, round ${round}, cell ${n % CELLS}`);
            if (!Number.isNaN(after[n])) {
              if (after[n] !== value) fault('has another value');
              if (moved[n] !== value) fault('depends on a missing input');
            } else if (!Number.isNaN(value)) {
              holed.add(name);
              if (!fields.some((field) => sites[field] && reaches(field, n % CELLS, own.psmooth ?? 0)))
                fault('is lost');
            }
            return Number(Number.isNaN(after[n]) && !Number.isNaN(value));
          });
        });
        lost[0].forEach(
          (flag, n) =>
            lost.every((own) => own[n] === flag) ||
            faults.add(`${name} differs between back ends, round ${round}, cell ${n % CELLS}`),
        );
      }
    }
    const where = JSON.stringify(Object.entries(sites).map(([field, { i, j }]) => `${j * COLUMNS + i} ${field}`));
    expect([...faults], where).toEqual([]);
    expect(holed.size).toBeGreaterThanOrEqual(names.length / 2);
  });
}
