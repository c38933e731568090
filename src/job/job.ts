/** One run into one output folder. It can be given input once, or again and again as more arrives. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type OutputGrid, placeOutput } from '../cordex/placement.js';
import { CordexError } from '../errors.js';
import { WORK_FOLDER } from '../node/folders.js';
import { readNamelist } from '../node/files.js';
import { nodePlatform } from '../node/platform.js';
import { startThreads } from '../node/threads/pool.js';
import { someOf } from '../pipeline/pass/findings.js';
import { warningsOf } from '../pipeline/choose/input-warnings.js';
import { type Resources, openResources } from '../pipeline/resources.js';
import { openSource, type Source } from '../pipeline/session.js';
import type { Profile } from '../profile.js';
import { resolveSettings } from '../settings/options.js';
import { WORTH_THREADS } from '../workers.js';
import { fieldsOf } from '../diagnostics/defined/definitions.js';
import { type FileScan, Scanner } from '../wrf/files/scan.js';
import { buildTimeline, type Timeline } from '../wrf/files/timeline.js';
import { checkInputs, checkReach } from './continuity.js';
import { laggingExtremes, leftOutPeriods, unusedExtremes } from './left-out.js';
import { type Lock, lockOutput } from './lock.js';
import type { LeftOut, JobOptions, WriteSummary } from './options.js';
import { planAnew, planFrom, type Planned } from './plan.js';
import { shardFolder } from './shard.js';
import { loadState, type State } from './state.js';
import { readsExtremes } from './used-files.js';
import { Writing } from './writing.js';

/** The saved state, if the run is to go on from it. Throws if there is one that would be lost. */
function stateToResume(folder: string, { output, resume, overwrite }: JobOptions): State | undefined {
  const state = resume || !overwrite ? loadState(folder) : undefined;
  if (resume || !(state?.progress || state?.finished)) return resume ? state : undefined;
  throw new CordexError(
    'output',
    `${output} holds the saved state of another run. Give --resume to go on with it, or --overwrite to drop it.`,
  );
}

/** It knows the fields of the user's own variables too. */
export function scannerFor({ limits, wanted }: JobOptions): Scanner {
  return new Scanner(limits.calendar, [...new Set(wanted.flatMap(({ quantity }) => fieldsOf(quantity.definitions)))]);
}

export class Job {
  /** Set once it has taken input, and so can save a state or finish. */
  writing?: Writing;
  private readonly started = performance.now();
  private readonly warnings = new Set<string>();
  private resources?: Promise<Resources>;
  private outputGrid?: OutputGrid;
  private leftOut: LeftOut[] = [];

  private constructor(
    private readonly options: JobOptions,
    /** The input is still being written. */
    private readonly growing: boolean,
    private readonly profile: Profile,
    private readonly folder: string,
    private readonly resumed: State | undefined,
    private readonly lock: Lock,
  ) {}

  /** Takes the lock and reads the saved state. */
  static async open(options: JobOptions, growing: boolean, profile: Profile): Promise<Job> {
    const part = options.shard ? shardFolder(options.shard) : 'run';
    const folder = join(options.output, WORK_FOLDER, part);
    const lock = await lockOutput(options.output, part, options.onWarning);
    try {
      return new Job(options, growing, profile, folder, stateToResume(folder, options), lock);
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  /** Set once the variables and the frequencies are fixed. */
  get state(): State | undefined {
    return this.writing?.state ?? this.resumed;
  }

  warn(...warnings: readonly string[]): void {
    for (const warning of warnings) {
      if (!this.warnings.has(warning)) this.options.onWarning?.(warning);
      this.warnings.add(warning);
    }
  }

  /** With `waits`, frames that later input could still add to are held back. */
  timelineOf(scans: readonly FileScan[], waits: boolean): Timeline {
    const { state, growing } = this;
    const timeline = buildTimeline(scans, {
      ...this.options.limits,
      streams: state?.streams,
      coveringStep: state?.extremesStep,
      growing,
      waits,
    });
    return state?.site.moving ? { ...timeline, moving: true } : timeline;
  }

  /** Works through the frames that are new. `final` says that no more will come. It may wait for more before it begins. */
  async advance(timeline: Timeline, final: boolean): Promise<void> {
    // The device starts while the input is looked at.
    this.resources ??= openResources(nodePlatform, this.options, this.profile);
    this.resources.catch(() => {});
    if (timeline.files.some(({ columns, rows }) => columns * rows >= WORTH_THREADS)) startThreads();
    const source = await openSource(timeline);
    this.outputGrid ??= placeOutput(source.store.grid, timeline.moving, this.options);
    const planned = await this.plan(source, this.outputGrid, final);
    if (!planned) return;
    const writing = this.writing ?? (await this.begin(planned, source));
    await this.report(planned, source);
    await writing.workThrough(source, planned.products);
  }

  private async plan(source: Source, outputGrid: OutputGrid, final: boolean): Promise<Planned | undefined> {
    const { options, growing, state } = this;
    const fromNamelist = readNamelist(options.namelist, source.timeline.domain, (warning) => this.warn(warning));
    const settings = resolveSettings({ ...fromNamelist, ...options.settings });
    const given = { options, source, settings, outputGrid, isOpenEnded: growing || options.resume === true };
    if (state) return planFrom(state, given);
    if (growing && !final) return planAnew(given, 'coming');
    return planAnew(given, options.resume && !options.shard ? 'possible' : undefined);
  }

  private async begin({ state, products }: Planned, { timeline }: Source): Promise<Writing> {
    const { options, folder, growing, resumed } = this;
    if (resumed) checkInputs(state, timeline, growing);
    checkReach(state, products, timeline);
    const resources = await this.resources!;
    this.warn(...resources.warnings);
    const writing = new Writing(state, {
      options,
      resources,
      outputGrid: this.outputGrid!,
      folder,
      growing,
      warn: (text) => this.warn(text),
    });
    writing.begin(products, resumed !== undefined);
    return (this.writing = writing);
  }

  /** Warns of what the input and the plan show. */
  private async report({ state, products, waiting }: Planned, source: Source): Promise<void> {
    this.warn(
      ...this.outputGrid!.warnings,
      ...(await warningsOf(source, products, readsExtremes(state))),
      ...unusedExtremes(state, source),
    );
    if (waiting.length > 0)
      this.warn(`${someOf([...new Set(waiting)])}: not extended, as the input has no file of their stream.`);
    this.warn(...this.writing!.archive.warnings());
    this.leftOut = leftOutPeriods(products, source.timeline);
  }

  async finish(): Promise<WriteSummary> {
    const writing = this.writing!;
    const { state, archive, frames } = writing;
    state.finished = state.shard !== undefined;
    await writing.checkpoint(true);
    const findings = writing.findings.list();
    this.warn(...writing.findings.warnings(), ...laggingExtremes(state));
    const files = archive.written;
    const remaining = writing.inTheWay.filter((path) => !files.some((file) => file.path === path));
    if (remaining.length > 0 && !state.shard) {
      this.warn(
        `${remaining.length} older files with other dates overlap the new ones, and were kept, such as ${remaining[0]}.`,
      );
    }
    const { backend, warnings } = await this.resources!;
    this.warn(...warnings);
    return {
      backend: backend.kind,
      device: backend.label,
      frames,
      seconds: (performance.now() - this.started) / 1000,
      files,
      skipped: state.skipped,
      skippedFrequencies: state.skippedFrequencies,
      leftOut: this.leftOut,
      findings,
      warnings: [...this.warnings],
      profile: { ...this.profile },
    };
  }

  /** After success or failure, once. What no saved state refers to is removed. */
  async close(): Promise<void> {
    this.writing?.close();
    await this.resources?.then(
      (resources) => resources.close(),
      () => {},
    );
    if (this.writing?.isSaved === false) rmSync(this.folder, { recursive: true, force: true });
    this.lock.release();
  }
}
