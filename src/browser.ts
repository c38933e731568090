/** The library in a browser or a web worker. */
import { browserPlatform } from './pipeline/browser-platform.js';
import type { Input } from './pipeline/inputs.js';
import { openRunOn, type Run } from './run.js';
import type { OpenOptions } from './pipeline/session.js';

export * from './api.js';

/** Opens WRF output as one sequence of frames. Files are read in ranges. */
export function openRun(inputs: Input | readonly Input[], options: OpenOptions = {}): Promise<Run> {
  return openRunOn(browserPlatform, inputs, options);
}
