/** Lends a few things out, in the order in which they are asked for. */
export class LendingQueue<T> {
  private readonly free: T[];
  private readonly waiting: ((thing: T) => void)[] = [];

  constructor(things: readonly T[]) {
    this.free = [...things];
  }

  /** The thing comes back when `work` ends, or earlier if that calls `giveBack`. */
  async lend<Result>(work: (thing: T, giveBack: () => void) => Promise<Result>): Promise<Result> {
    const thing = await new Promise<T>((resolve) =>
      this.free.length > 0 ? resolve(this.free.pop()!) : this.waiting.push(resolve),
    );
    let isBack = false;
    const giveBack = (): void => {
      if (isBack) return;
      isBack = true;
      const next = this.waiting.shift();
      if (next) next(thing);
      else this.free.push(thing);
    };
    try {
      return await work(thing, giveBack);
    } finally {
      giveBack();
    }
  }
}
