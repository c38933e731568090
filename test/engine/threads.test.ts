/** Work that is moved to other threads, and arrays that are used again, change no bit. */
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, expect, test } from 'vitest';
import { makeInput } from '../../bench/input.js';
import { inWholeRows } from '../../src/engine/input-words.js';
import { Lender } from '../../src/engine/lender.js';
import { writeRun } from '../../src/index.js';
import { checkerOnThreads } from '../../src/node/threads/checking.js';
import { nodePlatform } from '../../src/node/platform.js';
import { allocate, allocateShared, asShared } from '../../src/node/threads/shared-memory.js';
import { ArrayStock } from '../../src/pipeline/pass/array-stock.js';
import { SAMPLE } from '../support/needs.js';
import { contentsOf, loadFrames, outputFile, readVariable } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';

const usual = { ...nodePlatform };
const { forStep } = ArrayStock.prototype;
afterEach(() => {
  Object.assign(nodePlatform, usual);
  ArrayStock.prototype.forStep = forStep;
});

async function written(input, options) {
  const output = tempFolder();
  const { findings } = await writeRun(input, { output, backend: 'gpu', ...options });
  return { output, findings, files: contentsOf(output) };
}

const neverReuseArrays = () =>
  (ArrayStock.prototype.forStep = () => ({
    float32: (length) => new Float32Array(length),
    float64: (length) => new Float64Array(length),
    giveBack() {},
  }));

test('recipes on threads and arrays that are used again give the files and the findings of the plain way', async () => {
  const input = await loadFrames(SAMPLE, [0, 1, 2, 3, 4, 5, 6, 7, 8]);
  const cells = 26 * 22;
  // A total that is reset, and an instant and a rate that no weather has.
  input.variables.RAINNC.values.fill(0, 7 * cells, 8 * cells);
  input.variables.PBLH.values.fill(1e6, 3 * cells, 3 * cells + 5);
  input.variables.RAINC.values.fill(1e6, 8 * cells, 8 * cells + 5);
  const variables = [
    'pr',
    'prmax',
    'hfls',
    'rsds',
    'mrro',
    'sund',
    'clt',
    'zmla',
    'tasmax',
    'ugsmax',
    'wbacpw',
    'orog',
  ];
  const options = { variables, frequencies: ['native', '6hr', 'day'], threads: 3 };
  let opened = 0;
  nodePlatform.openChecker = (...given) => (opened++, checkerOnThreads(...given));
  const roomy = await written(input, options);
  const tight = await written(input, { ...options, memory: 50 });
  expect(opened).toBe(2);

  Object.assign(nodePlatform, usual);
  neverReuseArrays();
  const plain = await written(input, { ...options, threads: 1 });
  const found = (words) => plain.findings.filter(({ text }) => text.includes(words)).flatMap((own) => own.variables);
  expect(found('RAINNC falls')).toContain('pr');
  expect(found('values outside what is physical')).toEqual(expect.arrayContaining(['zmla', 'pr']));
  for (const { files, findings } of [roomy, tight]) {
    expect(files).toEqual(plain.files);
    expect(findings).toEqual(plain.findings);
  }
});

test('on a grid whose tiles other threads read, the files are those of small tiles, with the C library or without', async () => {
  const input = join(tempFolder(), 'wrfout_d01.nc');
  await makeInput(input, { columns: 200, rows: 170, frames: 3, only: ['P', 'PB', 'T', 'QVAPOR'] });
  const options = { variables: ['prw', 'ta500', 'pr', 'rsds'], frequencies: ['native'] };
  // A part of a field in such a tile is too small to send to a thread.
  const small = await written(input, { ...options, threads: 1, tile: { columns: 200, rows: 2 } });
  const large = { ...options, threads: 3, tile: { columns: 200, rows: 40 } };
  expect((await written(input, large)).files).toEqual(small.files);
  Object.assign(nodePlatform, { allocate: allocateShared, allocateForDevice: undefined });
  expect((await written(input, large)).files).toEqual(small.files);
  const { values } = await readVariable(outputFile(small.output, 'prw'), 'prw');
  expect(values.every((value) => value > 1 && value < 80)).toBe(true);
});

test('a part of an array is the same memory in its shared form, and a plain array has none', () => {
  const part = new Float64Array(allocate(16).buffer).subarray(2, 5);
  const shared = asShared(part);
  shared[1] = 7;
  expect([shared.buffer instanceof SharedArrayBuffer, shared.length, part[1]]).toEqual([true, 3, 7]);
  expect(asShared(new Float32Array(4))).toBeUndefined();
});

test('an array is handed out again only after its step, or the last step that kept it', () => {
  const stock = new ArrayStock((length) => new Float32Array(length));
  const [kept, dropped] = [stock.forStep(0).float64(4), stock.forStep(0).float64(4)];
  const ahead = stock.forStep(2).float64(4);
  stock.keep({ feeds: [{ values: kept.subarray(1) }], ahead }, 1);
  const takeThree = (step) => Array.from({ length: 3 }, () => stock.forStep(step).float32(8).buffer);
  const reused = (buffers) => [kept, dropped, ahead].map(({ buffer }) => buffers.includes(buffer));
  expect(reused(takeThree(3))).toEqual([false, false, false]);
  stock.release(0);
  expect(reused(takeThree(3))).toEqual([false, true, false]);
  stock.release(1);
  expect(reused(takeThree(3))).toEqual([true, false, false]);
});

test('a thing that is given back early goes to the next in line, and only once', async () => {
  const lender = new Lender(['slot']);
  const events = [];
  const borrow = (name, isEarly) =>
    lender.lend(async (_, giveBack) => {
      events.push(`${name} has it`);
      if (isEarly) giveBack();
      await new Promise((resolve) => setTimeout(resolve, isEarly ? 0 : 20));
      events.push(`${name} ends`);
    });
  await Promise.all([borrow('a', true), borrow('b', false), borrow('c', false)]);
  expect(events).toEqual(['a has it', 'b has it', 'a ends', 'b ends', 'c has it', 'c ends']);
});

test('uploads cover every run, stay within the input, and do not overlap', () => {
  const run = fc.record({ offset: fc.nat(50_000), length: fc.integer({ min: 1, max: 9000 }) });
  const property = fc.property(fc.array(run, { minLength: 1 }), (runs) => {
    const count = Math.max(...runs.map(({ offset, length }) => offset + length));
    const writes = inWholeRows(runs, count);
    for (const { offset, length } of runs)
      expect(writes.some(([first, end]) => first <= offset && offset + length <= end)).toBe(true);
    expect(writes.flat()).toEqual([...new Set(writes.flat())].sort((a, b) => a - b));
    expect(writes.at(-1)[1]).toBe(count);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
