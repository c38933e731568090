import { fileURLToPath } from 'node:url';
import { urlFile } from '../pipeline/inputs.js';
import type { Platform } from '../pipeline/session.js';
import { openChecker } from './threads/checking.js';
import { findDevice } from './gpu/device.js';
import { parseJsonObject } from '../settings/json.js';
import { readUserFile, resolvePath } from './files.js';
import { accumulated, referenceThreads, threadAccumulator } from './threads/on-threads.js';
import { inPool, releaseShared } from './threads/pool.js';
import { allocate, allocateForDevice } from './threads/shared-memory.js';
import { SMALL_BYTES } from './source.js';
import { limitThreads } from './threads/limit.js';
import { perform } from './threads/tasks.js';

export const nodePlatform: Platform = {
  findDevice,
  limitThreads,
  readJson: (path) => parseJsonObject(readUserFile(path), path),
  allocate,
  allocateForDevice,
  releaseShared,
  openAccumulator: threadAccumulator,
  accumulated,
  openChecker,
  threads: referenceThreads,
  encoder: (profile) => async (values, level, inPieces) => {
    const task = { kind: 'encode', values, level, inPieces } as const;
    const { result, coding } = level === 0 || values.byteLength < SMALL_BYTES ? perform(task) : await inPool(task);
    profile.add('write', coding);
    return result as Uint8Array;
  },
  async resolve(location, profile) {
    if (/^https?:\/\//.test(location)) return [urlFile(location, profile)];
    return resolvePath(location.startsWith('file://') ? fileURLToPath(location) : location, profile);
  },
};
