/** The library in Node. */
import { openArchiveOr } from './archive/detect.js';
import { nodePlatform } from './node/platform.js';
import type { Input } from './pipeline/inputs.js';
import { openRunOn, type Run } from './run.js';
import type { OpenOptions } from './pipeline/session.js';
import { Profile } from './profile.js';
import type { RunServer, ServeOptions } from './serve/serve.js';

export type { RunServer, ServeOptions };
export * from './api.js';
export { samplePath } from './node/package.js';
export { mergeShards } from './job/merge.js';
export type { WriteOptions, WriteSummary } from './job/options.js';
export { watchRun, type WatchOptions } from './job/watch.js';
export { type FrameWriter, openWriter, writeRun } from './job/write.js';

/** Opens WRF output as one sequence of frames, or a finished archive. Files are read in ranges. */
export function openRun(inputs: Input | readonly Input[], options: OpenOptions = {}): Promise<Run> {
  return openArchiveOr(
    inputs,
    options,
    () => openRunOn(nodePlatform, inputs, options),
    async (archive) => new (await import('./archive/run.js')).ArchiveRun(archive, nodePlatform.encoder(new Profile())),
  );
}

/** Serves the variables of WRF output or of a finished archive over OPeNDAP, to this machine only. */
export async function serveRun(inputs: Input | readonly Input[], options: ServeOptions = {}): Promise<RunServer> {
  const { startServer } = await import('./serve/serve.js');
  return startServer(inputs, options);
}
