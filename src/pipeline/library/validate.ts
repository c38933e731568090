/** The kernels against their float64 references, on the user's data. */
import type { Prepared } from '../../cordex/blueprint.js';
import type { Snapshot, Tolerance } from '../../diagnostics/framework/record.js';
import { cpuBackend } from '../../engine/cpu.js';
import { nearTieProbe, type Probe } from '../../engine/plan.js';
import { CordexError } from '../../errors.js';
import { resolveSettings, type Settings } from '../../settings/options.js';
import { sequenceOf } from '../../wrf/files/sequence.js';
import { type Frame, isColdStart, type Timeline } from '../../wrf/files/timeline.js';
import { Evaluator, isProbe } from '../pass/evaluator.js';
import { REFERENCES } from '../pass/provenance.js';
import { checkSignal } from '../inputs.js';
import { type Resources } from '../resources.js';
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

export interface VariableValidation {
  readonly name: string;
  readonly units: string;
  readonly tolerance: Tolerance;
  /** Values that were compared, and those of them that both back ends call missing. */
  readonly values: number;
  readonly missing: number;
  /** Away from near-ties: the largest difference, and the largest share of the tolerance that one used. */
  readonly largestError: number;
  readonly toleranceUsed: number;
  /** Values beyond the tolerance, and those that are so only where the reference met a near-tie. */
  readonly mismatches: number;
  readonly nearTies: number;
  readonly passed: boolean;
}

export interface Validation {
  readonly passed: boolean;
  readonly device: string;
  readonly frames: readonly number[];
  /** Reading included, compiling not. */
  readonly seconds: { readonly gpu: number; readonly cpu: number };
  /** A variable that no kernel computes, such as the rise of an accumulator, is in neither list. */
  readonly variables: readonly VariableValidation[];
  readonly skipped: readonly Skipped[];
}

/** A flipped threshold is excused in two values, and in this share of them. */
const NEAR_TIE_SHARE = 0.005;
/**
 * A device may take any float32 below 2^-126 for zero, and a kernel may then scale it by the mass of a column or a
 * change of units. So no tolerance is less than 2^26 times that, which is still far below any physical amount.
 */
const UNDERFLOW = 2 ** -100;
/** Both back ends' results are held for this many columns at a time. */
const BAND_COLUMNS = 50_000;

type Tally = { -readonly [K in keyof VariableValidation]: VariableValidation[K] };

function compare({ recipe }: Prepared, gpu: Snapshot, cpu: Snapshot, tally: Tally): void {
  const { relative, ofLargest = 0 } = tally.tolerance;
  for (const probe of recipe.reads.filter(isProbe)) {
    const [got, expected, ties] = [gpu.get(probe.key)!, cpu.get(probe.key)!, cpu.get(nearTieProbe(probe).key)!];
    const sizes = ofLargest > 0 ? Array.from(expected, (value) => Math.abs(value) || 0) : [];
    const absolute = tally.tolerance.absolute + ofLargest * sizes.reduce((a, b) => Math.max(a, b), 0);
    tally.values += expected.length;
    for (let n = 0; n < expected.length; n++) {
      const error = Math.abs(got[n] - expected[n]);
      const allowed = Math.max(absolute + relative * Math.abs(expected[n]), UNDERFLOW);
      if (Number.isNaN(got[n]) && Number.isNaN(expected[n])) tally.missing++;
      else if (!(error <= allowed) && ties[n % ties.length] === 1) tally.nearTies++;
      else if (error !== 0) {
        if (!(error <= allowed && Number.isFinite(error))) tally.mismatches++;
        if (error > tally.largestError) tally.largestError = error;
        if (error / allowed > tally.toleranceUsed) tally.toleranceUsed = error / allowed;
      }
    }
  }
}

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
  if (resources.backend.kind !== 'gpu') {
    throw new CordexError(
      'device',
      `Validation needs a WebGPU device: ${resources.fallback ?? 'the back end is cpu'}.`,
    );
  }
  const settings = resolveSettings(options.settings ?? {});
  const skipped: Skipped[] = [];
  const checks = expandNames(options.variables ?? ['all'], undefined, source.definitions).flatMap(
    ({ quantity, named }) => {
      const prepared = prepare(quantity, source, settings);
      if (!isPrepared(prepared)) {
        if (named) throw unavailableError(prepared);
        skipped.push(prepared);
        return [];
      }
      const { name, units, tolerance } = quantity;
      const counts = { values: 0, missing: 0, largestError: 0, toleranceUsed: 0, mismatches: 0, nearTies: 0 };
      return prepared.recipe.reads.some(isProbe)
        ? { prepared, tally: { name, units, tolerance, ...counts, passed: true } }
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
    const cpu = await Evaluator.create(
      source.store,
      { ...resources, backend: cpuBackend(resources.workers, REFERENCES) },
      variables,
      region,
      { more: ties },
    );
    const evaluators = { cpu, gpu: await Evaluator.create(source.store, resources, variables, region) };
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
        for (const { prepared, tally } of present) compare(prepared, got, expected, tally);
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
