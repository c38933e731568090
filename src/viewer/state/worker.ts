/** The page's line to the worker. */
import { signal } from '@preact/signals';
import { wrap } from 'comlink';
import type { WorkerService } from '../worker/main.js';

const thread = new Worker(new URL('../worker/main.ts', import.meta.url), { type: 'module' });

export const worker = wrap<WorkerService>(thread);

/** No request will be answered any more. */
export const workerFailure = signal<string>();
thread.addEventListener('error', ({ message }) => {
  workerFailure.value = `The worker stopped: ${message ?? 'its script did not load'}. Reload the page.`;
});
