/** An hourly stream that comes later than the wrfout, which holds the same fields less often. */
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { watchRun, writeRun } from '../../src/index.js';
import { contentsOf } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';
import { file, save } from '../support/streams.js';
import { undisturbed } from './run.js';
import { DAYS, filesOfDay, TIMES } from './streams.js';

const OPTIONS = { variables: ['tas', 'tasmax', 'ts', 'pr', 'hurs'], frequencies: ['1hr', 'day'], backend: 'cpu' };
const folder = tempFolder();
const days = DAYS.map((day) => filesOfDay(day).map((input) => save(folder, input)));
const isHourly = (path) => basename(path).startsWith('wrfsfc');
const [early, late] = [days.slice(0, 2).flat(), days.slice(2).flat()];
const others = late.filter((path) => !isHourly(path));
let expected;
beforeAll(async () => (expected = await undisturbed(folder, OPTIONS)));

test('its variables wait while it is absent, and catch up from its files alone', async () => {
  const options = { ...OPTIONS, output: tempFolder(), resume: true };
  await writeRun(early, options);
  expect((await writeRun(others, options)).warnings.join()).toMatch(/tas, tasmax, pr: not extended/);
  const extremes = others.filter((path) => basename(path).startsWith('wrfxtrm'));
  const hourly = late.filter(isHourly);
  await writeRun([hourly[0], ...extremes], options);
  await writeRun([...hourly.slice(1), ...extremes], options);
  expect(contentsOf(options.output)).toEqual(expected);
});

test('where the wrfout has stood in for it, that output is computed again', async () => {
  const options = { ...OPTIONS, output: tempFolder(), resume: true };
  await writeRun([...early, ...others], options);
  const { warnings } = await writeRun(folder, options);
  expect(warnings).toContainEqual(expect.stringMatching(/wrfsfc.* computed again from 2000-03-03T00:00:00/));
  expect(contentsOf(options.output)).toEqual(expected);
});

/** What a watch says, in order, until its input is used up. It deletes what is consumed. */
async function watch(live, options) {
  const said = [];
  const onConsumed = (path) => (rmSync(path), said.push(`consumed ${basename(path)}`));
  await watchRun(live, { ...options, settle: 0, idle: 0, onConsumed, onWarning: (text) => said.push(text) });
  return said;
}
const copy = (paths, to) => paths.forEach((path) => cpSync(path, join(to, basename(path))));

test('a watch keeps the files that will be needed with it', async () => {
  const [live, output] = [tempFolder(), tempFolder()];
  copy([...early, ...others], live);
  const said = await watch(live, { ...OPTIONS, output });
  expect(said).toContainEqual(expect.stringMatching(/^Files of wrfout are not reported .* while wrfsfc is behind/));
  expect(said).toContain('consumed wrfout_d01_2000-03-01_00:00:00');
  expect(readdirSync(live)).toEqual(
    expect.arrayContaining(others.map((path) => basename(path)).filter((name) => name.startsWith('wrfout'))),
  );
});

test('a watch tells what it skips before it gives up any file', async () => {
  const live = tempFolder();
  copy(days.flat(), live);
  const said = await watch(live, { variables: ['core'], frequencies: ['day'], backend: 'cpu', output: tempFolder() });
  const skip = said.findIndex((text) => /^psl.*: not written, as /.test(text));
  expect(skip).toBeGreaterThanOrEqual(0);
  expect(said.findIndex((text) => text.startsWith('consumed'))).toBeGreaterThan(skip);
  expect(said.join()).not.toContain('not reported');
});

test('a watch does not give up streams that came too late to be chosen', async () => {
  const [live, output] = [tempFolder(), tempFolder()];
  const options = { variables: ['core'], frequencies: ['day'], backend: 'cpu', output };
  copy(early.filter(isHourly), live);
  await watch(live, options);
  copy(
    late.filter((path) => !basename(path).startsWith('wrfout')),
    live,
  );
  for (const day of [2, 3, 4]) save(live, file('wrfrad', TIMES.slice(24 * day, 24 * day + 24), { SWDOWN: () => 100 }));
  const said = await watch(live, options);
  expect(said.filter((text) => text.startsWith('consumed')).join()).toMatch(/^(consumed wrfsfc[^,]*,?){4}$/);
  expect(said.join()).toMatch(/(?=.*Files of wrfrad .* could give rsds_day)(?=.*Files of wrfxtrm)/);
});
