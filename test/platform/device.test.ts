/** Finding a device on this machine. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { describeAdapter } from '../../src/engine/device.js';
import { openRun } from '../../src/index.js';
import { findDevice, namedOffers, searchDevice } from '../../src/node/gpu/device.js';
import { offerOf } from '../../src/node/gpu/adapters.js';
import { findCards, isUsable } from '../../src/node/system/cards.js';
import { loadLibrary } from '../../src/node/system/libraries.js';
import { ROOT, SAMPLE } from '../support/needs.js';
import { CLI, cli, start, startCli, tempFolder } from '../support/programs.js';

const { found, offer, search } = await searchDevice();
const ADAPTERS = (await search?.all())?.map(({ name }) => name) ?? [];
const LLVMPIPE = ADAPTERS.some((name) => name.startsWith('llvmpipe'));
found.device?.destroy();

/** Opens the sample through the built library in a new process, which prints its device and its threads. */
async function openInChild(options, env) {
  const script = `
    import { existsSync, readdirSync, readFileSync } from 'node:fs';
    import { openRun, samplePath } from ${JSON.stringify(pathToFileURL(join(ROOT, 'dist/index.js')))};
    const run = await openRun(samplePath(), ${JSON.stringify({ backend: 'gpu', ...options })});
    const tasks = existsSync('/proc/self/task') ? readdirSync('/proc/self/task') : [];
    // The main thread comes first.
    tasks.sort((a, b) => (b == process.pid) - (a == process.pid));
    const threads = tasks.map((id) => readFileSync('/proc/self/task/' + id + '/status', 'utf8'));
    await run.close();
    console.log(JSON.stringify({ device: run.device, threads }));
    console.error('still shown');`;
  const words = ['--input-type=module', '-e', script];
  const { stdout, stderr } = await start(process.execPath, words, { env: { ...process.env, ...env } }).done;
  expect(stderr).toBe('still shown\n');
  const { device, threads } = JSON.parse(stdout);
  const field = (status, key) => new RegExp(`^${key}:\\s*(.*)`, 'm').exec(status)[1];
  return {
    device,
    threads: threads.map((text) => ({ name: field(text, 'Name'), cores: field(text, 'Cpus_allowed_list') })),
  };
}

test('--quiet prints nothing', async () => {
  const words = ['run', '--sample', '--vars', 'orog', '-o', tempFolder(), '--quiet', '--device', offer.name];
  expect(await cli(...words)).toMatchObject({ status: 0, stdout: '', stderr: '' });
});

test('a device is found by the name that a run prints, and each is a new one that works', async () => {
  const first = await openRun(SAMPLE, { backend: 'gpu' });
  const expected = (await first.compute(['tas'], 1)).tas.values;
  await first.close();
  const second = await openRun(SAMPLE, { device: first.device });
  expect(second.device).toBe(first.device);
  expect((await second.compute(['tas'], 1)).tas.values).toEqual(expected);
  await second.close();
  expect((await findDevice({ name: 'no such' })).reason).toContain(`There are: ${ADAPTERS[0]}`);
});

test.each([
  ['nvidia-geforce-rtx-3080 (WebGPU, hardware)', [1]],
  ['NVIDIA GeForce RTX 3080', [1]],
  ['RTX 3080', [1]],
  ['rtx', [0, 1]],
  ['llvmpipe, LLVM 15.0.6', [2]],
  ['llvmpipe (LLVM 15.0.6, 256 bits)', [2]],
  ['radeon', []],
  ['?', []],
])('the name "%s" picks the adapters %j', (wanted, indices) => {
  const offers = ['nvidia-geforce-rtx-3080-ti', 'nvidia-geforce-rtx-3080', 'llvmpipe-llvm-15-0-6-256-bits-'].map(
    (device) => ({ adapter: { info: { device } }, ...describeAdapter({ device }) }),
  );
  expect(namedOffers(offers, wanted).map((each) => offers.indexOf(each))).toEqual(indices);
});

test('a card that Dawn would take another for is told, and not passed off as that one', () => {
  const adapter = { info: { device: 'nvidia-geforce-rtx-3080-ti' } };
  const offers = ['NVIDIA GeForce RTX 3080 Ti', 'NVIDIA GeForce RTX 3080'].map((listed) =>
    offerOf({}, adapter, listed),
  );
  expect(namedOffers(offers, 'RTX 3080')).toMatchObject([{ hiddenBy: 'nvidia-geforce-rtx-3080-ti' }]);
  expect(namedOffers(offers, '3080 ti')).toEqual([
    { route: {}, adapter, name: 'nvidia-geforce-rtx-3080-ti', software: false },
  ]);
});

test("in another program's worker threads the library finds its device, and standard error still works", async () => {
  const inner = `
    const { parentPort } = require('node:worker_threads');
    import(${JSON.stringify(pathToFileURL(join(ROOT, 'dist/index.js')))}).then(async ({ openRun, samplePath }) => {
      const run = await openRun(samplePath(), { backend: 'gpu' });
      await run.compute(['psl'], 1);
      await run.close();
      parentPort.postMessage(run.device);
    });`;
  const script = `new (require('node:worker_threads').Worker)(${JSON.stringify(inner)}, { eval: true })
    .on('message', (device) => (console.log(device), console.error('still shown')));`;
  const { stdout, stderr } = await start(process.execPath, ['-e', script]).done;
  expect(stdout).toContain(offer.name);
  expect(stderr).toMatch(/still shown\n$/);
});

describe.runIf(LLVMPIPE)('llvmpipe', () => {
  test('needs no libEGL.so, and starts as many threads as it is given', async () => {
    // The loader's search for that name ends in failure at this file.
    const folder = tempFolder();
    writeFileSync(join(folder, 'libEGL.so'), '');
    const { device, threads } = await openInChild({ device: 'llvmpipe', threads: 3 }, { LD_LIBRARY_PATH: folder });
    expect(device).toContain('llvmpipe');
    expect(threads.filter(({ name }) => /^llvmpipe-\d+$/.test(name))).toHaveLength(3);
  });

  test("keeps to Slurm's allocation", async () => {
    const { threads } = await openInChild({ device: 'llvmpipe' }, { SLURM_CPUS_PER_TASK: '1' });
    expect(threads.filter(({ name }) => /^llvmpipe-\d+$/.test(name))).toHaveLength(1);
  });
});

test.runIf(process.platform === 'linux')('a library that is absent is told from one that is no addon', () => {
  expect(loadLibrary('libm.so.6')).toBeUndefined();
  expect(loadLibrary('libabsent.so.1')).toContain('libabsent.so.1');
});

test('`doctor` validates simd, and the adapter that it is given', async () => {
  const { status, stdout, stderr } = await cli('doctor', '--json', '--threads', '1', '--device', offer.name);
  const report = JSON.parse(stdout);
  expect(report).toMatchObject({
    choice: { device: offer.name },
    cores: { threads: 1 },
    validation: { passed: true },
    simd: { passed: true },
  });
  expect(report.validation.variables).toBeGreaterThan(10);
  expect(report.simd.variables).toBeGreaterThan(300);
  expect(report.adapters.filter(({ chosen }) => chosen)).toMatchObject([{ name: offer.name }]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});

describe.runIf(process.platform === 'linux' && !findCards().some(isUsable))('without a card, `doctor`', () => {
  test('is content with no adapter', async () => {
    const env = { ...process.env, __EGL_VENDOR_LIBRARY_FILENAMES: '/none', VK_DRIVER_FILES: '/none' };
    const { status, stdout, stderr } = await startCli(['doctor'], { env: { ...env, VK_ICD_FILENAMES: '/none' } }).done;
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(stdout).toMatch(/Adapters: none[^]*--backend simd[^]*agrees with float64[^]*drivers said:\n {2}Warning: /);
    expect(stdout).not.toContain('Cure');
  });

  test('tells of a driver that aborts, with its last words', async () => {
    const driver = join(tempFolder(), 'driver.cjs');
    writeFileSync(
      driver,
      `if (process.send) process.dlopen = () => (console.error('assertion failed'), process.kill(process.pid, 'SIGKILL'));`,
    );
    const { status, stdout } = await startCli(['doctor'], {
      env: { ...process.env, NODE_OPTIONS: `--require ${driver}` },
    }).done;
    expect(status).toBe(1);
    expect(stdout).toMatch(/driver ended the process[^]*SIGKILL[^]*--backend simd[^]*assertion failed/);
  });
});

test.each([
  ['18.20.4', 1],
  ['20.13.1', 1],
  ['20.19.0', 0],
  ['22.11.0', 1],
  ['26.0.0', 0],
])('Node %s gives the exit code %i', async (version, expected) => {
  // The entry alone, so that a program that it loads too early is not there.
  const folder = tempFolder();
  const entry = readFileSync(CLI, 'utf8').replace(/^#!.*/, '');
  const loads = /import\("(.*?)"\)/.exec(entry)[1];
  expect(existsSync(join(ROOT, 'dist', loads))).toBe(true);
  const pretend = `Object.defineProperty(process.versions, 'node', { value: '${version}' });`;
  writeFileSync(join(folder, 'entry.cjs'), pretend + entry.replace(loads, 'node:os'));
  const { status, stderr } = await start(process.execPath, [join(folder, 'entry.cjs')]).done;
  expect(status).toBe(expected);
  expect(stderr).toMatch(expected ? `This is Node ${version}, and it needs Node ^20.19.0` : /^$/);
});
