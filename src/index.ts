/** The library in Node. */
import { nodePlatform } from './node/platform.js';
import type { Input } from './pipeline/inputs.js';
import { openRunOn, type Run } from './run.js';
import type { OpenOptions } from './pipeline/session.js';

export * from './api.js';
export { samplePath } from './node/package.js';
export { mergeShards } from './job/merge.js';
export type { WriteOptions, WriteSummary } from './job/options.js';
export { watchRun, type WatchOptions } from './job/watch.js';
export { type FrameWriter, openWriter, writeRun } from './job/write.js';

/** Opens WRF output as one sequence of frames. Files are read in ranges. */
export function openRun(inputs: Input | readonly Input[], options: OpenOptions = {}): Promise<Run> {
  return openRunOn(nodePlatform, inputs, options);
}
