/** The files that are open. */
import { batch, signal } from '@preact/signals';
import sampleUrl from '../../../sample/wrfout_d01_2018-12-01.nc?url';
import type { OpenOptions } from '../../browser.js';
import { messageOf } from '../../errors.js';
import type { OpenedInput, SentError, AppSource } from '../messages.js';
import { SERVED_MARK } from '../served.js';
import { worker } from './worker.js';

/** `served` is the run that `wrf-cordex view RUN` was given, and `files` are those that the user opened on the page. */
export type Origin = 'sample' | 'served' | 'files';

export interface AppInput extends OpenedInput {
  readonly origin: Origin;
  /** The user's own, to open them again in another calendar. */
  readonly files?: readonly File[];
}

export const input = signal<AppInput>();
/** What is being opened. */
export const opening = signal<string>();
/** True while the view of an address is being set up, when any other map would be wasted. */
export const settling = signal(false);
/** Why the last input was refused. */
export const refusal = signal<SentError & Pick<AppInput, 'files'>>();

export const hasServedRun = document.querySelector(`meta[name="${SERVED_MARK}"]`) !== null;

let queue = Promise.resolve();

/** As `?backend=gpu` in the page's address. The library refuses any that it does not know. */
const BACKEND = (new URLSearchParams(location.search).get('backend') ?? undefined) as OpenOptions['backend'];

function open(label: string, origin: Origin, read: () => Promise<AppSource>, files?: readonly File[]): Promise<void> {
  queue = queue.then(async () => {
    batch(() => {
      opening.value = label;
      refusal.value = undefined;
    });
    try {
      const outcome = await worker.open(await read(), BACKEND);
      if ('refusal' in outcome) refusal.value = { ...outcome.refusal, files };
      else input.value = { ...outcome, origin, files };
    } catch (error) {
      refusal.value = { message: messageOf(error) };
    }
    opening.value = undefined;
  });
  return queue;
}

export async function openFiles(files: readonly File[], calendar?: OpenOptions['calendar']): Promise<void> {
  const label = files.length === 1 ? files[0].name : `${files.length} files`;
  if (files.length > 0) await open(label, 'files', async () => ({ files, calendar }), files);
}

/** The sample is fetched whole, so that a web server need not answer range requests. */
export function openSample(): Promise<void> {
  return open('the sample', 'sample', async () => {
    const response = await fetch(sampleUrl);
    if (!response.ok) throw new Error(`The sample did not load: the server answers ${response.status}.`);
    return { files: [new File([await response.blob()], 'wrfout_d01_2018-12-01.nc')] };
  });
}

export function openServedRun(): Promise<void> {
  return open('the run', 'served', async () => 'served');
}
