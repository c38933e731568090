/** A run that an earlier release began goes on with the corrected methods, and says from when. */
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { writeRun } from '../../src/index.js';
import { loadState, saveState } from '../../src/job/state.js';
import { listOutput, readVariable } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';
import { timesFrom, writeSeries } from '../support/series.js';
import { CORRECTED, OPTIONS, UNCHANGED, writeFrom } from './corrections.js';

const WHEN = '2000-01-02T12:00:00';

/** The stored run has gone through hour 36. */
async function resumed(firstHour, more = {}) {
  const output = tempFolder();
  cpSync(join(import.meta.dirname, 'earlier-methods'), output, { recursive: true });
  const input = writeFrom(tempFolder(), firstHour, 72);
  const { warnings } = await writeRun(input, { ...OPTIONS, output, resume: true, ...more });
  return { output, warnings };
}

async function read(output, name) {
  const path = join(
    output,
    listOutput(output).find((file) => file.startsWith(`${name}_`)),
  );
  const { values, attributes } = await readVariable(path, name);
  return { attributes, days: [0, 1, 2].map((day) => values[6 * day]) };
}

let fresh;
beforeAll(async () => {
  fresh = tempFolder();
  await writeRun(writeFrom(tempFolder(), 0, 72), { ...OPTIONS, output: fresh });
});

test('the open day keeps its earlier part, and the later days are those of a new run', async () => {
  const { output, warnings } = await resumed(36);
  for (const name of CORRECTED) {
    const [{ days, attributes }, wanted] = [await read(output, name), await read(fresh, name)];
    expect(days[2], name).toBe(wanted.days[2]);
    expect(days[0], name).not.toBe(wanted.days[0]);
    expect((days[1] - days[0]) / (days[2] - days[0]), name).toSatisfy((share) => share > 0.3 && share < 0.7);
    expect(attributes.method).toBe(wanted.attributes.method);
    expect(attributes.approximations, name).toContain(`the method was corrected after ${WHEN}`);
  }
  for (const name of UNCHANGED) expect(await read(output, name)).toEqual(await read(fresh, name));
  const told = warnings.filter((text) => text.includes(WHEN));
  expect(told.map((text) => text.split(':')[0].split(', ').sort())).toEqual([CORRECTED.toSorted()]);
});

test('a later call goes on without the warning, and the file keeps its word', async () => {
  const { output } = await resumed(36, { to: '2000-01-03T06:00' });
  const { warnings } = await writeRun(writeFrom(tempFolder(), 57, 72), { ...OPTIONS, output, resume: true });
  expect(warnings.filter((text) => text.includes('corrected'))).toEqual([]);
  const { days, attributes } = await read(output, 'evspsbl');
  expect(days[2]).toBe((await read(fresh, 'evspsbl')).days[2]);
  expect(attributes.approximations.split(WHEN)).toHaveLength(2);
});

test('without the last frame again, only a variable that reads a new total loses its open day', async () => {
  const { output } = await resumed(39);
  const lost = [];
  for (const name of CORRECTED) if (Number.isNaN((await read(output, name)).days[1])) lost.push(name);
  expect(lost).toEqual(['rsdsdir', 'prc']);
});

test('asking by name for what the earlier release did is no change, and any other option is one', async () => {
  const { output, warnings } = await resumed(36, { settings: { tds: 'mixing-ratio', prc: 'deep', z100m_wind: 80 } });
  expect(warnings.join()).not.toMatch(/tds|prc/);
  const { days, attributes } = await read(output, 'tds');
  expect(days[2]).toBeCloseTo(days[0], 3);
  expect(attributes.approximations).toBeUndefined();
  await expect(resumed(36, { settings: { potevap: 'bulk' } })).rejects.toThrow(
    'potevap was the default, and is now bulk',
  );
});

test('a variable that the run cannot give after all is left as it is, and the others go on', async () => {
  const output = tempFolder();
  cpSync(join(import.meta.dirname, 'earlier-methods'), output, { recursive: true });
  // CLM does not fill SNOWC.
  const input = writeFrom(tempFolder(), 36, 72, { SF_SURFACE_PHYSICS: 5 });
  const { warnings } = await writeRun(input, { ...OPTIONS, output, resume: true });
  expect(warnings).toContainEqual(expect.stringMatching(/^snc: not extended.*does not fill SNOWC/));
  expect(listOutput(output)).toContain('snc_day_20000101-20000101.nc');
  expect((await read(output, 'pr')).days).toEqual((await read(fresh, 'pr')).days);
});

test('the wording of a method decides nothing', async () => {
  const output = tempFolder();
  cpSync(join(import.meta.dirname, 'earlier-methods'), output, { recursive: true });
  const folder = join(output, '.wrf-cordex', 'run');
  const state = loadState(folder);
  for (const { blueprint } of Object.values(state.products)) {
    const { name, attributes } = blueprint;
    attributes.method = CORRECTED.includes(name) ? (await read(fresh, name)).attributes.method : 'In other words';
  }
  saveState(folder, state, false);
  const { warnings } = await writeRun(writeFrom(tempFolder(), 36, 72), { ...OPTIONS, output, resume: true });
  const told = warnings.find((text) => text.includes(WHEN));
  expect(told.split(':')[0].split(', ').sort()).toEqual(CORRECTED.toSorted());
});

test.each([36, 72])(
  'a redo after hour %i moves the correction back to the first day that is computed again',
  async (hour) => {
    const output = tempFolder();
    cpSync(join(import.meta.dirname, 'earlier-methods'), output, { recursive: true });
    const input = writeFrom(tempFolder(), 0, 72);
    const go = (more) => writeRun(input, { ...OPTIONS, output, resume: true, ...more });
    if (hour === 72) await go();
    const { warnings } = await go({ redo: '2000-01-02T06:00' });
    expect(warnings).toContainEqual(expect.stringMatching(/evspsbl.*has been corrected/));
    for (const name of CORRECTED) {
      const [{ days, attributes }, wanted] = [await read(output, name), await read(fresh, name)];
      expect(days[0], name).not.toBe(wanted.days[0]);
      expect(days.slice(1), name).toEqual(wanted.days.slice(1));
      expect(attributes.approximations.match(/corrected after [^,]*/g), name).toEqual([
        'corrected after 2000-01-02T00:00:00',
      ]);
    }
    await go({ redo: '2000-01-01T06:00' });
    for (const name of CORRECTED) expect(await read(output, name)).toEqual(await read(fresh, name));
  },
);

test('another field for the same land mask is no correction', async () => {
  const [output, times] = [tempFolder(), timesFrom('2000-01-01', 9, 6)];
  const fields = { SNOW: () => 5, LANDMASK: () => 1, SEAICE: () => 0 };
  const go = (own, more) =>
    writeRun(writeSeries(join(tempFolder(), `wrfout_d01_${own[0].text}`), own, { ...fields, ...more }), {
      variables: ['snw'],
      frequencies: ['6hr'],
      backend: 'cpu',
      output,
      resume: true,
    });
  await go(times.slice(0, 4));
  const folder = join(output, '.wrf-cordex', 'run');
  const state = loadState(folder);
  delete state.choices.snw_6hr.edition;
  saveState(folder, state, false);
  const { warnings } = await go(times.slice(4), { XLAND: () => 1 });
  expect(loadState(folder).choices.snw_6hr.ingredients[0].way.fields).toContain('XLAND');
  expect(warnings.join()).not.toContain('corrected');
});
