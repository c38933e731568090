/** From names to records, for all that keeps no state: the library, the app, `points` and `serve`. A job takes the same two steps. */
import type { Region } from '../../engine/tiles.js';
import { CordexError } from '../../errors.js';
import { resolveSettings, type Settings } from '../../settings/options.js';
import { FREQUENCIES, type Frequency, type Period } from '../../time/periods.js';
import { chooseProducts, type Product, recordRange } from '../choose/products.js';
import { expandNames } from '../choose/variables.js';
import { checkSignal } from '../inputs.js';
import type { DoubtLog } from '../pass/findings.js';
import { type PassStep, runPass } from '../pass/pass.js';
import { dropProgress, newProgress } from '../pass/progress.js';
import type { Resources } from '../resources.js';
import { checkChoice, type Source } from '../session.js';

export function checkFrequencies(frequencies: readonly Frequency[] | undefined): Frequency[] | undefined {
  if (frequencies?.length === 0) throw new CordexError('usage', 'Give at least one frequency.');
  return frequencies && [...new Set(frequencies)].map((frequency) => checkChoice('frequency', frequency, FREQUENCIES));
}

export interface Query {
  /** Names and sets. */
  readonly names: readonly string[];
  readonly frequencies?: readonly Frequency[];
  readonly settings?: Settings;
}

export function choose(
  source: Source,
  { names, frequencies, settings = {} }: Query,
): ReturnType<typeof chooseProducts> {
  return chooseProducts(source, {
    wanted: expandNames(names, undefined, source.definitions, settings),
    frequencies: checkFrequencies(frequencies),
    settings: resolveSettings(settings),
  });
}

export interface RecordOptions {
  readonly region: Region;
  /** The starts of the records that are wanted of a product, given those of all its whole records. Default: all. */
  span?(product: Product, whole: Period): Period;
  readonly findings?: DoubtLog;
  readonly signal?: AbortSignal;
}

/** The records of each frame. Their values last until the next step is asked for. */
export async function* recordsOf(
  source: Source,
  resources: Resources,
  products: readonly Product[],
  { region, span = (_, whole) => whole, findings, signal }: RecordOptions,
): AsyncGenerator<PassStep> {
  const pending = products.map((product) => {
    const { start, end } = span(product, recordRange(product, source.timeline));
    return { ...product, cursor: { next: start }, until: end };
  });
  const progress = newProgress();
  try {
    for await (const step of runPass(source, resources, {
      products: pending,
      region,
      progress,
      isLast: true,
      findings,
    })) {
      yield step;
      if (signal) await checkSignal(signal);
    }
  } finally {
    dropProgress(progress);
  }
}
