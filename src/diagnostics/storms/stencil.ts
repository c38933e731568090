/** Horizontal differences along a model level: centred, and one-sided at the edge of the grid. */
import type { FieldName } from '../../wrf/fields/fields.js';
import type { Spacing } from '../column/spacing.js';
import { type Context, Unavailable } from '../framework/context.js';
import type { Need, WrfColumn } from '../framework/reads.js';

export function requireNeighbours({ store: { grid } }: Context): void {
  if (grid.columns < 2 || grid.rows < 2)
    throw new Unavailable('the grid is only one cell wide, so it has no vorticity');
}

/** `value` gets the offset of a neighbour along the grid's rows. The distance is that on the map. */
export function byX(c: WrfColumn, { dx }: Spacing, value: (di: number) => number): number {
  const west = c.i > 0 ? -1 : 0;
  const east = c.i < c.grid.columns - 1 ? 1 : 0;
  return (value(east) - value(west)) / ((east - west) * dx);
}

export function byY(c: WrfColumn, { dy }: Spacing, value: (dj: number) => number): number {
  const south = c.j > 0 ? -1 : 0;
  const north = c.j < c.grid.rows - 1 ? 1 : 0;
  return (value(north) - value(south)) / ((north - south) * dy);
}

export const VORTICITY: readonly Need[] = ['U', 'V', 'MAPFAC_MX', 'MAPFAC_MY', 'MAPFAC_UX', 'MAPFAC_VY'];
export const VORTICITY_HALO: Partial<Record<FieldName, number>> = { U: 1, V: 1, MAPFAC_UX: 1, MAPFAC_VY: 1 };

/** The circulation around the cell, over its area: mx my (d(v / my) / dx - d(u / mx) / dy). */
export function relativeVorticity(c: WrfColumn, k: number, spacing: Spacing): number {
  const u = (di: number, dj: number): number => c.near('U', di, dj, k) / c.near('MAPFAC_UX', di, dj);
  const v = (di: number, dj: number): number => c.near('V', di, dj, k) / c.near('MAPFAC_VY', di, dj);
  const curl = byX(c, spacing, (di) => (v(di, 0) + v(di, 1)) / 2) - byY(c, spacing, (dj) => (u(0, dj) + u(1, dj)) / 2);
  return c.at('MAPFAC_MX') * c.at('MAPFAC_MY') * curl;
}
