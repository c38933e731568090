/**
 * A fast zlib encoder (RFC 1950 and 1951) for shuffled floats. Their byte planes offer runs and uneven counts of bytes,
 * but hardly any other repeats, so none are sought. Stretches of noise are told from a sample, and stored.
 */
import { type Workspace, workspace } from '../simd/loops.js';
import { EMPTY_TOKEN, END_TOKEN, makeCode, type PutBits, TOKEN_KINDS } from './block-code.js';

/** A plane is looked at in stretches of at most this length. */
const STRETCH_BYTES = 2 ** 15;
/** A block ends with the stretch that gives it so many tokens. */
const BLOCK_TOKENS = 2 ** 13;
const LONGEST_STORED = 0xffff;

/** A stretch with at least this share of tokens to bytes has no runs to speak of. */
const WITHOUT_RUNS = 0.99;
const SAMPLES = 1024;
/** Equal pairs in a sample, over those of pure noise. Below this, a code could save 3 % at the most. */
const NOISE_PAIRS = 1.18;

/** The work space: tables, tokens, and the values on their way in. The planes and the stream follow. */
const COUNTS = 0;
const CODES = COUNTS + 4 * 1024;
const TOKENS = CODES + 4 * 1024;
const INTAKE = TOKENS + 2 * (BLOCK_TOKENS + STRETCH_BYTES) + 64;
const INTAKE_VALUES = 2 ** 13;
const PLANES = INTAKE + 4 * INTAKE_VALUES + 64;

const ZLIB_HEADER = 0x0178;
const EMPTY_FINAL_BLOCK = 0b011;

class Stream {
  private readonly view: DataView;
  private readonly counts: Int32Array;
  private readonly codes: Int32Array;
  /** How many bits the byte at `at` holds. Its others are zero. */
  private bits = 0;

  constructor(
    private readonly space: Workspace,
    public at: number,
  ) {
    const { buffer } = space.bytes;
    this.view = new DataView(buffer);
    this.counts = new Int32Array(buffer, COUNTS, TOKEN_KINDS);
    this.codes = new Int32Array(buffer, CODES, TOKEN_KINDS);
    space.bytes[at] = 0;
  }

  readonly put: PutBits = (value, bits) => {
    this.view.setInt32(this.at, this.view.getUint8(this.at) | (value << this.bits), true);
    this.at += (this.bits + bits) >> 3;
    this.bits = (this.bits + bits) & 7;
  };

  fillByte(): void {
    this.put(0, -this.bits & 7);
  }

  /** Ends on a byte's boundary. */
  private putStored(from: number, end: number): void {
    do {
      const length = Math.min(end - from, LONGEST_STORED);
      this.put(0, 3);
      this.fillByte();
      this.put(length, 16);
      this.put(~length & 0xffff, 16);
      this.space.bytes.copyWithin(this.at, from, from + length);
      this.at += length;
      this.space.bytes[this.at] = 0;
      from += length;
    } while (from < end);
  }

  /** Writes the tokens that were made of some bytes, or those bytes if they are as short. */
  private putBlock(tokensEnd: number, from: number, end: number): void {
    const { loops } = this.space;
    this.view.setUint16(tokensEnd, END_TOKEN, true);
    this.view.setUint16(tokensEnd + 2, EMPTY_TOKEN, true);
    this.counts.fill(0);
    loops.countTokens(TOKENS, tokensEnd + 2, COUNTS);
    const { bits, putHeader } = makeCode(this.counts, this.codes);
    if (bits >= 8 * (end - from)) return this.putStored(from, end);
    const endBit = 8 * this.at + this.bits + bits;
    putHeader(this.put);
    loops.putTokens(TOKENS, tokensEnd + 2, CODES, this.at, this.bits);
    this.at = Math.floor(endBit / 8);
    this.bits = endBit % 8;
  }

  private isNoise(from: number, length: number, tokens: number): boolean {
    if (length < SAMPLES || tokens < WITHOUT_RUNS * length) return false;
    // An odd step does not fall in with data that repeats by powers of two.
    const step = (Math.floor(length / SAMPLES) - 1) | 1;
    const pairs = this.space.loops.countEqualPairs(from, step, SAMPLES, COUNTS);
    return pairs < (NOISE_PAIRS * SAMPLES * (SAMPLES - 1)) / 2 / 256;
  }

  /** Refers to nothing before the plane. */
  putPlane(plane: number, length: number): void {
    const step = Math.ceil(length / Math.ceil(length / STRETCH_BYTES));
    const planeEnd = plane + length;
    let blockStart = plane;
    let tokensEnd = TOKENS;
    for (let from = plane; from < planeEnd; from += step) {
      const end = Math.min(from + step, planeEnd);
      const before = tokensEnd;
      tokensEnd = this.space.loops.tokenize(from, end, before);
      if (this.isNoise(from, end - from, (tokensEnd - before) / 2)) {
        if (from > blockStart) this.putBlock(before, blockStart, from);
        this.putStored(from, end);
      } else if (tokensEnd - TOKENS >= 2 * BLOCK_TOKENS || end === planeEnd) {
        this.putBlock(tokensEnd, blockStart, end);
      } else {
        continue;
      }
      blockStart = end;
      tokensEnd = TOKENS;
    }
  }
}

function shuffle({ bytes, loops }: Workspace, values: Float32Array, stride: number, fillBits: number): void {
  const intake = new Float32Array(bytes.buffer, INTAKE, INTAKE_VALUES);
  for (let first = 0; first < values.length; first += INTAKE_VALUES) {
    const part = values.subarray(first, first + INTAKE_VALUES);
    intake.set(part);
    loops.shuffle(INTAKE, part.length, PLANES + first, stride, fillBits);
  }
}

/**
 * Shuffles and deflates floats, with `fillBits` for those that are not finite, into a zlib stream.
 * Undefined where WebAssembly cannot run.
 */
export function deflateFloats(values: Float32Array, fillBits: number): Uint8Array | undefined {
  const { length } = values;
  const stride = length + 64;
  const start = PLANES + 4 * stride;
  // No block is longer than its bytes and the six of a stored block's header.
  const space = workspace(start + 4 * (length + 6 * Math.ceil(length / STRETCH_BYTES + 2)));
  if (!space) return undefined;
  shuffle(space, values, stride, fillBits);
  const planes = [0, 1, 2, 3].map((byte) => PLANES + byte * stride);
  const stream = new Stream(space, start);
  stream.put(ZLIB_HEADER, 16);
  for (const plane of planes) stream.putPlane(plane, length);
  stream.put(EMPTY_FINAL_BLOCK, 10);
  stream.fillByte();
  const checksum = planes.reduce((before, plane) => space.loops.adler32(plane, length, before), 1);
  for (const shift of [24, 16, 8, 0]) stream.put((checksum >>> shift) & 255, 8);
  return space.bytes.slice(start, stream.at);
}
