/** One run into one output folder. It can be given input once, or again and again as more arrives. */
import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type OutputGrid, placeOutput } from '../cordex/placement.js';
import { atChosenHeight } from '../diagnostics/aliases.js';
import { CordexError } from '../errors.js';
import { nodePlatform } from '../node/platform.js';
import { limitWarnings } from '../node/threads/limit.js';
import { startThreads } from '../node/threads/pool.js';
import { someOf } from '../pipeline/pass/findings.js';
import { courseWarnings, warningsOf } from '../pipeline/choose/input-warnings.js';
import { type Resources, openResources } from '../pipeline/resources.js';
import { definitionsOf, openSource } from '../pipeline/session.js';
import type { Profile } from '../profile.js';
import { overlapWarnings } from '../wrf/reading/overlaps.js';
import type { Settings } from '../settings/options.js';
import { WORTH_THREADS } from '../workers.js';
import type { FileScan, InputFile } from '../wrf/files/scan.js';
import { buildTimeline, type Timeline } from '../wrf/files/timeline.js';
import { checkReach } from './continuity.js';
import { STRETCH, UNBOUNDED } from '../pipeline/span/outline.js';
import { WholeInput } from './whole-input.js';
import { correctionWarnings } from './corrections.js';
import { laggingExtremes, leftOutPeriods, unusedExtremes } from './left-out.js';
import { type Lock, lockOutput } from './lock.js';
import { bytesBesidePass } from './memory.js';
import { type JobOptions, type LeftOut, scannerFor, type WriteSummary } from './options.js';
import { type Circumstances, planAnew, planFrom, type Planned, productsFor, settingsFor, spanToDo } from './plan.js';
import { findChanges, refuse } from './resume/changes.js';
import { reconcile } from './resume/go-on.js';
import { Refusal } from './resume/refusal.js';
import { asideHint } from './resume/set-aside.js';
import { hasOlderShard, shardFolder } from './shard.js';
import { loadState } from './state.js';
import type { State } from './state-shape.js';
import { readsExtremes } from './used-files.js';
import { Withheld } from './withheld.js';
import { workplaceOf } from './workplace.js';
import { chooseVariables } from './wanted.js';
import { openArchive, Writing } from './writing.js';

/** The saved state, if the run is to go on from it. Throws if there is one that would be lost. */
function stateToResume(folder: string, { output, resume, overwrite, shard, redo }: JobOptions): State | undefined {
  if (shard && redo !== undefined) return undefined;
  const state = resume || !overwrite ? loadState(folder) : undefined;
  if (resume || !(state?.progress || state?.finished)) return resume ? state : undefined;
  throw new CordexError(
    'output',
    `${output} holds the saved state of another run. Give --resume to go on with it, or --overwrite to drop it.`,
  );
}

/** The variables are chosen before the namelist is read, which may give CDXWRF's names other heights. */
function withChosenHeights(options: JobOptions, settings: Settings): JobOptions {
  const names = options.variables.map((name) => atChosenHeight(name, settings));
  if (names.join() === options.variables.join()) return options;
  return { ...options, wanted: chooseVariables(names, options.request, definitionsOf(options, nodePlatform)).wanted };
}

export class Job {
  /** Set once it has taken input, and so can save a state or finish. */
  writing?: Writing;
  readonly withheld: Withheld = new Withheld();
  private readonly started = performance.now();
  private readonly warnings = new Set<string>();
  private readonly toldFindings = new Set<string>();
  private resources?: Promise<Resources>;
  private outputGrid?: OutputGrid;
  private leftOut: LeftOut[] = [];

  private constructor(
    private readonly options: JobOptions,
    /** The input is still being written. */
    private readonly growing: boolean,
    private readonly profile: Profile,
    private readonly folder: string,
    private readonly isApart: boolean,
    private resumed: State | undefined,
    private readonly lock: Lock,
  ) {}

  /** Takes the lock and reads the saved state. `domain` is that of the input, if it is known yet. */
  static async open(options: JobOptions, growing: boolean, profile: Profile, domain: number | undefined): Promise<Job> {
    const part = options.shard ? shardFolder(options.shard) : 'run';
    const { folder: work, isApart } = workplaceOf(options.output, domain);
    const folder = join(work, part);
    const lock = await lockOutput(options.output, part, options.onWarning, work);
    try {
      return new Job(options, growing, profile, folder, isApart, stateToResume(folder, options), lock);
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

  /** Tells once, while the run goes on, of each thing that the checks of the data have found. The summary has the counts. */
  tellFindings(): void {
    for (const { text, variables, expected } of this.writing?.findings.list() ?? []) {
      if (!expected && !this.toldFindings.has(text)) this.options.onWarning?.(`${someOf(variables)}: ${text}.`);
      this.toldFindings.add(text);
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

  /** Works through the new frames of an input that grows. `final` says that no more will come. It may wait for more before it begins. */
  async advance(timeline: Timeline, final: boolean): Promise<void> {
    const given = await this.lookAt(timeline);
    const isFirst = !this.state;
    const planned = await this.plan(given, final);
    if (!planned) return;
    await this.withheld.look(planned.state, given, isFirst);
    if (!this.writing && this.resumed) {
      const { found, warnings } = await findChanges(
        this.resumed,
        timeline.files,
        this.options.limits.from ?? -Infinity,
        true,
      );
      if (found.length > 0) throw refuse(found[0], this.resumed);
      this.warn(...warnings);
    }
    const writing = this.writing ?? (await this.begin(planned, given));
    await this.report(planned, given);
    await writing.workThrough({ source: given.source, share: 1 }, planned.products);
  }

  /** Works through an input that is complete. */
  async takeAll(files: readonly InputFile[]): Promise<void> {
    const input = await this.openInput(files);
    const [planned, given] = await this.planWhole(input).catch((error: unknown) => {
      throw error instanceof Refusal ? new Refusal(error.kind, error.message + asideHint(this.folder)) : error;
    });
    const writing = await this.begin(planned, given);
    await this.report(planned, given);
    if (!input.isLong) return writing.workThrough({ source: given.source, share: 1 }, planned.products);
    for await (const leg of input.legs(spanToDo(planned, given.source.timeline), given.source)) {
      const { source } = leg;
      this.warn(...courseWarnings(source.timeline), ...(await overlapWarnings(source.store)));
      await writing.workThrough(leg, productsFor(planned, { ...given, source }));
    }
  }

  private openInput(files: readonly InputFile[]): Promise<WholeInput> {
    const { options, resumed, folder } = this;
    const { shard, limits, signal, stretch = STRETCH } = options;
    const isOlder = shard && (resumed ? resumed.shard?.countsAllFrames : hasOlderShard(dirname(folder), shard));
    const most = isOlder ? UNBOUNDED : stretch;
    return WholeInput.open(files, { scanner: scannerFor(options), domain: limits.domain, signal }, limits, most);
  }

  /** A resumed run is first taken back as far as it must be. */
  private async planWhole(input: WholeInput): Promise<[Planned, Circumstances]> {
    const { options, resumed: state, folder, lock } = this;
    const plan = async (): Promise<[Planned, Circumstances]> => {
      const given = { ...(await this.lookAt(input.timeline((scans) => this.timelineOf(scans, false)))), input };
      return [(await this.plan(given, true))!, given];
    };
    const [planned, given] = await plan();
    if (!state) return [planned, given];
    const { output, limits, redoFrom: redo } = options;
    const archive = openArchive(state, { options, resources: await this.resources!, folder, lock }, true);
    const { timeline } = given.source;
    const warn = (text: string): void => this.warn(text);
    const setup = { state, products: planned.products, input, timeline, archive, output, to: limits.to, warn };
    // A shard answers only for the files of its own part.
    const from = Math.max(limits.from ?? -Infinity, planned.span?.start ?? -Infinity);
    const time = await reconcile(setup, { from, redo });
    if (time === undefined) return [planned, given];
    // With nothing left of the output, the variables and their streams are chosen again.
    if (time <= state.site.start) {
      rmSync(join(folder, 'state'));
      this.resumed = undefined;
    }
    return plan();
  }

  private async lookAt(timeline: Timeline): Promise<Circumstances> {
    const { options, growing } = this;
    // The device starts while the input is looked at.
    this.resources ??= openResources(nodePlatform, options, this.profile);
    this.resources.catch(() => {});
    if (timeline.files.some(({ columns, rows }) => columns * rows >= WORTH_THREADS)) startThreads();
    const source = await openSource(timeline);
    const outputGrid = (this.outputGrid ??= placeOutput(source.store.grid, timeline.moving, options));
    const settings = settingsFor(options, timeline.domain, (warning) => this.warn(warning));
    return {
      options: withChosenHeights(options, settings),
      source,
      settings,
      outputGrid,
      isApart: this.isApart,
      isOpenEnded: growing || options.resume === true,
    };
  }

  private plan(given: Circumstances, final: boolean): Promise<Planned | undefined> {
    const { options, growing, state } = this;
    if (state) return planFrom(state, given);
    if (growing && !final) return planAnew(given, 'coming');
    return planAnew(given, options.resume && !options.shard ? 'possible' : undefined);
  }

  private async begin(
    { state, products, span }: Planned,
    { source, outputGrid, input }: Circumstances,
  ): Promise<Writing> {
    const { options, folder, growing, resumed, lock } = this;
    checkReach(state, products, source.timeline);
    const resources = await this.resources!;
    this.warn(...resources.warnings);
    const warn = (text: string): void => this.warn(text);
    this.warn(...limitWarnings());
    const otherBytes = bytesBesidePass(products, outputGrid, input?.fileCount ?? 0);
    const writing = new Writing(state, {
      options,
      resources,
      outputGrid,
      folder,
      growing,
      lock,
      span,
      otherBytes,
      warn,
    });
    await writing.begin(products, resumed !== undefined, source.timeline);
    return (this.writing = writing);
  }

  /** Warns of what the input and the plan show. */
  private async report({ state, products, waiting }: Planned, { source, input }: Circumstances): Promise<void> {
    // Between the samples of a long input there are no true gaps.
    const isSample = input?.isLong === true;
    this.warn(
      ...this.outputGrid!.warnings,
      ...(await warningsOf(source, products, readsExtremes(state), isSample)),
      ...unusedExtremes(state, source),
      ...correctionWarnings(state, products),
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
