/** The compiled kernels of a thread. A program that steps through frames asks for the same ones again and again. */
import { HUGE } from '../../netcdf/dataset.js';
import { shaderKey, type StepOutline } from '../plan.js';
import { declarationsIn, float, link } from '../wgsl/shader.js';
import type { Code } from './code.js';
import { compile, compileKernel } from './compile.js';
import { emit } from './emit.js';
import type { Tool } from '../../workers.js';

/** Threads can be sent it, and so need not translate again. */
export type Modules = Map<string, WebAssembly.Module>;

export class Kernels {
  /** `flat` are the fields of one plane. Missing values are usual there, and screening them costs next to nothing. */
  constructor(
    private readonly modules: Modules,
    private readonly isShared: boolean,
    private readonly flat: ReadonlySet<string>,
  ) {}

  private screening(screensAll: boolean): (field: string) => boolean {
    return (field) => screensAll || this.flat.has(field);
  }

  keyOf(step: StepOutline, screensAll: boolean): string {
    return `${this.isShared} ${step.kernel.shader} ${shaderKey(step, this.screening(screensAll))}`;
  }

  private module(key: string, name: string, make: () => Code): WebAssembly.Module {
    if (!this.modules.has(key)) this.modules.set(key, new WebAssembly.Module(emit(make(), this.isShared, name)));
    return this.modules.get(key)!;
  }

  /** Without `screensAll`, it trusts the fields of several planes to have no missing value. */
  kernel(step: StepOutline, screensAll: boolean): WebAssembly.Module {
    const make = (): Code => compileKernel(step, this.screening(screensAll)).code;
    return this.module(this.keyOf(step, screensAll), step.kernel.shader, make);
  }

  decoder(bigEndian: boolean): WebAssembly.Module {
    const constants: Record<string, string> = { IS_BIG_ENDIAN: `${bigEndian}`, HUGE: float(HUGE) };
    return this.module(`${this.isShared} decode ${bigEndian}`, 'lib/decode', () =>
      compile(link(declarationsIn('lib/decode'), (name) => constants[name])),
    );
  }
}

/** Threads share the translation of a plan. The setup is the `flat` fields. */
export const TRANSLATOR: Tool<ReadonlySet<string>, StepOutline, WebAssembly.Module> = {
  name: 'translator',
  isLong: true,
  open: (flat) => (step) => new Kernels(new Map(), true, flat).kernel(step, false),
};
