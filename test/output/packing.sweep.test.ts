/** Archive files of many records, as other readers see them. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { describeWith } from '../support/needs.js';
import { contentsOf, listOutput, outputFile, readVariable } from '../support/netcdf.js';
import { python, tempFolder } from '../support/programs.js';
import { series, timesFrom } from '../support/series.js';
import { HOURLY, inShards, largeUpTo, metadata, write } from './runs.js';

// Otherwise every archive file has an id and a date of its own.
beforeEach(() => {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() });
  vi.spyOn(crypto, 'randomUUID').mockReturnValue('00000000-0000-4000-8000-000000000000');
});
afterEach(() => vi.useRealTimers());

const large = largeUpTo(70);
const sameBits = (a, b) => Buffer.from(new Float64Array(a).buffer).equals(Buffer.from(new Float64Array(b).buffer));

test.each([1, 0])(
  'at deflate %i, packed files hold the values, whether from one run, shards or resumes',
  async (deflate) => {
    const options = { ...HOURLY, metadata, deflate };
    const whole = await write(large, options);
    expect(sameBits((await readVariable(outputFile(whole, 'tas'), 'tas')).values, large.variables.T2.values)).toBe(
      true,
    );
    expect(contentsOf(await inShards(large, options, 2))).toEqual(contentsOf(whole));
    const grown = tempFolder();
    for (const count of [7, 30, 41, 70]) await write(largeUpTo(count), { ...options, resume: true }, grown);
    expect(contentsOf(grown)).toEqual(contentsOf(whole));
    expect(readdirSync(join(grown, '.wrf-cordex/run'))).toEqual(['state']);
  },
);

describeWith(['python:netCDF4'], 'netCDF', () => {
  test('reads a chunk for each record, and can add records and attributes', async () => {
    const script = `
import json, sys, netCDF4
with netCDF4.Dataset(sys.argv[1], 'a') as file:
    file['tas'][35] = 7
    file.comment = 'edited'
    file['tas'].note = 'added'
    del file.title
tas = netCDF4.Dataset(sys.argv[1])['tas']
print(json.dumps([tas.chunking(), tas.note, tas[:, 8, 0].tolist(), int(tas[:].mask.sum())]))`;
    const output = await write(largeUpTo(34), { ...HOURLY, metadata });
    const column = [...Array.from({ length: 34 }, (_, frame) => 251 + frame), null, 7];
    expect(python(script, outputFile(output, 'tas'))).toEqual([[1, 200, 200], 'added', column, 34 + 40_000]);
  });
});

/**
 * kerchunk's MultiZarrToZarr refuses files whose chunks differ. Otherwise it numbers a file's chunks from the count of
 * the records before it, divided by the chunk's length and rounded down. A later chunk replaces one of the same number.
 */
const JOIN_BY_CHUNKS = `
import json, sys, netCDF4
fields = [netCDF4.Dataset(path)[sys.argv[1]] for path in sys.argv[2:]]
assert len({tuple(field.chunking()) for field in fields}) == 1
length, chunks, true = fields[0].chunking()[0], {}, []
for field in fields:
    own = field[:, 0, 0].tolist()
    for n in range(0, len(own), length):
        chunks[len(true) // length + n // length] = (own[n:n + length] + [None] * length)[:length]
    true += own
print(json.dumps([[chunks[n // length][n % length] for n in range(len(true))], true]))`;

describeWith(['python:netCDF4'], 'joined by their chunks, the files of a series give each time its own values', () => {
  test.each([
    ['1hr', '2000-12-31T05:00', 41, 1],
    ['6hr', '2000-12-30T06:00', 18, 6],
    ['day', '2000-12-24', 41, 12],
    ['mon', '2000-10-01', 400, 12],
  ])('%s from %s', async (frequency, first, count, hours) => {
    const input = series(timesFrom(first, count, hours), { T2: (hour) => 250 + hour / 64 });
    const output = await write(input, { variables: ['tas'], frequencies: [frequency], metadata });
    const paths = listOutput(output).map((path) => join(output, path));
    expect(paths).toHaveLength(2);
    const [joined, own] = python(JOIN_BY_CHUNKS, 'tas', ...paths);
    expect(new Set(own).size).toBe(own.length);
    expect(joined).toEqual(own);
  });
});
