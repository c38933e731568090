/** The package as users get it. The git URL gives the last commit, not the working tree. */
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from '../support/needs.js';
import { listOutput } from '../support/netcdf.js';
import { start, tempFolder } from '../support/programs.js';

const PROGRAM = `
import { type Field, openRun, samplePath } from 'wrf-cordex';
import { openRun as inBrowser } from 'wrf-cordex/browser';

const run = await openRun(samplePath(), { backend: 'gpu' });
const field: Field = (await run.compute(['psl'], 1, { settings: { psl: 'shuell' } })).psl;
// @ts-expect-error There is no such method.
await run.compute(['psl'], 1, { settings: { psl: 'other' } }).catch(() => {});
await run.close();
console.log(field.units, field.values.length, typeof inBrowser);
`;

/** npm's own settings for the script that runs this test must not steer the installs. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([key]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(key)),
);

async function succeed(cwd, command, ...words) {
  const result = await start(command, words, { cwd, env }).done;
  expect(result.status, result.stdout + result.stderr).toBe(0);
  return result;
}

async function tarball() {
  const folder = tempFolder();
  await succeed(ROOT, 'npm', 'pack', '--pack-destination', folder);
  return join(folder, readdirSync(folder)[0]);
}

describe.each([
  ['the tarball', tarball],
  ['a git URL', async () => `git+${pathToFileURL(ROOT)}`],
])('installed from %s into an empty folder', (_, source) => {
  const folder = tempFolder();
  const runSample = (output) => succeed(folder, 'npx', '--no', 'wrf-cordex', 'run', '--sample', '-o', output);
  beforeAll(async () => {
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    await succeed(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', await source());
  }, 400_000);

  test('the command runs the sample', async () => {
    expect((await runSample('out')).stderr).toMatch(/on .*(WebGPU, hardware|SIMD)/);
    expect(listOutput(join(folder, 'out'))).toHaveLength(17);
  });

  test('a TypeScript program compiles against its types, and runs', async () => {
    writeFileSync(join(folder, 'program.ts'), PROGRAM);
    const compiler = join(ROOT, 'node_modules/typescript/bin/tsc');
    await succeed(
      folder,
      process.execPath,
      compiler,
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      'program.ts',
    );
    expect((await succeed(folder, process.execPath, 'program.js')).stdout).toBe('Pa 572 function\n');
  });

  test('where Dawn cannot load, simd runs', async () => {
    rmSync(join(folder, 'node_modules/webgpu/dist'), { recursive: true });
    expect((await runSample('cpu')).stderr).toMatch(/on CPU \(WebAssembly SIMD/);
    expect(listOutput(join(folder, 'cpu'))).toHaveLength(17);
  });
});

test("the manual's way onto a cluster needs no Node and no npm there", async () => {
  const [, packing, unpacking] = /## A cluster[^]*?\n\n((?: {4}.*\n)+)[^]*?\n\n((?: {4}.*\n)+)/.exec(
    readFileSync(join(ROOT, 'docs/install.md'), 'utf8'),
  );
  const [clone, cluster] = [tempFolder(), tempFolder()];
  for (const name of ['dist', 'sample']) cpSync(join(ROOT, name), join(clone, name), { recursive: true });
  // The clone has been built, and has no sources here to do that again.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  writeFileSync(join(clone, 'package.json'), JSON.stringify(manifest));
  await succeed(clone, 'env', 'npm_config_prefer_offline=true', 'npm_config_audit=false', 'sh', '-ec', packing);
  cpSync(join(clone, 'wrf-cordex.tar.gz'), join(cluster, 'wrf-cordex.tar.gz'));
  rmSync(join(clone, 'wrf-cordex'), { recursive: true });
  mkdirSync(join(cluster, 'bin'));
  for (const tool of ['tar', 'gzip'])
    symlinkSync((await succeed(clone, 'sh', '-c', `command -v ${tool}`)).stdout.trim(), join(cluster, 'bin', tool));
  await succeed(cluster, 'env', '-i', `PATH=${join(cluster, 'bin')}`, '/bin/sh', '-ec', unpacking);
  expect(listOutput(join(cluster, 'out'))).toHaveLength(17);
}, 400_000);
