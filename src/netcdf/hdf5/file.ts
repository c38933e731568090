/** The superblock and object headers of an HDF5 file (HDF5 File Format Specification 3.0, parts II and IV). */
import { LIMITS } from '../../limits.js';
import { Cursor } from '../cursor.js';
import type { ByteSource } from '../source.js';
import { checksum } from './checksum.js';

export const SIGNATURE: readonly number[] = [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];

export const MESSAGE = {
  dataspace: 0x01,
  linkInfo: 0x02,
  datatype: 0x03,
  fillValue: 0x05,
  link: 0x06,
  layout: 0x08,
  groupInfo: 0x0a,
  filters: 0x0b,
  attribute: 0x0c,
  continuation: 0x10,
  symbolTable: 0x11,
  attributeInfo: 0x15,
} as const;

export interface Message {
  readonly type: number;
  /** A shared message lives elsewhere. netCDF shares only user-defined types, which are not read. */
  readonly shared: boolean;
  readonly data: Uint8Array;
}

export const damaged = (what: string): Error => new Error(`the NetCDF-4 structure is damaged (${what})`);

/** The all-ones address of something that was never allocated. */
export const isUndefined = (address: number): boolean => address >= 2 ** 63;

export function findMessage(messages: readonly Message[], type: number): Cursor | undefined {
  const found = messages.find((message) => message.type === type && !message.shared);
  return found && new Cursor(found.data);
}

/** Checks the checksum that follows the first `length` bytes. */
export function verify(bytes: Uint8Array, length: number, what: string): void {
  if (new Cursor(bytes).skip(length).uint(4) !== checksum(bytes.subarray(0, length))) {
    throw damaged(`a wrong checksum in ${what}`);
  }
}

export class Hdf5File {
  private constructor(
    readonly source: ByteSource,
    readonly rootAddress: number,
  ) {}

  static async open(source: ByteSource): Promise<Hdf5File> {
    const bytes = await source.read(0, 96);
    const cursor = new Cursor(bytes);
    const version = cursor.skip(8).uint(1);
    if (version > 3) throw damaged(`superblock version ${version}`);
    if (version >= 2) verify(bytes, 44, 'the superblock');
    else cursor.skip(4);
    if (cursor.uint(1) !== 8 || cursor.uint(1) !== 8) throw new Error('HDF5 addresses other than 64-bit are not read');
    const end = cursor.skip([9, 13, 1, 1][version] + 16).uint(8);
    if (end > source.size) throw new Error(`the file is cut: it has ${source.size} of its ${end} bytes`);
    return new Hdf5File(source, cursor.skip(version < 2 ? 16 : 0).uint(8));
  }

  /** A cursor on `length` bytes, after the signature if one is expected. */
  async at(address: number, length: number, signature?: string): Promise<Cursor> {
    if (length > LIMITS.headerBytes) throw damaged(`a metadata object of over ${LIMITS.headerBytes / 2 ** 20} MiB`);
    const cursor = new Cursor(await this.source.read(address, length));
    if (signature && cursor.text(4) !== signature) throw damaged(`no ${signature} at byte ${address}`);
    return cursor;
  }

  /** As `at`, for an object whose length is not known yet. */
  upTo(address: number, length: number, signature?: string): Promise<Cursor> {
    return this.at(address, Math.min(length, Math.max(0, this.source.size - address)), signature);
  }

  async messages(address: number): Promise<Message[]> {
    const prefix = await this.upTo(address, 40);
    const modern = prefix.text(4) === 'OHDR';
    let first: Cursor;
    let flags = 0;
    if (modern) {
      flags = prefix.skip(1).uint(1);
      const size = prefix.skip((flags & 0x20 ? 16 : 0) + (flags & 0x10 ? 4 : 0)).uint(1 << (flags & 3));
      const { data } = await this.at(address, prefix.position + size + 4);
      verify(data, data.length - 4, 'an object header');
      first = new Cursor(data.subarray(prefix.position, -4));
    } else {
      if (prefix.data[0] !== 1) throw damaged(`no object header at byte ${address}`);
      first = await this.at(address + 16, prefix.skip(4).uint(4));
    }

    const messages: Message[] = [];
    const blocks = [first];
    const headerBytes = !modern ? 8 : flags & 0x04 ? 6 : 4;
    let total = 0;
    for (const block of blocks) {
      while (block.remaining >= headerBytes) {
        const [type, size, own] = [block.uint(modern ? 1 : 2), block.uint(2), block.uint(1)];
        const data = block.skip(headerBytes - (modern ? 4 : 5)).bytes(size);
        if (type !== MESSAGE.continuation) {
          messages.push({ type, shared: (own & 2) !== 0, data });
          continue;
        }
        const pointer = new Cursor(data);
        const next = await this.at(pointer.uint(8), pointer.uint(8), modern ? 'OCHK' : undefined);
        total += next.data.length;
        if (total > Math.min(LIMITS.headerBytes, this.source.size)) throw damaged('an object header with no end');
        if (modern) verify(next.data, next.data.length - 4, 'an object header');
        blocks.push(modern ? new Cursor(next.data.subarray(4, -4)) : next);
      }
    }
    return messages;
  }
}
