/** The project's own encoder, against zlib. */
import { constants, deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { encodeChunk } from '../../src/netcdf/chunk-codec.js';
import { codeLengths } from '../../src/netcdf/zlib/huffman.js';
import { encode } from '../../src/node/threads/codecs.js';
import { SAMPLE } from '../support/needs.js';
import { readVariable } from '../support/netcdf.js';

const shuffled = (values) => Buffer.from(encodeChunk(values, 1, (bytes) => bytes));

/** Stretches of noise, of one value, of missing cells, of short runs, and of a slow rise. */
function field(stretches) {
  const values = new Float32Array(stretches.reduce((sum, [, length]) => sum + length, 0));
  const words = new Int32Array(values.buffer);
  let at = 0;
  for (const [kind, length, first] of stretches) {
    let seed = first;
    const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) | 0) ^ (seed >>> 15);
    for (const end = at + length; at < end; at++) {
      if (kind === 0) words[at] = random();
      else if (kind === 1) words[at] = first;
      else if (kind === 2) values[at] = [NaN, Infinity, -Infinity][at % 3];
      else if (kind === 3) words[at] = random() % 4 ? words[at - 1] : random();
      else values[at] = 280 + at / 997;
    }
  }
  return values;
}

test('zlib inflates it to the shuffled values, whatever was encoded before', () => {
  const length = fc.oneof(
    fc.integer({ min: 1, max: 20 }),
    fc.integer({ min: 250, max: 270 }),
    fc.integer({ min: 1, max: 70_000 }),
  );
  const stretches = fc.array(fc.tuple(fc.nat(4), length, fc.integer()), { minLength: 1, maxLength: 4 });
  const check = (parts) => {
    const values = field(parts);
    const stream = encode(values, 1);
    expect(inflateSync(stream).equals(shuffled(values))).toBe(true);
    encode(new Float32Array(values.length + 40).fill(values.at(-1)), 1);
    expect(Buffer.from(encode(values, 1)).equals(stream)).toBe(true);
  };
  fc.assert(fc.property(stretches, check), { seed: 1, numRuns: 120 });
});

test('a plane larger than the first work space, of the bytes that make the largest checksum', () => {
  const values = new Float32Array(new Int32Array(2_200_000).fill(0xfeffffff).buffer);
  expect(inflateSync(encode(values, 1)).equals(shuffled(values))).toBe(true);
});

test.each(['T', 'U', 'QVAPOR', 'QRAIN', 'T2'])(
  "%s is at most 3 % larger than by zlib's search for runs",
  async (name) => {
    const values = Float32Array.from((await readVariable(SAMPLE, name)).values);
    const byZlib = deflateSync(shuffled(values), { level: 1, strategy: constants.Z_RLE });
    expect(encode(values, 1).length).toBeLessThan(1.03 * byZlib.length);
  },
);

test('a code stays complete when its longest words are shortened', () => {
  // These counts make a tree as deep as it can be.
  const counts = Int32Array.from({ length: 21 }, (_, n) => 2 ** n);
  for (const longest of [7, 15]) {
    const lengths = new Uint8Array(counts.length);
    codeLengths(counts, longest, lengths);
    expect(Math.max(...lengths)).toBeLessThanOrEqual(longest);
    expect(lengths.reduce((sum, bits) => sum + 2 ** -bits, 0)).toBe(1);
  }
});

test('without WebAssembly, zlib does the work', async () => {
  vi.resetModules();
  vi.stubGlobal('WebAssembly', undefined);
  const plain = await import('../../src/node/threads/codecs.js');
  const values = field([[4, 3000, 0]]);
  const inflated = plain.decompressors.deflate(plain.encode(values, 1), 4 * values.length + 4);
  vi.unstubAllGlobals();
  expect(shuffled(values).equals(inflated)).toBe(true);
});
