import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test } from 'vitest';
import { openRun, writeRun } from '../../src/index.js';
import { findDevice } from '../../src/node/gpu/device.js';
import { nodePlatform } from '../../src/node/platform.js';
import { ROOT, SAMPLE } from '../support/needs.js';
import { contentsOf, listOutput, outputFile, readVariable } from '../support/netcdf.js';
import { start, startCli, tempFolder } from '../support/programs.js';

/** A real device, with one of its methods wrapped. */
async function deviceWith(method, wrap) {
  const { device, reason } = await findDevice();
  if (!device) throw new Error(reason);
  const original = device[method].bind(device);
  device[method] = (descriptor) => wrap(original, descriptor, device);
  return device;
}

const rewriting = (from, to) =>
  deviceWith('createShaderModule', (create, { code }) => create({ code: code.replace(from, to) }));

/** It skips one dispatch, and reports nothing. */
function dropping(which) {
  let count = 0;
  return deviceWith('createCommandEncoder', (create) => {
    const encoder = create();
    const begin = encoder.beginComputePass.bind(encoder);
    encoder.beginComputePass = () => {
      const pass = begin();
      const dispatch = pass.dispatchWorkgroups.bind(pass);
      pass.dispatchWorkgroups = (groups) => ++count === which || dispatch(groups);
      return pass;
    };
    return encoder;
  });
}

test('a kernel that is wrong by one part in 10,000 fails the sweep, in its own variables alone', async () => {
  const device = await rewriting('put(OUT_psl, surface_pressure', 'put(OUT_psl, 1.0001 * surface_pressure');
  const run = await openRun(SAMPLE, { device });
  const { passed, variables } = await run.validate({ variables: ['core'], frames: 1 });
  expect(passed).toBe(false);
  expect(variables.filter((variable) => !variable.passed).map(({ name }) => name)).toEqual(['psl']);
  device.destroy();
});

test('`validate` passes, and exits 1 once a kernel is broken', async () => {
  const copy = tempFolder();
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  const validate = () =>
    start(process.execPath, [join(copy, 'dist/cli.js'), 'validate', SAMPLE, '--vars', 'core']).done;
  expect(await validate()).toMatchObject({ status: 0, stderr: expect.stringContaining('agree') });
  for (const path of readdirSync(join(copy, 'dist/chunks')).map((name) => join(copy, 'dist/chunks', name))) {
    writeFileSync(path, readFileSync(path, 'utf8').replace('100 * saturate(1 - clear)', '99 * saturate(1 - clear)'));
  }
  expect(await validate()).toMatchObject({ status: 1, stderr: expect.stringContaining('differ in clt') });
});

test('a kernel that does not compile is an error, and nothing is written', async () => {
  const [device, output] = [await rewriting('fn compute', 'fn misspelt'), tempFolder()];
  await expect(writeRun(SAMPLE, { output, device })).rejects.toMatchObject({
    kind: 'device',
    message: expect.stringContaining('GPU error'),
  });
  expect(readdirSync(output)).toEqual([]);
  device.destroy();
});

test('a validation error in a dispatch is thrown, where WebGPU would leave zeros', async () => {
  const device = await deviceWith('createBuffer', (create, descriptor) =>
    create({ ...descriptor, usage: descriptor.usage & ~4 }),
  );
  const run = await openRun(SAMPLE, { device });
  await expect(run.compute(['psl'], 1)).rejects.toMatchObject({ kind: 'device' });
  device.destroy();
});

test('a lost device ends the run with its cause, and a resumed run completes it', async () => {
  let submissions = 0;
  const device = await deviceWith('createCommandEncoder', (create, descriptor, own) => {
    if (++submissions === 6) own.destroy();
    return create(descriptor);
  });
  const [output, clean] = [tempFolder(), tempFolder()];
  const options = { frequencies: ['3hr', 'day'], resume: true, checkpoint: 0, backend: 'gpu' };
  await expect(writeRun(SAMPLE, { ...options, output, device })).rejects.toThrow(/device was lost/);
  expect(listOutput(output).filter((name) => !name.endsWith('_fx.nc'))).toEqual([]);
  expect((await writeRun(SAMPLE, { ...options, output })).frames).toBeLessThan(9);
  await writeRun(SAMPLE, { ...options, output: clean });
  expect(contentsOf(output)).toEqual(contentsOf(clean));
});

describe('with a device that poses as hardware', () => {
  afterEach(() => void (nodePlatform.findDevice = findDevice));
  const options = { variables: ['core', 'cape', 'ta850'], backend: 'gpu', tile: { columns: 26, rows: 4 } };

  /** The first device is lost at the sixth call of this method, of itself or of a buffer. */
  async function asHardware(method) {
    let calls = 0;
    nodePlatform.findDevice = async () => {
      const { device } = await findDevice();
      const losing = (owner) => {
        const own = owner[method]?.bind(owner);
        if (own) owner[method] = (...given) => (++calls === 6 && device.destroy(), own(...given));
        return owner;
      };
      const createBuffer = losing(device).createBuffer.bind(device);
      device.createBuffer = (descriptor) => losing(createBuffer(descriptor));
      return { device, name: 'a stand-in', software: false };
    };
    const output = tempFolder();
    return { ...(await writeRun(SAMPLE, { ...options, output })), contents: contentsOf(output) };
  }

  const FAULTS = [
    [
      'computes wrongly: psl differs',
      () => rewriting('put(OUT_psl, surface_pressure', 'put(OUT_psl, 1.001 * surface_pressure'),
    ],
    ["did not run 1 of a tile's", () => dropping(1)],
    ["did not run 1 of a tile's", () => dropping(150)],
  ];

  test.each(FAULTS)('one that %s ends the run, and under auto gives way to simd', async (cause, faulty) => {
    nodePlatform.findDevice = async () => ({ device: await faulty(), name: 'a stand-in', software: false });
    const [output, clean] = [tempFolder(), tempFolder()];
    await expect(writeRun(SAMPLE, { ...options, output })).rejects.toThrow(cause);
    expect(listOutput(output)).toEqual([]);
    const { backend, warnings } = await writeRun(SAMPLE, { ...options, output, backend: 'auto' });
    expect(backend).toBe('simd');
    expect(warnings).toEqual([expect.stringMatching(`${cause}.*went on with --backend simd`)]);
    await writeRun(SAMPLE, { ...options, output: clean, backend: 'simd' });
    const [got, expected] = await Promise.all(
      [output, clean].map((folder) => readVariable(outputFile(folder, 'psl_day'), 'psl')),
    );
    expect(got.values.filter((value, n) => !(Math.abs(value - expected.values[n]) < 0.1))).toHaveLength(0);
  });

  test('a sound one is kept under auto, without a warning', async () => {
    nodePlatform.findDevice = async () => ({ ...(await findDevice()), software: false });
    const summary = await writeRun(SAMPLE, { ...options, output: tempFolder(), backend: 'auto' });
    expect(summary).toMatchObject({ backend: 'gpu', warnings: [] });
  });

  test('the files do not depend on when the device is lost and replaced', async () => {
    const whole = await asHardware();
    expect(whole.profile.mostTilesInFlight).toBeGreaterThan(2);
    for (const method of ['createCommandEncoder', 'mapAsync', 'getMappedRange']) {
      const { contents, warnings } = await asHardware(method);
      expect(warnings.join(), method).toMatch(/device was lost.*went on/);
      expect(contents).toEqual(whole.contents);
    }
  });
});

test('where the device cannot allocate a tile, smaller ones give the same files', async () => {
  let refusals = 0;
  const limited = (create, descriptor) => {
    if (descriptor.size <= 100_000) return create(descriptor);
    refusals++;
    throw new RangeError('Array buffer allocation failed');
  };
  const device = await deviceWith('createBuffer', limited);
  const [output, clean] = [tempFolder(), tempFolder()];
  const { profile } = await writeRun(SAMPLE, { output, device, variables: ['core', 'cape'] });
  await writeRun(SAMPLE, { output: clean, backend: 'gpu', variables: ['core', 'cape'] });
  expect(refusals).toBeGreaterThan(0);
  expect(profile.mostTilesInFlight).toBeGreaterThanOrEqual(2);
  expect(contentsOf(output)).toEqual(contentsOf(clean));
  device.destroy();
});

test('--device picks by name, and never falls back', async () => {
  const { name, device } = await findDevice();
  device.destroy();
  const run = (wanted) => startCli(['run', '--sample', '--vars', 'tas', '-o', tempFolder(), '--device', wanted]).done;
  expect(await run(name.split(/\W/)[0])).toMatchObject({ status: 0, stderr: expect.stringContaining(name) });
  expect(await run('no-such-gpu')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no adapter has "no-such-gpu"'),
  });
});

test.runIf(process.platform === 'linux')('without an adapter, auto takes simd, and gpu fails', async () => {
  const env = {
    ...process.env,
    __EGL_VENDOR_LIBRARY_FILENAMES: '/none',
    VK_ICD_FILENAMES: '/none',
    VK_DRIVER_FILES: '/none',
  };
  const run = (backend) =>
    startCli(['run', '--sample', '--vars', 'tas', '-o', tempFolder(), '--backend', backend], { env }).done;
  expect(await run('auto')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/on CPU \(WebAssembly SIMD/),
  });
  expect(await run('gpu')).toMatchObject({ status: 1, stderr: expect.stringContaining('No WebGPU device') });
});

test('a folder with only dist/ and package.json runs tier2 on simd, and loads no driver', async () => {
  const copy = tempFolder();
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  const words = [
    join(copy, 'dist/cli.js'),
    'run',
    join(ROOT, 'examples/europe'),
    '-o',
    join(copy, 'out'),
    '--vars',
    'tier2',
    '--json',
  ];
  const { status, stdout, stderr } = await start(process.execPath, words).done;
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout).backend).toBe('simd');
  expect(listOutput(join(copy, 'out')).length).toBeGreaterThan(150);

  const doctor = await start(process.execPath, [words[0], 'doctor']).done;
  expect([doctor.status, doctor.stdout]).toEqual([0, expect.stringContaining('the simd back end was not tried')]);
  const tas = join(
    copy,
    'out',
    listOutput(join(copy, 'out')).find((name) => name.startsWith('tas_'))!,
  );
  const plot = await start(process.execPath, [words[0], 'plot', tas, '-o', `${copy}/a.png`]).done;
  expect([plot.status, plot.stderr]).toEqual([1, expect.stringContaining('needs the node_modules that npm installs')]);
});
