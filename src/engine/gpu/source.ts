/** A step's WGSL for a device. */
import type { StepOutline } from '../plan.js';
import { compileKernel } from '../simd/compile.js';
import { liveIn } from '../simd/emit.js';
import { declarationsIn, fieldBits, shaderOf } from '../wgsl/shader.js';
import type { Declaration } from '../wgsl/tree.js';
import { DECLARATIONS } from './bindings.js';

/** The most that compatibility mode allows. */
export const WORKGROUP_SIZE = 128;

/** A function that nothing calls any more, without its body. */
function hollow({ text }: Declaration): string {
  const head = text.slice(0, text.indexOf('{'));
  const [, result] = head.split('->');
  return `${head}{ ${result ? `return ${result.trim()}();` : ''} }`;
}

/**
 * `lasting` are the fields that lie in the second group. A device would run a shader that writes no output, and it takes
 * as long to compile the methods that are not chosen as the one that is. So our own compiler has a look first.
 */
export function sourceOf(step: StepOutline, lasting: ReadonlySet<string>): string {
  const { code, called } = compileKernel(step, () => true);
  liveIn(code);
  const entry = declarationsIn('lib/gpu');
  const { declarations } = shaderOf(step, entry, {
    WORKGROUP_SIZE: `${WORKGROUP_SIZE}`,
    LASTING_FIELDS: fieldBits(step, (field) => lasting.has(field)),
  });
  const isNeeded = (own: Declaration): boolean => own.kind !== 'fn' || called.has(own.name) || entry.includes(own);
  return [DECLARATIONS, ...[...declarations.values()].map((own) => (isNeeded(own) ? own.text : hollow(own)))].join(
    '\n',
  );
}
