import { closeSync, copyFileSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { NetCDFReader } from 'netcdfjs';
import { beforeAll, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { readValues } from '../../src/netcdf/dataset.js';
import { describeWith, SAMPLE } from '../support/needs.js';
import { openFile, readVariable } from '../support/netcdf.js';
import { tempFolder, tool } from '../support/programs.js';
import { timesFrom, writeSeries } from '../support/series.js';

const NAMES = ['T', 'U', 'PH', 'T2', 'I_RAINC', 'ZNU', 'P_TOP'];

describeWith(['nccopy', 'ncks', 'h5repack'], 'every flavour reads as netcdfjs reads the classic file', () => {
  const folder = tempFolder();
  const classic = join(folder, 'classic');
  let peer;
  beforeAll(() => {
    tool('ncks', '-3', '-C', '-d', 'Time,3,5', '-v', `Times,${NAMES}`, SAMPLE, classic);
    peer = new NetCDFReader(readFileSync(classic));
  });
  const nccopy =
    (...flags) =>
    (path) =>
      tool('nccopy', ...flags, classic, path);
  const repack =
    (...flags) =>
    (path) => {
      nccopy('-k', 'nc4', '-d', '1')(`${path}.nc`);
      tool('h5repack', ...flags, `${path}.nc`, path);
    };

  test.each([
    ['CDF-1', nccopy('-k', 'nc3')],
    ['CDF-2', nccopy('-k', 'nc6')],
    ['CDF-5', nccopy('-k', 'nc5')],
    ['CDF-2 without a record dimension', nccopy('-k', 'nc6', '-u')],
    ['contiguous NetCDF-4', nccopy('-k', 'nc4', '-u')],
    ['shuffle and deflate', nccopy('-k', 'nc7', '-d', '2', '-s')],
    [
      'deflate alone, in ragged chunks',
      nccopy('-k', 'nc4', '-d', '5', '-M', '1', '-c', 'Time/2,bottom_top/5,south_north/7,west_east/9'),
    ],
    ['checksums', repack('-f', 'T,U:SHUF', '-f', 'T,U:FLET')],
    ['the chunk indexes of HDF5 1.10', repack('--latest', '-l', 'T,U:CHUNK=1x7x11x13', '-f', 'T,U:GZIP=1')],
  ])('%s', async (label, make) => {
    const path = join(folder, label);
    make(path);
    for (const name of NAMES) {
      expect([...(await readVariable(path, name)).values], name).toEqual(peer.getDataVariable(name).flat());
    }
    const dataset = await openFile(path);
    expect(await dataset.readText(await dataset.variable('Times'))).toEqual(
      ['09', '12', '15'].map((hour) => `2018-12-01_${hour}:00:00`),
    );
    expect(dataset.attributes.DX).toBe(24_000);
    const part = await readValues(dataset, await dataset.variable('T'), { start: [2, 4, 6, 8], count: [1, 2, 3, 4] });
    const record = peer.getDataVariable('T')[2];
    expect([...part]).toEqual(
      [4, 5].flatMap((k) => [6, 7, 8].flatMap((j) => record.slice((k * 22 + j) * 26 + 8, (k * 22 + j) * 26 + 12))),
    );
  });
});

test('reads data that lies past 4 GiB', async () => {
  const path = writeSeries(join(tempFolder(), 'far'), timesFrom('2000-01-01', 3));
  const bytes = readFileSync(path);
  // Each variable's entry ends with its offset. Adding to the high words moves the data, and leaves a hole.
  const { variables } = new NetCDFReader(bytes);
  const start = variables[0].offset;
  const header = Buffer.from(bytes.subarray(0, start));
  for (const { offset, size } of variables) {
    const entry = Buffer.alloc(12);
    entry.writeUInt32BE(size, 0);
    entry.writeUInt32BE(offset, 8);
    header.writeUInt32BE(1, header.indexOf(entry) + 4);
  }
  writeFileSync(path, header);
  const fd = openSync(path, 'r+');
  writeSync(fd, bytes, start, bytes.length - start, 2 ** 32 + start);
  closeSync(fd);
  const run = await openRun(path, { backend: 'cpu' });
  expect([...(await run.compute(['tas'], 2)).tas.values]).toEqual([282, 283, 284, 285, 286, 287]);
});

test('a corrupt chunk is an error that names the file and the field, from a path and from bytes', async () => {
  const path = join(tempFolder(), 'wrfout');
  copyFileSync(SAMPLE, path);
  const bytes = readFileSync(path);
  // The middle of the file is compressed 3-D data.
  for (let at = 2_000_000; at < 3_000_000; at += 20_000) bytes[at] ^= 0x55;
  writeFileSync(path, bytes);
  for (const input of [path, bytes]) {
    const read = async () => {
      const run = await openRun(input, { backend: 'cpu' });
      for (let frame = 0; frame < 9; frame++) await run.compute(['ta', 'ua', 'wa', 'zg', 'hus'], frame);
    };
    await expect(read()).rejects.toThrow(/(wrfout|bytes)(, \w+)?: .*(corrupt|damaged)/);
  }
});
