/** Opens a run, and tells the page what it holds. */
import { openContents } from '../../archive/grid.js';
import { ArchiveRun } from '../../archive/run.js';
import { openRun, type Run, type VariableInfo } from '../../browser.js';
import type { Definitions } from '../../diagnostics/defined/definition.js';
import { portableEncoder } from '../../netcdf/chunk-codec.js';
import { urlFile } from '../../pipeline/inputs.js';
import { Profile } from '../../profile.js';
import { catalogueWith, describeWith } from '../../pipeline/library/catalogue.js';
import { openScanned } from '../scanned.js';
import type { MenuEntry, OpenedInput, Selection, AppSource } from '../messages.js';
import { LISTING, type Listing } from '../served.js';
import { availabilityOf, examine, framesOf } from './fields.js';
import type { OpenOptions } from '../../pipeline/session.js';

/** In MiB. */
const MEMORY = 512;

/** The way from the worker's script to the page. Addresses stay relative, so that no message shows the token. */
const FROM_WORKER = '../';

async function fetchListing(): Promise<Listing> {
  const response = await fetch(FROM_WORKER + LISTING).catch((error: unknown) => {
    throw new Error('The server does not answer. Is "wrf-cordex view" still running, and the tunnel too?', {
      cause: error,
    });
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** The user's own variables, which only a served run has. */
const defined = new WeakMap<Run, Definitions>();
const definitionsIn = (run: Run): Definitions => defined.get(run) ?? {};

const infoIn = (run: Run, name: string): VariableInfo =>
  run instanceof ArchiveRun ? run.describe(name) : describeWith(definitionsIn(run), name);

export async function openSource(source: AppSource, backend: OpenOptions['backend']): Promise<Run> {
  if (source !== 'served') return openRun(source.files, { calendar: source.calendar, memory: MEMORY, backend });
  const listing = await fetchListing();
  const { addresses, options } = listing;
  const urlOf = (file: number): string => FROM_WORKER + addresses[file];
  if ('archive' in listing) {
    const profile = new Profile();
    const archive = await openContents(listing.archive, (file) => urlFile(urlOf(file), profile).open());
    return new ArchiveRun(archive, portableEncoder);
  }
  const run = await openScanned(listing.scans, urlOf, { ...options, memory: MEMORY, backend });
  defined.set(run, options.define);
  return run;
}

export async function describeEntry(run: Run, selection: Selection): Promise<MenuEntry> {
  await examine(run, selection);
  return {
    ...infoIn(run, selection.name),
    ...availabilityOf(run, selection),
    frames: framesOf(run, selection),
  };
}

export function describeRun(run: Run): OpenedInput {
  const { times, grid, backend, device } = run;
  const { variables, ...inspection } = run.inspect();
  const { options, subjects } = catalogueWith(definitionsIn(run));
  // Hundreds of variables share a few lists of frames, and a message holds each list once.
  const lists = new Map<string, readonly number[]>();
  const entries = variables.map((own) => {
    const alike = run instanceof ArchiveRun ? run.likenessOf(own.name) : [own.kind, own.stream, own.step];
    const key = JSON.stringify([own.status === 'unavailable', alike]);
    if (!lists.has(key)) lists.set(key, framesOf(run, { name: own.name, settings: {} }));
    return { ...infoIn(run, own.name), ...own, frames: lists.get(key)! };
  });
  const headings = [...new Set([...subjects, ...entries.map(({ subject }) => subject)])];
  const isArchive = run instanceof ArchiveRun;
  return { times, grid, backend, device, isArchive, inspection, variables: entries, subjects: headings, options };
}
