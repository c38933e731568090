/** SwiftShader flushes subnormals and has coarser functions than llvmpipe, as a real GPU may. */
import { describe, expect } from 'vitest';
import { findDevice } from '../../src/node/gpu/device.js';
import { tempFolder } from '../support/programs.js';
import { sweepRegistry } from '../support/registry-sweep.js';
import { HAS_SWIFTSHADER, unpackSwiftShader } from '../support/swiftshader.js';

describe.runIf(HAS_SWIFTSHADER)('on SwiftShader', () => {
  sweepRegistry(async () => {
    Object.assign(process.env, await unpackSwiftShader(tempFolder()));
    const { device, reason } = await findDevice({ name: 'SwiftShader' });
    expect(reason).toBeUndefined();
    return device;
  });
});
