/** The kernels against NCL's `wrf_user_getvar` and wrf-python's own results. `--reporter=verbose` shows the differences. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { answersIn, comparison } from '../support/answers.js';
import { withRun } from '../support/columns.js';
import { describeWith, RIDGE_FILES, shared } from '../support/needs.js';
import { readVariable } from '../support/netcdf.js';
import { tempFolder, tool } from '../support/programs.js';
import { AS_NCL, STORM, valuesOf } from './support.js';

const CELSIUS = { offset: 273.15 };
/** NCL holds the vapour pressure to 0.1 Pa, where the dew point is 193.4 K. */
const DEW_POINT = { ...CELSIUS, where: (theirs) => theirs > 193.5 };
/** NCL leaves zeros in the last two rows and columns. */
const UPDRAFT = { where: (_, i, j, { columns, rows }) => i < columns - 2 && j < rows - 2 };

/** Ours, theirs, the largest difference, and what else the comparison needs. Each bound is a few float32 roundings. */
const SAME_METHOD = [
  ['refl', 'dbz', 5e-5],
  ['refc', 'mdbz', 5e-5],
  ['uh', 'updraft_helicity', 5e-4, UPDRAFT],
  ['avo', 'avo', 5e-9, { scale: 1e-5 }],
  ['pvo', 'pvo', 1e-9, { scale: 1e-6 }],
  ['theta', 'theta', 1e-4],
  ['thetae', 'eth', 5e-4],
  ['wap', 'omg', 2e-4],
  ['td', 'td', 2e-4, DEW_POINT],
  ['tv', 'tv', 3e-4],
  // NCL interpolates in a table of pseudoadiabats.
  ['twb', 'twb', 0.15],
];

const NCL_ALONE = [
  ['srh', 'helicity', 2e-3],
  ['ctt', 'ctt', 1e-3, CELSIUS],
  ['wd', 'wdir', 1e-3, { circular: true }],
  ['wds', 'wdir10', 1e-3, { circular: true }],
  ['avo500', 'avo500', 5e-9, { scale: 1e-5 }],
  ['pvo500', 'pvo500', 5e-11, { scale: 1e-6 }],
  ['theta500', 'theta500', 2e-4],
  ['thetae500', 'eth500', 5e-4],
  ['wap500', 'omg500', 2e-4],
  ['td500', 'td500', 2e-4, DEW_POINT],
  ['refl', 'dbz_variable_wet', 1e-4, { settings: { reflectivity: 'variable', bright_band: 'on' } }],
  ['srh', 'helicity_1km', 2e-3, { settings: { srh_depth: 1000 } }],
  ['uh', 'uh_1_to_6km', 5e-4, { ...UPDRAFT, settings: { uh_bottom: 1000, uh_top: 6000 } }],
  // These three differ in method: by the lowest layer's depth and the map factor, in the fit, and in the parcel.
  ['uh', 'updraft_helicity', 5, { ...UPDRAFT, p95: 1, settings: { uh: 'kain' } }],
  ['lclp', 'lclvl', 1000, { scale: 100, p95: 700 }],
  ['lclz', 'lcl', Infinity, { p95: 700, settings: { parcel: 'most-unstable' } }],
];

async function compare(run, frame, rows, answer, annotate) {
  const { grid } = run;
  const plain = rows.filter((row) => !row[3]?.settings).map(([name]) => name);
  const fields = await run.compute(plain, frame, { settings: AS_NCL });
  for (const [name, own, most, { scale, offset, settings, circular, p95, where = () => true } = {}] of rows) {
    const theirs = await answer(own, scale, offset);
    let ours = settings ? await valuesOf(run, name, frame, { ...AS_NCL, ...settings }) : fields[name].values;
    if (circular) ours = Array.from(ours, (value, n) => value - 360 * Math.round((value - theirs[n]) / 360));
    const inside = (n) => where(theirs[n], n % grid.columns, Math.floor(n / grid.columns) % grid.rows, grid);
    await comparison(grid, annotate)(`${name} against ${own}`, ours, theirs, { most, p95, where: inside });
  }
}

describeWith(['shared', 'ncl'], 'against NCL', () => {
  test.for([
    ['storm', STORM, 2],
    ['ridge', RIDGE_FILES[0], 20],
  ])('the %s run', async ([, input, frame], { annotate }) => {
    const output = join(tempFolder(), 'answers.nc');
    const script = join(import.meta.dirname, 'getvar.ncl');
    tool('ncl', '-Q', '-n', `input="${input}"`, `timeidx=${frame}`, `output="${output}"`, script);
    const answer = async (name, scale = 1, offset = 0) =>
      Array.from((await readVariable(output, name)).values, (value) => value * scale + offset);

    await withRun(input, 'simd', async (run) => {
      await compare(run, frame, [...SAME_METHOD, ...NCL_ALONE], answer, annotate);
      const clear = (values) => Array.from(values, Number.isNaN);
      const cloudy = clear(await answer('ctt_cloudy'));
      expect(new Set(cloudy).size).toBe(2);
      expect(clear(await valuesOf(run, 'ctt', frame))).toEqual(cloudy);
    });
  });
});

describeWith(['shared'], "against wrf-python's results", () => {
  test('its hurricane', async ({ annotate }) => {
    const answer = answersIn('public/wrf-python/ci_result_file.nc');
    await withRun(shared('data/public/wrf-python/ci_test_file.nc'), 'simd', (run) =>
      compare(
        run,
        0,
        SAME_METHOD.filter(([name]) => name !== 'uh'),
        answer,
        annotate,
      ),
    );
  });
});
