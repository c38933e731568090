import { openClassic } from './classic.js';
import { type Dataset, decodeText } from './dataset.js';
import { openHdf5 } from './hdf5/dataset.js';
import { SIGNATURE } from './hdf5/file.js';
import type { ByteSource } from './source.js';

/** The content is something else altogether, as opposed to a NetCDF file with a fault. */
export class NotNetcdf extends Error {}

export class EmptyFile extends NotNetcdf {}

/** Opens a NetCDF file of any flavour, told from its first bytes. */
export async function openDataset(source: ByteSource): Promise<Dataset> {
  if (source.size === 0) throw new EmptyFile('the file is empty');
  const start = await source.read(0, Math.min(8, source.size));
  if (decodeText(start.subarray(0, 3)) === 'CDF' && [1, 2, 5].includes(start[3])) return openClassic(source);
  if (SIGNATURE.every((byte, n) => start[n] === byte)) return openHdf5(source);
  const compressed = start[0] === 0x1f && start[1] === 0x8b;
  throw new NotNetcdf(compressed ? 'a gzip file, not NetCDF: unpack it first' : 'not a NetCDF file');
}
