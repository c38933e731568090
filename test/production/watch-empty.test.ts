import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { watchRun } from '../../src/index.js';
import { tempFolder } from '../support/programs.js';
import { timesFrom, writeSeries } from '../support/series.js';

test('a watched file that is empty, or has no record, is named once, and a sound one is not', async () => {
  const folder = tempFolder();
  const times = timesFrom('2000-01-01', 16, 6);
  const [first, empty, third, bare] = [0, 4, 8, 12].map((n) => join(folder, `wrfout_d01_${times[n].text}`));
  writeSeries(first, times.slice(0, 4));
  writeFileSync(empty, '');
  writeSeries(third, times.slice(8, 12));
  writeSeries(bare, []);
  writeFileSync(join(folder, `wrfout_d02_${times[0].text}`), '');
  const told = [];
  const options = { variables: ['tas'], backend: 'cpu', settle: 0, idle: 0, onWarning: (text) => told.push(text) };
  const { frames } = await watchRun(folder, { ...options, output: tempFolder() });
  expect(frames).toBe(8);
  expect(told.filter((text) => text.includes('passed over')).map((text) => basename(text.split(': ')[0]))).toEqual(
    [empty, bare].map((path) => basename(path)),
  );
});
