/** The library in a browser or a web worker. */
import { findBrowserDevice } from './engine/device.js';
import { portableEncoder } from './netcdf/chunk-codec.js';
import { type Input, urlFile } from './pipeline/inputs.js';
import { openRunOn, type Run } from './pipeline/run.js';
import type { OpenOptions, Platform } from './pipeline/session.js';

export * from './api.js';

const platform: Platform = {
  findDevice: findBrowserDevice,
  allocate: (length) => new Float32Array(length),
  encoder: () => portableEncoder,
  resolve: async (url, profile) => [urlFile(url, profile)],
};

/** Opens WRF output as one sequence of frames. Files are read in ranges. */
export function openRun(inputs: Input | readonly Input[], options: OpenOptions = {}): Promise<Run> {
  return openRunOn(platform, inputs, options);
}
