/** The commands of the manual's examples run as they are written. */
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, SAMPLE } from '../support/needs.js';
import { listOutput } from '../support/netcdf.js';
import { CLI, start, tempFolder } from '../support/programs.js';

const pageOf = (name) => readFileSync(join(ROOT, 'docs', name), 'utf8');
const blocks = (page, language) =>
  page
    .split(`\`\`\`${language}\n`)
    .slice(1)
    .map((rest) => rest.split('```')[0]);

/** A shell in which `wrf-cordex` is the built command, with or without `npx`. */
async function succeed(script, cwd) {
  const commands = 'npx() { "$@"; }; wrf-cordex() { "$NODE" "$CLI" "$@"; }';
  const env = { ...process.env, NODE: process.execPath, CLI };
  const { status, stdout, stderr } = await start('bash', ['-ec', `${commands}\n${script}`], { cwd, env }).done;
  expect(status, `${script}\n${stdout}${stderr}`).toBe(0);
  return stdout + stderr;
}

const runCommands = (page, cwd) => succeed(blocks(page, 'sh').join('').replaceAll('/path/to/run', 'run.nc'), cwd);

function folderWithInputs() {
  const cwd = tempFolder();
  symlinkSync(SAMPLE, join(cwd, 'run.nc'));
  symlinkSync(join(ROOT, 'examples'), join(cwd, 'examples'));
  return cwd;
}

test("the README's commands print what it shows", async () => {
  const lines = blocks(pageOf('../README.md'), 'console')[0].trim().split('\n');
  const commands = lines.filter((line) => line.startsWith('$ ')).map((line) => line.slice(2));
  const shown = lines.filter((line) => !line.startsWith('$ ')).join('\n');
  const printed = await succeed(commands.join('\n'), folderWithInputs());
  expect(printed.trim().split(/\s+/)).toEqual(shown.split(/\s+/));
});

test('processing a run', async () => {
  const cwd = folderWithInputs();
  await runCommands(pageOf('run.md'), cwd);
  expect(listOutput(join(cwd, 'out'))).toHaveLength(17);
  expect(listOutput(join(cwd, 'storms')).map((name) => name.split('_')[0])).toEqual(['capemax', 'ta850', 'ua100m']);
});

test('using the results', async () => {
  const cwd = folderWithInputs();
  await runCommands(pageOf('results.md'), cwd);
  for (const name of ['rain.png', 'pressure.gif', 'dublin.csv']) expect(existsSync(join(cwd, name)), name).toBe(true);
});

test("one's own variables", async () => {
  const page = pageOf('reference/own-variables.md');
  const cwd = folderWithInputs();
  writeFileSync(join(cwd, 'mine.json'), blocks(page, 'json')[0]);
  await runCommands(page, cwd);
  const names = listOutput(join(cwd, 'out')).map((name) => name.split('_')[0]);
  expect(new Set(names)).toEqual(new Set(['hturb', 'hturbmax', 'thetap850', 'thetap100m']));
});

test('series at places', async () => {
  const page = pageOf('reference/points.md');
  const cwd = folderWithInputs();
  writeFileSync(join(cwd, 'stations.csv'), `${blocks(page, 'csv')[0]}Inside,-34,-67\n`);
  expect(await runCommands(page, cwd)).toContain('Innsbruck (47.26, 11.39) is outside');
  expect(readFileSync(join(cwd, 'series.csv'), 'utf8')).toMatch(/^place,time,tasmax,pr\nInside,2018-12-01T00:00:00,\d/);
});
