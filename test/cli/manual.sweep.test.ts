/** The commands of the manual's examples run as they are written. */
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith, ROOT, SAMPLE, shared } from '../support/needs.js';
import { listOutput } from '../support/netcdf.js';
import { start, tempFolder } from '../support/programs.js';

const pageOf = (name) => readFileSync(join(ROOT, 'docs', name), 'utf8');
const blocks = (page, language) =>
  page
    .split(`\`\`\`${language}\n`)
    .slice(1)
    .map((rest) => rest.split('```')[0]);

async function runCommands(page, cwd) {
  let printed = '';
  for (const line of blocks(page, 'sh').flatMap((block) => block.trim().split('\n'))) {
    const words = line.replace('/path/to/run', SAMPLE).split(' ').slice(1);
    const { status, stdout, stderr } = await start(process.execPath, [join(ROOT, 'dist/cli.js'), ...words], { cwd })
      .done;
    expect(status, `${line}\n${stdout}${stderr}`).toBe(0);
    printed += stdout + stderr;
  }
  return printed;
}

describeWith(['shared'], 'the walk-through', () => {
  test('leads to a checked archive, and prints what it says', async () => {
    const page = pageOf('walk-through.md');
    const cwd = tempFolder();
    symlinkSync(shared('data/production'), join(cwd, 'run'));
    writeFileSync(join(cwd, 'run.json'), blocks(page, 'json')[0]);
    const printed = await runCommands(page, cwd);
    expect(printed).toContain(`Available (${/Here that is (\d+)/.exec(page)[1]})`);
    const quoted = [...page.split('| it says |')[1].matchAll(/^\| `([^`]+)`/gm)].map(([, text]) => text);
    expect(quoted).toHaveLength(3);
    for (const text of quoted) expect(printed).toContain(text);
    const [folder] = /archive\/CORDEX-CMIP6\S+\//.exec(page);
    for (const path of [folder, folder.replace('tas', 'pr'), folder.replace('tas', 'clt'), 'report.html'])
      expect(existsSync(join(cwd, path)), path).toBe(true);
    expect(readFileSync(join(cwd, 'innsbruck.csv'), 'utf8').trim().split('\n')).toHaveLength(3);
  }, 240_000);
});

test("one's own variables", async () => {
  const page = pageOf('reference/own-variables.md');
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'mine.json'), blocks(page, 'json')[0]);
  await runCommands(page, cwd);
  const names = listOutput(join(cwd, 'out')).map((name) => name.split('_')[0]);
  expect(new Set(names)).toEqual(new Set(['hturb', 'hturbmax', 'thetap850', 'thetap100m']));
});

test('series at places', async () => {
  const page = pageOf('reference/points.md');
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'stations.csv'), `${blocks(page, 'csv')[0]}Inside,-34,-67\n`);
  expect(await runCommands(page, cwd)).toContain('Innsbruck (47.26, 11.39) is outside');
  expect(readFileSync(join(cwd, 'series.csv'), 'utf8')).toMatch(/^place,time,tasmax,pr\nInside,2018-12-01T00:00:00,\d/);
});
