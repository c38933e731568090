/** Worker threads that read, inflate, deflate, add up periods and run references. They start on first use, and do not keep the process alive. */
import { Worker } from 'node:worker_threads';
import { packagePath } from '../package.js';
import { asShared, hasAllocated } from './shared-memory.js';
import type { Outcome, Task } from './tasks.js';
import { threadLimit } from './limit.js';
import type { Request } from './worker.js';

interface Call {
  readonly request: Request;
  /** Is called when a thread has been chosen, before the request is sent. */
  readonly prepare?: (thread: Thread) => void;
  resolve(reply: unknown): void;
  reject(error: Error): void;
}

/** Below this many cells, a message to a thread costs more than the arithmetic on a plane. */
export const WORTH_THREADS: number = 2 ** 14;

/** Inflating and compressing are bound by memory beyond this. The references are not. */
const MOST_FOR_CODING = 16;
/** A thread has tasks in hand, so it does not idle while the main thread is busy. */
const IN_HAND = { coding: 8, references: 2 };

const STARTED_EARLY = 4;
/** Bytes of shared memory. */
const WORTH_COLLECTING = 2 ** 24;

const threads: Thread[] = [];
const waiting: Call[] = [];

export class Thread {
  /** In the order that they were sent. */
  readonly calls: Call[] = [];
  private readonly worker = new Worker(packagePath('dist', 'worker.js'), { execArgv: ['--no-warnings'] });
  /** A message costs more than the requests in it, so those of one turn of the event loop go together. */
  private readonly outbox = { requests: [] as Request[], transfer: [] as ArrayBuffer[] };
  private failure?: Error;

  constructor() {
    this.worker.on('message', (reply: { error?: string; value?: unknown }) => {
      const call = this.calls.shift()!;
      if (reply.error === undefined) call.resolve(reply.value);
      else call.reject(new Error(reply.error));
      if (this.calls.length === 0) this.worker.unref();
      dispatch();
    });
    this.worker.on('error', (error) => this.fail(error));
    this.worker.unref();
    threads.push(this);
  }

  /** Sends a request that has no reply. If it fails, the next that has one does. */
  tell(request: Request, transfer: ArrayBuffer[] = []): void {
    if (this.outbox.requests.push(request) === 1) process.nextTick(() => this.send());
    this.outbox.transfer.push(...transfer);
  }

  private send(): void {
    try {
      this.worker.postMessage(this.outbox.requests.splice(0), this.outbox.transfer.splice(0));
    } catch (error) {
      this.fail(error as Error);
      void this.worker.terminate();
    }
  }

  private fail(error: Error): void {
    if (!this.failure) threads.splice(threads.indexOf(this), 1);
    this.failure = error;
    for (const call of [...this.calls.splice(0), ...waiting.splice(0)]) call.reject(error);
  }

  start(call: Call): void {
    if (this.failure) return call.reject(this.failure);
    call.prepare?.(this);
    this.calls.push(call);
    this.worker.ref();
    const { request } = call;
    if (request.kind !== 'encode') return this.tell(request);
    const values = sendable(request.values);
    return this.tell({ ...request, values }, ownBuffers(values));
  }

  ask<T>(request: Request): Promise<T> {
    return new Promise((resolve, reject) => this.start({ request, resolve: resolve as Call['resolve'], reject }));
  }
}

/** Shared memory as it is. Of other memory a copy to give away, as cloning a view would copy the whole of its buffer. */
export function sendable<T extends Float32Array | Float64Array>(values: T): T {
  return asShared(values) ?? (values.slice() as T);
}

export const ownBuffers = (...arrays: (ArrayBufferView | undefined)[]): ArrayBuffer[] =>
  arrays.flatMap((array) => (array?.buffer instanceof ArrayBuffer ? array.buffer : []));

function dispatch(): void {
  while (waiting.length > 0) {
    const isReference = waiting[0].request.kind === 'references';
    const most = isReference ? threadLimit() : Math.min(threadLimit(), MOST_FOR_CODING);
    let [thread] = threads.slice(0, most).sort((a, b) => a.calls.length - b.calls.length);
    if (!(thread?.calls.length === 0) && threads.length < most) thread = new Thread();
    if (thread.calls.length >= IN_HAND[isReference ? 'references' : 'coding']) return;
    thread.start(waiting.shift()!);
  }
}

/** On whichever thread has the least to do. */
export function onAnyThread<T>(request: Request, prepare?: Call['prepare']): Promise<T> {
  return new Promise((resolve, reject) => {
    // The kernels wait for reads, and nothing waits for compression until the next frame.
    const before = request.kind === 'encode' ? -1 : waiting.findIndex((call) => call.request.kind === 'encode');
    const call = { request, prepare, resolve: resolve as Call['resolve'], reject };
    waiting.splice(before < 0 ? waiting.length : before, 0, call);
    dispatch();
  });
}

export const inPool = (task: Task): Promise<Outcome> => onAnyThread(task);

/** A thread takes as long to start as the device does, so a run that will need them starts the first ones early. */
export function startThreads(): void {
  while (threads.length < Math.min(threadLimit(), STARTED_EARLY)) void new Thread();
}

/**
 * A thread holds the shared memory that it has seen until it collects its garbage, and V8 does not count such memory as a
 * reason to. Without this, a run that follows a model would grow with every pass.
 */
export function releaseShared(): void {
  if (hasAllocated(WORTH_COLLECTING)) for (const thread of threads) thread.tell({ kind: 'collect' });
}

let lastId = 0;

/** For what a thread keeps from one request to the next. */
export const newId = (): number => ++lastId;

let turn = 0;

/** The threads in turn, for work that stays with one. */
export function nextThread(): Thread {
  const index = turn++ % Math.min(threadLimit(), MOST_FOR_CODING);
  return threads[index] ?? new Thread();
}
