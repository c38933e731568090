const rotate = (x: number, bits: number): number => (x << bits) | (x >>> (32 - bits));

/** Bytes past the end count as zero. */
function wordAt(bytes: Uint8Array, at: number): number {
  if (at + 4 <= bytes.length) return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  let word = 0;
  for (let n = at; n < bytes.length; n++) word |= bytes[n] << (8 * (n - at));
  return word;
}

const MIX = [4, 6, 8, 16, 19, 4];
const FINAL = [14, 11, 25, 16, 4, 14, 24];

/** Jenkins's lookup3 hash with seed 0, which HDF5 puts after each metadata object. */
export function checksum(bytes: Uint8Array): number {
  let a = (0xdeadbeef + bytes.length) | 0;
  let b = a;
  let c = a;
  if (bytes.length === 0) return c >>> 0;
  for (let start = 0; ; start += 12) {
    a = (a + wordAt(bytes, start)) | 0;
    b = (b + wordAt(bytes, start + 4)) | 0;
    c = (c + wordAt(bytes, start + 8)) | 0;
    if (bytes.length - start <= 12) break;
    // Each round passes the three roles on by one.
    for (let round = 0; round < MIX.length; round++) {
      const mixed = (a - c) ^ rotate(c, MIX[round]);
      a = b;
      b = (c + b) | 0;
      c = mixed;
    }
  }
  for (const bits of FINAL) {
    const mixed = ((c ^ b) - rotate(b, bits)) | 0;
    c = a;
    a = b;
    b = mixed;
  }
  return b >>> 0;
}
