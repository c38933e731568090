/** The holdings of WRF output: the products of `run`, computed when they are read. */
import type { Site } from '../cordex/site.js';
import { textAttribute } from '../netcdf/dataset.js';
import { audit } from '../pipeline/choose/audit.js';
import { warningsOf } from '../pipeline/choose/input-warnings.js';
import { type Product, productsOf, recordRange } from '../pipeline/choose/products.js';
import { expandNames, type Skipped, type Wanted } from '../pipeline/choose/variables.js';
import {
  type Found,
  type HeldRecord,
  type Holding,
  type Holdings,
  type Portion,
  type RecordTimes,
  TIMELESS,
} from '../pipeline/library/holdings.js';
import { recordsOf } from '../pipeline/library/query.js';
import type { Resources } from '../pipeline/resources.js';
import type { Source } from '../pipeline/session.js';
import type { ResolvedSettings } from '../settings/options.js';
import type { Calendar } from '../time/calendar.js';
import { type Frequency, type Period, periodAt } from '../time/periods.js';
import type { Sequence } from '../wrf/files/sequence.js';
import { indexAtOrBefore } from '../wrf/files/streams.js';
import { cropGrid, type Grid } from '../wrf/grid.js';

interface Computed extends Holding {
  readonly product: Product;
}

function timesOf({ blueprint, ingredients }: Product, range: Period, calendar: Calendar): RecordTimes {
  const { frequency, timing } = blueprint;
  if (frequency === 'fx') return TIMELESS;
  const frames = ingredients[0].sequence.times;
  const next = (time: number): number =>
    frequency === 'native' ? frames[indexAtOrBefore(frames, time) + 1] : periodAt(time, frequency, calendar).end;
  const starts: number[] = [];
  for (let time = frequency === 'native' ? next(range.start - 1) : range.start; time < range.end; time = next(time))
    starts.push(time);
  return { starts, ends: timing === 'point' ? starts : starts.map(next) };
}

/** From the start of the first record that starts in the span, to the end of the last. */
function spanOf({ starts, ends }: RecordTimes, span: Period): Period {
  const first = indexAtOrBefore(starts, span.start - 1) + 1;
  const last = indexAtOrBefore(starts, span.end - 1);
  return last < first ? { start: 0, end: 0 } : { start: starts[first], end: Math.max(ends[last], starts[last] + 1) };
}

export class ComputedHoldings implements Holdings {
  readonly site: Site;
  private readonly known = new Map<string, Computed | Skipped>();
  private readonly times = new Map<Sequence, Map<string, RecordTimes>>();

  constructor(
    private readonly source: Source,
    private readonly resources: Resources,
    private readonly settings: ResolvedSettings,
  ) {
    const { store, timeline } = source;
    const { columns, rows } = store.grid;
    this.site = {
      grid: cropGrid(store.grid, { column: 0, row: 0, columns, rows }),
      moving: timeline.moving,
      calendar: timeline.calendar,
      start: timeline.frames[0].time,
      model: textAttribute(store.attributes, 'TITLE'),
      deflate: 0,
    };
  }

  async warnings(holdings: readonly Holding[]): Promise<string[]> {
    const products = (holdings as readonly Computed[]).map(({ product }) => product);
    return [...this.resources.warnings, ...(await warningsOf(this.source, products))];
  }

  private choose(wanted: Wanted, frequency: Frequency): Computed | Skipped {
    const { source, settings } = this;
    const chosen = productsOf(wanted, source, { wanted: [wanted], frequencies: [frequency], settings });
    if (!('products' in chosen)) return chosen;
    const [product] = chosen.products;
    const { blueprint, ingredients } = product;
    if (blueprint.frequency !== frequency && blueprint.frequency !== 'fx')
      return { name: blueprint.name, reason: 'the nest moves, so it has only the frequency native', fields: [] };
    const range = recordRange(product, source.timeline);
    const { sequence } = ingredients[0];
    const ofSequence = this.times.get(sequence) ?? new Map<string, RecordTimes>();
    const key = JSON.stringify([blueprint.frequency, blueprint.timing, range]);
    const times = ofSequence.get(key) ?? timesOf(product, range, source.timeline.calendar);
    this.times.set(sequence, ofSequence.set(key, times));
    return { blueprint, times, product };
  }

  async find(names: readonly string[], frequency: Frequency): Promise<Found> {
    const wanted = expandNames(names, undefined, this.source.definitions, this.settings);
    await audit(this.source, wanted, this.settings);
    const results = wanted.map((own) => {
      const key = `${own.quantity.name} ${frequency}`;
      const result = this.known.get(key) ?? this.choose(own, frequency);
      this.known.set(key, result);
      return result;
    });
    return {
      holdings: results.filter((own) => 'product' in own),
      skipped: results.filter((own) => 'reason' in own),
    };
  }

  async *records(holdings: readonly Holding[], { region, span, signal }: Portion): AsyncGenerator<HeldRecord> {
    const byKey = new Map((holdings as readonly Computed[]).map((own) => [own.product.key, own]));
    const products = [...byKey.values()].map(({ product }) => product);
    const within = ({ key }: Product, whole: Period): Period => {
      const times = byKey.get(key)?.times ?? TIMELESS;
      return times === TIMELESS ? whole : spanOf(times, span);
    };
    for await (const { records } of recordsOf(this.source, this.resources, products, {
      region,
      span: within,
      signal,
    })) {
      for (const { product, ...record } of records) {
        const holding = byKey.get(product.key);
        if (holding) yield { ...record, holding, ...(holding.times === TIMELESS && { start: 0, end: 0 }) };
      }
    }
  }

  async gridAt(time: number): Promise<Grid> {
    const { store, timeline } = this.source;
    const frame = timeline.moving ? timeline.frames.find((own) => own.time === time) : undefined;
    return frame ? store.gridAt(frame) : this.site.grid;
  }

  close(): void {
    this.resources.close();
  }
}
