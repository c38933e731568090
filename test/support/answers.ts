/** Compares fields with another program's, one cell in from the edge, where WRF's boundaries no longer act. */
import { expect } from 'vitest';
import { shared } from './needs.js';
import { readVariable } from './netcdf.js';

/** A reader of one file's variables, at one record or at all. The fills of CDXWRF and wrfpress become NaN. */
export function answersIn(path, record) {
  return async (name, scale = 1, offset = 0) => {
    const variable = await readVariable(shared('data', path), name);
    const values = record === undefined ? variable.values : variable.record(record);
    return Array.from(values, (value) => (Math.abs(value) > 1e20 || value === -999 ? NaN : value * scale + offset));
  };
}

/**
 * `bounds` are on the differences: the largest, that of 95 % of the cells, and whether they are `relative`. Cells are
 * compared where `theirs` has a value and `where` holds, and ours must have one there too.
 */
export function comparison({ columns, rows }, annotate) {
  const inside = (i, j) => i > 0 && j > 0 && i < columns - 1 && j < rows - 1;
  return async (label, ours, theirs, { most = Infinity, p95 = most, relative, where = () => true }) => {
    expect(ours.length, label).toBe(theirs.length);
    const cells = [...theirs.keys()].filter(
      (n) => inside(n % columns, Math.floor(n / columns) % rows) && !Number.isNaN(theirs[n]) && where(n),
    );
    const errors = cells
      .map((n) => Math.abs(ours[n] - theirs[n]) / (relative ? Math.abs(theirs[n]) : 1))
      .filter((error) => !Number.isNaN(error))
      .sort((a, b) => a - b);
    const [usual, largest] = [errors[Math.floor(0.95 * errors.length)], errors.at(-1)];
    await annotate(
      `${label}: ${errors.length} values, 95 % within ${usual.toPrecision(2)}, all within ${largest.toPrecision(2)}`,
    );
    expect(cells.length - errors.length, `${label}, missing`).toBe(0);
    expect(usual, `${label}, 95 %`).toBeLessThanOrEqual(p95);
    expect(largest, `${label}, largest`).toBeLessThanOrEqual(most);
  };
}
