/** Work that may be done on other threads. It is the same code wherever it runs. */

/** A kind of work. `Setup`, `Task` and `Result` are plain data, as they may be sent to another thread. */
export interface Tool<Setup, Task, Result> {
  /** By this, src/node/threads/worker.ts finds it. */
  readonly name: string;
  /** A thread takes a long task only when it has no short one, as a frame that is nearly done waits for those. */
  readonly isLong?: boolean;
  /** Is called once on each thread that gets a task. */
  open(setup: Setup): (task: Task) => Result;
}

export interface Crew<Task, Result> {
  /** The task's arrays must stay as they are until it ends. */
  run(task: Task): Promise<Result>;
  close(): void;
}

export interface CrewOptions {
  /** The most threads to use. One thread does the tasks in order, so the tool can keep a state. */
  readonly threads?: number;
  /** Is told the milliseconds of each task. */
  onTime?(milliseconds: number): void;
}

export interface Workers {
  readonly count: number;
  /** An array that they all see. What a task writes to any other may be lost. */
  allocate(length: number): Float32Array;
  open<Setup, Task, Result>(tool: Tool<Setup, Task, Result>, setup: Setup, options?: CrewOptions): Crew<Task, Result>;
  /** Has them let go of the arrays that are no longer used, after a piece of work. */
  collect(): void;
}

export const THIS_THREAD: Workers = {
  count: 1,
  allocate: (length) => new Float32Array(length),
  open(tool, setup, { onTime } = {}) {
    const perform = tool.open(setup);
    return {
      async run(task) {
        const start = performance.now();
        const result = perform(task);
        onTime?.(performance.now() - start);
        return result;
      },
      close() {},
    };
  },
  collect() {},
};

/** Below this many cells, a message to a thread costs more than the arithmetic on a plane. */
export const WORTH_THREADS: number = 2 ** 14;
