/** Brings the records that requests want: one pass at a time, so that the memory is that of one, and ahead of a steady reader. */
import { planesOf } from '../cordex/blueprint.js';
import type { Window } from '../engine/tiles.js';
import { groupBy } from '../group.js';
import { type Holding, type Holdings, TIMELESS } from '../pipeline/library/holdings.js';
import type { Period } from '../time/periods.js';
import type { Values } from '../time/statistics.js';
import { indexAtOrBefore } from '../wrf/files/streams.js';
import { contains, RECORD_OVERHEAD, RecordCache } from './record-cache.js';

/** Some records of a variable, over a window. */
export interface Want {
  readonly holding: Holding;
  readonly window: Window;
  readonly starts: readonly number[];
  /** Takes the record of `starts[n]`, over a window that holds the wanted one. Without values it is missing. */
  take(n: number, values: Values | undefined, window: Window): void;
}

/** One connection. */
export interface Client {
  /** Aborts when it hangs up. */
  readonly signal: AbortSignal;
  /** Where it last read each variable, and how many records it has read there in a row. */
  readonly trails: Map<Holding, { readonly window: string; readonly last: number; readonly streak: number }>;
}

interface Pending extends Want {
  /** The records that have yet to come: from each start to its index. */
  readonly lacking: Map<number, number>;
  onWhole(): void;
}

interface Job {
  readonly holdings: readonly Holding[];
  readonly window: Window;
  readonly span: Period;
}

/** A pass goes on through so many records that nobody wants, rather than start again. */
const MOST_SKIPPED = 2;

const keyOf = ({ column, row, columns, rows }: Window): string => `${column} ${row} ${columns} ${rows}`;
const indexOf = ({ times }: Holding, start: number): number => indexAtOrBefore(times.starts, start);
const recordBytes = ({ blueprint }: Holding, { columns, rows }: Window): number =>
  RECORD_OVERHEAD + 4 * planesOf(blueprint) * columns * rows;

/** The spans of time that hold the records which a want lacks. */
function spansOf({ holding, lacking }: Pending): Period[] {
  const spans: { start: number; end: number }[] = [];
  let previous = -Infinity;
  for (const start of lacking.keys()) {
    const index = indexOf(holding, start);
    if (index - previous > MOST_SKIPPED + 1) spans.push({ start, end: start + 1 });
    else spans[spans.length - 1].end = start + 1;
    previous = index;
  }
  return spans;
}

/** Variables share a pass where they have one window, and their times overlap. */
function jobsFor(pendings: readonly Pending[]): Job[] {
  const parts = pendings.flatMap((pending) => spansOf(pending).map((span) => ({ ...pending, span })));
  const alike = groupBy(parts, ({ holding, window }) => `${holding.times === TIMELESS} ${keyOf(window)}`);
  return [...alike.values()].flatMap((own) => {
    const jobs: { holdings: Holding[]; window: Window; span: { start: number; end: number } }[] = [];
    for (const { holding, window, span } of own.sort((a, b) => a.span.start - b.span.start)) {
      const last = jobs.at(-1);
      if (!last || span.start >= last.span.end) {
        jobs.push({ holdings: [holding], window, span: { ...span } });
        continue;
      }
      if (!last.holdings.includes(holding)) last.holdings.push(holding);
      last.span.end = Math.max(last.span.end, span.end);
    }
    return jobs;
  });
}

export class RecordReader {
  private readonly cache: RecordCache;
  private readonly waiting = new Set<Pending>();
  private readonly ahead = new Map<Job, AbortController>();
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly holdings: Pick<Holdings, 'records'>,
    cacheBytes: number,
    private readonly onDoubt: (variable: string, doubt: string) => void,
  ) {
    this.cache = new RecordCache(cacheBytes);
  }

  /** Ends when no pass is under way. */
  async idle(): Promise<void> {
    await this.turn;
  }

  async read(wants: readonly Want[], client: Client): Promise<void> {
    const { signal } = client;
    let pendings: Pending[] = [];
    let onAbort = (): void => {};
    try {
      await new Promise<void>((resolve, reject) => {
        signal.throwIfAborted();
        signal.addEventListener('abort', (onAbort = () => reject(signal.reason)));
        const onWhole = (): void => void (pendings.every(({ lacking }) => lacking.size === 0) && resolve());
        pendings = wants.map((want) => ({ ...want, lacking: this.takeAtHand(want), onWhole }));
        for (const pending of pendings) this.waiting.add(pending);
        this.stopAheadUnless(pendings);
        if (wants.length === 1) this.follow(wants[0], client);
        onWhole();
        this.inTurn(() => this.bring(pendings, signal)).catch(reject);
      });
    } finally {
      signal.removeEventListener('abort', onAbort);
      for (const pending of pendings) this.waiting.delete(pending);
    }
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => {});
    return result;
  }

  /** Gives a want the records that need no work, and returns the others. */
  private takeAtHand({ holding, window, starts, take }: Want): Pending['lacking'] {
    const lacking = new Map<number, number>();
    starts.forEach((start, n) => {
      const kept = this.cache.get(holding, start, window);
      if (kept) take(n, kept.values, kept.window);
      else if (holding.times.starts[indexOf(holding, start)] !== start) take(n, undefined, window);
      else lacking.set(start, n);
    });
    return lacking;
  }

  /** Computes what the passes before it have not brought. A large request would only flush the cache. */
  private async bring(pendings: readonly Pending[], signal: AbortSignal): Promise<void> {
    const bytes = pendings.reduce((sum, own) => sum + own.lacking.size * recordBytes(own.holding, own.window), 0);
    const isOneRecord = pendings.length === 1 && pendings[0].lacking.size === 1;
    for (const job of jobsFor(pendings)) await this.pass(job, isOneRecord || bytes <= this.cache.budget / 4, signal);
  }

  private async pass({ holdings, window, span }: Job, keeps: boolean, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const deliver = (holding: Holding, start: number, values?: Values): void => {
      if (keeps) this.cache.put({ holding, start, window, values: values && new Float32Array(values) });
      for (const pending of this.waiting) {
        const n = pending.holding === holding ? pending.lacking.get(start) : undefined;
        if (n === undefined || !contains(window, pending.window)) continue;
        pending.take(n, values, window);
        pending.lacking.delete(start);
        if (pending.lacking.size === 0) pending.onWhole();
      }
    };
    const next = new Map(holdings.map((holding) => [holding, indexOf(holding, span.start - 1) + 1]));
    const passOver = (holding: Holding, until: number): void => {
      const { starts } = holding.times;
      let n = next.get(holding) ?? starts.length;
      for (; starts[n] < until; n++) deliver(holding, starts[n]);
      next.set(holding, starts[n] === until ? n + 1 : n);
    };
    for await (const record of this.holdings.records(holdings, { region: [window], span, signal })) {
      const { holding, start, values, doubts = [] } = record;
      for (const doubt of doubts) this.onDoubt(holding.blueprint.name, doubt);
      passOver(holding, start);
      deliver(holding, start, values);
    }
    for (const holding of holdings) passOver(holding, span.end);
  }

  /** True for a record that is kept, or is being read ahead. */
  private isAtHand(holding: Holding, start: number, window: Window): boolean {
    const brings = (job: Job): boolean =>
      job.holdings.includes(holding) && contains(job.window, window) && start >= job.span.start && start < job.span.end;
    return this.cache.get(holding, start, window) !== undefined || [...this.ahead.keys()].some(brings);
  }

  /** Work that may be wanted gives way to work that is. */
  private stopAheadUnless(pendings: readonly Pending[]): void {
    const isComing = ({ holding, window, lacking }: Pending): boolean => {
      const [start] = lacking.keys();
      return start === undefined || this.isAtHand(holding, start, window);
    };
    if (pendings.every(isComing)) return;
    for (const stop of this.ahead.values()) stop.abort();
    this.ahead.clear();
  }

  /**
   * Reads ahead of a client that asks for the records after its last ones: as far again as it has come, within a share of the
   * cache. The variables that it reads in step with this one share the pass.
   */
  private follow({ holding, window, starts }: Want, { trails, signal }: Client): void {
    const all = holding.times.starts;
    const first = indexOf(holding, starts[0]);
    const last = indexOf(holding, starts[starts.length - 1]);
    const trail = trails.get(holding);
    const key = keyOf(window);
    if (last < 0 || (trail?.window === key && trail.last === all[last])) return;
    const goesOn = trail?.window === key && trail.last === all[first - 1] && last - first + 1 === starts.length;
    const streak = starts.length + (goesOn ? trail.streak : 0);
    const keepsPace = [...trails].filter(([, own]) => own.window === key && goesOn && own.last >= trail.last);
    trails.set(holding, { window: key, last: all[last], streak });
    if (!goesOn) return;

    const holdings = keepsPace.flatMap(([other, own]) => (own.last <= all[last] ? [other] : []));
    const bytes = holdings.reduce((sum, own) => sum + recordBytes(own, window), 0);
    const depth = Math.min(streak, Math.floor(this.cache.budget / 3 / bytes));
    if (depth < starts.length) return;
    // The next pass is begun while half of that is left, and goes on where the last one ends.
    const isAtHand = (n: number): boolean => this.isAtHand(holding, all[n], window);
    if (isAtHand(Math.min(last + Math.ceil(depth / 2), all.length - 1))) return;
    let from = first;
    while (isAtHand(from)) from++;
    const to = Math.min(Math.max(from, last + 1) + depth, all.length) - 1;
    this.readAhead({ holdings, window, span: { start: all[from], end: all[to] + 1 } }, signal);
  }

  private readAhead(job: Job, hungUp: AbortSignal): void {
    const stop = new AbortController();
    const abort = (): void => stop.abort();
    hungUp.addEventListener('abort', abort);
    this.ahead.set(job, stop);
    // A failure is met again by the request that needs the record, which can tell of it.
    void this.inTurn(() => this.pass(job, true, stop.signal))
      .catch(() => {})
      .finally(() => {
        this.ahead.delete(job);
        hungUp.removeEventListener('abort', abort);
      });
  }
}
