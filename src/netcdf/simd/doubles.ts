/** Stored words to float64 with SIMD. Unlike a loop in JavaScript, it is fast from the first plane on. */
import type { RowMover } from '../decode.js';
import type { Encoding } from '../transfer.js';
import { workspace } from './loops.js';

const BLOCK = 2 ** 12;
const LEAST_BYTES = 2 ** 10;

/** For unpacked float32 or int32. Undefined where it would not pay, or the words lie in the work space themselves. */
export function widenInWorkspace(stored: Uint8Array, encoding: Encoding, values: Float64Array): RowMover | undefined {
  const space = stored.length >= LEAST_BYTES ? workspace(12 * BLOCK) : undefined;
  if (!space || space.bytes.buffer === stored.buffer) return undefined;
  const { loops, bytes } = space;
  const swapped = Number(!encoding.littleEndian);
  const floats = Number(encoding.type === 'float32');
  return (source, to, length) => {
    for (let done = 0; done < length; done += BLOCK) {
      const count = Math.min(BLOCK, length - done);
      bytes.set(stored.subarray(4 * (source + done), 4 * (source + done + count)));
      loops.toDoubles(0, count, swapped, floats, encoding.fills[0] ?? NaN, 4 * BLOCK);
      values.set(new Float64Array(bytes.buffer, 4 * BLOCK, count), to + done);
    }
  };
}
