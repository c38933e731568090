import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { binaryModule } from '../../scripts/assemble.js';
import { widenInWorkspace } from '../../src/netcdf/simd/doubles.js';
import { extentOf } from '../../src/netcdf/simd/extent.js';
import { ROOT } from '../support/needs.js';

test('binary.ts is loops.wat as it stands: run `npm run wasm` after a change', () => {
  expect(readFileSync(join(ROOT, 'src/netcdf/simd/binary.ts'), 'utf8')).toBe(binaryModule());
});

test('the extent of floats is that of a plain search, in either byte order', () => {
  const floats = fc.array(fc.float(), { minLength: 1, maxLength: 40 });
  const property = fc.property(floats, fc.integer({ min: 1, max: 20_000 }), fc.boolean(), (few, count, bigEndian) => {
    const values = new Float32Array(count).fill(few[0]);
    // At the end, where a block is not full.
    values.set(few.slice(0, count), Math.max(count - few.length, 0));
    const numbers = [...new Set(values)].filter((value) => !Number.isNaN(value));
    const hasNaN = values.some(Number.isNaN);
    if (bigEndian) Buffer.from(values.buffer).swap32();
    const extent = extentOf(values, bigEndian);
    expect([extent.least + 0, extent.largest + 0, extent.hasNaN]).toEqual([
      Math.min(...numbers) + 0,
      Math.max(...numbers) + 0,
      hasNaN,
    ]);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('words become the float64 values that a plain conversion gives, with NaN for what is missing', () => {
  const odd = [0x7fc00000, 0x7f800000, 0x5f800000, 0x5f7fffff, 0xdf800000 | 0, 0xc61c3c00 | 0, -9999, 1, 0];
  const words = fc.array(fc.oneof(fc.integer(), fc.constantFrom(...odd)), { minLength: 1, maxLength: 30 });
  const kinds = fc.record({
    type: fc.constantFrom('float32', 'int32'),
    littleEndian: fc.boolean(),
    fills: fc.constantFrom([], [-9999]),
  });
  const property = fc.property(words, fc.integer({ min: 300, max: 9000 }), kinds, (few, count, kind) => {
    const stored = Int32Array.from({ length: count }, (_, n) => few[n % few.length]);
    const expected = Float64Array.from(kind.type === 'int32' ? stored : new Float32Array(stored.buffer), (value) =>
      Math.abs(value) < 2 ** 64 && value !== kind.fills[0] ? value : NaN,
    );
    if (!kind.littleEndian) Buffer.from(stored.buffer).swap32();
    const values = new Float64Array(count).fill(5);
    widenInWorkspace(new Uint8Array(stored.buffer), kind, values)(3, 1, count - 3);
    const wanted = [5, ...expected.subarray(3), 5, 5];
    expect(wanted.findIndex((value, n) => !Object.is(value, values[n]))).toBe(-1);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
