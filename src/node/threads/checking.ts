/** Recipes on the threads of the pool, so that differencing WRF's totals does not hold up the main thread. */
import type { Arrays } from '../../arrays.js';
import type { Prepared } from '../../cordex/blueprint.js';
import type { Snapshot } from '../../diagnostics/framework/record.js';
import { allFinished } from '../../errors.js';
import { intervalPlanesOf } from '../../pipeline/pass/period-memory.js';
import { provenanceOf } from '../../pipeline/pass/provenance.js';
import type { Platform } from '../../pipeline/session.js';
import type { Checked, Checker, Due } from '../../pipeline/pass/values.js';
import type { Inventory } from '../../wrf/fields/inventory.js';
import type { Answer, Question } from './checking-worker.js';
import { newId, nextThread, sendable, WORTH_THREADS } from './pool.js';
import { asShared } from './shared-memory.js';
import { threadLimit } from './limit.js';

/** Each holds a copy of the diagnostics' code, and more would only wait for memory. */
const MOST_THREADS = 4;
/** Each has to make the recipes again, which pays from this many values over intervals. */
const WORTH_RECIPES = 2 ** 24;

function sendableSnapshot(snapshot: Snapshot, { recipe }: Prepared): Snapshot {
  const held = recipe.reads.filter(({ key }) => snapshot.has(key));
  return new Map(held.map(({ key }) => [key, sendable(snapshot.get(key)!)]));
}

export function checkerOnThreads(store: Inventory, variables: readonly Prepared[], cells: number): Checker {
  const id = newId();
  const threads = Array.from({ length: Math.min(threadLimit(), MOST_THREADS) }, nextThread);
  const origins = provenanceOf(store, variables);
  for (const thread of threads) thread.tell({ kind: 'recipes', id, origins });

  async function check(all: readonly Due[], arrays: Arrays): Promise<{ results: Checked[]; milliseconds: number }> {
    const targets = all.map(({ variable }) => {
      const planes = intervalPlanesOf(variable.recipe);
      return planes > 0 ? arrays.float64(planes * cells) : undefined;
    });
    const questions = all.map(({ variable, interval, bounds }, n): Question => {
      const end = sendableSnapshot(interval.end, variable);
      const start = interval.start === interval.end ? end : sendableSnapshot(interval.start, variable);
      const target = targets[n] && asShared(targets[n]);
      return { index: variables.indexOf(variable), interval: { ...interval, start, end }, bounds, target };
    });
    const replies = await allFinished(
      threads.map((thread, n) => {
        const own = questions.filter(({ index }) => index % threads.length === n);
        return thread.ask<{ answers: Answer[]; milliseconds: number }>({ kind: 'check', id, questions: own });
      }),
    );
    const results = questions.map(({ index }, n): Checked => {
      const { values, key, doubts } = replies[index % threads.length].answers.shift()!;
      return { values: values ?? (key === undefined ? targets[n]! : all[n].interval.end.get(key)!), doubts };
    });
    return { results, milliseconds: replies.reduce((sum, { milliseconds }) => sum + milliseconds, 0) };
  }

  return { check, close: () => threads.forEach((thread) => thread.tell({ kind: 'drop', id })) };
}

export const openChecker: Platform['openChecker'] = (store, variables, cells, frames) => {
  const intervals = variables.filter(({ recipe }) => recipe.sampling === 'interval').length;
  const pays = threadLimit() > 1 && cells >= WORTH_THREADS && intervals * cells * frames >= WORTH_RECIPES;
  return pays ? checkerOnThreads(store, variables, cells) : undefined;
};
