/** Locks of other hosts, on a made-up clock. */
import { mkdirSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { lockOutput } from '../../src/job/lock.js';
import { tempFolder } from '../support/programs.js';

const clock = vi.hoisted(() => ({ waited: 0, onTick() {} }));
vi.mock('node:timers/promises', () => ({
  async setTimeout(milliseconds) {
    clock.waited += milliseconds;
    clock.onTick();
  },
}));

function thirtyShards() {
  Object.assign(clock, { waited: 0, onTick() {} });
  const output = tempFolder();
  const folder = join(output, '.wrf-cordex');
  mkdirSync(folder);
  const locks = Array.from({ length: 30 }, (_, n) => join(folder, `lock@shard-${n + 1}-of-30@node${n}@77@5@0`));
  for (const path of locks) writeFileSync(path, '');
  return { output, folder, locks };
}

test('thirty dead locks cost one minute, and are removed', async () => {
  const { output, folder } = thirtyShards();
  const lock = await lockOutput(output, 'run');
  expect(clock.waited).toBe(60_000);
  expect(readdirSync(folder)).toEqual([expect.stringMatching(/^lock@run@/)]);
  lock.release();
});

test('a live one among them refuses at its first beat', async () => {
  const { output, locks } = thirtyShards();
  clock.onTick = () => clock.waited === 5000 && utimesSync(locks[29], new Date(), new Date(Date.now() + 5000));
  await expect(lockOutput(output, 'run')).rejects.toThrow('process 77 on node29');
  expect(clock.waited).toBe(5000);
});

test('locks that are given up are not waited for any longer', async () => {
  const { output, locks } = thirtyShards();
  clock.onTick = () => clock.waited === 3000 && locks.forEach((path) => rmSync(path));
  (await lockOutput(output, 'run')).release();
  expect(clock.waited).toBe(3000);
});

test('a run with our host name, whose process number counts elsewhere, is judged by its heartbeat', async () => {
  const output = tempFolder();
  mkdirSync(join(output, '.wrf-cordex'));
  const path = join(output, '.wrf-cordex', `lock@run@${hostname()}@${2 ** 22 + 1}@5@0@container`);
  writeFileSync(path, '');
  Object.assign(clock, { waited: 0, onTick: () => utimesSync(path, new Date(), new Date(Date.now() + 5000)) });
  const told = [];
  await expect(lockOutput(output, 'run', (text) => told.push(text))).rejects.toThrow('Another run is writing');
  expect(told).toEqual([expect.stringContaining('Waiting up to a minute')]);
});

test('a dead process of our own namespace costs no wait, and a run knows when its lock was taken', async () => {
  Object.assign(clock, { waited: 0, onTick() {} });
  const output = tempFolder();
  const folder = join(output, '.wrf-cordex');
  const first = await lockOutput(output, 'run');
  first.confirm();
  const [name] = readdirSync(folder);
  rmSync(join(folder, name));
  writeFileSync(join(folder, name.replace(`@${process.pid}@`, `@${2 ** 22 + 1}@`)), '');
  const second = await lockOutput(output, 'run');
  expect(clock.waited).toBe(0);
  expect(first.confirm).toThrow('lost its lock');
  for (const lock of [first, second]) lock.release();
});
