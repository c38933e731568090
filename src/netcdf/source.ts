import { allFinished } from '../errors.js';
import type { Profile } from '../profile.js';
import { adler32 } from './zlib/adler.js';
import type { Box } from './dataset.js';
import { decodeBlock, type Decompressors } from './decode.js';
import { type Fetch, RemoteFile } from './http.js';
import { type Filter, targetBytes, type Transfer } from './transfer.js';

/** A file, wherever it is, read in ranges. */
export interface ByteSource {
  readonly name: string;
  readonly size: number;
  /** Exactly `length` bytes, or an error. */
  read(offset: number, length: number): Promise<Uint8Array>;
  transfer(transfer: Transfer): Promise<void>;
  /** Reads the stored values of an HDF5 dataset through the HDF5 library, where one is at hand. */
  readThroughLibrary?(name: string, box: Box): Promise<ArrayLike<number | bigint>>;
}

export function checkRange(size: number, offset: number, length: number): void {
  if (!(offset >= 0 && length >= 0 && offset + length <= size)) {
    throw new Error(`the file is cut or damaged: it ends at byte ${size}, and byte ${offset + length} is needed`);
  }
}

/** fflate does not check the stream's checksum, so a corrupt chunk would pass for data. */
async function portableInflate(): Promise<Decompressors['deflate']> {
  const { unzlibSync } = await import('fflate');
  return (bytes, limit) => {
    const result = unzlibSync(bytes, { out: new Uint8Array(limit) });
    const stored = new DataView(bytes.buffer, bytes.byteOffset).getUint32(bytes.length - 4);
    if (adler32(result) !== stored) throw new Error('its checksum does not match');
    return result;
  };
}

/** Loads only the libraries that the filters need. */
async function portableDecompressors(filters: readonly Filter[]): Promise<Decompressors> {
  return {
    deflate: filters.includes('deflate') ? await portableInflate() : undefined,
    zstd: filters.includes('zstd') ? (await import('fzstd')).decompress : undefined,
  };
}

const PAGE_BYTES = 1 << 16;
const CACHED_PAGES = 64;

/** A source on any way to fetch a range. Headers take many small reads, so those go through a few cached pages. */
function rangedSource(
  name: string,
  size: number,
  fetchRange: (start: number, end: number) => Promise<Uint8Array>,
  profile: Profile,
): ByteSource {
  const pages = new Map<number, Promise<Uint8Array>>();
  const read = async (offset: number, length: number): Promise<Uint8Array> => {
    checkRange(size, offset, length);
    if (length === 0) return new Uint8Array(0);
    const base = offset - (offset % PAGE_BYTES);
    let bytes: Uint8Array;
    if (offset + length > base + PAGE_BYTES) {
      bytes = await fetchRange(offset, offset + length);
    } else {
      const page = pages.get(base) ?? fetchRange(base, Math.min(size, base + PAGE_BYTES));
      pages.set(base, page);
      if (pages.size > CACHED_PAGES) pages.delete(pages.keys().next().value!);
      try {
        bytes = (await page).subarray(offset - base, offset - base + length);
      } catch (error) {
        if (pages.get(base) === page) pages.delete(base);
        throw error;
      }
    }
    if (bytes.length !== length) throw new Error(`a read at byte ${offset} came back short`);
    return bytes;
  };
  const transfer = async ({ offsets, runBytes, target, block }: Transfer): Promise<void> => {
    const start = performance.now();
    const runs = await allFinished(offsets.map((offset) => read(offset, runBytes)));
    const bytes = block ? new Uint8Array(runs.length * runBytes) : targetBytes(target);
    runs.forEach((run, n) => bytes.set(run, n * runBytes));
    profile.add('read', performance.now() - start, runs.length * runBytes);
    if (!block) return;
    const decompressors = await portableDecompressors(block.filters);
    profile.time('inflate', bytes.length, () => decodeBlock(bytes, block, target, decompressors));
  };
  return { name, size, read, transfer };
}

export function blobSource(blob: Blob, profile: Profile): ByteSource {
  const name = 'name' in blob ? String(blob.name) : 'blob';
  const slice = async (start: number, end: number): Promise<Uint8Array> =>
    new Uint8Array(await blob.slice(start, end).arrayBuffer());
  return rangedSource(name, blob.size, slice, profile);
}

export function bytesSource(bytes: Uint8Array, profile: Profile): ByteSource {
  return rangedSource('bytes', bytes.length, async (start, end) => bytes.subarray(start, end), profile);
}

/** A run, known by its profile, may open a URL many times, and must find the same file each time. */
const remoteFiles = new WeakMap<Profile, Map<string, RemoteFile>>();

export async function urlSource(url: string, profile: Profile, send?: Fetch): Promise<ByteSource> {
  const files = remoteFiles.get(profile) ?? new Map<string, RemoteFile>();
  const file = files.get(url) ?? new RemoteFile(url, send);
  remoteFiles.set(profile, files.set(url, file));
  return rangedSource(file.name, await file.size(), (start, end) => file.range(start, end), profile);
}
