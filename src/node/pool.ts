/** Worker threads that read, inflate and deflate. They start on first use, and do not keep the process alive. */
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { packagePath } from './package.js';
import type { Outcome, Task } from './tasks.js';

interface Job {
  readonly task: Task;
  resolve(outcome: Outcome): void;
  reject(error: Error): void;
}

interface Thread {
  readonly worker: Worker;
  /** In the order that they were sent. */
  readonly jobs: Job[];
}

const MOST_THREADS = Math.min(availableParallelism(), 12);
/** A thread has tasks in hand, so it does not idle while the main thread is busy. */
const JOBS_IN_HAND = 8;

const threads = new Set<Thread>();
const waiting: Job[] = [];

function spawn(): Thread {
  const worker = new Worker(packagePath('dist', 'worker.js'), { execArgv: [] });
  const thread: Thread = { worker, jobs: [] };
  worker.on('message', (reply: Outcome | { error: string }) => {
    const job = thread.jobs.shift()!;
    if ('error' in reply) job.reject(new Error(reply.error));
    else job.resolve(reply);
    if (thread.jobs.length === 0) worker.unref();
    dispatch();
  });
  worker.on('error', (error) => {
    threads.delete(thread);
    for (const job of [...thread.jobs.splice(0), ...waiting.splice(0)]) job.reject(error);
  });
  threads.add(thread);
  return thread;
}

function dispatch(): void {
  while (waiting.length > 0) {
    let [thread] = [...threads].sort((a, b) => a.jobs.length - b.jobs.length);
    if (!(thread?.jobs.length === 0) && threads.size < MOST_THREADS) thread = spawn();
    if (thread.jobs.length >= JOBS_IN_HAND) return;
    const job = waiting.shift()!;
    thread.jobs.push(job);
    thread.worker.ref();
    const { task } = job;
    // Cloning a view would copy the whole of its buffer.
    const values = task.kind === 'encode' ? task.values.slice() : undefined;
    thread.worker.postMessage(values ? { ...task, values } : task, values ? [values.buffer] : []);
  }
}

export function inPool(task: Task): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    waiting.push({ task, resolve, reject });
    dispatch();
  });
}
