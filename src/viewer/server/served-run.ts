/** The files of a run, scanned where they lie, so that the page need not ask for thousands of headers. */
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { openArchiveOr } from '../../archive/detect.js';
import type { LocalArchive } from '../../archive/open.js';
import { ArchiveRun } from '../../archive/run.js';
import { fieldsOf } from '../../diagnostics/defined/definitions.js';
import { CordexError } from '../../errors.js';
import { portableEncoder } from '../../netcdf/chunk-codec.js';
import { statsOf } from '../../node/folders.js';
import { nodePlatform } from '../../node/platform.js';
import { stampOf } from '../../node/source.js';
import { listFiles, scanFiles } from '../../pipeline/inputs.js';
import type { Inspection } from '../../pipeline/library/inspect.js';
import { openScans, type Run } from '../../run.js';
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

function hasChanged({ name, stamp }: InputFile): boolean {
  const stats = statsOf(name);
  return !stats || !isDeepStrictEqual(stampOf(stats), stamp);
}

export class ServedRun {
  private readonly profile = new Profile();
  private readonly options: Listing['options'];
  private readonly scanner: RememberingScanner;
  /** A file that changes gets a new scan and a new address, so no page reads it by an old scan. */
  private readonly addresses = new Map<InputFile, string>();
  private readonly files = new Map<string, InputFile>();
  /** Once the input is known to be one or the other. */
  private found?: LocalArchive | 'model output';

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
  async check(onProgress?: (done: number, total: number) => void, signal?: AbortSignal): Promise<Inspection> {
    const asModelOutput = async (): Promise<Run> => {
      const scans = await this.scan(onProgress, signal);
      const run = await openScans(nodePlatform, scans, { ...this.options, backend: 'cpu' }, this.profile);
      this.found = 'model output';
      return run;
    };
    const run = await openArchiveOr(this.inputs, { ...this.options, onProgress, signal }, asModelOutput, (archive) => {
      this.found = archive;
      return new ArchiveRun(archive, portableEncoder);
    });
    const inspection = await run.examine({ variables: ['tas'] });
    await run.close();
    return inspection;
  }

  private addressOf(file: InputFile): string {
    // The name is there only to make the page's messages readable.
    const address =
      this.addresses.get(file) ?? `files/${this.files.size}/${basename(file.name).replace(/[^\w.:-]/g, '_')}`;
    this.addresses.set(file, address);
    this.files.set(address, file);
    return address;
  }

  /** The files as they are now: a simulation may have written more since the last page was loaded. */
  async listing(): Promise<Listing> {
    const { options } = this;
    if (!this.found || (this.found !== 'model output' && this.found.inputs.some(hasChanged))) await this.check();
    if (typeof this.found === 'object') {
      const { files, series, calendar, moving, warnings, inputs } = this.found;
      const addresses = inputs.map((file) => this.addressOf(file));
      return { archive: { files, series, calendar, moving, warnings }, addresses, options };
    }
    const scans = await this.scan();
    return { scans: packScans(scans), addresses: scans.map(({ input }) => this.addressOf(input)), options };
  }

  /** Only a listing gives a file an address, so no request becomes a path. */
  fileAt(address: string): InputFile | undefined {
    return this.files.get(address);
  }
}
