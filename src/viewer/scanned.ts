/** Scans as JSON, so that a server can look at thousands of files for a page that reads them over HTTP. */
import { Profile } from '../profile.js';
import type { Attributes } from '../netcdf/dataset.js';
import type { FileScan } from '../wrf/files/scan.js';
import { browserPlatform } from '../pipeline/browser-platform.js';
import { urlFile } from '../pipeline/inputs.js';
import { openScans, type Run } from '../run.js';
import type { OpenOptions } from '../pipeline/session.js';

/** `fields` and `attributes` of a scan are indices into the lists, as most files share theirs. */
export interface PackedScans {
  readonly fields: readonly (readonly string[])[];
  readonly attributes: readonly Attributes[];
  readonly scans: readonly (Omit<FileScan, 'input' | 'fields' | 'attributes'> & {
    name: string;
    fields: number;
    attributes: number;
  })[];
}

export function packScans(scans: readonly FileScan[]): PackedScans {
  const fields = [...new Set(scans.map((scan) => scan.fields))];
  const attributes = [...new Set(scans.map((scan) => scan.attributes))];
  const places = new Map<unknown, number>(
    [fields, attributes].flatMap((list) => list.map((item, n) => [item, n] as const)),
  );
  return {
    fields: fields.map((own) => [...own]),
    attributes,
    scans: scans.map(({ input, ...scan }) => ({
      ...scan,
      name: input.name,
      fields: places.get(scan.fields)!,
      attributes: places.get(scan.attributes)!,
    })),
  };
}

/** `urlOf` gives the address of each file, by its place in the list. */
export function openScanned(packed: PackedScans, urlOf: (index: number) => string, options: OpenOptions): Promise<Run> {
  const profile = new Profile();
  const fields = packed.fields.map((own) => new Set(own));
  const scans = packed.scans.map(({ name, ...scan }, n): FileScan => ({
    ...scan,
    input: { ...urlFile(urlOf(n), profile), name },
    fields: fields[scan.fields],
    attributes: packed.attributes[scan.attributes],
  }));
  return openScans(browserPlatform, scans, options, profile);
}
