/** The examples, the table and the figures of docs/reference/surface-layer.md are what the product gives. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { parseSettings } from '../../src/settings/options.js';
import { ROOT, SAMPLE } from '../support/needs.js';
import { contentsOf, listOutput } from '../support/netcdf.js';
import { cli, start, tempFolder } from '../support/programs.js';
import { rootMeanSquares } from './support.js';

const PAGE = readFileSync(join(ROOT, 'docs/reference/surface-layer.md'), 'utf8');
const block = (language) => PAGE.split(`\`\`\`${language}\n`)[1].split('```')[0].trim();
const node = (...words) => start(process.execPath, words, { cwd: ROOT }).done;

test('the example on plain arrays prints what its comment says', async () => {
  const { stdout, stderr } = await node('--input-type=module', '-e', block('js'));
  expect(stdout.trim(), stderr).toBe(block('js').split('// ').at(-1));
});

test('the command writes its three variables', async () => {
  const folder = tempFolder();
  const words = block('sh').split(' ').slice(1);
  const { status, stderr } = await cli(...words.with(words.indexOf('out'), folder));
  expect(status, stderr).toBe(0);
  expect(new Set(listOutput(folder).map((name) => /^tas(_sl|_hm)?/.exec(name)?.[0]))).toEqual(
    new Set(['tas', 'tas_sl', 'tas_hm']),
  );
});

test('the table of RMS differences holds on the sample', async () => {
  const [head, , ...rows] = PAGE.split('## Distance')[1]
    .split('\n## ')[0]
    .match(/^\|.*/gm)
    .map((line) => line.match(/[\w=.-]+(?: \w+)?/g));
  expect(rows.length).toBeGreaterThan(10);
  const [names, run] = [head.slice(1), await openRun(SAMPLE, { backend: 'cpu' })];
  for (const [option, ...printed] of rows) {
    const found = await rootMeanSquares(run, names, parseSettings(option.includes('=') ? [option] : []));
    const shown = found.map((value, n) => (names[n].startsWith('huss') ? 1000 * value : value).toFixed(2));
    expect(shown, option).toEqual(printed);
  }
  await run.close();
});

test('the figures are those that the script draws', async () => {
  const folder = tempFolder();
  const { status, stderr } = await node('scripts/run.js', 'scripts/surface-layer-figures.ts', folder);
  expect(status, stderr).toBe(0);
  expect(listOutput(folder)).toEqual([...PAGE.matchAll(/\(\.\.\/images\/(.+)\)/g)].map(([, name]) => name));
  expect(contentsOf(join(ROOT, 'docs/images'))).toMatchObject(contentsOf(folder));
});
