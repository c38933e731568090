/** A device proves itself in each run: the first values of each kernel output are held against the reference, in some columns. */
import type { Prepared } from '../../cordex/blueprint.js';
import type { Quantity } from '../../diagnostics/framework/record.js';
import type { Snapshot } from '../../diagnostics/framework/reads.js';
import type { Backend } from '../../engine/backend.js';
import { isProbe, type Probe } from '../../engine/plan.js';
import { cellsOf, type Region, type Window } from '../../engine/tiles.js';
import { CordexError } from '../../errors.js';
import { compare, newComparison } from './comparison.js';

const COLUMNS = 64;
/** A sound device misses the tolerance in a rare column. A broken one does in most. */
const WRONG_SHARE = 0.25;
const LEAST_WRONG = 4;

/** The keys of the outputs that each device has got right. */
const proven = new WeakMap<Backend, Set<string>>();

/** A part of the middle row of the region's first window. */
export function proofWindow([{ column, row, columns, rows }]: Region): Window {
  const width = Math.min(COLUMNS, columns);
  return { column: column + ((columns - width) >> 1), row: row + (rows >> 1), columns: width, rows: 1 };
}

function inWindow(values: ArrayLike<number>, planes: number, region: Region): number[] {
  const window = proofWindow(region);
  const [whole] = region;
  const first = (window.row - whole.row) * whole.columns + window.column - whole.column;
  const at = (n: number): number =>
    values[Math.floor(n / window.columns) * cellsOf(region) + first + (n % window.columns)];
  return Array.from({ length: planes * window.columns }, (_, n) => at(n));
}

/** Throws if the `values` over the region are not those that `reference` gives in `proofWindow`. */
export async function prove(
  backend: Backend,
  variables: readonly Prepared[],
  region: Region,
  values: Snapshot,
  reference: (probes: readonly Probe[]) => Promise<Snapshot>,
): Promise<void> {
  if (!proven.has(backend)) proven.set(backend, new Set());
  const keys = proven.get(backend)!;
  const due = variables.flatMap(({ recipe, description }) =>
    recipe.reads
      .filter(isProbe)
      .flatMap((probe) =>
        values.has(probe.key) && !keys.has(probe.key) ? { probe, quantity: description as Quantity } : [],
      ),
  );
  if (due.length === 0) return;
  const expected = await reference(due.map(({ probe }) => probe));
  for (const { probe, quantity } of due) {
    const tally = newComparison();
    compare(probe, quantity.tolerance, inWindow(values.get(probe.key)!, probe.planes, region), expected, tally);
    if (tally.mismatches >= Math.max(WRONG_SHARE * tally.values, LEAST_WRONG)) {
      const fault = `${quantity.name} differs from the float64 reference in ${tally.mismatches} of ${tally.values} values that were tried`;
      throw new CordexError(
        'device',
        `${backend.label} computes wrongly: ${fault}. Update its driver, or use --backend simd.`,
      );
    }
  }
  for (const { probe } of due) keys.add(probe.key);
}
