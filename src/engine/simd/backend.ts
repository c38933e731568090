/** The back end that runs the WGSL on the processor, as WebAssembly. */
import { messageOf } from '../../errors.js';
import type { Workers } from '../../workers.js';
import { type Backend, OutOfMemory } from '../backend.js';
import { hostBackend } from '../host.js';
import { inDispatches, outlineOf, type StepOutline } from '../plan.js';
import { MOST_PAGES } from './emit.js';
import { Kernels, type Modules, TRANSLATOR } from './modules.js';
import { SIMD_TILES } from './tile.js';

const PAGE_WORDS = 2 ** 14;
/** Addresses stay positive as 32-bit integers. */
const MOST_WORDS = 2 ** 29;
/** A kernel may load a little before a field, or beyond it, for a value that it does not use. */
const MARGIN_WORDS = 2 ** 16;

function newMemory(words: number, shared: boolean): WebAssembly.Memory {
  if (words > MOST_WORDS) throw new OutOfMemory('WebAssembly has no more than 2 GiB');
  try {
    return new WebAssembly.Memory({
      initial: Math.ceil(words / PAGE_WORDS),
      maximum: shared ? MOST_PAGES : undefined,
      shared,
    });
  } catch (error) {
    throw new OutOfMemory(messageOf(error));
  }
}

const MODULES: Modules = new Map();

/** Spares each thread from translating every kernel. */
async function translate(workers: Workers, steps: readonly StepOutline[], flat: ReadonlySet<string>): Promise<void> {
  const kernels = new Kernels(MODULES, true, flat);
  const byKey = new Map(inDispatches(steps).map(([step]) => [kernels.keyOf(step, false), step]));
  const crew = workers.open(TRANSLATOR, flat);
  const making = [...byKey].map(async ([key, step]) => MODULES.set(key, MODULES.get(key) ?? (await crew.run(step))));
  await Promise.all(making).finally(() => crew.close());
}

export function simdBackend(workers: Workers): Backend {
  /** That of the last program. A program that steps through frames would otherwise touch fresh memory for each. */
  let spare: WebAssembly.Memory | undefined;
  return hostBackend(workers, {
    kind: 'simd',
    title: 'WebAssembly SIMD',
    open({ plan, geometry, words, chosen, onTime }) {
      const shared = chosen.count > 1;
      const needed = words + 2 * MARGIN_WORDS;
      const suits = spare && spare.buffer.byteLength >= 4 * needed && spare.buffer instanceof ArrayBuffer !== shared;
      const memory = suits ? spare! : newMemory(needed, shared);
      spare = undefined;
      const flat = new Set([...plan.fields.keys()].filter((field) => geometry.shape(field).planes === 1));
      const steps = plan.steps.map(outlineOf);
      const halo = Math.max(0, ...[...plan.fields].map(([field, own]) => (flat.has(field) ? 0 : own)));
      const crew = chosen.open(SIMD_TILES, { memory, modules: MODULES, steps, flat, halo }, { onTime });
      // A thread gets the modules with its first tile. What fails here fails again in the tile that needs it.
      const translated = shared ? translate(chosen, steps, flat).catch(() => {}) : Promise.resolve();
      const run: typeof crew.run = (work) => translated.then(() => crew.run(work));
      const close = (): void => {
        crew.close();
        spare = memory;
      };
      return {
        crew: { run, close },
        space: new Float32Array(memory.buffer, 4 * MARGIN_WORDS, words),
      };
    },
  });
}
