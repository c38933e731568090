/** Takes a tile from its stored words to its values, in WebAssembly. */
import { HUGE } from '../../netcdf/dataset.js';
import type { Tool } from '../../workers.js';
import { deliver } from '../backend.js';
import type { TileWork } from '../host.js';
import { inDispatches, levelOf, shaderKey, type StepOutline } from '../plan.js';
import { declarationsIn, float, link } from '../wgsl/shader.js';
import { bitsOf, type Code, constant } from './code.js';
import { compile, compileKernel, fieldSlots, parameterSlots } from './compile.js';
import { emit } from './emit.js';

export interface SimdSetup {
  /** It holds every array of the tiles' work but the targets. */
  readonly memory: WebAssembly.Memory;
  readonly steps: readonly StepOutline[];
  /** The fields of one plane. Missing values are usual there, and screening them costs next to nothing. */
  readonly flat: ReadonlySet<string>;
}

/** Runs one row, given the addresses of the buffers. */
type Main = (count: number, y: number, last: number, ...addresses: number[]) => void;

/** A program that steps through frames makes the same kernels again and again. */
const modules = new Map<string, WebAssembly.Module>();

const addressOf = (words: Float32Array): number => words.byteOffset / 4;
const floatBits = (value: number): number => bitsOf(constant('f32', value));

class TileRunner {
  private readonly words: Int32Array;
  private readonly mains = new Map<string, Main>();
  private readonly kernels = new Map<StepOutline, (Main | undefined)[]>();

  constructor(private readonly setup: SimdSetup) {
    this.words = new Int32Array(setup.memory.buffer);
  }

  private main(name: string, variant: string, make: () => Code): Main {
    const { memory } = this.setup;
    const isShared = !(memory.buffer instanceof ArrayBuffer);
    const key = `${isShared} ${name} ${variant}`;
    if (!modules.has(key)) modules.set(key, new WebAssembly.Module(emit(make(), isShared, name)));
    if (!this.mains.has(key))
      this.mains.set(key, new WebAssembly.Instance(modules.get(key)!, { host: { memory } }).exports.main as Main);
    return this.mains.get(key)!;
  }

  private kernel(step: StepOutline, holed: ReadonlySet<string>): Main {
    const { flat } = this.setup;
    const fields = [...step.fields.values()];
    const screensAll = fields.some((field) => holed.has(field) && !flat.has(field));
    const isScreened = (field: string): boolean => screensAll || flat.has(field);
    if (!this.kernels.has(step)) this.kernels.set(step, []);
    return (this.kernels.get(step)![Number(screensAll)] ??= this.main(step.kernel.shader, shaderKey(step, isScreened),
      () => compileKernel(step, isScreened).code,
    ));
  }

  /** Returns true if any value is missing. */
  private decode(
    first: number,
    length: number,
    { bigEndian, fill }: { bigEndian: boolean; fill: number },
    notes: number,
  ): boolean {
    const { words } = this;
    const constants: Record<string, string> = { IS_BIG_ENDIAN: `${bigEndian}`, HUGE: float(HUGE) };
    const main = this.main('lib/decode', `${bigEndian}`, () =>
      compile(link(declarationsIn('lib/decode'), (name) => constants[name])),
    );
    // The last vector may reach into the next field.
    const beyond = words.slice(first + length, first + length + 3);
    words[notes] = floatBits(fill);
    words[notes + 1] = 0;
    main(length, 0, words.length - 1, notes, notes, first);
    words.set(beyond, first + length);
    return words[notes + 1] !== 0;
  }

  /** Decodes what has been read, and gives the fields that have missing values. A lasting field's flag follows the lasting words. */
  private decodeAll({ input, runs, fields, lasting, notes }: TileWork): Set<string> {
    const { words } = this;
    const names = [...lasting.fields];
    const flags = addressOf(lasting.words) + lasting.words.length - names.length;
    const holed = new Set<string>();
    for (const { field, offset, length } of runs) {
      const first = addressOf(input) + offset;
      if (this.decode(first, length, fields.get(field)!, addressOf(notes))) holed.add(field);
      if (!lasting.fields.has(field)) continue;
      words.copyWithin(addressOf(lasting.words) + offset, first, first + length);
      words[flags + names.indexOf(field)] = Number(holed.has(field));
    }
    return new Set([...holed, ...names.filter((_, n) => words[flags + n] !== 0)]);
  }

  /** The words of `Dispatch` in shaders/lib/simd.wgsl. */
  private dispatchWords(members: readonly (StepOutline & TileWork['steps'][number])[], work: TileWork): number[] {
    const { grid, tile, fields, input, lasting, pitch } = work;
    const [step] = members;
    const parameters = Object.values(step.kernel.parameters ?? {}).map(floatBits);
    const places = [...step.fields.values()].flatMap((field) => {
      const { base, row, plane, planes } = fields.get(field)!;
      return [base + addressOf(lasting.fields.has(field) ? lasting.words : input), row, plane, planes];
    });
    const padded = (some: number[], length: number): number[] => Array.from({ length }, (_, n) => some[n] ?? 0);
    return [
      ...[tile.column, tile.row, tile.columns, pitch, grid.columns, grid.rows, grid.levels, members.length],
      ...padded(parameters, parameterSlots(step)),
      ...padded(places, 4 * fieldSlots(step)),
      ...members.flatMap(({ firstPlane, kernel, bracket }) => [
        firstPlane,
        floatBits(levelOf(kernel)),
        bracket.below,
        bracket.above,
      ]),
    ];
  }

  run(work: TileWork): void {
    const { words, setup } = this;
    const { tile, results, notes } = work;
    const holed = this.decodeAll(work);
    let next = addressOf(notes);
    const dispatches = inDispatches(work.steps.map((own) => ({ ...setup.steps[own.index], ...own }))).map((members) => {
      const own = this.dispatchWords(members, work);
      words.set(own, next);
      next += own.length;
      return { main: this.kernel(setup.steps[members[0].index], holed), address: next - own.length };
    });
    // A row's fields stay in the cache from one kernel to the next. V8 also swaps in its faster code only between calls.
    for (let row = 0; row < tile.rows; row++) {
      for (const { main, address } of dispatches)
        main(tile.columns, row, words.length - 1, address, 0, addressOf(results));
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
