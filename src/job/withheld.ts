/** Why a watch does not give up a file whose frames it has passed: the file could still give more than it has. */
import { CordexError } from '../errors.js';
import { groupBy } from '../group.js';
import { chooseProducts, type Product } from '../pipeline/choose/products.js';
import { someOf } from '../pipeline/pass/findings.js';
import type { Source } from '../pipeline/session.js';
import { isFixed } from '../wrf/fields/fields-of-run.js';
import type { FileScan } from '../wrf/files/scan.js';
import { streamKey, streamName } from '../wrf/files/streams.js';
import { unusedExtremes } from './left-out.js';
import type { Circumstances } from './plan.js';
import { dependsOn, lagsAt } from './resume/lagging.js';
import type { State } from './state-shape.js';

/** What the job will never write, though it was asked for. Whoever deletes input must hear it first. */
export function skipWarnings({ skipped, skippedFrequencies }: State): string[] {
  const all = [...skipped, ...skippedFrequencies.map((own) => ({ ...own, name: `${own.name}_${own.frequency}` }))];
  return [...groupBy(all, ({ reason }) => reason)].map(
    ([reason, own]) => `${someOf(own.map(({ name }) => name))}: not written, as ${reason}.`,
  );
}

const layoutOf = ({ timeline }: Source): string =>
  JSON.stringify(timeline.streams.map(({ files, steps }) => [streamKey(files[0]), steps.at(-1)]).sort());

export class Withheld {
  private layout?: string;
  /** What the input could give now, and could not when the job began. */
  private gains: readonly Product[] = [];
  private hasUnusedExtremes = false;

  /** `isFirst` says that the job was planned from this very input. */
  async look(state: State, { source, options, settings }: Circumstances, isFirst: boolean): Promise<void> {
    this.hasUnusedExtremes ||= unusedExtremes(state, source).length > 0;
    const layout = layoutOf(source);
    if (!isFirst && layout !== this.layout) {
      const { wanted, frequencies } = options;
      try {
        const { products } = await chooseProducts(source, { wanted, frequencies, settings, more: 'coming' });
        this.gains = products.filter(
          ({ key, blueprint }) => !(key in state.products) && blueprint.frequency !== 'native',
        );
      } catch (error) {
        // The input lacks a stream for now.
        if (!(error instanceof CordexError && error.kind === 'unavailable')) throw error;
      }
    }
    this.layout = layout;
  }

  /** The warning, if the file must be kept. */
  reasonFor(file: FileScan, state: State): string | undefined {
    if (file.warning !== undefined) return `${file.input.name} is not reported as consumed, as not all of it was used.`;
    const name = streamName(file.input.name);
    const kept = `Files of ${name} are not reported as consumed`;
    if (file.role === 'extremes')
      return this.hasUnusedExtremes ? `${kept}, as their extremes are not used.` : undefined;
    const holdsAny = (fields: Iterable<string>): boolean =>
      [...fields].some((field) => !isFixed(field) && file.fields.has(field));

    const gains = this.gains.filter(
      ({ ingredients: [main] }) => main.sequence.streams.includes(name) && holdsAny(main.context.timed),
    );
    if (gains.length > 0) {
      const keys = someOf(gains.map(({ key }) => key));
      return `${kept}, as they could give ${keys}, which the first input could not. Write those in a run of their own.`;
    }

    const last = file.times[file.times.length - 1];
    const present = state.streams.filter((stream) => !lagsAt(stream, last));
    for (const stream of state.streams.filter((own) => lagsAt(own, last))) {
      const waiting = Object.entries(state.choices).filter(
        ([, choice]) =>
          dependsOn(choice, stream, present) && choice.ingredients.some(({ way }) => holdsAny(way.fields ?? [])),
      );
      if (waiting.length > 0)
        return `${kept} while ${stream.name} is behind, as ${someOf(waiting.map(([key]) => key))} will need both.`;
    }
    return undefined;
  }
}
