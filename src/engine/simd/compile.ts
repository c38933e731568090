/** A step's kernel as code, with the checks that hold for every back end. */
import type { StepOutline } from '../plan.js';
import { byName, type Declarations, declarationsIn, fieldBits, shaderOf } from '../wgsl/shader.js';
import { WgslError } from '../wgsl/tree.js';
import type { Code, Constant } from './code.js';
import { WASM } from './opcodes.js';
import { type Intrinsic, specialise } from './specialise.js';
import { scalar } from './data.js';

let builtIns: Declarations | undefined;

/** `intrinsic` is asked before each call. */
export function compile(declarations: Declarations, intrinsic: Intrinsic = () => undefined): Code {
  return specialise({
    declarations,
    builtIns: (builtIns ??= byName(declarationsIn('lib/built-ins'))),
    intrinsic(name, args, build, lines) {
      if (name === 'swap_bytes')
        return build.pure('varying', 'u32', WASM.swapBytes, ...[0, 1].map(() => build.vector(scalar(args[0]))));
      return intrinsic(name, args, build, lines);
    },
  });
}

export const parameterSlots = ({ kernel }: StepOutline): number =>
  Math.max(Object.keys(kernel.parameters ?? {}).length, 1);
export const fieldSlots = ({ fields }: StepOutline): number => Math.max(fields.size, 1);

export interface CompiledKernel {
  readonly code: Code;
  /** The functions that the step's constants leave a call to. */
  readonly called: ReadonlySet<string>;
}

/** Throws if a wanted output is never written. One that depends on an undeclared field is thrown by `liveIn`. */
export function compileKernel(step: StepOutline, isScreened: (field: string) => boolean): CompiledKernel {
  const { declarations, undeclared } = shaderOf(step, declarationsIn('lib/simd'), {
    SCREENED_FIELDS: fieldBits(step, isScreened),
    PARAMETER_SLOTS: `${parameterSlots(step)}`,
    FIELD_SLOTS: `${fieldSlots(step)}`,
  });
  const called = new Set<string>();
  const written = new Set<number | undefined>();
  const code = compile(declarations, (name, [first], build, lines) => {
    called.add(name);
    if (name === 'put_plane') written.add((first as Constant).value);
    if (name !== 'undeclared') return undefined;
    const to = build.local('varying', 'f32');
    const at = lines.findLast((line) => !line.startsWith('shaders/lib/'))!;
    const fault = new WgslError(
      at,
      `${step.kernel.shader} reads ${undeclared.get((first as Constant).value)}, which its record does not declare`,
    );
    build.body.push({ kind: 'operation', to, operands: [], bytes: [], fault });
    return to;
  });
  // An output that is chosen as the kernel runs could be any.
  const lacking = written.has(undefined) ? undefined : [...step.outputs].find(([, plane]) => !written.has(plane));
  if (lacking) throw new WgslError(declarations.get('compute')!.at, `nothing is put in OUT_${lacking[0]}`);
  return { code, called };
}
