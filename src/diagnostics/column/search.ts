/** Finds the levels around a pressure. */
import type { WrfColumn } from '../framework/reads.js';

const knownPressure = (c: WrfColumn, k: number): number => c.peek('P', k) + c.peek('PB', k);

/**
 * The highest level whose pressure is known and at least `goal`, or -1. A missing pressure spoils only the results that
 * are taken from its own level, so they do not depend on the levels that the search happens to look at.
 */
export function levelBelowPressure(c: WrfColumn, goal: number): number {
  let { below, above } = c.bracket;
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    const pressure = knownPressure(c, middle);
    if (Number.isNaN(pressure)) break;
    if (pressure >= goal) below = middle;
    else above = middle;
  }
  for (let k = below + 1; k < above && !(knownPressure(c, k) < goal); k++) {
    if (knownPressure(c, k) >= goal) below = k;
  }
  return below;
}
