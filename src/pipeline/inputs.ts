/** What a caller may give as input, and the scan of it. */
import { allFinished, CordexError } from '../errors.js';
import type { Fetch } from '../netcdf/http.js';
import { memoryDataset, type MemoryInput, netcdfjsDataset, type NetcdfjsReader } from '../netcdf/memory.js';
import { openDataset } from '../netcdf/open.js';
import { blobSource, bytesSource, urlSource } from '../netcdf/source.js';
import { isUrl, withoutSecrets } from '../url.js';
import type { Profile } from '../profile.js';
import type { FileScan, InputFile, Scanner } from '../wrf/files/scan.js';
import type { Platform } from './resources.js';

/** A string is a URL, or in Node a file, a folder or a glob. A server must answer range requests. */
export type Input = string | URL | Blob | Uint8Array | ArrayBuffer | NetcdfjsReader | MemoryInput;

/** Headers are small, and a remote file system is slow to answer. */
const SCANS_AT_ONCE = 8;

export function urlFile(url: string, profile: Profile, send?: Fetch): InputFile {
  return { name: withoutSecrets(url), named: true, open: async () => openDataset(await urlSource(url, profile, send)) };
}

function heldFile(input: Exclude<Input, string | URL>, profile: Profile): InputFile {
  if (input instanceof Blob || input instanceof Uint8Array || input instanceof ArrayBuffer) {
    const source =
      input instanceof Blob
        ? blobSource(input, profile)
        : bytesSource(input instanceof Uint8Array ? input : new Uint8Array(input), profile);
    return { name: source.name, named: true, open: () => openDataset(source) };
  }
  if (typeof input !== 'object' || input === null || !('variables' in input)) {
    throw new CordexError(
      'usage',
      'An input is a path, a URL, a Blob, bytes, a netcdfjs reader, or { times, variables }.',
    );
  }
  const isReader = 'getDataVariable' in input;
  const name = isReader ? 'netcdfjs reader' : (input.name ?? 'arrays');
  return { name, named: true, open: async () => (isReader ? netcdfjsDataset(input) : memoryDataset(input)) };
}

export async function listFiles(
  inputs: Input | readonly Input[],
  platform: Platform,
  profile: Profile,
): Promise<InputFile[]> {
  const all = (Array.isArray(inputs) ? inputs : [inputs]) as readonly Input[];
  if (all.length === 0) throw new CordexError('usage', 'No input was given.');
  const located = new Map<string, InputFile>();
  const held: InputFile[] = [];
  for (const input of all) {
    if (typeof input !== 'string' && !(input instanceof URL)) {
      held.push(heldFile(input, profile));
      continue;
    }
    // Two URLs may differ only in their queries, which their names leave out.
    const location = String(input);
    for (const file of await platform.resolve(location, profile))
      located.set(isUrl(location) ? location : file.name, file);
  }
  return [...located.values(), ...held];
}

export async function scanFiles(
  files: readonly InputFile[],
  scanner: Scanner,
  signal?: AbortSignal,
): Promise<FileScan[]> {
  const scans: FileScan[] = [];
  for (let first = 0; first < files.length; first += SCANS_AT_ONCE) {
    await checkSignal(signal);
    const some = await allFinished(files.slice(first, first + SCANS_AT_ONCE).map((file) => scanner.scan(file)));
    for (const scan of some) if (scan) scans.push(scan);
  }
  if (scans.length > 0) return scans;
  if (files.length === 0) throw new CordexError('input', 'The input holds no files.');
  const which = files.length === 1 ? `${files[0].name} is not` : `None of the ${files.length} input files is`;
  const cause = scanner.passedOver ? ` ${scanner.passedOver}.` : '';
  throw new CordexError('input', `${which} WRF history output (wrfout).${cause}`, { code: 'not-history' });
}

let lastTurn = 0;

/** Throws if the work is to stop. Work that never waits for the system would not let a signal in, so this yields now and then. */
export async function checkSignal(signal: AbortSignal | undefined): Promise<void> {
  if (performance.now() - lastTurn > 100) {
    await new Promise((resolve) => setTimeout(resolve));
    lastTurn = performance.now();
  }
  if (signal?.aborted) throw new CordexError('interrupted', 'Stopped.');
}
