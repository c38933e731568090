const rotate = (x: number, bits: number): number => (x << bits) | (x >>> (32 - bits));

/** Jenkins's lookup3 hash with seed 0, which HDF5 puts after each metadata object. */
export function checksum(bytes: Uint8Array): number {
  const state = new Int32Array(3).fill(0xdeadbeef + bytes.length);
  const absorb = (start: number): void => {
    for (let n = 0; n < 12 && start + n < bytes.length; n++) state[n >> 2] += bytes[start + n] << (8 * (n & 3));
  };
  let start = 0;
  for (; bytes.length - start > 12; start += 12) {
    absorb(start);
    MIX.forEach((bits, round) => {
      const x = round % 3;
      const z = (round + 2) % 3;
      state[x] = (state[x] - state[z]) ^ rotate(state[z], bits);
      state[z] += state[(round + 1) % 3];
    });
  }
  if (bytes.length > 0) {
    absorb(start);
    FINAL.forEach((bits, round) => {
      const x = (round + 2) % 3;
      const y = (round + 1) % 3;
      state[x] = (state[x] ^ state[y]) - rotate(state[y], bits);
    });
  }
  return state[2] >>> 0;
}

const MIX = [4, 6, 8, 16, 19, 4];
const FINAL = [14, 11, 25, 16, 4, 14, 24];
