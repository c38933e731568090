/** A run that crosses the end of a year, with a gap, buckets of open periods and every kind of statistic. */
import { join } from 'node:path';
import { writeRun } from '../../src/index.js';
import { contentsOf } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';
import { timesFrom, writeSeries } from '../support/series.js';

export const FIELDS = {
  T2: (hour, cell) => (cell === 5 && hour % 7 === 0 ? NaN : 280 + 9 * Math.sin(hour * hour + cell)),
  RAINNC: (hour, cell) => hour + Math.sin(hour + cell),
  SWDOWN: (hour) => 100 + 90 * Math.sin(hour),
};
export const TIMES = timesFrom('2000-11-28', 8 * 97, 3).filter(({ hour }) => hour !== 30);

export const OPTIONS = {
  variables: ['tas', 'tasmax', 'pr', 'rsds', 'sund', 'maxpraccmov24h', 'orog'],
  frequencies: ['native', '6hr', 'day', 'mon', 'sem'],
  backend: 'cpu',
};
export const FLAGS = ['--vars', OPTIONS.variables.join(), '--freq', OPTIONS.frequencies.join(), '--backend', 'cpu'];

export const PARTS = Array.from({ length: Math.ceil(TIMES.length / 50) }, (_, n) => TIMES.slice(50 * n, 50 * n + 50));
export const writePart = (folder, n) => writeSeries(join(folder, `wrfout_d01_${PARTS[n][0].text}`), PARTS[n], FIELDS);

export function writeInput(count = PARTS.length) {
  const folder = tempFolder();
  return { folder, files: Array.from({ length: count }, (_, n) => writePart(folder, n)) };
}

/** The files of one undisturbed run. */
export async function undisturbed(input, options = OPTIONS) {
  const output = tempFolder();
  await writeRun(input, { ...options, output });
  return contentsOf(output);
}
