/** Reads and computes what some recipes need at a frame. */
import { type Arrays, arraysFrom, FRESH_ARRAYS } from '../../arrays.js';
import type { Prepared } from '../../cordex/blueprint.js';
import type { HostRead, Snapshot, SuppliedField } from '../../diagnostics/framework/reads.js';
import type { Backend } from '../../engine/backend.js';
import { isProbe, makePlan, nearTieProbe, type Plan, type Probe } from '../../engine/plan.js';
import { Scheduler } from '../../engine/scheduler.js';
import type { Geometry, Region } from '../../engine/tiles.js';
import { allFinished, CordexError } from '../../errors.js';
import { Profile } from '../../profile.js';
import type { Values } from '../../time/statistics.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import { boundsAt, type Doubt, screenValues } from '../../wrf/fields/plausible.js';
import type { FieldStore } from '../../wrf/reading/store.js';
import { type Extras, TileReader } from '../../wrf/reading/tile-reader.js';
import type { Frame } from '../../wrf/files/timeline.js';
import { BaseState } from '../../wrf/reading/base-state.js';
import type { FieldShape } from '../../wrf/fields/inventory.js';
import { type Budget, divideBudget } from './memory.js';
import { provenanceOf } from './provenance.js';
import type { Kept } from './progress.js';
import { proofWindow, prove } from './proof.js';
import { onReferences, type Resources } from '../resources.js';
import { readRegion, suppliedAt } from './supplied.js';

/** A frame that has been evaluated. */
export interface Evaluated extends Pick<Frame, 'time' | 'actual' | 'simulation'> {
  readonly values: Snapshot;
  /** What the checks of the data found in each field that was read. */
  readonly doubts?: ReadonlyMap<string, readonly Doubt[]>;
}

export interface EvaluatorOptions {
  /** Outputs besides the variables' own, for validation. Every plane of the input is then read. */
  readonly more?: readonly Probe[];
  /** A failing device is then the answer, so it neither proves itself first nor gives way. */
  readonly isOnTrial?: boolean;
  /** The memory of the open periods. */
  readonly periodBytes?: number;
  /** The planes that the host works out over each interval. */
  readonly intervalPlanes?: number;
}

function geometryOf(store: FieldStore, plan: Plan, region: Region): Geometry & { shapes: Map<FieldName, FieldShape> } {
  const shapes = new Map(
    ([...plan.fields.keys()] as FieldName[]).map((field) => {
      const shape = store.shape(field);
      const cut = plan.shallow.has(field) && store.record(field).axes.length === 3;
      return [field, cut ? { ...shape, planes: Math.min(shape.planes, 2) } : shape];
    }),
  );
  const { columns, rows } = store.grid;
  return { columns, rows, levels: store.levels, region, shapes, shape: (field) => shapes.get(field as FieldName)! };
}

interface Engine {
  readonly backend: Backend;
  readonly scheduler: Promise<Scheduler>;
}

const stop = ({ scheduler }: Engine): void =>
  void scheduler.then(
    (own) => own.dispose(),
    () => {},
  );

export class Evaluator {
  /** The totals behind supplied fields at the last frame of an earlier pass, whose file may be gone. */
  remembered: Readonly<Record<string, Kept>> = {};
  readonly supplied: ReadonlyMap<FieldName, SuppliedField>;
  readonly budget: Budget;
  private readonly reads: ReadonlyMap<string, Probe | HostRead>;
  private readonly reader: TileReader;
  private readonly baseState: BaseState;
  private readonly start: () => Engine;
  private engine: Engine;
  /** The references in a few columns, for a device to prove itself against. */
  private witness?: Promise<Evaluator>;

  private constructor(
    private readonly store: FieldStore,
    private readonly resources: Resources,
    private readonly variables: readonly Prepared[],
    private readonly region: Region,
    private readonly options: EvaluatorOptions,
  ) {
    const { more = [], periodBytes = 0, intervalPlanes = 0 } = options;
    this.supplied = new Map(variables.toReversed().flatMap(({ context }) => [...context.supplied]));
    const totals = [...this.supplied.values()].flatMap((own) => own.totals ?? []);
    const all = [...totals, ...variables.map(({ recipe }) => recipe)].flatMap(({ reads }) => reads);
    this.reads = new Map([...all, ...more].map((read) => [read.key, read]));
    const probes = [...this.reads.values()].filter(isProbe);
    const plan = makePlan(probes);
    const geometry = geometryOf(store, plan, region);
    const isCompressed = store.timeline.files.some(({ format }) => format === 'NetCDF-4');
    this.budget = divideBudget(resources, plan, geometry, {
      periods: periodBytes,
      hostFields: this.reads.size - probes.length,
      intervalPlanes,
      isCompressed,
    });
    this.reader = new TileReader(store, geometry.shapes, this.budget.bands, resources.workers.allocate);
    this.baseState = new BaseState(store, region[0]);
    const { tiles: bytes, lasting } = this.budget;
    const common = {
      geometry,
      bytes,
      lasting,
      largestTile: resources.tile,
      narrows: more.length === 0,
      profile: resources.profile,
    };
    this.start = () => {
      const { backend } = resources;
      return {
        backend,
        scheduler: Scheduler.create(plan, { ...common, backend, provenance: provenanceOf(store, variables) }),
      };
    };
    this.engine = this.start();
  }

  static async create(
    store: FieldStore,
    resources: Resources,
    variables: readonly Prepared[],
    region: Region,
    options: EvaluatorOptions = {},
  ): Promise<Evaluator> {
    const evaluator = new Evaluator(store, resources, variables, region, options);
    await evaluator.onAnyDevice(async () => {});
    return evaluator;
  }

  /** If the back end fails, and another can take its place, the work is done again. */
  private async onAnyDevice<T>(work: (scheduler: Scheduler, backend: Backend) => Promise<T>): Promise<T> {
    for (;;) {
      const { engine } = this;
      try {
        return await work(await engine.scheduler, engine.backend);
      } catch (error) {
        if (!(error instanceof CordexError && error.kind === 'device') || this.options.isOnTrial) throw error;
        await this.resources.replace(engine.backend, error);
        if (this.engine !== engine) continue;
        stop(engine);
        this.engine = this.start();
      }
    }
  }

  private async referenceAt(frame: Frame, probes: readonly Probe[]): Promise<Snapshot> {
    const { store, resources, variables, region } = this;
    const more = [...this.reads.values()].filter(isProbe).map(nearTieProbe);
    this.witness ??= Evaluator.create(
      store,
      { ...onReferences(resources), profile: new Profile() },
      variables,
      [proofWindow(region)],
      { more },
    );
    const keys = [...probes, ...probes.map(nearTieProbe)].map(({ key }) => key);
    return (await (await this.witness).evaluate(frame, new Set(keys), undefined, this.suppliedAt(frame))).values;
  }

  /** Gives the fields that the host makes for the kernels, each made once. */
  private suppliedAt(frame: Frame, arrays: Arrays = FRESH_ARRAYS): Extras['supplied'] {
    const made = new Map<FieldName, Promise<Float64Array>>();
    return (field) => {
      const own = this.supplied.get(field);
      if (own && !made.has(field))
        made.set(field, suppliedAt(own, frame, this.store, this.region, arrays, this.remembered[field]));
      return made.get(field);
    };
  }

  /** The frame must hold the fields behind the wanted keys. */
  async evaluate(
    frame: Frame,
    wanted: ReadonlySet<string>,
    arrays: Arrays = arraysFrom(this.resources.workers.allocate),
    supplied: Extras['supplied'] = this.suppliedAt(frame, arrays),
  ): Promise<Evaluated> {
    const { region } = this;
    const ofKernels = new Map<string, Doubt[]>();
    const ofHost = new Map<string, Doubt[]>();
    const reporter = (doubts: Map<string, Doubt[]>) => (field: string, found: readonly Doubt[]) => {
      if (found.length > 0) doubts.set(field, [...(doubts.get(field) ?? []), ...found]);
    };
    const source = this.reader.source(frame, {
      supplied,
      report: reporter(ofKernels),
      lastingVersion: () => this.baseState.versionAt(frame),
    });
    const outputs = new Map<string, Float32Array>();
    const arrayFor = ({ key }: Probe, length: number): Float32Array => {
      if (!outputs.has(key)) outputs.set(key, arrays.float32(length));
      return outputs.get(key)!;
    };
    const compute = async (scheduler: Scheduler, backend: Backend): Promise<Snapshot> => {
      ofKernels.clear();
      const values = await scheduler.compute(source, wanted, arrayFor);
      if (backend.kind === 'gpu' && !this.options.isOnTrial)
        await prove(backend, this.variables, region, values, (probes) => this.referenceAt(frame, probes));
      return values;
    };
    const parts = await allFinished<Snapshot>([
      this.onAnyDevice(compute),
      this.readOnHost(frame, wanted, arrays, reporter(ofHost)),
    ]);
    const { time, actual, simulation } = frame;
    return {
      time,
      actual,
      simulation,
      values: new Map(parts.flatMap((part) => [...part])),
      doubts: new Map([...ofKernels, ...ofHost]),
    };
  }

  private async readOnHost(
    frame: Frame,
    wanted: ReadonlySet<string>,
    arrays: Arrays,
    report: (field: string, doubts: readonly Doubt[]) => void,
  ): Promise<Snapshot> {
    const { store, region } = this;
    const own = [...wanted].map((key) => this.reads.get(key)!).filter((read): read is HostRead => !isProbe(read));
    const reads = own.map(async ({ key, field, total }): Promise<[string, Values]> => {
      const values = await readRegion(store, frame, { field, total }, region, arrays);
      const bounds = !store.placeholder(frame, field) && boundsAt(store.partWith(frame, field), field);
      if (!bounds) return [key, values];
      const screened = values.slice();
      report(field, screenValues(field, bounds, screened));
      return [key, screened];
    });
    return new Map(await allFinished(reads));
  }

  dispose(): void {
    this.resources.workers.collect();
    stop(this.engine);
    void this.witness?.then(
      (own) => own.dispose(),
      () => {},
    );
  }
}
