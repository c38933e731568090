/**
 * A thread of the pool. It gives no buffer away: once one has been detached, V8 checks every access to a typed array in
 * the thread, which makes the loops here twice as slow.
 */
import { measureMemory } from 'node:vm';
import { parentPort } from 'node:worker_threads';
import type { Kernel } from '../../engine/plan.js';
import { runReferences, type StepOutline, type TileWork } from '../../engine/reference.js';
import { messageOf } from '../../errors.js';
import type { RecipeOrigins } from '../../pipeline/pass/provenance.js';
import { addTo, emptySums, type Method, resultOf, type Sums, type Values } from '../../time/accumulator.js';
import type { Answer, Question } from './checking-worker.js';
import { perform, type Task } from './tasks.js';

/** These have no reply. */
type Notice =
  | {
      readonly kind: 'open';
      readonly id: number;
      readonly method: Method;
      readonly cells: number;
      readonly saved?: Sums;
    }
  | {
      readonly kind: 'add';
      readonly id: number;
      readonly values: Values;
      readonly weight: number;
      readonly leader?: Values;
    }
  | {
      readonly kind: 'plan';
      readonly id: number;
      readonly origins: RecipeOrigins;
      readonly outlines: readonly StepOutline[];
    }
  | { readonly kind: 'recipes'; readonly id: number; readonly origins: RecipeOrigins }
  | { readonly kind: 'collect' }
  | { readonly kind: 'drop'; readonly id: number };

export type Request =
  | Task
  | Notice
  | { readonly kind: 'close'; readonly id: number; readonly weight: number }
  | { readonly kind: 'save'; readonly id: number }
  /** The reply is the milliseconds of adding since the last. */
  | { readonly kind: 'flush' }
  | { readonly kind: 'check'; readonly id: number; readonly questions: readonly Question[] }
  | { readonly kind: 'references'; readonly id: number; readonly work: TileWork };

const NOTICES = ['open', 'add', 'plan', 'recipes', 'collect', 'drop'];

const periods = new Map<number, { readonly method: Method; readonly sums: Sums }>();
const plans = new Map<number, { readonly kernels: readonly Kernel[]; readonly outlines: readonly StepOutline[] }>();
const answerers = new Map<number, (question: Question) => Answer>();
let adding = 0;

async function takePlan(id: number, origins: RecipeOrigins, outlines: readonly StepOutline[]): Promise<void> {
  const { kernelsFrom } = await import('../../pipeline/pass/provenance.js');
  const byKey = kernelsFrom(origins);
  const unknown = outlines.find(({ key }) => !byKey.has(key));
  if (unknown) throw new Error(`a worker thread cannot make the kernel ${unknown.key}`);
  plans.set(id, { kernels: outlines.map(({ key }) => byKey.get(key)!), outlines });
}

function timed(work: () => void): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

function serve(request: Request): unknown {
  switch (request.kind) {
    case 'open':
      return periods.set(request.id, {
        method: request.method,
        sums: request.saved ?? emptySums(request.method, request.cells),
      });
    case 'add': {
      const { sums, method } = periods.get(request.id)!;
      return (adding += timed(() => addTo(sums, method, request.values, request.weight, request.leader)));
    }
    case 'close': {
      const { sums, method } = periods.get(request.id)!;
      periods.delete(request.id);
      return resultOf(sums, method, request.weight);
    }
    case 'save':
      return periods.get(request.id)!.sums;
    case 'drop':
      return periods.delete(request.id) || plans.delete(request.id) || answerers.delete(request.id);
    case 'collect':
      // This is the one way to start a collection that needs no flag of V8's. It is experimental, so it warns.
      return void measureMemory({ execution: 'eager' }).catch(() => {});
    case 'flush': {
      const spent = adding;
      adding = 0;
      return spent;
    }
    case 'plan':
      return takePlan(request.id, request.origins, request.outlines);
    case 'recipes':
      return import('./checking-worker.js').then(({ answerer }) =>
        answerers.set(request.id, answerer(request.origins)),
      );
    case 'check': {
      const start = performance.now();
      const answers = request.questions.map(answerers.get(request.id)!);
      return { answers, milliseconds: performance.now() - start };
    }
    case 'references': {
      const { kernels, outlines } = plans.get(request.id)!;
      return timed(() => runReferences(kernels, outlines, request.work));
    }
    default:
      return perform(request);
  }
}

/** Of a request without a reply, for the next one that has one. */
let failure: string | undefined;

async function handle(request: Request): Promise<void> {
  const isNotice = NOTICES.includes(request.kind);
  try {
    if (failure !== undefined && !isNotice) throw new Error(failure);
    const value = await serve(request);
    if (!isNotice) parentPort!.postMessage({ value });
  } catch (error) {
    failure = isNotice ? (failure ?? messageOf(error)) : undefined;
    if (!isNotice) parentPort!.postMessage({ error: messageOf(error) });
  }
}

let queue = Promise.resolve();
parentPort!.on('message', (requests: Request[]) => {
  for (const request of requests) queue = queue.then(() => handle(request));
});
