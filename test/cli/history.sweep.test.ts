import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Command } from 'commander';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { recordedCommand } from '../../src/cli/history.js';
import { withOutput } from '../../src/cli/run.js';
import { writeRun } from '../../src/index.js';
import { SAMPLE } from '../support/needs.js';
import { contentsOf, openFile, outputFile } from '../support/netcdf.js';
import { cli, tempFolder } from '../support/programs.js';

beforeEach(() => void vi.stubEnv('WRF_CORDEX_HISTORY', undefined));
afterEach(() => void vi.unstubAllEnvs());

const FLAGS = ['--vars', 'tas,psl', '--freq', '3hr', '--set', 'psl=shuell', '--backend', 'cpu'];
const RECORDED = '--vars tas,psl --set psl=shuell --freq 3hr';
const historyOf = async (folder) => (await openFile(outputFile(folder, 'tas_3hr'))).attributes.history;

async function run(input, output, ...more) {
  const { status, stderr } = await cli('run', input, '-o', output, ...FLAGS, ...more);
  expect(status, stderr).toBe(0);
  return output;
}

test('one run, shards and a resumed run record the same command, and write the same bytes', async () => {
  const whole = await run(SAMPLE, tempFolder());
  expect((await historyOf(whole)).split('\n').at(-1)).toBe(`wrf-cordex run ${SAMPLE} ${RECORDED}`);

  const sharded = tempFolder();
  for (const shard of ['2/2', '1/2']) await run(SAMPLE, sharded, '--shard', shard, '--threads', '1');
  await cli('merge', sharded);
  expect(contentsOf(sharded)).toEqual(contentsOf(whole));

  const resumed = await run(SAMPLE, tempFolder(), '--resume', '--to', '2018-12-01T12:00');
  expect(contentsOf(await run(SAMPLE, resumed, '--resume', '-q'))).toEqual(contentsOf(whole));

  // The library's state, like that of an older release, holds no command.
  const output = tempFolder();
  const options = { variables: ['tas', 'psl'], frequencies: ['3hr'], settings: { psl: 'shuell' }, backend: 'cpu' };
  await writeRun(SAMPLE, { ...options, output, resume: true, to: '2018-12-01T12:00' });
  expect(await historyOf(output)).not.toContain('wrf-cordex run');
  expect(contentsOf(await run(SAMPLE, output, '--resume'))).toEqual(contentsOf(whole));
});

test("a URL's password and query are not recorded", async () => {
  const bytes = readFileSync(SAMPLE);
  const server = createServer(({ headers }, response) => {
    const [from, to] = headers.range.match(/\d+/g).map(Number);
    const last = Math.min(to, bytes.length - 1);
    response.writeHead(206, { 'content-range': `bytes ${from}-${last}/${bytes.length}` });
    response.end(bytes.subarray(from, last + 1));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const place = `127.0.0.1:${server.address().port}/wrfout_d01`;
  const output = await run(`http://me:hunter2@${place}?token=hunter3`, tempFolder()).finally(() => server.close());
  expect(await historyOf(output)).toContain(`wrf-cordex run http://${place} --vars`);
  expect(readFileSync(join(outputFile(output, 'tas_3hr')), 'latin1')).not.toContain('hunter');
});

test('words are quoted for a shell, many inputs are counted, and the environment can turn it off', () => {
  const command = withOutput(new Command('run')).parse(
    ['--no-corners', '--trim', '1,2,3,4', '--metadata', "it's.json"],
    { from: 'user' },
  );
  expect(recordedCommand(command, [...'abcdefg'])).toBe(
    `wrf-cordex run a [5 more] g --metadata 'it'\\''s.json' --trim 1,2,3,4 --no-corners`,
  );
  vi.stubEnv('WRF_CORDEX_HISTORY', '0');
  expect(recordedCommand(command, ['a'])).toBeUndefined();
});
