/** The migration of saved state from format 2, which knew input files only by their size and age. */
import { sampledFields } from './resume/fingerprint.js';
import type { State } from './state-shape.js';

export type Version2 = Omit<State, 'sampled' | 'passed' | 'doubts' | 'undatedUntil'>;

export function fromVersion2(state: Version2): State {
  const { choices, reached, shard } = state;
  const fields = Object.values(choices).flatMap(({ ingredients }) =>
    ingredients.flatMap(({ way }) => way.fields ?? []),
  );
  // It said only in words that a product is exact.
  for (const { blueprint } of Object.values(state.products)) {
    const [, exactFrom] = /^exact: every model step, from (.*)/.exec(blueprint.attributes.sampling ?? '') ?? [];
    Object.assign(blueprint, { exactFrom });
  }
  return {
    ...state,
    sampled: sampledFields(fields),
    passed: reached === undefined ? {} : Object.fromEntries(Object.keys(choices).map((key) => [key, reached])),
    doubts: {},
    undatedUntil: reached,
    shard: shard && { ...shard, countsAllFrames: true },
  };
}
