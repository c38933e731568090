/** Namelists and iofields files for the tests of `plan`. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Namelist } from '../../src/plan/namelist.js';
import { planRun } from '../../src/plan/plan.js';
import { ROOT } from '../support/needs.js';
import { tempFolder } from '../support/programs.js';

export const EUROPE = join(ROOT, 'examples/europe');

/** A year with a plain hourly wrfout, and no buckets. */
export const PLAIN = `&time_control
 start_year = 2001, start_month = 1, start_day = 1, start_hour = 0,
 end_year = 2002, end_month = 1, end_day = 1, end_hour = 0,
 history_interval = 60,
/
&domains
 time_step = 60, max_dom = 1, e_we = 101, e_sn = 101, e_vert = 41, dx = 12000, dy = 12000,
/
&physics
 physics_suite = 'CONUS',
/
`;

export const NESTED = {
  max_dom: '2',
  e_we: '101, 91',
  e_sn: '101, 91',
  e_vert: '41, 41',
  parent_id: '0, 1',
  parent_grid_ratio: '1, 3',
  parent_time_step_ratio: '1, 3',
  history_interval: '180, 60',
};

/** The plan reads a key in whichever group it stands. */
export const changed = (values, text = PLAIN) =>
  Object.entries(values).reduce(
    (namelist, [key, value]) => namelist.with({ group: 'physics', key, value: String(value) }),
    new Namelist(text, 'namelist'),
  ).text;

/** A new folder with these files. */
export function folderWith(files) {
  const folder = tempFolder();
  for (const [name, text] of files instanceof Map ? files : Object.entries(files))
    writeFileSync(join(folder, name), text);
  return folder;
}

export function setupWith(values = {}, iofields = undefined) {
  if (iofields === undefined) return folderWith({ 'namelist.input': changed(values) });
  return folderWith({ 'namelist.input': changed({ iofields_filename: '"io.txt"', ...values }), 'io.txt': iofields });
}

export const planOf = async (folder, options) => (await planRun(folder, options)).plan;
export const textOf = (folder, name) => readFileSync(join(folder, name), 'utf8');

/** What a user is told of each variable, without the name of the file that lacks a field. */
export const told = (variables) =>
  variables.map(({ name, status, reason, outputs }) => ({
    name,
    status,
    reason: reason?.replace(/ is not in (\S*wrfout\S*|any file of the input)/, ' is absent'),
    outputs,
  }));
