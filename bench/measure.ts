/** Times whole processes, start-up included. */
import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { WriteSummary } from '../src/index.js';
import { packagePath } from '../src/node/package.js';

export interface Measured {
  readonly seconds: number;
  readonly mebibytes?: number;
}

export type OwnRun = Measured & { readonly summary: WriteSummary };

export const isInstalled = (program: string): boolean =>
  spawnSync('sh', ['-c', 'command -v "$0"', program]).status === 0;

export function timed(
  command: string,
  words: readonly string[],
  env: NodeJS.ProcessEnv = {},
): Measured & { stdout: string; stderr: string } {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(command, words, {
    encoding: 'utf8',
    env: { ...process.env, ...env },
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, stderr };
}

/** The median of `repeats` runs, after one that warms the caches if there are several. */
export function runOwn(words: readonly string[], folder: string, repeats: number = 5): OwnRun {
  const output = join(folder, 'output');
  const runs = Array.from({ length: repeats + Number(repeats > 1) }, () => {
    const { seconds, stdout, stderr } = timed(process.execPath, [
      packagePath('dist', 'cli.js'),
      'run',
      ...words,
      '-o',
      output,
      '--json',
      '--profile',
    ]);
    rmSync(output, { recursive: true });
    return {
      seconds,
      mebibytes: Number(/peak memory (\d+)/.exec(stderr)![1]),
      summary: JSON.parse(stdout) as WriteSummary,
    };
  }).slice(-repeats);
  const median = runs.sort((a, b) => a.seconds - b.seconds)[repeats >> 1];
  return { ...median, mebibytes: Math.max(...runs.map(({ mebibytes }) => mebibytes)) };
}

/** Undefined without NCL. */
export function runPeer(input: string, folder: string): Measured | undefined {
  if (!isInstalled('ncl')) return undefined;
  const env = { INPUT: input, OUTPUT: join(folder, 'peer.nc') };
  const words = ['ncl', '-Q', packagePath('bench', 'standard-job.ncl')];
  const withMemory = process.platform === 'linux' && existsSync('/usr/bin/time');
  const { seconds, stdout, stderr } = withMemory
    ? timed('/usr/bin/time', ['-f', 'peak %M', ...words], env)
    : timed(words[0], words.slice(1), env);
  rmSync(env.OUTPUT, { force: true });
  if (!stdout.includes('finished') || stdout.includes('fatal')) throw new Error(`NCL failed: ${stdout}`);
  return { seconds, mebibytes: withMemory ? Number(/peak (\d+)/.exec(stderr)![1]) / 1024 : undefined };
}

/** Seconds to read this many bytes of a file, and do nothing with them. */
export function readingTime(path: string, bytes: number): number {
  const [fd, buffer, start] = [openSync(path, 'r'), new Uint8Array(2 ** 22), performance.now()];
  for (let position = 0; position < bytes; position += buffer.length) readSync(fd, buffer, 0, buffer.length, position);
  closeSync(fd);
  return (performance.now() - start) / 1000;
}
