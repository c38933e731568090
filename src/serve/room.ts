/** Memory that requests take in turn, and give back. */
export class RequestRoom {
  private used = 0;
  private readonly queue = new Set<{ readonly bytes: number; enter(): void }>();

  constructor(readonly bytes: number) {}

  /** Runs the work once its bytes are free, which are at most the room's. It leaves the queue if the signal aborts. */
  async holding(bytes: number, signal: AbortSignal, work: () => Promise<void>): Promise<void> {
    signal.throwIfAborted();
    await new Promise<void>((resolve, reject) => {
      const leave = (): void => {
        this.queue.delete(place);
        reject(signal.reason);
        this.admit();
      };
      const enter = (): void => {
        signal.removeEventListener('abort', leave);
        resolve();
      };
      const place = { bytes, enter };
      signal.addEventListener('abort', leave);
      this.queue.add(place);
      this.admit();
    });
    try {
      await work();
    } finally {
      this.used -= bytes;
      this.admit();
    }
  }

  private admit(): void {
    for (const place of this.queue) {
      if (this.used + place.bytes > this.bytes) return;
      this.used += place.bytes;
      this.queue.delete(place);
      place.enter();
    }
  }
}
