/** The scripts that `slurm` writes, run without Slurm. test/slurm has a real one. */
import { mkdirSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { describe, expect, test } from 'vitest';
import { foldersToBind } from '../../src/cli/container.js';
import { addMerge } from '../../src/cli/merge.js';
import { addSlurm } from '../../src/cli/slurm.js';
import { start, startCli, tempFolder } from '../support/programs.js';

describe.skipIf(process.platform === 'win32')('slurm', () => {
  test('gives the shards each flag as it was typed, and the merge those that it has', async () => {
    const output = tempFolder();
    const flags = ['--vars=tas', '--vars=pr,psl', '--set=psl=shuell', '--domain=d01', '--threads=3', '--overwrite'];
    const { stdout } = await startCli(['slurm', '--sample', '-o', output, ...flags, '--shards=2', '--dry-run']).done;
    const script = (name) => readFileSync(join(output, '.wrf-cordex/slurm', name), 'utf8');
    expect(script('shard.sh')).toContain(` run --output=${output} --resume --sample ${flags.join(' ')} --shard `);
    expect(script('merge.sh')).toContain(` merge --output=${output} --domain=d01 --overwrite\n`);
    expect(stdout.split('\n').map((line) => line.includes('--cpus-per-task=3'))).toEqual([true, false, false]);
  });

  test('asks for the memory that a shard needs, unless the user has', async () => {
    const asked = async (...flags) => {
      const words = ['slurm', '--sample', '-o', tempFolder(), '--vars=tas', '--shards=2', '--dry-run', ...flags];
      return [...(await startCli(words).done).stdout.matchAll(/--mem\S*=(\d+)/g)].map(([, size]) => Number(size));
    };
    const [budget, regridded, own] = await Promise.all([
      asked('--memory=2000'),
      asked('--memory=100', '--regrid=0.25'),
      asked('--', '--mem-per-cpu=7G'),
    ]);
    expect(budget).toEqual([2200, 2200]);
    expect(regridded[0]).toBeGreaterThan(200);
    expect(own).toEqual([7, 7]);
  });

  test('listens for every option but its own', () => {
    const program = new Command();
    for (const add of [addMerge, addSlurm]) add(program);
    const slurm = program.commands[1];
    const unheard = slurm.options.filter((option) => slurm.listenerCount(`option:${option.name()}`) < 2);
    expect(unheard.map((option) => option.name()).join(' ')).toBe(
      'output shards parallel sbatch container dry-run json',
    );
  });

  test('starts the jobs in a container that sees their folders', async () => {
    const [cwd, data, output, bin] = Array.from({ length: 4 }, () => realpathSync(tempFolder()));
    const image = join(cwd, "an image's $name.sif");
    writeFileSync(image, '');
    writeFileSync(join(bin, 'apptainer'), '#!/bin/sh\nprintf "%s\\n" "$@"\n', { mode: 0o755 });
    const glob = join(data, 'wrfout_d01_*');
    const words = ['slurm', glob, '-o', output, '--shards=2', '--container', image, '--dry-run'];
    expect((await startCli(words, { cwd }).done).status).toBe(0);

    const env = { PATH: bin, SLURM_ARRAY_TASK_ID: '2' };
    const { stdout } = await start(join(output, '.wrf-cordex/slurm/shard.sh'), [], { env }).done;
    expect(stdout.replace('--nv\n', '').trim().split('\n')).toEqual([
      ...['exec', '--bind', cwd, '--bind', output, '--bind', data, '--pwd', cwd, image],
      ...['wrf-cordex', 'run', `--output=${output}`, '--resume', '--shard', '2/2', '--', glob],
    ]);
  });

  test("binds what a link leads to, and nothing that Apptainer would misread or that covers the image's programs", () => {
    const [here, there] = [tempFolder(), tempFolder()].map((folder) => realpathSync(folder));
    const odd = join(there, 'run,00:00');
    mkdirSync(odd);
    symlinkSync(odd, join(here, 'link'));
    expect(foldersToBind([here, join(here, 'link'), '/', '/usr', 'https://example.org/a.nc'])).toEqual([here, there]);
  });
});
