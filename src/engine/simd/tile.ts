/** Takes a tile from its stored words to its values, in WebAssembly. */
import type { Tool } from '../../workers.js';
import { deliver, type FieldRun } from '../backend.js';
import type { TileWork } from '../host.js';
import { inDispatches, levelOf, type StepOutline } from '../plan.js';
import { bitsOf, constant, LANES } from './code.js';
import { fieldSlots, parameterSlots } from './compile.js';
import { Kernels, type Modules } from './modules.js';

export interface SimdSetup {
  /** It holds every array of the tiles' work but the targets. */
  readonly memory: WebAssembly.Memory;
  readonly modules: Modules;
  readonly steps: readonly StepOutline[];
  readonly flat: ReadonlySet<string>;
  /** The rows that the kernels read beyond their own. */
  readonly halo: number;
}

/** Runs one row, given the addresses of the buffers. */
type Main = (count: number, y: number, last: number, ...addresses: number[]) => void;

type Member = StepOutline & TileWork['steps'][number];

/** The words of `Rows` in shaders/lib/decode.wgsl, and of `Found`. */
const DECODING_WORDS = 6;

const addressOf = (words: Float32Array): number => words.byteOffset / 4;
const floatBits = (value: number): number => bitsOf(constant('f32', value));
const padded = (some: number[], length: number): number[] => Array.from({ length }, (_, n) => some[n] ?? 0);

/** The words of `Dispatch` in shaders/lib/simd.wgsl. */
function dispatchWords(members: readonly Member[], { grid, tile, fields, input, lasting, pitch }: TileWork): number[] {
  const [step] = members;
  const places = [...step.fields.values()].flatMap((field) => {
    const { base, row, plane, planes } = fields.get(field)!;
    return [base + addressOf(lasting.fields.has(field) ? lasting.words : input), row, plane, planes];
  });
  return [tile.column, tile.row, tile.columns, pitch, grid.columns, grid.rows, grid.levels, members.length].concat(
    padded(Object.values(step.kernel.parameters ?? {}).map(floatBits), parameterSlots(step)),
    padded(places, 4 * fieldSlots(step)),
    members.flatMap(({ firstPlane, kernel, bracket }) => [
      firstPlane,
      floatBits(levelOf(kernel)),
      bracket.below,
      bracket.above,
    ]),
  );
}

class TileRunner {
  private readonly words: Int32Array;
  private readonly kernels: Kernels;
  private readonly instances = new Map<WebAssembly.Module, Main>();
  /** By the step's index, and then by whether it screens. */
  private readonly mains: (Main | undefined)[][];
  private readonly decoders: (Main | undefined)[] = [];

  constructor(private readonly setup: SimdSetup) {
    const { memory, modules, flat, steps } = setup;
    this.words = new Int32Array(memory.buffer);
    this.kernels = new Kernels(modules, !(memory.buffer instanceof ArrayBuffer), flat);
    this.mains = steps.map(() => []);
  }

  private instance(module: WebAssembly.Module): Main {
    const host = { memory: this.setup.memory };
    if (!this.instances.has(module))
      this.instances.set(module, new WebAssembly.Instance(module, { host }).exports.main as Main);
    return this.instances.get(module)!;
  }

  private mainOf(index: number, holed: ReadonlySet<string>): Main {
    const step = this.setup.steps[index];
    const screens = holed.size > 0 && [...step.fields.values()].some((field) => holed.has(field));
    return (this.mains[index][Number(screens)] ??= this.instance(this.kernels.kernel(step, screens)));
  }

  /** Decodes the words from `first` up to `end` of each plane of a run. Returns true if any value is missing. */
  private decode({ field, offset, length }: FieldRun, first: number, end: number, work: TileWork): boolean {
    const { words } = this;
    const { bigEndian, fill, plane } = work.fields.get(field)!;
    const notes = addressOf(work.notes);
    words[notes] = floatBits(fill);
    words[notes + 1] = Math.min(end, plane) - first;
    words[notes + 2] = plane;
    words[notes + 3] = length / plane;
    words[notes + 4] = 0;
    const main = (this.decoders[Number(bigEndian)] ??= this.instance(this.kernels.decoder(bigEndian)));
    main(LANES, 0, words.length - 1, notes, notes + 4, addressOf(work.input) + offset + first);
    return words[notes + 4] !== 0;
  }

  /** Moves the lasting fields that have been read to their place, and gives those that have missing values. */
  private keepLasting(work: TileWork): string[] {
    const { words } = this;
    const { input, runs, lasting } = work;
    const names = [...lasting.fields];
    const flags = addressOf(lasting.words) + lasting.words.length - names.length;
    for (const run of runs.filter(({ field }) => lasting.fields.has(field))) {
      words[flags + names.indexOf(run.field)] = Number(this.decode(run, 0, Infinity, work));
      lasting.words.set(input.subarray(run.offset, run.offset + run.length), run.offset);
    }
    return names.filter((_, n) => words[flags + n] !== 0);
  }

  run(work: TileWork): void {
    const { words, setup } = this;
    const { tile, fields, results, notes } = work;
    const holed = new Set(this.keepLasting(work));
    let free = addressOf(notes) + DECODING_WORDS;
    const dispatches = inDispatches(work.steps.map((own) => ({ ...setup.steps[own.index], ...own }))).map((members) => {
      const own = dispatchWords(members, work);
      words.set(own, free);
      free += own.length;
      return { index: members[0].index, address: free - own.length };
    });
    const undecoded = work.runs
      .filter(({ field }) => !work.lasting.fields.has(field))
      .map((run) => ({ run, place: fields.get(run.field)!, first: 0 }));

    // A row is decoded just before its turn, and so is in the cache for all the kernels.
    for (let row = 0; row < tile.rows; row++) {
      for (const own of undecoded) {
        const { run, place, first } = own;
        if (first >= place.plane) continue;
        const isFlat = setup.flat.has(run.field);
        // A staggered field is read a row further, and the window may begin a halo's rows before the tile.
        own.first = isFlat || place.row === 0 ? Infinity : (row + 2 * setup.halo + 2) * place.row;
        if (this.decode(run, first, own.first, work) && !isFlat) holed.add(run.field);
      }
      for (const { index, address } of dispatches)
        this.mainOf(index, holed)(tile.columns, row, words.length - 1, address, 0, addressOf(results));
    }
    deliver(results, work);
  }
}

export const SIMD_TILES: Tool<SimdSetup, TileWork, void> = {
  name: 'simd',
  isLong: true,
  open(setup) {
    const runner = new TileRunner(setup);
    return (work) => runner.run(work);
  },
};
