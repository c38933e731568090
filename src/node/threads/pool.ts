/** The `Workers` of Node. Threads start on first use, and do not keep the process alive. */
import { Worker } from 'node:worker_threads';
import { type Crew, type CrewOptions, THIS_THREAD, type Tool, type Workers } from '../../workers.js';
import { packagePath } from '../package.js';
import { threadLimit } from './limit.js';
import type { Reply, ThreadRequest } from './worker.js';

interface Call {
  readonly crew: PoolCrew;
  readonly task: unknown;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** A thread has a second long task in hand, so that it does not idle while the main thread is busy. */
const LONG_IN_HAND = 2;
const STARTED_EARLY = 4;
/** Bytes of shared memory. */
const WORTH_COLLECTING = 2 ** 24;

const threads: Thread[] = [];
/** The long tasks that no thread has yet. */
const waiting: Call[] = [];
let lastId = 0;
let allocatedBytes = 0;

class Thread {
  readonly inHand = { long: 0, short: 0 };
  private readonly calls = new Map<number, Call>();
  private readonly worker = new Worker(packagePath('dist', 'worker.js'), { execArgv: ['--no-warnings'] });
  /** A message costs more than the requests in it, so those of one turn of the event loop go together. */
  private readonly outbox: ThreadRequest[] = [];
  private failure?: Error;

  constructor() {
    this.worker.on('message', (replies: Reply[]) => this.receive(replies));
    this.worker.on('error', (error) => this.fail(error));
    this.worker.unref();
    threads.push(this);
  }

  tell(request: ThreadRequest): void {
    if (this.outbox.push(request) === 1) process.nextTick(() => this.send());
  }

  start(call: Call): void {
    if (this.failure) return call.reject(this.failure);
    call.crew.enlist(this);
    this.calls.set(++lastId, call);
    this.inHand[call.crew.length]++;
    this.worker.ref();
    this.tell({ kind: call.crew.length, id: lastId, crew: call.crew.id, task: call.task });
  }

  private send(): void {
    try {
      this.worker.postMessage(this.outbox.splice(0));
    } catch (error) {
      this.fail(error as Error);
      void this.worker.terminate();
    }
  }

  private receive(replies: readonly Reply[]): void {
    for (const { id, result, error, milliseconds } of replies) {
      const call = this.calls.get(id)!;
      this.calls.delete(id);
      this.inHand[call.crew.length]--;
      call.crew.options.onTime?.(milliseconds);
      if (error === undefined) call.resolve(result);
      else call.reject(new Error(error));
    }
    if (this.calls.size === 0) this.worker.unref();
    handOut();
  }

  private fail(error: Error): void {
    if (!this.failure) threads.splice(threads.indexOf(this), 1);
    this.failure = error;
    for (const call of [...this.calls.values(), ...waiting.splice(0)]) call.reject(error);
    this.calls.clear();
  }
}

function leastBusy(some: readonly Thread[], length: 'long' | 'short'): Thread {
  return some.reduce((best, thread) => (thread.inHand[length] < best.inHand[length] ? thread : best));
}

/** A new thread starts only if all the others have such work. */
function anyThread(length: 'long' | 'short'): Thread {
  const best = threads.length > 0 ? leastBusy(threads.slice(0, threadLimit()), length) : undefined;
  return best && (best.inHand[length] === 0 || threads.length >= threadLimit()) ? best : new Thread();
}

function handOut(): void {
  while (waiting.length > 0) {
    const thread = anyThread('long');
    if (thread.inHand.long >= LONG_IN_HAND) return;
    thread.start(waiting.shift()!);
  }
}

let turn = 0;
const nextThread = (): Thread => threads[turn++ % threadLimit()] ?? new Thread();

class PoolCrew implements Crew<unknown, unknown> {
  readonly id = ++lastId;
  readonly length: 'long' | 'short';
  private readonly enlisted = new Set<Thread>();
  /** Where it may not use them all. */
  private readonly own?: readonly Thread[];

  constructor(
    private readonly tool: Tool<never, never, unknown>,
    private readonly setup: unknown,
    readonly options: CrewOptions,
  ) {
    this.length = tool.isLong ? 'long' : 'short';
    if (options.threads) this.own = Array.from({ length: Math.min(options.threads, threadLimit()) }, nextThread);
  }

  enlist(thread: Thread): void {
    if (!this.enlisted.has(thread))
      thread.tell({ kind: 'open', crew: this.id, tool: this.tool.name, setup: this.setup });
    this.enlisted.add(thread);
  }

  run(task: unknown): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const call = { crew: this, task, resolve, reject };
      if (this.own) leastBusy(this.own, this.length).start(call);
      else if (this.length === 'short') anyThread('short').start(call);
      else {
        waiting.push(call);
        handOut();
      }
    });
  }

  close(): void {
    for (const thread of this.enlisted) thread.tell({ kind: 'close', crew: this.id });
  }
}

/**
 * A thread holds the shared memory that it has seen until it collects its garbage, and V8 does not count such memory as a
 * reason to. Without this, a run that follows a model would grow with every pass.
 */
function collect(): void {
  if (allocatedBytes < WORTH_COLLECTING) return;
  allocatedBytes = 0;
  for (const thread of threads) thread.tell({ kind: 'collect' });
}

const POOL: Workers = {
  get count() {
    return threadLimit();
  },
  allocate(length) {
    allocatedBytes += 4 * length;
    return new Float32Array(new SharedArrayBuffer(4 * length));
  },
  open: (tool, setup, options = {}) => new PoolCrew(tool, setup, options) as never,
  collect,
};

export const nodeWorkers = (): Workers => (threadLimit() > 1 ? POOL : THIS_THREAD);

/** A thread takes a while to start, so a run that will need them starts the first ones early. */
export function startThreads(): void {
  while (threadLimit() > 1 && threads.length < Math.min(threadLimit(), STARTED_EARLY)) void new Thread();
}
