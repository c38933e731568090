/** What the engine spares itself changes no bit: planes that no level needs, the base state, and work on one thread. */
import { describe, expect, test } from 'vitest';
import { openRun, writeRun } from '../../src/index.js';
import { nodePlatform } from '../../src/node/platform.js';
import { ACCUMULATOR } from '../../src/time/accumulator.js';
import { SAMPLE } from '../support/needs.js';
import { contentsOf, loadFrames } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';

const CELLS = 26 * 22;
const DENSE = [1000, 925, 850, 700, 600, 500, 400, 300, 200].map((level) => `ua${level}`);

async function valuesOf(input, backend, names, frames, options = {}) {
  const run = await openRun(input, { backend, ...options });
  const results = [];
  for (const frame of frames) results.push(await run.compute(names, frame));
  await run.close();
  return (name) => results.map((fields) => [...fields[name].values]);
}

const written = (input, options) => writeRun(input, { output: tempFolder(), frequencies: ['native'], ...options });

describe.each(['gpu', 'simd', 'cpu'])('on the %s', (backend) => {
  test('a level alone reads few planes, and has the bits that it has in its family, with holes in the pressure too', async () => {
    const input = await loadFrames(SAMPLE, [2, 6]);
    for (let cell = 0; cell < 28; cell++) input.variables.P.values[(28 + cell) * CELLS + 20 * cell] = NaN;
    const family = await valuesOf(input, backend, [...DENSE, 'ua50m', 'ua100m', 'ua'], [0, 1]);
    for (const name of ['ua850', 'ua200', 'ua100m'])
      expect((await valuesOf(input, backend, [name], [0, 1], { tile: { columns: 26, rows: 5 } }))(name), name).toEqual(
        family(name),
      );
  });

  test('a base state that changes is read again', async () => {
    const input = await loadFrames(SAMPLE, [4, 5, 6]);
    const { PB, MUB } = input.variables;
    for (const { values } of [PB, MUB])
      values.subarray(values.length / 3, (2 * values.length) / 3).forEach((value, n, own) => (own[n] = value * 0.98));
    const together = await valuesOf(input, backend, ['ta500'], [0, 1, 2]);
    for (const frame of [1, 2])
      expect((await valuesOf(input, backend, ['ta500'], [frame]))('ta500')[0]).toEqual(together('ta500')[frame]);
  });
});

test('winds at one level upload a part of the planes, the base state once, and a family is one dispatch', async () => {
  const one = await written(SAMPLE, { variables: ['ua500'], backend: 'gpu' });
  const whole = 9 * 4 * 28 * CELLS * 4;
  expect(one.profile.phases.upload.bytes).toBeLessThan(0.4 * whole);
  const family = await written(SAMPLE, { variables: DENSE, backend: 'gpu' });
  expect(family.profile.dispatches).toBe(9);
  expect(family.profile.phases.upload.bytes).toBeLessThan(0.85 * whole);
});

test.each([
  ['cpu', 'float64'],
  ['simd', 'WebAssembly SIMD'],
])('%s gives the same files on any number of threads', async (backend, title) => {
  const outputs = [tempFolder(), tempFolder()];
  const define = { qt: { units: '1', long_name: 'Water', fields: { QVAPOR: 1, QCLOUD: 1 } } };
  const options = {
    variables: ['cape', 'ta850', 'wsgs', 'tas'],
    to: '2018-12-01T03',
    backend,
    tile: { columns: 1, rows: 1 },
    define,
  };
  const summaries = [];
  for (const [n, threads] of [1, 3].entries())
    summaries.push(await written(SAMPLE, { ...options, output: outputs[n], threads }));
  expect(summaries.map(({ device }) => device)).toEqual([`CPU (${title}, one thread)`, `CPU (${title}, 3 threads)`]);
  expect(summaries[1].profile.mostTilesInFlight).toBe(6);
  expect(contentsOf(outputs[1])).toEqual(contentsOf(outputs[0]));
});

test('on simd, bits depend neither on the lane of a cell nor on holes elsewhere in its tile', async () => {
  const input = await loadFrames(SAMPLE, [5, 6]);
  const names = [
    'cape',
    'cin',
    'psl',
    'prw',
    'clt',
    'ta850',
    'ua100m',
    'wsgs',
    'srh',
    'utci',
    'tas_hm',
    'pvo500',
    'ctt',
  ];
  const run = await openRun(input, { backend: 'simd' });
  const whole = await run.compute(names, 1);
  const east = ({ values }, from) => [...values].filter((_, n) => n % 26 >= from);
  for (const column of [1, 2, 3]) {
    const part = await run.compute(names, 1, { window: { column, row: 0, columns: 26 - column, rows: 22 } });
    for (const name of names) expect([...part[name].values], name).toEqual(east(whole[name], column));
  }
  for (const field of ['T', 'P', 'PH', 'U', 'QVAPOR', 'CLDFRA'])
    input.variables[field].values.forEach(
      (_, n, values) => n % input.variables[field].shape.at(-1) === 0 && (values[n] = NaN),
    );
  const holed = await valuesOf(input, 'simd', names, [1]);
  expect(holed('prw')[0][0]).toBeNaN();
  for (const name of names) expect(east({ values: holed(name)[0] }, 3), name).toEqual(east(whole[name], 3));
});

test.each(['mean', 'max', 'sum'])(
  'a %s on another thread has the bits that it has here, across a save',
  async (how) => {
    const cells = 20_000;
    const frame = (n) => Float32Array.from({ length: cells }, (_, cell) => (cell % 9 === n ? NaN : Math.sin(n + cell)));
    const results = [];
    for (const threads of [1, 2]) {
      const workers = nodePlatform.workers(threads);
      const open = (saved) => workers.open(ACCUMULATOR, { method: { how }, cells, saved }, { threads: 1 });
      const first = open();
      const second = open(await first.run({ add: { values: frame(0), weight: 3 }, save: true }));
      const result = new Float64Array(workers.allocate(2 * cells).buffer);
      await second.run({ add: { values: frame(1), weight: 5 }, close: { weight: 8, result } });
      results.push(result);
      for (const crew of [first, second]) crew.close();
    }
    expect(Buffer.from(results[1].buffer).equals(Buffer.from(results[0].buffer))).toBe(true);
    expect(results[0][2]).toBe(
      { mean: (3 * frame(0)[2] + 5 * frame(1)[2]) / 8, max: frame(0)[2], sum: frame(0)[2] + frame(1)[2] }[how],
    );
  },
);

test('a run that needs more than --memory says so before its first frame', async () => {
  const events = [];
  const options = {
    variables: ['tas'],
    backend: 'cpu',
    onWarning: (text) => events.push(text),
    onProgress: () => events.push('frame'),
  };
  await written(SAMPLE, { ...options, memory: 50 });
  expect(events[0]).toMatch(/needs about \d+ MiB, more than --memory 50/);
  expect((await written(SAMPLE, options)).warnings).toEqual([]);
});

test('a lost device is replaced once, and the run goes on to the same files', async () => {
  const { findDevice } = nodePlatform;
  /** Each of the first `losses` devices is lost at its fifth submission. */
  async function losing(losses, output) {
    nodePlatform.findDevice = async (name) => {
      const found = await findDevice(name);
      const create = found.device.createCommandEncoder.bind(found.device);
      let left = losses-- > 0 ? 5 : Infinity;
      found.device.createCommandEncoder = () => (--left === 0 && found.device.destroy(), create());
      return found;
    };
    try {
      return await written(SAMPLE, { variables: ['psl', 'ta850'], backend: 'gpu', output });
    } finally {
      nodePlatform.findDevice = findDevice;
    }
  }
  const outputs = [tempFolder(), tempFolder()];
  await losing(0, outputs[0]);
  expect((await losing(1, outputs[1])).warnings).toEqual([
    expect.stringMatching(/device was lost.*went on with a new one/),
  ]);
  expect(contentsOf(outputs[1])).toEqual(contentsOf(outputs[0]));
  await expect(losing(2, tempFolder())).rejects.toMatchObject({ code: 'device-lost' });
});
