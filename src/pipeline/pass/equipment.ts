/** What a pass works with: the kernels, the threads and the arrays. */
import { cellsOf, type Region } from '../../engine/tiles.js';
import { ACCUMULATOR } from '../../time/accumulator.js';
import { THIS_THREAD, WORTH_THREADS } from '../../workers.js';
import type { Frame } from '../../wrf/files/timeline.js';
import type { Ingredient } from '../choose/products.js';
import type { Resources } from '../resources.js';
import type { Source } from '../session.js';
import { ArrayStock } from './array-stock.js';
import { Evaluator } from './evaluator.js';
import type { Feed, Surroundings, Visit } from './feed.js';
import { DoubtLog } from './findings.js';
import type { Progress } from './progress.js';
import { periodBytes } from './period-memory.js';
import { provenanceOf } from './provenance.js';
import type { Pending } from './track.js';
import { intervalPlanesOf, VALUES, valuesBy } from './values.js';
import { Visitor } from './visits.js';

export interface Pass {
  readonly products: readonly Pending[];
  /** The cells to compute. */
  readonly region: Region;
  readonly progress: Progress;
  /** True if no later pass will go on from this one. */
  readonly isLast: boolean;
  readonly findings?: DoubtLog;
  /** What the caller holds meanwhile, which counts against the budget. */
  readonly otherBytes?: number;
  /** Is told the memory that the pass will take, in bytes, before it starts. */
  onStart?(needed: number): void;
}

export interface Equipment {
  readonly around: Surroundings;
  visit(frames: readonly Frame[], feeds: readonly Feed[]): AsyncGenerator<Visit>;
  close(): void;
}

/** Each thread that works out values holds a copy of the diagnostics' code, and more would only wait for memory. */
const MOST_FOR_VALUES = 8;
/** Each has to make the recipes again, which pays from this many values over intervals. */
const WORTH_RECIPES = 2 ** 24;

/** `live` are the ingredients that still want frames. */
export function evaluatorFor(
  { store }: Source,
  resources: Resources,
  { products, region, otherBytes = 0 }: Pick<Pass, 'products' | 'region' | 'otherBytes'>,
  live: readonly Ingredient[],
): Promise<Evaluator> {
  return Evaluator.create(store, resources, live, region, {
    periodBytes: periodBytes(products, cellsOf(region)) + otherBytes,
    intervalPlanes: live.reduce((sum, { recipe }) => sum + intervalPlanesOf(recipe), 0),
  });
}

export function equip(source: Source, resources: Resources, pass: Pass): Equipment {
  const { store, timeline } = source;
  const { products, region, progress, findings = new DoubtLog() } = pass;
  const cells = cellsOf(region);
  const variables = products.flatMap(({ ingredients }) => ingredients);
  const forPlanes = cells >= WORTH_THREADS ? resources.workers : THIS_THREAD;
  const intervalValues = variables.reduce((sum, { recipe }) => sum + intervalPlanesOf(recipe) * cells, 0);
  const forValues = intervalValues * timeline.frames.length >= WORTH_RECIPES ? forPlanes : THIS_THREAD;
  const onTime = (milliseconds: number): void => resources.profile.add('statistics', milliseconds);
  const crew = forValues.open(VALUES, provenanceOf(store, variables), { threads: MOST_FOR_VALUES, onTime });

  async function* visit(frames: readonly Frame[], feeds: readonly Feed[]): AsyncGenerator<Visit> {
    if (frames.length === 0) return;
    const live = feeds.filter(({ demand }) => demand.spans.length > 0).map(({ ingredient }) => ingredient);
    const evaluator = await evaluatorFor(source, resources, pass, live);
    try {
      pass.onStart?.(evaluator.budget.needed);
      const stock = new ArrayStock(resources.workers.allocate, progress);
      yield* new Visitor(source, evaluator, feeds, progress, stock).visit(frames);
    } finally {
      evaluator.dispose();
    }
  }

  const around: Surroundings = {
    store,
    calendar: timeline.calendar,
    cells,
    valuesOf: valuesBy(crew, variables, cells),
    open: (setup) => forPlanes.open(ACCUMULATOR, setup, { threads: 1, onTime }),
    findings,
  };
  return { around, visit, close: () => crew.close() };
}
