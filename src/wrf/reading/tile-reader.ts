/** Serves the engine's requests for parts of fields, so that each stored byte is read and inflated once. */
import type { Planes, TileSource, Window } from '../../engine/tiles.js';
import { allFinished, inFile } from '../../errors.js';
import { type Box, DECODED, denseTarget, type Target, type WordFormat } from '../../netcdf/dataset.js';
import { forEachRow } from '../../netcdf/transfer.js';
import type { FieldName } from '../fields/fields.js';
import type { FieldShape } from '../fields/inventory.js';
import { boundsAt, type Doubt, screenWords } from '../fields/plausible.js';
import { type FieldStore, type Located, windowBox } from './store.js';
import type { Frame } from '../files/timeline.js';

/** Some planes and rows of a compressed field, which were inflated ahead of the tiles that need them. */
interface Band {
  readonly values: Float32Array;
  /** The rows that it has room for. */
  readonly capacity: number;
  frame?: Frame;
  first: number;
  end: number;
}

/** What a frame adds to the stored fields. */
export interface Extras {
  /** The values of a field that does not come from the store. */
  supplied(field: FieldName): Promise<Float64Array> | undefined;
  report(field: string, doubts: readonly Doubt[]): void;
  lastingVersion(): Promise<unknown>;
}

function copyWindow(from: Float32Array | Float64Array, shape: FieldShape, window: Window, to: Float32Array): void {
  const count = [shape.planes, window.rows, window.columns];
  const source = { shape: [shape.planes, shape.rows, shape.columns], start: [0, window.row, window.column] };
  if (window.columns < shape.columns) {
    forEachRow(count, source, denseTarget(to, count), (a, b, length) => to.set(from.subarray(a, a + length), b));
    return;
  }
  const size = window.rows * window.columns;
  for (let plane = 0; plane < shape.planes; plane++) {
    const start = (plane * shape.rows + window.row) * shape.columns;
    to.set(from.subarray(start, start + size), plane * size);
  }
}

/** Of a 3-D field, only these planes. */
function planesBox(box: Box, isDeep: boolean, [first, end]: Planes): Box {
  return isDeep ? { start: box.start.with(-3, first), count: box.count.with(-3, end - first) } : box;
}

export class TileReader {
  private readonly bands = new Map<string, Band>();
  private readonly queues = new Map<FieldName, Promise<unknown>>();
  private readonly bandRows: number;

  /** `shapes` has the planes to read of each field. All bands together stay within `budget` bytes, unless one tile is larger. */
  constructor(
    private readonly store: FieldStore,
    private readonly shapes: ReadonlyMap<FieldName, FieldShape>,
    budget: number,
    private readonly allocate: (length: number) => Float32Array,
  ) {
    const rowBytes = [...shapes.values()].reduce((sum, { planes, columns }) => sum + 4 * planes * columns, 0);
    this.bandRows = Math.floor(budget / Math.max(rowBytes, 1));
  }

  source(frame: Frame, { supplied, report, lastingVersion }: Extras): TileSource {
    const { store } = this;
    const read = async (
      field: FieldName,
      window: Window,
      planes: readonly Planes[],
      target: Float32Array,
    ): Promise<WordFormat> => {
      const given = await supplied(field);
      if (!given && store.placeholder(frame, field)) {
        target.fill(NaN);
        return DECODED;
      }
      if (given || store.record(field).axes.length < 2 || store.supplyAt(frame, field).kind === 'derived') {
        copyWindow(given ?? (await store.values(frame, field)), this.shapes.get(field)!, window, target);
        return DECODED;
      }
      const format = await this.readStored(frame, field, window, planes, target);
      const bounds = boundsAt(store.partWith(frame, field), field);
      if (bounds) report(field, screenWords(field, bounds, target, format));
      return format;
    };
    return {
      lastingVersion,
      read: (name, window, planes, target) => {
        const field = name as FieldName;
        // Tiles ask in order, and a band serves one at a time.
        const inTurn = (): Promise<WordFormat> => read(field, window, planes, target);
        const result = (this.queues.get(field) ?? Promise.resolve()).then(inTurn, inTurn);
        this.queues.set(field, result);
        return result;
      },
    };
  }

  private async readStored(
    frame: Frame,
    field: FieldName,
    window: Window,
    planes: readonly Planes[],
    target: Float32Array,
  ): Promise<WordFormat> {
    const located = await this.store.locate(frame, field);
    const { dataset, variable } = located;
    const isDeep = this.store.record(field).axes.length === 3;
    const size = window.rows * window.columns;
    const direct = (run: Planes): Promise<WordFormat> => {
      const box = windowBox(planesBox(located.box, isDeep, run), window);
      const part = target.subarray(run[0] * size, run[1] * size);
      return (
        dataset.copy?.(variable, box, part) ??
        dataset.read(variable, box, denseTarget(part, box.count)).then(() => DECODED)
      );
    };
    try {
      if ((variable.chunk?.at(-2) ?? 1) === 1) return (await allFinished(planes.map(direct)))[0] ?? DECODED;
      const layers = this.layersOf(field, planes, isDeep ? variable.chunk!.at(-3)! : 1);
      const isWhole = window.rows === this.shapes.get(field)!.rows;
      await allFinished(
        layers.map(async ({ layer, wanted }) => {
          if (isWhole) {
            const box = windowBox(planesBox(located.box, isDeep, wanted), window);
            return dataset.read(
              variable,
              box,
              denseTarget(target.subarray(wanted[0] * size, wanted[1] * size), box.count),
            );
          }
          const band = await this.bandWith(
            frame,
            field,
            { ...located, box: planesBox(located.box, isDeep, layer) },
            layer,
            window,
          );
          const { columns } = this.shapes.get(field)!;
          const from = band.values.subarray((wanted[0] - layer[0]) * band.capacity * columns);
          const shape = { planes: wanted[1] - wanted[0], rows: band.capacity, columns };
          return copyWindow(
            from,
            shape,
            { ...window, row: window.row - band.first },
            target.subarray(wanted[0] * size),
          );
        }),
      );
      return DECODED;
    } catch (error) {
      throw inFile(`${dataset.name}, ${field}`, error);
    }
  }

  /** The layers of chunks that hold any of the planes, each with the part of it that is wanted. The others are not inflated. */
  private layersOf(field: FieldName, planes: readonly Planes[], depth: number): { layer: Planes; wanted: Planes }[] {
    const all = this.shapes.get(field)!.planes;
    return Array.from({ length: Math.ceil(all / depth) }, (_, n): Planes => [
      n * depth,
      Math.min((n + 1) * depth, all),
    ]).flatMap((layer) => {
      const within = planes.filter(([first, end]) => first < layer[1] && end > layer[0]);
      if (within.length === 0) return [];
      return { layer, wanted: [Math.max(within[0][0], layer[0]), Math.min(within.at(-1)![1], layer[1])] as const };
    });
  }

  /** Moves a band on until it holds the window. It then reaches to the end of a row of chunks, if it can. */
  private async bandWith(
    frame: Frame,
    field: FieldName,
    located: Located,
    layer: Planes,
    window: Window,
  ): Promise<Band> {
    const { rows, columns } = this.shapes.get(field)!;
    const planes = layer[1] - layer[0];
    const chunkRows = located.variable.chunk!.at(-2)!;
    const needed = window.row + window.rows;
    const capacity = Math.min(rows, Math.max(window.rows, Math.min(this.bandRows, chunkRows + window.rows)));
    const key = `${field} ${layer}`;
    let band = this.bands.get(key);
    if (band?.frame === frame && window.row >= band.first && needed <= band.end) return band;
    const old = band;
    if (!band || band.capacity < capacity) {
      band = { values: this.allocate(planes * capacity * columns), capacity, first: 0, end: 0 };
      this.bands.set(key, band);
    }
    const kept = old?.frame === frame && window.row >= old.first ? Math.max(old.end - window.row, 0) : 0;
    for (let plane = 0; old && kept > 0 && plane < planes; plane++) {
      const from = (plane * old.capacity + window.row - old.first) * columns;
      band.values.set(old.values.subarray(from, from + kept * columns), plane * band.capacity * columns);
    }
    const end = Math.min(rows, window.row + band.capacity, Math.ceil(needed / chunkRows) * chunkRows);
    const box = windowBox(located.box, { row: window.row + kept, rows: end - window.row - kept, column: 0, columns });
    const leading = box.count.slice(0, -2);
    const target: Target = {
      values: band.values,
      shape: [...leading, band.capacity, columns],
      start: [...leading.map(() => 0), kept, 0],
    };
    band.frame = undefined;
    await located.dataset.read(located.variable, box, target);
    return Object.assign(band, { frame, first: window.row, end });
  }
}
