/** WebGPU reports errors by leaving zeros, so every call to a device is made inside error scopes. */
import { CordexError, messageOf } from '../../errors.js';
import { OutOfMemory } from '../backend.js';

const SCOPES: readonly GPUErrorFilter[] = ['validation', 'internal', 'out-of-memory'];

/** Scopes are one stack a device, so `work` must not wait before it has made its calls. */
export type Guard = <T>(work: () => T | Promise<T>) => Promise<T>;

export function guardOf(device: GPUDevice, label: string): Guard {
  let lost: string | undefined;
  void device.lost.then((info) => (lost = info.message || info.reason));
  return async (work) => {
    for (const scope of SCOPES) device.pushErrorScope(scope);
    const result = (async () => work())();
    const [outcome, ...errors] = await Promise.allSettled([result, ...SCOPES.map(() => device.popErrorScope())]);
    const [memory, ...others] = errors.map((error) =>
      error.status === 'fulfilled' ? error.value?.message : messageOf(error.reason),
    );
    if (lost !== undefined)
      throw new CordexError('device', `The GPU device was lost: ${lost}`, { code: 'device-lost' });
    if (memory) throw new OutOfMemory(memory.split('\n')[0]);
    if (outcome.status === 'rejected' && outcome.reason instanceof RangeError)
      throw new OutOfMemory(outcome.reason.message);
    const problem = others.find(Boolean) ?? (outcome.status === 'rejected' ? messageOf(outcome.reason) : undefined);
    if (problem !== undefined) throw new CordexError('device', `GPU error on ${label}: ${problem}`);
    return result;
  };
}
