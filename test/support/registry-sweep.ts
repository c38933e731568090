/** The kernels against float64 on the sample: every variable, and every method. */
import { afterAll, beforeAll, expect, test } from 'vitest';
import { catalogue, openRun } from '../../src/index.js';
import { dependents, expectParity, METHODS } from './methods.js';
import { SAMPLE } from './needs.js';
import { loadFrames } from './netcdf.js';

const { variables, patterns } = catalogue();
const EXAMPLES = patterns.map(({ example }) => example.name);
const NAMES = [...variables.map(({ name }) => name), ...EXAMPLES];
/** An evening with hail, a dawn and an afternoon, each with a frame before it. */
const frames = [1, 2, 3];

/** Subnormals, which a device may take for zero, and normal numbers whose products and powers underflow. */
const TRACES = [1e-44, 1e-40, 1.1e-38, 2e-38, 1e-33, 1e-28, 1e-22];
/** The fields in which WRF leaves such traces where there is nothing. */
const FADING = /^(Q[A-Z]+|CLDFRA|SW[A-Z]+|SNOW[A-Z]*|CANWAT|SEAICE|W)$/;

async function loadInput() {
  const input = await loadFrames(SAMPLE, [0, 0, 3, 6]);
  input.times = ['09', '12', '15', '18'].map((hour) => `2018-12-01_${hour}:00:00`);
  // The sample lacks these. Any values of the right shape serve for parity.
  const { ALBEDO, QCLOUD } = input.variables;
  const shape = QCLOUD.shape.with(1, input.attributes.NUM_LAND_CAT);
  const shares = Float32Array.from({ length: shape.reduce((a, b) => a * b) }, (_, n) => (n % 5) / (2 * shape[1]));
  Object.assign(input.variables, { AOD5502D: ALBEDO, H_DIABATIC: QCLOUD, LANDUSEF: { shape, values: shares } });
  input.attributes.AER_OPT = 2;
  return input;
}

/** The first, the middle and the last of a family such as ta1000 to ta10, whose members differ only in a constant. */
function fewOfEach(names) {
  const familyOf = (name) => name.replace(/\d+/g, '#');
  return names.filter((name) => {
    const family = names.filter((other) => familyOf(other) === familyOf(name));
    return [0, family.length >> 1, family.length - 1].includes(family.indexOf(name));
  });
}

/** Declares the tests. `findDevice` gives the device that they share. Without it, they are of the simd back end. */
export function sweepRegistry(findDevice) {
  const backend = findDevice ? 'gpu' : 'simd';
  let device;
  let run;
  beforeAll(async () => {
    device = await findDevice?.();
    run = await openRun(await loadInput(), { device, backend });
    expect(run.backend).toBe(backend);
  });
  afterAll(async () => {
    await run?.close();
    device?.destroy();
  });

  async function sweep(names, settings) {
    const validation = await expectParity(run, { variables: names, settings, frames });
    const hollow = validation.variables.filter(({ values, missing }) => missing === values).map(({ name }) => name);
    const neverFog = ['ruc', 'framl-95'].includes(settings.visibility);
    expect(hollow.filter((name) => !(neverFog && /^fogvisblty./.test(name)))).toEqual([]);
    return validation;
  }

  test('every variable, by its default method', async ({ annotate }) => {
    const validation = await sweep(['all', ...EXAMPLES], {});
    const unexplained = ({ name, reason }) => !/^(prhmax|maxpraccmov)/.test(name) && !/above the highest/.test(reason);
    expect(validation.skipped.filter(unexplained)).toEqual([]);
    expect(validation.variables.length).toBeGreaterThan(300);
    await annotate(`${validation.variables.length} variables on ${run.device}`);
  });

  test('every variable, where the input has traces in place of zeros', async () => {
    const input = await loadInput();
    for (const [name, { values }] of Object.entries(input.variables)) {
      if (!FADING.test(name)) continue;
      // A column has one size of trace at all its levels, and one column in eight has none.
      const cells = run.grid.columns * run.grid.rows;
      values.forEach((value, n) => (values[n] = value || (TRACES[(n % cells) % 8] ?? 0)));
    }
    const traced = await openRun(input, { device, backend });
    await expectParity(traced, { variables: ['all', ...EXAMPLES], frames: [2] }).finally(() => traced.close());
  });

  test.each(METHODS)('%j', async (settings) => {
    const { variables: checked } = await sweep(fewOfEach(dependents(run, NAMES, settings)), settings);
    expect(checked.length).toBeGreaterThan(0);
  });
}
