/** The back end of the float64 references. */
import type { Tool, Workers } from '../workers.js';
import type { Backend } from './backend.js';
import { hostBackend, type TileWork } from './host.js';
import { outlineOf } from './plan.js';
import type { ReferenceSetup } from './reference.js';

/** `references` makes the kernels again from their provenance, which the engine cannot. */
export function cpuBackend(workers: Workers, references: Tool<ReferenceSetup, TileWork, void>): Backend {
  return hostBackend(workers, {
    kind: 'cpu',
    title: 'float64',
    open: ({ plan, provenance, words, chosen, onTime }) => ({
      crew: chosen.open(references, { provenance, outlines: plan.steps.map(outlineOf) }, { onTime }),
      space: chosen.allocate(words),
    }),
  });
}
