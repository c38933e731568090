/** How eagerly V8 optimises JavaScript. Only the command sets this, as it holds for the whole process. */
import { setFlagsFromString } from 'node:v8';

/**
 * A run's time goes to WebAssembly and to a few plain loops. Left alone, V8 spends as long as the kernels of a short run
 * on optimising what surrounds them, on the cores that they need.
 */
export function optimiseSparingly(): void {
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
  // Later versions have no such flag, and would say so on the terminal.
  if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=500000');
}
