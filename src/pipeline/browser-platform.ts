/** What a browser or a web worker offers. */
import { findBrowserDevice } from '../engine/device.js';
import { CordexError } from '../errors.js';
import { portableEncoder } from '../netcdf/chunk-codec.js';
import { THIS_THREAD } from '../workers.js';
import { urlFile } from './inputs.js';
import type { Platform } from './resources.js';

export const browserPlatform: Platform = {
  resolve: async (url, profile) => [urlFile(url, profile)],
  readJson() {
    throw new CordexError('usage', 'In a browser, define takes the variables themselves, not a path.');
  },
  encoder: () => portableEncoder,
  findDevice: findBrowserDevice,
  workers: () => THIS_THREAD,
};
