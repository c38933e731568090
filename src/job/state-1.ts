/** The migration of saved state from format 1, which knew one stream and one recipe for each variable. */
import type { Cadence } from '../time/cadence.js';
import type { OldProgress } from './old-progress.js';
import type { Version2 } from './state-2.js';
import type { SavedChoice } from './state-shape.js';

interface Version1 extends Omit<Version2, 'streams' | 'extremesStep' | 'choices' | 'skippedFrequencies' | 'progress'> {
  readonly steps: { readonly cadence: Cadence; readonly extremesStep?: number };
  readonly progress?: OldProgress;
}

export function fromVersion1({ steps: { cadence, extremesStep }, progress: old, ...state }: Version1): Version2 {
  const choices = Object.entries(state.products).map(([key, { blueprint, extremes }]): [string, SavedChoice] => {
    const fields = blueprint.attributes.source_fields?.split(' ') ?? [];
    const way = { fields, lender: extremes ? ('wrfxtrm' as const) : undefined };
    const main = { role: 'main', name: blueprint.name, way, step: extremes ? extremesStep : cadence.step } as const;
    return [key, { first: state.site.start, ingredients: [main] }];
  });
  const { history, extremes, previous } = old ?? {};
  return {
    ...state,
    streams:
      state.reached === undefined ? [] : [{ name: '', fields: [], cadence, last: state.reached, step: cadence.step }],
    extremesStep,
    choices: Object.fromEntries(choices),
    skippedFrequencies: [],
    progress: old && { history, extremes, simulation: previous?.simulation, feeds: {}, supplies: {}, old },
  };
}
