/** Reads what a tile needs of a frame: no plane that its kernels do not touch, and the lasting fields only when they change. */
import { allFinished } from '../errors.js';
import type { WordFormat } from '../netcdf/dataset.js';
import type { LoadedTile, FieldRun } from './backend.js';
import type { Placement, TileBracket } from './column.js';
import { levelOf, type Plan, type Step } from './plan.js';
import {
  checkBracket,
  guessBracket,
  isSpared,
  planesOf,
  type PlaneRange,
  rangeOf,
  type Ranges,
  SEARCHED,
  worthBracketing,
} from './planes.js';
import { type Geometry, type Planes, type TileSource, type Tiling, windowOf } from './tiles.js';

/** What is known of a lasting field once it is on the device. */
export interface Resident {
  readonly format: WordFormat;
  /** Of each plane, where the plan has levels to find. */
  readonly ranges: readonly PlaneRange[];
}

export interface TileLayout {
  readonly plan: Plan;
  readonly tiling: Tiling;
  readonly geometry: Geometry;
  /** False to read every plane, as a check of the choice does. */
  readonly narrows: boolean;
}

/** What all the tiles of a frame read. */
export interface FrameReading {
  readonly steps: readonly Step[];
  readonly fields: readonly string[];
  /** The steps whose brackets are found, and the fields that wait for those. What is read whole in any case does not. */
  readonly chosen: readonly Step[];
  readonly narrowed: ReadonlySet<string>;
}

export function readingOf(steps: readonly Step[], { geometry, narrows }: TileLayout): FrameReading {
  const fieldsOf = (own: readonly Step[]): string[] => [...new Set(own.flatMap((step) => [...step.fields.values()]))];
  const chosen = narrows ? worthBracketing(steps, geometry) : [];
  const others = steps.filter((step) => !chosen.includes(step));
  const searched: readonly string[] = chosen.flatMap(({ kernel }) => SEARCHED[kernel.level!]);
  const narrowed = fieldsOf(chosen).filter((field) => searched.includes(field) || isSpared(field, others, geometry));
  return { steps, fields: fieldsOf(steps), chosen, narrowed: new Set(narrowed) };
}

const NO_BRACKETS: ReadonlyMap<Step, TileBracket> = new Map();

export class TileLoader {
  private readonly formats = new Map<string, WordFormat>();
  private readonly runs = new Map<string, FieldRun[]>();
  private readonly ranges = new Map<string, PlaneRange>();

  /** `residents` has the lasting fields that are on the device for this tile, and gets those that are read now. */
  constructor(
    private readonly layout: TileLayout,
    private readonly index: number,
    private readonly source: TileSource,
    private readonly input: Float32Array,
    private readonly residents: Map<string, Resident>,
  ) {}

  private extent(field: string): { offset: number; plane: number; window: ReturnType<typeof windowOf> } {
    const { plan, tiling, geometry } = this.layout;
    const window = windowOf(field, tiling.tiles[this.index], plan, geometry);
    return { offset: tiling.offsets.get(field)!, plane: window.rows * window.columns, window };
  }

  private async read(field: string, planes: readonly Planes[]): Promise<void> {
    const { offset, plane, window } = this.extent(field);
    const target = this.input.subarray(offset, offset + this.layout.geometry.shape(field).planes * plane);
    this.formats.set(field, await this.source.read(field, window, planes, target));
    this.runs.set(
      field,
      planes.map(([first, end]) => ({ field, offset: offset + first * plane, length: (end - first) * plane })),
    );
  }

  /** Of a field that has been read. The geopotential is taken above the ground's. */
  private rangesOf(field: string): Ranges {
    const { offset, plane } = this.extent(field);
    const planeAt = (k: number): Float32Array => this.input.subarray(offset + k * plane, offset + (k + 1) * plane);
    const ground = SEARCHED.height.some((name) => name === field) ? planeAt(0) : undefined;
    return (k) => {
      const key = `${field} ${k}`;
      if (!this.ranges.has(key)) this.ranges.set(key, rangeOf(planeAt(k), this.formats.get(field)!, ground));
      return this.ranges.get(key)!;
    };
  }

  private baseRanges(field: string): Ranges {
    const resident = this.residents.get(field);
    return resident ? (k) => resident.ranges[k] : this.rangesOf(field);
  }

  private async readWhole(field: string): Promise<void> {
    const { plan, tiling, geometry, narrows } = this.layout;
    if (this.residents.has(field) || this.formats.has(field)) return;
    const { planes } = geometry.shape(field);
    await this.read(field, [[0, planes]]);
    if (!tiling.lasting.has(field)) return;
    const bracketed = narrows ? worthBracketing(plan.steps, geometry) : [];
    const isSearched = bracketed.some(({ kernel }) => SEARCHED[kernel.level!][1] === field);
    const ranges = isSearched ? Array.from({ length: planes }, (_, k) => this.rangesOf(field)(k)) : [];
    this.residents.set(field, { format: this.formats.get(field)!, ranges });
  }

  /** Reads the two fields that one kind of level is found by, and adds the brackets of its steps. */
  private async bracket(
    kind: keyof typeof SEARCHED,
    chosen: readonly Step[],
    steps: readonly Step[],
    brackets: Map<Step, TileBracket>,
  ): Promise<void> {
    const { geometry } = this.layout;
    const [weather, base] = SEARCHED[kind];
    const own = chosen.filter(({ kernel }) => kernel.level === kind);
    if (own.length === 0) return;
    await this.readWhole(base);
    if (this.residents.get(base)?.ranges.length === 0) return;
    const guesses = new Map(own.map((step) => [step, guessBracket(step, this.baseRanges(base), geometry.levels)]));
    await this.read(weather, planesOf(weather, steps, new Map([...brackets, ...guesses]), geometry));
    const byLevel = new Map<number, TileBracket | undefined>();
    for (const [step, guess] of guesses) {
      const level = levelOf(step.kernel);
      if (!byLevel.has(level))
        byLevel.set(level, checkBracket(step, guess, this.baseRanges(base), this.rangesOf(weather), geometry.levels));
      if (byLevel.get(level)) brackets.set(step, byLevel.get(level)!);
    }
    if (!own.every((step) => brackets.has(step))) await this.read(weather, [[0, geometry.shape(weather).planes]]);
  }

  private placement(field: string): Placement {
    const { offset, plane, window } = this.extent(field);
    const { planes, rows, columns } = this.layout.geometry.shape(field);
    const { bigEndian, fill } = this.residents.get(field)?.format ?? this.formats.get(field)!;
    // A profile is the same in every column.
    const [column, row] = rows * columns === 1 ? [0, 0] : [1, window.columns];
    return { base: offset - window.row * row - window.column * column, column, row, plane, planes, bigEndian, fill };
  }

  async load({ steps, fields, chosen, narrowed }: FrameReading): Promise<LoadedTile> {
    const { tiling, geometry } = this.layout;
    const brackets = new Map<Step, TileBracket>();
    const read = (field: string, known: ReadonlyMap<Step, TileBracket>): Promise<void> | undefined => {
      if (tiling.lasting.has(field)) return this.readWhole(field);
      return this.formats.has(field) ? undefined : this.read(field, planesOf(field, steps, known, geometry));
    };
    const readNarrowed = async (): Promise<void> => {
      await this.bracket('pressure', chosen, steps, brackets);
      await this.bracket('height', chosen, steps, brackets);
      await allFinished([...narrowed].map(async (field) => read(field, brackets)));
    };
    const whole = fields.filter((field) => !narrowed.has(field));
    await allFinished([readNarrowed(), ...whole.map(async (field) => read(field, NO_BRACKETS))]);
    const placements = new Map(fields.map((field) => [field, this.placement(field)]));
    return {
      tile: tiling.tiles[this.index],
      index: this.index,
      steps,
      fields: placements,
      brackets,
      runs: [...this.runs.values()].flat(),
    };
  }
}
