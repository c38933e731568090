import { type Attributes, numberAttribute } from '../netcdf/dataset.js';
import { EARTH_RADIUS } from '../physics/constants.js';
import type { LocatedGrid } from './grid.js';

const DEGREE = (EARTH_RADIUS * Math.PI) / 180;

/** A cell's sides along x and y. The coordinates tell, if they can: `DX` is stale in a file that was thinned. */
export function cellSizeOf(
  { x, y, projection }: LocatedGrid,
  attributes: Attributes,
): { metres: number[]; degrees?: number[] } | undefined {
  const steps = [x, y].map((axis) => (axis && axis.length > 1 ? Number((axis[1] - axis[0]).toPrecision(5)) : NaN));
  if (projection && steps.every((step) => step > 0)) {
    if (projection.kind === 'metres') return { metres: steps };
    return { metres: steps.map((step) => Math.round(step * DEGREE)), degrees: steps };
  }
  const metres = ['DX', 'DY'].map((name) => numberAttribute(attributes, name) ?? NaN);
  return metres.every((size) => size > 0) ? { metres } : undefined;
}
