/** What the server of a run and the page agree on. */
import type { Contents } from '../archive/contents.js';
import type { OpenOptions } from '../browser.js';
import type { Definitions } from '../diagnostics/defined/definition.js';
import type { PackedScans } from './scanned.js';

/** The name of a `meta` element that the server adds to the page when it has a run. */
export const SERVED_MARK = 'served-run';

/** Relative to the page. */
export const LISTING = 'run.json';

export type ServedOptions = Pick<OpenOptions, 'calendar' | 'domain' | 'from' | 'to' | 'define'>;

export type Listing = ({ readonly scans: PackedScans } | { readonly archive: Contents }) & {
  /** Of the file of each scan, or of each file of the archive, relative to the page. */
  readonly addresses: readonly string[];
  readonly options: ServedOptions & { readonly define: Definitions };
};
