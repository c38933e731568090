/** The files of a run, scanned where they lie, so that the page need not ask for thousands of headers. */
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { fieldsOf } from '../../diagnostics/defined/definitions.js';
import { CordexError } from '../../errors.js';
import { nodePlatform } from '../../node/platform.js';
import { listFiles, scanFiles } from '../../pipeline/inputs.js';
import type { Inspection } from '../../pipeline/library/inspect.js';
import { openScans } from '../../run.js';
import { packScans } from '../scanned.js';
import { definitionsOf, timelineOptions } from '../../pipeline/session.js';
import { Profile } from '../../profile.js';
import { type FileScan, type InputFile, Scanner } from '../../wrf/files/scan.js';
import type { Listing, ServedOptions } from '../served.js';

/** Scans a file again only if it has changed. */
class RememberingScanner extends Scanner {
  onScanned?: () => void;
  private readonly known = new Map<string, { readonly input: InputFile; readonly scan?: FileScan }>();

  override async scan(input: InputFile): Promise<FileScan | undefined> {
    const before = this.known.get(input.name);
    if (before && isDeepStrictEqual(before.input.stamp, input.stamp)) return before.scan;
    const scan = await super.scan(input);
    this.known.set(input.name, { input, scan });
    this.onScanned?.();
    return scan;
  }
}

export class ServedRun {
  private readonly profile = new Profile();
  private readonly options: Listing['options'];
  private readonly scanner: RememberingScanner;
  /** A file that changes gets a new scan and a new address, so no page reads it by an old scan. */
  private readonly addresses = new Map<FileScan, string>();
  private readonly files = new Map<string, InputFile>();

  constructor(
    private readonly inputs: readonly string[],
    options: ServedOptions,
  ) {
    const remote = inputs.find((input) => /^https?:\/\//.test(input));
    if (remote) throw new CordexError('usage', `view serves files of this machine, and ${remote} is not one.`);
    this.options = { ...options, define: definitionsOf(options, nodePlatform) };
    this.scanner = new RememberingScanner(timelineOptions(options).calendar, fieldsOf(this.options.define));
  }

  private async scan(onProgress?: (done: number, total: number) => void, signal?: AbortSignal): Promise<FileScan[]> {
    const files = await listFiles(this.inputs, nodePlatform, this.profile);
    let done = 0;
    this.scanner.onScanned = () => onProgress?.(++done, files.length);
    return scanFiles(files, this.scanner, signal);
  }

  /** Opens the run as the page will, so that one which cannot be opened is refused on the terminal. */
  async check(onProgress: (done: number, total: number) => void, signal: AbortSignal): Promise<Inspection> {
    const scans = await this.scan(onProgress, signal);
    const run = await openScans(nodePlatform, scans, { ...this.options, backend: 'cpu' }, this.profile);
    const inspection = await run.examine({ variables: ['tas'] });
    await run.close();
    return inspection;
  }

  /** The files as they are now: a simulation may have written more since the last page was loaded. */
  async listing(): Promise<Listing> {
    const scans = await this.scan();
    for (const scan of scans.filter((own) => !this.addresses.has(own))) {
      // The name is there only to make the page's messages readable.
      const address = `files/${this.files.size}/${basename(scan.input.name).replace(/[^\w.:-]/g, '_')}`;
      this.addresses.set(scan, address);
      this.files.set(address, scan.input);
    }
    const addresses = scans.map((scan) => this.addresses.get(scan)!);
    return { scans: packScans(scans), addresses, options: this.options };
  }

  /** Only a listing gives a file an address, so no request becomes a path. */
  fileAt(address: string): InputFile | undefined {
    return this.files.get(address);
  }
}
