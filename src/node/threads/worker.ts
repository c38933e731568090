/**
 * A thread of the pool. It gives no buffer away: once one has been detached, V8 checks every access to a typed array in
 * the thread, which makes the loops here twice as slow.
 */
import { measureMemory } from 'node:vm';
import { parentPort, receiveMessageOnPort } from 'node:worker_threads';
import { messageOf } from '../../errors.js';
import { ACCUMULATOR } from '../../time/accumulator.js';
import type { Tool } from '../../workers.js';
import { FILE_WORK } from './tasks.js';

export type ThreadRequest =
  | { readonly kind: 'open'; readonly crew: number; readonly tool: string; readonly setup: unknown }
  | { readonly kind: 'short' | 'long'; readonly id: number; readonly crew: number; readonly task: unknown }
  | { readonly kind: 'close'; readonly crew: number }
  | { readonly kind: 'collect' };

export interface Reply {
  readonly id: number;
  readonly result?: unknown;
  readonly error?: string;
  readonly milliseconds: number;
}

/** The large ones are loaded only by the threads that need them. */
const TOOLS: Record<string, () => Promise<Tool<unknown, never, unknown>>> = {
  files: async () => FILE_WORK,
  accumulator: async () => ACCUMULATOR,
  values: async () => (await import('../../pipeline/pass/values.js')).VALUES,
  translator: async () => (await import('../../engine/simd/modules.js')).TRANSLATOR,
  simd: async () => (await import('../../engine/simd/tile.js')).SIMD_TILES,
  references: async () => (await import('../../pipeline/pass/provenance.js')).REFERENCES,
};

const port = parentPort!;
const crews = new Map<number, Promise<(task: never) => unknown>>();
const queues = { short: [] as ThreadRequest[], long: [] as ThreadRequest[] };
const replies: Reply[] = [];

async function serve(request: ThreadRequest): Promise<void> {
  switch (request.kind) {
    case 'open': {
      const opened = TOOLS[request.tool]().then((tool) => tool.open(request.setup));
      crews.set(request.crew, opened);
      // A failure is that of the crew's tasks.
      return void (await opened.catch(() => {}));
    }
    case 'close':
      return void crews.delete(request.crew);
    case 'collect':
      // This is the one way to start a collection that needs no flag of V8's. It is experimental, so it warns.
      return void measureMemory({ execution: 'eager' }).catch(() => {});
  }
  const start = performance.now();
  const outcome = await crews
    .get(request.crew)!
    .then((perform) => ({ result: perform(request.task as never) }))
    .catch((error: unknown) => ({ error: messageOf(error) }));
  replies.push({ ...outcome, id: request.id, milliseconds: performance.now() - start });
}

function enqueue(requests: readonly ThreadRequest[]): void {
  for (const request of requests) queues[request.kind === 'long' ? 'long' : 'short'].push(request);
}

/** All the short requests that have come, or else one long one. Their replies go back together. */
function nextRequests(): ThreadRequest[] {
  for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) enqueue(next.message);
  return queues.short.length > 0 ? queues.short.splice(0) : queues.long.splice(0, 1);
}

async function work(): Promise<void> {
  for (let requests = nextRequests(); requests.length > 0; requests = nextRequests()) {
    for (const request of requests) await serve(request);
    if (replies.length > 0) port.postMessage(replies.splice(0));
    // The event loop ends collections, and frees what they found.
    await new Promise(setImmediate);
  }
}

let working = Promise.resolve();
port.on('message', (requests: ThreadRequest[]) => {
  enqueue(requests);
  working = working.then(work);
});
