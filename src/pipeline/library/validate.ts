/** The kernels against their float64 references, on the user's data. */
import type { Tolerance } from '../../diagnostics/framework/record.js';
import type { Snapshot } from '../../diagnostics/framework/reads.js';
import { isProbe, nearTieProbe, type Probe } from '../../engine/plan.js';
import { CordexError } from '../../errors.js';
import { resolveSettings, type Settings } from '../../settings/options.js';
import { sequenceOf } from '../../wrf/files/sequence.js';
import { type Frame, isColdStart, type Timeline } from '../../wrf/files/timeline.js';
import { Evaluator } from '../pass/evaluator.js';
import { checkSignal } from '../inputs.js';
import { compare, type Comparison, newComparison } from '../pass/comparison.js';
import { onReferences, type Resources } from '../resources.js';
import { checkWhole, type Source } from '../session.js';
import { expandNames, isPrepared, prepare, type Skipped, unavailableError } from '../choose/variables.js';

export interface ValidateOptions {
  /** Names or sets. Default: all. */
  readonly variables?: readonly string[];
  readonly settings?: Settings;
  /** How many frames, spread over the run, or which ones. Default: 3. */
  readonly frames?: number | readonly number[];
  readonly onProgress?: (done: number, total: number) => void;
  readonly signal?: AbortSignal;
}

export interface VariableValidation extends Readonly<Comparison> {
  readonly name: string;
  readonly units: string;
  readonly tolerance: Tolerance;
  readonly passed: boolean;
}

export interface Validation {
  readonly passed: boolean;
  readonly device: string;
  readonly frames: readonly number[];
  /** Reading included. `gpu` is the back end under test, which may be simd. */
  readonly seconds: { readonly gpu: number; readonly cpu: number };
  /** A variable that no kernel computes, such as the rise of an accumulator, is in neither list. */
  readonly variables: readonly VariableValidation[];
  readonly skipped: readonly Skipped[];
}

/** A flipped threshold is excused in two values, and in this share of them. */
const NEAR_TIE_SHARE = 0.005;
/** Both back ends' results are held for this many columns at a time. */
const BAND_COLUMNS = 50_000;

function chooseFrames({ frames }: Timeline, wanted: number | readonly number[]): number[] {
  if (typeof wanted !== 'number' && wanted.length > 0)
    return wanted.map((index) => checkWhole('A frame', index, 0, frames.length - 1));
  // Of several streams, the frames that hold the most fields.
  const richness = frames.map(({ parts }) => new Set(parts.flatMap(({ file }) => [...file.fields])).size);
  const most = richness.reduce((a, b) => Math.max(a, b));
  const richest = [...frames.keys()].filter((n) => richness[n] >= 0.9 * most);
  const usable = richest.length > 1 ? richest.filter((n) => n > 0 || !isColdStart(frames[0])) : richest;
  const count = Math.min(checkWhole('The number of frames', Number(wanted), 1, 1e9), usable.length);
  return Array.from({ length: count }, (_, n) => usable[Math.floor(((n + 0.5) * usable.length) / count)]);
}

export async function validate(source: Source, resources: Resources, options: ValidateOptions): Promise<Validation> {
  if (resources.backend.kind === 'cpu')
    throw new CordexError('device', 'Validation needs the back end gpu or simd, and this one is cpu.');
  const settings = resolveSettings(options.settings ?? {});
  const skipped: Skipped[] = [];
  const checks = expandNames(options.variables ?? ['all'], undefined, source.definitions, settings).flatMap(
    ({ quantity, named }) => {
      const prepared = prepare(quantity, source, settings);
      if (!isPrepared(prepared)) {
        if (named) throw unavailableError(prepared);
        skipped.push(prepared);
        return [];
      }
      const { name, units, tolerance } = quantity;
      return prepared.recipe.reads.some(isProbe)
        ? { prepared, tally: { name, units, tolerance, ...newComparison(), passed: true } }
        : [];
    },
  );
  if (checks.length === 0)
    throw new CordexError('unavailable', 'No kernel computes any of these variables from this input.');

  const variables = checks.map(({ prepared }) => prepared);
  const ties = variables.flatMap(({ recipe }) => recipe.reads.filter(isProbe).map(nearTieProbe));
  const frames = chooseFrames(source.timeline, options.frames ?? 3);
  const { columns, rows } = source.store.grid;
  const height = Math.ceil(BAND_COLUMNS / columns);
  const seconds = { gpu: 0, cpu: 0 };
  for (let row = 0, done = 0; row < rows; row += height) {
    const region = [{ column: 0, row, columns, rows: Math.min(height, rows - row) }];
    const cpu = await Evaluator.create(source.store, onReferences(resources), variables, region, { more: ties });
    const evaluators = {
      cpu,
      gpu: await Evaluator.create(source.store, resources, variables, region, { isOnTrial: true }),
    };
    const timed = async (kind: 'gpu' | 'cpu', frame: Frame, reads: readonly Probe[]): Promise<Snapshot> => {
      const start = performance.now();
      const end = await evaluators[kind].evaluate(frame, new Set(reads.map(({ key }) => key)));
      seconds[kind] += (performance.now() - start) / 1000;
      return end.values;
    };
    try {
      for (const frame of frames.map((index) => source.timeline.frames[index])) {
        await checkSignal(options.signal);
        const present = checks.filter(({ prepared }) =>
          sequenceOf(source.timeline, prepared.context.timed, true).has(frame),
        );
        const probes = present.flatMap(({ prepared }) => prepared.recipe.reads.filter(isProbe));
        const got = await timed('gpu', frame, probes);
        const expected = await timed('cpu', frame, [...probes, ...probes.map(nearTieProbe)]);
        for (const { prepared, tally } of present) {
          for (const probe of prepared.recipe.reads.filter(isProbe))
            compare(probe, tally.tolerance, got.get(probe.key)!, expected, tally);
        }
        options.onProgress?.(++done, frames.length * Math.ceil(rows / height));
      }
    } finally {
      for (const evaluator of Object.values(evaluators)) evaluator.dispose();
    }
  }
  const results = checks.map(({ tally }) => ({
    ...tally,
    passed: tally.mismatches === 0 && tally.nearTies <= 2 + NEAR_TIE_SHARE * tally.values,
  }));
  const passed = results.every((result) => result.passed);
  return { passed, device: resources.backend.label, frames, seconds, variables: results, skipped };
}
