/** A fast back end's values against the float64 reference's. */
import type { Tolerance } from '../../diagnostics/framework/record.js';
import type { Snapshot } from '../../diagnostics/framework/reads.js';
import { nearTieProbe, type Probe } from '../../engine/plan.js';

export interface Comparison {
  /** Values that were compared, and those of them that both back ends call missing. */
  values: number;
  missing: number;
  /** Away from near-ties: the largest difference, and the largest share of the tolerance that one used. */
  largestError: number;
  toleranceUsed: number;
  /** Values beyond the tolerance, and those that are so only where the reference met a near-tie. */
  mismatches: number;
  nearTies: number;
}

export const newComparison = (): Comparison => ({
  values: 0,
  missing: 0,
  largestError: 0,
  toleranceUsed: 0,
  mismatches: 0,
  nearTies: 0,
});

/**
 * A device may take any float32 below 2^-126 for zero, and a kernel may then scale it by the mass of a column or a
 * change of units. So no tolerance is less than 2^26 times that, which is still far below any physical amount.
 */
const UNDERFLOW = 2 ** -100;

/** Adds to the `tally`. The `reference` has the probe's near-ties too. */
export function compare(
  probe: Probe,
  tolerance: Tolerance,
  got: ArrayLike<number>,
  reference: Snapshot,
  tally: Comparison,
): void {
  const { relative, ofLargest = 0 } = tolerance;
  const expected = reference.get(probe.key)!;
  const ties = reference.get(nearTieProbe(probe).key)!;
  const sizes = ofLargest > 0 ? Array.from(expected, (value) => Math.abs(value) || 0) : [];
  const absolute = tolerance.absolute + ofLargest * sizes.reduce((a, b) => Math.max(a, b), 0);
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
