/** One server, one browser and one reference run for a test file, and a new page for each test, whose console must stay clean. */
import { afterAll, test as base, beforeAll, expect } from 'vitest';
import { openRun } from '../../src/index.js';
import { quantityNamed } from '../../src/pipeline/choose/variables.js';
import { SAMPLE } from '../support/needs.js';
import { readVariable } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';
import { startView } from '../support/view.js';
import { openApp } from './app.js';
import { launchChromium } from './chromium.js';

/** Where the sample opens. */
export const FRAME = 6;

export const shared = {};

beforeAll(async () => {
  [shared.view, shared.browser, shared.run] = await Promise.all([
    startView(),
    launchChromium(),
    openRun(SAMPLE, { backend: 'cpu' }),
  ]);
});
afterAll(() => Promise.all([shared.browser?.close(), shared.view?.stop()]));

export const test = base.extend({
  // oxlint-disable-next-line no-empty-pattern
  app: async ({}, use) => {
    const app = await openApp(shared.browser, shared.view.url);
    expect(await app.text('.device')).toMatch(/SIMD|WebGPU, hardware/);
    await use(app);
    await app.page.close();
    expect(app.problems).toEqual([]);
  },
});

/** By Node's float64 path. */
export const reference = async (name, frame = FRAME, settings = {}) =>
  (await shared.run.compute([name], frame, { settings }))[name].values;

export const saved = async (app, name) => readVariable(await app.save('NetCDF', tempFolder()), name);

/** Within the tolerance that the variable declares, or the one that is given. */
export function expectClose(name, got, expected, { absolute, relative } = quantityNamed(name).tolerance) {
  expect(got.length).toBe(expected.length);
  expect(expected.some(Number.isFinite)).toBe(true);
  const agree = (value, n) =>
    Number.isNaN(value) ? Number.isNaN(got[n]) : Math.abs(got[n] - value) <= absolute + relative * Math.abs(value);
  expect(
    [...expected].filter((value, n) => !agree(value, n)),
    name,
  ).toEqual([]);
}
