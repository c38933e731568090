/** The part of a job that has begun: it turns frames into records, and saves its state now and then. */
import { rmSync } from 'node:fs';
import type { OutputGrid } from '../cordex/placement.js';
import { CordexError } from '../errors.js';
import { Archive, checkFree } from '../output/archive.js';
import { DoubtLog } from '../pipeline/pass/findings.js';
import { checkSignal } from '../pipeline/inputs.js';
import { MEBIBYTE } from '../pipeline/pass/memory.js';
import { type PassStep, runPass } from '../pipeline/pass/pass.js';
import { dropProgress, newProgress, passedTime, type Progress, saveProgress } from '../pipeline/pass/progress.js';
import type { Resources } from '../pipeline/resources.js';
import type { Source } from '../pipeline/session.js';
import type { Pending } from '../pipeline/pass/track.js';
import { formatTime } from '../time/calendar.js';
import type { Period } from '../time/periods.js';
import { cropGrid } from '../wrf/grid.js';
import { remember } from '../wrf/files/streams.js';
import type { Timeline } from '../wrf/files/timeline.js';
import type { Leg } from './whole-input.js';
import type { Lock } from './lock.js';
import { noteDoubts } from './resume/doubts.js';
import { Ledger } from './resume/ledger.js';
import type { JobOptions } from './options.js';
import { setAside } from './resume/set-aside.js';
import { closingGaps } from './shard.js';
import { saveState } from './state.js';
import type { State } from './state-shape.js';
import { UsedFiles } from './used-files.js';

/** Saving the state may take this share of the time. */
const CHECKPOINT = { seconds: 10, share: 0.05 };

export interface WritingSetup {
  readonly options: JobOptions;
  readonly resources: Resources;
  readonly outputGrid: OutputGrid;
  /** The work folder of this run or shard. */
  readonly folder: string;
  /** The input is still being written. */
  readonly growing: boolean;
  readonly lock: Lock;
  /** The memory that the job holds beside its pass. */
  readonly otherBytes: number;
  /** A shard's part of the time. */
  readonly span?: Period;
  warn(warning: string): void;
}

export function openArchive(
  state: State,
  { options, resources, folder, lock }: Pick<WritingSetup, 'options' | 'resources' | 'folder' | 'lock'>,
  durable: boolean,
): Archive {
  const { profile, platform } = resources;
  return new Archive(state, {
    output: options.output,
    folder,
    durable,
    encode: platform.encoder(profile),
    profile,
    isShard: state.shard !== undefined,
    save() {
      lock.confirm();
      saveState(folder, state, durable);
    },
  });
}

export class Writing {
  readonly archive: Archive;
  readonly files: UsedFiles;
  readonly findings: DoubtLog = new DoubtLog();
  /** The files of other runs that this one replaces. */
  inTheWay: readonly string[] = [];
  frames = 0;
  /** The work folder holds a state that is worth keeping. */
  isSaved = true;
  private readonly progress: Progress;
  private timeline?: Timeline;
  /** The keys of the products that the frames now go into. */
  private active: readonly string[] = [];
  private visited = 0;
  private nextCheckpoint = 0;

  constructor(
    readonly state: State,
    private readonly given: WritingSetup,
  ) {
    this.archive = openArchive(state, given, this.keepsPeriods || given.options.shard !== undefined);
    this.progress = state.progress ?? newProgress();
    this.files = new UsedFiles(state, this.progress);
  }

  private get keepsPeriods(): boolean {
    return this.given.growing || this.given.options.resume === true;
  }

  /** Brings the disk to the state, or makes room for a new one. Throws if other output is in the way. */
  async begin(products: readonly Pending[], isResumed: boolean, { frames }: Timeline): Promise<void> {
    const { archive, state, given } = this;
    if (isResumed) archive.recover();
    const ranges = products.map(
      ({ key, cursor, until }) => [state.products[key], { start: cursor.next, end: until }] as const,
    );
    this.inTheWay = await checkFree(archive, ranges, given.options.overwrite === true);
    if (!isResumed) {
      const span = { start: frames[0].time, end: frames[frames.length - 1].time };
      if (!state.shard) setAside(given.folder, span).forEach(given.warn);
      rmSync(given.folder, { recursive: true, force: true });
      this.isSaved = false;
      archive.recover();
    }
    this.scheduleCheckpoint(0);
  }

  private async write({ frame, records }: PassStep, { store, timeline }: Source): Promise<void> {
    const { convert, region } = this.given.outputGrid;
    const converted = records.map((record) =>
      convert && record.values ? { ...record, values: convert(record.values, record.product.blueprint) } : record,
    );
    noteDoubts(this.state, records);
    await this.archive.write(converted, timeline.moving ? cropGrid(await store.gridAt(frame), region) : undefined);
  }

  /** Works through the frames that are new. */
  async workThrough({ source, end, share }: Leg, products: readonly Pending[]): Promise<void> {
    const { options, resources, outputGrid, growing, otherBytes } = this.given;
    const { state, progress, findings } = this;
    this.timeline = source.timeline;
    this.files.note(source.timeline, growing);
    this.active = products.flatMap(({ key, blueprint }) => (blueprint.timing === 'fixed' ? [] : key));
    // For a product that has waited, no frame after its own last has been passed.
    if (progress.history !== undefined)
      progress.history = Math.min(progress.history, ...this.active.map((key) => state.passed[key] ?? Infinity));
    const isLast = end === undefined && (!this.keepsPeriods || options.shard !== undefined);
    const before = growing ? 0 : this.visited;
    const onStart = (needed: number): void => this.checkMemory(needed);
    const pass = { products, region: [outputGrid.region], otherBytes, onStart, progress, isLast, findings };
    for await (const step of runPass(source, resources, pass)) {
      const { frame } = step;
      const total = before + Math.round(step.total / share);
      await this.write(step, source);
      this.frames += Number(!frame.covers);
      this.visited++;
      state.reached = Math.max(state.reached ?? -Infinity, passedTime(progress), state.site.start);
      options.onProgress?.({ done: before + step.done, total, time: formatTime(frame.time, source.timeline.calendar) });
      const stop = await checkSignal(options.signal).then(
        () => false,
        () => true,
      );
      if (stop && growing) break;
      if (stop || performance.now() >= this.nextCheckpoint) await this.checkpoint();
      if (stop) throw new CordexError('interrupted', 'Stopped. The same command with --resume goes on from here.');
    }
    if (end === undefined && this.given.span)
      await this.archive.write(closingGaps(products, this.given.span, source.timeline));
    this.rememberStreams();
    if (end !== undefined) await this.noteInputs(end);
  }

  /** Takes note of the files of the present frames, as far as `upTo`. */
  private async noteInputs(upTo: number): Promise<void> {
    const { state, progress, files, given } = this;
    const ledger = new Ledger(state);
    const since = Math.max(given.span?.start ?? -Infinity, state.site.start);
    for (const file of new Set([...(this.timeline?.files ?? []), ...(this.timeline?.flawed ?? [])])) {
      if ((file.times.at(-1) ?? since) < since || (given.growing && files.cameLate(file))) continue;
      const last = file.role === 'extremes' ? Math.max(upTo, passedTime(progress, true)) : upTo;
      await ledger.note(file, last + files.slack);
    }
  }

  private checkMemory(needed: number): void {
    const { resources, outputGrid, warn } = this.given;
    if (needed <= resources.bytes) return;
    const mebibytes = 10 * Math.ceil(needed / MEBIBYTE / 10);
    warn(
      `This run needs about ${mebibytes} MiB, more than --memory ${resources.bytes / MEBIBYTE}, as it holds whole fields for its ` +
        `open periods${outputGrid.convert ? ' and for regridding' : ''}. Give it that much, or ask for fewer variables or frequencies at once.`,
    );
  }

  private rememberStreams(): void {
    const { state, timeline, progress } = this;
    for (const key of this.active)
      state.passed[key] = Math.max(state.passed[key] ?? state.site.start - 1, progress.history ?? -Infinity);
    const fresh = (timeline?.streams ?? []).flatMap((stream) => remember(stream, state.reached ?? -Infinity) ?? []);
    const byFields = new Map(
      state.streams.filter(({ fields }) => fields.length > 0).map((own) => [own.fields.join(), own]),
    );
    for (const own of fresh) {
      const key = own.fields.join();
      if (own.last >= (byFields.get(key)?.last ?? -Infinity)) byFields.set(key, own);
    }
    state.streams = [...byFields.values()];
  }

  private scheduleCheckpoint(lastTook: number): void {
    const { checkpoint } = this.given.options;
    const wait =
      checkpoint === undefined ? Math.max(1000 * CHECKPOINT.seconds, lastTook / CHECKPOINT.share) : 1000 * checkpoint;
    this.nextCheckpoint = performance.now() + wait;
  }

  /** Saves the state, and gives finished files their names. */
  async checkpoint(allFiles: boolean = false): Promise<void> {
    const { state, archive, given } = this;
    const start = performance.now();
    await archive.completeFiles(allFiles);
    this.rememberStreams();
    // A finished shard answers for all the files of its part, even those of which no frame was needed.
    await this.noteInputs(
      Math.max(state.reached ?? -Infinity, state.finished && given.span ? given.span.end : -Infinity),
    );
    state.progress = this.keepsPeriods ? await saveProgress(this.progress) : undefined;
    archive.checkpoint(() => (this.isSaved = true));
    // The copy of the open periods is needed only while it is saved.
    state.progress &&= this.progress;
    this.scheduleCheckpoint(performance.now() - start);
  }

  close(): void {
    dropProgress(this.progress);
  }
}
