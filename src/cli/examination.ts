/** Examines the machine: what it has, what a run would take, and what stands in the way. */
import { cpus, totalmem } from 'node:os';
import { messageOf } from '../errors.js';
import { openRun, samplePath } from '../index.js';
import type { Offer } from '../node/gpu/adapters.js';
import { searchDevice } from '../node/gpu/device.js';
import { type Cores, findCores } from '../node/system/cores.js';
import { describeSystem, type System } from '../node/system/facts.js';
import type { Obstacle } from '../node/system/obstacles.js';
import { limitThreads, threadLimit } from '../node/threads/limit.js';

export interface Examination {
  /** A run would take a WebGPU device, nothing is in the way of a better one, and the validation passed. */
  readonly healthy: boolean;
  readonly node: string;
  readonly system: System;
  readonly cores: Cores & { readonly model: string; readonly total: number; readonly threads: number };
  /** In bytes. `limit` is a control group's. */
  readonly memory: { readonly total: number; readonly limit?: number };
  readonly adapters: readonly { name: string; software: boolean; through: string; chosen: boolean }[];
  /** Without a device, a run takes the CPU path. */
  readonly choice: { readonly device: string | null; readonly why: string };
  readonly validation?: { passed: boolean; variables: number; failed: readonly string[]; error?: string };
  readonly obstacles: readonly Obstacle[];
  readonly warnings: readonly string[];
  /** What Dawn and the drivers printed, which a run does not show. */
  readonly driverMessages: readonly string[];
}

/** Several kinds of kernel: plain fields, interpolation, column sums and a parcel's ascent. */
const CHECKED = ['core', 'rsdsdir', 'ta850', 'zg500', 'prw', 'cape'];

async function validateOn(device: GPUDevice, threads?: number): Promise<Examination['validation']> {
  try {
    const run = await openRun(samplePath(), { device, threads });
    const { passed, variables } = await run.validate({ variables: CHECKED, frames: 2 }).finally(() => run.close());
    const failed = variables.filter((variable) => !variable.passed).map(({ name }) => name);
    return { passed, variables: variables.length, failed };
  } catch (error) {
    return { passed: false, variables: 0, failed: [], error: messageOf(error) };
  } finally {
    device.destroy();
  }
}

function whyChosen({ name, software }: Offer, offers: readonly Offer[], wanted?: string): string {
  if (wanted) return `its name has "${wanted}" in it`;
  if (!software) return 'it is the hardware adapter that the system ranks first for speed';
  const start = offers.some((offer) => !offer.software) ? 'the hardware gave no device' : 'no adapter is hardware';
  return `${start}, and ${name.startsWith('llvmpipe') ? 'llvmpipe is the fastest software' : 'there is no llvmpipe'}`;
}

function memory(): Examination['memory'] {
  const total = totalmem();
  const limit = process.constrainedMemory();
  return { total, limit: limit && limit < total ? limit : undefined };
}

export async function examine(wanted?: string, threads?: number): Promise<Examination> {
  limitThreads(threads);
  const { found, offer, obstacles, search } = await searchDevice(wanted);
  const offers = (await search?.all()) ?? [];
  const validation = 'device' in found ? await validateOn(found.device, threads) : undefined;
  const chosen = offers.find(({ name, route }) => name === offer?.name && route === offer.route);
  const processors = cpus();
  return {
    healthy: validation?.passed === true && obstacles.length === 0,
    node: process.versions.node,
    system: describeSystem(),
    cores: {
      model: processors[0]?.model ?? 'unknown',
      total: processors.length,
      ...findCores(),
      threads: threadLimit(),
    },
    memory: memory(),
    adapters: offers.map((each) => ({
      name: each.name,
      software: each.software,
      through: each.route.name,
      chosen: each === chosen,
    })),
    choice:
      'device' in found
        ? { device: found.name, why: whyChosen(offer!, offers, wanted) }
        : { device: null, why: found.reason },
    validation,
    obstacles,
    warnings: 'device' in found ? (found.warnings ?? []) : [],
    driverMessages: search?.messages() ?? [],
  };
}
