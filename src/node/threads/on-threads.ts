/** The open periods and the float64 references, on the threads of the pool. */
import type { ReferenceThreads } from '../../engine/cpu.js';
import type { RecipeOrigins } from '../../pipeline/pass/provenance.js';
import { localAccumulator, type OpenAccumulator } from '../../time/accumulator.js';
import { newId, nextThread, onAnyThread, ownBuffers, sendable, type Thread, WORTH_THREADS } from './pool.js';
import { allocateShared } from './shared-memory.js';
import { threadLimit } from './limit.js';

/** The threads that have been given values since they were last waited for. */
const busy = new Set<Thread>();
let flushed: Promise<unknown> = Promise.resolve();

export const threadAccumulator: OpenAccumulator = (method, cells, saved) => {
  if (cells < WORTH_THREADS || threadLimit() === 1) return localAccumulator(method, cells, saved);
  const id = newId();
  const thread = nextThread();
  thread.tell({ kind: 'open', id, method, cells, saved });
  return {
    add(given, weight, deciding) {
      const values = sendable(given);
      const leader = deciding && sendable(deciding);
      thread.tell({ kind: 'add', id, values, weight, leader }, ownBuffers(values, leader));
      busy.add(thread);
    },
    close: (weight) => thread.ask({ kind: 'close', id, weight }),
    save: () => thread.ask({ kind: 'save', id }),
    drop: () => thread.tell({ kind: 'drop', id }),
  };
};

/** Gives the milliseconds that the threads have spent on the adding. */
export async function accumulated(): Promise<number> {
  const spent = Promise.all([...busy].map((thread) => thread.ask<number>({ kind: 'flush' })));
  busy.clear();
  // Another run of this process may have asked first.
  const earlier = flushed;
  flushed = Promise.allSettled([earlier, spent]).then(() => {});
  await earlier;
  return (await spent).reduce((sum, own) => sum + own, 0);
}

export function referenceThreads(): ReferenceThreads {
  return {
    count: threadLimit(),
    allocate: allocateShared,
    open(provenance, outlines) {
      const id = newId();
      const told = new Set<Thread>();
      const tellPlan = (thread: Thread): void => {
        if (!told.has(thread)) thread.tell({ kind: 'plan', id, origins: provenance as RecipeOrigins, outlines });
        told.add(thread);
      };
      return {
        run: (work) => onAnyThread({ kind: 'references', id, work }, tellPlan),
        close: () => told.forEach((thread) => thread.tell({ kind: 'drop', id })),
      };
    },
  };
}
