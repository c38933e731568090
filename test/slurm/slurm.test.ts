import { existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { FLAGS, undisturbed, writeInput } from '../production/run.js';
import { contentsOf, listOutput } from '../support/netcdf.js';
import { startCli, tempFolder, until } from '../support/programs.js';
import { startCluster } from './cluster.js';

let cluster;
beforeAll(async () => {
  cluster = await startCluster(tempFolder());
  return cluster.stop;
});

test('an array with a killed task fails to merge, and completes when it is submitted again', async () => {
  const cwd = tempFolder();
  // A shell or Slurm would act on these names if they did not stay text.
  const [input, output] = [`in put'; touch hacked; $(touch hacked) *`, join(cwd, 'out %j "$HOME"')];
  renameSync(writeInput().folder, join(cwd, input));
  const words = [
    'slurm',
    input,
    '-o',
    output,
    ...FLAGS,
    '--shards',
    '3',
    '--checkpoint',
    '0',
    '--json',
    '--',
    '--time=7',
    '--comment=my words',
  ];
  const submit = async () => {
    const { status, stdout, stderr } = await startCli(words, { cwd, env: cluster.env }).done;
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  const work = join(output, '.wrf-cordex');
  const log = (name) => readFileSync(join(work, 'slurm', name), 'utf8');
  const drain = () => until(() => cluster.ask('squeue', '-h') === '', 120);

  const first = await submit();
  await until(() => existsSync(join(work, 'shard-1-of-3/state')));
  const [, , , pid] = readdirSync(work)
    .find((name) => name.startsWith('lock@shard-1-'))
    .split('@');
  process.kill(Number(pid), 'SIGKILL');
  expect(cluster.ask('scontrol', 'show', 'job', first.mergeJob)).toMatch(/TimeLimit=00:07:00[^]*Comment=my words/);
  await drain();
  expect(log(`merge-${first.mergeJob}.log`)).toContain('shard 1/3 is unfinished');
  expect(listOutput(output)).toEqual([]);

  const second = await submit();
  await drain();
  expect(log(`shard-2-${second.arrayJob}.log`)).toMatch(/^0 frames/m);
  expect(log(`merge-${second.mergeJob}.log`)).toContain('Wrote');
  expect(contentsOf(output)).toEqual(await undisturbed(join(cwd, input)));
  expect(readdirSync(cwd)).toHaveLength(2);
});

test("sbatch's refusal is passed on", async () => {
  const words = ['slurm', '--sample', '-o', tempFolder(), '--shards', '2', '--sbatch=--partition=absent'];
  expect(await startCli(words, { env: cluster.env }).done).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('invalid partition'),
  });
});
