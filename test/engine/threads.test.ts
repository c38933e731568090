/** Work that is moved to other threads, and arrays that are used again, change no bit. */
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { makeInput } from '../../bench/input.js';
import { FRESH_ARRAYS } from '../../src/arrays.js';
import { LendingQueue } from '../../src/engine/lending-queue.js';
import { writeRun } from '../../src/index.js';
import { ArrayStock } from '../../src/pipeline/pass/array-stock.js';
import { SAMPLE } from '../support/needs.js';
import { contentsOf, loadFrames, outputFile, readVariable } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';

const { lend } = ArrayStock.prototype;
afterEach(() => void (ArrayStock.prototype.lend = lend));

async function written(input, options) {
  const output = tempFolder();
  const { findings } = await writeRun(input, { output, backend: 'gpu', ...options });
  return { output, findings, files: contentsOf(output) };
}

const neverReuseArrays = () => (ArrayStock.prototype.lend = () => ({ ...FRESH_ARRAYS, end() {} }));

test('arrays that are used again give the files and the findings of the plain way', async () => {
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
  const roomy = await written(input, options);
  const tight = await written(input, { ...options, memory: 50 });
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

test('on a grid whose tiles other threads read, the files are those of small tiles', async () => {
  const input = join(tempFolder(), 'wrfout_d01.nc');
  await makeInput(input, { columns: 200, rows: 170, frames: 3, only: ['P', 'PB', 'T', 'QVAPOR'] });
  const options = { variables: ['prw', 'ta500', 'pr', 'rsds'], frequencies: ['native'] };
  // A part of a field in such a tile is too small to send to a thread.
  const small = await written(input, { ...options, threads: 1, tile: { columns: 200, rows: 2 } });
  const large = { ...options, threads: 3, tile: { columns: 200, rows: 40 } };
  expect((await written(input, large)).files).toEqual(small.files);
  const { values } = await readVariable(outputFile(small.output, 'prw'), 'prw');
  expect(values.every((value) => value > 1 && value < 80)).toBe(true);
});

test('a day that closes on a grid large enough for threads has the bits of one thread and fresh arrays', async () => {
  const [columns, rows, frames] = [130, 128, 25];
  const field = (value) => ({
    shape: [frames, rows, columns],
    values: Float32Array.from({ length: frames * rows * columns }, (_, n) =>
      value(Math.floor(n / (rows * columns)), n % (rows * columns)),
    ),
  });
  const input = {
    times: Array.from({ length: frames }, (_, n) => new Date(Date.UTC(2000, 0, 1, n)).toISOString().slice(0, 19)),
    variables: {
      T2: field((hour, cell) => 280 + hour / 4 + (cell % 7)),
      RAINNC: field((hour, cell) => hour * hour * (cell % 3)),
      RAINC: field(() => 0),
    },
  };
  const options = { variables: ['tas', 'tasmax', 'pr', 'prhmax'], frequencies: ['6hr', 'day'], backend: 'cpu' };
  const reused = await written(input, { ...options, threads: 3 });
  neverReuseArrays();
  expect(reused.files).toEqual((await written(input, { ...options, threads: 1 })).files);
  const day = async (name) => (await readVariable(outputFile(reused.output, `${name}_day`), name)).values[1];
  expect(await day('tas')).toBe(281 + 11.5 / 4);
  expect(await day('pr')).toBe(Math.fround((24 * 24) / 86_400));
});

test('an array is free once neither its frame nor the keeper has it, and under test it is then NaN', () => {
  const keeper = {};
  const stock = new ArrayStock((length) => new Float32Array(length), keeper);
  const [first, second] = [stock.lend(), stock.lend()];
  const [kept, dropped, ahead] = [first.float64(4), first.float64(4), second.float32(8)];
  const spoilt = () => [kept, dropped, ahead].map((values) => values.every(Number.isNaN));
  keeper.feeds = [{ values: kept.subarray(1) }];
  first.end();
  expect(spoilt()).toEqual([false, true, false]);
  expect(stock.lend().float32(8).buffer).toBe(dropped.buffer);
  keeper.feeds = [];
  second.end();
  expect(spoilt()).toEqual([true, true, true]);
});

test('a thing that is given back early goes to the next in line, and only once', async () => {
  const lender = new LendingQueue(['slot']);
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
