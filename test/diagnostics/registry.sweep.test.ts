/** On llvmpipe in CI, and elsewhere on the device that a run takes. */
import { expect } from 'vitest';
import { findDevice } from '../../src/node/gpu/device.js';
import { sweepRegistry } from '../support/registry-sweep.js';

sweepRegistry(async () => {
  const { device, reason } = await findDevice({ name: process.env.CI ? 'llvmpipe' : undefined });
  expect(reason).toBeUndefined();
  return device;
});
