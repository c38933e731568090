/** Times whole processes, start-up included. */
import { spawnSync } from 'node:child_process';
import {
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  rmSync,
  statSync,
} from 'node:fs';
import { join } from 'node:path';
import type { WriteSummary } from '../src/index.js';
import { packagePath } from '../src/node/package.js';

export interface Measured {
  readonly seconds: number;
  readonly mebibytes?: number;
}

export interface Timing extends Measured {
  /** Processor seconds of all threads and, on Linux, of the main one. */
  readonly cpu: number;
  readonly main?: number;
  readonly mebibytes: number;
  readonly stderr: string;
  /** Of `run`. */
  readonly summary?: WriteSummary;
  /** The bytes of each NetCDF file that it wrote. */
  readonly sizes: ReadonlyMap<string, number>;
}

/** A command line of the program, without its output. */
export interface Command {
  readonly cli: string;
  readonly words: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
  /** It starts with no compiled shaders, as on a new node. */
  readonly cold?: boolean;
  /** The cores that it is kept to, as `taskset` takes them. */
  readonly cores?: string;
  /** A folder that outlasts the run, for a later one to resume. */
  readonly output?: string;
}

export const isInstalled = (program: string): boolean =>
  spawnSync('sh', ['-c', 'command -v "$0"', program]).status === 0;

export function timed(
  command: string,
  words: readonly string[],
  { env, cwd }: { env?: NodeJS.ProcessEnv; cwd?: string } = {},
): Measured & { stdout: string; stderr: string } {
  const start = performance.now();
  const options = { encoding: 'utf8', env: { ...process.env, ...env }, cwd, maxBuffer: 2 ** 28 } as const;
  const { status, stdout, stderr, error } = spawnSync(command, words, options);
  if (status !== 0) throw new Error(`${[command, ...words].join(' ')} failed: ${error?.message ?? stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, stderr };
}

function sizesIn(folder: string): Map<string, number> {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  return new Map(names.filter((name) => name.endsWith('.nc')).map((name) => [name, statSync(join(folder, name)).size]));
}

export function runOnce({ cli, words, env, cold, cores, output: lasting }: Command, folder: string): Timing {
  const scratch = mkdtempSync(join(folder, 'run-'));
  const output = lasting ?? join(scratch, 'output');
  const usage = join(scratch, 'usage.json');
  const cache = join(scratch, 'cache');
  const isRun = words[0] === 'run';
  const ending = isRun ? ['-o', output, '--json'] : ['-o', join(scratch, 'series.csv')];
  try {
    mkdirSync(cache);
    const caches = cold
      ? { MESA_SHADER_CACHE_DIR: cache, __GL_SHADER_DISK_CACHE_PATH: cache, XDG_CACHE_HOME: cache }
      : {};
    const line = ['--require', packagePath('bench', 'usage.cjs'), cli, ...words, ...ending];
    const [program, ...before] = cores ? ['taskset', '-c', cores, process.execPath] : [process.execPath];
    const { seconds, stdout, stderr } = timed(program, [...before, ...line], {
      env: { ...env, ...caches, BENCH_USAGE: usage },
    });
    const used = JSON.parse(readFileSync(usage, 'utf8')) as Pick<Timing, 'cpu' | 'main' | 'mebibytes'>;
    const summary = isRun ? (JSON.parse(stdout) as WriteSummary) : undefined;
    return { ...used, seconds, stderr, summary, sizes: sizesIn(output) };
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

/**
 * Runs the commands in turns, forwards and then backwards, so that a machine's drift meets them alike. For each it
 * returns the run of median time, with the highest peak of memory.
 */
export function inTurns(commands: readonly Command[], folder: string, repeats: number): Timing[] {
  const runs = commands.map((): Timing[] => []);
  const order = [...commands.keys()];
  for (let turn = 0; turn < repeats; turn++, order.reverse()) {
    for (const n of order) runs[n].push(runOnce(commands[n], folder));
  }
  return runs.map((own) => ({
    ...own.sort((a, b) => a.seconds - b.seconds)[(repeats - 1) >> 1],
    mebibytes: Math.max(...own.map(({ mebibytes }) => mebibytes)),
  }));
}

/** Runs one of the NCL scripts beside this file. Undefined without NCL. */
export function runPeer(script: string, input: string, folder: string, frames?: number): Measured | undefined {
  if (!isInstalled('ncl')) return undefined;
  const env = { INPUT: input, FRAMES: frames?.toString(), OUTPUT: join(folder, 'peer.nc') };
  const words = ['ncl', '-Q', packagePath('bench', script)];
  const withMemory = process.platform === 'linux' && existsSync('/usr/bin/time');
  rmSync(env.OUTPUT, { force: true });
  const { seconds, stdout, stderr } = withMemory
    ? timed('/usr/bin/time', ['-f', 'peak %M', ...words], { env })
    : timed(words[0], words.slice(1), { env });
  rmSync(env.OUTPUT, { force: true });
  if (!stdout.includes('finished') || stdout.includes('fatal')) throw new Error(`NCL failed: ${stdout}`);
  return { seconds, mebibytes: withMemory ? Number(/peak (\d+)/.exec(stderr)![1]) / 1024 : undefined };
}

/** Seconds to read this many bytes of a file, and do nothing with them. */
export function readingTime(path: string, bytes: number): number {
  const fd = openSync(path, 'r');
  const buffer = new Uint8Array(2 ** 22);
  const start = performance.now();
  for (let position = 0; position < bytes; position += buffer.length) readSync(fd, buffer, 0, buffer.length, position);
  closeSync(fd);
  return (performance.now() - start) / 1000;
}
