/** The files that are open. */
import { batch, signal } from '@preact/signals';
import sampleUrl from '../../../sample/wrfout_d01_2018-12-01.nc?url';
import type { Calendar } from '../../browser.js';
import { messageOf } from '../../errors.js';
import type { OpenedInput } from '../messages.js';
import { worker } from './worker.js';

export interface Input extends OpenedInput {
  readonly files: readonly File[];
  readonly isSample: boolean;
}

export const input = signal<Input>();
/** What is being opened. */
export const opening = signal<string>();
/** Why the last files were refused, and those files, to try them in another calendar. */
export const refusal = signal<{ readonly message: string; readonly files?: readonly File[] }>();

let queue = Promise.resolve();

/** The library's advice names options of the command line. */
const forThePage = (message: string): string =>
  message.replace('Choose one with --domain.', 'Open the files of one.').replace(': see --calendar', '.');

function open(
  label: string,
  read: () => Promise<readonly File[]>,
  calendar: Calendar,
  isSample: boolean,
): Promise<void> {
  queue = queue.then(async () => {
    let files: readonly File[] | undefined;
    batch(() => ([opening.value, refusal.value] = [label, undefined]));
    try {
      files = await read();
      input.value = { ...(await worker.open(files, calendar)), files, isSample };
    } catch (error) {
      const message = messageOf(error);
      refusal.value = { message: forThePage(message), files: message.includes('--calendar') ? files : undefined };
    }
    opening.value = undefined;
  });
  return queue;
}

export async function openFiles(files: readonly File[], calendar: Calendar = 'standard'): Promise<void> {
  const label = files.length === 1 ? files[0].name : `${files.length} files`;
  if (files.length > 0) await open(label, async () => files, calendar, false);
}

/** The sample is fetched whole, so that a web server need not answer range requests. */
export function openSample(): Promise<void> {
  const read = async (): Promise<File[]> => {
    const response = await fetch(sampleUrl);
    if (!response.ok) throw new Error(`The sample did not load: the server answers ${response.status}.`);
    return [new File([await response.blob()], 'wrfout_d01_2018-12-01.nc')];
  };
  return open('the sample', read, 'standard', true);
}
