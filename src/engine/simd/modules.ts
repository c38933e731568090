/** The compiled kernels of a thread. A program that steps through frames asks for the same ones again and again. */
import { HUGE } from '../../netcdf/dataset.js';
import { shaderKey, type StepOutline } from '../plan.js';
import { declarationsIn, float, link } from '../wgsl/shader.js';
import type { Code } from './code.js';
import { compile, compileKernel } from './compile.js';
import { emit } from './emit.js';

/** Threads can be sent it, and so need not translate again. */
export type Modules = Map<string, WebAssembly.Module>;

export class Kernels {
  /** `flat` are the fields of one plane. Missing values are usual there, and screening them costs next to nothing. */
  constructor(
    private readonly modules: Modules,
    private readonly isShared: boolean,
    private readonly flat: ReadonlySet<string>,
  ) {}

  private module(name: string, variant: string, make: () => Code): WebAssembly.Module {
    const key = `${this.isShared} ${name} ${variant}`;
    if (!this.modules.has(key)) this.modules.set(key, new WebAssembly.Module(emit(make(), this.isShared, name)));
    return this.modules.get(key)!;
  }

  /** Without `screensAll`, it trusts the fields of several planes to have no missing value. */
  kernel(step: StepOutline, screensAll: boolean): WebAssembly.Module {
    const isScreened = (field: string): boolean => screensAll || this.flat.has(field);
    return this.module(step.kernel.shader, shaderKey(step, isScreened), () => compileKernel(step, isScreened).code);
  }

  decoder(bigEndian: boolean): WebAssembly.Module {
    const constants: Record<string, string> = { IS_BIG_ENDIAN: `${bigEndian}`, HUGE: float(HUGE) };
    return this.module('lib/decode', `${bigEndian}`, () =>
      compile(link(declarationsIn('lib/decode'), (name) => constants[name])),
    );
  }
}
