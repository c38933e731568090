/** Failures of the output's file system that these machines do not have, on a made-up one. */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { onDisk, rename } from '../../src/output/disk.js';
import { tempFolder } from '../support/programs.js';

vi.mock('node:fs', async (original) => {
  const real = await original();
  return { ...real, renameSync: vi.fn(real.renameSync), accessSync: vi.fn(real.accessSync) };
});

const fails = (code, more) => () => {
  throw Object.assign(new Error(code), { code, ...more });
};
const runOn = (platform) => vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
afterEach(() => vi.restoreAllMocks());

function twoNames() {
  const folder = tempFolder();
  fs.writeFileSync(join(folder, 'part'), 'new');
  return [join(folder, 'part'), join(folder, 'file')];
}

test('on Windows a rename is tried again while the file is open', () => {
  const [from, to] = twoNames();
  runOn('win32');
  fs.renameSync.mockImplementationOnce(fails('EPERM')).mockImplementationOnce(fails('EBUSY'));
  rename(from, to);
  expect(fs.readFileSync(to, 'utf8')).toBe('new');
});

test.each([
  ['win32', 'ENOSPC', 'the disk is full'],
  ['linux', 'EACCES', 'permission denied'],
])('on %s, %s is final', (platform, code, words) => {
  const [from, to] = twoNames();
  runOn(platform);
  fs.renameSync.mockImplementationOnce(fails(code));
  expect(() => rename(from, to)).toThrow(`Cannot write ${to}: ${words}.`);
});

test('a folder that cannot be made on a read-only file system is not called absent', () => {
  const path = join(tempFolder(), 'a', 'b');
  const making = () => onDisk(path, fails('ENOENT', { syscall: 'mkdir', path }));
  expect(making).toThrow('no such file');
  fs.accessSync.mockImplementationOnce(fails('EROFS'));
  expect(making).toThrow('the file system is read-only');
});
