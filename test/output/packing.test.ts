/** How files are laid out inside, and that this changes nothing for shards, resumes and the files of earlier releases. */
import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { pack } from '../../src/output/packing.js';
import { loadState } from '../../src/job/state.js';
import { portableEncoder } from '../../src/netcdf/chunk-codec.js';
import { DATA_START } from '../../src/netcdf/writer.js';
import { folderOf, stemOf } from '../../src/cordex/names.js';
import { mergeShards } from '../../src/index.js';
import { contentsOf, listOutput, outputFile, readVariable } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';
import { series, timesFrom } from '../support/series.js';
import { HOURLY, inShards, largeUpTo, metadata, write } from './runs.js';

vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, readdirSync: vi.fn(fs.readdirSync) };
});

function offsetsOf(bytes, signature) {
  const offsets = [];
  for (let at = bytes.indexOf(signature); at >= 0; at = bytes.indexOf(signature, at + 1)) offsets.push(at);
  return offsets;
}

/** From the bytes alone: the flags of the object headers, and whether all headers and indexes precede all chunks. */
function layoutOf(path) {
  const bytes = readFileSync(path);
  const trees = offsetsOf(bytes, 'TREE\x01');
  const headers = offsetsOf(bytes, 'OHDR\x02');
  // A key has 16 bytes and 8 for each dimension. Those of a first chunk are zero, up to its address.
  const firstChild = (at) =>
    [48, 56, 64, 72].map((n) => Number(bytes.readBigUInt64LE(at + n))).find((word) => word > 0);
  const chunks = trees.filter((at) => bytes[at + 5] === 0 && bytes.readUInt32LE(at + 32) === 0).map(firstChild);
  return {
    flags: headers.map((at) => bytes[at + 5]),
    isConsolidated: Math.max(...trees, ...headers) < Math.min(...chunks),
  };
}

test('metadata comes first in archive files and in small ones, and no object header has bit 4', async () => {
  const year = series(timesFrom('2001-01-01', 200));
  for (const [input, options, expected] of [
    [year, { metadata }, true],
    [year, {}, true],
    [largeUpTo(3), { metadata }, true],
    [largeUpTo(3), {}, false],
  ]) {
    const { flags, isConsolidated } = layoutOf(outputFile(await write(input, { ...HOURLY, ...options }), 'tas'));
    expect(flags.length).toBeGreaterThan(5);
    expect(flags.filter((bits) => bits & 16)).toEqual([]);
    expect(isConsolidated).toBe(expected);
  }
});

test('a plain file on a large grid is extended in the same way', async () => {
  const grown = tempFolder();
  for (const count of [2, 4]) await write(largeUpTo(count), { ...HOURLY, resume: true }, grown);
  expect(contentsOf(grown)).toEqual(contentsOf(await write(largeUpTo(4), HOURLY)));
});

const NEW_YEAR = timesFrom('2000-12-30', 17, 6);
const untilNewYear = series(NEW_YEAR.slice(0, 9));
const SIX_HOURLY = { variables: ['tas', 'pr'], frequencies: ['6hr'] };

test('the frame that closes a year only ends intervals, until more follow', async () => {
  const output = await write(untilNewYear, { ...SIX_HOURLY, resume: true });
  expect(listOutput(output)).toEqual(['pr_6hr_200012300300-200012312100.nc', 'tas_6hr_200012300000-200012311800.nc']);
  const merged = await inShards(untilNewYear, SIX_HOURLY, 9);
  expect(contentsOf(merged)).toEqual(contentsOf(output));
  const whole = contentsOf(await write(series(NEW_YEAR), SIX_HOURLY));
  expect(whole).toHaveProperty(['tas_6hr_200101010000-200101030000.nc']);
  for (const folder of [output, merged])
    expect(contentsOf(await write(series(NEW_YEAR), { ...SIX_HOURLY, resume: true }, folder))).toEqual(whole);
});

test('years can be done one by one in any order, and a lone frame on 1 January is written', async () => {
  const output = await write(series(NEW_YEAR.slice(8)), SIX_HOURLY);
  await write(untilNewYear, SIX_HOURLY, output);
  expect(listOutput(output)).toHaveLength(4);
  expect(listOutput(await write(series(NEW_YEAR.slice(8, 9)), { variables: ['tas'] }))).toHaveLength(1);
});

test('merge lists the output folder once', async () => {
  const output = tempFolder();
  for (const index of [1, 2, 3]) await write(series(NEW_YEAR), { ...SIX_HOURLY, shard: { index, count: 3 } }, output);
  vi.mocked(readdirSync).mockClear();
  await mergeShards(output);
  expect(vi.mocked(readdirSync).mock.calls.filter(([path]) => path === output)).toHaveLength(1);
});

const TAS = { name: 'tas', frequency: '6hr' };
const ARCHIVED = { ...metadata, project_id: 'CORDEX-CMIP6' };

/**
 * Earlier releases wrote these with --resume or in two shards: those in release-0.1 from `untilNewYear`, and those in
 * joined-chunks from its first seven frames.
 */
function released(name) {
  const output = tempFolder();
  cpSync(join(import.meta.dirname, name), output, { recursive: true });
  // They are stored under their dates alone, as the whole paths are too long for Windows.
  const folder = join(output, ...folderOf(TAS, ARCHIVED));
  for (const file of listOutput(output)) {
    mkdirSync(folder, { recursive: true });
    renameSync(join(output, file), join(folder, `${stemOf(TAS, ARCHIVED)}_${file}`));
  }
  return output;
}

async function expectSameRecords(output, wanted) {
  expect(listOutput(output)).toEqual(listOutput(wanted));
  for (const path of listOutput(wanted)) {
    for (const name of ['tas', 'time'])
      expect((await readVariable(join(output, path), name)).values).toEqual(
        (await readVariable(join(wanted, path), name)).values,
      );
  }
}

const RELEASED = { variables: ['tas'], frequencies: ['6hr'], metadata };

test('an archive of release 0.1 is extended, and the extended file is packed', async () => {
  const output = await write(series(NEW_YEAR), { ...RELEASED, resume: true }, released('release-0.1/resumable'));
  await expectSameRecords(output, await write(series(NEW_YEAR), RELEASED));
  const path = join(output, listOutput(output).at(-1));
  expect(layoutOf(path).isConsolidated).toBe(true);
  expect((await readVariable(path, 'vertices_lon')).shape).toEqual([2, 3, 4]);
});

test('shards of release 0.1 merge, and the result is extended', async () => {
  const output = released('release-0.1/shards');
  await mergeShards(output);
  await expectSameRecords(output, await write(untilNewYear, RELEASED));
  await write(series(NEW_YEAR), { ...RELEASED, resume: true }, output);
  await expectSameRecords(output, await write(series(NEW_YEAR), RELEASED));
});

test.each(['resumable', 'shards'])(
  'joined chunks and bundled planes (%s) become a chunk for each record',
  async (name) => {
    const output = released(`joined-chunks/${name}`);
    if (name === 'shards') await mergeShards(output);
    await write(series(NEW_YEAR), { ...RELEASED, resume: true }, output);
    await expectSameRecords(output, await write(series(NEW_YEAR), RELEASED));
    for (const path of listOutput(output))
      expect((await readVariable(join(output, path), 'tas')).chunk).toEqual([1, 2, 3]);
  },
);

test('a part that begins with a joined chunk is packed with all its records', async () => {
  const output = released('joined-chunks/resumable');
  const { site, products } = loadState(join(output, '.wrf-cordex/run'));
  const [{ blueprint, drafts }] = Object.values(products);
  const { bounds, published } = drafts[0];
  const old = join(output, published.path);
  const joined = readFileSync(old).subarray(published.packing.start);
  const plane = await portableEncoder(Float32Array.of(1, 2, 3, 4, 5, 6), 1);
  const copy = { from: join(output, 'part'), to: join(output, 'file'), blueprint, site, encode: portableEncoder };
  writeFileSync(copy.from, Buffer.concat([new Uint8Array(DATA_START), joined, plane]));
  const next = bounds.at(-1) + 21_600;
  await pack(copy, { bounds: [...bounds, next, next], sizes: [joined.length, plane.length], joined: 1 });
  const before = await readVariable(old, 'tas');
  expect(before.chunk[0]).toBe(7);
  expect([...(await readVariable(copy.to, 'tas')).values]).toEqual([...before.values, 1, 2, 3, 4, 5, 6]);
});
