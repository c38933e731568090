import { fileURLToPath } from 'node:url';
import { isUrl } from '../url.js';
import { urlFile } from '../pipeline/inputs.js';
import type { Platform } from '../pipeline/resources.js';
import { parseJsonObject } from '../settings/json.js';
import { readUserFile, resolvePath } from './files.js';
import { findDevice } from './gpu/device.js';
import { fetchByEnvironment } from './proxy.js';
import { fileWork } from './source.js';
import { limitThreads } from './threads/limit.js';
import { nodeWorkers } from './threads/pool.js';
import { deviceObstacle, ownRoom } from './threads/room.js';

export const nodePlatform: Platform = {
  async resolve(location, profile) {
    if (isUrl(location)) return [urlFile(location, profile, fetchByEnvironment)];
    return resolvePath(location.startsWith('file://') ? fileURLToPath(location) : location, profile);
  },
  readJson: (path) => parseJsonObject(readUserFile(path), path),
  encoder: (profile) => async (given, level) => {
    // Sending a part of an array that is not shared would copy the whole of it.
    const isPart = given.buffer instanceof ArrayBuffer && given.byteLength < given.buffer.byteLength;
    const values = isPart && level > 0 ? given.slice() : given;
    const { result, coding } = await fileWork({ kind: 'encode', values, level }, level > 0 ? values.byteLength : 0);
    profile.add('write', coding);
    return result as Uint8Array;
  },
  async findDevice(wanted) {
    const reason = deviceObstacle(ownRoom());
    return reason === undefined ? findDevice(wanted) : { reason };
  },
  workers(threads) {
    limitThreads(threads);
    return nodeWorkers();
  },
};
