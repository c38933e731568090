/** Opens a run's store: first what the headers tell, then what needs a look at the values. */
import { DERIVATIONS } from '../fields/derived.js';
import type { Timeline } from '../files/timeline.js';
import { findBlowUps } from './blow-up.js';
import { onCutColumn } from './cut-column.js';
import { findNests } from './nests.js';
import { onGrid } from './on-grid.js';
import { findReach } from './reach.js';
import { Datasets, FieldStore } from './store.js';
import { survey } from './survey.js';

export async function openStore(timeline: Timeline): Promise<FieldStore> {
  const datasets = new Datasets();
  const store = new FieldStore(
    timeline,
    await survey(timeline, (file, field) => datasets.variable(file, field)),
    datasets,
  );
  store.located = await store.gridAt(store.firstWith('XLONG') ?? timeline.frames[0]);
  store.facts = await onGrid(store, (file, field) => datasets.variable(file, field));
  const derivations = Object.entries(DERIVATIONS).map(
    ([field, all]) => [field, [...all.keys()].filter((n) => all[n].applies?.(store) ?? true)] as const,
  );
  store.facts = { ...store.facts, derivations: new Map(derivations) };
  const stored = new Map(store.facts.stored);
  for (const field of ['P_PL', 'Z_ZL'] as const) {
    if (store.has(field)) stored.set(field, { ...stored.get(field)!, coordinate: await store.profile(field) });
  }
  const soil = store.has('DZS') ? await store.profile('DZS') : [];
  store.facts = { ...store.facts, stored, soil, reach: await findReach(store) };
  store.facts = await onCutColumn(store);
  store.facts = { ...store.facts, nests: await findNests(store), blowUps: await findBlowUps(store) };
  return store;
}
