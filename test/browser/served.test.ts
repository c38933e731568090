import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeRun } from '../../src/index.js';
import { describeWith, SAMPLE } from '../support/needs.js';
import { outputFile, readVariable } from '../support/netcdf.js';
import { tempFolder, tool } from '../support/programs.js';
import { startView } from '../support/view.js';
import { openApp } from './app.js';
import { expectClose, reference, saved, shared } from './fixture.js';

async function withServed(words, hash, work) {
  const view = await startView(...words);
  try {
    const app = await openApp(shared.browser, `${view.url}${hash}`);
    await work(app);
    await app.page.close();
  } finally {
    await view.stop();
  }
}

describeWith(['ncks'], 'a served run', () => {
  test('opens without a look at most of its files, gives their values, and tells of a file that changes', async () => {
    const folder = tempFolder();
    const pathOf = (frame) => join(folder, `wrfout_d01_${frame}`);
    // With buckets, the search for two-way nests looks at up to eight frames, which here would be nearly all.
    for (let frame = 0; frame < 9; frame++)
      tool('ncks', '-O', '-6', '-x', '-v', '^I_', '-d', `Time,${frame}`, SAMPLE, pathOf(frame));
    const define = join(folder, 'own.json');
    writeFileSync(
      define,
      JSON.stringify({ celsius: { units: 'degC', long_name: 'Celsius', fields: { T2: 1 }, offset: -273.15 } }),
    );
    await withServed([folder, '--define', define], '#var=psl&time=2018-12-01T15:00', async (app) => {
      expect(await app.text('header')).toContain('wrfout_d01_0 and 8 more');
      const read = new Set(app.requests.flatMap((request) => /wrfout_d01_(\d)/.exec(request.url())?.[1] ?? []));
      expect([read.has('5'), read.size <= 3]).toEqual([true, true]);
      const referrers = await Promise.all(app.requests.map((request) => request.headerValue('referer')));
      expect(referrers.filter(Boolean)).toEqual([]);
      expectClose('psl', (await saved(app, 'psl')).values, await reference('psl', 5));
      await app.page.locator('.heading', { hasText: 'Your own variables' }).click();
      await app.page.locator('#variable-celsius').click();
      await app.settle();
      const celsius = (await reference('tas', 5)).map((kelvin) => kelvin - 273.15);
      expectClose('tas', (await saved(app, 'celsius')).values, celsius, { absolute: 1e-4, relative: 0 });
      await app.choose('psl');
      expect(app.problems).toEqual([]);

      utimesSync(pathOf(6), 1, 1);
      await app.press('Next time');
      expect(await app.text('.stage')).toMatch(/wrfout_d01_6.*410[^]*reload/);
      expect(await app.text('.stage')).not.toMatch(/[0-9a-f]{32}/);
      await app.address();
      await app.page.reload();
      await app.page.locator('canvas[aria-label*="Sea Level Pressure, 2018-12-01 18:00"]').waitFor();
    });
  });

  test('with two streams shows each variable at its own times', async () => {
    const folder = tempFolder();
    tool('ncks', '-O', '-d', 'Time,0,8,2', SAMPLE, join(folder, 'wrfout_d01'));
    tool('ncks', '-O', '-v', 'Times,XLAT,XLONG,T2', SAMPLE, join(folder, 'wrf3hr_d01'));
    await withServed([folder], '#var=tas&time=2018-12-01T09:00&cell=23,18', async (app) => {
      const dots = () => app.page.locator('.series circle').count();
      expect([await app.label('Time').getAttribute('max'), await dots()]).toEqual(['8', 9]);
      expect(await app.text('.stage')).toContain('no wind at 10 m at this time');
      expect(await app.text('section[aria-label=Sounding]')).toMatch(/2018-12-01 06:00 UTC[^]*not the map's time/);

      await app.choose('ta850');
      expect([await app.label('Time').getAttribute('max'), await dots()]).toEqual(['4', 5]);
      expect([await app.caption(), await app.text('.time span')]).toEqual([
        expect.stringContaining('06:00 UTC'),
        '2018-12-01 06:00 UTC',
      ]);
      expect((await app.page.locator('.series [aria-label=line] path').getAttribute('d')).match(/M/g)).toHaveLength(1);
      expect(await app.text('.readout')).toContain('wind');
      await app.choose('tas');
      expect(await app.caption()).toContain('09:00 UTC');
      await app.choose('pr');
      await app.press('Next time');
      expect([await app.caption(), app.problems]).toEqual([expect.stringContaining('06:00 to 12:00 UTC'), []]);
    });
  });
});

test('a finished archive shows each variable at each of its frequencies, with the wind of the same period', async () => {
  const folder = tempFolder();
  await writeRun(SAMPLE, { output: folder, variables: ['tas', 'uas', 'vas', 'sftlf'], frequencies: ['3hr', 'day'] });
  await withServed([folder], '#var=tas&time=2018-12-01T09:00&cell=23,18', async (app) => {
    const written = (frequency) => readVariable(outputFile(folder, `tas_${frequency}`), 'tas');
    expect((await saved(app, 'tas')).values).toEqual((await written('3hr')).record(3));
    expect(await app.page.locator('.series circle').count()).toBe(9);
    expect(await app.text('header')).not.toContain('Validate');
    await app.choose('tas_day');
    const day = await saved(app, 'tas');
    expect([day.values, day.globals.history]).toEqual([
      (await written('day')).values,
      expect.stringContaining('archive'),
    ]);
    const wind = await readVariable(outputFile(folder, 'uas_day'), 'uas');
    const north = await readVariable(outputFile(folder, 'vas_day'), 'vas');
    const cell = 17 * 26 + 22;
    expect(await app.text('.readout')).toContain(Math.hypot(wind.values[cell], north.values[cell]).toFixed(1));
    expect(app.problems).toEqual([]);
  });
});
