/** Examines the machine: what it has, what a run would take, and what stands in the way. */
import { fork } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { messageOf } from '../errors.js';
import { type OpenOptions, openRun, samplePath } from '../index.js';
import { withoutNoise } from '../node/gpu/adapters.js';
import { packagePath } from '../node/package.js';
import { type Cores, findCores } from '../node/system/cores.js';
import { describeSystem, type System } from '../node/system/facts.js';
import type { Obstacle } from '../node/system/obstacles.js';
import { limitThreads, threadLimit } from '../node/threads/limit.js';

export interface Trial {
  readonly passed: boolean;
  readonly variables: number;
  readonly failed: readonly string[];
  readonly error?: string;
  /** The installation has no sample, which is no fault of the back end. */
  readonly untried?: true;
}

export interface GpuRequest {
  readonly wanted?: string;
  readonly threads?: number;
}

export interface GpuReport {
  readonly adapters: readonly { name: string; software: boolean; through: string; chosen: boolean }[];
  /** Without a device, a run takes the simd back end. */
  readonly choice: { readonly device: string | null; readonly why: string };
  /** Of the back end that a run takes. */
  readonly validation?: Trial;
  readonly obstacles: readonly Obstacle[];
  readonly warnings: readonly string[];
}

export interface Examination extends GpuReport {
  /** No GPU goes unused that could be used, and the validations passed. */
  readonly healthy: boolean;
  readonly node: string;
  readonly system: System;
  readonly cores: Cores & { readonly model: string; readonly total: number; readonly threads: number };
  /** In bytes. `limit` is a control group's. */
  readonly memory: { readonly total: number; readonly limit?: number };
  readonly simd: Trial;
  /** What Dawn and the drivers printed, which a run does not show. */
  readonly driverMessages: readonly string[];
}

export async function tryOnSample(options: OpenOptions): Promise<Trial> {
  if (!existsSync(samplePath())) return { passed: false, variables: 0, failed: [], untried: true };
  try {
    const run = await openRun(samplePath(), options);
    // A driver may take long to compile, so a device gets several kinds of kernel, and not all.
    const names = options.device ? ['core', 'rsdsdir', 'ta850', 'zg500', 'prw', 'cape'] : ['all'];
    const { passed, variables } = await run
      .validate({ variables: names, frames: options.device ? 2 : 1 })
      .finally(() => run.close());
    const failed = variables.filter((variable) => !variable.passed).map(({ name }) => name);
    return { passed, variables: variables.length, failed };
  } catch (error) {
    return { passed: false, variables: 0, failed: [], error: messageOf(error) };
  }
}

function afterCrash(end: string): GpuReport {
  const obstacle = {
    id: 'driver-crash',
    problem: `Dawn or a graphics driver ended the process that tried the GPU (${end}).`,
    cure: 'Update the driver. Until then give --backend simd, which does not load it.',
  };
  return { adapters: [], choice: { device: null, why: 'a driver crashed' }, obstacles: [obstacle], warnings: [] };
}

function probeGpu(request: GpuRequest): Promise<GpuReport & Pick<Examination, 'driverMessages'>> {
  // With this variable, the drivers' words go straight to standard error, where a crash does not lose them.
  const env = { ...process.env, WRF_CORDEX_DEBUG: '1' };
  const child = fork(packagePath('dist', 'gpu-probe.js'), { env, stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
  let report: GpuReport | undefined;
  let said = '';
  child.stderr!.on('data', (text) => (said += text));
  child.on('message', (own: GpuReport) => (report = own));
  child.send(request);
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (code, signal) =>
      resolve({
        ...(report ?? afterCrash(signal ?? `exit code ${code}`)),
        driverMessages: withoutNoise(said.split('\n')),
      }),
    );
  });
}

function memory(): Examination['memory'] {
  const total = totalmem();
  const limit = process.constrainedMemory();
  return { total, limit: limit && limit < total ? limit : undefined };
}

export async function examine(wanted?: string, threads?: number): Promise<Examination> {
  limitThreads(threads);
  const [gpu, simd] = await Promise.all([probeGpu({ wanted, threads }), tryOnSample({ backend: 'simd', threads })]);
  const validation = gpu.validation ?? (wanted ? undefined : simd);
  const processors = cpus();
  return {
    healthy: [validation, simd].every((trial) => trial?.passed || trial?.untried) && gpu.obstacles.length === 0,
    node: process.versions.node,
    system: describeSystem(),
    cores: {
      model: processors[0]?.model ?? 'unknown',
      total: processors.length,
      ...findCores(),
      threads: threadLimit(),
    },
    memory: memory(),
    ...gpu,
    validation,
    simd,
  };
}
