/** The back end that runs the WGSL on the processor, as WebAssembly. */
import { messageOf } from '../../errors.js';
import type { Workers } from '../../workers.js';
import { type Backend, OutOfMemory } from '../backend.js';
import { hostBackend } from '../host.js';
import { inDispatches, outlineOf, type StepOutline } from '../plan.js';
import { MOST_PAGES } from './emit.js';
import { Kernels, type Modules } from './modules.js';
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

function translate(kernels: Kernels, steps: readonly StepOutline[]): void {
  for (const bigEndian of [true, false]) kernels.decoder(bigEndian);
  for (const [step] of inDispatches(steps)) kernels.kernel(step, false);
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
      let isTranslated = !shared;
      const crew = chosen.open(SIMD_TILES, { memory, modules: MODULES, steps, flat, halo }, { onTime });
      const run: typeof crew.run = (work) => {
        // Translating here, once the first reads are under way, spares each thread from doing it.
        if (!isTranslated) translate(new Kernels(MODULES, shared, flat), steps);
        isTranslated = true;
        return crew.run(work);
      };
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
