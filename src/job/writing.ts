/** The part of a job that has begun: it turns frames into records, and saves its state now and then. */
import { rmSync } from 'node:fs';
import type { OutputGrid } from '../cordex/placement.js';
import { CordexError } from '../errors.js';
import { Archive, checkFree } from '../output/archive.js';
import { Findings } from '../pipeline/pass/findings.js';
import { checkSignal } from '../pipeline/inputs.js';
import { MEBIBYTE } from '../pipeline/pass/memory.js';
import { type PassStep, runPass } from '../pipeline/pass/pass.js';
import { dropProgress, newProgress, passedTime, type Progress, saveProgress } from '../pipeline/pass/progress.js';
import type { Resources } from '../pipeline/resources.js';
import type { Source } from '../pipeline/session.js';
import type { Pending } from '../pipeline/pass/track.js';
import { formatTime } from '../time/calendar.js';
import { cropGrid } from '../wrf/grid.js';
import { remember } from '../wrf/files/streams.js';
import type { Timeline } from '../wrf/files/timeline.js';
import { noteInputs } from './continuity.js';
import type { JobOptions } from './options.js';
import { saveState, type State } from './state.js';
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
  warn(warning: string): void;
}

export class Writing {
  readonly archive: Archive;
  readonly files: UsedFiles;
  readonly findings: Findings = new Findings();
  /** The files of other runs that this one replaces. */
  inTheWay: readonly string[] = [];
  frames = 0;
  /** The work folder holds a state that is worth keeping. */
  isSaved = true;
  private readonly progress: Progress;
  private timeline?: Timeline;
  private nextCheckpoint = 0;

  constructor(
    readonly state: State,
    private readonly given: WritingSetup,
  ) {
    const { options, resources, folder } = given;
    const { profile, platform } = resources;
    const durable = this.keepsPeriods || options.shard !== undefined;
    this.archive = new Archive(state, {
      output: options.output,
      folder,
      durable,
      encode: platform.encoder(profile),
      profile,
      isShard: state.shard !== undefined,
      save: () => saveState(folder, state, durable),
    });
    this.progress = state.progress ?? newProgress();
    this.files = new UsedFiles(state, this.progress);
  }

  private get keepsPeriods(): boolean {
    return this.given.growing || this.given.options.resume === true;
  }

  /** Brings the disk to the state, or makes room for a new one. Throws if other output is in the way. */
  begin(products: readonly Pending[], isResumed: boolean): void {
    const { archive, state, given } = this;
    if (isResumed) archive.recover();
    const ranges = products.map(
      ({ key, cursor, until }) => [state.products[key], { start: cursor.next, end: until }] as const,
    );
    this.inTheWay = checkFree(archive, ranges, given.options.overwrite === true);
    if (!isResumed) {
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
    await this.archive.write(converted, timeline.moving ? cropGrid(await store.gridAt(frame), region) : undefined);
  }

  /** Works through the frames that are new. */
  async workThrough(source: Source, products: readonly Pending[]): Promise<void> {
    const { options, resources, outputGrid, growing } = this.given;
    const { state, progress, findings } = this;
    this.timeline = source.timeline;
    this.files.note(source.timeline);
    const isLast = !this.keepsPeriods || options.shard !== undefined;
    const onStart = (needed: number): void => this.checkMemory(needed);
    const pass = { products, region: [outputGrid.region], onStart, progress, isLast, findings };
    for await (const step of runPass(source, resources, pass)) {
      const { frame, done, total } = step;
      await this.write(step, source);
      this.frames += Number(!frame.covers);
      state.reached = Math.max(state.reached ?? -Infinity, passedTime(progress), state.site.start);
      options.onProgress?.({ done, total, time: formatTime(frame.time, source.timeline.calendar) });
      const stop = await checkSignal(options.signal).then(
        () => false,
        () => true,
      );
      if (stop && growing) break;
      if (stop || performance.now() >= this.nextCheckpoint) await this.checkpoint();
      if (stop) throw new CordexError('interrupted', 'Stopped. The same command with --resume goes on from here.');
    }
    this.rememberStreams();
  }

  private checkMemory(needed: number): void {
    const { resources, warn } = this.given;
    if (needed <= resources.bytes) return;
    const mebibytes = 10 * Math.ceil(needed / MEBIBYTE / 10);
    warn(
      `This run needs about ${mebibytes} MiB, more than --memory ${resources.bytes / MEBIBYTE}, as it holds whole fields for its ` +
        'open periods. Give it that much, or ask for fewer variables or frequencies at once.',
    );
  }

  private rememberStreams(): void {
    const { state, timeline } = this;
    const fresh = timeline!.streams.flatMap((stream) => remember(stream, state.reached ?? -Infinity) ?? []);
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
    const { state, archive, files, given } = this;
    const start = performance.now();
    await archive.completeFiles(allFiles);
    this.rememberStreams();
    noteInputs(
      state,
      this.timeline!.files.filter((file) => !given.growing || !files.cameLate(file)),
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
