/** Reads and computes what some recipes need at a frame. */
import { type Arrays, FRESH_ARRAYS } from '../../arrays.js';
import type { Prepared } from '../../cordex/blueprint.js';
import type { HostRead, Snapshot, SuppliedField } from '../../diagnostics/framework/record.js';
import { makePlan, type Plan, type Probe } from '../../engine/plan.js';
import { Scheduler } from '../../engine/scheduler.js';
import { type Geometry, type Region } from '../../engine/tiles.js';
import { allFinished, CordexError } from '../../errors.js';
import type { Values } from '../../time/statistics.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import { boundsAt, type Doubt, screenValues } from '../../wrf/fields/plausible.js';
import type { FieldStore } from '../../wrf/reading/store.js';
import { TileReader } from '../../wrf/reading/tile-reader.js';
import type { Frame } from '../../wrf/files/timeline.js';
import { BaseState } from '../../wrf/reading/base-state.js';
import type { FieldShape } from '../../wrf/fields/inventory.js';
import { type Budget, divideBudget } from './memory.js';
import { provenanceOf } from './provenance.js';
import type { Kept } from './progress.js';
import type { Resources } from '../resources.js';
import { readRegion, suppliedAt } from './supplied.js';

/** A frame that has been evaluated. */
export interface Evaluated extends Pick<Frame, 'time' | 'actual' | 'simulation'> {
  readonly values: Snapshot;
  /** What the checks of the data found in each field that was read. */
  readonly doubts?: ReadonlyMap<string, readonly Doubt[]>;
}

export const isProbe = (read: Probe | HostRead): read is Probe => 'kernel' in read;

export interface EvaluatorOptions {
  /** Outputs besides the variables' own, for validation. Every plane of the input is then read. */
  readonly more?: readonly Probe[];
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

export class Evaluator {
  /** The totals behind supplied fields at the last frame of an earlier pass, whose file may be gone. */
  remembered: Readonly<Record<string, Kept>> = {};
  readonly supplied: ReadonlyMap<FieldName, SuppliedField>;
  readonly budget: Budget;
  private readonly reads: ReadonlyMap<string, Probe | HostRead>;
  private readonly reader: TileReader;
  private readonly baseState: BaseState;
  private readonly makeScheduler: () => Promise<Scheduler>;
  private scheduler!: Promise<Scheduler>;

  private constructor(
    private readonly store: FieldStore,
    private readonly resources: Resources,
    variables: readonly Prepared[],
    private readonly region: Region,
    { more = [], periodBytes = 0, intervalPlanes = 0 }: EvaluatorOptions,
  ) {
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
    this.makeScheduler = () =>
      Scheduler.create(plan, { ...common, backend: resources.backend, provenance: provenanceOf(store, variables) });
  }

  static async create(
    store: FieldStore,
    resources: Resources,
    variables: readonly Prepared[],
    region: Region,
    options: EvaluatorOptions = {},
  ): Promise<Evaluator> {
    const evaluator = new Evaluator(store, resources, variables, region, options);
    evaluator.scheduler = evaluator.makeScheduler();
    await evaluator.onAnyDevice(async () => {});
    return evaluator;
  }

  /** If the device is lost, and can be replaced, the work is done again. */
  private async onAnyDevice<T>(work: (scheduler: Scheduler) => Promise<T>): Promise<T> {
    const { scheduler, resources } = this;
    const lostOn = resources.backend;
    try {
      return await work(await scheduler);
    } catch (error) {
      if (!(error instanceof CordexError && error.code === 'device-lost')) throw error;
      if (this.scheduler === scheduler)
        this.scheduler = resources.replaceDevice(lostOn, error).then(this.makeScheduler);
      return work(await this.scheduler);
    }
  }

  /** The frame must hold the fields behind the wanted keys. */
  async evaluate(frame: Frame, wanted: ReadonlySet<string>, arrays: Arrays = FRESH_ARRAYS): Promise<Evaluated> {
    const { store, region } = this;
    const ofKernels = new Map<string, Doubt[]>();
    const ofHost = new Map<string, Doubt[]>();
    const reporter = (doubts: Map<string, Doubt[]>) => (field: string, found: readonly Doubt[]) => {
      if (found.length > 0) doubts.set(field, [...(doubts.get(field) ?? []), ...found]);
    };
    const made = new Map<FieldName, Promise<Float64Array>>();
    const supplied = (field: FieldName): Promise<Float64Array> | undefined => {
      const own = this.supplied.get(field);
      if (own && !made.has(field))
        made.set(field, suppliedAt(own, frame, store, region, arrays, this.remembered[field]));
      return made.get(field);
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
    const compute = (scheduler: Scheduler): Promise<Snapshot> => {
      ofKernels.clear();
      return scheduler.compute(source, wanted, arrayFor);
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
    this.scheduler.then(
      (scheduler) => scheduler.dispose(),
      () => {},
    );
  }
}
